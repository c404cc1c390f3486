"""`Leaves`: each bank and each shock on a grid's times and points, tabulated once."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import numpy as np

from ..._util.arrays import Floats, Ints
from .curves import Curves
from .sums import Sums
from .tied import ShockLeaf
from .tree import Leaf, Table

BOTTOM, TOP = 2**20, 2**21
"""Added to a bank's place, these stand for the envelopes of that bank and all later ones, from below and above."""


class Leaves:
    def __init__(self, curves: Curves, sums: Sums | None = None) -> None:
        """With `sums`, at their times and with the costs of deaths. Without, only the curves' probabilities."""
        self.curves, self.sums, self.fills, self._keys = curves, sums, curves.fills, curves.keys
        self.times = sums.times if sums else curves.times
        self._single: dict[tuple[Hashable, int], Table] = {}
        self._whole: dict[Hashable, Table] = {}
        """Without deaths the tables are small, and all of a kind's banks are in one: then their two envelopes."""

    def __getstate__(self) -> dict[str, Any]:
        """A worker gets what `tabulate` made, and not the model."""
        return vars(self) | {"curves": None}

    @property
    def is_quick(self) -> bool:
        """Whether a table is made sooner than it would be found among those that are kept."""
        return bool(self._whole)

    def tabulate(self) -> None:
        """Make all the banks."""
        for leaf in self.curves.layout.tree.walk():
            if isinstance(leaf, Leaf) and self.sums is None:
                key = self._key(leaf)
                self._whole[key] = self._whole.get(key) or self._all_banks(leaf.kind)
            elif isinstance(leaf, Leaf | ShockLeaf):
                for place in range(len(self.fills[leaf.variables[0]]) if len(leaf.variables) else 1):
                    self._one(leaf, place)

    def table(self, leaf: Leaf | ShockLeaf, allocations: Ints, times: int) -> Table:
        places = allocations[:, leaf.variables[0]] if len(leaf.variables) else np.zeros(1, np.int64)
        if whole := self._whole.get(self._key(leaf)):
            which, place = np.divmod(places, BOTTOM)
            return whole.only(which * (len(whole.p) // 3) + place, times)
        banks = [self._one(leaf, place) for place in places.tolist()]
        p, q = (
            np.stack([bank.p[0, :times] for bank in banks]),
            np.stack([bank.q[0, :times] for bank in banks]),
        )
        deaths = np.stack([bank.deaths_up[:, 0, :times] for bank in banks], axis=1)
        return Table(p, q, deaths, np.zeros_like(deaths))

    def _key(self, leaf: Leaf | ShockLeaf) -> Hashable:
        return self._keys[leaf.kind] if isinstance(leaf, Leaf) else leaf.shock

    def _one(self, leaf: Leaf | ShockLeaf, place: int) -> Table:
        key = (self._key(leaf), place)
        if key not in self._single and place >= BOTTOM:
            banks = [self._one(leaf, at) for at in range(place % BOTTOM, len(self.fills[leaf.variables[0]]))]
            p, q = np.concatenate([bank.p for bank in banks]), np.concatenate([bank.q for bank in banks])
            p, q = (p.max(axis=0), q.min(axis=0)) if place >= TOP else (p.min(axis=0), q.max(axis=0))
            deaths = np.min([bank.deaths_up for bank in banks], axis=0)
            self._single[key] = Table(p[None], q[None], deaths, deaths)
        elif key not in self._single:
            with np.errstate(all="ignore"):
                self._single[key] = (
                    self._bank(leaf.kind, place) if isinstance(leaf, Leaf) else self._shock(leaf, place)
                )
        return self._single[key]

    def _all_banks(self, number: int) -> Table:
        model, frailty = self.curves.model, self.curves.frailty(number)
        with np.errstate(all="ignore"):
            p, q = model.bank_probabilities(number, self.fills[model.kinds[number].type], self.times, frailty)
        self.curves.meter.count(100, p.size)
        lowest, highest = (partial(_onwards, end.accumulate) for end in (np.minimum, np.maximum))
        p, q = np.concatenate([p, lowest(p), highest(p)]), np.concatenate([q, highest(q), lowest(q)])
        return self._placed(number, p, q, np.zeros((0, *p.shape)))

    def _bank(self, number: int, place: int) -> Table:
        assert self.sums
        course, rows = self.curves.of_bank(number, place), np.searchsorted(self.curves.times, self.times)
        deaths = self.sums.death_weights(course)
        return self._placed(number, course.p[None, rows], course.q[None, rows], deaths[:, None])

    def _placed(self, number: int, p: Floats, q: Floats, deaths: Floats) -> Table:
        """At the grid's points; or left on the nodes of its group's frailty, if a tied module averages that."""
        kind, nodes = self.curves.model.kinds[number], self.curves.nodes
        if kind.group not in nodes.groups and p.shape[-1] != len(nodes.node):
            p, q, deaths = (x[..., nodes.node % x.shape[-1]] for x in (p, q, deaths))
            for shock in set(kind.shocks) & set(nodes.spared):
                spared = nodes.spared[shock][1]
                p, q, deaths = p * spared, np.where(spared, q, 1), deaths * spared
        return Table(p, q, deaths, deaths)

    def _shock(self, leaf: ShockLeaf, place: int) -> Table:
        option = self.fills[leaf.variables[0]][place].argmax() if len(leaf.variables) else 0
        course, rows = (
            self.curves.of_shock(leaf.shock, option),
            np.searchsorted(self.curves.times, self.times),
        )
        p, q = course.p[None, rows], course.q[None, rows]
        if leaf.shock in self.curves.nodes.spared:
            p = np.ones_like(p) * self.curves.nodes.spared[leaf.shock][1]
            q = 1 - p
        deaths = np.zeros((self.curves.signs, *p.shape))
        return Table(p, q, deaths, deaths)


def _onwards(accumulate: Callable[[Floats], Floats], values: Floats) -> Floats:
    return accumulate(values[::-1])[::-1]
