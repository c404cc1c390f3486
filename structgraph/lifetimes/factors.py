"""The hidden factors that make a copula a mixture of independent components.

Given the factor `y`, a component has failed when its own *noise* is below `y + shift`, where the shift grows
with its probability of failure. For an Archimedean copula, `y` is the logarithm of the frailty.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from . import levels


@dataclass(frozen=True)
class Noise:
    """The law of a component's own noise."""

    logs: Callable[[Floats], tuple[Floats, Floats, Floats]]
    """The logarithms of its distribution function, survival function and density."""
    log_density: Callable[[Floats], Floats]
    marks: Floats
    """Panel edges around the place where components go from working to failed."""
    fine_marks: Floats
    """Edges on which an 8-point Gauss rule integrates the density, over all of it that matters."""


@dataclass(frozen=True)
class Factor:
    """The law of the hidden factor: a density between the first and last of `edges`, and point masses."""

    log_density: Callable[[Floats], Floats]
    edges: Floats
    atoms: Floats = field(default_factory=lambda: np.empty(0))
    log_masses: Floats = field(default_factory=lambda: np.empty(0))


def _extreme_logs(u: Floats) -> tuple[Floats, Floats, Floats]:
    hazard = np.exp(np.minimum(u, 700))
    return levels.log_failed(u), -hazard, u - hazard


EXTREME_VALUE = Noise(
    _extreme_logs,
    lambda u: u - np.exp(u),
    marks=np.array([-40.0, -16, -4, 0, 4, 8]),
    fine_marks=np.array([-48, -38, -29, -21, -15, -11, -8, -5.5, -3.5, -2, -1, 0, 0.8, 1.5, 2.1, 2.7, 3.4]),
)


def gamma_factor(theta: float) -> Factor:
    """The logarithm of a gamma frailty with mean 1 and variance `theta`."""
    k = 1 / theta
    if k > 100:  # Stirling's series, since the direct form cancels.
        peak = math.log(k / (2 * math.pi)) / 2 - theta / 12 + theta**3 / 360 - theta**5 / 1260
    else:
        peak = k * math.log(k) - k - math.lgamma(k)

    def log_density(y: Floats) -> Floats:
        series = y * y / 2 * (1 + y / 3 * (1 + y / 4 * (1 + y / 5 * (1 + y / 6))))
        return np.asarray(peak - k * np.where(np.abs(y) < 1e-3, series, np.expm1(y) - y))

    drops = theta * np.array([4.0, 24, 150, 1500])
    reach = drops + np.sqrt(2 * drops)
    return Factor(log_density, np.concatenate([-reach[::-1], [0], np.log1p(reach)]))
