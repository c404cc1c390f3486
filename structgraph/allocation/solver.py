"""`Solver`: from a problem to the plan that answers it, by listing every allocation or by a search."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from .._util import phrases, progress
from .._util.caps import DEFAULT_CAPS
from .._util.errors import NoOptimumError
from .._util.executors import check_executor
from ..reliability.query import NEGLIGIBLE
from ..structure.spares import Installed
from .aims import UNRELIABILITY, highest_reliability
from .candidate import Candidate
from .listing import listed
from .policy import Policy
from .pricing import cost_rates
from .problem import Problem
from .purchase import with_payback
from .refusals import check_is_usable, nothing_fits, target_missed
from .renewal.policy import Renewal
from .results import Solution
from .search.budget import Budget, Meter
from .search.engine import Search, rank
from .search.incumbent import TIE
from .search.measure import Allocation, Target
from .search.searcher import Searcher

LISTED, _SLOW_LIST = 1000, 32
"""Up to this many allocations are all priced and listed; or, under a slow policy, up to the second."""
_BEST_FEW = 10
"""How many distinct allocations a search reports when it can't list them all."""
_QUICK_LIST, _QUICKER_LIST = 32, 6
"""Up to this many, pricing all is about as quick as a search; and as one that starts from a like problem's grid."""
_BY_TYPE = 0.15
"""The best plan by type is only for comparison, and gets this share of a budget on top."""
_LONG_LIST = 0.05
"""A list that takes this share of the default budget is preceded by a search, so that an interrupt has an answer."""
Rows = dict[Allocation, Candidate]


class Solver:
    def __init__(
        self,
        problem: Problem,
        executor: Executor | None = None,
        budget: Budget | None = None,
        policy: type[Policy] = Renewal,
    ) -> None:
        check_executor(executor)
        self.problem, self.aim, self.executor = problem, problem.aim, executor
        self.budget = budget or Budget(
            Meter(), problem.budget, time.monotonic() + problem.time_limit, problem.gap
        )
        self.policy = policy(problem, self.budget.meter)
        self.measure = self.policy.measures[self.aim.name]
        self.everything = problem.space.listed(self.worth_listing(LISTED))
        self._status = ""
        """The best so far and its gap, in words."""

    def worth_listing(self, most: int) -> int:
        return min(most, self.problem.budget, _SLOW_LIST if self.policy.is_slow else most)

    @cached_property
    def _most_hazard(self) -> float:
        """Of a mission that meets the target."""
        target = self.problem.min_reliability
        return -math.log(target) * (1 + 1e-10) + NEGLIGIBLE if target else math.inf

    @cached_property
    def searcher(self) -> Searcher:
        policy = self.policy
        # The most reliable allocation meets the target if any does.
        binds = math.isfinite(self._most_hazard) and self.aim.name != UNRELIABILITY
        target = Target(policy.measures[UNRELIABILITY], self._most_hazard) if binds else None
        return Searcher(
            self.problem.space,
            policy.layout,
            policy.symmetry,
            self.measure,
            self.budget,
            self.executor,
            target,
        )

    def candidate(self, spares: Allocation) -> Candidate:
        return replace(self.policy.candidate(spares), equivalent=self.policy.symmetry.equivalent(spares))

    @cached_property
    def baseline(self) -> Candidate:
        problem, policy = self.problem, self.policy
        if not problem.fills_with(problem.baseline):  # It treats the components of a type differently.
            problem = replace(problem, per_component=True)
            policy = type(policy)(problem, self.budget.meter)
        row = policy.candidate(problem.variables(problem.baseline))
        return with_payback(row, row)

    def solve(self, start: Mapping[Any, int] | None = None, *, runners_up: bool = True) -> Solution:
        """The best plan. The search begins at `start`, so that even an unproven answer is no worse."""
        rows: Rows = {}
        try:
            bound = self._fill(rows, start, runners_up)
            if not self._ranked(rows):
                return self._from_most_reliable(start, runners_up, searched_all=math.isinf(bound))
            self._break_ties(rows)
            best = rows[self._ranked(rows)[0]]
            check_is_usable(self.problem, best, bound)
            by_type = self._by_type(best) if self.problem.per_component and runners_up else None
        except KeyboardInterrupt:
            raise KeyboardInterrupt(self._best_so_far(rows)) from None
        if by_type and self._beats(by_type.best, best):  # Only a search that was cut short can be beaten so.
            self._add(rows, by_type.best.spares)
        return self._solution(rows, bound, by_type)

    def winner(self, start: Mapping[Any, int]) -> tuple[Candidate | None, bool]:
        """The best alone, or None if none meets the target; and whether the search was complete."""
        rows: Rows = {}
        bound = self._fill(rows, start, runners_up=False)
        best = next((rows[spares] for spares in self._ranked(rows)), None)
        return best, bound >= (self.aim.score(best) * (1 - 2 * TIE) if best else math.inf)

    def list_all(self, rows: Rows) -> bool:
        """Add every allocation to `rows`, and say whether there was time for all."""
        assert self.everything is not None
        with closing(listed(self.policy, self.everything, self.executor)) as priced:
            for spares, candidate in priced:
                rows[spares] = candidate
                if self.budget.seconds <= 0:
                    break
        return len(rows) == len(self.everything)

    @contextmanager
    def watching(self, status: Callable[[Search], str]) -> Iterator[Callable[[Search], None]]:
        """Show a search's progress, with its `status`."""
        meter, shown = self.budget.meter, self.budget.meter.work
        with progress.task("Searching", self.problem.budget) as advance:

            def watch(search: Search) -> None:
                nonlocal shown
                self._status = status(search)
                advance(meter.work - shown, self._status)
                shown = meter.work

            yield watch

    def _for(self, problem: Problem, budget: Budget) -> "Solver":
        return Solver(problem, self.executor, budget, type(self.policy))

    def _add(self, rows: Rows, spares: Mapping[Any, int]) -> None:
        allocation = self.problem.variables(spares)
        rows[allocation] = self.candidate(allocation)

    def _fill(self, rows: Rows, start: Mapping[Any, int] | None, runners_up: bool) -> float:
        """Add the allocations to report to `rows`, and give a bound on the score of all the others."""
        problem, count = self.problem, math.inf if self.everything is None else len(self.everything)
        self.policy.best_alone = not runners_up
        has_grid = self.policy.has_points
        quick = _QUICKER_LIST if self.measure.hint else _QUICK_LIST
        lists = count <= (LISTED if runners_up or not has_grid else quick)
        long = has_grid and count > max(
            _QUICK_LIST, _LONG_LIST * DEFAULT_CAPS.allocations / self.policy.effort
        )
        bound = 0.0
        if not lists or long or math.isfinite(problem.time_limit):
            starts = [problem.variables(start)] if start else []
            with self.watching(self._in_words) as watch:
                first = self.searcher.prepare(starts)
                ranked, bound = self.searcher.best(
                    _BEST_FEW if runners_up and not lists else 1, [first, *starts], watch
                )
            rows |= {spares: self.candidate(spares) for spares in ranked}
        return math.inf if lists and self.list_all(rows) else bound

    def _break_ties(self, rows: Rows) -> None:
        """Many plans may use just as much of a resource. Add the one among them that is best by the next aim."""
        problem, best = self.problem, rows[self._ranked(rows)[0]]
        if self.aim.then is None or (self.everything is not None and len(rows) >= len(self.everything)):
            return
        limits = {**problem.resources.limits, self.aim.name: self.aim.of(best)}
        as_light = replace(
            problem, aim=self.aim.then, costs=None, resources=replace(problem.resources, limits=limits)
        )
        if winner := self._for(as_light, self.budget).winner(best.spares)[0]:
            self._add(rows, winner.spares)

    def _by_type(self, best: Candidate) -> Solution | None:
        """The best plan that treats each type alike, searched from the `best` per component, rounded down."""
        means, usual = {}, {}
        for type_name, names in self.problem.model.structure.types.items():
            means[type_name] = sum(best.spares[name] for name in names) // len(names)
            if units := best.parts.get(names[0]):
                usual[type_name] = max(units, key=units.__getitem__)
        share = replace(self.budget, limit=self.budget.meter.work + _BY_TYPE * self.problem.budget)
        with suppress(NoOptimumError):
            solver = self._for(replace(self.problem, per_component=False), share)
            solver.measure.hint = self.measure.as_hint()
            return solver.solve(Installed(means, usual), runners_up=False)
        return None

    def _from_most_reliable(
        self, start: Mapping[Any, int] | None, runners_up: bool, searched_all: bool
    ) -> Solution:
        """Nothing that was tried meets the target: go on from the most reliable plan, or say what is in the way."""
        problem = self.problem
        if problem.min_reliability is None or problem.at is None:
            raise nothing_fits(problem, searched_all)
        # This has a budget of its own, since its answer is either the way on or the reason for the error.
        budget = replace(self.budget, meter=Meter(), limit=problem.budget)
        aim = highest_reliability(problem.model.units, problem.at)
        safest = self._for(replace(problem, aim=aim, costs=None, min_reliability=None), budget).solve(
            runners_up=False
        )
        best = safest.best
        if problem.allows(best.spares, best.reliability) and not (start and best.spares == start):
            return self.solve(best.spares, runners_up=runners_up)
        raise target_missed(problem, safest, searched_all and self.aim.name != UNRELIABILITY)

    def _beats(self, row: Candidate, other: Candidate) -> bool:
        return self.aim.score(row) < self.aim.score(other) * (1 - 2 * TIE)

    def _ranked(self, rows: Rows) -> list[Allocation]:
        """Those that meet the target, best first."""
        aim, at = self.aim, self.problem.at
        mission = highest_reliability(self.problem.model.units, at) if at is not None else None
        feasible = [
            spares for spares, row in rows.items() if not mission or mission.score(row) <= self._most_hazard
        ]

        def place(spares: Allocation) -> tuple[object, ...]:
            first, *fewest = rank(aim.score(rows[spares]), spares)
            return first, *(rank(aim.then.score(rows[spares]), spares) if aim.then else fewest)

        return sorted(feasible, key=place)

    def _in_words(self, search: Search) -> str:
        best, aim = search.incumbent.best, self.aim
        if best is None or math.isinf(best.upper):
            return ""
        figure, spares = aim.from_score((best.lower + best.upper) / 2)[0], self.problem.named(best.spares)
        return (
            f"{aim.noun} {figure:.4g}, {phrases.within(search.gap)}, with spares {phrases.allocation(spares)}"
        )

    def _best_so_far(self, rows: Rows) -> str:
        if self._status:
            return f"best so far: {self._status}"
        if ranked := self._ranked(rows):
            best = rows[ranked[0]]
            figure, spares = f"{self.aim.noun} {self.aim.of(best):.4g}", phrases.allocation(best.spares)
            return f"best so far: {figure}, with spares {spares}; the others aren't priced yet"
        return ""

    def _solution(self, rows: Rows, bound: float, by_type: Solution | None) -> Solution:
        problem, aim = self.problem, self.aim
        rows = {spares: with_payback(row, self.baseline) for spares, row in rows.items()}
        ranked = self._ranked(rows)
        best, age = rows[ranked[0]], problem.age
        exact = best.cost_rate
        if problem.costs and exact is not None and problem.accounting != "exact":
            exact = float(cost_rates(problem.model, problem.costs, best.spares, [best.replace_at])[0])
        complete = bound >= aim.score(best) * (1 - 2 * TIE)
        least, reported = (aim.of(best), aim.reported(best)) if complete else aim.from_score(bound)
        firsts: dict[object, Candidate] = {}
        for key, spares in zip(self.policy.symmetry.keys(np.array(ranked)), ranked, strict=True):
            firsts.setdefault(key, rows[spares])
        return Solution(
            best=best,
            candidates=tuple(rows[spares] for spares in ranked),
            proven=complete and not problem.model.estimated,
            bound=float(reported),
            gap=0.0 if complete else float(1 - least / (aim.of(best) or 1)),
            baseline=self.baseline,
            by_type=by_type.best if by_type else None,
            _by_type_gap=by_type.gap if by_type else 0,
            objective=aim.objective,
            at=problem.at,
            accounting=problem.accounting,
            exact_cost_rate=exact,
            costs=problem.costs,
            stock=problem.resources.stock,
            replace_at="optimal" if age is None else None if math.isinf(age) else age,
            _problem=problem,
            _distinct=tuple(firsts.values()),
            _short_of_target=tuple(
                sorted((row for row in rows.values() if self._beats(row, best)), key=aim.score)
            ),
        )
