"""`Renewal`: the policy of Kelkinnama and Asadi, with the cost rate and a mission's reliability as its measures."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..._util.errors import NoOptimumError
from ...structure.spares import Spares
from ..aims import COST, UNRELIABILITY
from ..candidate import Candidate
from ..policy import Policy
from ..pricing import Prices, check_age_is_usable
from ..problem import Problem
from ..search.budget import Meter, work_of
from ..search.measure import Allocation, Measure
from .cost_rate import CostRate
from .mission import MissionHazard

_NESTED_EFFORT = 4
"""Under a copula, standby, groups or mixing make a cycle take so many times longer."""


class Renewal(Policy):
    def __init__(self, problem: Problem, meter: Meter) -> None:
        super().__init__(problem, meter)
        model, costs = self.model, problem.costs
        self.cost = None if costs is None else CostRate(self, Prices(model, costs, problem.accounting))
        self.mission = None if problem.at is None else MissionHazard(self, problem.at)
        mixes = problem.mix and model.has_choice and not (model.independent or model.couple_spares)
        self._is_nested = model.needs_nested_nodes or mixes
        self.is_slow = self._is_nested and costs is not None

    def own_measures(self) -> Mapping[str, Measure]:
        return {
            name: measure for name, measure in ((COST, self.cost), (UNRELIABILITY, self.mission)) if measure
        }

    @property
    def effort(self) -> float:
        grouping = self.model.grouping
        operations = self.operations + (sum(grouping.chosen[0].branches) // 20 if grouping else 0)
        if self.model.independent:
            return work_of(6 * operations, 300)
        return work_of(25 * operations, 2000) * (_NESTED_EFFORT if self._is_nested else 1)

    def traits(self, variable: int) -> Hashable:
        """Per component, only those of one type are exchanged, since they share its stock."""
        model, type_name = self.model, self.model.declared_types[variable]
        if self.problem.per_component or not self.has_points:
            return type_name
        uses = tuple(by_type[type_name] for by_type in self.problem.resources.uses.values())
        prices = (self.cost.prices.replace, self.cost.prices.refresh) if self.cost else ()
        return (
            model.options[variable],
            model.structure.sizes[variable],
            uses,
            *(p[variable].tobytes() for p in prices),
        )

    def candidate(self, allocation: Allocation) -> Candidate:
        problem, row, fills = self.problem, Candidate(spares={}), self.problem.fills(allocation)
        if self.cost and problem.aim.name == COST:
            row = self.cost.priced(allocation)
        elif self.cost:
            # Cost is only a by-product here, so its being degenerate is no reason to stop.
            with suppress(NoOptimumError):
                check_age_is_usable(priced := self.cost.priced(allocation))
                row = priced
        row = replace(row, spares=problem.named(allocation), uses=problem.resources.taken(self.model, fills))
        if self.cost:
            row = replace(row, purchase=self.cost.prices.purchase(fills, problem.baseline_fills))
        if row.mttf is None and not self.model.marginals.timeless:
            row = replace(row, mttf=self.model.lifetime(fills).cycle(()).mean_life)
        if self.mission:
            works, fails = self.mission.sides(fills).tolist()
            row = replace(row, reliability=works, unreliability=fails)
            if problem.model.estimated:
                row = replace(row, stderr=float(problem.model.stderr(np.array([problem.at]), row.spares)[0]))
        return row


def figures_of(problem: Problem, spares: Spares) -> Candidate:
    """Of one design, without a search."""
    return Renewal(problem, Meter()).candidate(problem.variables(spares))
