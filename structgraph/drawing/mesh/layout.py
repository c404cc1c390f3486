"""From a network to the plain geometry of its map."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import networkx as nx
import numpy as np

from ..._util.checks import warn
from ..badges import with_badges
from ..cells import Cells
from ..circuit import Circuit, CircuitPart, circuit_of
from ..limits import MOST_FREE_NODES, MOST_FREE_WIRES, check_size
from ..plane import Points, distance, enters
from ..shapes import GAP, Arrow, Point, Sketch, TextBox
from .grids import facing_right, grid_places
from .routes import BARE, Route, Router, WireSpan
from .spacing import Room, parted, scaled, sidestepped
from .stress import places_of, side_to_side, standing_out, turned

PATIENCE = 16
"""After so many tries, wires may come close to each other. They never come close to a box."""
DETOUR = 8
"""A wire that goes further out of its way is worth a few more tries."""
GROWTH = 0.02
"""Each try enlarges the map by this share more than the last did, so that every wire has room in the end."""
WIRE_LENGTH, ONE_WAY_LENGTH = 3, 4.5
"""The least room for a wire between two boxes. A one-way wire must hold its arrow too."""
FIRST_SIDESTEPS, RETRY_SIDESTEPS = 30, 5
"""Steps that move boxes off the wires' lines: many at the start, and few on a retry, to keep what worked."""
STRETCH_POWER = 0.3
"""A free layout follows the boxes' aspect ratio only to this power, lest wide labels flatten it."""


class _Wire(NamedTuple):
    """A connection between two sites, and the part on it if it is a link that can fail."""

    start: int
    end: int
    one_way: bool
    link: CircuitPart | None = None


def mesh_sketch(make: Cells, positions: Mapping[int, Point]) -> Sketch:
    """The diagram, with the nodes in `positions` placed as given there, where y grows upwards."""
    circuit = circuit_of(make.network, every_node=True)
    sites, wires = _sites_and_wires(circuit, make.network.links)
    index = {site: i for i, site in enumerate(sites)}
    terminals = [index[terminal] for terminal in circuit.terminals]
    parts = [circuit.parts[site] for site in sites]
    ends = np.array([(wire.start, wire.end) for wire in wires])
    graph = nx.empty_graph(len(sites))
    graph.add_edges_from(ends.tolist())
    # A node may be a voter, a unit and a terminal at once. The first of these takes its position.
    site_of = {part.node: site for site, part in reversed(list(enumerate(parts)))}
    given = {site_of[node]: complex(x, -y) for node, (x, y) in positions.items()}
    grid = {} if given else grid_places(graph, terminals)
    _check_free_sites(graph, given or grid)

    degrees = np.bincount(ends.ravel(), minlength=len(sites)).tolist()
    boxes = [_box(make, part, degree) for part, degree in zip(parts, degrees, strict=True)]
    links = [
        _link_box(make, link, [parts[a].node, parts[b].node]) if link else None for a, b, _, link in wires
    ]
    spans = [
        WireSpan(wire.start, wire.end, _half(link) if link else BARE, wire.one_way)
        for wire, link in zip(wires, links, strict=True)
    ]
    between = [2 * span.half + (ONE_WAY_LENGTH if span.one_way else WIRE_LENGTH) * (1 + 1j) for span in spans]
    room = Room(np.array([_half(box) for box in boxes]), ends, np.array(between))
    places, routes = _routed(_places(graph, given, grid, terminals, room), room, spans)
    boxes = [replace(box, x=at.real, y=at.imag) for box, at in zip(boxes, places.tolist(), strict=True)]
    return _sketch(boxes, spans, links, routes)


def _check_free_sites(graph: nx.Graph, placed: dict[int, complex]) -> None:
    free = [site for site in graph if site not in placed]
    remedy = "Give the nodes positions, or draw a part of the system."
    check_size(len(free), MOST_FREE_NODES, "nodes to be placed in a network", remedy)
    check_size(len(graph.edges(free)), MOST_FREE_WIRES, "wires at nodes to be placed in a network", remedy)


def _routed(places: Points, room: Room, spans: list[WireSpan]) -> tuple[Points, list[Route]]:
    """The places, eased until every wire has a route, and these routes."""
    ends = np.array([(span.start, span.end) for span in spans])
    failures = np.zeros(len(spans))
    attempt = 0
    while True:
        places = parted(places, room)
        routes = Router(places, room.halves, spans).routes(failures)
        failed = np.array([_unfit(route, attempt) for route in routes])
        if not failed.any():
            if any(route and route.crowded for route in routes):
                warn(
                    'some wires of this diagram are too close to tell apart. Set layout to "blocks", without positions.'
                )
            return places, [route for route in routes if route]
        # A wire that fails gets priority in the next try, and more room.
        failures += failed
        growth = 1 + GROWTH * attempt + failed.mean()
        places = sidestepped(places * growth, room, ends[failed], steps=RETRY_SIDESTEPS)
        attempt += 1


def _unfit(route: Route | None, attempt: int) -> bool:
    return (
        not route
        or (route.crowded and attempt < PATIENCE)
        or (route.detour > DETOUR and attempt < PATIENCE // 4)
    )


def _sites_and_wires(circuit: Circuit, links: frozenset[int]) -> tuple[list[int], list[_Wire]]:
    """The parts that get a place of their own, and the wires between them."""
    pieces = [(a, b, False) for a, b in circuit.edges] + [(a, b, True) for a, b in circuit.arcs]
    on_wire = {at for a, b, _ in pieces for at in (a, b) if circuit.parts[at].node in links}
    sites = [at for at in range(len(circuit.parts)) if at not in on_wire]
    index = {site: i for i, site in enumerate(sites)}
    wires = []
    ends: dict[int, list[int]] = defaultdict(list)
    for a, b, one_way in pieces:
        if not on_wire & {a, b}:
            wires.append(_Wire(index[a], index[b], one_way))
            continue
        link, end = (a, b) if a in on_wire else (b, a)
        # The wire into a link is listed before the one out of it.
        ends[link].append(end)
        if len(ends[link]) == 2:
            wires.append(_Wire(index[ends[link][0]], index[end], one_way, circuit.parts[link]))
    return sites, wires


def _box(make: Cells, part: CircuitPart, wires: int) -> TextBox:
    """A part's box, with room on its edge for all its wires."""
    (box,) = make.part(part, crowded=True).sketch.boxes
    return replace(box, width=max(box.width, 0.8 * wires), height=max(box.height, 0.5 * wires))


def _link_box(make: Cells, part: CircuitPart, ends: list[int]) -> TextBox:
    """A small box, without the part of its label that only repeats the names of its ends."""
    network, box = make.network, _box(make, part, 0)
    a, b = (re.escape(str(network.labels[end])) for end in ends)
    plain = re.fullmatch(rf"(?:{a}-{b}|{b}-{a})(#\d+)?", str(network.labels[part.node]))
    label = box.label
    if plain and network.owner.count(network.owner[part.node]) == 1:
        label = f"{plain[1] or ''} {f'+{box.spares}' if box.spares else ''}".strip()
    width, height = (make.measure(label) + 1, 2.6) if label else (2, 2)
    small = replace(box, label=label, width=max(width, height) + box.stacked, height=height + box.stacked)
    return with_badges(small, box.badges)


def _half(box: TextBox) -> complex:
    return complex(box.width, box.height) / 2


def _places(
    graph: nx.Graph, given: dict[int, complex], grid: dict[int, complex], terminals: list[int], room: Room
) -> Points:
    ends = np.array(graph.edges)
    if given:
        size = max(max(abs(at.real), abs(at.imag)) for at in given.values()) or 1.0
        return scaled(places_of(graph, {site: at / size for site, at in given.items()}), room, ends)
    # Wide boxes need wide gaps.
    usual = room.of(*ends.T).mean()
    stretch = usual.real / usual.imag
    if grid:
        places = places_of(graph, grid)
        if len(terminals) == 2:
            places = facing_right(places, *terminals)
        return scaled(places.real * stretch + 1j * places.imag, room, ends, everywhere=True)
    source, sink, *others = terminals
    places = turned(places_of(graph, {}), source, sink) if others else side_to_side(graph, source, sink)
    places = scaled(places.real * stretch**STRETCH_POWER + 1j * places.imag, room, ends)
    places = sidestepped(places, room, ends, steps=FIRST_SIDESTEPS)
    return places if others else standing_out(places, source, sink, margin=2 * room.halves.real.mean() + GAP)


def _sketch(
    boxes: list[TextBox], spans: list[WireSpan], links: list[TextBox | None], routes: list[Route]
) -> Sketch:
    sketch = Sketch(list(boxes))
    legs = np.array([leg for route in routes for leg in route.legs])
    for span, link, route in zip(spans, links, routes, strict=True):
        for leg in route.legs:
            sketch.wire(*map(_point, leg))
        for box, edge in ((boxes[span.start], route.legs[0][0]), (boxes[span.end], route.legs[-1][1])):
            sketch.leads.append(((box.x, box.y), _point(edge)))
        if link:
            x, y = _point(route.waypoint)
            sketch.boxes.append(replace(link, x=x, y=y))
            sketch.leads += [((x, y), _point(edge)) for edge in (route.legs[0][1], route.legs[1][0])]
        if span.one_way:
            sketch.arrows.append(_arrow(*route.legs[-1], legs))
    return sketch


def _arrow(start: complex, end: complex, legs: Points) -> Arrow:
    """An arrow as near the middle of a leg as the wires that cross it allow."""
    length = abs(end - start)
    heading = (end - start) / length
    spots = (start + end) / 2 + heading * (length - 1.8) * np.array(
        sorted(np.linspace(-0.5, 0.5, 21), key=abs)
    )
    near = legs[enters(legs[:, 0], legs[:, 1], (start + end) / 2, (length / 2 + GAP) * (1 + 1j))]
    others = near[(near != (start, end)).any(axis=1)]
    gaps = distance(spots[:, None], others[:, 0], others[:, 1]).min(axis=1, initial=GAP)
    return Arrow(*_point(spots[gaps.argmax()]), *_point(heading))


def _point(at: complex) -> Point:
    return float(at.real), float(at.imag)
