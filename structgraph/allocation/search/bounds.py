"""The cost rate and the mission's hazard on a grid, with bounds that have one term for each domain.

envelope.py bounds the reliability by h_best exp(-sum of the domains' losses). `_holder` turns that product into a
sum, which each domain then minimises by itself, for all ages at once.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..._util.arrays import Floats, Ints
from ...reliability.query import NEGLIGIBLE
from .box import Box
from .envelope import Envelope
from .grid import ENTRIES, Grid
from .objective import Relaxation
from .space import Amounts
from .sums import Sums
from .tree import ROUNDING

_WORSE_OPTIONS, _WORSE_IN_ALL = 0.25, 0.2
"""In a domain's share, how much its options worse than the centre count against those that are better; and the most
that they count in all the domains together. They are seldom close calls, so they can bear a looser bound."""
_NET_GAIN = 0.3
"""Deaths go into the exponent only while they leave this share of the gain from uptime. Beyond, it bends too much."""
_MOST_OPTIONS = 2048
_GUESS_ERROR = 0.4
"""The error of the trapezoidal rule is taken to be within this share of its distance from the lower bound."""


def _holder(exponents: Sequence[Floats], centre: Sequence[int]) -> Iterator[tuple[Floats, Floats]]:
    """Shares w_d that sum to 1, and exponents z_d, such that exp(-sum x_d) <= sum w_d exp(-z_d).

    With z_d = sum x(centre) + (x_d - x_d(centre)) / w_d, the sum of w_d z_d is that of the x_d, so this is Jensen's
    inequality, or Hoelder's. It is an equality at the centre, and off by the second order near it. A domain's share
    follows how far its x_d can move.
    """
    at_centre = [x[option] for x, option in zip(exponents, centre, strict=True)]
    better = [middle - x.min(axis=0) for x, middle in zip(exponents, at_centre, strict=True)]
    worse = [x.max(axis=0) - middle for x, middle in zip(exponents, at_centre, strict=True)]
    # With this cap no z_d falls far below 0, so no term runs away.
    weight = _WORSE_IN_ALL / np.maximum(sum(worse), _WORSE_IN_ALL / _WORSE_OPTIONS)
    reaches = [down + weight * up + 1e-300 for down, up in zip(better, worse, strict=True)]
    total, whole = sum(at_centre) * (1 - ROUNDING), sum(reaches)
    for x, middle, reach in zip(exponents, at_centre, reaches, strict=True):
        share = np.maximum(reach / whole, 1e-300)
        z = x - middle
        z /= share
        z += total
        yield share, z


def _weighted(values: Floats, weights: Floats) -> Floats:
    """[option, time]: the sum over the frailty."""
    return np.asarray(np.einsum("oty,ty->ot", values, weights))


@dataclass(frozen=True)
class CycleGrid:
    """A grid whose times are those of some `Sums`, so that it gives the totals of a renewal cycle."""

    grid: Grid
    sums: Sums
    unit_costs: Amounts
    """What the banks add to every cycle, whether or not their units die."""
    failure: float

    def totals(self, allocations: Ints, ages: Ints) -> tuple[Floats, Floats, Floats, Floats]:
        """[allocation, age]: a cycle's cost, its uptime, the reliability, and the cost of the deaths."""
        sums, ends = self.sums, self.sums.ends[ages]
        works, fails, deaths = self.grid.system(allocations, ends[-1] + 1)
        deaths = sums.integral(deaths, ages)
        cost = self.unit_costs.of(allocations) + self.failure * fails[:, ends] + deaths
        return cost - sums.cost_allowance[ages], sums.uptime(works, ages), works[:, ends], deaths

    def rates(self, allocations: Ints, ages: Ints) -> Floats:
        """[allocation, age]."""
        cost, uptime, _, _ = self.totals(allocations, ages)
        with np.errstate(divide="ignore"):  # Age 0 may have no uptime.
            return np.asarray(np.maximum(cost, 0) / uptime)


@dataclass(frozen=True)
class GridCost:
    """The cost rate. Only the `lower` grid rules anything out."""

    lower: CycleGrid
    """Its rates are lower bounds; see sums.py."""
    plain: CycleGrid
    """The same with the trapezoidal rule, for guessing which allocations lead."""
    margins: Floats
    """For each age, how far the average over the frailty may be off: a logarithm. This one error is measured."""
    tolerance: float
    """What it was calibrated for."""
    doubt: float = 0.0
    """A further margin on the guesses."""
    price: Callable[[tuple[int, ...]], float] | None = None
    """Where the grid leaves out a part of the cost, the true rate."""

    @property
    def ages(self) -> Ints:
        return self.lower.sums.ages

    @property
    def batch(self) -> int:
        # Tables twice as large pay here, since a module that fits one is bounded exactly.
        return min(_MOST_OPTIONS, 2 * ENTRIES // self.lower.grid.points)

    def estimate(self, allocations: Ints, ages: Ints, threshold: float) -> tuple[Floats, Floats]:
        rates, margins = self.lower.rates(allocations, ages), np.exp(self.margins[ages])
        lower, upper = (rates / margins).min(axis=1), np.full(len(allocations), math.inf)
        rows = np.flatnonzero(lower < threshold)
        if self.price:
            lower[rows] = upper[rows] = [self.price(tuple(row)) for row in allocations[rows].tolist()]
        elif len(rows):
            # The trapezoidal rule is far nearer to the truth than the bound is.
            plain = self.plain.rates(allocations[rows], ages)
            guesses = np.maximum(plain + _GUESS_ERROR * (plain - rates[rows]), rates[rows])
            guesses *= margins * math.exp(self.doubt)
            upper[rows] = np.fmin.reduce(guesses, axis=1)
        return lower, upper

    def relax(self, box: Box, threshold: float, centre: list[int]) -> Relaxation:
        """A rate is below L if cost - L uptime < 0 (Dinkelbach 1967). At each time of the grid the uptime gains h w,
        where w is the time's weight, and the deaths cost h rho. So

            cost - L uptime = the units' cost + failure (1 - E h(a)) - E sum_(t <= a) h (L w - rho),

        apart from the allowances and the extra uptime of sums.py. The last term is bounded by

            h (L w - rho) <= K h exp(-(rho - rho(centre)) / K),        K = L w - rho(centre).

        Where deaths take nearly all of L w, their excess is instead weighted by the lower bound on h.
        """
        grid, sums, failure, ages = self.lower.grid, self.lower.sums, self.lower.failure, box.ages
        starts, ends = sums.starts[ages], sums.ends[ages]
        times, middle = ends[-1] + 1, ends[len(ends) // 2]
        worth = threshold * sums.time_weights[:times]
        stake = worth * (np.arange(times) <= middle)
        stake[middle] += failure
        envelope = Envelope(grid, box, times, stake)
        effects, h_best, h_worst = envelope.effects, envelope.best.p, envelope.worst.p
        free = [number for number, domain in enumerate(box.domains) if len(domain) > 1]
        grid.meter.count(60 * len(free), sum(len(box.domains[d]) for d in free) * h_best.size / len(free) / 2)

        deaths = [np.asarray(effect.deaths) for effect in effects]
        fewest = [rate.min(axis=0) for rate in deaths]
        extra = {d: deaths[d] - fewest[d] for d in free}
        gain = np.maximum(worth[:, None] - sum(fewest), 0)
        overrun = np.maximum(sum(fewest) - worth[:, None], 0)
        # h is at least this share of its upper bound. It is 1 if the blocks are in series, and none is open.
        worst_loss = sum(effect.worst_loss for effect in effects)
        tightness = np.minimum(h_worst / np.maximum(h_best * np.exp(-worst_loss), 1e-250), 1)
        for effect, domain in zip(effects, box.domains, strict=True):
            if domain.has_open:
                tightness *= np.exp((effect.loss - effect.bottom_loss).min(axis=0))
        at_centre = tightness * sum(extra[d][centre[d]] for d in free)
        in_exponent = np.minimum((1 - _NET_GAIN) * gain / np.maximum(at_centre, 1e-250), 1) * (gain > 0)
        net = gain - in_exponent * at_centre
        slope = in_exponent * tightness / np.maximum(net, 1e-250)
        exponents = [effects[d].loss + slope * extra[d] for d in free]
        chosen = [centre[d] for d in free]
        running = _holder(exponents, chosen)
        up_weight = (
            grid.weights[:times] * h_best * net * np.exp(slope * sum(extra[d][centre[d]] for d in free))
        )
        low_weight = grid.weights[:times] * h_worst

        # An age's own terms are failure (1 - R1) - L at_end R1 - L of_fall (R0 - R1). What they add for each unit of
        # R1 is set against the failure cost as far as that goes, and the rest is taken at the box's worst.
        at_end, of_fall = (threshold * extra[ages] for extra in sums.extra_uptime)
        adds = np.maximum(of_fall - at_end, 0)
        offset, gains = np.minimum(adds, failure), np.maximum(at_end - of_fall, 0)
        edges, place = np.unique(sums.edge_of_time[np.r_[starts, ends]], return_inverse=True)
        start_place, end_place = place.reshape(2, -1)
        at_edges = np.searchsorted(sums.edge_of_time, edges)
        failing = _holder([effects[d].loss[:, at_edges] for d in free], chosen)
        edge_weight = grid.weights[at_edges] * h_best[at_edges]

        terms = [np.tile(self.lower.unit_costs.least(domain), len(ages)) for domain in box.domains]
        for d, (share, z), (edge_share, edge_z) in zip(free, running, failing, strict=True):
            rate = -_weighted(np.exp(-z), share * up_weight)
            above_worst = np.exp(np.minimum(effects[d].worst_loss - effects[d].bottom_loss, 300))
            rate += _weighted(above_worst * ((1 - in_exponent) * extra[d] + overrun) - overrun, low_weight)
            terms[d] += sums.integral(rate, ages)
            works, lost = (_weighted(f(-edge_z), edge_share * edge_weight) for f in (np.exp, np.expm1))
            terms[d] -= (failure - offset) * lost[:, end_place]
            terms[d] -= gains * works[:, end_place] + of_fall * works[:, start_place]
        for term, effect in zip(terms, effects, strict=True):
            if effect.refund is not None:
                term += sums.integral(grid.mean(effect.refund), ages)

        best, worst = grid.mean(h_best), grid.mean(h_worst)
        longest = sums.uptime(best, ages) + of_fall / threshold * best[ends]
        shortest = sums.uptime(worst, ages) - of_fall / threshold * (worst[starts] - worst[ends])
        margins = np.exp(self.margins[ages])
        constant = (failure - offset) * grid.mean(envelope.best.q[ends], ends)
        constant += offset + (adds - offset) * worst[ends]
        constant += sums.integral(grid.mean(overrun * h_worst), ages) - sums.cost_allowance[ages]
        constant -= threshold * (sums.uptime_allowance[ages] + (margins - 1) * longest)
        return Relaxation(
            constant,
            terms,
            lambda least: threshold * (1 - ROUNDING) + least / shortest / margins,
            [e.weakness for e in effects],
        )


@dataclass(frozen=True)
class GridHazard:
    """The cumulative hazard of a mission: -log of its reliability."""

    grid: Grid
    margin: float
    """How far the true hazard may be from the grid's, relative to itself."""

    @property
    def ages(self) -> Ints:
        return np.zeros(1, np.int64)

    @property
    def batch(self) -> int:
        return min(_MOST_OPTIONS, ENTRIES // self.grid.points)

    def hazards(self, allocations: Ints) -> Floats:
        works, fails, _ = self.grid.system(allocations, 1)
        return hazard_of(works[:, 0], fails[:, 0])

    def estimate(self, allocations: Ints, ages: Ints, threshold: float) -> tuple[Floats, Floats]:
        hazards = self.hazards(allocations)
        return hazards / (1 + self.margin), hazards * (1 + self.margin)

    def relax(self, box: Box, threshold: float, centre: list[int]) -> Relaxation:
        """Without a frailty the losses simply add. With one, the smaller of R and 1 - R keeps the precision."""
        envelope, weights, limit = (
            Envelope(self.grid, box, 1, np.ones(1)),
            self.grid.weights[0],
            threshold * (1 + self.margin),
        )
        best, losses = envelope.best, [effect.loss for effect in envelope.effects]
        weakness = [effect.weakness for effect in envelope.effects]
        self.grid.meter.count(20 * len(losses), sum(loss.size for loss in losses) / len(losses))
        if len(weights) == 1:
            constant = np.minimum(hazard_of(best.p[0], best.q[0]), 1e3) - limit
            terms = [loss[:, 0] for loss in losses]
            return Relaxation(
                constant, terms, lambda least: (limit * (1 - ROUNDING) + least) / (1 + self.margin), weakness
            )
        works, fails = math.exp(-limit), -math.expm1(-limit)
        decay = np.expm1 if fails < works else np.exp
        terms = [-_weighted(decay(-z), share * weights * best.p) for share, z in _holder(losses, centre)]
        constant = best.q @ weights - fails if fails < works else np.array([works])

        def bound(least: Floats) -> Floats:
            most_works, least_fails = works - least, fails * (1 - ROUNDING) + least
            return hazard_of(np.maximum(most_works, 0), np.maximum(least_fails, 0)) / (1 + self.margin)

        return Relaxation(constant, terms, bound, weakness)


def hazard_of(works: Floats, fails: Floats) -> Floats:
    """-log of the reliability, from whichever of it and the unreliability is the more precise."""
    fails = fails * (fails >= NEGLIGIBLE)  # Down there, each route has a floor of its own in place of 0.
    with np.errstate(divide="ignore"):
        return np.where(fails < 0.5, -np.log1p(-np.minimum(fails, 1)), -np.log(np.minimum(works, 1)))
