"""`Hazard`: a system's cumulative hazard H(t) = -log R(t), and its hazard rate H'(t).

The rate is first taken as the slope of H (_util/slopes.py). That needs only the reliability, so it is quick for any
system and serves any copula. But it cancels where H is all but flat, as beside a fixed law, and has no room next to a
delayed start. There it is the sum of positive terms (Barlow and Proschan 1975)

    H'(t) = sum_i E_W [ P(bank i is critical at t | W) f_i(t | W) ] / R(t),

with f_i the density of the bank's life given the frailty. At time 0, and wherever a law starts or ends, the rate is
the limit from later times.
"""

import math
from functools import cached_property

import numpy as np

from .._util.arrays import Floats
from .._util.errors import AccuracyError, InputError
from .._util.slopes import log_slopes
from ..dependence.nested import NIL
from ..structure.spares import Spares
from .densities import is_fixed
from .model import SystemModel
from .query import Query

_TOLERANCE = 1e-9
_PESSIMISM = 30
"""The noise that an evaluator admits to is so many times the error that it aims at."""
_LEAST, _LEAST_FROM_TABLES = 1e-200, 1e-100
"""Smaller reliabilities are too near the end of floats, or of the tables of a standby bank, to divide by."""
_AFTER_ZERO = 10.0 ** np.array([-25, -50, -75, -100])
"""The times from which the limit at 0 is read."""
AFTER_A_BREAK = 2.0 ** np.array([-29, -34, -39, -44])
"""The same after any other break, as shares of it. Nearer than the last, floats are too few for a stencil."""
_STEADY = 1e-6
"""Powers that differ by this share are one and the same."""
_PLAIN_TREND = 100
"""What changes by this factor at every step on its way to a limit has no other limit than 0 or infinity."""


class Hazard:
    def __init__(self, model: SystemModel, spares: Spares) -> None:
        self.model, self.spares, self.lifetime = model, spares, model.lifetime_with(spares)
        self._banks = list(dict.fromkeys(self.lifetime.banks.of_kind))
        self.laws = [part.law for bank in self._banks for part in bank.parts]
        self.fixed = all(map(is_fixed, self.laws))
        """Whether nothing changes with time."""
        tabulated = any(bank.noise for bank in self._banks)
        self.least = _LEAST_FROM_TABLES if tabulated else _LEAST
        """The least reliability that can be conditioned on."""
        kernel = self.lifetime.evaluator.kernel
        noise = kernel.noise(self.lifetime.banks, Query())
        self.tolerance = max(_TOLERANCE, kernel.precision.rate_margin * noise)
        """The relative error of a rate."""
        self.noise = noise / _PESSIMISM if tabulated or not model.independent else 0
        """The relative error of a probability, beyond rounding."""

    @cached_property
    def breaks(self) -> Floats:
        """The times at which the rate may jump or be infinite, in rising order from 0."""
        ends = [
            end * stretch
            for bank in self._banks
            for part in bank.parts
            for end in part.law.support
            for stretch in bank.stretches
        ]
        return np.unique([0.0, *filter(math.isfinite, ends)])

    def check_timed(self, what: str) -> None:
        if self.fixed:
            raise InputError(
                f"fixed laws say nothing of when a unit fails, so there is no {what}. Give the types laws in time."
            )

    def cumulative(self, times: Floats, floors: Floats | float = 0, nil: float = NIL) -> Floats:
        """H. `floors` are for the reliability and the unreliability, and `nil` is that of `Query`."""
        works, fails = self.lifetime.answer(times, Query(nil=nil), floors).T
        with np.errstate(divide="ignore"):
            return np.asarray(np.where(fails < 0.5, -np.log1p(-fails), -np.log(works)))

    def reliability(self, times: Floats, floors: Floats, nil: float) -> Floats:
        return self.lifetime.answer(times, Query(nil=nil), floors)[:, 0]

    def while_working(self, times: Floats) -> Floats:
        """H at ages that are to be conditioned on."""
        so_far = self.cumulative(times)
        if len(late := times[~(so_far <= -math.log(self.least))]):
            age = self.model.units.of_time.after(f"{late[0]:g}")
            raise AccuracyError(
                f"survival to age {age} is impossible, or too unlikely to condition on. Choose an earlier one."
            )
        return so_far

    def rate(self, times: Floats) -> Floats:
        """H', which may be infinite."""
        self.check_timed("hazard rate")
        if np.isinf(times).any():
            raise InputError("a hazard rate needs a finite time.")
        distinct, places = np.unique(times, return_inverse=True)
        at_break, rates = np.isin(distinct, self.breaks), np.empty(len(distinct))
        rates[~at_break] = self._between_breaks(distinct[~at_break])
        rates[at_break] = [self._just_after(time) for time in distinct[at_break]]
        return rates[places]

    def _between_breaks(self, times: Floats) -> Floats:
        so_far, rates = self.while_working(times), np.zeros(len(times))
        if len(early := times[(so_far == 0) & (times < _AFTER_ZERO[-1])]):
            raise self._out_of_reach(early[0])
        rows = np.flatnonzero(so_far > 0)
        times, so_far = times[rows], so_far[rows]
        noise = self.noise / np.maximum(so_far, 1)
        slope, error = log_slopes(self.cumulative, times, self.tolerance, breaks=self.breaks, noise=noise)
        in_log_time = slope * so_far
        if (flat := ~(error <= self.tolerance * slope)).any():
            in_log_time[flat] = self._by_critical_banks(times[flat])
        rates[rows] = in_log_time / times
        return rates

    def _by_critical_banks(self, times: Floats) -> Floats:
        """t H'(t), by the sum."""
        model, query = self.model, Query(("density",), nil=0)
        if not model.evaluator.kernel.gives_density:
            raise self._out_of_reach(times[0], "Choose another time, or use a built-in copula.")
        try:
            answer = self.lifetime.answer(times, query)
        except AccuracyError:
            if not (model.grouping and model.structure_model.has_bdd):
                raise
            # With groups, only a single component is found critical without subtracting.
            answer = model.per_component.lifetime(model.fills_by_component(self.spares)).answer(times, query)
        return np.asarray(answer[:, 2] / answer[:, 0])

    def _just_after(self, time: float) -> float:
        (so_far,) = self.while_working(np.array([time]))
        rates = self._between_breaks(time + time * AFTER_A_BREAK if time else _AFTER_ZERO)
        limit = _limit(rates, self.tolerance, may_vanish=not (time and so_far))
        if math.isnan(limit):
            raise self._out_of_reach(
                time, "It changes too slowly there to tell its limit. Choose a later time."
            )
        return limit

    def _out_of_reach(self, time: float, fix: str = "Choose another time.") -> AccuracyError:
        when = self.model.units.of_time.after(f"{time:g}")
        return AccuracyError(
            f"the hazard rate at time {when} can't be had accurately, so none is given. {fix}"
        )


def _limit(rates: Floats, tolerance: float, may_vanish: bool) -> float:
    """The limit of a + b d ** k, from its values at four distances d that shrink by one factor; or else NaN.

    Its steps are a geometric series, which grows if k < 0, and else has a sum (Aitken's delta-squared process).
    """
    steps, last = np.diff(rates), float(rates[-1])
    if last == 0 or (np.abs(steps[1:]) <= 2 * tolerance * last).all():
        return last
    with np.errstate(all="ignore"):
        ratios, falls = steps[1:] / steps[:-1], np.log(rates[1:-1] / rates[2:])
        sums = rates[2:] + steps[1:] * ratios / (1 - ratios)
    # The rates' own errors are larger in their steps, hence the root.
    speeds_up = ratios[1] >= min(ratios[0] * (1 - math.sqrt(_STEADY)), _PLAIN_TREND)
    if (steps > 0).all() and ratios.min() > 1 and speeds_up:
        return math.inf
    is_power = abs(falls[1] - falls[0]) < _STEADY * falls[0]
    if may_vanish and (is_power or falls.min() > math.log(_PLAIN_TREND)):
        return 0.0
    if np.abs(ratios).max() < 1 and abs(sums[1] - sums[0]) <= tolerance * sums[1]:
        return float(sums[1])
    return math.nan
