"""`Sums`: the weights that turn a system's figures at the edges of some panels into the totals of a renewal cycle.

With the weights of `bounding`, the cost rate that results is a lower bound for every allocation, on any panels for
which (*) of bends.py holds. Finer ones only make it tighter. Its x, b and e are used here. A panel has the length dt,
and the reliability falls from R0 to R1 in it.

Uptime. By (*), the area under the reliability is at most

    dt [(1 - w) R0 + w R1 + e],        w = max(1/2 - b / 6, 0).

Deaths. A unit's death counts if the system is still up. While its bank works, that has a probability H(x) which is
itself the reliability of a coherent system, so (*) holds for it. If the bank's deaths in the panel cost D, and never
fall behind an even pace by more than the share s of them, they add at least

    D [(1 - m) H0 + m H1 - e],         m = min(1/2 + s + b / 4, 1),

since their mean time is at most x = 1/2 + s, and x (1 - x) is at most 1/4. A death that saves money is counted at the
panel's start, and already with the panel before. So an edge holds every such saving of the ages that it stands for.

Ages between the edges. Let l = min(b / 4, 1). From the panel's start up to x, a cycle's cost gains at least x - l times
what it gains in the whole panel, less an allowance. That is (*) for the cost of failure; and for the deaths it holds
since H falls, so that the earlier ones count the most. The uptime gains at most x dt R0. For any rate L, these make
cost - L uptime at least a line that falls until x = l and is straight from there. It is lowest at one of

    x = l:          the cost at the start, with the uptime there plus l dt R0;
    x = 1 + l:      the cost at the end, with the uptime at the start plus (1 + l) dt R0.

The second is no age: it carries the line on past the panel. Each edge is credited with the larger of the extra uptimes
of its two panels (`extra_uptime`), and then stands for the ages on either side of it. If l = 1, the second case isn't
needed. The first panel has no length, so that age 0 is such an edge too. The last edge stands for all later ages, since
next to no life is left there.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._util.arrays import Floats, Ints
from .bends import BENDS, STEPS, Unevenness, lateness
from .curves import Course


@dataclass(frozen=True)
class Sums:
    """Age number k is the end of panel k."""

    edges: Floats
    every_age: bool
    """Whether any age may be chosen, or only the last edge."""
    bends: Floats | None
    cost_allowance: Floats
    """[age]: to be taken off a cycle's cost."""
    uptime_allowance: Floats
    """[age]: to be added to its uptime."""

    @staticmethod
    def trapezoids(edges: Floats, every_age: bool) -> "Sums":
        """An estimate, and no bound."""
        return Sums(edges, every_age, None, *np.zeros((2, len(edges) - 1)))

    @staticmethod
    def bounding(edges: Floats, every_age: bool, uneven: Unevenness, chosen: Ints, failure: float) -> "Sums":
        """With the `chosen` one of the `BENDS` for each panel. Any choice gives a bound."""
        panels = np.arange(len(chosen))
        rest = uneven.rest[panels, chosen]
        cost = np.cumsum(rest * uneven.most_deaths)
        if every_age:
            cost += _with_next(rest * (failure + uneven.most_deaths) + uneven.late_deaths[panels, chosen])
        return Sums(edges, every_age, BENDS[chosen], cost, np.cumsum(rest * np.diff(edges)))

    @cached_property
    def ages(self) -> Ints:
        """Those that may be chosen."""
        return np.arange(len(self.edges) - 1)[0 if self.every_age else -1 :]

    @cached_property
    def starts(self) -> Ints:
        """For each panel, the place of its start among the `times`.

        An age must leave out the weight of the next panel's start. So where every edge is an age, each comes twice.
        """
        return np.arange(len(self.edges) - 1) * (2 if self.every_age else 1)

    @cached_property
    def ends(self) -> Ints:
        return self.starts + 1

    @cached_property
    def edge_of_time(self) -> Ints:
        places = np.arange(self.ends[-1] + 1)
        return (places + 1) // 2 if self.every_age else places

    @property
    def times(self) -> Floats:
        return self.edges[self.edge_of_time]

    @cached_property
    def time_weights(self) -> Floats:
        return self._shared_out(np.diff(self.edges), self._end_share)

    def death_weights(self, bank: Course) -> Floats:
        """[sign, time, node]: the cost of the bank's deaths that is counted at each time."""
        deaths = bank.deaths if self.bends is None else bank.least_deaths
        by_panel = deaths.reshape(len(deaths), len(self.starts), -1, deaths.shape[-1]).sum(axis=2)
        if self.bends is None:
            return np.array([self._shared_out(amounts, 0.5) for amounts in by_panel])
        assert deaths.shape[1] == STEPS * len(self.starts)
        behind = lateness(deaths[0]) / np.maximum(by_panel[0], 1e-300)
        weights = np.zeros((len(deaths), len(self.edge_of_time), deaths.shape[-1]))
        weights[0] = self._shared_out(by_panel[0], np.fmin(0.5 + behind + self.bends[:, None] / 4, 1))
        weights[1:, self.ends[:-1]] = by_panel[1:, 1:]
        return weights

    @cached_property
    def extra_uptime(self) -> tuple[Floats, Floats]:
        """For each age, what it is credited with for each unit of its R1, and for each unit of R0 - R1."""
        if self.bends is None or not self.every_age:
            return np.zeros(len(self.starts)), np.zeros(len(self.starts))
        lag, lengths = np.minimum(self.bends / 4, 1), np.diff(self.edges)
        for_next = np.append((lag * lengths)[1:], 0)
        return np.maximum(for_next, lag * lengths * (lag < 1)), (lag + self._end_share) * lengths * (lag < 1)

    def integral(self, weighted: Floats, ages: Ints) -> Floats:
        """From time 0 to each age, of values [..., time] that hold their weights."""
        return np.asarray(np.cumsum(weighted, axis=-1)[..., self.ends[ages]])

    def uptime(self, works: Floats, ages: Ints) -> Floats:
        """[..., age], from the reliability [..., time]."""
        at_end, of_fall = (extra[ages] for extra in self.extra_uptime)
        before, after = works[..., self.starts[ages]], works[..., self.ends[ages]]
        area = self.integral(works * self.time_weights[: works.shape[-1]], ages)
        return np.asarray(area + self.uptime_allowance[ages] + at_end * after + of_fall * (before - after))

    @property
    def _end_share(self) -> Floats | float:
        return 0.5 if self.bends is None else np.maximum(0.5 - self.bends / 6, 0)

    def _shared_out(self, amounts: Floats, to_end: Floats | float) -> Floats:
        """[time, ...]: each panel's amount, between its start and its end."""
        weights = np.zeros((len(self.edge_of_time), *amounts.shape[1:]))
        weights[self.starts] += amounts * (1 - to_end)
        weights[self.ends] += amounts * to_end
        return weights


def _with_next(values: Floats) -> Floats:
    """The larger of each value and the next."""
    return np.asarray(np.maximum(values, np.append(values[1:], 0)))
