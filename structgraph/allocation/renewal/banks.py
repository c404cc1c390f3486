"""`BankTables`: the renewal policy's blocks. Each is a bank or a shock, and its running cost is its units' deaths."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._util.arrays import Floats
from ..search.blocks import AnyLeaf, Blocks
from ..search.grid import Grid
from ..search.tied import ShockLeaf
from ..search.tree import Leaf, OptionTable
from .curves import Curves
from .sums import Sums


def grid_of(curves: Curves, sums: Sums | None = None) -> Grid:
    """With `sums`, at their times and with the costs of deaths. Without, at the curves' times."""
    return Grid(curves.layout.tree, BankTables(curves, sums), curves.meter)


class BankTables(Blocks):
    def __init__(self, curves: Curves, sums: Sums | None) -> None:
        self.curves, self.sums, self._keys = curves, sums, curves.keys
        self.times, self.has_costs = sums.times if sums else curves.times, sums is not None
        self.kernels = {number: axis.weights for number, axis in curves.points.groups.items()}
        self._rows = np.searchsorted(curves.times, self.times)
        super().__init__(curves.space, curves.points.weights(self.times))

    def __getstate__(self) -> dict[str, Any]:
        """A worker gets what `tabulate` made, and not the model."""
        return vars(self) | {"curves": None}

    def key(self, leaf: AnyLeaf) -> Hashable:
        return self._keys[leaf.kind] if isinstance(leaf, Leaf) else leaf.shock

    def block(self, leaf: AnyLeaf, choice: int) -> OptionTable:
        with np.errstate(all="ignore"):
            if isinstance(leaf, ShockLeaf):
                return self._shock(leaf, choice)
            assert self.sums
            course = self.curves.of_bank(leaf.kind, choice)
            deaths = self.sums.death_weights(course)[:, None]
            return self._at_points(leaf.kind, course.p[None, self._rows], course.q[None, self._rows], deaths)

    def all_blocks(self, leaf: AnyLeaf) -> OptionTable:
        if isinstance(leaf, ShockLeaf):
            return super().all_blocks(leaf)
        curves = self.curves
        fills = curves.space.fills[leaf.variables[0]]
        with np.errstate(all="ignore"):
            p, q = curves.model.bank_probabilities(leaf.kind, fills, self.times, curves.frailty(leaf.kind))
        curves.meter.count(100, p.size)
        return self._at_points(leaf.kind, p, q, np.zeros((0, *p.shape)))

    def _at_points(self, number: int, p: Floats, q: Floats, deaths: Floats) -> OptionTable:
        """At the grid's points; or left on the nodes of its group's frailty, if a tied module averages that."""
        kind, points = self.curves.model.kinds[number], self.curves.points
        if kind.group not in points.groups and p.shape[-1] != len(points.node):
            p, q, deaths = (x[..., points.node % x.shape[-1]] for x in (p, q, deaths))
            for shock in set(kind.shocks) & set(points.spared):
                spared = points.spared[shock][1]
                p, q, deaths = p * spared, np.where(spared, q, 1), deaths * spared
        return OptionTable.of(p, q, deaths)

    def _shock(self, leaf: ShockLeaf, choice: int) -> OptionTable:
        curves = self.curves
        option = curves.space.fills[leaf.variables[0]][choice].argmax() if len(leaf.variables) else 0
        course = curves.of_shock(leaf.shock, option)
        p, q = course.p[None, self._rows], course.q[None, self._rows]
        if leaf.shock in curves.points.spared:
            p = np.ones_like(p) * curves.points.spared[leaf.shock][1]
            q = 1 - p
        return OptionTable.of(p, q, np.zeros((curves.signs, *p.shape)))
