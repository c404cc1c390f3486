"""`Bank`: what a component becomes when it gets spares.

A bank is the component's own unit together with its spares. The rest of the package asks it two things, given the
frailty: whether it still works, and how its units die. How spares are used is known only to an implementation;
they are in active.py, mixed.py and standby_bank.py.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._util.arrays import Bools, Floats, Ints
from .._util.errors import AccuracyError
from ..dependence.base import Frailty
from ..distributions.laws import Law


class Part(NamedTuple):
    """The units of a bank that are alike. Dead units are counted part by part."""

    law: Law
    units: int
    option: int = 0
    """Its place among the type's options."""


class UnitFates(NamedTuple):
    """What befalls one given unit of each part, given the frailty and times its weight; each [part, panel, node].

    The first two are given that the unit fails right now: they are its rate of failure given the frailty, over
    its rate of failure on average.
    """

    fails: Floats
    """That it fails, whatever becomes of the bank."""
    ends_bank: Floats
    """That it fails, and the bank with it."""
    dead_in_live_bank: Floats
    """That it is dead by now, and the bank still works."""


class BankState(ABC):
    """A bank at each of several times, called rows."""

    log_hazard: Floats
    """[row]: the log cumulative hazard of what the copula ties: the bank, or a typical unit of it."""
    failed: Floats
    """[part, row]: the probability that a unit has failed, whatever the frailty.

    Where that is hard to know, any measure serves that has weight wherever units die, and is no smaller.
    """

    @property
    def yet_to_fail(self) -> Floats:
        """[part, row]: what `failed` has still to gain. It should keep its digits when it is tiny."""
        return 1 - self.failed

    @abstractmethod
    def probabilities(self, frailty: Frailty, rows: Ints) -> tuple[Floats, Floats]:
        """[panel, node]: the probabilities that the bank works and that it has failed."""

    @abstractmethod
    def fates(self, frailty: Frailty, rows: Ints, log_weight: Floats, p: Floats, q: Floats) -> UnitFates:
        """`p` and `q` are what `probabilities` gave."""

    def ending(self, frailty: Frailty, rows: Ints, log_weight: Floats) -> Floats:
        """[panel, node]: the density of the log of the bank's life, times the weight. Only a hazard rate needs it."""
        raise AccuracyError("this bank has no density, so no hazard rate is given here.")

    def forced(self, rows: Bools, works: bool) -> "BankState":
        """This state, but sure to work, or to have failed, in these rows. Only its probabilities may be asked for."""
        return _Forced(self, rows, works)


class TiedLife(BankState):
    """The state of a bank whose spares escape the copula: it ties only the bank's life, which has the `log_hazard`."""

    @abstractmethod
    def life_density(self, rows: Ints) -> Floats:
        """[panel, 1]: that of the log of the bank's life, whatever the frailty."""

    def probabilities(self, frailty: Frailty, rows: Ints) -> tuple[Floats, Floats]:
        return frailty.probabilities(self.log_hazard[rows, None])[::-1]

    def ending(self, frailty: Frailty, rows: Ints, log_weight: Floats) -> Floats:
        log_ratio = frailty.log_likelihood_ratio(self.log_hazard[rows, None])
        return np.exp(log_weight + log_ratio) * self.life_density(rows)


class _Forced(BankState):
    def __init__(self, state: BankState, rows: Bools, works: bool) -> None:
        self.state, self.rows, self.works = state, rows, works
        self.log_hazard, self.failed = state.log_hazard, state.failed

    def probabilities(self, frailty: Frailty, rows: Ints) -> tuple[Floats, Floats]:
        (p, q), forced = self.state.probabilities(frailty, rows), self.rows[rows, None]
        return np.where(forced, float(self.works), p), np.where(forced, float(not self.works), q)

    def fates(self, frailty: Frailty, rows: Ints, log_weight: Floats, p: Floats, q: Floats) -> UnitFates:
        raise TypeError("the units of a forced bank have no fates")


class Bank(ABC):
    parts: tuple[Part, ...]
    stretches: tuple[float, ...] = (1.0,)
    """Where units run one after the other, the multiples of one life at which they end if their lives are equal."""

    @property
    def least_condition(self) -> float:
        """Its dead units are accurate given any event that has at least this probability."""
        return 0.0

    @property
    def noise(self) -> float:
        """The error of its probabilities, where that is more than rounding."""
        return 0.0

    def needs_shared_nodes(self, for_fates: bool) -> bool:
        """Whether it has tables for each node of a frailty, so that all the times must have the same nodes."""
        return False

    @property
    @abstractmethod
    def members(self) -> int:
        """How many lifetimes of this bank the copula ties."""

    @abstractmethod
    def at(self, times: Floats) -> BankState: ...


@dataclass(frozen=True)
class Banks:
    """A bank for each kind of component, and the number of components that have it.

    A kind is a type, or where there are groups a part of one. After the kinds come the shocks, each as a bank of one
    unit. Deaths are counted in *columns*: one for each part of each bank, then one for each part that a shock kills.
    """

    of_kind: tuple[Bank, ...]
    sizes: tuple[int, ...]
    type_of_kind: tuple[int, ...] | None = None
    """Without the shocks. By default, each bank is a type's."""
    victims: tuple[tuple[int, int], ...] = ()
    """Each shock with each kind that it kills, by their places in `of_kind`."""

    @cached_property
    def _columns(self) -> list[tuple[int, Part]]:
        kinds = [*range(len(self.sizes)), *(kind for _, kind in self.victims)]
        return [(kind, part) for kind in kinds for part in self.of_kind[kind].parts]

    @cached_property
    def kind_of_column(self) -> Ints:
        return np.array([kind for kind, _ in self._columns])

    @cached_property
    def kind_of_part(self) -> Ints:
        """The same, without the columns of the units that shocks kill."""
        return self.kind_of_column[: sum(len(bank.parts) for bank in self.of_kind)]

    @cached_property
    def units(self) -> Floats:
        """All the system's units in each column."""
        return np.array([part.units * self.sizes[kind] for kind, part in self._columns], dtype=float)

    @cached_property
    def living(self) -> Floats:
        """`units`, but with each counted in only one column."""
        banks = self.of_kind[: len(self.type_of_kind or self.sizes)]
        return np.asarray(self.units * (np.arange(len(self.units)) < sum(len(bank.parts) for bank in banks)))

    def by_column(self, values: Floats) -> Floats:
        """From values [type, option]. The column of a shock itself gets 0."""
        types = self.type_of_kind or range(len(self.sizes))
        return np.array([values[types[k], part.option] if k < len(types) else 0 for k, part in self._columns])

    @cached_property
    def members(self) -> tuple[int, ...]:
        """How many lifetimes of each kind the copula ties."""
        return tuple(bank.members * size for bank, size in zip(self.of_kind, self.sizes, strict=True))

    def by_kind(self, values: Floats) -> Floats:
        """Values [..., column] added up to [..., kind or shock]."""
        return _added_up(values, self.kind_of_column)

    def by_type(self, values: Floats) -> Floats:
        """Values [..., column] added up to [..., type]."""
        by_kind = self.by_kind(values)
        if self.type_of_kind is None:
            return by_kind
        return _added_up(by_kind[..., : len(self.type_of_kind)], np.array(self.type_of_kind))

    def at(self, times: Floats) -> Sequence[BankState]:
        """Each kind's state. Kinds that share a bank share its state, which is then worked on once."""
        with np.errstate(all="ignore"):
            states = {bank: bank.at(times) for bank in dict.fromkeys(self.of_kind)}
        return [states[bank] for bank in self.of_kind]

    def failed(self, states: Sequence[BankState]) -> tuple[Floats, Floats]:
        """[column, row]: what the column's deaths are integrated against, and what that has still to gain."""
        each = [*states, *(states[shock] for shock, kind in self.victims for _ in self.of_kind[kind].parts)]
        failed, to_come = zip(*((state.failed, state.yet_to_fail) for state in each), strict=True)
        return np.concatenate(failed), np.concatenate(to_come)


def _added_up(values: Floats, labels: Ints) -> Floats:
    """Along the last axis, by the labels 0, 1, ..., each of which occurs."""
    order = np.argsort(labels, kind="stable")
    firsts = np.searchsorted(labels[order], np.arange(labels.max() + 1))
    return np.asarray(np.add.reduceat(values[..., order], firsts, axis=-1))
