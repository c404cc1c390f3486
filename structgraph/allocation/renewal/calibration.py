"""Choosing the grids for the cost rate.

In time, a grid gives a lower bound whatever its panels are (sums.py), and they are refined only to make that tight.

The average over a copula's frailty is a Gauss rule, whose error is measured. The rule is tried on the *probes*
(probes.py), and its order is raised until they agree with a finer one. The margin that a proof then allows is several
times the largest difference. Every allocation that is later priced in full is checked against it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ..._util.arrays import Floats, Ints
from ..._util.errors import AccuracyError
from ...dependence.gauss_rules import ORDERS
from ...reliability.model import SystemModel
from ..search.budget import Meter
from ..search.layout import Layout
from ..search.space import Amounts, Space
from .banks import grid_of
from .bends import STEPS, in_steps, unevenness
from .cost_bound import CycleGrid, GridCost
from .curves import Curves
from .panels import Trial, recut
from .points import Orders, Points, Rules
from .probes import probes_of
from .sums import Sums

SAFETY = 3.0
"""A margin is so many times the largest error that was seen."""
WIDEST_MARGIN = 0.01
"""A grid that is found to be further off than this is given up."""
_SKETCHY, _SKETCH_PIECES = 0.05, 3.0
"""The tolerance of a sketch, and into how many it cuts each of the first panels."""
_RULE_SHARE = 1 / 8
"""Of the tolerance, for the error of a rule. That counts on both sides, and with the factor for safety."""
_TIGHT_ENOUGH, _ROUNDS = 2, 6
"""The panels are cut anew until they give away at most so many times what was aimed at, but no more often than this."""
_SLACK = 0.04
"""At an age whose rate is above the best by x, a rule may be off by this share of x more."""
_ORDERS = (10, 13, 16, 20, 24, 29, 35, 42, 50, 60, 72, 90, 120, 160, 240)
_WIDEST_TO_MEASURE = 1.5
"""In log time, of a panel on which a rule is tried."""
_FINER_TAIL = 1e-4
"""A rule is held against one that leaves out only this share of its tails."""
FIRST_HELD = 10
"""The order of a rule that isn't being sought yet."""
_GAIN_PER_ORDER = 2.5
"""From one of these orders to the next, the error seldom falls by more than this."""
_LOST_LIFE = 1e-9
"""The life that is left at a grid's last age may be this share of its first age."""
_FEWEST_PANELS, _MOST_PANELS = 30, 400
_MOST_BANKS, _MOST_ENTRIES = 3000, 2e7
"""Banks, and their samples in all. Beyond these, tabulating the banks would take much of the budget."""


def rules_for(model: SystemModel, layout: Layout, space: Space, tail: float) -> Rules:
    return Rules(model, layout, int(space.most_units @ model.structure.sizes), tail, tail)


@dataclass(frozen=True)
class CostCalibration:
    """All that a grid for the cost rate depends on."""

    model: SystemModel
    layout: Layout
    space: Space
    meter: Meter
    unit_costs: Amounts
    death_costs: Floats
    """[type, option]."""
    failure: float
    age: float | None
    """Infinite to run to failure, and None for the optimal age."""
    floor: float
    """A probability of failure that is small against this doesn't change a cycle's cost."""

    @cached_property
    def sketch(self) -> GridCost:
        """A rough grid that bounds nothing, for a first descent. Raises AccuracyError if there is no grid."""
        if self._banks > _MOST_BANKS:
            raise AccuracyError("the grid is too large")
        edges, kept = self._first_edges(_SKETCHY, None)
        edges = recut(edges, np.full(len(edges) - 1, _SKETCH_PIECES), kept, _MOST_PANELS)
        plain = self._plain(edges, self._rule(_SKETCHY)(Orders(FIRST_HELD, FIRST_HELD)))
        return GridCost(plain, plain, np.zeros(len(edges) + 1), _SKETCHY)

    def grid(self, focus: Ints, tolerance: float, coarser: GridCost | None = None) -> GridCost:
        """A grid that is good to `tolerance` around the best ages of the `focus`, refined from a `coarser` one.

        Raises AccuracyError if there is none.
        """
        sketch, rule = self.sketch.plain, self._rule(tolerance)
        probes = np.vstack([focus, probes_of(self.space, sketch.grid, sketch.sums.time_weights)])
        coarser = coarser or self.sketch
        edges, kept = self._first_edges(tolerance, coarser)
        orders, measured_on = coarser.lower.orders, None
        while True:
            edges, lower, plain = self._refined(probes, len(focus), tolerance, kept, edges, rule(orders))
            if edges is not measured_on:
                measured_on = edges
                orders, errors = self._rule_orders(probes, len(focus), tolerance, edges, rule, orders)
            if orders == lower.orders:
                break
        if not np.isfinite(errors).all():
            raise AccuracyError("no shared rule is accurate enough")
        lower.grid.tabulate()
        plain.grid.tabulate()
        return GridCost(lower, plain, SAFETY * errors + tolerance / 100, tolerance)

    def _rule(self, tolerance: float) -> Rules:
        tail = 10.0 ** math.floor(math.log10(tolerance * min(self.floor, 1)))
        return rules_for(self.model, self.layout, self.space, tail)

    @cached_property
    def _banks(self) -> int:
        return int(sum(dict(zip(self.model.declared_types, self.space.most + 1, strict=True)).values()))

    def _first_edges(self, tolerance: float, coarser: GridCost | None) -> tuple[Floats, Floats]:
        """In log time; and those that must stay. Nothing that matters happens before the first."""
        marginals = self.model.marginals
        largest = [self.model.banks(self.space.fills_of(row)) for row in self.space.extremes]
        edges, heavy = max(
            (marginals.first_edges(banks, self.floor) for banks in largest), key=lambda edges: edges[0][-1]
        )
        first = marginals.early(tolerance * min(self.floor, 1) / self._most_units / 500)
        last = edges[-1] if self.age is None else min(edges[-1], math.log(self.age))
        if heavy and last == edges[-1]:
            # A unit's heavy tail need not be the system's.
            left = self.model.lifetime(self.space.fills_of(self.space.most)).probability(
                np.exp([last]), up=True
            )[0]
            if self.space.has_choice or left > _LOST_LIFE * math.exp(first - last):
                raise AccuracyError("the tail is too heavy for a grid")
        first = min(first, last - 1)
        if coarser:
            edges = np.log(coarser.lower.sums.edges[2:])
        kept = np.unique(np.clip([first, *marginals.kinks, last], first, last))
        return np.union1d(kept, np.clip(edges, first, last)), kept

    @property
    def _most_units(self) -> int:
        return int(self.space.most_units @ self.model.structure.sizes)

    def _curves(self, times: Floats, points: Points) -> Curves:
        return Curves(self.model, self.layout, self.space, self.meter, points, times, self.death_costs)

    def _on(self, curves: Curves, sums: Sums) -> CycleGrid:
        return CycleGrid(grid_of(curves, sums), sums, self.unit_costs, self.failure, curves.points.orders)

    def _plain(self, log_edges: Floats, points: Points) -> CycleGrid:
        edges = np.r_[0, 0, np.exp(log_edges)]
        return self._on(self._curves(edges, points), Sums.trapezoids(edges, self.age is None))

    def _refined(
        self,
        probes: Ints,
        focus: int,
        tolerance: float,
        kept: Floats,
        log_edges: Floats,
        points: Points,
    ) -> tuple[Floats, CycleGrid, CycleGrid]:
        """The edges after cutting them anew; the grid of lower bounds on them, and the plain one."""
        most = min(_MOST_PANELS, int(_MOST_ENTRIES / self._banks / points.widest / STEPS))
        if most < _FEWEST_PANELS:
            raise AccuracyError("the grid is too large")
        typical = math.exp(self.model.marginals.early(0.5 / self._most_units))
        rounds = _ROUNDS
        while True:
            edges = np.r_[0, 0, np.exp(log_edges)]
            curves = self._curves(in_steps(edges), points)
            # In a long tail, even a tiny probability adds to the uptime.
            uneven = unevenness(curves, tolerance / 50 * np.minimum(min(self.floor, 1), typical / edges[1:]))
            plain = self._on(curves, Sums.trapezoids(edges, self.age is None))
            loose = Trial(plain, probes, focus).looseness(uneven, tolerance)
            if not rounds or loose.worst <= _TIGHT_ENOUGH:
                sums = Sums.bounding(edges, self.age is None, uneven, loose.chosen, self.failure)
                return log_edges, self._on(curves, sums), plain
            # Only the panels that were made for another purpose are ever joined, so that this comes to an end.
            pieces = np.maximum(loose.pieces[2:], 0.5 if rounds == _ROUNDS else 1)
            rounds = min(rounds - 1, 1 if pieces.sum() > most else rounds)
            log_edges = recut(log_edges, pieces, kept, most)

    def _allowed(self, rates: Floats, focus: int, tolerance: float) -> Floats:
        """For each age, the relative error that the rates [probe, age] may have."""
        if not (rates[:, -1] > 0).all() or not np.isfinite(rates).all():
            raise AccuracyError("the cost rate is degenerate")
        if self.age is not None:
            return np.append(np.full(rates.shape[1] - 1, math.inf), _RULE_SHARE * tolerance)
        above_best = np.log(rates[:focus] / rates[:focus].min(axis=1, keepdims=True)).min(axis=0)
        return np.asarray(_RULE_SHARE * tolerance + _SLACK * above_best)

    def _rule_orders(
        self, probes: Ints, focus: int, tolerance: float, edges: Floats, rule: Rules, lowest: Orders
    ) -> tuple[Orders, Floats]:
        """The lowest orders from `lowest` on that are good enough, and their error at each age.

        Each is found with the other held, and their errors add up.
        """
        outer, groups = lowest
        errors, search = np.zeros(len(edges) + 1), partial(self._rule_order, probes, focus, tolerance, edges)
        if rule.needed[1]:
            held = outer or FIRST_HELD
            groups, errors = search(
                lambda k: rule(Orders(held, k)),
                lambda k: replace(rule, group_tail=rule.tail * _FINER_TAIL)(Orders(held, k)),
                groups,
            )
        if rule.needed[0]:
            outer, more = search(
                lambda k: rule(Orders(k, groups)),
                lambda k: replace(rule, tail=rule.tail * _FINER_TAIL)(Orders(k, groups)),
                outer,
            )
            errors = errors + more
        return Orders(outer, groups), errors

    def _rule_order(
        self,
        probes: Ints,
        focus: int,
        tolerance: float,
        edges: Floats,
        rule: Callable[[int], Points],
        reference: Callable[[int], Points],
        lowest: int,
    ) -> tuple[int, Floats]:
        """The lowest order from `lowest` on that is good enough, and its error at each age."""
        # The panels are much finer than the ripples of a rule's error, so every other edge is enough.
        # But on a wide one, the trapezoids would magnify what a rule leaves out of a long tail.
        all_edges, edges = edges, edges[::-2][::-1]
        edges = recut(edges, np.ceil(np.diff(edges) / _WIDEST_TO_MEASURE), edges, 2 * _MOST_PANELS)
        ages = np.arange(1, len(edges) + 1)
        finest, finer = 0, np.empty(0)
        orders = [order for order in _ORDERS if order >= lowest]
        while orders:
            order = orders[0]
            if finest < 1.7 * order:
                finest = min(max(3 * order, 32), ORDERS[-1])
                finer = self._plain(edges, reference(finest)).rates(probes, ages)
            rates = self._plain(edges, rule(order)).rates(probes, ages)
            errors = np.nan_to_num(np.abs(rates / finer - 1)).max(axis=0)
            excess = (errors / self._allowed(finer, focus, tolerance)).max()
            if excess <= 1:
                errors = _with_neighbours(errors) if self.age is None else errors
                return order, np.append(errors[0], errors[np.searchsorted(edges, all_edges)])
            orders = orders[int(np.clip(math.log(excess, _GAIN_PER_ORDER), 1, 4)) :]
        raise AccuracyError("no shared rule is accurate enough")


def _with_neighbours(errors: Floats) -> Floats:
    """The largest of each error, the next and the one before."""
    padded = np.pad(errors, 1)
    return np.asarray(np.max([errors, padded[2:], padded[:-2]], axis=0))
