"""What might change the fit, but isn't read: columns of no known role, and signs that the ages are no lives."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..._util.units import symbol_of
from ...distributions.fitting.records import LifeRecords
from ..decoding import words
from ..measures import is_unit
from .codes import ALIVE, plain_code, worded
from .headings import heading, standard_unit
from .numerals import DATE, is_number, value
from .table import LifeTable

_TELLING = re.compile(
    r"\b(counts?|qty|quantity|freq\w*|weights?|units|entry|entered|trunc\w*|tr|cens\w*|ages?|lower|upper|"
    r"surviv\w*|suspen\w*|risk|inspect\w*)\b|^number( of|$)"
)
"""Over a column of numbers, these words suggest counts, or ages that bound a life."""
_COUNTING = re.compile(r"^(n|no|nr|nb|num) (of )?(event|case|obs)|^(events|cases)$")
"""These do so over whole numbers."""
_TWO_WAY = {"0", "1", "2", "true", "false", "yes", "no", "y", "n", "x", ""}
_MOST_NAMED = 8
_RENAME = 'Head it "status", "count", "entry", "lower" or "upper" if it is one of those; otherwise "note".'


def check_unread(table: LifeTable, *, has_status: bool) -> None:
    """`has_status` says whether the columns that were read tell failures from survivors."""
    unread, labels, filled = [], [], dict[int, list[str]]()
    for row in table.rows:
        for column, cell in enumerate(row.cells):
            if cell and column not in table.columns.values():
                filled.setdefault(column, []).append(cell)
    for column, cells in sorted(filled.items()):
        values = {*cells, *[""] * (len(cells) < len(table.rows))}
        title = table.header[column]
        name = quote(title) if title else f"number {column + 1}"
        if _are_units(values, title):
            table.units += sorted(values)
        elif not has_status and _could_be_status(values, title):
            raise InputError(
                f"the column {name} may tell failures from survivors, but isn't known. {_RENAME}"
            )
        elif heading(title).role == "label":
            labels.append(column)
        elif heading(title).role == "note" or (not title and column == 0 and _is_index(table)):
            continue
        elif _could_be_counts_or_ages(values, title):
            raise InputError(f"the column {name} may change the fit, but its heading isn't known. {_RENAME}")
        else:
            unread.append(name)
            labels += [column] if len(unread) <= _MOST_NAMED and _ages_rise(table, column) else []
    _check_labels(table, labels[:_MOST_NAMED], has_status=has_status)
    if unread:
        table.assume(
            f"the column {', '.join(unread[:_MOST_NAMED])}{' and more' * (len(unread) > _MOST_NAMED)} was not read, "
            'and all rows were pooled. If it holds a status, a count or an age at entry, head it "status", "count" '
            'or "entry". If it changes nothing, head it "note".'
        )
    if not has_status and len(table.header.filled) > 1:
        table.assume(
            "nothing marks a survivor, so every row was taken as a failure. If some units have not failed, add "
            'them, with a column "status".'
        )


def _are_units(values: set[str], title: str) -> bool:
    if re.search("(?i)unit|uom", title):
        return all(is_unit(cell) or (cell[1:] and symbol_of(cell)) for cell in values)
    # Under another heading, "Y" or "S" is more likely a code.
    return all(is_unit(cell) and cell[2:] for cell in values)


def _could_be_status(values: set[str], title: str) -> bool:
    codes = set(map(plain_code, values))
    if heading(title).role in ("label", "note"):
        return any(len(code) > 1 and worded(code) == ALIVE for code in codes)
    return codes <= _TWO_WAY or any(map(worded, codes))


def _could_be_counts_or_ages(values: set[str], title: str) -> bool:
    if _COUNTING.search(words(title)) and all(map(str.isdecimal, values)) and values != {"1"}:
        return True
    return bool(_TELLING.search(words(title))) and any(
        is_number(cell) and not DATE.fullmatch(cell) for cell in values
    )


def _is_index(table: LifeTable) -> bool:
    """pandas and R write the numbers of the rows first, under no heading."""
    cells = [row[0] for row in table.rows]
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def _ages_rise(table: LifeTable, column: int) -> bool:
    """Whether this column's values repeat, each time with a higher age, as a unit's name does beside its meter."""
    ages = [value(cell, table.mark) for cell in table.cells("time")] if "time" in table.columns else []
    latest: dict[str, float] = {}
    for row, age in zip(table.rows, ages, strict=False):
        if age <= latest.get(row[column], -1):
            return False
        latest[row[column]] = age
    # In a table that is sorted by age, that holds of any column.
    return 1 < len(latest) < len(ages) and ages != sorted(ages)


def _check_labels(table: LifeTable, columns: list[int], *, has_status: bool) -> None:
    """Each row should be a unit of its own, unless an age at entry says where its watch began."""
    names = {column: [row[column] for row in table.rows] for column in columns}
    repeats = {
        column: [name for name, rows in Counter(cells).items() if name and rows > 1]
        for column, cells in names.items()
    }
    if (column := next(filter(repeats.get, repeats), None)) is not None and "entry" not in table.columns:
        table.assume(
            f"under {quote(table.header[column])}, units repeat ({listing(repeats[column], 3)}), and each row was "
            "taken as a life from new. If the ages are readings of a unit's meter, give the gaps between them. "
            'If not, head that column "note".'
        )
    for *others, last in names.values() if not has_status else ():
        if len(others) > 2 and not re.search(r"\d", last) and all(re.search(r"\d", name) for name in others):
            table.assume(
                f"{table.rows[-1]} is named unlike the others, and was taken as a failure. If it is a summary, "
                "remove it."
            )
            break


def check_ages(records: LifeRecords, assume: Callable[[str], None]) -> None:
    """Dates and stand-ins for "unknown" are numbers too, but don't spread as lives do."""
    ages = np.unique(np.concatenate([records.lower, records.upper[~records.is_survivor]]))
    if len(ages) < 4:
        return
    if ages[-1] / 1000 > ages[-2]:
        assume(
            f"the age {ages[-1]:g} is over 1,000 times any other, and weighs heavily on the fit. If it stands for "
            '"unknown" or "never", give the age that the unit had reached.'
        )
    # Twenty years of a spreadsheet's day numbers span less than a fifth of their size.
    if ages[0] > max(1900, 0.8 * ages[-1]) and standard_unit(records.unit or "d") in ("ms", "s", "d", "y"):
        assume(
            f"all ages lie between {ages[0]:g} and {ages[-1]:g}, as dates do that are stored as numbers. If they are "
            "dates, subtract the day on which each unit started."
        )


def check_modes(table: LifeTable, failed: list[bool], *, has_status: bool) -> None:
    modes = dict.fromkeys(
        mode for mode, is_failed in zip(table.cells("mode"), failed, strict=True) if is_failed
    )
    title = table.title("mode")
    if not has_status and (
        none := [m for m in modes if m.casefold() in ("", "none", "-") or worded(m) == ALIVE]
    ):
        raise InputError(
            f'the rows with {quote(none[0])} under {title} may be survivors. Add a column "status" that says so.'
        )
    if len(modes) > 1:
        table.assume(
            f"the failures of all modes under {title} were pooled: {listing(modes)}. To fit one mode, mark the "
            "others' rows as survivors."
        )
