"""`Circuit`: a system without loops as voting gates, simplified and split into independent modules.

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


class Gate(NamedTuple):
    needed: int
    inputs: tuple[int, ...]
    logic: Literal["series", "parallel", "voter"]

    @staticmethod
    def of(needed: int, inputs: Sequence[int]) -> "Gate":
        if needed == 1:
            return Gate(needed, tuple(inputs), "parallel")
        return Gate(needed, tuple(inputs), "series" if needed == len(inputs) else "voter")


class Circuit:
    """Each gate is stored once, and after its inputs."""

    def __init__(self, components: int) -> None:
        self.components, self.top = components, NEVER
        self.gates: dict[int, Gate] = {}
        self._numbers: dict[tuple[int, ...], int] = {}

    def add(self, needed: int, inputs: list[int]) -> int:
        """The number of this gate, or of whatever simpler thing it equals. The inputs keep their order."""
        needed -= inputs.count(ALWAYS)
        inputs = [own for own in inputs if own >= 0]
        if not 0 < needed <= len(inputs):
            return ALWAYS if needed <= 0 else NEVER
        if needed in (1, len(inputs)):
            inputs = list(dict.fromkeys(inputs))
            needed = min(needed, len(inputs))
        if len(inputs) == 1:
            return inputs[0]
        number = self._numbers.setdefault((needed, *sorted(inputs)), self.components + len(self.gates))
        self.gates.setdefault(number, Gate.of(needed, inputs))
        return number

    def add_like(self, gate: Gate, inputs: list[int]) -> int:
        """A gate of the same logic, with other inputs."""
        return self.add(len(inputs) if gate.logic == "series" else gate.needed, inputs)

    def used(self) -> dict[int, Gate]:
        """The gates that feed the top."""
        needed, found = {self.top}, {}
        for number in reversed(self.gates):
            if number in needed:
                found[number] = self.gates[number]
                needed.update(found[number].inputs)
        return dict(reversed(found.items()))

    def simplified(self) -> "Circuit":
        circuit = self
        for _ in range(_ROUNDS):
            before, circuit = len(circuit.used()), circuit._merged()._factored()
            if len(circuit.used()) == before:
                break
        return circuit._merged()._gathered()

    def _merged(self) -> "Circuit":
        """With series within series, and parallel within parallel, as one gate; and without what is absorbed."""
        gates, new = self.used(), Circuit(self.components)
        users = Counter(own for gate in gates.values() for own in gate.inputs)
        inside = {
            own
            for gate in gates.values()
            for own in gate.inputs
            if own in gates and users[own] == 1 and gates[own].logic == gate.logic != "voter"
        }
        renamed: dict[int, int] = {}
        for number, gate in gates.items():
            if number in inside:
                continue
            inputs, waiting = [], list(reversed(gate.inputs))
            while waiting:
                if (own := waiting.pop()) in inside:
                    waiting += reversed(gates[own].inputs)
                else:
                    inputs.append(renamed.get(own, own))
            # a or (a and b) = a, and a and (a or b) = a.
            present = set(inputs)
            duals = [own for own in inputs if new._is_dual(own, gate)]
            absorbed = {own for own in duals if not present.isdisjoint(new.gates[own].inputs)}
            renamed[number] = new.add_like(gate, [own for own in inputs if own not in absorbed])
        new.top = renamed.get(self.top, self.top)
        return new

    def _is_dual(self, number: int, gate: Gate) -> bool:
        return number in self.gates and self.gates[number].logic == _DUAL.get(gate.logic)

    def _factored(self) -> "Circuit":
        """With (a and b) or (a and c) as a and (b or c), and its dual, where all the inputs have a in common."""
        new, renamed = Circuit(self.components), dict[int, int]()
        for number, gate in self.used().items():
            inputs, common = [renamed.get(own, own) for own in gate.inputs], set[int]()
            if all(new._is_dual(own, gate) for own in inputs):
                common = set.intersection(*(set(new.gates[own].inputs) for own in inputs))
            if common:
                dual = new.gates[inputs[0]]
                rests = [
                    new.add_like(dual, [i for i in new.gates[own].inputs if i not in common])
                    for own in inputs
                ]
                shared = [own for own in dual.inputs if own in common]
                renamed[number] = new.add_like(dual, [*shared, new.add_like(gate, rests)])
            else:
                renamed[number] = new.add_like(gate, inputs)
        new.top = renamed.get(self.top, self.top)
        return new

    def _gathered(self) -> "Circuit":
        """With a gate of their own for inputs that always come together, which may then be a module."""
        gates, new, renamed = self.used(), Circuit(self.components), dict[int, int]()
        users: dict[int, list[int]] = defaultdict(list)
        for number, gate in gates.items():
            for own in gate.inputs:
                users[own].append(number)
        dates = _Dates(self.top, gates)
        for number, gate in gates.items():
            if gate.logic == "voter":
                renamed[number] = new.add_like(gate, [renamed.get(own, own) for own in gate.inputs])
                continue
            apart = dates.independent_sets(number)
            free: dict[object, list[int]] = defaultdict(list)
            tied: dict[object, list[int]] = defaultdict(list)
            for own in gate.inputs:
                together = dates.is_module(own) and all(
                    gates[user].logic == gate.logic for user in users[own]
                )
                alike = free[apart[own]] if own in apart else tied[tuple(users[own]) if together else own]
                alike.append(renamed.get(own, own))
            # The independent ones become one module beside the others.
            inputs = [new.add_like(gate, alike) for alike in tied.values()]
            if free:
                inputs.append(new.add_like(gate, [new.add_like(gate, alike) for alike in free.values()]))
            renamed[number] = new.add_like(gate, inputs)
        new.top = renamed.get(self.top, self.top)
        return new

    def modules(self) -> Iterator[tuple[int, dict[int, Gate]]]:
        """Each module, the innermost first, with its own gates. Their other inputs are components or modules."""
        gates = self.used()
        dates = _Dates(self.top, gates)
        home: dict[int, int] = {}
        own_gates: dict[int, dict[int, Gate]] = defaultdict(dict)
        for number in reversed(gates):
            if dates.is_module(number):
                home[number] = number
            own_gates[home[number]][number] = gates[number]
            for own in gates[number].inputs:
                home.setdefault(own, home[number])
        for number in reversed(own_gates):
            yield number, dict(reversed(own_gates[number].items()))


class _Dates:
    """Dutuit and Rauzy's (1996) test for modules. In a depth-first walk, a gate is one just if everything below it is
    met only between entering it and leaving it.
    """

    def __init__(self, top: int, gates: dict[int, Gate]) -> None:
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
                waiting += [(number, True), *((own, False) for own in reversed(gates[number].inputs))]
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
        for (earliest, latest), own in sorted((self._span(own), own) for own in self.gates[number].inputs):
            if runs and earliest <= runs[-1][1]:
                runs[-1][2].append(own)
                runs[-1] = (runs[-1][0], max(runs[-1][1], latest), runs[-1][2])
            else:
                runs.append((earliest, latest, [own]))
        within = (run for run in runs if self.first[number] < run[0] and run[1] < self.left[number])
        return {own: earliest for earliest, _, members in within for own in members}


def circuit_of(network: Network) -> Circuit | None:
    """None if the network has a two-way link or a loop, or doesn't depend on its components."""
    if network.edges:
        return None
    source, circuit = network.terminals[0], Circuit(len(network.components))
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
