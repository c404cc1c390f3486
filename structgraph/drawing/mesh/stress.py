"""Places whose distances in the plane follow those in the graph.

This is stress majorization. networkx's Kamada-Kawai layout has the same aim, but can't hold a vertex still.
"""

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import shortest_path

from ..plane import Points, crosses

EFFORT = 900
"""The number of fresh starts, times the number of edges."""
STEPS = 80


def places_of(graph: nx.Graph, fixed: dict[int, complex]) -> Points:
    """A place for each of the vertices 0, 1, ... Of several tries, the one with the fewest crossings."""
    places = np.array([fixed.get(vertex, 0) for vertex in range(len(graph))], complex)
    free = np.array([vertex not in fixed for vertex in range(len(graph))])
    if not free.any():
        return places
    hops = shortest_path(nx.to_numpy_array(graph, range(len(graph))), unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() / 2 + 1
    weight = np.divide(1, hops**2, where=hops > 0, out=np.zeros_like(hops))
    # Shortening the long distances opens the branches at a hub and makes the whole rounder.
    hops **= 0.8
    if len(set(fixed.values())) > 1:
        among = np.ix_(~free, ~free)
        places /= abs(places[:, None] - places)[among].sum() / hops[among].sum()
    laplacian = np.diag(weight.sum(axis=1) + 1e-6) - weight
    solve = np.linalg.inv(laplacian[np.ix_(free, free)])
    anchor = laplacian[np.ix_(free, ~free)] @ places[~free]
    pull = (weight * hops)[free]
    chance = np.random.default_rng(0)
    tries = []
    # Vertices with like distances to the rest start near each other, and less so with each try.
    profile = hops**2 - (hops**2).mean(axis=1, keepdims=True)
    profile -= profile.mean(axis=0)
    middle = places[~free].sum() / max(1, len(fixed))
    for attempt in range(max(1, min(10, EFFORT // len(graph.edges)))):
        start = np.linalg.qr(profile @ chance.normal(size=(len(graph), 2)))[0] * np.sqrt(len(graph))
        start += chance.normal(0, 0.01 + 0.15 * attempt, start.shape)
        places[free] = middle + start[free] @ [1, 1j]
        for _ in range(STEPS):
            apart = places[free, None] - places
            places[free] = solve @ ((pull / (abs(apart) + 1e-9) * apart).sum(axis=1) - anchor)
        tries.append(places.copy())
    ends = np.array(graph.edges).T
    return min(tries, key=lambda places: int(crosses(*places[ends]).sum()))


def turned(places: Points, source: int, sink: int) -> Points:
    """The places with their longest axis level, and the source on the left of the sink."""
    places = places - places.mean()
    places = places * np.exp(-0.5j * np.angle((places**2).sum()))
    return np.asarray(places if places[source].real <= places[sink].real else -places)
