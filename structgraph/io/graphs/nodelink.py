"""Node-link JSON, as networkx, D3 and vis.js write it, and Cytoscape's JSON."""

import json
import re
from typing import Any

from ..._util.checks import listing
from ..._util.errors import InputError
from ..source import Source
from .graph import Graph, as_text, truth


def read_node_link(source: Source, document: Any) -> Graph:
    top = (
        {key.strip().lower(): value for key, value in document.items()} if isinstance(document, dict) else {}
    )
    if "elements" in top or _is_cytoscape(document):
        top = _from_cytoscape(source, top if "elements" in top else {"elements": document})
    lists = [key for key in ("links", "edges") if top.get(key)]
    if len(lists) != 1:
        has = f"both {listing(lists)}" if lists else 'no "links" or "edges"'
        raise InputError(
            f"the file has {has}. JSON is read as node-link data, with one list of links beside its nodes; "
            'as Cytoscape\'s "elements"; or as a signature, with "phi".'
        )
    nodes, links = (_objects(key, top.get(key, [])) for key in ("nodes", lists[0]))
    about = top["graph"] if isinstance(top.get("graph"), dict) else {}
    graph = Graph(source.caps, as_text(about.get("name")), record=about.get("structgraph"))
    ends = [[link.get(a, link.get(b)) for a, b in (("source", "from"), ("target", "to"))] for link in links]
    # Without ids, D3's links give the places of their ends in the list of nodes.
    key = "id" if any("id" in node for node in nodes) else "name"
    by_place = key == "name" and all(type(end) is int for pair in ends for end in pair)
    if by_place and any(type(node.get("name")) is int for node in nodes):
        raise InputError('the links could give the names of nodes or their places. Give each node an "id".')
    for index, node in enumerate(nodes):
        graph.add_node(f"entry {index + 1} of nodes", index if by_place else node.get(key), node)
    one_way = truth("directed", top.get("directed", about.get("directed", False)))
    for index, (link, pair) in enumerate(zip(links, ends, strict=True)):
        start, end = (one.get(key) if isinstance(one, dict) else one for one in pair)
        graph.add_edge(f"entry {index + 1} of {lists[0]}", start, end, one_way, link | _arrows(link))
    return graph


def _arrows(link: dict[str, Any]) -> dict[str, str]:
    """vis.js gives the ends that have an arrowhead as "to, from", or as the keys of an object."""
    given = link.get("arrows")
    if isinstance(given, dict):
        ends = {end for end, on in given.items() if (on.get("enabled", True) if isinstance(on, dict) else on)}
    else:
        ends = set(re.findall(r"\w+", as_text(given)))
        if not ends or ends - {"to", "from", "middle"}:
            return {}
    forward, back = bool(ends & {"to", "middle"}), "from" in ends
    return {"arrows": "both" if forward == back else "forward" if forward else "back"}


def _is_cytoscape(document: Any) -> bool:
    """Whether these are Cytoscape's elements themselves, which hold all that they say under "data"."""
    links = document.get("edges") if isinstance(document, dict) else document
    return isinstance(links, list) and any(
        isinstance(link, dict) and isinstance(link.get("data"), dict) and not link.keys() & {"source", "from"}
        for link in links
    )


def _from_cytoscape(source: Source, top: dict[str, Any]) -> dict[str, Any]:
    """The same graph as node-link data. The elements are one list, or a list of nodes and one of edges."""
    given = top["elements"]
    groups = (
        {key: given.get(key, []) for key in ("nodes", "edges")} if isinstance(given, dict) else {"": given}
    )
    parts: dict[str, list[Any]] = {"nodes": [], "edges": []}
    for group, elements in groups.items():
        for element in _objects(group or "elements", elements):
            if not isinstance(data := element.get("data"), dict):
                raise InputError('each of Cytoscape\'s elements needs an object "data". Export it again.')
            style = element["style"] if isinstance(element.get("style"), dict) else {}
            if style.get("display") == "none" or style.get("visibility") == "hidden":
                data = data | {"hidden": True}
            parts[group or ("edges" if data.keys() & {"source", "target"} else "nodes")].append(data)
    # A parent is a box around other nodes, unless a link reaches it.
    boxes = {as_text(node.get("parent")) for node in parts["nodes"]} - {""}
    boxes -= {as_text(link.get(end)) for link in parts["edges"] for end in ("source", "target")}
    parts["nodes"] = [node for node in parts["nodes"] if as_text(node.get("id")) not in boxes]
    if re.search(r'"(display" *: *"none|visibility" *: *"hidden)"', json.dumps(top.get("style"))):
        source.assume(
            "the style sheet hides some elements, but all were read. Remove those that carry nothing."
        )
    about = top.get("data")
    if isinstance(about, list):  # networkx writes pairs.
        about = {as_text(pair[0]): pair[1] for pair in about if isinstance(pair, list) and len(pair) == 2}
    return top | parts | {"graph": about}


def says_direction(document: Any) -> bool:
    """Cytoscape leaves arrowheads to a style, which is seldom in the file."""
    if isinstance(document, dict) and "directed" in document:
        return True
    return not (_is_cytoscape(document) or (isinstance(document, dict) and "elements" in document))


def _objects(key: str, given: object) -> list[dict[str, Any]]:
    if not isinstance(given, list):
        raise InputError(f'"{key}" must be a list. Export the graph as node-link JSON.')
    objects = []
    for entry in given:
        if key == "nodes" and not isinstance(entry, dict):
            entry = {"id": entry}
        elif isinstance(entry, list) and len(entry) == 2:
            entry = {"source": entry[0], "target": entry[1]}
        elif not isinstance(entry, dict):
            raise InputError(f'each entry of "{key}" must be an object with a source and a target.')
        objects.append({name.strip().lower(): entry[name] for name in sorted(entry, key=str.islower)})
    return objects
