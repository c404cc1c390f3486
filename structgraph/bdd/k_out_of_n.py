"""k-out-of-n frontier states: the two-terminal ones, and the votes that each voter has so far.

Each input of a voter is a step that leads nowhere, but keeps its slot after its decision, so that the states say
which open nodes reach it. When the source does, it becomes a vote:

    votes = min(k, votes + the inputs that the source has newly reached).

With k votes, the source reaches the voter's *gate*. The votes are numbers, in a row for each voter after the rows
of the slots.
"""

from collections.abc import Sequence

import numpy as np

from .._util.arrays import Bools
from .frontier import States
from .two_terminal import TwoTerminalFrontier
from .wiring import Wiring


class KOutOfNFrontier(TwoTerminalFrontier):
    def __init__(self, wiring: Wiring, order: Sequence[int]) -> None:
        self.voter_inputs = {step for gate in wiring.votes for step in wiring.inputs[gate]}
        super().__init__(wiring, order)
        self.rows = self.slots + len(wiring.votes)
        self.now = 0

    def span(self, node: int, near: list[int]) -> tuple[int, int] | None:
        span = super().span(node, near)
        lasting = node in self.voter_inputs or node in self.wiring.votes
        return (span[0], len(self.time) - 1) if span and lasting else span

    def advance(self, states: States, step: int, up: slice) -> tuple[Bools, Bools]:
        reach, vote_rows = states[: self.slots], states[self.slots :, 0]
        self.now = self.time[step]
        self.open.update(self.opening[step])
        if step in self.voter_inputs:
            reach |= self._feeding(reach, step) * self.mask([self.slot[step]])
            self.open.remove(step)
        else:
            self._conduct(reach[..., up], step)
        voters = [
            (gate, votes)
            for gate, votes in zip(self.wiring.votes, vote_rows, strict=True)
            if gate in self.open
        ]
        # One voter's gate may lead to the inputs of another, so count until no vote is new.
        changed = True
        while changed:
            changed = False
            for gate, votes in voters:
                changed |= self._count(reach, gate, votes)
        outcome = self._settle(reach, step)
        for gate, votes in voters:
            self._forget(reach, gate, votes)
        return outcome

    def _decided(self, gate: int) -> list[int]:
        """The slots of the gate's inputs that have been decided."""
        return [self.slot[step] for step in self.wiring.inputs[gate] if self.time[step] <= self.now]

    def _count(self, reach: States, gate: int, votes: States) -> bool:
        """Turn the inputs that the source reaches into votes, and say whether there were any."""
        fresh = reach[0] & self.mask(self._decided(gate))
        if not fresh.any():
            return False
        reach &= ~fresh
        needed = self.wiring.votes[gate]
        votes[:] = np.minimum(votes + np.bitwise_count(fresh).sum(axis=0), needed)
        reach[0] |= (votes == needed) * (reach[self.slot[gate]] | self.mask([self.slot[gate]]))
        return True

    def _forget(self, reach: States, gate: int, votes: States) -> None:
        """Drop what is known of a voter where it can no longer matter, so that more states are equal."""
        decided = self._decided(gate)
        needed = self.wiring.votes[gate]
        gate_slot = self.slot[gate]
        pending = np.bitwise_count(np.bitwise_or.reduce(reach, axis=0) & self.mask(decided)).sum(axis=0)
        to_come = len(self.wiring.inputs[gate]) - len(decided)
        idle = votes + pending + to_come < needed
        if all(self.time[step] <= self.now for step in self.wiring.outputs[gate]):
            idle |= ~reach[gate_slot].any(axis=0)
            reach &= ~self.mask([gate_slot])
        reach &= ~((idle | (votes == needed)) * self.mask(decided))
        reach[gate_slot] *= ~idle
        votes *= ~idle
