"""Records of lives from a file, from columns in memory, or from plain lists of ages."""

import numbers
import re
from collections.abc import Iterable, Mapping
from itertools import zip_longest
from typing import Any

import numpy as np

from ..._util.checks import listing, quote, warn
from ..._util.errors import InputError
from ..._util.units import NO_UNITS, Units
from ...distributions.fitting.records import LifeRecords
from ..decoding import clean
from ..disk import blamed_on
from ..rows import TOP, Row, overflows, read_rows
from ..source import Source
from ..workbook import is_workbook
from .headings import known_headings
from .layouts import records_of
from .numerals import decimal_mark
from .table import LifeTable, drop_summaries, find_header, life_table, only_column

_SAMPLE_CHARACTERS = 20_000
"""The start of a file, in which its header is."""


def read_records(source: Source, failed: object = None, units: Units = NO_UNITS) -> LifeRecords:
    """The records in a CSV or xlsx file. What had to be assumed is warned of, and added to `source.assumed`."""
    codes = _codes(failed)
    with blamed_on(source.path.name):
        least = _least_headings(source)
        # These rows are no links, so only the cap on a table's cells holds for them.
        rows = read_rows(source, lambda row: known_headings(row) >= least, lambda _: True)
        if not (table := only_column(rows, source.assume)):
            place = find_header(rows)
            table = life_table(rows[place], rows[place + 1 :], source.assume)
        drop_summaries(table)
        for row in table.rows:
            if len(row.cells) > table.header.width and overflows(source, table.header, row):
                raise InputError(
                    f"{row} has more cells than there are headings. If a comma in a number has split it, write "
                    "the number without one. Otherwise give each column a heading."
                )
        _settle_mark(table, _delimiter(source, table.header))
        return records_of(table, codes, units)


def records_in_columns(columns: Any, failed: object = None) -> LifeRecords:
    """The records in a mapping or a data frame, whose headings and codes are those of a file."""
    names = list(columns if isinstance(columns, Mapping) else columns.columns)
    if len(set(names)) < len(names):
        raise InputError(f"two of the columns {listing(names)} have the same heading. Rename one of them.")
    header = Row(0, [clean(str(name)) for name in names])
    cells = [_texts(f"the column {quote(name)}", columns[name]) for name in names]
    if len(cells) == 1:
        _check_filled(f"column {quote(names[0])}", cells[0])
    rows = [Row(number, list(row)) for number, row in enumerate(zip_longest(*cells, fillvalue=""), 1)]
    rows = [row for row in rows if row.filled]
    table = life_table(header, rows, warn) if known_headings(header) else only_column([header, *rows], warn)
    if table is None:
        raise InputError(
            f'none of the columns {listing(names)} is known to hold ages. Name that one "time", "hours" or '
            '"cycles", and the one that tells failures from survivors "status". For inspections, use "lower" and '
            '"upper".'
        )
    if "failures" not in table.columns and len(set(map(len, cells))) > 1:
        raise InputError(f"the columns {listing(names)} differ in length. Give each a value for every row.")
    drop_summaries(table)
    _settle_mark(table, None)
    return records_of(table, _codes(failed), NO_UNITS)


def records_in_lists(failures: object, survivors: object) -> LifeRecords:
    """The records of units that failed at these ages, and of units that were still working at those."""
    lists = {"failures": _texts("the data", failures), "survivors": _texts("survivors", survivors)}
    for name, cells in lists.items():
        _check_filled(name, cells)
    return records_in_columns(lists)


def _check_filled(name: str, cells: list[str]) -> None:
    if "" in cells:
        raise InputError(
            f"the age at index {cells.index('')} of the {name} is missing. Fill it in or drop it."
        )


def _codes(failed: object) -> list[str]:
    """The codes of a failure: one, several in a list, or several with commas between."""
    if failed is None:
        return []
    given = failed.split(",") if isinstance(failed, str) else failed
    codes = _texts("failed", given if isinstance(given, Iterable) else [given])
    if not codes or "" in codes or len(set(codes)) < len(codes):
        raise InputError(
            f"failed must be the code of a failure in the status column, such as 1, or several different codes; "
            f"not {quote(failed)}."
        )
    return codes


def _texts(what: str, values: Any) -> list[str]:
    if isinstance(values, str | bytes | Mapping | set) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list of values, not {quote(values)}.")
    if getattr(values, "ndim", 1) != 1:
        raise InputError(
            f'{what} must be a flat list. Give a table as a mapping, such as {{"time": ..., "status": ...}}.'
        )
    return [_text(value) for value in values]


def _text(value: object) -> str:
    """A value as a cell would hold it. A float's exponent keeps 1.234 from reading as 1,234."""
    if isinstance(value, bool | np.bool_):
        return str(value)
    if isinstance(value, numbers.Real) and not isinstance(value, np.timedelta64):
        number = float(value)
        text = f"{number:.0f}" if number.is_integer() else repr(number)
        return "" if text == "nan" else f"{text}e0" if re.fullmatch(r"\d+\.\d{3}", text) else text
    return "" if value is None or str(value) in ("<NA>", "NaT") else clean(str(value))


def _least_headings(source: Source) -> int:
    """2 if a line has so many known headings, lest a title such as "Failure times" set the delimiter."""
    if is_workbook(source):
        return 1
    lines = source.text[:_SAMPLE_CHARACTERS].split("\n")[:TOP]
    rows = (Row(0, [clean(cell).strip('"') for cell in re.split("[\t;,|]", line)]) for line in lines)
    return 2 if any(known_headings(row) > 1 for row in rows) else 1


def _delimiter(source: Source, header: Row) -> str | None:
    """The comma or semicolon between the headings, or else nothing; None for a workbook, which has true numbers."""
    if is_workbook(source):
        return None
    line = source.text.split("\n", header.number)[header.number - 1]
    return next((mark for mark in ";," if header.width > 1 and line.count(mark) >= header.width - 1), "")


def _settle_mark(table: LifeTable, delimiter: str | None) -> None:
    roles = [role for role in table.columns if role != "mode"]
    cells = [cell for role in roles for cell in table.cells(role)]
    table.mark, unsure = decimal_mark(cells)
    if unsure is None:
        return
    doubt = f"{quote(unsure)} could be {unsure.replace(',', '.')} or {re.sub('[.,]', '', unsure)}"
    fix = "Write the numbers without a mark between thousands; or if it is a decimal mark, add a 0 to one of them."
    if "," in unsure or delimiter == ";":
        raise InputError(f"{doubt}. {fix}")
    if delimiter is not None:
        ages = [
            cell for role in roles if "count" not in role and role != "status" for cell in table.cells(role)
        ]
        # Beside 850, 1.234 looks like a larger number; but beside 0 or 12, it doesn't.
        if delimiter != "," or any(len(cell) == 3 and cell.isdecimal() for cell in ages):
            table.assume(f"{doubt}, and was read as the first. {fix}")
