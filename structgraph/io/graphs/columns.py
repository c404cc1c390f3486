"""Which row of an edge table is its header, if any, and which columns hold the links' ends."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import combinations, pairwise

import networkx as nx

from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..decoding import squeezed
from ..rows import TOP, Row
from ..source import Source
from .headings import LINK_NAMES, TYPES, doubtful_columns, end_columns

Ends = tuple[int, int]
NUMBER = re.compile(r"[+-]?(\d[\d.,]*|\.\d+)([eE][+-]?\d+)?")
_SETTLE = "Give --header if it heads the columns, or --no-header if it is a link."
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 2000, 50
"""Every pair of columns is compared, so only this corner of a table is looked at."""
_LEAST_NUMBERED = 4
"""Fewer links than this too often look numbered, or counted, by chance."""


def layout(source: Source, rows: list[Row], terminals: Collection[str]) -> tuple[Row | None, list[Row], Ends]:
    """The header, the rows of links below it, and the columns of their ends."""
    reading = source.reading
    at, ends = (None, None) if reading.header is False else _known_header(source, rows, terminals)
    if at is None:
        if reading.header is not False and (counts := _counts(source, rows)):
            rows = rows[counts:]
            return None, rows, _chosen(source, None) or _shared_columns(source, rows)
        rows = _without_titles(source, rows)
        ends = _chosen(source, None) or _shared_columns(source, rows)
        if reading.header or (reading.header is None and _unknown_header(source, rows, ends, terminals)):
            return rows[0], rows[1:], ends
        return None, rows, ends
    ends = _chosen(source, rows[at]) or ends
    assert ends is not None
    nodes = {row[end] for row in rows[at + 1 :] for end in ends}
    for row in rows[:at]:
        if all(row[end] and row[end] in nodes for end in ends):
            raise InputError(
                f"{row} looks like a link, but stands above the header. Move it, or give --no-header."
            )
    return rows[at], rows[at + 1 :], ends


def column_named(wanted: str | int, header: Row | None) -> int | None:
    """A column by its heading, or else by its number."""
    cells = header.cells if header else []
    for form in (str, squeezed):
        if isinstance(wanted, str) and form(wanted.strip()) in (names := list(map(form, cells))):
            return names.index(form(wanted.strip()))
    return int(wanted) - 1 if re.fullmatch("[1-9][0-9]{0,4}", str(wanted).strip()) else None


def param_column(wanted: str | int, header: Row | None) -> int | None:
    """As `column_named`, but a number must not come from the wrong one of two columns that are headed alike."""
    cells = header.cells if header else []
    same = [cell for cell in cells if cell == str(wanted).strip()]
    alike = same or [cell for cell in cells if squeezed(cell) == squeezed(str(wanted))]
    if alike[1:]:
        raise InputError(
            f"{quote(wanted)} could mean any of the columns {listing(alike)}. Rename one of them."
        )
    return column_named(wanted, header)


def _chosen(source: Source, header: Row | None) -> Ends | None:
    if source.reading.columns is None:
        return None
    a, b = (column_named(column, header) for column in source.reading.columns)
    if a is None or b is None or a == b:
        known = f" The headings are {listing(header.filled, 20)}." if header else ""
        raise InputError(
            f"no two columns answer to {listing(source.reading.columns)}. Give --columns two headings, or "
            f"numbers from 1.{known}"
        )
    return a, b


def _known_header(
    source: Source, rows: list[Row], terminals: Collection[str]
) -> tuple[int | None, Ends | None]:
    columns, stated = source.reading.columns, source.reading.header
    named = {squeezed(str(column)) for column in columns or () if not str(column).strip().isdigit()}
    for at, row in enumerate(rows[:TOP]):
        if named and named <= set(map(squeezed, row.cells)):
            return at, None
        sure = end_columns(row, strict=columns is None)
        if not (ends := sure or doubtful_columns(row)):
            continue
        others = [other for other in rows if other.cells != row.cells]
        nodes = {other[end] for other in others for end in ends}
        recurring = sum(row[end] in nodes for end in ends)
        headed = any(squeezed(cell) in (*TYPES, *LINK_NAMES, "weight", "length") for cell in row.cells)
        first = not any(above[ends[0]] and above[ends[1]] for above in rows[:at])
        if sure and (recurring == 0 or (first and (stated or headed))):
            return at, ends
        if sure and first:
            if recurring == 2 or all(row[end] in terminals for end in ends):
                raise InputError(f"{row} looks like a header, but its words also name nodes. {_SETTLE}")
        elif recurring or not others or not first or any(row[end] in terminals for end in ends):
            continue
        if not (stated or headed):
            source.assume(f"{row} was taken as the header. If it is a link, give --no-header.")
        return at, ends
    return None, None


def _counts(source: Source, rows: list[Row]) -> int:
    """How many rows at the top only count the nodes and links, as "4 5" does above five links."""
    top = next((at for at, row in enumerate(rows) if len(row.filled) > 1), 0) or 1
    cells, links = [cell for row in rows[:top] for cell in row.filled], rows[top:]
    if not links or len(cells) > 3 or not all(re.fullmatch("[0-9]{1,9}", cell) for cell in cells):
        return 0
    numbers = list(map(int, cells))
    nodes = len({row[end] for row in links for end in (0, 1)})
    if len(rows[0].filled) == 1:
        if not {nodes, len(links)}.issuperset(numbers):
            return 0
        source.assume(f"{rows[0]} was skipped as a count of the nodes or links.")
        return top
    pairs = {(row[0], row[1]) for row in links}
    counts = (len(links), len(links) / 2) if all((b, a) in pairs for a, b in pairs) else (len(links),)
    # A sparse matrix gives the nodes twice. Nodes without links are counted too, but then the order is the usual.
    first, second = numbers[1:] if numbers[2:] and numbers[0] == numbers[1] else numbers[:2]
    swapped = second == nodes and first in counts and len(links) >= _LEAST_NUMBERED
    if not (swapped or (first >= nodes and second in counts)):
        return 0
    if source.reading.header is None:
        raise InputError(
            f"{rows[0]} could count the nodes and links. Give --header to skip it, or --no-header if it is a link."
        )
    return top


def _without_titles(source: Source, rows: list[Row]) -> list[Row]:
    """A title has another number of cells than the links, and names none of their nodes first."""
    width = Counter(len(row.filled) for row in rows if len(row.filled) > 1).most_common(1)
    if not width:
        raise InputError("no row has two cells, so there are no links. Name the separator with --delimiter.")
    seen = Counter(cell for row in rows for cell in set(row.filled))
    for at, row in enumerate(rows):
        is_link = len(row.filled) == width[0][0] or any(seen[cell] > 1 for cell in row.filled[:2])
        # A header fills the columns that the links leave blank.
        wider = not row.spaced and len(row.filled) > width[0][0]
        heads = wider and (row.width == rows[-1].width or any(squeezed(cell) in TYPES for cell in row.cells))
        if is_link or heads or (source.reading.header is not None and len(row.filled) > 1):
            return rows[at:]
        source.assume(
            f"{row} was skipped as a title. If it is a link, give it the cells that the others have."
        )
    return []


def _shared_columns(source: Source, rows: list[Row]) -> Ends:
    """Without headings, the ends are the two columns that have names in common."""
    sample = rows[:_SAMPLE_ROWS]
    width = min(max(len(row.cells) for row in sample), _SAMPLE_COLUMNS)
    values = {at: cells for at in range(width) if (cells := {row[at] for row in sample} - {""})}
    if len(values) < 2:
        raise InputError("no two columns could hold a link's ends. Choose them with --columns FROM,TO.")
    first, second, *rest = values
    if not rest:
        return first, second
    pairs = [(a, b) for a, b in combinations(values, 2) if values[a] & values[b]]
    numeric = {at for at in values if all(NUMBER.fullmatch(row[at]) for row in sample[1:] if row[at])}
    # Weights meet numbered nodes by chance, and so do row numbers.
    pairs = [pair for pair in pairs if not numeric.intersection(pair)] or pairs
    # A plain edge list starts with the ends, but a table may start by numbering its rows.
    counted = not rows[0].spaced and len(values[first]) == len(sample) and (second, rest[0]) in pairs
    if first in numeric and _numbers_rows(sample, first, (second, rest[0])):
        if len(pairs) == 1 and not numeric.intersection(pairs[0]):
            return pairs[0]
        raise InputError(
            f"column {first + 1} could number the rows. If it does, give --columns {second + 1},{rest[0] + 1}; "
            f"if it holds an end of each link, give --columns {first + 1},{second + 1}."
        )
    if len(pairs) == 1 and (pairs[0] == (first, second) or not numeric.intersection(pairs[0])):
        return pairs[0]
    if (((first, second) in pairs and not counted) or not pairs) and numeric.issuperset(rest):
        return first, second
    raise InputError(
        f"no known header says which columns of {rows[0]} are a link's ends. Choose them with --columns "
        "FROM,TO, by heading or number. A name with a space may need quotes."
    )


def _numbers_rows(rows: list[Row], at: int, others: Ends) -> bool:
    """Whether this column rises from row to row, while the next two make a network by themselves."""
    rows = rows if NUMBER.fullmatch(rows[0][at]) else rows[1:]
    if len(rows) < 2 or not all(re.fullmatch("[0-9]{1,9}", row[at]) for row in rows):
        return False
    if any(int(above[at]) >= int(below[at]) for above, below in pairwise(rows)):
        return False
    links = [(row[others[0]], row[others[1]]) for row in rows]
    # No link is a loop or a repeat, as a rule, so these tell against the first two columns.
    as_ends = {frozenset((row[at], row[others[0]])) for row in rows}
    if len(as_ends) < len(rows) or any(len(pair) == 1 for pair in as_ends):
        return True
    if len(rows) < _LEAST_NUMBERED or len({end for _, end in links}) == 1:
        return False
    return all(a != b and b for a, b in links) and bool(nx.is_connected(nx.Graph(links)))


def _unknown_header(source: Source, rows: list[Row], ends: Ends, terminals: Collection[str]) -> bool:
    """Words that come nowhere else are a header, a title or a link that touches nothing."""
    first, nodes = rows[0], {row[end] for row in rows[1:] for end in ends}
    names = [first[end] for end in ends]
    if not nodes or any(name in nodes or name in terminals for name in names):
        return False
    columns = [at for at, cell in enumerate(first.cells) if not NUMBER.fullmatch(cell)]
    words_over_numbers = any(all(NUMBER.fullmatch(row[at]) for row in rows[1:]) for at in columns)
    if not words_over_numbers and not any(squeezed(cell) in TYPES for cell in first.cells):
        raise InputError(
            f"neither {quote(names[0])} nor {quote(names[1])} of row {first.number} is in another row. {_SETTLE}"
        )
    source.assume(
        f"{first} was taken as the header, with links from {quote(names[0])} to {quote(names[1])}. "
        "--no-header and --columns say otherwise."
    )
    return True
