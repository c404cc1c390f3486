"""From the core of a circuit to the plain geometry of its block diagram.

This is the layered drawing of Sugiyama, Tagawa and Toda (1981), with columns for layers. Its steps are layer
assignment (`ranks`), dummy vertices (`lanes`), crossing reduction (`ordering`) and coordinate assignment (here).
Then `channels` routes the wires between the columns.
"""

from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise

from ..cells import Cells, DrawnCell, pitch
from ..circuit import CircuitPart
from ..nests import CoreBranch
from ..shapes import GAP, Sketch
from .channels import route
from .columns import Columns, Pin, columns_of
from .program import LinearProgram

STRAIGHT_COST = 1.0
"""For each unit by which a net's top wire, or its bottom one, is out of line."""
SYMMETRY_COST = 0.25
"""For a fork that is off centre. It is small, so that it only chooses among equally straight layouts."""
SPREAD_COST = 0.01
"""For the room between neighbours in a column: just enough to close the gaps that nothing else needs."""
MOST_PULLS = 100
"""Of more wires into one box, only an even sample is straightened, which keeps the linear program quick."""


def block_sketch(
    parts: dict[int, CircuitPart], branches: list[CoreBranch], terminals: list[int], make: Cells
) -> Sketch:
    columns = columns_of(parts, branches, terminals, make)
    height = _heights(columns)
    sketch, x = Sketch(), 0.0
    for slots, nets in zip(columns.slots, columns.nets, strict=True):
        x += _place_column(sketch, x, slots, columns, height)
        wires, width = route(
            [([height[a] + y for a, y in left], [height[b] + y for b, y in right]) for left, right in nets]
        )
        sketch.add(wires, x, 0)
        x += width
    sketch.straighten()
    return sketch


def _heights(columns: Columns) -> dict[Hashable, int]:
    """The height of each slot, such that wires are short and straight and forks are symmetric.

    As in Gansner et al. (1993), a linear program minimizes the weighted sum of |y_a - y_b| over the wires, while
    neighbours in a column keep their distance.
    """
    program = LinearProgram()
    for slots in columns.slots:
        for a, b in pairwise(slots):
            rung = columns.rungs.get((a, b))
            room = GAP if rung is None else rung.width + 2 * GAP
            distance = columns.cells[a].reach()[1] + room + columns.cells[b].reach()[0]
            program.apart(a, b, pitch(distance), cost=SPREAD_COST)
    for left, right in _pulling_nets(columns):
        ends = [(left[0], right[0]), (left[-1], right[-1])]
        for pairs, cost in ((ends[:1], STRAIGHT_COST), (ends[1:], STRAIGHT_COST), (ends, SYMMETRY_COST)):
            terms: list[tuple[Hashable, float]] = [t for a, b in pairs for t in ((a[0], 1), (b[0], -1))]
            # A kink shows most in a wire that doesn't fork.
            weight = 2 if len(left) == len(right) == 1 else 1
            program.near_zero(terms, sum(a[1] - b[1] for a, b in pairs), cost * weight)
    return program.solve()


def _pulling_nets(columns: Columns) -> list[tuple[list[Pin], list[Pin]]]:
    nets = [net for channel in columns.nets for net in channel]
    into = defaultdict(list)
    for index, (_, right) in enumerate(nets):
        into[right[0][0]].append(index)
    sample = (index for fan in into.values() for index in fan[:: 1 + len(fan) // MOST_PULLS])
    return [nets[index] for index in sorted(sample)]


def _place_column(
    sketch: Sketch, x: float, slots: list[int], columns: Columns, height: dict[Hashable, int]
) -> float:
    """Draw a column with its left edge at `x`, and return its width."""
    rungs = {pair: columns.rungs[pair] for pair in pairwise(slots) if pair in columns.rungs}
    half_width = max(columns.cells[slot].width for slot in slots) / 2
    reaches = [rung.reach() for rung in rungs.values()]
    before = max([half_width, *(left for left, _ in reaches)])
    after = max([half_width, *(right for _, right in reaches)])
    middle = x + before
    for slot in slots:
        cell, y = columns.cells[slot], height[slot]
        sketch.add(cell.sketch, middle - cell.width / 2, y)
        for pin in cell.left:
            sketch.wire((x, y + pin), (middle - cell.width / 2, y + pin))
        for pin in cell.right:
            sketch.wire((middle + cell.width / 2, y + pin), (middle + after, y + pin))
    for (a, b), rung in rungs.items():
        top, bottom = height[a] + columns.cells[a].reach()[1], height[b] - columns.cells[b].reach()[0]
        _place_rung(sketch, rung, middle, top, bottom)
    return float(before + after)


def _place_rung(sketch: Sketch, rung: DrawnCell, x: float, top: float, bottom: float) -> None:
    y = (top + bottom - rung.width) / 2
    sketch.add(rung.sketch.transposed(), x, y)
    sketch.wire((x, top), (x, y))
    sketch.wire((x, y + rung.width), (x, bottom))
