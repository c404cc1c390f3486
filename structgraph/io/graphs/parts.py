"""Which of a graph file's nodes and links can fail, and their types."""

from collections.abc import Callable, Collection, Mapping

from ..._util.checks import listing, quote, suggest
from ..._util.errors import InputError
from ..decoding import squeezed, twins
from ..disk import blamed_on
from ..source import Source
from .graph import Attributes, Graph
from .naming import Naming
from .typetable import Entry, TypeTable

UNTYPED = "untyped"


def stated_types(
    source: Source, graph: Graph, naming: Naming, table: TypeTable | None, rows: list[str]
) -> dict[str, str]:
    """The type of each part that is given one: by the table, whose `rows` name these parts, or else by the graph."""
    reading = source.reading
    if table is not None and not table.gives_types:
        table = None
    if table is None:
        parts = [(naming.nodes[node], data) for node, data in graph.nodes.items()]
        parts += [(naming.links[edge], edge.attributes) for edge in graph.edges]
        type_of = _from_attributes(parts, reading.type_from)
    else:
        with blamed_on(reading.types):
            type_of = _from_table(table.entries, rows)
    ignored = {"nodes": naming.links.values(), "links": naming.nodes.values()}.get(
        reading.components or "", ()
    )
    kept = type_of.keys() - set(ignored)
    if table is not None and not kept:
        raise InputError(f"{reading.types} gives types to no {reading.components}. Mend it, or --components.")
    type_of = {name: type_name for name, type_name in type_of.items() if name in kept}
    if alike := twins(type_of.values()):
        source.assume(f"{listing(alike)} were taken as two types. If they are one, spell them alike.")
    return type_of


def has_types(graph: Graph, wanted: str | int | None) -> bool:
    parts = (*graph.nodes.values(), *(edge.attributes for edge in graph.edges))
    return any(key in data for key in _type_keys(wanted) for data in parts)


def _type_keys(wanted: str | int | None) -> tuple[str, ...]:
    return ("type", "componenttype") if wanted is None else (squeezed(str(wanted)),)


def _from_attributes(parts: list[tuple[str, Attributes]], wanted: str | int | None) -> dict[str, str]:
    keys = _type_keys(wanted)
    if keys == ("none",):
        return {}
    type_of = {name: data[key] for key in reversed(keys) for name, data in parts if key in data}
    if wanted is not None and not type_of:
        known = dict.fromkeys(key for _, data in parts for key in data)
        raise InputError(
            f"no node or link has a value for {quote(wanted)}. Give --type-from one of {listing([*known, 'none'], 20)}."
        )
    return type_of


def parts_in(table: list[Entry], naming: Naming, components: str | None) -> list[str]:
    """The node or link that each row is about."""
    parts = []
    names = [given for _, given, _ in table if isinstance(given, str)]
    only_links = all(map(naming.link, names)) and not all(map(naming.node, names))
    for row, given, _ in table:
        if isinstance(given, list):
            name = naming.claim(*given)
        elif (components == "links" or only_links) and naming.link(given):
            name = naming.link(given)
        else:
            name = naming.node(given) or naming.link(given)
            if components != "nodes" and naming.link(given) not in (name, None):
                raise InputError(f"{row} could mean a node or a link. Say which with --components.")
        if name is None:
            hint = suggest(given, [*naming.nodes.values(), *naming.links.values()])
            raise InputError(
                f"{row} names no node or link of the graph, or one link too many.{hint} Mend it; if it is the "
                'header, write "component" and "type".'
            )
        parts.append(name)
    return parts


def _from_table(table: list[Entry], names: list[str]) -> dict[str, str]:
    type_of: dict[str, str] = {}
    for (row, _, type_name), name in zip(table, names, strict=True):
        if type_name and type_of.setdefault(name, type_name) != type_name:
            raise InputError(
                f"{row} gives {quote(name)} a second type, after {quote(type_of[name])}. Give it one."
            )
    return type_of


def typed_by_numbers(
    source: Source,
    stated: Mapping[str, str],
    nodes: list[str],
    links: list[str],
    terminals: Collection[str],
    has_numbers: Callable[[str], object],
) -> dict[str, str]:
    """Where nodes or links have numbers but no types, they are what fails. A terminal fails if it has numbers."""
    type_of: dict[str, str] = {}
    for noun, parts in (("node", nodes), ("link", links)):
        wanted = source.reading.components in (None, "both", f"{noun}s")
        if wanted and stated.keys().isdisjoint(parts) and any(map(has_numbers, parts)):
            type_of |= {name: noun for name in parts if name not in terminals or has_numbers(name)}
    return type_of


def failing_parts(
    source: Source,
    stated: dict[str, str],
    nodes: list[str],
    links: list[str],
    terminals: Collection[str],
    alternatives: Collection[str],
) -> dict[str, list[str]]:
    """The components of each type, where no system file lists them. None of `nodes` or `links` is lost.

    The `alternatives` are terminals that another can stand in for, so that their failure need not be fatal.
    """
    inner = [node for node in nodes if node not in terminals]
    pools = {"nodes": inner or nodes, "links": links}
    asked = source.reading.components
    told = asked or source.reading.types or source.reading.type_from
    if not (inner or alternatives or told) and stated.keys() & set(nodes):
        source.assume(
            "every node is a terminal, so the nodes' types were ignored, and only links fail. "
            "With --components both, a failed node stops the system too."
        )
        stated = {name: stated[name] for name in stated if name not in terminals}
    typed = [pool for pool, parts in (("nodes", nodes), ("links", links)) if stated.keys() & set(parts)]
    failing = (
        list(pools) if asked == "both" else [asked] if asked else typed or ["nodes" if inner else "links"]
    )
    types: dict[str, list[str]] = {}
    for name, type_name in stated.items():
        types.setdefault(type_name, []).append(name)
    for pool in failing:
        rest = [name for name in pools[pool] if name not in stated]
        if pool not in typed:
            name = pool.removesuffix("s")
            which = " but the terminals" if pool == "nodes" and inner else ""
            others = "" if asked else ", and nothing else fails"
            source.assume(
                f"no {name} has a type, so all {len(rest)} {pool}{which} were taken as components of one type, "
                f"{quote(name)}{others}. --components and --types say otherwise."
            )
        elif rest and source.reading.types is not None:
            raise InputError(
                f"{source.reading.types} gives no type to {listing(rest)}. Add a row for each. Parts that never "
                "fail need a system file, with junctions or perfect_links."
            )
        elif rest:
            name = UNTYPED
            source.assume(
                f"{len(rest)} {pool} have no type though others do ({listing(rest, 4)}), so they were taken as "
                f"components of the type {quote(name)}. --types gives types, and --type-from none makes all alike."
            )
        if rest:
            types.setdefault(name, []).extend(rest)
    if mortal := [
        node for node in nodes if node in terminals and node in stated and node not in alternatives
    ]:
        what = "types or numbers" if source.reading.param else "types"
        source.assume(
            f"the terminals {listing(mortal, 4)} have {what}, so the system fails when one of them does."
        )
    return types
