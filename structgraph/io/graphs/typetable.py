"""The table that gives each component's type."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ..._util.checks import quote
from ..._util.errors import InputError
from ..decoding import squeezed
from ..measures import measure_of
from ..rows import TOP, Row, overflows, read_rows
from ..source import Reading, Source
from .cells import Cell, heading_at, usual_mark
from .columns import NUMBER, param_column
from .headings import LINK_NAMES, TYPES, column_of, end_columns

_NAMES = ("component", "components", "componentid", "componentname", "node", "nodeid", "part", *LINK_NAMES)
_THING = "(?:equipment|equip|asset|component|part|item|device|unit|machine)"
_TYPE_OF_THING = re.compile(f"{_THING}(?:type|class|category)|(?:type|class|kind)of{_THING}")
Entry = tuple[Row, str | list[str], str]
"""A row, its component (a name, or the two ends of a link) and its type, which may be blank."""


class TypeTable(NamedTuple):
    header: Row | None
    entries: list[Entry]
    gives_types: bool
    """If not, it gives only numbers, and the graph file's types stay."""
    cells: dict[str, list[Cell]]
    """For each key of `param` whose column is here, the cell of each entry."""


def read_type_table(
    source: Source, is_part: Callable[[str], bool], reading: Reading, *, graph_has_types: bool
) -> TypeTable:
    """A table that has a column of `param` needs none of types. Only a plain "type" replaces the graph's own."""
    # A column's number is the graph file's, since it would fit both tables.
    param = {key: column for key, column in (reading.param or {}).items() if not str(column).isdigit()}
    headings = {*TYPES, *(squeezed(str(column)) for column in param.values())}
    wanted_type = squeezed(str(reading.type_from or ""))

    def heads_types(cell: str) -> bool:
        fits = squeezed(cell) == wanted_type if wanted_type else _TYPE_OF_THING.fullmatch(squeezed(cell))
        return bool(fits) and not graph_has_types

    def is_header(row: Row) -> bool:
        return len(row.filled) > 1 and any(
            squeezed(cell) in headings or heads_types(cell) for cell in row.cells
        )

    rows = read_rows(source, is_header)
    headers = [at for at, row in enumerate(rows[:TOP]) if is_header(row)]
    top = next((at for at in headers if not any(map(is_part, rows[at].filled))), None)
    if top is None and 0 in headers and column_of(rows[0], _NAMES) is not None:
        top = 0
    header = None if top is None else rows[top]
    body, below = [], rows[0 if top is None else top + 1 :]
    for row in below:
        if header and row is below[0] and _is_units(row, is_part):
            source.assume(f"{row} was taken as the columns' units. If it is a component, mend its name.")
        elif any(map(is_part, row.filled[:1])) or not (
            row.is_total or row[0].startswith("#") or len(row.filled) == 1
        ):
            body += [] if header and row.cells == header.cells else [row]
        else:
            source.assume(f"{row} was skipped, since it names no component. If it should, mend it.")
    if not body:
        raise InputError("the table has no rows of a component and its type. Add some.")
    type_at = None
    if header:
        likely = tuple(
            squeezed(cell)
            for at, cell in enumerate(header.cells)
            if heads_types(cell) and (wanted_type or _fits_every_row(at, header, body, param))
        )
        type_at = column_of(header, (*likely, *TYPES) if wanted_type else (*TYPES, *likely))
    columns, type_at = _columns(source, header, body, is_part, type_at)
    entries: list[Entry] = []
    for row in body:
        names = [row.usable(at) for at in columns]
        if not all(names):
            raise InputError(f"{row} names no component. Fill it in, or remove the row.")
        type_name = "" if type_at is None else row.usable(type_at)
        entries.append((row, names if names[1:] else names[0], type_name))
    cells, mark = {}, usual_mark(source, header)
    skipped = None if below[0] is body[0] or below[0].is_total else below[0]
    for key, wanted in param.items():
        if header and (column := param_column(wanted, header)) is not None:
            place = f"column {quote(header[column])} of {source.path.name}"
            heading = heading_at(column, header, skipped)
            cells[key] = [Cell(f"row {row.number}, {place}", row[column], mark, heading) for row in body]
    return TypeTable(header, entries, type_at is not None, cells)


def _fits_every_row(column: int, header: Row, body: list[Row], param: Mapping[str, str | int]) -> bool:
    """Whether each row has a type there, and numbers too: a type would make a mere terminal fail."""
    numbers = [at for wanted in param.values() if (at := param_column(wanted, header)) is not None]
    return all(
        row[column][:1] not in ("", "#") and (not numbers or any(row[at] for at in numbers)) for row in body
    )


def _is_units(row: Row, is_part: Callable[[str], bool]) -> bool:
    if any(is_part(cell) or NUMBER.fullmatch(cell) for cell in row.filled):
        return False
    return not row[0] or row.is_units or any(measure_of(cell, "rate").unit for cell in row.cells[2:])


def _columns(
    source: Source, header: Row | None, body: list[Row], is_part: Callable[[str], bool], type_at: int | None
) -> tuple[list[int], int | None]:
    used = sorted({at for row in body for at, cell in enumerate(row.cells) if cell})
    if header is None:
        if len(used) != 2:
            raise InputError(
                'the table needs just two columns, or the headings "component" and "type". Add them.'
            )
        parts = [sum(is_part(row[at]) for row in body) for at in used]
        return ([used[0]], used[1]) if parts[0] >= parts[1] else ([used[1]], used[0])
    for row in body:
        if overflows(source, header, row):
            raise InputError(
                f"{row} has more cells than the header. Put quotes around a value that holds the separator."
            )
    named = [at for name in _NAMES if (at := column_of(header, (name,))) is not None]
    if (ends := end_columns(header)) and not any(all(is_part(row[at]) for row in body) for at in named):
        return list(ends), type_at
    others = named or [at for at in used if at != type_at]
    if not others:
        beside = "" if type_at is None else f" beside {quote(header[type_at])}"
        raise InputError(f'no column{beside} names the components. Add one, headed "component".')
    return [max(others, key=lambda at: sum(is_part(row[at]) for row in body))], type_at
