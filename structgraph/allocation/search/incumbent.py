"""`Incumbent`: the allocations that may be among the best few, of those that a search has met."""

import heapq
import math
from collections.abc import Hashable, Iterable
from typing import NamedTuple

TIE = 5e-10
"""Scores this close differ only by rounding, and a search doesn't look for more of them."""


class Contender(NamedTuple):
    """An allocation whose score is between `lower` and `upper`. The upper end is infinite if it may miss the target."""

    lower: float
    upper: float
    spares: tuple[int, ...]


class Incumbent:
    def __init__(self, wanted: int, threshold: float = math.inf) -> None:
        self.wanted = wanted
        self.contenders: dict[Hashable, Contender] = {}
        """By the key that equal allocations share."""
        self.threshold = threshold
        """An allocation matters only if its score is below this."""

    @property
    def best(self) -> Contender | None:
        return min(self.contenders.values(), key=lambda contender: (contender.upper, contender), default=None)

    def add(self, more: Iterable[tuple[Hashable, Contender]]) -> None:
        for key, contender in more:
            known = self.contenders.get(key, contender)
            self.contenders[key] = Contender(
                min(known.lower, contender.lower),
                min(known.upper, contender.upper),
                min(known.spares, contender.spares),
            )
        leaders = dict(
            heapq.nsmallest(self.wanted, self.contenders.items(), key=lambda item: (item[1].upper, item[1]))
        )
        if len(leaders) == self.wanted:
            self.threshold = min(
                self.threshold, max(contender.upper for contender in leaders.values()) * (1 - TIE)
            )
        self.contenders = {
            key: contender
            for key, contender in self.contenders.items()
            if key in leaders or contender.lower < self.threshold
        }
