"""Counting the ways through a diagram by the number of working components of each type, in floats.

Each node carries a table of counts. One pass comes down from the root and one up from the constants, and
they meet where that is cheapest, since each then needs tables for only its own part of the components.
Working and failing states are counted apart and nothing is subtracted, so both keep their precision.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from .. import progress
from ..arrays import Floats, Ints
from ..caps import Caps
from ..structure.decision.diagram import Diagram
from ..structure.refusal import check_memory

FEWER_TYPES = "put like components in one type, or simplify the system"


class Tally:
    """A diagram, and the shapes of the tables that count the components above and below each level."""

    def __init__(self, diagram: Diagram, type_of: Sequence[int]) -> None:
        self.diagram = diagram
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
        return [width * math.prod(shape) for width, shape in zip(self.diagram.widths, shapes, strict=True)]

    def climb(self, tables: NDArray[Any], level: int) -> NDArray[Any]:
        """The tables of a level's nodes from those of the next level. Each node has a flat row of tables."""
        _, low, high = self.diagram.levels[level]
        return _shifted_sum(tables[low], tables[high], self.below[level + 1], self.axes[level])

    def descend(self, tables: Floats, level: int, shares: bool) -> Floats:
        """The tables of the next level's nodes; with `shares`, divided by the number of states in each cell."""
        _, low, high = self.diagram.levels[level]
        size = (len(self.diagram.levels[level + 1].low) if level + 1 < len(self.axes) else 2, len(low))
        ones, starts = np.ones(len(low)), np.arange(len(low) + 1, dtype=np.int32)
        down, up = (csc_array((ones, child, starts), size) @ tables for child in (low, high))
        shape, axis = self.above[level], self.axes[level]
        if shares:
            weights = np.arange(1, shape[axis] + 1)[:, None] / shape[axis]
            down, up = _along(down, shape, axis) * weights[::-1], _along(up, shape, axis) * weights
        return _shifted_sum(down, up, shape, axis)


def float_counts(tally: Tally, caps: Caps) -> tuple[Floats, Floats]:
    """Two tables that are in proportion, cell by cell, to the failing and the working states."""
    depth = len(tally.axes)
    shares = depth > 1000  # Counts could overflow. Shares can't, but are slower and don't meet halfway.
    down, up = tally.entries(tally.above), [2 * entries for entries in tally.entries(tally.below)]
    meeting = _meeting(tally, down, up, [depth] if shares else range(depth + 1), caps)
    top = np.zeros((tally.diagram.widths[0], 1))
    top[tally.diagram.root] = 1
    bottom = np.eye(2)
    with progress.task("Counting states", sum(down[:meeting]) + sum(up[meeting:depth])) as advance:
        for level in range(meeting):
            top = tally.descend(top, level, shares)
            advance(down[level])
        for level in reversed(range(meeting, depth)):
            bottom = tally.climb(bottom, level)
            advance(up[level])
    cells = _offsets(tally.above[meeting], tally.shape)[:, None] + _offsets(tally.below[meeting], tally.shape)
    failing, working = (
        np.bincount(cells.ravel(), (top.T @ half).ravel()).reshape(tally.shape)
        for half in np.split(bottom, 2, axis=1)
    )
    return failing.astype(float), working.astype(float)


def _meeting(tally: Tally, down: list[int], up: list[int], levels: Sequence[int], caps: Caps) -> int:
    """The one of `levels` at which the passes should meet: the quickest that fits in memory."""
    work_above, work_below = list(accumulate(down)), list(accumulate(reversed(up)))[::-1]
    peak_above, peak_below = list(accumulate(down, max)), list(accumulate(reversed(up), max))[::-1]
    widths = tally.diagram.widths
    plans = []
    for level in levels:
        pairs = math.prod(tally.above[level]) * math.prod(tally.below[level])
        # A step holds its old and new tables and both branches. A matrix product is far quicker per entry.
        memory = 8 * max(
            4 * peak_above[level], down[level] + 4 * peak_below[level], down[level] + up[level] + 3 * pairs
        )
        work = work_above[level] + work_below[level] + pairs * (2 + widths[level] // 50)
        plans.append((max(memory, caps.memory), work, level))
    memory, _, level = min(plans)
    check_memory("counting the states for the signature", memory, caps, FEWER_TYPES)
    return level


def _along(tables: NDArray[Any], shape: tuple[int, ...], axis: int) -> NDArray[Any]:
    """A view of the nodes' tables with `axis` second to last."""
    return tables.reshape(len(tables), -1, shape[axis], math.prod(shape[axis + 1 :]))


def _shifted_sum(down: NDArray[Any], up: NDArray[Any], shape: tuple[int, ...], axis: int) -> NDArray[Any]:
    """`down` plus `up` moved one cell along `axis`, which grows by one."""
    down, up = _along(down, shape, axis), _along(up, shape, axis)
    total = np.empty((*down.shape[:2], shape[axis] + 1, down.shape[3]), down.dtype)
    total[:, :, 0] = down[:, :, 0]
    np.add(down[:, :, 1:], up[:, :, :-1], out=total[:, :, 1:-1])
    total[:, :, -1] = up[:, :, -1]
    return total.reshape(len(total), -1)


def _offsets(part: tuple[int, ...], whole: tuple[int, ...]) -> Ints:
    """Where the cells of a smaller table lie in the flattened whole one."""
    return np.arange(math.prod(whole)).reshape(whole)[tuple(map(slice, part))].ravel()
