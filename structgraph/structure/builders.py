"""Systems of the standard shapes."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import pairwise

from .._util.checks import quote, whole
from .._util.errors import InputError
from .graph import from_graph
from .links import fresh_names, listed_members
from .structure import Structure

Members = Mapping[str, int | Iterable[Hashable]]

MOST_OF_A_TYPE = 10**6
"""Each component gets a name, so a slip in their number must not fill the memory."""


def k_out_of_n(k: int, types: Members, *, name: str | None = None) -> Structure:
    """The components in parallel, feeding a voter that needs `k` of them."""
    members = named_members(types)
    names = [component for components in members.values() for component in components]
    k = whole("at_least, the number of components that must work,", k, least=1, most=len(names))
    source, voter, sink = fresh_names(["s", "vote", "t"], names)
    edges = [*((source, component, voter) for component in names), (voter, sink)]
    return from_graph(edges, members, source=source, sink=sink, directed=True, votes={voter: k}, name=name)


def series_parallel(types: Members, *, name: str | None = None) -> Structure:
    """A subsystem for each type, in series, each with its components in parallel."""
    members = named_members(types)
    names = [component for components in members.values() for component in components]
    joints = fresh_names(["s", *(f"j{i}" for i in range(1, len(members))), "t"], names)
    edges = [
        (left, component, right)
        for (left, right), components in zip(pairwise(joints), members.values(), strict=True)
        for component in components
    ]
    return from_graph(edges, members, source=joints[0], sink=joints[-1], junctions=joints[1:-1], name=name)


def named_members(types: Members) -> dict[str, list[Hashable]]:
    """The components of each type, named after the type where only their number is given."""
    if not isinstance(types, Mapping) or not types:
        example = types if isinstance(types, int) and types > 0 else 3
        raise InputError(
            f"types must name each type, with its components or their number, not {quote(types)}. "
            f'Write {{"pump": {example}}}, or {{"pump": ["p1", "p2"], "valve": 1}}.'
        )
    members: dict[str, list[Hashable]] = {}
    for type_name, given in types.items():
        if isinstance(given, Iterable):
            members[type_name] = listed_members(type_name, given)
        else:
            size = whole(f"the components of type {quote(type_name)}", given, least=1, most=MOST_OF_A_TYPE)
            separator = "_" if str(type_name)[-1:].isdigit() else ""
            members[type_name] = [f"{type_name}{separator}{i + 1}" for i in range(size)]
    return members
