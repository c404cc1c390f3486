"""`LawEstimate`: fitted parameters, and the normal law that says how sure they are.

The maximum-likelihood estimate is nearly normal, with the inverse observed information as its covariance (Meeker
and Escobar, 1998). How nearly depends on the coordinates. Under heavy censoring the likely values of log shape and
log scale lie along a curve, which no normal law follows. So the normal law is on the steepness and on the log
cumulative hazard at the age where those two are uncorrelated.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..._util.arrays import Floats
from ..._util.errors import InputError
from ..laws import special
from .families import FAMILIES, Family
from .maximum import Maximum, maximum
from .records import LifeRecords

_NUDGE = 1e-6 * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
"""The moves of central differences."""
_PIVOTS = 200
"""The ages among which the uncorrelated one is sought."""
_LATTICE = (17_711, 10_946)
"""Two Fibonacci numbers. Their lattice fills a square so evenly that percentiles are good to three digits."""


@dataclass(frozen=True)
class LawEstimate:
    law: str
    pivot: float
    point: tuple[float, ...]
    """The log cumulative hazard at the pivot, and the steepness."""
    root: tuple[tuple[float, ...], ...]
    """Their covariance is this matrix times its transpose."""
    loglik: float
    failures: int
    survivors: int
    earliest: float
    """The earliest age from which a unit was watched."""
    unit: str | None

    @property
    def family(self) -> Family:
        return FAMILIES[self.law]

    @property
    def aic(self) -> float:
        return 2 * self.family.free - 2 * self.loglik

    @property
    def parameters(self) -> dict[str, float]:
        return {name: float(values[0]) for name, values in self.parameters_at(np.array([self.point])).items()}

    @property
    def stderr(self) -> dict[str, float]:
        """By the delta method, which at a maximum gives just the observed information of these parameters."""
        nudged = self.parameters_at(self.point + _NUDGE)
        with np.errstate(all="ignore"):  # `estimate` refuses a law whose errors overflow.
            return {
                name: math.hypot(*(_slopes(values) @ np.array(self.root))) for name, values in nudged.items()
            }

    def points(self, normals: Floats) -> Floats:
        """Draws of the point, from standard normal ones, both as [draw, 2]."""
        return np.asarray(self.point + normals @ np.array(self.root).T)

    def parameters_at(self, points: Floats) -> dict[str, Floats]:
        level, steepness = points.T
        with np.errstate(all="ignore"):
            log_scale = math.log(self.pivot) - self.family.log_age(level, steepness)
            return self.family.parameters(log_scale, steepness)

    def quantile_at(self, points: Floats, share: float) -> Floats:
        """The age by which this share of the units has failed."""
        level, steepness = points.T
        wanted = np.full_like(level, math.log(-math.log1p(-share)))
        with np.errstate(all="ignore"):
            beyond = self.family.log_age(wanted, steepness) - self.family.log_age(level, steepness)
            return np.asarray(self.pivot * np.exp(beyond))

    def even_points(self) -> Floats:
        """Points that stand for endless draws, with no seed."""
        size, stride = _LATTICE
        places = np.arange(size)
        return self.points(special().ndtri((np.stack([places, places * stride % size], axis=1) + 0.5) / size))


def estimate(family: Family, records: LifeRecords) -> LawEstimate:
    peak = maximum(family, records)
    root = np.zeros((2, 2))
    root[: family.free, : family.free] = np.linalg.cholesky(peak.covariance[: family.free, : family.free])
    pivot, point = peak.pivot, peak.point
    if family.free == 2:
        pivot, point, root = _uncorrelated(family, records, peak, root)
    result = LawEstimate(
        family.name,
        pivot,
        tuple(point.tolist()),
        tuple(map(tuple, root.tolist())),
        peak.loglik,
        records.failures,
        records.survivors,
        float(records.entry.min()),
        records.unit,
    )
    if not all(0 < error < math.inf for error in result.stderr.values()):
        raise InputError(
            f"the {family.name} law's likelihood is highest at a scale that is beyond the range of numbers. "
            "Add failures whose ages are known, or fit another law."
        )
    return result


def _slopes(nudged: Floats) -> Floats:
    """The derivatives by the two coordinates, from the values at the four nudges."""
    with np.errstate(all="ignore"):
        return np.asarray((nudged[:2] - nudged[2:]) / (2 * _NUDGE[0, 0]))


def _uncorrelated(
    family: Family, records: LifeRecords, peak: Maximum, root: Floats
) -> tuple[float, Floats, Floats]:
    """The pivot, point and root of the same estimate, at the age where its coordinates are least correlated."""
    ages = np.append(peak.pivot, np.geomspace(records.first_failed, records.last_alive, _PIVOTS))
    level, steepness = np.vstack([peak.point + _NUDGE, peak.point]).T[:, :, None]
    with np.errstate(all="ignore"):
        levels = family.log_hazard(np.log(ages / peak.pivot) + family.log_age(level, steepness), steepness)
        rows = _slopes(levels[:4]).T @ root
        correlation = np.abs(rows @ root[1]) / np.hypot(*rows.T)
    best = int(np.nanargmin(correlation))
    return float(ages[best]), np.array([levels[4, best], peak.point[1]]), np.array([rows[best], root[1]])
