"""`Box`: a set of allocations that a search has not ruled out yet."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._util.arrays import Bools, Floats, Ints
from ...structure.spares import MOST_SPARES
from .domain import Domain
from .space import Space
from .symmetry import Symmetry, comes_first
from .tree import Branch, Node


@dataclass(frozen=True, eq=False)
class Box:
    """Every combination of one option from each domain, at each of some replacement ages."""

    domains: tuple[Domain, ...]
    ages: Ints
    """By their numbers in the objective's grid."""
    bound: float = 0.0
    """No allocation in the box has a lower score."""
    multipliers: Floats | None = None
    """[constraint, age]: the Lagrange multipliers that last served best."""
    least: float = 0.0
    """The lowest that the last relaxation's left side can be. The domains' merits add to it."""
    enumerate_below: float = math.inf
    """Going through a box of this size or more was given up."""

    @staticmethod
    def whole(space: Space, ages: Ints, open_from: int = MOST_SPARES) -> "Box":
        """All the allocations. Each variable's banks from `open_from` spares on are one option."""
        firsts = space.with_spares(open_from).tolist()
        return Box(
            tuple(Domain.of(variable, space.most, first) for variable, first in enumerate(firsts)), ages
        )

    def with_together(self, sets: Sequence[Sequence[int]], space: Space, most: int) -> "Box":
        """The whole box, with one domain for each of these sets of variables, of at `most` so many options."""
        domains = dict(enumerate(self.domains))
        for variables in sets:
            joined = None
            exact = math.prod(len(domains[variable]) for variable in variables) <= most
            for variable in variables:
                domain = domains.pop(variable)
                if not exact:
                    domain = Domain.of(variable, space.most, int(2 * (len(joined) if joined else 1) <= most))
                domains[variables[0]] = joined = joined.joined(domain) if joined else domain
        return replace(self, domains=tuple(domains[number] for number in sorted(domains)))

    @property
    def has_open_options(self) -> bool:
        return any(domain.has_open for domain in self.domains)

    @property
    def size(self) -> int:
        return math.prod(map(len, self.domains))

    @property
    def choices(self) -> int:
        """The options beyond one for each domain."""
        return sum(map(len, self.domains)) - len(self.domains)

    @property
    def low(self) -> Ints:
        return np.asarray(sum(domain.low for domain in self.domains))

    @property
    def high(self) -> Ints:
        return np.asarray(sum(domain.high for domain in self.domains))

    @cached_property
    def domain_of(self) -> Ints:
        """For each variable."""
        numbers = np.empty(self.domains[0].options.shape[1], np.int64)
        for number, domain in enumerate(self.domains):
            numbers[domain.variables] = number
        return numbers

    def blocks(self, node: Node) -> Iterator[tuple[Node, int]]:
        """The largest modules whose variables are all in one domain, each with its number."""
        number, *others = set(self.domain_of[node.variables].tolist())
        if not others:
            yield node, number
        for child in node.children if others else ():
            yield from self.blocks(child)

    def allocations(self) -> Ints:
        return np.array([sum(options) for options in itertools.product(*(d.options for d in self.domains))])

    def only(self, kept: list[Bools]) -> "Box | None":
        """The box with just these options of each domain; None if that leaves one without any."""
        if not all(mask.any() for mask in kept):
            return None
        return replace(self, domains=tuple(d.only(mask) for d, mask in zip(self.domains, kept, strict=True)))

    def within(self, space: Space) -> "Box | None":
        """Without the options that break the stock or a limit, even if all else takes the least."""
        uses = [space.takes.least(domain) for domain in self.domains]
        least = [use.min(axis=0) for use in uses]
        left = space.room - sum(least)
        return self.only(
            [(use - low <= left + space.rounding).all(axis=1) for use, low in zip(uses, least, strict=True)]
        )

    def without_twins(self, symmetry: Symmetry) -> "Box | None":
        """Without options that can't be part of the first of some equal allocations. See `comes_first`."""
        if not symmetry.generators:
            return self
        kept, low, high = [np.ones(len(domain), bool) for domain in self.domains], self.low, self.high
        for permutation in symmetry.generators:
            moved = np.flatnonzero(permutation != np.arange(len(permutation)))
            numbers = self.domain_of[moved]
            if (numbers == numbers[0]).all():
                shared = self.domains[numbers[0]]
                kept[numbers[0]] &= comes_first(shared.options, permutation, shared.tops)
                continue
            # The first pair that may differ decides the order.
            for i, j in zip(moved, permutation[moved], strict=True):
                kept[self.domain_of[i]] &= self.domains[self.domain_of[i]].options[:, i] <= high[j]
                kept[self.domain_of[j]] &= self.domains[self.domain_of[j]].tops[:, j] >= low[i]
                if not low[i] == high[i] == low[j] == high[j]:
                    break
        return self.only(kept)

    def merged(self, tree: Node, most: int) -> "Box":
        """With one domain for each module that has at most so many options left. Its figures are then exact.

        The modules that are in series at the top are left apart, since their bound is tight already.
        """
        domains, domain_of = dict(enumerate(self.domains)), self.domain_of.copy()
        for node in tree.walk():
            if isinstance(node, Branch) and node is not tree:
                first, *others = sorted(set(domain_of[node.variables].tolist()))
                if others and math.prod(len(domains[number]) for number in (first, *others)) <= most:
                    for number in others:
                        domains[first] = domains[first].joined(domains.pop(number))
                    domain_of[domains[first].variables] = first
        return self if len(domains) == len(self.domains) else replace(self, domains=tuple(domains.values()))

    def spelled_out(self, at_once: int, most: int) -> "Box":
        """With the open ones among each domain's most promising options spelled out, while it has fewer than `most`."""
        domains = []
        for domain in self.domains:
            promising = np.argsort(domain.merit, kind="stable")[:at_once]
            chosen = promising[domain.is_open[promising]]
            domains.append(domain.spelled_out(chosen) if len(chosen) and len(domain) < most else domain)
        return replace(self, domains=tuple(domains))

    def halves(self) -> list["Box"]:
        """The box split in the domain whose options differ most, with the more promising half last."""
        number = max(
            range(len(self.domains)), key=lambda d: (np.ptp(self.domains[d].weakness), len(self.domains[d]))
        )
        domain = self.domains[number]
        strong = domain.weakness < (domain.weakness.min() + domain.weakness.max()) / 2
        if strong.all() or not strong.any():
            strong = np.arange(len(domain)) < len(domain) // 2
        parts = sorted([domain.only(strong), domain.only(~strong)], key=lambda part: -part.merit.min())
        return [
            replace(self, domains=(*self.domains[:number], part, *self.domains[number + 1 :]))
            for part in parts
        ]
