"""`LogicCircuit`: a system without loops as voting gates, simplified and split into independent modules.

A gate works if at least so many of its inputs do, so series and parallel are gates too. A *module* is a gate whose
inputs, at any depth, feed nothing outside it. Each can be worked out by itself, and then counts as one component.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from ..structure.network import PERFECT, Network

ALWAYS, NEVER = -1, -2
"""The constants. The components are numbered from 0, and the gates follow them."""
_DUAL = {"series": "parallel", "parallel": "series"}
_ROUNDS = 4
"""One simplification opens the way for another. So many rounds leave little."""


class LogicGate(NamedTuple):
    needed: int
    inputs: tuple[int, ...]
    logic: Literal["series", "parallel", "voter"]

    @staticmethod
    def of(needed: int, inputs: Sequence[int]) -> "LogicGate":
        if needed == 1:
            return LogicGate(needed, tuple(inputs), "parallel")
        return LogicGate(needed, tuple(inputs), "series" if needed == len(inputs) else "voter")


class LogicCircuit:
    """Each gate is stored once, and after its inputs."""

    def __init__(self, components: int) -> None:
        self.components, self.top = components, NEVER
        self.gates: dict[int, LogicGate] = {}
        self._numbers: dict[tuple[int, ...], int] = {}

    def add(self, needed: int, inputs: list[int]) -> int:
        """The number of this gate, or of whatever simpler thing it equals. The inputs keep their order."""
        needed -= inputs.count(ALWAYS)
        inputs = [part for part in inputs if part >= 0]
        if not 0 < needed <= len(inputs):
            return ALWAYS if needed <= 0 else NEVER
        if needed in (1, len(inputs)):
            inputs = list(dict.fromkeys(inputs))
            needed = min(needed, len(inputs))
        if len(inputs) == 1:
            return inputs[0]
        number = self._numbers.setdefault((needed, *sorted(inputs)), self.components + len(self.gates))
        self.gates.setdefault(number, LogicGate.of(needed, inputs))
        return number

    def add_like(self, gate: LogicGate, inputs: list[int]) -> int:
        """A gate of the same logic, with other inputs."""
        return self.add(len(inputs) if gate.logic == "series" else gate.needed, inputs)

    def used(self) -> dict[int, LogicGate]:
        """The gates that feed the top."""
        needed, feeding = {self.top}, {}
        for number in reversed(self.gates):
            if number in needed:
                feeding[number] = self.gates[number]
                needed.update(feeding[number].inputs)
        return dict(reversed(feeding.items()))

    def simplified(self) -> "LogicCircuit":
        circuit = self
        for _ in range(_ROUNDS):
            before, circuit = len(circuit.used()), circuit._merged()._factored()
            if len(circuit.used()) == before:
                break
        return circuit._merged()._gathered()

    def _merged(self) -> "LogicCircuit":
        """With series within series, and parallel within parallel, as one gate; and without what is absorbed."""
        gates, new = self.used(), LogicCircuit(self.components)
        users = Counter(part for gate in gates.values() for part in gate.inputs)
        inside = {
            part
            for gate in gates.values()
            for part in gate.inputs
            if part in gates and users[part] == 1 and gates[part].logic == gate.logic != "voter"
        }
        renamed: dict[int, int] = {}
        for number, gate in gates.items():
            if number in inside:
                continue
            inputs, waiting = [], list(reversed(gate.inputs))
            while waiting:
                if (part := waiting.pop()) in inside:
                    waiting += reversed(gates[part].inputs)
                else:
                    inputs.append(renamed.get(part, part))
            # a or (a and b) = a, and a and (a or b) = a.
            present = set(inputs)
            duals = [part for part in inputs if new._is_dual(part, gate)]
            absorbed = {part for part in duals if not present.isdisjoint(new.gates[part].inputs)}
            renamed[number] = new.add_like(gate, [part for part in inputs if part not in absorbed])
        new.top = renamed.get(self.top, self.top)
        return new

    def _is_dual(self, number: int, gate: LogicGate) -> bool:
        return number in self.gates and self.gates[number].logic == _DUAL.get(gate.logic)

    def _factored(self) -> "LogicCircuit":
        """With (a and b) or (a and c) as a and (b or c), and its dual, where all the inputs have a in common."""
        new, renamed = LogicCircuit(self.components), dict[int, int]()
        for number, gate in self.used().items():
            inputs, common = [renamed.get(part, part) for part in gate.inputs], set[int]()
            if all(new._is_dual(part, gate) for part in inputs):
                common = set.intersection(*(set(new.gates[part].inputs) for part in inputs))
            if common:
                dual = new.gates[inputs[0]]
                rests = [
                    new.add_like(dual, [i for i in new.gates[part].inputs if i not in common])
                    for part in inputs
                ]
                shared = [part for part in dual.inputs if part in common]
                renamed[number] = new.add_like(dual, [*shared, new.add_like(gate, rests)])
            else:
                renamed[number] = new.add_like(gate, inputs)
        new.top = renamed.get(self.top, self.top)
        return new

    def _gathered(self) -> "LogicCircuit":
        """With a gate of their own for inputs that always come together, which may then be a module."""
        gates, new, renamed = self.used(), LogicCircuit(self.components), dict[int, int]()
        users: dict[int, list[int]] = defaultdict(list)
        for number, gate in gates.items():
            for part in gate.inputs:
                users[part].append(number)
        dates = _Dates(self.top, gates)
        for number, gate in gates.items():
            if gate.logic == "voter":
                renamed[number] = new.add_like(gate, [renamed.get(part, part) for part in gate.inputs])
                continue
            apart = dates.independent_sets(number)
            free: dict[object, list[int]] = defaultdict(list)
            tied: dict[object, list[int]] = defaultdict(list)
            for part in gate.inputs:
                together = dates.is_module(part) and all(
                    gates[user].logic == gate.logic for user in users[part]
                )
                alike = free[apart[part]] if part in apart else tied[tuple(users[part]) if together else part]
                alike.append(renamed.get(part, part))
            # The independent ones become one module beside the others.
            inputs = [new.add_like(gate, alike) for alike in tied.values()]
            if free:
                inputs.append(new.add_like(gate, [new.add_like(gate, alike) for alike in free.values()]))
            renamed[number] = new.add_like(gate, inputs)
        new.top = renamed.get(self.top, self.top)
        return new

    def modules(self) -> Iterator[tuple[int, dict[int, LogicGate]]]:
        """Each module, the innermost first, with its own gates. Their other inputs are components or modules."""
        gates = self.used()
        dates = _Dates(self.top, gates)
        home: dict[int, int] = {}
        gates_in: dict[int, dict[int, LogicGate]] = defaultdict(dict)
        for number in reversed(gates):
            if dates.is_module(number):
                home[number] = number
            gates_in[home[number]][number] = gates[number]
            for part in gates[number].inputs:
                home.setdefault(part, home[number])
        for number in reversed(gates_in):
            yield number, dict(reversed(gates_in[number].items()))


class _Dates:
    """Dutuit and Rauzy's (1996) test for modules. In a depth-first walk, a gate is one just if everything below it is
    met only between entering it and leaving it.
    """

    def __init__(self, top: int, gates: dict[int, LogicGate]) -> None:
        self.gates = gates
        self.first: dict[int, int] = {}
        self.last: dict[int, int] = {}
        self.left: dict[int, int] = {}
        waiting, date = [(top, False)], 0
        while waiting:
            (number, leaving), date = waiting.pop(), date + 1
            if leaving:
                self.left[number] = date
                continue
            self.last[number] = date
            if self.first.setdefault(number, date) == date and number in gates:
                waiting += [(number, True), *((part, False) for part in reversed(gates[number].inputs))]
        self.below: dict[int, tuple[int, int]] = {}
        """For each gate, the earliest and the latest date of anything below it."""
        for number, gate in gates.items():
            earliest, latest = zip(*map(self._span, gate.inputs), strict=True)
            self.below[number] = min(earliest), max(latest)

    def _span(self, number: int) -> tuple[int, int]:
        earliest, latest = self.below.get(number, (self.first[number], 0))
        return min(earliest, self.first[number]), max(latest, self.last[number])

    def is_module(self, number: int) -> bool:
        if number not in self.gates:
            return True
        return self.first[number] < self.below[number][0] and self.below[number][1] < self.left[number]

    def independent_sets(self, number: int) -> dict[int, int]:
        """The gate's inputs that fall into sets which share nothing with anything else, each with its set."""
        runs: list[tuple[int, int, list[int]]] = []
        inputs = self.gates[number].inputs
        for (earliest, latest), part in sorted(zip(map(self._span, inputs), inputs, strict=True)):
            if runs and earliest <= runs[-1][1]:
                runs[-1][2].append(part)
                runs[-1] = (runs[-1][0], max(runs[-1][1], latest), runs[-1][2])
            else:
                runs.append((earliest, latest, [part]))
        within = (run for run in runs if self.first[number] < run[0] and run[1] < self.left[number])
        return {part: earliest for earliest, _, members in within for part in members}


def circuit_of(network: Network) -> LogicCircuit | None:
    """None if the network has a two-way link or a loop, or doesn't depend on its components."""
    if network.edges:
        return None
    source, circuit = network.terminals[0], LogicCircuit(len(network.components))
    missing = [0 if node == source else len(inputs) for node, inputs in enumerate(network.inputs)]
    ready, live = [node for node, count in enumerate(missing) if not count], dict[int, int]()
    for node in ready:
        if node == source:
            fed = ALWAYS
        else:
            fed = circuit.add(network.votes[node], [live[other] for other in network.inputs[node]])
        live[node] = fed if network.owner[node] == PERFECT else circuit.add(2, [fed, network.owner[node]])
        for other in network.outputs[node]:
            missing[other] -= 1
            if missing[other] == 0:
                ready.append(other)
    if len(ready) < len(missing):
        return None
    circuit.top = circuit.add(len(network.terminals) - 1, [live[node] for node in network.terminals[1:]])
    return circuit.simplified() if circuit.top >= 0 else None
