"""What both routes are asked, and about what."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..arrays import Floats
from ..lifetimes import levels

NEGLIGIBLE = 1e-230
"""Probabilities keep their relative precision well above this."""

Term = Literal["dying", "fatal", "dead", "held_up", "pivotal", "culprit"]


@dataclass(frozen=True)
class Query:
    """The probabilities wanted at each time.

    An answer's columns are the reliability, the unreliability, and each of `terms` for each type in turn.
    The terms concern one given unit, and the system being up (or down, if `up` is false):

    - dying: that the system was up just before, given that the unit dies at this time;
    - fatal: that the unit's death brings the system down, given that it dies at this time;
    - dead: that the unit is dead and the system is up;
    - held_up: that the system would be up if the unit's bank were made to work;
    - pivotal: that the other banks leave the system hanging on this one;
    - culprit: that, and this bank being dead.
    """

    terms: tuple[Term, ...] = ()
    up: bool = True


@dataclass(frozen=True)
class Banks:
    """Each component as a parallel bank of its own unit and its spares."""

    sizes: tuple[int, ...]
    spares: tuple[int, ...]
    coupled: bool

    @cached_property
    def depth(self) -> Floats:
        """The units in one bank of each type."""
        return np.array([spares + 1 for spares in self.spares], dtype=float)

    @cached_property
    def units(self) -> Floats:
        """All the units of each type."""
        return np.asarray(self.depth * self.sizes)

    def tied(self, unit_levels: Floats) -> Floats:
        """The levels of what the copula ties together: units if spares are coupled, or else whole banks."""
        return unit_levels if self.coupled else levels.power(unit_levels, self.depth)
