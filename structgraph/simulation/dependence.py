"""Draws from the built-in copulas.

A draw is a cumulative hazard, -log U for a uniform survival probability U, which keeps both tails. The
Archimedean copulas follow Marshall and Olkin: U = psi(E / W), for a frailty W that a run shares and an
exponential E of each member's own. A strong frailty passes the range of floats, so it is held as a logarithm.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from ..arrays import Floats
from ..errors import InputError
from ..lifetimes.copulas import Clayton, Gumbel, Independent
from ..lifetimes.discrete import Frank, Joe
from ..lifetimes.gaussian import Gaussian
from ..lifetimes.laws import special

Shape = tuple[int, int]
"""The number of members, and of runs."""
Draw = Callable[[Generator, float, Shape], Floats]

_LINEAR = 40.0
"""Below exp(-40), functions such as log(1 + x) equal x in floats."""


def sampler(copula: Any) -> tuple[Draw, float]:
    """The function that draws from this copula, and the parameter that it takes."""
    if type(copula) not in _FAMILIES:
        raise InputError(
            "a copula of your own can't be simulated, since there is no way to draw from it. "
            "Use Gumbel, Clayton, Frank, Joe or Gaussian."
        )
    draw, weakest = _FAMILIES[type(copula)]
    parameter = copula.rho if isinstance(copula, Gaussian) else copula.theta
    return _independent if parameter - weakest < 1e-30 else draw, parameter


def other_side(hazard: Floats) -> Floats:
    """-log(1 - p) from -log p."""
    return np.where(hazard < math.log(2), -np.log(-np.expm1(-hazard)), -np.log1p(-np.exp(-hazard)))


def _other_side_of_log(x: Floats) -> Floats:
    return np.where(x < -_LINEAR, -x, other_side(np.exp(x)))


def _log_exponential(rng: Generator, shape: Shape | int) -> Floats:
    return np.log(rng.standard_exponential(shape))


def _log_gamma(rng: Generator, shape: float, runs: int) -> Floats:
    # A gamma draw of a small shape underflows; this product has the same law.
    return np.log(rng.standard_gamma(shape + 1, runs)) - rng.standard_exponential(runs) / shape


def _log_geometric(rng: Generator, log_rate: Floats) -> Floats:
    """The logarithm of W = 1, 2, ... with P(W > k) = exp(-k rate)."""
    x = _log_exponential(rng, len(log_rate)) - log_rate
    return np.where(x > _LINEAR, x, np.log1p(np.floor(np.exp(x))))


def _independent(rng: Generator, _: float, shape: Shape) -> Floats:
    return rng.standard_exponential(shape)


def _gumbel(rng: Generator, theta: float, shape: Shape) -> Floats:
    # Kanter's positive stable variable, to the power 1 / theta.
    alpha, angle = 1 / theta, math.pi * (1 - rng.random(shape[1]))
    rest = (theta - 1) / theta
    frailty = alpha * np.log(np.sin(alpha * angle)) - np.log(np.sin(angle))
    frailty += rest * (np.log(np.sin(rest * angle)) - _log_exponential(rng, shape[1]))
    return np.asarray(np.exp(alpha * _log_exponential(rng, shape) - frailty))


def _clayton(rng: Generator, theta: float, shape: Shape) -> Floats:
    frailty = _log_gamma(rng, 1 / theta, shape[1])
    return np.asarray(np.logaddexp(0, _log_exponential(rng, shape) - frailty) / theta)


def _frank(rng: Generator, theta: float, shape: Shape) -> Floats:
    # Kemp: a logarithmic variable is geometric, with the chance exp(-theta V) of stopping for a uniform V.
    stop = theta * rng.random(shape[1])
    frailty = _log_geometric(rng, np.where(stop > _LINEAR, -stop, np.log(other_side(stop))))
    # theta U = -log(1 - exp(-E / W) (1 - exp(-theta))), and the two factors' hazards add.
    own = np.log(other_side(np.array(theta))) if theta < _LINEAR else -theta
    scaled = _other_side_of_log(np.logaddexp(_log_exponential(rng, shape) - frailty, own))
    return np.asarray(np.maximum(-np.log(scaled / theta), 0))


def _joe(rng: Generator, theta: float, shape: Shape) -> Floats:
    # A Sibuya variable is geometric, with a Beta(1 / theta, 1 - 1 / theta) chance of stopping.
    odds = _log_gamma(rng, 1 / theta, shape[1]) - _log_gamma(rng, (theta - 1) / theta, shape[1])
    frailty = _log_geometric(rng, np.where(odds < -_LINEAR, odds, np.log(np.logaddexp(0, odds))))
    return other_side(_other_side_of_log(_log_exponential(rng, shape) - frailty) / theta)


def _gaussian(rng: Generator, rho: float, shape: Shape) -> Floats:
    shared = math.sqrt(rho) * rng.standard_normal(shape[1])
    return np.asarray(-special().log_ndtr(shared + math.sqrt(1 - rho) * rng.standard_normal(shape)))


_FAMILIES: dict[type, tuple[Draw, float]] = {
    Independent: (_independent, 1),
    Gumbel: (_gumbel, 1),
    Clayton: (_clayton, 0),
    Frank: (_frank, 0),
    Joe: (_joe, 1),
    Gaussian: (_gaussian, 0),
}
"""Each family's draw, and the parameter at which it is independence."""
