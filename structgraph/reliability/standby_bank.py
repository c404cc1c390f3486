"""Banks of standby spares: one unit runs, and the next is called when it fails.

Let T_k be the end of the first k of n units if the switch works, with the distribution function F_k. The spares that
don't start simply drop out, so F_k is a binomial mixture of the laws in succession.py. The bank's life M is T_n if the
switch works, which has the probability w, and else T_1. A spare with the dormancy d is dead by t if its turn has
ended, or if it has died waiting, with the probability F(d t). So the mean number of dead units is

    N(t) = w [F_1 + sum_(k=2..n) (F_k + F(d t) S_(k-1))] + (1 - w) [n F_1 + (n - 1) F(d t) S_1].

A copula ties either the units' running lives (coupled_succession.py), or the banks' lives M (standby_history.py).
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np

from .._util.arrays import Floats, Ints
from .._util.errors import AccuracyError
from ..dependence.base import Frailty
from ..dependence.frailty_laws import FrailtyCopula
from ..dependence.frailty_values import FrailtyValues
from ..distributions import log_hazards
from ..distributions.laws import Law, probabilities
from ..distributions.tabulated import Support, log_hazard_curve
from .coupled_succession import coupled_succession
from .likelihood import LEAST_CONDITION
from .redundancy import Bank, BankState, Part, TiedLife, UnitFates
from .standby import Standby
from .standby_history import History, Posterior
from .succession import stretches, succession

MOST_SPARES = 100
"""Each one takes a convolution. No real bank comes near this."""
_SMOOTH = 1e-8
"""The slopes of tables with more noise than this can't be relied on at single times."""


class Lives(NamedTuple):
    """Of T_1, ..., T_n, each as [k, time, frailty]. A density is that of the log of the time."""

    failed: Floats
    alive: Floats
    density: Floats


@dataclass(frozen=True)
class StandbyBank(Bank):
    law: Law
    units: int
    standby: Standby
    ties: Literal["units", "bank"] | None
    """What a copula ties."""
    option: int = 0

    @cached_property
    def parts(self) -> tuple[Part, ...]:  # type: ignore[override]
        return (Part(self.law, self.units, self.option),)

    @cached_property
    def stretches(self) -> tuple[float, ...]:  # type: ignore[override]
        return tuple(stretches(self.standby.dormancy, self.units).tolist())

    @property
    def least_condition(self) -> float:
        return LEAST_CONDITION if self.ties == "bank" else 0.0

    @property
    def members(self) -> int:
        return self.units if self.ties == "units" else 1

    @property
    def noise(self) -> float:
        return 30 * succession(self.law, self.standby.dormancy).tolerance

    def needs_shared_nodes(self, for_fates: bool) -> bool:
        return self.ties == "units" or (self.ties == "bank" and for_fates)

    def at(self, times: Floats) -> BankState:
        return (_StandbyTiedUnits if self.ties == "units" else _StandbyTiedLife)(self, times)

    @cached_property
    def support(self) -> Support:
        return Support(*self.law.support)

    def lives(self, times: Floats) -> Lives:
        """Whatever the frailty, if the units are independent."""
        chain = succession(self.law, self.standby.dormancy)
        curves = [
            chain.curve(k).with_slope(self.support.position(times / stretch))
            for k, stretch in enumerate(self.stretches, 1)
        ]
        # The law itself is more exact than its table, next to the ends of its support.
        curves[0] = (log_hazards.from_probabilities(*probabilities(self.law, times)), curves[0][1])
        return self.with_failed_starts(times, np.array(curves)[..., None])

    def life(self, times: Floats) -> tuple[Floats, Floats]:
        """The probabilities of failure and survival of M alone, which take fewer of the T_k."""
        chain, total = succession(self.law, self.standby.dormancy), np.zeros((2, len(times)))
        for k, share in enumerate(self.of_bank(self._started), 1):
            if k == 1:
                total += share * np.array(probabilities(self.law, times))
            elif share:
                log_hazard = chain.curve(k)(self.support.position(times / self.stretches[k - 1]))
                total += share * np.array(log_hazards.probabilities(log_hazard))
        return total[0], total[1]

    @cached_property
    def _started(self) -> Floats:
        """[k, j]: the probability that j of k spares start."""
        start, n = self.standby.start, self.units
        return np.array(
            [[math.comb(k, j) * start**j * (1 - start) ** max(k - j, 0) for j in range(n)] for k in range(n)]
        )

    def with_failed_starts(self, times: Floats, curves: Floats) -> Lives:
        """From the log hazards and their slopes [k, 2, time, frailty] where every spare starts."""
        slopes = np.array([self.support.slope(times / stretch) for stretch in self.stretches])[..., None]
        log_hazard = np.minimum(curves[:, 0], 10)
        density = np.exp(log_hazard - np.exp(log_hazard)) * curves[:, 1] * slopes
        sides = (*log_hazards.probabilities(log_hazard), np.nan_to_num(density))
        return Lives(*(np.tensordot(self._started, side, 1) for side in sides))

    def of_bank(self, by_unit: Floats) -> Floats:
        """The figure of M, from those of T_1, ..., T_n."""
        return np.asarray(self.standby.switch * by_unit[-1] + (1 - self.standby.switch) * by_unit[0])

    def density(self, lives: Lives, times: Floats) -> Floats:
        """That of log M, for a hazard rate."""
        if self.noise > _SMOOTH and len(started := times[times > self.law.support[0]]):
            raise AccuracyError(
                f"with standby, {self.law} is too rough for a hazard rate at time {started[0]:g}, so no number is "
                "given. Choose a time further from where a law starts, ends or has a kink."
            )
        return self.of_bank(lives.density)

    def one_unit(self, times: Floats) -> tuple[Floats, Floats, Floats]:
        """A running unit's log hazard, probability of failure, and density in log time; each [time, 1]."""
        failed, alive = probabilities(self.law, times)
        x, slope = log_hazard_curve(self.law).with_slope(self.support.position(times))
        density = np.nan_to_num(np.exp(x - np.exp(x)) * slope * self.support.slope(times))
        return log_hazards.from_probabilities(failed, alive)[:, None], failed[:, None], density[:, None]

    def waiting(self, times: Floats) -> tuple[Floats, Floats, Floats]:
        """The same for a unit that waits."""
        return self.one_unit(np.nan_to_num(self.standby.dormancy * times, posinf=math.inf))

    def posterior(self, lives: Lives) -> Posterior:
        """Where the frailty says nothing of the bank's past that the `lives` don't."""
        w, others = self.standby.switch, self.units - 1
        early = (lives.failed[:-1] - lives.failed[-1]).sum(axis=0)
        late = (lives.alive[-1] - lives.alive[:-1]).sum(axis=0)
        return Posterior(
            np.ones((self.units, 1, 1)),
            w * lives.alive[:-1].sum(axis=0) + (1 - w) * others * lives.alive[0],
            w * np.where(lives.failed[-1] < 0.5, early, late),
        )

    def death_rate(self, density: Floats, waited: Floats, waited_density: Floats, given: Posterior) -> Floats:
        """dN / d log t. `waited` is F(d t), and `density` is that of each T_k."""
        w, n, weights = self.standby.switch, self.units, given.weights
        # A turn that ends with a unit that was dead already adds no death.
        turns = weights[0] * density[0] + (weights[1:] * (density[1:] - waited * density[:-1])).sum(axis=0)
        at_dead_switch = weights[-1] * density[0] * (n - (n - 1) * waited)
        return np.asarray(
            np.maximum(w * turns + (1 - w) * at_dead_switch + waited_density * given.waiting, 0)
        )

    def dead_in_live_bank(self, waited: Floats, given: Posterior) -> Floats:
        """For one given unit."""
        return np.asarray(np.maximum(given.used_up + waited * given.waiting, 0) / self.units)


def _over(rate: Floats, usual: Floats) -> Floats:
    return np.asarray(np.nan_to_num(rate / usual, posinf=0))


class _StandbyTiedLife(TiedLife):
    def __init__(self, bank: StandbyBank, times: Floats) -> None:
        self.bank, self.times = bank, times
        self.log_hazard = log_hazards.from_probabilities(*bank.life(times))

    @cached_property
    def _usual(self) -> tuple[Lives, Floats, Floats, Posterior]:
        """Whatever the frailty: the lives, F(d t) and its density, and the spares. A mission needs none of it."""
        with np.errstate(all="ignore"):
            lives = self.bank.lives(self.times)
            return lives, *self.bank.waiting(self.times)[1:], self.bank.posterior(lives)

    @cached_property
    def failed(self) -> Floats:  # type: ignore[override]
        lives, waited, _, usual = self._usual
        return np.asarray(self.bank.of_bank(lives.failed) + self.bank.dead_in_live_bank(waited, usual)).T

    @property
    def yet_to_fail(self) -> Floats:
        lives, waited, _, usual = self._usual
        return np.asarray(self.bank.of_bank(lives.alive) - self.bank.dead_in_live_bank(waited, usual)).T

    def fates(self, frailty: Frailty, rows: Ints, log_weight: Floats, p: Floats, q: Floats) -> UnitFates:
        bank, (lives, waited, waited_density, usual) = self.bank, self._usual
        density, waited, waited_density = lives.density[:, rows], waited[rows], waited_density[rows]
        given = usual = Posterior(usual.weights, usual.waiting[rows], usual.used_up[rows])
        rate = bank.death_rate(density, waited, waited_density, usual)
        fails = at_end = np.ones_like(rate)
        if isinstance(frailty, FrailtyValues):
            at_end = np.exp(frailty.log_likelihood_ratio(self.log_hazard[rows, None]))
            given = _history(bank, frailty.model).posterior(self.times[rows], frailty.y[0], at_end, p, waited)
            fails = np.where(
                rate > 0, _over(bank.death_rate(density, waited, waited_density, given), rate), at_end
            )
        ends_bank = at_end * _over(bank.of_bank(density), rate)
        weight = np.exp(log_weight)[None]
        return UnitFates(fails * weight, ends_bank * weight, bank.dead_in_live_bank(waited, given) * weight)

    def life_density(self, rows: Ints) -> Floats:
        return self.bank.density(self._usual[0], self.times)[rows]


@lru_cache(maxsize=32)
def _history(bank: StandbyBank, copula: FrailtyCopula) -> History:
    def lives(times: Floats) -> tuple[Floats, Floats, Floats]:
        failed, alive, _ = (side[..., 0] for side in bank.lives(times))
        return failed, alive, log_hazards.from_probabilities(bank.of_bank(failed), bank.of_bank(alive))

    return History(bank.law, bank.units, bank.standby, copula, lives)


class _StandbyTiedUnits(BankState):
    """How many die on average depends on the copula. So the deaths are integrated against a simpler measure, which
    has weight wherever they do: that of one life, of a waiting one, and of m_k times one,

        F(t) + F(d t) + the mean over k = 2..n of F(t / m_k).
    """

    def __init__(self, bank: StandbyBank, times: Floats) -> None:
        self.bank, self.times = bank, times
        lives = np.stack([bank.one_unit(times / stretch) for stretch in bank.stretches], axis=1)
        self._log_hazards, failed, density = lives
        self.log_hazard = bank.one_unit(times / bank.stretches[-1])[0][:, 0]
        self.waiting = bank.waiting(times)
        self.failed = (failed[0] + failed[1:].mean(axis=0) + self.waiting[1]).T
        self.usual_rate = bank.units * (density[0] + density[1:].mean(axis=0) + self.waiting[2])
        self._last: tuple[Frailty, Ints, Lives] | None = None

    @property
    def yet_to_fail(self) -> Floats:
        alive = log_hazards.probabilities(self._log_hazards)[1]
        waiting = log_hazards.probabilities(self.waiting[0])[1] * (self.bank.standby.dormancy > 0)
        return np.asarray(alive[0] + alive[1:].mean(axis=0) + waiting).T

    def probabilities(self, frailty: Frailty, rows: Ints) -> tuple[Floats, Floats]:
        lives = self._lives(frailty, rows)
        return self.bank.of_bank(lives.alive), self.bank.of_bank(lives.failed)

    def fates(self, frailty: Frailty, rows: Ints, log_weight: Floats, p: Floats, q: Floats) -> UnitFates:
        bank, lives, weight = self.bank, self._lives(frailty, rows), np.exp(log_weight)[None]
        log_hazard, _, density = (figure[rows] for figure in self.waiting)
        waited = frailty.probabilities(log_hazard)[0] * (self.waiting[1][rows] > 0)
        given = bank.posterior(lives)
        rate = bank.death_rate(
            lives.density, waited, density * np.exp(frailty.log_likelihood_ratio(log_hazard)), given
        )
        return UnitFates(
            _over(rate, self.usual_rate[rows]) * weight,
            _over(bank.of_bank(lives.density), self.usual_rate[rows]) * weight,
            bank.dead_in_live_bank(waited, given) * weight,
        )

    def ending(self, frailty: Frailty, rows: Ints, log_weight: Floats) -> Floats:
        return np.asarray(self.bank.density(self._lives(frailty, rows), self.times) * np.exp(log_weight))

    def _lives(self, frailty: Frailty, rows: Ints) -> Lives:
        """Kept from `probabilities` for `fates`."""
        if self._last and self._last[0] is frailty and self._last[1] is rows:
            return self._last[2]
        assert isinstance(frailty, FrailtyValues)
        bank, times, y = self.bank, self.times[rows], frailty.y[0]
        chain = coupled_succession(bank.law, bank.standby.dormancy, frailty.model)
        position = bank.support.position(times)[:, None]
        one = chain.one_unit(position, y)
        curves = [(one, chain.one_unit_slope(position, y, one))]
        for k, stretch in enumerate(bank.stretches[1:], 2):
            curves.append(chain.log_hazard(k, bank.support.position(times / stretch), y))
        self._last = (frailty, rows, bank.with_failed_starts(times, np.array(curves)))
        return self._last[2]
