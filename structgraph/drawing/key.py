"""What the colours of a diagram stand for."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from .._util.checks import by_name, number, quote
from .._util.phrases import count, shortened
from ..structure.structure import Structure
from .marks import LONGEST_NAME, Marks
from .palette import PLAIN, SHADES, Fill, fill_of

_MOST_CAUSES = 5


class Key(NamedTuple):
    fills: list[Fill]
    """For each component."""
    legend: list[tuple[str, Fill]]


def type_key(structure: Structure, spares: Sequence[int], marks: Marks) -> Key:
    key, rest = Key([], []), iter(spares)
    for index, (type_name, members) in enumerate(structure.types.items()):
        counts = [next(rest) for _ in members]
        alike = len(set(counts)) == 1
        # A type's components may have options that wait differently.
        warmths = {marks.warmth.get(place) for place, added in enumerate(counts, len(key.fills)) if added}
        warmth = warmths.pop() if len(warmths) == 1 else None
        noun = f"{warmth} spare" if warmth else "spare"
        added = f" (+{count(counts[0] if alike else sum(counts), noun)} {'each' if alike else 'in all'})"
        key.fills.extend([fill_of(index)] * len(members))
        key.legend.append((type_name + added if any(counts) else type_name, fill_of(index)))
    return key


def shade_key(structure: Structure, shade: Any, marks: Marks) -> Key:
    """Equal bands from 0 to the largest finite value, with one more for infinity."""
    given = by_name("shade", shade, structure.components, math.nan, kind="component")
    values = [
        value
        if name not in shade or value == math.inf
        else number(f"the shade of {quote(name)}", value, least=0)
        for name, value in zip(structure.components, given, strict=True)
    ]
    every = [*values, *marks.shades.values()]
    bands = len(SHADES) - 1 if math.inf in every else len(SHADES)
    step = (max(filter(math.isfinite, every), default=0) or 1) / bands
    ranges = [f"{band * step:.2g} to {(band + 1) * step:.2g}" for band in range(bands)] + ["infinite"]

    def fill(value: float) -> Fill:
        if math.isfinite(value):
            return SHADES[min(int(value / step + 1e-9), bands - 1)]
        return PLAIN if math.isnan(value) else SHADES[-1]

    # A common cause has no block to shade, so the first few are named beside their shades.
    causes = sorted(marks.shades.items(), key=lambda cause: -cause[1])[:_MOST_CAUSES]
    named = [(f"common cause {shortened(name, LONGEST_NAME)}: {x:.3g}", fill(x)) for name, x in causes]
    return Key(list(map(fill, values)), [*zip(ranges, SHADES, strict=False), *named])
