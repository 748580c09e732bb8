"""The status column: joining two statuses, counting failures, and what each flag means."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from shockeq.core.arrays import Texts
from shockeq.core.outcome import Outcome, status_of

# Kinds of flag, each with the words for a state that has raised it.
Places = frozenset[tuple[str, str]]

_VALUE = re.compile(r"'[^']*'|(?<= )\d+(?:\.\d+)?(?:e[-+]?\d+)?(?= )")
_UPSTREAM = ("the driver", "the fill", "the stream", "the supply")
_ADVICE = {
    "extrapolated": "the data of {} end short of those temperatures, and are continued "
    "at a constant Cp. `shockeq species show` gives their range.",
    "poor-data": "the data of {} are poor, so those rows are only rough. "
    "`shockeq species show` says why.",
    "cutoff": "Q depends by over 10 % on where its sum is cut off, which the density of "
    "the plasma decides. `shockeq populations` gives the levels of a real gas.",
    "top-ion": "over 1 % of an element would be ionized beyond {}, where the products "
    "end.",
    "strongly-coupled": "the electrons are too dense even for Debye theory, so take "
    "those rows as rough. They need a model of dense plasma.",
    "degenerate": "the electrons are too dense for classical statistics, so those rows "
    "do not hold. They need a model of dense plasma.",
    "dense": "the transport properties are those of a thin gas, and above 10 amagat "
    "they are off by a percent or more.",
    "estimated-transport": "the collisions of {} are estimated, and that may put a "
    "transport property off by 10 % or much more.",
    "eos-range": "over 0.5 % of the density may be wrong, as the gas is far beyond its "
    "equations of state, or holds species or pairs that have none.",
    "two-phase": "the gas is supersaturated in {}, and those rows hold only until that "
    "condenses. Warm it, or lower its pressure.",
    "condensed": "the gas is supersaturated in {}, and those rows hold only until that "
    "condenses, as a fill or a frozen gas stays as it is. For a powder or a mist, feed "
    "it by that name.",
    "missing": "{} would matter, and cannot form. A solid or a liquid is missing above "
    "the end of its data, and a large molecule unless it is fed or listed.",
    "no-compound": "{} would react with the oxygen, sulphur or halogen of the gas, but "
    "there are no data for those compounds. `shockeq species import` adds them.",
    "no-gas": "all is solid or liquid, so the cells of the gas are empty.",
    "weak-detonation": "the gas burns behind a reflected shock that is too weak to "
    "keep up with a detonation. That state 5 balances, but is not met in a tube.",
    "cold": "the gas is below 100 K, and holds a species whose vapour pressure is not "
    "known. Those rows hold only while it stays a gas.",
    "slow": "the gas needs more length or time to reach equilibrium than a tube gives "
    "it, so its chemistry or even its vibration lags. That is an estimate.",
    "will-react": "the gas is taken as frozen, but is too hot to stay so for long.",
    "past-test-time": "the test time is over before the time at which the later state "
    "5 is given.",
    "unmatched": "the test gas cannot have reached --us2, as p7 and p6 then differ more "
    "than tenfold. Leave --us2 out, and they are matched.",
    "turbulent": "the boundary layer behind the shock is turbulent, so the laminar test "
    "time is only an upper bound. Measured shots had two thirds of it.",
    "rough-heat-flux": "Fay and Riddell's heat flux is of a thin layer of neutral gas. "
    "Here the gas is ionized or rarefied, holds particles or wets the wall, so take "
    "it as rough.",
    "estimated-relaxation": "a pair of {} with a main molecule has no constants of its "
    "own, so the vibrational times may be far too long.",
    "no-uncertainty": "the files of {} state no uncertainty, so the error bars lack "
    "their share.",
    "molecules": "molecular bands, which are not computed, would give more light in "
    "this range than these lines. That is a rough estimate.",
    "continuum": "free electrons or particles, whose light is not computed, would give "
    "more in this range than these lines. That is a rough estimate.",
    "no-width": "the line's width by collisions matters, and is not known. So its depth "
    "is an upper limit, and its width and radiance are lower ones. --lorentz takes yours.",
    "thick": "the gas absorbs too much of the line, so it is left out of the fit.",
    "no-signal": "the line has no intensity above 0, so it is left out of the fit.",
    "alone": "no other line of its species is in the fit, so it says nothing of T. An "
    "atom and its ions are joined by --ne.",
    "blend": "other lines give over a tenth of the light there, so it weighs less.",
    "scattered": "the lines are over twice as far from the fit as their errors allow, "
    "so T may be off by more than its error. Look for thick, blended or mistaken lines.",
    "dead-counter": "{} gave no time, or one far from the others, and the speed is "
    "from the counters that are left.",
    "odd-timers": "the speeds between the sensors scatter, fall or rise more than in a "
    "real tube, and the counter at fault cannot be told. Check them and --stations, "
    "and empty the cell of one that is wrong.",
}


def status_column(result: Outcome) -> Texts:
    """Return the status of each row, with any setting in a failure spelt as an option."""
    return status_of(result, _as_option)


def _as_option(name: str, value: str) -> str:
    return f"--{name} {value}"


def advice(statuses: Iterable[str], places: Places = frozenset()) -> Iterator[str]:
    """Yield one sentence for each kind of flag among `statuses`, with any of its `places`."""
    subjects: dict[str, set[str]] = {}
    for status in statuses:
        for flag in status.split(";"):
            kind, _, subject = flag.partition(":")
            if kind in _ADVICE:
                subjects.setdefault(kind, set()).add(subject)
    for kind, names in sorted(subjects.items()):
        own = [place for one, place in places if one == kind]
        its = ", ".join(sorted(own, key=lambda place: (place not in _UPSTREAM, place)))
        words = _ADVICE[kind].format(", ".join(sorted(names)))
        yield f"{kind}: {words}" + f" Raised by {its}." * bool(its)


def footnotes(
    statuses: Iterable[str], places: Places
) -> tuple[dict[str, str], list[str]]:
    """Return the mark of each status, such as [1,3], and the words for each number.

    Each kind of flag has one, and so have failures that differ only in a value.
    """
    distinct = list(dict.fromkeys(statuses))
    alike: dict[str, list[str]] = {}
    for reason in filter(None, map(_reason, distinct)):
        alike.setdefault(_VALUE.sub("", reason), []).append(reason)
    words = {key: f"failed: {_merged(reasons)}" for key, reasons in alike.items()}
    words |= {text.partition(":")[0]: text for text in advice(distinct, places)}
    marks = {}
    for status in distinct:
        keys = {flag.partition(":")[0] for flag in status.split(";")}
        keys.add(_VALUE.sub("", _reason(status)))
        numbers = [str(n) for n, key in enumerate(words, 1) if key in keys]
        marks[status] = f"[{','.join(numbers)}]" * bool(numbers)
    return marks, list(words.values())


def failure_reasons(statuses: Mapping[str, int]) -> Counter[str]:
    """Return how many rows failed for each reason, from the rows of each status."""
    reasons: Counter[str] = Counter()
    for status, count in statuses.items():
        if reason := _reason(status):
            reasons[reason] += count
    return reasons


def _reason(status: str) -> str:
    """Return why a row failed, without its flags, or "" if it did not."""
    first = status.partition(";")[0]
    return first.removeprefix("failed: ") if first.startswith("failed: ") else ""


def _merged(reasons: Sequence[str]) -> str:
    """Return the first of some reasons, with the range of each value in which they differ."""
    values = zip(*map(_VALUE.findall, reasons), strict=False)

    def span(_: re.Match[str]) -> str:
        first, *others = dict.fromkeys(map(str, next(values)))
        if not others or first.startswith("'"):
            return first + " and the like" * bool(others)
        return " to ".join(f(first, *others, key=float) for f in (min, max))

    return _VALUE.sub(span, reasons[0])


def joined_status(first: Texts, second: Texts) -> Texts:
    """Return the status of rows that rest on two results: one failure, and all flags."""

    @cache
    def join(a: str, b: str) -> str:
        parts = [part for part in dict.fromkeys(f"{a};{b}".split(";")) if part != "ok"]
        failures = [part for part in parts if part.startswith("failed")]
        return ";".join(failures[:1] + [p for p in parts if p not in failures]) or "ok"

    return np.array(list(map(join, first, second)), dtype=object)
