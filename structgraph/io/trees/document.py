"""A fault tree with its events' laws, as the keys of a system file."""

import itertools
import math
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..._util.caps import check_cap
from ..._util.checks import listing, number, quote
from ..._util.errors import InputError
from ...structure.gates import FaultTree, Gate, as_written
from ...structure.links import fresh_names
from ..source import Source

Lifetime = dict[str, Any]
"""A law as the system file writes it."""
TreeDocument = dict[str, Any]
"""The keys name, top, gates and types of a system file."""
REPAIR = "Nothing is repaired between renewals here. Give it a failure rate alone, or its unavailability as a constant."
_NUMBER = re.compile(r"\s*[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?\s*")


class Event(NamedTuple):
    lifetime: Lifetime | None
    cause: str = ""
    """For a common cause, the name of its type. It is no part, so it never shares a type with one."""
    on_demand: float = 0
    """The probability that it has occurred at the start. Only otherwise does `lifetime` apply."""


def read_number(what: str, text: str | None) -> float:
    if text is None or not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text)):
        raise InputError(f"{what} must be a number such as 0.5 or 1e-6, not {quote(text or '')}.")
    return value


def fixed(probability: float) -> Lifetime:
    if not 0 <= probability <= 1:
        raise InputError(f"its probability must be from 0 to 1, not {probability}.")
    # As a reliability, a small probability would lose its digits.
    return {"law": "fixed", "unreliability": float(probability)}


def exponential(rate: float) -> Lifetime:
    return {"law": "exponential", "rate": rate} if number("its failure rate", rate, least=0) else fixed(0)


def share_of(lifetime: Lifetime, share: float) -> Lifetime:
    """The law whose probability of failure is at all times this share of the other's."""
    if lifetime["law"] == "fixed":
        return fixed(share * lifetime["unreliability"])
    share = number("the factor of its law", share * lifetime.get("share", 1), least=0, most=1)
    if share == 0:
        return fixed(0)
    return lifetime if share == 1 else lifetime | {"share": share}


def tree_document(
    source: Source, name: str, tree: FaultTree, event_of: Callable[[Any], Event]
) -> TreeDocument:
    """Events with the very same law become one type."""
    inputs = dict.fromkeys(below for gate in tree.gates.values() for below in gate.inputs)
    leaves = [below for below in inputs if below not in tree.gates]
    events = {leaf: event_of(leaf) for leaf in sorted(leaves, key=lambda leaf: _natural(str(leaf)))}
    tree = _with_demands_apart(source, tree, events)
    check_cap("the system has more components", len(events), source.caps, "components")
    made_up = [key for key in (*tree.gates, *events) if not isinstance(key, str)]
    given = [key for key in (*tree.gates, *events) if isinstance(key, str)]
    names: dict[Hashable, Any] = dict(zip(made_up, fresh_names(map(str, made_up), given), strict=True))
    alike: dict[Hashable, tuple[Event, list[str]]] = {}
    for leaf, event in events.items():
        key = (event.cause, tuple((event.lifetime or {}).items()))
        alike.setdefault(key, (event, []))[1].append(names.get(leaf, leaf))
    types = {}
    for type_name, (event, members) in zip(_type_names(alike.values()), alike.values(), strict=True):
        types[type_name] = {"components": members} | ({"lifetime": event.lifetime} if event.lifetime else {})
        if not event.lifetime:
            source.assume(
                f"the file gives no probability for {listing(members)}, which became the type {quote(type_name)}, "
                "without a lifetime. If the model goes on in another file, include that."
            )
    gates: Mapping[Hashable, Any] = tree.gates
    if names:
        gates = {
            names.get(key, key): Gate(gate.needed, tuple(names.get(below, below) for below in gate.inputs))
            for key, gate in gates.items()
        }
    written = {key: as_written(gate) for key, gate in reversed(list(gates.items()))}
    return {"name": name, "top": names.get(tree.top, tree.top), "gates": written, "types": types}


@dataclass(frozen=True)
class _Beside:
    """A gate or event that is made for an event of the file."""

    event: Hashable
    suffix: str

    def __str__(self) -> str:
        return f"{self.event}_{self.suffix}"


def _with_demands_apart(source: Source, tree: FaultTree, events: dict[Hashable, Event]) -> FaultTree:
    """No law fails both on demand and in time, so such an event becomes an OR of two. `events` gains the second."""
    places = {leaf: _Beside(leaf, "fails") for leaf, event in events.items() if event.on_demand}
    if not places:
        return tree
    gates: dict[Hashable, Gate] = {}
    for leaf, place in places.items():
        demand, (_, cause, chance) = _Beside(leaf, "on_demand"), events[leaf]
        events[demand] = Event(fixed(chance), cause and f"{cause}_on_demand")
        gates[place] = Gate(1, (leaf, demand))
    for name, gate in tree.gates.items():
        gates[name] = Gate(gate.needed, tuple(places.get(below, below) for below in gate.inputs))
    source.assume(
        f"{listing(places)} can fail both on demand and in time, so the failure on demand became an event of "
        "its own, whose name ends in _on_demand. That is exact without spares. Spares for the two would be "
        "counted apart, and look better than they are: write a redundant unit into the tree instead."
    )
    return FaultTree(tree.top, gates)


def _natural(name: str) -> tuple[str, int, str]:
    """A key that puts e2 before e10."""
    return name.rstrip("0123456789"), len(name), name


def _stem(names: list[str]) -> str:
    """How they all start, without a number or a separator at the end."""
    pairs = zip(min(names), max(names), strict=False)
    shared = itertools.takewhile(lambda pair: pair[0] == pair[1], pairs)
    return "".join(letter for letter, _ in shared).rstrip("0123456789_-. ")


def _type_names(types: Iterable[tuple[Event, list[str]]]) -> list[str]:
    """A lone event names its type. Others' type is named for what their names share, as pump is for pump_a."""
    types = list(types)
    # --spares takes both types and components, so a type of several must not be named as one of them.
    taken = {name for _, members in types for name in members}
    names = []
    for event, members in types:
        if len(members) == 1 and not event.cause:
            names.append(members[0])
            continue
        name = event.cause or _stem(members)
        if not name or name in taken:
            name = f"like_{members[0]}"
        while name in taken:
            name += "_"
        taken.add(name)
        names.append(name)
    return names
