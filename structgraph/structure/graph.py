"""A structure from an edge list or a networkx graph, and back."""

import json
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import networkx as nx

from .._util.checks import flag
from .._util.errors import InputError
from .assembly import Assembly
from .ends import either_side, with_ends
from .links import Link, check_chains, is_graph, read_wires
from .record import Record, as_recorded, packed, renamed, unpacked
from .soundness import check_sound
from .structure import GraphStructure, Structure


def from_graph(
    edges: Any = (),
    types: Mapping[str, Iterable[Hashable] | str] | None = None,
    *,
    source: Hashable | None = None,
    sink: Hashable | None = None,
    sources: Iterable[Hashable] | None = None,
    sinks: Iterable[Hashable] | None = None,
    directed: bool | None = None,
    junctions: Iterable[Hashable] | None = None,
    arcs: Iterable[Any] | None = None,
    terminals: Iterable[Hashable] | str | None = None,
    perfect_links: Iterable[Any] | str | None = None,
    votes: Mapping[Any, int] | None = None,
    same: Mapping[Any, Hashable] | None = None,
    name: str | None = None,
) -> Structure:
    """The checked structure. The arguments are those of the public `System`."""
    graph = edges if is_graph(edges) else None
    stored = {} if graph is None else _record_of(graph)

    def given(key: str, value: Any, default: Any) -> Any:
        return stored.get(key, default) if value is None else value

    one_way = graph is not None and graph.is_directed()
    if directed is not None:
        if flag("directed", directed) and graph is not None and not one_way:
            raise InputError("directed is true, but the graph's links have no direction. Use a DiGraph.")
        one_way = directed
    chains: list[list[Hashable]] = []
    wires = read_wires("edges", edges, one_way, chains)
    wires += read_wires("arcs", () if arcs is None else arcs, True, chains)
    if not wires:
        raise InputError('the system has no edges. Give some, such as [["s", "pump"], ["pump", "t"]].')
    parts = Assembly(wires, () if graph is None else graph.nodes)
    asked = {"source": source, "sink": sink, "sources": sources, "sinks": sinks, "terminals": terminals}
    ends = with_ends(stored, {key: value for key, value in asked.items() if value is not None})
    if "terminals" in ends:
        parts.set_terminals(ends["terminals"])
    else:
        parts.set_ends(*either_side(ends))
    parts.set_roles(given("junctions", junctions, ()), given("votes", votes, {}), given("same", same, {}))
    parts.set_types(given("types", types, None) if graph is None else _types_of(graph, types, stored))
    # "nodes" and "all" take in whatever is there, and so vouch for no name.
    named = {*parts.junctions, *parts.votes, *parts.same}
    named.update(() if isinstance(terminals, str) else parts.ends)
    for type_name, members in (types or {}).items():
        named.update(() if isinstance(members, str) else parts.types[type_name])
    check_chains(chains, named)
    parts.check_nodes_are_typed()
    parts.check_links_are_typed(given("perfect_links", perfect_links, ()))
    network = parts.network()
    check_sound(network)
    return GraphStructure(str(given("name", name, "")), parts.types, network, parts)


def to_networkx(structure: Structure) -> Any:
    """A graph that `from_graph` takes back without further arguments."""
    parts = structure.assembly
    directed = any(wire.one_way for wire in parts.wires)
    parallel = any(len(wires) > 1 for wires in parts.between.values())
    simple, multiple = (nx.DiGraph, nx.MultiDiGraph) if directed else (nx.Graph, nx.MultiGraph)
    graph = (multiple if parallel else simple)(name=structure.name)
    for node in parts.nodes:
        graph.add_node(node)
        if node in parts.type_of:
            graph.nodes[node]["type"] = parts.type_of[node]
    for wire in parts.wires:
        data: dict[str, Any] = {} if wire.name is None else {"component": wire.name}
        if wire.name in parts.type_of:
            data["type"] = parts.type_of[wire.name]
        if directed and not wire.one_way:
            data["two_way"] = True
        graph.add_edge(wire.start, wire.end, **data)
    graph.graph["structgraph"] = packed(_keywords(structure))
    return graph


def _keywords(structure: Structure) -> dict[str, Any]:
    """The arguments that, with the links, make this system again."""
    parts = structure.assembly
    return {
        "name": structure.name,
        "types": {type_name: list(names) for type_name, names in parts.types.items()},
        **parts.end_keys(),
        "junctions": list(parts.junctions),
        "perfect_links": "rest",
        "votes": dict(parts.votes),
        "same": dict(parts.same),
    }


def _record_of(graph: Any) -> Record:
    """What `to_networkx` left in the graph. If that has been through a file, its names may have become text."""
    if not (stored := graph.graph.get("structgraph")):
        return {}
    try:
        record = unpacked(json.loads(stored) if isinstance(stored, str) else stored)
    except ValueError:
        record = None
    if record is None:
        raise InputError('the graph\'s attribute "structgraph" is damaged. Remove it.')
    names = [*graph, *(name for *_, name in graph.edges(data="component") if name is not None)]
    known = {as_recorded(name): name for name in names}
    return renamed(record, lambda name: known.get(name, known.get(str(name), name)))


def _types_of(graph: Any, types: Any, stored: Mapping[str, Any]) -> Any:
    """The types as given, or else from the `type` attributes of the graph's nodes and links."""
    if types is not None:
        return types
    # The stored table keeps the order; the attributes win, since a user may have edited them.
    attributed: dict[str, dict[Any, None]] = {type_name: {} for type_name in stored.get("types", {})}
    links = []
    for node, type_name in graph.nodes(data="type"):
        if type_name is not None:
            attributed.setdefault(str(type_name), {})[node] = None
    for a, b, data in graph.edges(data=True):
        if data.get("type") is not None and "component" in data:
            attributed.setdefault(str(data["type"]), {})[data["component"]] = None
        elif data.get("type") is not None:
            links.append((str(data["type"]), Link(a, b)))
    unplaced = set(stored.get("same", {}).values()).difference(graph, *attributed.values())
    result: dict[str, list[Any]] = {}
    for type_name, members in attributed.items():
        known = [
            name for name in stored.get("types", {}).get(type_name, ()) if name in members or name in unplaced
        ]
        if names := list(dict.fromkeys([*known, *members])):
            result[type_name] = names
    for type_name, link in links:
        result.setdefault(type_name, []).append(link)
    return result
