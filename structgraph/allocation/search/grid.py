"""`Grid`: the system's modules, tabulated at one set of points for a whole search."""

from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._util.arrays import Floats, Ints
from .blocks import BOTTOM, TOP, Blocks
from .budget import Meter
from .tied import ShockLeaf, Tied
from .tree import Branch, Leaf, Node, OptionTable

ENTRIES = 600_000
"""The most options times points in one table."""
_CACHED, _MOST_CACHED = 3_000_000, 16_000_000
"""The same for all the tables that are kept, at 32 bytes each: usually, and for the largest systems."""


class Grid:
    """The system's figures at the times and points of its `blocks`."""

    def __init__(self, tree: Node, blocks: Blocks, meter: Meter) -> None:
        self.tree, self.blocks, self.meter, self.weights = tree, blocks, meter, blocks.weights
        self.points = len(self.weights) * blocks.widest
        self._salt = np.random.default_rng(0).integers(2**62, size=len(blocks.choices)) * 2 + 1
        self._tables: OrderedDict[Hashable, tuple[Ints, OptionTable]] = OrderedDict()
        self._widest: dict[Node, Hashable] = {}
        self._entries, self._most_entries = 0, _CACHED

    def __getstate__(self) -> dict[str, Any]:
        """A worker gets the blocks, and builds the modules' tables again."""
        return vars(self) | {"_tables": OrderedDict(), "_widest": {}, "_entries": 0}

    def tabulate(self) -> "Grid":
        self.blocks.tabulate(self.tree)
        return self

    def mean(self, values: Floats, times: Ints | None = None) -> Floats:
        """Over the points, of values [..., time, point] at these times; by default, at the first few."""
        weights = self.weights[: values.shape[-2]] if times is None else self.weights[times]
        return np.asarray(np.einsum("...tp,tp->...t", values, weights))

    def system(self, allocations: Ints, times: int) -> tuple[Floats, Floats, Floats]:
        """[allocation, time]: the reliability, the unreliability, and the running cost."""
        means = np.empty((3, len(allocations), times))
        step = max(1, ENTRIES // self.points)
        for at in range(0, len(allocations), step):
            table = self._compute(self.tree, allocations[at : at + step], times)
            for row, values in zip(means, (table.p, table.q, table.costs_up.sum(axis=0)), strict=True):
                row[at : at + step] = self.mean(values)
        return means[0], means[1], means[2]

    def table(self, node: Node, allocations: Ints, times: int) -> OptionTable:
        """The node's table for these allocations, at the first so many times.

        A branch of the search changes few modules, and those mostly by dropping options. So tables are kept, and
        rows are taken from the node's last new table where they are in it.
        """
        if isinstance(node, Leaf) and not self.blocks.has_costs:
            return self.blocks.table(node, allocations, times)
        codes = allocations[:, node.variables] @ self._salt[node.variables]
        if (codes == codes[0]).all():
            codes, allocations = codes[:1], allocations[:1]
        key = (node, times, codes.tobytes())
        self.meter.count(8, len(codes))
        if key in self._tables:
            self._tables.move_to_end(key)
            return self._tables[key][1]
        distinct, first = np.unique(codes, return_index=True)
        known, table = self._covering(node, allocations[first], distinct, times)
        by_code = np.argsort(known)
        copies = by_code[np.searchsorted(known, codes, sorter=by_code)]
        if len(copies) < len(table.p) or table.p.shape[1] > times or (np.diff(copies) != 1).any():
            table = table.only(copies, times)
            self.meter.count(12, table.p.size)
        if len(distinct) == len(codes):  # Rows that repeat are for a parent's table, which is kept instead.
            self._keep(key, codes, table)
        return table

    def ranges(self, node: Node, lows: Ints, tops: Ints, times: int) -> tuple[OptionTable, OptionTable]:
        """The node's tables at the top of each option, and at its bottom. An open one has the least costs of any."""
        is_open = tops[:, node.variables] > lows[:, node.variables]
        if not is_open.any():
            table = self.table(node, lows, times)
            return table, table
        rows = np.flatnonzero(is_open.any(axis=1))
        both = self.table(
            node, np.vstack([lows + (tops > lows) * TOP, (lows + (tops > lows) * BOTTOM)[rows]]), times
        )
        bottoms = np.arange(len(lows))
        bottoms[rows] = len(lows) + np.arange(len(rows))
        self.meter.count(12, both.p.size)
        top, bottom = both.only(slice(len(lows)), times), both.only(bottoms, times)
        # The bounds divide by the top, and a nested frailty's quadrature may leave that a trifle below the bottom.
        np.minimum(bottom.p, top.p, out=bottom.p)
        np.maximum(bottom.q, top.q, out=bottom.q)
        return top, bottom

    def reserve(self, entries: int) -> None:
        """Keep enough tables for a box of so many entries, and for those that its tables were taken from."""
        self._most_entries = max(self._most_entries, min(4 * entries, _MOST_CACHED))

    def _covering(self, node: Node, allocations: Ints, codes: Ints, times: int) -> tuple[Ints, OptionTable]:
        """A table that has these allocations among its rows, and the codes of its rows."""
        known, table = self._tables.get(self._widest.get(node), (codes[:0], None))
        missing = ~np.isin(codes, known)
        if table is None or table.p.shape[1] < times or missing.all():
            known, table = codes, self._compute(node, allocations, times)
        elif missing.any():
            useful, more = (
                np.flatnonzero(np.isin(known, codes)),
                self._compute(node, allocations[missing], times),
            )
            known, table = (
                np.append(known[useful], codes[missing]),
                table.only(useful, times).followed_by(more),
            )
            self.meter.count(12, table.p.size)
        else:
            self._tables.move_to_end(self._widest[node])
            return known, table
        if len(known) > 1:
            self._widest[node] = self._keep((node, times, known.tobytes()), known, table)
        return known, table

    def _keep(self, key: Hashable, codes: Ints, table: OptionTable) -> Hashable:
        if key not in self._tables:
            self._entries += table.p.size + 200
            self._tables[key] = (codes, table)
        while self._entries > self._most_entries:
            self._entries -= self._tables.popitem(last=False)[1][1].p.size + 200
        return key

    def _compute(self, node: Node, allocations: Ints, times: int) -> OptionTable:
        if isinstance(node, Branch):
            table = node.table([self.table(child, allocations, times) for child in node.children])
            self.meter.count(node.effort, table.p.size)
            return table
        if isinstance(node, Tied):
            children = [self.table(child, allocations, times) for child in node.children]
            table = node.table(children, self.blocks.kernels)
            self.meter.count(
                node.operations(self.blocks.kernels, table.p.shape[2]) / 100, table.p[..., 0].size * 100
            )
            return table
        assert isinstance(node, Leaf | ShockLeaf)
        return self.blocks.table(node, allocations, times)
