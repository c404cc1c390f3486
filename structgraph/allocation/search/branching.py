"""Branch and bound within one box (Land and Doig 1960): shrink it while the bounds rule options out, then split it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._util.arrays import Floats, Ints
from ...structure.spares import MOST_SPARES
from .box import Box
from .budget import Budget, Meter
from .enumeration import Enumeration
from .incumbent import Contender, Incumbent
from .layout import Layout
from .objective import Objective, Relaxation
from .probability import GridHazard
from .reduction import reduced, with_merits
from .space import Space
from .symmetry import Symmetry, comes_first

_LEAF_SHARE = 8
"""A box with this fraction of a full table's options is quicker to go through than to bound."""
_MANY_VARIABLES, _OPEN_FROM_MANY, _OPEN_FROM_FEW = 16, 2, 10
"""Among many variables, each has at first 0, 1, or "2 or more" spares, so that even a bridge fits one table. Among
few, branching gets there sooner, and only a large stock is left open."""
_MOST_WITH_OPTIONS = 60
"""Banks of different parts have no useful order, so for up to so many variables none is left open."""
_SPELLED_AT_ONCE = 8
"""So many of a domain's best options are spelled out in one step, since the next best will soon be in the way."""
_MOST_ENUMERATED, _ENUMERATION_WORK, _RETRY_SHARE = 1e80, 100, 1000
"""A smaller box is gone through for at most so much work, and else split until it is so many times smaller."""
_FEW_TWINS = 64
_WORTH_REPEATING = 0.8
"""A box that has shrunk to this share of its choices is bounded again before it is split."""


@dataclass(frozen=True)
class Explorer:
    """All that is needed to search any box. It is sent to the workers."""

    space: Space
    layout: Layout | None
    symmetry: Symmetry
    meter: Meter
    objective: Objective
    target: Objective | None = None
    allowed: float = math.inf
    """The highest score of the `target` that meets it."""

    @property
    def batch(self) -> int:
        return min(self.objective.batch, (self.target or self.objective).batch)

    @property
    def has_tables(self) -> bool:
        return self.batch > 1

    @property
    def _is_probability(self) -> bool:
        """Whether implicit enumeration can take the objective apart."""
        return isinstance(self.objective, GridHazard)

    def whole(self) -> Box:
        """All the allocations. Bounds without tables have no use for open options."""
        open_from = _OPEN_FROM_MANY if len(self.space.most) > _MANY_VARIABLES else _OPEN_FROM_FEW
        few_with_options = self.space.has_choice and len(self.space.most) <= _MOST_WITH_OPTIONS
        if not self.has_tables or (few_with_options and self._is_probability):
            open_from = MOST_SPARES
        box = Box.whole(self.space, self.objective.ages, open_from)
        return box.with_together(self.layout.together, self.space, self.batch) if self.layout else box

    def enumerates(self, box: Box) -> bool:
        """Whether the box is to be gone through by implicit enumeration."""
        suits = self._is_probability and self.target is None and not box.has_open_options
        # Without options, splitting does well enough where there are many variables or many twins.
        plain = len(self.space.most) <= _MANY_VARIABLES and self.symmetry.order <= _FEW_TWINS
        return (
            suits
            and (plain or self.space.has_choice)
            and 1 < box.size < min(box.enumerate_below, _MOST_ENUMERATED)
        )

    def explore(self, box: Box, incumbent: Incumbent, work: float, budget: Budget) -> list[Box]:
        """Search depth first for about so much work, but at least one step. Gives the boxes that are left."""
        stack, enough = [box], budget.at_most(work)
        while stack:
            box = stack.pop()
            if box.bound < incumbent.threshold:
                with np.errstate(all="ignore"):
                    stack += self.step(box, incumbent, budget)
            if enough.spent:
                break
        return stack

    def step(self, untidy: Box, incumbent: Incumbent, budget: Budget) -> list[Box]:
        """What is left of a box after one bound: nothing, a smaller box, or two halves with the better one last."""
        box = self.tidied(untidy)
        if box is None:
            return []
        if box.size == 1 and box.has_open_options:
            return [box.spelled_out(1, 2)]
        if box.size <= max(1, self.batch // _LEAF_SHARE) and not box.has_open_options:
            allocations = box.allocations()
            for permutation in self.symmetry.generators:
                allocations = allocations[comes_first(allocations, permutation)]
            self.offer(allocations[self.space.fits(allocations)], box.ages, incumbent)
            return []
        if self.enumerates(box):
            if self._enumerate(box, incumbent, budget):
                return []
            box = replace(box, enumerate_below=box.size / _RETRY_SHARE)
        centre = _centre(box, incumbent)
        target = self.target.relax(box, self.allowed, centre) if self.target else None
        if math.isfinite(incumbent.threshold):
            relaxation = self.objective.relax(box, incumbent.threshold, centre)
        else:
            relaxation = _passes_all(box)
        if relaxation.weakness is None:  # Then what is in doubt is the target.
            relaxation = replace(relaxation, weakness=target.weakness if target else None)
        smaller = reduced(box, self.space, relaxation, target, self.meter)
        if smaller is None:
            return []
        promising = np.array([sum(domain.options[domain.merit.argmin()] for domain in smaller.domains)])
        if self.has_tables:
            self.offer(promising[self.space.fits(promising)], smaller.ages, incumbent)
        most = 3 * self.batch // 2
        if any(domain.is_open[domain.merit.argmin()] and len(domain) < most for domain in smaller.domains):
            return [smaller.spelled_out(_SPELLED_AT_ONCE, most)]
        return [smaller] if smaller.choices <= _WORTH_REPEATING * box.choices else smaller.halves()

    def _enumerate(self, box: Box, incumbent: Incumbent, budget: Budget) -> bool:
        """Whether the whole box was gone through."""
        assert isinstance(self.objective, GridHazard)
        # Nothing is ruled out by the relaxation's variables test, so any score will do to make it for.
        known = incumbent.best
        score = min(incumbent.threshold, known.upper if known else 1, 1)
        relaxation = self.objective.relax(box, score, _centre(box, incumbent))
        box = with_merits(box, self.space, relaxation, self.meter)
        enumeration = Enumeration(self.objective, self.space, self.symmetry, box, relaxation)

        def offer(allocations: Ints) -> None:
            self.offer(allocations[self.space.fits(allocations)], box.ages, incumbent)

        if math.isinf(incumbent.threshold):
            enumeration.dive(incumbent, offer)
        return enumeration.run(incumbent, offer, budget.at_most(_ENUMERATION_WORK))

    def tidied(self, box: Box) -> Box | None:
        """With small modules merged, and without the options that break a constraint or are twins of others."""
        while True:
            self.meter.count(24 * len(box.domains) + 12 * len(self.symmetry.generators), 0)
            fitting = box.within(self.space)
            distinct = None if fitting is None else fitting.without_twins(self.symmetry)
            if distinct is None or self.layout is None or self.enumerates(distinct):
                return distinct
            box = distinct.merged(self.layout.tree, self.batch)
            if box is distinct:
                return box

    def offer(self, allocations: Ints, ages: Ints, incumbent: Incumbent) -> tuple[Floats, Floats]:
        """Show allocations that fit to the incumbent. Gives by how much each misses the target, and its score."""
        misses, sure = np.zeros(len(allocations)), np.ones(len(allocations), bool)
        if self.target and len(allocations):
            least, most = self.target.estimate(allocations, self.target.ages, self.allowed)
            misses, sure = np.maximum(np.minimum(least, 1e3) - self.allowed, 0), most <= self.allowed
        lower, upper = np.full((2, len(allocations)), math.inf)
        feasible = misses == 0
        if feasible.any():
            lower[feasible], upper[feasible] = self.objective.estimate(
                allocations[feasible], ages, incumbent.threshold
            )
        # At first even an infinite score is kept, so that there is always an answer.
        rows = np.flatnonzero(feasible & ((lower < incumbent.threshold) | (not incumbent.contenders)))
        if len(rows):
            self.meter.count(
                len(incumbent.contenders) + 12 * allocations.shape[1] * bool(self.symmetry.generators),
                len(rows),
            )
            contenders = map(
                Contender,
                lower[rows],
                np.where(sure, upper, math.inf)[rows],
                map(tuple, allocations[rows].tolist()),
            )
            incumbent.add(zip(self.symmetry.keys(allocations[rows]), contenders, strict=True))
        return misses, np.asarray(np.where(np.isfinite(upper), upper, lower))


def _centre(box: Box, incumbent: Incumbent) -> list[int]:
    """For each domain, the best allocation's option if it is still there, or else the most promising."""
    best, centre = incumbent.best, []
    for domain in box.domains:
        variables = domain.variables
        chosen = np.array(best.spares)[variables] if best else -1
        same = np.flatnonzero(
            ((domain.options[:, variables] <= chosen) & (chosen <= domain.tops[:, variables])).all(axis=1)
        )
        centre.append(int(same[0] if len(same) else domain.merit.argmin()))
    return centre


def _passes_all(box: Box) -> Relaxation:
    """While there is nothing to beat, only the constraints can rule anything out."""
    terms = [np.zeros((len(domain), len(box.ages))) for domain in box.domains]
    return Relaxation(-np.ones(len(box.ages)), terms, np.zeros_like, None)
