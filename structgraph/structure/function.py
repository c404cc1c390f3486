"""`StructureFunction`: the reliability of a system whose components are independent.

This is the multilinear function h(p) of Barlow and Proschan (1975). Everything in time is built on it:
dependent components are independent given their frailty. It comes from the survival signature
(signature/probability.py), from the BDD (bdd/probability.py), or by counting (signature/k_out_of_n.py).
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .._util.arrays import Floats


@dataclass(frozen=True)
class Probabilities:
    """h and its relatives at many points. Each is a sum of positive terms, so a tiny one keeps its precision."""

    works: Floats
    """[point]: h(p)."""
    fails: Floats
    """[point]: 1 - h(p)."""
    given_up: Floats
    """[type, point]: h(1_i, p), or 1 - h(1_i, p) if failure was asked for; averaged over the type's components."""
    given_down: Floats
    """The same with component i down."""


class StructureFunction(Protocol):
    def __call__(self, p: Floats, q: Floats, side: bool | None) -> Probabilities:
        """At the components' probabilities of working and of failure, each [type, point].

        `given_up` and `given_down` are for a system that works if `side` is true, for one that fails if it is
        false, and are left empty if it is None.
        """

    def critical(self, p: Floats, q: Floats) -> Floats:
        """[type, point]: Birnbaum's measure h(1_i, p) - h(0_i, p), without the cancelling of that difference."""


class ChunkedFunction(ABC):
    """The base of a `StructureFunction` that takes `chunk` points at a time."""

    chunk: int

    def __call__(self, p: Floats, q: Floats, side: bool | None) -> Probabilities:
        types, points = p.shape
        out = np.zeros((2 if side is None else 2 + 2 * types, points))
        for at in range(0, points, self.chunk):
            part = slice(at, at + self.chunk)
            self.fill(out[:, part], p[:, part], q[:, part], side)
        return Probabilities(out[0], out[1], out[2 : 2 + types], out[2 + types :])

    @abstractmethod
    def fill(self, out: Floats, p: Floats, q: Floats, side: bool | None) -> None:
        """Write the fields of `Probabilities`, one under the other, into these zeros."""
