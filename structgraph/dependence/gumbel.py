"""The Gumbel copula, and independence as its weakest member."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .._util.arrays import Floats
from . import draws
from .archimedean import Archimedean
from .copula import ArchimedeanCopula
from .frailty import FrailtyModel
from .frailty_laws import FrailtyLaw, NestedLaw
from .stable import stable_edges, stable_frailty


@dataclass(frozen=True)
class GumbelModel(Archimedean):
    """g(u) = (-log u) ** theta. The frailty is positive stable, with index 1 / theta."""

    theta: float
    nests = True

    def log_generator(self, log_hazard: Floats) -> Floats:
        return self.theta * log_hazard

    def inverse_log_generator(self, log_generator: Floats) -> Floats:
        return log_generator / self.theta

    def log_slope(self, log_hazard: Floats) -> Floats:
        return np.asarray(math.log(self.theta) - log_hazard + np.exp(log_hazard))

    def frailty_law(self, members: int) -> FrailtyLaw:
        return stable_frailty(self.theta)

    def nested_law(self, outer: FrailtyModel, y: Floats) -> NestedLaw:
        """W = W_0 ** r times a positive stable variable of index 1 / r, for the thetas' ratio r (McNeil 2008)."""
        assert isinstance(outer, GumbelModel)
        ratio = self.theta / outer.theta
        stable = stable_frailty(ratio)
        return NestedLaw(
            lambda rows, inner: stable.log_density(inner - ratio * y[rows, None]),
            ratio * y[:, None] + stable_edges(ratio),
        )

    def sample(self, rng: Generator, members: int, runs: int) -> Floats:
        frailty = draws.log_stable_root(rng, self.theta, runs)
        return np.asarray(np.exp(1 / self.theta * draws.log_exponential(rng, members, runs) - frailty))

    def sample_nested(
        self, rng: Generator, members: int, groups: Sequence[tuple["GumbelModel", int]], runs: int
    ) -> Floats:
        # A group's frailty is W ** ratio times a stable variable of index 1 / ratio (McNeil 2008). So its members'
        # own exponentials are in effect tied by a Gumbel copula, whose theta is that ratio of the two thetas.
        frailty = draws.log_stable_root(rng, self.theta, runs)
        noises = [draws.log_exponential(rng, members, runs)]
        noises += [
            np.log(GumbelModel(inner.theta / self.theta).sample(rng, size, runs)) for inner, size in groups
        ]
        return np.asarray(np.exp(np.vstack(noises) / self.theta - frailty))


class Gumbel(ArchimedeanCopula):
    """The Gumbel survival copula. Early failures come together, as they do under a common cause.

    Parameters
    ----------
    theta : float, optional
        The strength of the dependence, from 1 (independence) to 1e6.
    kendall : float, optional
        Kendall's tau between two components, from 0 to 0.99999. Give this or `theta`.

    Notes
    -----
    With each component's survival probability `u_j`, all survive with probability::

        C(u) = exp(-(sum_j (-log u_j) ** theta) ** (1 / theta)).

    Kendall's tau is `1 - 1 / theta`. It is also called the Gumbel-Hougaard copula. Kelkinnama and Asadi write
    `alpha` for `theta`; texts on frailty models use the stable index, `1 / theta`.

    References
    ----------
    Nelsen (2006), *An Introduction to Copulas*, table 4.1, family 4.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.Gumbel(kendall=0.5)
    Gumbel(2)
    """

    _weakest = 1
    _model = GumbelModel

    @property
    def kendall(self) -> float:
        """Kendall's tau between any two components."""
        return 1 - 1 / self.theta

    @classmethod
    def _theta_for(cls, kendall: float) -> float:
        return 1 / (1 - kendall)


class Independent(Gumbel):
    """No dependence: the default.

    Notes
    -----
    All survive with probability `C(u) = prod_j u_j`. It is also called the product copula, and equals `Gumbel(1)`.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.Independent().kendall
    0.0
    """

    def __init__(self) -> None:
        super().__init__(1)

    def __repr__(self) -> str:
        return "Independent()"
