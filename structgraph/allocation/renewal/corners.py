"""Bounds from the corners of a box, for what has no grid: a user's copula, an extreme one, or a very heavy tail.

More spares never make a system less reliable. So within a box, the system lives no longer than with the most spares,
and has no fewer units, nor fewer dead ones, than with the fewest. This is far looser than the bounds on a grid.
Different options have no such order, so a box is bounded only once each variable is down to one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._util.arrays import Bools, Floats, Ints
from ...structure.spares import Fill
from ..pricing import Prices, Pricing
from ..search.box import Box
from ..search.domain import Domain
from ..search.objective import Objective, Relaxation
from ..search.space import Space

Fills = tuple[Fill, ...]
_ROUNDING = 1e-8
_BETWEEN_AGES = 8


@dataclass(frozen=True)
class CornerBound(Objective):
    """An objective from its accurate `score`, and a `bound` for all that is between two allocations."""

    score: Callable[[tuple[int, ...]], float]
    bound: "HazardCorner | CostCorner"
    has_tables = False

    def estimate(self, allocations: Ints, ages: Ints, threshold: float) -> tuple[Floats, Floats]:
        scores = np.array([self.score(tuple(row)) for row in allocations.tolist()])
        return scores, scores

    def relax(self, box: Box, threshold: float, centre: list[int]) -> Relaxation:
        space = self.bound.space
        low, high, undecided = _corners(space, box)
        bound = np.array([0 if undecided.any() else min(self.bound(low, high), 1e300)])
        terms = [np.zeros((len(domain), 1)) for domain in box.domains]
        weakness = [_weakness(space, domain, undecided) for domain in box.domains]
        return Relaxation(bound - threshold, terms, lambda _: bound, weakness)


def _corners(space: Space, box: Box) -> tuple[Fills, Fills, Bools]:
    """The fewest units of each option and the most; and for each variable, whether it may hold several options."""
    ranges = []
    for variable, banks in enumerate(space.fills):
        domain = box.domains[box.domain_of[variable]]
        ends = np.unique(np.column_stack([domain.options[:, variable], domain.tops[:, variable]]), axis=0)
        ranges.append(np.vstack([banks[low : top + 1] for low, top in ends]))
    low, high = (tuple(tuple(end(banks, axis=0).tolist()) for banks in ranges) for end in (np.min, np.max))
    return (
        low,
        high,
        np.array(
            [np.count_nonzero(most) > 1 and most != least for least, most in zip(low, high, strict=True)]
        ),
    )


def _weakness(space: Space, domain: Domain, undecided: Bools) -> Floats:
    """The options are settled first. Then the first spares matter most."""
    banks = {
        variable: space.fills[variable][domain.options[:, variable]] for variable in domain.variables.tolist()
    }
    option = sum(fills.argmax(axis=1) for variable, fills in banks.items() if undecided[variable])
    return np.asarray(100 * option - np.log(sum(fills.sum(axis=1) - 1 for fills in banks.values()) + 1.0))


@dataclass(frozen=True)
class HazardCorner:
    space: Space
    hazard: Callable[[Fills], float]

    def __call__(self, low: Fills, high: Fills) -> float:
        return self.hazard(high) * (1 - 1e-12)


@dataclass(frozen=True)
class CostCorner:
    prices: Prices
    space: Space
    age: float | None
    count_cycle: Callable[[], None]

    def __call__(self, low: Fills, high: Fills) -> float:
        prices, model = self.prices, self.prices.model
        if self.age is None and not prices.refresh.min(axis=1).any():
            return 0
        fewest = model.lifetime(low)
        per_death, shortest = prices.accounting.sure_deaths(
            model, np.maximum(prices.replace - prices.refresh, 0), low, high, self.age
        )
        longest = model.lifetime(high).cycle((), self._floor)
        self.count_cycle()
        ages = np.array([self.age]) if self.age is not None else _finer(longest.ages)
        totals = longest.at(ages)
        least = fewest.banks.living @ fewest.banks.by_column(np.minimum(prices.replace, prices.refresh))
        costs = least + prices.failure * totals.failed
        if per_death.any():
            dead = shortest.cycle(("up_before_failure",), self._floor).at(ages).counts[:, 0]
            costs = costs + dead @ shortest.banks.by_column(per_death)
        if self.age is None:
            # Between two ages, a cycle costs at least what it does at the first, and is no longer than at the second.
            costs = np.append(least, costs[:-1])
        return float((costs / totals.uptime).min()) * (1 - _ROUNDING)

    @cached_property
    def _floor(self) -> float:
        return Pricing(self.prices, (0,) * len(self.prices.types), self.age).floor


def _finer(ages: Floats) -> Floats:
    """These ages, some between each and the next, and infinity."""
    return np.append(np.geomspace(ages[:-1], ages[1:], _BETWEEN_AGES + 1)[1:].T.ravel(), math.inf)
