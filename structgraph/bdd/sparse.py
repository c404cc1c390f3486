"""`SparseDiagram`: a decision diagram as arrays, in which a branch skips the levels that no longer matter.

A node asks for the input of its `level`, and leads to `low` if that is down, or to `high` if it is up. With p and q
for that input's working and failing, the probability of going on from a node to the constant WORKS is (Rauzy 1993)

    P(node) = q P(low) + p P(high).

For "a and (b or c)", with a, b and c at the levels 0, 1 and 2:

    node       level   low   high   P
    0 (FAILS)  3                    0
    1 (WORKS)  3                    1
    2          2       0     1      p_c
    3          1       2     1      q_b p_c + p_b
    4 (root)   0       0     3      p_a (q_b p_c + p_b)

A `BDD` has a node in every level on every path, which counting states needs. This form is far smaller, and so the
quicker way to a probability. The same arrays also hold families of sets (families.py).
"""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._util.arrays import Floats, Ints
from .._util.caps import Caps
from .._util.memory import check_granted, check_memory
from .bdd import BDD, FAILS, UNDECIDED, WORKS, Level

_WALKED = 3000
"""Up to so many nodes are quicker to fetch one by one than through a file."""
EXPORT_BYTES = 160
"""While a node is text, and then numbers."""
_ENTRIES = 2**22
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
        """Without the nodes whose two branches are the same."""
        nodes = [np.array([[len(bdd.levels)] * 2, [FAILS, WORKS], [FAILS, WORKS]])]
        # For each node of the BDD's level below, its number here.
        below, count = np.arange(2), 2
        for level, (_, low, high) in reversed(list(enumerate(bdd.levels))):
            asked = np.flatnonzero(low != high)
            nodes.append(np.stack([np.full(len(asked), level), below[low[asked]], below[high[asked]]]))
            below = below[low]
            below[asked], count = count + np.arange(len(asked)), count + len(asked)
        return SparseDiagram(*np.hstack(nodes), root=int(below[bdd.root]))  # type: ignore[misc]

    @staticmethod
    def of_function(
        function: Any, constants: tuple[Any, Any], depth: int, what: str, caps: Caps
    ) -> "SparseDiagram":
        """From a function of the library oxidd, with its manager's two constants."""
        count, (zero, one) = function.node_count(), constants
        check_memory(what, EXPORT_BYTES * count, caps)
        if count > _WALKED:
            check_granted(what, EXPORT_BYTES * count)
            return _through_a_file(function, depth)
        places, functions, nodes = {zero: 0, one: 1}, [zero, one], [(depth, 0, 0), (depth, 1, 1)]
        if places.setdefault(function, 2) == 2:
            functions.append(function)
        # Breadth first: the list grows as new branches are met.
        for parent in islice(functions, 2, None):
            high_and_low = parent.cofactors()
            for child in high_and_low:
                if places.setdefault(child, len(functions)) == len(functions):
                    functions.append(child)
            nodes.append((parent.node_level(), places[high_and_low[1]], places[high_and_low[0]]))
        level, low, high = np.array(nodes).T
        return SparseDiagram.sorted_from(level, low, high, places[function])

    def upwards(self) -> Iterator[tuple[int, slice]]:
        """Each level that has nodes, from the last up, and its nodes."""
        edges = [*(np.flatnonzero(np.diff(self.level)) + 1).tolist(), len(self.level)]
        return ((int(self.level[start]), slice(start, stop)) for start, stop in pairwise(edges))

    def fold(
        self, constants: NDArray[Any], by_level: Iterable[Any], rule: Callable[..., Any]
    ) -> NDArray[Any]:
        """Each node's value, rule(its level's item, low's value, high's value), from those of the two `constants`."""
        items, values = list(by_level), np.empty((len(self.level), *constants.shape[1:]), constants.dtype)
        values[:2] = constants
        for level, nodes in self.upwards():
            low, high = values.take(self.low[nodes], axis=0), values.take(self.high[nodes], axis=0)
            values[nodes] = rule(items[level], low, high)
        return values

    def reaching(self, ends: list[int], starts: Ints | list[int], p: Floats, q: Floats) -> Floats:
        """[start, end, point]: P of these nodes for each of these constants, from p and q [level, point]."""
        out, at_once = np.empty((len(starts), len(ends), p.shape[1])), max(1, _ENTRIES // len(self.level))
        for at in range(0, p.shape[1], at_once):
            up, down = p[:, at : at + at_once], q[:, at : at + at_once]
            constants = np.eye(2)[:, ends, None].repeat(up.shape[1], axis=2)
            out[..., at : at + at_once] = self.fold(constants, zip(up, down, strict=True), _shannon)[starts]
        return out

    def probabilities(self, p: Floats, q: Floats) -> tuple[Floats, Floats]:
        """Of working and of failure. Neither is found by subtracting, so a tiny one keeps its precision."""
        works, fails = self.reaching([WORKS, FAILS], [self.root], p, q)[0]
        return works, fails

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


def _shannon(chances: tuple[Floats, Floats], low: Floats, high: Floats) -> Floats:
    p, q = chances
    return low * q + high * p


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
