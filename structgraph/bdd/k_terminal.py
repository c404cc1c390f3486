"""K-terminal frontier states: for more than two terminals, which have two-way links only.

A state is a partition of the frontier into connected blocks, with a mark on each block that holds a terminal
(Hardy, Lucet and Limnios 2007). A step that is up merges the blocks next to it. The system works once every
terminal has been met and one block has them all, and fails if a marked block leaves the frontier before that.

Each open node's row holds its block, and bit 0 is the mark. A step stays open after its decision, and has no
block if it is down.
"""

from collections.abc import Sequence

import numpy as np

from .._util.arrays import Bools
from .frontier import Frontier, States
from .wiring import Wiring


class KTerminalFrontier(Frontier):
    def __init__(self, wiring: Wiring, order: Sequence[int]) -> None:
        super().__init__(wiring, order)
        self.unmet = set(wiring.terminals)

    def span(self, node: int, near: list[int]) -> tuple[int, int]:
        if node in self.time:
            return self.time[node], max([*near, self.time[node]])
        return min(near), max(near)

    def advance(self, states: States, step: int, up: slice) -> tuple[Bools, Bools]:
        for joint in self.opening[step]:
            if joint != step:
                block = [self.slot[joint]]
                if joint in self.unmet:
                    block.append(0)
                states[self.slot[joint]] = self.mask(block)
                self.unmet.discard(joint)
        self._join(states[..., up], step)
        fails = np.zeros(states.shape[-1], bool)
        works = fails.copy()
        if not self.unmet:
            # The marked blocks are all one if their union is no larger than any of them.
            marked = self.holds(states, [0])
            union = np.bitwise_or.reduce(states * marked, axis=0)
            works = np.asarray((~marked | (states == union)).all(axis=(0, 1)))
        for node in self.closing[step]:
            marked_and_alone = self.mask([0, self.slot[node]])
            fails |= (states[self.slot[node]] == marked_and_alone).all(axis=0)
            self.close(states, [node])
        return works, fails & ~works

    def _join(self, states: States, step: int) -> None:
        """Merge `step` and the blocks next to it into one."""
        now = self.time[step]
        near = [self.slot[node] for node in self.wiring.neighbours[step] if self.time.get(node, now) <= now]
        alone = self.mask([self.slot[step]])
        states[self.slot[step]] = alone
        block = np.bitwise_or.reduce(states[near], axis=0) | alone
        states |= self.holds(states, [self.slot[step], *near]) * block
