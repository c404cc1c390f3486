"""`LikelihoodRatio`: what the frailty says of a bank's past, when the copula ties only the bank's life M.

Given M, the bank's history is as it is without the copula. So given the frailty y, a history is more likely by the
factor rho(M) = dP(M | y) / dP(M). The deaths of a standby bank, or of a mixed one, are integrals of rho over later
times. They are taken on Chebyshev panels in log time, which are halved until they are accurate for trial values of y
throughout the frailty's law.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np

from .._util import quadrature
from .._util.arrays import Floats
from .._util.errors import AccuracyError
from .._util.quadrature import Piecewise, roughness
from ..dependence.frailty_laws import FrailtyCopula
from ..dependence.frailty_values import FrailtyValues
from ..dependence.gauss_rules import reach

_TOLERANCE = 1e-8
"""The probability that a panel may misplace."""
LEAST_CONDITION = 1e-5
"""That is an absolute error, so nothing can be conditioned on an event that is less likely than this."""
_LIKELY, _TAIL = 1e-4, 1e-13
"""Where the frailty's density is below the first, less accuracy is asked in proportion. The second is left out."""
_MOST_PANELS, _NARROWEST = 260, 1e-9
_KEPT = 4
"""The tables of so many sets of frailties are kept."""
_FAILURE = (
    "the deaths in a standby or mixed bank didn't converge under the copula, so no number is given. Weaken the "
    "copula, or set couple_spares = true."
)


class LikelihoodRatio(ABC):
    def __init__(self, copula: FrailtyCopula, ages: Floats) -> None:
        """The first panels end at these `ages`."""
        self.copula, law = copula, copula.frailty_law(1)
        self._tables: dict[bytes, Piecewise] = {}
        first, last = reach(copula, 1, _TAIL)
        self.trials = np.linspace(first, last, int(np.clip(last - first, 24, 1000)))
        importance = np.minimum(np.exp(law.log_density(self.trials)) / _LIKELY, 1)
        self._importance = np.where(self.trials <= law.atoms.max(initial=-math.inf), 1, importance)
        edges = np.unique(np.log(np.clip(ages[(ages > 0) & (ages < math.inf)], 1e-300, 1e300)))
        self._set(edges[np.r_[True, np.diff(edges) > _NARROWEST]])

    @abstractmethod
    def lives(self, times: Floats) -> tuple[Floats, Floats, Floats]:
        """The probabilities of failure and survival [law, time] to integrate against, and the log hazard of M."""

    @abstractmethod
    def columns(self, y: Floats) -> list[Floats]:
        """What is tabulated, each as [panel, node, y]."""

    def at(self, times: Floats, y: Floats) -> Floats:
        """The `columns` [column, time, y]."""
        key = y.tobytes()
        if (table := self._tables.get(key)) is None:
            table = Piecewise(self.edges, np.concatenate(self.columns(y), axis=-1))
            self._tables = dict([*self._tables.items(), (key, table)][-_KEPT:])
        return np.moveaxis(table(np.log(times)).reshape(len(times), -1, len(y)), 1, 0)

    def rho(self, y: Floats) -> Floats:
        """[panel, node, y]."""
        log_ratio = FrailtyValues(self.copula, y[None]).log_likelihood_ratio(self.log_hazard[:, None])
        return np.asarray(np.exp(np.clip(log_ratio, -100, 300)).reshape(*self.times.shape, -1))

    def integrals(self, law: int, values: Floats) -> Floats:
        """Of `values` [panel, node, y] against one of the `lives`, from the start of each panel."""
        measure = self.measures[law][..., None]
        rest = (values - values[:, -1:]) * (quadrature.DERIVATIVE @ measure)
        return np.asarray(values[:, -1:] * measure + quadrature.ANTIDERIVATIVE @ rest)

    def refined(self, integrals: Iterable[tuple[Floats, Floats]]) -> bool:
        """Halve the panels that are too rough, and say whether there were any.

        The `integrals` are pairs of values at the trials and a measure.
        """
        errors = sum(
            roughness(values) * measure[:, -1:] + np.ptp(values, axis=1) * roughness(measure[..., None])
            for values, measure in integrals
        )
        rough = ((errors * self._importance).max(axis=1) > _TOLERANCE) & (np.diff(self.edges) > _NARROWEST)
        if len(self.edges) + rough.sum() > _MOST_PANELS:
            raise AccuracyError(_FAILURE)
        if rough.any():
            self._set(np.union1d(self.edges, (self.edges[:-1] + self.edges[1:])[rough] / 2))
        return bool(rough.any())

    def _set(self, edges: Floats) -> None:
        self.edges, self.times = edges, np.exp(quadrature.nodes(edges[:-1], edges[1:]))
        failed, alive, self.log_hazard = self.lives(self.times.ravel())
        failed, alive = (side.reshape(-1, *self.times.shape) for side in (failed, alive))
        self.measures = np.where(failed[..., :1] < 0.5, failed - failed[..., :1], alive[..., :1] - alive)
        """[law, panel, node]: the probability between the panel's start and the node."""


def from_the_start(integrals: Floats) -> Floats:
    before = np.cumsum(np.vstack([np.zeros_like(integrals[:1, -1]), integrals[:-1, -1]]), axis=0)
    return np.asarray(before[:, None] + integrals)


def from_the_end(integrals: Floats) -> Floats:
    return np.asarray(np.cumsum(integrals[::-1, -1], axis=0)[::-1, None] - integrals)
