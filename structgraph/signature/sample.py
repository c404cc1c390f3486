"""The method "sample": estimate the signature from random orders of failure.

A sample puts each type's components in a random order, and its state for the cell `l` has the first `l_i` of
each type working. That state is uniform among the cell's, so each cell gets a plain binomial estimate. And a
sample's own table is monotone, so the mean is too, and only the edge between its 0s and 1s must be found.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import progress
from ..arrays import Bools, Floats, Ints
from ..caps import Caps
from ..structure.network import Network
from ..structure.refusal import FEWER_TYPES, check_memory
from ..structure.system import System, network_of
from .flood import Flood
from .table import Estimate, Signature

CHUNK = 5_000
"""The most samples in a chunk. A flood of fewer states spends its time in Python."""
LANES = 2**14
"""The most states in a flood."""


def by_sampling(system: System, samples: int | None, seed: int, caps: Caps) -> Signature:
    network = network_of(system)
    samples = samples or _affordable(network)
    memory = 64 * math.prod(size + 1 for size in network.sizes)
    memory += (6 * len(network.components) + len(network.owner)) * min(LANES, samples * _planes(network))
    check_memory("sampling the signature", memory, caps, FEWER_TYPES)
    parts = -(-samples // CHUNK)
    seeds = np.random.SeedSequence(seed)
    chunks = [Chunk(network, (samples + i) // parts, child) for i, child in enumerate(seeds.spawn(parts))]
    working = np.zeros([size + 1 for size in network.sizes])
    with progress.task("Sampling", samples) as advance:
        for chunk, found in zip(chunks, map(Chunk.run, chunks), strict=True):
            working += found
            advance(chunk.samples)
    estimate = Estimate(_stderr(working, samples), samples, seed)
    return Signature(list(system.types), "sample", working, samples - working, estimate)


def _planes(network: Network) -> int:
    """The number of cells along all the axes but the two longest."""
    return math.prod(size + 1 for size in sorted(network.sizes)[:-2])


def _affordable(network: Network) -> int:
    """Enough samples for a standard error of 0.005 in every cell, or fewer if the table is very large."""
    shorter, longer = sorted([0, *network.sizes])[-2:]
    floods = _planes(network) * (longer.bit_length() + (shorter and shorter + longer))
    return min(10_000, max(200, 3 * 10**10 // (floods * (len(network.owner) + 100))))


def _stderr(working: Floats, samples: int) -> Floats:
    # As if four more samples had worked and four more failed: a cell that saw only one kind isn't certain.
    share = (working + 4) / (samples + 8)
    stderr = np.sqrt(share * (1 - share) / samples)
    stderr.flat[[0, -1]] = 0  # Each corner is a single state.
    return stderr


@dataclass(frozen=True)
class Chunk:
    """Some of the samples. It can be pickled, and its result doesn't depend on where it runs."""

    network: Network
    samples: int
    seed: np.random.SeedSequence

    def run(self) -> Ints:
        """For each cell, the number of samples that work."""
        sizes, rng = self.network.sizes, np.random.default_rng(self.seed)
        places = (np.arange(size, dtype=np.min_scalar_type(max(sizes) + 1)) for size in sizes)
        ranks = [rng.permuted(np.tile(row[:, None], self.samples), axis=0) for row in places]
        # The longest axis comes last, and a lone type gets an empty one before it.
        axes = sorted(range(len(sizes)), key=sizes.__getitem__)
        shape = [sizes[axis] + 1 for axis in axes]
        search = _Search(Flood(self.network), ranks, axes)
        planes, step = _planes(self.network), max(1, LANES // self.samples)
        firsts = [search.edge(np.arange(at, min(at + step, planes))) for at in range(0, planes, step)]
        return np.concatenate(firsts).cumsum(axis=-1).reshape(shape).transpose(np.argsort(axes))


class _Search:
    """Finds where samples begin to work, in planes of the table that span its two longest axes."""

    def __init__(self, flood: Flood, ranks: list[NDArray[Any]], axes: list[int]) -> None:
        self.flood, self.ranks, self.axes = flood, ranks, axes
        self.shape = [1, 1, *(len(ranks[axis]) + 1 for axis in axes)]

    def edge(self, planes: Ints) -> Ints:
        """For each cell of these planes, the number of samples for which it is its row's first that works."""
        *outer, rows, columns = self.shape
        fixed = [index[:, None] for index in np.unravel_index(planes, outer)]
        row = np.full((len(planes), self.ranks[0].shape[1]), rows - 1)
        # Bisect in the last row, then walk along the edge: a row back where it works, else a column on.
        column, beyond = np.zeros_like(row), np.full_like(row, columns)
        while (column < beyond).any():
            middle = (column + beyond) // 2
            works = self._works([*fixed, row, middle])
            column, beyond = (
                np.where(works, column, np.minimum(middle + 1, beyond)),
                np.where(works, middle, beyond),
            )
        firsts = np.zeros(len(planes) * rows * columns, np.int64)
        start = np.arange(len(planes))[:, None] * rows
        works = going = column < columns
        while True:
            np.add.at(firsts, ((start + row) * columns + column)[works & going], 1)
            row, column = row - (works & going), column + (~works & going)
            going = (row >= 0) & (column < columns)
            if not going.any():
                return firsts.reshape(len(planes), rows, columns)
            # A sample that is done gets the empty state, whose flood ends at once.
            works = self._works([*fixed, row * going, column * going])

    def _works(self, cell: list[Ints]) -> Bools:
        """Whether each sample works in its own cell of each plane."""
        planes, samples = cell[-1].shape
        bits = np.zeros((sum(map(len, self.ranks)), -(-planes * samples // 64) * 8), np.uint8)
        working = dict(zip(reversed(self.axes), reversed(cell), strict=False))
        start = 0
        for axis, rank in enumerate(self.ranks):
            up = rank[:, None] < np.broadcast_to(working[axis].astype(rank.dtype), (planes, samples))
            packed = np.packbits(up.reshape(len(rank), -1), axis=1)
            bits[start : start + len(rank), : packed.shape[1]] = packed
            start += len(rank)
        works = self.flood.works(bits.view(np.uint64))
        return np.unpackbits(works.view(np.uint8), count=planes * samples).view(bool).reshape(planes, samples)
