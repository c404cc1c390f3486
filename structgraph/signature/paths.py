"""The method "paths": mark every state that covers a minimal path set, and count the marks.

State number `s` has component `c` up if bit `c` of `s` is set, and is itself one bit in an array of words.
This is the definition at work. It shares nothing with the BDD, so that each checks the other.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from .._util import progress
from .._util.arrays import Ints
from .._util.caps import Caps
from .._util.memory import check_memory
from ..structure.bit_parallel import WORD_BITS, Words
from ..structure.network import PERFECT, Network
from ..structure.structure import Structure
from .table import SignatureTable, state_counts

IN_WORD = 6
"""The number of components that vary within one word of 64 states."""
PATTERNS = tuple(np.uint64(sum(1 << s for s in range(WORD_BITS) if s >> c & 1)) for c in range(IN_WORD))
"""For each of them, the states of a word in which it is up."""
BLOCK_WORDS = 2**10
"""Words of states to evaluate at a time, so that all the nodes' rows stay in the processor's cache."""
BLOCK_WORDS_IN_ALL = 2**21
"""The most in all the nodes' rows together: 16 MB."""
BYTES_PER_WORD = 6 * 8
"""Memory for each word of states: its marks, its cell, and the intermediate arrays of counting."""
CELL_BYTES = 96
"""Memory for each cell of the table: its counts as Python integers, and its floats."""


def by_paths(structure: Structure, caps: Caps) -> SignatureTable:
    network = structure.network
    size = len(network.components)
    words = 1 << max(0, size - IN_WORD)
    memory = BYTES_PER_WORD * words + CELL_BYTES * math.prod(n + 1 for n in network.sizes)
    check_memory(f'method "paths", with 2^{size} states,', memory, caps, 'use method "diagram"')
    owners = [owner for owner in network.owner if owner != PERFECT]
    simple = len(network.terminals) == 2 and max(network.votes) == 1 and len(owners) == len(set(owners))
    marks = _covering(network, words) if simple else _evaluated(network, words)
    counts = _count(network, marks)
    failing = (state_counts(network.sizes) - counts).astype(float)
    return SignatureTable(
        list(structure.types), "paths", counts.astype(float), failing, partial(counts.astype, object)
    )


def _minimal_paths(network: Network) -> Iterator[int]:
    """The state of each path from source to sink that has no shortcut."""
    source, sink = network.terminals
    bit = [0 if owner == PERFECT else 1 << owner for owner in network.owner]
    onward = {node: _next_stops(network, node) for node in range(len(bit)) if bit[node] or node == source}
    stack = [(source, bit[source], {source})]
    while stack:
        node, state, passed = stack.pop()
        if sink in onward[node]:
            yield state | bit[sink]
        else:
            behind = passed | onward[node]
            stack += [(other, state | bit[other], behind) for other in onward[node] - passed]


def _next_stops(network: Network, start: int) -> set[int]:
    """The components, and the sink, that `start` reaches by way of perfect nodes alone."""
    seen = {start}
    queue = [start]
    stops = set()
    for node in queue:
        for other in set(network.outputs[node]) - seen:
            seen.add(other)
            if network.owner[other] != PERFECT or other == network.terminals[1]:
                stops.add(other)
            else:
                queue.append(other)
    return stops


def _covering(network: Network, words: int) -> Words:
    """Mark the minimal path sets, and then, component by component, the states with one more up."""
    marks = np.zeros(words, np.uint64)
    for state in _minimal_paths(network):
        marks[state >> IN_WORD] |= np.uint64(1 << (state % WORD_BITS))
    for component in range(len(network.components)):
        if component < IN_WORD:
            marks |= (marks << np.uint64(1 << component)) & PATTERNS[component]
        else:
            halves = marks.reshape(-1, 2, 1 << (component - IN_WORD))
            halves[:, 1] |= halves[:, 0]
    return marks


def _evaluated(network: Network, words: int) -> Words:
    """Mark states by evaluating the network in each.

    With voters, more terminals or shared components, path sets are no simple paths, and can be as many as
    the states.
    """
    size = len(network.components)
    marks = np.empty(words, np.uint64)
    block = max(1, min(BLOCK_WORDS, BLOCK_WORDS_IN_ALL // len(network.owner)))
    with progress.task("Marking states", words) as advance:
        for start in range(0, words, block):
            index = np.arange(start, min(start + block, words), dtype=np.uint64)
            up = [np.full_like(index, pattern) for pattern in PATTERNS[:size]]
            for shift in range(size - IN_WORD):
                is_up = (index >> np.uint64(shift)) & np.uint64(1)
                up.append(-is_up)  # Unsigned, -1 is a word of ones.
            marks[start : start + block] = network.bit_parallel.works(np.array(up))
            advance(len(index))
    return marks


def _count(network: Network, marks: Words) -> Ints:
    """The number of marked states in each cell of the table."""
    shape = [size + 1 for size in network.sizes]
    strides = [math.prod(shape[axis + 1 :]) for axis in network.type_of]
    of_bit, of_word = _cells(strides[:IN_WORD]), _cells(strides[IN_WORD:])
    counts = np.zeros(math.prod(shape), np.int64)
    offsets = np.unique(of_bit)
    with progress.task("Counting states", len(offsets)) as advance:
        for offset in offsets:
            bits = np.uint64(sum(1 << int(bit) for bit in np.flatnonzero(of_bit == offset)))
            # The weights are summed as floats, which is exact: no memory holds 2**53 states.
            marked = np.bincount(of_word, np.bitwise_count(marks & bits)).astype(np.int64)
            counts[offset : offset + len(marked)] += marked
            advance(1)
    return counts.reshape(shape)


def _cells(strides: list[int]) -> Ints:
    """For each state of some components, how far it moves along the flattened table."""
    cells = np.zeros(1, np.int64)
    for stride in strides:
        cells = np.concatenate([cells, cells + stride])
    return cells
