"""`MinimalSets`: all the minimal cut sets or path sets of a system, held without listing them.

Each module's sets are one `SparseDiagram`, read as a zero-suppressed diagram (zdd.py): a path from the root to
EMPTY_SET is a set, whose members are the inputs at which it takes the high branch. The diagram comes from the
module's BDD, by the recursion in minimal_sets.py.

In a set, a smaller module stands for any one of that module's sets. Take a valve v in series with a module M of two
pumps in parallel. The system's path sets are {v, M} alone, and M's are {p1} and {p2}: together {v, p1} and {v, p2}.

So if the input x of a node stands for n_x sets, of which the lightest weighs w_x, then

    count(node) = count(low) + n_x count(high),
    least(node) = min(least(low), w_x + least(high)).
"""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util.arrays import Floats
from .._util.caps import Caps
from .._util.memory import check_memory
from .apply import new_manager, room_for, within
from .by_modules import Module
from .sparse import SparseDiagram
from .zdd import EMPTY_SET, NO_SET

_NODE_BYTES = 4000
"""A BDD's node leads to many of the family's, which Python handles one by one. This bounds the time too."""
_GROWTH, _LEAST_ROOM = 200, 2_000_000
"""A family may have so many nodes for each of the BDD's, or else so many in all."""


@dataclass(frozen=True)
class MinimalSets:
    modules: Sequence[Module]
    """Each after those within it, and the system last."""
    families: Sequence[SparseDiagram]

    @staticmethod
    def of(modules: Sequence[Module], cuts: bool, caps: Caps) -> "MinimalSets":
        what = f"counting the minimal {'cut' if cuts else 'path'} sets"
        check_memory(what, _NODE_BYTES * sum(len(module.diagram.level) for module in modules), caps)
        return MinimalSets(modules, [_family(module, cuts, what, caps) for module in modules])

    def count(self) -> int:
        counts: dict[int, int] = {}
        for module, family in zip(self.modules, self.families, strict=True):
            of_inputs = (counts.get(part, 1) for part in module.inputs)
            sets = family.fold(np.array([0, 1], object), of_inputs, lambda n, low, high: low + n * high)
            counts[module.number] = sets[family.root]
        return counts[self.modules[-1].number]

    def lightest(self, weights: Floats) -> Iterator[list[int]]:
        """The sets, by the rising sum of their components' `weights`, which are finite.

        Always taking the branch with the lower `least` leads to the lightest set. Each branch that is passed over
        waits in a heap, under the weight that it would add, and is then followed in the same way.
        """
        places = {module.number: place for place, module in enumerate(self.modules)}
        weight_of, least = dict(enumerate(weights.tolist())), []
        for module, family in zip(self.modules, self.families, strict=True):
            least.append(family.fold(np.array([math.inf, 0]), map(weight_of.get, module.inputs), _lighter))
            weight_of[module.number] = least[-1][family.root]
        # A partial set is `to_do`, the (module's place, node) still to be followed, and its `members` so far.
        # Both are linked lists (first, rest), which the waiting branches share.
        order, system = itertools.count(), (len(least) - 1, self.families[-1].root)
        heap: list[tuple[float, int, Any, Any]] = [(0.0, 0, (system, None), None)]
        while heap:
            weight, _, to_do, members = heapq.heappop(heap)
            while to_do:
                (place, node), to_do = to_do
                if node == EMPTY_SET:
                    continue
                family = self.families[place]
                part = self.modules[place].inputs[family.level[node]]
                low, high = family.low[node], family.high[node]
                skipped = (((place, low), to_do), members)
                taken = (((place, high), to_do), (part, members))
                if (inner := places.get(part)) is not None:  # A module is no member, but is followed first.
                    taken = (((inner, self.families[inner].root), taken[0]), members)
                saving = least[place][low] - (weight_of[part] + least[place][high])
                (to_do, members), other = (taken, skipped) if saving >= 0 else (skipped, taken)
                if low != NO_SET:
                    heapq.heappush(heap, (weight + abs(saving), -next(order), other[0], other[1]))
            yield sorted(_unchained(members))


def _lighter(weight: float, low: Floats, high: Floats) -> Floats:
    return np.minimum(low, weight + high)


def _unchained(chain: Any) -> Iterator[int]:
    while chain:
        item, chain = chain
        yield item


def _family(module: Module, cuts: bool, what: str, caps: Caps) -> SparseDiagram:
    diagram = module.diagram
    without, with_it = (diagram.high, diagram.low) if cuts else (diagram.low, diagram.high)
    if module.logic != "other":
        # In series or in parallel, the sets are each input alone or all together: the BDD is their diagram too.
        swap = np.r_[1, 0, 2 : len(without)] if cuts else np.arange(len(without))
        return SparseDiagram(diagram.level, swap[without], swap[with_it], diagram.root)

    from oxidd.zbdd import ZBDDManager

    room = min(room_for(caps), max(_GROWTH * len(without), _LEAST_ROOM))
    with within(caps, what):
        manager, _ = new_manager(ZBDDManager, diagram.depth, room, _GROWTH * len(without))
        no_set, empty_set = manager.empty(), manager.base()
        sets = [empty_set, no_set] if cuts else [no_set, empty_set]
        for level, nodes in diagram.upwards():
            alone = manager.singleton(level)
            for skip, take in zip(without[nodes].tolist(), with_it[nodes].tolist(), strict=True):
                needing = sets[skip].imp_strict(sets[take])  # The sets of `take` that aren't in `skip`.
                sets.append(alone.make_node(needing, sets[skip]))
    return SparseDiagram.of_function(sets[diagram.root], (no_set, empty_set), diagram.depth, what, caps)
