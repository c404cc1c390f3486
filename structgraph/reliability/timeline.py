"""Where on the axis of log time the units fail, whatever the unit of time."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..errors import AccuracyError, InputError
from ..lifetimes import levels
from ..lifetimes.laws import Fixed, Law, chances

_EDGE = 690.0
_REACH = 230.0
"""A heavy tail is followed to 1e100 times the median life, and continued as a power from there."""
_SEED_LEVELS = np.array([-16, -9, -5, -2.5, -1, 0.2, 1.2, 2.3])


class Timeline:
    """The lifetime laws of all the types."""

    def __init__(self, laws: Sequence[Law]) -> None:
        self.laws = tuple(laws)
        self.timeless = any(isinstance(law, Fixed) for law in laws)
        # With a type for each component, the same law comes many times.
        self._distinct = list({id(law): law for law in laws}.values())
        self._copies = [next(i for i, one in enumerate(self._distinct) if one is law) for law in laws]
        self.starts = [math.log(law.support[0]) for law in laws if law.support[0] > 0]

    def at(self, times: Floats) -> tuple[Floats, Floats]:
        """A unit's probability of failure, and its level, as [time, type]."""
        failed, alive = np.stack([chances(law, times) for law in self._distinct], axis=-1)
        with np.errstate(all="ignore"):
            return failed[:, self._copies], levels.from_chances(failed, alive)[:, self._copies]

    def check_ages(self) -> None:
        if self.timeless:
            raise InputError(
                "a fixed law says nothing of when a unit fails, so there is no mean life and no cost rate. Give "
                "every type a law in time, or maximize reliability (--maximize-reliability)."
            )

    @cached_property
    def _samples(self) -> list[tuple[Floats, Floats, Floats]]:
        """For each law: log times that are dense near its median, and its chances of failure and survival."""
        self.check_ages()
        samples = []
        for law in self._distinct:
            low, high = -_EDGE, _EDGE
            for _ in range(4):
                grid = np.linspace(low, high, 33)
                above = min(max(int(np.argmax(law.cdf(np.exp(grid)) >= 0.5)), 1), 32)
                low, high = grid[above - 1], grid[above]
            if not law.cdf(math.exp(low)) <= 0.5 <= law.cdf(math.exp(high)) or abs(low) > 400:
                raise AccuracyError(
                    f"the median life of {law} is too extreme to integrate. Check its parameters."
                )
            offsets = 0.05 * np.sinh(np.linspace(-10.3, math.asinh(_REACH / 0.05), 160))
            grid = np.unique(np.maximum(low + offsets, -_EDGE))
            samples.append((grid, *chances(law, np.exp(grid))))
        return samples

    def early(self, chance: float) -> float:
        """A log time by which no type's unit has failed with more than this chance."""
        found = math.inf
        for law, (grid, failed, _) in zip(self._distinct, self._samples, strict=True):
            if failed[0] > max(chance, 1e-9):
                raise AccuracyError(
                    f"{law} has too much weight next to time 0 to integrate. Check its shape."
                )
            found = min(found, grid[max(int(np.argmax(failed > chance)) - 1, 0)])
        return found

    def edges(self, units: float, floor: float) -> tuple[Floats, bool]:
        """First panel edges in log time, and whether a heavy tail goes on beyond them."""
        first, typical = self.early(1e-11 * floor / units), self.early(0.5 / units)
        last, heavy, seeds = first, False, []
        for grid, failed, alive in self._samples:
            with np.errstate(all="ignore"):
                matters = np.log(alive * units) + np.maximum(grid - typical, 0) > math.log(1e-13)
                seeds.append(np.interp(_SEED_LEVELS, levels.from_chances(failed, alive), grid))
            heavy |= bool(matters[-1])
            last = max(last, grid[min(np.flatnonzero(matters)[-1] + 1, len(grid) - 1)])
        pooled = np.sort(np.concatenate(seeds))[len(seeds) // 2 :: len(seeds)]
        beyond = pooled[-1] + 4.0 ** np.arange(1, 5)
        # Densities jump or blow up at the ends of a law's support, so panels end just outside them.
        ends = [
            math.log(end) + side * 1e-15 * (1 + abs(math.log(end)))
            for law in self.laws
            for end, side in zip(law.support, (-1, 1), strict=True)
            if 0 < end < math.inf
        ]
        return np.unique(np.clip([first, *pooled, *beyond, *ends, last], first, last)), heavy
