"""Reads a system back from the geometry of its diagram, as a person with a pencil would."""

import math
from dataclasses import replace
from functools import partial
from itertools import combinations

import networkx as nx
import numpy as np

from structgraph.drawing.badges import BADGE_HEIGHT, SMALL
from structgraph.drawing.shapes import Sketch, TextBox
from structgraph.structure.network import PERFECT, Network


def corners(box: TextBox):
    return (box.x - box.width / 2, box.y - box.height / 2), (box.x + box.width / 2, box.y + box.height / 2)


def meet(some, others, slack=0.0):
    """Which of two lists of rectangles touch or, with negative slack, overlap. Wires are thin ones."""
    a, b = (np.array(x, float).reshape(-1, 2, 2) for x in (some, others))
    return ((a[:, None, 0] <= b[None, :, 1] + slack) & (b[None, :, 0] <= a[:, None, 1] + slack)).all(axis=2)


def lying_on(points, wires):
    """The distance from each point to each wire."""
    points = np.array(points, float).reshape(-1, 1, 2)
    start, end = np.array(wires, float).reshape(-1, 2, 2).transpose(1, 0, 2)
    share = ((points - start) * (end - start)).sum(axis=2) / ((end - start) ** 2).sum(axis=1)
    return np.linalg.norm(start + share.clip(0, 1)[..., None] * (end - start) - points, axis=2)


def touch(wires, boxes, slack=1e-6):
    """Which wires reach which boxes, found by clipping each wire to each box."""
    wires, boxes = (np.array(x, float).reshape(-1, 2, 2) for x in (wires, boxes))
    start, step = wires[:, None, 0], wires[:, None, 1] - wires[:, None, 0] + 1e-13
    sides = np.array([boxes[:, 0] - slack - start, boxes[:, 1] + slack - start]) / step
    return sides.min(axis=0).max(axis=2).clip(0) <= sides.max(axis=0).min(axis=2).clip(max=1)


def check_clean(sketch: Sketch, *, slanted=False) -> None:
    wires, boxes = sketch.wires, [corners(box) for box in sketch.boxes]
    assert slanted or all((a[0] == b[0]) != (a[1] == b[1]) for a, b in wires), "a wire is slanted"
    assert meet(boxes, boxes, 0.9).sum() == len(boxes), "boxes touch"
    assert not touch(wires, boxes, -0.01).any(), "a wire passes through a box"
    assert (touch(wires, boxes, 0.4) == touch(wires, boxes)).all(), "a wire grazes a box"
    ends = [end for wire in wires for end in wire]
    gaps = lying_on(ends, wires)
    assert not ((gaps > 1e-6) & (gaps <= 0.4)).any(), "wires all but touch"
    dots = sketch.dots()
    assert not (slanted and dots), "wires are joined outside a box"
    contacts = {}
    for end, wire in np.argwhere(gaps < 1e-6).tolist():
        assert ends[end] in wires[wire] or ends[end] in dots, "a joint has no dot"
        if end // 2 != wire:
            assert contacts.setdefault(frozenset((end // 2, wire)), ends[end]) == ends[end], "wires overlap"
    hops = sketch.crossings()
    start, step = np.array(wires)[:, 0], np.diff(wires, axis=1)[:, 0]
    for i, j in np.argwhere(np.triu(meet(wires, wires), 1)).tolist():
        pair = np.array([step[i], -step[j]]).T
        if frozenset((i, j)) not in contacts and abs(np.linalg.det(pair)) > 1e-9:
            shares = np.linalg.solve(pair, start[j] - start[i])
            if 0 < min(shares) <= max(shares) < 1:
                x = start[i, 0] + shares[0] * step[i, 0]
                assert any(abs(x - hop) < 1e-6 for hop in hops[i] + hops[j]), "a crossing has no hop"


def check_marks(sketch: Sketch, measure=len) -> None:
    """A box holds its label and badges, and keeps them apart. `check_clean` keeps all else out of the box."""
    for box in sketch.boxes:
        if not box.badges and box.role != "switch":
            continue
        (x, y), (dx, dy) = box.face, box.label_at
        size = SMALL if box.role == "switch" else 1
        things = [_about(x + dx, y + dy, size * measure(box.label), size * 2)] if box.label else []
        things += [_about(x + badge.x, y + badge.y, badge.width, BADGE_HEIGHT) for badge in box.badges]
        low, high = _about(x, y, box.width - box.stacked + 1e-9, box.height - box.stacked + 1e-9)
        assert (np.array(things) >= low).all(), "a mark leaves its box"
        assert (np.array(things) <= high).all(), "a mark leaves its box"
        assert meet(things, things, 0.1).sum() == len(things), "marks touch"
        if poles := poles_of(box):
            assert not touch([poles[:2]], things, 0.3).any(), "a lever strikes its word"
            assert not meet([(pole, pole) for pole in poles], things, 0.5).any(), "a contact touches a word"
            assert (lying_on(poles[2:], [poles[:2]]) > 1).all(), "a lever touches a spare's contact"


def _about(x, y, width, height):
    return (x - width / 2, y - height / 2), (x + width / 2, y + height / 2)


def poles_of(box: TextBox):
    return [(box.x + x, box.y + y) for x, y in box.poles]


def read_marks(sketch: Sketch):
    """By node, the word beside its switch or None, and the letters on its box."""
    words = {}
    letters = {}
    for box in sketch.boxes:
        if box.role == "unit":
            words[box.node] = next((badge.text for badge in box.badges if badge.role == "standby"), None)
            letters[box.node] = [badge.text for badge in box.badges if badge.role != "standby"]
    outlines = [corners(box) for box in sketch.boxes]
    for switch in (box for box in sketch.boxes if box.role == "switch"):
        wires = [np.flatnonzero(row < 1e-6) for row in lying_on(poles_of(switch), sketch.wires)]
        assert [len(own) for own in wires] == [1] * len(wires), "a pole has no wire of its own"
        assert touch(sketch.wires, [corners(switch)]).sum() == len(wires), "a wire ends at no pole"
        reached = touch([sketch.wires[own[0]] for own in wires[1:]], outlines)
        running, *spares = (sketch.boxes[at] for _, at in np.argwhere(reached) if sketch.boxes[at] != switch)
        assert running.role == "unit", "the lever rests on a spare"
        assert spares == [box for box in sketch.boxes if box.role == "spare" and box.node == running.node]
        words[running.node] = switch.label
    for box in sketch.boxes:
        assert not box.spares or box.waiting == bool(words[box.node]), "a spare is of the wrong kind"
    return words, letters


def read_back(sketch: Sketch, unit_of: dict[str, int], terminals: list[str]) -> Network:
    """The network that the picture shows. `unit_of` numbers the units by their labels."""
    pieces = list(sketch.wires)
    for arrow in sketch.arrows:
        at = (arrow.x, arrow.y)
        (index,) = np.flatnonzero(lying_on(at, pieces) < 1e-6)
        start, end = pieces.pop(index)
        before, after = sorted(
            (_beside(arrow, step) for step in (-0.25, 0.25)), key=partial(math.dist, start)
        )
        pieces += [(start, before), (after, end)]

    def through(point):
        return np.flatnonzero(lying_on(point, pieces) < 1e-6).tolist()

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
    for box, piece in np.argwhere(touch(pieces, [corners(box) for box in boxes]).T).tolist():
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
    # A link that is named after its ends shows no name of its own. A switch that works joins its wires.
    boxes = [
        replace(box, label=f"{network.labels[box.node]} {box.label}".strip())
        if box.label[:1] in "+#"
        else box
        for box in sketch.boxes
    ]
    sketch = replace(sketch, boxes=boxes)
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
            assert sum(box.spares for box in boxes) == spares[owner]
    terminals = [str(network.labels[node]) for node in network.terminals]
    shown = read_back(sketch, {label: i for i, label in enumerate(units)}, terminals)
    assert (shown.bit_parallel.works(up) == network.bit_parallel.works(component_up)).all(), (
        "the picture shows another system"
    )
