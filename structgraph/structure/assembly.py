"""From a user's description of a system to its `Network`, with an error for each way it can be wrong."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from .._util.checks import listing, quote, suggest, whole
from .._util.errors import InputError
from .links import Link, Wire, fresh_names, items, node_name, read_types
from .network import PERFECT, Network


class Assembly:
    """The nodes and links of one system, and the role that each has been given so far."""

    def __init__(self, wires: list[Wire], lone_nodes: Iterable[Hashable] = ()) -> None:
        self.wires = wires
        self.linked = dict.fromkeys(node for wire in wires for node in (wire.start, wire.end))
        self.nodes = self.linked | dict.fromkeys(lone_nodes)
        self.named: dict[Hashable, Wire] = {}
        self.between: dict[tuple[Hashable, Hashable], list[Wire]] = defaultdict(list)
        self.terminals: list[Hashable] = []
        self.hubs: dict[Hashable, list[Hashable]] = {}
        """The terminals that are no nodes of the user's, but stand for several sources or sinks, with these."""
        self.junctions: dict[Hashable, None] = {}
        self.same: dict[Hashable, Hashable] = {}
        self.votes: dict[Hashable, int] = {}
        self.type_of: dict[Hashable, str] = {}
        self.types: dict[str, tuple[Hashable, ...]] = {}
        self._copies: Counter[str] = Counter()
        for wire in wires:
            if wire.name is not None:
                self._register(wire)
            self.between[wire.start, wire.end].append(wire)
            if not wire.one_way and wire.start != wire.end:
                self.between[wire.end, wire.start].append(wire)

    def _register(self, wire: Wire) -> None:
        if wire.name in self.named or wire.name in self.nodes:
            other = "another link" if wire.name in self.named else "a node"
            raise InputError(f"link {quote(wire.name)} has the same name as {other}. Rename one of them.")
        self.named[wire.name] = wire

    def _node(self, what: str, name: Any, fix: str = "") -> Hashable:
        node = node_name(what, name)
        if node not in self.nodes:
            raise InputError(f"{what} {quote(node)} is in no edge.{suggest(node, self.nodes)}{fix}")
        return node

    @property
    def ends(self) -> list[Hashable]:
        """The user's nodes that are sources, sinks or terminals."""
        return [node for terminal in self.terminals for node in self._behind(terminal)]

    def _behind(self, terminal: Hashable) -> list[Hashable]:
        return self.hubs.get(terminal, [terminal])

    def end_keys(self) -> dict[str, Any]:
        """The ends, under the keys that a file or a call gives them."""
        if len(self.terminals) > 2:
            return {"terminals": list(self.terminals)}
        return {
            f"{role}s" if terminal in self.hubs else role: self.hubs.get(terminal, terminal)
            for role, terminal in zip(("source", "sink"), self.terminals, strict=True)
        }

    def set_ends(self, sources: list[Any], sinks: list[Any]) -> None:
        """Any one of the sources must reach any one of the sinks."""
        sources, sinks = self._side("source", sources), self._side("sink", sinks)
        if both := [node for node in sources if node in sinks]:
            raise InputError(f"source and sink are both {quote(both[0])}. Choose two different nodes.")
        self.terminals = [self._hub(nodes) if nodes[1:] else nodes[0] for nodes in (sources, sinks)]

    def _side(self, role: str, names: list[Any]) -> list[Hashable]:
        if not names:
            raise InputError(f"{role}s is empty. Name at least one node.")
        fix = f" Link it to the system, or set {role} to one of {listing(self.nodes)}."
        return list(dict.fromkeys(self._node(role, name, fix) for name in names))

    def _hub(self, nodes: list[Hashable]) -> str:
        [name] = fresh_names([" or ".join(map(str, nodes))], [*self.nodes, *self.named, *self.hubs])
        self.hubs[name] = nodes
        return name

    def _hub_wires(self) -> list[Wire]:
        """A path that comes back to a hub gains nothing, so these may be two-way, which is quicker to solve."""
        one_way = any(wire.one_way for wire in self.wires)
        source, sink = self.terminals[:2]
        leaving = [Wire(source, node, one_way) for node in self.hubs.get(source, ())]
        return leaving + [Wire(node, sink, one_way) for node in self.hubs.get(sink, ())]

    def set_terminals(self, terminals: Any) -> None:
        if any(wire.one_way for wire in self.wires):
            raise InputError("terminals needs two-way links only. With one-way links, give source and sink.")
        every = isinstance(terminals, str) and terminals == "all"
        names = self.nodes if every else items("terminals", terminals, '["a", "b", "c"], or "all"')
        self.terminals = list(dict.fromkeys(self._node("terminal", name) for name in names))
        if len(self.terminals) < 2:
            raise InputError("terminals must name at least two different nodes.")

    def set_roles(self, junctions: Any, votes: Any, same: Any) -> None:
        self.junctions = {
            self._node("junction", name): None for name in items("junctions", junctions, '["j"]')
        }
        for what, table, example in (("votes", votes, "2"), ("same", same, '"component"')):
            if not isinstance(table, Mapping):
                raise InputError(f"{what} must be a table of node = {example}, not {quote(table)}.")
        self.same = {self._node("in same, node", a): node_name("same", b) for a, b in same.items()}
        incoming = Counter(wire.end for wire in self.wires if wire.one_way and wire.start != wire.end)
        for name, needed in votes.items():
            node = self._node("in votes, node", name)
            self.votes[node] = whole(f"votes for {quote(node)}", needed, least=1)
            if node in self._behind(self.terminals[0]):
                raise InputError(f"the source {quote(node)} can't vote. Remove it from votes.")
            if needed > incoming[node]:
                raise InputError(
                    f"node {quote(node)} needs {needed} votes but has {incoming[node]} incoming one-way "
                    "links. Lower the number, or make its inputs one-way with arcs or directed."
                )

    def set_types(self, types: Any) -> None:
        self.types = read_types(types, self._members)

    def _members(self, type_name: str, members: Any) -> list[Hashable]:
        if isinstance(members, str) and members == "links":
            members = self.wires
        elif isinstance(members, str) and members == "nodes":
            spoken_for = {*self.ends, *self.junctions, *self.same}
            members = [node for node in self.nodes if node not in spoken_for]
        what, example = f"the components of type {quote(type_name)}", '["p1", "p2"], or "nodes" or "links"'
        return [self._claim(type_name, member) for member in items(what, members, example)]

    def _claim(self, type_name: str, member: Any) -> Hashable:
        """Record `member` as a component of type `kind`, and return its name."""
        if isinstance(member, Link):
            member = self._wire_of(member)
        what = f"type {quote(type_name)}"
        name = self._link_name(member) if isinstance(member, Wire) else node_name(what, member)
        if name in self.type_of:
            other = self.type_of[name]
            where = "twice in type" if other == type_name else f"in types {quote(other)} and"
            raise InputError(f"component {quote(name)} is {where} {quote(type_name)}. List it once.")
        if name in self.junctions or name in self.same:
            other = "junctions" if name in self.junctions else "same"
            raise InputError(f"{quote(name)} is in {what} and under {other}. Remove one of them.")
        if name not in self.linked and name not in self.named and name not in self.same.values():
            if isinstance(name, tuple) and name in self.between:
                raise InputError(
                    f"a tuple names a node. For the link {quote(name)}, write sg.Link{quote(name)}."
                )
            free = [n for n in (*self.linked, *self.named) if n not in self.type_of and n not in self.ends]
            raise InputError(
                f"component {quote(name)} of {what} is in no edge.{suggest(name, free)} "
                "Link it to the system, or remove it from the type."
            )
        self.type_of[name] = type_name
        return name

    def _wire_of(self, link: Link) -> Wire:
        ends = (node_name("a link", link.start), node_name("a link", link.end))
        there = self.between.get(ends, [])
        for wire in there:
            if wire.name == link.name:
                return wire
        pair = f"[{quote(link.start)}, {quote(link.end)}]"
        if link.name is not None:
            raise InputError(f"no link {pair} is named {quote(link.name)}. Put this Link in edges too.")
        if not there:
            raise InputError(
                f"link {pair} is a component but is not in edges. Add it there, or mend its ends."
            )
        raise InputError(
            f"link {pair} is claimed more often than edges has it without a name. Repeat it in edges for "
            f"each parallel link, or use the names {listing(wire.name for wire in there)}."
        )

    def _link_name(self, wire: Wire) -> Hashable:
        while wire.name is None:
            twin = next((w for w in self.between[wire.start, wire.end] if w.name in self.type_of), wire)
            stem = f"{twin.start}-{twin.end}"
            self._copies[stem] += 1
            name = stem if self._copies[stem] == 1 else f"{stem}#{self._copies[stem]}"
            if name not in self.named and name not in self.nodes and name not in self.hubs:
                wire.name = name
                self._register(wire)
        return wire.name

    def check_nodes_are_typed(self) -> None:
        for node, component in self.same.items():
            if component not in self.type_of:
                raise InputError(
                    f"same makes {quote(node)} a copy of {quote(component)}, which is in no type."
                    f"{suggest(component, self.type_of)} Name a component."
                )
            if node in self.junctions:
                raise InputError(f"{quote(node)} is under same and junctions. Remove one of them.")
        if all(name in self.named for name in self.type_of):
            return
        placed = {*self.type_of, *self.ends, *self.junctions, *self.same, *self.votes}
        if loose := [node for node in self.linked if node not in placed]:
            others = f" The same goes for {listing(loose[1:])}." if len(loose) > 1 else ""
            raise InputError(
                f"node {quote(loose[0])} is in edges but in no type.{suggest(loose[0], self.type_of)} "
                f"If it never fails, list it under junctions.{others}"
            )

    def check_links_are_typed(self, perfect_links: Any) -> None:
        if isinstance(perfect_links, str) and perfect_links == "rest":
            return
        covered: set[int] = set()
        for entry in items("perfect_links", perfect_links, '[["a", "b"]], or "rest"'):
            if isinstance(entry, Link):
                entry = (entry.start, entry.end)
            if isinstance(entry, list | tuple) and len(entry) == 2:
                ends = (node_name("perfect_links", entry[0]), node_name("perfect_links", entry[1]))
                wires = self.between.get(ends, [])
            else:
                name = node_name("perfect_links", entry)
                wires = [self.named[name]] if name in self.named else []
            free = [wire for wire in wires if wire.name not in self.type_of]
            if not free:
                problem = "is a component" if wires else "is no link of this system"
                raise InputError(f"perfect_links holds {quote(entry)}, which {problem}. Remove or mend it.")
            # One mention covers one link, so that a forgotten parallel link isn't made immortal.
            uncovered = [wire for wire in free if id(wire) not in covered]
            if uncovered:
                covered.add(id(uncovered[0]))
        loose = [wire for wire in self.wires if wire.name not in self.type_of and id(wire) not in covered]
        if loose and any(name in self.named for name in self.type_of):
            others = f" The same goes for {len(loose) - 1} more." if len(loose) > 1 else ""
            raise InputError(
                f"link {loose[0]} is in no type, though other links are. If it never fails, list it under "
                f'perfect_links, or set perfect_links = "rest".{others}'
            )

    def network(self) -> Network:
        components = tuple(name for names in self.types.values() for name in names)
        number = {name: index for index, name in enumerate(components)}
        nodes = list(self.linked | dict.fromkeys([*self.ends, *self.terminals]))
        labels = nodes + [wire.name for wire in self.wires if wire.name in number]
        at = {label: index for index, label in enumerate(labels)}
        edges, arcs = [], []
        for wire in self.wires + self._hub_wires():
            if wire.start == wire.end:
                continue
            a, b = wire.start, wire.end
            one_way = wire.one_way
            # Only one-way links vote, so a two-way link can only lead away from a voter.
            if not one_way and (a in self.votes or b in self.votes):
                if a in self.votes and b in self.votes:
                    continue
                one_way = True
                if b in self.votes:
                    a, b = b, a
            hops = [(a, wire.name), (wire.name, b)] if wire.name in number else [(a, b)]
            if one_way:
                arcs += [(at[start], at[end]) for start, end in hops]
            else:
                edges += [(at[start], at[end]) for start, end in hops]
        return Network(
            components=components,
            sizes=tuple(len(names) for names in self.types.values()),
            labels=tuple(labels),
            owner=tuple(
                PERFECT if label in self.hubs else number.get(self.same.get(label, label), PERFECT)
                for label in labels
            ),
            edges=tuple({frozenset(edge): edge for edge in edges}.values()),
            arcs=tuple(arcs),
            votes=tuple(self.votes.get(label, 1) for label in labels),
            terminals=tuple(at[terminal] for terminal in self.terminals),
            links=frozenset(range(len(nodes), len(labels))),
        )
