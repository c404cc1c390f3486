"""A network tidied for sweeping: pruned, and with a step between any two joints."""

from collections import defaultdict
from dataclasses import dataclass

from networkx.utils import UnionFind

from ..network import PERFECT, Network
from ..soundness import useful_nodes


@dataclass(frozen=True)
class Wiring:
    """A graph of *steps*, which a sweep decides one by one, and *joints*, which always conduct.

    The terminals are joints, and no two joints are neighbours. Votes are not represented.
    """

    owner: dict[int, int]
    """Each step's component, or PERFECT for a one-way wire between two joints."""
    inputs: dict[int, set[int]]
    outputs: dict[int, set[int]]
    neighbours: dict[int, set[int]]
    terminals: tuple[int, ...]


def wiring_of(network: Network) -> Wiring:
    """The wiring that has the same connections between terminals as `network`."""
    useful = useful_nodes(network)
    owner = {node: network.owner[node] for node in sorted(useful) if network.owner[node] != PERFECT}
    edges = [edge for edge in network.edges if useful.issuperset(edge)]
    joined = UnionFind()
    for a, b in edges:
        if a not in owner and b not in owner:
            joined.union(a, b)
    spare = len(network.owner)
    terminals = []
    for node in network.terminals:
        if node in owner:
            edges.append((node, spare))
            node, spare = spare, spare + 1
        terminals.append(joined[node])
    terminals = list(dict.fromkeys(terminals))
    wires = [*edges, *((b, a) for a, b in edges), *(arc for arc in network.arcs if useful.issuperset(arc))]
    inputs: dict[int, set[int]] = defaultdict(set)
    outputs: dict[int, set[int]] = defaultdict(set)
    for a, b in dict.fromkeys((joined[a], joined[b]) for a, b in wires):
        if a == b or (len(terminals) == 2 and (b == terminals[0] or a == terminals[1])):
            continue
        hops = [(a, b)]
        if a not in owner and b not in owner:
            hops, owner[spare], spare = [(a, spare), (spare, b)], PERFECT, spare + 1
        for start, end in hops:
            outputs[start].add(end)
            inputs[end].add(start)
    nodes = sorted({*inputs, *outputs, *owner, *terminals})
    neighbours = {node: inputs[node] | outputs[node] for node in nodes}
    return Wiring(owner, dict(inputs), dict(outputs), neighbours, tuple(terminals))
