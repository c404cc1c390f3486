"""Counting the ways through a diagram, a level at a time, by the number of working components of each type.

Each node carries a flat table of counts, and a level's tables are the rows of one array.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..arrays import Floats
from ..structure.decision.diagram import Diagram

Tables = NDArray[Any]

FEWER_TYPES = "put like components in one type, or simplify the system"
BLOCK = 2**16
"""Entries to work on at a time, so that the intermediate results stay in the processor's cache."""


class Buffers:
    """Two arrays that the levels use in turn. Fresh memory for each level would cost more than the sums."""

    def __init__(self, entries: int, dtype: DTypeLike) -> None:
        self._arrays = [np.empty(entries, dtype) for _ in range(2)]

    def take(self, *shape: int) -> Tables:
        self._arrays.reverse()
        return self._arrays[0][: math.prod(shape)].reshape(shape)


class Tally:
    """A diagram, and the shapes of the tables that count the components above and below each level."""

    def __init__(self, diagram: Diagram, type_of: Sequence[int]) -> None:
        self.diagram = diagram
        self.widths = diagram.widths
        self.axes = [type_of[level.component] for level in diagram.levels]
        shape = [1] * (max(type_of) + 1)
        self.above = [tuple(shape)]
        for axis in self.axes:
            shape[axis] += 1
            self.above.append(tuple(shape))
        self.shape = tuple(shape)
        self.below = [tuple(n + 1 - m for n, m in zip(shape, above, strict=True)) for above in self.above]

    def entries(self, shapes: list[tuple[int, ...]]) -> list[int]:
        """For each level, the size of all its nodes' tables."""
        return [width * math.prod(shape) for width, shape in zip(self.widths, shapes, strict=True)]

    def climb(self, tables: Tables, level: int, buffers: Buffers) -> Tables:
        """The tables of a level's nodes from those of the next. A row may hold several, end to end."""
        _, low, high = self.diagram.levels[level]
        total = _grown(tables, len(low), self.below[level + 1], self.axes[level], buffers)
        return _fill(total, lambda rows: (tables[low[rows]], tables[high[rows]]))

    def descend(self, tables: Floats, level: int, buffers: Buffers, shares: bool) -> Floats:
        """The tables of the next level's nodes; with `shares`, as shares of all the states in each cell."""
        from scipy.sparse import csr_array

        _, low, high = self.diagram.levels[level]
        total = _grown(tables, self.widths[level + 1], self.above[level], self.axes[level], buffers)
        # Row 2i of the sparse matrix adds up the nodes whose low is i, and row 2i + 1 those whose high is.
        targets = np.concatenate([2 * low, 2 * high + 1])
        parents = np.argsort(targets) % len(low)
        starts = np.concatenate([[0], np.bincount(targets, minlength=2 * len(total)).cumsum()])
        _, before, length, after = total.shape
        weights = np.arange(1, length)[:, None] / (length - 1)

        def branches(rows: slice) -> tuple[Tables, Tables]:
            bounds = starts[2 * rows.start : 2 * rows.stop + 1]
            columns = parents[bounds[0] : bounds[-1]]
            matrix = csr_array(
                (np.ones(len(columns)), columns, bounds - bounds[0]), (len(bounds) - 1, len(low))
            )
            both = (matrix @ tables).reshape(-1, 2, before, length - 1, after)
            return (both[:, 0] * weights[::-1], both[:, 1] * weights) if shares else (both[:, 0], both[:, 1])

        return _fill(total, branches)


def _grown(tables: Tables, nodes: int, shape: tuple[int, ...], axis: int, buffers: Buffers) -> Tables:
    """Room for tables that are one longer along `axis`, shaped (nodes, before, along, after)."""
    after = math.prod(shape[axis + 1 :])
    return buffers.take(nodes, tables.shape[1] // (shape[axis] * after), shape[axis] + 1, after)


def _fill(total: Tables, branches: Callable[[slice], tuple[Tables, Tables]]) -> Tables:
    """Give each node its table for a component that is down, plus that for one that is up, moved one cell."""
    nodes, before, length, after = total.shape
    step = max(1, BLOCK // (before * length * after))
    for start in range(0, nodes, step):
        rows = slice(start, start + step)
        down, up = (tables.reshape(-1, before, length - 1, after) for tables in branches(rows))
        total[rows, :, :-1] = down
        total[rows, :, -1] = 0
        total[rows, :, 1:] += up
    return total.reshape(nodes, -1)
