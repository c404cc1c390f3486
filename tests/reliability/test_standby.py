"""Standby spares against closed forms, a Markov chain and reference values."""

import json
import math

import numpy as np
import pytest
import scipy.stats as st
from cases import COSTS, FIGURE_1, ONE, RATES, ROOT, random_laws
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.special import gammainc, gammaincc

import structgraph as sg
from structgraph.io.schema import read_copula, read_law

REFERENCES = json.loads((ROOT / "tests/data/standby_and_groups.json").read_text(encoding="utf-8"))["cases"]
SPARES = {"A": 2, "B": 1}
HOT = dict.fromkeys("AB", sg.Standby(dormancy=1))


def reference_model(case):
    def group(keys):
        if "copula" in keys:
            cause = {"copula": read_copula({key: keys[key] for key in ("copula", "theta")})}
        else:
            cause = {"beta": keys["beta"]} if "beta" in keys else {"shock": read_law(keys["shock"])}
        return sg.Group(components=keys.get("components", ()), types=keys.get("types", ()), **cause)

    types, dependence = case["types"], case.get("dependence", {})
    return sg.Model(
        FIGURE_1,
        {kind: read_law(keys["lifetime"]) for kind, keys in types.items()},
        read_copula(dependence),
        couple_spares=dependence.get("couple_spares", False),
        standby={kind: sg.Standby(**keys["standby"]) for kind, keys in types.items() if "standby" in keys},
        groups={name: group(keys) for name, keys in case.get("groups", {}).items()},
    )


@pytest.mark.parametrize("case", REFERENCES, ids=lambda case: case["name"])
def test_reference_values(case):
    model = reference_model(case)
    cost_rate = sg.cost_rate(model, COSTS, SPARES, replace_at=case["replace_at"])
    found = np.r_[model.reliability([1, 4, 10], SPARES), model.mttf(SPARES), cost_rate]
    expected = np.r_[case["reliability"], case["mttf"], case["cost_rate"]]
    if errors := case.get("stderr"):
        assert (
            np.abs(found - expected) < 4 * np.r_[errors["reliability"], errors["mttf"], errors["cost_rate"]]
        ).all()
    else:
        assert found == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("law", "shape"), [(sg.Exponential(rate=1), 1), (sg.Weibull(shape=1, scale=1), 1), (st.gamma(0.3), 0.3)]
)
def test_cold_units_give_erlangs_law_in_both_tails(law, shape):
    model, times = sg.Model(ONE, {"A": law}, standby={"A": "cold"}), np.geomspace(1e-20, 200, 40)
    for units in (2, 5):
        spares = {"A": units - 1}
        assert model.unreliability(times, spares) == pytest.approx(
            gammainc(units * shape, times), rel=1e-9, abs=0
        )
        assert model.reliability(times, spares) == pytest.approx(
            gammaincc(units * shape, times), rel=1e-9, abs=0
        )
        assert model.mttf(spares) == pytest.approx(units * shape, rel=1e-9)


@pytest.mark.parametrize(
    ("copula", "coupled"),
    [
        (None, False),
        (sg.Gumbel(1.4), True),
        (sg.Joe(2), False),
        (sg.Frank(4), True),
        (sg.Gaussian(0.4), False),
    ],
    ids=repr,
)
def test_hot_standby_that_never_fails_to_start_is_active(copula, coupled):
    laws, spares = random_laws("AB", repr(copula)), {"A": 1 if coupled else 2, "B": 0 if coupled else 1}

    def figures(standby):
        model = sg.Model(FIGURE_1, laws, copula, couple_spares=coupled, standby=standby)
        rates = [sg.cost_rate(model, COSTS, spares, replace_at=age) for age in (0.8, None)]
        dead = model.dead_units(spares, survived_to=0.8).values()
        return [*rates, *dead, *model.unreliability([1e-6, 0.5], spares), model.reliability(4, spares)]

    assert figures(HOT) == pytest.approx(figures({}), rel=1e-7, abs=0)


def test_a_warm_bank_and_a_shock_against_their_markov_chain():
    """The state is the number of living units. The cycle also ends when a valve in series fails."""
    rate, valve, shock, units, age = 0.7, 0.2, 0.05, 4, 2.5
    dormancy, start, switch = 0.3, 0.8, 0.9
    dead, failed, uptime = 0, 0, 0
    for share, starts in ((switch, start), (1 - switch, 0)):
        generator = np.zeros((units, units))
        for alive in range(1, units + 1):
            generator[alive - 1, alive - 1] = -rate * (1 + dormancy * (alive - 1)) - valve - shock
            for left in range(1, alive):
                generator[alive - 1, left - 1] = rate * starts * (1 - starts) ** (alive - 1 - left)
            generator[alive - 1, max(alive - 2, 0)] += rate * dormancy * (alive - 1)
        at_age = expm(generator * age)[-1]
        time_in = (at_age - np.eye(units)[-1]) @ np.linalg.inv(generator)
        dead += share * (units - (at_age + valve * time_in) @ np.arange(1, units + 1))
        failed, uptime = failed + share * (1 - at_age.sum()), uptime + share * time_in.sum()
    model = sg.Model(
        sg.series_parallel({"A": 1, "B": 1}),
        {"A": sg.Exponential(rate=rate), "B": sg.Exponential(rate=valve)},
        standby={"A": sg.Standby(dormancy=dormancy, start=start, switch=switch)},
        groups={"fire": sg.Group(types=["A"], shock=sg.Exponential(rate=shock))},
    )
    found = sg.cost_rate(model, sg.Costs({"A": 3, "B": 0}, {"A": 1, "B": 0}, 10), {"A": 3}, replace_at=age)
    assert found == pytest.approx((2 * dead + units + 10 * failed) / uptime, rel=1e-9)


@pytest.mark.parametrize(
    "law",
    [
        st.uniform(1, 2),
        st.weibull_min(0.5, loc=2),
        sg.Weibull(shape=30, scale=1e6),
        sg.Lomax(shape=1.5, scale=1),
    ],
    ids=["bounded", "delayed", "steep", "heavy"],
)
def test_the_mean_lives_of_cold_units_add_up(law):
    model = sg.Model(ONE, {"A": law}, standby={"A": sg.Standby(start=0.75, switch=0.8)})
    assert model.mttf({"A": 2}) == pytest.approx(model.mttf() * (1 + 0.8 * 2 * 0.75), rel=1e-7)
    assert model.dead_units({"A": 2})["A"] == pytest.approx(3, rel=1e-7)


def test_coupled_cold_units_against_their_joint_density():
    """Under Clayton 1, two unit exponential lives have the joint survival 1 / (exp(x) + exp(y) - 1)."""

    def unreliability(t):
        def density(x):
            return math.exp(-x) * -math.expm1(-2 * math.log1p(math.expm1(t - x) * math.exp(-x)))

        return quad(density, 0, t, epsabs=0, epsrel=1e-12)[0]

    model = sg.Model(
        ONE, {"A": sg.Exponential(rate=1)}, sg.Clayton(1), couple_spares=True, standby={"A": "cold"}
    )
    times = [1e-8, 0.01, 1, 6]
    assert model.unreliability(times, {"A": 1}) == pytest.approx(
        list(map(unreliability, times)), rel=1e-7, abs=0
    )
    assert model.mttf({"A": 1}) == pytest.approx(2, rel=1e-7)


def test_what_cant_be_computed_is_refused():
    model = sg.Model(FIGURE_1, RATES, sg.Gumbel(2), standby={"A": "cold"})
    with pytest.raises(sg.TooLargeError, match='"A" would have 101 standby spares'):
        model.reliability(1, {"A": 101})
    with pytest.raises(sg.InputError, match="no meaning with standby"):
        sg.cost_rate(model, COSTS, accounting="paper")
    with pytest.raises(sg.AccuracyError, match="too unlikely to condition on"):
        model.dead_units({"A": 1}, survived_to=200)


@pytest.mark.parametrize("shape", [0.15, 0.4, 2.5])
def test_cold_units_just_after_a_delayed_start(shape):
    model = sg.Model(ONE, {"A": st.gamma(shape, loc=8)}, standby={"A": "cold"})
    times = np.array([24.00001, 24.001, 27])
    assert model.unreliability(times, {"A": 2}) == pytest.approx(
        gammainc(3 * shape, times - 24), rel=1e-6, abs=0
    )
