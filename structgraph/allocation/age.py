"""The replacement age with the lowest cost rate: the age replacement policy of Barlow and Proschan (1965).

The cost rate may have several minima and kinks, which a root finder would miss. So it is scanned on ages that
resolve it, and each of the lowest dips is narrowed down.
"""

import math
from collections.abc import Callable

import numpy as np

from .._util.arrays import Floats
from .accounting import FOREVER

_WORTHWHILE = 1e-7
"""A relative saving below this could be rounding, and is no reason to replace early."""
_DIPS = 3
_DIP_MARGIN = 1.05
"""Between two scanned ages the rate doesn't fall by as much as this."""
_ROUNDS, _POINTS = 5, 12
"""Each round narrows the age 11 times. Five leave it good to 1e-6, and the cost rate to 1e-12."""


def best_age(rate: Callable[[Floats], Floats], ages: Floats) -> float:
    """The age that minimises `rate`, searched from `ages` that resolve it; infinite if none pays."""
    rates, limit = rate(ages), rate(np.array([FOREVER]))[0]
    padded = np.r_[math.inf, rates, math.inf]
    dips = np.flatnonzero((rates <= padded[:-2]) & (rates <= padded[2:]))
    best, lowest = math.inf, limit * (1 - _WORTHWHILE)
    # Where the curve has flattened out at its limit, rounding makes dips that aren't worth a look.
    dips = dips[np.abs(rates[dips] - limit) > limit * _WORTHWHILE / 10]
    for dip in dips[np.argsort(rates[dips])][:_DIPS]:
        if rates[dip] > _DIP_MARGIN * lowest:
            break
        grid, values, at = ages, rates, int(dip)
        for _ in range(_ROUNDS):
            left, right = grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)]
            # The best point so far stays in the grid, since the optimum may sit on a kink.
            grid = np.unique(
                np.r_[np.linspace(left, grid[at], _POINTS), np.linspace(grid[at], right, _POINTS)]
            )
            values = rate(grid)
            at = int(np.argmin(values))
        if values[at] < lowest:
            best, lowest = float(grid[at]), values[at]
    return best
