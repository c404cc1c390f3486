"""A system file's laws that have `data`: the name of a table of lives, or its rows [lower, upper, count, entry]."""

import copy
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..._util.keys import LAWS_OF_A_TYPE
from ..._util.units import Units
from ...distributions.fitting.choice import doubt, fit_law, law_name
from ...distributions.fitting.fitted import FittedLaw
from ...distributions.fitting.records import life_records
from ...reliability.options import in_words
from ..disk import blamed_on
from ..measures import conversion, measure_of
from ..source import Reading, Source
from .headings import standard_unit
from .reading import read_records

_OF_THE_TABLE = ("failed", "sheet", "encoding")
"""The keys that say how to read it."""
_ROW = (
    "[lower, upper, count, entry], such as [450, 450, 1, 0] for a failure or [900, inf, 3, 0] for survivors"
)


def fitted_from(name: object, fields: Mapping[str, Any]) -> FittedLaw:
    """From a law's table without its name, once `with_records` has spelled out the rows."""
    if others := [key for key in fields if key != "data"]:
        raise InputError(
            f"a law with data is fitted to them, so it can't have {listing(others)} too. Give either the data or "
            "the parameters. To see how much the fit matters, use optimize --uncertainty."
        )
    return _fit(law_name(name), _checked_rows(fields["data"]))


@lru_cache(maxsize=16)
def _fit(name: str, rows: tuple[tuple[float, ...], ...]) -> FittedLaw:
    """Kept, since each option of a type and each row of a sweep asks again."""
    return fit_law(life_records(*np.array(rows).T), name)


def _checked_rows(data: object) -> tuple[tuple[float, ...], ...]:
    if not isinstance(data, list) or not data:
        raise InputError(f'data must name a table, as in "pumps.csv", or be rows {_ROW}; not {quote(data)}.')
    for row in data:
        if not (isinstance(row, list) and len(row) == 4 and _is_record(*row)):
            raise InputError(f"in data, {quote(row)} is no record. A row is {_ROW}.")
    return tuple(tuple(map(float, row)) for row in data)


def _is_record(lower: Any, upper: Any, count: Any, entry: Any) -> bool:
    if not all(
        type(cell) is float or (type(cell) is int and abs(cell) < 2**63)
        for cell in (lower, upper, count, entry)
    ):
        return False
    in_order = 0 <= entry <= lower <= upper and entry < upper and lower < math.inf
    return bool(in_order and 1 <= count < 2**53 and count % 1 == 0)


def with_records(
    document: Mapping[str, Any], units: Units, source: Source, beside: Callable[[str], Path]
) -> Mapping[str, Any]:
    """The document with each table's rows in place of its name, in the file's unit of time."""
    if next(_laws_with_data(document), None) is None:
        return document
    spelled_out = dict(document) | {
        key: copy.deepcopy(document[key]) for key in ("types", "groups") if key in document
    }
    units_read: dict[str, str] = {}
    for who, law in _laws_with_data(spelled_out):
        with blamed_on(who):
            if isinstance(name := law["data"], str):
                how = {key: law.pop(key, None) for key in _OF_THE_TABLE}
                reading = Reading(sheet=how["sheet"], encoding=how["encoding"])
                records = read_records(
                    replace(source, path=beside(name), reading=reading), how["failed"], units
                )
                factor = _factor(name, records.unit, units, units_read)
                if records.unit != units.time and measure_of(f"({records.unit})", "age").factor != 1:
                    source.assume(
                        f"{name} has its ages in {quote(records.unit)}, and they were multiplied by {factor:.6g}. If "
                        "that is wrong, set time_unit or rename the column."
                    )
                ages = (factor * records.lower, factor * records.upper)
                law["data"] = _rows(*ages, records.count, factor * records.entry)
            rest = {key: value for key, value in law.items() if key != "law"}
            if "law" in law and (caution := doubt(fitted_from(law["law"], rest))):
                source.assume(f"{who}: {caution}")
    return spelled_out


def _laws_with_data(document: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each with its owner, in words. Whatever is malformed is passed over here, and named when it is read."""

    def tables(given: object) -> list[tuple[str, dict[str, Any]]]:
        return (
            [pair for pair in given.items() if isinstance(pair[1], dict)] if isinstance(given, dict) else []
        )

    laws = [(f"group {quote(name)}", group.get("shock")) for name, group in tables(document.get("groups"))]
    for type_name, fields in tables(document.get("types")):
        for option, part in [(None, fields), *tables(fields.get("options"))]:
            laws += [(in_words(type_name, option), part.get(key)) for key in LAWS_OF_A_TYPE]
    return ((who, law) for who, law in laws if isinstance(law, dict) and "data" in law)


def _factor(name: str, heading: str | None, units: Units, units_read: dict[str, str]) -> float:
    """From the unit that a table's heading names, to the system file's. `units_read` gathers the tables' units."""
    if heading is None:
        return 1
    units_read.setdefault(unit := standard_unit(heading), name)
    if units.time is None:
        if len(units_read) > 1:
            raise InputError(
                f"the tables {listing(units_read.values())} have their ages in {listing(units_read)}. Set time_unit "
                "at the top of the system file, or convert them to one unit."
            )
        return 1
    if unit == standard_unit(units.time):
        return 1
    if (measure := measure_of(f"({heading})", "age", units)).unit is not None:
        with suppress(InputError):
            return float(conversion(heading, measure, units))
    raise InputError(
        f"{name} has its ages in {quote(heading)}, which can't be converted to the time_unit "
        f"{quote(units.time)}. Convert them, and head the column with that unit."
    )


def _rows(*columns: Any) -> list[list[float]]:
    """Whole numbers are written as such."""
    rows = np.column_stack(columns).tolist()
    return [[int(cell) if cell < 2**53 and cell % 1 == 0 else cell for cell in row] for row in rows]
