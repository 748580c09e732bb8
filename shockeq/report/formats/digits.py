"""Tables of numbers as text, in the form of "%.12g" and at many times its speed.

Each number's digits are set into a piece of text that is looked up by its exponent. The
piece leads on to the next number: after the digits come the exponent, the separator, that
number's sign, and "0.00" in case it is small. Each piece is then laid over the unused end
of the piece before it. Within about 1e-3 of a tie, the last digit may round the other way.
"""

from collections.abc import Iterator
from functools import cache
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shockeq.core.arrays import Booleans, Floats

_DIGITS = 12
_FULL = _DIGITS + 1  # with the point
_REACH = 290  # the largest exponent in the tables
_EXPONENTS = range(-_REACH - 1, _REACH + 2)
_PLAIN = range(-4, _DIGITS)  # the exponents that are not written
_ZERO, _EMPTY = len(_EXPONENTS), len(_EXPONENTS) + 1  # two more forms, after those
_FORMS = _EMPTY + 1
_AT_ONCE = 24_000  # numbers, so that the work stays in the cache
_PIECE = 24  # bytes
_ROOM = 32  # for each piece, as NumPy gathers that many bytes fastest

_Indices = NDArray[np.int64]
_Widths = NDArray[np.int8]
_Words = NDArray[np.uint64]


class _Form(NamedTuple):
    """How the numbers with one exponent of 10 are written.

    Attributes:
        split: how many of the digits come before the point.
        lead: how many characters are kept of the "0.00" that ends the piece before.
        figures: the number's digits, all 0, with the point.
    """

    split: int
    lead: int
    figures: str
    exponent: str = ""

    @classmethod
    def of(cls, exponent: int) -> "_Form":
        if exponent not in _PLAIN:
            return cls(1, 0, "0.".ljust(_FULL, "0"), f"e{exponent:+03d}")
        if exponent < 0:
            return cls(0, -exponent, ("." * (exponent == -1)).ljust(_FULL, "0"))
        return cls(exponent + 1, 0, ("0" * (exponent + 1) + ".").ljust(_FULL, "0"))


class _Tables(NamedTuple):
    """The forms as arrays. Each form comes twice: before a positive and a negative number."""

    point: str
    offsets: _Indices  # see _offsets
    scale: Floats  # makes the digits a whole number
    unit: Floats  # the place value, in that number, of the last digit before the point
    split: _Widths
    lead: _Widths
    width: _Widths  # from the first of the figures to the end of the separator
    pieces: _Words
    closings: NDArray[np.void]  # what the pieces have after the figures
    quartets: _Words  # the four digits of each number below 10,000, a byte each


def number_rows(
    values: Floats, separator: str, point: str = "."
) -> Iterator[memoryview]:
    """Yield each row of `values` as ASCII text. What is not finite is left empty."""
    tables, step = _tables(separator, point), max(_AT_ONCE // values.shape[1], 1)
    parts = (values[first : first + step] for first in range(0, len(values), step))
    return chain.from_iterable(_rows(part, tables) for part in parts)


def _rows(values: Floats, tables: _Tables) -> list[memoryview]:
    size = values.flatten()
    negative = size < 0
    np.abs(size, out=size)
    usual = (size > 10.0**-_REACH) & (size < 10.0**_REACH)
    odd = (~usual & (size != 0)).nonzero()[0]
    odd_sizes, size[odd] = size[odd], 0
    negative[odd] &= (finite := np.isfinite(odd_sizes))

    bits = size.view(np.int64)
    form = _at(tables.offsets, bits >> 52)
    form += bits
    form >>= 52
    form[odd] = _EMPTY
    form[negative[1:].nonzero()[0]] += _FORMS
    pieces, width = _pieces(size, form, usual, tables)
    for index, extreme in zip(odd[finite], odd_sizes[finite], strict=True):
        own = f"{extreme:.12g}".replace(".", tables.point).encode()
        pieces[index] = np.frombuffer((own + pieces[index].tobytes())[:_ROOM], "<u8")
        width[index] += len(own)

    steps = _at(tables.lead, form) + negative.view(np.int8)
    steps[1:] += width[:-1]
    places = steps.astype(np.int64)
    places.cumsum(out=places)
    text = np.empty(places[-1] + _PIECE, dtype=np.uint8)
    opening = f"{'-' if negative[0] else ''}0{tables.point}00".encode()
    (view := text.data)[: len(opening)] = opening
    used = np.ndarray(len(form), f"V{_PIECE}", pieces, strides=(_ROOM,))
    _overlay(text, places, used)
    last = slice(values.shape[1] - 1, None, values.shape[1])
    ends = (places[last] + width[last]).tolist()
    return [view[start : end - 1] for start, end in pairwise([0, *ends])]


def _pieces(
    size: Floats, form: _Indices, usual: Booleans, tables: _Tables
) -> tuple[_Words, _Widths]:
    """Return each number's piece, and its width to the end of its separator.

    Here and below, arrays are used again, `size` too, so that they stay in the cache.
    """
    size *= _at(tables.scale, form)
    whole = np.rint(size, out=size)
    # A 0 is slipped in where the point goes.
    unit = _at(tables.unit, form)
    before = whole / unit
    unit *= np.floor(before, out=before)
    unit *= 9
    whole += unit
    del unit, before
    low, high = _digits(whole, tables.quartets)

    pieces, width = _at(tables.pieces, form), _at(tables.width, form)
    pieces[:, 0] |= low
    pieces[:, 1] |= high
    # Where the last digit is 0, what follows the digits moves up.
    short = (usual & (high < 2**32)).nonzero()[0]
    its = form[short]
    length = np.maximum(_significant(low[short], high[short]), _at(tables.split, its))
    _overlay(pieces, _ROOM * short + length, _at(tables.closings, its))
    width[short] -= _FULL - length
    return pieces, width


def _digits(whole: Floats, quartets: _Words) -> tuple[_Words, _Words]:
    """Return the first 8 and the last 5 digits of each number, a byte each."""
    leading = whole / 10**5
    eight = np.floor(leading, out=leading).astype(np.int32)
    leading *= 10**5
    whole -= leading
    del leading
    five = whole.astype(np.int32)
    first, third = eight // 10_000, five // 10
    eight -= first * 10_000
    five -= third * 10
    low, high = _at(quartets, eight), five.astype(np.uint64)
    for word, quartet in ((low, first), (high, third)):
        word <<= 32
        word |= _at(quartets, quartet)
    return low, high


def _significant(low: _Words, high: _Words) -> _Indices:
    """Return how many digits there are up to the last that is not 0."""
    # The exponent of the 16 bytes, taken as one number, tells which is the highest.
    number: Floats = high.view(np.int64) * 2.0**64 + low.view(np.int64)
    return ((number.view(np.int64) >> 52) - 1015) >> 3


def _at(table: NDArray[Any], places: NDArray[Any]) -> NDArray[Any]:
    return table.take(places, axis=0, mode="wrap")  # the quickest mode; none wraps


def _overlay(text: NDArray[Any], places: _Indices, pieces: NDArray[np.void]) -> None:
    """Write each piece at its place in the bytes of `text`, over the piece before."""
    windows = _windows(text, pieces.itemsize)
    if _assigns_in_order():
        windows[places] = pieces
    else:
        for place, piece in zip(places.tolist(), pieces, strict=True):
            windows[place] = piece


def _windows(text: NDArray[Any], size: int) -> NDArray[np.void]:
    return np.ndarray(text.nbytes - size + 1, f"V{size}", text, strides=(1,))


@cache
def _assigns_in_order() -> bool:
    """Tell whether NumPy assigns from first to last. It does, but gives no promise."""
    count = _AT_ONCE
    marks = (np.arange(count) % 251).astype(np.uint8)
    text = np.zeros(count + _PIECE, dtype=np.uint8)
    _windows(text, _PIECE)[np.arange(count)] = marks.repeat(_PIECE).view(f"V{_PIECE}")
    return np.array_equal(text[:count], marks)


@cache
def _tables(separator: str, point: str) -> _Tables:
    forms = [*map(_Form.of, _EXPONENTS), _Form(1, 0, "0"), _Form(1, 0, "")]
    closings = [
        f"{form.exponent}{separator}{sign}0{point}00"
        for sign in ("", "-")
        for form in forms
    ]
    pieces = [
        form.figures.replace(".", point) + closing
        for form, closing in zip(2 * forms, closings, strict=True)
    ]
    scale = np.array(2 * [*(float(f"1e{_DIGITS - 1 - e}") for e in _EXPONENTS), 0, 0])
    figures = np.indices((10, 10, 10, 10), np.uint8).reshape(4, -1).T.copy()
    return _Tables(
        point=point,
        offsets=_offsets(scale),
        scale=scale,
        unit=np.array(2 * [10 ** (_DIGITS - form.split) for form in forms], float),
        split=np.array(2 * [form.split for form in forms], np.int8),
        lead=np.array(2 * [form.lead for form in forms], np.int8),
        width=np.array(2 * [len(f.figures + f.exponent) + 1 for f in forms], np.int8),
        pieces=np.array(pieces, f"S{_ROOM}").view("<u8").reshape(len(pieces), -1),
        closings=np.array(closings, "S16").view("V16"),
        quartets=figures.view("<u4").ravel().astype(np.uint64),
    )


def _offsets(scale: Floats) -> _Indices:
    """Return what to add to a double's bits to turn its exponent of 2 into its form.

    An exponent of 2 leaves only two exponents of 10. The sum carries into the second at
    the least number that would round to 13 digits in the first.
    """
    stored = np.arange(2048, dtype=np.int64)
    least = np.floor((stored - 1023) * np.log10(2)).astype(np.int64)
    form = (least - _EXPONENTS[0]).clip(0, len(_EXPONENTS) - 1)
    limit = 10**_DIGITS - 0.5
    near = (limit / scale[form]).view(np.int64) + np.arange(-2, 3)[:, None]
    first = near[0] + (near.view(float) * scale[form] < limit).sum(axis=0)
    carry = 2**52 - (first - (stored << 52)).clip(0, 2**52)
    return np.append(_ZERO << 52, (((form - stored) << 52) + carry)[1:])
