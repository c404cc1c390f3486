"""`Modular`: a circuit's structure function as one small BDD for each of its modules.

Several orders of the variables are tried against each other, each with room for so many nodes. The first to finish is
kept; if none does, the one that got furthest has all the room that the cap allows.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from .._util import progress
from .._util.caps import Caps
from .apply import Functions, refuse, room_for, within
from .bdd import BDD, FAILS, WORKS, reduced
from .circuit import LogicCircuit, LogicGate
from .gate_orders import GateOrders, Order
from .sparse import SparseDiagram

_TRIES = (
    ("fewest_new", 10_000),
    ("heaviest", 1_000_000),
    ("fewest_new", 1_000_000),
    ("most_shared", 1_000_000),
    ("largest", 1_000_000),
)
"""The rules of gate_orders.py, and their room. The first is quick to work out, and the second the best on most."""
_SLACK = 3
"""The library has room for so many times those nodes. It collects garbage when it is full, at times that vary."""
_FEW_INPUTS = 64
"""Modules with no more share one manager for their first try. Each manager starts threads, which end some time after
it, and many at once would use up a limited address space."""


@dataclass(frozen=True)
class Module:
    number: int
    """Its gate in the circuit."""
    inputs: tuple[int, ...]
    """Components and smaller modules, in the order of the diagram's levels."""
    logic: str
    """Series or parallel, if it is nothing more."""
    diagram: SparseDiagram


@dataclass(frozen=True)
class Modular:
    circuit: LogicCircuit
    modules: tuple[Module, ...]
    """Each after those within it, and the system last."""
    caps: Caps

    @staticmethod
    def of(circuit: LogicCircuit, caps: Caps) -> "Modular":
        lone = circuit.components  # A number for the gate over a top that is a mere component.
        parts = list(circuit.modules()) or [(lone, {lone: LogicGate.of(1, [circuit.top])})]
        total = sum(len(gates) for _, gates in parts)
        with progress.task("Building the decision diagrams", total) as advance:
            modules, shared = [], cache(lambda room: Functions(_FEW_INPUTS, _SLACK * room + _FEW_INPUTS))
            for number, gates in parts:
                modules.append(_module(number, gates, caps, shared))
                advance(len(gates))
        return Modular(circuit, tuple(modules), caps)

    @property
    def nodes(self) -> int:
        return sum(len(module.diagram.level) for module in self.modules)

    @cached_property
    def relevant(self) -> list[int]:
        """The components that the system depends on, in an order that keeps each module's together."""
        by_number = {module.number: module for module in self.modules}
        components, waiting = [], [self.modules[-1].number]
        while waiting:
            if (module := by_number.get(number := waiting.pop())) is None:
                components.append(number)
            else:
                waiting += [module.inputs[level] for level, _ in module.diagram.upwards()]
        return components

    def whole(self) -> BDD:
        """One BDD for the system."""
        with within(self.caps):
            functions = Functions(len(self.relevant), room_for(self.caps))
            # What the system doesn't depend on may be taken to work.
            known = dict.fromkeys(range(self.circuit.components), functions.always)
            known |= functions.variables(self.relevant)
            for number, gate in self.circuit.used().items():
                known[number] = functions.at_least(gate.needed, [known[part] for part in gate.inputs])
        diagram = functions.diagram(known[self.circuit.top], self.caps)
        return reduced(*diagram.levels(self.relevant, self.caps), self.circuit.components)


def _module(
    number: int, gates: Mapping[int, LogicGate], caps: Caps, shared: Callable[[int], Functions]
) -> Module:
    if len(gates) == 1 and (gate := gates[number]).logic != "voter":
        return Module(number, gate.inputs, gate.logic, _chain(len(gate.inputs), gate.logic))
    orders, reached = GateOrders(gates), dict[tuple[Order, int], int]()
    for rule, room in _TRIES:
        order = getattr(orders, rule)
        if _SLACK * room < room_for(caps) and (order, room) not in reached:
            if (rule, room) == _TRIES[0] and len(order) <= _FEW_INPUTS:
                (functions := shared(room)).manager.gc()
            else:
                functions = Functions(len(order), _SLACK * room + len(order))
            made = _built(functions, gates, order, room)
            if number in made:
                return Module(number, order, "other", functions.diagram(made[number], caps, len(order)))
            reached[order, room] = len(made)
    order = max(reached, key=reached.__getitem__)[0] if reached else orders.heaviest
    functions = Functions(len(order), room_for(caps))
    if number not in (made := _built(functions, gates, order, math.inf)):
        refuse(caps)
    return Module(number, order, "other", functions.diagram(made[number], caps))


def _built(functions: Functions, gates: Mapping[int, LogicGate], order: Order, room: float) -> dict[int, Any]:
    """The function of each input and gate, as far as so many nodes reach."""
    from oxidd.util import DDMemoryError

    made: dict[int, Any] = {}
    with suppress(DDMemoryError):
        made |= functions.variables(order)
        for part, gate in gates.items():
            made[part] = functions.at_least(gate.needed, [made[i] for i in gate.inputs])
            if functions.size() > room:
                break
    return made


def _chain(inputs: int, logic: str) -> SparseDiagram:
    """Of inputs in series, or in parallel."""
    onward = np.r_[WORKS if logic == "series" else FAILS, np.arange(2, inputs + 1)]
    low, high = (np.full(inputs, FAILS), onward) if logic == "series" else (onward, np.full(inputs, WORKS))
    level = np.r_[inputs, np.arange(inputs, -1, -1)]
    return SparseDiagram(level, np.r_[FAILS, WORKS, low], np.r_[FAILS, WORKS, high], inputs + 1)
