"""The chance that given numbers of components of each type all survive, which inclusion-exclusion sums."""

from typing import Protocol

import numpy as np

from ..arrays import Floats, Ints
from . import levels
from .copulas import Archimedean

EPSILON = float(np.finfo(float).eps)


class Joint(Protocol):
    """Groups of components, `counts` [group, type], at `levels` [time, type]. Results are [time, group]."""

    rounding: float
    """The relative error of one value."""

    def survival(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The chance that all of a group survive, its complement, and a bound on the error of each."""

    def failure_with(self, kind: int, rows: Ints, level: Floats) -> Floats:
        """The complement [row, node, group] when one more of type `kind` joins, at `level` [row, node]."""

    def given_death(self, kind: int) -> tuple[Floats, Floats]:
        """The chance that all survive given that one more of type `kind` dies now, and its error bound."""


class ArchimedeanJoint:
    """A `Joint` computed in logarithms, so that extreme parameters neither overflow nor collapse."""

    rounding = 4 * EPSILON

    def __init__(self, copula: Archimedean, tied: Floats, counts: Ints) -> None:
        self.copula, self.tied = copula, tied
        self.shifts = copula._shift(tied)
        terms = self.shifts[:, None, :] + np.log(counts)
        top = np.maximum(terms.max(axis=-1), -1e300)
        self.sums = top + np.log(np.exp(terms - top[..., None]).sum(axis=-1))

    def survival(self) -> tuple[Floats, Floats, Floats, Floats]:
        level = self.copula._level(self.sums)
        hazard = np.exp(level)
        slack = 4 * EPSILON * (2 + np.minimum(np.abs(level), 1e3))
        alive, failed = np.exp(-hazard), -np.expm1(-hazard)
        return alive, failed, slack * (1 + np.minimum(hazard, 1e3)) * alive, slack * failed

    def failure_with(self, kind: int, rows: Ints, level: Floats) -> Floats:
        own = self.copula._shift(level)[..., None]
        sums = self.sums[rows, None, :]
        # Most of a small system's time goes here, and plain addition is much quicker where nothing overflows.
        plain = max(np.abs(own).max(), sums.max()) < 600
        return levels.failed(
            self.copula._level(np.log(np.exp(own) + np.exp(sums)) if plain else _log_add(own, sums))
        )

    def given_death(self, kind: int) -> tuple[Floats, Floats]:
        own = self.shifts[:, kind, None]
        total = _log_add(own, self.sums)
        slopes = (
            self.copula._log_slope(self.tied[:, kind, None]),
            self.copula._log_slope(self.copula._level(total)),
        )
        chance = np.exp((own - total) + (slopes[0] - slopes[1]))
        return chance, 4 * EPSILON * (2 + np.abs(own) + np.abs(slopes[0])) * chance


def _log_add(a: Floats, b: Floats) -> Floats:
    """numpy.logaddexp, several times faster."""
    return np.asarray(np.maximum(a, b) + np.log1p(np.exp(-np.abs(a - b))))
