"""Minimal path sets and minimal cut sets, read from the decision diagram."""

from collections.abc import Hashable, Iterator

from ..caps import Caps
from ..errors import TooLargeError
from .decision.build import diagram_of
from .decision.diagram import FAILS, WORKS, Diagram
from .decision.nodes import Call, Nodes, run
from .refusal import check_memory
from .system import System

NO_SET, EMPTY_SET = 0, 1


class Families(Nodes):
    """Families of sets as zero-suppressed diagrams: low has the sets without a component, high the rest."""

    def __init__(self, what: str, depth: int, caps: Caps) -> None:
        super().__init__(what, depth, caps)
        self.sets = [0, 1]
        self.entries = [0, 0]

    def family(self, level: int, low: int, high: int) -> int:
        if high == NO_SET:
            return low
        node = self.node(level, low, high)
        if node == len(self.sets):
            self.sets.append(self.sets[low] + self.sets[high])
            self.entries.append(self.entries[low] + self.entries[high] + self.sets[high])
        return node

    def difference(self, a: int, b: int) -> Call:
        while a != NO_SET and self.triples[b][0] < self.triples[a][0]:
            b = self.triples[b][1]
        if a in (NO_SET, b):
            return NO_SET
        if b == NO_SET:
            return a
        if (a, b) in self.results:
            return self.results[a, b]
        level, low, high = self.triples[a]
        if self.triples[b][0] == level:
            high = yield self.difference(high, self.triples[b][2])
        low = yield self.difference(low, b)
        return self.remember((a, b), self.family(level, low, high))

    def members(self, family: int) -> Iterator[tuple[int, ...]]:
        """Each set, as a tuple of levels."""
        stack: list[tuple[int, tuple[int, ...]]] = [(family, ())]
        while stack:
            node, taken = stack.pop()
            if node == EMPTY_SET:
                yield taken
            elif node != NO_SET:
                level, low, high = self.triples[node]
                stack += [(low, taken), (high, (*taken, level))]


def minimal_sets(system: System, caps: Caps, *, cuts: bool) -> list[frozenset[Hashable]]:
    """The minimal path sets or cut sets: by size, and then in the order of the system's components."""
    what = f"the list of minimal {'cut' if cuts else 'path'} sets"
    diagram = diagram_of(system, caps)
    families = Families(what, len(diagram.levels), caps)
    family = _minimal(diagram, families, caps, cuts)
    check_memory(what, 400 * families.sets[family] + 100 * families.entries[family], caps)
    found = [
        sorted(diagram.levels[level].component for level in levels) for levels in families.members(family)
    ]
    found.sort(key=lambda members: (len(members), members))
    names = system.components
    return [frozenset(names[index] for index in members) for members in found]


def _minimal(diagram: Diagram, families: Families, caps: Caps, cuts: bool) -> int:
    goal = FAILS if cuts else WORKS
    known: dict[tuple[int, int], int] = {}

    def minimal(level: int, node: int) -> Call:
        if node in (FAILS, WORKS):
            return EMPTY_SET if node == goal else NO_SET
        if (level, node) not in known:
            _, low, high = diagram.levels[level]
            without = yield minimal(level + 1, int((high if cuts else low)[node]))
            within = yield minimal(level + 1, int((low if cuts else high)[node]))
            # The function is monotone, so a set that has no need of this component is in both families.
            family = families.family(level, without, (yield families.difference(within, without)))
            # No node has more minimal sets than the root, so the first to pass the cap settles it.
            if families.sets[family] > caps.sets:
                raise TooLargeError(
                    f"the system has more than {caps.sets:,} minimal {'cut' if cuts else 'path'} sets. Raise "
                    "the cap with caps=Caps(sets=...). Signatures and reliabilities don't need this list."
                )
            known[level, node] = family
        return known[level, node]

    return run(minimal(0, diagram.root))
