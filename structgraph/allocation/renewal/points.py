"""`Points`: the values of the frailties, and the states of the shocks, at which a grid tabulates each time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._util.arrays import Bools, Floats, Ints
from ..._util.errors import AccuracyError
from ...dependence.base import Dependence, Frailty
from ...dependence.frailty import FrailtyModel
from ...dependence.gauss_rules import GaussRule, gauss_rule, reach
from ...dependence.independence import NoFrailty
from ...dependence.nested import Axis, Fineness, Span, nested_axis
from ...dependence.shared_nodes import SharedFrailty
from ...distributions.laws import Law, probabilities
from ...reliability.model import SystemModel
from ..search.layout import Layout

_HIGHEST_ON_A_PANEL = 20


class Orders(NamedTuple):
    """How fine the rules are: that of the grid's own frailty, and those of the groups within tied modules."""

    grid: int = 0
    groups: int = 0


@dataclass(frozen=True)
class Points:
    """Each node of the grid's own frailty, with each state of the shocks that are conditioned on."""

    orders: Orders
    frailty: Frailty
    rule_weights: Floats
    node: Ints
    """For each point, its node of the frailty."""
    spared: Mapping[int, tuple[Law, Bools]]
    """For each of those shocks, its law and the points at which it hasn't struck."""
    groups: Mapping[int, Axis]
    """For each group within a tied module, its nodes and its kernel [point, node]."""

    @property
    def widest(self) -> int:
        """The most points or nodes of any table."""
        return max([len(self.node), *(axis.weights.shape[1] for axis in self.groups.values())])

    def weights(self, times: Floats) -> Floats:
        """[time, point]."""
        weights = np.tile(self.rule_weights[self.node], (len(times), 1))
        for law, spared in self.spared.values():
            struck, not_yet = probabilities(law, times[:, None])
            weights *= np.where(spared, not_yet, struck)
        return weights


@dataclass(frozen=True)
class Rules:
    """Makes the points of any orders, leaving out so much of the tails of the grid's frailty, and of the groups'."""

    model: SystemModel
    layout: Layout
    members: int
    tail: float
    group_tail: float

    @property
    def grid_copula(self) -> Dependence:
        group = self.layout.group
        return self.model.dependence if group is None else self.model.causes.copula_groups[group].dependence

    @property
    def needed(self) -> tuple[bool, bool]:
        """Whether each of the `Orders` has any effect."""
        return not self.grid_copula.independent, len(self.model.causes.copula_groups) > (
            self.layout.group is not None
        )

    def __call__(self, orders: Orders) -> Points:
        """Raises AccuracyError if a copula has no such rule."""
        frailty: Frailty = NoFrailty()
        rule, weights = None, np.ones(1)
        if not self.grid_copula.independent:
            frailty, rule = self._gauss(self.grid_copula, orders.grid, self.tail)
            weights = rule.weights
        shocks = self.layout.shocks
        state, node = np.divmod(np.arange(2 ** len(shocks) * len(weights)), len(weights))
        spared = {e: (self.model.causes.shocks[e].law, state >> bit & 1 == 0) for bit, e in enumerate(shocks)}
        groups = {}
        for number, group in enumerate(self.model.causes.copula_groups):
            if number != self.layout.group:
                axis = self._group_axis(group.dependence, orders.groups, rule)
                groups[number] = Axis(axis.frailty, axis.weights[node if len(axis.weights) > 1 else 0 * node])
        return Points(orders, frailty, weights, node, spared, groups)

    def _gauss(self, copula: Dependence, order: int, tail: float) -> tuple[Frailty, GaussRule]:
        if isinstance(copula, FrailtyModel) and (rule := gauss_rule(copula, self.members, order, tail)):
            return SharedFrailty(copula, [rule], [len(rule.y)]), rule
        raise AccuracyError("this dependence has no shared rule")

    def _group_axis(self, copula: Dependence, order: int, outer_rule: GaussRule | None) -> Axis:
        outer = self.model.dependence
        if not isinstance(outer, FrailtyModel):
            frailty, rule = self._gauss(copula, order, self.group_tail)
            return Axis(frailty, rule.weights[None])
        assert isinstance(copula, FrailtyModel) and outer_rule
        first, last = reach(copula, self.members, self.group_tail)
        # A panel needs about half the nodes that a Gauss rule for the whole law does.
        on_a_panel = 2 + order // 2
        splits = math.ceil(on_a_panel / _HIGHEST_ON_A_PANEL)
        return nested_axis(
            copula, Span(first, first, last), Fineness(on_a_panel // splits, splits), outer, outer_rule
        )
