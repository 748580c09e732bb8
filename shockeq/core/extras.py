"""The optional libraries, which are loaded only when they are needed."""

from importlib.util import find_spec

from shockeq.core.errors import InputError

_PACKAGES = {
    "plot": "matplotlib",
    "xlsx": "openpyxl defusedxml",
    "yaml": "ruamel.yaml",
    "parquet": "pyarrow",
}


def require(extra: str, purpose: str) -> None:
    """Refuse `purpose` if the library of an extra is missing, saying how to get it."""
    try:
        present = find_spec(_PACKAGES[extra].split()[0]) is not None
    except ModuleNotFoundError:
        present = False
    if not present:
        raise InputError(
            f"{purpose} needs the extra shockeq[{extra}]. Install it with: "
            f"pip install {_PACKAGES[extra]}"
        )
