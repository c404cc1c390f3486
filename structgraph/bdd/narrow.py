"""The recurrences of probability.py node by node, which is several times quicker for a narrow BDD.

Most nodes of a narrow BDD lead to a constant, or have the same node on both branches. Taken one by one, those cost
little or nothing; and an array of one node's values stays in the processor's cache.
"""

from collections.abc import Sequence

import numpy as np

from .._util.arrays import Floats
from ..structure.function import ChunkedFunction, StructureFunction
from .bdd import BDD, WORKS
from .probability import ALL_ENTRIES, BDDFunction

Value = Floats | int
"""An array over the points, or one of the constants 0 and 1."""

_NARROW = 14
"""With more nodes than this in the average level, the calls to NumPy cost more than they save."""
_POINTS = 4096
"""Points at a time, so that the nodes of a few levels stay in the cache."""


def bdd_function(bdd: BDD, type_of: Sequence[int]) -> StructureFunction:
    return NarrowBDDFunction(bdd, type_of) if _is_narrow(bdd) else BDDFunction(bdd, type_of)


def bdd_effort(bdd: BDD) -> float:
    """About how many array operations `bdd_function` takes for one point."""
    return sum(bdd.widths) * (5 if _is_narrow(bdd) else 14)


def _is_narrow(bdd: BDD) -> bool:
    return sum(bdd.widths) <= _NARROW * len(bdd.widths)


class NarrowBDDFunction(ChunkedFunction):
    def __init__(self, bdd: BDD, type_of: Sequence[int]) -> None:
        self.root, self.sizes = bdd.root, np.bincount(type_of)
        self.chunk = max(1, min(_POINTS, ALL_ENTRIES // sum(bdd.widths)))
        self._by_level = BDDFunction(bdd, type_of)
        self.levels = [
            (type_of[i], list(zip(low.tolist(), high.tolist(), strict=True))) for i, low, high in bdd.levels
        ]

    def fill(self, out: Floats, p: Floats, q: Floats, side: bool | None) -> None:
        for row, up in enumerate((True, False)):
            values = self._bottom_up(p, q, up)
            out[row] = values[0][self.root]
            if up is side:
                self._top_down(p, q, values[1:], out[2 : 2 + len(p)], out[2 + len(p) :])
                if self.sizes.max() > 1:
                    out[2:] /= np.tile(self.sizes, 2)[:, None]

    def critical(self, p: Floats, q: Floats) -> Floats:
        return self._by_level.critical(p, q)

    def _bottom_up(self, p: Floats, q: Floats, up: bool) -> list[list[Value]]:
        """Each node's probability of ending on the given side, from the first level on."""
        values: list[list[Value]] = [[int((node == WORKS) == up) for node in range(2)]]
        for i, nodes in reversed(self.levels):
            below, p_i, q_i, level = values[-1], p[i], q[i], []
            for low, high in nodes:
                if_down, if_up = below[low], below[high]
                level.append(if_down if low == high else _plus(_times(q_i, if_down), _times(p_i, if_up)))
            values.append(level)
        return values[::-1]

    def _top_down(
        self, p: Floats, q: Floats, values: list[list[Value]], given_up: Floats, given_down: Floats
    ) -> None:
        arriving: dict[int, Value] = {self.root: 1}
        for (i, nodes), below in zip(self.levels, values, strict=True):
            onward: dict[int, Value] = {}
            regardless: Value = 0
            for node, mass in arriving.items():
                low, high = nodes[node]
                if low == high:
                    regardless = _plus(regardless, _times(mass, below[low]))
                    onward[low] = _plus(onward.get(low, 0), mass)
                    continue
                for child, probability, given in ((low, q, given_down), (high, p, given_up)):
                    if not _is_zero(below[child]):
                        given[i] += _times(mass, below[child])
                        onward[child] = _plus(onward.get(child, 0), _times(mass, probability[i]))
            if not _is_zero(regardless):
                given_up[i] += regardless
                given_down[i] += regardless
            arriving = onward


def _is_zero(a: Value) -> bool:
    return isinstance(a, int) and not a


def _times(a: Value, b: Value) -> Value:
    if isinstance(a, int):
        return b if a else 0
    if isinstance(b, int):
        return a if b else 0
    return a * b


def _plus(a: Value, b: Value) -> Value:
    return b if _is_zero(a) else a if _is_zero(b) else a + b
