"""Open-PSA's common-cause groups, as the standard expands them.

A member fails by itself, or by any of the events that strike k members at once. With n members that each fail with
probability Q in all, each such event has the probability

    beta-factor    Q_1 = (1 - beta) Q,  Q_n = beta Q
    MGL            Q_k = rho_2 ... rho_k (1 - rho_(k+1)) Q / C(n - 1, k - 1)
    alpha-factor   Q_k = k alpha_k Q / (C(n - 1, k - 1) (1 alpha_1 + ... + n alpha_n))
    phi-factor     Q_k = phi_k Q
"""

import itertools
import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from ..._util.caps import Caps, check_cap
from ..._util.checks import choice, number, quote, whole
from ..._util.errors import InputError
from .definitions import Definition, name_of
from .document import Event, read_number, share_of
from .expressions import Expressions, InTime, only_child

_MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")
_ROUNDING = 0.01
"""Published factors are rounded, and so miss a sum of 1 by a little."""


@dataclass(frozen=True)
class CommonCause:
    members: tuple[str, ...]

    def __str__(self) -> str:
        return f"[{' '.join(self.members)}]"


def causes(
    group: Definition, members: Sequence[str], expressions: Expressions, caps: Caps
) -> Iterator[tuple[Hashable, Event, tuple[str, ...]]]:
    """Each event's name, its law, and the members that it strikes. A member's own failure keeps its name."""
    size = len(members)
    model = choice("its model", group.element.get("model", "").strip(), _MODELS)
    distributions = group.element.findall("distribution")
    if len(distributions) != 1:
        raise InputError("it must have one <distribution>.")
    total = expressions.event(only_child(distributions[0]), group.scope)
    factors = _factors(group, model, size, expressions)
    shares = {level: share for level, share in _shares(model, size, factors).items() if share}
    if not shares:
        raise InputError("all its factors are 0. Mend them.")
    if model in ("alpha-factor", "phi-factor") and abs(sum(factors) - 1) > _ROUNDING:
        expressions.source.assume(
            f"the factors of the common-cause group {quote(name_of(group.element))} add up to {sum(factors):g}, "
            "and not to 1. Check that none is missing: the first is for a member that fails alone."
        )
    count = sum(math.comb(size, level) for level in shares)
    check_cap("it makes more components", count, caps, "components")
    for level, share in shares.items():
        event = _part_of(total, share, f"{name_of(group.element)}_ccf{level}" if level > 1 else "")
        for struck in itertools.combinations(members, level):
            yield CommonCause(struck) if level > 1 else struck[0], event, struck


def _part_of(total: Event, share: float, cause: str) -> Event:
    """The event whose probability is at all times this share of the other's."""
    assert total.lifetime is not None
    on_demand = share * total.on_demand
    return Event(share_of(total.lifetime, share * (1 - total.on_demand) / (1 - on_demand)), cause, on_demand)


def _factors(group: Definition, model: str, size: int, expressions: Expressions) -> list[float]:
    """By level, from the model's first. Those that are left out at the end are 0."""
    elements: list[Element] = list(group.element.iter("factor"))
    first = {"beta-factor": size, "MGL": 2}.get(model, 1)
    level, factors = first - 1, {}
    for element in elements:
        level += 1
        # A beta factor has only one meaning, and tools differ on its level.
        if "level" in element.attrib and model != "beta-factor":
            level = whole("a factor's level", read_number("a factor's level", element.get("level")))
        value = expressions.value(only_child(element), group.scope)
        if isinstance(value, InTime):
            raise InputError("a factor can't depend on the mission time.")
        factors[level] = number("a factor", value, least=0, most=1)
    levels = range(first, first + len(elements))
    if not elements or sorted(factors) != list(levels) or levels[-1] > size:
        wanted = (
            "one factor" if first == size else f"one factor for each level from {first}, up to {size} at most"
        )
        raise InputError(f"with {size} members, the {model} model takes {wanted}.")
    return [factors[level] for level in levels]


def _shares(model: str, size: int, factors: list[float]) -> dict[int, float]:
    """Q_k / Q, by k."""
    if model == "beta-factor":
        return {1: 1 - factors[0], size: factors[0]}
    if model == "MGL":
        return {
            k: math.prod(factors[: k - 1]) * (1 - further) * (1 / math.comb(size - 1, k - 1))
            for k, further in enumerate([*factors, 0], 1)
        }
    by_level = dict(enumerate(factors, 1))
    if model == "phi-factor":
        return by_level
    mean = sum(k * alpha for k, alpha in by_level.items())
    return {k: alpha / mean * (k / math.comb(size - 1, k - 1)) for k, alpha in by_level.items() if alpha}
