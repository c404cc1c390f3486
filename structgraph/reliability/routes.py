"""The choice between the two routes, time by time."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from ..arrays import Floats, Ints
from ..errors import AccuracyError, InputError
from ..lifetimes.copulas import Archimedean, Copula
from ..lifetimes.custom import CustomCopula, CustomJoint
from ..lifetimes.joint import ArchimedeanJoint, Joint
from ..signature.table import state_counts
from .alternating import Alternating
from .basis import Basis
from .coefficients import Coefficients
from .mixture import Mixture
from .query import NEGLIGIBLE, Banks, Query

_FEW_TERMS, _FEW_UNITS = 200, 24
"""Up to these, inclusion-exclusion is the quicker route and seldom cancels."""
_MOST_TERMS, _MOST_UNITS = 70_000, 200
"""Beyond these, it is too slow or cancels too much to try."""


class Routes:
    """Answers queries about one structure under one copula, for any spares."""

    def __init__(self, basis: Basis, copula: Copula | CustomCopula) -> None:
        self.basis, self.copula = basis, copula
        self._coefficients: dict[tuple[bool, tuple[int, ...]], Coefficients] = {}
        # A user's copula has only the route that cancels, so less can be asked of it.
        self.custom = isinstance(copula, CustomCopula)
        self.tolerance = 1e-6 if self.custom else 1e-10

    def mixture(self, banks: Banks) -> Mixture:
        if isinstance(self.copula, CustomCopula):
            raise AccuracyError(
                f"with {self.copula}, rounding would spoil this result, so none is given. A copula of your own "
                "must be smooth, and suits small systems and probabilities that aren't tiny; the built-in ones "
                "have no such limits."
            )
        return Mixture(self.basis.polynomial, self.copula, banks)

    def alternating(self, banks: Banks) -> Alternating:
        joint: Callable[[Floats, Ints], Joint]
        if isinstance(self.copula, CustomCopula):
            joint = partial(CustomJoint, self.copula, _tied(banks))
        else:
            assert isinstance(self.copula, Archimedean)
            joint = partial(ArchimedeanJoint, self.copula)
        return Alternating(partial(self._expansion, _depths(banks)), joint, banks)

    def _expansion(self, depths: tuple[int, ...], up: bool) -> Coefficients:
        if (up, depths) not in self._coefficients:
            totals = state_counts(self.basis.signature.sizes)
            try:
                states = self.basis.signature.counts
            except (
                InputError
            ):  # A rounded or sampled table has no whole counts; its shares serve as they are.
                states = np.frompyfunc(Fraction, 1, 1)(np.asarray(self.basis.signature)) * totals
            states = states if up else totals - states
            self._coefficients[up, depths] = Coefficients(states, depths)
        return self._coefficients[up, depths]

    def alternating_suits(self, banks: Banks) -> bool:
        tied = _tied(banks)
        terms = math.prod(count + 1 for count in tied)
        if isinstance(self.copula, CustomCopula):
            return terms <= _MOST_TERMS and sum(tied) <= _MOST_UNITS
        small = sum(tied) <= _FEW_UNITS and terms <= min(_FEW_TERMS, self.basis.caps.table_cells)
        return small and isinstance(self.copula, Archimedean) and not self.copula._independent

    def answer(self, banks: Banks, unit_levels: Floats, query: Query, floor: Floats | float = 0) -> Floats:
        """The answer [time, column], each within the tolerance of itself plus `floor`."""
        shape = (len(unit_levels), 2 + len(query.terms) * len(banks.sizes))
        floors = np.broadcast_to(floor, shape) + NEGLIGIBLE
        answer, left = np.zeros(shape), np.arange(len(unit_levels))
        with np.errstate(all="ignore"):
            if len(left) and self.alternating_suits(banks):
                answer, error = self.alternating(banks)(unit_levels, query)
                if self.custom and (np.abs(answer - 0.5) > 0.5 + 10 * error + 1e-9)[:, :2].any():
                    raise InputError(f"{self.copula} gives a reliability outside 0 to 1, so it is no copula.")
                # The errors of terms at a death are weighted by the deaths, so only the floor is their yardstick.
                own = np.r_[
                    True,
                    True,
                    np.repeat([term not in ("dying", "fatal") for term in query.terms], len(banks.sizes)),
                ]
                allowed = self.tolerance * (np.clip(answer, 0, 1) * own + floors)
                left = np.flatnonzero(~(error <= allowed).all(axis=1))
            for at in range(0, len(left), 2048):
                rows = left[at : at + 2048]
                answer[rows] = self.mixture(banks)(unit_levels[rows], query, floors[rows])
        if not np.isfinite(answer).all():
            raise AccuracyError(f"{self.copula} overflows with these lifetimes, so no number is given.")
        return np.where(answer < NEGLIGIBLE, 0, np.minimum(answer, 1))


def _depths(banks: Banks) -> tuple[int, ...]:
    """How many of each component's units the copula sees."""
    return tuple(spares + 1 if banks.coupled else 1 for spares in banks.spares)


def _tied(banks: Banks) -> tuple[int, ...]:
    """How many lifetimes of each type the copula ties."""
    return tuple(size * depth for size, depth in zip(banks.sizes, _depths(banks), strict=True))
