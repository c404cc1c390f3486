"""A graph file spelled out as the keys of a system file, so that both are built and checked alike."""

from collections import Counter
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

from ..._util.checks import listing, quote, suggest
from ..._util.errors import InputError
from ...structure.ends import ENDS, either_side, with_ends
from ..decoding import clean
from ..disk import blamed_on
from ..schema import table
from ..source import LAW_OF, Source
from .direction import settle_directions
from .graph import Graph
from .naming import Naming
from .params import Params
from .parts import failing_parts, has_types, parts_in, stated_types, typed_by_numbers
from .presence import drop_absent
from .record import read_record
from .splitting import with_params
from .typetable import read_type_table
from .unread import tell_of_unread

Document = dict[str, Any]


def inlined(source: Source, graph: Graph, document: Mapping[str, Any]) -> Document:
    """`document` with the graph's links in place of `edges`, and components for each type."""
    if not graph.edges:
        raise InputError("the graph has no links. Check that it is the right file.")
    for edge in graph.edges:
        for end in (edge.start, edge.end):
            graph.nodes.setdefault(end, {})
    drop_absent(source, graph)
    settle_directions(source, graph, document.get("directed"))
    naming, listed = Naming(source, graph), None
    if source.reading.types is not None:
        typed = has_types(graph, source.reading.type_from)
        with blamed_on(source.reading.types):
            listed = read_type_table(
                source.aside(source.reading.types), naming.knows, source.reading, graph_has_types=typed
            )
    record = read_record(source, graph, naming)
    recorded_types = record.pop("types", {})
    states_ends = any(key in document for key in ENDS)
    stored = {key: value for key, value in record.items() if value and not (states_ends and key in ENDS)}
    if "terminals" not in document and not stored.keys() & set(ENDS):
        document = with_ends({"source": "s", "sink": "t"}, document)
    entries = listed.entries if listed else []
    mentioned: list[object] = [given for _, given, _ in entries]
    _renamed(document, mentioned.append)
    naming.settle(mentioned)
    document = _renamed(document, lambda name: naming.node(name) or naming.link(name) or name)
    document = {"name": graph.name, **stored, **document}
    nodes, terminals = _nodes(source, graph, naming, document)
    lone = set(naming.nodes.values()).difference(nodes)
    with blamed_on(source.reading.types):
        rows = parts_in(entries, naming, source.reading.components)
    params = Params(source, graph, naming, listed, rows)
    tell_of_unread(source, params.unread())
    stated = {
        name: type_name
        for name, type_name in stated_types(source, graph, naming, listed, rows).items()
        if name not in lone
    }
    reading = source.reading
    as_recorded = recorded_types and (reading.components, reading.types, reading.type_from) == (None,) * 3
    if as_recorded:
        stated = _in_recorded_order(stated, recorded_types, set(stored.get("same", {}).values()) - set(nodes))
    if document.get("types"):
        inner = set(nodes).difference(terminals, document.get("votes", ()))
        document["types"] = _filled(source, document, stated, naming, inner, params)
    elif as_recorded and not states_ends:
        document["types"] = {}
        for name, type_name in stated.items():
            document["types"].setdefault(type_name, {"components": []})["components"].append(name)
    else:
        perfect = str(document.get("perfect_links")) == "rest"
        spoken_for = {
            *_listed(document.get("junctions")),
            *document.get("same", ()),
            *document.get("votes", ()),
        }
        free = [node for node in nodes if node in stated or node not in spoken_for]
        links = [name for name in naming.links.values() if name in stated or not (perfect and stated)]
        stated |= typed_by_numbers(source, stated, free, links, terminals, params.given)
        failing = failing_parts(source, stated, free, links, terminals, _alternatives(document))
        document["types"] = {type_name: {"components": names} for type_name, names in failing.items()}
    if params.columns:
        document = with_params(source, _spelled_out(document, nodes, terminals, naming), params)
        _tell_of_unused(source, document, [*nodes, *naming.links.values()], params)
    document = _with_links(document, naming)
    ways = Counter(
        (edge.start, edge.end) for edge in graph.edges if not edge.one_way and edge.start != edge.end
    )
    if document["links"] and ways and all(ways[b, a] == count for (a, b), count in ways.items()):
        source.assume(
            "every link is listed in both directions, and each pair was taken as two parallel links. If a pair is "
            "one link, keep one of its rows; if it is two one-way links, give --directed."
        )
    return document | {"captions": naming.captions, "offers": params.offers()}


def _in_recorded_order(
    stated: dict[str, str], recorded: dict[str, list[str]], unplaced: set[str]
) -> dict[str, str]:
    """The attributes win, since a user may have edited them. `unplaced` components are drawn only as copies."""
    known = {name: type_name for type_name, names in recorded.items() for name in names}
    return {
        name: type_name for name, type_name in known.items() if name in stated or name in unplaced
    } | stated


def _listed(given: object) -> list[str]:
    """The names in a list. Whatever else is there is reported when the system is built."""
    return [str(name) for name in given if isinstance(name, str | int)] if isinstance(given, list) else []


def _renamed(document: Mapping[str, Any], rename: Callable[[Any], Any]) -> Document:
    """The document with each name of a node or link put through `rename`."""

    def within(value: Any, words: tuple[str, ...] = ()) -> Any:
        if isinstance(value, list):
            return [within(item) for item in value]
        return rename(value) if type(value) in (str, int) and value not in words else value

    new = dict(document)
    for key in document.keys() & {"source", "sink", "sources", "sinks", "junctions", "arcs"}:
        new[key] = within(document[key])
    for key in document.keys() & {"terminals", "perfect_links"}:
        new[key] = within(document[key], ("all", "rest"))
    for key in document.keys() & {"links", "one_way_links", "same"}:
        new[key] = {name: within(value) for name, value in table(f"[{key}]", document[key]).items()}
    for key in document.keys() & {"votes", "positions", "same"}:
        new[key] = {str(within(name)): value for name, value in table(f"[{key}]", new[key]).items()}
    new["types"] = {
        type_name: {
            key: within(value, ("nodes", "links")) if key == "components" else value
            for key, value in table(f"[types.{type_name}]", fields).items()
        }
        for type_name, fields in table("types", document.get("types", {})).items()
    }
    if isinstance(groups := document.get("groups"), Mapping):
        new["groups"] = {
            name: {**fields, "components": within(fields["components"])}
            if isinstance(fields, Mapping) and "components" in fields
            else fields
            for name, fields in groups.items()
        }
    return new


def _nodes(source: Source, graph: Graph, naming: Naming, document: Document) -> tuple[list[str], set[str]]:
    """The nodes that have links, and the terminals."""
    linked = {naming.nodes[end]: None for edge in graph.edges for end in (edge.start, edge.end)}
    named = [*document.get("links", {}).values(), *document.get("one_way_links", {}).values()]
    arcs = document["arcs"] if isinstance(document.get("arcs"), list) else []
    for chain in named + arcs:
        linked |= dict.fromkeys(_listed(chain))
    sources, sinks = ([], []) if "terminals" in document else either_side(document)
    for role, names in (("source", sources), ("sink", sinks)):
        if missing := [name for name in names if str(name) not in linked]:
            raise InputError(
                f"the {role} {quote(missing[0])} is in no link.{suggest(missing[0], linked)} Give --source "
                f"and --sink, or --terminals. The nodes are {listing(linked)}."
            )
    if "terminals" in document and any(edge.one_way for edge in graph.edges):
        raise InputError(
            "terminals needs two-way links only. Give --no-directed, or else --source and --sink."
        )
    every = document.get("terminals") == "all"
    if lone := [name for name in naming.nodes.values() if name not in linked]:
        if every:
            raise InputError(
                f"all nodes must stay connected, but no link reaches {listing(lone)}. Name the terminals."
            )
        source.assume(
            f"no link reaches {listing(lone)}, so the system is without. If that is wrong, add the links."
        )
    nodes = [name for name in dict.fromkeys([*naming.nodes.values(), *linked]) if name in linked]
    ends = _listed(document.get("terminals", sources + sinks))
    return nodes, set(nodes if every else ends)


def _alternatives(document: Document) -> set[str]:
    """The sources and sinks that another can stand in for."""
    sides = (set(_listed(document.get(key))) for key in ("sources", "sinks"))
    return {name for side in sides if len(side) > 1 for name in side}


def _filled(
    source: Source,
    document: Document,
    stated: dict[str, str],
    naming: Naming,
    inner: set[str],
    params: Params,
) -> Document:
    """The system file's types, each with its own components or with those that the graph gives it.

    A file that takes some types from the graph keeps the others too, if their parts have lifetimes or are `inner`
    nodes beside others that fail.
    """
    types = document["types"]
    taken = {name for fields in types.values() for name in _listed(fields.get("components"))}
    taken.update(
        _listed(document.get("junctions")), _listed(document.get("perfect_links")), document.get("same", ())
    )
    for fields in types.values():
        if isinstance(fields.get("components"), list):
            fields["components"] = [
                (isinstance(part, list) and len(part) == 2 and naming.claim(*part)) or part
                for part in fields["components"]
            ]
            taken.update(_listed(fields["components"]))
    filled = False
    for type_name, fields in types.items():
        if "components" not in fields:
            filled = True
            fields["components"] = [
                name for name in stated if stated[name] == clean(type_name) and name not in taken
            ]
            if not fields["components"] and clean(type_name) in stated.values():
                raise InputError(
                    f"all the parts of type {quote(type_name)} are listed elsewhere in the system file. "
                    "Remove that type."
                )
            if not fields["components"]:
                known = f" The types there are {listing(dict.fromkeys(stated.values()))}." if stated else ""
                raise InputError(
                    f"nothing here has the type {quote(type_name)}.{suggest(type_name, stated.values())}{known} Under "
                    f'[types.{type_name}], give components: a list, or "nodes" or "links".'
                )
            taken.update(fields["components"])
    words = [fields["components"] for fields in types.values()]
    for word, names in (("nodes", naming.nodes), ("links", naming.links)):
        taken.update(names.values() if word in words else ())
    if document.get("perfect_links") == "rest":
        taken.update(naming.links.values())
    reading = source.reading
    only_for_types = reading.types is not None and not reading.param
    if not filled and (only_for_types or reading.components is not None):
        raise InputError(
            "each type lists its components already. Remove these lists, or --types and --components."
        )
    named, nodes_fail = set(map(clean, types)), any(inner.intersection(_listed(given)) for given in words)
    for name, type_name in stated.items():
        fails = LAW_OF.keys() & params.given(name) or (nodes_fail and name in inner)
        if filled and fails and type_name not in named and name not in taken:
            types.setdefault(type_name, {"components": []})["components"].append(name)
            taken.add(name)
    if left := [name for name in stated if name not in taken]:
        source.assume(
            f"the system file has no place for {listing(left, 4)}, of type {quote(stated[left[0]])} here. Parts "
            "that are in none of its types never fail."
        )
    return dict(types)


def _spelled_out(document: Document, nodes: list[str], terminals: set[str], naming: Naming) -> Document:
    """The document with lists in place of "nodes" and "links" as a type's components."""
    spoken_for = {*terminals, *_listed(document.get("junctions")), *document.get("same", ())}
    named_links = [*document.get("links", ()), *document.get("one_way_links", ())]
    # The system file's arcs have no names, but "links" takes them in too.
    chains = document["arcs"] if isinstance(document.get("arcs"), list) else []
    arcs = [list(pair) for chain in chains for pair in pairwise(_listed(chain))]
    words: Document = {
        "nodes": [node for node in nodes if node not in spoken_for],
        "links": [*naming.links.values(), *named_links, *arcs],
    }
    types = {
        type_name: fields | {"components": words.get(str(fields["components"]), fields["components"])}
        for type_name, fields in document["types"].items()
    }
    return document | {"types": types}


def _tell_of_unused(source: Source, document: Document, parts: list[str], params: Params) -> None:
    components = {name for fields in document["types"].values() for name in _listed(fields["components"])}
    numbered = [name for name in parts if params.given(name)]
    if components.isdisjoint(numbered):
        raise InputError(
            f"--param gives numbers only to parts that never fail, such as {listing(numbered, 4)}. Make them "
            "components, with --components or under a type of the system file."
        )
    if unused := [name for name in numbered if name not in components]:
        source.assume(
            f"the numbers of {listing(unused, 4)} were not used, since these are no components and never fail. "
            "If they can, give them a type."
        )


def _with_links(document: Document, naming: Naming) -> Document:
    """A link keeps its name only if it is used, so that a saved file stays short."""
    lists = [fields["components"] for fields in document["types"].values()]
    used = {name for given in (*lists, document.get("perfect_links")) for name in _listed(given)}
    named_links = {key: dict(document.get(key, {})) for key in ("links", "one_way_links")}
    if document.get("directed"):
        named_links = {"links": {}, "one_way_links": named_links["links"] | named_links["one_way_links"]}
    arcs = document.get("arcs", [])
    chains: Document = {"edges": [], "arcs": arcs if isinstance(arcs, list) else [arcs]}
    for edge, name in naming.links.items():
        ends = [naming.nodes[edge.start], naming.nodes[edge.end]]
        if name in named_links["links"] or name in named_links["one_way_links"]:
            raise InputError(f"the system file has a link {quote(name)} too. Rename one of them.")
        if name in used or "links" in lists:
            named_links["one_way_links" if edge.one_way else "links"][name] = ends
        else:
            chains["arcs" if edge.one_way else "edges"].append(ends)
    return document | named_links | chains | {"directed": False}
