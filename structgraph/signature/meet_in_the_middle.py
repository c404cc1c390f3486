"""Path counting in floats, by meeting in the middle.

One pass comes down from the root with the tables A of `path_counting`, and others up from the ends with the
tables B. Every path crosses the level where they meet at one node v, so

    paths(l) = sum_v sum_m A_v(m) B_v(l - m).

Each pass then needs tables for only its own part of the components. Where failing states are rare, they are counted
apart from the working ones, so both keep their relative precision. Where the tables B fit in 64-bit integers, one
pass up serves both, since integers are subtracted exactly.
"""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from .._util.arrays import Bools, Floats
from .._util.caps import Caps
from .._util.progress import Advance
from ..bdd.bdd import FAILS, WORKS
from .joining import entries_held, joined
from .path_counting import PathCounter, Segment, Shape, Tables, most_states
from .table import state_counts
from .threads import ForEachBlock
from .timing import CALL_SECONDS, ENTRY_SECONDS, FRESH_BYTE_SECONDS, MULTIPLY_SECONDS

RARE = 2**-4
"""Where at least this share of the states fail, taking the working ones from all of them loses at most four bits."""
MOST_LEVELS_IN_COUNTS = 1000
"""n levels have up to 2^n paths, and floats end at 2^1024. Beyond this, the tables hold shares of the states."""
DOWN_ENTRY_FACTOR = 1.5
DOWN_CALL_FACTOR = 3
"""The pass down is slower than those up, since it builds sparse matrices and multiplies by them."""
PAIR_SECONDS = 4 * ENTRY_SECONDS
"""Adding the product of a pair of cells to its place in the table, which is scattered."""


class _Option(NamedTuple):
    """What it takes to meet at one level."""

    level: int
    seconds: float
    memory: int
    buffer_entries: int
    join_seconds: float
    in_integers: bool


class MeetInTheMiddle:
    """A strategy to count `segment`: the level at which the passes meet is the quickest that fits in memory."""

    def __init__(self, segment: Segment, caps: Caps) -> None:
        self.segment = segment
        self.shape = segment.shape
        depth = len(segment.levels)
        ends = segment.widths[-1]
        self._shares = depth > MOST_LEVELS_IN_COUNTS
        down = segment.entries(segment.above)
        up = segment.entries(segment.below)
        self._down_seconds = [
            DOWN_ENTRY_FACTOR * ENTRY_SECONDS * entries + DOWN_CALL_FACTOR * CALL_SECONDS
            for entries in down[1:]
        ]
        self._up_seconds = [ENTRY_SECONDS * entries + CALL_SECONDS for entries in up[:-1]]
        time_above = [0, *accumulate(self._down_seconds)]
        time_below = [0, *accumulate(reversed(self._up_seconds))][::-1]
        peak_above = list(accumulate(down, max))
        peak_below = list(accumulate(reversed(up), max))[::-1]
        # A table for each end, and four to make Phi and 1 - Phi.
        results = (4 + ends) * math.prod(self.shape)
        # Shares can't be joined as counts are, so with them the pass down goes all the way.
        levels = [depth] if self._shares else range(depth + 1)
        options = []
        for level in levels:
            width = segment.widths[level]
            peaks = (peak_above[level], peak_below[level])
            pairs = (down[level] // width) * (up[level] // width)
            # The pass down takes two buffers and keeps one; those up take the other and a third.
            copies = entries_held(width, segment.above[level], segment.below[level])
            memory = 8 * (sum(peaks) + max(peaks) + copies + results)
            joining = pairs * (PAIR_SECONDS + width * MULTIPLY_SECONDS)
            in_integers = ends == 2 and _fits_64_bits(segment.below[level])
            passes = time_above[level] + (1 if in_integers else ends) * time_below[level]
            seconds = passes + ends * joining + FRESH_BYTE_SECONDS * memory
            options.append(_Option(level, seconds, memory, max(peaks), joining, in_integers))
        # All that fit are equal in the first key, so the quickest wins. If none fits, the smallest does.
        self._best = min(options, key=lambda option: (max(option.memory, caps.memory), option.seconds))
        self.seconds = self._best.seconds
        self.memory = self._best.memory

    def run(self, for_each_block: ForEachBlock, advance: Advance) -> Floats:
        """For each node at which the segment ends, a table in proportion, cell by cell, to the paths there."""
        segment = self.segment
        meeting = self._best.level
        buffers = [np.empty(self._best.buffer_entries) for _ in range(2)]
        counter = PathCounter(segment, buffers, for_each_block)
        top = np.zeros((segment.widths[0], 1))
        top[segment.root] = 1
        for level in range(meeting):
            top = counter.top_down(top, level, self._shares)
            advance(self._down_seconds[level])
        numbers = np.uint64 if self._best.in_integers else np.float64
        counter.buffers = [np.empty(self._best.buffer_entries, numbers), counter.buffers[1].view(numbers)]
        above, below = segment.above[meeting], segment.below[meeting]
        ends = segment.widths[-1]

        def pass_up(end: int) -> Tables:
            bottom = np.eye(ends, dtype=numbers)[:, [end]]
            for level in reversed(range(meeting, len(segment.levels))):
                bottom = counter.bottom_up(bottom, level)
                advance(self._up_seconds[level])
            return bottom

        def join(bottom: Tables, wanted: Bools) -> Floats:
            paths = joined(top, above, bottom, below, wanted)
            advance(self._best.join_seconds)
            return paths

        by_end = np.empty((ends, *self.shape))
        everywhere = np.ones(self.shape, bool)
        if ends > 2 or self._shares:
            for end in range(ends):
                by_end[end] = join(pass_up(end), everywhere)
        else:
            bottom = pass_up(WORKS)
            by_end[WORKS] = join(bottom, everywhere)
            if self._best.in_integers:
                states_below = state_counts([length - 1 for length in below], np.uint64)
                np.subtract(states_below.ravel(), bottom, out=bottom)
            else:
                bottom = pass_up(FAILS)
            states = state_counts([length - 1 for length in self.shape], np.float64)
            rare = by_end[WORKS] > (1 - RARE) * states
            np.subtract(states, by_end[WORKS], out=by_end[FAILS])
            np.copyto(by_end[FAILS], join(bottom, rare), where=rare)
        advance(FRESH_BYTE_SECONDS * self.memory)
        return by_end


def _fits_64_bits(shape: Shape) -> bool:
    # The first test only spares the work on huge binomials.
    return max(shape) < 128 and most_states(shape) < 2**64
