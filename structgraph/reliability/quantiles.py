"""The span over which a cumulative hazard G reaches a target, which gives a quantile of the life.

Against x = log(span), the gap log(G / target) is nearly a straight line. Its root is bracketed by steps that double,
and then found by the Illinois form of false position (Dowell and Jarratt 1971), for all the targets at once.
"""

import math
from collections.abc import Callable

import numpy as np

from .._util.arrays import Floats, Ints
from .._util.errors import AccuracyError

_FLOAT_RANGE = 690.0
_NARROW = 1e-13
"""A bracket or a gap that is no more than this is as good as 0."""
_HALVE_EVERY = 4
"""So often a step is a plain bisection, which bounds their number whatever the function."""
_SLACK = 10
"""A quantile may be so many times less accurate than a rate, since G may be flat."""


def spans_until(
    gained: Callable[[Floats, Floats], Floats],
    targets: Floats,
    guess: float,
    tolerance: float,
    noise: float,
) -> Floats:
    """`gained(spans, targets)` is G, with the relative error `noise` where it is near the target."""

    def gap(x: Floats, rows: Ints) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(np.log(gained(np.exp(x), targets[rows]) / targets[rows]))

    everyone = np.arange(len(targets))
    roots = _roots(gap, *_brackets(gap, np.full(len(targets), math.log(guess))), max(_NARROW, noise / 100))
    before, after = (side * gap(roots + side * _SLACK * tolerance, everyone) for side in (-1, 1))
    if len(flat := targets[~(np.minimum(before, after) > noise + _NARROW / 10)]):
        raise AccuracyError(
            f"the probability of failure stays so near {-math.expm1(-flat[0]):g} for so long that the time of "
            "reaching it can't be told. Choose another probability."
        )
    return np.asarray(np.exp(roots))


def _brackets(gap: Callable[[Floats, Ints], Floats], start: Floats) -> tuple[Floats, Floats]:
    """[end, row]: two values of x, and the gaps there. One gap is below 0, and the other isn't."""
    rows, step = np.arange(len(start)), 1.0
    x, gaps = np.tile(start, (2, 1)), np.tile(gap(start, rows), (2, 1))
    while len(rows := np.flatnonzero((gaps[0] < 0) == (gaps[1] < 0))):
        if (np.abs(x[1, rows]) == _FLOAT_RANGE).any():
            raise AccuracyError(
                "a quantile of the system's life is beyond the range of floats. Choose a less extreme probability."
            )
        x[0, rows], gaps[0, rows] = x[1, rows], gaps[1, rows]
        x[1, rows] = np.clip(
            x[0, rows] + np.where(gaps[0, rows] < 0, step, -step), -_FLOAT_RANGE, _FLOAT_RANGE
        )
        gaps[1, rows] = gap(x[1, rows], rows)
        step *= 2
    return x, gaps


def _roots(gap: Callable[[Floats, Ints], Floats], x: Floats, gaps: Floats, near: float) -> Floats:
    """The second end of each bracket is always the latest point."""
    steps = 0
    while True:
        wide = np.abs(x[1] - x[0]) > _NARROW * (1 + np.abs(x[1]) / 100)
        if not len(rows := np.flatnonzero(wide & (np.abs(gaps[1]) > near))):
            return np.asarray(x[1])
        (old, latest), (old_gap, latest_gap) = x[:, rows], gaps[:, rows]
        steps += 1
        with np.errstate(all="ignore"):
            share = latest_gap / (latest_gap - old_gap)
        share = np.where((share > 0) & (share < 1) & (steps % _HALVE_EVERY > 0), share, 0.5)
        new = latest + share * (old - latest)
        new_gap = gap(new, rows)
        crossed = (new_gap < 0) != (latest_gap < 0)
        x[:, rows] = np.where(crossed, latest, old), new
        gaps[:, rows] = np.where(crossed, latest_gap, old_gap / 2), new_gap
