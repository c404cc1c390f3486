"""Round times that span a system's life, for a table."""

import math

from .remaining import RemainingLife

_FIRST, _LAST = 0.01, 0.99
"""The table runs from about when so many have failed, to when so many have."""
_WIDE = 50
"""Over a life whose ends are so many times apart, even steps would hide the early failures."""
_MOST_ROWS = 12
_ROUND = (1, 2, 5)


def round_times(life: RemainingLife) -> list[float]:
    first, last = life.roughly_at(_FIRST), life.roughly_at(_LAST)
    if last < _WIDE * first:
        least = max(last - first, 1e-4 * last) / (_MOST_ROWS - 2)
        step = next(gap for gap in _series(least, 10 * least) if gap >= least)
        counts = range(max(math.floor(first / step), 1), math.ceil(last / step) + 1)
        early = [time for time in _series(first, step) if time < step] if first < step else []
        return early + [float(f"{count * step:.12g}") for count in counts]
    times = _series(first, last)
    if len(times) > _MOST_ROWS:
        decades = range(math.floor(math.log10(first)), math.ceil(math.log10(last)) + 1)
        times = [float(f"1e{power}") for power in decades[:: math.ceil(len(decades) / _MOST_ROWS)]]
    return times


def _series(first: float, last: float) -> list[float]:
    """Of 1, 2, 5, 10, 20, ..., the shortest run that covers this range."""
    powers = range(math.floor(math.log10(first)) - 1, math.ceil(math.log10(last)) + 2)
    times = [float(f"{digit}e{power}") for power in powers for digit in _ROUND]
    lowest, highest = max(t for t in times if t <= first), min(t for t in times if t >= last)
    return [time for time in times if lowest <= time <= highest]
