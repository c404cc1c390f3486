"""A lower bound on the cost rate of a whole box of allocations, with one term for each domain.

sums.py bounds one allocation's rate by a grid's cost / uptime. That is below a threshold L only if, at some age,

    cost - L uptime  <  0                                                                       (Dinkelbach 1967).

Here the left side is bounded from below by a constant plus one term for each domain d, which depends on its option
alone. Each domain can then be minimised by itself. With the reliability h at each time and point, the time's weight w,
the mean E over the points, and R0 and R1 the means of h at the start and the end of the age's last panel,

    cost - L uptime  =  the units' cost - the allowances
                        + sum_(times up to the age) E[deaths - L w h]                           (the running part)
                        + failure (1 - R1) - L (at_end R1 + of_fall (R0 - R1))                  (the age's part).

Here at_end and of_fall are `Sums.extra_uptime`. The units' cost is a sum over the domains already. For the rest,
search/envelope.py gives, at each time and point,

    (a)  h  <=  U = h_best exp(-sum_d loss_d),
    (b)  h  >=  h_worst prod_d a_d,              a_d = exp(worst_loss_d - bottom_loss_d) >= 1,
    (c)  deaths  >=  h sum_d costs_d + sum_d refund_d,
    (d)  exp(-sum_d x_d)  <=  sum_d share_d exp(-z_d),       for any x_d, with equality at the centre (`separated`).

The running part.

1. Write costs_d = least_d + extra_d, where least_d is the lowest over the options, and X = sum_d extra_d. Write
   L w - sum_d least_d = surplus - deficit, of which neither is negative and one is 0. By (c), but for the refunds,

       deaths - L w h  >=  -h (surplus - k X)  +  h (deficit + (1 - k) X),

   for any k from 0 to 1. It is the share of the extra deaths that is *netted* against the surplus.

2. In the second term more reliability hurts, so it takes (b). A product of factors of at least 1 is no less than any
   one of them, nor than 1 + sum_d (a_d - 1). So the term is at least

       h_worst [ deficit + sum_d ( (a_d - 1) deficit + a_d (1 - k) extra_d ) ].

3. In the first, (a) and (b) give r U <= h <= U, where the least *ratio* of the two bounds is

       r = h_worst / h_best exp(sum_d (worst_loss_d + the least of loss_d - bottom_loss_d)).

   So it is at least -U (surplus - k r X). Let X_c be X at the centre, net = surplus - k r X_c, and slope = k r / net.
   Since 1 - y <= exp(-y), the bracket is at most net exp(-slope (X - X_c)). So the term is at least

       -h_best net exp(slope X_c) exp(-sum_d (loss_d + slope extra_d)),

   and (d) parts that by domain. k is 1, unless that would leave less than `_LEAST_NET` of the surplus as net.

The age's part. Let L (of_fall - at_end) = adds - gains, again with one of them 0, and offset = min(adds, failure).
The part is then

       (failure - offset) (1 - R1)  +  offset  +  (adds - offset) R1  -  gains R1  -  L of_fall R0.

The third term takes the box's worst R1. The others take (a), parted by (d).

The margin. The average over a copula's frailty may be off by a factor M, so the test is made for L M in place of L.
That takes off at most L (M - 1) times the box's longest uptime.

Where the least value m of the left side is positive, no rate in the box is below L. Where it isn't, none is below
L + m / (M times the shortest uptime).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._util.arrays import Floats, Ints
from ..search.box import Box
from ..search.envelope import Envelope, over_points, separated
from ..search.grid import ENTRIES, Grid
from ..search.objective import Objective, Relaxation
from ..search.space import Amounts
from ..search.tree import ROUNDING
from .points import Orders
from .sums import Sums

_LEAST_NET = 0.3
"""With less, the exponential of step 3 bends too much to be a close bound."""
_GUESS_ERROR = 0.4
"""The error of the trapezoidal rule is taken to be within this share of its distance from the lower bound."""
_Part = tuple[Floats, dict[int, Floats]]
"""A constant [age], and the terms [option, age] of the domains that have a choice, by their numbers."""


@dataclass(frozen=True)
class CycleGrid:
    """A grid whose times are those of some `Sums`, so that it gives the totals of a renewal cycle."""

    grid: Grid
    sums: Sums
    unit_costs: Amounts
    """What the banks add to every cycle, whether or not their units die."""
    failure: float
    orders: Orders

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
class GridCost(Objective):
    """The cost rate. Only the `lower` grid rules anything out."""

    lower: CycleGrid
    """Its rates are lower bounds; see sums.py."""
    plain: CycleGrid
    """The same with the trapezoidal rule, for guessing which allocations lead."""
    margins: Floats
    """For each age, how far the average over the frailty may be off: a logarithm. This error is measured."""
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
    def fitting(self) -> int:
        # Tables twice as large pay here, since a module that fits one is bounded exactly.
        return 2 * ENTRIES // self.lower.grid.points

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
        grid, sums, ages = self.lower.grid, self.lower.sums, box.ages
        starts, ends = sums.starts[ages], sums.ends[ages]
        times, middle = ends[-1] + 1, ends[len(ends) // 2]
        at_stake = threshold * sums.time_weights[:times] * (np.arange(times) <= middle)
        at_stake[middle] += self.lower.failure
        envelope = Envelope(grid, box, times, at_stake)
        centres = {d: centre[d] for d, domain in enumerate(box.domains) if len(domain) > 1}
        options = sum(len(box.domains[d]) for d in centres)
        grid.meter.count(60 * len(centres), options * envelope.best.p.size / len(centres) / 2)

        terms = [np.tile(self.lower.unit_costs.least(domain), len(ages)) for domain in box.domains]
        constant = -sums.cost_allowance[ages] - threshold * sums.uptime_allowance[ages]
        for part in (self._running_part, self._ages_part):
            part_constant, part_terms = part(envelope, threshold, centres)
            constant = constant + part_constant
            for d, term in part_terms.items():
                terms[d] += term
        for term, effect in zip(terms, envelope.effects, strict=True):
            if effect.refund is not None:
                term += sums.integral(grid.mean(effect.refund), ages)

        # R0 - R1 is at most R0, and at least 0.
        best, worst, of_fall = (
            grid.mean(envelope.best.p),
            grid.mean(envelope.worst.p),
            sums.extra_uptime[1][ages],
        )
        longest = sums.uptime(best, ages) + of_fall * best[ends]
        shortest = sums.uptime(worst, ages) - of_fall * (worst[starts] - worst[ends])
        margins = np.exp(self.margins[ages])
        return Relaxation(
            constant - threshold * (margins - 1) * longest,
            terms,
            lambda least: threshold * (1 - ROUNDING) + least / shortest / margins,
            [effect.weakness for effect in envelope.effects],
        )

    def _running_part(self, envelope: Envelope, threshold: float, centres: dict[int, int]) -> _Part:
        grid, sums, box, effects = self.lower.grid, self.lower.sums, envelope.box, envelope.effects
        h_best, h_worst, weights = envelope.best.p, envelope.worst.p, grid.weights[: envelope.times]

        # Step 1.
        costs = [np.asarray(effect.costs) for effect in effects]
        least = [by_option.min(axis=0) for by_option in costs]
        extra = {d: costs[d] - least[d] for d in centres}
        balance = threshold * sums.time_weights[: envelope.times, None] - sum(least)
        surplus, deficit = np.maximum(balance, 0), np.maximum(-balance, 0)

        # Step 3. The ratio is 1 if the pieces are in series, and no option is open.
        at_worst = h_best * np.exp(-sum(effect.worst_loss for effect in effects))
        ratio = np.minimum(h_worst / np.maximum(at_worst, 1e-250), 1)
        for effect, domain in zip(effects, box.domains, strict=True):
            if domain.has_open:
                ratio *= np.exp((effect.loss - effect.bottom_loss).min(axis=0))
        at_centre = sum(extra[d][option] for d, option in centres.items())
        netted = np.minimum((1 - _LEAST_NET) * surplus / np.maximum(ratio * at_centre, 1e-250), 1) * (
            surplus > 0
        )
        net = surplus - netted * ratio * at_centre
        slope = netted * ratio / np.maximum(net, 1e-250)
        gain_weights, cost_weights = weights * h_best * net * np.exp(slope * at_centre), weights * h_worst
        parted = separated([effects[d].loss + slope * extra[d] for d in centres], list(centres.values()))

        terms = {}
        for d, (share, z) in zip(centres, parted, strict=True):
            # Step 2.
            a = np.exp(np.minimum(effects[d].worst_loss - effects[d].bottom_loss, 300))
            spent = over_points(a * ((1 - netted) * extra[d] + deficit) - deficit, cost_weights)
            terms[d] = sums.integral(spent - over_points(np.exp(-z), share * gain_weights), box.ages)
        return sums.integral(grid.mean(deficit * h_worst), box.ages), terms

    def _ages_part(self, envelope: Envelope, threshold: float, centres: dict[int, int]) -> _Part:
        grid, sums, failure, ages = self.lower.grid, self.lower.sums, self.lower.failure, envelope.box.ages
        starts, ends = sums.starts[ages], sums.ends[ages]
        at_end, of_fall = (extra[ages] for extra in sums.extra_uptime)
        adds, gains = threshold * np.maximum(of_fall - at_end, 0), threshold * np.maximum(at_end - of_fall, 0)
        offset = np.minimum(adds, failure)

        # One panel's end is the next one's start, so each edge is worked out once.
        edges, places = np.unique(sums.edge_of_time[np.r_[starts, ends]], return_inverse=True)
        (start, end), times = places.reshape(2, -1), np.searchsorted(sums.edge_of_time, edges)
        weights = grid.weights[times] * envelope.best.p[times]
        parted = separated([envelope.effects[d].loss[:, times] for d in centres], list(centres.values()))

        terms = {}
        for d, (share, z) in zip(centres, parted, strict=True):
            # 1 - R1 is taken as the best's unreliability and what is lost from there, which keeps its digits.
            works, lost = (
                over_points(np.exp(-z), share * weights),
                -over_points(np.expm1(-z), share * weights),
            )
            terms[d] = (
                (failure - offset) * lost[:, end]
                - gains * works[:, end]
                - threshold * of_fall * works[:, start]
            )
        fails, worst = grid.mean(envelope.best.q[ends], ends), grid.mean(envelope.worst.p[ends], ends)
        return (failure - offset) * fails + offset + (adds - offset) * worst, terms
