"""From a network to the plain geometry of its diagram, by the layout that suits it."""

from collections.abc import Callable, Mapping, Sequence

import networkx as nx

from .._util.errors import TooLargeError
from ..structure.network import Network
from .blocks.buses import gather_edges
from .blocks.layout import block_sketch
from .cells import Cells
from .circuit import circuit_of, gather_arcs
from .marks import NO_MARKS, Marks
from .mesh.layout import mesh_sketch
from .nests import CoreBranch, core_of
from .shapes import Point, Sketch

MOST_LOOPS = 6
"""The most independent loops in one mesh that a block diagram shows well. A bridge has two."""
MOST_LINKS = 40
"""A system in which more links than this can fail is a real network, whatever its shape."""


def lay_out(
    network: Network,
    spares: Sequence[int],
    measure: Callable[[str], float] = len,
    layout: str = "auto",
    positions: Mapping[int, Point] | None = None,
    marks: Marks = NO_MARKS,
) -> Sketch:
    """The diagram, with `spares[k]` spares for component k. `measure` gives a text's width."""
    make = Cells(network, spares, measure, marks)
    if layout == "network" or (layout == "auto" and positions):
        return mesh_sketch(make, positions or {})
    refusal = None
    if layout == "auto" and (len(network.terminals) > 2 or len(network.links) > MOST_LINKS):
        try:
            return mesh_sketch(make, {})
        except TooLargeError as error:
            refusal = error
    circuit = circuit_of(network)
    gather_edges(circuit)
    gather_arcs(circuit)
    parts, branches = core_of(circuit)
    if layout == "blocks" or max(network.votes) > 1 or _loops(branches) <= MOST_LOOPS:
        return block_sketch(parts, branches, circuit.terminals, make)
    if refusal:
        raise refusal
    return mesh_sketch(make, {})


def _loops(branches: list[CoreBranch]) -> int:
    """The number of independent loops in the largest mesh. Meshes in series count one by one."""
    graph = nx.Graph((branch.start, branch.end) for branch in branches)
    meshes = map(nx.Graph, nx.biconnected_component_edges(graph))
    return max((len(mesh.edges) - len(mesh) + 1 for mesh in meshes), default=0)
