"""The slope of a positive, rising function, with a bound on its error.

Around each time t, the logarithm of the function is fitted by a polynomial in the position

    x = log(t - start) - log(end - t),

against which a cumulative hazard is nearly a straight line. The polynomial goes through Chebyshev points, so its last
coefficients tell how well it fits (Trefethen 2013), and by Markov's inequality its slope is at most degree ** 2 times
as far off. Where that is too much, other stencils are tried: narrower, wider, and to one side of a kink.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from .arrays import Floats
from .errors import AccuracyError

_DEGREE = 12
_NODES = np.sin(np.linspace(-np.pi / 2, np.pi / 2, _DEGREE + 1))
_AROUND, _AFTER, _BEFORE = _DEGREE // 2, 0, _DEGREE
"""The node that is at the time itself."""
_STENCILS = (
    *((half, _AROUND) for half in (0.1, 0.02, 0.4)),
    *((half, side) for half in (0.1, 0.01) for side in (_AFTER, _BEFORE)),
    *((half, side) for half in (2e-3, 1e-4) for side in (_AROUND, _AFTER)),
)
"""Half of each one's width in position, and its place."""
_ROUNDING = 2e-15
"""Values may be so far off without looking rough, as when they are all rounded to the same."""


class Slopes(NamedTuple):
    value: Floats
    """d log(function) / d log t."""
    error: Floats
    """Infinite where no stencil could be used."""


def log_slopes(
    function: Callable[[Floats], Floats],
    times: Floats,
    tolerance: float,
    *,
    support: tuple[float, float] = (0, math.inf),
    breaks: Floats | Sequence[float] = (),
    noise: Floats | float = 0,
) -> Slopes:
    """At times within the `support`, to the relative `tolerance` where that can be had.

    No stencil reaches across one of the sorted `breaks`. `noise` is the function's relative error at each time.
    """
    start, end = support
    slopes, errors = np.zeros(len(times)), np.full(len(times), math.inf)
    unseen = np.broadcast_to(noise + _ROUNDING, len(times))
    wanted = np.ones(len(times), bool)
    with np.errstate(all="ignore"):
        for half, node in _STENCILS:
            growth, age = np.exp(half * (_NODES - _NODES[node])), times[:, None] - start
            points = start + age * growth / (1 + age / (end - start) * (growth - 1))
            points[:, node] = times
            first, last = (np.searchsorted(breaks, points[:, side], "right") for side in (0, -1))
            rows = np.flatnonzero(wanted & (first == last) & (np.diff(points) > 0).all(axis=1))
            if not len(rows):
                continue
            try:
                values = function(points[rows].ravel()).reshape(len(rows), -1)
            except AccuracyError:  # Another stencil may stay clear of what is out of reach.
                continue
            slope, misfit = _fitted(points[rows], values, support, half, node)
            error = misfit + unseen[rows] / half
            better = error < errors[rows]
            slopes[rows[better]], errors[rows[better]] = slope[better], error[better]
            # Where the function is too flat for its noise, no stencil will do.
            wanted = (errors > tolerance * slopes) & (unseen < tolerance * (np.abs(slopes) + errors))
        stretch = times / (times - start) + times / (end - times)
        return Slopes(slopes * stretch, errors * stretch)


def _fitted(
    points: Floats, values: Floats, support: tuple[float, float], half: float, node: int
) -> tuple[Floats, Floats]:
    """The slope against the position at this `node` of each row, and its error; NaN if a value is 0 or infinite."""
    (start, end), times = support, points[:, node, None]
    # The points were rounded to floats, which matters next to an end. So the fit is through where they really are.
    positions = np.log((points - start) / (times - start)) - np.log1p((times - points) / (end - times))
    matrices = chebyshev.chebvander(_NODES[node] + positions / half, _DEGREE)
    fit = np.isfinite(matrices).all(axis=(1, 2))
    series = np.full(points.shape, math.nan)
    series[fit] = np.linalg.solve(matrices[fit], np.log(values / values[:, node, None])[fit, :, None])[..., 0]
    slope = chebyshev.chebval(_NODES[node], chebyshev.chebder(series.T))
    return slope / half, _DEGREE**2 * np.abs(series[:, -2:]).sum(axis=1) / half
