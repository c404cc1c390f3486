"""The Joe copula."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .._util.arrays import Floats
from ..distributions import log_hazards
from ..distributions.laws import special
from . import draws
from .archimedean import Archimedean
from .copula import ArchimedeanCopula
from .frailty_laws import FrailtyLaw
from .integer_frailty import integer_frailty

_PURE_POWER = 40
"""Beyond this y, the frailty's probabilities are a pure power of W in floats."""
_LOG_DROP = 1500
"""The frailty's panels end where its log density has fallen by so much."""


@dataclass(frozen=True)
class JoeModel(Archimedean):
    """g(u) = -log(1 - (1 - u) ** theta). The frailty is Sibuya's, with the parameter 1 / theta."""

    theta: float

    def log_generator(self, log_hazard: Floats) -> Floats:
        return log_hazards.power(log_hazard, self.theta)

    def inverse_log_generator(self, log_generator: Floats) -> Floats:
        return log_hazards.power(log_generator, 1 / self.theta)

    def log_slope(self, log_hazard: Floats) -> Floats:
        """(dg / dF) / g, where dg / dF = theta F ** (theta - 1) exp(g)."""
        log_g = self.log_generator(log_hazard)
        log_power = math.log(self.theta) + (self.theta - 1) * log_hazards.log_failed(log_hazard)
        return np.asarray(log_power - log_g + np.exp(log_g))

    def frailty_law(self, members: int) -> FrailtyLaw:
        """P(W = k) = a Gamma(k - a) / (Gamma(1 - a) k!), with a = 1 / theta."""
        a, rest = 1 / self.theta, (self.theta - 1) / self.theta

        def log_density(y: Floats) -> Floats:
            near = np.minimum(y, _PURE_POWER)
            ratio = special().poch(np.expm1(near) + rest, 1 + a)
            return np.asarray(math.log(a) - math.lgamma(rest) + near - np.log(ratio) - a * (y - near))

        far = np.array([4.0**k for k in range(1, math.ceil(math.log(_LOG_DROP * self.theta, 4)) + 1)])
        return integer_frailty(log_density, members, far)

    def sample(self, rng: Generator, members: int, runs: int) -> Floats:
        # A Sibuya variable is geometric, and stops with a probability that is Beta(1 / theta, 1 - 1 / theta).
        theta = self.theta
        odds = draws.log_gamma(rng, 1 / theta, runs) - draws.log_gamma(rng, (theta - 1) / theta, runs)
        frailty = draws.log_geometric(
            rng, np.where(odds < -draws.LINEAR, odds, np.log(np.logaddexp(0, odds)))
        )
        noises = draws.log_exponential(rng, members, runs)
        return draws.other_side(draws.other_side_of_log(noises - frailty) / theta)


class Joe(ArchimedeanCopula):
    """The Joe survival copula. Early failures come together, more sharply than under `Gumbel`.

    Parameters
    ----------
    theta : float, optional
        The strength of the dependence, from 1 (independence) to 1e6.
    kendall : float, optional
        Kendall's tau between two components, from 0 to 0.99999. Give this or `theta`.

    Notes
    -----
    With each component's survival probability `u_j`, all survive with probability::

        C(u) = 1 - (1 - prod_j (1 - (1 - u_j) ** theta)) ** (1 / theta).

    With `x = 2 / theta`, Kendall's tau is `1 - x (digamma(1 + x) - digamma(2)) / (x - 1)`. Some texts write `delta`
    or `alpha` for `theta`.

    References
    ----------
    Nelsen (2006), *An Introduction to Copulas*, table 4.1, family 6.

    Examples
    --------
    >>> import structgraph as sg
    >>> round(sg.Joe(2).kendall, 4)
    0.3551
    """

    _weakest = 1
    _model = JoeModel

    @property
    def kendall(self) -> float:
        """Kendall's tau between any two components."""
        if self.theta == 1:
            return 0.0
        x = 2 / self.theta
        if abs(x - 1) < 1e-5:  # The quotient cancels, and is the derivative in the middle.
            return 1 - x * float(special().polygamma(1, (3 + x) / 2))
        return 1 - x * float(special().digamma(1 + x) - special().digamma(2)) / (x - 1)
