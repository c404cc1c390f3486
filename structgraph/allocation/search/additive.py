"""`Additive`: a measure that is a sum over the variables, such as the mass. Its bounds are exact."""

from dataclasses import dataclass

import numpy as np

from ..._util.arrays import Floats, Ints
from .box import Box
from .measure import Allocation, Measure
from .objective import Objective, Relaxation
from .space import Amounts
from .tree import ROUNDING


@dataclass(frozen=True)
class _Sum(Objective):
    amounts: Amounts

    def estimate(self, allocations: Ints, ages: Ints, threshold: float) -> tuple[Floats, Floats]:
        totals = self.amounts.of(allocations)[:, 0]
        return totals, totals

    def relax(self, box: Box, threshold: float, centre: list[int]) -> Relaxation:
        terms = [self.amounts.least(domain) for domain in box.domains]
        return Relaxation(
            np.array([-threshold]), terms, lambda least: threshold * (1 - ROUNDING) + least, None
        )


class Additive(Measure):
    def __init__(self, amounts: Amounts) -> None:
        """Of one resource."""
        self.amounts = amounts

    def exact(self, allocation: Allocation) -> float:
        return float(self.amounts.of(np.array([allocation]))[0, 0])

    def first_bounds(self) -> Objective:
        return _Sum(self.amounts)
