"""The one-factor Gaussian copula."""

import math

import numpy as np

from ..arrays import Floats
from ..checks import number
from . import levels
from .copulas import Copula, checked_kendall
from .factors import Factor, Noise
from .laws import special

_MARKS = np.array([-40.0, -16, -8, -4, 0, 4, 8, 16, 40])


def _log_density(z: Floats) -> Floats:
    return np.asarray(-z * z / 2 - math.log(2 * math.pi) / 2)


class Gaussian(Copula):
    """The Gaussian copula with the same correlation `rho` >= 0 between any two components.

    >>> round(Gaussian(0.5).kendall, 4)
    0.3333
    """

    _noise = Noise(
        lambda u: (special().log_ndtr(u), special().log_ndtr(-u), _log_density(u)),
        _log_density,
        marks=_MARKS,
        fine_marks=np.linspace(-10, 7.5, 15),
    )

    def __init__(self, rho: float | None = None, *, kendall: float | None = None) -> None:
        tau = checked_kendall("the gaussian copula", "rho", rho, kendall)
        rho = rho if tau is None else math.sin(math.pi / 2 * tau)
        self._rho = number("the gaussian copula's rho (positive dependence only)", rho, least=0, below=1)
        self._own = math.sqrt(1 - self._rho)

    @property
    def rho(self) -> float:
        """The correlation."""
        return self._rho

    @property
    def kendall(self) -> float:
        return 2 / math.pi * math.asin(self.rho)

    @property
    def _independent(self) -> bool:
        return self.rho < 1e-30

    def _shift(self, level: Floats) -> Floats:
        z = np.where(
            level < -0.4, special().ndtri_exp(levels.log_failed(level)), -special().ndtri_exp(-np.exp(level))
        )
        return np.asarray(z / self._own)

    def _level(self, shift: Floats) -> Floats:
        return levels.from_logs(self._log_failed(shift), self._log_failed(-shift))

    def _log_failed(self, shift: Floats) -> Floats:
        return np.asarray(special().log_ndtr(shift * self._own))

    def _log_slope(self, level: Floats) -> Floats:
        return -math.log(self._own) - _log_density(self._shift(level) * self._own)

    def _factor(self, components: int) -> Factor:
        spread = math.sqrt(self.rho) / self._own
        return Factor(lambda y: _log_density(y / spread) - math.log(spread), spread * _MARKS)

    def __repr__(self) -> str:
        return f"Gaussian({self.rho:.10g})"
