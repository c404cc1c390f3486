"""How many of a type's independent components work: P(l of n) = C(n, l) p^l q^(n - l), to relative precision."""

import math
from itertools import accumulate

import numpy as np

from .._util.arrays import Floats

LOG_NEGLIGIBLE = -600
"""Probabilities below 1e-260 count as 0, which keeps subnormal numbers, which are slow, out of the matrix products."""
LOG_ZERO = -2000
"""Stands in for log 0, since a power of 0 would make 0 times infinity of it."""


def pascal_row(n: int) -> list[int]:
    """C(n, 0), ..., C(n, n). Each comes from the last, which is far quicker than math.comb for each."""
    return list(accumulate(range(n), lambda last, k: last * (n - k) // (k + 1), initial=1))


class Binomials:
    def __init__(self, size: int) -> None:
        others, ways = size - 1, pascal_row(size - 1)
        # For m working among all but one: log C(n - 1, m), and the powers of p and of q.
        self.exponents = np.array([[math.log(count), m, others - m] for m, count in enumerate(ways)])

    def __call__(self, p: Floats, q: Floats) -> tuple[Floats, Floats]:
        """[working, point]: among all but one of the components, and among all of them."""
        with np.errstate(divide="ignore"):
            logs = np.maximum(np.stack([np.ones_like(p), np.log(p), np.log(q)]), LOG_ZERO)
        others = _exp_or_zero(self.exponents @ logs)
        p, q = _exp_or_zero(logs[1:])
        everyone = np.empty((len(others) + 1, len(p)))
        everyone[0] = 0
        np.multiply(others, p, out=everyone[1:])
        everyone[:-1] += others * q
        return others, everyone


def _exp_or_zero(logs: Floats) -> Floats:
    """In place. Taking off the least value leaves exactly 0 there, and changes nothing above 1e-244."""
    np.exp(np.maximum(logs, LOG_NEGLIGIBLE, out=logs), out=logs)
    logs -= np.exp(np.full(1, float(LOG_NEGLIGIBLE)))
    return logs
