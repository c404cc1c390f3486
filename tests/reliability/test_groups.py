"""Groups and shocks against a state-by-state sum in 60 digits, and against the identities that they must keep."""

import itertools
import random

import mpmath
import numpy as np
import pytest
import scipy.stats as st
from cases import COSTS, FIGURE_1, ONE, RATES, random_laws

import structgraph as sg
from structgraph.api.model import model_of
from structgraph.api.system import structure_of

SPARES = {"A": 2, "B": 1}
GENERATORS = {
    sg.Gumbel: (lambda u, theta: (-mpmath.log(u)) ** theta, lambda s, theta: mpmath.exp(-(s ** (1 / theta)))),
    sg.Clayton: (lambda u, theta: u**-theta - 1, lambda s, theta: (1 + s) ** (-1 / theta)),
}


def copula_value(copula, u):
    generator, inverse = GENERATORS[sg.Clayton if isinstance(copula, sg.Clayton) else sg.Gumbel]
    theta = mpmath.mpf(copula.theta)
    return inverse(mpmath.fsum(generator(own, theta) for own in u), theta)


@mpmath.workdps(60)
def by_states(model, t, spares, forced=None):
    """The unreliability with exponential lives and active spares. `forced` fixes components or shocks as up or down."""
    forced, system = forced or {}, model.system
    names, network = [name for own in system.types.values() for name in own], structure_of(system).network
    members = {
        name: {*group.components, *(own for kind in group.types for own in system.types[kind])}
        for name, group in model.groups.items()
    }
    rate = {
        name: mpmath.mpf(model.lifetimes[kind].rate) for kind, own in system.types.items() for name in own
    }
    shocks = {name: group.shock.rate for name, group in model.groups.items() if group.shock}
    for name, group in model.groups.items():
        if group.beta:
            shocks[name] = group.beta * rate[min(members[name])]
            rate |= {own: (1 - mpmath.mpf(group.beta)) * rate[own] for own in members[name]}
    units = {name: spares.get(kind, 0) + 1 for kind, own in system.types.items() for name in own}
    alive = {name: 1 - (1 - mpmath.exp(-rate[name] * t)) ** units[name] for name in names}

    def all_survive(state):
        up = {name for name, own in zip(names, state, strict=True) if own}
        inner = []
        for name, group in model.groups.items():
            if group.copula:
                inner.append(copula_value(group.copula, [alive[own] for own in up & members[name]]))
                up -= members[name]
        return copula_value(model.copula, [*inner, *(alive[own] for own in up)])

    states = list(itertools.product([False, True], repeat=len(names)))
    exactly = np.array([all_survive(state) for state in states], object).reshape([2] * len(names))
    for axis in range(len(names)):
        down, up = np.moveaxis(exactly, axis, 0)
        exactly = np.moveaxis(np.stack([down - up, up]), 0, axis)
    total = 0
    for spared in itertools.product([False, True], repeat=len(shocks)):
        chance, up = 1, np.array(states).T
        for row, name in enumerate(names):
            up[row] = forced.get(name, up[row])
        for (name, own), no_shock in zip(shocks.items(), spared, strict=True):
            chance *= mpmath.exp(-mpmath.mpf(own) * t) if no_shock else -mpmath.expm1(-mpmath.mpf(own) * t)
            up[[names.index(own) for own in members[name]]] &= forced.get(name, no_shock)
        total += chance * exactly.ravel()[~network.works(up)].sum()
    return total


def random_model(seed, **options):
    rng = random.Random(seed)
    names = rng.sample(range(1, 7), 6)
    outer = [sg.Independent(), sg.Gumbel(1.3), sg.Clayton(0.4)][seed % 3]
    families = [type(outer)] * 2 if seed % 3 else [sg.Clayton, sg.Gumbel]
    groups = {
        f"room {k}": sg.Group(components=own, copula=family(kendall=rng.uniform(0.25, 0.7)))
        for k, (own, family) in enumerate(zip((names[:3], names[3:5]), families, strict=True))
    }
    if seed % 2:
        groups["beta"] = sg.Group(components=[3, 6], beta=0.2)
        groups["fire"] = sg.Group(components=rng.sample(names, 2), shock=sg.Exponential(rate=0.05))
        groups["flood"] = sg.Group(components=rng.sample(names, 3), shock=sg.Exponential(rate=0.01))
    return sg.Model(FIGURE_1, RATES, outer, groups=groups, **options)


@pytest.mark.parametrize("seed", range(6))
def test_both_tails_against_the_sum_over_states(seed):
    times = [1e-5, 2, 60]
    expected = [by_states(random_model(seed), t, SPARES) for t in times]
    for method in ("auto", "paths"):
        model = random_model(seed, method=method)
        assert model.unreliability(times, SPARES) == pytest.approx(np.array(expected, float), rel=5e-8, abs=0)
        assert model.reliability(60, SPARES) == pytest.approx(float(1 - expected[-1]), rel=5e-8, abs=0)


@pytest.mark.parametrize(("seed", "at"), [(1, 2), (3, 1e-4)])
def test_importance_against_the_sum_over_states(seed, at):
    model = random_model(seed)
    found, fails = sg.importance(model, at=at, spares=SPARES), by_states(model, at, SPARES)
    assert list(found.shocks) == ["beta", "fire", "flood"]
    rows = {**found.components, **found.shocks}
    for name, row in rows.items():
        mended, broken = (by_states(model, at, SPARES, {name: up}) for up in (True, False))
        with mpmath.workdps(60):
            expected = [broken - mended, broken / fails, fails / mended]
        keys = ("birnbaum", "risk_achievement_worth", "risk_reduction_worth")
        assert [row[key] for key in keys] == pytest.approx(np.array(expected, float), rel=1e-6, abs=0)
    assert sum(row["barlow_proschan"] for row in rows.values()) == pytest.approx(1, rel=1e-6)


def test_a_tiny_birnbaum_measure_keeps_its_digits_behind_a_shock():
    laws, beta, at = {"A": sg.Exponential(rate=1)}, 0.1, 1e-6
    model = sg.Model(sg.series_parallel({"A": 4}), laws, groups={"all": sg.Group(types=["A"], beta=beta)})
    expected = (-np.expm1(-(1 - beta) * at)) ** 3 * np.exp(-beta * at)
    found = sg.importance(model, at=at).of("birnbaum")
    assert list(found.values()) == pytest.approx([expected] * 4, rel=1e-9, abs=0)


def test_nested_gaussian_groups_against_the_orthant_formula():
    """At their medians, three normal lives all survive with probability 1/8 + sum arcsin(rho_ij) / (4 pi)."""
    system, laws = (
        sg.series_parallel({"A": 1, "B": 1, "C": 1}),
        dict.fromkeys("ABC", sg.Lognormal(mu=0, sigma=1)),
    )
    model = sg.Model(
        system, laws, sg.Gaussian(0.3), groups={"g": sg.Group(types=["A", "C"], copula=sg.Gaussian(0.8))}
    )
    assert model.reliability(1) == pytest.approx(
        1 / 8 + np.arcsin([0.3, 0.3, 0.8]).sum() / (4 * np.pi), rel=1e-8
    )


def figures(model):
    rates = [sg.cost_rate(model, COSTS, SPARES, replace_at=age) for age in (0.7, None)]
    dead = [model.dead_units(SPARES, **{key: 1.5})["A"] for key in ("survived_to", "failed_before")]
    return [*rates, *dead, model.unreliability(1e-4, SPARES)]


@pytest.mark.parametrize(
    ("copula", "coupled"),
    [
        (sg.Gumbel(2), False),
        (sg.Clayton(3), True),
        (sg.Frank(5), False),
        (sg.Joe(1.5), True),
        (sg.Gaussian(0.6), False),
    ],
    ids=repr,
)
def test_one_group_of_everything_is_the_systems_copula(copula, coupled):
    laws, groups = random_laws("AB", repr(copula)), {"all": sg.Group(types=["A", "B"], copula=copula)}
    expected = figures(sg.Model(FIGURE_1, laws, copula, couple_spares=coupled))
    found = figures(sg.Model(FIGURE_1, laws, couple_spares=coupled, groups=groups))
    assert found == pytest.approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize("family", [sg.Gumbel, sg.Clayton, sg.Gaussian])
def test_groups_nested_at_the_outer_strength_change_nothing(family):
    def nested(kendall):
        groups = {
            name: sg.Group(components=list(name), copula=family(kendall=kendall)) for name in ("234", "56")
        }
        return sg.Model(FIGURE_1, RATES, family(kendall=0.3), groups=groups)

    plain = sg.Model(FIGURE_1, RATES, family(kendall=0.3))
    assert sg.cost_rate(nested(0.3), COSTS, SPARES) == sg.cost_rate(plain, COSTS, SPARES)
    # Just above it, the whole machinery of nesting is at work.
    assert nested(0.3 + 1e-6).reliability([1, 6], SPARES) == pytest.approx(
        plain.reliability([1, 6], SPARES), rel=1e-5
    )


def test_no_beta_is_independence():
    def with_beta(beta):
        return figures(sg.Model(FIGURE_1, RATES, groups={"a": sg.Group(types=["A"], beta=beta)}))

    expected = figures(sg.Model(FIGURE_1, RATES))
    assert with_beta(0) == expected
    assert with_beta(1e-20) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("beta", [1e-4, 0.3, 0.999])
@pytest.mark.parametrize(
    "law",
    [sg.Weibull(shape=6, scale=2), sg.Gamma(shape=3, scale=1), sg.Lomax(shape=2, scale=1), st.lognorm(0.5)],
    ids=["weibull", "gamma", "lomax", "scipy"],
)
def test_a_lone_unit_keeps_its_law_under_any_beta(law, beta):
    plain, model = (sg.Model(ONE, {"A": law}, groups={"a": sg.Group(types=["A"], beta=b)}) for b in (0, beta))
    costs, times = sg.Costs({"A": 3}, {"A": 1}, 10), [0.01, 1, 3]
    assert model.unreliability(times) == pytest.approx(law.cdf(times), rel=1e-10, abs=0)
    for age in (1, None):
        expected = sg.cost_rate(plain, costs, replace_at=age)
        assert sg.cost_rate(model, costs, replace_at=age) == pytest.approx(expected, rel=1e-8)


def test_no_number_of_spares_beats_the_shock():
    law, groups = sg.Weibull(shape=10, scale=1), {"a": sg.Group(types=["A"], beta=0.001)}
    for standby, at, enough in (({}, 1, 200), ({"A": "cold"}, 2.1, 9)):
        model, shock = sg.Model(ONE, {"A": law}, standby=standby, groups=groups), np.exp(-0.001 * at**10)
        found = [model.reliability(at, {"A": spares}) for spares in (0, 1, 2, enough)]
        assert found == sorted(found)
        assert found[-1] == pytest.approx(shock, rel=1e-12)


def test_a_group_that_is_spread_over_a_system_of_many_types():
    """Each pair has one member. Bringing them together would take 2 ** 24 nodes, so the group keeps its frailty."""
    pairs = [(f"a{i}", f"b{i}") for i in range(24)]
    system = sg.System.from_cut_sets(pairs, {"A": [a for a, _ in pairs]} | {f"T{b}": [b] for _, b in pairs})
    laws = {kind: sg.Exponential(rate=1 + k / 10) for k, kind in enumerate(system.types)}
    caps = sg.Caps(table_cells=2**14)
    model = sg.Model(system, laws, groups={"a": sg.Group(types=["A"], copula=sg.Clayton(2))}, caps=caps)
    others = np.array([laws[f"T{b}"].cdf(0.2) for _, b in pairs])
    expected = st.gamma(0.5).expect(
        lambda w: np.prod(1 + others * np.expm1(-w * np.expm1(0.4))), epsabs=1e-13
    )
    assert model.reliability(0.2) == pytest.approx(expected, rel=1e-8)
    assert model_of(model).grouping.chosen[1] == 0
    nested = sg.Model(system, laws, sg.Clayton(1), groups=model.groups, caps=caps)
    with pytest.raises(sg.TooLargeError, match="groups are spread so widely"):
        nested.reliability(0.2)


def test_forty_groups_across_two_trains():
    """Each room holds one component of each train, so a train's own order keeps no group together."""
    trains = [[f"{train}{i}" for i in range(40)] for train in "ab"]
    system = sg.System([["s", *train, "t"] for train in trains], {"A": trains[0], "B": trains[1]})
    groups = {
        f"room {i}": sg.Group(components=own, copula=sg.Gumbel(2))
        for i, own in enumerate(zip(*trains, strict=True))
    }
    model = sg.Model(system, {"A": sg.Exponential(rate=0.03), "B": sg.Exponential(rate=0.04)}, groups=groups)
    assert model.reliability(1) == pytest.approx(np.exp(-1.2) + np.exp(-1.6) - np.exp(-2), rel=1e-8)


def test_a_target_that_the_shock_alone_misses_is_blamed_on_it():
    groups = {"flood": sg.Group(types=["A"], shock=sg.Exponential(rate=0.1))}
    model, costs = sg.Model(ONE, {"A": RATES["A"]}, groups=groups), sg.Costs({"A": 3}, {"A": 1}, 10)
    with pytest.raises(sg.NoOptimumError, match=r"shocks and beta factors alone hold it to 0\.9048"):
        sg.optimize(model, costs, {"A": 1}, min_reliability=0.95, at=1)
    with pytest.raises(sg.NoOptimumError, match="What binds: the stock"):
        sg.optimize(model, costs, {"A": 1}, min_reliability=0.9, at=1)
