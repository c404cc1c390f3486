"""Spares given by type or by component, and the system in which each component is a type of its own."""

import copy
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from ..checks import by_name, quote, whole
from .system import System, kept, network_of

Spares = Mapping[Any, int] | None
MOST_SPARES = 10_000


class ByComponent(dict[Hashable, int]):
    """Spares whose keys are components, even where a type has the same name."""


def by_component(system: System, spares: Spares) -> tuple[int, ...]:
    """The spares of each component. A component's own entry goes before that of its type."""
    given: Any = {} if spares is None else spares
    types = {} if isinstance(given, ByComponent) else system.types
    # On the command line, the component 1 is the text "1".
    names = {str(name): name for name in system.components} | {name: name for name in system.components}
    own = {}
    if isinstance(given, Mapping):
        own = {names[key]: count for key, count in given.items() if key not in types and key in names}
        given = {key: count for key, count in given.items() if key in types or key not in names}
    counts = []
    for (kind, members), count in zip(
        system.types.items(), by_name("spares", given, list(system.types), 0), strict=True
    ):
        usual = whole(f"the spares of type {quote(kind)}", count, most=MOST_SPARES)
        counts += [
            whole(f"the spares of {quote(c)}", own[c], most=MOST_SPARES) if c in own else usual
            for c in members
        ]
    return tuple(counts)


def by_type(system: System, counts: tuple[int, ...]) -> tuple[int, ...] | None:
    """The spares of each type, or None if the components of some type differ."""
    rest = iter(counts)
    found = [{next(rest) for _ in range(size)} for size in system.sizes]
    return tuple(values.pop() for values in found) if all(len(values) == 1 for values in found) else None


def individual(system: System) -> System:
    """The same system, with each component as a type that has the component's name."""
    network = network_of(system)

    def split() -> System:
        twin = copy.copy(system)
        types: Any = {name: (name,) for name in system.components}
        twin._types, twin._network, twin._cache = types, replace(network, sizes=(1,) * len(types)), {}
        return twin

    return kept(system, "individual", split)
