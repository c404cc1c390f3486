"""The one internal form that every kind of system reduces to."""

from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

PERFECT = -1


@dataclass(frozen=True)
class Network:
    """A graph on the nodes 0, 1, ... in which only nodes fail; a link that can fail is a node in its middle.

    A node is *live* if its component works, and it is the source or at least `votes[node]` of its inputs
    are live. Nothing supports itself around a cycle. The system works if every terminal is live.
    """

    components: tuple[Hashable, ...]
    """The components' names, type by type."""
    sizes: tuple[int, ...]
    """The number of components of each type."""
    labels: tuple[Hashable, ...]
    """Each node's name."""
    owner: tuple[int, ...]
    """Each node's index in `components`, or PERFECT. Several nodes may share one component."""
    edges: tuple[tuple[int, int], ...]
    """Two-way wires, which never fail. None ends at a node that needs more than one vote."""
    arcs: tuple[tuple[int, int], ...]
    """One-way wires, which never fail. A repeated arc casts a vote each time."""
    votes: tuple[int, ...]
    """The number of live inputs that each node needs."""
    terminals: tuple[int, ...]
    """The source, then the nodes that it must reach. With more than two there are no arcs."""
    links: frozenset[int] = frozenset()
    """The nodes that stand for a link."""

    @cached_property
    def type_of(self) -> tuple[int, ...]:
        """Each component's type, as an index."""
        return tuple(kind for kind, size in enumerate(self.sizes) for _ in range(size))

    @cached_property
    def inputs(self) -> tuple[tuple[int, ...], ...]:
        """For each node, the nodes that feed it."""
        return self._neighbours([(b, a) for a, b in self.arcs])

    @cached_property
    def outputs(self) -> tuple[tuple[int, ...], ...]:
        """For each node, the nodes that it feeds."""
        return self._neighbours(list(self.arcs))

    def _neighbours(self, pairs: list[tuple[int, int]]) -> tuple[tuple[int, ...], ...]:
        found: list[list[int]] = [[] for _ in self.owner]
        for a, b in (*pairs, *self.edges, *((b, a) for a, b in self.edges)):
            found[a].append(b)
        return tuple(map(tuple, found))

    def live(self, up: NDArray[Any]) -> NDArray[Any]:
        """Which nodes are live, for many states at once.

        `up[c]` is an array of bools, or of unsigned integers with one state in each bit, that says whether
        component `c` works. The result has such an array for each node.
        """
        nothing = np.zeros(up.shape[1:], up.dtype)
        everything = ~nothing
        live = np.zeros((len(self.owner), *up.shape[1:]), up.dtype)
        source = self.terminals[0]
        waiting, queued = deque([source]), {source}
        while waiting:
            node = waiting.popleft()
            queued.remove(node)
            fed = everything if node == source else self._fed(node, live, everything)
            now = fed if self.owner[node] == PERFECT else fed & up[self.owner[node]]
            if (now != live[node]).any():
                live[node] = now
                fresh = [other for other in dict.fromkeys(self.outputs[node]) if other not in queued]
                waiting.extend(fresh)
                queued.update(fresh)
        return live

    def _fed(self, node: int, live: NDArray[Any], everything: NDArray[Any]) -> Any:
        if self.votes[node] == 1:
            return np.bitwise_or.reduce(live[list(self.inputs[node])], axis=0)
        at_least = np.zeros((self.votes[node] + 1, *live.shape[1:]), live.dtype)
        at_least[0] = everything
        for other in self.inputs[node]:
            at_least[1:] |= at_least[:-1] & live[other]
        return at_least[-1]

    def works(self, up: NDArray[Any]) -> NDArray[Any]:
        """Whether the system works in each of the states `up`, given as for `live`."""
        return np.asarray(np.bitwise_and.reduce(self.live(up)[list(self.terminals)], axis=0))
