"""The renewal cycle: a system's life integrated over time, for every replacement age at once.

With the system's life T, its reliability R, and N_i units of part i whose distribution function is F_i,

    E min(T, a) = integral_0^a R(t) dt,
    D_i(a) = N_i integral_0^a P(the system is up just before t | a unit of part i fails at t) dF_i(t),

where D_i is the mean number of dead units when the cycle ends (Kelkinnama and Asadi, section 2, made exact): a
death at t counts if neither the system's failure nor the age a has come first.

Both are the integral of a *height* h against a *measure* M: of R against t, and of a term of the query against the
dead units N_i F_i. Log time is cut into Chebyshev panels. On one that runs from l to r, for any x within it,

    integral_l^x h dM = h(r) (M(x) - M(l)) + integral_l^x (h - h(r)) M' d log t.

The first part is exact. Only the second needs M', which is the slope of the polynomial through M. So no law needs
a density, one that jumps or is infinite does no harm, and a panel's error is never more than the units that die in it.

The steps are:

1. `Marginals.first_edges` says where the units fail, which gives the first panels.
2. `_sample` gives the heights and the measures at their nodes.
3. `_accumulate` adds the panels up, and estimates their errors from the last Chebyshev coefficients.
4. The panels that are too rough are halved, and go back to step 2.
5. If a tail is heavy, `tail_area` adds what is beyond the last panel to the mean life.

The running totals are kept as polynomials, so that any age, and any price, then costs next to nothing.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from .._util import quadrature
from .._util.arrays import Bools, Floats
from .._util.errors import AccuracyError
from .._util.quadrature import Panels, Piecewise, roughness
from .evaluator import Evaluator
from .marginals import Marginals
from .query import COARSE, Query
from .redundancy import Banks

_TOLERANCE = 2e-9
"""The roughness that a panel may keep. The integrals are then good to about 1e-10."""
_LAST_RESORT = 2e-7
"""The roughness that a panel may keep when floats can't halve it any more."""
_TINY_PANEL = 1e-9
"""Next to an infinite density no polynomial fits the curves on a panel, however narrow, but their integrals
converge. So on panels narrower than this, only the integrals are judged."""
_MOMENT = 1e-4
"""Within this much log time after a delayed start, rounding in the time itself blurs the few deaths so far."""
_FEWEST_DEATHS = 1e-12
"""Relative to the floor. Fewer deaths than this count for nothing, whatever the term."""
_LAST_DEATHS = 1e-2
"""Once the deaths to come are under this share of those so far, they are the measure to integrate against."""
TAIL_STEP = 20
"""The power of a heavy tail is read over this much log time, twice."""
_NOT_CONVERGED = (
    "the integral over time didn't converge, so no number is given. "
    "Look for a lifetime law with a jump, or with an extreme shape."
)


@dataclass(frozen=True)
class Totals:
    """What has happened, on average, by each of some ages."""

    uptime: Floats
    """E min(T, a)."""
    failed: Floats
    """P(T <= a)."""
    counts: Floats
    """[age, term, part]: the query's terms summed over the units' failures so far."""


@dataclass(frozen=True)
class Cycle:
    curves: Piecewise
    """By log age: uptime over age, unreliability, and the counts."""
    parts: int
    mean_life: float
    starts: "DelayedStarts | None"

    @cached_property
    def ages(self) -> Floats:
        """Increasing ages that resolve every feature of the curves."""
        ages = np.exp(np.unique(quadrature.nodes(self.curves.edges[:-1], self.curves.edges[1:])))
        return ages if self.starts is None else np.union1d(ages, self.starts.ages)

    def age_at(self, probability: float) -> float:
        """Roughly the age by which the system has failed with this probability."""
        return float(np.interp(probability, self.at(self.ages).failed, self.ages))

    def at(self, ages: Floats) -> Totals:
        """The totals at positive ages, which may be infinite."""
        values = self.curves(np.log(ages))
        if self.starts is not None:
            self.starts.sharpen(ages, values)
        end = math.exp(self.curves.edges[-1])
        uptime = np.where(ages > end * (1 + 1e-9), self.mean_life, values[:, 0] * ages)
        failed = np.where(np.isinf(ages), 1, np.clip(values[:, 1], 0, 1))
        terms = (values.shape[1] - 2) // self.parts
        return Totals(uptime, failed, values[:, 2:].reshape(len(ages), terms, self.parts))


@dataclass(frozen=True)
class DelayedStarts:
    """Right values next to the ages at which laws begin, where no polynomial in log time follows the curves.

    There the unreliability is computed afresh. A count D is an integral of a term h against the dead units F, so
    the polynomial's error in F, which is known, gives its error in D:

        D(a) = fitted D(a) + h(a) (F(a) - fitted F(a)).
    """

    ages: Floats
    sample: Callable[[Floats], Floats]
    """`_sample`, at any times."""
    dead: Piecewise
    """F, as the panels fit it."""

    def sharpen(self, ages: Floats, values: Floats) -> None:
        """Correct the `values` [age, curve] of a cycle's curves, in place."""
        past = np.log(ages)[:, None] - np.log(self.ages)
        near = ((past > -_TINY_PANEL) & (past < _MOMENT)).any(axis=1)
        if near.any():
            sampled = self.sample(ages[near])
            terms, dead, _ = np.split(sampled[:, 2:], 3, axis=1)
            values[near, 1] = sampled[:, 1]
            counts = values[near, 2:] + terms * (dead - self.dead(np.log(ages[near])))
            values[near, 2:] = np.clip(counts, 0, dead)


def integrate_cycle(
    evaluator: Evaluator,
    marginals: Marginals,
    banks: Banks,
    query: Query,
    floor: float,
    until: float = math.inf,
) -> Cycle:
    """Integrate up to the age `until`. Probabilities and counts are accurate relative to themselves plus `floor`.

    The query's terms must be those at a failure.
    """
    tolerance = max(_TOLERANCE, evaluator.kernel.noise(banks, query) / 5)
    edges, heavy = marginals.first_edges(banks, floor)
    typical = marginals.early(0.5 / banks.units.sum())
    if until < math.inf:
        end = math.log(until)
        edges, heavy = np.unique([min(edges[0], end - 1), *edges[edges < end], end]), False

    at_times = partial(_sample, evaluator, banks, query, floor, typical)
    starts = np.log(marginals.starts)

    def sample(panels: Panels) -> Floats:
        times = np.exp(quadrature.nodes(panels.left, panels.right))
        return at_times(times.ravel()).reshape(*times.shape, -1)

    def too_rough(panels: Panels, samples: Floats) -> Bools:
        _, errors = _accumulate(panels, samples, floor, starts)
        return np.asarray((errors > tolerance).any(axis=1) & _can_be_halved(panels))

    panels, samples = quadrature.bisect(Panels.between(edges[None]), sample, too_rough, _NOT_CONVERGED)
    curves, errors = _accumulate(panels, samples, floor, starts)
    if not errors.max() <= _LAST_RESORT:
        raise AccuracyError(_NOT_CONVERGED)
    last = math.exp(edges[-1])
    mean_life = float(curves.values[-1, -1, 0] * last)
    if heavy:
        states = banks.at(np.exp(edges[-1] - TAIL_STEP * np.array([2, 1, 0])))
        tail = evaluator.answer(banks, states, Query(), np.array([0.0, 1]))[:, 0]
        mean_life += tail_area(tail, last, mean_life)
    delayed = None
    if len(starts):
        dead = Piecewise(curves.edges, np.split(samples[..., 2:], 3, axis=-1)[1])
        delayed = DelayedStarts(marginals.starts, at_times, dead)
    return Cycle(curves, len(banks.units), mean_life, delayed)


def _sample(
    evaluator: Evaluator, banks: Banks, query: Query, floor: float, typical: float, times: Floats
) -> Floats:
    """[time, column]: reliability, unreliability, the terms; for each term the mean dead units, and those to come.

    `typical` is the log of a time by which few systems have failed.
    """
    states = banks.at(times)
    dead, to_come = (np.tile(side.T * banks.units, len(query.terms)) for side in banks.failed(states))
    # Each floor is the error that the integrals can bear, over the weight that this time has in them.
    # A term that is near 1 wherever it counts needs no relative precision, nor does a coarse count.
    absolute = query.up and ("up_before_failure" in query.terms or floor > COARSE)
    floors = np.full((len(times), 2 + dead.shape[1]), 1.0 if absolute else floor)
    # The reliability counts in the uptime with the weight t.
    floors[:, 0] = np.exp(np.minimum(typical - np.log(times), 0))
    floors[:, 1] = floor
    # A term counts with the weight of the deaths, which are few at first, and again once few banks are left.
    alive = np.exp(-np.exp([state.log_hazard for state in states]))[banks.kind_of_column].T * banks.units
    deaths = np.minimum(dead, np.tile(alive, len(query.terms)))
    floors[:, 2:] = np.maximum(floors[:, 2:], floor / (deaths + floor * _FEWEST_DEATHS))
    return np.hstack([evaluator.answer(banks, states, query, floors), dead, to_come])


def _can_be_halved(panels: Panels) -> Bools:
    return np.asarray(panels.right - panels.left > 1e-14 * (1 + np.abs(panels.right)))


def _accumulate(panels: Panels, samples: Floats, floor: float, starts: Floats) -> tuple[Piecewise, Floats]:
    """The curves of a `Cycle`, and each panel's error [panel, curve] relative to what is asked of it.

    In the formula at the top, `within` is the integral from l to each node x, and `rest` its second integrand.
    Before the first panel, the height is taken to be constant.
    """
    edges, widths = np.append(panels.left, panels.right[-1]), panels.right - panels.left
    terms, dead, to_come = np.split(samples[..., 2:], 3, axis=-1)
    # Before a unit can die its term means nothing, and a jump from there would pass for roughness.
    terms = np.where(dead > 0, terms, np.take_along_axis(terms, np.argmax(dead > 0, axis=1)[:, None], axis=1))
    times = np.exp(quadrature.nodes(panels.left, panels.right))[..., None]
    # Once nearly all are dead, their number has no digits left for the last deaths. Minus the deaths to come rises
    # just as much and keeps them, and only the first panel needs more of a measure than its rise.
    late = np.abs(to_come[:, :1]) < _LAST_DEATHS * dead[:, :1]
    late[0] = False
    deaths = np.where(late, -to_come, dead)
    heights, measures = np.dstack([samples[..., :1], terms]), np.dstack([times, deaths])
    slopes = np.dstack([times * widths[:, None, None] / 2, quadrature.DERIVATIVE @ deaths])
    rest = (heights - heights[:, -1:]) * slopes
    within = heights[:, -1:] * (measures - measures[:, :1]) + quadrature.ANTIDERIVATIVE @ rest
    before = np.cumsum(np.vstack([heights[0, 0] * measures[0, 0], within[:-1, -1]]), axis=0)
    totals = before[:, None] + within
    curves = Piecewise(edges, np.dstack([totals[..., :1] / times, samples[..., 1:2], totals[..., 1:]]))

    floors = np.full((len(widths), curves.values.shape[-1]), floor, dtype=float)
    floors[:, 0] = 0
    for start in starts:
        # These panels need only be accurate against the values of a moment later.
        close = np.flatnonzero((panels.right > start) & (panels.left < start + _MOMENT))
        floors[close, 1:] = np.maximum(floors[close, 1:], curves(np.array([start + _MOMENT]))[0, 1:])
        # Where floats can't tell the times of the deaths apart, their count is only good to a share of one death.
        floors[close[~_can_be_halved(panels)[close]], 2:] = 1
    errors = roughness(curves.values) / (np.abs(curves.values).min(axis=1) + floors)
    errors[widths < _TINY_PANEL, 1:] = 0
    # Every curve but the unreliability is an integral, which is ten times better than its integrand's fit.
    integrals = np.arange(errors.shape[1]) != 1
    quadrature_errors = roughness(rest) / (np.abs(before) + floors[:, integrals]) / 10
    errors[:, integrals] = np.maximum(errors[:, integrals], quadrature_errors)
    return curves, errors


def tail_area(reliability: Floats, end: float, so_far: float) -> float:
    """The area under the reliability beyond `end`, from its values two steps before, one step before, and there.

    If R(t) falls as t ** -power, the area is end R(end) / (power - 1), and infinite for a power of 1 or less.
    """
    if reliability[-1] == 0:
        return 0
    earlier, power = -np.diff(np.log(reliability)) / TAIL_STEP
    drift = power - earlier
    # A power that is still rising may pass 1 further out, so it gets the benefit of 500 more steps.
    if power + 500 * max(drift, 0) <= 1 + 1e-8:
        return math.inf
    area = end * reliability[-1] / (power - 1) if power > 1 else math.nan
    doubt = area * min(1, 100 * abs(drift) / (power - 1))
    if not doubt <= 1e-8 * (so_far + area):
        raise AccuracyError(
            "the system's life has so heavy a tail that its mean can't be told from infinity. "
            "Check the shapes of the lifetime laws."
        )
    return float(area)
