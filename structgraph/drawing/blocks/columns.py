"""The core of a circuit as columns of cells, in which every wire leads to the next column."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, replace

import networkx as nx

from ..cells import Cells, DrawnCell
from ..circuit import CircuitPart
from ..limits import MOST_PIECES, check_size
from ..nests import CoreBranch
from .lanes import stretch
from .ordering import Ladder, Segment, order
from .ranks import rank

Pin = tuple[int, int]
"""A slot, and the height of the pin within that slot's cell."""


@dataclass
class Columns:
    """Cells in numbered slots, in their final order but not yet at their final heights."""

    slots: list[list[int]]
    """Each column from top to bottom."""
    cells: dict[int, DrawnCell]
    rungs: dict[tuple[int, int], DrawnCell]
    """What stands between a slot and the one below it, still lying on its side."""
    nets: list[list[tuple[list[Pin], list[Pin]]]]
    """After each column, the pins to be joined: those on the left of the channel and those on its right."""


def columns_of(
    parts: dict[int, CircuitPart], branches: list[CoreBranch], terminals: list[int], make: Cells
) -> Columns:
    column_of, level, upright = rank(list(parts), branches, terminals)
    pieces = sum(column_of[branch.end] - column_of[branch.start] for branch in level)
    check_size(pieces, MOST_PIECES, "pieces of wire between columns", 'Try the layout "network".')
    nests, segments = stretch(level, parts, column_of)
    columns = order(_ladders(column_of, segments, upright, terminals[0]), segments)
    row = {slot: i for column in columns for i, slot in enumerate(column)}
    segments.sort(key=lambda segment: (row[segment[0]], row[segment[1]]))
    arriving: dict[int, list[int]] = defaultdict(list)
    leaving: dict[int, list[int]] = defaultdict(list)
    for index, (a, b) in enumerate(segments):
        leaving[a].append(index)
        arriving[b].append(index)

    rungs = {}
    for branch in upright:
        down = branch.leaving(min(branch.start, branch.end, key=row.__getitem__))
        rungs[down.start, down.end] = replace(make, upright=True).nest(down.nest)
    crowded = {slot for pair in rungs for slot in pair}
    cells = {slot: make.nest(nest) for slot, nest in nests.items()}
    for slot, part in parts.items():
        left, right = (min(len(x[slot]), 1) if part.is_net else len(x[slot]) for x in (arriving, leaving))
        cell = make.part(part, left, right, crowded=slot in crowded)
        cells[slot] = replace(cell, left=cell.left[:left], right=cell.right[:right])

    # The segments on one side of a net share a pin, and so make one net of the channel.
    joined = nx.Graph()
    for index, (a, b) in enumerate(segments):
        start = cells[a].right[bisect_left(leaving[a], index) % len(cells[a].right)]
        end = cells[b].left[bisect_left(arriving[b], index) % len(cells[b].left)]
        joined.add_edge((column_of[a], row[a], start, a), (column_of[b] - 0.5, row[b], end, b))
    nets: list[list[tuple[list[Pin], list[Pin]]]] = [[] for _ in columns]
    for pins in map(sorted, nx.connected_components(joined)):
        channel = pins[0][0]
        starts = [(slot, y) for x, _, y, slot in pins if x == channel]
        nets[channel].append((starts, [(slot, y) for x, _, y, slot in pins if x != channel]))
    return Columns(columns, cells, rungs, nets)


def _ladders(
    column_of: dict[int, int], segments: list[Segment], rungs: list[CoreBranch], source: int
) -> list[list[Ladder]]:
    """A first order, depth first, which keeps the user's order and has no crossings in a simple system."""
    flow = nx.DiGraph(segments)
    upright = nx.Graph((rung.start, rung.end) for rung in rungs)
    upright.add_nodes_from(column_of)
    sequence = {
        slot: i for i, slot in enumerate(dict.fromkeys([*nx.dfs_preorder_nodes(flow, source), *column_of]))
    }
    columns: list[list[Ladder]] = [[] for _ in range(max(column_of.values()) + 1)]
    ladders = []
    for members in nx.connected_components(upright):
        top = min((slot for slot in members if upright.degree(slot) < 2), key=sequence.__getitem__)
        ladders.append(list(nx.dfs_preorder_nodes(upright, top)))
    for ladder in sorted(ladders, key=lambda ladder: sequence[ladder[0]]):
        columns[column_of[ladder[0]]].append(ladder)
    return columns
