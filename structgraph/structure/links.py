"""Links, and the reading of edge lists and networkx graphs into them."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from .._util.checks import quote, warn
from .._util.errors import InputError


@dataclass(frozen=True)
class Link:
    """A link between two nodes. A tuple can't say this among components, since a tuple can be a node.

    Parameters
    ----------
    start, end : hashable
        The nodes that it joins. A one-way link leads from `start` to `end`.
    name : hashable, optional
        What the link goes by as a component. Among a type's components, a link without a name claims one of
        the links in `edges` between its ends.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.System([("s", "t"), ("s", "t")], {"cable": [sg.Link("s", "t"), sg.Link("s", "t")]}).components
    ('s-t', 's-t#2')
    >>> sg.System([sg.Link("s", "t", "L1"), sg.Link("s", "t", "L2")], {"cable": ["L1", "L2"]}).components
    ('L1', 'L2')
    """

    start: Hashable
    end: Hashable
    name: Hashable | None = None


@dataclass
class Wire:
    """A link of a system that is being put together."""

    start: Hashable
    end: Hashable
    one_way: bool
    name: Hashable | None = None

    def __str__(self) -> str:
        return quote(self.name) if self.name is not None else f"[{quote(self.start)}, {quote(self.end)}]"


def items(what: str, given: object, example: str) -> list[Any]:
    """`given` as a list. Text is refused, since it would be taken letter by letter."""
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{what} must be a list, such as {example}, not {quote(given)}.")
    return list(given)


def node_name(what: str, name: Any) -> Hashable:
    """`name`, checked to be fit for a node."""
    try:
        hash(name)
        fit = name is not None and bool(name == name)
    except TypeError:
        fit = False
    if not fit:
        raise InputError(f"{what} holds {quote(name)}, which can't name a node. Use text or a number.")
    return name.item() if type(name).__module__ == "numpy" else name  # type: ignore[no-any-return]


def fresh_names(wanted: Iterable[str], taken: Iterable[Hashable]) -> list[str]:
    """The wanted names, primed until they differ from the taken ones and from each other."""
    used = {str(name) for name in taken}
    names = []
    for name in wanted:
        while name in used:
            name += "'"
        used.add(name)
        names.append(name)
    return names


def listed_members(type_name: str, given: Any) -> list[Hashable]:
    what = f"the components of type {quote(type_name)}"
    return [node_name(what, name) for name in items(what, given, '["p1", "p2"]')]


def read_types(types: Any, read: Callable[[str, Any], list[Hashable]]) -> dict[str, tuple[Hashable, ...]]:
    """The components of each type. `read` takes a type's name and what is given for it."""
    if not isinstance(types, Mapping) or not types:
        raise InputError('types must give the components of each type, as in {"pump": ["p1", "p2"]}.')
    members = {}
    for type_name, given in types.items():
        if not isinstance(type_name, str) or not type_name:
            raise InputError(f"a type's name must be text, not {quote(type_name)}.")
        members[type_name] = tuple(read(type_name, given))
        if not members[type_name]:
            raise InputError(f"type {quote(type_name)} has no components. List some, or remove the type.")
    return members


def is_graph(edges: object) -> bool:
    """Whether this is a networkx graph, found without the cost of importing networkx."""
    return hasattr(edges, "is_multigraph") and hasattr(edges, "adj")


def read_wires(what: str, edges: Any, one_way: bool, chains: list[list[Hashable]]) -> list[Wire]:
    """The links in a list of pairs, chains and `Link`s, or in a networkx graph. A list's entries join `chains`."""
    if is_graph(edges):
        return [
            Wire(a, b, one_way and not data.get("two_way"), data.get("component"))
            for a, b, data in edges.edges(data=True)
        ]
    if type(edges).__name__.endswith("EdgeView"):
        raise InputError(
            f"{what} is a view of a graph's edges, which loses their direction. Pass the graph itself."
        )
    wires = []
    for entry in items(what, edges, '[["s", "pump"], ["pump", "t"]]'):
        if isinstance(entry, Link):
            chain, name = [entry.start, entry.end], entry.name
        else:
            chain, name = items(f"each entry of {what}", entry, '["s", "pump"]'), None
        if len(chain) < 2:
            raise InputError(f"{what} holds {quote(chain)}, but a link needs two nodes. Add the other end.")
        nodes = [node_name(what, node) for node in chain]
        name = None if name is None else node_name(what, name)
        wires += [Wire(a, b, one_way, name) for a, b in pairwise(nodes)]
        chains.append(nodes)
    return wires


def check_chains(chains: list[list[Hashable]], named: Collection[Hashable]) -> None:
    """networkx writes a weight after a link's ends. Here that would be one more node, in a dead end."""
    ends = {node for chain in chains for node in chain[:2]}
    known = ends.union(named, *(chain[2:-1] for chain in chains))
    numbered = any(isinstance(node, int | float) for node in ends)
    all_long = len(chains) > 1 and {len(chain) for chain in chains} in ({3}, {4})
    for chain in chains:
        last = chain[-1]
        fraction = isinstance(last, float) and not last.is_integer()
        count = isinstance(last, int | float) and not numbered and (all_long or len(chain) == 3)
        if last not in known and (fraction or count):
            raise InputError(
                f"{quote(chain)} would be a chain that ends at a node named {quote(last)}. If that is a weight "
                "or a reliability, leave it out: lifetimes are given by type. If it is a node, write pairs."
            )
    for chain in chains if all_long else ():
        if (len(chain) == 3 and chain[-1] not in known) or (numbered and chain[2] in chain[:2]):
            warn(
                f"{quote(chain)} was taken as a chain of nodes, like the other entries. If what follows a "
                "link's two ends is its weight, key or type, leave it out."
            )
            return
