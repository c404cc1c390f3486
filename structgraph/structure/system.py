"""`System`: a checked, immutable graph of typed components."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from concurrent.futures import Executor
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeVar

import networkx as nx
import numpy as np

from ..caps import DEFAULT_CAPS, Caps
from ..checks import flag, quote, suggest
from ..errors import InputError
from .assembly import Assembly
from .links import Link, is_graph, items, read_wires
from .network import Network
from .soundness import check_sound

if TYPE_CHECKING:
    from ..signature.table import Signature

T = TypeVar("T")


class System:
    """A system that works while its working components connect the source to the sink.

    `edges` is a networkx graph, or a list of pairs, chains and `Link`s. `types` gives the components of each
    type, or "nodes" or "links" for all of them. The other arguments are the system file's keys of the same
    names. What is left out is taken from a graph's attributes, as `to_networkx` writes them.

    >>> system = System([("s", "p1", "v", "t"), ("s", "p2", "v")], {"pump": ["p1", "p2"], "valve": ["v"]})
    >>> system.sizes
    (2, 1)
    >>> system.works({"p2", "v"})
    True
    """

    def __init__(
        self,
        edges: Any = (),
        types: Mapping[str, Iterable[Hashable] | str] | None = None,
        *,
        source: Hashable | None = None,
        sink: Hashable | None = None,
        directed: bool | None = None,
        junctions: Iterable[Hashable] | None = None,
        arcs: Iterable[Any] | None = None,
        terminals: Iterable[Hashable] | str | None = None,
        perfect_links: Iterable[Any] | str | None = None,
        votes: Mapping[Any, int] | None = None,
        same: Mapping[Any, Hashable] | None = None,
        name: str | None = None,
    ) -> None:
        graph = edges if is_graph(edges) else None
        stored = {} if graph is None else graph.graph.get("structgraph", {})

        def given(key: str, value: Any, default: Any) -> Any:
            return stored.get(key, default) if value is None else value

        one_way = graph is not None and graph.is_directed()
        if directed is not None:
            if flag("directed", directed) and graph is not None and not one_way:
                raise InputError("directed is true, but the graph's links have no direction. Use a DiGraph.")
            one_way = directed
        wires = read_wires("edges", edges, one_way) + read_wires("arcs", () if arcs is None else arcs, True)
        if not wires:
            raise InputError('the system has no edges. Give some, such as [["s", "pump"], ["pump", "t"]].')
        parts = Assembly(wires, () if graph is None else graph.nodes)
        if terminals is not None and (source is not None or sink is not None):
            raise InputError("terminals takes the place of source and sink. Give one or the other.")
        if source is None and sink is None and given("terminals", terminals, None) is not None:
            parts.set_terminals(given("terminals", terminals, None))
        else:
            parts.set_ends(given("source", source, "s"), given("sink", sink, "t"))
        parts.set_roles(given("junctions", junctions, ()), given("votes", votes, {}), given("same", same, {}))
        parts.set_types(given("types", types, None) if graph is None else _types_of(graph, types, stored))
        parts.check_nodes_are_typed()
        parts.check_links_are_typed(given("perfect_links", perfect_links, ()))
        self._parts = parts
        self._types = parts.types
        self._name = str(given("name", name, ""))
        self._network = parts.network()
        self._cache: dict[Hashable, Any] = {}
        check_sound(self._network)

    @staticmethod
    def from_path_sets(
        sets: Iterable[Iterable[Hashable]], types: Mapping[str, Any], *, name: str | None = None
    ) -> "System":
        """The system that works while all the components of one of these sets do.

        >>> System.from_path_sets([[1, 2], [1, 3]], {"A": [1, 2, 3]}).cut_sets()
        [frozenset({1}), frozenset({2, 3})]
        """
        from .logic import from_sets

        return from_sets(sets, types, name, cuts=False)

    @staticmethod
    def from_cut_sets(
        sets: Iterable[Iterable[Hashable]], types: Mapping[str, Any], *, name: str | None = None
    ) -> "System":
        """The system that fails when all the components of one of these sets have.

        >>> System.from_cut_sets([[1], [2, 3]], {"A": [1, 2, 3]}).path_sets()
        [frozenset({1, 2}), frozenset({1, 3})]
        """
        from .logic import from_sets

        return from_sets(sets, types, name, cuts=True)

    @staticmethod
    def from_function(
        works: Callable[[frozenset[Any]], object], types: Mapping[str, Any], *, name: str | None = None
    ) -> "System":
        """The system of up to 20 components that works when `works(working components)` is true.

        The function is tried in every state, and refused unless it is monotone.

        >>> System.from_function(lambda up: 1 in up and len(up) > 1, {"A": [1, 2, 3]}).path_sets()
        [frozenset({1, 2}), frozenset({1, 3})]
        """
        from .logic import from_function

        return from_function(works, types, name)

    @staticmethod
    def from_signature(signature: "Signature", *, name: str | None = None) -> "System":
        """A system known only by its signature: enough for reliability and costs, but not for a picture.

        >>> import structgraph as sg
        >>> System.from_signature(sg.Signature.from_table([0, 0, 1, 1], ["fan"]))
        <System: 3 fan>
        """
        from ..signature.given import GivenSystem

        return GivenSystem(signature, name)

    @property
    def name(self) -> str:
        """The system's title; may be empty."""
        return self._name

    @property
    def types(self) -> Mapping[str, tuple[Hashable, ...]]:
        """The components of each type."""
        return MappingProxyType(self._types)

    @property
    def components(self) -> tuple[Hashable, ...]:
        """All the components, type by type."""
        return tuple(name for names in self._types.values() for name in names)

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of components of each type."""
        return tuple(map(len, self._types.values()))

    @property
    def terminals(self) -> tuple[Hashable, ...]:
        """The source and the sink, or all the nodes that must stay connected."""
        return tuple(self._parts.terminals)

    def works(self, working: Iterable[Hashable]) -> bool:
        """Whether the system works when just these components do.

        >>> System([("s", 1, 2, "t")], {"A": [1, 2]}).works([1])
        False
        """
        names = set(items("working", working, '["p1", "v"]'))
        for name in names.difference(self.components):
            raise InputError(f"{quote(name)} is no component of this system.{suggest(name, self.components)}")
        return bool(self._network.works(np.array([[name in names] for name in self.components]))[0])

    def signature(
        self,
        method: str = "auto",
        *,
        samples: int | None = None,
        seed: int = 0,
        caps: Caps = DEFAULT_CAPS,
        executor: Executor | None = None,
    ) -> "Signature":
        """The survival signature: exact by the method "paths" or "diagram", of which "auto" picks one.

        The method "sample" estimates it instead, from `samples` random orders of failure drawn with `seed`.
        An `executor` shares out that work, and doesn't change the result.

        >>> System([("s", 1, "t"), ("s", 2, 3, "t")], {"A": [1, 2], "B": [3]}).signature()[1, 0]
        0.5
        """
        from ..signature.methods import signature_of

        return signature_of(self, method, caps, samples, seed, executor)

    def path_sets(self, *, limit: int | None = None, caps: Caps = DEFAULT_CAPS) -> list[frozenset[Hashable]]:
        """The minimal sets of components that keep the system working by themselves, smallest first.

        With `limit`, only so many of the smallest, however many there are.

        >>> System([("s", 1, "t"), ("s", 2, 3, "t")], {"A": [1, 2, 3]}).path_sets()
        [frozenset({1}), frozenset({2, 3})]
        """
        from .sets import minimal_sets

        return minimal_sets(self, caps, cuts=False, limit=limit)

    def cut_sets(self, *, limit: int | None = None, caps: Caps = DEFAULT_CAPS) -> list[frozenset[Hashable]]:
        """The minimal sets of components whose failure stops the system, smallest first, up to `limit`.

        >>> System([("s", 1, "t"), ("s", 2, 3, "t")], {"A": [1, 2, 3]}).cut_sets()
        [frozenset({1, 2}), frozenset({1, 3})]
        """
        from .sets import minimal_sets

        return minimal_sets(self, caps, cuts=True, limit=limit)

    def single_points_of_failure(self) -> list[Hashable]:
        """The components whose failure alone stops the system.

        >>> System([("s", 1, 2, "t"), (1, 3, "t")], {"A": [1, 2, 3]}).single_points_of_failure()
        [1]
        """
        survives = self._network.works(~np.eye(len(self.components), dtype=bool))
        return [name for name, works in zip(self.components, survives, strict=True) if not works]

    def irrelevant_components(self, *, caps: Caps = DEFAULT_CAPS) -> list[Hashable]:
        """The components whose state never matters.

        >>> System([("s", 1, "t"), (1, 2, "t")], {"A": [1, 2]}).irrelevant_components()
        [2]
        """
        from .sets import irrelevant

        return irrelevant(self, caps)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the system as a TOML file. Names other than text and whole numbers are saved as text.

        >>> import tempfile
        >>> import structgraph as sg
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     sg.k_out_of_n(2, {"A": 3}).save(f"{folder}/vote.toml")
        ...     sg.load(f"{folder}/vote.toml").system
        <System: 3 A>
        """
        from ..files.saving import save_study

        save_study(self, {}, None, path)

    def to_networkx(self) -> Any:
        """The system as a networkx graph, which `System` takes back without further arguments.

        Components have a `type` attribute, and a link that has a name holds it in `component`.

        >>> graph = System([("s", 1, "t")], {"A": [1]}).to_networkx()
        >>> graph.nodes[1], System(graph).components
        ({'type': 'A'}, (1,))
        """
        parts = self._parts
        directed = any(wire.one_way for wire in parts.wires)
        parallel = any(len(wires) > 1 for wires in parts.between.values())
        kinds = [[nx.Graph, nx.MultiGraph], [nx.DiGraph, nx.MultiDiGraph]]
        graph = kinds[directed][parallel](name=self.name)
        for node in parts.nodes:
            graph.add_node(node, **({"type": parts.type_of[node]} if node in parts.type_of else {}))
        for wire in parts.wires:
            data: dict[str, Any] = {} if wire.name is None else {"component": wire.name}
            if wire.name in parts.type_of:
                data["type"] = parts.type_of[wire.name]
            if directed and not wire.one_way:
                data["two_way"] = True
            graph.add_edge(wire.start, wire.end, **data)
        graph.graph["structgraph"] = self._keywords()
        return graph

    def _keywords(self) -> dict[str, Any]:
        """The arguments that, with the links, make this system again."""
        parts = self._parts
        two = len(parts.terminals) == 2
        ends = dict(zip(("source", "sink"), parts.terminals, strict=True)) if two else {}
        return {
            "name": self.name,
            "types": {kind: list(names) for kind, names in parts.types.items()},
            **(ends or {"terminals": list(parts.terminals)}),
            "junctions": list(parts.junctions),
            "perfect_links": "rest",
            "votes": dict(parts.votes),
            "same": dict(parts.same),
        }

    def _repr_svg_(self) -> str | None:
        from ..files.notebook import system_svg

        return system_svg(self)

    def __repr__(self) -> str:
        types = ", ".join(f"{size} {kind}" for kind, size in zip(self.types, self.sizes, strict=True))
        return f"<System{self.name and ' ' + quote(self.name)}: {types}>"


def network_of(system: System) -> Network:
    """The internal form of a system, for the other rooms."""
    if not isinstance(system, System):
        raise InputError(f"expected a structgraph.System, not {quote(system)}.")
    return system._network


def kept(system: System, key: Hashable, compute: Callable[[], T]) -> T:
    """What `compute` gives, worked out once for this system and key."""
    if key not in system._cache:
        system._cache[key] = compute()
    result: T = system._cache[key]
    return result


def _types_of(graph: Any, types: Any, stored: Mapping[str, Any]) -> Any:
    """The types as given, or else from the `type` attributes of the graph's nodes and links."""
    if types is not None:
        return types
    # The stored table keeps the order; the attributes win, since a user may have edited them.
    found: dict[str, dict[Any, None]] = {kind: {} for kind in stored.get("types", {})}
    links = []
    for node, kind in graph.nodes(data="type"):
        if kind is not None:
            found.setdefault(str(kind), {})[node] = None
    for a, b, data in graph.edges(data=True):
        if data.get("type") is not None and "component" in data:
            found.setdefault(str(data["type"]), {})[data["component"]] = None
        elif data.get("type") is not None:
            links.append((str(data["type"]), Link(a, b)))
    unplaced = set(stored.get("same", {}).values()).difference(graph, *found.values())
    result: dict[str, list[Any]] = {}
    for kind, members in found.items():
        known = [
            name for name in stored.get("types", {}).get(kind, ()) if name in members or name in unplaced
        ]
        if names := list(dict.fromkeys([*known, *members])):
            result[kind] = names
    for kind, link in links:
        result.setdefault(kind, []).append(link)
    return result
