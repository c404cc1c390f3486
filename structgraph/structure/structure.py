"""`Structure`: the checked internal form of a system, which every algorithm takes."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

from .._util.errors import InputError
from .assembly import Assembly
from .gates import FaultTree
from .network import PERFECT, Network

T = TypeVar("T")
Types = Mapping[Any, tuple[Hashable, ...]]
"""The components of each type."""


class Structure:
    """A system's components by type. A subclass adds what says when the system works."""

    has_graph = False
    fault_tree: FaultTree | None = None
    """The gates, if the system was given by them."""

    def __init__(self, name: str, types: Types) -> None:
        self.name = name
        self.types = dict(types)
        self.components = tuple(component for members in types.values() for component in members)
        self.sizes = tuple(map(len, types.values()))
        self.captions: Mapping[Hashable, str] = {}
        """What pictures and tables show for names that are only a file's ids."""
        self._results: dict[Hashable, Any] = {}

    @cached_property
    def network(self) -> Network:
        """The graph on numbered nodes, for computing."""
        raise _no_graph()

    @cached_property
    def assembly(self) -> Assembly:
        """The nodes and links as the user named them, for saving."""
        raise _no_graph()

    def per_component(self) -> "Structure":
        """The same system, with each component as a type that has the component's name."""
        return self.cached(
            "per component", lambda: self._retyped({name: (name,) for name in self.components})
        )

    def split(self, types: tuple[tuple[int, ...], ...]) -> "Structure":
        """The same system with other types, each given by the places of its components."""
        named = ((str(k), tuple(self.components[i] for i in members)) for k, members in enumerate(types))
        return self.cached(("split", types), lambda: self._retyped(dict(named)))

    def _retyped(self, types: Types) -> "Structure":
        raise _no_graph()

    def caption(self, name: Hashable) -> Hashable:
        """What a reader sees of a node or component."""
        return self.captions.get(name, name)

    def captioned(self) -> Network:
        """The network with captions in place of names, for drawing."""
        if not self.captions:
            return self.network
        labels, components = (
            tuple(map(self.caption, names)) for names in (self.network.labels, self.components)
        )
        return replace(self.network, labels=labels, components=components)

    def cached(self, key: Hashable, compute: Callable[[], T]) -> T:
        """What `compute` gives, worked out once for this structure and key."""
        if key not in self._results:
            self._results[key] = compute()
        result: T = self._results[key]
        return result


class GraphStructure(Structure):
    """A system that works while its graph connects the terminals."""

    has_graph = True

    def __init__(self, name: str, types: Types, network: Network, assembly: Assembly) -> None:
        super().__init__(name, types)
        self.network, self.assembly = network, assembly

    def _retyped(self, types: Types) -> Structure:
        components = tuple(name for members in types.values() for name in members)
        place = {name: new for new, name in enumerate(components)}
        owner = tuple(old if old == PERFECT else place[self.components[old]] for old in self.network.owner)
        sizes = tuple(map(len, types.values()))
        network = replace(self.network, components=components, sizes=sizes, owner=owner)
        return GraphStructure(self.name, types, network, self.assembly)


def _no_graph() -> InputError:
    return InputError(
        "this system is known only by its signature, which is enough for reliability and costs but says "
        "nothing of single components. Give its edges or path sets instead."
    )
