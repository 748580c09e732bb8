"""Write species/index.tsv anew, after a species file was added or changed.

python -m tools.index
"""

from shockeq.library.bundled import INDEX, Entry, bundled_folder
from shockeq.library.species_file import read_species

FUELS = "fuels"  # the folder of the gases that are products only where fed or listed


def index_text() -> str:
    """Return the index of the files as they are."""
    folder = bundled_folder()
    files = sorted(
        path.relative_to(folder).as_posix() for path in folder.glob("*/*.toml")
    )
    entries = (Entry.of(read_species(folder / f))._replace(file=f) for f in files)
    entries = (
        one._replace(kind="fuel") if one.file.startswith(f"{FUELS}/") else one
        for one in entries
    )
    rows = [Entry._fields[:-1], *(entry[:-1] for entry in entries)]
    return "".join("\t".join(row) + "\n" for row in rows)


if __name__ == "__main__":
    (bundled_folder() / INDEX).write_text(index_text(), "utf-8", newline="\n")
