"""Whether a network works in thousands of states at once, with one state in each bit."""

from collections import defaultdict
from itertools import count, cycle
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..structure.network import Network

Words = NDArray[np.uint64]


class _Batch(NamedTuple):
    """Nodes that need the same number of votes and are updated together."""

    rows: slice
    votes: int
    inputs: NDArray[np.intp]
    """A column of input rows for each node, filled up with a row that is never live."""


class Flood:
    """`Network.works`, arranged for many calls: a batch of nodes at a time, away from the source and back."""

    def __init__(self, network: Network) -> None:
        groups = _groups(network)
        nodes = [network.terminals[0], *(node for group in groups for node in group)]
        row = {node: index for index, node in enumerate(nodes)}
        self.nodes = len(nodes)
        self._owners = np.array([network.owner[node] for node in nodes])
        self._terminals = [row[node] for node in network.terminals]
        self._batches = []
        for group in groups:
            inputs = np.full((max(len(network.inputs[node]) for node in group), len(group)), len(nodes))
            for column, node in zip(inputs.T, group, strict=True):
                column[: len(network.inputs[node])] = [row.get(n, len(nodes)) for n in network.inputs[node]]
            rows = slice(row[group[0]], row[group[-1]] + 1)
            self._batches.append(_Batch(rows, network.votes[group[0]], inputs))

    def works(self, up: Words) -> Words:
        """The states in which the system works. `up` has a row for each component."""
        # PERFECT is -1, and so picks the added row.
        conducts = np.concatenate([up, ~np.zeros_like(up[:1])])[self._owners]
        live = np.zeros((self.nodes + 1, up.shape[1]), np.uint64)
        live[0] = conducts[0]
        steps = [(votes, inputs, conducts[rows], live[rows]) for rows, votes, inputs in self._batches]
        directions = cycle([steps, steps[::-1]])
        while True:
            before = live.copy()
            for votes, inputs, own, result in next(directions):
                np.bitwise_and(_at_least(votes, live.take(inputs, axis=0)), own, out=result)
            works: Words = np.bitwise_and.reduce(live[self._terminals])
            before ^= live
            if not (np.bitwise_or.reduce(before) & ~works).any():
                return works


def _at_least(votes: int, inputs: Words) -> Words:
    if votes == 1:
        return np.asarray(np.bitwise_or.reduce(inputs))
    reached = np.zeros((votes + 1, *inputs.shape[1:]), np.uint64)
    reached[0] = ~reached[0]
    for vote in inputs:
        reached[1:] |= reached[:-1] & vote
    return np.asarray(reached[-1])


def _groups(network: Network) -> list[list[int]]:
    """The nodes that the source can reach, nearest first, in groups that are alike and not neighbours."""
    source = network.terminals[0]
    distance, queue = {source: 0}, [source]
    colour: dict[int, int] = {}
    groups = defaultdict(list)
    for node in queue:
        for other in network.outputs[node]:
            if other not in distance:
                distance[other] = distance[node] + 1
                queue.append(other)
        taken = {colour[n] for n in network.inputs[node] if n in colour and distance[n] == distance[node]}
        colour[node] = next(free for free in count() if free not in taken)
        size = (max(len(network.inputs[node]), 4) - 1).bit_length()
        groups[distance[node], colour[node], network.votes[node], size].append(node)
    return [groups[key] for key in sorted(groups)[1:]]
