"""The structure that a system file describes."""

from collections.abc import Hashable, Mapping
from typing import Any

from .._util.caps import Caps, check_cap
from .._util.checks import by_name, listing, number, quote
from .._util.errors import InputError
from ..signature.given import GivenStructure
from ..structure.builders import k_out_of_n
from ..structure.ends import either_side
from ..structure.fault_tree import from_gates
from ..structure.gates import read_gates
from ..structure.graph import from_graph
from ..structure.links import items
from ..structure.logic import from_sets
from ..structure.structure import Structure
from .names import read_keys, read_name, read_names, read_pair, read_parts
from .schema import GRAPH_KEYS, SHAPES

Types = Mapping[str, Mapping[str, Any]]


def read_structure(document: Mapping[str, Any], caps: Caps) -> Structure:
    """The system, from a document in which any other file has been read in."""
    name = document.get("name", "")
    if not isinstance(name, str):
        raise InputError(f"name must be text in quotes, not {quote(name)}.")
    shape = next((key for key in SHAPES if key in document), None)
    if shape and (extra := [key for key in (*GRAPH_KEYS, *SHAPES) if key in document and key != shape]):
        raise InputError(f"{shape} takes the place of {listing(extra)}. Give one or the other.")
    if "top" in document and shape != "gates":
        raise InputError("top is only for a fault tree, and there are no [gates]. Leave it out.")
    types = document.get("types", {})
    if shape == "signature":
        if listed := [type_name for type_name, fields in types.items() if "components" in fields]:
            raise InputError(
                f"a signature knows no components by name. Remove those of type {listing(listed)}."
            )
        return GivenStructure(document[shape], name)
    if not types:
        raise InputError('there are no types. Add a table such as [types.pump] with components = ["p1"].')
    members = _members(types)
    count = sum(len(names) for names in members.values() if isinstance(names, list))
    check_cap("the system has more components", count, caps, "components")
    if shape == "at_least":
        return k_out_of_n(document[shape], members, name=name)
    if shape == "gates":
        gates = read_gates(read_keys("[gates]", document[shape]), read_name)
        check_cap(
            "the gates have more inputs", sum(len(gate.inputs) for gate in gates.values()), caps, "links"
        )
        return from_gates(
            gates, members, read_name("top", document["top"]) if "top" in document else None, name
        )
    if shape:
        return from_sets(_chains(document, shape), members, name, cuts=shape == "cut_sets")
    keywords = _graph_keywords(document)
    links = [
        link if isinstance(link, list) else [link.start, link.end]
        for link in keywords["edges"] + keywords["arcs"]
    ]
    sizes = {
        "links": sum(len(chain) - 1 for chain in links),
        "nodes": len({node for chain in links for node in chain}),
    }
    check_cap("the file has more links", sizes["links"], caps, "links")
    count += sum(sizes[word] for word in members.values() if isinstance(word, str))
    check_cap("the system has more components", count, caps, "components")
    return from_graph(types=members, name=name, **keywords)


def _graph_keywords(document: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `from_graph` that say how the parts are joined."""
    keywords: dict[str, Any] = {
        "edges": _chains(document, "edges") + _links(document, "links"),
        "arcs": _chains(document, "arcs") + _links(document, "one_way_links"),
        "directed": document.get("directed", False),
        "junctions": read_names("junctions", document.get("junctions", [])),
        "perfect_links": read_parts("perfect_links", document.get("perfect_links", []), ("rest",)),
        "votes": read_keys("[votes]", document.get("votes", {})),
        "same": {
            node: read_name("[same]", part)
            for node, part in read_keys("[same]", document.get("same", {})).items()
        },
    }
    if not keywords["edges"] and not keywords["arcs"]:
        raise InputError('there are no edges. Add edges = [["s", "pump", "t"]] above the first [table].')
    if "terminals" in document:
        given = document["terminals"]
        keywords["terminals"] = given if given == "all" else read_names("terminals", given)
    for role, nodes in zip(("source", "sink"), either_side(document), strict=True):
        if role in document or f"{role}s" in document:
            keywords[f"{role}s"] = read_names(role, nodes)
    return keywords


def _members(types: Types) -> dict[str, Any]:
    members = {}
    for type_name, fields in types.items():
        if "components" not in fields:
            raise InputError(
                f'type {quote(type_name)} has no components. Add some, as in components = ["p1", "p2"].'
            )
        what = f"the components of type {quote(type_name)}"
        members[type_name] = read_parts(what, fields["components"], ("nodes", "links"))
    return members


def _chains(document: Mapping[str, Any], key: str) -> list[Any]:
    chains = items(key, document.get(key, []), '[["s", "pump"], ["pump", "t"]]')
    return [read_names(f"each entry of {key}", chain) for chain in chains]


def _links(document: Mapping[str, Any], key: str) -> list[Any]:
    named = read_keys(f"[{key}]", document.get(key, {}))
    return [read_pair(f"link {quote(name)} of [{key}]", ends, name) for name, ends in named.items()]


def read_positions(document: Mapping[str, Any], structure: Structure) -> dict[Hashable, tuple[float, float]]:
    positions = {}
    for node, point in read_keys("[positions]", document.get("positions", {})).items():
        what = f"the position of {quote(node)}"
        if not isinstance(point, list) or len(point) != 2:
            raise InputError(f"{what} must be two numbers, as in [3, 1.5], not {quote(point)}.")
        positions[node] = (number(what, point[0]), number(what, point[1]))
    if positions:
        by_name("[positions]", positions, structure.network.labels, (0, 0), kind="node")
    return positions
