"""Reads a system back from the geometry of its diagram, as a person with a pencil would."""

from itertools import combinations

import networkx as nx
import numpy as np

from structgraph.drawing.shapes import Box, Sketch
from structgraph.structure.network import PERFECT, Network


def corners(box: Box):
    return (box.x - box.width / 2, box.y - box.height / 2), (box.x + box.width / 2, box.y + box.height / 2)


def meet(some, others, slack=0.0):
    """Which of two lists of rectangles touch or, with negative slack, overlap. Wires are thin ones."""
    a, b = (np.array(x, float).reshape(-1, 2, 2) for x in (some, others))
    return ((a[:, None, 0] <= b[None, :, 1] + slack) & (b[None, :, 0] <= a[:, None, 1] + slack)).all(axis=2)


def check_clean(sketch: Sketch) -> None:
    boxes = [corners(box) for box in sketch.boxes]
    assert all((a[0] == b[0]) != (a[1] == b[1]) for a, b in sketch.wires), "a wire is slanted"
    assert meet(boxes, boxes, 0.9).sum() == len(boxes), "boxes touch"
    assert not meet(sketch.wires, boxes, -0.01).any(), "a wire passes through a box"
    assert (meet(sketch.wires, boxes, 0.4) == meet(sketch.wires, boxes)).all(), "a wire grazes a box"
    touching = meet(sketch.wires, sketch.wires)
    assert (meet(sketch.wires, sketch.wires, 0.4) == touching).all(), "wires all but touch"
    dots, hops = set(sketch.dots()), sketch.crossings()
    for i, j in np.argwhere(np.triu(touching, 1)):
        pair = sketch.wires[i], sketch.wires[j]
        point, far = tuple(np.max(pair, axis=0)[0]), tuple(np.min(pair, axis=0)[1])
        assert point == far, "wires lie on each other"
        ending = sum(point in wire for wire in pair)
        if ending < 2:
            assert (point in dots) != (ending == 0 and point[0] in hops[i] + hops[j]), "neither dot nor hop"


def read_back(sketch: Sketch, unit_of: dict[str, int], terminals: list[str]) -> Network:
    """The network that the picture shows. `unit_of` numbers the units by their labels."""
    pieces = list(sketch.wires)
    for arrow in sketch.arrows:
        at = (arrow.x, arrow.y)
        (index,) = np.flatnonzero(meet([(at, at)], pieces))
        start, end = pieces.pop(index)
        before, after = sorted(_beside(arrow, step) for step in (-0.25, 0.25))
        pieces += [(start, before), (after, end)]

    def through(point):
        return np.flatnonzero(meet([(point, point)], pieces)).tolist()

    # Wires join at a dot, or where one goes on from the end of another.
    joints = [through(dot) for dot in sketch.dots()]
    ending = {}
    for index, piece in enumerate(pieces):
        for point in piece:
            ending.setdefault(point, []).append(index)
    wiring = nx.empty_graph(len(pieces))
    wiring.add_edges_from(pair for joint in (*joints, *ending.values()) for pair in combinations(joint, 2))
    boxes = sketch.boxes
    nets = list(nx.connected_components(wiring))
    net_of = {piece: len(boxes) + i for i, net in enumerate(nets) for piece in net}
    arcs = [tuple(net_of[through(_beside(a, step))[0]] for step in (-0.25, 0.25)) for a in sketch.arrows]
    heads = {head for _, head in arcs}
    edges = []
    for box, piece in np.argwhere(meet([corners(box) for box in boxes], pieces)).tolist():
        net = net_of[piece]
        if boxes[box].role == "voter":
            arcs.append((net, box) if net in heads else (box, net))
        else:
            edges.append((box, net))
    named = {box.label: i for i, box in enumerate(boxes) if box.role == "terminal"}
    owner = [unit_of[box.label] if box.role in ("unit", "spare") else PERFECT for box in boxes]
    votes = [int(box.label.split("/")[0]) if box.role == "voter" else 1 for box in boxes]
    return Network(
        components=tuple(unit_of),
        sizes=(len(unit_of),),
        labels=tuple(range(len(boxes) + len(nets))),
        owner=(*owner, *[PERFECT] * len(nets)),
        edges=tuple(edges),
        arcs=tuple(arcs),
        votes=(*votes, *[1] * len(nets)),
        terminals=tuple(named[name] for name in terminals),
    )


def _beside(arrow, step):
    return arrow.x + step * arrow.dx, arrow.y + step * arrow.dy


def check_true(sketch: Sketch, network: Network, spares) -> None:
    """The picture has every unit, and works in the same states as the system. Many states are sampled."""
    units = list(dict.fromkeys(box.label for box in sketch.boxes if box.role in ("unit", "spare")))
    size = len(units)
    if size <= 15:
        up = (np.arange(max(8, 2**size)) >> np.arange(size)[:, None]) & 1 == 1
    else:
        up = np.random.default_rng(0).random((size, 2**13)) < np.linspace(0.05, 0.95, 2**13)
    up = np.packbits(up, axis=1)
    names = [str(name) for name in network.components]
    component_up = np.zeros((len(names), up.shape[1]), np.uint8)
    owners = [names.index(label.split()[0].rstrip("′″‴")) for label in units]
    # A component in two places may be stacked with its spares in one, and stand apart from them in the other.
    echoes = [i for i, label in enumerate(units) if "+" in label and label.split()[0] in units]
    up[echoes] = 0
    np.bitwise_or.at(component_up, owners, up)
    up[echoes] = component_up[owners][echoes]
    for node, owner in enumerate(network.owner):
        if owner != PERFECT:
            boxes = [box for box in sketch.boxes if box.node == node]
            assert sum(box.role == "unit" for box in boxes) == 1
            assert sum(box.spares for box in boxes) == spares[network.type_of[owner]]
    terminals = [str(network.labels[node]) for node in network.terminals]
    shown = read_back(sketch, {label: i for i, label in enumerate(units)}, terminals)
    assert (shown.works(up) == network.works(component_up)).all(), "the picture shows another system"
