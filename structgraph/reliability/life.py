"""One system with one choice of spares, followed in time."""

import math
from functools import partial

import numpy as np

from ..arrays import Floats
from ..checks import quote
from ..errors import AccuracyError
from .cycle import Cycle, integrate_cycle
from .query import Banks, Query, Term
from .routes import Routes
from .timeline import Timeline

_SMALLEST = 1e-200


class Life:
    def __init__(self, routes: Routes, timeline: Timeline, banks: Banks) -> None:
        self.routes, self.timeline, self.banks = routes, timeline, banks
        self.answer = partial(routes.answer, banks)
        self._cycles: dict[tuple[Term, ...], tuple[float, Cycle]] = {}

    def chance(self, times: Floats, up: bool, floor: float = 0) -> Floats:
        """The reliability, or else the unreliability, accurate relative to itself plus `floor`."""
        floors = np.array([floor, 1] if up else [1, floor], dtype=float)
        return self.answer(self.timeline.at(times)[1], Query(), floors)[:, 0 if up else 1]

    def cycle(self, terms: tuple[Term, ...] = ("dying",), floor: float = 1) -> Cycle:
        """The integrals over all time, kept so that other prices and ages cost nothing more."""
        for known, (reached, cycle) in self._cycles.items():
            if known[: len(terms)] == terms and reached <= floor:
                return cycle
        # Rounding down lets nearby prices share the cycle.
        step = 0.5 if self.routes.custom else 1e-3
        floor = step ** max(1, math.ceil(math.log(max(floor, _SMALLEST), step) - 1e-9))
        cycle = integrate_cycle(self.routes, self.timeline, self.banks, Query(terms), floor)
        self._cycles[terms] = (floor, cycle)
        return cycle

    def dead_at(self, ages: Floats, up: bool, floor: float = 0) -> tuple[Floats, Floats]:
        """The chance that the system is up (or down) at each age, and the mean dead units in that event."""
        # Without a second route, a rare death can't be had to relative precision, nor does it need it.
        slack = 1e-3 * self.chance(ages, up, floor)[:, None] if self.routes.custom else 0
        floors = np.r_[[floor, 1] if up else [1, floor], np.full(len(self.banks.sizes), floor)] + slack
        answer = self.answer(self.timeline.at(ages)[1], Query(("dead",), up), floors)
        return answer[:, 0 if up else 1], answer[:, 2:] * self.banks.units

    def dead_given_survival(self, ages: Floats) -> Floats:
        chance, dead = self.dead_at(ages, up=True)
        _check_possible(chance, ages, "survival to")
        return dead / chance[:, None]

    def dead_given_failure(self, ages: Floats) -> Floats:
        """The mean dead units at the system's failure, given that it comes by each age.

        These are the dead at that age less those that died after the system. Both are as small as the chance
        of failure, so nothing is lost when that is tiny.
        """
        chance, dead = self.dead_at(ages, up=False)
        _check_possible(chance, ages, "failure by")
        for row, age in enumerate(ages):
            late = integrate_cycle(
                self.routes, self.timeline, self.banks, Query(("dying",), False), chance[row], age
            )
            dead[row] -= late.at(ages[row : row + 1]).counts[0, 0]
        return dead / chance[:, None]


def _check_possible(chance: Floats, ages: Floats, event: str) -> None:
    for age in ages[chance < _SMALLEST]:
        raise AccuracyError(
            f"{event} age {quote(float(age))} is impossible, or too unlikely to condition on. Choose another age."
        )
