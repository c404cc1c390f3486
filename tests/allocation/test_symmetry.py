"""The symmetries of a search, against trying every permutation."""

import itertools
import random

import numpy as np
import pytest
from cases import problem_for
from graphs import KINDS, bridge_chain, random_plan

import structgraph as sg
from structgraph.allocation.search.box import Box
from structgraph.allocation.search.symmetry import comes_first
from structgraph.allocation.solver import Solver

RING = [[i, (i + 1) % 6] for i in range(6)]
REGULAR = {
    "ring": RING,
    "two-triangles": [[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3]],
    "ring-with-diagonals": [*RING, [0, 3], [1, 4], [2, 5]],
    "fano-plane": [[i, (i + 1) % 7, (i + 3) % 7] for i in range(7)],
}
"""Path sets in which all components look alike, so that only singling some out tells them apart."""


def solver_of(system, **options):
    model = sg.Model(system, dict.fromkeys(system.types, sg.Exponential(mean=1)))
    options = {"stock": dict.fromkeys(system.types, 99), "max_spares": 1, "costs": None} | options
    return Solver(problem_for(model, maximize_reliability=1, **options))


def per_component(name):
    """Solvers, each with the permutations that keep the types and the path sets."""
    if name in REGULAR:
        systems = [sg.System.from_path_sets(REGULAR[name], {"A": range(1 + np.max(REGULAR[name]))})]
    else:
        systems = [random_plan(name, seed, most=6).system() for seed in range(8)]
    for system in systems:
        solver = solver_of(system, per_component=True)
        names, kinds = list(solver.policy.model.structure.types), solver.policy.model.declared_types
        paths = {frozenset(map(names.index, path)) for path in system.path_sets()}
        group = [
            order
            for order in itertools.permutations(range(len(names)))
            if tuple(kinds[i] for i in order) == kinds
            and all(frozenset(order[i] for i in path) in paths for path in paths)
        ]
        yield solver, np.array(group), paths


def orbit(row, group):
    return set(map(tuple, np.array(row)[group].tolist()))


@pytest.mark.parametrize("name", [*KINDS, *REGULAR])
def test_order_orbits_and_keys(monkeypatch, name):
    for solver, group, paths in per_component(name):
        symmetry, rows = solver.policy.symmetry, solver.everything
        assert symmetry.order == len(group)
        assert {tuple(order) for order in symmetry.generators} <= set(map(tuple, group))
        key_of = dict(zip(map(tuple, rows.tolist()), symmetry.keys(rows), strict=True))
        working = np.array([any(all(state[i] for i in path) for path in paths) for state in rows])
        kinds, signatures = np.array(solver.policy.model.declared_types), {}
        for row, key in key_of.items():
            equal = orbit(row, group)
            assert symmetry.equivalent(row) == len(equal)
            assert symmetry.first(row) in equal
            assert {key_of[other] for other in equal} == {key}
            # All figures follow from the survival signature in which like banks are one type.
            banks = np.array(
                [(kinds == kind) & (np.array(row) == n) for kind in sorted({*kinds}) for n in (0, 1)]
            )
            signature = sorted((rows[working] @ banks.T).tolist())
            assert signatures.setdefault(key, signature) == signature
        with monkeypatch.context() as counting:
            counting.setattr("structgraph.allocation.search.symmetry._LISTED_ORBIT", 0)
            for row in list(key_of)[:: 1 + len(key_of) // 6]:
                assert symmetry.equivalent(row) == len(orbit(row, group))


@pytest.mark.parametrize("name", [*KINDS, *REGULAR])
def test_dropping_twins_keeps_the_first_of_each_orbit(name):
    rng, dropped = random.Random(name), 0
    for solver, group, _ in per_component(name):
        policy = solver.policy
        whole = Box.whole(solver.problem.space, np.zeros(1, int))
        for most in (1, 4, 16) * 4:
            box = whole.merged(policy.layout.tree, most)
            box = box.only(
                [np.isin(range(len(d)), rng.choices(range(len(d)), k=len(d))) for d in box.domains]
            )
            left = box.without_twins(policy.symmetry)
            kept = left.allocations() if left else box.allocations()[:0]
            dropped += box.size - len(kept)
            for permutation in policy.symmetry.generators:
                kept = kept[comes_first(kept, permutation)]
            firsts = {row for row in map(tuple, box.allocations().tolist()) if row == min(orbit(row, group))}
            assert firsts <= set(map(tuple, kept.tolist()))
    assert dropped


def test_the_order_of_a_large_group():
    """Four bridges change places in 24 ways, and each can be mirrored in 4."""
    symmetry = solver_of(bridge_chain(4, "A"), per_component=True).policy.symmetry
    assert symmetry.order == 24 * 4**4
    assert symmetry.equivalent([0, 1, 0, 2, 3, 4, 5, 0, 6, 7, 0, 0, 1, 2, 3, 1, 1, 1, 2, 3]) == symmetry.order


ALIKE = dict.fromkeys("AB", 1)


@pytest.mark.parametrize(
    ("options", "order"),
    [
        pytest.param({"costs": sg.Costs(ALIKE, ALIKE, 9)}, 2, id="nothing"),
        pytest.param({"costs": sg.Costs({"A": 1, "B": 2}, ALIKE, 9)}, 1, id="replace"),
        pytest.param({"costs": sg.Costs(ALIKE, {"A": 1, "B": 0.5}, 9)}, 1, id="refresh"),
        pytest.param({"uses": {"A": {"kg": 1}, "B": {"kg": 2}}}, 1, id="uses"),
        pytest.param({"stock": {"A": 2}}, 1, id="stock"),
    ],
)
def test_types_change_places_only_if_they_differ_in(options, order):
    solver = solver_of(sg.series_parallel({"A": 2, "B": 2}), **options)
    assert solver.policy.symmetry.order == order


@pytest.mark.parametrize(
    ("groups", "equivalent"),
    [
        ({"a": ([1, 2], 0.1), "b": ([3, 4], 0.1)}, 4),
        ({"a": ([1, 2], 0.1), "b": ([3, 4], 0.2)}, 2),
        ({"a": ([1, 3], 0.1), "b": ([2, 4], 0.1)}, 4),
        ({"a": ([1, 3], 0.1)}, 2),
        ({"a": ([1], 0.1)}, 1),
    ],
)
def test_only_like_groups_change_places(groups, equivalent):
    """Two trains of two like components, and one spare. Rows count as equal just if they cost the same."""
    system = sg.System.from_path_sets([[1, 2], [3, 4]], {"A": [1, 2, 3, 4]})
    shocks = {
        name: sg.Group(components=own, shock=sg.Exponential(rate=r)) for name, (own, r) in groups.items()
    }
    model, costs = (
        sg.Model(system, {"A": sg.Exponential(rate=1)}, groups=shocks),
        sg.Costs({"A": 3}, {"A": 1}, 10),
    )
    plan = sg.optimize(model, costs, {"A": 1}, per_component=True)
    assert next(row.equivalent for row in plan.candidates if row.spares[1]) == equivalent
    for row in plan.candidates:
        assert row.cost_rate == pytest.approx(sg.cost_rate(model, costs, row.spares), rel=1e-9)
