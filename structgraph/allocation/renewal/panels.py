"""Choosing each panel's bend, and where the panels should be finer. This makes a bound tight; it is sound without."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._util.arrays import Floats, Ints
from .bends import BENDS, Unevenness
from .cost_bound import CycleGrid

_NEAR_SLACK, _FAR_SLACK = 0.08, 0.5
"""A rate that is above the best by x may be off by a share of x more, which rises from the first to the second."""
_OTHER_PROBES = 0.02
"""What a probe that isn't in the focus may be off by, even if it is as cheap."""
_MOST_PIECES = 4


class Looseness(NamedTuple):
    """For each panel: the best of the `BENDS`, and what it then takes off a rate, relative to what is allowed."""

    chosen: Ints
    of_integrals: Floats
    """These add up over the panels."""
    between_ages: Floats

    @property
    def worst(self) -> float:
        return float(max(self.of_integrals.sum(), self.between_ages.max()))

    @property
    def pieces(self) -> Floats:
        """Into how many each panel should be cut. Cutting it into n leaves 1 / n^2 of its error."""
        roots = np.cbrt(self.of_integrals)
        wanted = np.maximum(roots * np.sqrt(roots.sum()), np.sqrt(self.between_ages))
        return np.asarray(np.minimum(wanted, _MOST_PIECES))


@dataclass(frozen=True)
class Trial:
    """Some allocations on a grid with the trapezoidal rule. The first `focus` of them are near the optimum."""

    plain: CycleGrid
    probes: Ints
    focus: int

    def looseness(self, uneven: Unevenness, tolerance: float) -> Looseness:
        """By the formulas of sums.py. The arrays are [probe, panel, bend]."""
        sums = self.plain.sums
        totals = self.plain.totals(self.probes, np.arange(len(sums.starts)))
        cost, uptime, works, deaths = (figure[..., None] for figure in totals)
        before = np.concatenate([works[:, :1], works[:, :-1]], axis=1)
        fall, lengths = np.abs(before - works), np.diff(sums.edges)[:, None]
        lost_deaths = np.abs(np.diff(deaths, axis=1, prepend=0)) * fall / np.maximum(before, 1e-300)
        lag, end_share = np.minimum(BENDS / 4, 1), np.maximum(0.5 - BENDS / 6, 0)
        most_deaths, allowed = uneven.most_deaths[:, None], self._allowed(cost / uptime, tolerance)

        # However far above the best a rate is, its bound is of no use once all of the cost is given away.
        spare_cost = cost / (1 + 1 / allowed)

        # A panel's error stays in every later age.
        of_integrals = lengths * ((0.5 - end_share) * fall + uneven.rest) / _least_onwards(allowed * uptime)
        uncounted = np.minimum(2 * lag, 0.5) * lost_deaths + uneven.rest * most_deaths
        of_integrals += uncounted / _least_onwards(spare_cost)
        between = lengths * (lag * before + (lag < 1) * end_share * fall) / _least_of_ends(allowed * uptime)
        allowance = uneven.rest * (self.plain.failure + most_deaths) + uneven.late_deaths
        between = (between + allowance / _least_of_ends(spare_cost)) * sums.every_age
        of_integrals, between = (np.nan_to_num(errors).max(axis=0) for errors in (of_integrals, between))
        chosen, panels = (len(lengths) * of_integrals + between).argmin(axis=1), np.arange(len(lengths))
        # The panels that start at time 0 are never cut.
        cuttable = sums.edges[:-1] > 0
        return Looseness(chosen, of_integrals[panels, chosen] * cuttable, between[panels, chosen] * cuttable)

    def _allowed(self, rates: Floats, tolerance: float) -> Floats:
        """The relative error that each rate may have."""
        may_be_chosen = np.isin(np.arange(rates.shape[1]), self.plain.sums.ages)[:, None]
        rates = np.where(may_be_chosen & (rates > 0), rates, np.inf)
        best = rates.min(axis=1, keepdims=True)
        to_beat = np.minimum(best, best[: self.focus].max())
        least = np.where(np.arange(len(rates)) < self.focus, tolerance, max(tolerance, _OTHER_PROBES))
        above = np.log(rates / to_beat)
        slack = np.minimum(_NEAR_SLACK + above / 3, _FAR_SLACK)
        return np.asarray(least[:, None, None] + np.expm1(slack * above))


def _least_onwards(values: Floats) -> Floats:
    return np.asarray(np.fmin.accumulate(values[:, ::-1], axis=1)[:, ::-1])


def _least_of_ends(values: Floats) -> Floats:
    return np.asarray(np.fmin(values, np.concatenate([values[:, :1], values[:, :-1]], axis=1)))


def recut(log_edges: Floats, pieces: Floats, kept: Floats, most: int) -> Floats:
    """Edges with so many `pieces` between each of these and the next, but at `most` so many. The `kept` ones stay."""
    # Where they would be too many, fewer are added before any are joined.
    added = np.maximum(pieces - 1, 0)
    pieces = pieces - added * np.clip((pieces.sum() - most) / max(added.sum(), 1e-9), 0, 1)
    count = np.r_[0, np.cumsum(pieces * min(1, most / pieces.sum()))]
    at_kept = np.interp(kept, log_edges, count)
    between = [
        np.linspace(low, high, int(np.ceil(high - low - 1e-9)) + 1)[1:-1] for low, high in pairwise(at_kept)
    ]
    return np.union1d(kept, np.interp(np.concatenate(between), count, log_edges))
