"""`LifeRecords`: what is known of each unit's life."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._util.arrays import Floats


@dataclass(frozen=True, eq=False)
class LifeRecords:
    """Rows of `count` units that were watched from the age `entry`, and whose lives end from `lower` to `upper`.

    Equal ends are a failure at that age, and an infinite `upper` is a survivor (right censoring). Otherwise the
    failure is in between (interval censoring), or before the first inspection if `lower` is `entry` (left
    censoring). Always 0 <= entry <= lower <= upper, and entry < upper.
    """

    lower: Floats
    upper: Floats
    count: Floats
    entry: Floats
    unit: str | None = None
    """The unit of the ages, as a heading names it."""

    @property
    def is_exact(self) -> NDArray[np.bool_]:
        return np.asarray(self.lower == self.upper)

    @property
    def is_survivor(self) -> NDArray[np.bool_]:
        return np.isinf(self.upper)

    @property
    def is_interval(self) -> NDArray[np.bool_]:
        return ~self.is_exact & ~self.is_survivor

    @property
    def failures(self) -> int:
        return int(self.count[~self.is_survivor].sum())

    @property
    def survivors(self) -> int:
        return int(self.count[self.is_survivor].sum())

    @property
    def first_failed(self) -> float:
        """The earliest age by which a unit had surely failed."""
        return float(self.upper.min())

    @property
    def last_alive(self) -> float:
        """The latest age that a unit was seen to reach while it was watched."""
        return float(self.lower[self.lower > self.entry].max(initial=0))


def life_records(
    lower: ArrayLike, upper: ArrayLike, count: ArrayLike = 1, entry: ArrayLike = 0, unit: str | None = None
) -> LifeRecords:
    """Sorted, with like rows merged, so that the same records give the same fit to the last bit."""
    low, high, many, since = (
        np.array(column, float) for column in np.broadcast_arrays(lower, upper, count, entry)
    )
    rows = np.stack([np.maximum(low, since), high, since])[:, many > 0]
    order = np.lexsort(rows[::-1])
    rows, many = rows[:, order], many[many > 0][order]
    is_new = np.ones(len(many), bool)
    is_new[1:] = (rows[:, 1:] != rows[:, :-1]).any(axis=0)
    low, high, since = rows[:, is_new]
    return LifeRecords(low, high, np.bincount(np.cumsum(is_new) - 1, many).astype(float), since, unit)


def thinned(records: LifeRecords, most: int) -> LifeRecords:
    """A systematic sample, of at most so many rows of each kind, that weighs as much as all the rows."""
    count = records.count.copy()
    for rows in (records.is_exact, records.is_interval, records.is_survivor):
        if rows.sum() > most:
            total = np.cumsum(count[rows])
            step = total[-1] / most
            count[rows] = step * np.diff(np.floor(total / step + 0.5), prepend=0)
    return life_records(records.lower, records.upper, count, records.entry)
