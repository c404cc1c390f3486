"""A k-out-of-n system, whose signature is known without counting: Phi(l) = 1 if sum_i l_i >= k, and else 0.

With L_i the binomial number of working components of type i, and S the sum of the L_j of the other types,

    h(p) = sum_l P(L_i = l) P(S >= k - l).

For h(1_i, p) and h(0_i, p), L_i counts all but one component, and k - 1 or k are needed. The component is critical
if exactly k - 1 others work.
"""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from .._util.arrays import Floats
from ..structure.function import ChunkedFunction
from ..structure.network import PERFECT, Network
from .binomials import Binomials

_CHUNK_ENTRIES = 2**18
"""Components times points at a time."""


def needed_of(network: Network) -> int | None:
    """The k of a network that is one voter on all its components side by side; or else None."""
    voters = [node for node, votes in enumerate(network.votes) if votes > 1]
    if len(voters) != 1 or len(network.terminals) != 2 or network.owner[voters[0]] != PERFECT:
        return None
    voter, (source, sink) = voters[0], network.terminals
    inputs = network.inputs[voter]
    each_once = sorted(network.owner[node] for node in inputs) == list(range(len(network.components)))
    side_by_side = all(source in network.inputs[node] for node in inputs)
    decides = voter == sink or network.inputs[sink] == (voter,)
    ends_are_perfect = network.owner[source] == network.owner[sink] == PERFECT
    return network.votes[voter] if each_once and side_by_side and decides and ends_are_perfect else None


class KOutOfNFunction(ChunkedFunction):
    """A `StructureFunction` that needs neither a table nor a BDD."""

    def __init__(self, needed: int, sizes: Sequence[int]) -> None:
        self.needed, self.binomials = needed, [Binomials(size) for size in sizes]
        self.chunk = max(1, _CHUNK_ENTRIES // sum(sizes))

    def fill(self, out: Floats, p: Floats, q: Floats, side: bool | None) -> None:
        for i, (others, everyone, rest) in enumerate(self._counts(p, q)):
            if i == 0:
                out[:2] = [_enough(everyone, rest, self.needed, up) for up in (True, False)]
                # The binomials of thousands of components add up to 1 only within 1e-12.
                out[:2] /= out[:2].sum(axis=0)
            if side is None:
                break
            out[2 + i :: len(p)] = [_enough(others, rest, k, side) for k in (self.needed - 1, self.needed)]

    def critical(self, p: Floats, q: Floats) -> Floats:
        out = np.empty(p.shape)
        for at in range(0, p.shape[1], self.chunk):
            part = slice(at, at + self.chunk)
            for i, (others, _, rest) in enumerate(self._counts(p[:, part], q[:, part])):
                wanted = self.needed - 1 - np.arange(len(others))
                possible = (wanted >= 0) & (wanted < len(rest))
                out[i, part] = np.einsum("ln,ln->n", others[possible], rest[wanted[possible]])
        return out

    def _counts(self, p: Floats, q: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
        """For each type: its `Binomials`, and the law of S."""
        both = [binomials(p[i], q[i]) for i, binomials in enumerate(self.binomials)]
        for i, (others, everyone) in enumerate(both):
            rest = [counts for j, (_, counts) in enumerate(both) if j != i]
            yield others, everyone, reduce(_sum_of, rest or [np.ones_like(others[:1])])


def _sum_of(first: Floats, second: Floats) -> Floats:
    """The law [count, point] of the sum of two independent counts."""
    return np.stack([np.convolve(a, b) for a, b in zip(first.T, second.T, strict=True)], axis=1)


def _enough(first: Floats, rest: Floats, needed: int, up: bool) -> Floats:
    """The probability that two independent counts [count, point] reach `needed`; or unless `up`, that they don't."""
    tails = np.zeros((len(rest) + 1, rest.shape[1]))
    if up:
        tails[:-1] = np.cumsum(rest[::-1], axis=0)[::-1]
    else:
        tails[1:] = np.cumsum(rest, axis=0)
    wanted = np.clip(needed - np.arange(len(first)), 0, len(rest))
    return np.asarray(np.einsum("ln,ln->n", first, tails[wanted]))
