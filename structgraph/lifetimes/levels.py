"""A probability of failure F held as its *level*, log(-log(1 - F)).

One float then keeps both F and 1 - F to full relative precision, however small either is. Overflow and
log(0) give the right limits here, so callers run these under `numpy.errstate`.
"""

import numpy as np

from ..arrays import Floats

TINY = 1e-280
"""Probabilities are kept above this, so that levels are finite."""


def log1mexp(x: Floats) -> Floats:
    """log(1 - exp(x)), for x <= 0."""
    return np.where(x > -0.7, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def softplus(x: Floats) -> Floats:
    """log(1 + exp(x))."""
    return np.asarray(np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x))))


def log_softplus(x: Floats) -> Floats:
    """log(log(1 + exp(x)))."""
    return np.where(x < -37, x, np.log(softplus(x)))


def log_failed(level: Floats) -> Floats:
    """log F."""
    return np.where(level < -37, level, log1mexp(-np.exp(level)))


def failed(level: Floats) -> Floats:
    """F."""
    return np.asarray(-np.expm1(-np.exp(level)))


def from_log_failed(log_f: Floats) -> Floats:
    """The level, from log F."""
    return np.where(log_f < -37, log_f, np.log(-log1mexp(log_f)))


def from_logs(log_f: Floats, log_s: Floats) -> Floats:
    """The level, from whichever of log F and log(1 - F) is the more precise."""
    return np.where(log_f < -0.7, from_log_failed(log_f), np.log(-log_s))


def from_chances(f: Floats, s: Floats) -> Floats:
    """The level, from F and 1 - F."""
    return from_logs(np.log(np.maximum(f, TINY)), np.log(np.maximum(s, TINY)))


def power(level: Floats, exponent: Floats | float) -> Floats:
    """The level of F ** exponent: that of so many independent units in parallel."""
    hazard = np.exp(level)
    return np.where(
        hazard > 200, np.log(hazard - np.log(exponent)), from_log_failed(exponent * log_failed(level))
    )
