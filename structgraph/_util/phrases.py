"""Numbers and choices in words, the same in the terminal, in pictures and in pages."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from .labels import NO_LABEL, Label
from .units import Units

ESTIMATE = "These figures are estimates: they rest on a sampled signature."
STOPPED = "the search was stopped"
FROM_NEW = "from new, without replacement"
_MOST_TYPES_IN_FULL = 6
"""In a longer allocation, the zeros would hide the spares."""
_MOST_REPEATS = 3
"""More units of one option are easier to read as a number than to count."""


def figure(value: float | None, unit: Label = NO_LABEL) -> str:
    """Six significant digits, without an exponent for the sizes that hours and prices have."""
    if value is None:
        return "-"
    if math.isinf(value):
        return "infinite"
    return unit.after(f"{value:,.0f}" if 1e5 <= abs(value) < 1e12 else f"{value:.6g}")


def probability(value: float | None) -> str:
    """A probability, with enough digits to tell it from 1 where a float can."""
    if value is None:
        return "-"
    nines = -math.log10(1 - value) if 0.9 < value < 1 else 0
    return f"{value:.{min(16, max(6, int(nines) + 3))}g}"


def age(replace_at: float | None) -> str:
    return "never" if replace_at is None else figure(replace_at)


def policy(replace_at: float | None, units: Units) -> str:
    return "run to failure" if replace_at is None else f"replace at age {figure(replace_at, units.of_time)}"


def bank(units: Mapping[str, int]) -> str:
    """The units of each option in one bank, as --parts takes them: basic+heavy+heavy, or 12*basic."""
    return "+".join(
        f"{number}*{option}" if number > _MOST_REPEATS else "+".join([option] * number)
        for option, number in units.items()
        if number
    )


def holdings(spares: Mapping[Any, int]) -> dict[Any, str]:
    """For each type or component, its bank if the spares carry parts for it, or else its number of spares."""
    found = {name: str(number) for name, number in spares.items()}
    for name, part in getattr(spares, "parts", {}).items():
        found[name] = bank({part: spares.get(name, 0) + 1} if isinstance(part, str) else Counter(part))
    return found


def allocation(spares: Mapping[Any, int]) -> str:
    """As --spares and --parts take them but for the blanks; in a long list, without the spares that are 0."""
    held, parts = holdings(spares), getattr(spares, "parts", {})
    telling = [name for name in held if name in parts or spares[name]]
    shown = held if len(held) <= _MOST_TYPES_IN_FULL else telling
    return ", ".join(f"{name}={held[name]}" for name in shown) if telling else "none"


def changes(spares: Mapping[Any, int], since: Mapping[Any, int]) -> str:
    """Only the spares and parts that differ from those of another allocation."""
    before = holdings(since)
    return ", ".join(f"{name}={held}" for name, held in holdings(spares).items() if held != before.get(name))


def setting(key: str, value: Any, units: Units) -> str:
    """A value that a sweep gives to a key. A word, such as "never", has no unit."""
    return value if isinstance(value, str) else units.of_key(key).after(str(value))


def settings(values: Mapping[str, Any], units: Units) -> str:
    """The values that make one row of a sweep."""
    return ", ".join(f"{key} = {setting(key, value, units)}" for key, value in values.items())


def count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def joined(words: Sequence[str], conjunction: str) -> str:
    """One or more words as a sentence lists them: "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def percent(gap: float) -> str:
    """A gap as a percentage, rounded up to two digits."""
    step = 10.0 ** (math.floor(math.log10(max(100 * gap, 1e-6))) - 1)
    return f"{max(math.ceil(100 * gap / step - 1e-9), 1) * step:.3g}%"


def share(value: float) -> str:
    """A percentage with two digits, which is never rounded up to all."""
    if value >= 0.995:
        return "over 99%" if value < 1 else f"{value:,.0%}"
    return f"{100 * value:.2g}%"


def within(gap: float) -> str:
    """How near an unproven answer is."""
    return f"within {percent(gap)} of the optimum"


def doubt(estimated: bool, proven: bool = True) -> str:
    """What a title must admit."""
    if estimated:
        return " (estimated)"
    return "" if proven else " (not proven)"


def shortened(text: str, most: int) -> str:
    """The text, without its middle if it is longer than `most`."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
