"""The words by which a log is read, from words.toml."""

import re
import tomllib
from functools import cache
from pathlib import Path

_WORDS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))

# A quantity, the name of a rank, and the nouns, marks and other words of its headers.
COLUMN_NAMES = [
    (quantity, rank, [set(one.format_map(_WORDS["synonyms"]).split()) for one in lists])
    for quantity, names in _WORDS["columns"].items()
    for rank, *lists in names
]


@cache
def words(*kinds: str) -> re.Pattern[str]:
    """Return the pattern for a word of any of these kinds."""
    choices = "|".join(word for kind in kinds for word in _WORDS["kinds"][kind].split())
    choices = choices.replace("*", "[a-z]*").replace("~", "[ _.-]*")
    return re.compile(rf"(?<![a-z])(?:{choices})s?(?![a-z])", re.IGNORECASE)


def has(text: str, *kinds: str) -> bool:
    """Tell whether a text has a word of any of these kinds."""
    return bool(words(*kinds).search(text))


def is_of_another(text: str) -> bool:
    """Tell whether a header or a clause is about something other than the test gas."""
    is_a_bystander = has(_parted(text), "bystanders") and not has(text, "filling")
    is_another = is_a_bystander or has(_parted(text), "other_gases")
    return is_another and not has(text, "test_gas")


def is_a_label(header: str) -> bool:
    """Tell whether the numbers under a header are surely no part of the fill."""
    return is_of_another(header) or has(_parted(header), "labels")


def _parted(text: str) -> str:
    """Put spaces between the words of IgnitionDelay."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
