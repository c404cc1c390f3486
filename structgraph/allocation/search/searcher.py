"""`Searcher`: the best few allocations by a measure, by branch and bound."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from ..._util.arrays import Ints
from .branching import Explorer
from .budget import Budget
from .engine import Outcome, Search, descend
from .incumbent import Incumbent
from .layout import Layout
from .measure import Allocation, MarginError, Measure, Target
from .objective import Objective
from .space import Space
from .symmetry import Symmetry


@dataclass(frozen=True)
class Searcher:
    space: Space
    layout: Layout | None
    """None if the bounds have no tables."""
    symmetry: Symmetry
    measure: Measure
    budget: Budget
    executor: Executor | None = None
    target: Target | None = None

    def prepare(self, starts: Sequence[Allocation], others: Sequence[Ints] = ()) -> Allocation:
        """A good allocation to start from, found from the first of the `starts` that fits; see `Measure.prepare`."""
        start = next((row for row in np.array(starts) if self.space.fits(row[None])[0]), self.space.leanest)

        def downhill(estimates: Objective, leaders: Incumbent) -> Ints:
            return descend(self._explorer(estimates), start, leaders, self.budget.share(1 / 4))

        return tuple(self.measure.prepare(start, downhill, others).tolist())

    def best(self, wanted: int, starts: Sequence[Allocation], watch: Callable[[Search], None]) -> Outcome:
        """The best few that meet the target. The descent begins at the first start, and `watch` sees each step."""
        measure, target, budget = self.measure, self.target, self.budget
        rows: Ints = np.array([*starts, self.space.leanest])
        rows = rows[self.space.fits(rows)]
        if len(rows) and measure.is_hopeless(lean := tuple(rows[-1].tolist())):
            return Outcome([lean], math.inf)

        def blurred(search: Search) -> Allocation | None:
            return None if budget.spent else measure.blurred(search.incumbent)

        def goes_on(search: Search) -> bool:
            watch(search)
            return blurred(search) is None

        while True:
            explorer = self._explorer(measure.bounds)
            search = Search(explorer, Incumbent(wanted), budget, self.executor)
            with np.errstate(all="ignore"):
                explorer.offer(rows, explorer.objective.ages, search.incumbent)
            watch(search)
            if not explorer.enumerates(explorer.whole()):
                descend(
                    explorer,
                    rows[0] if len(rows) else self.space.leanest,
                    search.incumbent,
                    budget.share(1 / 3),
                )
            watch(search)
            search.run(goes_on)
            if leader := blurred(search):
                measure.focus_on(leader)
                best = search.incumbent.best
                rows = np.vstack([leader, best.spares if best else leader, rows])
                continue
            if budget.seconds > 0:
                search.incumbent = measure.sharpened(search.incumbent, search.gap)
            first_few = [each.spares for each in sorted(search.incumbent.contenders.values())[: 2 * wanted]]
            (target.measure if target else measure).foresee(first_few)
            try:
                return search.settle(measure, target)
            except MarginError as error:
                (target.measure if target and error.bounds is not measure.bounds else measure).widen(error)

    def _explorer(self, objective: Objective) -> Explorer:
        explorer = Explorer(self.space, self.layout, self.symmetry, self.budget.meter, objective)
        if self.target is None:
            return explorer
        return replace(explorer, target=self.target.measure.bounds, allowed=self.target.most)
