"""The Clayton copula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .._util.arrays import Floats, Ints
from ..distributions import log_hazards
from . import draws
from .archimedean import Archimedean
from .copula import ArchimedeanCopula
from .frailty import FrailtyModel
from .frailty_laws import NORMAL_EDGES, FrailtyLaw, NestedLaw
from .stable import stable_edges, stable_frailty

_LOG_DROPS = np.array([4.0, 24, 150, 1500])
"""The frailty's panels end about where its log density has fallen by so much."""
_TILT_EDGES = np.array([-5.0, -2, 0, 1.3, 2.3, 3, 3.6, 4.5])
"""In log V: where the factor exp(-V) cuts a nested frailty off."""


@dataclass(frozen=True)
class ClaytonModel(Archimedean):
    """g(u) = (u ** -theta - 1) / theta. The frailty is gamma, with mean 1 and variance theta."""

    theta: float
    nests = True

    def log_generator(self, log_hazard: Floats) -> Floats:
        scaled = log_hazard + math.log(self.theta)
        return np.asarray(np.exp(scaled) + log_hazards.log_failed(scaled) - math.log(self.theta))

    def inverse_log_generator(self, log_generator: Floats) -> Floats:
        return log_hazards.log_softplus(log_generator + math.log(self.theta)) - math.log(self.theta)

    def log_slope(self, log_hazard: Floats) -> Floats:
        scaled = log_hazard + math.log(self.theta)
        return np.asarray(math.log(self.theta) - log_hazards.log_failed(scaled) + np.exp(log_hazard))

    def frailty_law(self, members: int) -> FrailtyLaw:
        """With k = 1 / theta, y = log W has the log density k log k - k - log Gamma(k) - k (exp(y) - 1 - y)."""
        theta, k = self.theta, 1 / self.theta
        if k > 100:  # Stirling's series, since the direct form cancels.
            peak = math.log(k / (2 * math.pi)) / 2 - theta / 12 + theta**3 / 360 - theta**5 / 1260
        else:
            peak = k * math.log(k) - k - math.lgamma(k)

        def log_density(y: Floats) -> Floats:
            taylor = y * y / 2 * (1 + y / 3 * (1 + y / 4 * (1 + y / 5 * (1 + y / 6))))
            return np.asarray(peak - k * np.where(np.abs(y) < 1e-3, taylor, np.expm1(y) - y))

        drops = theta * _LOG_DROPS
        reach = drops + np.sqrt(2 * drops)
        return FrailtyLaw(log_density, np.concatenate([-reach[::-1], [0], np.log1p(reach)]))

    def nested_law(self, outer: FrailtyModel, y: Floats) -> NestedLaw:
        """With V = W / theta, it is Gumbel's law for V, tilted by the factor exp(V_0 - V) (McNeil 2008).

        Its mean is V_0 / r and its variance (r - 1) V_0 / r^2, for the thetas' ratio r.
        """
        assert isinstance(outer, ClaytonModel)
        ratio, log_outer = self.theta / outer.theta, y[:, None] - math.log(outer.theta)
        stable, shift = stable_frailty(ratio), ratio * log_outer + math.log(self.theta)

        def log_density(rows: Ints, inner: Floats) -> Floats:
            return np.asarray(
                stable.log_density(inner - shift[rows]) + np.exp(log_outer[rows]) - np.exp(inner) / self.theta
            )

        around_mean = np.minimum(np.sqrt((ratio - 1) * np.exp(-log_outer)), 1) * NORMAL_EDGES
        around_mean += log_outer + math.log(self.theta / ratio)
        untilted, cut_off = (
            shift + stable_edges(ratio),
            np.tile(math.log(self.theta) + _TILT_EDGES, (len(y), 1)),
        )
        edges = np.hstack([untilted, around_mean, cut_off])
        return NestedLaw(log_density, np.clip(edges, untilted[:, :1], untilted[:, -1:]))

    def sample(self, rng: Generator, members: int, runs: int) -> Floats:
        return self.sample_nested(rng, members, (), runs)

    def sample_nested(
        self, rng: Generator, members: int, groups: Sequence[tuple["ClaytonModel", int]], runs: int
    ) -> Floats:
        # A group's frailty is stable, of index outer theta / inner theta, and exponentially tilted (McNeil 2008).
        frailty = draws.log_gamma(rng, 1 / self.theta, runs)
        hazards = [np.logaddexp(0, draws.log_exponential(rng, members, runs) - frailty) / self.theta]
        for inner, size in groups:
            waits = draws.log_tilted_stable_waits(rng, self.theta / inner.theta, frailty, size)
            hazards.append(np.logaddexp(0, waits) / inner.theta)
        return np.vstack(hazards)


class Clayton(ArchimedeanCopula):
    """The Clayton survival copula. Long lives come together, as they do in a mild environment.

    Parameters
    ----------
    theta : float, optional
        The strength of the dependence, from 0 (independence) to 1e6.
    kendall : float, optional
        Kendall's tau between two components, from 0 to 0.99999. Give this or `theta`.

    Notes
    -----
    With each component's survival probability `u_j`, all survive with probability::

        C(u) = (1 + sum_j (u_j ** -theta - 1)) ** (-1 / theta).

    Kendall's tau is `theta / (theta + 2)`. It is the shared gamma frailty model, in which `theta` is the frailty's
    variance. Kelkinnama and Asadi's `alpha` is `1 / theta`.

    References
    ----------
    Nelsen (2006), *An Introduction to Copulas*, table 4.1, family 1.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.Clayton(2).kendall
    0.5
    """

    _weakest = 0
    _model = ClaytonModel

    @property
    def kendall(self) -> float:
        """Kendall's tau between any two components."""
        return self.theta / (self.theta + 2)

    @classmethod
    def _theta_for(cls, kendall: float) -> float:
        return 2 * kendall / (1 - kendall)
