"""A table with a row for each link: CSV, TSV, xlsx or a plain edge list."""

import re
from collections import Counter
from collections.abc import Collection

from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..decoding import squeezed
from ..rows import SHEET_ERROR, Row, overflows
from ..source import Source
from .cells import Cell, heading_at, usual_mark
from .columns import NUMBER, Ends, column_named, layout, param_column
from .direction import arrow, is_direction
from .graph import Graph
from .headings import LINK_TYPES, column_of, end_columns, type_side
from .presence import is_status


def read_edge_table(source: Source, rows: list[Row], terminals: Collection[str]) -> Graph:
    header, rows, ends = layout(source, _without_comments(source, rows), terminals)
    if header:
        rows = _under(source, header, rows)
    below, rows = rows, _links(source, rows, ends)
    if not rows:
        raise InputError("there are no links below the header. If it is a link itself, give --no-header.")
    skipped = None if below[0] is rows[0] else below[0]
    if source.reading.columns is None and not (header and end_columns(header)):
        _refuse_marks(rows, ends)
    if header and header.spaced:
        _check_gaps(source, rows, ends)
    columns = _headed(header, rows, ends) if header else _unheaded(source, rows, ends)
    matter = {key for key in columns if key == "type" or is_direction(key) or is_status(key)}
    if (wanted := source.reading.type_from) is not None and (at := column_named(wanted, header)) is not None:
        columns[squeezed(str(wanted))] = at
        matter.add(squeezed(str(wanted)))
    graph = Graph(source.caps, is_table=True)
    graph.headings = dict.fromkeys(header.cells if header else ())
    numbers, mark = _param_columns(source, header, ends), usual_mark(source, header)
    for row in rows:
        data = {key: row.usable(at) if key in matter else row[at] for key, at in columns.items()}
        edge = graph.add_edge(
            f"row {row.number}", row.usable(ends[0]), row.usable(ends[1]), False, data | row.attributes
        )
        for key, at in numbers.items():
            heading = quote(header[at]) if header and header[at] else at + 1
            place = f"row {row.number}, column {heading}"
            edge.cells[key] = Cell(place, row[at], mark, heading_at(at, header, skipped))
    graph.nodes = {row[end]: {} for row in rows for end in ends}
    for at, heading in enumerate(header.cells if header else ()):
        if (side := type_side(heading)) is not None:
            for row in (row for row in rows if row.usable(at)):
                node = row[ends[side]]
                if (first_type := graph.nodes[node].setdefault("type", row[at])) != row[at]:
                    raise InputError(
                        f"{row} gives {quote(node)} another type than {quote(first_type)}. Give it one."
                    )
    return graph


def _param_columns(source: Source, header: Row | None, ends: Ends) -> dict[str, int]:
    columns = {}
    for key, wanted in (source.reading.param or {}).items():
        if (at := param_column(wanted, header)) in ends:
            raise InputError(f"column {quote(wanted)} holds the links' ends. Give --param another for {key}.")
        if at is not None:
            columns[key] = at
    return columns


def _without_comments(source: Source, rows: list[Row]) -> list[Row]:
    """A row that starts with # is a comment, unless it is the header or "#1" is a name."""
    names = {cell for row in rows if not row[0].startswith("#") for cell in row.cells}
    kept: list[Row] = []
    for row in rows:
        word = row[0][1:].strip()
        heading = not kept and len(row.filled) > 1 and squeezed(word) in ("", "from", "source")
        if (
            not row[0].startswith("#")
            or row[0] in names
            or heading
            or SHEET_ERROR.fullmatch(row[0])
            or (word.isdigit() and word not in names)
        ):
            kept.append(row)
        elif len(row.filled) > 1:
            source.assume(f"{row} was skipped as a comment. If it is a link, take the # out of the name.")
    return kept


def _under(source: Source, header: Row, rows: list[Row]) -> list[Row]:
    """The rows below a header, which is repeated where files were joined or pages printed."""
    heading = list(map(str.casefold, header.cells))
    rows = [row for row in rows if list(map(str.casefold, row.cells)) != heading]
    for row in rows:
        if overflows(source, header, row):
            raise InputError(
                f"{row} has more cells than the header. Put quotes around a value that holds the separator, or "
                "give every column a heading."
            )
    return rows


def _links(source: Source, rows: list[Row], ends: Ends) -> list[Row]:
    """The rows without totals and notes. Any other row that lacks an end is an error."""
    seen = Counter(name for row in rows for name in {row[end] for end in ends})
    last = max((row.number for row in rows if all(row[end] for end in ends) and not row.is_total), default=0)
    kept = []
    for row in rows:
        names = [row[end] for end in ends if row[end].strip("-–—?")]
        known = [name for name in names if seen[name] > 1]
        below = row.number > last
        figures = all(NUMBER.fullmatch(name) for name in (known if below else names) if name != row.filled[0])
        total = row.is_total and row.filled[0] not in known and figures
        units = row is rows[0] and not known and Row(0, names).is_units
        note = len(row.filled) == 1 and not known and (row.number > last + 1 or row.filled[0].count(" ") > 1)
        if total or units or note or (below and not names):
            source.assume(f"{row} was skipped as a total, a note or units. If it is a link, mend its ends.")
        elif len(names) < 2:
            raise InputError(f"{row} lacks one end of its link, or both. Fill it in, or remove the row.")
        else:
            kept.append(row)
    return kept


def _refuse_marks(rows: list[Row], ends: Ends) -> None:
    """Ends that are nearly all 0 or 1, or loops at 0, are cells of a matrix that is damaged or isn't square."""
    mark, zero = re.compile(r"-?[01](\.0*)?(e\+00)?"), re.compile(r"0(\.0*)?(e\+00)?")
    wide = [row for row in rows if sum(bool(NUMBER.fullmatch(cell)) for cell in row.cells) > 2]
    marked = [row for row in wide if sum(bool(mark.fullmatch(cell)) for cell in row.cells) > 2]
    marks = sum(all(mark.fullmatch(row[end]) for end in ends) for row in marked)
    loops = sum(all(zero.fullmatch(row[end]) for end in ends) for row in wide)
    if marks >= max(2, len(rows) - 1) or loops > 1:
        raise InputError(
            "this looks like a matrix, but an adjacency matrix holds only numbers, in as many rows as columns, "
            "with the same names. Mend it, or list the links; if the rows are links, give --columns FROM,TO."
        )


def _check_gaps(source: Source, rows: list[Row], ends: Ends) -> None:
    """Where only spaces part the cells, a blank one moves the others to the left."""
    widest = max(row.width for row in rows)
    short = next((row for row in rows if row.width < widest), None)
    if short and max(ends) > 1:
        raise InputError(
            f'{short} has fewer cells than other rows, and spaces don\'t show which is blank. Write "" for a '
            "blank cell, or part the cells by commas or, with --delimiter tab, by tabs."
        )
    if short := next((row for row in rows if 2 < row.width < widest), None):
        source.assume(
            f'{short} has fewer cells than others, so its last were taken as blank. "" is a blank cell.'
        )


def _arrow_column(rows: list[Row], unheaded: list[int]) -> dict[str, int]:
    for at in unheaded:
        if any(row[at] for row in rows) and all(arrow(row[at]) for row in rows if row[at]):
            return {"arrows": at}
    return {}


def _headed(header: Row, rows: list[Row], ends: Ends) -> dict[str, int]:
    columns = {squeezed(cell): at for at, cell in enumerate(header.cells) if at not in ends}
    columns |= _arrow_column(rows, [at for at in range(header.width) if not squeezed(header[at])])
    if (at := column_of(header, LINK_TYPES)) is not None and at not in ends:
        columns.pop("type", None)
        # Gephi's Type is a link's direction.
        direction = {row[at].lower() for row in rows} <= {"directed", "undirected", ""}
        if not direction or any(row[at] for row in rows):
            columns["directed" if direction else "type"] = at
    return columns


def _unheaded(source: Source, rows: list[Row], ends: Ends) -> dict[str, int]:
    reading = source.reading
    others = sorted({at for row in rows for at, cell in enumerate(row.cells) if cell}.difference(ends))
    columns = _arrow_column(rows, others)
    others = [at for at in others if at not in columns.values()]
    if not others or reading.columns is not None:
        return columns
    nodes = {row[end] for row in rows for end in ends}
    typed = reading.components == "nodes" or reading.types is not None or reading.type_from is not None
    for at in others:
        cells = [row[at] for row in rows if row[at]]
        if at < min(ends) and len(set(cells)) == len(rows):
            columns["id"] = at
        elif (len(cells) < len(rows) and (nodes.intersection(cells) or rows[0].spaced)) or not (
            typed or all(map(NUMBER.fullmatch, cells))
        ):
            row = next(row for row in rows if row[at])
            raise InputError(
                f"no header says what column {at + 1} is, as in {row}. If it holds types, give --type-from "
                f"{at + 1}; to ignore it, give --columns {ends[0] + 1},{ends[1] + 1}. "
                "A name with a space may need quotes."
            )
    source.assume(
        f"there is no header, so columns {listing(end + 1 for end in ends)} were taken as the links' ends. "
        "--columns chooses others."
    )
    return columns
