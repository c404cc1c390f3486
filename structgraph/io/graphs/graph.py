"""`Graph`: what a graph file says, in any format. Unlike a networkx graph it keeps links as they were written."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..._util.caps import Caps, check_cap
from ..._util.checks import quote
from ..._util.errors import InputError
from ..decoding import clean, squeezed
from .cells import Cell

Attributes = dict[str, str]
Heads = tuple[bool, bool]
"""Whether a link is drawn with an arrowhead at its start, and at its end."""
TRUTH = dict.fromkeys(("true", "1", "1.0", "yes", "y", "wahr", "ja", "vrai", "oui", "directed"), True)
TRUTH |= dict.fromkeys(("false", "0", "0.0", "no", "n", "falsch", "nein", "faux", "non", "undirected"), False)


@dataclass(frozen=True)
class Asked:
    """What the user says of the system, which may settle how its file is read."""

    terminals: Collection[str]
    directed: bool | None


@dataclass(eq=False)
class Edge:
    place: str
    start: str
    end: str
    one_way: bool
    attributes: Attributes
    heads: Heads | None = None
    invisible: bool = False
    cells: dict[str, Cell] = field(default_factory=dict)
    """In a table, its cell for each key of `param`."""


@dataclass
class Graph:
    caps: Caps
    name: str = ""
    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    record: object = None
    """What `System.to_networkx` left in the file."""
    is_table: bool = False
    """Whether a link that lacks an attribute has a blank cell for it."""
    headings: dict[str, None] = field(default_factory=dict)
    """The names of the columns or attributes, as the file spells them."""

    def add_node(self, place: str, node: object, attributes: Mapping[str, Any]) -> None:
        if not (name := as_text(node)):
            raise InputError(f"{place} is a node without an id. Give it one.")
        if name in self.nodes:
            raise InputError(f"{place} repeats the node {quote(name)}. Give each node its own id.")
        self.nodes[name] = plain(attributes)
        self.headings |= dict.fromkeys(attributes)

    def add_edge(
        self, place: str, start: object, end: object, one_way: bool, data: Mapping[str, Any]
    ) -> Edge:
        """Where the file lists its nodes, the ends must be among them, so that a slip makes no new node."""
        ends = as_text(start), as_text(end)
        if not all(ends):
            raise InputError(f"{place} is a link without a source or a target. Give it both.")
        for name in ends if self.nodes else ():
            if name not in self.nodes:
                raise InputError(
                    f"{place} links {quote(name)}, which is no node's id. Add the node, or mend it."
                )
        self.edges.append(Edge(place, *ends, one_way, plain(data)))
        self.headings |= dict.fromkeys(data)
        check_cap("the file has more links", len(self.edges), self.caps, "links")
        return self.edges[-1]


def as_text(value: object) -> str:
    if isinstance(value, float) and (value != value or value.is_integer()):
        return "" if value != value else str(int(value))
    if isinstance(value, list):
        return f"({', '.join(map(as_text, value))})" if value else ""
    return "" if value is None or isinstance(value, dict) else clean(str(value))


def plain(attributes: Mapping[str, Any]) -> Attributes:
    """The attributes that have a value, as text, under names that ignore case and spacing."""
    # Of "Type" and "type", the second is the one meant.
    entries = sorted(attributes.items(), key=lambda entry: entry[0].islower())
    return {squeezed(key): text for key, value in entries if (text := as_text(value))}


def truth(what: str, value: object) -> bool:
    if (text := as_text(value).lower()) not in TRUTH:
        raise InputError(f"{what} must be true or false, not {quote(value)}.")
    return TRUTH[text]


def is_transparent(colour: object) -> bool:
    """Whether nothing is seen of this colour: a name, or #RRGGBBAA."""
    text = as_text(colour).lower()
    return text in ("transparent", "invis", "none") or (len(text) == 9 and text[0] + text[7:] == "#00")


def link_attributes(graph: Graph) -> dict[str, dict[Edge, str]]:
    """For each attribute, its value on each link that has it."""
    columns: dict[str, dict[Edge, str]] = {}
    for edge in graph.edges:
        for key, value in edge.attributes.items():
            columns.setdefault(key, {})[edge] = value
    return columns
