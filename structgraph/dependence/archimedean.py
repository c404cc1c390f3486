"""Archimedean copulas, C(u) = psi(g(u_1) + ... + g(u_n)), with the generator g and its inverse psi.

Where psi is the Laplace transform of a frailty W, the members are independent given W, and survive with
probability exp(-W g(u)) (Marshall and Olkin 1988). So y is log W, and the noise is the logarithm of a standard
exponential. All is done in logarithms, so that extreme parameters neither overflow nor collapse.
"""

import math

import numpy as np

from .._util.arrays import Floats, Ints
from ..distributions import log_hazards
from .base import EPSILON, Bounded, JointSurvival
from .frailty import FrailtyModel
from .frailty_laws import Noise

_FEW_TERMS, _FEW_MEMBERS = 200, 24
"""Up to these, inclusion-exclusion is the quicker route and seldom cancels."""
_NO_OVERFLOW = 600
"""exp of this is far within the range of floats."""
_UNDERFLOWED = 1e3
"""A hazard or log hazard beyond this gives a probability of exactly 0 or 1, whose error grows no further."""


class Archimedean(FrailtyModel):
    """`log_generator` is log g(u), at the survival probability u = exp(-exp(log_hazard))."""

    noise = Noise(
        log_hazards.probabilities,
        lambda noise: noise - np.exp(np.minimum(noise, 700)),
        lambda noise: noise,
        sure=4.0,
        edges=np.array([-40.0, -16, -4, 0, 4, 8]),
        fine_edges=np.array(
            [-48, -38, -29, -21, -15, -11, -8, -5.5, -3.5, -2, -1, 0, 0.8, 1.5, 2.1, 2.7, 3.4]
        ),
    )

    def suits_inclusion_exclusion(self, members: tuple[int, ...], most_terms: int) -> bool:
        terms = math.prod(count + 1 for count in members)
        return sum(members) <= _FEW_MEMBERS and terms <= min(_FEW_TERMS, most_terms)

    def joint_survival(self, members: tuple[int, ...], log_hazards: Floats, counts: Ints) -> JointSurvival:
        return _ArchimedeanSurvival(self, log_hazards, counts)


class _ArchimedeanSurvival:
    """psi(sum_i k_i g(S_i)), for the counts k of each set. See `JointSurvival` for what each method gives."""

    rounding = 4 * EPSILON

    def __init__(self, copula: Archimedean, log_hazard: Floats, counts: Ints) -> None:
        self.copula, self.log_hazard = copula, log_hazard
        self.log_g = copula.log_generator(log_hazard)
        # scipy.special.logsumexp would do, but loading it takes longer than a small system's whole search.
        terms = self.log_g[:, None, :] + np.log(counts)
        top = np.maximum(terms.max(axis=-1), -1e300)
        self.log_sums = top + np.log(np.exp(terms - top[..., None]).sum(axis=-1))

    def survival(self) -> tuple[Bounded, Bounded]:
        log_hazard = self.copula.inverse_log_generator(self.log_sums)
        hazard = np.exp(log_hazard)
        hazard_error = self.rounding * (2 + np.minimum(np.abs(log_hazard), _UNDERFLOWED))
        alive, failed = np.exp(-hazard), -np.expm1(-hazard)
        alive_error = hazard_error * (1 + np.minimum(hazard, _UNDERFLOWED)) * alive
        return Bounded(alive, alive_error), Bounded(failed, hazard_error * failed)

    def failure_with(self, type_number: int, rows: Ints, log_hazard: Floats) -> Floats:
        member = self.copula.log_generator(log_hazard)[..., None]
        others = self.log_sums[rows, None, :]
        # Most of a small system's time goes here, and plain addition is much quicker where nothing overflows.
        if max(np.abs(member).max(), others.max()) < _NO_OVERFLOW:
            total = np.log(np.exp(member) + np.exp(others))
        else:
            total = _log_add(member, others)
        return log_hazards.failed(self.copula.inverse_log_generator(total))

    def given_failure(self, type_number: int) -> Bounded:
        """dC/du = g'(u) / g'(C), where g' is g times the slope of log g."""
        member = self.log_g[:, type_number, None]
        total = _log_add(member, self.log_sums)
        own_slope = self.copula.log_slope(self.log_hazard[:, type_number, None])
        total_slope = self.copula.log_slope(self.copula.inverse_log_generator(total))
        value = np.exp((member - total) + (own_slope - total_slope))
        return Bounded(value, self.rounding * (2 + np.abs(member) + np.abs(own_slope)) * value)


def _log_add(a: Floats, b: Floats) -> Floats:
    """numpy.logaddexp, several times faster."""
    return np.asarray(np.maximum(a, b) + np.log1p(np.exp(-np.abs(a - b))))
