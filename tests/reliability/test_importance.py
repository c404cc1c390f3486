"""Importance, against sums over states."""

import itertools
import math

import numpy as np
import pytest
from cases import FEEDER, FIGURE_1, RATES, random_laws
from graphs import KINDS, random_plan

import structgraph as sg
from structgraph.reliability.lifetime import SystemLifetime


def state_probabilities(alive, copula):
    """The probability of each set of working components, by inclusion-exclusion on the copula itself."""
    names = list(alive)
    sets = [frozenset(up) for k in range(len(names) + 1) for up in itertools.combinations(names, k)]
    joint = {up: copula([alive[name] for name in up]) for up in sets}
    return {up: sum((-1) ** len(more - up) * joint[more] for more in sets if more >= up) for up in sets}


@pytest.mark.parametrize("theta", [0, 2])
@pytest.mark.parametrize("kind", KINDS)
def test_every_measure_against_a_sum_over_states(kind, theta):
    plan = random_plan(kind, 2, most=6)
    laws, works, spares = random_laws(plan.types, 2), plan.states(), {plan.components[0]: 1}
    alive = {
        name: 1 - laws[t].cdf(0.6) ** (1 + spares.get(name, 0))
        for t, names in plan.types.items()
        for name in names
    }
    state = state_probabilities(
        alive, (lambda u: (sum(x**-theta - 1 for x in u) + 1) ** (-1 / theta)) if theta else math.prod
    )
    found = sg.importance(sg.Model(plan.system(), laws, sg.Clayton(theta)), 0.6, spares)

    def fails(change):
        return sum(p for up, p in state.items() if not works[change(up)])

    def worths(names):
        broken, mended = fails(lambda up: up - names), fails(lambda up: up | names)
        return {
            "risk_achievement_worth": broken / total,
            "risk_reduction_worth": total / mended if mended else math.inf,
        }

    total = fails(lambda up: up)
    for name, row in found.components.items():
        critical = [up for up in state if works[up | {name}] and not works[up - {name}]]
        wanted = worths({name}) | {
            "birnbaum": sum(state[up] for up in critical),
            "criticality": sum(state[up] for up in critical if name not in up) / total,
            "structural": len(critical) / len(state),
        }
        assert {key: row[key] for key in wanted} == pytest.approx(wanted, rel=1e-7, abs=1e-12)
    for name, members in plan.types.items():
        wanted = worths(set(members)) | {"birnbaum": sum(found.components[c]["birnbaum"] for c in members)}
        assert {key: found.types[name][key] for key in wanted} == pytest.approx(wanted, rel=1e-7, abs=1e-12)
    assert sum(row["barlow_proschan"] for row in found.types.values()) == pytest.approx(1, rel=1e-8)
    assert bool(found.definition) == bool(theta)


def test_barlow_proschan_of_identical_components_is_the_shapley_value():
    bridge = sg.System([("s", 1, 4, "t"), ("s", 2, 5, "t"), (1, 3, 5), (2, 3, 4)], {"A": "nodes"})
    found = sg.importance(sg.Model(bridge, {"A": sg.Weibull(shape=2, scale=3)}, sg.Gaussian(0.5)))
    assert found.of("barlow_proschan") == pytest.approx(
        dict.fromkeys([1, 2, 4, 5], 7 / 30) | {3: 1 / 15}, rel=1e-8
    )


def short_life_beside_long_ones(count, rate, **model):
    """Component `a`, of rate 1, in parallel with `count` others. It ends the system only by outliving them all."""
    system = sg.System.from_path_sets(
        [[x] for x in ["a", *range(count)]], {"A": ["a"], "B": list(range(count))}
    )
    return sg.Model(system, {"A": sg.Exponential(rate=1), "B": sg.Exponential(rate=rate)}, **model)


@pytest.mark.parametrize(("count", "rate"), [(2, 1e-6), (5, 1e-3), (8, 1e-6)])
@pytest.mark.parametrize(("spares", "standby"), [(0, {}), (1, {}), (1, {"A": "cold"})])
def test_a_tiny_barlow_proschan_importance_keeps_its_digits(count, rate, spares, standby):
    def outlives(own):
        return math.prod(k * rate / (own + k * rate) for k in range(1, count + 1))

    if standby:
        wanted = outlives(1) * sum(1 / (1 + k * rate) for k in range(count + 1))
    else:
        wanted = 2 * outlives(1) - outlives(2) if spares else outlives(1)
    found = sg.importance(short_life_beside_long_ones(count, rate, standby=standby), spares={"A": spares})
    assert found.components["a"]["barlow_proschan"] == pytest.approx(wanted, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("copula", "wanted"),
    [(sg.Gumbel(1.5), 5.999999964e-27), (sg.Clayton(1), 5.6249946135e-19), (sg.Frank(2), 7.7393937878e-19)],
)
def test_a_tiny_barlow_proschan_importance_under_a_copula(copula, wanted):
    """The values are integrals of the copula's derivative, by inclusion-exclusion with 90 digits."""
    found = sg.importance(short_life_beside_long_ones(3, 1e-6, copula=copula))
    assert found.components["a"]["barlow_proschan"] == pytest.approx(wanted, rel=1e-9, abs=0)


def test_a_barlow_proschan_importance_that_lacks_digits_is_left_out(monkeypatch):
    integrate = SystemLifetime.cycle

    def coarse_only(lifetime, terms, floor=1):
        if floor < 1e-10:
            raise sg.AccuracyError("No convergence.")
        return integrate(lifetime, terms, floor)

    monkeypatch.setattr(SystemLifetime, "cycle", coarse_only)
    with pytest.warns(UserWarning, match="left out"):
        found = sg.importance(short_life_beside_long_ones(2, 1e-6))
    assert found.of("barlow_proschan") == pytest.approx({0: 0.5, 1: 0.5}, abs=1e-9)
    assert found.to_dict()["components"]["a"]["barlow_proschan"] is None
    assert "nan" not in str(found)


@pytest.mark.parametrize("p", [1e-12, 1 - 1e-12])
def test_tiny_importances_keep_their_digits(p):
    law = sg.Fixed(p)
    system = sg.k_out_of_n(4 if p < 0.5 else 1, {"A": 4})
    found = sg.importance(sg.Model(system, {"A": law}), 1).components["A1"]
    assert found["birnbaum"] == pytest.approx(min(law.sf(1), law.cdf(1)) ** 3, rel=1e-9, abs=0)


def test_an_infinite_worth_is_null_and_what_doesnt_apply_is_left_out(run, write, tmp_path):
    path = write(
        'at_least = 1\ntypes.A = { components = [1, 2], lifetime = { law = "fixed", reliability = 0.9 } }'
    )
    row = run("importance", path, "--at", 1, "--json")["components"]["1"]
    assert (row["risk_reduction_worth"], row["risk_achievement_worth"]) == (None, pytest.approx(10))
    assert "barlow_proschan" not in row
    assert "infinite" in run(
        "importance", path, "--at", 1, "--measure", "risk_reduction_worth", "--plot", tmp_path / "p.png"
    )
    assert "criticality" not in run("importance", FEEDER, "--at", 0, "--json")["components"]["1"]
    bare = write("at_least = 1\ntypes.A.components = [1, 2]")
    assert run("importance", bare, "--json")["components"]["1"] == {"structural": pytest.approx(0.5)}


def test_the_diagram_is_darker_where_importance_is_higher():
    shade = sg.importance(sg.Model(FIGURE_1, RATES), 1).of("birnbaum")
    ax = sg.draw(FIGURE_1, shade=shade)
    light = {}
    for text in ax.texts:
        for patch in ax.patches:
            if hasattr(patch, "get_center") and np.allclose(patch.get_center(), text.get_position()):
                light[int(text.get_text())] = sum(patch.get_facecolor())
    ranked = [light[name] for name in shade]
    assert ranked == sorted(ranked)
    assert ranked[0] < ranked[-1]
