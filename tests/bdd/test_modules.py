"""The tree of modules and the narrow BDD's probabilities, against truth tables."""

import functools
import itertools
import random

import numpy as np
import pytest
from graphs import KINDS, random_plan

import structgraph as sg
from structgraph.api.model import model_of
from structgraph.bdd.bdd import WORKS
from structgraph.bdd.build import bdd_of
from structgraph.bdd.modules import decompose
from structgraph.bdd.narrow import NarrowBDDFunction

GATES = [
    (2, lambda a, b: a and b),
    (2, lambda a, b: a or b),
    (3, lambda *inputs: sum(inputs) >= 2),
    (4, lambda *inputs: sum(inputs) >= 3),
    (4, lambda a, b, c, d: (a and b) or (b and c) or (c and d)),
    (5, lambda a, b, c, d, e: (a and d) or (b and e) or (c and ((a and e) or (b and d)))),
]


def nested_gates(seed, count=9):
    """Random networks seldom have prime modules within each other. These do."""
    rng = random.Random(seed)
    parts = [lambda up, name=name: name in up for name in range(count - rng.randint(0, 1))]
    while len(parts) > 1:
        rng.shuffle(parts)
        size, gate = rng.choice([pair for pair in GATES if pair[0] <= len(parts)])
        parts[:size] = [lambda up, gate=gate, inputs=parts[:size]: gate(*(part(up) for part in inputs))]
    return parts[0], {"A": range(4), "B": range(4, count)}


@functools.cache
def systems(kind):
    """Each with its BDD, its components' types, and its truth table with an axis for each component."""
    made = []
    for seed in range(25 if kind == "nested" else 15):
        if kind == "nested":
            works, types = nested_gates(seed)
            system = sg.System.from_function(works, types)
        else:
            plan = random_plan(kind, seed)
            works, system = plan.states().get, plan.system()
        structure = model_of(sg.Model(system, dict.fromkeys(system.types, sg.Fixed(0.5)))).structure
        names = structure.components
        states = itertools.product([0, 1], repeat=len(names))
        truth = np.array([works(frozenset(itertools.compress(names, state))) for state in states])
        made.append(
            (bdd_of(structure, sg.Caps()), structure.network.type_of, truth.reshape([2] * len(names)))
        )
    return made


def members(part):
    return [part] if isinstance(part, int) else [i for child in part.children for i in members(child)]


def branches(part):
    return [] if isinstance(part, int) else [part, *(b for child in part.children for b in branches(child))]


def value(part, state):
    if isinstance(part, int):
        return state[part]
    inputs = [value(child, state) for child in part.children]
    if part.logic != "prime":
        return all(inputs) if part.logic == "series" else any(inputs)
    node = part.bdd.root
    for child, low, high in part.bdd.levels:
        node = (high if inputs[child] else low)[node]
    return node == WORKS


def behaviours(truth, inside):
    """How many different systems the states of these components leave. A module leaves two."""
    rows = np.moveaxis(truth, inside, range(len(inside))).reshape(2 ** len(inside), -1)
    return len({row.tobytes() for row in rows})


@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
@pytest.mark.parametrize("kind", [*KINDS, "nested"])
def test_the_tree_is_the_system_and_has_all_its_modules(kind):
    for bdd, _, truth in systems(kind):
        tree = decompose(bdd)
        assert sorted(members(tree)) == list(range(truth.ndim))
        assert all(value(tree, state) == truth[state] for state in np.ndindex(truth.shape))
        relevant = [i for i in range(truth.ndim) if behaviours(truth, [i]) == 2]
        subsets = (c for size in range(2, len(relevant) + 1) for c in itertools.combinations(relevant, size))
        wanted = {frozenset(inside) for inside in subsets if behaviours(truth, inside) == 2}
        found = set()
        for branch in branches(tree):
            count = len(branch.children)
            # Any children in series or in parallel are a module too.
            for size in [count] if branch.logic == "prime" else range(2, count + 1):
                for children in itertools.combinations(branch.children, size):
                    found.add(frozenset(i for child in children for i in members(child) if i in relevant))
        assert {inside for inside in found if len(inside) > 1} == wanted


@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
@pytest.mark.parametrize("kind", ["everything", "voters", "nested"])
def test_the_narrow_function_equals_a_sum_over_the_states(monkeypatch, kind):
    monkeypatch.setattr("structgraph.bdd.narrow._POINTS", 4)
    rng = np.random.default_rng(0)
    for (bdd, type_of, truth), side in itertools.product(systems(kind), [True, False, None]):
        types, states = np.array(type_of), np.array(list(np.ndindex(truth.shape)), bool)
        p, q = np.moveaxis(
            rng.choice([(0, 1), (1, 0), (1e-20, 1), (1, 1e-20), (0.3, 0.7), (0.9, 0.1)], (max(types) + 1, 9)),
            -1,
            0,
        )
        factors, works = np.where(states[..., None], p[types], q[types]), truth.ravel()
        found = NarrowBDDFunction(bdd, type_of)(p, q, side)
        np.testing.assert_allclose(found.works, factors[works].prod(axis=1).sum(axis=0), rtol=1e-12)
        np.testing.assert_allclose(found.fails, factors[~works].prod(axis=1).sum(axis=0), rtol=1e-12)
        if side is None:
            assert not len(found.given_up) and not len(found.given_down)
            continue
        for up, given in ((True, found.given_up), (False, found.given_down)):
            each = np.array(
                [
                    np.delete(factors, i, axis=1)[(works == side) & (states[:, i] == up)]
                    .prod(axis=1)
                    .sum(axis=0)
                    for i in range(len(types))
                ]
            )
            np.testing.assert_allclose(
                given, [each[types == k].mean(axis=0) for k in range(len(p))], rtol=1e-12
            )
