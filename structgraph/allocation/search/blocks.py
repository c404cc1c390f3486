"""`Blocks`: what a policy tells the search of each leaf of the system, at some weighted points.

A *block* is whatever a component becomes under one choice: a bank of units, say. A *point* is anything given which the
blocks are independent, such as a value of a common cause. The points come in rows, called *times*, and a measure is
made of the system's means over each row.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from types import MappingProxyType

import numpy as np

from ..._util.arrays import Floats, Ints
from .space import Space
from .tied import ShockLeaf
from .tree import Leaf, Node, OptionTable

BOTTOM, TOP = 2**20, 2**21
"""Added to a choice, these stand for the envelopes of that block and all later ones, from below and from above."""
AnyLeaf = Leaf | ShockLeaf


class Blocks(ABC):
    """Only `block` is needed. Each is asked for once."""

    has_costs = False
    """Whether the tables have running costs. Without, they are small, and all of a leaf's are kept in one."""
    kernels: Mapping[int, Floats] = MappingProxyType({})
    """For each group within a tied module, the weights [point, node] that average over its own common cause."""

    def __init__(self, space: Space, weights: Floats) -> None:
        self.choices = (space.most + 1).tolist()
        """How many each variable has."""
        self.weights = weights
        """[time, point]. None is negative, so a bound that holds at each point holds for the means."""
        self._single: dict[tuple[Hashable, int], OptionTable] = {}
        self._whole: dict[Hashable, OptionTable] = {}

    @abstractmethod
    def block(self, leaf: AnyLeaf, choice: int) -> OptionTable:
        """With one option: [1, time, point]."""

    def key(self, leaf: AnyLeaf) -> Hashable:
        """Leaves with one key have the same blocks."""
        return leaf

    def all_blocks(self, leaf: AnyLeaf) -> OptionTable:
        """With each choice as an option. Only blocks without costs are asked for so."""
        tables = [self.block(leaf, choice) for choice in range(self._count(leaf))]
        return OptionTable.of(np.concatenate([t.p for t in tables]), np.concatenate([t.q for t in tables]))

    @property
    def widest(self) -> int:
        """The most points or nodes of any table, at one time."""
        return int(max(weights.shape[1] for weights in (self.weights, *self.kernels.values())))

    def tabulate(self, tree: Node) -> None:
        """Make all the blocks, as a worker needs them."""
        for leaf in (node for node in tree.walk() if isinstance(node, AnyLeaf)):
            for choice in range(self._count(leaf) if self.has_costs else 1):
                self.table(leaf, np.full((1, len(self.choices)), choice), 1)

    def table(self, leaf: AnyLeaf, allocations: Ints, times: int) -> OptionTable:
        """For each allocation, at the first so many times."""
        choices = allocations[:, leaf.variables[0]] if len(leaf.variables) else np.zeros(1, np.int64)
        if not self.has_costs:
            if (key := self.key(leaf)) not in self._whole:
                self._whole[key] = _with_envelopes(self.all_blocks(leaf))
            envelope, choice = np.divmod(choices, BOTTOM)
            return self._whole[key].only(envelope * self._count(leaf) + choice, times)
        tables = [self._one(leaf, choice) for choice in choices.tolist()]
        p, q = np.stack([t.p[0, :times] for t in tables]), np.stack([t.q[0, :times] for t in tables])
        return OptionTable.of(p, q, np.stack([t.costs_up[:, 0, :times] for t in tables], axis=1))

    def _count(self, leaf: AnyLeaf) -> int:
        return int(self.choices[leaf.variables[0]]) if len(leaf.variables) else 1

    def _one(self, leaf: AnyLeaf, choice: int) -> OptionTable:
        key = (self.key(leaf), choice)
        if key not in self._single and choice >= BOTTOM:
            tables = [self._one(leaf, later) for later in range(choice % BOTTOM, self._count(leaf))]
            p, q = np.concatenate([t.p for t in tables]), np.concatenate([t.q for t in tables])
            p, q = (p.max(axis=0), q.min(axis=0)) if choice >= TOP else (p.min(axis=0), q.max(axis=0))
            self._single[key] = OptionTable.of(p[None], q[None], np.min([t.costs_up for t in tables], axis=0))
        elif key not in self._single:
            self._single[key] = self.block(leaf, choice)
        return self._single[key]


def _with_envelopes(table: OptionTable) -> OptionTable:
    """The options, then the `BOTTOM` of each, and then the `TOP`."""

    def onwards(extreme: np.ufunc, values: Floats) -> Floats:
        return np.asarray(extreme.accumulate(values[::-1])[::-1])

    p = np.concatenate([table.p, onwards(np.minimum, table.p), onwards(np.maximum, table.p)])
    return OptionTable.of(
        p, np.concatenate([table.q, onwards(np.maximum, table.q), onwards(np.minimum, table.q)])
    )
