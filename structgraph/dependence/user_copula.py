"""A user's own copula, known only by its values in ordinary floats."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from .._util.arrays import Floats, Ints
from .._util.errors import InputError
from ..distributions import log_hazards
from .base import EPSILON, Bounded, Dependence, JointSurvival
from .validation import checked_rounding

_MOST_TERMS, _MOST_MEMBERS = 70_000, 200
"""Beyond these, inclusion-exclusion is too slow or cancels too much to try."""
_STEPS = (4e-3, 6e-4, 1e-4)
"""Steps in log hazard for the numerical derivative, of which the one with the least error is kept."""
_STENCIL = np.arange(-3.0, 4)
_SLOPE = np.array([-1, 9, -45, 0, 45, -9, 1]) / 60
_UNEVEN = np.array([[1, -6, 15, -20, 15, -6, 1], [-1, 4, -5, 0, 5, -4, 1]]).T / 12
"""Sixth and fifth differences: they vanish where the copula is smooth at the scale of the step."""


class UserCopula(Dependence):
    """A callable on an array whose last axis is the survival probabilities of the components, in type order."""

    exact = False

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function
        self._rounding: dict[tuple[int, ...], float] = {}

    def __call__(self, u: Floats) -> Floats:
        """The copula at `u` [..., component]."""
        points = np.array(u).reshape(-1, u.shape[-1])
        try:
            with np.errstate(all="ignore"):
                values = np.asarray(self.function(points), dtype=float)
        except (TypeError, ValueError, IndexError, ArithmeticError) as error:
            raise InputError(
                f"the copula failed on an array of shape {points.shape}, whose last axis is the components: {error}"
            ) from error
        if values.size != len(points):
            raise InputError(
                f"the copula must give one value for each row of an array of shape {points.shape}, not shape "
                f"{values.shape}. Reduce over the last axis, with axis=-1."
            )
        return values.reshape(u.shape[:-1])

    def rounding(self, sizes: tuple[int, ...]) -> float:
        """Check the copula for these numbers of each type, and measure its relative rounding error."""
        if sizes not in self._rounding:
            self._rounding[sizes] = checked_rounding(self, sizes)
        return self._rounding[sizes]

    def sample(self, rng: Generator, members: int, runs: int) -> Floats:
        raise InputError(
            "a copula of your own can't be simulated, since there is no way to draw from it. "
            "Use Gumbel, Clayton, Frank, Joe or Gaussian."
        )

    def suits_inclusion_exclusion(self, members: tuple[int, ...], most_terms: int) -> bool:
        return math.prod(count + 1 for count in members) <= _MOST_TERMS and sum(members) <= _MOST_MEMBERS

    def joint_survival(self, members: tuple[int, ...], log_hazards: Floats, counts: Ints) -> JointSurvival:
        return _NumericalSurvival(self, members, log_hazards, counts)

    def __repr__(self) -> str:
        return f"the copula {getattr(self.function, '__name__', type(self.function).__name__)}"


class _NumericalSurvival:
    """A user's copula, differentiated numerically. See `JointSurvival` for what each method gives."""

    def __init__(self, copula: UserCopula, sizes: tuple[int, ...], log_hazard: Floats, counts: Ints) -> None:
        self.copula, self.log_hazard, self.counts = copula, log_hazard, counts
        self.rounding = copula.rounding(sizes)
        self.ends = np.cumsum(sizes)
        self.type_of = np.repeat(np.arange(len(sizes)), sizes)
        self.members = np.arange(self.ends[-1]) - (self.ends - sizes)[self.type_of] < counts[:, self.type_of]
        self.alive = np.exp(-np.exp(log_hazard))
        # A formula that overflows or collapses at extreme arguments shows it in its margins.
        lone = np.arange(self.ends[-1]) == self.ends[:, None] - 1
        slips = np.abs(copula(np.where(lone, self.alive[..., None], 1)) - self.alive)
        self.slips = np.nan_to_num(slips, nan=1) @ (counts > 0).T

    def _values(self, rows: Ints, type_number: int = 0, extra: Floats | None = None) -> Floats:
        """[row, node, set], with one more component of this type at the survival probabilities `extra`."""
        nodes = 1 if extra is None else extra.shape[1]
        values = np.empty((len(rows), nodes, len(self.counts)))
        step = max(1, 2**20 // max(1, nodes * self.members.size))
        for at in range(0, len(rows) if len(self.counts) else 0, step):
            part = slice(at, at + step)
            u = np.where(self.members, self.alive[rows[part]][:, None, None, self.type_of], 1).repeat(
                nodes, axis=1
            )
            if extra is not None:
                u[..., self.ends[type_number] - 1] = extra[part, :, None]
            values[part] = self.copula(u)
        return values

    def survival(self) -> tuple[Bounded, Bounded]:
        alive = self._values(np.arange(len(self.log_hazard)))[:, 0]
        error = self.rounding * alive + self.slips
        # Whatever the copula, a set fails no more often than all its members together.
        most = log_hazards.failed(self.log_hazard) @ self.counts.T
        return Bounded(alive, error), Bounded(np.clip(1 - alive, 0, most), np.minimum(error + EPSILON, most))

    def failure_with(self, type_number: int, rows: Ints, log_hazard: Floats) -> Floats:
        return 1 - self._values(rows, type_number, np.exp(-np.exp(log_hazard)))

    def given_failure(self, type_number: int) -> Bounded:
        """dC/du, by a central difference of the sixth order."""
        rows = np.arange(len(self.log_hazard))
        slope = self._values(rows)[:, 0]
        error = np.ones_like(slope)
        for step in _STEPS:
            u = np.exp(-np.exp(self.log_hazard[:, type_number, None] + step * _STENCIL))
            values = np.moveaxis(self._values(rows, type_number, u), 1, -1)
            values, run = values - values[..., 3:4], ((u - u[:, 3:4]) @ _SLOPE)[:, None]
            doubt = (np.abs(values @ _UNEVEN).sum(axis=-1) + 2 * self.rounding * u[:, 3:4]) / np.abs(run)
            better = doubt < error
            slope, error = np.where(better, values @ _SLOPE / run, slope), np.where(better, doubt, error)
        # An error here counts in proportion to the deaths that happen at about this time.
        deaths = self.alive[:, type_number] * log_hazards.failed(self.log_hazard[:, type_number])
        return Bounded(slope, error * deaths[:, None])
