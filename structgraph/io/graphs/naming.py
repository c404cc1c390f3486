"""What a graph file's nodes and links are called, and which of them a user's name means."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..decoding import clean, twins
from ..source import Source
from .graph import Edge, Graph
from .headings import LINK_NAMES


def labels_of(graph: Graph) -> dict[str, str]:
    return {node: data.get("label", data.get("name", node)) for node, data in graph.nodes.items()}


class Naming:
    """Nodes go by their labels if these tell them apart, but answer to their ids too."""

    def __init__(self, source: Source, graph: Graph) -> None:
        self._by = source.reading.names
        labels = labels_of(graph)
        repeated = [label for label, count in Counter(labels.values()).items() if count > 1]
        if repeated and self._by == "labels":
            raise InputError(f"several nodes have the label {quote(repeated[0])}. Give --names ids.")
        self.captions: dict[str, str] = {}
        """What pictures and tables show in place of a name that is only an id."""
        if repeated and self._by is None:
            source.assume(
                f"several nodes have the label {quote(repeated[0])}, so all go by their ids, in JSON and "
                "--spares too. Pictures and tables show the labels."
            )
            shared = set(repeated)
            self.captions = {
                node: f"{label} ({node})" if label in shared else label for node, label in labels.items()
            }
        self.nodes = {node: node for node in labels} if repeated or self._by == "ids" else labels
        self._labelled: dict[str, list[str]] = defaultdict(list)
        for node, label in labels.items():
            self._labelled[label].append(node)
        self.links: dict[Edge, str] = {}
        self._link_names: dict[str, str] = {}
        self._between: dict[tuple[str, str], list[Edge]] = defaultdict(list)
        self._claimed: set[Edge] = set()
        self._name_links(source, graph.edges)
        if alike := twins(self.nodes.values()):
            source.assume(f"{listing(alike)} were taken as two nodes. If they are one, spell them alike.")

    def _name_links(self, source: Source, edges: list[Edge]) -> None:
        stated: dict[Edge, str] = {}
        for key in LINK_NAMES:
            given = {edge: edge.attributes[key] for edge in edges if edge.attributes.get(key)}
            if len(set(given.values())) < len(given):
                if key in ("component", "uid") or (key == "id" and not all(map(str.isdigit, given.values()))):
                    twice = Counter(given.values()).most_common(1)[0][0]
                    source.assume(
                        f"several links have the {key} {quote(twice)}. Each was kept as a link of its own; if "
                        "one is a repeat, remove it."
                    )
            elif given and (len(given) == len(edges) or key not in ("label", "name")):
                stated = given
                break
        nodes = set(self.nodes.values())
        taken, copies = nodes | set(stated.values()), Counter[str]()
        # Links are often numbered as the nodes are, but each component needs a name of its own.
        prefix = "link " if nodes.intersection(stated.values()) else ""
        for edge in edges:
            start, end = self.nodes[edge.start], self.nodes[edge.end]
            self._between[start, end].append(edge)
            if not edge.one_way and start != end:
                self._between[end, start].append(edge)
            twin = self._between[start, end][0]
            after_ends = f"{self.nodes[twin.start]}-{self.nodes[twin.end]}"
            name = stem = prefix + stated[edge] if edge in stated else after_ends
            while name in taken and (prefix or edge not in stated):
                copies[stem] += 1
                name = f"{stem}#{copies[stem] + 1}"
            taken.add(name)
            if self.captions and edge not in stated:
                ends = f"{self.captions[twin.start]}-{self.captions[twin.end]}"
                self.captions[name] = ends + name.removeprefix(stem)
            self.links[edge] = self._link_names[name] = name
        for edge, name in stated.items():
            self._link_names.setdefault(name, self.links[edge])

    def settle(self, mentioned: Iterable[object]) -> None:
        """Where one node's id is another's label, the user's other names may show which kind is meant."""
        names = {clean(str(name)) for name in mentioned}
        ids, labels = names & self.nodes.keys(), names & self._labelled.keys()
        if self._by is None and (ids < labels or labels < ids):
            self._by = "labels" if ids < labels else "ids"

    def node(self, given: object) -> str | None:
        name = clean(str(given))
        by_id = [name] if name in self.nodes else []
        by_label = self._labelled.get(name, [])
        meant = {"ids": by_id or by_label, "labels": by_label or by_id}.get(self._by or "", by_id + by_label)
        if len(set(meant)) > 1:
            fix = "Say which is meant with --names ids or --names labels." if by_id else "Use an id."
            raise InputError(
                f"{quote(name)} could mean the nodes with the ids {listing(dict.fromkeys(meant))}. {fix}"
            )
        return self.nodes[meant[0]] if meant else None

    def link(self, given: object) -> str | None:
        return self._link_names.get(clean(str(given)))

    def knows(self, name: str) -> bool:
        return name in self.nodes or name in self._labelled or name in self._link_names

    def claim(self, start: object, end: object) -> str | None:
        """The next of the links between two nodes."""
        for edge in self._between.get((self.node(start) or "", self.node(end) or ""), ()):
            if edge not in self._claimed:
                self._claimed.add(edge)
                return self.links[edge]
        return None
