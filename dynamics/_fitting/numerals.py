"""Numbers as spreadsheets write them, with a decimal point or a decimal comma."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from dynamics._errors import InputError


class Cell(NamedTuple):
    line: int
    text: str

    def __str__(self) -> str:
        return f'"{self.text[:30]}"'


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    # India groups the higher digits in twos.
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(
        rf"[+-]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_numeral(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _PATTERNS.values())


def read_numerals(cells: Sequence[Cell], comma_separated: bool) -> list[float]:
    """The values of numerals from one file, all read with the one decimal mark that suits them all."""
    misfits = {
        mark: next((cell for cell in cells if not pattern.fullmatch(cell.text)), None)
        for mark, pattern in _PATTERNS.items()
    }
    with_comma, with_point = misfits["."], misfits[","]
    if with_comma and with_point:
        raise InputError(
            f"Line {with_comma.line} has a decimal comma in {with_comma}, but line {with_point.line} has "
            f"a decimal point in {with_point}. Use one of them throughout."
        )
    # A program that separates columns with commas would not group thousands with points.
    if not (with_comma or with_point or (comma_separated and not any("," in cell.text for cell in cells))):
        _refuse_ambiguity(cells)
    return [_value(cell.text, "," if with_comma else ".") for cell in cells]


def _refuse_ambiguity(cells: Sequence[Cell]) -> None:
    for cell in cells:
        small, large = sorted(_value(cell.text, mark) for mark in _PATTERNS)
        if small != large:
            raise InputError(
                f"Line {cell.line}: {cell} is ambiguous: it may be {small:g} or {large:g}. "
                "Remove the thousands separators, or write one more decimal place."
            )


def _value(text: str, mark: str) -> float:
    return float(re.sub(rf"[^\deE+{mark}-]", "", text).replace(mark, "."))
