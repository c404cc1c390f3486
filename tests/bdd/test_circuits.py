"""Seeded random fault trees through the engine for gates, against a state-by-state count."""

import itertools
import math
import random

import numpy as np
import pytest
from cases import ROOT

import structgraph as sg
from structgraph._util.caps import DEFAULT_CAPS
from structgraph.api.system import structure_of
from structgraph.bdd.build import bdd_of, modular_of
from structgraph.bdd.modular_probability import ModularFunction
from structgraph.bdd.probability import BDDFunction

pytestmark = pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")


def random_tree(seed):
    """Gates as (failures needed, inputs), each after its inputs. Some inputs are shared, and many are not."""
    rng = random.Random(seed)
    events = [f"e{i}" for i in range(rng.randint(2, 10))]
    unused, gates = list(events), {}
    while len(unused) > 1:
        inputs = [unused.pop(rng.randrange(len(unused))) for _ in range(min(rng.randint(1, 3), len(unused)))]
        shared = rng.sample([*events, *gates], 2)[: rng.choice([0, 1, 1, 2] if seed % 4 else [0, 0, 0, 1])]
        inputs = list(dict.fromkeys(inputs + shared))
        gates[f"g{len(gates)}"] = (rng.choice([1, len(inputs), rng.randint(1, len(inputs))]), inputs)
        unused.append(list(gates)[-1])
    return events, gates


def fails(gates, failed):
    failed = set(failed)
    for name, (needed, inputs) in gates.items():
        if sum(own in failed for own in inputs) >= needed:
            failed.add(name)
    return name in failed


def system_of(events, gates):
    written = {name: {"at_least": needed, "of": inputs} for name, (needed, inputs) in gates.items()}
    return sg.System.from_fault_tree(
        written, {event.upper(): [event] for event in events}, top=list(gates)[-1]
    )


@pytest.fixture(params=["walked", "through a file"])
def either_way(request, monkeypatch):
    if request.param != "walked":
        monkeypatch.setattr("structgraph.bdd.sparse._WALKED", 2)
        monkeypatch.setattr(
            "structgraph.bdd.by_modules._TRIES", (("largest", 4), ("heaviest", 8), ("most_shared", 30))
        )


def test_every_figure_against_all_the_states(either_way):
    for seed in range(40):
        events, gates = random_tree(seed)
        system, states = (
            system_of(events, gates),
            np.array(list(itertools.product([0, 1], repeat=len(events)))),
        )
        down = np.array([fails(gates, itertools.compress(events, 1 - state)) for state in states])
        q = 10.0 ** np.random.default_rng(seed).uniform(-9, -0.1, len(events))
        chances = np.where(states, 1 - q, q)
        others = np.array([np.delete(chances, i, axis=1).prod(axis=1) for i in range(len(events))])
        structure = structure_of(system)
        modular, whole = modular_of(structure, DEFAULT_CAPS), bdd_of(structure, DEFAULT_CAPS)
        for function in (ModularFunction(modular, range(len(q))), BDDFunction(whole, range(len(q)))):
            for side in (True, False):
                found = function(1 - q[:, None], q[:, None], side)
                expected = [(others * (up == states.T)) @ (down != side) for up in (1, 0)]
                assert (
                    pytest.approx(np.array(expected), rel=1e-12, abs=0)
                    == np.hstack([found.given_up, found.given_down]).T
                )
            assert found.fails[0] == pytest.approx(chances.prod(axis=1) @ down, rel=1e-12, abs=0)
            flipped = down[np.arange(len(states)) ^ 2 ** np.arange(len(q))[::-1, None]]
            critical = (others * (states.T == 0) * (down & ~flipped)).sum(axis=1)
            assert function.critical(1 - q[:, None], q[:, None])[:, 0] == pytest.approx(
                critical, rel=1e-9, abs=0
            )
        assert system.irrelevant_components() == list(itertools.compress(events, critical == 0))

        # A set is minimal if changing any one of its members changes the system.
        for side, listed, count in (
            (0, system.cut_sets, system.cut_set_count),
            (1, system.path_sets, system.path_set_count),
        ):
            minimal = (down != side) & ((flipped != down) | (side != states.T)).all(axis=0)
            sets = [frozenset(itertools.compress(events, state == side)) for state in states[minimal]]
            assert (set(listed()), count()) == (set(sets), len(sets))
            assert list(map(len, listed(limit=3))) == sorted(map(len, sets))[:3]
        model = sg.Model(
            system,
            {
                event.upper(): sg.Exponential(rate=-math.log1p(-own))
                for event, own in zip(events, q, strict=True)
            },
        )
        expected = sorted(
            (math.prod(q[int(name[1:])] for name in own) for own in system.cut_sets()), reverse=True
        )[:5]
        probable = model.probable_cut_sets(1, limit=5)
        assert [own.probability for own in probable] == pytest.approx(expected, rel=1e-9, abs=0)
        assert probable[0].share == pytest.approx(expected[0] / found.fails[0], rel=1e-9)


def test_the_sets_of_a_graph_are_counted():
    """The simple paths between opposite corners of a grid: OEIS A007764."""
    cells = list(itertools.product(range(6), repeat=2))
    links = [((r, c), near) for r, c in cells for near in ((r + 1, c), (r, c + 1)) if max(near) < 6]
    system = sg.System(links, {"A": "links"}, source=(0, 0), sink=(5, 5))
    assert system.path_set_count() == 1_262_816


def test_a_tree_that_is_too_large_is_refused():
    """Random cut sets have no small BDD in any order."""
    rng = random.Random(0)
    system = sg.System.from_cut_sets([rng.sample(range(40), 4) for _ in range(150)], {"A": range(40)})
    with pytest.raises(sg.TooLargeError, match="--cap memory"):
        system.cut_set_count(caps=sg.Caps(memory=100_000))


def test_probable_cut_sets_are_refused_under_dependence():
    model = sg.Model(sg.series_parallel({"A": 2}), {"A": sg.Exponential(rate=1)}, sg.Gumbel(2))
    with pytest.raises(sg.InputError, match="only for independent components, and this model has a copula"):
        model.probable_cut_sets(1)


def test_the_command_counts_the_sets_and_ranks_the_cut_sets(run):
    tank = ["structure", ROOT / "examples" / "tank" / "tank.xml", "--at", 8760, "--limit", 2]
    found = run(*tank, "--json")
    assert (found["cut_set_count"], found["path_set_count"]) == (5, 6)
    relay, sensors = found["probable_cut_sets"]
    assert (relay["components"], len(sensors["components"])) == (["relay"], 2)
    assert sensors["probability"] == pytest.approx(math.expm1(-8e-6 * 8760) ** 2, rel=1e-12)
    assert relay["share"] == pytest.approx(relay["probability"] / 0.0303253, rel=1e-5)
    assert "15.1%\n\nA share is" in run(*tank)
