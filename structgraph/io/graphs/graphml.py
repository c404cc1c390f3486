"""GraphML. networkx's reader refuses mixed direction, and loses key defaults and nested graphs."""

from xml.etree.ElementTree import Element

from ..._util.checks import quote
from ..._util.errors import InputError
from ..source import Source
from ..syntax import parse_xml
from .graph import Graph, as_text, is_transparent, truth


def read_graphml(source: Source) -> Graph:
    root = parse_xml(source.text, source.caps)
    tops = root.findall("graph")
    if root.tag != "graphml" or len(tops) != 1:
        has = f"{len(tops)} graphs" if root.tag == "graphml" else f"<{root.tag}> in place of <graphml>"
        raise InputError(f"the file has {has}. Export one graph as GraphML.")
    for tag in ("hyperedge", "locator"):
        element = next(tops[0].iter(tag), None)
        if element is not None:
            raise InputError(
                f"{_place(element)} has a <{tag}>, which isn't read. Write plain edges in its place."
            )
    keys = {key.get("id", ""): key for key in root.findall("key")}
    defaults = [key for key in keys.values() if key.find("default") is not None]

    def attributes(element: Element) -> dict[str, str]:
        values = {
            _name(key): key.findtext("default", "")
            for key in defaults
            if key.get("for", "all") in ("all", element.tag)
        }
        for data in element.findall("data"):
            key = data.get("key", "")
            if len(data) == 0:
                values[_name(keys[key]) if key in keys else key] = data.text or ""
            # yEd keeps a node's label among its graphics.
            elif (label := data.find(".//NodeLabel")) is not None:
                values.setdefault("label", label.text or "")
        return values

    about = attributes(tops[0])
    graph = Graph(source.caps, as_text(about.get("name")), record=about.get("structgraph"))
    inner = list(tops[0].iter("graph"))
    groups = {as_text(node.get("id")) for node in tops[0].iter("node") if node.find("graph/node") is not None}
    for node in (node for part in inner for node in part.findall("node")):
        if as_text(node.get("id")) not in groups:
            graph.add_node(_place(node), node.get("id"), attributes(node))
    for part in inner:
        default = part.get("edgedefault", tops[0].get("edgedefault", "undirected"))
        for edge in part.findall("edge"):
            one_way = truth(f"in {_place(part)}, edgedefault", default)
            ends = edge.get("source"), edge.get("target")
            if linked := [end for end in map(as_text, ends) if end in groups]:
                raise InputError(f"{_place(edge)} links the group {quote(linked[0])}. Link a node inside it.")
            in_tag = {key: edge.attrib[key] for key in ("id", "directed") if key in edge.attrib}
            if "directed" in in_tag and edge.find("data//Arrows") is not None:
                one_way = truth(f"in {_place(edge)}, directed", in_tag.pop("directed"))
            link = graph.add_edge(_place(edge), *ends, one_way, in_tag | attributes(edge))
            # yEd stores every link as one-way, from where its drawing began, whatever its arrowheads.
            if (arrows := edge.find("data//Arrows")) is not None:
                link.heads = arrows.get("source", "none") != "none", arrows.get("target", "none") != "none"
            if (line := edge.find("data//LineStyle")) is not None:
                link.invisible = line.get("hasColor") == "false" or is_transparent(line.get("color"))
    return graph


def _name(key: Element) -> str:
    return key.get("attr.name") or key.get("id", "")


def _place(element: Element) -> str:
    return f"line {element.get(' line')}"
