"""`System`: a checked, immutable graph of typed components."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from concurrent.futures import Executor
from types import MappingProxyType
from typing import Any

import numpy as np

from .._util.caps import DEFAULT_CAPS, Caps
from .._util.checks import quote, suggest
from .._util.errors import InputError
from ..bdd.minimal_sets import family_of, irrelevant, minimal_sets
from ..io.graphs.in_memory import warn_of_unread_attributes
from ..io.saving import save_study
from ..presentation.notebook import system_svg
from ..signature.given import GivenStructure
from ..signature.methods import signature_of
from ..structure.fault_tree import from_fault_tree
from ..structure.graph import from_graph, to_networkx
from ..structure.links import is_graph, items
from ..structure.logic import from_function, from_sets
from ..structure.structure import Structure
from .docstrings import documented
from .signature import Signature, as_signature, table_of


@documented
class System:
    """A system that works while its working components connect the source to the sink.

    This is a reliability block diagram or a network, whose nodes, links or both may fail. It is immutable. If
    `edges` is a networkx graph, what is left out is taken from its attributes, as `to_networkx` writes them.

    Parameters
    ----------
    edges : iterable or networkx.Graph
        The links: pairs of nodes, longer chains of nodes, or `Link` objects. A node is any hashable name.
    types : mapping of str to iterable or str, optional
        The components of each type: nodes, names of links, or `Link` objects; or "nodes" or "links" for all
        of them. The components of a type have the same lifetime law and prices.
    source, sink : hashable, optional
        The nodes that must stay connected; "s" and "t" by default. They never fail unless a type lists them.
    sources, sinks : iterable, optional
        In place of `source` or `sink`: several nodes, of which any one will do.
    directed : bool, optional
        Whether `edges` are one-way. By default they are two-way, or as the graph has them.
    junctions : iterable, optional
        Nodes that never fail. If any component is a node, every other node without a type must be here, so
        that a typing slip can't make a part immortal.
    arcs : iterable, optional
        More links, as in `edges`, but always one-way.
    terminals : iterable or "all", optional
        In place of `source` and `sink`: these nodes must all stay connected (K-terminal or all-terminal
        reliability). It takes two-way links only.
    perfect_links : iterable or "rest", optional
        Links that never fail, by their ends or names. If any link is a component, every other must be here.
    votes : mapping, optional
        The voters: `{"v": 2}` lets the node v pass only if 2 of its incoming one-way links do.
    same : mapping, optional
        Repeated blocks: `{"pump_again": "pump"}` says that the first node is the second, drawn in another place.
    {name}

    Examples
    --------
    >>> import structgraph as sg
    >>> system = sg.System([("s", "p1", "v", "t"), ("s", "p2", "v")], {"pump": ["p1", "p2"], "valve": ["v"]})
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
    ) -> None:
        self._structure: Structure = from_graph(
            edges,
            types,
            source=source,
            sink=sink,
            sources=sources,
            sinks=sinks,
            directed=directed,
            junctions=junctions,
            arcs=arcs,
            terminals=terminals,
            perfect_links=perfect_links,
            votes=votes,
            same=same,
            name=name,
        )
        if is_graph(edges):
            warn_of_unread_attributes(edges, directed)

    @staticmethod
    def from_path_sets(
        sets: Iterable[Iterable[Hashable]], types: Mapping[str, Any], *, name: str | None = None
    ) -> "System":
        """The system that works while all the components of one of these sets do.

        Parameters
        ----------
        sets : iterable of iterable
            The path sets. They need not be minimal.
        {types, name}

        Returns
        -------
        System
            The system.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.System.from_path_sets([[1, 2], [1, 3]], {"A": [1, 2, 3]}).cut_sets()
        [frozenset({1}), frozenset({2, 3})]
        """
        return as_system(from_sets(sets, types, name, cuts=False))

    @staticmethod
    def from_cut_sets(
        sets: Iterable[Iterable[Hashable]], types: Mapping[str, Any], *, name: str | None = None
    ) -> "System":
        """The system that fails when all the components of one of these sets have.

        Parameters
        ----------
        sets : iterable of iterable
            The cut sets. They need not be minimal.
        {types, name}

        Returns
        -------
        System
            The system.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.System.from_cut_sets([[1], [2, 3]], {"A": [1, 2, 3]}).path_sets()
        [frozenset({1, 2}), frozenset({1, 3})]
        """
        return as_system(from_sets(sets, types, name, cuts=True))

    @staticmethod
    def from_fault_tree(
        gates: Mapping[Any, Mapping[str, Any]],
        types: Mapping[str, Any],
        *,
        top: Hashable | None = None,
        name: str | None = None,
    ) -> "System":
        """The system that fails when the top gate of a coherent fault tree does.

        Parameters
        ----------
        gates : mapping
            For each gate's name, the failures that make it fail: `{"or": [...]}`, `{"and": [...]}` or
            `{"at_least": 2, "of": [...]}`. The inputs are gates and components, and several gates may share one.
        types : mapping of str to iterable
            The components of each type. They are the tree's basic events.
        top : hashable, optional
            The gate that is the system's failure. By default, the only one that feeds no other.
        {name}

        Returns
        -------
        System
            The system.

        Examples
        --------
        >>> import structgraph as sg
        >>> gates = {"no_flow": {"or": [1, "pumps"]}, "pumps": {"and": [2, 3]}}
        >>> sg.System.from_fault_tree(gates, {"valve": [1], "pump": [2, 3]}).cut_sets()
        [frozenset({1}), frozenset({2, 3})]
        """
        return as_system(from_fault_tree(gates, types, top, name))

    @staticmethod
    def from_function(
        works: Callable[[frozenset[Any]], object], types: Mapping[str, Any], *, name: str | None = None
    ) -> "System":
        """The system with a given structure function, for up to 20 components.

        Parameters
        ----------
        works : callable
            Takes the frozenset of working components, and says whether the system works. It is tried in every
            state, and refused unless it is monotone.
        {types, name}

        Returns
        -------
        System
            The system.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.System.from_function(lambda up: 1 in up and len(up) > 1, {"A": [1, 2, 3]}).path_sets()
        [frozenset({1, 2}), frozenset({1, 3})]
        """
        return as_system(from_function(works, types, name))

    @staticmethod
    def from_signature(signature: Signature, *, name: str | None = None) -> "System":
        """A system known only by its signature: enough for reliability and costs, but not for a picture.

        Parameters
        ----------
        signature : Signature
            The survival signature, as from `Signature.from_table` or `load_signature`.
        {name}

        Returns
        -------
        System
            The system.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.System.from_signature(sg.Signature.from_table([0, 0, 1, 1], ["fan"]))
        <System: 3 fan>
        """
        table = table_of(signature)
        structure = GivenStructure(table, name)
        structure.cached(table, lambda: signature)
        return as_system(structure)

    @property
    def name(self) -> str:
        """The system's title; may be empty."""
        return self._structure.name

    @property
    def types(self) -> Mapping[str, tuple[Hashable, ...]]:
        """The components of each type."""
        return MappingProxyType(self._structure.types)

    @property
    def components(self) -> tuple[Hashable, ...]:
        """All the components, type by type."""
        return self._structure.components

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of components of each type."""
        return self._structure.sizes

    @property
    def terminals(self) -> tuple[Hashable, ...]:
        """The sources and then the sinks, or all the nodes that must stay connected."""
        return tuple(self._structure.assembly.ends)

    def works(self, working: Iterable[Hashable]) -> bool:
        """Whether the system works when just these components do.

        Parameters
        ----------
        working : iterable
            The components that work. All others have failed.

        Returns
        -------
        bool
            The structure function in this state.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.System([("s", 1, 2, "t")], {"A": [1, 2]}).works([1])
        False
        """
        names = set(items("working", working, '["p1", "v"]'))
        if unknown := names.difference(self.components):
            name = unknown.pop()
            raise InputError(f"{quote(name)} is no component of this system.{suggest(name, self.components)}")
        return bool(self._structure.network.works(np.array([[name in names] for name in self.components]))[0])

    def signature(
        self,
        method: str = "auto",
        *,
        samples: int | None = None,
        seed: int = 0,
        caps: Caps = DEFAULT_CAPS,
        executor: Executor | None = None,
    ) -> Signature:
        """The survival signature. The system keeps it, so asking again costs nothing.

        Parameters
        ----------
        method : {"auto", "paths", "diagram", "sample"}, default "auto"
            "paths" tries every state, and suits up to 25 components. "diagram" counts the paths of a binary
            decision diagram (BDD), and suits large systems that are not too wide. Both are exact, and "auto"
            picks one of them. "sample" estimates the table of any system.
        {samples, seed, caps}
        executor : concurrent.futures.Executor, optional
            Shares out the work of "sample". It doesn't change the result.

        Returns
        -------
        Signature
            For each number of working components of each type, the probability that the system works.

        Raises
        ------
        TooLargeError
            If the work would pass a cap. "auto" never falls back on sampling.

        References
        ----------
        Coolen and Coolen-Maturi (2012), *Generalizing the signature to systems with multiple types of
        components*.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.System([("s", 1, "t"), ("s", 2, 3, "t")], {"A": [1, 2], "B": [3]}).signature()[1, 0]
        0.5
        """
        table = signature_of(self._structure, method, caps, samples, seed, executor)
        return self._structure.cached(table, lambda: as_signature(table))

    def path_sets(self, *, limit: int | None = None, caps: Caps = DEFAULT_CAPS) -> list[frozenset[Hashable]]:
        """The minimal path sets: the least sets of components that keep the system working by themselves.

        Parameters
        ----------
        limit : int, optional
            Give only so many of the smallest, however many there are.
        {caps}

        Returns
        -------
        list of frozenset
            Smallest first, and then in the order of `components`.

        Raises
        ------
        TooLargeError
            If the list, or the binary decision diagram (BDD) that it comes from, would pass a cap.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.System([("s", 1, "t"), ("s", 2, 3, "t")], {"A": [1, 2, 3]}).path_sets()
        [frozenset({1}), frozenset({2, 3})]
        """
        return minimal_sets(self._structure, caps, cuts=False, limit=limit)

    def cut_sets(self, *, limit: int | None = None, caps: Caps = DEFAULT_CAPS) -> list[frozenset[Hashable]]:
        """The minimal cut sets: the least sets of components whose failure stops the system.

        Parameters
        ----------
        limit : int, optional
            Give only so many of the smallest, however many there are.
        {caps}

        Returns
        -------
        list of frozenset
            Smallest first, and then in the order of `components`.

        Raises
        ------
        TooLargeError
            If the list, or the binary decision diagram (BDD) that it comes from, would pass a cap.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.System([("s", 1, "t"), ("s", 2, 3, "t")], {"A": [1, 2, 3]}).cut_sets()
        [frozenset({1, 2}), frozenset({1, 3})]
        """
        return minimal_sets(self._structure, caps, cuts=True, limit=limit)

    def path_set_count(self, *, caps: Caps = DEFAULT_CAPS) -> int:
        """The number of minimal path sets. They are counted without listing them, so there may be billions.

        Parameters
        ----------
        {caps}

        Returns
        -------
        int

        Raises
        ------
        TooLargeError
            If the diagrams that hold them would pass the cap on memory.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.k_out_of_n(20, {"A": 40}).path_set_count()
        137846528820
        """
        return family_of(self._structure, caps, cuts=False).count()

    def cut_set_count(self, *, caps: Caps = DEFAULT_CAPS) -> int:
        """The number of minimal cut sets. They are counted without listing them, so there may be billions.

        Parameters
        ----------
        {caps}

        Returns
        -------
        int

        Raises
        ------
        TooLargeError
            If the diagrams that hold them would pass the cap on memory.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.k_out_of_n(20, {"A": 40}).cut_set_count()
        131282408400
        """
        return family_of(self._structure, caps, cuts=True).count()

    def single_points_of_failure(self) -> list[Hashable]:
        """The components whose failure alone stops the system.

        Returns
        -------
        list
            Their names, in the order of `components`.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.System([("s", 1, 2, "t"), (1, 3, "t")], {"A": [1, 2, 3]}).single_points_of_failure()
        [1]
        """
        survives = self._structure.network.works(~np.eye(len(self.components), dtype=bool))
        return [name for name, works in zip(self.components, survives, strict=True) if not works]

    def irrelevant_components(self, *, caps: Caps = DEFAULT_CAPS) -> list[Hashable]:
        """The components whose state never matters. A coherent system has none.

        Parameters
        ----------
        {caps}

        Returns
        -------
        list
            Their names.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.System([("s", 1, "t"), (1, 2, "t")], {"A": [1, 2]}).irrelevant_components()
        [2]
        """
        return irrelevant(self._structure, caps)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the system as a system file, which `load` reads.

        Parameters
        ----------
        path : str or path-like
            The TOML file to write. Names other than text and whole numbers are saved as text.

        Examples
        --------
        >>> import tempfile
        >>> import structgraph as sg
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     sg.k_out_of_n(2, {"A": 3}).save(f"{folder}/vote.toml")
        ...     sg.load(f"{folder}/vote.toml").system
        <System: 3 A>
        """
        save_study(self._structure, {}, None, path)

    def to_networkx(self) -> Any:
        """The system as a networkx graph, which `System` takes back without further arguments.

        Returns
        -------
        networkx.Graph
            Components have a `type` attribute, and a link that has a name holds it in `component`. The rest
            is JSON text in the graph's attribute `structgraph`, so `load` reads the same system from the GML,
            GraphML or JSON that networkx writes.

        Examples
        --------
        >>> import structgraph as sg
        >>> graph = sg.System([("s", 1, "t")], {"A": [1]}).to_networkx()
        >>> graph.nodes[1], sg.System(graph).components
        ({'type': 'A'}, (1,))
        """
        return to_networkx(self._structure)

    def _repr_svg_(self) -> str | None:
        return system_svg(self._structure)

    def __repr__(self) -> str:
        types = ", ".join(
            f"{size} {type_name}" for type_name, size in zip(self.types, self.sizes, strict=True)
        )
        return f"<System{self.name and ' ' + quote(self.name)}: {types}>"


def structure_of(system: System) -> Structure:
    """The internal form of a system."""
    if not isinstance(system, System):
        raise InputError(f"expected a structgraph.System, not {quote(system)}.")
    return system._structure


def as_system(structure: Structure) -> System:
    """The public face of a structure that is built already."""
    system = System.__new__(System)
    system._structure = structure
    return system
