"""A system's life integrated over time, for every age at once.

Deaths are integrated against each unit's distribution function, not its density. So a density that jumps or
is infinite does no harm, and the error on a panel is never more than the units that die in it.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from .. import quadrature
from ..arrays import Floats
from ..errors import AccuracyError
from ..quadrature import Piecewise, roughness
from .query import Banks, Query
from .routes import Routes
from .timeline import Timeline


@dataclass(frozen=True)
class Totals:
    """What has happened, on average, by each of some ages."""

    uptime: Floats
    """The mean of the system's life cut off at the age."""
    failed: Floats
    """The chance that the system has failed."""
    counts: Floats
    """[age, term, type]: the query's terms summed over the deaths so far."""


@dataclass(frozen=True)
class Cycle:
    curves: Piecewise
    """By log age: uptime over age, unreliability, and the counts."""
    types: int
    mean_life: float

    @property
    def ages(self) -> Floats:
        """Increasing ages that resolve every feature of the curves."""
        return np.exp(np.unique(quadrature.nodes(self.curves.edges[:-1], self.curves.edges[1:])))

    def age_at(self, chance: float) -> float:
        """Roughly the age by which the system has failed with this chance."""
        return float(np.interp(chance, self.at(self.ages).failed, self.ages))

    def at(self, ages: Floats) -> Totals:
        """The totals at positive ages, which may be infinite."""
        values = self.curves(np.log(ages))
        end = math.exp(self.curves.edges[-1])
        uptime = np.where(ages > end * (1 + 1e-9), self.mean_life, values[:, 0] * ages)
        failed = np.where(np.isinf(ages), 1, np.clip(values[:, 1], 0, 1))
        return Totals(
            uptime, failed, values[:, 2:].reshape(len(ages), (values.shape[1] - 2) // self.types, self.types)
        )


def integrate_cycle(
    routes: Routes, timeline: Timeline, banks: Banks, query: Query, floor: float, until: float = math.inf
) -> Cycle:
    """Integrate up to the age `until`. Chances and counts are accurate relative to themselves plus `floor`."""
    answer, tolerance = partial(routes.answer, banks), max(2e-9, routes.tolerance / 5)
    edges, heavy = timeline.edges(banks.units.sum(), floor)
    typical = timeline.early(0.5 / banks.units.sum())
    if until < math.inf:
        end = math.log(until)
        edges, heavy = np.unique([min(edges[0], end - 1), *edges[edges < end], end]), False
    units = np.tile(banks.units, len(query.terms))

    def sample(left: Floats, right: Floats) -> Floats:
        """[panel, node, column]: reliability, unreliability, the terms, and the mean deaths of each."""
        log_times = quadrature.nodes(left, right).ravel()
        failed, unit_levels = timeline.at(np.exp(log_times))
        floors = np.full((len(log_times), 2 + len(units)), 1 if query.up else floor, dtype=float)
        floors[:, 0], floors[:, 1] = np.exp(np.minimum(typical - log_times, 0)), floor
        deaths = np.tile(failed, len(query.terms)) * units
        return np.hstack([answer(unit_levels, query, floors), deaths]).reshape(len(left), quadrature.SIZE, -1)

    samples = sample(edges[:-1], edges[1:])
    while True:
        values, errors = _accumulate(edges, samples, floor, timeline.starts)
        widths = np.diff(edges)
        # Next to an infinite density no polynomial fits the unreliability, but its integrals still converge.
        errors[widths < 1e-9, 1] = 0
        rough = (errors > tolerance).any(axis=1) & (widths > 1e-14 * (1 + np.abs(edges[1:])))
        if not rough.any() or len(edges) > 4000:
            break
        left, right = edges[:-1][rough], edges[1:][rough]
        middle = (left + right) / 2
        starts = np.concatenate([edges[:-1][~rough], left, middle])
        samples = np.concatenate([samples[~rough], sample(np.r_[left, middle], np.r_[middle, right])])
        samples, edges = samples[np.argsort(starts)], np.append(np.sort(starts), edges[-1])
    if rough.any() or not errors.max() <= 2e-7:
        raise AccuracyError(
            "the integral over time didn't converge, so no number is given. "
            "Look for a lifetime law with a jump, or with an extreme shape."
        )
    mean_life = float(values[-1, -1, 0] * math.exp(edges[-1]))
    if heavy:
        tail = answer(timeline.at(np.exp(edges[-1] - np.array([40, 20, 0])))[1], Query(), np.array([0.0, 1]))[
            :, 0
        ]
        mean_life += _tail_area(tail, math.exp(edges[-1]), mean_life)
    return Cycle(Piecewise(edges, values), len(banks.sizes), mean_life)


def _accumulate(edges: Floats, samples: Floats, floor: float, starts: list[float]) -> tuple[Floats, Floats]:
    """The curves at the nodes, and each panel's error [panel, curve] relative to what is asked of it."""
    terms, deaths = np.split(samples[..., 2:], 2, axis=-1)
    times = np.exp(quadrature.nodes(edges[:-1], edges[1:]))[..., None]
    heights, measures = np.dstack([samples[..., :1], terms]), np.dstack([times, deaths])
    # The last height times the measure is exact; only the difference from it needs quadrature.
    slopes = np.dstack([times * np.diff(edges)[:, None, None] / 2, quadrature.DERIVATIVE @ deaths])
    rest = (heights - heights[:, -1:]) * slopes
    within = heights[:, -1:] * (measures - measures[:, :1]) + quadrature.ANTIDERIVATIVE @ rest
    before = np.cumsum(np.vstack([heights[0, 0] * measures[0, 0], within[:-1, -1]]), axis=0)
    totals = before[:, None] + within
    values = np.dstack([totals[..., :1] / times, samples[..., 1:2], totals[..., 1:]])
    floors = np.tile(np.r_[0, np.full(values.shape[-1] - 1, floor)], (len(values), 1))
    for start in starts:
        # Right after a delayed start, rounding in the time itself blurs the few deaths so far. They need only be
        # accurate against those of a moment later.
        close = np.flatnonzero((edges[1:] > start) & (edges[:-1] < start + 1e-4))
        if len(close):
            moment = Piecewise(edges, values)(np.array([start + 1e-4]))[0, 1:]
            floors[close, 1:] = np.maximum(floors[close, 1:], moment)
    errors = roughness(values) / (np.abs(values).min(axis=1) + floors)
    quadrature_errors = roughness(rest) / (np.abs(before) + np.delete(floors, 1, axis=1))
    errors[:, 0] = np.maximum(errors[:, 0], quadrature_errors[:, 0] / 10)
    errors[:, 2:] = np.where(np.diff(edges)[:, None] < 1e-9, 0, errors[:, 2:])
    errors[:, 2:] = np.maximum(errors[:, 2:], quadrature_errors[:, 1:] / 10)
    return values, errors


def _tail_area(reliability: Floats, end: float, so_far: float) -> float:
    """The area under the reliability beyond `end`, from its values at exp(-40), exp(-20) and 1 times that."""
    if reliability[-1] == 0:
        return 0
    earlier, power = -np.diff(np.log(reliability)) / 20
    drift = power - earlier
    if power + 500 * max(drift, 0) <= 1 + 1e-8:
        return math.inf
    area = end * reliability[-1] / (power - 1) if power > 1 else math.nan
    if not area * min(1, 100 * abs(drift) / (power - 1)) <= 1e-8 * (so_far + area):
        raise AccuracyError(
            "the system's life has so heavy a tail that its mean can't be told from infinity. "
            "Check the shapes of the lifetime laws."
        )
    return float(area)
