"""Graphviz DOT: the graph that its nodes and links show when they are drawn."""

import html
import re
import unicodedata

from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..decoding import clean, squeezed
from ..remarks import speaks_of_failure
from ..source import Source
from .dot_statements import Statements
from .dot_tokens import Markup
from .graph import Attributes, Graph, is_transparent, plain
from .headings import LINK_TYPES

_HEADS = {"forward": (False, True), "back": (True, False), "both": (True, True), "none": (False, False)}
_WHOLE_WORD = re.compile(r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)|[^-.0-9][^.]*")
"""What Graphviz takes for one name without quotes."""


def read_dot(source: Source) -> Graph:
    said = Statements(source)
    graph = Graph(source.caps, record=said.of_graph.get("structgraph"))
    names, nodes = {given: _text(given) for given in said.nodes}, dict[str, Attributes]()
    for given, attributes in said.nodes.items():
        nodes.setdefault(names[given], {}).update(attributes)
    for name, attributes in nodes.items():
        graph.add_node("an empty name", name, _shown(name, attributes, said.title))
    for line, start, end, attributes in said.links:
        start, end = names[start], names[end]
        sign = "->" if said.one_way else "--"
        stand_ins = {"T": start, "H": end, "E": start + sign + end, "G": said.title}
        _add_link(graph, f"line {line}", start, end, _labelled(attributes, stand_ins), said.one_way)
    _tell_of_names(source, names, said.bare)
    _tell_of_unread(source, said)
    return graph


def _tell_of_names(source: Source, names: dict[str, str], bare: set[str]) -> None:
    first: dict[str, str] = {}
    spellings = ((name, unicodedata.normalize("NFC", given)) for given, name in names.items())
    if merged := [name for name, given in spellings if first.setdefault(name, given) != given]:
        source.assume(
            f"{listing(dict.fromkeys(merged))} was taken for one node, though its spellings differ in spaces or "
            "markup, and Graphviz draws one for each. If they are several, name them apart."
        )
    if odd := [given for given in names if given in bare and not _WHOLE_WORD.fullmatch(given)]:
        source.assume(
            f"{listing(odd)} was taken for one name. Graphviz needs quotes around it to do the same."
        )


def _tell_of_unread(source: Source, said: Statements) -> None:
    asked = [*(source.reading.param or {}).values(), source.reading.type_from]
    of_parts = {*LINK_TYPES, "dir", "source", "sink", *(squeezed(str(name)) for name in asked if name)}
    if idle := [key for key in said.of_no_part if squeezed(key) in of_parts or speaks_of_failure(key)]:
        source.assume(
            f"{listing(idle)} was not read where it is given to the graph or a subgraph, which passes nothing on. "
            "Give it in node [...] or edge [...] before the parts that it is meant for, or by a flag."
        )
    if said.dropped:
        source.assume(
            "the graph is strict, so a second link between the same nodes was left out though it has a key of "
            f"its own, first in line {said.dropped.line}. If the links are parallel, remove the word strict."
        )
    if boxed := [link for link in said.links if link.attributes.get("lhead") or link.attributes.get("ltail")]:
        source.assume(
            f"lhead or ltail draws {len(boxed)} of the links to a cluster, first in line {boxed[0].line}. Each was "
            "taken to join only the two nodes that it names; to join all of a cluster, list its nodes in braces."
        )


def _add_link(graph: Graph, place: str, start: str, end: str, given: Attributes, one_way: bool) -> None:
    """`dir` says which ends have an arrowhead, and `arrowtail` and `arrowhead` may take it away again."""
    attributes = plain(given)
    way = attributes.pop("dir", "forward" if one_way else "none").lower()
    if way not in _HEADS:
        raise InputError(f"in {place}, dir must be forward, back, both or none, not {quote(way)}.")
    at_start, at_end = (
        has and attributes.get(key, "").lower() != "none" and not _is_zero(attributes.get("arrowsize", ""))
        for has, key in zip(_HEADS[way], ("arrowtail", "arrowhead"), strict=True)
    )
    if way == "back":
        start, end, at_start, at_end = end, start, at_end, at_start
    edge = graph.add_edge(place, start, end, way in ("forward", "back"), attributes)
    edge.heads = at_start, at_end
    edge.invisible = (
        "invis" in attributes.get("style", "").lower()
        or is_transparent(attributes.get("color"))
        or _is_zero(attributes.get("penwidth", ""))
    )


def _is_zero(text: str) -> bool:
    return bool(re.fullmatch(r"0+\.?0*|\.0+", text))


def _text(given: str) -> str:
    if isinstance(given, Markup):
        given = html.unescape(re.sub(r"<!--.*?(?:-->|\Z)|<[^<>]*>", " ", given, flags=re.S))
    return clean(given)


def _labelled(given: Attributes, stand_ins: dict[str, str]) -> Attributes:
    """The attributes as text. Escapes count only in a label, where some stand for names."""
    attributes = {key: _text(value) if isinstance(value, Markup) else value for key, value in given.items()}
    if "\\" in (label := attributes.get("label", "")):
        if isinstance(given["label"], Markup):
            attributes["label"] = re.sub(r"\\(.)", lambda match: stand_ins.get(match[1], match[0]), label)
        else:
            attributes["label"] = _unescaped(label, stand_ins)
    return attributes


def _unescaped(label: str, stand_ins: dict[str, str]) -> str:
    def meaning(match: re.Match[str]) -> str:
        if match[1] in stand_ins:
            return _unescaped(stand_ins[match[1]], {})
        return " " if match[1] in "nlr" else match[1]

    return re.sub(r"\\(.)", meaning, label)


def _shown(name: str, given: Attributes, title: str) -> Attributes:
    """A node's attributes, with its label as Graphviz shows it."""
    label = given.get("label", "\\N")
    if given.get("shape", "").lower() in ("record", "mrecord") and not isinstance(label, Markup):
        # Braces and bars part a record's fields, <...> names a port, and a backslash makes any of them text.
        label = re.sub(r"(\\.)|<[^<>]*>|[{}|]", lambda match: match[1] or " ", label)
    if label != "\\N":
        given = given | {"label": label}
    else:
        given = {key: value for key, value in given.items() if key != "label"}
        if "\\" in name and not {"label", "name"} & plain(given).keys():
            given["label"] = label
    attributes = plain(_labelled(given, {"N": name, "G": title}))
    if "invis" in attributes.get("style", "").lower():
        attributes["invisible"] = "true"
    return attributes
