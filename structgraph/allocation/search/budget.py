"""How much work a search may do, counted so that it doesn't depend on the machine."""

import math
import time
from dataclasses import dataclass

UNIT = 2.4e7
"""The array entries that one unit of the cap `allocations` stands for. The default cap then lasts about 15 Y."""
CALL = 2500
"""A call to NumPy takes as long as so many entries."""


def work_of(operations: float, entries: float) -> float:
    """So many operations on arrays of so many entries, in units of the budget."""
    return operations * (entries + CALL) / UNIT


class Meter:
    """The work that has been done, in units of the budget."""

    def __init__(self) -> None:
        self.work = 0.0

    def count(self, operations: float, entries: float) -> None:
        self.work += work_of(operations, entries)


@dataclass(frozen=True)
class Budget:
    """When to stop: at a reading of the meter or of the monotonic clock, or so near the optimum."""

    meter: Meter
    limit: float
    deadline: float = math.inf
    gap: float = 0

    @property
    def work(self) -> float:
        return self.limit - self.meter.work

    @property
    def seconds(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def spent(self) -> bool:
        return self.work <= 0 or self.seconds <= 0

    def at_most(self, work: float) -> "Budget":
        return Budget(self.meter, min(self.limit, self.meter.work + work), self.deadline)

    def share(self, fraction: float) -> "Budget":
        """A part of what is left."""
        return Budget(
            self.meter, self.meter.work + fraction * self.work, time.monotonic() + fraction * self.seconds
        )
