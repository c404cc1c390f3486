"""The simulation and the analytic code, each as a check on the other."""

import math
import re
import tracemalloc
from itertools import cycle, product

import numpy as np
import pytest
import scipy.stats
from cases import COSTS, FEEDER, FIGURE_1, ONE, RATES, random_costs, random_laws, random_spares
from graphs import KINDS, node_grid, random_plan

import structgraph as sg
from structgraph import simulate
from structgraph.dependence.copula import dependence_of
from structgraph.distributions.adapters import as_law
from structgraph.distributions.laws import Fixed
from structgraph.simulation.ages import ages
from structgraph.simulation.moments import Moments

pytestmark = pytest.mark.filterwarnings("error::structgraph.StructgraphWarning")

USUAL = [sg.Independent(), sg.Gumbel(2), sg.Clayton(1.5), sg.Frank(5), sg.Joe(2.5), sg.Gaussian(0.6)]
WEAK = [sg.Gumbel(1 + 1e-9), sg.Clayton(1e-12), sg.Frank(1e-9), sg.Joe(1 + 1e-9), sg.Gaussian(1e-9)]
STRONG = [sg.Gumbel(200), sg.Clayton(1000), sg.Frank(900), sg.Joe(200), sg.Gaussian(0.9999)]
STRONGEST = [sg.Gumbel(1e6), sg.Clayton(1e6), sg.Frank(1e6), sg.Joe(1e6)]
PRICES = sg.Costs({"A": 3}, {"A": 1}, 10)


def score(found, truth):
    return (found.estimate - truth) / found.stderr


def assert_agrees(model, costs, spares, age, seed=0, runs=40_000):
    found = simulate(model, costs, spares, replace_at=age, runs=runs, seed=seed)
    rate, mttf = sg.cost_rate(model, costs, spares, replace_at=age), model.mttf(spares)
    for figure, truth in ((found.cost_rate, rate), (found.mttf, mttf)):
        assert abs(score(figure, truth)) < 4
        assert figure.stderr < 0.015 * truth
    return found


@pytest.mark.parametrize("coupled", [False, True])
@pytest.mark.parametrize("copula", USUAL + WEAK + STRONG, ids=repr)
def test_each_copula_agrees_with_the_analytic_cost(copula, coupled):
    model = sg.Model(FIGURE_1, RATES, copula, couple_spares=coupled)
    # A run to an age gives the mean life too, so the extreme copulas need only one policy for each coupling.
    for age in [None, 3] if copula in USUAL else [3 if coupled else None]:
        assert_agrees(model, COSTS, {"A": 2, "B": 1}, age, seed=int(age is not None))


def scenarios():
    """Three systems of each kind, with the copulas, the couplings and the policies dealt out in turn."""
    kinds = [kind for kind in KINDS for _ in range(3)]
    couplings = cycle(["banks coupled", "banks coupled", "spares coupled", "spares coupled"])
    policies = cycle(["age", "age", "age", "to failure", "to failure"])
    for seed, (kind, copula, coupling, policy) in enumerate(zip(kinds, cycle(USUAL), couplings, policies)):
        name = f"{kind}, {copula!r}, {coupling}, {policy}, seed {seed}"
        yield pytest.param(kind, copula, coupling == "spares coupled", policy == "age", seed, id=name)


@pytest.mark.parametrize(("kind", "copula", "coupled", "by_age", "seed"), list(scenarios()))
def test_random_systems_agree_with_the_analytic_cost(kind, copula, coupled, by_age, seed):
    system = random_plan(kind, seed).system()
    model = sg.Model(system, random_laws(system.types, seed), copula, couple_spares=coupled)
    costs, spares = random_costs(system.types, seed), random_spares(system.types, seed)
    assert_agrees(model, costs, spares, model.mttf(spares) if by_age else None, seed)


@pytest.mark.parametrize("coupled", [False, True])
def test_spares_by_component_and_the_optimal_age(coupled):
    laws = {"A": sg.Weibull(shape=3, scale=5), "B": sg.Gamma(shape=4, scale=1)}
    model = sg.Model(FIGURE_1, laws, sg.Gumbel(1.5), couple_spares=coupled)
    costs = sg.Costs(COSTS.replace, COSTS.refresh, 60)
    found = assert_agrees(model, costs, {1: 3, 6: 1}, "optimal")
    assert 0 < found.replace_at < model.mttf(found.spares)
    assert found.to_dict()["spares"] == {"1": 3, "2": 0, "5": 0, "3": 0, "4": 0, "6": 1}


@pytest.mark.parametrize("copula", USUAL + WEAK + STRONG + STRONGEST, ids=repr)
def test_draws_have_uniform_margins_and_the_right_kendall(copula):
    with np.errstate(all="ignore"):
        first, second = dependence_of(copula).sample(np.random.default_rng(1), 2, 20_000)
    assert scipy.stats.kstest(first, "expon").pvalue > 1e-3
    assert (first != second).all()
    tau = scipy.stats.kendalltau(first, second).statistic
    assert abs(tau - copula.kendall) < 4 * math.sqrt(2 * (1 - copula.kendall**2) / 20_000)


class Rayleigh:
    def sf(self, t):
        return np.exp(-((t / 3) ** 2))

    def cdf(self, t):
        return -np.expm1(-((t / 3) ** 2))


LAWS = {
    "exponential": sg.Exponential(mean=1e9),
    "weibull": sg.Weibull(shape=0.4, scale=3),
    "lognormal": sg.Lognormal(mu=-2, sigma=1.5),
    "gamma": sg.Gamma(shape=0.3, scale=7),
    "lomax": sg.Lomax(shape=2.5, scale=4),
    "scipy": scipy.stats.weibull_min(2, loc=1, scale=5),
    "scipy without an inverse": scipy.stats.foldnorm(1.5),
    "any object": Rayleigh(),
}


@pytest.mark.parametrize("name", LAWS)
def test_each_law_is_inverted(name):
    law, hazard = as_law(name, LAWS[name]), np.geomspace(1e-6, 20, 40).reshape(4, 10)
    assert -np.log(law.sf(ages(law, hazard))) == pytest.approx(hazard, rel=1e-7)


@pytest.mark.parametrize("age", [None, 2])
def test_standard_errors_are_honest(age):
    model, spares = sg.Model(FIGURE_1, RATES, sg.Gumbel(2)), {"A": 1}
    rate, mttf = sg.cost_rate(model, COSTS, spares, replace_at=age), model.mttf(spares)
    found = [simulate(model, COSTS, spares, replace_at=age, runs=2000, seed=seed) for seed in range(300)]
    scores = np.array([[score(one.cost_rate, rate), score(one.mttf, mttf)] for one in found])
    assert scores.mean(axis=0) == pytest.approx([0, 0], abs=4 / math.sqrt(300))
    assert scores.std(axis=0) == pytest.approx([1, 1], abs=4 / math.sqrt(600))


def test_merged_moments_are_those_of_the_whole():
    values = np.random.default_rng(0).exponential(size=(3, 100))
    merged = Moments.of(values[:, :1]) + Moments.of(values[:, 1:30]) + Moments.of(values[:, 30:])
    assert merged.products == pytest.approx(99 * np.cov(values))
    assert merged.effective_runs(1) == pytest.approx(100 / scipy.stats.kurtosis(values[1], fisher=False))


@pytest.mark.parametrize("unit", [1e-100, 1e100])
def test_the_unit_of_time_does_not_matter(unit):
    usual, scaled = (simulate(sg.Model(ONE, {"A": sg.Exponential(mean=m)}), PRICES) for m in (1, unit))
    assert scaled.mttf.stderr / unit == pytest.approx(usual.mttf.stderr)
    assert scaled.cost_rate.stderr * unit == pytest.approx(usual.cost_rate.stderr)


def test_an_infinite_mean_life_gets_no_figure():
    model = sg.Model(ONE, {"A": sg.Lomax(shape=0.9, scale=1)})
    with pytest.warns(sg.StructgraphWarning, match="no cost rate"):
        printed = simulate(model, PRICES).to_dict()
    assert printed["mttf"] is None and "cost_rate" not in printed
    found = simulate(model, PRICES, replace_at=2)
    assert found.mttf.estimate == math.inf
    assert abs(score(found.cost_rate, sg.cost_rate(model, PRICES, replace_at=2))) < 4


def test_the_tail_is_that_of_the_system():
    series, laws = sg.k_out_of_n(8, {"A": 8}), {"A": sg.Lomax(shape=0.9, scale=1)}
    assert_agrees(sg.Model(series, laws), PRICES, None, None)
    assert simulate(sg.Model(series, laws, sg.Clayton(1))).mttf.estimate == math.inf
    with pytest.warns(sg.StructgraphWarning, match="variance may be infinite"):
        simulate(sg.Model(series, laws, sg.Gumbel(4)))


def test_a_mean_that_cannot_be_decided_is_left_out():
    laws = dict.fromkeys("AB", sg.Lomax(shape=0.5, scale=1))
    model = sg.Model(node_grid(8).system(), laws, caps=sg.Caps(memory=2**15))
    with pytest.warns(sg.StructgraphWarning, match="may be infinite, so none is given"):
        assert "mttf" not in simulate(model, runs=100).to_dict()


def test_a_wide_law_and_ties_are_warned_of():
    with pytest.warns(sg.StructgraphWarning, match="a few extreme runs"):
        assert simulate(sg.Model(ONE, {"A": sg.Lognormal(mu=0, sigma=3)})).cautions
    narrow = sg.Model(sg.k_out_of_n(3, {"A": 3}), {"A": scipy.stats.uniform(1, 1e-15)})
    with pytest.warns(sg.StructgraphWarning, match="very time"):
        simulate(narrow, PRICES, runs=1000)


def test_no_failure_seen_is_not_certainty():
    model, costs = sg.Model(ONE, {"A": sg.Exponential(rate=1e-4)}), sg.Costs({"A": 1}, {"A": 1}, 1e6)
    with pytest.warns(sg.StructgraphWarning, match="only 0 system failures"):
        found = simulate(model, costs, replace_at=1, runs=1000)
    assert abs(score(found.cost_rate, sg.cost_rate(model, costs, replace_at=1))) < 4


def test_memory_does_not_grow_with_the_runs():
    model, peaks = sg.Model(ONE, {"A": sg.Exponential(rate=1)}), []
    for runs in (20_000, 2_000_000):
        tracemalloc.start()
        simulate(model, runs=runs)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 2 * peaks[0]


def test_what_cannot_be_simulated_is_refused():
    model = sg.Model(FIGURE_1, RATES)
    for wrong, message in [
        (sg.Model(FIGURE_1, RATES, lambda u: u.prod(axis=-1)), "copula of your own"),
        (sg.Model(sg.System.from_signature(FIGURE_1.signature()), RATES), "only by its signature"),
        (sg.Model(ONE, {"A": Fixed(reliability=0.9)}), "no lifetime"),
        (FIGURE_1, "Model"),
    ]:
        with pytest.raises(sg.InputError, match=message):
            simulate(wrong)
    for key, value in [*product(["runs", "seed", "replace_at", "executor"], [-1, "x"]), ("runs", 1)]:
        with pytest.raises(sg.InputError, match=key):
            simulate(model, COSTS, **{key: value})
    with pytest.raises(sg.InputError, match="needs costs"):
        simulate(model, replace_at="optimal")


def test_the_command(run, write):
    study, text = sg.load(FEEDER), FEEDER.read_text(encoding="utf-8")
    found = simulate(study.model, study.costs, {"A": 1}, replace_at=2, runs=5000, seed=7)
    flags = ["--spares", "A=1", "--runs", "5e3", "--seed", 7]
    aged = write(text + "\nreplace_at = 2\n")
    assert run("simulate", FEEDER, *flags, "--replace-at", 2, "--json") == found.to_dict()
    assert run("simulate", aged, *flags, "--json") == found.to_dict()
    assert run("simulate", aged, *flags, "--replace-at", "never", "--json")["replace_at"] is None
    for shown in (run("simulate", aged, *flags), found._repr_html_()):
        assert "replace at age 2" in shown and f"{found.cost_rate.estimate:.6g} ± " in shown
    bare = run("simulate", write(re.sub(r"(?m)^\w+_cost.*", "", text)), *flags, "--json")
    assert "cost_rate" not in bare and bare["mttf"] == pytest.approx(found.to_dict()["mttf"])
    assert "failure_cost" in run("simulate", write(re.sub(r"(?m)^failure_cost.*", "", text)), status=2)
