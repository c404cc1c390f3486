"""Variable orders for a BDD: several greedy ones are tried, and those with the narrowest frontier are kept.

A node is *open* while it is on the frontier: a step from the first decision next to it until its own, a joint
from the first decision next to it until the last. The states grow exponentially with their number, so

    cost(order) = sum over its components of 2^(the nodes that are open after the decision).
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import networkx as nx

from ..structure.network import PERFECT
from .wiring import Wiring

Order = list[list[int]]
"""The steps, grouped by component."""

# A rule ranks a step by the growth in open nodes, its distance from the start, and when it came into view.
Rule = Callable[[int, int, int], tuple[int, int, int]]
RULES: tuple[Rule, ...] = (
    lambda growth, distance, seen: (distance, growth, seen),
    lambda growth, distance, seen: (growth, seen, distance),
    lambda growth, distance, seen: (growth, -seen, distance),
)

NARROW_COST = 2**5
"""At this cost for each component, five open nodes, more searching would take longer than the construction."""
FAR_BEHIND = 2**3
"""The cost is rough, but an order that is wider than the best by three open nodes isn't worth beginning."""
FAR_STARTS = 2
"""Further starts, each the node farthest from the last. Two such moves nearly always end on the graph's rim."""
COLOUR_ROUNDS = 16
"""The most rounds of colour refinement. A long chain could take one for every node, only to settle ties."""


def candidate_orders(wiring: Wiring, type_of: Sequence[int]) -> list[Order]:
    """The narrowest order of each rule, best first, without those that are far behind.

    Ties are settled by the graph's shape, not by how it was written.
    """
    colour = _colours(wiring, type_of)
    starts = list(wiring.terminals)
    if len(starts) != 2:
        starts = [min(starts, key=colour.__getitem__)]
    for _ in range(FAR_STARTS):
        distance = _distances(wiring, starts[-1:])
        starts.append(max(distance, key=lambda node: (distance[node], colour[node])))
    if wiring.votes:  # Against the flow, every vote would stay in doubt until the end.
        del starts[1:]
    modules = _modules(wiring)
    tries: list[list[tuple[int, Order]]] = [[] for _ in RULES]
    for start in dict.fromkeys(starts):
        distance = _by_module(_distances(wiring, [start]), modules, colour)
        for rule, of_rule in zip(RULES, tries, strict=True):
            cost, order = _greedy(wiring, start, rule, distance, colour)
            if cost <= NARROW_COST * len(order):
                return [order]
            of_rule.append((cost, order))
    side, onward = _rim(wiring, starts[0], colour)
    from_side = _by_module(_distances(wiring, side), modules, colour)
    tries.append([_greedy(wiring, starts[0], RULES[0], from_side, colour)])
    if len(wiring.terminals) == 2 and not wiring.votes:
        in_rows = _by_module(_lengthwise(wiring, side + onward), modules, colour)
        tries.append([_greedy(wiring, starts[0], RULES[0], in_rows, colour)])
        tries.append(
            [
                _greedy(wiring, far, RULES[0], _leaves_first(wiring, root, far, colour), colour)
                for root, far in (wiring.terminals, wiring.terminals[::-1])
            ]
        )
    best = dict(min(of_rule, key=lambda pair: pair[0]) for of_rule in tries)
    return [best[cost] for cost in sorted(best) if cost <= FAR_BEHIND * min(best)]


def _distances(wiring: Wiring, starts: Sequence[int], not_through: Sequence[int] = ()) -> dict[int, int]:
    # By hand: networkx's bfs_layers takes over twice as long, and making its graph as long as ten searches.
    distance = dict.fromkeys(starts, 0)
    queue = [start for start in starts if start not in not_through]
    for node in queue:
        for other in wiring.neighbours[node]:
            if other not in distance:
                distance[other] = distance[node] + 1
                if other not in not_through:
                    queue.append(other)
    return distance


def _leaves_first(wiring: Wiring, root: int, far: int, colour: dict[int, int]) -> dict[int, int]:
    """Each node's place in a tree from `root`, with every node after its branches and the largest branch first.

    In a radial network, whose branches meet again only at the terminal `far`, at most log2(n) nodes are then open.
    """
    branches: dict[int, list[int]] = {}
    reached, met = [root], {root, far}
    for node in reached:
        branches[node] = sorted(wiring.neighbours[node] - met, key=colour.__getitem__)
        met.update(branches[node])
        reached += branches[node]
    size: dict[int, int] = {}
    for node in reversed(reached):
        size[node] = 1 + sum(size[branch] for branch in branches[node])
    place: dict[int, int] = {}
    waiting = [root]
    while waiting:
        node = waiting.pop()
        place[node] = -len(place)
        waiting += sorted(branches[node], key=size.__getitem__, reverse=True)
    return place


def _rim(wiring: Wiring, start: int, colour: dict[int, int]) -> tuple[list[int], list[int]]:
    """The two halves of a path from `start` along the graph's rim to its far end.

    From such a path, a mesh is taken in rows, not diagonals.
    """

    def farthest(distance: dict[int, int], among: Iterable[int]) -> int:
        return max(among, key=lambda node: (distance[node], colour[node]))

    near = _distances(wiring, [start])
    opposite = farthest(near, near)
    far = _distances(wiring, [opposite])
    halfway = [node for node in near if abs(near[node] - far[node]) <= 1]
    # Of the nodes halfway across, the one farthest from any other is on the rim.
    any_halfway = max(halfway, key=colour.__getitem__)
    middle = farthest(_distances(wiring, [any_halfway]), halfway)

    def way_back(distance: dict[int, int]) -> list[int]:
        path = [middle]
        while distance[path[-1]]:
            path.append(min(wiring.neighbours[path[-1]], key=lambda node: (distance[node], colour[node])))
        return path

    return way_back(near), way_back(far)


def _lengthwise(wiring: Wiring, rim: Sequence[int]) -> dict[int, int]:
    """Each node's place when a mesh is taken in rows along `rim`, each row from the source to the sink.

    In a flat mesh, such a frontier has about half the states of an equally wide one that cuts across.
    """
    row = _distances(wiring, rim, not_through=wiring.terminals)
    column = _distances(wiring, wiring.terminals[:1])
    cell = {node: (row.get(node, 0), column[node]) for node in column}
    place = {pair: number for number, pair in enumerate(sorted(set(cell.values())))}
    return {node: place[cell[node]] for node in cell}


def _modules(wiring: Wiring) -> list[set[int]]:
    """The parts that meet only at the source, the sink or a single node, and share no component."""
    graph = nx.Graph()
    graph.add_edges_from((node, other) for node, near in wiring.neighbours.items() for other in near)
    first: dict[int, int] = {}
    graph.add_edges_from(
        (step, first.setdefault(owner, step)) for step, owner in wiring.owner.items() if owner != PERFECT
    )
    cuts = set(nx.articulation_points(graph))
    if len(wiring.terminals) == 2:
        cuts.update(wiring.terminals)
    graph.remove_nodes_from(cuts)
    return [*nx.connected_components(graph), *({node} for node in cuts)]


def _by_module(distance: dict[int, int], modules: list[set[int]], colour: dict[int, int]) -> dict[int, int]:
    """The distances, stretched so that all of one module is nearer than any of the next."""
    nearest = sorted(modules, key=lambda module: min((distance.get(n, 0), colour[n]) for n in module))
    return {
        node: place * len(distance) + distance.get(node, 0)
        for place, module in enumerate(nearest)
        for node in module
    }


def _colours(wiring: Wiring, type_of: Sequence[int]) -> dict[int, int]:
    """A number for each node that depends only on its surroundings (colour refinement)."""
    ends = [wiring.terminals[:1], wiring.terminals[1:]] if len(wiring.terminals) == 2 else [wiring.terminals]
    distances = [_distances(wiring, group) for group in ends]
    type_colour = {step: type_of[owner] + 1 for step, owner in wiring.owner.items() if owner != PERFECT}
    colour = {
        node: hash((type_colour.get(node, 0), *(distance.get(node, -1) for distance in distances)))
        for node in wiring.neighbours
    }
    for _ in range(COLOUR_ROUNDS):
        before = colour
        look = before.__getitem__
        colour = {
            node: hash((shade, sum(map(look, wiring.inputs[node])), sum(map(look, wiring.outputs[node]))))
            for node, shade in before.items()
        }
        if len(set(colour.values())) == len(set(before.values())):
            break
    return colour


def _greedy(
    wiring: Wiring, start: int, rule: Rule, distance: dict[int, int], colour: dict[int, int]
) -> tuple[int, Order]:
    """The cost and the order of the search that always takes the step which `rule` ranks first."""
    owner, neighbours = wiring.owner, wiring.neighbours
    lasting = wiring.terminals if len(wiring.terminals) == 2 else ()
    copies = defaultdict(list)
    for step in sorted(owner, key=colour.__getitem__):
        copies[owner[step]].append(step)
    # The undecided steps next to each joint; and for each undecided step, how many nodes it would open.
    pending = {joint: set(steps) for joint, steps in neighbours.items() if joint not in owner}
    growth = {step: sum(n in owner or len(pending[n]) > 1 for n in neighbours[step]) for step in owner}
    seen: dict[int, int] = {}
    met: set[int] = set()
    open_nodes: set[int] = set()
    heap: list[tuple[tuple[int, int, int], int, int, int]] = []
    order: Order = []

    def shrink(step: int) -> None:
        if step in growth:
            growth[step] -= 1
            rank = rule(growth[step], distance.get(step, 0), seen.setdefault(step, len(order)))
            heapq.heappush(heap, (rank, colour[step], step, growth[step]))

    def meet(node: int) -> None:
        if node not in met:
            met.add(node)
            open_nodes.add(node)
            for step in (node, *neighbours[node]):
                shrink(step)

    def decide(step: int) -> None:
        del growth[step]
        meet(step)
        open_nodes.remove(step)
        for node in neighbours[step]:
            meet(node)
            if node in pending and node not in lasting:
                pending[node].remove(step)
                if len(pending[node]) == 1:
                    shrink(next(iter(pending[node])))
                elif not pending[node]:
                    open_nodes.remove(node)

    cost = 0
    meet(start)
    while growth:
        if not heap:
            meet(min(growth, key=colour.__getitem__))
        _, _, step, growth_when_ranked = heapq.heappop(heap)
        if growth.get(step) == growth_when_ranked:  # Otherwise the entry is out of date.
            order.append([step] if owner[step] == PERFECT else copies[owner[step]])
            for copy in order[-1]:
                decide(copy)
            cost += 1 << len(open_nodes)
    return cost, order
