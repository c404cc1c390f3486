"""When a standby bank's units die given the frailty, if the copula ties only the bank's life M.

A history is more likely by the factor rho(M) of likelihood.py. For an event at the end T_k of the first k units, the
factor is its mean from there,

    V_k(u) = E[rho(M) | T_k = u],        V_n = rho,
    V_k(u) = (1 - start) V_(k+1)(u) + start E V_(k+1)(max(u, X + (1 - dormancy) u)).

On Chebyshev panels in log u, that last mean is one matrix, whatever y is.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._util import quadrature
from .._util.arrays import Floats
from .._util.curves import FAR
from .._util.quadrature import SIZE, Panels
from ..dependence.frailty_laws import FrailtyCopula
from ..distributions import log_hazards
from ..distributions.laws import Law
from ..distributions.tabulated import Support, log_hazard_curve
from .likelihood import LikelihoodRatio, from_the_end, from_the_start
from .standby import Standby
from .succession import stretches, succession

_MARKS = np.array([-40.0, -28, -20, -14, -9, -5.5, -3, -1, 0.5, 1.6, 2.4, 3, 3.7])
"""Panel edges, as log cumulative hazards."""
_BENDS = np.exp([-24.0, -12, -6, -3, -1, 1, 3, 6, 12])
"""log(x + u) bends where x / u passes these."""
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(14)
_PIECES_AT_ONCE = 20_000


class Posterior(NamedTuple):
    """A standby bank at some times, given the frailty; as [time, frailty]."""

    weights: Floats
    """V_k at this time, for each k."""
    waiting: Floats
    """The mean number of spares whose turn hasn't come in a bank that works, each given that it has died waiting."""
    used_up: Floats
    """The mean number of units whose turn is over, in a bank that works."""


class History(LikelihoodRatio):
    def __init__(
        self,
        law: Law,
        units: int,
        standby: Standby,
        copula: FrailtyCopula,
        lives: Callable[[Floats], tuple[Floats, Floats, Floats]],
    ) -> None:
        """`lives` are those of T_1 to T_n."""
        self.law, self.units, self.standby, self._lives = law, units, standby, lives
        self.support = support = Support(*law.support)
        chain, longest = succession(law, standby.dormancy), stretches(standby.dormancy, units)[-1]
        first = support.age(chain.first.roughly_at(_MARKS[::2]))
        last = longest * support.age(chain.curve(units).roughly_at(_MARKS[[0, 4, 7, 9, -1]]))
        super().__init__(copula, np.r_[first, last, support.start, support.end, longest * support.start])
        # V_n needs no matrix, so the panels are fitted to it first.
        while self._refined_for([self.rho(self.trials)]):
            pass
        self.step = self._step()
        while self._refined_for(self._weights(self.trials)):
            self.step = self._step()

    def lives(self, times: Floats) -> tuple[Floats, Floats, Floats]:
        return self._lives(times)

    def posterior(self, times: Floats, y: Floats, rho: Floats, works: Floats, waited: Floats) -> Posterior:
        """At these times: `rho`, and the probabilities that the bank `works` and that a spare has died waiting."""
        *weights, waiting, early, late = self.at(times, y)
        # The table's error is absolute, and must not outlast the bank.
        most = (self.units - 1) * works
        used_up = np.where(works > 0.5, early, late) * self.standby.switch
        waiting = np.clip(waiting, 0, most / np.maximum(waited, 1e-100))
        return Posterior(np.array([*weights, rho]), waiting, np.clip(used_up, 0, most))

    def columns(self, y: Floats) -> list[Floats]:
        """V_1 to V_(n-1); the spares that wait; and the units that are used up, summed from each end."""
        weights, n, w = self._weights(y), self.units, self.standby.switch
        waiting = self.integrals(0, (1 - w) * (n - 1) * weights[-1])
        used_up = -(n - 1) * self.integrals(n - 1, weights[-1])
        for k in range(n - 1):
            waiting += self.integrals(k, w * weights[k + 1])
            used_up += self.integrals(k, weights[k])
        return [*weights[:-1], from_the_end(waiting), from_the_start(used_up), -from_the_end(used_up)]

    def _weights(self, y: Floats) -> list[Floats]:
        """V_1 to V_n, each [panel, node, y]."""
        weights, start = [self.rho(y).reshape(-1, len(y))], self.standby.start
        for _ in range(self.units - 1):
            weights.append((1 - start) * weights[-1] + start * (self.step @ weights[-1]))
        return [values.reshape(*self.times.shape, -1) for values in reversed(weights)]

    def _refined_for(self, weights: list[Floats]) -> bool:
        """For the last few V_k. If the switch is dead, V_n counts against T_1."""
        at_dead_switch = (weights[-1], (1 - self.standby.switch) * self.measures[0])
        return self.refined([*zip(weights, self.measures[-len(weights) :], strict=True), at_dead_switch])

    def _step(self) -> Floats:
        """The matrix that takes V at the nodes to E V(max(u, X + (1 - dormancy) u)) there."""
        curve, support, dormancy = log_hazard_curve(self.law), self.support, self.standby.dormancy
        u, panels = self.times.reshape(-1, 1), len(self.edges) - 1
        rest, waited = (1 - dormancy) * u, support.position(dormancy * u)
        of_life = np.tile(np.r_[curve.roughly_at(np.r_[-100, -60, _MARKS, 4.6]), curve.kinks], (len(u), 1))
        cuts = np.hstack(
            [of_life, support.position(np.exp(self.edges) - rest), support.position(rest * _BENDS), waited]
        )
        lowest = np.maximum(waited, of_life[:, :1])
        highest = np.maximum(lowest, min(of_life.max(), FAR))
        pieces = Panels.between(np.sort(np.clip(cuts, lowest, highest)))
        matrix = np.zeros((len(u), panels, SIZE))
        for at in range(0, len(pieces.rows), _PIECES_AT_ONCE):
            rows, left, right = pieces.only(slice(at, at + _PIECES_AT_ONCE))
            half = (right - left)[:, None] / 2
            position = left[:, None] + half * (_GAUSS_NODES + 1)
            x, slope = curve.with_slope(position)
            log_end = np.log(support.age(position) + rest[rows])
            panel = np.clip(
                np.searchsorted(self.edges, log_end[:, len(_GAUSS_NODES) // 2]) - 1, 0, panels - 1
            )
            local = np.clip(
                2 * (log_end - self.edges[panel, None]) / np.diff(self.edges)[panel, None] - 1, -1, 1
            )
            masses = half * _GAUSS_WEIGHTS * slope * np.exp(x - np.exp(x))
            np.add.at(matrix, (rows, panel), quadrature.lagrange_sums(local, masses))
        return np.asarray(matrix.reshape(len(u), -1) + np.diag(log_hazards.failed(curve(waited[:, 0]))))
