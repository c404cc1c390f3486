"""Survival copulas: how the components' lifetimes depend on each other.

Probabilities come and go as levels (see `levels`), and each copula is a mixture over a hidden factor (see
`factors`).
"""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from ..arrays import Floats
from ..checks import number
from ..errors import InputError
from . import levels
from .factors import EXTREME_VALUE, Factor, Noise, gamma_factor
from .stable import stable_factor

STRONGEST = 1e6
"""The largest theta: beyond it, rounding blurs the order in which components fail."""


def checked_kendall(name: str, parameter: str, value: float | None, kendall: float | None) -> float | None:
    """Kendall's tau, if it was given in place of the copula's own parameter."""
    if (value is None) == (kendall is None):
        raise InputError(f"{name} needs {parameter} or kendall, and only one of them.")
    if kendall is None:
        return None
    return number(f"{name}'s kendall (positive dependence only)", kendall, least=0, most=0.99999)


class Copula(ABC):
    """A survival copula that is a mixture of independent components."""

    _noise: ClassVar[Noise]

    @property
    @abstractmethod
    def kendall(self) -> float:
        """Kendall's tau between any two components."""

    @abstractmethod
    def _shift(self, level: Floats) -> Floats:
        """What a component at this level adds to the hidden factor."""

    @abstractmethod
    def _level(self, shift: Floats) -> Floats:
        """The inverse of `_shift`."""

    def _log_failed(self, shift: Floats) -> Floats:
        """The logarithm of the probability of failure at this shift, to absolute precision only: that is quicker."""
        level = self._level(shift)
        return np.asarray(np.log(-np.expm1(-np.exp(np.clip(level, -37, 4)))) + np.minimum(level + 37, 0))

    @abstractmethod
    def _log_slope(self, level: Floats) -> Floats:
        """The logarithm of the shift's derivative by the probability of failure."""

    @abstractmethod
    def _factor(self, components: int) -> Factor:
        """The law of the hidden factor, fine enough for a system of so many components."""

    @property
    def _independent(self) -> bool:
        return False

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(repr(self))


class Archimedean(Copula):
    """C(u) = psi(sum g(u)), where psi is the Laplace transform of a frailty. The shift is log g."""

    _noise = EXTREME_VALUE
    _weakest: ClassVar[float]

    def __init__(self, theta: float | None = None, *, kendall: float | None = None) -> None:
        name = f"the {type(self).__name__.lower()} copula"
        if (tau := checked_kendall(name, "theta", theta, kendall)) is not None:
            theta = self._theta_for(tau) if tau else self._weakest
        self._theta = number(f"{name}'s theta", theta, least=self._weakest, most=STRONGEST)

    @property
    def theta(self) -> float:
        """The copula's parameter."""
        return self._theta

    @classmethod
    @abstractmethod
    def _theta_for(cls, kendall: float) -> float: ...

    @property
    def _independent(self) -> bool:
        return self.theta - self._weakest < 1e-30

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.theta:.10g})"


class Gumbel(Archimedean):
    """The Gumbel survival copula, with `theta` >= 1. Early failures come together.

    >>> Gumbel(kendall=0.5)
    Gumbel(2)
    """

    _weakest = 1

    @property
    def kendall(self) -> float:
        return 1 - 1 / self.theta

    @classmethod
    def _theta_for(cls, kendall: float) -> float:
        return 1 / (1 - kendall)

    def _shift(self, level: Floats) -> Floats:
        return self.theta * level

    def _level(self, shift: Floats) -> Floats:
        return shift / self.theta

    def _log_slope(self, level: Floats) -> Floats:
        return np.asarray(math.log(self.theta) - level + np.exp(level))

    def _factor(self, components: int) -> Factor:
        return stable_factor(self.theta)


class Independent(Gumbel):
    """No dependence: the default.

    >>> Independent().kendall
    0.0
    """

    def __init__(self) -> None:
        super().__init__(1)

    def __repr__(self) -> str:
        return "Independent()"


class Clayton(Archimedean):
    """The Clayton survival copula, with `theta` >= 0. Long lives come together.

    >>> Clayton(2).kendall
    0.5
    """

    _weakest = 0

    @property
    def kendall(self) -> float:
        return self.theta / (self.theta + 2)

    @classmethod
    def _theta_for(cls, kendall: float) -> float:
        return 2 * kendall / (1 - kendall)

    # The generator is (u ** -theta - 1) / theta, which has a limit at theta = 0.
    def _shift(self, level: Floats) -> Floats:
        scaled = level + math.log(self.theta)
        return np.asarray(np.exp(scaled) + levels.log_failed(scaled) - math.log(self.theta))

    def _level(self, shift: Floats) -> Floats:
        return levels.log_softplus(shift + math.log(self.theta)) - math.log(self.theta)

    def _log_slope(self, level: Floats) -> Floats:
        return np.asarray(
            math.log(self.theta) - levels.log_failed(level + math.log(self.theta)) + np.exp(level)
        )

    def _factor(self, components: int) -> Factor:
        return gamma_factor(self.theta)
