"""BDDs by Boolean operations (Bryant 1986), which the library oxidd carries out.

A network with loops is solved as a fixed point: at first no node is live, and each is worked out again from its inputs
until none changes. So nothing supports itself around a loop.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import networkx as nx

from .._util import progress
from .._util.caps import Caps
from .._util.memory import check_granted, check_memory, is_granted
from ..structure.network import PERFECT, Network
from ..structure.soundness import useful_nodes
from .bdd import Level
from .sparse import SparseDiagram

WHAT = "the decision diagram"
NODE_BYTES = 80
"""A node with its share of the tables, which double as they grow."""
_MOST_NODES, _MOST_CACHED = 2**31, 2**22
_AMPLE_CACHE = 2**18
"""An operation repeats whatever work has dropped out of the cache. So up to this size, it has a place for each node."""
_BEFORE_COLLECTION = 0.8
"""The library collects garbage when it is fuller than this, and a hopeless fixed point would then go on and on."""
_STACK_BYTES = 2**21
"""For a manager's worker thread, in place of the library's 1 GiB. Operations recurse on the caller's stack instead."""
_THREAD_BYTES = 200 * 2**20
"""Address space for a manager's two threads: their stacks, and 64 MiB each, of which malloc first maps twice."""
_LEAST_NODES = 2**14


def room_for(caps: Caps) -> int:
    """The nodes that the memory cap allows."""
    return min(caps.memory // NODE_BYTES, _MOST_NODES)


def new_manager(manager_class: Any, variables: int, nodes: int, expected: int) -> tuple[Any, int]:
    """One of the library's managers, and the nodes that it has room for. Its cache suits the `expected` nodes.

    The library ends the process if it is denied memory, but raises an error if it runs out of nodes. So it gets no
    more nodes than the operating system has memory for.
    """
    while nodes > _LEAST_NODES and not is_granted(NODE_BYTES * nodes + _THREAD_BYTES):
        nodes = nodes * 3 // 4
    check_granted(WHAT, NODE_BYTES * nodes + _THREAD_BYTES)
    os.environ.setdefault("OXIDD_STACK_SIZE", str(_STACK_BYTES))
    expected = min(expected, nodes)
    cache = max(min(expected, _AMPLE_CACHE), min(expected // 16, _MOST_CACHED), 256)
    manager = manager_class(max(nodes, 2), cache, 1)
    manager.add_vars(variables)
    return manager, nodes


def refuse(caps: Caps, what: str = WHAT) -> None:
    """Raise the error of a diagram that needs more than the cap, or than the operating system grants."""
    check_granted(what, NODE_BYTES * room_for(caps))
    check_memory(what, caps.memory + NODE_BYTES, caps)


@contextmanager
def within(caps: Caps, what: str = WHAT) -> Iterator[None]:
    """Turn the library's running out of nodes into our refusal."""
    from oxidd.util import DDMemoryError

    try:
        yield
    except DDMemoryError:
        refuse(caps, what)


class Functions:
    """Monotone Boolean functions of so many variables, in their order, with room for so many nodes."""

    def __init__(self, variables: int, nodes: int) -> None:
        from oxidd.bdd import BDDManager

        self.manager, self.room = new_manager(BDDManager, variables, nodes, nodes)
        self.size: Callable[[], int] = self.manager.num_inner_nodes
        self.always, self.never = self.manager.true(), self.manager.false()

    def variables(self, order: Sequence[int]) -> dict[int, Any]:
        """For the input at each level, the function "it works"."""
        return {part: self.manager.var(level) for level, part in enumerate(order)}

    def at_least(self, needed: int, inputs: Sequence[Any]) -> Any:
        """The function "at least `needed` of `inputs` hold".

        With T(k, j) for "at least k of the first j",  T(k, j) = T(k, j - 1) or (T(k - 1, j - 1) and input j).
        """
        # Deepest first, so that each input is put on top of what is there instead of being pushed through it.
        deepest_first = sorted(inputs, key=lambda function: -(function.node_level() or 0))
        reached = [self.always] + [self.never] * needed
        for done, vote in enumerate(deepest_first, start=1):
            to_come = len(inputs) - done
            fewest = max(1, needed - to_come)  # A smaller count can no longer grow to `needed`.
            for count in range(min(done, needed), fewest - 1, -1):
                reached[count] |= reached[count - 1] & vote
        return reached[needed]

    def diagram(self, function: Any, caps: Caps, depth: int | None = None) -> SparseDiagram:
        """`depth` is the number of variables in use, if not all are."""
        depth = depth or self.manager.num_vars()
        return SparseDiagram.of_function(function, (self.never, self.always), depth, WHAT, caps)


def fixed_point(network: Network, components: list[int], caps: Caps) -> tuple[list[Level], int]:
    """The levels and the root of the network's BDD, with `components` in that order."""
    useful = useful_nodes(network)
    flow = nx.DiGraph((a, b) for a in sorted(useful) for b in network.outputs[a] if b in useful)
    loops = nx.condensation(flow)
    with within(caps), progress.task("Building the decision diagram", len(flow)) as advance:
        functions = Functions(len(components), room_for(caps))
        up = functions.variables(components) | {PERFECT: functions.always}
        live = [functions.never] * len(network.owner)
        for loop in nx.topological_sort(loops):
            members = loops.nodes[loop]["members"]
            waiting, queued = deque(sorted(members)), set(members)
            while waiting:
                node = waiting.popleft()
                queued.remove(node)
                votes = 0 if node == network.terminals[0] else network.votes[node]
                fed = functions.at_least(votes, [live[other] for other in network.inputs[node]])
                now = fed & up[network.owner[node]]
                if len(members) > 1 and functions.size() > _BEFORE_COLLECTION * functions.room:
                    refuse(caps)
                if now != live[node]:
                    live[node] = now
                    fresh = [other for other in flow[node] if other in members and other not in queued]
                    waiting.extend(fresh)
                    queued.update(fresh)
            advance(len(members))
        sinks = [live[node] for node in network.terminals[1:]]
        works = functions.at_least(len(sinks), sinks)
    return functions.diagram(works, caps).levels(components, caps)
