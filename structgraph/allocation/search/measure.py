"""`Measure`: a figure of an allocation that a search minimises or limits."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from ..._util.arrays import Ints
from ..._util.errors import AccuracyError
from .incumbent import Incumbent
from .objective import Objective

Allocation = tuple[int, ...]
"""For each variable of the search, the place of its choice in its list; see space.py."""


class MarginError(Exception):
    """An exact score is beyond the `end` that the bounds gave for it. So nothing is proven."""

    def __init__(self, bounds: Objective, exact: float, end: float) -> None:
        comparable = 0 < exact < math.inf and 0 < end < math.inf
        self.bounds, self.error = bounds, abs(math.log(exact / end)) if comparable else math.inf
        self.is_above = exact > end


class Measure(ABC):
    """A score of at least 0. Only `exact` and `first_bounds` are needed; the rest makes a search quicker."""

    hint: Objective | None = None
    """What `as_hint` gave for nearly the same problem."""

    @abstractmethod
    def exact(self, allocation: Allocation) -> float: ...

    @abstractmethod
    def first_bounds(self) -> Objective: ...

    @cached_property
    def bounds(self) -> Objective:
        """Those in use. The methods below may put better ones in their place."""
        return self.first_bounds()

    def prepare(
        self, start: Ints, descend: Callable[[Objective, Incumbent], Ints], others: Sequence[Ints]
    ) -> Ints:
        """Make bounds that suit the optimum and some `others`, and give a good allocation to start from.

        `descend` goes downhill from the `start` on any estimates, and shows what it meets to an incumbent.
        """
        return start

    def as_hint(self) -> Objective | None:
        return None

    def blurred(self, incumbent: Incumbent) -> Allocation | None:
        """An allocation for which the bounds should be made tighter, by `focus_on`, before the search goes on."""
        return None

    def focus_on(self, allocation: Allocation) -> None:
        raise NotImplementedError

    def sharpened(self, incumbent: Incumbent, gap: float) -> Incumbent:
        """With narrower bounds, where that is quicker than working out many near ties in full."""
        return incumbent

    def foresee(self, allocations: Sequence[Allocation]) -> None:
        """These will be asked for, and may be quicker to work out together."""
        return

    def is_hopeless(self, lean: Allocation) -> bool:
        """Whether every score is as infinite as this one's, so that no bound could part them."""
        return False

    def widen(self, wrong: MarginError) -> None:
        """Take bounds with a wider margin."""
        raise AccuracyError(
            "a bound of the search was found to be off, so no plan is given. Please report this."
        )


class Target(NamedTuple):
    """A limit on a measure. Limits on resources are part of the `Space` instead."""

    measure: Measure
    most: float
