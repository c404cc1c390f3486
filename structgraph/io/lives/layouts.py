"""From a table's columns to records: one function for each way of laying them out."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._util.arrays import Floats
from ..._util.checks import listing
from ..._util.errors import InputError
from ..._util.units import Units
from ...distributions.fitting.records import LifeRecords, life_records
from ..measures import measure_of, not_understood
from .codes import ALIVE, FAILED, INTERVAL, LEFT, meanings, plain_code
from .headings import AGE_ROLES, heading
from .numerals import is_number
from .table import LifeTable
from .unread import check_ages, check_modes, check_unread

_ZERO = "a unit failed at the age 0. Give the age by which it had failed, or remove units that never ran."


class _Lives(NamedTuple):
    lower: Floats
    upper: Floats
    units: Floats
    entry: Floats | float = 0


def records_of(table: LifeTable, failed: Sequence[str], units: Units) -> LifeRecords:
    columns = table.columns
    if "inspected" in columns:
        lives, has_status = _inspected_once(table), True
    elif "failures" in columns and not columns.keys() & {"time", "upper", "end"}:
        lives, has_status = _two_lists(table), "survivors" in columns
    else:
        lives, has_status = _row_by_row(table, failed)
    if failed and ("status" not in columns or "inspected" in columns):
        raise InputError(
            'a code for failures was given, but no column holds codes. Head that column "status", or give none.'
        )
    check_unread(table, has_status=has_status)
    records = life_records(*lives, unit=table.unit)
    title = next(table.header[columns[role]] for role in AGE_ROLES if role in columns)
    if warning := not_understood(title, measure_of(f"({records.unit or ''})", "age", units)):
        table.assume(warning)
    check_ages(records, table.assume)
    return records


def _keep_to(table: LifeTable, *roles: str) -> None:
    """A column whose heading means something must not be passed over."""
    if others := [column for role, column in table.columns.items() if role not in roles]:
        used = [table.header[column] for role, column in table.columns.items() if role in roles]
        raise InputError(
            f"the column {listing(table.header[column] for column in others)} can't be read beside "
            f'{listing(used)}. Lay the table out as "time", "status" and "count", or as "lower", "upper" and '
            '"count", with "entry" for late entry.'
        )


def _two_lists(table: LifeTable) -> _Lives:
    """A column of failures' ages beside one of survivors' ages, each with its own counts."""
    lists = [("failures", "failure count"), ("survivors", "survivor count")]
    if "survivors" not in table.columns:
        lists = [("failures", "count" if "count" in table.columns else "failure count")]
    _keep_to(table, *(role for pair in lists for role in pair))
    if others := [title for title in table.header.filled if heading(title).role is None]:
        raise InputError(
            f"beside {listing(others)}, the column {table.title('failures')} could hold ages or counts. Head the "
            'ages "time", with a column "status" for the survivors.'
        )
    parts = []
    for role, counted in lists:
        ages, count = table.numbers(role, gaps=True), table.counts(counted, gaps=True)
        given = ~np.isnan(ages)
        if counted in table.columns:
            problem = f"one of {table.title(role)} and {table.title(counted)} is empty. Fill in both."
            table.refuse(np.where(given, np.isnan(count), count > 0), problem)
        if role == "failures":
            table.refuse(ages == 0, _ZERO)
        upper = ages if role == "failures" else np.full_like(ages, math.inf)
        parts.append(np.stack([ages, upper, count])[:, given])
    return _Lives(*np.concatenate(parts, axis=1))


def _inspected_once(table: LifeTable) -> _Lives:
    """At each age, how many units were inspected, and how many of them were found failed."""
    counted = next((role for role in ("failure count", "failures") if role in table.columns), "status")
    if not {"time", counted} <= table.columns.keys() or not all(map(is_number, table.cells(counted))):
        raise InputError(
            f'beside {table.title("inspected")}, a column "time" must give the age, and one "failed" the number '
            'found failed. If it counts no units, head it "note".'
        )
    _keep_to(table, "time", "inspected", counted)
    ages, inspected, failed = table.numbers("time"), table.counts("inspected"), table.counts(counted)
    table.refuse(failed > inspected, "more units failed than were inspected. Correct the counts.")
    table.refuse((ages == 0) & (failed > 0), _ZERO)
    table.assume(
        "each unit was taken to be inspected only once, so that a failure may have come at any age before. If the "
        'same units were inspected again, lay the table out as "lower", "upper" and "count".'
    )
    return _Lives(
        np.concatenate([np.zeros_like(ages), ages]),
        np.concatenate([ages, np.full_like(ages, math.inf)]),
        np.concatenate([failed, inspected - failed]),
    )


def _row_by_row(table: LifeTable, failed: Sequence[str]) -> tuple[_Lives, bool]:
    """A row for each unit, or for each `count` of like units; and whether it tells failures from survivors."""
    columns = table.columns
    _refuse_failure_counts(table)
    last = next(role for role in ("upper", "time", "end") if role in columns)
    first = next((role for role in ("lower", "start") if role in columns), None)
    _keep_to(table, last, first or last, "status", "count", "entry", "mode")
    status = _statuses(table, failed)
    if first is None:
        lower, upper = _one_age(table, last, status)
    else:
        lower, upper = _two_ages(table, first, last, status)
    table.refuse(upper == 0, _ZERO)
    entry = np.nan_to_num(table.numbers("entry", gaps=True)) if "entry" in columns else np.zeros_like(lower)
    table.refuse(
        (entry >= upper) | ((entry > lower) & ((lower > 0) | np.isinf(upper))),
        "the age at entry isn't before the unit's other ages. Count all of them from when the unit was new.",
    )
    has_status = status is not None or (first is not None and bool(np.isinf(upper).any()))
    if "mode" in columns:
        check_modes(table, np.isfinite(upper).tolist(), has_status=has_status)
    return _Lives(lower, upper, table.counts("count"), entry), has_status


def _refuse_failure_counts(table: LifeTable) -> None:
    counting: list[str] = [role for role in ("failure count", "failures") if role in table.columns]
    if "status" in table.columns and "fail" in table.title("status").casefold():
        codes = set(map(plain_code, table.cells("status")))
        if all(map(str.isdecimal, codes)) and not (codes <= {"0", "1"} or codes == {"1", "2"}):
            counting.append("status")
    if counting:
        raise InputError(
            f"the column {table.title(counting[0])} counts failures, but the table doesn't tell in which span of "
            'ages they came, nor how many units survived. Lay it out as "lower", "upper" and "count", with a row '
            'for the survivors whose "upper" is empty.'
        )


def _statuses(table: LifeTable, failed: Sequence[str]) -> NDArray[np.str_] | None:
    if "status" not in table.columns:
        return None
    column, cells = table.columns["status"], table.cells("status")
    codes = {}
    for row, cell in zip(table.rows, cells, strict=True):
        if cell not in codes:
            if not row.usable(column):
                raise InputError(
                    f'{row} has nothing under {table.title("status")}. Write "failed" or "survived".'
                )
            codes[cell] = plain_code(cell)
    meaning = meanings(dict.fromkeys(codes.values()), table.header[column], failed, table.assume)
    return np.array([meaning[codes[cell]] for cell in cells])


def _one_age(table: LifeTable, role: str, status: NDArray[np.str_] | None) -> tuple[Floats, Floats]:
    if role == "upper":
        raise InputError(
            f'beside {table.title(role)}, there is no column "lower". Add it, or head this one "time".'
        )
    ages = table.numbers(role)
    if status is None:
        if len(ages) > 4 and math.isclose(ages[-1], sum(ages[:-1].tolist()), rel_tol=1e-9):
            raise InputError(f"{table.rows[-1]} is the sum of the rows above it. Remove that total.")
        return ages, ages
    table.refuse(status == INTERVAL, 'an interval has only one age. Give both, under "lower" and "upper".')
    return np.where(status == LEFT, 0, ages), np.where(status == ALIVE, math.inf, ages)


def _two_ages(
    table: LifeTable, first: str, last: str, status: NDArray[np.str_] | None
) -> tuple[Floats, Floats]:
    lower, upper = table.numbers(first, gaps=True), table.numbers(last, gaps=True)
    titles = f"{table.title(first)} and {table.title(last)}"
    table.refuse(
        np.isnan(lower) & np.isnan(upper), f"both {titles} are empty. Give an age, or remove the row."
    )
    table.refuse(lower > upper, f"{titles} are in the wrong order. For a survivor, leave the second empty.")
    # Only Minitab's stars show that a start and an end are inspections.
    if first == "start" and "*" not in (*table.cells(first), *table.cells(last)):
        raise InputError(
            f"{titles} could be the inspections between which a unit failed, or the ages between which it was "
            'watched. Head them "lower" and "upper" for the first, or "entry" and "time" for the second.'
        )
    if status is None:
        if last == "time" and first == "lower":
            raise InputError(f'beside {titles}, a column "status" must tell failures from survivors. Add it.')
        return np.nan_to_num(lower), np.where(np.isnan(upper), math.inf, upper)
    if last != "upper":
        if first == "start":
            raise InputError(
                f'beside a status, {titles} are ambiguous. Head them "lower" and "upper" for inspections, or '
                '"entry" and "time" for the ages between which a unit was watched.'
            )
        return _last_inspected(table, lower, status, last)
    alive, left = status == ALIVE, status == LEFT
    clash = (alive | left) & (lower > 0) & (lower < upper)
    table.refuse(clash, f"the status doesn't agree with {titles}. Correct one of them.")
    table.refuse(
        ~(alive | left) & np.isnan(lower + upper),
        f"a failure needs both {titles}. Make them equal if its age is exact, or the first 0 if it came before "
        "the first inspection.",
    )
    age = np.fmax(lower, upper)
    return np.where(alive, age, np.where(left, 0, lower)), np.where(alive, math.inf, age)


def _last_inspected(
    table: LifeTable, seen: Floats, status: NDArray[np.str_], role: str
) -> tuple[Floats, Floats]:
    """Each unit has an age and a status. A failure is exact, unless the last inspection before it is given."""
    ages = table.numbers(role)
    table.refuse(
        (status == INTERVAL) & np.isnan(seen), f"an interval lacks its {table.title('lower')}. Fill it in."
    )
    if ((status == FAILED) & (seen == 0)).any():
        table.assume(
            f"a failure with 0 under {table.title('lower')} was taken to have come at any age up to its "
            f"{table.title(role)}. If that age is exact, leave the 0 out."
        )
    lower = np.where(status == LEFT, 0, np.where((status == ALIVE) | np.isnan(seen), ages, seen))
    return lower, np.where(status == ALIVE, math.inf, ages)
