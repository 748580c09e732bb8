"""The columns that were not read as the gas, and stop a row if they speak against it."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cache

from shockeq.core.failures import Cause, Failure
from shockeq.library.mixtures.mixture import Mixture, feed_of
from shockeq.logs.columns import Columns
from shockeq.logs.gases.claims import contradicts, holds, may_speak, tells_of_a_change
from shockeq.logs.gases.names import GasNames, line_of, words_of
from shockeq.logs.names import OF_THE_GAS, plain_header
from shockeq.logs.reduced.earlier import names_models
from shockeq.logs.words import has, is_a_label, is_of_another

_Gases = Sequence[Mixture | Failure]

_NOTHING = re.compile(r"(?i)|no|n|none|nil|false|dry|0*[.,]?0*\s*(?:%|pp[mb])?")
_NO_AMOUNT = re.compile(
    r"[(\[_ ](?:[mun]?s|min|h|hrs?|d|days?|K|°?[CF]|deg ?[CF]|m?V|[cmun]?m|a\.?u\.?)[)\]]?$"
)
_LETTERS = re.compile(r"[^\W\d_]{2}|[A-Z]\d|\u03c6")


def doubted(
    gases: _Gases,
    is_own: Sequence[bool],
    columns: Columns,
    names: GasNames,
    read: Collection[str],
) -> list[Mixture | Failure]:
    """Return the gases of the rows, less those that a column which is not `read` may deny.

    `is_own` tells which rows state their gas themselves.
    """
    found, log = list(gases), columns.log
    for header in columns.considered:
        meaning, cells = columns.meanings.get(header), log.texts(header)
        is_measured = meaning and meaning.unit and meaning.quantity not in OF_THE_GAS
        if header in read or is_measured or is_of_another(header):
            continue
        doubts = _by_cells(cells, gases, is_own, names)
        if _speaks(header, names.among(log.columns)) and not names_models(cells):
            doubts = _by_header(header, cells, gases, names)
        for row, text in doubts:
            if isinstance(gas := found[row], Mixture):
                found[row] = Failure(
                    Cause.BAD_INPUT,
                    f"{header} '{text:.60}' may speak of another gas than "
                    f"{line_of(feed_of(gas), 3):.80}. State the whole gas in a column "
                    "'mixture', or in a line such as 'Test gas: N2'. Only if the gas is right, "
                    f"add {columns.settings.ignoring(header)}",
                )
    return found


def _speaks(header: str, names: GasNames) -> bool:
    """Tell whether a header says that its cells are about the gas."""
    text = plain_header(header)
    if is_a_label(text) or _NO_AMOUNT.search(text):
        return False
    is_a_pressure = re.search(r"(?i)pres|^p[_ (]|torr|bar\b|pa\b|atm\b|psi", text)
    has_a_word = has(text, "of_the_gas") and not is_a_pressure
    return bool(has_a_word or names.mentions(text) or re.search("%|^X_[A-Z]", text))


def _by_header(
    header: str, cells: Sequence[str], gases: _Gases, names: GasNames
) -> Iterator[tuple[int, str]]:
    """Yield the rows that have something in a column on the gas, but for a gas they hold."""

    @cache
    def is_against(text: str, gas: Mixture) -> bool:
        if has(header, "humidity"):  # that of the room, unless the tube has its air
            return gas.composition.keys() & {"N2", "O2", "H2O"} == {"N2", "O2"}
        feed, words = feed_of(gas), names.mentions(text, any_name=True)
        is_held = all(names.is_known(w) and holds(names.feed(w), feed) for w in words)
        return not (words and is_held) or contradicts(text, [feed], True, names)

    for row, (text, gas) in enumerate(zip(cells, gases, strict=True)):
        has_something = isinstance(gas, Mixture) and not _NOTHING.fullmatch(text)
        if has_something and is_against(text, gas):
            yield row, text


def _by_cells(
    cells: Sequence[str], gases: _Gases, is_own: Sequence[bool], names: GasNames
) -> Iterator[tuple[int, str]]:
    """Yield the rows that a comment speaks against, be it theirs or an earlier row's."""
    texts = set(filter(_LETTERS.search, set(cells)))
    names = names.among({word for text in texts for word in words_of(text)})
    # A title need not fit each of the rows that state their own gas, but only one.
    sharing: dict[str, set[Mixture]] = {t: set() for t in texts if may_speak(t, names)}
    if not sharing:
        return
    for text, gas, own in zip(cells, gases, is_own, strict=True):
        if own and text in sharing and isinstance(gas, Mixture):
            sharing[text].add(gas)

    @cache
    def is_against(text: str, gas: Mixture | None) -> bool:
        feeds = list(map(feed_of, [gas] if gas else sharing[text]))
        return contradicts(text, feeds, not gas, names)

    news, last = "", None
    for row, (text, gas, own) in enumerate(zip(cells, gases, is_own, strict=True)):
        news, last = news if gas is last and not own else "", gas
        if text in sharing and tells_of_a_change(text) and not own:
            news = news or text
        for said in filter(sharing.__contains__, (text, news)):
            if isinstance(gas, Mixture) and is_against(said, None if own else gas):
                yield row, said
