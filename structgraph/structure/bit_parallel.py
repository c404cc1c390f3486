"""Bit-parallel evaluation: whether a network works in thousands of states at once, with one state in each bit.

With x_v for "the component of node v works", the live nodes are the least solution of

    live(source) = x_source,    live(v) = x_v and (at least votes(v) of live(u), over the inputs u of v).

It is found by iteration from "nothing is live". Each pass updates a batch of nodes at a time, by turns away from
the source and back towards it, so that a path needs another pass only where it turns round. A long, thin
network has tiny batches and many such turns, and is left to `worklist`.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._util.arrays import Bools
from .worklist import Neighbours, live_states

Words = NDArray[np.uint64]

WORD_BITS = 64
FEW_INPUTS = 4
"""Nodes with up to so many inputs share a batch: padding their inputs costs less than more calls to NumPy."""
MANY_INPUTS = 16
"""A voter with more inputs adds its votes up in binary, which takes fewer steps than counting them one by one."""
LONG, THIN = 64, 32
"""A network is long and thin if it has so many batches, and so many times more batches than nodes in a batch.
A square mesh has about 9 times more, and there the worklist is six times slower."""
FEW_WORDS = 128
"""Up to so many words, an operation on Python's integers is quicker than a call to NumPy."""


def pack(states: Bools) -> Words:
    """From [row, state] to [row, word]. The last word is filled up with zeros."""
    rows, length = states.shape
    packed = np.zeros((rows, 8 * math.ceil(length / WORD_BITS)), np.uint8)
    packed[:, : math.ceil(length / 8)] = np.packbits(states, axis=1)
    return packed.view(np.uint64)


def unpack(words: Words, states: int) -> Bools:
    """The reverse of `pack`, along the last axis."""
    return np.unpackbits(words.view(np.uint8), axis=-1, count=states).view(bool)


class _Batch(NamedTuple):
    """Nodes that need the same number of votes and are updated together."""

    rows: slice
    votes: int
    inputs: NDArray[np.intp]
    """A column of input rows for each node, filled up with a row that is never live."""


class BitParallelEvaluator:
    """A network's nodes, arranged in batches. The arguments are the members of `Network` with these names."""

    def __init__(
        self,
        *,
        owner: Sequence[int],
        inputs: Neighbours,
        outputs: Neighbours,
        votes: Sequence[int],
        terminals: Sequence[int],
    ) -> None:
        groups = _groups(terminals[0], inputs, outputs, votes)
        nodes = [terminals[0], *(node for group in groups for node in group)]
        # A node that the source can't reach has no row of its own, but shares a last one that is never live.
        never = len(nodes)
        row = [never] * len(owner)
        for index, node in enumerate(nodes):
            row[node] = index
        self._owners = np.array([owner[node] for node in nodes])
        self._terminals = np.array([row[node] for node in terminals])
        self._batches = []
        for group in groups:
            most = max(len(inputs[node]) for node in group)
            columns = [[row[other] for other in inputs[node]] for node in group]
            padded = np.array([column + [never] * (most - len(column)) for column in columns], np.intp)
            rows = slice(row[group[0]], row[group[-1]] + 1)
            self._batches.append(_Batch(rows, votes[group[0]], padded.T.copy()))
        # If every node is fed only by earlier ones, as in most one-way networks, the first pass is final.
        self._one_pass = all(
            row[other] < row[group[0]] for group in groups for node in group for other in inputs[node]
        )
        thin = len(groups) >= max(LONG, THIN * len(nodes) / max(1, len(groups)))
        self._by_node: tuple[Neighbours, Neighbours, list[int]] | None = None
        if thin and all(votes[node] == 1 or len(inputs[node]) <= MANY_INPUTS for node in nodes):
            self._by_node = (
                [[row[other] for other in inputs[node] if row[other] != never] for node in nodes],
                [[row[other] for other in outputs[node]] for node in nodes],
                [votes[node] for node in nodes],
            )

    def works(self, up: Words) -> Words:
        """The states in which the system works. `up` has a row for each component."""
        return np.asarray(np.bitwise_and.reduce(self.live_terminals(up)))

    def live_terminals(self, up: Words) -> Words:
        """For each terminal, the states in which it is live."""
        # A perfect node's owner is -1, and so picks the added row.
        always = ~np.zeros_like(up[:1])
        conducts = np.concatenate([up, always])[self._owners]
        if self._by_node and 0 < up.shape[1] <= FEW_WORDS:
            data, size = conducts.tobytes(), conducts[0].nbytes
            numbers = [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]
            states = [*live_states(numbers, *self._by_node), 0]
            packed = bytearray().join(states[row].to_bytes(size, "little") for row in self._terminals)
            return np.frombuffer(packed, up.dtype).reshape(len(self._terminals), -1)
        live = np.zeros((len(conducts) + 1, up.shape[1]), up.dtype)
        live[0] = conducts[0]
        updates = [(votes, inputs, conducts[rows], live[rows]) for rows, votes, inputs in self._batches]

        def make_pass() -> None:
            for votes, inputs, conducting, result in updates:
                np.bitwise_and(_at_least(votes, live.take(inputs, axis=0)), conducting, out=result)
            updates.reverse()

        make_pass()
        if self._one_pass:
            return np.asarray(live[self._terminals])
        while True:
            changes = live.copy()
            make_pass()
            changes ^= live
            # A state is settled when nothing changed in it, or when all its terminals are live.
            terminals: Words = live[self._terminals]
            unsettled = np.bitwise_or.reduce(changes) & ~np.bitwise_and.reduce(terminals)
            if not unsettled.any():
                return terminals


def _at_least(votes: int, inputs: Words) -> Words:
    """The states in which at least `votes` of `inputs` are live."""
    if votes == 1:
        return np.asarray(np.bitwise_or.reduce(inputs))
    if len(inputs) > MANY_INPUTS and votes <= len(inputs):
        # From the lowest digit up: whether the count's digits so far make at least those of `votes`.
        enough = ~np.zeros_like(inputs[0])
        for place, digit in enumerate(_binary_count(inputs)):
            enough = enough & digit if votes >> place & 1 else enough | digit
        return np.asarray(enough)
    # Row k says that at least k of the inputs so far are live.
    reached = np.zeros((votes + 1, *inputs.shape[1:]), inputs.dtype)
    reached[0] = ~reached[0]
    for vote in inputs:
        reached[1:] |= reached[:-1] & vote
    return np.asarray(reached[-1])


def _binary_count(inputs: Words) -> list[Words]:
    """How many of `inputs` are live in each state, as binary digits from the lowest. Counts are added in pairs."""
    digits = [inputs]
    while len(digits[0]) > 1:
        if len(digits[0]) % 2:
            digits = [np.concatenate([digit, np.zeros_like(digit[:1])]) for digit in digits]
        carry = np.zeros_like(digits[0][::2])
        sums = []
        for digit in digits:
            a, b = digit[::2], digit[1::2]
            sums.append(a ^ b ^ carry)
            carry = (a & b) | (carry & (a ^ b))
        digits = [*sums, carry]
    return [digit[0] for digit in digits]


def _groups(source: int, inputs: Neighbours, outputs: Neighbours, votes: Sequence[int]) -> list[list[int]]:
    """The other nodes that the source can reach, nearest first, in groups that are alike and not neighbours."""
    # Breadth first, by hand: making a networkx graph would take longer than this whole function.
    distance = {source: 0}
    queue = [source]
    colour: dict[int, int] = {}
    groups = defaultdict(list)
    for node in queue:
        for other in outputs[node]:
            if other not in distance:
                distance[other] = distance[node] + 1
                queue.append(other)
        # Neighbours at one distance get different colours, so that one pass carries the flow between them.
        taken = {colour[n] for n in inputs[node] if n in colour and distance[n] == distance[node]}
        colour[node] = next(free for free in count() if free not in taken)
        # The numbers of inputs in a group differ by less than a factor of two, which bounds the padding.
        size_class = (max(len(inputs[node]), FEW_INPUTS) - 1).bit_length()
        if node != source:
            groups[distance[node], colour[node], votes[node], size_class].append(node)
    return [groups[key] for key in sorted(groups)]
