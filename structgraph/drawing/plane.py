"""Plane geometry on arrays. A point is x + yj, and so is the half size of a box."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Points = NDArray[Any]

FEW_BOXES = 128
"""So many boxes are compared each with each: dividing them further costs more than it saves."""


def extent(step: Points, half: Any) -> Points:
    """How far `step` leads from the centre of a box, in a measure that is 1 on its edge."""
    return np.asarray(np.maximum(abs(step.real) / half.real, abs(step.imag) / half.imag))


def distance(point: Points, start: Points, end: Points) -> Points:
    """From a point to a segment."""
    step = end - start
    return np.asarray(abs(start + step * np.clip(((point - start) / step).real, 0, 1) - point))


def enters(start: Points, end: Points, centre: Any, half: Any) -> Points:
    """Whether a segment enters a box, by the separating axis test: the axes are x, y and the segment's normal."""
    step, away = (end - start) / 2, centre - (start + end) / 2
    x, y = abs(step.real), abs(step.imag)
    beside = abs((away * step.conj()).imag) < half.real * y + half.imag * x
    return np.asarray(beside & (abs(away.real) < half.real + x) & (abs(away.imag) < half.imag + y))


def crosses(start: Points, end: Points) -> tuple[Points, Points]:
    """The pairs of segments that cross between their ends, as two arrays of indices."""
    a, b = close_segments(start, end)

    def astride(line: Points, other: Points) -> Points:
        before, after = (
            ((tip[other] - start[line]) * (end - start)[line].conj()).imag for tip in (start, end)
        )
        return np.asarray(before * after < -1e-9)

    crossing = astride(a, b) & astride(b, a)
    return a[crossing], b[crossing]


def half_of(step: Points) -> Points:
    """The half size of the box that has `step` as its diagonal."""
    return np.asarray((abs(step.real) + 1j * abs(step.imag)) / 2)


def close_segments(start: Points, end: Points) -> tuple[Points, Points]:
    """The pairs of segments that may meet, since their bounding boxes do."""
    return overlapping((start + end) / 2, half_of(end - start) + 1e-6 * (1 + 1j))


def overlapping(centres: Points, halves: Points) -> tuple[Points, Points]:
    """The pairs of boxes that overlap, as sorted arrays of indices. Each pair is there in both orders.

    The boxes are divided by a line again and again, as in a k-d tree. One that lies on the line goes to both sides.
    """
    low, high = (np.array([corner.real, corner.imag]) for corner in (centres - halves, centres + halves))
    count = len(centres)
    pairs = [np.zeros(0, np.int64)]
    waiting = [np.arange(count)]
    while waiting:
        boxes = waiting.pop()
        if len(boxes) > FEW_BOXES and (sides := _divided(boxes, low[:, boxes], high[:, boxes])):
            waiting += sides
            continue
        for first in range(0, len(boxes), FEW_BOXES):
            some = boxes[first : first + FEW_BOXES]
            meet = some[:, None] != boxes
            for lows, highs in zip(low, high, strict=True):
                meet &= (lows[some, None] <= highs[boxes]) & (lows[boxes] <= highs[some, None])
            a, b = np.nonzero(meet)
            pairs.append(some[a] * count + boxes[b])
    return np.divmod(np.unique(np.concatenate(pairs)), max(1, count))


def _divided(boxes: Points, low: Points, high: Points) -> list[Points]:
    """The boxes on each side of a level or an upright line, or nothing if neither leaves fewer pairs to compare."""
    best: list[Points] = []
    fewest = 0.9 * len(boxes) ** 2
    for lows, highs in zip(low, high, strict=True):
        for line in (np.median(lows), np.median(highs)):
            sides = [boxes[lows <= line], boxes[highs > line]]
            if (pairs := sum(len(side) ** 2 for side in sides)) < fewest:
                best, fewest = sides, pairs
    return best
