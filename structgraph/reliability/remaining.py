"""`RemainingLife`: the life that a system has left, given that it works at the age A.

With the cumulative hazard H, it gets through a further span s with the probability

    R(A + s) / R(A) = exp(-G(s)),        G(s) = H(A + s) - H(A) = integral_A^(A + s) H'(t) dt.

Every figure comes from G:

    the probability of failing within s     1 - exp(-G(s))
    the quantile of the probability p       the s at which G(s) = -log(1 - p), from quantiles.py
    the mean residual life                  integral_0^inf exp(-G(s)) ds (Barlow and Proschan 1975)

G is first taken as the difference, which needs only two reliabilities. Over a short span that cancels: a G of 1e-9
beside an H(A) of 1 has lost nine digits. Wherever the error of H(A) is more than the tolerance of G, the hazard rate
is integrated instead. That is done from *break* to break, the times at which a law starts or ends, since the rate may
jump or be infinite there.

The mean is integrated over x = log(s / m), where m is the median of the remaining life. Then the same panels serve
any unit of time and any age.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from .._util import quadrature
from .._util.arrays import Floats, Ints
from .._util.errors import AccuracyError, StructgraphError
from ..dependence.base import EPSILON
from ..dependence.nested import NIL
from .cycle import TAIL_STEP, tail_area
from .hazard import AFTER_A_BREAK, Hazard
from .quantiles import spans_until
from .query import NEGLIGIBLE

_ROUNDING = 30 * EPSILON
"""Of a cumulative hazard, for each unit of its logarithm."""
_BELOW = np.array([-150.0, -70, -36, -20, -10, -4, 0])
"""Panel edges in log time, below the upper limit of an integral."""
_BEYOND = np.array([0.5, 1, 1.5, 2, 3, 4, 6, 9, 13, 20, 30, 45, 70, 100, 140, 190, 210, 230])
"""The same beyond the median. A tail that still matters at the last is continued as a power."""
_LEFT_OUT = 1e-13
"""The share of the mean that may be left out at either end."""
_MOST_POINTS = 10_000
"""An integral that takes more has noise in it."""


class RemainingLife:
    """Without an `age` it is the whole life, in which a fixed law may have failed from the start."""

    def __init__(self, hazard: Hazard, age: float | None) -> None:
        self.hazard, self.lifetime, self.age = hazard, hazard.lifetime, age or 0.0
        self.given_age = age
        self._hazard_at_age = 0.0 if age is None else float(hazard.while_working(np.array([age]))[0])
        self._survived = math.exp(-self._hazard_at_age)
        self._is_whole = not (self.age or self._hazard_at_age)

    def probability(self, spans: Floats, up: bool) -> Floats:
        """That the system gets through each span, or else that it doesn't."""
        if self._is_whole:
            return self.lifetime.probability(spans, up)
        return self._reliability(spans, 0) if up else np.asarray(-np.expm1(-self.hazard_gained(spans)))

    def rate(self, spans: Floats) -> Floats:
        return self.hazard.rate(self.age + spans)

    def rates_within_reach(self, spans: Floats) -> tuple[Floats, str]:
        """The rates, with NaN for those that can't be had; and why the first of those can't."""
        try:
            return self.rate(spans), ""
        except StructgraphError as error:
            if len(spans) == 1:
                return np.array([math.nan]), str(error)
        (early, reason), (late, other) = map(self.rates_within_reach, np.array_split(spans, 2))
        return np.r_[early, late], reason or other

    def roughly_at(self, probability: float) -> float:
        """A quantile for an axis or a table. That of the whole life is read from the integrals of its mean."""
        if self._is_whole:
            return self.lifetime.cycle(()).age_at(probability)
        return float(self.quantile(np.array([probability]))[0])

    def stderr(self, spans: Floats) -> Floats:
        """The bound of `SystemModel.stderr`, for a ratio of two reliabilities."""
        model, spares = self.hazard.model, self.hazard.spares
        if self._is_whole or not model.estimated:
            return model.stderr(spans, spares)
        errors = model.stderr(self.age + np.r_[0, spans], spares)
        return np.asarray((errors[1:] + errors[0] * self.probability(spans, up=True)) / self._survived)

    def quantile(self, probabilities: Floats) -> Floats:
        """The least span within which it fails with each probability. Infinite if it never does."""
        hazard, targets = self.hazard, -np.log1p(-probabilities)
        hazard.check_timed("B-life or other quantile")
        if len(tiny := probabilities[probabilities < hazard.least]):
            raise AccuracyError(f"a probability of {tiny[0]:g} is too small to resolve. Choose a larger one.")
        spans, sought = np.zeros(len(targets)), np.ones(len(targets), bool)
        if self.lifetime.marginals.timeless:
            ends = hazard.cumulative(np.array([self.age, math.inf]), nil=NIL * self._survived)
            at_once, ever = ends - self._hazard_at_age
            # What is within rounding of all that ever fail is left to the search, which refuses it.
            never = targets > ever + hazard.tolerance * ends[1]
            spans[never], sought = math.inf, ~never & (targets > at_once)
        guess = self.age or _typical(hazard)
        spans[sought] = spans_until(
            self.hazard_gained, targets[sought], guess, hazard.tolerance, hazard.noise
        )
        return spans

    def mean(self) -> float:
        if self._is_whole:
            return self.lifetime.cycle(()).mean_life
        self.lifetime.marginals.check_ages()
        (median,) = self.quantile(np.array([0.5]))

        def area(x: Floats) -> Floats:
            """Under the reliability, for each unit of x = log(span / median), and in medians."""
            return np.exp(x) * self._reliability(median * np.exp(x), np.exp(-np.maximum(x, 0)))

        # The integral ends at the first edge after which the area no longer matters.
        areas = area(_BEYOND)
        ends = np.flatnonzero(np.r_[1, areas] > _LEFT_OUT)[-1]
        first, last = math.log(_LEFT_OUT), _BEYOND[min(ends, len(_BEYOND) - 1)]
        if math.exp(last) * NEGLIGIBLE > _LEFT_OUT * self._survived:
            raise self._not_converged()
        breaks = np.log((self.hazard.breaks[self.hazard.breaks > self.age] - self.age) / median)
        total = self._integral(area, np.unique(np.clip([*_BELOW, *_BEYOND, *breaks], first, last)), 0)
        if ends == len(_BEYOND):
            tail = self._reliability(median * np.exp(last - TAIL_STEP * np.array([2, 1, 0])), 0)
            total += tail_area(tail, math.exp(last), total)
        return float(median * total)

    def hazard_gained(self, spans: Floats, near: Floats | None = None) -> Floats:
        """G. If it only matters how it compares with the values `near`, it is accurate only around those."""
        hazard, before, ends = self.hazard, self._hazard_at_age, self.age + spans
        if near is None:
            # Once it has all but surely failed, no more digits are needed.
            near, floors = np.zeros(len(spans)), np.array([EPSILON * self._survived, 0])
        else:
            floors = np.column_stack([self._survived * np.exp(-near), np.minimum(near, 1)])
        gained = hazard.cumulative(ends, floors, NIL * self._survived) - before
        if self._is_whole:
            return gained
        if hazard.fixed:
            return np.zeros(len(spans))
        # The absolute error of H(A), which the difference inherits.
        error = hazard.noise * min(before, 1) + _ROUNDING * before * (1 + abs(math.log(before or 1)))
        with np.errstate(all="ignore"):
            # The sum of the age and the span is rounded too.
            slip = np.nan_to_num(np.abs(ends - self.age - spans) / spans)
            cancels = (error > hazard.tolerance * np.maximum(gained, near)) | (slip > hazard.tolerance / 10)
        for row in np.flatnonzero(cancels & np.isfinite(gained)):
            gained[row] = self._integrated(spans[row], near[row])
        return np.maximum(gained, 0)

    def _reliability(self, spans: Floats, floor: Floats | float) -> Floats:
        floors = np.ones((len(spans), 2))
        floors[:, 0] = floor * self._survived
        later = self.hazard.reliability(self.age + spans, floors, NIL * self._survived)
        return np.where(spans > 0, np.minimum(later / self._survived, 1), 1.0)

    def _integrated(self, span: float, floor: float) -> float:
        """G as the integral of the rate, from break to break."""
        if math.isinf(span):
            raise self._not_converged()
        breaks = self.hazard.breaks
        inner = breaks[(breaks > self.age) & (breaks - self.age < span)]
        lengths = [right - left for left, right in pairwise([0, *(inner - self.age), span])]
        pieces = zip([self.age, *inner], lengths, strict=True)
        return sum(self._piece(start, length, floor) for start, length in pieces if length)

    def _piece(self, start: float, length: float, floor: float) -> float:
        """The integral of the rate over a stretch with no break inside it.

        At the distance d after a break, the rate may be infinite as c d ** (k - 1). Its values at a tiny d and at
        twice that give the power k, and the integral up to there is rate(d) d / k. The rest is taken in log d.
        """
        breaks = self.hazard.breaks
        # At the next break the rate is already that of the next piece.
        latest = breaks[breaks > start].min(initial=math.inf) * (1 - AFTER_A_BREAK[-1])

        def rate(offsets: Floats) -> Floats:
            return self.hazard.rate(np.minimum(start + offsets, latest))

        if start not in breaks:
            return self._integral(lambda x: length * rate(length * x), np.array([0.0, 1]), floor)
        nearest = start * AFTER_A_BREAK[-1] or length * math.exp(_BELOW[0])
        offsets = (start + nearest * np.array([1, 2])) - start
        first, second = rate(offsets)
        power = 1 + math.log(second / first) / math.log(offsets[1] / offsets[0]) if first else 1
        if not power > 0:
            raise self._not_converged()
        total = float(first * offsets[0] / power * (min(length, offsets[0]) / offsets[0]) ** power)
        if length > offsets[0]:
            edges = np.unique(np.maximum(_BELOW, math.log(offsets[0] / length)))
            total += self._integral(lambda x: length * np.exp(x) * rate(length * np.exp(x)), edges, floor)
        return total

    def _integral(self, function: Callable[[Floats], Floats], edges: Floats, floor: float) -> float:
        points = 0

        def integrand(_: Ints, x: Floats) -> Floats:
            nonlocal points
            points += x.size
            values = function(x.ravel())
            if points > _MOST_POINTS or not np.isfinite(values).all():
                raise self._not_converged()
            return values.reshape(*x.shape, 1)

        return float(quadrature.integrate(integrand, edges[None], floor, self.hazard.tolerance)[0][0, 0])

    def _not_converged(self) -> AccuracyError:
        age = self.hazard.model.units.of_time.after(f"{self.age:g}")
        return AccuracyError(
            f"the integral over the time after age {age} didn't converge, so no number is given. "
            "Choose another age or time."
        )


def _typical(hazard: Hazard) -> float:
    """A time at which to begin a search: about when the first law is halfway to where it ends up."""
    times = np.geomspace(1e-30, 1e30, 61)
    failed = np.array([law.cdf(times) for law in dict.fromkeys(hazard.laws)])
    halfway = (2 * failed > failed[:, :1] + failed[:, -1:]).any(axis=0)
    return float(times[halfway.argmax()])
