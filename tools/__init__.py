"""Scripts that make the bundled library. They are not installed.

Run each in a checkout, as `python -m tools.NAME`. Its docstring names its inputs.
`densities` must follow `build`, and needs chemicals 1.5.2. `thermo.inp` is NASA's, of
9/8/2021, and the other tables are of the sources that docs/data.md credits.

What no rule can decide is in choices/. A file that you add or edit survives a build only
if it is a common gas, or is named in choices/kept.toml. Only `fuels` writes species/fuels.
"""
