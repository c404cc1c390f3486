"""`Objective`: the bounds on a figure of an allocation that should be small, its *score*."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._util.arrays import Floats, Ints
from .box import Box

MOST_OPTIONS = 2048
"""No domain has more, however few the points are."""


@dataclass(frozen=True)
class Relaxation:
    """A test that every allocation of a box passes if its score is below a threshold:

    constant + the sum over the domains of terms[domain][its option]  <  0,   at one of the box's ages.
    """

    constant: Floats
    terms: list[Floats]
    """For each domain, [option, age]."""
    bound: Callable[[Floats], Floats]
    """From the least of the left side at each age, a lower bound on the score there."""
    weakness: list[Floats] | None
    """For each domain and option, roughly how much worse than the best it makes the system. None if it is exact."""

    @property
    def weaknesses(self) -> list[Floats]:
        return self.weakness or [term[:, 0] for term in self.terms]


class Objective(ABC):
    has_tables = True
    """Whether many allocations are estimated as quickly as one. If not, each is worked out in full."""

    @property
    def ages(self) -> Ints:
        """Where a score is the least over some setting, such as a replacement age, the numbers of its values."""
        return np.zeros(1, np.int64)

    @property
    def batch(self) -> int:
        """The most options that a domain may have."""
        return min(MOST_OPTIONS, self.fitting) if self.has_tables else 1

    @property
    def fitting(self) -> int:
        """How many options one table has room for."""
        return MOST_OPTIONS

    @abstractmethod
    def estimate(self, allocations: Ints, ages: Ints, threshold: float) -> tuple[Floats, Floats]:
        """For each score at the best of these ages: a lower bound, and a guess that is likely above it.

        They need be close only below the `threshold`. A guess proves nothing, and is checked before it is relied on.
        """

    @abstractmethod
    def relax(self, box: Box, threshold: float, centre: list[int]) -> Relaxation:
        """`centre` has an option of each domain, near which the relaxation should be tightest."""
