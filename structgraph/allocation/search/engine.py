"""One search from start to end: a descent, branch and bound on the weakest boxes first, and accurate prices last."""

import copy
import heapq
import itertools
import math
import time
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._util.arrays import Ints
from ..._util.executors import mapped
from .box import Box
from .branching import Explorer
from .budget import Budget
from .domain import Domain
from .incumbent import TIE, Incumbent
from .measure import Allocation, MarginError, Measure, Target

_DIVE = 8
"""Units of work that go to one box, depth first, before the weakest box is taken up again."""
_SHARED_DIVE, _SHARED_BOXES = 40, 16
"""The same for a worker, which must outweigh sending it the grid; and how many boxes are sent at a time."""
_SWEEPS = 4
"""A descent goes through the domains at most so often. Branch and bound finds what it leaves."""


class Outcome(NamedTuple):
    ranked: list[Allocation]
    """The best that were found, best first."""
    bound: float
    """No allocation has a lower score."""


def rank(score: float, spares: Allocation) -> tuple[float, int, Allocation]:
    """Of scores that differ only by rounding, the one with fewer spares comes first."""
    return float(f"{score:.9e}"), sum(spares), spares


def descend(explorer: Explorer, start: Ints, incumbent: Incumbent, budget: Budget) -> Ints:
    """Local search: give each domain in turn its best option, first to meet the target and then for the score."""
    ages = explorer.objective.ages
    box = explorer.tidied(Box.whole(explorer.space, ages))
    here = start
    with np.errstate(all="ignore"):
        mark: tuple[float, ...] = (math.inf, math.inf)
        if explorer.space.fits(here[None])[0]:
            mark = tuple(np.concatenate(explorer.offer(here[None], ages, incumbent)))
        # Without tables each step is short, and is taken by itself.
        for _ in range(_SWEEPS if explorer.has_tables else 100 * _SWEEPS):
            before = here
            for domain in box.domains if box else ():
                if budget.spent:
                    return here
                rows = _neighbours(here, domain, explorer.batch)
                rows = rows[explorer.space.fits(rows)]
                marks = zip(*explorer.offer(rows, ages, incumbent), strict=True)
                for (miss, score), row in zip(marks, rows, strict=True):
                    if (miss, score * (1 + TIE)) < mark:
                        here, mark = row, (miss, score)
            if here is before:
                break
    return here


def _neighbours(here: Ints, domain: Domain, most: int) -> Ints:
    """`here` with each option of the domain; of very many, with only the nearest and the half and double."""
    varies = np.isin(np.arange(len(here)), domain.variables)
    options, now = domain.options, here[varies].sum()
    if len(options) > most:
        options = options[np.isin(options.sum(axis=1), [now // 2, now - 1, now + 1, 2 * now + 1])]
    return np.asarray(here * ~varies + options)


@dataclass
class Search:
    explorer: Explorer
    incumbent: Incumbent
    budget: Budget
    executor: Executor | None
    _open: list[tuple[float, int, Box]] = field(default_factory=list)
    """A heap, by bound."""
    _numbers: "itertools.count[int]" = field(default_factory=itertools.count)
    bound: float = 0
    """No box that is still open has a lower score."""

    @property
    def gap(self) -> float:
        """How far the best so far may be above the optimum, relative to itself."""
        best = self.incumbent.best
        if best is None or not 0 < best.upper < math.inf:
            return 1
        return max(
            0, 1 - min(self.bound, *(each.lower for each in self.incumbent.contenders.values())) / best.upper
        )

    def run(self, goes_on: Callable[["Search"], bool]) -> None:
        """Until no box is left, the budget is spent, the gap is small enough, or the caller has seen enough."""
        self._push([self.explorer.whole()])
        start = self.explorer.meter.work
        while self._open:
            # Workers take a second to start, which a quick search doesn't need.
            if self.executor and len(self._open) > 1 and self.explorer.meter.work - start > _SHARED_DIVE:
                self._share()
            else:
                box = heapq.heappop(self._open)[2]
                self._push(self.explorer.explore(box, self.incumbent, _DIVE, self.budget))
            if self._open and self._open[0][0] >= self.incumbent.threshold:
                self._open.clear()
            self.bound = self._open[0][0] if self._open else math.inf
            if not goes_on(self) or self.budget.spent or (self.budget.gap and self.gap <= self.budget.gap):
                break

    def _push(self, boxes: list[Box]) -> None:
        for box in boxes:
            heapq.heappush(self._open, (box.bound, -next(self._numbers), box))

    def _share(self) -> None:
        boxes = [heapq.heappop(self._open)[2] for _ in range(min(_SHARED_BOXES, len(self._open)))]
        work = min(_SHARED_DIVE, self.budget.work / len(boxes))
        task = partial(
            _explore_apart,
            self.explorer,
            copy.deepcopy(self.incumbent),
            work,
            self.budget.seconds / len(boxes),
        )
        for left, incumbent, done in mapped(task, boxes, self.executor, None):
            self._push(left)
            self.incumbent.add(incumbent.contenders.items())
            self.explorer.meter.work += done

    def settle(self, measure: Measure, target: Target | None) -> Outcome:
        """Price accurately, from the lowest bound up, until the rest can't be among the best few."""
        explorer = self.explorer
        # The threshold rests on guesses, and whatever was ruled out is only known not to beat it.
        wanted, bound = self.incumbent.wanted, min(self.bound, self.incumbent.threshold / (1 - TIE))
        priced: list[tuple[float, int, Allocation]] = []
        for lower, upper, allocation in sorted(self.incumbent.contenders.values()):
            if len(priced) >= wanted and lower >= priced[wanted - 1][0] * (1 - TIE):
                break
            if priced and (self.budget.seconds <= 0 or (self.budget.spent and len(priced) >= wanted)):
                bound = min(bound, lower)
                break
            spares = explorer.symmetry.first(allocation)
            if target and (figure := target.measure.exact(spares)) > target.most:
                if upper < math.inf:  # It was taken to meet the target, and others were ruled out against it.
                    bounds = target.measure.bounds
                    raise MarginError(
                        bounds, figure, bounds.estimate(np.array([spares]), bounds.ages, target.most)[0][0]
                    )
                continue
            value = measure.exact(spares)
            # Equal ends are an accurate figure already, though perhaps a twin's, which rounds differently.
            if lower != upper and not lower * (1 - TIE) <= value <= upper * (1 + TIE):
                raise MarginError(explorer.objective, value, lower if value < lower else upper)
            priced = sorted([*priced, rank(value, spares)])
        return Outcome([spares for _, _, spares in priced[:wanted]], bound)


def _explore_apart(
    explorer: Explorer, incumbent: Incumbent, work: float, seconds: float, box: Box
) -> tuple[list[Box], Incumbent, float]:
    # Threads would otherwise share the grid's tables, the meter and the incumbent.
    explorer, incumbent = copy.deepcopy((explorer, incumbent))
    start = explorer.meter.work
    budget = Budget(explorer.meter, start + work, time.monotonic() + seconds)
    return explorer.explore(box, incumbent, work, budget), incumbent, explorer.meter.work - start
