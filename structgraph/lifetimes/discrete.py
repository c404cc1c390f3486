"""The Frank and Joe copulas, whose frailties are whole numbers."""

import math
from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from . import levels
from .copulas import STRONGEST, Archimedean
from .factors import Factor
from .laws import special


def _whole_number_factor(log_density: Callable[[Floats], Floats], components: int, far: Floats) -> Factor:
    """The factor log W for W = 1, 2, ..., where `log_density(log k)` is log(k P(W = k)).

    The head is summed and the tail integrated. They overlap in a smooth fade, so that the integral equals the
    sum that it stands for to rounding. A larger system changes faster with W, and needs a longer head.
    """
    middle, width = max(24, math.ceil(3 * math.sqrt(components))), 1.5
    k = np.arange(1.0, middle + 14)
    near = np.log(middle + np.array([-13.0, -5, 3, 13]))
    return Factor(
        lambda y: log_density(y) + special().log_ndtr((np.exp(y) - middle) / width),
        np.unique([*near, *far[far > near[-1]]]),
        np.log(k),
        log_density(np.log(k)) - np.log(k) + special().log_ndtr((middle - k) / width),
    )


class _ByRoot(Archimedean):
    """A family whose Kendall's tau has no closed inverse."""

    @classmethod
    def _theta_for(cls, kendall: float) -> float:
        from scipy.optimize import brentq

        return float(
            brentq(
                lambda theta: cls(theta).kendall - kendall, cls._weakest, STRONGEST, xtol=1e-300, maxiter=500
            )
        )


class Frank(_ByRoot):
    """The Frank survival copula, with `theta` >= 0. It ties typical lives, but neither extreme.

    >>> round(Frank(kendall=0.5).theta, 4)
    5.7363
    """

    _weakest = 0

    @property
    def kendall(self) -> float:
        theta = self.theta
        if theta < 0.1:  # The closed form cancels.
            return theta / 9 - theta**3 / 900 + theta**5 / 52920 - theta**7 / 2721600
        gone = -math.expm1(-theta)
        debye = math.pi**2 / 6 + theta * math.log(gone) - float(special().spence(gone))
        return 1 - 4 / theta + 4 * debye / theta**2

    @property
    def _log_whole(self) -> float:
        """log(1 - exp(-theta))."""
        return float(levels.log1mexp(np.array(-self.theta)))

    # exp(-g(u)) is itself a survival probability, (1 - exp(-theta u)) / (1 - exp(-theta)); the shift is its level.
    def _shift(self, level: Floats) -> Floats:
        log_theta, hazard = math.log(self.theta), np.exp(level)
        log_alive = levels.log_failed(log_theta - hazard) - self._log_whole
        log_failed = levels.log_failed(log_theta + levels.log_failed(level)) - self._log_whole
        return levels.from_logs(log_failed - self.theta * np.exp(-hazard), log_alive)

    def _level(self, shift: Floats) -> Floats:
        log_theta, g, log_gone = math.log(self.theta), np.exp(shift), levels.log_failed(shift)
        log_failed = levels.log_softplus(self.theta + self._log_whole + log_gone)
        log_kept = self._log_whole - g
        close = np.log(-np.logaddexp(log_gone, -g - self.theta))
        log_alive = np.where(log_kept > -0.7, close, levels.from_log_failed(log_kept))
        return levels.from_logs(log_failed - log_theta, log_alive - log_theta)

    def _log_slope(self, level: Floats) -> Floats:
        log_theta, hazard = math.log(self.theta), np.exp(level)
        return np.asarray(
            log_theta
            - self.theta * np.exp(-hazard)
            - levels.log_failed(log_theta - hazard)
            - self._shift(level)
        )

    def _factor(self, components: int) -> Factor:
        # The frailty is logarithmic: P(W = k) = (1 - exp(-theta)) ** k / (k theta).
        end = -float(levels.from_log_failed(np.array(-self.theta)))
        far = end + np.array([-40, -16, -4, 0, 2, 4, 7.4])
        return _whole_number_factor(lambda y: -np.exp(y - end) - math.log(self.theta), components, far)


class Joe(_ByRoot):
    """The Joe survival copula, with `theta` >= 1. Early failures come together, more sharply than under Gumbel.

    >>> round(Joe(2).kendall, 4)
    0.3551
    """

    _weakest = 1

    @property
    def kendall(self) -> float:
        x = 2 / self.theta
        if abs(x - 1) < 1e-5:
            return 1 - x * float(special().polygamma(1, (3 + x) / 2))
        return 0.0 if x == 2 else 1 - x * float(special().digamma(1 + x) - special().digamma(2)) / (x - 1)

    def _shift(self, level: Floats) -> Floats:
        return levels.power(level, self.theta)

    def _level(self, shift: Floats) -> Floats:
        return levels.power(shift, 1 / self.theta)

    def _log_slope(self, level: Floats) -> Floats:
        shift = self._shift(level)
        return np.asarray(
            math.log(self.theta) + (self.theta - 1) * levels.log_failed(level) - shift + np.exp(shift)
        )

    def _factor(self, components: int) -> Factor:
        # The frailty is Sibuya's: P(W = k) = a Gamma(k - a) / (Gamma(1 - a) k!), with a = 1 / theta.
        a, rest = 1 / self.theta, (self.theta - 1) / self.theta

        def log_density(y: Floats) -> Floats:
            near = np.minimum(y, 40)  # Beyond, the density is a pure power.
            ratio = special().poch(np.expm1(near) + rest, 1 + a)
            return np.asarray(math.log(a) - math.lgamma(rest) + near - np.log(ratio) - a * (y - near))

        far = np.array([4.0**k for k in range(1, math.ceil(math.log(1500 * self.theta, 4)) + 1)])
        return _whole_number_factor(log_density, components, far)
