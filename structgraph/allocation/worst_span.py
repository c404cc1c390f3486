"""The lowest probability of getting through a span of time, when the system is renewed at the age a.

Let H = -log R be the cumulative hazard of a new system. One that doesn't fail is renewed every a, so a span of
length T = n a + s holds n whole cycles and a rest s. If it starts at the age u, its cumulative hazard is

    n H(a) + H(u + s) - H(u)                    if u + s <= a,
    n H(a) + H(a) - H(u) + H(u + s - a)         if a renewal falls within the rest.

The worst span has the largest. There may be several peaks, and there are kinks where either end of the span meets
a renewal or the edge of a law's support. So these ages are scanned with others, and the highest peaks narrowed down.
"""

import math
from collections.abc import Callable

import numpy as np

from .._util.arrays import Floats
from ..reliability.lifetime import SystemLifetime
from ..reliability.query import Query
from .search.probability import hazard_of

_EVEN_AGES = 65
_THINNING = 3
"""A cycle's ages serve to integrate it. One in so many is enough to find the peaks."""
_PEAKS = 3
_ROUNDS, _POINTS = 5, 9
"""Each round narrows a peak 8 times. Five leave its height good to about 1e-10."""
_UNREACHED = 1e-200
"""No span starts at an age that is less likely than this: the reliability there is too near 0 to divide by."""


def worst_hazard(lifetime: SystemLifetime, age: float, span: float) -> float:
    """The cumulative hazard of the worst span, whose reliability is exp(-hazard)."""
    floor = lifetime.evaluator.precision.least_probability

    def hazard(ages: Floats) -> Floats:
        distinct, places = np.unique(ages, return_inverse=True)
        return np.asarray(hazard_of(*lifetime.answer(distinct, Query(), floor).T))[places]

    cycles, rest = divmod(span, age)
    per_cycle = float(hazard(np.array([age]))[0])
    whole_cycles = cycles * per_cycle if cycles else 0.0
    if rest == 0 or math.isinf(whole_cycles):
        return whole_cycles

    def over_the_rest(starts: Floats) -> Floats:
        renewed = starts > age - rest
        ends = np.where(renewed, starts - (age - rest), starts + rest)
        at_start, at_end = np.split(hazard(np.r_[starts, ends]), 2)
        with np.errstate(invalid="ignore"):
            hazards = np.where(renewed, (per_cycle - at_start) + at_end, at_end - at_start)
        return np.where(at_start < -math.log(floor or _UNREACHED), hazards, 0)

    edges = [edge for law in lifetime.marginals.laws for edge in law.support]
    marks = np.r_[np.linspace(0, age, _EVEN_AGES), edges, lifetime.cycle(()).ages[::_THINNING]]
    marks = marks[marks <= age]
    return whole_cycles + _highest(over_the_rest, np.unique(np.r_[marks, (marks - rest) % age]))


def _highest(curve: Callable[[Floats], Floats], ages: Floats) -> float:
    """The maximum of a curve that these ages resolve."""
    # Rounding would make a peak of two ages that are all but equal, and hide the true one beside them.
    heights = curve(ages)
    highest = heights.max()
    apart = np.r_[True, np.diff(ages) > 1e-9 * ages[1:]]
    ages, heights = ages[apart], heights[apart]
    padded = np.r_[-math.inf, heights, -math.inf]
    peaks = np.flatnonzero((heights >= padded[:-2]) & (heights >= padded[2:]))
    for peak in peaks[np.argsort(-heights[peaks])][:_PEAKS]:
        grid, at = ages, int(peak)
        for _ in range(_ROUNDS):
            left, middle, right = grid[np.clip([at - 1, at, at + 1], 0, len(grid) - 1)]
            grid = np.unique(np.r_[np.linspace(left, middle, _POINTS), np.linspace(middle, right, _POINTS)])
            values = curve(grid)
            at = int(np.argmax(values))
            highest = max(highest, values[at])
    return float(highest)
