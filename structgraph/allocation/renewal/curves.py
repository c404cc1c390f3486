"""`Curves`: the course of each bank and each shock through a grid's panels, given the frailty.

This is all that the search learns of the lifetime laws. Every bank that can be chosen is sampled by itself, at the
edges of each panel and at equal steps between them.
"""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ..._util.arrays import Floats
from ...dependence.base import Frailty
from ...dependence.independence import NoFrailty
from ...distributions.laws import probabilities
from ...reliability.model import SystemModel
from ..search.budget import Meter
from ..search.layout import Layout
from ..search.space import Space
from .points import Points


class Course(NamedTuple):
    """One bank at the sampled times."""

    p: Floats
    """[time, node]: the probability that it works."""
    q: Floats
    deaths: Floats
    """[sign, step, node]: what its units that die in each step add to a cycle's cost, if the system is still up.

    Where refreshing costs more than replacing, a death saves money. That is the second sign.
    """
    least_deaths: Floats
    """The same, but never too high. The two differ in how many living units a shock finds."""


class Curves:
    def __init__(
        self,
        model: SystemModel,
        layout: Layout,
        space: Space,
        meter: Meter,
        points: Points,
        times: Floats,
        death_costs: Floats | None = None,
    ) -> None:
        """The `times` never fall. For a bank's course they start at 0, and `death_costs` [type, option] is needed."""
        self.model, self.layout, self.space, self.meter = model, layout, space, meter
        self.points, self.times, self.death_costs = points, times, death_costs
        self.keys: list[Hashable] = [
            (model.bank_key(number), self.space.fills[kind.type].tobytes())
            for number, kind in enumerate(model.kinds)
        ]
        """For each kind. Kinds with one key have the same banks."""
        self.signs = 0 if death_costs is None else 2 if death_costs.min() < 0 else 1
        self._courses: dict[Hashable, Course] = {}

    def frailty(self, kind: int) -> Frailty:
        group = self.model.kinds[kind].group
        if group is not None and group in self.points.groups:
            return self.points.groups[group].frailty
        return self.points.frailty if group == self.layout.group else NoFrailty()

    def of_shock(self, shock: int, option: int) -> Course:
        q, p = probabilities(self.model.shock_laws[shock][option], self.times[:, None])
        no_deaths = np.zeros((self.signs, len(self.times) - 1, 1))
        return Course(p, q, no_deaths, no_deaths)

    def of_bank(self, kind: int, place: int) -> Course:
        key = (self.keys[kind], place)
        if key not in self._courses:
            self._courses[key] = self._sampled(kind, place)
        return self._courses[key]

    def _sampled(self, kind: int, place: int) -> Course:
        assert self.death_costs is not None
        model, frailty, times, rows = self.model, self.frailty(kind), self.times, np.arange(len(self.times))
        type_, shocks = model.kinds[kind].type, model.kinds[kind].shocks
        bank = model.bank(kind, tuple(self.space.fills[type_][place].tolist()))
        state = bank.at(times)
        p, q = state.probabilities(frailty, rows)
        dead_in_live_bank = state.fates(frailty, rows, np.zeros((1, 1)), p, q).dead_in_live_bank
        self.meter.count(300, p.size)
        deaths, least = np.zeros((2, self.signs, len(times) - 1, p.shape[1]))
        for part, dead in zip(
            bank.parts, np.nan_to_num(dead_in_live_bank) * (times > 0)[:, None], strict=True
        ):
            alive = np.maximum(p - dead, 0)
            mean = fewest = most = rise(alive, q + dead)
            for shock in shocks:
                struck = self.of_shock(shock, part.option if model.follows_option(shock) else 0)
                # It kills the units that are alive, and the system's tables already hold that it hasn't struck yet.
                comes, not_yet = rise(struck.p, struck.q), np.maximum(struck.p, 1e-200)
                mean = mean + comes * (alive[:-1] + alive[1:]) / (not_yet[:-1] + not_yet[1:])
                fewest = fewest + comes * alive[1:] / not_yet[:-1]
                most = most + comes * alive[:-1] / not_yet[:-1]
            cost = part.units * self.death_costs[type_, part.option]
            deaths[int(cost < 0)] += cost * mean
            least[int(cost < 0)] += cost * (most if cost < 0 else fewest)
        return Course(p, q, deaths, least if shocks else deaths)


def rise(p: Floats, q: Floats) -> Floats:
    """How much q = 1 - p rises in each step, taken from whichever of the two is the more precise."""
    return np.asarray(np.maximum(np.where(q[1:] < 0.5, q[1:] - q[:-1], p[:-1] - p[1:]), 0))
