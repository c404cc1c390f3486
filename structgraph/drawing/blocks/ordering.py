"""The order of things within their columns, chosen so that few wires cross."""

import random
from bisect import bisect_right, insort
from collections import defaultdict
from statistics import fmean

Ladder = list[int]
"""Slots that must stay next to each other, in this order or its reverse."""
Link = tuple[int, int]
Neighbours = dict[int, list[int]]

EFFORT = 6000
"""The number of fresh starts, times the number of links."""


def order(columns: list[list[Ladder]], links: list[Link]) -> list[list[int]]:
    """The slots of each column from top to bottom. A link joins a slot to one in the next column."""
    before: Neighbours = defaultdict(list)
    after: Neighbours = defaultdict(list)
    for a, b in links:
        after[a].append(b)
        before[b].append(a)
    columns = [[list(ladder) for ladder in column] for column in columns]
    best = _slots(columns)
    fewest = _crossings(best, after)
    chance = random.Random(0)
    for _ in range(max(1, min(30, EFFORT // len(links)))):
        for sweep in range(6):
            if not fewest:
                return best
            _sweep(*((columns[::-1], after) if sweep % 2 else (columns, before)))
            if (count := _crossings(slots := _slots(columns), after)) < fewest:
                best, fewest = slots, count
        for column in columns:
            chance.shuffle(column)
    return best


def _slots(columns: list[list[Ladder]]) -> list[list[int]]:
    return [[slot for ladder in column for slot in ladder] for column in columns]


def _sweep(columns: list[list[Ladder]], behind: Neighbours) -> None:
    """Sort each column by the mean height of each slot's neighbours in the column just sorted."""
    height: dict[int, float] = {}
    for column in columns:
        (slots,) = _slots([column])
        wish = {
            slot: fmean([height[other] for other in behind[slot]] or [(i + 0.5) / len(slots)])
            for i, slot in enumerate(slots)
        }
        for ladder in column:
            if wish[ladder[0]] > wish[ladder[-1]]:
                ladder.reverse()
        column.sort(key=lambda ladder: fmean([wish[slot] for slot in ladder]))
        height = {slot: (i + 0.5) / len(slots) for i, slot in enumerate(_slots([column])[0])}


def _crossings(columns: list[list[int]], after: Neighbours) -> int:
    row = {slot: i for column in columns for i, slot in enumerate(column)}
    count = 0
    for column in columns:
        seen: list[int] = []
        for slot in column:
            for end in sorted(row[other] for other in after[slot]):
                count += len(seen) - bisect_right(seen, end)
                insort(seen, end)
    return count
