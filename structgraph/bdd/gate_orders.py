"""Orders for the variables of a module of gates.

The size of a BDD turns on its order, and no one rule is good for all fault trees: each of these is several times
worse than another on some published tree, and some are a thousand times worse.
"""

import operator
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cached_property, reduce
from typing import Any

from .circuit import LogicGate

Order = tuple[int, ...]
_WIDE = 64
"""A gate with more inputs has them sorted once, and not again after each."""
_MOST_WEIGHINGS = 3e7
"""Variables times gates' inputs. Beyond this, weighing them again and again would take longer than the BDD."""


class GateOrders:
    """The `gates` come after their inputs, and the last is the top."""

    def __init__(self, gates: Mapping[int, LogicGate]) -> None:
        self.gates, self.top = dict(gates), list(gates)[-1]
        self.users = Counter(part for gate in gates.values() for part in gate.inputs)
        self.variables = [part for part in self.users if part not in gates]
        self.below = {part: 1 << bit for bit, part in enumerate(self.variables)}
        """For each input and gate, the variables that it depends on, as bits."""
        for number, gate in gates.items():
            self.below[number] = reduce(operator.or_, map(self.below.__getitem__, gate.inputs))

    @cached_property
    def fewest_new(self) -> Order:
        """Depth first, to the input that has the fewest variables still to be placed."""
        return self._depth_first(
            lambda part, placed: ((self.below[part] & ~placed).bit_count(), -self._size(part))
        )

    @cached_property
    def most_shared(self) -> Order:
        return self._depth_first(lambda part, _: (-self.users[part], self._size(part)))

    @cached_property
    def largest(self) -> Order:
        return self._depth_first(lambda part, _: -self._size(part))

    @cached_property
    def heaviest(self) -> Order:
        """Dynamic weight assignment (Minato, Ishiura and Yajima 1990).

        The top has the weight 1, and each gate shares its weight out among its inputs. The heaviest variable comes
        next and is taken out, with any gate that it leaves empty; and the rest are weighed again.
        """
        if len(self.variables) * self.users.total() > _MOST_WEIGHINGS:
            return self.most_shared
        inputs = {number: list(gate.inputs) for number, gate in reversed(self.gates.items())}
        feeds: dict[int, list[int]] = {part: [] for part in self.below}
        for number, parts in inputs.items():
            for each in parts:
                feeds[each].append(number)
        order, rest = [], list(self.variables)
        while rest:
            weights = dict.fromkeys(self.below, 0.0) | {self.top: 1.0}
            for number, parts in inputs.items():
                share = weights[number] / len(parts)
                for each in parts:
                    weights[each] += share
            order.append(max(rest, key=weights.__getitem__))
            rest.remove(order[-1])
            gone = [order[-1]]
            for each in gone:
                for number in feeds[each]:
                    inputs[number].remove(each)
                    if not inputs[number]:
                        del inputs[number]
                        gone.append(number)
        return tuple(order)

    def _size(self, part: int) -> int:
        return self.below[part].bit_count()

    def _depth_first(self, rank: Callable[[int, int], Any]) -> Order:
        """`rank` takes an input and the variables that are placed, and the lowest goes first."""
        met, placed, waiting = dict[int, None](), 0, [[self.top]]
        while waiting:
            inputs = waiting[-1]
            if len(inputs) <= _WIDE:
                inputs.sort(key=lambda part: rank(part, placed), reverse=True)
            if not inputs:
                waiting.pop()
            elif (part := inputs.pop()) not in met:
                met[part] = None
                if part in self.gates:
                    new = [each for each in reversed(self.gates[part].inputs) if each not in met]
                    waiting.append(sorted(new, key=lambda each: rank(each, placed), reverse=True))
                else:
                    placed |= self.below[part]
        return tuple(part for part in met if part not in self.gates)
