"""The structure of a fault tree: its gates, and the network of voters that says the same."""

import re
from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any

from .._util.checks import listing, quote, suggest, warn
from .._util.errors import InputError
from .assembly import Assembly
from .gates import FaultTree, Gate, bottom_up, choose_top, read_gates, tree_under
from .links import Wire, fresh_names, listed_members, read_types
from .network import PERFECT, Network
from .structure import Structure, Types

_CAUSE_TYPE = re.compile(r"(.+)_ccf[0-9]+")
"""How the types of an expanded common-cause group are named, also in the system file that is saved of it."""


class TreeStructure(Structure):
    """A system that fails when its top gate does.

    In its network the source feeds every component, and a gate is a perfect voter: one that fails with k of
    its n inputs is live while n - k + 1 of them are.
    """

    has_graph = True
    fault_tree: FaultTree

    def __init__(
        self,
        name: str,
        types: Types,
        tree: FaultTree,
        unused_gates: Mapping[Hashable, Gate],
        group_of: Mapping[Hashable, str],
    ) -> None:
        super().__init__(name, types)
        self.fault_tree = tree
        self.unused_gates = unused_gates
        """The gates that the top doesn't depend on. They are kept only to be saved."""
        self.group_of = group_of
        """For each component that is a common cause, the name of its group."""

    @cached_property
    def network(self) -> Network:
        top, gates = self.fault_tree
        source, sink = fresh_names(["s", "t"], [*self.components, *gates])
        labels = (source, *self.components, *gates, sink)
        at = {label: index for index, label in enumerate(labels)}
        size = len(self.components)
        arcs = [(0, node) for node in range(1, size + 1)]
        arcs += [(at[below], at[name]) for name, gate in gates.items() for below in gate.inputs]
        return Network(
            components=self.components,
            sizes=self.sizes,
            labels=labels,
            owner=(PERFECT, *range(size), *[PERFECT] * (len(gates) + 1)),
            edges=(),
            arcs=(*arcs, (at[top], at[sink])),
            votes=(*[1] * (size + 1), *(len(gate.inputs) - gate.needed + 1 for gate in gates.values()), 1),
            terminals=(0, at[sink]),
        )

    @cached_property
    def assembly(self) -> Assembly:
        network = self.network
        labels = network.labels
        parts = Assembly([Wire(labels[a], labels[b], True) for a, b in network.arcs])
        parts.set_ends([labels[0]], [labels[-1]])
        votes = {label: needed for label, needed in zip(labels, network.votes, strict=True) if needed > 1}
        parts.set_roles([name for name in self.fault_tree.gates if name not in votes], votes, {})
        parts.set_types({str(type_name): members for type_name, members in self.types.items()})
        return parts

    def _retyped(self, types: Types) -> Structure:
        return TreeStructure(self.name, types, self.fault_tree, self.unused_gates, self.group_of)


def from_fault_tree(
    gates: Any, types: Any, top: Hashable | None = None, name: str | None = None
) -> Structure:
    """The checked structure. The arguments are those of the public `System.from_fault_tree`."""
    return from_gates(read_gates(gates), types, top, name)


def from_gates(
    gates: Mapping[Hashable, Gate], types: Any, top: Hashable | None = None, name: str | None = None
) -> Structure:
    """The same, from gates that are each sound."""
    members = read_types(types, listed_members)
    inputs = {name: gate.inputs for name, gate in gates.items()}
    _check_names(inputs, members)
    tree = tree_under(choose_top(inputs, top), gates)
    unused = {name: gate for name, gate in gates.items() if name not in tree.gates}
    if unused:
        bottom_up(unused, inputs.get)
        _warn_of_unused(tree, unused, members)
    causes = filter(None, map(_CAUSE_TYPE.fullmatch, members))
    group_of = {event: match[1] for match in causes for event in members[match[0]]}
    return TreeStructure("" if name is None else str(name), members, tree, unused, group_of)


def _check_names(inputs: Mapping[Hashable, tuple[Hashable, ...]], members: Types) -> None:
    """Every input is either a gate or a component of one type, and every component is an input."""
    type_of: dict[Hashable, str] = {}
    for type_name, names in members.items():
        for name in names:
            if name in type_of:
                both = listing(dict.fromkeys([type_of[name], type_name]))
                raise InputError(f"component {quote(name)} is listed twice, under {both}. List it once.")
            if name in inputs:
                raise InputError(
                    f"{quote(name)} is both a gate and a component of type {quote(type_name)}. Rename one of them."
                )
            type_of[name] = type_name
    used = {name: gate for gate, names in inputs.items() for name in names}
    for name, gate in used.items():
        if name not in type_of and name not in inputs:
            raise InputError(
                f"gate {quote(gate)} has the input {quote(name)}, which is no gate and is in no type."
                f"{suggest(name, [*type_of, *inputs])} Define the gate, or list the component in a type."
            )
    for name, type_name in type_of.items():
        if name not in used:
            raise InputError(
                f"component {quote(name)} of type {quote(type_name)} is in no gate. Make it the input of one, or "
                "remove it from the type."
            )


def _warn_of_unused(tree: FaultTree, unused: Mapping[Hashable, Gate], members: Types) -> None:
    used = {name for gate in tree.gates.values() for name in gate.inputs}
    idle = [name for names in members.values() for name in names if name not in used]
    parts = f", nor on {listing(idle)}. Such a part adds cost but no reliability" if idle else ""
    warn(
        f"the top {quote(tree.top)} doesn't depend on the gate{'s' * (len(unused) > 1)} {listing(unused)}"
        f"{parts}: check the gates' inputs."
    )
