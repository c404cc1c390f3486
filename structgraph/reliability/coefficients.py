"""The integer coefficients of inclusion-exclusion, which depend on the signature alone."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints


@dataclass(frozen=True)
class Terms:
    """A probability as the sum of `weights` times the chance that `counts` [term, type] components survive."""

    counts: Ints
    weights: Floats


class Coefficients:
    """Expansions for a table of states by working count, where each component is `depths` units in parallel."""

    def __init__(self, states: NDArray[Any], depths: tuple[int, ...]) -> None:
        self.states, self.depths = states, depths
        self._cache: dict[tuple[str, int], Terms] = {}

    def of(self, what: str, kind: int = -1) -> Terms:
        """The expansion of "system", or one about a given component of type `kind`, averaged over the type.

        These are the terms of `Query`, but for "critical": that the component is down to one given unit, on which
        the event hangs.
        """
        if (what, kind) not in self._cache:
            self._cache[what, kind] = self._expand(what, kind)
        return self._cache[what, kind]

    def _expand(self, what: str, kind: int) -> Terms:
        table, share = self.states, 1
        if what != "system":
            by_count = np.moveaxis(table, kind, -1)
            share = by_count.shape[-1] - 1
            held = by_count[..., 1:] * np.arange(1, share + 1, dtype=object)
            if what != "held_up":
                held = held - by_count[..., :-1] * np.arange(share, 0, -1, dtype=object)
            table = np.moveaxis(held, -1, kind)
        for axis, depth in enumerate(self.depths):
            also_dead = {"critical": depth - 1, "culprit": depth}.get(what, 0) * (axis == kind)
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
