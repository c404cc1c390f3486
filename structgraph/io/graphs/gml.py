"""GML, through networkx's parser."""

import re
from typing import Any

import networkx as nx

from ..._util.checks import quote
from ..._util.errors import InputError
from ..source import Source
from ..syntax import check_nesting
from .graph import Edge, Graph, as_text, is_transparent, truth

_TEXT = r'"[^"]*+"?|#[^\n]*'
_ARROW = {"none": (False, False), "last": (False, True), "first": (True, False), "both": (True, True)}


def read_gml(source: Source) -> Graph:
    check_nesting(source.text, _TEXT, source.caps)
    text = re.sub(rf"{_TEXT}|(?<![\w.+-])[+-]?\d+(?:[eE][+-]?\d+)?(?![\w.])", _for_networkx, source.text)
    try:
        # As a mere attribute, the graph is parsed but not built, which would refuse parallel links.
        whole = nx.parse_gml(f"graph [ file [ {text}\n] ]", label=None).graph["file"]
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, LookupError) as error:
        raise InputError(f"this isn't valid GML: {str(error)[:200]}. Mend it, or export it again.") from None
    if len(tops := _each(whole, "graph")) != 1:
        raise InputError(f"the file has {len(tops)} graphs. Export one graph as GML.")
    top = tops[0]
    graph = Graph(source.caps, as_text(top.get("name", top.get("label"))), record=top.get("structgraph"))
    if isinstance(graph.record, dict):
        # As a block, the record has an empty list as text, and can't have names as keys.
        if graph.record.get("votes") or graph.record.get("same"):
            raise InputError("this file has lost the system's votes and copies. Export the graph again.")
        graph.record = {key: value for key, value in graph.record.items() if key != "types" and value != "[]"}
    for index, node in enumerate(_each(top, "node"), 1):
        # yEd draws a group as a node.
        if not node.get("isgroup"):
            graph.add_node(f"node number {index}", node.get("id"), node)
    one_way = truth("directed", top.get("directed", 0))
    for index, edge in enumerate(_each(top, "edge"), 1):
        link = graph.add_edge(f"edge number {index}", edge.get("source"), edge.get("target"), one_way, edge)
        for graphics in _each(edge, "graphics") if isinstance(edge.get("graphics"), dict) else ():
            _as_drawn(link, graphics)
    return graph


def _as_drawn(link: Edge, graphics: dict[str, Any]) -> None:
    """GML has `arrow`; yEd has `sourceArrow` and `targetArrow`, which Cytoscape spells with an underscore."""
    if (arrow := as_text(graphics.get("arrow", "none")).lower()) not in _ARROW:
        raise InputError(f"in {link.place}, arrow must be none, first, last or both, not {quote(arrow)}.")
    at_start, at_end = (
        as_text(graphics.get(f"{end}arrow", graphics.get(f"{end}_arrow"))).lower() not in ("", "none", "0")
        for end in ("source", "target")
    )
    link.heads = at_start or _ARROW[arrow][0], at_end or _ARROW[arrow][1]
    link.invisible = as_text(graphics.get("visible")) == "0" or is_transparent(graphics.get("fill"))


def _for_networkx(match: re.Match[str]) -> str:
    """Its parser trips on quotes in comments, on strings of several lines, and on 1e5; and 007 becomes 7."""
    token = match[0]
    if token[0] in '#"':
        return "" if token[0] == "#" else " ".join(token.split()) + "\n" * token.count("\n")
    return f'"{token}"'


def _each(parent: Any, key: str) -> list[dict[str, Any]]:
    """The blocks of this name, with their keys in lower case."""
    entries = parent.items() if isinstance(parent, dict) else ()
    values = [value for name, value in entries if name.lower() == key]
    blocks = [block for value in values for block in (value if isinstance(value, list) else [value])]
    if not all(isinstance(block, dict) for block in blocks):
        raise InputError(f"each {key} must be a block in square brackets. Mend the one that isn't.")
    return [{name.lower(): block[name] for name in sorted(block, key=str.islower)} for block in blocks]
