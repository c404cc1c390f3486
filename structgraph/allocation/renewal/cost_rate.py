"""`CostRate`: the measure for the long-run cost per unit time, and the grids on which it is bounded."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..._util.arrays import Ints
from ..._util.errors import AccuracyError
from ..candidate import Candidate
from ..policy import Policy
from ..pricing import Prices, Pricing, least_share
from ..search.incumbent import Contender, Incumbent
from ..search.measure import Allocation, MarginError, Measure
from ..search.objective import Objective
from ..search.space import Amounts
from .calibration import SAFETY, WIDEST_MARGIN, CostCalibration
from .corners import CornerBound, CostCorner
from .cost_bound import GridCost

_FINEST, _COARSEST = 4e-4, 8e-3
_OF_SPREAD, _OF_SPREAD_FOR_ONE = 0.06, 0.25
"""Within those, a grid's tolerance is this share of how far apart the leaders are; more if only the best is wanted."""
_LEADERS = 10
_SHARPER, _MANY_TIES = 20, 25
"""How much finer a grid is that parts near ties; and how many of them take longer to price than it takes to make."""
_BLURRED = 0.02
"""If a leader's bounds are this much further apart than was aimed at, its best age is where the grid is coarse."""
_MOST_FOCUS = 12


class CostRate(Measure):
    def __init__(self, policy: Policy, prices: Prices) -> None:
        self.policy, self.problem, self.prices = policy, policy.problem, prices
        self.tolerance = _FINEST
        self._focus: list[Allocation] = []
        """The allocations around whose best ages the grid is fine."""
        self._priced: dict[Allocation, Candidate] = {}
        self._was_off = False

    def priced(self, allocation: Allocation) -> Candidate:
        if allocation not in self._priced:
            age = self.problem.age
            self._priced[allocation] = Pricing(self.prices, self.problem.fills(allocation), age).candidate(
                age
            )
            self._count_cycle()
        return self._priced[allocation]

    def exact(self, allocation: Allocation) -> float:
        return self.priced(allocation).cost_rate or 0.0

    def _count_cycle(self) -> None:
        self.policy.meter.work += self.policy.effort

    def first_bounds(self) -> Objective:
        return self.grid(np.array(self._focus), self.tolerance, self.hint) or self._corners

    def prepare(
        self, start: Ints, descend: Callable[[Objective, Incumbent], Ints], others: Sequence[Ints]
    ) -> Ints:
        if isinstance(self.hint, GridCost):
            self.tolerance = self.hint.tolerance
        elif self.calibration:
            with suppress(AccuracyError), np.errstate(all="ignore"):
                start = descend(
                    self._with_true_price(self.calibration.sketch), leaders := Incumbent(_LEADERS)
                )
                self.tolerance = _tolerance_for(
                    leaders, _OF_SPREAD_FOR_ONE if self.policy.best_alone else _OF_SPREAD
                )
        self._focus = [tuple(row.tolist()) for row in (start, *others)]
        return start

    def grid(self, focus: Ints, tolerance: float, coarser: Objective | None = None) -> GridCost | None:
        """One that is good to `tolerance` around the best ages of the allocations in `focus`, if there is any."""
        if self.calibration:
            with suppress(AccuracyError), np.errstate(all="ignore"):
                start = coarser if isinstance(coarser, GridCost) else None
                return self._with_true_price(self.calibration.grid(focus, tolerance, start))
        return None

    def as_hint(self) -> Objective | None:
        return self.bounds if self._focus and self.bounds.has_tables else None

    def blurred(self, incumbent: Incumbent) -> Allocation | None:
        if not (self.bounds.has_tables and len(self._focus) < _MOST_FOCUS and incumbent.contenders):
            return None
        lower, upper, leader = min(incumbent.contenders.values())
        too_wide = (1 + _BLURRED + 3 * self.tolerance) * lower < upper < math.inf
        return leader if too_wide and leader not in self._focus else None

    def focus_on(self, allocation: Allocation) -> None:
        self._focus.append(allocation)
        self.bounds = self.grid(np.array(self._focus), self.tolerance, self.bounds) or self.bounds

    def sharpened(self, incumbent: Incumbent, gap: float) -> Incumbent:
        contenders = incumbent.contenders
        has_true_grid = self.bounds.has_tables and self.prices.accounting.suits_a_grid and not self._was_off
        # With a wider gap the search was cut short, and the ties are the least of the doubt.
        if (
            not has_true_grid
            or len(contenders) < incumbent.wanted + _MANY_TIES
            or gap > _BLURRED + 3 * self.tolerance
        ):
            return incumbent
        leaders = np.array([each.spares for each in sorted(contenders.values())[:3]])
        if (sharp := self.grid(leaders, self.tolerance / _SHARPER, self.bounds)) is None:
            return incumbent
        with np.errstate(all="ignore"):
            ends = sharp.estimate(
                np.array([each.spares for each in contenders.values()]), sharp.ages, math.inf
            )
        # What the search ruled out is only known not to beat the old threshold.
        narrower = Incumbent(incumbent.wanted, incumbent.threshold)
        narrower.add(
            (key, Contender(max(lower, low), min(upper, high) if upper < math.inf else upper, spares))
            for (key, (lower, upper, spares)), low, high in zip(contenders.items(), *ends, strict=True)
        )
        return narrower

    def widen(self, wrong: MarginError) -> None:
        grid, self._was_off = self.bounds, True
        assert isinstance(grid, GridCost)
        if wrong.is_above and math.isfinite(wrong.error):  # Only a guess was wrong, and no bound.
            self.bounds = replace(grid, doubt=2 * (grid.doubt + wrong.error) + grid.tolerance)
        else:
            margins = SAFETY * (grid.margins + wrong.error)
            self.bounds = replace(grid, margins=margins) if margins.min() < WIDEST_MARGIN else self._corners

    def _with_true_price(self, grid: GridCost) -> GridCost:
        return grid if self.prices.accounting.suits_a_grid else replace(grid, price=self.exact)

    @property
    def _corners(self) -> Objective:
        return CornerBound(
            self.exact, CostCorner(self.prices, self.problem.space, self.problem.age, self._count_cycle)
        )

    @cached_property
    def calibration(self) -> CostCalibration | None:
        policy, prices, space, age = self.policy, self.prices, self.problem.space, self.problem.age
        if policy.layout is None or (age is None and not prices.refresh.min(axis=1).any()):
            return None
        sizes = np.array(policy.model.structure.sizes)
        floor = least_share(prices, sizes)
        per_unit, per_death = prices.accounting.on_a_grid(
            policy.model, prices.replace, prices.refresh, age, floor
        )
        unit_costs = Amounts.per_unit(space.fills, list(per_unit[..., None]))
        return CostCalibration(
            policy.model,
            policy.layout,
            space,
            policy.meter,
            unit_costs,
            per_death,
            prices.failure,
            age,
            floor,
        )


def _tolerance_for(leaders: Incumbent, share: float) -> float:
    """Each allocation that a grid can't tell from the leaders is priced in full. If they are far apart, few are."""
    best = leaders.best
    if best is None or not 0 < best.upper < math.inf:
        return _COARSEST
    return min(max(share * math.log(leaders.threshold / best.upper), _FINEST), _COARSEST)
