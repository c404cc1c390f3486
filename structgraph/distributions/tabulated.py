"""A lifetime law as a table of its log cumulative hazard, which gives its density too.

An age t between the start a and the end b of the law's support is held as its *position*

    log(t - a) - log(b - t),        or just log(t - a) where there is no end.

Against that, the log cumulative hazard of the usual laws is nearly a straight line in both tails. So a few
polynomials hold it to full relative precision, from 1e-260 to 1 - 1e-260.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .._util.arrays import Floats
from .._util.curves import FAR, RisingCurve, solve, tabulated
from .._util.errors import AccuracyError
from . import log_hazards
from .laws import Law, probabilities

LOG_HAZARD_MARKS = np.array([-600.0, -120, -25, -5, 1, 4, 6.4])
"""A table's first panels end at these log cumulative hazards."""
_FLOAT_RANGE = 680.0
_NEAREST_START, _NEAREST_END = 1e-9, 1e-6
"""An age that is nearer to the start or the end of the support than this share of it has lost too many digits. A power
law continues the table from there."""
_ATTEMPTS = ((LOG_HAZARD_MARKS, 1e-12), (LOG_HAZARD_MARKS, 1e-9), (np.array([-15.0, -5, 1, 2.7]), 1e-8))
"""Marks and tolerances: for a formula, for a law whose tails are integrals, and for one whose tails are rounded."""


@dataclass(frozen=True)
class Support:
    """Ages and their positions. Arithmetic on positions keeps its precision next to either end."""

    start: float
    end: float

    @property
    def bounded(self) -> bool:
        return self.end < math.inf

    def position(self, t: Floats) -> Floats:
        from_start = np.log(np.maximum(t - self.start, 0))
        return _within_reach(from_start - np.log(np.maximum(self.end - t, 0)) if self.bounded else from_start)

    def age(self, position: Floats) -> Floats:
        return np.asarray(self.start + np.exp(self._log_distances(position)[0]))

    def slope(self, t: Floats) -> Floats:
        """d position / d log t, which is 0 outside the support."""
        inside = (self.start < t) & (t < self.end)
        return np.where(inside, t / (t - self.start) + t / (self.end - t), 0)

    def scaled(self, position: Floats, factor: float) -> Floats:
        """The position of `factor` times the age."""
        from_start, to_end = self._log_distances(position)
        early = self.start * np.exp(np.minimum(-from_start, 700))
        late = self.end * np.exp(np.minimum(-to_end, 700)) if self.bounded else np.zeros(1)
        return self._moved(position, (factor - 1) * (1 + early), (factor - 1) * (1 - late))

    def mirrored(self, centre: Floats, position: Floats, weight: float) -> Floats:
        """The position of c + weight (c - t), for the ages c at `centre` and t at `position`."""
        of_centre, others = self._log_distances(centre), self._log_distances(position)
        return self._moved(
            centre, *(-weight * np.expm1(b - a) for a, b in zip(of_centre, others, strict=True))
        )

    def _moved(self, position: Floats, from_start: Floats, to_end: Floats) -> Floats:
        """The position when the distances to the ends grow by these shares."""
        moved = position + np.log1p(np.maximum(from_start, -1))
        return _within_reach(moved - np.log1p(np.maximum(to_end, -1)) if self.bounded else moved)

    def _log_distances(self, position: Floats) -> tuple[Floats, Floats]:
        if not self.bounded:
            return position, np.zeros(1)
        log_width = math.log(self.end - self.start)
        return log_width - log_hazards.softplus(-position), log_width - log_hazards.softplus(position)


def _within_reach(position: Floats) -> Floats:
    return np.asarray(np.clip(position, -FAR, FAR))


@lru_cache(maxsize=256)
def log_hazard_curve(law: Law) -> RisingCurve:
    """The log cumulative hazard, by position."""
    with np.errstate(all="ignore"):
        for marks, tolerance in _ATTEMPTS[:-1]:
            with suppress(AccuracyError):
                return _table(law, marks, tolerance)
        return _table(law, *_ATTEMPTS[-1])


def _table(law: Law, marks: Floats, tolerance: float) -> RisingCurve:
    support = Support(*law.support)

    def log_hazard(position: Floats) -> Floats:
        return log_hazards.from_probabilities(*probabilities(law, support.age(position)))

    def allowed(position: Floats, values: Floats) -> Floats:
        steepness = np.ptp(values, axis=1, keepdims=True) / np.ptp(position, axis=1, keepdims=True)
        rounding = 1e-15 * steepness * (support.slope(support.age(position)) + np.abs(position))
        return np.asarray(tolerance * (1 + np.abs(values) / 10) + rounding.max(axis=1, keepdims=True))

    narrow = min(1, (support.end - support.start) / support.end * 1e3) if support.bounded else 1
    first = max(support.start * (1 + min(_NEAREST_START, narrow * _NEAREST_END)), math.exp(-_FLOAT_RANGE))
    last = support.end * (1 - narrow * _NEAREST_END) if support.bounded else math.exp(_FLOAT_RANGE)
    low, high = support.position(np.array([first, last]))
    return tabulated(log_hazard, np.unique(solve(log_hazard, marks, low, high, rounds=8)), allowed)
