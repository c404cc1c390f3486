"""The one internal form that every kind of system reduces to."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

from .._util.arrays import Bools
from .bit_parallel import BitParallelEvaluator, pack, unpack

PERFECT = -1
"""The owner of a node that never fails."""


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
        return tuple(index for index, size in enumerate(self.sizes) for _ in range(size))

    @cached_property
    def inputs(self) -> tuple[tuple[int, ...], ...]:
        """For each node, the nodes that feed it."""
        return self._neighbours([(b, a) for a, b in self.arcs])

    @cached_property
    def outputs(self) -> tuple[tuple[int, ...], ...]:
        """For each node, the nodes that it feeds."""
        return self._neighbours(list(self.arcs))

    def _neighbours(self, pairs: list[tuple[int, int]]) -> tuple[tuple[int, ...], ...]:
        neighbours: list[list[int]] = [[] for _ in self.owner]
        for a, b in (*pairs, *self.edges, *((b, a) for a, b in self.edges)):
            neighbours[a].append(b)
        return tuple(map(tuple, neighbours))

    @cached_property
    def bit_parallel(self) -> BitParallelEvaluator:
        """The evaluator, for callers whose states are already packed into words."""
        return BitParallelEvaluator(
            owner=self.owner,
            inputs=self.inputs,
            outputs=self.outputs,
            votes=self.votes,
            terminals=self.terminals,
        )

    def works(self, up: Bools) -> Bools:
        """Whether the system works in each state, given whether each component does: `up[component, state]`."""
        return unpack(self.bit_parallel.works(pack(up)), up.shape[1])

    def live_terminals(self, up: Bools) -> Bools:
        """[terminal, state]: whether the terminal is live, with `up` as for `works`."""
        return unpack(self.bit_parallel.live_terminals(pack(up)), up.shape[1])
