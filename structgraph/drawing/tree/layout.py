"""From the outline of a fault tree to its plain geometry.

Subtrees are laid out from the bottom up, and pushed together until their contours meet, as in Reingold and Tilford's
tidy trees. In a tree that would be too wide, the inputs that end at a gate hang from it in columns.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..._util.phrases import count, shortened
from ..badges import SMALL
from ..cells import HEIGHT, LONGEST_LABEL, Cells, one_line
from ..circuit import CircuitPart
from ..shapes import GAP, Sketch, TextBox
from .events import Events
from .outline import Entry

STEM = 1
"""The wire between a box and its symbol."""
GATE, CIRCLE, TRIANGLE = 5, 3, (5, 4)
"""The sizes of the symbols."""
REPEATED = "R"
"""In the circle of a basic event that is an input more than once."""
PAGE_WIDTH = 170
"""About 12 inches. A tree that is wider, and more than twice as wide as high, gets columns."""
LONGEST_COLUMN = 12
"""In events."""


class _Sign(NamedTuple):
    """An event's box and the symbol under it, with the triangle that transfers to it refer to."""

    box: TextBox
    symbol: TextBox
    target: TextBox | None = None

    def reach(self) -> tuple[int, int]:
        """How far it reaches to the left and to the right of its middle."""
        half = math.ceil(max(self.box.width, self.symbol.width) / 2)
        return half, half + (GAP + TRIANGLE[0] if self.target else 0)


@dataclass
class _Subtree:
    """It hangs from a wire at x = 0."""

    signs: list[_Sign]
    """One, or a column of several beside a rail."""
    contour: list[tuple[int, int]]
    """Its left and right edges in each row, from its own on down."""
    inputs: list[tuple["_Subtree", int]] = field(default_factory=list)
    """Each with its x."""


def tree_sketch(events: Events, entries: list[Entry], make: Cells) -> Sketch:
    """The picture with the shortest columns that give it the shape of a page, or else the narrowest."""
    referred = {entry.event for entry in entries if entry.role == "transfer"}
    targets = [entry.event for entry in entries if entry.role == "gate" and entry.event in referred]
    numbers = {gate: str(number) for number, gate in enumerate(targets, 1)}
    signs = {id(entry): _sign(entry, events, numbers, make) for entry in entries}
    tried = []
    for column in range(1, LONGEST_COLUMN + 1):
        sketch = _sketch(_arranged(entries, lambda entry: signs[id(entry)], column))
        left, top, right, bottom = sketch.bounds()
        if right - left <= max(PAGE_WIDTH, 2 * (bottom - top)):
            return sketch
        tried.append((right - left, sketch))
    return min(tried, key=lambda pair: pair[0])[1]


def _sign(entry: Entry, events: Events, numbers: dict[int, str], make: Cells) -> _Sign:
    event = entry.event
    if entry.role == "basic":
        (unit,) = make.part(CircuitPart("unit", event), crowded=True).sketch.boxes
        letter = REPEATED if events.uses[event] > 1 else ""
        return _Sign(unit, TextBox("basic", letter, event, CIRCLE, CIRCLE))
    name = shortened(one_line(events.network.labels[event]), LONGEST_LABEL)
    if entry.role == "more":
        name = f"{len(entry.hidden):,} more inputs"
    box = TextBox("event", name, event, max(GATE, math.ceil(make.measure(name) + 1.6)), HEIGHT)
    if entry.hidden:
        words = count(entry.below, "event")
        width = max(TRIANGLE[0], math.ceil(SMALL * make.measure(words)))
        return _Sign(box, TextBox("cut", words, event, width, GATE, label_at=(0, GATE / 2 - 0.8)))
    triangle = TextBox("transfer", numbers.get(event, ""), event, *TRIANGLE, label_at=(0, 0.9))
    if entry.role == "transfer":
        return _Sign(box, triangle)
    return _Sign(box, _gate(event, events, make), triangle if event in numbers else None)


def _gate(event: int, events: Events, make: Cells) -> TextBox:
    needed, inputs = events.needed[event], len(events.inputs[event])
    if needed in (1, inputs):
        return TextBox("or" if needed == 1 else "and", "", event, GATE, GATE)
    votes = f"{needed}/{inputs}"
    width = max(GATE, math.ceil(SMALL * make.measure(votes) + 2))
    return TextBox("at least", votes, event, width, GATE, label_at=(0, 0.2))


def _arranged(entries: list[Entry], sign_of: Callable[[Entry], _Sign], column: int) -> _Subtree:
    """The whole tree, with up to `column` events in a column."""
    done: dict[int, _Subtree] = {}
    for entry in entries[::-1]:
        ends = [sign_of(each) for each in entry.inputs if not each.inputs]
        if column > 1 and len(ends) > 1:
            length = math.ceil(len(ends) / math.ceil(len(ends) / column))
            below = [done[id(each)] for each in entry.inputs if each.inputs]
            below += [_column(ends[first : first + length]) for first in range(0, len(ends), length)]
        else:
            below = [done[id(each)] for each in entry.inputs]
        done[id(entry)] = _over(sign_of(entry), below)
    return done[id(entries[0])]


def _column(signs: list[_Sign]) -> _Subtree:
    if len(signs) == 1:
        return _over(signs[0], [])
    return _Subtree(signs, [(0, GAP + max(sum(sign.reach()) for sign in signs))] * len(signs))


def _over(sign: _Sign, below: list[_Subtree]) -> _Subtree:
    """The sign over the middle of its inputs, which stand as close as their contours allow."""
    contour: list[tuple[int, int]] = []
    places = []
    for subtree in below:
        beside = zip(contour, subtree.contour, strict=False)
        x = max((right + GAP - left for (_, right), (left, _) in beside), default=0)
        places.append(x)
        for row, (left, right) in enumerate(subtree.contour):
            contour[row : row + 1] = [(contour[row][0] if row < len(contour) else x + left, x + right)]
    middle = max(places, default=0) // 2
    # An input just off the middle would look like a kink.
    middle = min((x for x in places if abs(x - middle) <= GAP), default=middle)
    before, after = sign.reach()
    return _Subtree(
        [sign],
        [(-before, after), *((left - middle, right - middle) for left, right in contour)],
        [(subtree, x - middle) for subtree, x in zip(below, places, strict=True)],
    )


def _sketch(whole: _Subtree) -> Sketch:
    placed = [(whole, 0, 0)]
    for subtree, x, row in placed:
        placed += [(each, x + shift, row + 1) for each, shift in subtree.inputs]
    tallest = [0.0] * len(whole.contour)
    for subtree, _, first in placed:
        for row, sign in enumerate(subtree.signs, first):
            tallest[row] = max(tallest[row], sign.box.height)
    tops = [0.0]
    for height in tallest:
        tops.append(tops[-1] + height + STEM + GATE + 2 * GAP)
    sketch = Sketch()
    for subtree, x, row in placed:
        if len(subtree.signs) > 1:
            _draw_column(sketch, subtree.signs, x, tops[row:])
            continue
        if row:
            sketch.wire((x, tops[row] - GAP), (x, tops[row]))
        symbol = _draw_sign(sketch, subtree.signs[0], x, tops[row])
        if subtree.inputs:
            foot, bus = (x, symbol.y + symbol.height / 2), tops[row + 1] - GAP
            sketch.leads.append(((x, symbol.y), foot))
            sketch.wire(foot, (x, bus))
            sketch.wire((x + subtree.inputs[0][1], bus), (x + subtree.inputs[-1][1], bus))
    return sketch


def _draw_column(sketch: Sketch, signs: list[_Sign], rail: float, tops: list[float]) -> None:
    middle, y = rail + GAP + max(sign.reach()[0] for sign in signs), tops[0] - GAP
    for sign, top in zip(signs, tops, strict=False):
        above, y = y, top + sign.box.height / 2
        sketch.wire((rail, above), (rail, y), (middle - sign.box.width / 2, y))
        _draw_sign(sketch, sign, middle, top)


def _draw_sign(sketch: Sketch, sign: _Sign, x: float, top: float) -> TextBox:
    """Draw it, and return its symbol as placed."""
    y, bottom = top + sign.box.height / 2, top + sign.box.height
    symbol = replace(sign.symbol, x=x, y=bottom + STEM + sign.symbol.height / 2)
    sketch.boxes += [replace(sign.box, x=x, y=y), symbol]
    sketch.wire((x, bottom), (x, bottom + STEM))
    if sign.target:
        edge = x + sign.box.width / 2
        target = replace(sign.target, x=edge + STEM + sign.target.width / 2, y=y)
        sketch.boxes.append(target)
        sketch.wire((edge, y), (edge + STEM, y))
        sketch.leads.append(((edge + STEM, y), (target.x, y)))
    return symbol
