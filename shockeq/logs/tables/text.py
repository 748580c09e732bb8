"""The rows of a log that is saved as text, with a sign or only spaces between its cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from shockeq.core.errors import InputError
from shockeq.logs.headers import HEADER_ROWS, Vocabulary
from shockeq.logs.tables.numbers import readings
from shockeq.logs.tables.rows import (
    Row,
    Table,
    check_size,
    likeliest_header,
    within_limits,
)

_SEPARATORS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=([^\w"\n])"?[,;\t ]*\n', re.IGNORECASE)
_GUARDED = re.compile(r"'\s*[=+\-@]")
SPACE = " "

# A unit in brackets belongs to the word before it, and a remark runs to the line's end.
_WORD = re.compile(r'"([^"]*)"|(?<=\s)(#\s.*)|(\S+(?: ?[(\[][^()\[\]]{1,20}[)\]])?)')
_REMARKS = re.compile(r"(comment|note|remark)s?", re.IGNORECASE)


def text_table(text: str, name: str, vocabulary: Vocabulary) -> Table:
    """Return the table in a text. The separator is the sign that brings out a header."""
    # Excel may end a file with a million rows of bare separators.
    last_line_end = text.find("\n", len(text.rstrip(_SEPARATORS + " \n")))
    text = text if last_line_end < 0 else text[: last_line_end + 1]
    check_size(name, text.count("\n"))
    lines = [line + "\n" for line in text.split("\n")]
    separators = _SEPARATORS
    if declared := _DECLARATION.match(lines[0]):
        separators, lines[0] = declared[1], "\n"
    heads = {one: _head(lines, one) for one in separators}
    headers = {one: likeliest_header(heads[one], vocabulary) for one in separators}
    separator = max(
        headers, key=lambda one: (headers[one][0], len(headers[one][1].cells))
    )
    score, header = headers[separator]
    check_size(name, 1, len(header.cells))
    if score[0] < 2 and not declared:
        its_score, table = _spaced_table(lines, name, vocabulary)
        if its_score[0] > score[0]:
            return table
    rows = _rows(lines, separator, header.number, name)
    above = [row for row in heads[separator] if row.number < header.number]
    return Table(name, within_limits(rows, name), separator, above)


def _head(lines: list[str], separator: str) -> list[Row]:
    """Return the first rows, as far as they can be read with this separator."""
    rows: list[Row] = []
    with suppress(InputError):  # it is raised again if this proves to be the separator
        for row in islice(_rows(lines, separator, 1, ""), HEADER_ROWS):
            rows.append(row)
    return rows


def _rows(lines: list[str], separator: str, number: int, name: str) -> Iterator[Row]:
    """Yield the rows that are not empty, from the line with this number on."""
    skipped = number - 1
    ditto = re.compile(
        rf'(?:^|(?<={re.escape(separator)})) *" *(?={re.escape(separator)}|$)'
    )

    def with_dittos() -> Iterator[str]:
        """Yield the lines. Where a row starts, a lone quotation mark opens no text."""
        for place, line in enumerate(islice(lines, skipped, None), number):
            if place == number and '"' in line and '"' not in ditto.sub("", line):
                line = line.replace('"', '""""')
            yield line

    reader = csv.reader(with_dittos(), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            last = skipped + reader.line_num
            if last > number:
                _check_quotes(lines[number - 1 : last], separator)
            cells = [_unguarded(cell.strip()) for cell in cells]
            if any(cells):
                yield Row(number, cells)
            number = last + 1
    except csv.Error:
        raise InputError(
            f"{name}, line {number}: a quotation mark is not closed, or a cell is "
            f"longer than {csv.field_size_limit():,} characters"
        ) from None


def _check_quotes(lines: list[str], separator: str) -> None:
    """Hold a row of several lines to the rules, lest a stray quote swallow other shots."""
    list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))


def _unguarded(cell: str) -> str:
    """Drop the apostrophe with which our own CSV keeps text from being a formula."""
    return cell[1:].lstrip() if _GUARDED.match(cell) else cell


def _spaced_table(
    lines: list[str], name: str, vocabulary: Vocabulary
) -> tuple[tuple[int, int], Table]:
    """Return the header's score and the table, where only spaces part the cells."""
    texts = [(n, line.strip()) for n, line in enumerate(lines, 1) if line.strip()]
    head = [(n, text.lstrip("#% ")) for n, text in islice(texts, HEADER_ROWS)]
    # Where the columns are aligned, a header or a mixture may hold single spaces.
    score, header = max(
        (
            likeliest_header([Row(n, split(text)) for n, text in head], vocabulary)
            for split in (_aligned, _words)
        ),
        key=lambda scored: scored[0],
    )
    body = (
        Row(n, _cells(text, header.cells, vocabulary))
        for n, text in texts
        if n > header.number
    )
    above = [Row(n, [text]) for n, text in head if n < header.number]
    return score, Table(name, within_limits(chain([header], body), name), SPACE, above)


def _aligned(text: str) -> list[str]:
    return [cell.strip('"') for cell in re.split(r"\s{2,}|\t", text)]


def _words(text: str) -> list[str]:
    return ["".join(groups) for groups in _WORD.findall(text)]


def _cells(text: str, header: list[str], vocabulary: Vocabulary) -> list[str]:
    """Split a line at spaces. If the split is in doubt, the cells do not match the header."""
    size, words = len(header), _words(text)
    is_remark = text.startswith("#") and not text[1:2].isalnum()
    if is_remark or not any(map(readings, words)):
        plain = _words(text.lstrip("# "))
        if len(plain) == size and (
            vocabulary.is_units_row(header, plain) or vocabulary.score(plain)[0] > 1
        ):
            return plain
        if is_remark:
            return [text]
    if len(words) != size and len(aligned := _aligned(text)) == size:
        return aligned
    if size > 1 and _REMARKS.fullmatch(header[-1]):
        # A remark may be left out, or have many words. A number must come before it.
        for cells in (words, _aligned(text)):
            *before, remark = [*cells[: size - 1], " ".join(cells[size - 1 :])]
            whole = len(before) == size - 1 and readings(before[-1])
            if whole and not readings(remark.partition(" ")[0]):
                return [*before, remark]
    return words if any(map(readings, words[1:])) or not words[1:] else [text]
