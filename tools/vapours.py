"""Write the vapour pressures by which an ideal gas is flagged, from teqp's fluids.

python -m tools.vapours
"""

from shockeq.equilibrium.flags.vapours import VAPOURS_FILE
from shockeq.equilibrium.nonideal.fluids import FED_FLUIDS, described, model_of

_REDUCED_TEMPERATURES = (0.4, 0.5, 0.65, 0.8, 1.0)
_HEAD = """\
# The vapour pressure p (Pa) of each liquid at some T (K), up to its critical point.
#
# They are from the saturation curves that NIST's teqp gives with its reference equations
# of state. Each source is teqp's key of that publication: first author, journal and year.
"""


def main() -> None:
    lines = [_HEAD]
    for name, fluid in FED_FLUIDS.items():
        curve = model_of((fluid,)).build_ancillaries().pL
        source = described((fluid,))["pures"][0]["EOS"][0]["BibTeX_EOS"]
        low, high = curve.Tmin + 0.01, curve.Tmax - 0.01
        T = sorted(
            {round(max(share * high, low), 2) for share in _REDUCED_TEMPERATURES}
        )
        p = ", ".join(f"{curve(one):.4g}" for one in T)
        lines.append(f'[{name}]\nsource = "{source}"\nT = {T}\np = [{p}]\n')
    VAPOURS_FILE.write_text("\n".join(lines), "utf-8")


if __name__ == "__main__":
    main()
