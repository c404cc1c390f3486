"""`Grid`: one grid of times by frailties for a whole search, on which each bank is tabulated once."""

from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._util.arrays import Floats, Ints
from .leaves import BOTTOM, TOP, Leaves
from .tied import ShockLeaf, Tied
from .tree import Branch, Leaf, Node, Table

ENTRIES = 600_000
"""The most options times points in one table."""
_CACHED, _MOST_CACHED = 3_000_000, 16_000_000
"""The same for all the tables that are kept, at 32 bytes each: usually, and for the largest systems."""


class Grid:
    """The system's figures at the times of its `leaves`, for each of some `Points` of the frailty.

    All weights are positive, so a bound that holds at each point holds for the sums.
    """

    def __init__(self, leaves: Leaves) -> None:
        curves = leaves.curves
        self.tree, self.meter, self.nodes, self.leaves = (
            curves.layout.tree,
            curves.meter,
            curves.nodes,
            leaves,
        )
        self.weights = self.nodes.weights(leaves.times)
        """[time, point]."""
        self.points = len(leaves.times) * self.nodes.widest
        self._salt = np.random.default_rng(0).integers(2**62, size=len(curves.fills)) * 2 + 1
        self._tables: OrderedDict[Hashable, tuple[Ints, Table]] = OrderedDict()
        self._widest: dict[Node, Hashable] = {}
        self._entries, self._most_entries = 0, _CACHED

    def __getstate__(self) -> dict[str, Any]:
        """A worker gets the leaves, and builds the modules' tables again."""
        return vars(self) | {"_tables": OrderedDict(), "_widest": {}, "_entries": 0}

    def tabulate(self) -> "Grid":
        self.leaves.tabulate()
        return self

    def mean(self, values: Floats, times: Ints | None = None) -> Floats:
        """Over the points, of values [..., time, point] at these times; by default, at the first few."""
        weights = self.weights[: values.shape[-2]] if times is None else self.weights[times]
        return np.asarray(np.einsum("...tp,tp->...t", values, weights))

    def system(self, allocations: Ints, times: int) -> tuple[Floats, Floats, Floats]:
        """[allocation, time]: the reliability, the unreliability, and the cost of the deaths that are counted then."""
        found = np.empty((3, len(allocations), times))
        step = max(1, ENTRIES // self.points)
        for at in range(0, len(allocations), step):
            table = self._compute(self.tree, allocations[at : at + step], times)
            for row, values in zip(found, (table.p, table.q, table.deaths_up.sum(axis=0)), strict=True):
                row[at : at + step] = self.mean(values)
        return found[0], found[1], found[2]

    def table(self, node: Node, allocations: Ints, times: int) -> Table:
        """The node's table for these allocations, at the first so many times.

        A branch of the search changes few modules, and those mostly by dropping options. So tables are kept, and
        rows are taken from the node's last new table where they are in it.
        """
        if isinstance(node, Leaf) and self.leaves.is_quick:
            return self.leaves.table(node, allocations, times)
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

    def ranges(self, node: Node, lows: Ints, tops: Ints, times: int) -> tuple[Table, Table]:
        """The node's tables at the top of each option, and at its bottom. An open bank has the least deaths of any."""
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

    def _covering(self, node: Node, allocations: Ints, codes: Ints, times: int) -> tuple[Ints, Table]:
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

    def _keep(self, key: Hashable, codes: Ints, table: Table) -> Hashable:
        if key not in self._tables:
            self._entries += table.p.size + 200
            self._tables[key] = (codes, table)
        while self._entries > self._most_entries:
            self._entries -= self._tables.popitem(last=False)[1][1].p.size + 200
        return key

    def _compute(self, node: Node, allocations: Ints, times: int) -> Table:
        if isinstance(node, Branch):
            table = node.table([self.table(child, allocations, times) for child in node.children])
            self.meter.count(node.effort, table.p.size)
            return table
        if isinstance(node, Tied):
            children = [self.table(child, allocations, times) for child in node.children]
            table = node.table(children, self.nodes.groups)
            self.meter.count(
                node.operations(self.nodes.groups, table.p.shape[2]) / 100, table.p[..., 0].size * 100
            )
            return table
        assert isinstance(node, Leaf | ShockLeaf)
        return self.leaves.table(node, allocations, times)
