"""The four laws that can be fitted, in a form that keeps its precision far into both tails.

Each is a scale family, so it is given for the scale 1, at the log age `v = log(t / scale)`. Its other parameter is
the `steepness`: the log of the shape, or of 1 / sigma. Arguments broadcast, and callers silence NumPy's errors.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from ..._util.arrays import Floats
from ..laws import late_gamma_hazard, special
from ..log_hazards import LINEAR, LOG_HALF, TINY, from_log_failed, log_failed

_STIRLING = 1e3
"""From this shape on, two terms of Stirling's series are more precise than a difference with log Gamma."""


class Family(ABC):
    name: str
    free = 2
    """The number of parameters."""
    steepest = math.inf
    """Beyond this steepness, the formulas aren't precise enough."""
    flattening = "the shape goes to 0"
    """A falling steepness, in the user's words."""

    @abstractmethod
    def log_hazard(self, v: Floats, steepness: Floats) -> Floats:
        """The log cumulative hazard."""

    @abstractmethod
    def log_age(self, log_hazard: Floats, steepness: Floats) -> Floats:
        """The inverse of `log_hazard`."""

    @abstractmethod
    def log_density(self, v: Floats, steepness: Floats) -> Floats:
        """The log of the density of `v`."""

    def parameters(self, log_scale: Floats, steepness: Floats) -> dict[str, Floats]:
        """By the names that the law's class and a system file take."""
        return {"shape": np.exp(steepness), "scale": np.exp(log_scale)}


class _Weibull(Family):
    name = "weibull"

    def log_hazard(self, v: Floats, steepness: Floats) -> Floats:
        return np.asarray(v * np.exp(steepness))

    def log_age(self, log_hazard: Floats, steepness: Floats) -> Floats:
        return np.asarray(log_hazard * np.exp(-steepness))

    def log_density(self, v: Floats, steepness: Floats) -> Floats:
        log_hazard = self.log_hazard(v, steepness)
        return np.asarray(steepness + log_hazard - np.exp(log_hazard))


class _Exponential(_Weibull):
    """The Weibull law whose steepness stays 0."""

    name = "exponential"
    free = 1

    def parameters(self, log_scale: Floats, steepness: Floats) -> dict[str, Floats]:
        return {"mean": np.exp(log_scale)}


class _Lognormal(Family):
    name = "lognormal"
    flattening = "sigma grows without bound"

    def log_hazard(self, v: Floats, steepness: Floats) -> Floats:
        z = v * np.exp(steepness)
        log_tail = special().log_ndtr(-np.abs(z))
        return np.where(z < 0, from_log_failed(log_tail), np.log(-log_tail))

    def log_age(self, log_hazard: Floats, steepness: Floats) -> Floats:
        early, late = special().ndtri_exp(log_failed(log_hazard)), -special().ndtri_exp(-np.exp(log_hazard))
        return np.asarray(np.where(log_hazard < LOG_HALF, early, late) * np.exp(-steepness))

    def log_density(self, v: Floats, steepness: Floats) -> Floats:
        return np.asarray(steepness - (v * np.exp(steepness)) ** 2 / 2 - math.log(2 * math.pi) / 2)

    def parameters(self, log_scale: Floats, steepness: Floats) -> dict[str, Floats]:
        return {"mu": log_scale, "sigma": np.exp(-steepness)}


class _Gamma(Family):
    """With the shape a and x = exp(v), F is the incomplete gamma function x^a e^-x M(1, a + 1, x) / Gamma(a + 1)."""

    name = "gamma"
    steepest = math.log(1e6)

    def log_hazard(self, v: Floats, steepness: Floats) -> Floats:
        v, a = np.broadcast_arrays(v, np.exp(steepness))
        x, log_hazard = np.exp(v), np.empty(v.shape)
        early = x < a + 1
        log_hazard[early] = from_log_failed(self._log_failed(a[early], v[early]))
        a, x = a[~early], x[~early]
        hazard = -np.log(special().gammaincc(a, x))
        if (lost := hazard > -math.log(TINY)).any():
            hazard[lost] = late_gamma_hazard(a[lost], x[lost])
        log_hazard[~early] = np.log(hazard)
        return np.asarray(log_hazard)

    def _log_failed(self, a: Floats, v: Floats) -> Floats:
        x = np.exp(v)
        log_f = np.log(special().gammainc(a, x))
        if (lost := (log_f < math.log(TINY)) | (x < TINY)).any():
            a, v, x = a[lost], v[lost], x[lost]
            log_f[lost] = a * v - x - special().gammaln(a + 1) + np.log(special().hyp1f1(1, a + 1, x))
        return np.asarray(log_f)

    def log_age(self, log_hazard: Floats, steepness: Floats) -> Floats:
        a, hazard = np.exp(steepness), np.exp(log_hazard)
        early, late = special().gammaincinv(a, -np.expm1(-hazard)), special().gammainccinv(a, np.exp(-hazard))
        near_zero = (log_failed(log_hazard) + special().gammaln(a + 1)) / a
        usual = np.log(np.where(log_hazard < LOG_HALF, early, late))
        return np.asarray(np.where(near_zero < LINEAR, near_zero, usual))

    def log_density(self, v: Floats, steepness: Floats) -> Floats:
        # This is a v - x - log Gamma(a), taken about its mode, where those three terms would cancel.
        a, beyond = np.exp(steepness), v - steepness
        stirling = (steepness - math.log(2 * math.pi)) / 2 - 1 / (12 * a) + 1 / (360 * a**3)
        at_mode = np.where(a < _STIRLING, a * steepness - a - special().gammaln(a), stirling)
        return np.asarray(at_mode + a * (beyond - np.expm1(beyond)))


FAMILIES = {family.name: family for family in (_Exponential(), _Weibull(), _Lognormal(), _Gamma())}
