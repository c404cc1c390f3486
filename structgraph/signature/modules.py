"""Counting a BDD's paths module by module, where that is quicker than counting it whole.

At a level with one node beside the constants, the components so far have either settled the matter or left
it wholly to the rest: the two sides are independent modules, in series or in parallel. Each is counted with
tables for its own components only, and the tables are then convolved. If a(j) and b(k) are shares of
the states of modules with n_i and m_i components of type i, the share with both properties is

    c(l) = sum over j + k = l of a(j) b(k) prod_i C(n_i, j_i) C(m_i, k_i) / C(n_i + m_i, l_i).
"""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from .._util.arrays import Floats
from .._util.caps import Caps
from .._util.progress import Advance
from ..bdd.bdd import BDD, FAILS, UNDECIDED, WORKS
from .binomials import pascal_row
from .joining import PAIRS_AT_ONCE
from .meet_in_the_middle import MeetInTheMiddle
from .path_counting import Segment, Shape
from .threads import ForEachBlock
from .timing import CALL_SECONDS, ENTRY_SECONDS, MULTIPLY_SECONDS

QUICK_SECONDS = 0.03
"""Seconds of counting below which planning a split would cost more than it saves."""
MOST_UNEVEN = 16
"""A part must have 1/16 of the levels. Peeling off fewer gains nothing, and would plan the rest again each time."""


def best_strategy(bdd: BDD, type_of: Sequence[int], caps: Caps) -> "MeetInTheMiddle | ModuleSplit":
    """The quickest way to count that fits in memory, or else the one that needs least."""
    widths = bdd.widths

    def best(start: int, stop: int) -> MeetInTheMiddle | ModuleSplit:
        whole = MeetInTheMiddle(Segment(bdd, type_of, start, stop), caps)
        boundaries = [level for level in range(start + 1, stop) if widths[level] == UNDECIDED + 1]
        if not boundaries or (whole.seconds < QUICK_SECONDS and whole.memory <= caps.memory):
            return whole
        cut = min(boundaries, key=lambda level: abs(2 * level - start - stop))
        if MOST_UNEVEN * min(cut - start, stop - cut) < stop - start:
            return whole
        options: list[MeetInTheMiddle | ModuleSplit] = [whole, ModuleSplit(best(start, cut), best(cut, stop))]
        return min(options, key=lambda option: (max(option.memory, caps.memory), option.seconds))

    return best(0, len(bdd.levels))


class ModuleSplit:
    """A strategy to count two segments apart, where the second starts at the last end of the first."""

    def __init__(
        self, first: "MeetInTheMiddle | ModuleSplit", second: "MeetInTheMiddle | ModuleSplit"
    ) -> None:
        self._parts = first, second
        self.shape: Shape = tuple(a + b - 1 for a, b in zip(first.shape, second.shape, strict=True))
        axis = int(np.argmax(self.shape))
        cells = math.prod(self.shape)
        small, large = sorted([first.shape, second.shape], key=math.prod)
        # The work of `_convolved`, which runs about three times: a band matrix and a product for each row of `small`.
        band = large[axis] * self.shape[axis]
        large_rows = math.prod(large) // large[axis]
        product_seconds = large_rows * (band * MULTIPLY_SECONDS + self.shape[axis] * ENTRY_SECONDS / 2)
        products = 3 * math.prod(small) // small[axis]
        self._joining = products * (product_seconds + band * ENTRY_SECONDS / 4 + CALL_SECONDS)
        self.seconds: float = first.seconds + second.seconds + self._joining
        # The first part's three tables are held while the second is counted.
        held = 3 * 8 * math.prod(first.shape)
        joining_entries = 12 * cells + 5 * band + 3 * min(PAIRS_AT_ONCE, cells * math.prod(small))
        self.memory: int = max(first.memory, held + second.memory, 8 * joining_entries)

    def run(self, for_each_block: ForEachBlock, advance: Advance) -> Floats:
        """As `MeetInTheMiddle.run`."""
        first, second = (part.run(for_each_block, advance) for part in self._parts)
        first /= first.sum(axis=0)
        second /= second.sum(axis=0)
        # A path either goes on into the second part, or was settled in the first, whatever the second does.
        by_end = np.stack([_convolved(first[-1], table) for table in second])
        for settled in (FAILS, WORKS):
            by_end[settled] += _convolved(first[settled], np.ones(second.shape[1:]))
        advance(self._joining)
        return by_end


def _convolved(a: Floats, b: Floats) -> Floats:
    """The share of states with two properties, from the share with each among its own components."""
    total = np.zeros([n + m - 1 for n, m in zip(a.shape, b.shape, strict=True)])
    if not (a.any() and b.any()):
        return total
    # A matrix product does the longest axis, and a loop over the smaller table does the others.
    axis = int(np.argmax(total.shape))
    small, large = (np.moveaxis(table, axis, -1) for table in sorted([a, b], key=np.size))
    out = np.moveaxis(total, axis, -1)
    weights = [_hypergeometric(n - 1, m - 1) for n, m in zip(large.shape, small.shape, strict=True)]
    across, along = weights[:-1], weights[-1]
    rows, columns = along.shape
    cells = [cell for cell in np.ndindex(small.shape[:-1]) if small[cell].any()]
    flat = large.reshape(-1, rows)
    length = out.shape[-1]
    # Few large products, since each has to wait for all the threads of the linear algebra library.
    step = min(len(cells), max(1, PAIRS_AT_ONCE // (max(flat.shape) * length)))
    bands = np.zeros((rows, step, length))
    # In this view each row of a band starts one further along.
    strides = (bands.strides[0] + bands.itemsize, *bands.strides[1:])
    diagonals = as_strided(bands, (rows, step, columns), strides)
    for start in range(0, len(cells), step):
        batch = cells[start : start + step]
        np.multiply(along[:, None], [small[cell] for cell in batch], out=diagonals[:, : len(batch)])
        products = (flat @ bands.reshape(rows, -1)).reshape(*large.shape[:-1], step, length)
        for cell, product in zip(batch, np.moveaxis(products, -2, 0), strict=False):
            factors = [weight[:, index] for weight, index in zip(across, cell, strict=True)]
            product *= reduce(np.multiply.outer, factors, np.ones(()))[..., None]
            out[tuple(slice(at, at + n) for at, n in zip(cell, large.shape, strict=False))] += product
    return total


def _hypergeometric(n: int, m: int) -> Floats:
    """At [i, j], C(n, i) C(m, j) / C(n + m, i + j): the probability that of i + j working, i are among the `n`."""
    # SciPy's hypergeom would cost the import of scipy.stats, which takes longer than most signatures.
    a, a_bits = _binomials(n)
    b, b_bits = _binomials(m)
    both, both_bits = _binomials(n + m)
    working = np.add.outer(np.arange(n + 1), np.arange(m + 1))
    mantissas = np.outer(a, b) / both[working]
    exponents = np.add.outer(a_bits, b_bits) - both_bits[working]
    return np.asarray(np.ldexp(mantissas, exponents))


def _binomials(n: int) -> tuple[Floats, NDArray[np.int32]]:
    """A row of Pascal's triangle as mantissas and exponents, since it may be beyond a float."""
    row = pascal_row(n)
    mantissas = np.array([x / (1 << x.bit_length()) for x in row])
    exponents = np.array([x.bit_length() for x in row], np.int32)
    return mantissas, exponents
