"""A fault tree on numbered events, as both of its diagrams take it."""

from collections import Counter
from typing import NamedTuple

from ...structure.gates import FaultTree
from ...structure.network import PERFECT, Network
from ...structure.structure import Structure


class Events(NamedTuple):
    """A basic event has the number of its component. The gates follow, and then a source and a sink."""

    network: Network
    """Without wires: it gives each number its name and its component."""
    top: int
    inputs: dict[int, list[int]]
    """For each gate. A gate comes before all the gates that feed it."""
    needed: dict[int, int]
    """For each gate, how many of its inputs must fail."""
    uses: Counter[int]
    """For each event, how often it is an input."""

    def basic(self) -> list[int]:
        return [event for event in self.uses if event not in self.inputs]


def events_of(structure: Structure, tree: FaultTree) -> Events:
    names = [*structure.components, *tree.gates]
    number = {name: index for index, name in enumerate(names)}
    gates = list(tree.gates.items())[::-1]
    inputs = {number[name]: [number[below] for below in gate.inputs] for name, gate in gates}
    needed = {number[name]: gate.needed for name, gate in gates}
    uses = Counter(event for below in inputs.values() for event in below)
    captions, size = tuple(map(structure.caption, names)), len(structure.components)
    network = Network(
        components=captions[:size],
        sizes=structure.sizes,
        labels=(*captions, "s", "t"),
        owner=(*range(size), *[PERFECT] * (len(tree.gates) + 2)),
        edges=(),
        arcs=(),
        votes=(1,) * (len(names) + 2),
        terminals=(len(names), len(names) + 1),
    )
    return Events(network, number[tree.top], inputs, needed, uses)
