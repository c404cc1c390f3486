"""An adjacency matrix: a row and a column for each node, and a mark where two are linked."""

import math
import re
from dataclasses import dataclass

from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..rows import TOP, Row
from ..source import Source
from .columns import NUMBER
from .graph import Graph
from .headings import end_columns

_MARKS = dict.fromkeys(("", "-", ".", "–", "false", "no", "inf", "∞", "nan", "na"), 0.0)
_MARKS |= dict.fromkeys(("x", "true", "yes", "✓"), 1.0)
_LEAST = 3
"""A smaller square with no names is a list of links."""


@dataclass
class Matrix:
    titles: list[Row]
    names: list[str] | None
    rows: list[Row]
    values: list[list[float]]


def _value(cell: str) -> float:
    """NaN for a cell that no matrix holds."""
    if NUMBER.fullmatch(cell) and len(re.findall("[.,]", cell)) < 2:
        return float(cell.replace(",", "."))
    return _MARKS.get(cell.lower(), math.nan)


def find_matrix(rows: list[Row], *, stated: bool) -> Matrix | None:
    """The matrix that these rows hold. Unless it is `stated` to be one, a list of links isn't taken for it."""
    for top, first in enumerate(rows[:TOP]):
        size = len(rows) - top - 1
        if size > 1 and len(first.cells) in (size, size + 1) and (matrix := _named(rows, top, stated)):
            return matrix
        if matrix := _square(rows, top, stated):
            return matrix
        # Nothing above a matrix looks like a link, but for the numbers that may count or head its columns.
        numbers = all(map(NUMBER.fullmatch, first.filled[1:])) and len(set(first.cells)) != size
        counts = top == 0 and set(first.cells) == {str(size)}
        if len(first.filled) > 1 and ((numbers and not counts) or end_columns(first)):
            break
    if stated:
        raise InputError(
            "this is no adjacency matrix, which has as many rows as columns, numbers in its cells, and the "
            "same names, if any, above and beside them. Mend it, or leave out --format."
        )
    return None


def _named(rows: list[Row], top: int, stated: bool) -> Matrix | None:
    """Names above the columns and beside the rows. R writes no cell in the corner."""
    header, body = rows[top], rows[top + 1 :]
    names, beside = header.cells[-len(body) :], [row[0] for row in body]
    corner = header[0] if len(header.cells) > len(body) else ""
    if corner and not stated and (len(body) < _LEAST or NUMBER.fullmatch(corner)):
        return None
    if len(set(names)) < len(names) or not all(beside) or max(len(row.cells) for row in body) > len(body) + 1:
        return None
    if not stated and all(any(math.isnan(_value(cell)) for cell in row.cells[1:]) for row in body):
        return None
    if set(names) != set(beside):
        if not header[0] and len(header.filled) >= _LEAST and 2 * len(set(names) & set(beside)) > len(names):
            odd = listing(sorted(set(names) ^ set(beside)))
            raise InputError(
                f"this looks like an adjacency matrix, but its rows and columns differ in {odd}. Name them "
                "alike; or, if the rows are links, give --columns FROM,TO."
            )
        return None
    if header[0] and not corner and max(len(row.cells) for row in body) <= len(body):
        return None
    by_name = dict(zip(beside, body, strict=True))
    body = [by_name[name] for name in names]
    values = [[_value(row[at + 1]) for at in range(len(body))] for row in body]
    return Matrix(rows[:top], names, body, values)


def _square(rows: list[Row], top: int, stated: bool) -> Matrix | None:
    """A bare square of numbers, perhaps with names above it."""
    body = rows[top:]
    size = len(body)
    if size < (2 if stated else _LEAST) or any(not len(row.cells) <= size <= row.width for row in body):
        return None
    values = [[_value(row[at]) for at in range(size)] for row in body]
    cells = {value for line in values for value in line}
    if any(map(math.isnan, cells)):
        return None
    titles, names = rows[:top], None
    if any(len(row.filled) > 2 and all(map(NUMBER.fullmatch, row.filled)) for row in titles[:-1]):
        return None
    if titles and len(set(titles[-1].filled)) == len(titles[-1].cells) == size:
        titles, names = titles[:-1], titles[-1].cells
    hollow = not any(values[at][at] for at in range(size))
    symmetric = all(values[a][b] == values[b][a] for a in range(size) for b in range(a))
    if stated or cells <= {0, 1} or (hollow and symmetric):
        return Matrix(titles, names, body, values)
    if hollow or (symmetric and size > _LEAST) or 3 * sum(line.count(0) for line in values) > size**2:
        raise InputError(
            f"these {size} rows of {size} numbers could be an adjacency matrix or a list of links. Give "
            "--format matrix, or --columns FROM,TO."
        )
    return None


def read_matrix(source: Source, matrix: Matrix, directed: bool | None) -> Graph:
    names = matrix.names or [str(at) for at in range(len(matrix.rows))]
    graph = Graph(source.caps, nodes={name: {} for name in names})
    marked = {}
    for a, row in enumerate(matrix.rows):
        for b, value in enumerate(matrix.values[a]):
            if a != b and not value >= 0:
                raise InputError(
                    f"in row {row.number} of the adjacency matrix, the cell for {quote(names[b])} is neither 0 "
                    "nor a positive number. Write 1 for a link, and 0 for none."
                )
            if a != b and value:
                marked[a, b] = value
    for row in matrix.titles:
        source.assume(f"{row} was skipped as a title.")
    if matrix.names is None:
        source.assume(
            f"this was read as an adjacency matrix, with its nodes numbered from 0 to {names[-1]}. If the rows "
            "are links, give --columns FROM,TO."
        )
    if set(marked.values()) - {1}:
        source.assume(
            "each number but 0 in the matrix was taken as one link, and its size was ignored. Parallel links "
            "need a table with a row for each."
        )
    if directed is None:
        directed = _is_directed(source, set(marked))
    for a, b in marked:
        if directed or a < b or (b, a) not in marked:
            graph.add_edge(f"row {matrix.rows[a].number}", names[a], names[b], directed, {})
    return graph


def _is_directed(source: Source, marked: set[tuple[int, int]]) -> bool:
    if all((b, a) in marked for a, b in marked):
        return False
    if len({a < b for a, b in marked}) == 1:
        raise InputError(
            "only one half of the adjacency matrix is filled. Give --no-directed if its links are two-way, or "
            "--directed if each leads from its row to its column."
        )
    source.assume(
        "the adjacency matrix isn't symmetric, so each mark was taken as a one-way link from its row to its "
        "column. --no-directed makes them two-way."
    )
    return True
