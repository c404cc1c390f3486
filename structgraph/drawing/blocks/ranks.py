"""Layer assignment: the column of each vertex of the core, and the branches that stand upright in a column.

The columns solve the linear program of Gansner et al. (1993): minimize the sum of column(end) - column(start) over
the branches, each of which has a least length. A two-way branch has no start of its own, so it takes the direction
of the voltage in a network of resistors.
"""

from collections import Counter, defaultdict

import networkx as nx
import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import spsolve

from ..nests import WIRE, CoreBranch
from .program import LinearProgram

RUNG = 0.3
"""A branch may stand upright if it makes less than this share of the headway that its neighbours make."""
LEAK = 1e-9
"""A slight conductance to earth, which gives a voltage to parts that are connected to nothing."""
VOLTAGE_DECIMALS = 5
"""Rounding hides the leak, so that symmetric vertices tie."""


def rank(
    vertices: list[int], branches: list[CoreBranch], terminals: list[int]
) -> tuple[dict[int, int], list[CoreBranch], list[CoreBranch]]:
    """Each vertex's column, the branches that run to the right, and the upright ones: the rungs."""
    graph = nx.MultiGraph()
    graph.add_nodes_from(vertices)
    graph.add_edges_from((branch.start, branch.end) for branch in branches)
    source = terminals[0]
    sink = max(terminals[1:], key=nx.shortest_path_length(graph, source).get)
    voltage = _voltages(graph, source, sink)
    place = {vertex: i for i, vertex in enumerate(_sequence(voltage, branches, source, sink))}
    branches = [b.leaving(min(b.start, b.end, key=place.__getitem__)) for b in branches]
    upright, ladder = _rungs(branches, voltage)
    level = [branch for i, branch in enumerate(branches) if i not in upright]
    program = LinearProgram()
    for branch in level:
        program.apart(ladder[branch.start], ladder[branch.end], 1 if branch.nest == WIRE else 2, cost=1)
    for vertex in vertices:
        if vertex not in (source, sink):
            program.apart(source, ladder[vertex], 1)
            program.apart(ladder[vertex], sink, 1)
    column = program.solve()
    columns = {vertex: column[ladder[vertex]] - column[source] for vertex in place}
    return columns, level, [branches[i] for i in sorted(upright)]


def _voltages(graph: nx.MultiGraph, source: int, sink: int) -> dict[int, float]:
    """Voltages, if branches were equal resistors: they rise along every path that leads somewhere."""
    injected = {source: -1.0, sink: 1.0}
    current = np.array([injected.get(vertex, 0.0) for vertex in graph])
    matrix = nx.laplacian_matrix(graph) + diags_array(np.full(len(graph), LEAK))
    volts = dict(zip(graph, spsolve(matrix.tocsc(), current).tolist(), strict=True))
    return {vertex: round(volts[vertex] - volts[source], VOLTAGE_DECIMALS) for vertex in graph}


def _sequence(voltage: dict[int, float], branches: list[CoreBranch], source: int, sink: int) -> list[int]:
    """The vertices from left to right: along the one-way branches where cycles allow, else by voltage."""
    inner = nx.DiGraph()
    inner.add_nodes_from(vertex for vertex in voltage if vertex not in (source, sink))
    for branch in branches:
        if branch.start not in inner or branch.end not in inner:
            continue
        ways = branch.nest.ways()
        if ways == {"forward"}:
            inner.add_edge(branch.start, branch.end)
        elif ways == {"backward"}:
            inner.add_edge(branch.end, branch.start)
    cycle = {vertex: i for i, part in enumerate(nx.strongly_connected_components(inner)) for vertex in part}
    inner.remove_edges_from([(a, b) for a, b in inner.edges if cycle[a] == cycle[b]])
    return [source, *nx.lexicographical_topological_sort(inner, key=voltage.get), sink]


def _rungs(branches: list[CoreBranch], voltage: dict[int, float]) -> tuple[set[int], dict[int, int]]:
    """The indices of the rungs, and for each vertex one member of the ladder that it belongs to."""
    headway = [abs(voltage[branch.end] - voltage[branch.start]) for branch in branches]
    best_in: dict[int, float] = defaultdict(float)
    best_out: dict[int, float] = defaultdict(float)
    flow = nx.MultiDiGraph()
    for index, branch in enumerate(branches):
        best_out[branch.start] = max(best_out[branch.start], headway[index])
        best_in[branch.end] = max(best_in[branch.end], headway[index])
        flow.add_edge(branch.start, branch.end, index)
    ladder = {vertex: vertex for vertex in voltage}
    upright: set[int] = set()
    taken: Counter[int] = Counter()
    for index in sorted(range(len(branches)), key=headway.__getitem__):
        ends = branches[index].start, branches[index].end
        if any(taken[end] == 2 or headway[index] >= RUNG * min(best_in[end], best_out[end]) for end in ends):
            continue
        a, b = (ladder[end] for end in ends)
        flow.remove_edge(a, b, index)
        if nx.has_path(flow, a, b):
            flow.add_edge(a, b, index)
            continue
        flow.add_edges_from([(x, a, key) for x, _, key in flow.in_edges(b, keys=True)])
        flow.add_edges_from([(a, x, key) for _, x, key in flow.out_edges(b, keys=True)])
        flow.remove_node(b)
        ladder = {vertex: a if head == b else head for vertex, head in ladder.items()}
        upright.add(index)
        taken.update(ends)
    return upright, ladder
