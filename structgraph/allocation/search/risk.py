"""The risk of a mission, -log of the reliability, and the use of a resource, as measures for the search."""

import itertools
import math
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from ...lifetimes import levels
from ...reliability.model import Model
from ...reliability.query import Banks, Query
from ...structure.decision.build import diagram_of
from ...structure.decision.diagram import WORKS
from ...structure.system import network_of
from .space import Space

_MOST_OPTIONS, _STEPS = 70_000, 2048


class Use:
    effort = 1e-5

    def __init__(self, per_spare: Floats) -> None:
        self.per_spare, self.groups = per_spare, np.zeros(len(per_spare), np.int64)

    def value(self, spares: tuple[int, ...]) -> float:
        return float(self.per_spare @ np.add(spares, 1))

    def least(self, low: Ints, high: Ints) -> Floats:
        return np.asarray((low + 1) @ self.per_spare)


class Risk:
    """A box is no safer than its corner with the most spares.

    Without a copula, the risks of modules in series add up. Then a knapsack table for each constraint says how
    much more the untouched modules must risk, given the room that is left for them.
    """

    def __init__(self, model: Model, time: float, space: Space) -> None:
        self.model, self.space = model, space
        self.level = model._timeline.at(np.array([time]))[1]
        self.independent = model._routes.copula._independent
        self.effort = 1 / 5000 if self.independent else 1 / 5 if model.couple_spares else 1 / 40

    def chances(self, rows: Ints) -> Floats:
        """[row, 2]: the reliability and the unreliability."""
        routes, sizes = self.model._routes, self.model.system.sizes
        floor = 1e-6 * routes.custom
        if self.model.couple_spares and not self.independent:
            return np.vstack(
                [self.model._life(tuple(row)).answer(self.level, Query(), floor) for row in rows.tolist()]
            )
        # A bank is then one component with a longer life.
        with np.errstate(all="ignore"):
            banks = levels.power(self.level, np.asarray(rows + 1, float))
        return routes.answer(Banks(sizes, (0,) * len(sizes), False), banks, Query(), floor)

    def _of(self, rows: Ints) -> Floats:
        works, fails = self.chances(rows).T
        with np.errstate(divide="ignore"):
            return np.asarray(np.where(fails < 0.5, -np.log1p(-fails), -np.log(works)))

    def value(self, spares: tuple[int, ...]) -> float:
        return float(self._of(np.array([spares]))[0])

    def least(self, low: Ints, high: Ints) -> Floats:
        most, tight = self.space.most, self.space.tightened(low, high)
        bound = self._of(tight)
        if self._tables:
            touched = np.where((low > 0) | (high < most), self.groups + 1, 0).max(axis=1)
            relaxed = self._of(np.where(self.groups >= touched[:, None], most, tight))
            for takes, room, step, table in self._tables:
                left = np.maximum((room - low @ takes) / step + 1e-9, 0).astype(int)
                bound = np.maximum(bound, relaxed + table[touched, left])
        return bound * (1 - 1e-12)

    @cached_property
    def groups(self) -> Ints:
        """Each type's module. Modules in series meet where the diagram narrows to one node that is undecided."""
        basis, system = self.model._basis, self.model.system
        groups = np.zeros(len(system.sizes), np.int64)
        if self.independent and basis.has_diagram:
            type_of, waiting = network_of(system).type_of, np.array(system.sizes)
            module, decided = 0, False
            for component, low, high in diagram_of(system, basis.caps).levels:
                whole_types = ((waiting == 0) | (waiting == system.sizes)).all()
                module += bool(len(low) == 3 and whole_types and not decided)
                decided |= bool((high[2:] == WORKS).any())
                groups[type_of[component]] = module
                waiting[type_of[component]] -= 1
        return np.unique(groups, return_inverse=True)[1]

    @cached_property
    def _tables(self) -> list[tuple[Floats, float, float, Floats]]:
        """For each constraint: it, its step, and the least added risk [first module, room in steps]."""
        space = self.space
        binding = np.flatnonzero(space.left(space.most) < 0)
        if not (
            self.groups.any() and len(binding) and math.isfinite(safest := self.value(tuple(space.most)))
        ):
            return []
        constraints = [(space.takes[c], space.room[c]) for c in binding]
        if len(binding) > 1:  # Their sum is a constraint too, and tighter than either where both bind.
            constraints.append(
                ((space.takes[binding] / space.room[binding, None]).sum(axis=0), float(len(binding)))
            )
        options = []
        for module in range(self.groups.max() + 1):
            own = self.groups == module
            choices = [range(count + 1) for count in space.most[own].tolist()]
            if math.prod(map(len, choices)) > _MOST_OPTIONS:
                options.append((0 * space.most[None], np.zeros(1)))
                continue
            rows = np.tile(space.most, (math.prod(map(len, choices)), 1))
            rows[:, own] = list(itertools.product(*choices))
            options.append((rows * own, np.maximum(self._of(rows) - safest, 0)))
        return [(takes, room, *_knapsack(options, takes, room)) for takes, room in constraints]


def _knapsack(options: list[tuple[Ints, Floats]], takes: Floats, room: float) -> tuple[float, Floats]:
    """Weights are rounded down to whole steps, which keeps the table a lower bound."""
    step = 1.0 if room <= _STEPS and (takes == takes.round()).all() else room / _STEPS
    table = np.zeros((len(options) + 1, int(room / step + 1e-9) + 1))
    for module, (rows, added) in reversed(list(enumerate(options))):
        weights, least = np.floor(rows @ takes / step).astype(int), math.inf
        table[module] = math.inf
        for option in np.lexsort((added, weights)):
            weight = weights[option]
            if added[option] < least and weight < table.shape[1]:
                least = added[option]
                after = table[module + 1, : table.shape[1] - weight]
                table[module, weight:] = np.minimum(table[module, weight:], least + after)
    return step, table
