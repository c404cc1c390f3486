"""`Searcher`: the best few allocations of a problem, by branch and bound."""

import math
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np

from .._util import phrases, progress
from .._util.arrays import Ints
from .figures import Allocation, Figures
from .objectives import Objectives
from .search.bounds import GridCost
from .search.branching import Explorer
from .search.budget import Budget
from .search.engine import MarginError, Outcome, Search, descend
from .search.incumbent import Found, Incumbent
from .search.objective import Objective
from .search.space import Space

_FINEST, _COARSEST, _OF_SPREAD = 4e-4, 8e-3, 0.06
"""The tolerance of a grid is within the first two, and is this share of how far apart the leaders are."""
_LEADERS = 10
_SHARPER, _MANY_TIES = 20, 25
"""How much finer a grid is that parts near ties; and how many of them take longer to price than it takes to make."""
_BLURRED = 0.02
"""If a leader's bounds are this much further apart than was aimed at, its best age is where the grid is coarse."""
_MOST_FOCUS = 12
"""A grid is refined for at most so many allocations."""


class Searcher:
    def __init__(self, figures: Figures, budget: Budget, executor: Executor | None) -> None:
        self.figures, self.problem, self.budget, self.executor = figures, figures.problem, budget, executor
        self.objectives = Objectives(figures)
        self.objective: Objective | None = None
        self.like: Objective | None = None
        """The objective of nearly the same problem, whose grid is a good start."""
        self.focus: list[Allocation] = []
        """The allocations around whose best ages the grid is fine."""
        self.tolerance = _FINEST
        self._trusts_grids = True
        self.status = ""
        """The best so far and its gap, in words."""

    @property
    def has_head_start(self) -> bool:
        return self.like is not None and self.like.batch > 1

    def prepare(self, starts: list[Allocation], allowed: float, *, whole_front: bool = False) -> Allocation:
        """Make the objective, and give a good allocation to start from: the first of the `starts` that fits."""
        space = self.problem.space
        start = next((row for row in np.array(starts) if space.fits(row[None])[0]), space.leanest)
        if self.problem.maximize:
            self.objective = self.objectives.hazard
            return tuple(start.tolist())
        if self.has_head_start:
            assert isinstance(self.like, GridCost)
            self.focus, self.tolerance = [tuple(start.tolist())], self.like.tolerance
            self.objective = self.objectives.cost(start[None], self.tolerance, self.like)
            return self.focus[0]
        if sketch := self.objectives.cost_sketch():
            explorer, leaders = self._explorer(sketch, space, allowed), Incumbent(_LEADERS)
            start = descend(explorer, start, leaders, self.budget.share(1 / 4))
            self.tolerance = _tolerance_for(leaders)
        focus = [start, *(space.with_spares(count) for count in (1, 2, 4) if whole_front)]
        self.objective = self.objectives.cost(np.array(focus), self.tolerance)
        self.focus = [tuple(row.tolist()) for row in focus if self.objective.batch > 1]
        return tuple(start.tolist())

    def best(
        self,
        wanted: int,
        starts: list[Allocation],
        allowed: float,
        advance: progress.Advance,
        space: Space | None = None,
    ) -> Outcome:
        """The best few whose mission has at most the `allowed` hazard. The descent begins at the first start."""
        figures, space, meter = self.figures, space or self.problem.space, self.budget.meter
        rows: Ints = np.array([*starts, space.leanest])
        rows, shown = rows[space.fits(rows)], meter.work
        if self.problem.maximize and len(rows) and self._all_fail(tuple(rows[-1].tolist())):
            # No bound could part them.
            return Outcome([tuple(rows[-1].tolist())], math.inf)

        def report(search: Search) -> bool:
            nonlocal shown
            self.status = self._in_words(search)
            advance(meter.work - shown, self.status)
            shown = meter.work
            return self._blurred(search) is None

        while True:
            assert self.objective
            explorer = self._explorer(self.objective, space, allowed)
            search = Search(explorer, Incumbent(wanted), self.budget, self.executor)
            with np.errstate(all="ignore"):
                explorer.offer(rows, explorer.objective.ages, search.incumbent)
            report(search)
            if not explorer.enumerates(explorer.whole()):
                descend(
                    explorer,
                    rows[0] if len(rows) else space.leanest,
                    search.incumbent,
                    self.budget.share(1 / 3),
                )
            report(search)
            search.run(self.problem.gap, report)
            if leader := self._blurred(search):
                self._refine(leader)
                best = search.incumbent.best
                rows = np.vstack([leader, best.spares if best else leader, rows])
                continue
            self._sharpen(search)
            figures.foresee([found.spares for found in sorted(search.incumbent.found.values())[: 2 * wanted]])
            try:
                return search.settle(
                    figures.hazard if self.problem.maximize else figures.cost_rate, figures.hazard
                )
            except MarginError as error:
                self._trusts_grids = False
                widened = self.objectives.widened(error)
                if error.objective is self.objective:
                    self.objective = widened
                else:
                    self.objectives.hazard = widened

    def strongest(self) -> Allocation:
        """Each variable's most reliable bank over the mission, whether or not they fit together."""
        space, model = self.problem.space, self.figures.model
        if not space.has_choice:
            return tuple(space.most.tolist())
        first_kinds = {kind.type: number for number, kind in reversed(list(enumerate(model.kinds)))}

        def risk(variable: int, place: int) -> float:
            bank = model.bank(first_kinds[variable], tuple(space.fills[variable][place].tolist()))
            with np.errstate(all="ignore"):
                return float(bank.at(np.array([self.problem.at])).log_hazard[0])

        return tuple(
            min(own, key=partial(risk, variable)) for variable, own in enumerate(space.extremes.T.tolist())
        )

    def _all_fail(self, lean: Allocation) -> bool:
        return math.isinf(self.figures.hazard(lean)) and math.isinf(self.figures.hazard(self.strongest()))

    def _blurred(self, search: Search) -> Allocation | None:
        """The allocation with the lowest bound so far, if the grid should be refined for it."""
        if not 0 < len(self.focus) < _MOST_FOCUS or not search.incumbent.found or self.budget.spent:
            return None
        lower, upper, spares = min(search.incumbent.found.values())
        return (
            spares
            if (1 + _BLURRED + 3 * self.tolerance) * lower < upper < math.inf and spares not in self.focus
            else None
        )

    def _refine(self, spares: Allocation) -> None:
        self.focus.append(spares)
        finer = self.objectives.cost(np.array(self.focus), self.tolerance, self.objective)
        if finer.batch > 1:  # A coarse grid is still better than none.
            self.objective = finer

    def _sharpen(self, search: Search) -> None:
        """If many allocations are too close to tell apart, narrow their bounds on a finer grid."""
        found, wanted = search.incumbent.found, search.incumbent.wanted
        on_exact_grid = self.focus and self.problem.accounting == "exact" and self._trusts_grids
        if not on_exact_grid or len(found) < wanted + _MANY_TIES or self.budget.seconds <= 0:
            return
        if (
            search.gap > _BLURRED + 3 * self.tolerance
        ):  # The search was cut short, and the ties are the least of the doubt.
            return
        rows = np.array([own.spares for own in found.values()])
        sharp = self.objectives.cost(
            rows[np.argsort([own.lower for own in found.values()])[:3]],
            self.tolerance / _SHARPER,
            self.objective,
        )
        if sharp.batch > 1:
            with np.errstate(all="ignore"):
                lower, upper = sharp.estimate(rows, sharp.ages, math.inf)
            search.incumbent = Incumbent(wanted)
            search.incumbent.add(
                (
                    key,
                    Found(
                        max(own.lower, low),
                        min(own.upper, high) if own.upper < math.inf else math.inf,
                        own.spares,
                    ),
                )
                for (key, own), low, high in zip(found.items(), lower, upper, strict=True)
            )

    def _explorer(self, objective: Objective, space: Space, allowed: float) -> Explorer:
        objectives = self.objectives
        explorer = Explorer(space, objectives.layout, objectives.symmetry, self.budget.meter, objective)
        return (
            explorer if math.isinf(allowed) else replace(explorer, mission=objectives.hazard, allowed=allowed)
        )

    def _in_words(self, search: Search) -> str:
        best = search.incumbent.best
        if best is None or math.isinf(best.upper):
            return ""
        score = (best.lower + best.upper) / 2
        figure = (
            f"unreliability {-math.expm1(-score):.4g}" if self.problem.maximize else f"cost rate {score:.4g}"
        )
        spares = phrases.allocation(self.problem.named(best.spares))
        return f"{figure}, {phrases.within(search.gap)}, with spares {spares}"


def _tolerance_for(leaders: Incumbent) -> float:
    """Each allocation that a grid can't tell from the leaders is priced in full. If they are far apart, few are."""
    best = leaders.best
    if best is None or not 0 < best.upper < math.inf:
        return _COARSEST
    return min(max(_OF_SPREAD * math.log(leaders.threshold / best.upper), _FINEST), _COARSEST)
