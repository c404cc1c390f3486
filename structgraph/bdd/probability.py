"""The structure function's reliability straight from the BDD, for systems with too many types for a table.

From the last level up, a node v that asks for component i has the probability (Rauzy 1993)

    P(v) = q_i P(low(v)) + p_i P(high(v)),

and h(p) = P(root). From the root down comes the probability A(v) of arriving at v. Summed over the level of i,

    h(1_i, p) = sum_v A(v) P(high(v)),    h(0_i, p) = sum_v A(v) P(low(v)).
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .._util.arrays import Floats
from ..structure.function import ChunkedFunction
from .bdd import BDD, FAILS, WORKS
from .critical import pair_probabilities

LEVEL_ENTRIES = 2**16
"""Nodes times points in one level, so that it stays in the processor's cache."""
EXTRA_POINTS = 16
"""Points taken at a time beyond those, so that a very wide BDD still gives NumPy rows to work on."""
ALL_ENTRIES = 2**24
"""Nodes times points in all the levels, which the pass down needs at once: 128 MB."""
DENSE_WIDTH = 32
"""Up to this many nodes, a dense matrix is quicker than a sparse one."""


class BDDFunction(ChunkedFunction):
    """A `StructureFunction` from a BDD."""

    def __init__(self, bdd: BDD, type_of: Sequence[int]) -> None:
        self.bdd = bdd
        self.level_types = [type_of[level.component] for level in bdd.levels]
        self.sizes = np.bincount(type_of)
        in_cache = LEVEL_ENTRIES // max(bdd.widths) + EXTRA_POINTS
        in_memory = ALL_ENTRIES // sum(bdd.widths)
        self.chunk = max(1, min(in_cache, in_memory))

    def fill(self, out: Floats, p: Floats, q: Floats, side: bool | None) -> None:
        for row, up in enumerate((True, False)):
            probabilities = self._bottom_up(p, q, up, keep=up is side)
            out[row] = probabilities[-1][self.bdd.root]
            if up is side:
                self._top_down(p, q, probabilities[::-1], out[2:])
                out[2:] /= np.tile(self.sizes, 2)[:, None]

    def critical(self, p: Floats, q: Floats) -> Floats:
        out = np.zeros(p.shape)
        # Three passes are held at once.
        chunk = max(1, min(self.chunk, ALL_ENTRIES // (3 * sum(self.bdd.widths))))
        for at in range(0, p.shape[1], chunk):
            up, down = p[:, at : at + chunk], q[:, at : at + chunk]
            works, fails = (self._bottom_up(up, down, side, keep=True)[-2::-1] for side in (True, False))
            pairs = pair_probabilities(self.bdd, up[self.level_types], down[self.level_types], works, fails)
            arrivals = list(self._arrivals(up, down))
            for i, arriving, pair in zip(self.level_types[::-1], arrivals[::-1], pairs, strict=True):
                out[i, at : at + chunk] += np.einsum("np,np->p", arriving, pair)
        return np.asarray(out / self.sizes[:, None])

    def _bottom_up(self, p: Floats, q: Floats, up: bool, keep: bool) -> list[Floats]:
        """P(v), of ending at WORKS if `up` and else at FAILS: last level first. Without `keep`, only the root's."""
        probabilities = [np.zeros((2, p.shape[1]))]
        probabilities[0][WORKS if up else FAILS] = 1
        for (_, low, high), i in zip(reversed(self.bdd.levels), reversed(self.level_types), strict=True):
            below = probabilities[-1] if keep else probabilities.pop()
            level = below[low]
            level[2:] *= q[i]
            level[2:] += below[high[2:]] * p[i]
            probabilities.append(level)
        return probabilities

    def _top_down(self, p: Floats, q: Floats, probabilities: list[Floats], given: Floats) -> None:
        """Add each component's h(1_i, p) to its type's row of `given`, and h(0_i, p) to the rows after those."""
        for (_, low, high), i, below, arriving in zip(
            self.bdd.levels, self.level_types, probabilities[1:], self._arrivals(p, q), strict=True
        ):
            given[i] += np.einsum("np,np->p", arriving, below[high])
            given[len(self.sizes) + i] += np.einsum("np,np->p", arriving, below[low])

    def _arrivals(self, p: Floats, q: Floats) -> Iterator[Floats]:
        """A(v), from the first level on."""
        arriving = np.zeros((len(self.bdd.levels[0].low), p.shape[1]))
        arriving[self.bdd.root] = 1
        for i, merge in zip(self.level_types, self._merges, strict=True):
            yield arriving
            arriving = merge @ np.concatenate([arriving * q[i], arriving * p[i]])

    @cached_property
    def _merges(self) -> list[Any]:
        """For each level, the matrix that adds up the branches that lead to each node of the next."""
        merges = []
        for (_, low, high), width in zip(self.bdd.levels, self.bdd.widths[1:], strict=True):
            targets = np.concatenate([low, high])
            if width <= DENSE_WIDTH:
                merges.append((np.arange(width)[:, None] == targets).astype(float))
            else:
                from scipy.sparse import csr_array  # Slow to import, and small systems never come here.

                ones, branches = np.ones(len(targets)), np.arange(len(targets))
                merges.append(csr_array((ones, (targets, branches)), (width, len(targets))))
        return merges
