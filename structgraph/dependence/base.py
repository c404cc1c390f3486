"""`Dependence`: what the rest of the package may ask about how lifetimes are tied together.

The things that are tied are called *members*: whole banks, or single units if spares are coupled. To add a
copula, see docs/development.md.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.random import Generator

from .._util.arrays import Floats, Ints

EPSILON = float(np.finfo(float).eps)


class Frailty(Protocol):
    """Some values [panel, node] of a frailty, given which the members fail independently."""

    def probabilities(self, log_hazard: Floats) -> tuple[Floats, Floats]:
        """P(failed | frailty) and P(working | frailty), for a member with this `log_hazard` [panel, 1]."""

    def log_likelihood_ratio(self, log_hazard: Floats) -> Floats:
        """log dP(failed | frailty) / dF: how the frailty's weight changes, given that the member fails right now."""

    def later_excess(self, log_hazard: Floats, power: float) -> Floats:
        """E[F(M) ** -power - 1; M > now | frailty], where M is the member's life and F its distribution function."""


class ConditionalSystem(Protocol):
    """A system at several times, called rows, whose probabilities are known once the frailties are."""

    @property
    def log_hazards(self) -> Floats:
        """[row, type]: the log cumulative hazard of a member."""

    @property
    def members(self) -> int:
        """The most members that are tied."""

    @property
    def ends_at_failure(self) -> bool:
        """Whether every column but the unreliability is 0 once the system has surely failed."""

    def given(self, rows: Ints, frailties: Sequence[Frailty], log_weight: Floats) -> Floats:
        """The probabilities [panel, node, column] times the weight, given a frailty for each type.

        `rows` has the row of each panel. The first two columns are the reliability and the unreliability.
        """


@dataclass(frozen=True)
class Bounded:
    """Values, and a bound on the rounding error of each."""

    value: Floats
    error: Floats


class JointSurvival(Protocol):
    """The copula itself, for sets of members given by their counts [set, type]. Results are [time, set]."""

    rounding: float
    """The relative error of one value."""

    def survival(self) -> tuple[Bounded, Bounded]:
        """The probability that all of a set survive, and its complement."""

    def failure_with(self, type_number: int, rows: Ints, log_hazard: Floats) -> Floats:
        """The complement [row, node, set] when one more of this type joins, at `log_hazard` [row, node]."""

    def given_failure(self, type_number: int) -> Bounded:
        """The probability that all survive, given that one more of this type fails right now."""


class Dependence(ABC):
    """How to average over the frailties, how to evaluate the copula where that is quicker, and how to sample."""

    independent = False
    exact = True
    """Whether it has `average`, which gives probabilities to full relative precision, however small they are."""
    nests = False
    """Whether groups with a stronger copula of this family can be nested under it."""

    def average(self, system: ConditionalSystem, floor: Floats) -> Floats:
        """The mean of `system.given` over the frailties, as [row, column], accurate relative to itself plus `floor`."""
        raise NotImplementedError

    @abstractmethod
    def sample(self, rng: Generator, members: int, runs: int) -> Floats:
        """Random cumulative hazards [member, run], -log U for uniform survival probabilities U.

        This is the simulation's second opinion, so it must share no formula with the other methods.
        """

    def sample_nested(
        self, rng: Generator, members: int, groups: Sequence[tuple[Any, int]], runs: int
    ) -> Floats:
        """As `sample`, with a row for each of the `members` that are in no group, and then the rows of each group.

        A group is given by its own `Dependence` and its number of members. Only needed where groups can be had.
        """
        raise NotImplementedError

    def suits_inclusion_exclusion(self, members: tuple[int, ...], most_terms: int) -> bool:
        """Whether to try `joint_survival` first, with so many members of each type."""
        return False

    def joint_survival(self, members: tuple[int, ...], log_hazards: Floats, counts: Ints) -> JointSurvival:
        """The copula at `log_hazards` [time, type]. Only needed where inclusion-exclusion suits."""
        raise NotImplementedError
