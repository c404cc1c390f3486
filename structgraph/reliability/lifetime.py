"""`SystemLifetime`: one system with one choice of spares, followed in time."""

import math

import numpy as np

from .._util.arrays import Floats
from .._util.checks import quote
from .._util.errors import AccuracyError
from .._util.units import NO_UNITS, Units
from .cycle import Cycle, integrate_cycle
from .evaluator import Evaluator
from .marginals import Marginals
from .query import Query, Term
from .redundancy import Banks

_FEWEST_DEAD = 1e-20
_SMALLEST = 1e-200
"""Smaller probabilities are too near `NEGLIGIBLE` to divide by."""


class SystemLifetime:
    def __init__(
        self, evaluator: Evaluator, marginals: Marginals, banks: Banks, units: Units = NO_UNITS
    ) -> None:
        self._of_time = units.of_time
        self.evaluator, self.marginals, self.banks = evaluator, marginals, banks
        self._cycles: dict[tuple[Term, ...], tuple[float, Cycle]] = {}

    def answer(self, times: Floats, query: Query, floor: Floats | float = 0) -> Floats:
        """The answer [time, column], accurate relative to itself plus `floor`."""
        return self.evaluator.answer(self.banks, self.banks.at(times), query, floor)

    def probability(self, times: Floats, up: bool, floor: float = 0) -> Floats:
        """The reliability, or else the unreliability, accurate relative to itself plus `floor`."""
        floors = np.array([floor, 1] if up else [1, floor], dtype=float)
        return self.answer(times, Query(), floors)[:, 0 if up else 1]

    def through_shocks(self, at: float) -> float:
        """The reliability if no unit ever failed by itself. No spares can raise it beyond this."""
        states, kinds = self.banks.at(np.array([at])), len(self.banks.type_of_kind or self.banks.sizes)
        with np.errstate(all="ignore"):
            perfect = [*(state.forced(np.array([True]), True) for state in states[:kinds]), *states[kinds:]]
        return float(self.evaluator.answer(self.banks, perfect, Query(), np.array([0.0, 1]))[0, 0])

    def cycle(self, terms: tuple[Term, ...] = ("up_before_failure",), floor: float | None = None) -> Cycle:
        """The integrals over all time, kept so that other prices and ages cost nothing more."""
        if floor is None:
            floor = self.evaluator.precision.count_floor if terms else 1
        for known, (reached, cycle) in self._cycles.items():
            if known[: len(terms)] == terms and reached <= floor:
                return cycle
        step = self.evaluator.precision.floor_step
        floor = step ** max(1, math.ceil(math.log(max(floor, _SMALLEST), step) - 1e-9))
        cycle = integrate_cycle(self.evaluator, self.marginals, self.banks, Query(terms), floor)
        self._cycles[terms] = (floor, cycle)
        return cycle

    def dead_at(self, ages: Floats, up: bool) -> tuple[Floats, Floats]:
        """The probability that the system is up (or down) at each age, and E[dead units; that event] by part."""
        floors = np.zeros((len(ages), 2 + len(self.banks.units)))
        floors[:, 1 if up else 0] = 1
        # A bank whose tables have an absolute error can't resolve a count that is all but 0.
        floors[:, 2:] += _FEWEST_DEAD * any(bank.least_condition for bank in self.banks.of_kind)
        answer = self.answer(ages, Query(("dead_unit",), up), floors)
        return answer[:, 0 if up else 1], answer[:, 2:] * self.banks.units

    def dead_given_survival(self, ages: Floats) -> Floats:
        """[age, column]: the mean dead units at each age, given that the system still works."""
        probability, dead = self.dead_at(ages, up=True)
        self._check_possible(probability, ages, "survival to")
        return dead / probability[:, None]

    def dead_given_failure(self, ages: Floats) -> Floats:
        """[age, column]: the mean dead units at the system's failure, given that it comes by each age.

        These are the dead at that age less those that died after the system. Both are as small as the probability
        of failure, so nothing is lost when that is tiny.
        """
        result = np.empty((len(ages), len(self.banks.units)))
        finite = np.isfinite(ages)
        probability, dead = self.dead_at(ages[finite], up=False)
        self._check_possible(probability, ages[finite], "failure by")
        too_late = Query(("up_before_failure",), up=False)
        for row, age in enumerate(ages[finite]):
            cycle = integrate_cycle(
                self.evaluator, self.marginals, self.banks, too_late, probability[row], age
            )
            dead[row] -= cycle.at(np.array([age])).counts[0, 0]
        result[finite] = dead / probability[:, None]
        if not finite.all():
            result[~finite] = self.cycle().at(np.array([math.inf])).counts[0, 0]
        return result

    def _check_possible(self, probability: Floats, ages: Floats, event: str) -> None:
        impossible = ages[
            probability < max(_SMALLEST, *(bank.least_condition for bank in self.banks.of_kind))
        ]
        if len(impossible):
            age = self._of_time.after(quote(float(impossible[0])))
            raise AccuracyError(
                f"{event} age {age} is impossible, or too unlikely to condition on. Choose another age."
            )
