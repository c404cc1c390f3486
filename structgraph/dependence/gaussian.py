"""The one-factor Gaussian copula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .._util.arrays import Floats
from .._util.checks import number
from ..distributions import log_hazards
from ..distributions.laws import special
from .base import Dependence
from .copula import NO_EFFECT, Copula, checked_kendall
from .frailty import FrailtyModel
from .frailty_laws import NORMAL_EDGES, FrailtyLaw, NestedLaw, Noise
from .independence import Independence

_EDGES = np.array([-40.0, -16, -8, -4, 0, 4, 8, 16, 40])
"""Panel edges in standard deviations. At 40 the normal density is below the range of floats."""
_MEDIAN = -0.4
"""About the log hazard at which half have failed."""


def _log_density(z: Floats) -> Floats:
    return np.asarray(-z * z / 2 - math.log(2 * math.pi) / 2)


@dataclass(frozen=True)
class GaussianModel(FrailtyModel):
    """A member has failed when sqrt(1 - rho) e - sqrt(rho) Z < z(F), for standard normal e and Z.

    Here z(F) is the normal quantile of its probability of failure. Dividing by sqrt(1 - rho) gives the form of
    `FrailtyModel`, with z(F) / sqrt(1 - rho) in the place of the log generator.
    """

    rho: float
    nests = True
    noise = Noise(
        lambda z: (special().ndtr(z), special().ndtr(-z)),
        _log_density,
        lambda z: log_hazards.from_logs(special().log_ndtr(z), special().log_ndtr(-z)),
        sure=10.0,
        edges=_EDGES,
        fine_edges=np.linspace(-10, 7.5, 15),
    )

    @property
    def _noise_share(self) -> float:
        return math.sqrt(1 - self.rho)

    def log_generator(self, log_hazard: Floats) -> Floats:
        early = special().ndtri_exp(log_hazards.log_failed(log_hazard))
        late = -special().ndtri_exp(-np.exp(log_hazard))
        return np.asarray(np.where(log_hazard < _MEDIAN, early, late) / self._noise_share)

    def inverse_log_generator(self, log_generator: Floats) -> Floats:
        return log_hazards.from_logs(self.log_failed(log_generator), self.log_failed(-log_generator))

    def log_failed(self, log_generator: Floats) -> Floats:
        return np.asarray(special().log_ndtr(log_generator * self._noise_share))

    def log_slope(self, log_hazard: Floats) -> Floats:
        return -math.log(self._noise_share) - _log_density(self.log_generator(log_hazard) * self._noise_share)

    def frailty_law(self, members: int) -> FrailtyLaw:
        spread = math.sqrt(self.rho) / self._noise_share
        return FrailtyLaw(lambda y: _log_density(y / spread) - math.log(spread), spread * _EDGES)

    def nested_law(self, outer: FrailtyModel, y: Floats) -> NestedLaw:
        """The group's factor is the system's plus one of its own, so it is normal still."""
        assert isinstance(outer, GaussianModel)
        means, spread = (
            y * math.sqrt(1 - outer.rho) / self._noise_share,
            math.sqrt(self.rho - outer.rho) / self._noise_share,
        )
        return NestedLaw(
            lambda rows, inner: _log_density((inner - means[rows, None]) / spread) - math.log(spread),
            means[:, None] + spread * NORMAL_EDGES,
        )

    def sample(self, rng: Generator, members: int, runs: int) -> Floats:
        return self.sample_nested(rng, members, (), runs)

    def sample_nested(
        self, rng: Generator, members: int, groups: Sequence[tuple["GaussianModel", int]], runs: int
    ) -> Floats:
        # A group's own factor makes up the correlation that the system's leaves.
        shared = math.sqrt(self.rho) * rng.standard_normal(runs)
        noises = [math.sqrt(1 - self.rho) * rng.standard_normal((members, runs))]
        for inner, size in groups:
            of_group = math.sqrt(inner.rho - self.rho) * rng.standard_normal(runs)
            noises.append(of_group + math.sqrt(1 - inner.rho) * rng.standard_normal((size, runs)))
        return np.asarray(-special().log_ndtr(shared + np.vstack(noises)))


class Gaussian(Copula):
    """The Gaussian copula, with the same correlation between any two components. It ties neither extreme.

    Parameters
    ----------
    rho : float, optional
        The correlation of the components' normal scores, from 0 (independence) to below 1.
    kendall : float, optional
        Kendall's tau between two components, from 0 to 0.99999. Give this or `rho`.

    Notes
    -----
    With each component's survival probability `u_j`, the normal distribution function `N` and its inverse `z`,
    all survive with probability::

        C(u) = E prod_j N((z(u_j) - sqrt(rho) Z) / sqrt(1 - rho)),

    averaged over a standard normal `Z`. Kendall's tau is `2 arcsin(rho) / pi`. It is also called the normal or the
    one-factor Gaussian copula; a factor loading is `sqrt(rho)`.

    Examples
    --------
    >>> import structgraph as sg
    >>> round(sg.Gaussian(0.5).kendall, 4)
    0.3333
    """

    def __init__(self, rho: float | None = None, *, kendall: float | None = None) -> None:
        tau = checked_kendall("the gaussian copula", "rho", rho, kendall)
        rho = rho if tau is None else math.sin(math.pi / 2 * tau)
        self._rho = number("the gaussian copula's rho (positive dependence only)", rho, least=0, below=1)

    @property
    def rho(self) -> float:
        """The correlation."""
        return self._rho

    @property
    def kendall(self) -> float:
        """Kendall's tau between any two components."""
        return 2 / math.pi * math.asin(self.rho)

    def _dependence(self) -> Dependence:
        return Independence() if self.rho < NO_EFFECT else GaussianModel(self.rho)

    def __repr__(self) -> str:
        return f"Gaussian({self.rho:.10g})"
