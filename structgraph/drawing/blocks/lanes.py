"""Branches that pass several columns, cut into one piece for each column.

The pieces are the dummy vertices of Sugiyama, Tagawa and Toda (1981), except that they may carry units.
"""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from ..circuit import CircuitPart
from ..nests import WIRE, CoreBranch, Nest
from .ordering import Segment


def stretch(
    branches: list[CoreBranch], parts: dict[int, CircuitPart], column_of: dict[int, int]
) -> tuple[dict[int, Nest], list[Segment]]:
    """Give each branch a slot in every column that it passes, and add these slots to `column_of`."""
    # Apart, parallel members hang on the bus that is there already, not on a second one.
    lanes = [
        replace(branch, nest=member if isinstance(member, Nest) else Nest("series", (member,)))
        for branch in branches
        for member in (branch.nest.members if branch.nest.logic == "parallel" else [branch.nest])
    ]
    spans = [range(column_of[lane.start] + 1, column_of[lane.end]) for lane in lanes]
    wide = {column_of[slot] for slot, part in parts.items() if not part.is_net}
    by_length = sorted(range(len(lanes)), key=lambda i: len(spans[i]))
    shared = Counter(end for lane in lanes for end in (lane.start, lane.end) if parts[end].is_net)
    leaning = [shared[lane.start] - shared[lane.end] for lane in lanes]
    spread = {i: _spread(lanes[i].nest, spans[i], wide, leaning[i]) for i in by_length}
    first_slot = max(parts) + 1
    slot_of: dict[tuple[str, int, int], int] = {}
    nests: dict[int, Nest] = {}
    segments: list[Segment] = []
    for index, (lane, span) in enumerate(zip(lanes, spans, strict=True)):
        pieces, slots = spread[index], []
        for column in span:
            # Bare wires from one net, or to one, run as a single wire for as long as they can.
            if parts[lane.start].is_net and all(column < home for home in pieces):
                key = ("net", lane.start, column)
            elif parts[lane.end].is_net and all(column > home for home in pieces):
                key = ("net", lane.end, column)
            else:
                key = ("lane", index, column)
            slot = slot_of.setdefault(key, first_slot + len(slot_of))
            slots.append(slot)
            column_of[slot], nests[slot] = column, pieces.get(column, WIRE)
        segments += pairwise([lane.start, *slots, lane.end])
    return nests, list(dict.fromkeys(segments))


def _spread(nest: Nest, span: range, wide: set[int], leaning: int) -> dict[int, Nest]:
    """A nest's members by column. Using the `wide` columns lines units up and keeps the diagram short.

    They keep to the left if `leaning` is negative, and to the right if positive, so that the rest of the way
    can be shared with other branches.
    """
    if nest == WIRE:
        return {}
    homes = [column for column in span if column in wide] or [span[(len(span) - 1) // 2]]
    if nest.has_parts():
        wide.update(homes)
    members = nest.members if nest.logic == "series" else (nest,)
    if leaning:
        homes = homes[: len(members)] if leaning < 0 else homes[-len(members) :]
    pieces: dict[int, Nest] = {}
    for index, member in enumerate(members):
        home = homes[(2 * index + 1) * len(homes) // (2 * len(members))]
        pieces[home] = Nest("series", (*pieces.get(home, WIRE).members, member))
    return pieces
