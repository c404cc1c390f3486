"""`SparseDiagram`: a reduced ordered decision diagram that skips levels, as arrays.

It is far smaller than the `BDD` of the same function, and so the quicker way to a plain probability. It also holds
families of sets, as a zero-suppressed diagram.
"""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from .._util.arrays import Floats, Ints
from .._util.caps import Caps
from .._util.memory import check_granted, check_memory
from .bdd import BDD, FAILS, UNDECIDED, WORKS, Level

_WALKED = 3000
"""Up to so many nodes are quicker to fetch one by one than through a file."""
EXPORT_BYTES = 160
"""While a node is text, and then numbers."""
_ENTRIES = 2**23
"""Nodes times points at a time."""


@dataclass(frozen=True)
class SparseDiagram:
    """The nodes 0 and 1 are the constants, at the level `depth`. The others follow from the last level up."""

    level: Ints
    low: Ints
    high: Ints
    root: int

    @property
    def depth(self) -> int:
        return int(self.level[0])

    @staticmethod
    def sorted_from(level: Ints, low: Ints, high: Ints, root: int) -> "SparseDiagram":
        """From nodes in any order, but for the constants."""
        order = np.argsort(-level, kind="stable")
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        return SparseDiagram(level[order], place[low[order]], place[high[order]], int(place[root]))

    @staticmethod
    def of_bdd(bdd: BDD) -> "SparseDiagram":
        nodes, below, count = (
            [np.array([[len(bdd.levels)] * 2, [FAILS, WORKS], [FAILS, WORKS]])],
            np.arange(2),
            2,
        )
        for level, (_, low, high) in reversed(list(enumerate(bdd.levels))):
            asked = np.flatnonzero(low != high)
            nodes.append(np.stack([np.full(len(asked), level), below[low[asked]], below[high[asked]]]))
            below = below[low]
            below[asked], count = count + np.arange(len(asked)), count + len(asked)
        return SparseDiagram(*np.hstack(nodes), root=int(below[bdd.root]))  # type: ignore[misc]

    @staticmethod
    def of_function(function: Any, zero: Any, one: Any, what: str, caps: Caps) -> "SparseDiagram":
        """From a function of the library oxidd, with its manager's two constants."""
        count, depth = function.node_count(), function.manager.num_vars()
        check_memory(what, EXPORT_BYTES * count, caps)
        if count > _WALKED:
            check_granted(what, EXPORT_BYTES * count)
            return _through_a_file(function, depth)
        places, functions, nodes = {zero: 0, one: 1}, [zero, one], [(depth, 0, 0), (depth, 1, 1)]
        if places.setdefault(function, 2) == 2:
            functions.append(function)
        while len(nodes) < len(functions):
            own, children = functions[len(nodes)], []
            for child in own.cofactors():
                children.append(places.setdefault(child, len(functions)))
                if children[-1] == len(functions):
                    functions.append(child)
            nodes.append((own.node_level(), children[1], children[0]))
        level, low, high = np.array(nodes).T
        return SparseDiagram.sorted_from(level, low, high, places[function])

    def upwards(self) -> Iterator[tuple[int, slice]]:
        """Each level that has nodes, from the last up, and its nodes."""
        edges = [*(np.flatnonzero(np.diff(self.level)) + 1).tolist(), len(self.level)]
        return ((int(self.level[start]), slice(start, stop)) for start, stop in pairwise(edges))

    def probabilities(self, p: Floats, q: Floats) -> tuple[Floats, Floats]:
        """Of working and of failure, from those [level, point] of each level: P(v) = q P(low) + p P(high)."""
        found, at_once = np.empty((2, p.shape[1])), max(1, _ENTRIES // (2 * len(self.level)))
        for start in range(0, p.shape[1], at_once):
            up, down = p[:, None, start : start + at_once], q[:, None, start : start + at_once]
            values = np.empty((len(self.level), 2, up.shape[-1]))
            values[:2] = np.eye(2)[::-1, :, None]
            for level, nodes in self.upwards():
                values[nodes] = values.take(self.low[nodes], axis=0) * down[level]
                values[nodes] += values.take(self.high[nodes], axis=0) * up[level]
            found[:, start : start + at_once] = values[self.root]
        return found[0], found[1]

    def levels(self, components: list[int], caps: Caps) -> tuple[list[Level], int]:
        """The levels and the root of the `BDD`, with a node in every level that is skipped here."""
        nodes, levels, stored = np.array([FAILS, WORKS, self.root]), [], 0
        for level, component in enumerate(components):
            children = np.where(self.level[nodes] == level, [self.low[nodes], self.high[nodes]], nodes)
            nodes, inverse = np.unique(children, return_inverse=True)
            low, high = inverse.reshape(2, -1).astype(np.int32)
            levels.append(Level(component, low, high))
            stored += low.nbytes + high.nbytes
            check_memory("the decision diagram", stored, caps)
        return levels, UNDECIDED


def _through_a_file(function: Any, depth: int) -> SparseDiagram:
    """A DDDMP file has a line "number variable high low" for each node, the constants first.

    Its variables are numbered among those that the function depends on, which its line ".ids" lists.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "diagram")
        function.manager.export_dddmp(path, [function], ascii=True)
        head, body = path.read_text(encoding="ascii").split(".nodes\n")
    fields = {line.split()[0]: line.split()[1:] for line in head.splitlines()}
    first, second, body = body.split("\n", 2)
    _, variable, high, low = np.fromstring(body.removesuffix(".end\n"), np.int64, sep=" ").reshape(-1, 4).T
    place = np.arange(-1, len(low) + 2)
    # The empty family and the false function are the constant 0, whichever line they are on.
    place[1:3] = [line.split()[1] not in "EF" for line in (first, second)]
    level = np.r_[depth, depth, np.array(fields[".ids"], np.int64)[variable]]
    root = int(place[int(fields[".rootids"][0])])
    return SparseDiagram.sorted_from(level, np.r_[0, 1, place[low]], np.r_[0, 1, place[high]], root)
