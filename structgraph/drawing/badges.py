"""The geometry of badges. They lie within their box, under its label, where no wire or other box can reach them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from .shapes import Badge, TextBox

SMALL = 0.78
"""The size of a badge's text, and of a switch's, against that of a label."""
BADGE_HEIGHT = 2.2
SPACE = 0.4
"""Between badges, and around them."""
SWITCH_WIDTH = 3.2
"""Of the small switch on the badge of a standby bank."""
SHORT_ROW = 12
"""A box is widened this far before its badges take a further row."""
_ENDS = {"copula": 0.9, "beta": 0.7, "shock": 1.6, "standby": SWITCH_WIDTH + 0.7, "option": 0.9}
"""What each shape needs beside its text."""


def sized(badge: Badge, measure: Callable[[str], float]) -> Badge:
    """The badge, as wide as its text needs."""
    text = SMALL * measure(badge.text)
    return replace(badge, width=max(BADGE_HEIGHT, max(text, 1.2 * bool(text)) + _ENDS.get(badge.role, 0)))


def with_badges(box: TextBox, badges: Sequence[Badge]) -> TextBox:
    """The box, enlarged to hold these badges in centred rows."""
    if not badges:
        return box
    # A great many make a block about twice as wide as high.
    block = math.sqrt(2 * _length(badges) * (BADGE_HEIGHT + SPACE))
    rows = _rows(badges, max(box.width - box.stacked - 2 * SPACE, SHORT_ROW, block))
    depth = len(rows) * (BADGE_HEIGHT + SPACE)
    # A label has two units to itself, and a little air.
    label = 2.6 if box.label else 0
    top = -(label + depth) / 2
    placed = []
    for index, row in enumerate(rows):
        x, y = -_length(row) / 2, top + label + (index + 0.5) * (BADGE_HEIGHT + SPACE)
        for badge in row:
            placed.append(replace(badge, x=x + badge.width / 2, y=y))
            x += badge.width + SPACE
    return replace(
        box,
        width=max(box.width, math.ceil(max(map(_length, rows)) + 2 * SPACE) + box.stacked),
        height=max(box.height, math.ceil(label + depth + SPACE) + box.stacked),
        label_at=(0, top + label / 2),
        badges=tuple(placed),
    )


def _rows(badges: Sequence[Badge], room: float) -> list[list[Badge]]:
    rows: list[list[Badge]] = [[]]
    for badge in badges:
        if rows[-1] and _length([*rows[-1], badge]) > room:
            rows.append([])
        rows[-1].append(badge)
    return rows


def _length(row: Sequence[Badge]) -> float:
    return sum(badge.width for badge in row) + SPACE * (len(row) - 1)
