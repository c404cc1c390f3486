"""What a search holds on to. An allocation has a score to minimise, and a risk: -log of its reliability."""

import bisect
import math
from typing import NamedTuple, Protocol

import numpy as np

from ...arrays import Bools, Floats

_TIE = 1e-10
"""Figures this close differ only by rounding."""


class Found(NamedTuple):
    score: float
    risk: float
    spares: tuple[int, ...]


def _rank(found: Found) -> tuple[float, int, tuple[int, ...]]:
    """Of scores that differ only by rounding, the one with fewer spares comes first."""
    return float(f"{found.score:.9e}"), sum(found.spares), found.spares


class Keeper(Protocol):
    allowed: float
    """The highest risk that is acceptable."""
    kept: list[Found]

    def wants(self, scores: Floats, risks: Floats) -> Bools:
        """Whether allocations with at least these scores and risks could still matter."""

    def add(self, found: Found) -> None: ...


class Best:
    """The few allocations with the lowest scores, among those with an acceptable risk."""

    def __init__(self, count: int, allowed: float = math.inf) -> None:
        self.count, self.allowed = count, allowed * (1 + _TIE)
        self.kept: list[Found] = []

    def wants(self, scores: Floats, risks: Floats) -> Bools:
        if len(self.kept) < self.count:
            return risks <= self.allowed
        return (risks <= self.allowed) & (scores < self.kept[-1].score * (1 - _TIE))

    def add(self, found: Found) -> None:
        if found.risk <= self.allowed:
            bisect.insort(self.kept, found, key=_rank)
            del self.kept[self.count :]


class Front:
    """The allocations that no other beats in both score and risk, by rising score."""

    allowed = math.inf

    def __init__(self) -> None:
        self.kept: list[Found] = []

    def wants(self, scores: Floats, risks: Floats) -> Bools:
        # Along the front the risk falls, so the last point that is as cheap is the one to beat.
        cheaper = np.searchsorted([found.score * (1 - _TIE) for found in self.kept], scores, side="right")
        to_beat = np.array([math.inf, *(found.risk * (1 - _TIE) for found in self.kept)])
        return np.asarray((cheaper == 0) | (risks < to_beat[cheaper]))

    def add(self, found: Found) -> None:
        if self.wants(np.array([found.score]), np.array([found.risk]))[0]:
            score, risk = found.score * (1 - _TIE), found.risk * (1 - _TIE)
            self.kept = sorted(
                [found, *(other for other in self.kept if other.score < score or other.risk < risk)]
            )
