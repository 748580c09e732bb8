"""Run the benchmarks, or those that are named.

python -m benchmarks [NAME ...]

The exit code is 1 if a point failed or a peer disagrees. A missed target is printed.
"""

import sys
import warnings
from importlib import import_module

# The commands come first, while this process is small: a child starts at its size.
_NAMES = {
    "commands": "start commands lines logs dense",
    "files": "csv parquet jobs",
    "waves": "mixtures phi tube auto",
    "races": "tables pairs methane soot transport shocks nozzles points",
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names.split()}


def main(names: list[str]) -> int:
    if unknown := set(names) - set(_MODULES):
        sys.exit(f"expected some of {', '.join(_MODULES)}, not {', '.join(unknown)}")
    warnings.filterwarnings("ignore", module="benchmarks.peers")
    sound = [
        getattr(import_module(f"benchmarks.{module}"), name)()
        for name, module in _MODULES.items()
        if name in names or not names
    ]
    return 0 if all(sound) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
