"""`Domain`: some variables of the search, and the choices of banks that are left for them together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._util.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Domain:
    """An option gives each variable a bank, or is *open*: "this bank or any later one" for some of them.

    (These are the options of the search. A type's options, its parts, are in what a bank holds.)

    Open options let a module be bounded as a whole, though its choices are far too many to list. One is spelled out
    only when the bound can't do without.
    """

    variables: Ints
    options: Ints
    """[option, variable], with 0 for the variables of other domains. So an allocation is a sum of options."""
    tops: Ints
    """The most that each option stands for."""
    merit: Floats
    """The lower it is, the more an option promises. This steers the search, and proves nothing."""
    weakness: Floats
    """Roughly how much reliability each option loses. This steers the splitting."""

    @staticmethod
    def of(variable: int, most: Ints, open_from: int) -> "Domain":
        """All the choices of one variable, of which those from `open_from` on are one option."""
        is_variable = np.arange(len(most)) == variable
        options = np.outer(np.arange(min(most[variable], open_from) + 1), is_variable)
        tops = np.vstack([options[:-1], most * is_variable])
        return Domain(np.array([variable]), options, tops, np.zeros(len(options)), np.zeros(len(options)))

    def __len__(self) -> int:
        return len(self.options)

    @cached_property
    def is_open(self) -> Bools:
        """For each option."""
        return np.asarray((self.tops > self.options).any(axis=1))

    @cached_property
    def has_open(self) -> bool:
        return bool(self.is_open.any())

    @cached_property
    def low(self) -> Ints:
        return np.asarray(self.options.min(axis=0))

    @cached_property
    def high(self) -> Ints:
        return np.asarray(self.tops.max(axis=0))

    def only(self, kept: Bools | Ints) -> "Domain":
        if kept.dtype == bool and kept.all():
            return self
        return Domain(
            self.variables, self.options[kept], self.tops[kept], self.merit[kept], self.weakness[kept]
        )

    def joined(self, other: "Domain") -> "Domain":
        """Each option of this domain with each of the other."""
        these, others = np.indices((len(self), len(other))).reshape(2, -1)
        return Domain(
            np.union1d(self.variables, other.variables),
            self.options[these] + other.options[others],
            self.tops[these] + other.tops[others],
            self.merit[these] + other.merit[others],
            self.weakness[these] + other.weakness[others],
        )

    def spelled_out(self, chosen: Ints) -> "Domain":
        """In each of the `chosen` open options, the lowest "k or more" becomes k, ..., 2k - 1 and "2k or more".

        And "0 or more" becomes 0 and "1 or more".
        """
        variables = np.where(self.tops > self.options, self.options, np.inf)[chosen].argmin(axis=1)
        lows, tops = self.options[chosen, variables], self.tops[chosen, variables]
        copies = np.ones(len(self), np.int64)
        copies[chosen] = np.minimum(np.maximum(2 * lows, 1), tops) - lows + 1
        finer, starts = self.only(np.repeat(np.arange(len(self)), copies)), np.cumsum(copies) - copies
        for start, count, variable in zip(starts[chosen], copies[chosen], variables, strict=True):
            finer.options[start : start + count, variable] += np.arange(count)
            finer.tops[start : start + count - 1, variable] = finer.options[
                start : start + count - 1, variable
            ]
        return finer
