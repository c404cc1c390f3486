"""The shapes that a diagram is made of. One unit is half a line of text, and y grows downwards."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal, get_args

import numpy as np

from .plane import Points, close_segments, crosses, distance

Point = tuple[float, float]
TreeSymbol = Literal["and", "or", "at least", "basic", "transfer", "cut"]
"""What stands under the box of an event in a fault tree. A "cut" is the transfer to a part that is left out."""
Role = Literal["unit", "spare", "switch", "voter", "terminal", "junction", "event"] | TreeSymbol
TREE_SYMBOLS = get_args(TreeSymbol)

GAP = 2
"""The room between neighbouring shapes."""


@dataclass(frozen=True)
class Badge:
    """A small sign on a unit: its option, the letter of a group that it is in, or its folded standby switch.

    In a legend, it may also be a fault tree's symbol, or bare words.
    """

    role: Literal["copula", "beta", "shock", "standby", "option", "words"] | TreeSymbol
    text: str
    width: float = 0
    x: float = 0
    y: float = 0
    """From the `face` of its box."""


@dataclass(frozen=True)
class TextBox:
    """A labelled box about the point (x, y). While it works, it joins all the wires that end on it."""

    role: Role
    label: str
    node: int
    """The node of the network that it shows."""
    width: float
    height: float
    spares: int = 0
    """The number of spare units that it stands for."""
    x: float = 0
    y: float = 0
    waiting: bool = False
    """Whether its spares are on standby."""
    label_at: Point = (0, 0)
    """From its `face`. Like the badges and the poles, it isn't turned when the sketch is transposed."""
    badges: tuple[Badge, ...] = ()
    poles: tuple[Point, ...] = ()
    """Of a switch, from its centre: the pivot, the running unit's contact, then those of the spares."""

    @property
    def face(self) -> Point:
        """The centre of the box or, in a stack, of its front card."""
        shift = 0.5 if self.stacked else 0.0
        return self.x - shift, self.y + shift

    @property
    def stacked(self) -> bool:
        """Whether it stands for several units."""
        units = self.spares + 1 if self.role == "unit" else self.spares
        return units > 1


@dataclass(frozen=True)
class Arrow:
    """A point of a wire that can be passed only in the direction (dx, dy)."""

    x: float
    y: float
    dx: float
    dy: float


@dataclass
class Sketch:
    """Boxes, arrows, and straight wires. Two wires are joined only where one of them ends."""

    boxes: list[TextBox] = field(default_factory=list)
    wires: list[tuple[Point, Point]] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    leads: list[tuple[Point, Point]] = field(default_factory=list)
    """From the ends of wires on under their boxes, whose corners may be rounded or cut away."""

    def wire(self, *points: Point) -> None:
        self.wires += [(min(a, b), max(a, b)) for a, b in pairwise(points) if a != b]

    def add(self, other: "Sketch", x: float, y: float) -> None:
        """Copy `other` into this sketch, with its origin at (x, y)."""
        self.boxes += [replace(box, x=box.x + x, y=box.y + y) for box in other.boxes]
        self.wires += [((a + x, b + y), (c + x, d + y)) for (a, b), (c, d) in other.wires]
        self.arrows += [replace(arrow, x=arrow.x + x, y=arrow.y + y) for arrow in other.arrows]

    def transposed(self) -> "Sketch":
        return Sketch(
            [replace(box, x=box.y, y=box.x, width=box.height, height=box.width) for box in self.boxes],
            [((b, a), (d, c)) for (a, b), (c, d) in self.wires],
            [Arrow(arrow.y, arrow.x, arrow.dy, arrow.dx) for arrow in self.arrows],
        )

    def bounds(self) -> tuple[float, float, float, float]:
        """The left, top, right and bottom edges."""
        points = [point for wire in self.wires for point in wire]
        points += [(b.x + side * b.width, b.y + side * b.height) for b in self.boxes for side in (-0.5, 0.5)]
        if not points:
            return 0.0, 0.0, 0.0, 0.0
        xs, ys = zip(*points, strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    def dots(self) -> list[Point]:
        """The points where three or four wires meet."""
        ends = Counter(point for wire in self.wires for point in wire)
        start, end = _tips(self.wires)
        a, b = close_segments(start, end)
        tees: set[complex] = set()
        for tip in (start[a], end[a]):
            on_wire = (distance(tip, start[b], end[b]) < 1e-9) & (tip != start[b]) & (tip != end[b])
            tees.update(tip[on_wire].tolist())
        return [point for point, count in ends.items() if count > 2 or complex(*point) in tees]

    def straighten(self) -> None:
        """Make one wire of pieces that continue each other, except at a dot: only ends make joints."""
        dots = set(self.dots())
        start_of: dict[tuple[Point, bool], Point] = {}
        for start, end in sorted(self.wires):
            level = start[1] == end[1]
            start_of[end, level] = start if start in dots else start_of.pop((start, level), start)
        self.wires = [(start, end) for (end, _), start in start_of.items()]

    def crossings(self) -> list[list[float]]:
        """For each wire, the x of the steeper wires that it passes without a joint, from left to right."""
        start, end = _tips(self.wires)
        step = end - start
        rank = np.argsort(np.argsort(abs(np.angle(step)), kind="stable"))
        by_wire: list[list[float]] = [[] for _ in self.wires]
        a, b = crosses(start, end)
        a, b = a[rank[a] < rank[b]], b[rank[a] < rank[b]]
        along = ((start[a] - start[b]) / step[a]).imag / (step[b] / step[a]).imag
        for wire, x in zip(a.tolist(), (start[b] + along * step[b]).real.tolist(), strict=True):
            by_wire[wire].append(x)
        return [sorted(xs) for xs in by_wire]


def _tips(wires: Iterable[tuple[Point, Point]]) -> Points:
    return np.array([(complex(*start), complex(*end)) for start, end in wires]).reshape(-1, 2).T
