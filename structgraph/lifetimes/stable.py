"""The positive stable frailty of the Gumbel copula, whose density has no closed form.

scipy.stats.levy_stable is too slow, and has neither the tails nor the limit theta -> 1 that are needed here.
"""

import math
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..quadrature import Piecewise, nodes
from .factors import Factor


@lru_cache(maxsize=32)
def stable_factor(theta: float) -> Factor:
    """The logarithm of the frailty W whose Laplace transform is exp(-s ** (1 / theta))."""
    spread = theta - 1
    start = -math.log1p(spread) + spread * math.log(spread / theta)
    switch = theta / 2
    # Left of `start` the density falls doubly exponentially; right of it, as a power and then exponentially.
    doublings = 2.0 ** np.arange(math.ceil(math.log2((switch - start) / spread)) + 1)
    fine = start + spread * np.concatenate([np.arange(-7.5, 0.1, 1.5), doublings])
    fine = np.append(fine[fine < switch - 1e-3 * spread], switch)
    points = nodes(fine[:-1], fine[1:])
    with np.errstate(all="ignore"):
        table = Piecewise(fine, _zolotarev(points.ravel(), theta, start).reshape(*points.shape, 1))
    k = np.arange(1, 81)
    # sin(pi k / theta) with its alternating sign, written so that it keeps its precision at either extreme.
    signs = np.sin(np.pi * k * spread / theta) if theta < 2 else (-1.0) ** (k + 1) * np.sin(np.pi * k / theta)
    series = signs / np.pi * np.exp([math.lgamma(j / theta + 1) - math.lgamma(j + 1) for j in k])

    def log_density(y: Floats) -> Floats:
        result = np.empty_like(y)
        far = y > switch
        result[far] = np.log(np.polyval(series[::-1], np.exp(-y[far] / theta))) - y[far] / theta
        result[~far] = table(y[~far])[:, 0]
        return result

    steps = 4.0 ** np.arange(1, math.ceil(math.log(1500 * theta / spread, 4)) + 1)
    return Factor(log_density, start + spread * np.concatenate([[-7.5, -4.5, -3, 0], steps]))


def _zolotarev(y: Floats, theta: float, start: float) -> Floats:
    """The log density, from log W = B(U) - (theta - 1) log E with U uniform on (0, pi) and E exponential."""
    spread = theta - 1

    def exponent(logit: Floats) -> Floats:
        """(B(u) - y) / spread, where u = pi / (1 + exp(-logit))."""
        u, rest = np.pi / (1 + np.exp(-logit)), np.pi / (1 + np.exp(logit))
        sine, part = np.sin(np.minimum(u, rest)), u * spread / theta
        if theta < 2:
            ratio, other = (
                np.log1p(-2 * np.sin(part / 2) ** 2 - np.sin(part) * np.cos(u) / sine),
                np.sin(part),
            )
        else:
            ratio, other = np.log(np.sin(u / theta) / sine), np.sin(np.minimum(part, rest + u / theta))
        return np.asarray((ratio - y[:, None]) / spread + np.log(other / sine))

    # Cut the range of u where the integrand exp(a - exp(a)) passes fixed heights.
    least = np.exp(np.minimum((start - y) / spread, 700))[:, None]
    heights = np.log(least + np.exp([-36, -28, -21, -15, -10, -6, -3.5, -1.5, 0, 1, 2, 2.7, 3.3, 3.7]))
    low, high = np.full(heights.shape, -25.0), np.full(heights.shape, 60.0)
    for _ in range(20 + max(0, math.ceil(-math.log2(spread)))):
        middle = (low + high) / 2
        below = exponent(middle) < heights
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    # The change of variable needs its own cuts, where the heights give none.
    fixed = np.clip([-25, -18, -12, -8, -5, -3, -1.5, 0, 1.5, 3, 5, 8, 12, 18], -25, low[:, -1:])
    cuts = np.sort(np.concatenate([low, fixed, np.full_like(least, -35)], axis=1))
    x, w = np.polynomial.legendre.leggauss(12)
    half = np.diff(cuts)[:, :, None] / 2
    logit = (cuts[:, :-1, None] + half * (x + 1)).reshape(len(y), -1)
    a = exponent(logit)
    terms = np.exp(a - np.exp(a) + least) / (2 + 2 * np.cosh(logit))
    return np.asarray(np.log((terms * (half * w).reshape(len(y), -1)).sum(axis=1) / spread) - least[:, 0])
