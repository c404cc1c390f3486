"""`Figures`: the accurate figures of allocations, each worked out once."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .._util.arrays import Floats
from .._util.errors import NoOptimumError
from ..reliability.mission import Mission
from ..structure.spares import Fill
from .candidate import Candidate
from .pricing import Prices, Pricing, check_age_is_usable
from .problem import Problem
from .search.bounds import hazard_of
from .search.budget import Meter, work_of

Allocation = tuple[int, ...]
"""For each variable of the search, the place of its bank in its list; see search/space.py."""

_NESTED_EFFORT, _SLOW_LIST = 4, 32
"""Under a copula, standby, groups or mixing make a cycle take so many times longer; so only so many are listed."""


class Figures:
    def __init__(self, problem: Problem, meter: Meter) -> None:
        self.problem, self.model, self.meter = problem, problem.search_model, meter
        self.prices = None if problem.costs is None else Prices(self.model, problem.costs, problem.accounting)
        self._priced: dict[Allocation, Candidate] = {}
        self._missions: dict[tuple[Fill, ...], Floats] = {}
        self._reliabilities = None if problem.at is None else Mission(self.model, problem.at)
        # The operations of one pass through the banks and the structure; under a copula a cycle takes many more.
        self._pass = 60 * len(self.model.laws) + 20 * len(self.model.structure.components) + 300

    @property
    def effort(self) -> float:
        """The work of integrating one allocation's cycle, in units of the budget."""
        operations = self._pass + (
            sum(self.model.grouping.chosen[0].branches) // 20 if self.model.grouping else 0
        )
        if self.model.independent:
            return work_of(6 * operations, 300)
        return work_of(25 * operations, 2000) * (_NESTED_EFFORT if self._is_slow else 1)

    @property
    def _is_slow(self) -> bool:
        model = self.model
        mixes = self.problem.mix and model.has_choice and not (model.independent or model.couple_spares)
        return model.needs_nested_nodes or mixes

    def worth_listing(self, most: int) -> int:
        """Up to how many allocations are all priced, where that is `most` for the usual models."""
        if self._is_slow and self.prices:
            most = min(most, _SLOW_LIST)
        return min(most, self.problem.budget)

    def count_cycle(self) -> None:
        self.meter.work += self.effort

    def cost_rate(self, spares: Allocation) -> float:
        return self._price(spares).cost_rate or 0.0

    def hazard(self, spares: Allocation) -> float:
        """The cumulative hazard of the mission."""
        return self.hazard_with(self.problem.fills(spares))

    def hazard_with(self, fills: tuple[Fill, ...]) -> float:
        return float(hazard_of(*self._mission(fills)))

    def candidate(self, spares: Allocation) -> Candidate:
        """All the figures that apply."""
        problem, found, fills = self.problem, Candidate(spares={}), self.problem.fills(spares)
        if self.prices and not problem.maximize:
            found = self._price(spares)
        elif self.prices:
            # Cost is only a by-product here, so its being degenerate is no reason to stop.
            with suppress(NoOptimumError):
                check_age_is_usable(priced := self._price(spares))
                found = priced
        found = replace(found, spares=problem.named(spares), uses=problem.resources.taken(self.model, fills))
        if self.prices:
            found = replace(found, purchase=self.prices.purchase(fills))
        if found.mttf is None and not self.model.marginals.timeless:
            found = replace(found, mttf=self.model.lifetime(fills).cycle(()).mean_life)
        if problem.at is not None:
            works, fails = self._mission(fills).tolist()
            found = replace(found, reliability=works, unreliability=fails)
            if problem.model.estimated:
                found = replace(
                    found, stderr=float(problem.model.stderr(np.array([problem.at]), found.spares)[0])
                )
        return found

    def _price(self, spares: Allocation) -> Candidate:
        if spares not in self._priced:
            assert self.prices
            self._priced[spares] = Pricing(
                self.prices, self.problem.fills(spares), self.problem.age
            ).candidate(self.problem.age)
            self.count_cycle()
        return self._priced[spares]

    def foresee(self, allocations: Sequence[Allocation]) -> None:
        """Work out the missions of these allocations together, where that is quicker."""
        if self._reliabilities and self._reliabilities.is_quick and allocations:
            fills = [self.problem.fills(allocation) for allocation in allocations]
            self._missions.update(zip(fills, self._reliabilities(fills), strict=True))
            self.meter.count(self._pass, len(fills))

    def _mission(self, fills: tuple[Fill, ...]) -> Floats:
        """The reliability and the unreliability."""
        if fills not in self._missions:
            assert self._reliabilities
            self._missions[fills] = self._reliabilities([fills])[0]
            self.meter.count(self._pass * (1 if self.model.independent else 4), 300)
        return self._missions[fills]
