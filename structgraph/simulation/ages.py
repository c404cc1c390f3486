"""The age at which a unit has taken a given cumulative hazard: each lifetime law, inverted.

A unit's cumulative hazard at death, H, is standard exponential, so its lifetime is the t with S(t) = exp(-H).
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._util.arrays import Floats
from .._util.errors import AccuracyError
from ..distributions.adapters import AdaptedLaw
from ..distributions.fitting.fitted import FittedLaw
from ..distributions.laws import Exponential, Gamma, Law, Lognormal, Lomax, Weibull, special
from ..distributions.shares import HazardShare

Inverse = Callable[[Floats], Any]

_MEDIAN_HAZARD = 0.7
"""About log 2. Before it F is the smaller of F and S, and so the more precise; after it, S."""
_QUANTILE_ERROR = 1e-7
"""In probability: less than any simulation could notice."""
_LAST_HAZARD = 600.0
"""Soon after this, exp(-hazard) underflows."""


def ages(law: Law, hazard: Floats) -> Floats:
    """The ages at which the law's survival is exp(-hazard)."""
    times = np.asarray(_INVERSES.get(type(law), _by_bisection)(law, hazard))
    if not (times >= 0).all():
        raise AccuracyError(f"{law} gave a lifetime that is negative or NaN. Check its parameters.")
    return times


def _by_halves(ppf: Inverse, isf: Inverse, hazard: Floats) -> Floats:
    times = np.empty_like(hazard)
    early = hazard < _MEDIAN_HAZARD
    times[early] = ppf(-np.expm1(-hazard[early]))
    times[~early] = isf(np.exp(-hazard[~early]))
    return times


def _gamma(law: Gamma, hazard: Floats) -> Floats:
    return law.scale * _by_halves(
        lambda p: special().gammaincinv(law.shape, p), lambda p: special().gammainccinv(law.shape, p), hazard
    )


def _adapted(law: AdaptedLaw, hazard: Floats) -> Floats:
    import scipy.stats

    ppf, isf = law.function("ppf"), law.function("isf")
    # Without a formula, SciPy would call a root finder for each value in turn.
    slow = getattr(type(getattr(law.law, "dist", None)), "_ppf", None) is scipy.stats.rv_continuous._ppf
    if ppf is None or isf is None or slow:
        return _by_bisection(law, hazard)
    with np.errstate(all="ignore"):
        times = _by_halves(ppf, isf, hazard)
    return _verified(law, hazard, times)


def _share(law: HazardShare, hazard: Floats) -> Floats:
    whole = hazard / law.share
    if isinstance(law.law, Exponential | Weibull | Lognormal | Lomax):
        return ages(law.law, whole)
    # The others are inverted from the survival, and a small share reaches far beyond where that is of any use.
    return _verified(law, hazard, ages(law.law, np.minimum(whole, _LAST_HAZARD)))


def _verified(law: Law, hazard: Floats, times: Floats) -> Floats:
    """The survival function defines the law, so quantiles that belie it are sought again."""
    if (wrong := ~(np.abs(law.sf(times) - np.exp(-hazard)) < _QUANTILE_ERROR)).any():
        times[wrong] = _by_bisection(law, hazard[wrong])
    return times


def _by_bisection(law: Law, hazard: Floats) -> Floats:
    """Positive floats are ordered as their bits are, so the bits can be settled one at a time."""
    alive = np.exp(-hazard).ravel()
    bits = np.zeros(hazard.size, np.int64)
    last = np.array(np.finfo(float).max).view(np.int64)
    for place in reversed(range(63)):
        trial = np.minimum(bits | (1 << place), last)
        survival = law.sf(trial.view(float))
        bits = np.where(survival > alive, trial, bits)
    return (bits + 1).view(float).reshape(hazard.shape)


_INVERSES: dict[type, Callable[[Any, Floats], Any]] = {
    Exponential: lambda law, hazard: hazard / law.rate,
    Weibull: lambda law, hazard: law.scale * hazard ** (1 / law.shape),
    Lognormal: lambda law, hazard: np.exp(law.mu - law.sigma * special().ndtri_exp(-hazard)),
    Gamma: _gamma,
    Lomax: lambda law, hazard: law.scale * np.expm1(hazard / law.shape),
    AdaptedLaw: _adapted,
    HazardShare: _share,
}
_INVERSES |= {fitted: _INVERSES[fitted.__bases__[-1]] for fitted in FittedLaw.__subclasses__()}
