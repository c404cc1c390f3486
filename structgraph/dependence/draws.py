"""Random draws that the copulas' `sample` methods share.

An Archimedean copula is sampled as U = psi(E / W), for a frailty W that a run shares and a standard exponential E
of each member's own (Marshall and Olkin 1988). A strong frailty passes the range of floats, so it is held as a
logarithm. Nothing here is used by the analytic kernels, so that the simulation checks them.
"""

import math

import numpy as np
from numpy.random import Generator

from .._util.arrays import Floats

LINEAR = 40.0
"""Below exp(-40), functions such as log(1 + x) equal x in floats."""


def other_side(hazard: Floats) -> Floats:
    """-log(1 - p) from -log p."""
    return np.where(hazard < math.log(2), -np.log(-np.expm1(-hazard)), -np.log1p(-np.exp(-hazard)))


def other_side_of_log(x: Floats) -> Floats:
    """-log(1 - p) from log(-log p)."""
    return np.where(x < -LINEAR, -x, other_side(np.exp(x)))


def log_exponential(rng: Generator, *shape: int) -> Floats:
    return np.log(rng.standard_exponential(shape))


def log_gamma(rng: Generator, shape: float, runs: int) -> Floats:
    # A gamma draw of a small shape underflows; this product has the same law.
    return np.log(rng.standard_gamma(shape + 1, runs)) - rng.standard_exponential(runs) / shape


def log_geometric(rng: Generator, log_rate: Floats) -> Floats:
    """The logarithm of W = 1, 2, ... with P(W > k) = exp(-k rate)."""
    x = log_exponential(rng, len(log_rate)) - log_rate
    return np.where(x > LINEAR, x, np.log1p(np.floor(np.exp(x))))


def log_stable_root(rng: Generator, theta: float, runs: int) -> Floats:
    """The logarithm of Kanter's (1975) positive stable variable of index 1 / theta, to the power 1 / theta."""
    alpha, rest = 1 / theta, (theta - 1) / theta
    angle = math.pi * (1 - rng.random(runs))
    root = alpha * np.log(np.sin(alpha * angle)) - np.log(np.sin(angle))
    return np.asarray(root + rest * (np.log(np.sin(rest * angle)) - log_exponential(rng, runs)))


def log_tilted_stable_waits(rng: Generator, alpha: float, log_outer: Floats, members: int) -> Floats:
    """log(E / V) [member, run], where a run's V has the Laplace transform exp(-W ((1 + t) ** alpha - 1)).

    `log_outer` is log W. Drawing V itself by plain rejection takes exp(W) tries, so it is never drawn. The E / V are
    the waits between the events of a Poisson process of rate V, and V is a sum of infinitely many jumps x, of the
    intensity W alpha x ** (-1 - alpha) exp(-x) / Gamma(1 - alpha), each of which sets off events at the rate x. So
    after the time t, the next event comes from whichever is first:

    - the jumps that have had an event, at the rate of their sum;
    - a new jump, after a wait s with the survival exp(-W ((1 + t + s) ** alpha - (1 + t) ** alpha)). Its size is
      then gamma, with the shape 1 - alpha and the rate 1 + t + s.

    This is exact, and takes one step for each member, whatever W is.
    """
    runs = len(log_outer)
    waits = np.empty((members, runs))
    clock = np.zeros(runs)  # log(1 + t)
    known = np.full(runs, -math.inf)  # The log of the sum of the jumps that have had an event.
    for member in range(members):
        growth = np.logaddexp(0, log_exponential(rng, runs) - log_outer - alpha * clock) / alpha
        by_new = clock + growth + np.log(-np.expm1(-growth))
        by_known = log_exponential(rng, runs) - known
        waits[member] = np.minimum(by_new, by_known)
        clock = np.logaddexp(clock, waits[member])
        jump = log_gamma(rng, 1 - alpha, runs) - clock
        known = np.where(by_new < by_known, np.logaddexp(known, jump), known)
    return waits
