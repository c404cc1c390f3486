"""The maximum of a likelihood, or the reason why it has none.

No start is trusted. The profile likelihood is scanned over every plausible shape, and Newton's method climbs from
each of its peaks. The highest end counts only if the gradient vanishes there and the likelihood curves down.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._util.arrays import Floats
from ..._util.errors import InputError
from ..._util.phrases import figure
from .families import Family
from .likelihood import Likelihood
from .records import LifeRecords, thinned

_SCANNED_ROWS = 200
"""So many rows of each kind place the peaks well enough. The last climb is on all the rows."""
_SCAN = np.arange(-4.5, 13.6, 0.75)
"""Steepnesses, for shapes from 0.01 to 700,000."""
_FLATTEST = math.log(1e-3)
"""A climb that passes this steepness is on its way to a limit that is no law."""
_LEVELS = (-40.0, 20.0)
"""The scan's bracket. At the first, 4e-18 of the units fail by the pivot."""
_SECTIONS = 22
"""Golden sections, which narrow that bracket to 0.002."""
_MOST_PEAKS, _MOST_STEPS, _MOST_HALVINGS = 3, 200, 20
_LONGEST_STEP = 1.5
"""Further than this, a parabola says little."""
_DIFFERENCE = 3e-4
"""The step of central differences: it leaves errors near 1e-8 in both the gradient and the curvature."""
_SETTLED, _ROUNDED = 1e-7, 1e-3
"""A climb ends with a Newton step below the first, or below the second if rounding hides what that step gains."""
_LEAST_INFORMATION = 1e-2
"""With less, a standard error would span a factor of 20,000, and a peak can't be told from a plateau."""
_LEAST_RATIO = 1e-6
"""A curvature that is a smaller share of the other one is lost in the error of the differences."""
_HIGHEST_LEVEL = math.log(500)
"""Under late entry, a law can gain by having ever fewer units reach the pivot. Here exp(-500) of them do."""


class Maximum(NamedTuple):
    pivot: float
    point: Floats
    """The level at the pivot, and the steepness."""
    covariance: Floats
    """The inverse of the observed information. A steepness that isn't free has the variance 0."""
    loglik: float


class _Climb(NamedTuple):
    point: Floats
    loglik: float
    information: Floats | None
    """None if the climb found no peak."""


def maximum(family: Family, records: LifeRecords) -> Maximum:
    _check_spread(family, records)
    pivot = _pivot(records)
    likelihood = Likelihood(family, records, pivot)
    if family.free == 1:
        climbs = [_climb(likelihood, _exponential_start(records, pivot))]
    else:
        rough = Likelihood(family, sample := thinned(records, _SCANNED_ROWS), pivot)
        starts = _peaks(rough)
        if len(sample.count) < len(records.count):
            starts = [_nearer(rough, start) for start in starts]
        climbs = [_climb(likelihood, start) for start in starts]
    best = _highest(climbs)
    if best.information is None:
        raise InputError(_why_none(family, records, best.point[1]))
    covariance = np.zeros((2, 2))
    covariance[: family.free, : family.free] = np.linalg.inv(best.information)
    return Maximum(pivot, best.point, covariance, best.loglik)


def _check_spread(family: Family, records: LifeRecords) -> None:
    """If one age suits every record, a law gains by crowding ever closer about it."""
    if records.last_alive == 0:
        raise InputError(
            "the likelihood has no maximum, since every unit had failed by its first inspection. Add the "
            "survivors, or ages at which units were seen working."
        )
    if family.free > 1 and records.last_alive <= records.first_failed:
        raise InputError(
            f"the {family.name} law's likelihood has no maximum, since every failure may have come at the same "
            f"age, {figure(records.first_failed)}, and no unit is known to have lived longer. Add failures or "
            "inspections at other ages, or fit the exponential law."
        )


def _middles(records: LifeRecords) -> Floats:
    """Each failure in the middle of its interval, and each survivor at its age."""
    return np.where(records.is_survivor, records.lower, records.lower / 2 + records.upper / 2)


def _pivot(records: LifeRecords) -> float:
    """The median failure, moved if need be to an age that one unit is known to have reached and one not."""
    ages, count = _middles(records)[~records.is_survivor], records.count[~records.is_survivor]
    order = np.argsort(ages)
    median = ages[order][np.searchsorted(np.cumsum(count[order]), count.sum() / 2)]
    return float(max(min(median, records.last_alive), records.first_failed))


def _exponential_start(records: LifeRecords, pivot: float) -> Floats:
    """Failures over the total time on test, which is the maximum itself unless there are intervals."""
    spans = _middles(records) - records.entry
    longest = spans.max()  # In units of the pivot, the sum could overflow.
    exposure = records.count @ (spans / longest)
    return np.array([math.log(records.failures / exposure) + math.log(pivot) - math.log(longest), 0])


def _peaks(likelihood: Likelihood) -> list[Floats]:
    """The highest local maxima of the profile likelihood, from a golden-section search at every steepness at once."""
    ratio = (math.sqrt(5) - 1) / 2
    # The best level so far lies between `near` and `far`, closer to `near`.
    near, far = (np.full_like(_SCAN, end) for end in _LEVELS)
    level = far + ratio * (near - far)
    profile = likelihood(level, _SCAN)
    for _ in range(_SECTIONS):
        trial = near + ratio * (far - near)
        value = likelihood(trial, _SCAN)
        # Only a level that is too high overflows, so a tie goes to the lower one.
        better = (value > profile) | ((value == profile) & (trial < level))
        near, far = np.where(better, level, trial), np.where(better, far, near)
        level, profile = np.where(better, trial, level), np.where(better, value, profile)
    beside = np.pad(profile, 1, constant_values=-np.inf)
    is_peak = (profile >= beside[:-2]) & (profile >= beside[2:])
    places = [place for place in np.argsort(-profile) if is_peak[place]][:_MOST_PEAKS]
    return [np.array([level[place], _SCAN[place]]) for place in places if np.isfinite(profile[place])]


def _nearer(rough: Likelihood, start: Floats) -> Floats:
    """The sample's own peak, if it has one, which saves steps on all the rows."""
    climb = _climb(rough, start)
    return start if climb.information is None else climb.point


def _highest(climbs: list[_Climb]) -> _Climb:
    """A climb that stalled beside a peak mustn't beat it by rounding."""
    nowhere = _Climb(np.zeros(2), -math.inf, None)
    return max(
        climbs, key=lambda climb: climb.loglik + 1e-6 * (climb.information is not None), default=nowhere
    )


def _climb(likelihood: Likelihood, point: Floats) -> _Climb:
    """Newton's method, with each curvature taken as downward and each step halved until it gains."""
    family = likelihood.family
    value = float(likelihood(point[:1], point[1:])[0])
    for _ in range(_MOST_STEPS):
        if not (math.isfinite(value) and _FLATTEST < point[1] < family.steepest):
            break
        if family.free == 2 and point[0] > _HIGHEST_LEVEL:
            break
        gradient, information = _derivatives(likelihood, point, value)
        if not np.isfinite(information).all():
            break
        curvatures, axes = np.linalg.eigh(information)
        step = np.zeros(2)
        step[: family.free] = axes @ (gradient @ axes / np.maximum(np.abs(curvatures), 1e-12))
        length = float(np.abs(step).max())
        is_curved = curvatures.min() > max(_LEAST_INFORMATION, _LEAST_RATIO * curvatures.max())
        if length < _SETTLED:
            return _Climb(point, value, information if is_curved else None)
        step *= min(1, _LONGEST_STEP / length)
        for _ in range(1 if length < _ROUNDED else _MOST_HALVINGS):
            trial = point + step
            if (gained := float(likelihood(trial[:1], trial[1:])[0])) > value:
                point, value = trial, gained
                break
            step /= 2
        else:
            return _Climb(point, value, information if is_curved and length < _ROUNDED else None)
    return _Climb(point, value, None)


def _derivatives(likelihood: Likelihood, point: Floats, value: float) -> tuple[Floats, Floats]:
    """The gradient and minus the Hessian, by central differences along each axis and the diagonal."""
    free = likelihood.family.free
    moves = _DIFFERENCE * np.array([[1, 0], [0, 1], [1, 1]][: 2 * free - 1])
    up, down = likelihood(*np.concatenate([point + moves, point - moves]).T).reshape(2, -1)
    with np.errstate(invalid="ignore"):
        bends = (2 * value - up - down) / _DIFFERENCE**2
        information = np.diag(bends[:free])
        if free == 2:
            information[0, 1] = information[1, 0] = (bends[2] - bends[0] - bends[1]) / 2
        return (up - down)[:free] / (2 * _DIFFERENCE), information


def _why_none(family: Family, records: LifeRecords, steepness: float) -> str:
    if steepness >= family.steepest:
        return f"the lives differ too little for the {family.name} law. Fit the lognormal law, which is as good there."
    if family.free == 2 and steepness < 0:
        fix = (
            "Add units that were watched from new"
            if records.entry.any()
            else "Add failures whose ages are known"
        )
        return (
            f"the {family.name} law's likelihood has no maximum: it rises or stays level as {family.flattening}. "
            f"{fix}, or fit another law."
        )
    return (
        f"the {family.name} law's likelihood has no clear maximum: very different parameters suit the records "
        "equally well. Add failures or inspections at other ages, or fit another law."
    )
