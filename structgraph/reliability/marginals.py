"""`Marginals`: where on the axis of log time the units fail, whatever the unit of time."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._util.arrays import Floats
from .._util.errors import AccuracyError, InputError
from ..distributions import log_hazards
from ..distributions.laws import Law, probabilities
from ..distributions.shares import lacks_lifetime
from .redundancy import Banks

_FLOAT_RANGE = 690.0
"""Times between exp(-690) and exp(690) are floats, with a little room."""
_EXTREME_MEDIAN = 400
"""A log median beyond this leaves no room to follow the tail."""
_TAIL_REACH = 230.0
"""A heavy tail is followed to 1e100 times the median life, and continued as a power from there."""
_RARE_SHOCK = 10.0
"""A shock whose log median is so much beyond the units' is sampled around theirs."""
_FINEST_STEP = 0.05
"""A law is sampled at log times that are sinh(k h) times this from its median."""
_FIRST_LOG_HAZARDS = np.array([-16, -9, -5, -2.5, -1, 0.2, 1.2, 2.3])
"""The first panels end where a typical unit has these log cumulative hazards."""
_EARLY_SHARE, _LATE_SHARE = 1e-11, 1e-13
"""What may be left out before the first panel and after the last, relative to the whole."""


class _Sampled(NamedTuple):
    log_times: Floats
    failed: Floats
    alive: Floats


class Marginals:
    """The lifetime laws of a system's units, each by itself."""

    def __init__(self, laws: Sequence[Law], shocks: Sequence[Law] = ()) -> None:
        # With a type for each component, the same law comes many times.
        distinct = list({id(law): law for law in laws}.values())
        self.laws, self._of_units = [*distinct, *shocks], len(distinct)
        self.timeless = any(map(lacks_lifetime, self.laws))
        self.starts = np.unique([float(law.support[0]) for law in self.laws if law.support[0] > 0])
        """The ages at which laws with a delayed start begin."""

    def check_ages(self) -> None:
        if self.timeless:
            lack = next(filter(None, map(lacks_lifetime, self.laws)))
            raise InputError(
                f"{lack} says nothing of when a unit fails, so there is no mean life and no cost rate. Give "
                "every type and shock a law in time, or maximize reliability (--maximize-reliability)."
            )

    @cached_property
    def _samples(self) -> list[_Sampled]:
        """Each law at log times that are dense near its median."""
        self.check_ages()
        offsets = _FINEST_STEP * np.sinh(np.linspace(-10.3, math.asinh(_TAIL_REACH / _FINEST_STEP), 160))
        medians = [_log_median(law) for law in self.laws[: self._of_units]]
        # A shock only shortens lives, so it doesn't matter how much later than the units' failures it may come.
        late = math.exp(max(medians) + _RARE_SHOCK)
        medians += [
            _log_median(law) if law.cdf(late) > 0.5 else max(medians) for law in self.laws[self._of_units :]
        ]
        grids = [np.unique(np.maximum(median + offsets, -_FLOAT_RANGE)) for median in medians]
        return [
            _Sampled(grid, *probabilities(law, np.exp(grid)))
            for law, grid in zip(self.laws, grids, strict=True)
        ]

    def early(self, probability: float) -> float:
        """A log time by which no unit has failed with more than this probability."""
        earliest = math.inf
        for law, (log_times, failed, _) in zip(self.laws, self._samples, strict=True):
            if failed[0] > max(probability, 1e-9):
                raise AccuracyError(
                    f"{law} has too much weight next to time 0 to integrate. Check its shape."
                )
            earliest = min(earliest, log_times[max(int(np.argmax(failed > probability)) - 1, 0)])
        return earliest

    def first_edges(self, banks: Banks, floor: float) -> tuple[Floats, bool]:
        """First panel edges in log time, and whether a heavy tail goes on beyond them."""
        units = banks.units.sum()
        first, typical = self.early(_EARLY_SHARE * floor / units), self.early(0.5 / units)
        last, heavy, marks = first, False, []
        for log_times, failed, alive in self._samples[: self._of_units]:
            with np.errstate(all="ignore"):
                # A time matters while the life that is left there is a share of a typical life.
                matters = np.log(alive * units) + np.maximum(log_times - typical, 0) > math.log(_LATE_SHARE)
                marks.append(
                    np.interp(_FIRST_LOG_HAZARDS, log_hazards.from_probabilities(failed, alive), log_times)
                )
            heavy |= bool(matters[-1])
            last = max(last, log_times[min(np.flatnonzero(matters)[-1] + 1, len(log_times) - 1)])
        last += math.log(max(bank.stretches[-1] for bank in banks.of_kind))
        pooled = np.sort(np.concatenate(marks))[len(marks) // 2 :: len(marks)]
        beyond = pooled[-1] + 4.0 ** np.arange(1, 5)
        return np.unique(np.clip([first, *pooled, *beyond, *self.kinks, last], first, last)), heavy

    @cached_property
    def kinks(self) -> list[float]:
        """The log times just outside the ends of each law's support. Densities jump or blow up there."""
        return [
            math.log(end) + side * 1e-15 * (1 + abs(math.log(end)))
            for law in self.laws
            for end, side in zip(law.support, (-1, 1), strict=True)
            if 0 < end < math.inf
        ]


def _log_median(law: Law) -> float:
    """To 1e-3, from below: four rounds, each of which narrows the range 32 times."""
    low, high = -_FLOAT_RANGE, _FLOAT_RANGE
    for _ in range(4):
        grid = np.linspace(low, high, 33)
        above = min(max(int(np.argmax(law.cdf(np.exp(grid)) >= 0.5)), 1), 32)
        low, high = grid[above - 1], grid[above]
    if not law.cdf(math.exp(low)) <= 0.5 <= law.cdf(math.exp(high)) or abs(low) > _EXTREME_MEDIAN:
        raise AccuracyError(f"the median life of {law} is too extreme to integrate. Check its parameters.")
    return low
