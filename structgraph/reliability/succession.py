"""The life of k units that run one after the other, when every spare starts.

A spare with the dormancy d has aged d T_k when its turn comes. So with c = 1 - d and its running life X,

    T_(k+1) = max(T_k, X + c T_k),        G_(k+1)(t) = integral_0^t F(t - c u) dG_k(u).

With m_k = 1 + c + ... + c^(k-1), T_k / m_k has the support of X, and G_k is tabulated at its positions
(distributions/tabulated.py). Let x* = t / m_(k+1) and u* = m_k x*, so that x* + c u* = t. Splitting there,

    G_(k+1)(t) = integral_(u < u*) F(t - c u) dG_k(u) + integral_(x < x*) G_k(u(x)) dF(x) - F(x*) G_k(u*),

where u(x) = min(t, (t - x) / c). The survival has the same two integrals, plus S(x*) S_k(u*). Neither integral
reaches a singular end, and nothing cancels: so both tails keep their relative precision, which an FFT would lose.
"""

import math
from functools import lru_cache

import numpy as np

from .._util import quadrature
from .._util.arrays import Floats, Ints
from .._util.curves import FAR, RisingCurve, solve, tabulated
from ..distributions import log_hazards
from ..distributions.laws import Exponential, Gamma, Law
from ..distributions.tabulated import LOG_HAZARD_MARKS, Support, log_hazard_curve

_TOLERANCE, _KINKED_TOLERANCE = 1e-11, 1e-8
"""Of the tables: usually, and for a law with a kink or an end, since a sum of lives has kinks of its own there."""
_BULK = np.array([-16.0, -4, 0.5, 2.3, 4.2])
"""Panel edges at these log hazards follow the bulk of a law."""
_BELOW = np.array([2.0, 10])
"""And those at so much below the upper limit follow its left tail."""
_LEFT_OUT = 32
"""An integral starts where all before it is below exp(-32) of the result."""
_UNDERFLOW = 1e-290


def stretches(dormancy: float, units: int) -> Floats:
    """m_1, ..., m_units: how many times longer than one unit so many last, if all have the same life."""
    return np.cumsum((1 - dormancy) ** np.arange(units))


class Succession:
    """The laws of T_1, T_2, ..., each worked out when it is first needed. `first` is the log hazard of X."""

    def __init__(
        self, first: RisingCurve, support: Support, dormancy: float, tolerance: float = _TOLERANCE
    ) -> None:
        self.first, self.support, self.dormancy = first, support, dormancy
        kinked = support.start > 0 or support.bounded or len(first.kinks)
        self.tolerance = max(tolerance, 3 * first.error, _KINKED_TOLERANCE if kinked else 0)
        # A smooth integrand's integral is far better than its fit.
        self._roughness = self.tolerance / 30 if kinked else self.tolerance * 30
        self._curves = {1: first}

    def curve(self, units: int) -> RisingCurve:
        """The log cumulative hazard of T_units, by the position of its time over m_units."""
        for k in range(len(self._curves), units):
            with np.errstate(all="ignore"):
                self._curves[k + 1] = self._with_one_more(k)
        return self._curves[units]

    def _with_one_more(self, k: int) -> RisingCurve:
        def both_failed(position: Floats) -> Floats:
            """About the log hazard of F G_k early, and of 1 - S S_k late. Those bound the result."""
            one, earlier = self.first(position), self._curves[k](position)
            return np.asarray(
                np.minimum(one, 0) + np.minimum(earlier, 0) + np.maximum(np.logaddexp(one, earlier), 0)
            )

        edges = np.unique(solve(both_failed, LOG_HAZARD_MARKS, -FAR, FAR, rounds=12))
        return tabulated(
            lambda position: self._log_hazard(k, position),
            edges,
            lambda position, values: self.tolerance * (1 + np.abs(values) / 10),
        )

    def _log_hazard(self, k: int, split: Floats) -> Floats:
        """Of T_(k+1), where x* has the position `split`."""
        one, earlier, support = self.first, self._curves[k], self.support
        *_, m, next_m = stretches(self.dormancy, k + 1)
        weight = (1 - self.dormancy) * m
        (failed, alive), (all_failed, some_alive) = (
            log_hazards.probabilities(c(split)) for c in (one, earlier)
        )
        sides = self._integral(earlier, one, split, weight, np.full_like(split, -FAR))
        # A spare with x < d t dies waiting, or fits within T_k.
        waited, now = support.scaled(split, min(self.dormancy * next_m, 1)), support.scaled(split, next_m / m)
        if self.dormancy:
            sides += log_hazards.failed(one(waited))[:, None] * np.column_stack(
                log_hazards.probabilities(earlier(now))
            )
        if weight:
            sides += self._integral(one, earlier, split, 1 / weight, waited)
        return log_hazards.from_probabilities(
            sides[:, 0] - failed * all_failed, sides[:, 1] + alive * some_alive
        )

    def _integral(
        self, first: RisingCurve, other: RisingCurve, split: Floats, weight: float, start: Floats
    ) -> Floats:
        """[row, side]: the `other` life's probabilities of failure and survival, integrated over the `first`.

        That runs from the position `start` to `split`. The other is `weight` times as far beyond the split.
        """

        def integrand(rows: Ints, position: Floats) -> Floats:
            log_hazard, slope = first.with_slope(position)
            density = slope * np.exp(log_hazard - np.exp(log_hazard))
            failed, alive = log_hazards.probabilities(
                other(self.support.mirrored(split[rows, None], position, weight))
            )
            return np.stack([density * failed, density * alive], axis=-1)

        own_early, other_early = (np.minimum(curve(split), 0)[:, None] for curve in (first, other))
        lowest = np.maximum(first.roughly_at(own_early + other_early - _LEFT_OUT), start[:, None])
        marks = [
            lowest,
            split[:, None],
            first.roughly_at(own_early - _BELOW),
            first.roughly_at(own_early - _LEFT_OUT),
        ]
        marks.append(np.tile(np.r_[first.roughly_at(_BULK), first.kinks], (len(split), 1)))
        if weight:
            kinks = np.append(other.kinks, FAR) if self.support.bounded else other.kinks
            marks.append(self.support.mirrored(split[:, None], kinks, 1 / weight))
        edges = np.sort(np.clip(np.hstack(marks), np.minimum(lowest, split[:, None]), split[:, None]))
        if not np.ptp(edges, axis=1).any():
            return np.zeros((len(split), 2))
        # Each side is part of a sum that is at least the product of the two lives' probabilities.
        floor = np.prod([log_hazards.probabilities(curve(split)) for curve in (first, other)], axis=0).T
        return quadrature.integrate(integrand, edges, floor + _UNDERFLOW, self._roughness)[0]


class _GammaSuccession(Succession):
    """Cold gamma lives add up to a gamma life, which is far quicker to tabulate than to convolve."""

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale = shape, scale
        super().__init__(self._with_one_more(0), Support(0, math.inf), 0)

    def _with_one_more(self, k: int) -> RisingCurve:
        return log_hazard_curve(Gamma(shape=(k + 1) * self.shape, scale=self.scale / (k + 1)))


@lru_cache(maxsize=256)
def succession(law: Law, dormancy: float) -> Succession:
    if dormancy == 0 and isinstance(law, Exponential):
        return _GammaSuccession(1, 1 / law.rate)
    if dormancy == 0 and isinstance(law, Gamma):
        return _GammaSuccession(law.shape, law.scale)
    return Succession(log_hazard_curve(law), Support(*law.support), dormancy)
