"""The method "sample": estimate the signature from random orders of failure.

A sample puts each type's components in a random order, and its state for the cell `l` has the first `l_i` of
each type working. That state is uniform among the cell's, so each cell gets a plain binomial estimate. And a
sample's own table is monotone, so the mean is too, and only the edge between its 0s and 1s must be found.
Of N samples, let w(l) work. Then

    Phi(l) ~ w(l) / N,    stderr(l) = sqrt(s (1 - s) / N),    s = (w(l) + 4) / (N + 8).
"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._util.arrays import Bools, Floats, Ints
from .._util.caps import Caps
from .._util.checks import whole
from .._util.executors import streamed
from .._util.memory import FEWER_TYPES, check_memory
from ..structure.bit_parallel import pack, unpack
from ..structure.network import Network
from ..structure.structure import Structure
from .table import Sampled, SignatureTable

CHUNK = 5_000
"""The most samples in a chunk. An evaluation of fewer states spends its time in Python."""
STATES_AT_ONCE = 2**14
"""The most states in one evaluation, which bounds its memory."""
PIECES = 4
"""For an executor, fewer chunks than this are cut up. Each cut adds evaluations, so it is kept for where it pays."""
USUAL_SAMPLES = 10_000
"""Enough for a standard error of 0.005 in every cell."""
FEWEST_SAMPLES = 200
"""However large the table, the standard errors stay within about 0.035."""
WORK_BUDGET = 3 * 10**10
"""Nodes times states that the default number of samples may evaluate, so that a large table doesn't take hours."""
SEARCH_OVERHEAD = 100
"""The search's own work for each state, as a number of nodes."""
PSEUDO_COUNT = 4
"""Added to the samples that work and to those that fail: a cell that saw only one kind isn't certain."""
CELL_BYTES = 8 * 8
"""The sums, the estimate, its standard errors and the arrays between them: eight numbers for each cell."""
COMPONENT_BYTES = 6
"""For each state in an evaluation: a component's rank, its copies, and whether it is up."""


def checked_sampling(samples: int | None, seed: int) -> tuple[int | None, int]:
    """The number of samples and the seed, as integers."""
    samples = None if samples is None else whole("samples", samples, least=1, most=10**9)
    return samples, whole("seed", seed, most=2**128)


def by_sampling(
    structure: Structure, samples: int | None, seed: int, caps: Caps, executor: Executor | None
) -> SignatureTable:
    network = structure.network
    samples = samples or _affordable(network)
    states = min(STATES_AT_ONCE, samples * _planes(network))
    memory = CELL_BYTES * math.prod(size + 1 for size in network.sizes)
    memory += (COMPONENT_BYTES * len(network.components) + len(network.owner)) * states
    check_memory("sampling the signature", memory, caps, FEWER_TYPES)
    parts = math.ceil(samples / CHUNK)
    cuts = 1 if executor is None else min(math.ceil(PIECES / parts), samples)
    chunks = (
        Chunk(network, (samples + i) // parts, np.random.SeedSequence(seed, spawn_key=(i,)), cut, cuts)
        for i in range(parts)
        for cut in range(cuts)
    )
    working = np.zeros([size + 1 for size in network.sizes])
    with streamed(Chunk.run, chunks, parts * cuts, executor, "Sampling") as results:
        for of_chunk in results:
            working += of_chunk
    estimate = Sampled(_stderr(working, samples), samples, seed)
    return SignatureTable(list(structure.types), "sample", working, samples - working, estimate)


def _planes(network: Network) -> int:
    """The number of cells along all the axes but the two longest."""
    return math.prod(size + 1 for size in sorted(network.sizes)[:-2])


def _affordable(network: Network) -> int:
    """The usual number of samples, or fewer if the table is very large."""
    shorter, longer = sorted([0, *network.sizes])[-2:]
    # In each plane, a bisection finds the edge. With two types, it is then followed along both axes.
    per_plane = longer.bit_length()
    if shorter:
        per_plane += shorter + longer
    per_sample = _planes(network) * per_plane * (len(network.owner) + SEARCH_OVERHEAD)
    return min(USUAL_SAMPLES, max(FEWEST_SAMPLES, WORK_BUDGET // per_sample))


def _stderr(working: Floats, samples: int) -> Floats:
    share = (working + PSEUDO_COUNT) / (samples + 2 * PSEUDO_COUNT)
    stderr = np.sqrt(share * (1 - share) / samples)
    stderr.flat[[0, -1]] = 0  # Each corner is a single state.
    return stderr


@dataclass(frozen=True)
class Chunk:
    """Some of the samples. It can be pickled, and its result doesn't depend on where it runs."""

    network: Network
    samples: int
    seed: np.random.SeedSequence
    cut: int = 0
    cuts: int = 1
    """All the samples are drawn, but only one in `cuts` is searched, so cutting changes no total."""

    def run(self) -> Ints:
        """For each cell, the number of samples that work."""
        sizes = self.network.sizes
        rng = np.random.default_rng(self.seed)
        places = (np.arange(size, dtype=np.min_scalar_type(max(sizes) + 1)) for size in sizes)
        # For each type, [component, sample]: how many of the type outlast the component.
        ranks = [rng.permuted(np.tile(row[:, None], self.samples), axis=0) for row in places]
        ranks = [np.ascontiguousarray(rank[:, self.cut :: self.cuts]) for rank in ranks]
        # The longest axis comes last, and a lone type gets an empty one before it.
        axes = sorted(range(len(sizes)), key=sizes.__getitem__)
        shape = [sizes[axis] + 1 for axis in axes]
        search = _EdgeSearch(self.network, ranks, axes)
        planes = _planes(self.network)
        step = max(1, STATES_AT_ONCE // ranks[0].shape[1])
        tables = [search.working(np.arange(at, min(at + step, planes))) for at in range(0, planes, step)]
        return np.concatenate(tables).reshape(shape).transpose(np.argsort(axes))


class _EdgeSearch:
    """Finds where samples begin to work, in planes of the table that span its two longest axes."""

    def __init__(self, network: Network, ranks: list[NDArray[Any]], axes: list[int]) -> None:
        self.network = network
        self.ranks = ranks
        self.axes = axes
        self.shape = [1, 1, *(len(ranks[axis]) + 1 for axis in axes)]

    def working(self, planes: Ints) -> Ints:
        """For each cell of these planes, the number of samples that work.

        Each sample follows its edge in straight runs: back through the rows until it fails, then on through
        the columns until it works. A run's end lies beyond `near` cells and within `far`, and is searched for
        in strides that start at half the last run's length.
        """
        *outer, rows, columns = self.shape
        fixed = [index[:, None] for index in np.unravel_index(planes, outer)]
        plane, _ = np.indices((len(planes), self.ranks[0].shape[1]))
        row = np.full_like(plane, rows - 1)
        column = np.full_like(plane, -1)
        near = np.zeros_like(plane)
        far = np.full_like(plane, columns + 1)
        stride = np.full_like(plane, columns)
        works = np.zeros(plane.shape, bool)
        going = np.ones(plane.shape, bool)
        # Each turn of an edge adds 1 or -1 here, so that the running sums along both axes are the table.
        corners = np.zeros((len(planes), rows + 1, columns), np.int64)
        # Below, a product with a mask stands for np.where(mask, x, 0), which is slower.
        while going.any():
            probe = near + np.minimum(np.maximum(stride, near // 2), (far - near) // 2)
            # A sample that is done gets the empty state, whose evaluation ends at once.
            probe_row = (row - probe * works) * going
            probe_column = (column + probe * ~works) * going
            same = self._works([*fixed, probe_row, probe_column]) == works
            near = np.where(same, probe, near)
            far = np.where(same, far, probe)
            while (turn := going & (far - near == 1)).any():
                row -= far * (turn & works)
                column += far * (turn & ~works)
                at = turn & (column < columns)
                np.add.at(corners, (plane[at], row[at] + 1, column[at]), np.where(works[at], 1, -1))
                works ^= turn
                going &= (row >= 0) & (column < columns)
                stride = np.where(turn, (far + 1) // 2, stride)
                near *= ~turn
                far = np.where(turn, np.where(works, row + 1, columns - column), far)
        return corners[:, :-1].cumsum(axis=1).cumsum(axis=2)

    def _works(self, cell: list[Ints]) -> Bools:
        """Whether each sample works in its own cell of each plane."""
        planes, samples = cell[-1].shape
        working = dict(zip(reversed(self.axes), reversed(cell), strict=False))
        packed = []
        for axis, rank in enumerate(self.ranks):
            up = rank[:, None] < np.broadcast_to(working[axis].astype(rank.dtype), (planes, samples))
            packed.append(pack(up.reshape(len(rank), -1)))
        works = self.network.bit_parallel.works(np.concatenate(packed))
        return unpack(works, planes * samples).reshape(planes, samples)
