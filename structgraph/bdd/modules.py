"""The modular decomposition of a structure function.

A set of components is a *module* if the system sees it only as one component: h(p) = H(g(p in the set), the rest)
(Birnbaum and Esary 1965). With Birnbaum's measure I_i = dh / dp_i, that is so exactly when no ratio I_i / I_j within
the set depends on a component outside it. In particular, i and j are

    in series    if p_i I_i = p_j I_j,
    in parallel  if q_i I_i = q_j I_j.

These identities are tested exactly (fingerprint.py). The modules that are found become single components of a
smaller BDD, and the search is repeated. So it doesn't matter how the system was written.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .._util.arrays import Ints
from ..structure.network import PERFECT
from .bdd import BDD, FAILS, UNDECIDED, WORKS, Level, reduced
from .fingerprint import POINTS, PRIME, birnbaum, random_residues

Logic = Literal["series", "parallel", "prime"]
_DEEPEST = 24
"""Rounds of the search. What is nested deeper stays in one module, which is still right."""
_MOST_FOR_PRIMES = 300
"""Finding prime modules takes the cube of the number of components."""


@dataclass(frozen=True)
class ModuleTree:
    """Components, by their numbers, and smaller modules. A prime one is neither in series nor in parallel."""

    logic: Logic
    children: tuple["Part", ...]
    bdd: BDD | None = None
    """For a prime module, its structure function. The components are the children, in order."""


Part = ModuleTree | int
"""A module, or a component by its number."""


def decompose(bdd: BDD) -> Part:
    """The tree of modules. Components that never matter are children of a prime root."""
    parts: list[Part] = list(range(len(bdd.levels)))
    for _ in range(_DEEPEST):
        modules = _series_and_parallel(bdd) or _smallest_primes(bdd)
        if not modules:
            break
        # Each module's first member stands for it, with the others fixed so that it decides the module.
        fixed: dict[int, bool] = {}
        for logic, members in modules:
            if logic == "prime":
                state = critical_state(bdd, members[0])
                inner = restricted(bdd, {i: up for i, up in state.items() if i not in members})
                parts[members[0]] = ModuleTree(logic, tuple(parts[i] for i in members), inner)
                fixed |= {i: state[i] for i in members[1:]}
            else:
                parts[members[0]] = ModuleTree(logic, _flattened(logic, (parts[i] for i in members)))
                fixed |= dict.fromkeys(members[1:], logic == "series")
        bdd, parts = restricted(bdd, fixed), [part for i, part in enumerate(parts) if i not in fixed]
    return parts[0] if len(parts) == 1 else ModuleTree("prime", tuple(parts), bdd)


def components_of(module: Part) -> list[int]:
    if isinstance(module, int):
        return [module]
    return [i for child in module.children for i in components_of(child)]


def over_modules(bdd: BDD, parts: Sequence[Part]) -> tuple[BDD, list[int]]:
    """The BDD of a module that is made of these smaller ones, and for each of its components the place of its part.

    One member stands for each part. The others, and those outside, are fixed so that it decides.
    """
    if len(parts) == 1:  # It may be a component that never matters, for which there is no such state.
        only = Level(0, np.array([FAILS, WORKS, FAILS], np.int32), np.array([FAILS, WORKS, WORKS], np.int32))
        return BDD((only,), UNDECIDED), [0]
    members = [components_of(part) for part in parts]
    inside = {i for components in members for i in components}
    fixed = {}
    if len(inside) < len(bdd.levels):
        fixed = {i: up for i, up in critical_state(bdd, members[0][0]).items() if i not in inside}
    for first, *others in members:
        state = critical_state(bdd, first) if others else {}
        fixed |= {i: state[i] for i in others}
    return restricted(bdd, fixed), sorted(range(len(parts)), key=lambda place: members[place][0])


def restricted(bdd: BDD, fixed: Mapping[int, bool]) -> BDD:
    """The BDD with some components fixed as up or down. The others are numbered anew, in their order."""
    number = {old: new for new, old in enumerate(i for i in range(len(bdd.levels)) if i not in fixed)}
    levels, nodes = [], np.array([FAILS, WORKS, bdd.root])
    for component, low, high in bdd.levels:
        if component in fixed:
            low = high = high if fixed[component] else low
        # Only the nodes that can still be reached are kept.
        nodes, children = np.unique([low[nodes], high[nodes]], return_inverse=True)
        levels.append(Level(number.get(component, PERFECT), *children.reshape(2, -1).astype(np.int32)))
    return reduced(levels, 2, len(number))


def _flattened(logic: Logic, parts: Iterable[Part]) -> tuple[Part, ...]:
    children: list[Part] = []
    for part in parts:
        children += part.children if isinstance(part, ModuleTree) and part.logic == logic else [part]
    return tuple(children)


def _series_and_parallel(bdd: BDD) -> list[tuple[Logic, list[int]]]:
    p = random_residues(len(bdd.levels), POINTS)
    importance = birnbaum(bdd, p)
    modules: list[tuple[Logic, list[int]]] = []
    factors: dict[Logic, Ints] = {"series": p, "parallel": 1 - p}
    for logic, factor in factors.items():
        classes: dict[bytes, list[int]] = {}
        for component in np.flatnonzero(importance.any(axis=1)).tolist():
            product = factor[component] * importance[component] % PRIME
            classes.setdefault(product.tobytes(), []).append(component)
        modules += [(logic, members) for members in classes.values() if len(members) > 1]
    return modules


def _smallest_primes(bdd: BDD) -> list[tuple[Logic, list[int]]]:
    """Disjoint modules with no smaller one inside, where there is none in series or in parallel."""
    count = len(bdd.levels)
    if not 3 < count <= _MOST_FOR_PRIMES:
        return []
    response = _responses(bdd)
    relevant = np.flatnonzero(response.any(axis=1))
    if len(relevant) <= 3:
        return []
    response = response[np.ix_(relevant, relevant)]
    # A component must join a module if its change moves the members' importances by different factors.
    closures: dict[bytes, Ints] = {}
    for i in range(len(relevant)):
        splitters = (response != response[i]).sum(axis=1)
        splitters[i] = count + 1
        inside = np.isin(np.arange(len(relevant)), [i, int(np.argmin(splitters))])
        while ((more := (response[inside] != response[i]).any(axis=0)) & ~inside).any():
            inside |= more
        closures[inside.tobytes()] = relevant[inside]
    modules: list[tuple[Logic, list[int]]] = []
    taken: set[int] = set()
    for members in sorted(closures.values(), key=len):
        if len(members) < count and taken.isdisjoint(members):
            modules.append(("prime", members.tolist()))
            taken.update(members)
    return modules


def _responses(bdd: BDD) -> Ints:
    """[i, x]: a fingerprint of the factor by which I_i changes when p_x does; 0 where i never matters."""
    count = len(bdd.levels)
    response = np.zeros((count, count), np.int64)
    for before, after in random_residues(POINTS, 2, count):
        p = np.where(np.eye(count, count + 1, dtype=bool), after[:, None], before[:, None])
        importance = birnbaum(bdd, p)
        inverse = np.array([pow(int(x), PRIME - 2, PRIME) for x in importance[:, -1]])
        response = response * PRIME + importance[:, :-1] * inverse[:, None] % PRIME
    return response


def critical_state(bdd: BDD, chosen: int) -> dict[int, bool]:
    """A state of all the other components in which the system works just if the chosen one does."""
    levels: Sequence[Level] = bdd.levels
    at = next(index for index, level in enumerate(levels) if level.component == chosen)
    # Up to the root from a node at which the component matters. Every node has a parent.
    start = node = int(np.flatnonzero(levels[at].low != levels[at].high)[0])
    state = {}
    for component, low, high in reversed(levels[:at]):
        state[component] = bool((high == node).any())
        node = int(np.flatnonzero((high if state[component] else low) == node)[0])
    # Down from its two children, along branches that keep them apart.
    without, within = levels[at].low[start], levels[at].high[start]
    for component, low, high in levels[at + 1 :]:
        state[component] = bool(high[without] != high[within])
        branch = high if state[component] else low
        without, within = branch[without], branch[within]
    return state
