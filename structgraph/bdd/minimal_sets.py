"""Minimal path sets and minimal cut sets, read from the BDD into a ZDD.

For a monotone function f with top component x, and cofactors f0 and f1 (Rauzy 1993),

    minimal(f) = minimal(f0) + {s + {x} : s in minimal(f1) - minimal(f0)}.

That gives the path sets. For the cut sets, the branches change places, and so do the constants.
"""

import itertools
import math
from collections.abc import Hashable
from contextlib import suppress

import numpy as np

from .._util.caps import Caps
from .._util.checks import whole
from .._util.errors import TooLargeError
from .._util.memory import check_memory
from ..structure.structure import Structure
from .bdd import BDD, FAILS, WORKS
from .build import bdd_of, modular_of
from .by_modules import Module
from .families import MinimalSets
from .sparse import SparseDiagram
from .zdd import EMPTY_SET, NO_SET, Call, ZDDManager, run

SET_BYTES = 400
"""Rough memory for one listed set, as a list and then a frozenset."""
MEMBER_BYTES = 100
"""The same for each of its members."""


def irrelevant(structure: Structure, caps: Caps) -> list[Hashable]:
    """The components on which the structure function doesn't depend."""
    if modular := modular_of(structure, caps):
        relevant = set(modular.relevant)
        return [name for index, name in enumerate(structure.components) if index not in relevant]
    levels = bdd_of(structure, caps).levels
    idle = sorted(level.component for level in levels if (level.low == level.high).all())
    return [structure.components[index] for index in idle]


def family_of(structure: Structure, caps: Caps, *, cuts: bool) -> MinimalSets:
    """All the minimal cut sets or path sets, unlisted."""

    def family() -> MinimalSets:
        if modular := modular_of(structure, caps):
            return MinimalSets.of(modular.modules, cuts, caps)
        bdd = bdd_of(structure, caps)
        order = tuple(level.component for level in bdd.levels)
        return MinimalSets.of([Module(len(order), order, "other", SparseDiagram.of_bdd(bdd))], cuts, caps)

    return structure.cached(("minimal sets", cuts, caps), family)


def minimal_sets(
    structure: Structure, caps: Caps, *, cuts: bool, limit: int | None
) -> list[frozenset[Hashable]]:
    """The minimal path sets or cut sets: by size, and then in the order of the system's components."""
    noun = "cut" if cuts else "path"
    most = caps.sets if limit is None else whole("limit", limit, least=1)
    too_many = TooLargeError(
        f"the system has more than {caps.sets:,} minimal {noun} sets. Ask for fewer with a limit, or raise the cap "
        "with --cap sets=N, or caps=Caps(sets=N) in Python. Signatures and reliabilities don't need this list."
    )
    what, family = f"the list of minimal {noun} sets", None
    if modular_of(structure, caps):
        with suppress(TooLargeError):
            family = family_of(structure, caps, cuts=cuts)
    if family is None:
        sets = _smallest(bdd_of(structure, caps), cuts, limit, caps, what, too_many)
    elif min(family.count(), limit or math.inf) > caps.sets:
        raise too_many
    else:
        sets, held = [], 0
        for members in itertools.islice(family.lightest(np.ones(len(structure.components))), most):
            sets.append(members)
            held += SET_BYTES + MEMBER_BYTES * len(members)
            check_memory(what, held, caps)
    sets.sort(key=lambda members: (len(members), members))
    return [frozenset(structure.components[index] for index in members) for members in sets]


def _smallest(
    bdd: BDD, cuts: bool, limit: int | None, caps: Caps, what: str, too_many: Exception
) -> list[list[int]]:
    """Without holding them all, which a large mesh doesn't allow."""
    most = limit or caps.sets
    zdd = ZDDManager(what, len(bdd.levels), caps)
    search = _MinimalSets(bdd, zdd, cuts)
    try:
        parts = [search.up_to(None, min(most, caps.sets))]
    except _TooMany:
        if limit is None or limit > caps.sets:
            raise too_many from None
        # Allow one more component at a time, until the sets are enough.
        size = search.fewest()
        smaller = NO_SET
        family = search.up_to(size)
        while zdd.sets[family] < most:
            size += 1
            smaller = family
            family = search.up_to(size)
        parts = [smaller, run(zdd.difference(family, smaller))]
    count = sum(zdd.sets[part] for part in parts)
    entries = sum(zdd.entries[part] for part in parts)
    check_memory(what, min(count, most) * (SET_BYTES + MEMBER_BYTES * entries // count), caps)
    members = itertools.islice(itertools.chain(*map(zdd.members, parts)), most)
    return [sorted(bdd.levels[level].component for level in levels) for levels in members]


class _TooMany(Exception):
    pass


class _MinimalSets:
    """The minimal sets of each node of a BDD."""

    def __init__(self, bdd: BDD, zdd: ZDDManager, cuts: bool) -> None:
        self.zdd = zdd
        self.root = bdd.root
        self.goal = FAILS if cuts else WORKS
        self.branches = [(high, low) if cuts else (low, high) for _, low, high in bdd.levels]
        self.known: dict[tuple[int, int, int | None], int] = {}
        # For each node, the size of its smallest set.
        at_the_end = np.full(2, len(self.branches) + 1, np.int32)  # More than any set has.
        at_the_end[self.goal] = 0
        self.least = [at_the_end]
        for without, within in reversed(self.branches):
            self.least.append(np.minimum(self.least[-1][without], self.least[-1][within] + 1))
        self.least.reverse()

    def fewest(self) -> int:
        return int(self.least[0][self.root])

    def up_to(self, size: int | None, most: float = math.inf) -> int:
        """The family of minimal sets of at most `size` components."""
        return run(self._minimal(0, self.root, size, most))

    def _minimal(self, level: int, node: int, size: int | None, most: float) -> Call:
        if size is not None and self.least[level][node] > size:
            return NO_SET
        if node in (FAILS, WORKS):
            return EMPTY_SET if node == self.goal else NO_SET
        if (level, node, size) not in self.known:
            skip, take = (int(branch[node]) for branch in self.branches[level])
            without = yield self._minimal(level + 1, skip, size, most)
            within = yield self._minimal(level + 1, take, None if size is None else size - 1, most)
            # The function is monotone, so a set that has no need of this component is in both families.
            needing = yield self.zdd.difference(within, without)
            family = self.zdd.family(level, without, needing)
            # No node has more minimal sets than the root, so the first to pass the cap settles it.
            if self.zdd.sets[family] > most:
                raise _TooMany
            self.known[level, node, size] = family
        return self.known[level, node, size]
