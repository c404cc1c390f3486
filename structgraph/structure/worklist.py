"""Bit-parallel evaluation of a long, thin network, node by node, with one state in each bit of a Python integer.

It finds the same least solution as `bit_parallel`. A node is visited again only when an input of it has gained a
state, and the one nearest the source goes first. So a path that turns round costs a few visits, not a whole pass.
"""

from collections.abc import Sequence
from heapq import heappop, heappush

Neighbours = Sequence[Sequence[int]]


def live_states(
    conducts: Sequence[int], inputs: Neighbours, outputs: Neighbours, votes: Sequence[int]
) -> list[int]:
    """For each node, the states in which it is live. Nodes are numbered outwards from the source, which is 0."""
    live = [0] * len(conducts)
    live[0] = conducts[0]
    waiting = [0]
    queued = [False] * len(conducts)
    while waiting:
        node = heappop(waiting)
        queued[node] = False
        for other in outputs[node]:
            fed = live[node]
            if votes[other] > 1:
                fed = at_least(votes[other], [live[each] for each in inputs[other]])
            states = live[other] | (fed & conducts[other])
            if states != live[other]:
                live[other] = states
                if not queued[other]:
                    queued[other] = True
                    heappush(waiting, other)
    return live


def at_least(votes: int, inputs: list[int]) -> int:
    # Item k holds the states in which at least k of the inputs so far are live; -1 has every bit set.
    reached = [-1] + [0] * votes
    for vote in inputs:
        for k in range(votes, 0, -1):
            reached[k] |= reached[k - 1] & vote
    return reached[votes]
