"""The nodes and links that a DOT file's statements make, by the grammar at graphviz.org/doc/info/lang.html."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from ..._util.caps import check_cap
from ..._util.errors import InputError
from ..source import Source
from ..syntax import check_depth
from .dot_tokens import KEYWORDS, Token, Tokens
from .graph import Attributes

_ENTRY_BYTES = 32
"""What a link or an attribute takes to hold, beside its text."""


class DotLink(NamedTuple):
    line: int
    start: str
    end: str
    attributes: Attributes


@dataclass
class _Scope:
    """The graph, or a subgraph. One that is opened again has its nodes and its own defaults still."""

    outer: "_Scope | None" = None
    inner: dict[str, "_Scope"] = field(default_factory=dict)
    members: set[str] = field(default_factory=set)
    defaults: dict[str, Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}})

    def outwards(self) -> Iterator["_Scope"]:
        scope: _Scope | None = self
        while scope:
            yield scope
            scope = scope.outer


class Statements:
    """Follows the statements in their order, as Graphviz does. Names and values are as the file has them."""

    def __init__(self, source: Source) -> None:
        self.nodes: dict[str, Attributes] = {}
        self.links: list[DotLink] = []
        self.of_graph: Attributes = {}
        """The attributes of the graph itself."""
        self.of_no_part: dict[str, None] = {}
        """The names of the attributes that were given to the graph or a subgraph, which passes none on."""
        self.bare: set[str] = set()
        """The nodes that are named without quotes."""
        self.dropped: DotLink | None = None
        """The first link whose key would make it a second one between its nodes, in a strict graph."""
        self._caps, self._tokens = source.caps, Tokens(source)
        self._places: dict[str, int] = {}
        self._known: dict[object, Attributes] = {}
        self._repeated_bytes = 0
        self._strict = bool(self._tokens.take("strict"))
        self.one_way = self._tokens.need("graph", "digraph").tag == "digraph"
        self.title = title.text if (title := self._tokens.take_name()) else ""
        self._block(_Scope(), 1)
        self._tokens.take(";")
        if self._tokens.take("strict", "graph", "digraph"):
            raise InputError("the file has several graphs. Keep one.")
        self._tokens.need("end")

    def _block(self, scope: _Scope, depth: int) -> None:
        check_depth(depth, self._caps)
        self._tokens.need("{")
        while not self._tokens.take("}"):
            if self._tokens.take("graph"):
                self._give(scope, self._attributes())
            elif keyword := self._tokens.take("node", "edge"):
                scope.defaults[keyword.tag].update(self._attributes())
            elif not self._tokens.take(";"):
                self._statement(scope, depth)

    def _give(self, scope: _Scope | None, attributes: Attributes) -> None:
        self.of_no_part |= dict.fromkeys(attributes)
        if scope and not scope.outer:
            self.of_graph |= attributes

    def _statement(self, scope: _Scope, depth: int) -> None:
        line, name = self._tokens.next.line, self._tokens.take_name()
        if name and self._tokens.take("="):
            self._give(scope, {name.text: self._tokens.need_name(*KEYWORDS).text})
            return
        ends = [self._end(name, scope, depth)]
        while sign := self._tokens.take("--", "->"):
            if (sign.tag == "->") != self.one_way:
                keyword = "digraph" if self.one_way else "graph"
                raise InputError(
                    f"line {sign.line} has {sign.text}, which a {keyword} can't hold. Use one kind of link."
                )
            ends.append(self._end(self._tokens.take_name(), scope, depth))
        attributes = self._attributes()
        if len(ends) > 1:
            self._join(line, ends, scope, attributes)
        elif name:
            self._repeat((len(ends[0]) - 1) * _size(attributes))
            for node in ends[0]:
                self.nodes[node].update(attributes)
        else:
            self._give(None, attributes)

    def _end(self, name: Token | None, scope: _Scope, depth: int) -> Collection[str]:
        """The list of nodes that starts with this name; or else a subgraph's, which the statement may add to."""
        if name is None:
            title = self._tokens.take_name() if self._tokens.take("subgraph") else None
            inner = scope.inner.setdefault(title.text, _Scope(scope)) if title else _Scope(scope)
            self._block(inner, depth + 1)
            return inner.members
        names = []
        while name:
            names.append(name.text)
            self._mention(name, scope)
            while self._tokens.take(":"):  # A port is only a place on the node.
                self._tokens.need_name()
            name = self._tokens.need_name() if self._tokens.take(",") else None
        return names

    def _mention(self, name: Token, scope: _Scope) -> None:
        if name.text not in self.nodes:
            self._places[name.text] = len(self.nodes)
            self.nodes[name.text] = self._defaults(scope, "node")
        if name.tag == "word":
            self.bare.add(name.text)
        for around in scope.outwards():
            around.members.add(name.text)

    def _attributes(self) -> Attributes:
        attributes, tokens = {}, self._tokens
        while tokens.take("["):
            while not tokens.take("]"):
                key = tokens.need_name(*KEYWORDS).text
                attributes[key] = tokens.need_name(*KEYWORDS).text if tokens.take("=") else "true"
                tokens.take(",", ";")
        return attributes

    def _defaults(self, scope: _Scope, keyword: str) -> Attributes:
        attributes: Attributes = {}
        for around in reversed(list(scope.outwards())):
            if defaults := around.defaults[keyword]:
                self._repeat(_size(defaults))
                attributes |= defaults
        return attributes

    def _repeat(self, size: int) -> None:
        """Defaults and subgraphs let a short file stand for a vast one."""
        self._repeated_bytes += size
        what = "with its defaults and subgraphs written out for each node and link, the file takes more bytes"
        check_cap(what, self._repeated_bytes, self._caps, "file_size")

    def _join(self, line: int, ends: list[Collection[str]], scope: _Scope, attributes: Attributes) -> None:
        size = 0
        for pair in filter(all, pairwise(ends)):
            sides = [
                sorted(end, key=self._places.__getitem__) if isinstance(end, set) else end for end in pair
            ]
            for start, end in product(*sides):
                self._repeat(size)
                size = size or _ENTRY_BYTES + _size(attributes)
                self._link(DotLink(line, start, end, attributes), scope)

    def _link(self, link: DotLink, scope: _Scope) -> None:
        """A link is an earlier one between the same nodes if it has the same key, or if the graph is strict."""
        between = (link.start, link.end) if self.one_way else frozenset((link.start, link.end))
        key = link.attributes.get("key")
        if (known := self._known.get((between, key))) is not None:
            known.update(link.attributes)
            return
        if self._strict and (between, None) in self._known:
            self.dropped = self.dropped or link
            return
        attributes = self._defaults(scope, "edge") | link.attributes
        self.links.append(DotLink(link.line, link.start, link.end, attributes))
        check_cap("the file has more links", len(self.links), self._caps, "links")
        if key is not None:
            self._known[between, key] = attributes
        if self._strict:
            self._known[between, None] = attributes


def _size(attributes: Attributes) -> int:
    return _ENTRY_BYTES * len(attributes) + sum(map(len, attributes)) + sum(map(len, attributes.values()))
