"""Families of sets as zero-suppressed decision diagrams (ZDDs; Minato 1993), built one operation at a time.

A node at the level of component x stands for the family

    low + {s + {x} : s in high},

and a node whose high branch is the empty family is left out. Each node is stored once, so equal families have equal
numbers, and each operation's result is kept, so none is done twice (Brace, Rudell and Bryant 1990).

Unlike the ZDDs of the library oxidd, these know the size of every family as it is made, so work can stop at a cap.
"""

from collections.abc import Generator, Iterator
from typing import Any

from .._util.caps import Caps
from .._util.memory import check_memory

NO_SET, EMPTY_SET = 0, 1
"""The constants: the family without a set, and the family of the empty set alone."""
Call = Generator[Any, int, int]
"""A recursive function, written to `yield` each call that it makes."""

ENTRY_BYTES = 256
"""A dictionary entry with its tuple and integers, and room for the table to double."""
CHECK_EVERY = 256
"""Operations between checks of memory: too few to pass the cap by much, and enough to make the checks free."""


def run(call: Call) -> int:
    """The result of `call`. A BDD can have more levels than Python's stack."""
    stack = [call]
    value: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(value))
            value = None
        except StopIteration as finished:
            stack.pop()
            value = finished.value
    return int(value)


class ZDDManager:
    """Nodes (level, low, high), with the number of `sets` in each and the sum of their sizes, its `entries`."""

    def __init__(self, what: str, depth: int, caps: Caps) -> None:
        self.nodes = [(depth, NO_SET, NO_SET), (depth, EMPTY_SET, EMPTY_SET)]
        self.sets, self.entries = [0, 1], [0, 0]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._differences: dict[tuple[int, int], int] = {}
        self._what, self._caps = what, caps

    def family(self, level: int, low: int, high: int) -> int:
        if high == NO_SET:
            return low
        number = self._numbers.setdefault(node := (level, low, high), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
            self.sets.append(self.sets[low] + self.sets[high])
            self.entries.append(self.entries[low] + self.entries[high] + self.sets[high])
        return number

    def difference(self, a: int, b: int) -> Call:
        """The sets of `a` that are not in `b`."""
        while a != NO_SET and self.nodes[b][0] < self.nodes[a][0]:
            b = self.nodes[b][1]
        if a in (NO_SET, b):
            return NO_SET
        if b == NO_SET:
            return a
        if (a, b) not in self._differences:
            level, low, high = self.nodes[a]
            if self.nodes[b][0] == level:
                high = yield self.difference(high, self.nodes[b][2])
            low = yield self.difference(low, b)
            self._differences[a, b] = self.family(level, low, high)
            if len(self._differences) % CHECK_EVERY == 0:
                check_memory(self._what, ENTRY_BYTES * (len(self._differences) + len(self.nodes)), self._caps)
        return self._differences[a, b]

    def members(self, family: int) -> Iterator[tuple[int, ...]]:
        """Each set, as a tuple of levels."""
        stack: list[tuple[int, tuple[int, ...]]] = [(family, ())]
        while stack:
            node, taken = stack.pop()
            if node == EMPTY_SET:
                yield taken
            elif node != NO_SET:
                level, low, high = self.nodes[node]
                stack += [(low, taken), (high, (*taken, level))]
