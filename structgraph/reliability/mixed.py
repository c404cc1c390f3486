"""Banks of active units that are not all alike (Coit and Smith 1996).

With n_j units of the law F_j, the bank's life M has the distribution function prod_j F_j ** n_j. Without one unit of
part j, it would have G_j. As in active.py, a copula ties either every unit, or only M.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from .._util.arrays import Floats, Ints
from .._util.curves import solve
from ..dependence.base import Frailty
from ..dependence.frailty_laws import FrailtyCopula
from ..dependence.frailty_values import FrailtyValues
from ..distributions import log_hazards
from ..distributions.laws import Law, probabilities
from .densities import density
from .likelihood import LEAST_CONDITION, LikelihoodRatio, from_the_end
from .redundancy import Bank, BankState, Part, TiedLife, UnitFates

_MARKS = np.array([-40.0, -25, -14, -6, -1, 1.6, 3, 3.7])
"""The first panels end where the bank has these log cumulative hazards."""
_FLOAT_RANGE = 690


@dataclass(frozen=True)
class MixedBank(Bank):
    parts: tuple[Part, ...]
    coupled: bool

    @property
    def least_condition(self) -> float:
        return 0.0 if self.coupled else LEAST_CONDITION

    @property
    def members(self) -> int:
        return sum(part.units for part in self.parts) if self.coupled else 1

    def needs_shared_nodes(self, for_fates: bool) -> bool:
        return for_fates and not self.coupled

    def at(self, times: Floats) -> "_Mixed":
        return (_MixedTiedUnits if self.coupled else _MixedTiedLife)(self, times)


def all_failed(failed: Floats, alive: Floats, units: Floats | Ints) -> tuple[Floats, Floats]:
    """[bank, ...]: the probabilities that all of the `units` [bank, part] have failed, and that some is alive.

    `failed` and `alive` are one unit's, as [part, ...].
    """
    log_failed = np.where(
        failed < 0.5, np.log(np.maximum(failed, log_hazards.TINY)), np.log1p(-np.minimum(alive, 0.5))
    )
    total = np.tensordot(units, log_failed, 1)
    return np.exp(total), 0 - np.expm1(total)


def active_probabilities(
    laws: Sequence[Law], units: Ints, coupled: bool, times: Floats, frailty: Frailty
) -> tuple[Floats, Floats]:
    """[bank, time, node]: the probabilities of working and of failure, for many active banks of these `units`."""
    failed, alive = np.array([probabilities(law, times[:, None]) for law in laws]).swapaxes(0, 1)
    if coupled:
        return all_failed(*frailty.probabilities(log_hazards.from_probabilities(failed, alive)), units)[::-1]
    return frailty.probabilities(log_hazards.from_probabilities(*all_failed(failed, alive, units)))[::-1]


class _Mixed(BankState):
    def __init__(self, bank: MixedBank, times: Floats) -> None:
        self.bank, self.times = bank, times
        self.failed, self.alive = np.stack([probabilities(part.law, times) for part in bank.parts], axis=1)
        self.units = np.array([[part.units for part in bank.parts]])
        self.others = self.units - np.eye(len(bank.parts))
        """The units that are left without one of each part."""

    @property
    def yet_to_fail(self) -> Floats:
        return np.asarray(self.alive)

    @cached_property
    def densities(self) -> Floats:
        """[part, row]: those of the log of a unit's life, times the number of units."""
        return np.array([part.units * density(part.law, self.times) for part in self.bank.parts])


class _MixedTiedUnits(_Mixed):
    """Given the frailty, the units are independent."""

    def __init__(self, bank: MixedBank, times: Floats) -> None:
        super().__init__(bank, times)
        self.of_units = log_hazards.from_probabilities(self.failed, self.alive)
        self.log_hazard = self.of_units.min(axis=0)

    def probabilities(self, frailty: Frailty, rows: Ints) -> tuple[Floats, Floats]:
        q, p = all_failed(*frailty.probabilities(self.of_units[:, rows, None]), self.units)
        return p[0], q[0]

    def fates(self, frailty: Frailty, rows: Ints, log_weight: Floats, p: Floats, q: Floats) -> UnitFates:
        of_units = self.of_units[:, rows, None]
        failed, alive = frailty.probabilities(of_units)
        others_failed, other_alive = all_failed(failed, alive, self.others)
        fails = np.exp(log_weight + frailty.log_likelihood_ratio(of_units))
        return UnitFates(fails, fails * others_failed, np.exp(log_weight) * failed * other_alive)

    def ending(self, frailty: Frailty, rows: Ints, log_weight: Floats) -> Floats:
        of_units = self.of_units[:, rows, None]
        others_failed = all_failed(*frailty.probabilities(of_units), self.others)[0]
        fails = np.exp(log_weight + frailty.log_likelihood_ratio(of_units)) * self.densities[:, rows, None]
        return np.asarray((fails * others_failed).sum(axis=0))


class _MixedTiedLife(_Mixed, TiedLife):
    """A unit of part j that fails at s is the last, or else M is the others' life. With rho from likelihood.py, its
    failure is more likely given the frailty by the factor

        rho(s) G_j(s) + integral_s^inf rho(m) dG_j(m).
    """

    def __init__(self, bank: MixedBank, times: Floats) -> None:
        super().__init__(bank, times)
        self.log_hazard = log_hazards.from_probabilities(*all_failed(self.failed, self.alive, self.units))[0]

    def fates(self, frailty: Frailty, rows: Ints, log_weight: Floats, p: Floats, q: Floats) -> UnitFates:
        assert isinstance(frailty, FrailtyValues)
        failed, weight = self.failed[:, rows, None], np.exp(log_weight)
        others_failed = all_failed(failed, self.alive[:, rows, None], self.others)[0]
        ends_bank = others_failed * np.exp(frailty.log_likelihood_ratio(self.log_hazard[rows, None])) * weight
        # The table's error is absolute, and must not outlast the bank.
        outlived = _outlived(self.bank, frailty.model).at(self.times[rows], frailty.y[0])
        outlived = np.clip(outlived, 0, p / np.maximum(failed, 1e-100)) * weight
        return UnitFates(ends_bank + outlived, ends_bank, failed * outlived)

    def life_density(self, rows: Ints) -> Floats:
        others_failed = all_failed(self.failed[:, rows], self.alive[:, rows], self.others)[0]
        return np.asarray((others_failed * self.densities[:, rows]).sum(axis=0)[:, None])


class _Outlived(LikelihoodRatio):
    """The integral of rho dG_j from each time on."""

    def __init__(self, bank: MixedBank, copula: FrailtyCopula) -> None:
        self.bank = bank
        marks = solve(
            lambda log_time: bank.at(np.exp(log_time)).log_hazard, _MARKS, -_FLOAT_RANGE, _FLOAT_RANGE, 8
        )
        ends = np.ravel([part.law.support for part in bank.parts])
        super().__init__(copula, np.r_[np.exp(marks), ends[ends >= np.exp(marks[0] - 1)]])
        while self._refined():
            pass

    def lives(self, times: Floats) -> tuple[Floats, Floats, Floats]:
        state = self.bank.at(times)
        return *all_failed(state.failed, state.alive, state.others), state.log_hazard

    def columns(self, y: Floats) -> list[Floats]:
        rho = self.rho(y)
        return [from_the_end(self.integrals(part, rho)) for part in range(len(self.bank.parts))]

    def _refined(self) -> bool:
        """An error counts as often as the unit has failed before."""
        rho, failed = self.rho(self.trials), self.bank.at(self.times[:, -1]).failed
        return self.refined((rho, measure) for measure in self.measures * failed[..., None])


_outlived = lru_cache(maxsize=256)(_Outlived)
