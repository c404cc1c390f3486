"""Rectangular grids, recognised from their edges."""

import math
from collections.abc import Sequence

import networkx as nx

LONGEST_STRIP = 24
"""A longer grid of two or three rows winds to and fro, so that it fits a page."""


def grid_places(graph: nx.Graph, terminals: Sequence[int]) -> dict[int, complex]:
    """The places of the vertices that form a grid, but for dead ends or the terminals. Else none."""
    for inner in (graph, nx.restricted_view(graph, terminals, [])):
        core = nx.k_core(nx.Graph(inner), 2)
        corners = [vertex for vertex, degree in core.degree if degree == 2]
        if len(corners) != 4 or not nx.is_connected(core):
            continue
        from_source = nx.shortest_path_length(graph, terminals[0])
        first = min(corners, key=lambda corner: from_source.get(corner, math.inf))
        near = nx.shortest_path_length(core, first)
        _, short, long, _ = sorted(corners, key=near.get)
        # The top row is the longer side, unless the source feeds that whole side.
        second = short if from_source.get(long) == from_source.get(first) else long
        far, width = nx.shortest_path_length(core, second), near[second]
        column = {vertex: (near[vertex] - far[vertex] + width) // 2 for vertex in core}
        places = {vertex: complex(x, near[vertex] - x) for vertex, x in column.items()}
        if len(set(places.values())) == len(core) and all(
            abs(places[a] - places[b]) == 1 for a, b in core.edges
        ):
            places = _wound(places, width + 1, len(core) // (width + 1))
            return places | _beside(places, graph, terminals)
    return {}


def _beside(places: dict[int, complex], graph: nx.Graph, terminals: Sequence[int]) -> dict[int, complex]:
    """Places for the terminals that feed the grid's left or right side from outside."""
    xs = [place.real for place in places.values()]
    beside = {}
    for terminal in terminals:
        fed = [places[other] for other in graph[terminal] if other in places]
        for side, outwards in ((min(xs), -1), (max(xs), 1)):
            if terminal not in places and {place.real for place in fed} == {side}:
                beside[terminal] = sum(fed) / len(fed) + outwards * max(1, len(fed) / 2)
    return beside


def _wound(places: dict[int, complex], columns: int, rows: int) -> dict[int, complex]:
    if columns <= LONGEST_STRIP or rows > 3:
        return places
    length = math.ceil(columns / round(math.sqrt(columns / rows)))
    wound = {}
    for vertex, place in places.items():
        band, x = divmod(place.real, length)
        y = rows - 1 - place.imag if band % 2 else place.imag
        # In a turn, the outer rows swing wide of the inner one.
        if x == length - 1 and place.real < columns - 1:
            x += rows - 1 - y
        elif x == 0 and band:
            x -= y
        wound[vertex] = complex(length - 1 - x if band % 2 else x, band * rows + y)
    return wound
