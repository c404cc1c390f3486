"""One question put to the search, and the plan or the front that answers it."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .. import phrases
from ..checks import warn
from ..errors import NoOptimumError, StructgraphError
from ..lifetimes.copulas import Independent
from ..reliability.model import Model
from ..structure.spares import ByComponent
from .costs import Costs
from .pricing import Prices, check_age_is_usable, cost_rate
from .resources import Resources
from .results import Candidate, Front, Plan
from .search import engine, keepers
from .search.cost import CostRate
from .search.risk import Risk, Use
from .search.space import Space

_BEST_FEW = 10


@dataclass(frozen=True, kw_only=True)
class Problem:
    model: Model
    costs: Costs | None
    resources: Resources
    age: float | None
    """Infinite to run to failure, and None for the optimal age."""
    accounting: str
    at: float | None
    """The mission time."""
    maximize: bool
    """Whether reliability is the objective, and not cost."""
    min_reliability: float | None
    per_component: bool
    budget: int

    @cached_property
    def _unit(self) -> Model:
        """The model whose types are the variables."""
        return self.model._individual if self.per_component else self.model

    @cached_property
    def _space(self) -> Space:
        return self.resources.space(self._unit)

    @cached_property
    def _cost(self) -> CostRate | None:
        if self.costs is None:
            return None
        return CostRate(Prices(self._unit, self.costs, self.accounting), self.age, self._space)

    @cached_property
    def _risk(self) -> Risk | None:
        return None if self.at is None else Risk(self._unit, self.at, self._space)

    def candidate(self, spares: tuple[int, ...]) -> Candidate:
        """All the figures that apply to an allocation."""
        named = zip(self._unit.system.types, spares, strict=True)
        found = Candidate(spares=ByComponent(named) if self.per_component else dict(named))
        if self._cost:
            # Where cost is only a by-product, its being degenerate is no reason to stop.
            with suppress(*[NoOptimumError] * self.maximize):
                priced = self._cost.candidate(spares)
                if self.maximize:
                    check_age_is_usable(priced)
                found = replace(priced, spares=found.spares)
        if found.mttf is None and not self.model._timeline.timeless:
            found = replace(found, mttf=self._unit._life(spares).cycle(()).mean_life)
        if self._risk:
            works, fails = self._risk.chances(np.array([spares]))[0].tolist()
            found = replace(found, reliability=works, unreliability=fails)
            if self.model.estimated and self.at is not None:
                found = replace(found, stderr=self.model.stderr(self.at, found.spares))
        return replace(found, uses=self.resources.taken(self._unit, spares))

    def variables(self, spares: Mapping[Any, int]) -> tuple[int, ...]:
        return self.model._by_component(spares) if self.per_component else tuple(spares.values())

    def allows(self, candidate: Candidate) -> bool:
        reliable = (candidate.reliability or 0) >= (self.min_reliability or 0) * (1 - 1e-12)
        return reliable and bool(self._space.fits(np.array([self.variables(candidate.spares)]))[0])

    def _search(
        self,
        score: engine.Measure,
        risk: Risk | None,
        keeper: keepers.Keeper,
        start: Mapping[Any, int] | None = None,
    ) -> tuple[list[Candidate], bool]:
        given = (self.variables(spares) for spares in (start, self._guess()) if spares)
        starts = np.array([*given, 0 * self._space.most])
        proven = engine.Search(self._space, score, risk, keeper, self.budget).run(self._everything, starts)
        return [self.candidate(found.spares) for found in keeper.kept], proven and not self.model.estimated

    def _guess(self) -> Mapping[Any, int] | None:
        """Without the copula the search is far quicker, and usually ends nearby."""
        if self._everything is None and not self.model._routes.copula._independent:
            with suppress(StructgraphError):
                plain = replace(self, model=self.model._under(Independent()), budget=1 + self.budget // 50)
                return plain.solve(runners_up=False).best.spares
        return None

    @cached_property
    def _everything(self) -> Any:
        return self._space.listed(min(engine.LISTED, self.budget))

    def solve(self, start: Mapping[Any, int] | None = None, *, runners_up: bool = True) -> Plan:
        """The best plan. The search begins at `start`, so that even an unproven answer is no worse."""
        score = self._risk if self.maximize else self._cost
        assert score
        by_type = None
        if self.per_component and (runners_up or not start):  # It is either reported or the start.
            with suppress(NoOptimumError):
                by_type = replace(self, per_component=False).solve(runners_up=False).best
            start = start or (by_type.spares if by_type else None)
        target = self.min_reliability
        allowed = -math.log(target) if target else math.inf
        keeper = keepers.Best(
            1 if not runners_up else _BEST_FEW if self._everything is None else engine.LISTED, allowed
        )
        rows, proven = self._search(score, self._risk if target else None, keeper, start)
        if not rows:
            return self._rescue(start, runners_up)
        best, exact = rows[0], rows[0].cost_rate
        self._check(best)
        if self.costs and exact is not None and self.accounting != "exact":
            exact = cost_rate(self.model, self.costs, best.spares, replace_at=best.replace_at)
        return Plan(
            best=best,
            candidates=tuple(rows),
            proven=proven,
            baseline=self.candidate((0,) * len(self._space.most)),
            by_type=by_type,
            objective="reliability" if self.maximize else "cost",
            at=self.at,
            accounting=self.accounting,
            exact_cost_rate=exact,
            model=self.model,
            costs=self.costs,
            stock=self.resources.stock,
            replace_at="optimal" if self.age is None else None if math.isinf(self.age) else self.age,
            _problem=self,
        )

    def _check(self, best: Candidate) -> None:
        check_age_is_usable(best)
        if self.maximize and best.reliability == 0:
            raise NoOptimumError(
                f"at time {self.at:g} the reliability is 0 whatever the spares, so there is nothing to recommend. "
                "Check the time and its unit."
            )

    def _rescue(self, start: Mapping[Any, int] | None, runners_up: bool) -> Plan:
        """Nothing that was tried meets the target: go on from the most reliable plan, or say what is in the way."""
        safest = replace(self, maximize=True, costs=None, min_reliability=None).solve(runners_up=False)
        best, space = safest.best, self._space
        if self.allows(best) and best.spares != start:
            return self.solve(best.spares, runners_up=runners_up)
        spares = np.array(self.variables(best.spares))
        # The constraints that one more spare would break.
        left = space.left(spares + np.eye(len(spares), dtype=np.int64)).min(axis=0)
        binding = [name for name, room in zip(space.names, left, strict=True) if room < 0]
        if self.resources.max_spares in spares:
            binding.append(f"max_spares = {self.resources.max_spares}")
        more = f" and {len(binding) - 6} more" * (len(binding) > 6)
        bound = (
            f"What binds: {', '.join(binding[:6])}{more}. Relax that" if binding else "More spares don't help"
        )
        raise NoOptimumError(
            f"no allocation reaches a reliability of {self.min_reliability} at time {self.at:g}. The most "
            f"{'within reach' if safest.proven else 'that was found'} is {phrases.chance(best.reliability or 0)}, with "
            f"spares {phrases.allocation(best.spares)}. {bound}{', or' if binding else ':'} lower the target."
        )

    def cautions(self, plan: Plan) -> list[str]:
        """What a reader of the plan must know besides its being unproven."""
        best, found = plan.best, []
        if not any(self.resources.stock.values()) and (
            self.maximize or self.resources.limits or self.resources.max_spares
        ):
            found.append("there is no stock, so no spares could be chosen. Give each type a stock.")
        if self.costs and best.cost_rate is None:
            found.append(
                "the cost rate is left out: the mean life is infinite, or free refreshing drives the age to 0."
            )
        if (
            self.min_reliability
            and best.stderr
            and (best.reliability or 0) - 3 * best.stderr < self.min_reliability
        ):
            found.append(
                f"the reliability is an estimate with a standard error of {best.stderr:.2g}, so the target may be "
                "missed. Use more samples, or an exact method."
            )
        return found

    def answer(self) -> Plan:
        plan = self.solve()
        for caution in self.cautions(plan):
            warn(caution)
        return plan

    def front(self, resource: str | None) -> Front:
        score = self._cost if resource is None else Use(self.resources.per_spare(self._unit, resource))
        assert score
        assert self.at is not None
        rows, proven = self._search(score, self._risk, keepers.Front())
        for row in rows if resource is None else ():
            check_age_is_usable(row)
        return Front(
            points=tuple(rows), proven=proven, at=self.at, resource=resource, estimated=self.model.estimated
        )
