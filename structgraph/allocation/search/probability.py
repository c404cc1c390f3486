"""`GridHazard`: bounds for the probability that the system has failed, as a mean over one row of points.

The score is -log R for the mean reliability R, which is called its *hazard*. By envelope.py, at each point

    h(v)  <=  h_best exp(-sum of the domains' losses).

With one point, the losses simply add to the hazard. With several, `separated` turns the product into a sum.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..._util.arrays import Floats, Ints
from ...reliability.query import NEGLIGIBLE
from .box import Box
from .envelope import Envelope, over_points, separated
from .grid import ENTRIES, Grid
from .objective import Objective, Relaxation
from .tree import ROUNDING


@dataclass(frozen=True)
class GridHazard(Objective):
    grid: Grid
    margin: float
    """How far the true hazard may be from the grid's, relative to itself."""

    @property
    def fitting(self) -> int:
        return ENTRIES // self.grid.points

    def hazards(self, allocations: Ints) -> Floats:
        works, fails, _ = self.grid.system(allocations, 1)
        return hazard_of(works[:, 0], fails[:, 0])

    def estimate(self, allocations: Ints, ages: Ints, threshold: float) -> tuple[Floats, Floats]:
        hazards = self.hazards(allocations)
        return hazards / (1 + self.margin), hazards * (1 + self.margin)

    def relax(self, box: Box, threshold: float, centre: list[int]) -> Relaxation:
        envelope, weights = Envelope(self.grid, box, 1, np.ones(1)), self.grid.weights[0]
        limit = threshold * (1 + self.margin)
        best, losses = envelope.best, [effect.loss for effect in envelope.effects]
        weakness = [effect.weakness for effect in envelope.effects]
        self.grid.meter.count(20 * len(losses), sum(loss.size for loss in losses) / len(losses))
        if len(weights) == 1:
            constant = np.minimum(hazard_of(best.p[0], best.q[0]), 1e3) - limit
            terms = [loss[:, 0] for loss in losses]
            return Relaxation(
                constant, terms, lambda least: (limit * (1 - ROUNDING) + least) / (1 + self.margin), weakness
            )
        works, fails = math.exp(-limit), -math.expm1(-limit)
        # The smaller of R and 1 - R keeps the precision.
        decay = np.expm1 if fails < works else np.exp
        terms = [-over_points(decay(-z), share * weights * best.p) for share, z in separated(losses, centre)]
        constant = best.q @ weights - fails if fails < works else np.array([works])

        def bound(least: Floats) -> Floats:
            most_works, least_fails = works - least, fails * (1 - ROUNDING) + least
            return hazard_of(np.maximum(most_works, 0), np.maximum(least_fails, 0)) / (1 + self.margin)

        return Relaxation(constant, terms, bound, weakness)


def hazard_of(works: Floats, fails: Floats) -> Floats:
    """-log of the reliability, from whichever of it and the unreliability is the more precise."""
    fails = fails * (fails >= NEGLIGIBLE)  # Down there, each kernel has a floor of its own in place of 0.
    with np.errstate(divide="ignore"):
        return np.where(fails < 0.5, -np.log1p(-np.minimum(fails, 1)), -np.log(np.minimum(works, 1)))
