"""The geometry of single parts with their spares, and of series and parallel nests."""

import math
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from .._util.phrases import shortened
from ..structure.network import Network
from .badges import SMALL, sized, with_badges
from .circuit import CircuitPart
from .marks import NO_MARKS, Marks, units_in_words
from .nests import Nest
from .shapes import GAP, Arrow, Badge, Sketch, TextBox

HEIGHT = 4
"""Of a unit's box: a line of text, with half a line above and below."""
PRIMES = "′″‴"
"""The marks of spares that are drawn one by one. Any more fold into a stack."""
LONGEST_LABEL = 60
"""In characters. A longer name loses its middle, lest one box dwarf the rest."""
LEVER = 5
"""How far a switch's pivot is from the line of its contacts."""


@dataclass
class DrawnCell:
    """A sketch from x = 0 to `width`, with pins on its left and right edges at whole values of y."""

    sketch: Sketch
    width: float
    left: Sequence[int] = (0,)
    right: Sequence[int] = (0,)

    def reach(self) -> tuple[float, float]:
        """How far it reaches above and below y = 0."""
        _, top, _, bottom = self.sketch.bounds()
        return -top, bottom


@dataclass
class _Frame:
    """A cell whose members are not yet copied into it: copying at every level of nesting would take too long."""

    sketch: Sketch
    width: float
    above: float
    below: float
    has_boxes: bool
    members: list[tuple["_Frame", float, float]] = field(default_factory=list)
    """Each with the x and y of its origin."""

    def cell(self) -> DrawnCell:
        sketch = Sketch()
        waiting: list[tuple[_Frame, float, float]] = [(self, 0, 0)]
        while waiting:
            frame, x, y = waiting.pop()
            sketch.add(frame.sketch, x, y)
            waiting += [(member, x + dx, y + dy) for member, dx, dy in frame.members[::-1]]
        return DrawnCell(sketch, self.width)


def pitch(distance: float) -> int:
    """`distance` rounded up to an even number, so that a pin halfway lies at a whole number."""
    return 2 * math.ceil(distance / 2)


def one_line(name: object) -> str:
    """A name without the line breaks and control characters that no font can show."""
    return "".join(
        " " if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or c in "\ufffe\uffff" else c
        for c in str(name)
    )


def _option_badges(options: Sequence[str]) -> list[Badge]:
    """For a box whose units are these options."""
    return [
        Badge("option", one_line(units_in_words(name, units))) for name, units in Counter(options).items()
    ]


@dataclass(frozen=True)
class Cells:
    """The maker of cells for one network."""

    network: Network
    spares: Sequence[int]
    """The spares of each component."""
    measure: Callable[[str], float]
    """The width of a text."""
    marks: Marks = NO_MARKS
    upright: bool = False
    """Whether the cells will be transposed, while their labels must stay level."""

    def nest(self, nest: Nest) -> DrawnCell:
        def framed(part: CircuitPart) -> _Frame:
            cell = self.part(part)
            return _Frame(cell.sketch, cell.width, *cell.reach(), bool(cell.sketch.boxes))

        def joined(inner: Nest, members: list[_Frame]) -> _Frame:
            if inner.logic != "voted":
                return _joined(inner, members)
            voter = TextBox("voter", f"{inner.votes}/{len(members)}", -1, 6, GAP * len(members) + 2)
            return _voted(members, self._box(voter))

        return nest.fold(framed, joined).cell()

    def part(self, part: CircuitPart, left: int = 1, right: int = 1, *, crowded: bool = False) -> DrawnCell:
        """A part with so many pins. A `crowded` one has wires above or below, where its spares would go."""
        if part.role == "net":
            return DrawnCell(Sketch(), 0)
        name = self._name(part)
        height = max(HEIGHT, GAP * max(left, right))
        pins = range(1 - left, left, GAP), range(1 - right, right, GAP)
        if part.role == "voter":
            inputs = sum(start != part.node for start in self.network.inputs[part.node])
            votes = f"{self.network.votes[part.node]}/{inputs}"
            boxes = [self._box(TextBox("voter", votes, part.node, 6, height + 2))]
        elif part.role != "unit":
            boxes = [self._box(TextBox(part.role, name, part.node, 3, 3))]
        else:
            component = self.network.owner[part.node]
            warmth = self.marks.warmth.get(component) if self.spares[component] else None
            unit = TextBox("unit", name, part.node, 5, height, waiting=warmth is not None)
            # A switch has one way out.
            folded = crowded or max(left, right) > 2 or (unit.waiting and right != 1)
            boxes = self._units(unit, component, folded)
            if warmth and not folded:
                return self._standby_bank(boxes, pins[0], warmth)
        return _bank(boxes, *pins)

    def _units(self, unit: TextBox, component: int, folded: bool) -> list[TextBox]:
        """A unit and its spares, which are `folded` into its own box if they have no room beside it."""
        name, spares = unit.label, self.spares[component]
        badges = list(self.marks.badges.get(component, ()))
        options = list(Counter(self.marks.parts.get(component, {})).elements())
        if spares and folded:
            switch = [Badge("standby", self.marks.warmth[component])] if unit.waiting else []
            stack = replace(unit, label=f"{name} +{spares}", spares=spares)
            return [self._box(stack, _option_badges(options) + switch + badges)]
        boxes = [self._box(unit, _option_badges(options[:1]) + badges)]
        if spares > len(PRIMES):
            stack = replace(unit, role="spare", label=f"{name}′ ×{spares}", spares=spares)
            return [*boxes, self._box(stack, _option_badges(options[1:]))]
        for place, prime in enumerate(PRIMES[:spares], 1):
            spare = replace(unit, role="spare", label=name + prime, spares=1)
            boxes.append(self._box(spare, _option_badges(options[place : place + 1])))
        return boxes

    def _standby_bank(self, boxes: list[TextBox], left: range, warmth: str) -> DrawnCell:
        """A bank with a changeover switch in place of its right rail."""
        bank = _bank(boxes, left, range(0))
        sketch, rows = bank.sketch, [box.y for box in bank.sketch.boxes]
        switch = self._switch(boxes[0].node, rows, warmth)
        start = bank.width + GAP
        end = start + switch.width
        for y in rows:
            sketch.wire((bank.width, y), (start, y))
        sketch.boxes.append(replace(switch, x=(start + end) / 2))
        sketch.wire((end, switch.y), (end + 1, switch.y), (end + 1, 0))
        return DrawnCell(sketch, end + 1, left)

    def _switch(self, node: int, rows: list[float], warmth: str) -> TextBox:
        """Its contacts are on its left edge, at these heights, and its pivot is in the middle of its right edge."""
        middle, word = rows[-1] / 2, math.ceil(SMALL * self.measure(warmth))
        # The word stands on the side of the pivot that the lever is not on.
        if self.upright:
            width, height = LEVER, 2 * max(middle + 1, word + 1)
            label_at = (1 + word / 2, width / 2 - 1.2)
        else:
            width, height = max(LEVER, word + 1), 2 * (middle + 1)
            label_at = ((width - word) / 2, 1.8)
        poles = [(width / 2, 0.0), *((-width / 2, y - middle) for y in rows)]
        turned = tuple((y, x) if self.upright else (x, y) for x, y in poles)
        return TextBox("switch", warmth, node, width, height, y=middle, label_at=label_at, poles=turned)

    def _name(self, part: CircuitPart) -> str:
        """A component that is drawn twice has the same label in both places."""
        network, node = self.network, part.node
        name = network.components[network.owner[node]] if part.role == "unit" else network.labels[node]
        return shortened(one_line(name), LONGEST_LABEL)

    def _box(self, box: TextBox, badges: Sequence[Badge] = ()) -> TextBox:
        """The box, enlarged to fit its label and badges."""
        edge = 1 if box.stacked else 0
        width = max(box.width, math.ceil(self.measure(box.label) + 1.6)) + edge
        box = replace(box, width=width, height=box.height + edge)
        box = with_badges(box, [sized(badge, self.measure) for badge in badges])
        return replace(box, width=box.height, height=box.width) if self.upright else box


def _bank(boxes: list[TextBox], left: range, right: range) -> DrawnCell:
    """Boxes in parallel, the first in line with the pins. Each pin has a rail of its own to the others."""
    width = max(box.width for box in boxes)
    start, end = (GAP * len(pins) if len(boxes) > 1 else 0 for pins in (left, right))
    sketch, y = Sketch(), 0.0
    for index, box in enumerate(boxes):
        if index > 0:
            y += (boxes[index - 1].height + box.height) / 2 + 1
        sketch.boxes.append(replace(box, x=start + width / 2, y=y, width=width))
    if len(boxes) > 1:
        for pins, edge, outwards in ((left, start, -GAP), (right, start + width, GAP)):
            for index, pin in enumerate(pins):
                rail = edge + outwards * (index + 1)
                sketch.wire((edge + outwards * len(pins), pin), (edge, pin))
                sketch.wire((rail, pin), (rail, y + pin))
                for box in sketch.boxes[1:]:
                    sketch.wire((rail, box.y + pin), (edge, box.y + pin))
    return DrawnCell(sketch, start + width + end, left, right)


def _joined(nest: Nest, members: list[_Frame]) -> _Frame:
    if nest.logic in ("forward", "backward"):
        arrow = Arrow(0.5, 0, 1 if nest.logic == "forward" else -1, 0)
        return _Frame(Sketch([], [((0, 0), (1, 0))], [arrow]), 1, 0, 0, False)
    return _series(members) if nest.logic == "series" else _parallel(members)


def _series(members: list[_Frame]) -> _Frame:
    sketch, x = Sketch(), 0.0
    placed: list[tuple[_Frame, float, float]] = []
    for index, member in enumerate(members):
        if index:
            # An arrow takes the place of the gap between its neighbours.
            gap = GAP + 1 if member.has_boxes and members[index - 1].has_boxes else GAP - 0.5
            sketch.wire((x, 0), (x + gap, 0))
            x += gap
        placed.append((member, x, 0))
        x += member.width
    above = max((member.above for member in members), default=0)
    below = max((member.below for member in members), default=0)
    return _Frame(sketch, x, above, below, any(member.has_boxes for member in members), placed)


def _stacked(members: list[_Frame]) -> _Frame:
    """Members one under the other, fed by a rail on their left. Their right ends are still loose."""
    rows = [0]
    for upper, lower in pairwise(members):
        rows.append(rows[-1] + pitch(upper.below + GAP + lower.above))
    middle = rows[-1] // 2
    # A branch just off the middle would put two dots side by side.
    middle = min((row for row in rows if abs(row - middle) < GAP), default=middle)
    width = max(member.width for member in members) + 2 * GAP
    above, below = middle + members[0].above, rows[-1] - middle + members[-1].below
    frame = _Frame(Sketch(), width, above, below, any(member.has_boxes for member in members))
    frame.sketch.wire((0, -middle), (0, rows[-1] - middle))
    for member, row in zip(members, rows, strict=True):
        x, y = (width - member.width) / 2, row - middle
        frame.members.append((member, x, y))
        frame.sketch.wire((0, y), (x, y))
    return frame


def _parallel(members: list[_Frame]) -> _Frame:
    frame = _stacked(members)
    for member, x, y in frame.members:
        frame.sketch.wire((x + member.width, y), (frame.width, y))
    frame.sketch.wire((frame.width, frame.members[0][2]), (frame.width, frame.members[-1][2]))
    return frame


def _voted(members: list[_Frame], voter: TextBox) -> _Frame:
    """Each member has its own wire into the voter."""
    frame = _stacked(members)
    ends = list(zip(frame.members, range(1 - len(members), len(members), GAP), strict=True))
    # The outer wires turn last, so none cross.
    falling, rising = sum(y < pin for (*_, y), pin in ends), sum(y > pin for (*_, y), pin in ends)
    edge = frame.width + max(falling, rising) + GAP
    for index, ((member, x, y), pin) in enumerate(ends):
        turn = edge - GAP - 1 - (index if y < pin else len(members) - 1 - index if y > pin else 0)
        frame.sketch.wire((x + member.width, y), (turn, y), (turn, pin), (edge, pin))
        frame.sketch.arrows.append(Arrow(edge - 1.5, pin, 1, 0))
    frame.sketch.boxes.append(replace(voter, x=edge + voter.width / 2))
    return replace(frame, width=edge + voter.width, has_boxes=True)
