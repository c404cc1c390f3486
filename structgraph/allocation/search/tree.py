"""The system as a tree of modules, each of which can be tabulated for many choices of its spares at once."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from ..._util.arrays import Floats, Ints
from ...structure.function import StructureFunction

ROUNDING = 1e-13
"""What rounding may change a long sum or product by, relative to its size. A bound that subtracts gives this away."""


class State(NamedTuple):
    """The probabilities that a module works and that it has failed, at each point."""

    p: Floats
    q: Floats


@dataclass(frozen=True)
class OptionTable:
    """A module's figures [option, time, point]. An axis of length 1 stands for all the options."""

    p: Floats
    q: Floats
    costs_up: Floats
    """[sign, option, time, point]: the running costs that come while the module is up. Negative ones are apart."""
    costs_down: Floats
    """The same where it was down. These count only if the rest of the system makes up for it."""

    @staticmethod
    def of(p: Floats, q: Floats, costs: Floats | None = None) -> "OptionTable":
        """A block's, whose costs all come while it is up."""
        costs = np.zeros((0, *p.shape)) if costs is None else costs
        return OptionTable(p, q, costs, np.zeros_like(costs))

    def only(self, options: Ints | slice, times: int) -> "OptionTable":
        costs = (self.costs_up[:, options, :times], self.costs_down[:, options, :times])
        return OptionTable(self.p[options, :times], self.q[options, :times], *costs)

    def followed_by(self, other: "OptionTable") -> "OptionTable":
        """The options of both tables."""
        pairs = zip(
            (self.p, self.q, self.costs_up, self.costs_down),
            (other.p, other.q, other.costs_up, other.costs_down),
            strict=True,
        )
        return OptionTable(*(np.concatenate(pair, axis=-3) for pair in pairs))

    @cached_property
    def best(self) -> State:
        """The envelope of the options from above."""
        return State(self.p.max(axis=0), self.q.min(axis=0))

    @cached_property
    def worst(self) -> State:
        return State(self.p.min(axis=0), self.q.max(axis=0))

    def below(self, best: State) -> Floats:
        """How far each option is below the `best`, taken from whichever of p and q is the more precise."""
        shortfall = self.q - best.q
        return np.subtract(best.p, self.p, out=shortfall, where=best.p < 0.5)


class Node(ABC):
    """A module, or a leaf."""

    children: tuple["Node", ...] = ()
    variables: Ints
    """The variables of the search that it depends on."""
    copies = 1
    """How many like components a leaf stands for."""

    def walk(self) -> Iterator["Node"]:
        """Children before their parents."""
        for child in self.children:
            yield from child.walk()
        yield self


class Leaf(Node):
    def __init__(self, variable: int, kind: int, copies: int = 1) -> None:
        self.variables, self.kind, self.copies = np.array([variable]), kind, copies


class Parent(Node):
    def __init__(self, children: Sequence[Node]) -> None:
        self.children = tuple(children)
        self.variables = np.unique(np.concatenate([child.variables for child in children]))


class Branch(Parent):
    """A module whose children are independent at each point of the grid, so that a bound can look inside it."""

    @property
    def effort(self) -> float:
        """Array operations for one table."""
        return 20 * (len(self.children) - 1)

    @abstractmethod
    def table(self, children: Sequence[OptionTable]) -> OptionTable: ...

    @abstractmethod
    def state(self, children: Sequence[State]) -> State: ...

    @abstractmethod
    def criticality(self, best: Sequence[State], worst: Sequence[State]) -> list[tuple[Floats, Floats]]:
        """For each child, Birnbaum's measure and h(1_i) in the state of the others that makes it matter least."""


class Series(Branch):
    def table(self, children: Sequence[OptionTable]) -> OptionTable:
        def both(a: OptionTable, b: OptionTable) -> OptionTable:
            up = a.costs_up * b.p + b.costs_up * a.p
            down = a.costs_up * b.q + b.costs_up * a.q + (a.costs_down + b.costs_down)
            return OptionTable(a.p * b.p, a.q + a.p * b.q, up, down)

        return reduce(both, sorted(children, key=lambda table: len(table.p)))

    def state(self, children: Sequence[State]) -> State:
        return reduce(lambda a, b: State(a.p * b.p, a.q + a.p * b.q), children)

    def criticality(self, best: Sequence[State], worst: Sequence[State]) -> list[tuple[Floats, Floats]]:
        return [(others, others) for others in _products_of_others([state.p for state in worst])]


class Parallel(Branch):
    def table(self, children: Sequence[OptionTable]) -> OptionTable:
        def either(a: OptionTable, b: OptionTable) -> OptionTable:
            up = a.costs_down * b.p + b.costs_down * a.p + (a.costs_up + b.costs_up)
            return OptionTable(a.p + a.q * b.p, a.q * b.q, up, a.costs_down * b.q + b.costs_down * a.q)

        return reduce(either, sorted(children, key=lambda table: len(table.p)))

    def state(self, children: Sequence[State]) -> State:
        return reduce(lambda a, b: State(a.p + a.q * b.p, a.q * b.q), children)

    def criticality(self, best: Sequence[State], worst: Sequence[State]) -> list[tuple[Floats, Floats]]:
        return [(others, np.ones_like(others)) for others in _products_of_others([state.q for state in best])]


class Prime(Branch):
    """Any other structure function. One point of it takes so many `operations`."""

    def __init__(self, children: Sequence[Node], function: StructureFunction, operations: float) -> None:
        super().__init__(children)
        self.function, self.operations = function, operations

    @property
    def effort(self) -> float:
        return self.operations + 12 * len(self.children)

    def table(self, children: Sequence[OptionTable]) -> OptionTable:
        p, q = (
            np.stack(np.broadcast_arrays(*side)) for side in zip(*((t.p, t.q) for t in children), strict=True)
        )
        signs = len(children[0].costs_up)
        system = self.function(p.reshape(len(p), -1), q.reshape(len(q), -1), True if signs else None)
        up, everything = np.zeros((2, signs, *p.shape[1:]))
        for i, table in enumerate(children if signs else ()):
            given_up, given_down = (
                system.given_up[i].reshape(p.shape[1:]),
                system.given_down[i].reshape(p.shape[1:]),
            )
            up += self.children[i].copies * (table.costs_up * given_up + table.costs_down * given_down)
            everything += self.children[i].copies * (table.costs_up + table.costs_down)
        return OptionTable(
            system.works.reshape(p.shape[1:]), system.fails.reshape(p.shape[1:]), up, everything - up
        )

    def state(self, children: Sequence[State]) -> State:
        p, q = np.stack(children, axis=1)
        system = self.function(p.reshape(len(p), -1), q.reshape(len(q), -1), None)
        return State(system.works.reshape(p.shape[1:]), system.fails.reshape(p.shape[1:]))

    def criticality(self, best: Sequence[State], worst: Sequence[State]) -> list[tuple[Floats, Floats]]:
        """I_i = Q(0_i) - Q(1_i), and each of these falls as any other child improves."""
        p, q = np.stack([np.stack(best, axis=1), np.stack(worst, axis=1)], axis=2)
        system = self.function(p.reshape(len(p), -1), q.reshape(len(q), -1), False)
        fails_up, fails_down = system.given_up.reshape(p.shape), system.given_down.reshape(p.shape)
        birnbaum = np.maximum(fails_down[:, 0] * (1 - ROUNDING) - fails_up[:, 1], 0)
        # h(1_i) is at most h / p_i. That holds for each of a leaf's copies, where 1 - Q(1_i) is only their mean.
        most_up = np.minimum(system.works.reshape(p.shape[1:])[0] / np.maximum(p[:, 0], 1e-300), 1)
        alone = np.array([child.copies == 1 for child in self.children])[:, None, None]
        most_up = np.where(alone, np.minimum(most_up, 1 - fails_up[:, 0] + ROUNDING), most_up)
        return list(zip(np.minimum(birnbaum, most_up), most_up, strict=True))


def _products_of_others(factors: list[Floats]) -> Floats:
    padded = np.stack([np.ones_like(factors[0]), *factors, np.ones_like(factors[0])])
    return np.asarray(np.cumprod(padded[:-2], axis=0) * np.cumprod(padded[:1:-1], axis=0)[::-1])
