"""The counts of a diagram in floats.

One pass comes down from the root and one up from the constants, and they meet where that is cheapest, since
each then needs tables for only its own part of the components. Working and failing states are counted apart
and nothing is subtracted, so both keep their relative precision.
"""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from .. import progress
from ..arrays import Floats, Ints
from ..caps import Caps
from ..structure.refusal import check_memory
from .tally import FEWER_TYPES, Buffers, Tally


def float_counts(tally: Tally, caps: Caps) -> tuple[Floats, Floats]:
    """Two tables that are in proportion, cell by cell, to the failing and the working states."""
    depth = len(tally.axes)
    shares = depth > 1000  # Counts could overflow. Shares can't, but are slower and don't meet halfway.
    down, up = tally.entries(tally.above), [2 * entries for entries in tally.entries(tally.below)]
    meeting = _meeting(tally, down, up, [depth] if shares else range(depth + 1), caps)
    top = np.zeros((tally.widths[0], 1))
    top[tally.diagram.root] = 1
    bottom = np.eye(2)
    with progress.task("Counting states", sum(down[:meeting]) + sum(up[meeting:depth])) as advance:
        buffers = Buffers(max(down[: meeting + 1]), float)
        for level in range(meeting):
            top = tally.descend(top, level, buffers, shares)
            advance(down[level])
        buffers = Buffers(max(up[meeting:]), float)
        for level in reversed(range(meeting, depth)):
            bottom = tally.climb(bottom, level, buffers)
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
    plans = []
    for level in levels:
        pairs = math.prod(tally.above[level]) * math.prod(tally.below[level])
        # Two buffers for a pass, of which the first pass keeps one; then the product, and the results.
        entries = peak_above[level] + max(peak_above[level], 2 * peak_below[level]) + 2 * pairs
        memory = 8 * (entries + 6 * math.prod(tally.shape))
        # A matrix product is far quicker for each entry than a pass is.
        work = work_above[level] + work_below[level] + pairs * (2 + tally.widths[level] // 50)
        plans.append((max(memory, caps.memory), work, level))
    memory, _, level = min(plans)
    check_memory("counting the states for the signature", memory, caps, FEWER_TYPES)
    return level


def _offsets(part: tuple[int, ...], whole: tuple[int, ...]) -> Ints:
    """Where the cells of a smaller table lie in the flattened whole one."""
    return np.arange(math.prod(whole)).reshape(whole)[tuple(map(slice, part))].ravel()
