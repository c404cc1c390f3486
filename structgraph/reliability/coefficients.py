"""The integer coefficients of inclusion-exclusion, which depend on the signature alone.

For independent components that work with probability u_i, and N(l) working states with l_i of type i working,

    h(u) = sum_l N(l) prod_i u_i ** l_i (1 - u_i) ** (n_i - l_i) = sum_k A_k prod_i u_i ** k_i.

Multiplying out is one signed binomial transform along each axis of the table. For dependent components the same
A_k hold, with the copula in place of the product. These are Kelkinnama and Asadi's nested sums, collapsed.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._util.arrays import Floats, Ints
from .query import SystemEvent


@dataclass(frozen=True)
class Terms:
    """A probability as the sum of `weights` times the probability that `counts` [term, type] components survive."""

    counts: Ints
    weights: Floats


class Coefficients:
    """Expansions for a table of states by working count, where each component is `depths` members in parallel."""

    def __init__(self, states: NDArray[Any], depths: tuple[int, ...]) -> None:
        self.states, self.depths = states, depths
        self._cache: dict[tuple[SystemEvent, int, int], Terms] = {}

    @cached_property
    def of_system(self) -> Terms:
        return self._expand(self.states, [0] * len(self.depths), 1)

    def of(self, event: SystemEvent, kind: int, dead: int) -> Terms:
        """The event about a given bank of this kind, with `dead` given members of it dead; averaged over the kind."""
        if (event, kind, dead) not in self._cache:
            by_count = np.moveaxis(self.states, kind, -1)
            size = by_count.shape[-1] - 1
            # Of the states with l working, the share l / n has the given component up.
            if_works = by_count[..., 1:] * np.arange(1, size + 1, dtype=object)
            if_fails = by_count[..., :-1] * np.arange(size, 0, -1, dtype=object)
            others = {"up_if_works": if_works, "up_if_fails": if_fails, "critical": if_works - if_fails}[
                event
            ]
            deaths = [dead * (axis == kind) for axis in range(len(self.depths))]
            self._cache[event, kind, dead] = self._expand(np.moveaxis(others, -1, kind), deaths, size)
        return self._cache[event, kind, dead]

    def _expand(self, table: NDArray[Any], deaths: list[int], share: int) -> Terms:
        for depth, also_dead in zip(self.depths, deaths, strict=True):
            table = np.tensordot(table, _to_powers(table.shape[0] - 1, depth, also_dead), axes=(0, 0))
        counts = np.argwhere(table != 0)
        return Terms(counts, np.array([table[tuple(k)] / share for k in counts], dtype=float))


@lru_cache(maxsize=256)
def _to_powers(size: int, depth: int, also_dead: int) -> NDArray[Any]:
    """Row l: with q = 1 - u, the coefficients in u of (1 - q**depth)**l * q**(depth * (size - l) + also_dead)."""
    top = size * depth + also_dead
    in_q = np.zeros((size + 1, top + 1), dtype=object)
    for working in range(size + 1):
        for j in range(working + 1):
            in_q[working, depth * (size - working + j) + also_dead] = (-1) ** j * math.comb(working, j)
    in_u = np.array(
        [[(-1) ** k * math.comb(m, k) for k in range(top + 1)] for m in range(top + 1)], dtype=object
    )
    return np.asarray(in_q @ in_u)
