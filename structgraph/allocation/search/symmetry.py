"""The symmetries of a search: the permutations of its variables that change no figure.

A symmetry maps each variable to one with the same law, prices, uses and stock, takes each group to a like one, and
leaves the reliability polynomial as it is.

They are found as graph automorphisms are, by individualisation and refinement (McKay 1981). Here a
variable's colour is refined by its Birnbaum measure, computed exactly at a point that depends only on the colours.
"""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from networkx.utils import UnionFind

from ..._util.arrays import Bools, Ints
from ...bdd.bdd import BDD
from ...bdd.fingerprint import POINTS, PRIME, birnbaum, random_residues, reliability

Memberships = tuple[tuple[int, frozenset[int]], ...]
"""For each group with a common cause, a number for its cause and its variables."""

_MOST_STEPS = 400_000
"""Levels of a BDD that one search for symmetries may pass, which takes about Y. Then it keeps what it has."""
_NODES_PER_STEP = 300
"""A level with so many nodes takes twice as long as a narrow one."""
_LISTED_ORBIT = 2000
"""Up to so many equal allocations are quicker to list than to count."""
_KEYED_ORBIT = 128
"""And up to so many can be listed for each allocation that a search meets."""


@dataclass(frozen=True)
class Symmetry:
    colours: Ints
    """Variables of different colours are never exchanged."""
    bdd: BDD | None = None
    variable_of: Sequence[int] = ()
    """For each component."""
    generators: tuple[Ints, ...] = ()
    order: int = 1
    """The number of symmetries, the identity included."""
    groups: Memberships = ()

    def keys(self, allocations: Ints) -> list[Hashable]:
        """For each allocation, a value that it shares with just those that equal it."""
        if not self.generators or self.bdd is None:
            return [tuple(row) for row in allocations.tolist()]
        if self.groups:
            # The polynomial doesn't show the groups. In a long orbit, equal allocations may keep different keys.
            short = self.order <= _KEYED_ORBIT
            return [min(self._orbit(row)) if short else self.first(row) for row in allocations.tolist()]
        labels = _mixed(self.colours[:, None], allocations.T)
        p = _residues(labels)[list(self.variable_of)]
        polynomial = reliability(self.bdd, p.reshape(len(p), -1)).reshape(-1, POINTS)
        return [tuple(row) for row in np.column_stack([polynomial, labels.sum(axis=0)]).tolist()]

    def ordered_pairs(self) -> list[tuple[int, int]]:
        """Pairs of variables of which the first has no later a bank, in the first of any equal allocations."""
        firsts = (
            int(np.argmax(permutation != np.arange(len(permutation)))) for permutation in self.generators
        )
        return [
            (first, int(permutation[first]))
            for first, permutation in zip(firsts, self.generators, strict=True)
        ]

    def first(self, allocation: Sequence[int]) -> tuple[int, ...]:
        """An equal allocation that no generator takes to an earlier one, in dictionary order."""
        row = tuple(allocation)
        while (image := min((tuple(row[i] for i in order) for order in self.generators), default=row)) < row:
            row = image
        return row

    def equivalent(self, allocation: Sequence[int]) -> int:
        """How many allocations equal this one, itself included."""
        orbit = self._orbit(allocation, _LISTED_ORBIT)
        if len(orbit) > _LISTED_ORBIT and self.bdd:
            # The orbit-stabiliser theorem.
            colours = _mixed(self.colours, np.array(allocation))
            fixing = find_symmetry(self.bdd, self.variable_of, colours, self.groups)
            return max(self.order // fixing.order, len(orbit))
        return len(orbit)

    def _orbit(self, allocation: Sequence[int], most: float = math.inf) -> set[tuple[int, ...]]:
        """The equal allocations, or just over `most` of them."""
        orbit, queue = {tuple(allocation)}, [np.array(allocation)]
        for row in queue:
            for image in (row[permutation] for permutation in self.generators):
                if (key := tuple(image.tolist())) not in orbit:
                    orbit.add(key)
                    queue.append(image)
            if len(orbit) > most:
                break
        return orbit


def comes_first(allocations: Ints, permutation: Ints, tops: Ints | None = None) -> Bools:
    """Whether each allocation is, in dictionary order, no later than its image.

    Of equal allocations the first passes this for every symmetry, so a search may drop those that fail it
    (Crawford et al. 1996). With `tops`, each row stands for all up to those, and passes if any of them might.
    """
    moved = np.flatnonzero(permutation != np.arange(len(permutation)))
    tops = allocations if tops is None else tops
    least, most = (
        allocations[:, moved] - tops[:, permutation[moved]],
        tops[:, moved] - allocations[:, permutation[moved]],
    )
    first_difference = np.argmax((least != 0) | (most != 0), axis=1)
    return np.asarray(least[np.arange(len(least)), first_difference] <= 0)


def find_symmetry(bdd: BDD, variable_of: Sequence[int], colours: Ints, groups: Memberships = ()) -> Symmetry:
    finder = _Finder(bdd, variable_of, groups)
    with suppress(_OutOfSteps):
        finder.run(colours)
    return Symmetry(colours, bdd, variable_of, tuple(finder.generators), finder.order, groups)


class _OutOfSteps(Exception):
    pass


class _Finder:
    def __init__(self, bdd: BDD, variable_of: Sequence[int], groups: Memberships) -> None:
        self.bdd, self.variable_of, self.groups = bdd, np.array(variable_of), groups
        self.generators: list[Ints] = []
        self.order, self.steps = 1, 0
        self.test_point = random_residues(max(variable_of) + 1, POINTS)
        self.test_value = reliability(bdd, self.test_point[self.variable_of])

    def run(self, colours: Ints) -> None:
        """Single out variables until all colours differ. Then, from the last, find where else each could go."""
        chain = [self._refined(colours)]
        while len(cell := _first_cell(chain[-1])):
            chain.append(self._singled_out(chain[-1], cell[0]))
        orbits = UnionFind()
        for before, after in reversed(list(pairwise(chain))):
            first, *others = _first_cell(before).tolist()
            for other in others:
                if orbits[first] != orbits[other]:
                    permutation = self._match(after, self._singled_out(before, other))
                    if permutation is not None:
                        self.generators.append(permutation)
                        for pair in enumerate(permutation.tolist()):
                            orbits.union(*pair)
            self.order *= 1 + sum(orbits[other] == orbits[first] for other in others)

    def _match(self, these: Ints, those: Ints) -> Ints | None:
        """A symmetry that takes the one colouring to the other, if there is one."""
        if not np.array_equal(np.sort(these), np.sort(those)):
            return None
        # The likeliest one leaves alone whatever has kept its colour.
        guess, moved = np.arange(len(these)), np.flatnonzero(these != those)
        guess[moved[np.argsort(these[moved], kind="stable")]] = moved[np.argsort(those[moved], kind="stable")]
        moved_groups = [(cause, frozenset(guess[list(members)].tolist())) for cause, members in self.groups]
        polynomial = reliability(self.bdd, self.test_point[guess][self.variable_of])
        if np.array_equal(polynomial, self.test_value) and Counter(moved_groups) == Counter(self.groups):
            return guess
        if len(cell := _first_cell(these)):
            narrowed = self._singled_out(these, cell[0])
            for other in np.flatnonzero(those == these[cell[0]]).tolist():
                if (matching := self._match(narrowed, self._singled_out(those, other))) is not None:
                    return matching
        return None

    def _singled_out(self, colours: Ints, variable: int) -> Ints:
        return self._refined(_mixed(colours, (np.arange(len(colours)) == variable).astype(np.int64)))

    def _refined(self, colours: Ints) -> Ints:
        """Until the colours part no further."""
        before, classes = 0, len(np.unique(colours))
        while before < classes < len(colours):
            self.steps += len(self.bdd.levels) + sum(self.bdd.widths) // _NODES_PER_STEP
            if self.steps > _MOST_STEPS:
                raise _OutOfSteps
            importance = np.zeros((len(colours), POINTS), np.int64)
            np.add.at(importance, self.variable_of, birnbaum(self.bdd, _residues(colours)[self.variable_of]))
            for column in importance.T % PRIME:
                colours = _mixed(colours, column)
            in_groups = np.zeros_like(colours)
            for cause, members in self.groups:
                in_groups[list(members)] += _mixed(
                    colours[list(members)].sum(keepdims=True), np.array([cause])
                )
            colours = _mixed(colours, in_groups) if self.groups else colours
            before, classes = classes, len(np.unique(colours))
        return colours


def _first_cell(colours: Ints) -> Ints:
    """The variables with the colour of the first one that shares its colour."""
    _, inverse, counts = np.unique(colours, return_inverse=True, return_counts=True)
    shared = np.flatnonzero(counts[inverse] > 1)
    return shared[colours[shared] == colours[shared[:1]]] if len(shared) else shared


def _mixed(a: Ints, b: Ints) -> Ints:
    """A hash of each pair. The multipliers are arbitrary odd numbers, and the products wrap around."""
    x = (a + 0x2545F4914F6CDD1D) * 0x5851F42D4C957F2D + b
    for _ in range(2):
        x = (x ^ (x >> 29 & 2**35 - 1)) * 0x369DEA0F31A53F85
    return np.asarray(x ^ (x >> 32 & 2**32 - 1))


def _residues(labels: Ints) -> Ints:
    """[..., point]: random residues that are equal for equal labels."""
    return _mixed(labels[..., None], np.arange(POINTS)) % PRIME
