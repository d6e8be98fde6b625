"""Finds the two columns of feeding data in a table."""

import re
from collections import Counter

import numpy as np

from dynamics._errors import InputError
from dynamics._fitting.data import LARGEST, FeedingData
from dynamics._fitting.numerals import Cell, is_numeral, read_numerals
from dynamics._fitting.table import Row, read_table

_MISSING = frozenset({"", "-", ".", "?", "na", "n/a", "#n/a", "nan", "null", "none"})
_SPOILT = re.compile(r"[\d#∞]|^[+-]?inf(inity)?$", re.IGNORECASE)  # a number gone wrong, and not a word
_SUMMARY = re.compile(r"(grand |sub)?total|sum|mean|average|median", re.IGNORECASE)
_INTAKE = re.compile(r"intake|eaten|consum|kill|ingest", re.IGNORECASE)
_DENSITY = re.compile(r"densit|concentration|offered", re.IGNORECASE)


def read_feeding_data(data: bytes | str) -> FeedingData:
    """Prey density and intake, in that order unless the headings say otherwise.

    Titles, footnotes, columns of text and a column of row numbers are passed over. So are rows with a
    missing value or a total, which the result lists. Anything else that is not a pair of numbers is refused.
    """
    rows, separator = read_table(data)
    full = [index for index, row in enumerate(rows) if len(row.numeric) > 1]
    if not full:
        raise InputError("No line holds two numbers. Give prey density and intake in two columns.")
    first, last = full[0], full[-1]
    while first and _is_broken_pair(rows[first - 1], rows[full[0]]):
        first -= 1
    last = max(i for i in range(last, len(rows)) if i == last or _is_broken_pair(rows[i], rows[full[-1]]))
    heading, body = rows[first - 1].cells if first else {}, rows[first : last + 1]
    columns = _columns([rows[index] for index in full], heading, separator)
    cells: list[Cell] = []
    skipped = []
    for row in body:
        if pair := _pair(row, columns, heading):
            cells += pair
        else:
            skipped.append(row.line)
    values = read_numerals(cells, separator == ",")
    _check_values(cells, values)
    return FeedingData(np.array(values[::2]), np.array(values[1::2]), tuple(skipped))


def _is_broken_pair(row: Row, sound: Row) -> bool:
    """Whether a row beside the data looks like more of them, rather than a title or a footnote."""
    left, right = (row.cells.get(column, "") for column in sound.numeric[-2:])
    return is_numeral(left) or (is_numeral(right) and bool(left.lower() in _MISSING or _SPOILT.search(left)))


def _columns(full: list[Row], heading: dict[int, str], separator: str) -> list[int]:
    usual = Counter(tuple(row.numeric) for row in full).most_common(1)[0][0]
    columns = list(usual)
    if len(columns) == 3 and _numbers_the_rows(columns, full, heading):
        del columns[0]
    allowed = set(usual) if len(columns) == 2 else set()
    if stray := next((row for row in full if not allowed.issuperset(row.numeric)), None):
        if len(stray.numeric) == 2:
            raise InputError(f"Line {stray.line}: Its numbers are not in the same columns as the others.")
        cure = " If the commas are also decimal marks, separate the columns with semicolons." * (
            separator == ","
        )
        raise InputError(
            f"Line {stray.line} holds {len(stray.numeric)} numbers. Keep only prey density and intake.{cure}"
        )
    left, right = (heading.get(column, "") for column in columns)
    return columns[::-1] if _INTAKE.search(left) and _DENSITY.search(right) else columns


def _numbers_the_rows(columns: list[int], full: list[Row], heading: dict[int, str]) -> bool:
    """R and pandas add such a column, and leave it without a heading."""
    counted = [row.cells.get(columns[0]) for row in full]
    headed = [column in heading for column in columns]
    return headed == [False, True, True] and all(text and text.isdecimal() for text in counted)


def _pair(row: Row, columns: list[int], heading: dict[int, str]) -> list[Cell]:
    """The row's density and intake, or nothing if it may be skipped."""
    pair = [Cell(row.line, row.cells.get(column, "")) for column in columns]
    if row.cells == heading or _SUMMARY.fullmatch(next(iter(row.cells.values())).rstrip(":")):
        return []
    for cell in pair:
        if not is_numeral(cell.text) and cell.text.lower() not in _MISSING:
            raise InputError(f"Line {row.line}: {cell} is not a number. Correct it, without any unit.")
    return pair if all(is_numeral(cell.text) for cell in pair) else []


def _check_values(cells: list[Cell], values: list[float]) -> None:
    for index, (cell, value) in enumerate(zip(cells, values, strict=True)):
        if abs(value) > LARGEST:
            raise InputError(f"Line {cell.line}: {cell} is too large. The limit is {LARGEST:g}.")
        if value < 0 and index % 2 == 0:
            raise InputError(f"Line {cell.line}: The density {cell} is negative. Use 0 or more.")
