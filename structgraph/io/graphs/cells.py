"""Numbers as spreadsheets and graph files spell them."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from ..._util.checks import quote
from ..._util.errors import InputError
from ..._util.units import Units, split_duration
from ..rows import SHEET_ERROR, Row
from ..source import Source
from ..workbook import Unusable, is_workbook

_DECIMAL = re.compile(
    r"([+-]?(?:[0-9]{1,400}(?:[.,][0-9]{0,400})?|[.,][0-9]{1,400})(?:[eE][+-]?[0-9]{1,3})?) ?(%?)"
)
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
"""The mark in such a number may part its thousands, or its decimals."""

_SPACED = re.compile(r"^[+-]?[1-9][0-9]{0,2}(?:[ '’][0-9]{3})+(?![0-9])")
"""A space or an apostrophe can only part thousands."""


class Cell(NamedTuple):
    place: str
    """The row and column, as a message names them."""
    text: str
    usual_mark: str = "."
    """The decimal mark to expect in its file: a comma where semicolons part the cells."""
    heading: str = ""
    """Its column's, with what a row of units says of it."""


def heading_at(at: int, header: Row | None, skipped: Row | None) -> str:
    """`skipped` is the row under the header, if it holds no part and so may hold units."""
    heading, units = (row[at] if row else "" for row in (header, skipped))
    units = units.strip("()[] ")
    return heading if not units.strip("-–—") or _DECIMAL.fullmatch(units) else f"{heading} ({units})"


def usual_mark(source: Source, header: Row | None) -> str:
    """Spreadsheets part cells by semicolons where the comma is the decimal mark."""
    if header is None or is_workbook(source):
        return "."
    return "," if ";" in source.text.split("\n", header.number)[header.number - 1] else "."


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The marks that some cell can only mean as a decimal one."""
    sure = (
        cell.text
        for cell in cells
        if _DECIMAL.fullmatch(_joined(cell.text)) and not _GROUPED.fullmatch(cell.text)
    )
    return {mark for text in sure for mark in ".," if mark in text}


def read_cell(cell: Cell, marks: set[str], *, units: Units | None = None, percent: bool = False) -> float:
    """The cell's number. `marks` are those of its column; with `units` it is a time, and may carry one."""
    place, text = cell.place, cell.text
    if isinstance(text, Unusable) or SHEET_ERROR.fullmatch(text):
        raise InputError(f"{place} holds {text}. Type the number in.")
    text = _joined(text)
    if units is not None and (time := split_duration(text.replace(",", "."))):
        _check_mark(cell, text.removesuffix(time[1]).strip(), marks)
        return float(units.duration(place, text.replace(",", ".")))
    match = _DECIMAL.fullmatch(text)
    if not match or (match[2] and not percent):
        raise InputError(
            f"{place} holds {quote(text)}. Write a plain number such as 0.25 or 12000, without a unit, or commas "
            "or points between its thousands."
        )
    _check_mark(cell, match[1], marks)
    return float(Decimal(match[1].replace(",", ".")).scaleb(-2 if match[2] else 0))


def _joined(text: str) -> str:
    return _SPACED.sub(lambda number: re.sub("[ '’]", "", number[0]), text)


def _check_mark(cell: Cell, digits: str, marks: set[str]) -> None:
    if not (grouped := _GROUPED.fullmatch(digits)):
        return
    mark = grouped[1]
    if marks != {mark} and (marks or mark == "," or cell.usual_mark == ","):
        whole = digits.replace(mark, "")
        raise InputError(
            f"{cell.place} holds {quote(cell.text)}, which could be {whole} or {int(whole) / 1000:g}. "
            f"Write {whole}, or {digits}0."
        )
