"""Banks of active spares: all n units run from the start, and the bank works while any does.

Kelkinnama and Asadi tie them to the other components in two ways, their sections 2 and 3.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from .._util.arrays import Bools, Floats, Ints
from ..dependence.base import Frailty
from ..distributions import log_hazards
from ..distributions.laws import Law, probabilities
from .densities import density
from .redundancy import Bank, BankState, Part, TiedLife, UnitFates


class ActiveBank(Bank):
    """`units` like units in parallel. If they are `coupled`, the copula ties each; or else, only the whole bank."""

    def __init__(self, law: Law, units: int, coupled: bool, option: int = 0) -> None:
        self.law, self.units, self.coupled = law, units, coupled
        self.parts = (Part(law, units, option),)

    @property
    def members(self) -> int:
        return self.units if self.coupled else 1

    def at(self, times: Floats) -> "ActiveState":
        failed, alive = probabilities(self.law, times)
        state = _ActiveTiedUnits if self.coupled or self.units == 1 else _ActiveTiedLife
        log_hazard = log_hazards.from_probabilities(failed, alive)
        return state(self.units, log_hazard, failed[None], cache(lambda: density(self.law, times)))


@dataclass(eq=False)
class ActiveState(BankState):
    units: int
    unit_log_hazard: Floats
    failed: Floats
    density: Callable[[], Floats]
    """[row]: that of the log of a unit's life, which is seldom needed."""

    def __post_init__(self) -> None:
        """A subclass sets `log_hazard` here."""

    @property
    def yet_to_fail(self) -> Floats:
        return log_hazards.probabilities(self.unit_log_hazard[None])[1]

    def forced(self, rows: Bools, works: bool) -> "ActiveState":
        failed = np.where(rows, 0.0 if works else 1.0, self.failed)
        sure = log_hazards.from_probabilities(failed[0], 1 - failed[0])
        return type(self)(self.units, np.where(rows, sure, self.unit_log_hazard), failed, self.density)


class _ActiveTiedUnits(ActiveState):
    """Given the frailty, each unit has failed with some probability q, and the bank with q ** n.

    A unit fails at the rate q', and ends the bank if the n - 1 others have failed. A bank of one unit is the same
    whether or not spares are coupled, and takes these simpler formulas.
    """

    def __post_init__(self) -> None:
        self.log_hazard = self.unit_log_hazard

    def probabilities(self, frailty: Frailty, rows: Ints) -> tuple[Floats, Floats]:
        failed, alive = frailty.probabilities(self.log_hazard[rows, None])
        return _any_alive(alive, self.units), failed**self.units

    def fates(self, frailty: Frailty, rows: Ints, log_weight: Floats, p: Floats, q: Floats) -> UnitFates:
        fails = np.exp(log_weight + frailty.log_likelihood_ratio(self.log_hazard[rows, None]))[None]
        if self.units == 1:
            return UnitFates(fails, fails, np.zeros_like(fails))
        failed, alive = frailty.probabilities(self.log_hazard[rows, None])
        dead_in_live_bank = np.exp(log_weight) * failed * _any_alive(alive, self.units - 1)
        return UnitFates(fails, fails * failed ** (self.units - 1), dead_in_live_bank[None])

    def ending(self, frailty: Frailty, rows: Ints, log_weight: Floats) -> Floats:
        log_hazard = self.log_hazard[rows, None]
        fails = np.exp(log_weight + frailty.log_likelihood_ratio(log_hazard)) * self.density()[rows, None]
        return np.asarray(self.units * fails * frailty.probabilities(log_hazard)[0] ** (self.units - 1))


def _any_alive(alive: Floats, units: int) -> Floats:
    """1 - (1 - alive) ** units, which keeps its precision when it is tiny."""
    return alive if units == 1 else np.asarray(-np.expm1(units * np.log1p(-alive)))


class _ActiveTiedLife(ActiveState, TiedLife):
    """The copula ties the bank's life M, whose distribution function is F ** n.

    Given M = m, one unit dies at m, and the other n - 1 are independent draws from F cut off at m. So, given the
    frailty, the bank's units die at the rate

        r(s) = q'(s) + (n - 1) f(s) E[1 / F(M); M > s],

    where q is the bank's probability of failure. `fates` gives these two terms over the mean rate, n f(s).
    """

    def __post_init__(self) -> None:
        self.log_hazard = log_hazards.power(self.unit_log_hazard, self.units)

    def fates(self, frailty: Frailty, rows: Ints, log_weight: Floats, p: Floats, q: Floats) -> UnitFates:
        n, log_hazard = self.units, self.log_hazard[rows, None]
        log_unit_failed = log_hazards.log_failed(self.unit_log_hazard[rows, None])
        log_last = log_weight + frailty.log_likelihood_ratio(log_hazard)
        ends_bank = np.exp((n - 1) * log_unit_failed) * np.exp(log_last)
        later = p + frailty.later_excess(log_hazard, 1 / n)
        outlived = (n - 1) / n * later * np.exp(log_weight)
        return UnitFates(
            (ends_bank + outlived)[None], ends_bank[None], (np.exp(log_unit_failed) * outlived)[None]
        )

    def life_density(self, rows: Ints) -> Floats:
        return np.asarray(self.units * self.failed[0] ** (self.units - 1) * self.density())[rows, None]
