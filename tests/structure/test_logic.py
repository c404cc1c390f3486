"""Systems from sets, functions and signatures, and what `structure` says of them."""

import math
import random

import numpy as np
import pytest
from cases import COSTS, FEEDER, FIGURE_1, RATES
from graphs import KINDS, node_grid, random_plan

import structgraph as sg

pytestmark = pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")


@pytest.mark.parametrize("kind", KINDS)
def test_sets_and_functions_give_the_same_system(kind):
    for seed in range(4):
        plan = random_plan(kind, seed)
        states, everything = plan.states(), frozenset(plan.components)
        # These hold every working or failing state, so most sets aren't minimal.
        paths = [up for up, works in states.items() if works]
        cuts = [everything - up for up, works in states.items() if not works]
        minimal, counts = set(plan.system().path_sets()), plan.counts().tolist()
        for system in (
            sg.System.from_path_sets(paths, plan.types),
            sg.System.from_cut_sets(cuts, plan.types),
            sg.System.from_function(plan.works, plan.types),
        ):
            assert set(system.path_sets()) == minimal
            for method in ("paths", "diagram"):
                assert system.signature(method).counts.tolist() == counts


@pytest.mark.parametrize("seed", range(4))
def test_many_tangled_sets(seed):
    rng = random.Random(seed)
    sets = [frozenset(rng.sample(range(14), rng.randint(3, 6))) for _ in range(15 * (seed + 1))]
    minimal = {one for one in sets if not any(other < one for other in sets)}
    assert set(sg.System.from_path_sets(sets, {"A": range(14)}).path_sets()) == minimal
    assert set(sg.System.from_cut_sets(sets, {"A": range(14)}).cut_sets()) == minimal


@pytest.mark.parametrize("kind", KINDS)
def test_the_smallest_sets_single_points_and_irrelevant_components(kind):
    for seed in range(6):
        plan = random_plan(kind, seed)
        system, states = plan.system(), plan.states()
        for sets in (system.path_sets, system.cut_sets):
            every = sets()
            for limit in range(1, len(every) + 2):
                some = sets(limit=limit)
                assert len(set(some) & set(every)) == len(some)
                assert list(map(len, some)) == list(map(len, every[:limit]))
        names = plan.components
        assert system.single_points_of_failure() == [c for c in names if not states[frozenset(names) - {c}]]
        assert system.irrelevant_components() == [
            c for c in names if all(states[up - {c}] == states[up] for up in states)
        ]


def test_the_smallest_of_millions_of_sets():
    smallest = node_grid(8).system().path_sets(limit=9)
    assert set(smallest[:8]) == {frozenset((row, column) for column in range(8)) for row in range(8)}
    assert len(smallest[8]) == 9


def test_the_structure_command(run, write):
    found = run("structure", FEEDER, "--json")
    assert found["cut_sets"] == [[1], [2, 3], [5, 6], [2, 4, 6], [5, 3, 4]]
    assert (found["single_points_of_failure"], found["irrelevant"]) == ([1], [])
    assert "system_signature" not in found
    assert run("structure", FEEDER, "--json", "--limit", 4)["cut_short"] == {
        "path_sets": False,
        "cut_sets": True,
    }
    assert "cut short at the 2 smallest" in run("structure", FEEDER, "--limit", 2)
    bridge = write(
        'edges = [["s", 1, 4, "t"], ["s", 2, 5, "t"], [1, 3, 5], [2, 3, 4]]\ntypes.A.components = "nodes"'
    )
    assert run("structure", bridge, "--json")["system_signature"] == pytest.approx([0, 0.2, 0.6, 0.2, 0])


@pytest.mark.parametrize("accounting", ["exact", "paper"])
@pytest.mark.parametrize("coupled", [False, True])
def test_a_published_signature_is_enough_for_costs(accounting, coupled, tmp_path):
    exact = np.asarray(FIGURE_1.signature())
    given = [
        sg.System.from_signature(sg.Signature.from_table(table, ["A", "B"]))
        for table in (exact, exact.round(4))
    ]
    wanted, found, rounded = (
        sg.optimize(
            sg.Model(system, RATES, sg.Gumbel(2), couple_spares=coupled),
            COSTS,
            {"A": 3},
            replace_at=2,
            accounting=accounting,
        )
        for system in (FIGURE_1, *given)
    )
    assert found.best.cost_rate == pytest.approx(wanted.best.cost_rate, rel=1e-12)
    assert rounded.best.cost_rate == pytest.approx(wanted.best.cost_rate, rel=1e-4)


def test_what_a_signature_cant_tell_is_refused(tmp_path):
    system = sg.System.from_signature(sg.Signature.from_table([0, 0.33, 0.67, 1], ["A"]))
    for question in (system.path_sets, system.to_networkx, lambda: sg.draw(system)):
        with pytest.raises(sg.InputError, match="known only by its signature"):
            question()
    with pytest.raises(sg.InputError, match="rounded"):
        system.signature().counts.sum()
    sg.report(
        sg.optimize(sg.Model(system, {"A": RATES["A"]}), sg.Costs({"A": 2}, {"A": 1}, 5)), tmp_path / "r.html"
    )
    assert "no diagram" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (lambda: sg.Signature.from_table([0, 0.6, 0.5, 1], ["A"]), r"falls from 0.6 at \[1\]"),
        (lambda: sg.Signature.from_table([0, 1.5, 1], ["A"]), "from 0 to 1"),
        (lambda: sg.Signature.from_table([0, math.nan, 1], ["A"]), "from 0 to 1"),
        (lambda: sg.Signature.from_table([0.5, 1], ["A"]), "corners"),
        (lambda: sg.Signature.from_table([[0, 1], [1]], ["A", "B"]), "full table"),
        (lambda: sg.Signature.from_dict({"types": ["A"], "phi": [0, 1, 1], "counts": [0, 1, 1]}), "agree"),
        (lambda: sg.System.from_function(lambda up: len(up) in (1, 3), {"A": 3}), "isn't monotone"),
        (lambda: sg.System.from_function(lambda up: None, {"A": 2}), "True or False"),
        (lambda: sg.System.from_function(lambda up: True, {"A": 2}), "false with no component"),
        (lambda: sg.System.from_path_sets([["pmp"]], {"A": ["pump"]}), 'Did you mean "pump"'),
        (lambda: sg.System.from_cut_sets([[]], {"A": [1]}), "at least one"),
    ],
)
def test_bad_input(bad, words):
    with pytest.raises(sg.InputError, match=words):
        bad()
