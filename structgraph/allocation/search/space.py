"""The allocations that a search may choose from.

Each variable, a type or a component, has a list of banks, those with the fewest units first. An allocation gives each
variable a place in its list. For a type without options, that place is the number of spares.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._util.arrays import Bools, Floats, Ints
from ...structure.spares import Fill
from .domain import Domain


class Amounts:
    """What each bank of each variable takes of some resources, or costs. An allocation takes their sum."""

    def __init__(self, tables: Sequence[Floats]) -> None:
        """For each variable, [bank, resource]."""
        self.tables, self._all = tuple(tables), np.concatenate(tables)
        self._starts = np.cumsum([0, *map(len, tables[:-1])])
        self._onwards = np.concatenate([np.minimum.accumulate(table[::-1])[::-1] for table in tables])

    @staticmethod
    def per_unit(fills: Sequence[Ints], amounts: Sequence[Floats]) -> "Amounts":
        """From what one unit of each option takes, [option, resource] for each variable."""
        return Amounts(
            [banks @ amount[: banks.shape[1]] for banks, amount in zip(fills, amounts, strict=True)]
        )

    def of(self, allocations: Ints) -> Floats:
        """[allocation, resource]."""
        return np.asarray(self._all[self._starts + allocations].sum(axis=1))

    def least(self, domain: Domain) -> Floats:
        """[option, resource]: what each of a domain's options takes; an open one, at the least."""
        variables = domain.variables
        places = self._starts[variables] + domain.options[:, variables]
        taken = self._all[places]
        if domain.has_open:
            taken = np.where(
                (domain.tops[:, variables] > domain.options[:, variables])[..., None],
                self._onwards[places],
                taken,
            )
        return np.asarray(taken.sum(axis=1))

    def beside(self, other: "Amounts") -> "Amounts":
        return Amounts([np.hstack(pair) for pair in zip(self.tables, other.tables, strict=True)])


@dataclass(frozen=True)
class Space:
    """The allocations that take no more than the `room` of each constraint."""

    fills: tuple[Ints, ...]
    """For each variable, [bank, option]: the units."""
    takes: Amounts
    room: Floats

    @cached_property
    def most(self) -> Ints:
        """Each variable's last place."""
        return np.array([len(banks) - 1 for banks in self.fills])

    @cached_property
    def most_units(self) -> Ints:
        return np.array([banks[-1].sum() for banks in self.fills])

    @cached_property
    def has_choice(self) -> bool:
        return any(banks.shape[1] > 1 for banks in self.fills)

    @property
    def rounding(self) -> Floats:
        """Sums in another order may differ by this, so a bound allows for it."""
        return 1e-13 * np.abs(self.room)

    def fills_of(self, allocation: Sequence[int] | Ints) -> tuple[Fill, ...]:
        return tuple(
            tuple(banks[place].tolist()) for banks, place in zip(self.fills, allocation, strict=True)
        )

    def with_spares(self, count: int) -> Ints:
        """Each variable's first bank with so many spares, or else its last."""
        return np.asarray(
            np.minimum([np.searchsorted(banks.sum(axis=1), count + 1) for banks in self.fills], self.most)
        )

    @cached_property
    def extremes(self) -> Ints:
        """For each option, the allocation with the most units of it that each variable can have."""
        options = range(max(banks.shape[1] for banks in self.fills))
        return np.array([[banks[:, k % banks.shape[1]].argmax() for banks in self.fills] for k in options])

    @cached_property
    def leanest(self) -> Ints:
        """The banks that take the least of the constraints together. Without options, these have no spares."""
        return np.array(
            [(table @ (1 / np.maximum(self.room, 1e-300))).argmin() for table in self.takes.tables]
        )

    def fits(self, allocations: Ints) -> Bools:
        listed = (allocations <= self.most).all(axis=1)
        return np.asarray(
            listed & (self.takes.of(np.minimum(allocations, self.most)) <= self.room).all(axis=1)
        )

    def listed(self, limit: int) -> Ints | None:
        """Every allocation, or None if there are more than `limit`, or that many ways to begin one."""
        least = np.array([table.min(axis=0) for table in self.takes.tables])
        rows, left = (
            np.zeros((1, len(self.most)), np.int64),
            (self.room + self.rounding - least.sum(axis=0))[None],
        )
        for variable in np.flatnonzero(self.most):
            if self.most[variable] >= limit:
                return None
            after = left[:, None] - (self.takes.tables[variable] - least[variable])
            row, place = np.nonzero((after >= 0).all(axis=2))
            if len(row) > limit:
                return None
            rows, left = rows[row], after[row, place]
            rows[:, variable] = place
        return np.asarray(rows[self.fits(rows)])
