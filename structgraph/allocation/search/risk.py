"""The risk of a mission, -log of the reliability, and the use of a resource, as measures for the search."""

import itertools
import math
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from ...lifetimes import levels
from ...reliability.model import Model
from ...reliability.query import Banks, Query
from ...reliability.slices import Slices, slices_for
from ...structure.decision.build import diagram_of
from ...structure.decision.diagram import WORKS
from ...structure.system import network_of
from .space import Space

_MOST_OPTIONS, _MOST_ENTRIES = 2_000_000, 5_000_000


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

    Given the copula's hidden factor, the risks of modules in series add up. So for each of its values, a knapsack
    table for each constraint says how much more the untouched modules must risk, given the room left for them.
    """

    def __init__(self, model: Model, time: float, space: Space) -> None:
        self.model, self.time, self.space = model, time, space
        self.level = model._timeline.at(np.array([time]))[1]

    @cached_property
    def _slices(self) -> Slices | None:
        return slices_for(self.model, self.time, self.space.most)

    @property
    def effort(self) -> float:
        types = len(self.space.most)
        return types / 25 if self._slices is None else max(types * len(self._slices.y), 100) / 1e6

    def chances(self, rows: Ints) -> Floats:
        """[row, 2]: the reliability and the unreliability."""
        routes, sizes = self.model._routes, self.model.system.sizes
        floor = 1e-6 * routes.custom
        if self.model.couple_spares and not routes.copula._independent:
            return np.vstack(
                [self.model._life(tuple(row)).answer(self.level, Query(), floor) for row in rows.tolist()]
            )
        # A bank is then one component with a longer life.
        with np.errstate(all="ignore"):
            banks = levels.power(self.level, np.asarray(rows + 1, float))
        return routes.answer(Banks(sizes, (0,) * len(sizes), False), banks, Query(), floor)

    def value(self, spares: tuple[int, ...]) -> float:
        return float(_risk(self.chances(np.array([spares])).T)[0])

    def least(self, low: Ints, high: Ints) -> Floats:
        most, tight, slices = self.space.most, self.space.tightened(low, high), self._slices
        if slices is None:
            return _risk(self.chances(tight).T) * (1 - 1e-12)
        chances = slices.chances(tight)
        error = np.minimum(slices.error(chances), 1)
        if self._tables:
            touched = np.where((low > 0) | (high < most), self.groups + 1, 0).max(axis=1)
            added = np.zeros(chances.shape[1:])
            for takes, room, step, table in self._tables:
                added = np.maximum(
                    added, table[touched, np.maximum((room - low @ takes) / step + 1e-9, 0).astype(int)]
                )
            relaxed = slices.chances(np.where(self.groups >= touched[:, None], most, tight))
            risks = np.maximum(_risk(chances), _risk(relaxed) + added)
            chances = np.stack([np.exp(-risks), -np.expm1(-risks)])
        return _risk(chances @ slices.weights * (1 + error * [[1], [-1]])) * (1 - 1e-12)

    @cached_property
    def groups(self) -> Ints:
        """Each type's module. Modules in series meet where the diagram narrows to one node that is undecided."""
        basis, system = self.model._basis, self.model.system
        groups = np.zeros(len(system.sizes), np.int64)
        if basis.has_diagram:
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
        """For each constraint: it, its step, and the least added risk [first module, room in steps, slice]."""
        space, slices = self.space, self._slices
        binding = np.flatnonzero(space.left(space.most) < 0)
        if not (slices and self.groups.any() and len(binding)):
            return []
        safest = _risk(slices.chances(space.most[None]))
        constraints = [(space.takes[c], space.room[c]) for c in binding]
        if len(binding) > 1:  # Their sum is a constraint too, and tighter than either where both bind.
            constraints.append(
                ((space.takes[binding] / space.room[binding, None]).sum(axis=0), float(len(binding)))
            )
        options = []
        for module in range(self.groups.max() + 1):
            own = self.groups == module
            choices = [range(count + 1) for count in space.most[own].tolist()]
            if math.prod(map(len, choices)) * (30 + len(slices.y)) > _MOST_OPTIONS:
                options.append((0 * space.most[None], np.zeros_like(safest)))
                continue
            rows = np.tile(space.most, (math.prod(map(len, choices)), 1))
            rows[:, own] = list(itertools.product(*choices))
            with np.errstate(invalid="ignore"):  # Where the system is sure to fail, nothing can be added.
                options.append((rows * own, np.fmax(_risk(slices.chances(rows)) - safest, 0)))
        return [(takes, room, *_knapsack(options, takes, room)) for takes, room in constraints]


def _risk(chances: Floats) -> Floats:
    """-log of the reliability, from whichever of it and the unreliability is the more precise."""
    works, fails = np.minimum(chances, 1)
    with np.errstate(divide="ignore"):
        return np.asarray(np.where(fails < 0.5, -np.log1p(-fails), -np.log(works)))


def _knapsack(options: list[tuple[Ints, Floats]], takes: Floats, room: float) -> tuple[float, Floats]:
    """Weights are rounded down to whole steps, which keeps the table a lower bound."""
    slices = options[0][1].shape[1]
    steps = min(2048, max(16, _MOST_ENTRIES // (len(options) * slices)))
    step = 1.0 if room <= steps and (takes == takes.round()).all() else room / steps
    table = np.zeros((len(options) + 1, int(room / step + 1e-9) + 1, slices))
    for module, (rows, added) in reversed(list(enumerate(options))):
        weights, least = np.floor(rows @ takes / step).astype(int), np.full(slices, math.inf)
        table[module] = math.inf
        for weight in np.unique(weights[weights < table.shape[1]]):
            if ((best := added[weights == weight].min(axis=0)) < least).any():
                least = np.minimum(least, best)
                after = table[module + 1, : table.shape[1] - weight]
                table[module, weight:] = np.minimum(table[module, weight:], least + after)
    return step, table
