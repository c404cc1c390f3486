"""`MinimalSets`: all the minimal cut sets or path sets of a system, held without listing them.

Each module has a zero-suppressed diagram of its own sets, by the recursion of minimal_sets.py. In a set, a smaller
module stands for any one of that module's sets.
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
        """With n_x sets for the input x, a node has count(low) + n_x count(high)."""
        counts: dict[int, int] = {}
        for module, family in zip(self.modules, self.families, strict=True):
            sets = np.zeros(len(family.level), object)
            sets[EMPTY_SET] = 1
            for level, nodes in family.upwards():
                sets[nodes] = (
                    sets[family.low[nodes]] + counts.get(module.inputs[level], 1) * sets[family.high[nodes]]
                )
            counts[module.number] = sets[family.root]
        return counts[self.modules[-1].number]

    def lightest(self, weights: Floats) -> Iterator[list[int]]:
        """The sets, by the rising sum of their components' `weights`, which are finite.

        Each node knows its lightest set. So the lightest of all is found by always taking the lighter branch, and the
        branches that were passed over wait in a heap for their turn.
        """
        places = {module.number: place for place, module in enumerate(self.modules)}
        of_input, least = dict(enumerate(weights.tolist())), []
        for module, family in zip(self.modules, self.families, strict=True):
            own = np.full(len(family.level), math.inf)
            own[EMPTY_SET] = 0
            for level, nodes in family.upwards():
                own[nodes] = np.minimum(
                    own[family.low[nodes]], of_input[module.inputs[level]] + own[family.high[nodes]]
                )
            of_input[module.number] = own[family.root]
            least.append(own)
        # What is left to do, and the components so far, are chains of pairs that the waiting branches share.
        order = itertools.count()
        heap: list[tuple[float, int, Any, Any]] = [
            (0.0, 0, ((len(least) - 1, self.families[-1].root), None), None)
        ]
        while heap:
            weight, _, to_do, members = heapq.heappop(heap)
            while to_do:
                (place, node), to_do = to_do
                if node == EMPTY_SET:
                    continue
                family = self.families[place]
                chosen, low, high = (
                    self.modules[place].inputs[family.level[node]],
                    family.low[node],
                    family.high[node],
                )
                taken = (((place, high), to_do), (chosen, members))
                if (inner := places.get(chosen)) is not None:
                    taken = (((inner, self.families[inner].root), taken[0]), members)
                branches = [taken, (((place, low), to_do), members)]
                more = least[place][low] - (of_input[chosen] + least[place][high])
                (to_do, members), other = branches if more >= 0 else branches[::-1]
                if low != NO_SET:
                    heapq.heappush(heap, (weight + abs(more), -next(order), *other))
            yield sorted(_unchained(members))


def _unchained(chain: Any) -> Iterator[int]:
    while chain:
        item, chain = chain
        yield item


def _family(module: Module, cuts: bool, what: str, caps: Caps) -> SparseDiagram:
    diagram = module.diagram
    without, with_it = (diagram.high, diagram.low) if cuts else (diagram.low, diagram.high)
    if module.logic != "other":
        # A chain's sets are each input alone, or all of them together.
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
                # The function is monotone, so a set that has no need of this input is in both families.
                sets.append(alone.make_node(sets[skip].imp_strict(sets[take]), sets[skip]))
    return SparseDiagram.of_function(sets[diagram.root], no_set, empty_set, what, caps)
