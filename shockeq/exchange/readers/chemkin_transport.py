"""Reading Chemkin's transport data: a name, a geometry and five numbers on each line."""

from shockeq.exchange.readers.chemkin_sections import Line, Section, sections
from shockeq.exchange.readers.entries import TransportEntry

_GEOMETRIES = {"0": "atom", "1": "linear", "2": "nonlinear"}


def read_chemkin_transport(text: str) -> list[TransportEntry]:
    """Return the entries of a transport file, or of a mechanism's TRANSPORT section."""
    found = sections(text)
    return transport_in(found) or _entries(found[0].lines)


def transport_in(found: list[Section]) -> list[TransportEntry]:
    """Return the entries of any TRANSPORT sections."""
    return [e for one in found if one.kind == "TRANSPORT" for e in _entries(one.lines)]


def _entries(lines: list[Line]) -> list[TransportEntry]:
    entries = []
    for _, line in lines:
        label, geometry, *numbers = [*line.split(), ""]
        shape = _GEOMETRIES.get(geometry.partition(".")[0], "")
        # With a number more or less, none can be trusted to be in its column.
        values = numbers[:4] if shape and len(numbers) == 6 else []
        entries.append(TransportEntry(label, shape, values))
    return entries
