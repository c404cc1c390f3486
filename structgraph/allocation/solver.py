"""`Solver`: from a problem to the plan that answers it, by listing every allocation or by a search."""

import math
import time
from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from .._util import phrases, progress
from .._util.caps import DEFAULT_CAPS
from .._util.errors import NoOptimumError
from .._util.executors import check_executor
from ..reliability.query import NEGLIGIBLE
from ..structure.spares import Installed
from .candidate import Candidate
from .cautions import nothing_fits, remedy
from .figures import Allocation, Figures
from .listing import listed
from .pricing import check_age_is_usable, cost_rates
from .problem import Problem
from .purchase import with_payback
from .results import Solution
from .search.bounds import hazard_of
from .search.budget import Budget, Meter
from .search.engine import rank
from .search.incumbent import TIE
from .searcher import Searcher

LISTED = 1000
"""Up to this many allocations are all priced and listed."""
_BEST_FEW = 10
"""How many distinct allocations a search reports when it can't list them all."""
_QUICK_LIST, _QUICKER_LIST = 32, 6
"""Up to this many, pricing all is about as quick as a search; and as one that starts from a like problem's grid."""
_HAZARD_ERROR_OF_ONE = 1e-5
"""Where only the best is wanted, few allocations come this near to it or to the target."""
_BY_TYPE = 0.15
"""The best plan by type is only for comparison, and gets this share of a budget on top."""
_LONG_LIST = 0.05
"""A list that takes this share of the default budget is preceded by a search, so that an interrupt has an answer."""


def hazard_in(row: Candidate) -> float:
    return float(hazard_of(np.array(row.reliability), np.array(row.unreliability)))


class Solver:
    def __init__(
        self, problem: Problem, executor: Executor | None = None, budget: Budget | None = None
    ) -> None:
        check_executor(executor)
        self.problem, self.executor = problem, executor
        self.budget = budget or Budget(Meter(), problem.budget, time.monotonic() + problem.time_limit)
        self.figures = Figures(problem, self.budget.meter)
        self.searcher = Searcher(self.figures, self.budget, executor)
        self.everything = problem.space.listed(self.figures.worth_listing(LISTED))
        target = problem.min_reliability
        self.allowed = -math.log(target) * (1 + 1e-10) + NEGLIGIBLE if target else math.inf
        """The highest hazard of the mission that meets the target."""

    def candidate(self, spares: Allocation) -> Candidate:
        equivalent = self.searcher.objectives.symmetry.equivalent(spares)
        return replace(self.figures.candidate(spares), equivalent=equivalent)

    def solve(self, start: Mapping[Any, int] | None = None, *, runners_up: bool = True) -> Solution:
        """The best plan. The search begins at `start`, so that even an unproven answer is no worse."""
        rows: dict[Allocation, Candidate] = {}
        try:
            bound = self._fill(rows, start, runners_up)
            ranked = self._ranked(rows)
            if not ranked:
                return self._from_most_reliable(start, runners_up, searched_all=math.isinf(bound))
            self._check(rows[ranked[0]], bound)
            by_type = self._by_type(rows[ranked[0]]) if self.problem.per_component and runners_up else None
        except KeyboardInterrupt:
            raise KeyboardInterrupt(self._best_so_far(rows)) from None
        if by_type and self._score(by_type.best) < self._score(rows[ranked[0]]) * (1 - 2 * TIE):
            # Only a search that was cut short can be beaten so.
            spares = self.problem.variables(by_type.best.spares)
            rows[spares], ranked = self.candidate(spares), [spares, *ranked]
        return self._solution(ranked, rows, bound, by_type)

    def winner(self, start: Mapping[Any, int]) -> tuple[Candidate | None, bool]:
        """The best alone, or None if none meets the target; and whether the search was complete."""
        rows: dict[Allocation, Candidate] = {}
        self.searcher.objectives.hazard_error = _HAZARD_ERROR_OF_ONE
        bound = self._fill(rows, start, runners_up=False)
        best = next((rows[spares] for spares in self._ranked(rows)), None)
        return best, bound >= (self._score(best) * (1 - 2 * TIE) if best else math.inf)

    def list_all(self, rows: dict[Allocation, Candidate]) -> bool:
        """Add every allocation to `rows`, and say whether there was time for all."""
        assert self.everything is not None
        with closing(
            listed(self.figures, self.searcher.objectives.symmetry, self.everything, self.executor)
        ) as found:
            for spares, candidate in found:
                rows[spares] = candidate
                if self.budget.seconds <= 0:
                    break
        return len(rows) == len(self.everything)

    def _by_type(self, best: Candidate) -> Solution | None:
        """The best plan that treats each type alike, searched from the `best` per component, rounded down."""
        types = self.problem.model.structure.types
        means = {
            kind: sum(best.spares[name] for name in names) // len(names) for kind, names in types.items()
        }
        usual = {
            kind: max(own, key=own.__getitem__)
            for kind, names in types.items()
            if (own := best.parts.get(names[0]))
        }
        start = Installed(means, usual)
        share = replace(self.budget, limit=self.budget.meter.work + _BY_TYPE * self.problem.budget)
        with suppress(NoOptimumError):
            solver = Solver(replace(self.problem, per_component=False), self.executor, share)
            solver.searcher.like = self.searcher.objective
            return solver.solve(start, runners_up=False)
        return None

    def _fill(
        self, rows: dict[Allocation, Candidate], start: Mapping[Any, int] | None, runners_up: bool
    ) -> float:
        """Add the allocations to report to `rows`, and give a bound on the score of all the others."""
        problem, count = self.problem, math.inf if self.everything is None else len(self.everything)
        has_grid = problem.model.dependence.exact
        quick = _QUICKER_LIST if self.searcher.has_head_start else _QUICK_LIST
        lists = count <= (LISTED if runners_up or not has_grid else quick)
        long = (
            count * self.figures.effort > _LONG_LIST * DEFAULT_CAPS.allocations
            and has_grid
            and count > _QUICK_LIST
        )
        bound = 0.0
        if not lists or long or math.isfinite(problem.time_limit):
            starts = [problem.variables(start)] if start else []
            with progress.task("Searching", problem.budget) as advance:
                first = self.searcher.prepare(starts, self.allowed)
                wanted = _BEST_FEW if runners_up and not lists else 1
                ranked, bound = self.searcher.best(wanted, [first, *starts], self.allowed, advance)
            rows |= {spares: self.candidate(spares) for spares in ranked}
        return math.inf if lists and self.list_all(rows) else bound

    def _score(self, row: Candidate) -> float:
        return hazard_in(row) if self.problem.maximize else row.cost_rate or 0.0

    def _ranked(self, rows: Mapping[Allocation, Candidate]) -> list[Allocation]:
        """Those that meet the target, best first."""
        feasible = (
            spares
            for spares, row in rows.items()
            if math.isinf(self.allowed) or hazard_in(row) <= self.allowed
        )
        return sorted(feasible, key=lambda spares: rank(self._score(rows[spares]), spares))

    def _best_so_far(self, rows: Mapping[Allocation, Candidate]) -> str:
        if self.searcher.status:
            return f"best so far: {self.searcher.status}"
        if ranked := self._ranked(rows):
            best = rows[ranked[0]]
            figure = (
                f"unreliability {best.unreliability:.4g}"
                if self.problem.maximize
                else f"cost rate {best.cost_rate:.4g}"
            )
            return f"best so far: {figure}, with spares {phrases.allocation(best.spares)}; the others aren't priced yet"
        return ""

    def _solution(
        self,
        ranked: list[Allocation],
        rows: Mapping[Allocation, Candidate],
        bound: float,
        by_type: Solution | None,
    ) -> Solution:
        problem, baseline = self.problem, self.figures.candidate(self.problem.variables(None))
        rows = {spares: with_payback(row, baseline) for spares, row in rows.items()}
        best = rows[ranked[0]]
        exact, age = best.cost_rate, problem.age
        if problem.costs and exact is not None and problem.accounting != "exact":
            exact = float(cost_rates(problem.model, problem.costs, best.spares, [best.replace_at])[0])
        complete = bound >= self._score(best) * (1 - 2 * TIE)
        if complete:
            limit, gap = (best.reliability if problem.maximize else best.cost_rate) or 0.0, 0.0
        elif problem.maximize:
            limit, gap = math.exp(-bound), 1 + math.expm1(-bound) / (best.unreliability or 1)
        else:
            limit, gap = bound, 1 - bound / self._score(best)
        firsts: dict[object, Candidate] = {}
        for key, spares in zip(self.searcher.objectives.symmetry.keys(np.array(ranked)), ranked, strict=True):
            firsts.setdefault(key, rows[spares])
        cheaper = [row for row in rows.values() if self._score(row) < self._score(best) * (1 - 2 * TIE)]
        return Solution(
            best=best,
            candidates=tuple(rows[spares] for spares in ranked),
            proven=complete and not problem.model.estimated,
            bound=float(limit),
            gap=float(gap),
            baseline=with_payback(baseline, baseline),
            by_type=by_type.best if by_type else None,
            _by_type_gap=by_type.gap if by_type else 0,
            objective=problem.objective,
            at=problem.at,
            accounting=problem.accounting,
            exact_cost_rate=exact,
            costs=problem.costs,
            stock=problem.resources.stock,
            replace_at="optimal" if age is None else None if math.isinf(age) else age,
            _problem=problem,
            _distinct=tuple(firsts.values()),
            _short_of_target=tuple(sorted(cheaper, key=self._score)),
        )

    @property
    def _mission_time(self) -> str:
        return self.problem.model.units.of_time.after(f"{self.problem.at:g}")

    def _check(self, best: Candidate, bound: float) -> None:
        check_age_is_usable(best)
        if self.problem.maximize and best.reliability == 0:
            if math.exp(-bound) > 0:
                raise NoOptimumError(
                    f"the search was stopped before it found spares with a reliability above 0 at time "
                    f"{self._mission_time}; {remedy(self.problem)}."
                )
            raise NoOptimumError(
                f"at time {self._mission_time} the reliability is 0 whatever the spares, so there is nothing to "
                "recommend. Check the time and its unit."
            )

    def _from_most_reliable(
        self, start: Mapping[Any, int] | None, runners_up: bool, searched_all: bool
    ) -> Solution:
        """Nothing that was tried meets the target: go on from the most reliable plan, or say what is in the way."""
        problem = self.problem
        if problem.min_reliability is None:
            raise NoOptimumError(nothing_fits(problem, searched_all))
        # This has a budget of its own, since its answer is either the way on or the reason for the error.
        budget = Budget(Meter(), problem.budget, self.budget.deadline)
        most_reliable = replace(problem, maximize=True, costs=None, min_reliability=None)
        safest = Solver(most_reliable, self.executor, budget).solve(runners_up=False)
        best = safest.best
        if problem.allows(best.spares, best.reliability) and not (start and best.spares == start):
            return self.solve(best.spares, runners_up=runners_up)
        target = f"a reliability of {problem.min_reliability} at time {self._mission_time}"
        most = f"{phrases.probability(best.reliability or 0)}, with spares {phrases.allocation(best.spares)}"
        shocks = self._held_by_shocks()
        if not (searched_all or shocks or not safest.gap or safest.bound < problem.min_reliability):
            raise NoOptimumError(
                f"the search was stopped before it was complete, and no allocation that was tried reaches {target}. "
                f"The most that was found is {most}. The target may still be within reach; {remedy(problem)}."
            )
        # What binds can be told only from the most reliable plan of all.
        fix = (
            "The search for the most was stopped early. Relax the stock or the limits, or"
            if safest.gap
            else self._what_binds(best)
        )
        renewals = ""
        if problem.age is None or problem.age < (problem.at or 0):
            renewals = " The target is for a run from new, and ignores the renewals."
        raise NoOptimumError(
            f"no allocation reaches {target}. The most {'within reach' if safest.proven else 'that was found'} is "
            f"{most}. {shocks or fix} lower the target.{renewals}"
        )

    def _held_by_shocks(self) -> str:
        """Said if the shocks alone miss the target. That needs no search."""
        model = self.problem.model
        # With a beta factor on a type that has options, another part has another ceiling.
        fixed = not any(map(model.follows_option, range(len(model.causes.shocks))))
        if model.causes.shocks and fixed and self.problem.at is not None:
            ceiling = model.lifetime_with(None).through_shocks(self.problem.at)
            if ceiling <= (self.problem.min_reliability or 0):
                return (
                    f"The shocks and beta factors alone hold it to {phrases.probability(ceiling)}, whatever the "
                    "stock. Guard against those, or"
                )
        return ""

    def _what_binds(self, best: Candidate) -> str:
        """The constraints that one more spare would break."""
        problem, fills = self.problem, self.problem.fills_with(best.spares)
        broken: dict[str, None] = {}
        for variable, fill in enumerate(fills):
            option = fill.index(max(fill))
            larger = (*fill[:option], fill[option] + 1, *fill[option + 1 :])
            tried = (*fills[:variable], larger, *fills[variable + 1 :])
            broken |= dict.fromkeys(problem.resources.broken_by(problem.search_model, tried))
        binding = sorted(
            broken, key=lambda name: (not name.startswith("the limit"), name.startswith("max_spares"))
        )
        if not binding:
            return "More spares don't help:"
        more = f" and {len(binding) - 6} more" if len(binding) > 6 else ""
        return f"What binds: {', '.join(binding[:6])}{more}. Relax that, or"
