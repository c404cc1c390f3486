"""The choice between the two routes, time by time."""

import math
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from ..arrays import Floats
from ..errors import AccuracyError, InputError
from ..lifetimes.copulas import Archimedean, Copula
from ..lifetimes.joint import ArchimedeanJoint
from ..signature.table import Signature, state_counts
from .alternating import Alternating
from .coefficients import Coefficients
from .mixture import Mixture
from .polynomial import Polynomial, TablePolynomial
from .query import NEGLIGIBLE, Banks, Query

_FEW_TERMS, _FEW_UNITS = 200, 24
"""Up to these, inclusion-exclusion is the quicker route and seldom cancels."""


class Routes:
    """Answers queries about one structure under one copula, for any spares."""

    def __init__(self, signature: Signature, copula: Copula) -> None:
        self.signature, self.copula = signature, copula
        self._coefficients: dict[tuple[bool, tuple[int, ...]], Coefficients] = {}

    @cached_property
    def polynomial(self) -> Polynomial:
        return TablePolynomial(self.signature)

    def mixture(self, banks: Banks) -> Mixture:
        return Mixture(self.polynomial, self.copula, banks)

    def alternating(self, banks: Banks) -> Alternating:
        assert isinstance(self.copula, Archimedean)
        return Alternating(
            partial(self._expansion, _depths(banks)), partial(ArchimedeanJoint, self.copula), banks
        )

    def _expansion(self, depths: tuple[int, ...], up: bool) -> Coefficients:
        if (up, depths) not in self._coefficients:
            totals = state_counts(self.signature.sizes)
            try:
                states = self.signature.counts
            except (
                InputError
            ):  # A rounded or sampled table has no whole counts; its shares serve as they are.
                states = np.frompyfunc(Fraction, 1, 1)(np.asarray(self.signature)) * totals
            states = states if up else totals - states
            self._coefficients[up, depths] = Coefficients(states, depths)
        return self._coefficients[up, depths]

    def _alternating_suits(self, banks: Banks) -> bool:
        tied = [size * depth for size, depth in zip(banks.sizes, _depths(banks), strict=True)]
        small = sum(tied) <= _FEW_UNITS and math.prod(count + 1 for count in tied) <= _FEW_TERMS
        return small and isinstance(self.copula, Archimedean) and not self.copula._independent

    def answer(self, banks: Banks, unit_levels: Floats, query: Query, floor: Floats | float = 0) -> Floats:
        """The answer [time, column], each to about 1e-10 of itself plus `floor`."""
        shape = (len(unit_levels), 2 + len(query.terms) * len(banks.sizes))
        floors = np.broadcast_to(floor, shape) + NEGLIGIBLE
        answer, left = np.zeros(shape), np.arange(len(unit_levels))
        with np.errstate(all="ignore"):
            if len(left) and self._alternating_suits(banks):
                answer, error = self.alternating(banks)(unit_levels, query)
                left = np.flatnonzero(~(error <= 1e-10 * (answer + floors)).all(axis=1))
            for at in range(0, len(left), 2048):
                rows = left[at : at + 2048]
                answer[rows] = self.mixture(banks)(unit_levels[rows], query, floors[rows])
        if not np.isfinite(answer).all():
            raise AccuracyError(f"{self.copula} overflows with these lifetimes, so no number is given.")
        return np.where(answer < NEGLIGIBLE, 0, np.minimum(answer, 1))


def _depths(banks: Banks) -> tuple[int, ...]:
    """How many of each component's units the copula sees."""
    return tuple(spares + 1 if banks.coupled else 1 for spares in banks.spares)
