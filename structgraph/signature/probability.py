"""The reliability of a system of independent components, from its survival signature.

With n_i components of type i, each working with probability p_i (Coolen and Coolen-Maturi 2012),

    h(p) = sum_l Phi(l) prod_i C(n_i, l_i) p_i^l_i q_i^(n_i - l_i).

For h(1_i, p) and h(0_i, p), type i's binomial is that of its other n_i - 1 components, with Phi at l_i + 1 or l_i.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._util.arrays import Floats
from ..structure.function import ChunkedFunction
from .binomials import Binomials

CHUNK_ENTRIES = 2**16
"""Cells times points at a time, so that the factors stay in the processor's cache."""
FEWEST_POINTS = 64
"""A matrix product with fewer columns spends its time on reading the table."""


def table_effort(sizes: Sequence[int]) -> float:
    """About how many array operations one point takes: for the binomials, the two halves, and the matrix products."""
    cells = min(math.prod(size + 1 for size in sizes), 10**100)
    return 15 * sum(size + 1 for size in sizes) + 20 * math.sqrt(cells) + cells / 3


class SignatureFunction(ChunkedFunction):
    """A `StructureFunction` from a signature's table."""

    def __init__(self, phi: ArrayLike, complement: ArrayLike) -> None:
        shape = np.shape(complement)
        self.sizes = tuple(length - 1 for length in shape)
        # Two halves of like size make the sum a matrix product, with small factors on either side.
        self.split = min(range(1, len(shape) + 1), key=lambda k: math.prod(shape[:k]) + math.prod(shape[k:]))
        rows = math.prod(shape[: self.split])
        self.tables = {
            True: np.asarray(phi, dtype=float).reshape(rows, -1),
            False: np.asarray(complement, dtype=float).reshape(rows, -1),
        }
        self.binomials = [Binomials(size) for size in self.sizes]
        self.chunk = max(FEWEST_POINTS, CHUNK_ENTRIES // max(self.tables[True].shape))

    def critical(self, p: Floats, q: Floats) -> Floats:
        out = np.empty(p.shape)
        phi, complement = (self.tables[up].reshape([n + 1 for n in self.sizes]) for up in (True, False))
        for i in range(len(self.sizes)):
            # The steps of the smaller table keep their precision.
            small = np.delete(phi, 0, axis=i) < 0.5
            steps = np.maximum(np.where(small, np.diff(phi, axis=i), -np.diff(complement, axis=i)), 0)
            for at in range(0, p.shape[1], self.chunk):
                part = slice(at, at + self.chunk)
                others, everyone = self._counts(p[:, part], q[:, part])
                everyone[i], points = others[i], others[i].shape[1]
                left, right = _joint(everyone[: self.split], points), _joint(everyone[self.split :], points)
                out[i, part] = np.einsum("ln,ln->n", steps.reshape(len(left), -1) @ right, left)
        return out

    def _counts(self, p: Floats, q: Floats) -> tuple[list[Floats], list[Floats]]:
        """Each type's binomial probabilities: for all but one of its components, and for all of them."""
        both = [binomials(p[i], q[i]) for i, binomials in enumerate(self.binomials)]
        return [others for others, _ in both], [everyone for _, everyone in both]

    def fill(self, out: Floats, p: Floats, q: Floats, side: bool | None) -> None:
        (others, everyone), points = self._counts(p, q), out.shape[1]
        halves = (range(self.split), range(self.split, len(self.sizes)))
        left, right = (_joint([everyone[i] for i in half], points) for half in halves)
        sums = {up: table @ right for up, table in self.tables.items()}
        out[0], out[1] = (np.einsum("ln,ln->n", sums[up], left) for up in (True, False))
        if side is None:
            return
        for half, given in zip(halves, (sums[side], self.tables[side].T @ left), strict=True):
            for i in half:
                # `given` has lost the axes before i, so only those after it remain to be summed.
                given = given.reshape(self.sizes[i] + 1, -1, points)
                later = [everyone[j] for j in half if j > i]
                by_count = np.einsum("lrn,rn->ln", given, _joint(later, points)) if later else given[:, 0]
                out[2 + i] = np.einsum("ln,ln->n", by_count[1:], others[i])
                out[2 + len(self.sizes) + i] = np.einsum("ln,ln->n", by_count[:-1], others[i])
                if later:
                    given = np.einsum("lrn,ln->rn", given, everyone[i])


def _joint(factors: list[Floats], points: int) -> Floats:
    """The probability of each combination of counts, from that of each count of each type."""
    joint = factors[0] if factors else np.ones((1, points))
    for factor in factors[1:]:
        joint = (joint[:, None] * factor).reshape(-1, points)
    return joint
