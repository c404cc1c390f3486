"""`Aim`: what a search minimises, as results read it from their rows and speak of it.

Tables, JSON, plots and the report ask the aim, and so need no case for each.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._util import phrases
from .._util.checks import choice
from .._util.errors import InputError
from .._util.labels import NO_LABEL, Label
from .._util.units import Units
from .candidate import Candidate
from .search.probability import hazard_of

COST, UNRELIABILITY = "cost", "unreliability"


@dataclass(frozen=True)
class Aim:
    name: str
    """Of the policy's measure, as `minimize` takes it."""
    of: Callable[[Candidate], float]
    noun: str
    """What that figure is called, as in "the lowest cost rate"."""
    unit: Label = NO_LABEL
    axis: str = ""
    """Its name on the axis of a plot, if not the noun and the unit."""
    only_reliability: bool = False
    """Whether a bank matters only by its reliability at the mission time, and by what it takes."""
    then: "Aim | None" = None
    """What decides among ties."""

    @property
    def objective(self) -> str:
        """Its name in JSON."""
        return self.name

    @property
    def goal(self) -> str:
        return f"the lowest {self.noun}"

    @property
    def axis_label(self) -> str:
        return self.axis or self.unit.heading(self.noun)

    @property
    def reported_noun(self) -> str:
        return self.noun

    def reported(self, row: Candidate) -> float:
        """The figure that a result's `bound` is a bound on."""
        return self.of(row)

    def score(self, row: Candidate) -> float:
        """What the measure gives for it."""
        return self.of(row)

    def from_score(self, score: float) -> tuple[float, float]:
        """What `of` and `reported` give for a row with this score."""
        return score, score

    def shortfall(self, other: Candidate, best: Candidate) -> float:
        """How much worse `other` is than `best`."""
        worse, least = self.of(other), self.of(best)
        return 0.0 if math.isclose(worse, least, rel_tol=1e-9) else float(worse - least)

    def within(self, gap: float) -> str:
        """How near an unproven answer is."""
        return phrases.within(gap) + ("" if self.name == COST else f" in {self.noun}")

    def unproven(self, gap: float) -> str:
        """What must be said of a search that stopped early. Nothing, if it left no gap."""
        return f"not proven, but {self.within(gap)}" if gap else ""


@dataclass(frozen=True)
class _Reliability(Aim):
    """Users speak of the reliability, gaps are shares of the unreliability, and the score is -log of the first."""

    time: str = ""

    @property
    def objective(self) -> str:
        return "reliability"

    @property
    def goal(self) -> str:
        return f"the highest reliability at time {self.time}"

    @property
    def reported_noun(self) -> str:
        return "reliability"

    def reported(self, row: Candidate) -> float:
        return row.reliability or 0.0

    def score(self, row: Candidate) -> float:
        return float(hazard_of(np.array(row.reliability), np.array(row.unreliability)))

    def from_score(self, score: float) -> tuple[float, float]:
        return -math.expm1(-score), math.exp(-score)


def _figure(name: str, row: Candidate) -> float:
    return getattr(row, name) or 0.0


def _use(resource: str, row: Candidate) -> float:
    return row.uses[resource]


def lowest_cost(units: Units) -> Aim:
    # With a currency alone, the unit of a cost rate would say "per unit time" again.
    axis = (units.of_cost_rate if units.time else units.of_money).heading("cost per unit time")
    return Aim(COST, partial(_figure, "cost_rate"), "cost rate", units.of_cost_rate, axis)


def highest_reliability(units: Units, at: float) -> Aim:
    time, figure = phrases.figure(at, units.of_time), partial(_figure, UNRELIABILITY)
    return _Reliability(
        name=UNRELIABILITY,
        of=figure,
        noun=UNRELIABILITY,
        axis=f"chance of failure by time {time}",
        only_reliability=True,
        time=time,
    )


def aim_named(name: object, units: Units, at: float | None, resources: Collection[str]) -> Aim:
    if name == "unavailability":
        raise InputError(
            "the unavailability is that of a plant with repair, and nothing is repaired here. Minimize the "
            "unreliability at a time."
        )
    if name in ("purchase", "price") and name not in resources:
        raise InputError(
            "for the lowest purchase, give each type uses = { price = ... }, and minimize price."
        )
    name = choice("minimize", name, dict.fromkeys([COST, UNRELIABILITY, *resources]))
    if name == COST:
        return lowest_cost(units)
    reliability = None if at is None else highest_reliability(units, at)
    if name != UNRELIABILITY:
        return Aim(name, partial(_use, name), name, only_reliability=True, then=reliability)
    if reliability is None:
        raise InputError("the lowest unreliability needs a mission time. Give it with at (--at).")
    return reliability
