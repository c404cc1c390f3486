"""Exact counts of any size: count in 64-bit words under several moduli, and join the residues."""

import math

import numpy as np

from .. import progress
from ..caps import Caps
from ..structure.decision.diagram import WORKS
from ..structure.refusal import check_memory
from .table import Objects
from .tally import FEWER_TYPES, Buffers, Tally

WORD = 2**64
SLACK = 8
"""Levels between reductions. A level at most doubles a count, so the moduli leave this many bits free."""


def exact_counts(tally: Tally, caps: Caps) -> Objects:
    """The number of working states in each cell, as Python integers."""
    moduli = _moduli(math.prod(math.comb(length - 1, length // 2) for length in tally.shape))
    entries = tally.entries(tally.below)
    memory = 16 * max(entries) + 4 * math.prod(tally.shape) * (40 + 8 * len(moduli))
    check_memory("counting the states exactly", memory, caps, FEWER_TYPES)
    counts, product = np.zeros(math.prod(tally.shape), object), 1
    buffers = Buffers(max(entries), np.uint64)
    with progress.task("Counting states exactly", len(moduli) * sum(entries[:-1])) as advance:
        for modulus in moduli:
            tables = np.zeros((2, 1), np.uint64)
            tables[WORKS] = 1
            for level in reversed(range(len(tally.axes))):
                tables = tally.climb(tables, level, buffers)
                if modulus != WORD and level % SLACK == 0:
                    tables %= np.uint64(modulus)
                advance(entries[level])
            # The Chinese remainder theorem, one modulus at a time.
            residues = tables[tally.diagram.root].astype(object)
            counts += (residues - counts) % modulus * pow(product, -1, modulus) % modulus * product
            product *= modulus
    return counts.reshape(tally.shape)


def _moduli(largest: int) -> list[int]:
    """Coprime numbers whose product is above `largest`. The first is free, since words wrap around."""
    moduli, product, candidate = [WORD], WORD, WORD >> SLACK
    while product <= largest:
        candidate -= 1
        if math.gcd(candidate, product) == 1:
            moduli.append(candidate)
            product *= candidate
    return moduli
