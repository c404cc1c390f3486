"""`LifeTable`: the header and rows of a table of lives, with its columns by their roles."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from ..._util.arrays import Floats
from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..decoding import words
from ..measures import is_unit, measure_of
from ..rows import TOP, Row
from .codes import plain_code
from .headings import AGE_ROLES, AGES, heading, known_headings, standard_unit
from .numerals import DATE, hours, is_number, value

_MISSING = {"", "*", "-", "na", "n/a", "nan", "none", "null"}
"""What tools write for an end that an interval lacks."""
_GAPS = {"upper": _MISSING | {"inf", "infinity"}, "entry": {"", "-"}}
"""An entry age of "n/a" may be unknown, and not 0."""
_STAND_INS = {"x": "time", "category": "status"}
"""A heading as vague as these gives way to a plainer one."""
_GAP = re.compile("(?i)tbf|between")
_TOP_CELLS = 30_000
"""In a very wide table, the header is looked for only in the rows that start within so many cells."""
_STATISTIC = re.compile(
    r"(?i)(mt[bt]f|median|st(an)?d(ard)?\.? ?dev\w*|variance|mittelwert|durchschnitt|b10 life|"
    r"(?P<vague>avg|min(imum)?|max(imum)?|std|sd|shape|scale))\W*(\(.*\)\W*)?"
)
_DATES = (
    "Dates aren't read, since a unit's age also takes the day it started and, for a survivor, the day the records "
    'end. Work out each age in a column headed "days" or "hours", and add a row for each survivor.'
)


@dataclass
class LifeTable:
    header: Row
    rows: list[Row]
    columns: dict[str, int]
    assume: Callable[[str], None]
    units: list[str] = field(default_factory=list)
    """Each unit that the table names for its ages."""
    mark: str = "."
    """The decimal mark."""

    def title(self, role: str) -> str:
        return quote(self.header[self.columns[role]])

    def cells(self, role: str) -> list[str]:
        column = self.columns[role]
        return [row[column] for row in self.rows]

    def numbers(self, role: str, *, gaps: bool = False) -> Floats:
        """A column of numbers of at least 0. With `gaps`, a missing one is NaN."""
        cells = self.cells(role)
        numbers = np.array([value(cell, self.mark) for cell in cells], float)
        # Among plain numbers, a duration doesn't show which unit these have.
        no_numbers = role in AGE_ROLES and np.isnan(numbers).all()
        if no_numbers and not np.isnan(numbers := np.array(list(map(hours, cells)))).all():
            self.units.append("h")
            if np.nanmax(numbers) < 24:
                self.assume(
                    f"the cells under {self.title(role)} were read as durations, in hours. If they are times of "
                    "day, work out the ages."
                )
        for place in np.flatnonzero(~(np.isfinite(numbers) & (numbers >= 0))):
            if not (gaps and cells[place].casefold() in _GAPS.get(role, _MISSING)):
                raise InputError(self._not_a_number(self.rows[place], role))
        return numbers

    def _not_a_number(self, row: Row, role: str) -> str:
        cell = row[self.columns[role]]
        where = f"row {row.number} has {quote(cell) if cell else 'nothing'} under {self.title(role)}"
        if DATE.fullmatch(cell) and not is_number(cell):
            return f"{where}. {_DATES}"
        row.usable(self.columns[role])
        if re.fullmatch(r">.+|.+\+", cell):
            return f'{where}. Write the bare number, and "survived" in a column headed "status".'
        return f"{where}, where a number of at least 0 must be. Write a bare number there, or remove the row."

    def counts(self, role: str, *, gaps: bool = False) -> Floats:
        """A column of whole numbers; all 1 if there is none."""
        if role not in self.columns:
            return np.ones(len(self.rows))
        counts = self.numbers(role, gaps=gaps)
        unfit = (counts % 1 > 0) | (counts > 1e12)
        self.refuse(unfit, f"the value under {self.title(role)} is no count of units. Write a whole number.")
        if len(counts) > 5 and (np.diff(counts) == 1).all():
            raise InputError(
                f"the column {self.title(role)} numbers the rows, where counts of units are expected. Head it "
                '"id"; or if they are counts, put the rows in another order.'
            )
        return counts

    def refuse(self, wrong: NDArray[np.bool_], problem: str) -> None:
        if wrong.any():
            raise InputError(f"in {self.rows[int(wrong.argmax())]}, {problem}")

    @property
    def unit(self) -> str | None:
        named = self.units
        if len(set(map(standard_unit, named))) > 1:
            raise InputError(f"the ages are in different units: {listing(named)}. Convert them to one.")
        return named[0] if named else None


def find_header(rows: Sequence[Row]) -> int:
    """The place of the row with the most known headings. Titles may stand above it, but no records."""
    starts = accumulate((len(row.filled) for row in rows[:TOP]), initial=0)
    top = [row for row, start in zip(rows[:TOP], starts, strict=False) if start < _TOP_CELLS]
    place, best, ages = 0, 0, list[int]()
    for at, row in enumerate(top):
        # A row with an age is a record, even if its status "Right" or "Failure" could head a column.
        score = 0 if any(is_number(row[column]) for column in ages) else known_headings(row)
        # A title such as "Failure times" may stand right above the true heading.
        if score > best or (score == best > 0 and at == place + 1):
            place, best = at, score
            ages = [column for column, cell in enumerate(row.cells) if heading(cell).role in AGES]
    if not best:
        raise InputError(_no_header(top))
    for row in rows[:place]:
        if is_number(row.filled[0]):
            raise InputError(
                f"{row} is above the headings in {rows[place]}. Keep to one table, or remove it."
            )
    return place


def only_column(rows: Sequence[Row], assume: Callable[[str], None]) -> LifeTable | None:
    """A single column of numbers holds the ages, under any heading that has no other meaning."""
    # Below the first row, a word may as well be a faulty record as a heading.
    above, *body = rows
    if not body or not is_number(body[0][0]) or any(len(row.cells) > 1 for row in body):
        return None
    title = " ".join(above.cells)  # With no delimiter in the file, its spaces were taken for one.
    means_other = heading(title).role or re.search(r"^\d|\bdates?\b", words(title))
    if means_other or (above.cells[1:] and not above.spaced):
        return None
    assume(
        f"the heading {quote(title)} was not understood, so its column, the only one, was taken as ages at failure. "
        'If it is, head it "time", and add the survivors, with a column "status".'
    )
    measure = measure_of(title, "age")
    unit = title if measure.unclear or measure.factor != 1 else measure.unit
    return LifeTable(Row(above.number, [title]), body, {"time": 0}, assume, [unit] if unit else [])


def _no_header(rows: Sequence[Row]) -> str:
    cells = [cell for row in rows for cell in row.filled]
    widest = max(rows, key=lambda row: len(row.filled))
    if any(re.search(r"(?i)\bdate\b|_date|date_", cell) for cell in widest.filled) or (
        sum(bool(DATE.fullmatch(cell)) for cell in cells) > len(rows) / 2
    ):
        return f"the table has dates, but no column of ages. {_DATES}"
    return (
        f'no heading names the units\' ages; the table starts with {widest}. Head that column "time", "hours" '
        'or "cycles", and the one that tells failures from survivors "status". For inspections, use "lower" and '
        '"upper".'
    )


def life_table(header: Row, rows: Sequence[Row], assume: Callable[[str], None]) -> LifeTable:
    table = LifeTable(header, [row for row in rows if row.cells != header.cells], _columns(header), assume)
    for role in AGE_ROLES:
        if role in table.columns and (unit := heading(header[table.columns[role]]).unit):
            table.units.append(unit)
    _take_units_row(table)
    if not table.rows:
        raise InputError("there are no records under the headings. Add a row for each failure and survivor.")
    return table


def _columns(header: Row) -> dict[str, int]:
    roles = [heading(cell).role for cell in header.cells]
    if roles.count("time") > 1:  # The gaps between failures give way, and are then said to be unread.
        roles = [None if _GAP.search(cell) else role for cell, role in zip(header.cells, roles, strict=True)]
    present, columns = set(roles), dict[str, int]()
    for column, role in enumerate(roles):
        if role in _STAND_INS:
            role = None if _STAND_INS[role] in present else _STAND_INS[role]
        if role in columns:
            rivals = listing([header[columns[role]], header[column]])
            raise InputError(f"the columns {rivals} could each be the {role}. Remove or rename one of them.")
        if role and role not in ("label", "note"):
            columns[role] = column
    return columns


def _take_units_row(table: LifeTable) -> None:
    if not table.rows:
        return
    row = table.rows[0]
    if row.is_units or all(is_unit(cell) or cell == "-" for cell in row.filled):
        del table.rows[0]
        for role in AGE_ROLES:
            if role in table.columns and (unit := row[table.columns[role]].strip("[]()-–— ")):
                table.units.append(unit)


def drop_summaries(table: LifeTable) -> None:
    """Leave out totals and footnotes, and say so."""
    status = table.columns.get("status")
    ages = [table.columns[role] for role in AGE_ROLES if role in table.columns]
    dropped = []
    while len(table.rows) > 1 and len(table.header.filled) > 1 and _is_summary(table.rows, status):
        dropped.append(table.rows.pop())
    if totals := [row for row in table.rows if row.is_total]:
        plain = [row for row in table.rows if not row.is_total]
        codes = set() if status is None else {plain_code(row[status]) for row in plain}
        last = plain[-1].number if plain else 0
        for row in totals:
            # A unit may well be named "Total 7" or "Mean well".
            has_code = status is not None and plain_code(row[status]) in codes
            is_bare = len(row.filled[0].split()) == 1 or row.filled[0] in (row[column] for column in ages)
            if not has_code and (row.number > last or is_bare):
                dropped.append(row)
    if dropped:
        dropped.sort(key=lambda row: row.number)
        numbers = {row.number for row in dropped}
        table.rows = [row for row in table.rows if row.number not in numbers]
        more = f" and {len(dropped) - 1} more" if dropped[1:] else ""
        table.assume(f"{dropped[0]}{more} was left out, as a total or a note.")
    if not table.rows:
        raise InputError("the table has only totals. Add a row for each failure and survivor.")


def _is_summary(rows: Sequence[Row], status: int | None) -> bool:
    """Whether the last row is a footnote, or a figure such as the MTBF."""
    row = rows[-1]
    if len(row.cells) == 1:
        return " " in row[0] and not re.match(r"[-+<>~]?\s*\d", row[0])
    # In a column of other words, "min" may be a unit or a load, and "scale" a failure mode.
    named = [
        column
        for column, match in enumerate(map(_STATISTIC.fullmatch, row.cells))
        if match and not (match["vague"] and column != status and re.fullmatch(r"\D+", rows[0][column]))
    ]
    return bool(row.is_total or named) and (status is None or not row[status] or status in named)
