"""From a structure to the tree of its modules, and where in it each common cause is averaged out.

A cause is averaged within the smallest module that holds its members (tied.py). But one that reaches across the
system would make a module with too many choices to go through. So a few of those can be *conditioned on*: each state
of such a shock, and each node of such a group's frailty, is then a point of the grid.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from networkx.utils import UnionFind

from ..._util.arrays import Ints
from ...bdd import modules
from ...bdd.bdd import BDD
from ...bdd.build import bdd_of
from ...bdd.modules import ModuleTree, Part, components_of
from ...bdd.narrow import bdd_effort, bdd_function
from ...reliability.grouped.choice import Exposure
from ...reliability.grouped.layers import Layers, TooWide
from ...reliability.grouped.stages import Stages
from ...reliability.structure_function import StructureModel
from ...signature.probability import table_effort
from .tied import ShockLeaf, Tied
from .tree import Leaf, Node, Parallel, Prime, Series

_MOST_NODES, _MOST_COMPONENTS = 5000, 300
"""A larger system with few types is quicker through its signature than module by module."""
_MOST_NODES_PER_COMPONENT = 200_000
"""Finding the modules of a larger BDD would take longer than a search may."""
_FEW_CHOICES = 500
"""Going through so many choices of one module takes no longer than the rest of a search."""
_CANDIDATES, _MOST_POINTS = 7, 64
"""Of so many causes, those that reach furthest, any may be conditioned on that multiply the points by no more."""
_NODES_OF_A_FRAILTY = 16


@dataclass(frozen=True)
class Layout:
    tree: Node
    shocks: tuple[int, ...] = ()
    """Those that are conditioned on."""
    group: int | None = None
    """The copula group that is, in a system that has no copula of its own."""

    @property
    def together(self) -> list[list[int]]:
        """The sets of variables that must be in one domain."""
        sets = UnionFind()
        for node in self.tree.walk():
            if isinstance(node, Tied):
                sets.union(*node.variables.tolist())
        return [sorted(variables) for variables in sets.to_sets()]


class Cause(NamedTuple):
    """A shock, or a group whose members share a frailty."""

    is_shock: bool
    number: int
    members: frozenset[int]
    variables: Sequence[int] = ()
    """Those whose choice a shock follows."""
    can_be_points: bool = True
    """Whether it may be conditioned on."""


class Alike(NamedTuple):
    """Components that get one variable's choice, and have the same causes."""

    variable: int
    components: Sequence[int]


def layout_of(
    system: StructureModel,
    kinds: Sequence[Alike],
    most: Ints,
    causes: Sequence[Cause] = (),
    as_a_whole: Callable[[], tuple[Stages, int | None]] | None = None,
) -> Layout:
    """The variables' last choices have the places `most`.

    With causes, `as_a_whole` gives the diagram over all kinds and shocks, and any group that is conditioned on.
    """
    structure = system.structure
    operations = table_effort(structure.sizes)
    if system.has_bdd:
        bdd = bdd_of(structure, system.caps)
        nodes = sum(bdd.widths)
        small = nodes <= _MOST_NODES and len(structure.components) <= _MOST_COMPONENTS
        if small or (max(structure.sizes) == 1 and nodes <= _MOST_NODES_PER_COMPONENT):
            root = structure.cached("modules", lambda: modules.decompose(bdd))
            with suppress(TooWide):
                return _by_modules(kinds, root, causes, most).finished(bdd)
        operations = min(operations, bdd_effort(bdd))
    leaves = [Leaf(kind.variable, number, len(kind.components)) for number, kind in enumerate(kinds)]
    if as_a_whole is None:
        return Layout(Prime(leaves, system.function, operations))
    whole = Tied([*leaves, *(ShockLeaf(cause.number, cause.variables) for cause in causes if cause.is_shock)])
    whole.stages, conditioned = as_a_whole()
    return Layout(whole, group=conditioned)


def _by_modules(kinds: Sequence[Alike], root: Part, causes: Sequence[Cause], most: Ints) -> "_Builder":
    def choices(builder: _Builder) -> int:
        sizes = [math.prod(int(most[variable]) + 1 for variable in tied) for tied in builder.layout.together]
        return max([_FEW_CHOICES, *sizes])

    best = _Builder(kinds, root, causes, ())
    if (least := choices(best)) > _FEW_CHOICES:
        allowed = [cause for cause in causes if cause.can_be_points]
        allowed.sort(key=lambda cause: -choices(_Builder(kinds, root, [cause], ())))
        for conditioned, points in _subsets(allowed[:_CANDIDATES]):
            builder = _Builder(kinds, root, causes, conditioned)
            if points * choices(builder) < least:
                best, least = builder, points * choices(builder)
    return best


def _subsets(causes: Sequence[Cause]) -> Iterator[tuple[tuple[Cause, ...], int]]:
    """Those that can be conditioned on together, and by how much that multiplies the points."""
    for count in range(1, len(causes) + 1):
        for some in itertools.combinations(causes, count):
            points = math.prod(2 if cause.is_shock else _NODES_OF_A_FRAILTY for cause in some)
            if points <= _MOST_POINTS and sum(not cause.is_shock for cause in some) <= 1:
                yield some, points


class _Builder:
    def __init__(
        self,
        kinds: Sequence[Alike],
        root: Part,
        causes: Sequence[Cause],
        conditioned: Sequence[Cause],
    ) -> None:
        self.kinds, self.conditioned = kinds, conditioned
        self.kind_of = {member: number for number, kind in enumerate(kinds) for member in kind.components}
        self._unfinished: list[tuple[Tied, list[Part], Exposure]] = []
        tree = self._node(root, [cause for cause in causes if cause not in conditioned])
        group = next((cause.number for cause in conditioned if not cause.is_shock), None)
        self.layout = Layout(tree, tuple(cause.number for cause in conditioned if cause.is_shock), group)

    def finished(self, bdd: BDD) -> Layout:
        """With the diagrams of the tied modules. Raises TooWide if one is too large."""
        for tied, parts, causes in self._unfinished:
            stages = causes.narrowest(Layers.of_bdd(*modules.over_modules(bdd, parts)), _MOST_NODES)
            if stages is None:
                raise TooWide
            tied.stages = stages
        return self.layout

    def _node(self, module: Part, causes: Sequence[Cause]) -> Node:
        """`causes` are those that aren't dealt with further up, and all their members are in the module."""
        if isinstance(module, int):
            kind = self.kind_of[module]
            return self._tied([module], causes) if causes else Leaf(self.kinds[kind].variable, kind)
        place_of = {i: place for place, child in enumerate(module.children) for i in components_of(child)}
        joined = UnionFind(range(len(module.children)))
        for cause in causes:
            joined.union(*(place_of[i] for i in cause.members))
        sets = sorted(map(sorted, joined.to_sets()))
        if len(sets) < len(module.children) and (len(sets) == 1 or module.logic == "prime"):
            return self._tied(list(module.children), causes)
        children = []
        for places in sets:
            inside = [cause for cause in causes if place_of[min(cause.members)] in places]
            parts = [module.children[place] for place in places]
            children.append(self._node(parts[0], inside) if len(parts) == 1 else self._tied(parts, inside))
        if module.bdd is not None:
            return Prime(children, bdd_function(module.bdd, range(len(children))), bdd_effort(module.bdd))
        return Series(children) if module.logic == "series" else Parallel(children)

    def _tied(self, parts: list[Part], causes: Sequence[Cause]) -> Tied:
        """The parts are taken apart until each is wholly in or out of every cause that reaches beyond it."""
        while True:
            members = [frozenset(components_of(part)) for part in parts]
            within = [[] if len(held) == 1 else [c for c in causes if c.members <= held] for held in members]
            shared = [cause for cause in causes if not any(cause in inside for inside in within)]
            # A group's members are on nodes of their own, so they see a conditioned shock only in this diagram.
            in_groups = frozenset().union(*(cause.members for cause in shared if not cause.is_shock))
            struck = (Cause(True, c.number, c.members & in_groups) for c in self.conditioned if c.is_shock)
            shared += [cause for cause in struck if cause.members]
            mixed = [
                any(held & cause.members and held - cause.members for cause in shared) for held in members
            ]
            if not any(mixed):
                break
            parts = [
                child
                for part, split in zip(parts, mixed, strict=True)
                for child in (part.children if split and isinstance(part, ModuleTree) else [part])
            ]
        shocks = [cause for cause in shared if cause.is_shock]
        inputs = [
            (
                next(
                    (cause.number for cause in shared if not cause.is_shock and held <= cause.members), None
                ),
                [place for place, shock in enumerate(shocks) if held <= shock.members],
            )
            for held in members
        ]
        tied = Tied(
            [*map(self._node, parts, within), *(ShockLeaf(shock.number, shock.variables) for shock in shocks)]
        )
        self._unfinished.append((tied, parts, Exposure.of(inputs, len(shocks))))
        return tied
