"""Hazard rates, quantiles and the life that is left, against closed forms and sampled lifetimes."""

import math

import mpmath as mp
import numpy as np
import pytest
import scipy.stats
from cases import FEEDER

import structgraph as sg

ONE, PAIR = sg.series_parallel({"A": 1}), sg.series_parallel({"A": 2})
SERIES = sg.series_parallel({"A": 1, "B": 1})
UNIT, WEAR = sg.Exponential(rate=1), sg.Weibull(shape=2, scale=1)
RARE = sg.Exponential(rate=1e-12)
COIN = sg.Fixed(0.5)


def near(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def gumbel(*survivals):
    return mp.exp(-mp.sqrt(sum(mp.log(u) ** 2 for u in survivals)))


def either(u):
    return 2 * u - u * u


def cold(t):
    return (1 + t) * mp.exp(-t)


# A model, its spares or parts, its reliability, and the accuracy.
CASES = {
    "spares": (sg.Model(ONE, {"A": WEAR}), {"spares": {"A": 1}}, lambda t: either(mp.exp(-t * t)), 1e-9),
    "gumbel": (
        sg.Model(SERIES, {"A": UNIT, "B": WEAR}, sg.Gumbel(2)),
        {"spares": {"A": 1}},
        lambda t: gumbel(either(mp.exp(-t)), mp.exp(-t * t)),
        1e-9,
    ),
    "coupled clayton": (
        sg.Model(ONE, {"A": UNIT}, sg.Clayton(1), couple_spares=True),
        {"spares": {"A": 1}},
        lambda t: 2 * mp.exp(-t) - 1 / (2 * mp.exp(t) - 1),
        1e-9,
    ),
    "mixed": (
        sg.Model(ONE, {"A": {"a": UNIT, "b": WEAR}}),
        {"parts": {"A": {"a": 1, "b": 1}}},
        lambda t: mp.exp(-t) + mp.exp(-t * t) - mp.exp(-t - t * t),
        1e-9,
    ),
    "standby": (sg.Model(ONE, {"A": UNIT}, standby={"A": "cold"}), {"spares": {"A": 1}}, cold, 1e-9),
    "beta": (
        sg.Model(PAIR, {"A": UNIT}, groups={"g": sg.Group(types=["A"], beta=0.25)}),
        {},
        lambda t: mp.exp(-t / 4) * either(mp.exp(-3 * t / 4)),
        1e-9,
    ),
    "group": (
        sg.Model(PAIR, {"A": UNIT}, groups={"g": sg.Group(types=["A"], copula=sg.Gumbel(2))}),
        {},
        lambda t: 2 * mp.exp(-t) - mp.exp(-mp.sqrt(2) * t),
        5e-8,
    ),
}


def exact_rate(reliability, t):
    with mp.workdps(80):
        return float(mp.diff(lambda u: -mp.log(reliability(u)), mp.mpf(t), h=mp.mpf(t) * mp.mpf(10) ** -20))


def exact_failure(reliability, age, span):
    with mp.workdps(80):
        return float(1 - reliability(mp.mpf(age) + span) / reliability(mp.mpf(age)))


@pytest.mark.parametrize("name", CASES)
def test_every_figure_in_both_tails(name):
    model, fitted, reliability, rel = CASES[name]
    late = 8.5 if name in ("spares", "gumbel") else 72.0
    assert model.reliability(late, **fitted) < 1e-29
    times = [1e-8, 0.7, late]
    assert model.hazard(times, **fitted) == near([exact_rate(reliability, t) for t in times], rel)
    wanted = [1e-6, 0.1, 0.999]
    assert [exact_failure(reliability, 0, t) for t in model.quantile(wanted, **fitted)] == near(wanted, rel)
    for age in (0.7, late):
        spans, given = [1e-20, 0.3], {**fitted, "given_age": age}
        failed = [exact_failure(reliability, age, span) for span in spans]
        assert model.unreliability(spans, **given) == near(failed, rel)
        assert model.reliability(0.3, **given) == near(1 - failed[1], rel)
        assert model.hazard(0.3, **given) == near(exact_rate(reliability, age + 0.3), rel)
    assert exact_failure(reliability, late, model.quantile(0.1, **given)) == near(0.1, rel)
    left = mp.quad(lambda s: reliability(late + s) / reliability(mp.mpf(late)), [0, 0.3, 3, 40])
    assert model.mttf(**given) == near(float(left), rel)


@pytest.mark.parametrize("name", CASES)
def test_a_tiny_rate_beside_a_fixed_law(name):
    """The unreliability is all but constant here, so its slope would be lost to rounding."""
    model, fitted, reliability, rel = CASES[name]
    demand = {"demand": sg.Group(types=["A"], shock=COIN), **model.groups}
    shocked = sg.Model(
        model.system,
        model.lifetimes,
        model.copula,
        couple_spares=model.couple_spares,
        standby=model.standby,
        groups=demand,
    )
    assert shocked.hazard(1e-11, **fitted) == near(exact_rate(reliability, 1e-11), rel)


@pytest.mark.parametrize("coupled", [False, True])
@pytest.mark.parametrize("bank", ["active", "mixed", "standby"])
def test_a_tiny_rate_beside_a_fixed_law_under_a_copula(bank, coupled):
    laws = {"A": {"a": UNIT, "b": sg.Exponential(rate=2)}, "B": COIN}
    standby = {"A": "cold"} if bank == "standby" else None
    model = sg.Model(SERIES, laws, sg.Gumbel(2), couple_spares=coupled, standby=standby)

    def reliability(t):
        a, b = mp.exp(-t), mp.exp(-2 * t if bank == "mixed" else -t)
        if not coupled:
            return gumbel(0.5, cold(t) if standby else a + b - a * b)
        if standby:
            # Given the frailty W, two lives have ended early with the probability W^2 t^4 / 6.
            return 0.5 - t**4 / 6 * (1 / mp.log(2) ** 2 + 1 / mp.log(2) ** 3) / 8
        return gumbel(0.5, a) + gumbel(0.5, b) - gumbel(0.5, a, b)

    found = model.hazard(1e-10, parts={"A": {"a": 1, "b": 1} if bank == "mixed" else {"a": 2}})
    assert found == near(exact_rate(reliability, 1e-10), 1e-7 if standby else 1e-9)


@pytest.mark.parametrize(
    ("system", "law", "copula", "rate"),
    [
        (ONE, sg.Exponential(rate=3), None, 3),
        (ONE, WEAR, None, 0),
        (ONE, sg.Weibull(shape=1.01, scale=1), None, 0),
        (ONE, sg.Weibull(shape=0.99, scale=1), None, math.inf),
        (ONE, sg.Lognormal(mu=0, sigma=1), None, 0),
        (PAIR, sg.Weibull(shape=0.5, scale=4), None, 0.25),
        (PAIR, UNIT, sg.Gumbel(2), 2 - math.sqrt(2)),
        (PAIR, UNIT, sg.Gaussian(0.5), 0),
    ],
)
def test_the_rate_at_time_zero(system, law, copula, rate):
    assert sg.Model(system, {"A": law}, copula).hazard(0) == near(rate)


@pytest.mark.parametrize(("shape", "at_start"), [(0.5, math.inf), (1, 1.1), (1.5, 0.1), (2, 0.1)])
def test_a_delayed_start(shape, at_start):
    model = sg.Model(SERIES, {"A": scipy.stats.weibull_min(shape, loc=2), "B": sg.Exponential(rate=0.1)})
    after = np.array([2.0**-30, 0.5])
    assert model.hazard([1, 2 - 1e-9, 2]) == near([0.1, 0.1, at_start])
    assert model.hazard(2 + after) == near(0.1 + shape * after ** (shape - 1))
    span = 2.0**-24
    assert model.unreliability(span, given_age=2) == near(-math.expm1(-0.1 * span - span**shape))
    assert model.unreliability(2 * span, given_age=2 - span) == near(-math.expm1(-0.2 * span - span**shape))
    alone = sg.Model(ONE, {"A": model.lifetimes["A"]})
    assert alone.hazard(1) == 0
    assert alone.quantile(1e-6) == near(2 + (-math.log1p(-1e-6)) ** (1 / shape))
    assert alone.mttf(given_age=1.5) == near(0.5 + math.gamma(1 + 1 / shape))


def test_heavy_tails():
    assert sg.Model(ONE, {"A": sg.Lomax(shape=1.05, scale=2)}).mttf(given_age=8) == near(10 / 0.05)
    endless = sg.Model(ONE, {"A": sg.Lomax(shape=0.5, scale=2)})
    assert endless.mttf(given_age=8) == math.inf
    assert endless.quantile(0.99, given_age=8) == near(10 * (1e4 - 1))
    assert endless.hazard(1e60) == near(0.5e-60)


def test_a_share_of_a_law_levels_off(write):
    text = 'edges = [["s", "a", "t"]]\n[types.A]\ncomponents = ["a"]\n'
    model = sg.load(write(text + 'lifetime = { law = "exponential", rate = 1, share = 0.25 }')).model
    assert model.hazard([0, 50]) == near([0.25, math.exp(-50) / 3])
    assert model.quantile([0.125, 0.3]) == near([math.log(2), math.inf])
    assert model.unreliability(1, given_age=50) == near(math.exp(-50) * (1 - math.exp(-1)) / 3)
    with pytest.raises(sg.AccuracyError):
        model.quantile(0.25)


def test_fixed_laws():
    model = sg.Model(SERIES, {"A": COIN, "B": RARE})
    assert model.hazard([0, 1]) == near([1e-12, 1e-12])
    assert model.quantile([0.4, 0.75]) == near([0, 1e12 * math.log(2)])
    assert model.unreliability(1, given_age=0) == near(1e-12)
    fixed = sg.Model(ONE, {"A": COIN})
    assert (fixed.reliability(1, given_age=1), fixed.unreliability(1, given_age=1)) == (1, 0)
    for method in (fixed.hazard, fixed.quantile):
        with pytest.raises(sg.InputError, match="fixed laws"):
            method(0.5)


def test_a_copula_of_ones_own_and_a_signature():
    model, _, reliability, _ = CASES["group"]
    own = sg.Model(PAIR, model.lifetimes, lambda u: np.exp(-np.linalg.norm(np.log(u), axis=-1)))
    bare = sg.Model(sg.System.from_signature(PAIR.signature()), model.lifetimes, sg.Gumbel(2))
    left = (2 / math.e - math.exp(-math.sqrt(2)) / math.sqrt(2)) / float(reliability(1))
    for model in (own, bare):
        assert model.hazard([0.01, 5]) == near([exact_rate(reliability, t) for t in (0.01, 5)], 1e-6)
        assert exact_failure(reliability, 1, model.quantile(1e-9, given_age=1)) == near(1e-9, 1e-6)
        assert model.mttf(given_age=1) == near(left, 1e-6)
    with pytest.raises(sg.AccuracyError):
        own.hazard(1e-13)


def test_against_sampled_lifetimes():
    """Two out of three under a Gaussian copula and a shock, drawn here with NumPy alone."""
    rng, runs = np.random.default_rng(1), 400_000
    scores = math.sqrt(0.4) * rng.standard_normal(runs) + math.sqrt(0.6) * rng.standard_normal((3, runs))
    lives = np.minimum(np.median(np.sqrt(-scipy.stats.norm.logcdf(scores)), axis=0), rng.exponential(5, runs))
    fire = {"fire": sg.Group(types=["A"], shock=sg.Exponential(mean=5))}
    model = sg.Model(sg.k_out_of_n(2, {"A": 3}), {"A": WEAR}, sg.Gaussian(0.4), groups=fire)
    left = lives[lives > 0.8] - 0.8
    error = 4 * 0.5 / math.sqrt(len(left))
    assert np.mean(lives <= model.quantile(0.1)) == pytest.approx(0.1, abs=error)
    assert np.mean(left <= model.quantile(0.5, given_age=0.8)) == pytest.approx(0.5, abs=error)
    assert np.mean(left > 0.3) == pytest.approx(model.reliability(0.3, given_age=0.8), abs=error)
    assert left.mean() == pytest.approx(model.mttf(given_age=0.8), abs=error)
    deaths = np.sum(left < 0.05)
    assert deaths / np.minimum(left, 0.05).sum() == near(model.hazard(0.825), 4 / math.sqrt(deaths))


def test_refusals():
    model = sg.Model(ONE, {"A": scipy.stats.uniform(0, 2)})
    assert model.hazard(2 - 2.0**-20) == near(2.0**20)
    for ask in (lambda: model.hazard(2), lambda: model.mttf(given_age=3)):
        with pytest.raises(sg.AccuracyError, match="impossible"):
            ask()
    with pytest.raises(sg.InputError, match="for the B10"):
        model.quantile(10)
    with pytest.raises(sg.InputError, match="given_age"):
        model.reliability(1, given_age=-1)


def test_the_command(run, tmp_path):
    model, spares = sg.load(FEEDER).model, {"A": 1}
    flags = ["reliability", FEEDER, "--spares", "A=1", "--given-age", 2, "--b-life", 10, 1]
    found = run(*flags, "--at", 1, "--json")
    assert found["reliability"] == near([model.reliability(3, spares) / model.reliability(2, spares)])
    assert found["hazard"] == near([model.hazard(3, spares)])
    assert found["b_life"] == near(model.quantile([0.1, 0.01], spares, given_age=2))
    assert found["mttf"] == near(model.mttf(spares, given_age=2))
    assert "B10 life left" in run(*flags, "--plot", tmp_path / "life.svg")
    assert "Hazard rate" in (tmp_path / "life.svg").read_text(encoding="utf-8")
    spanning = run("reliability", FEEDER, "--json")
    assert 5 <= len(spanning["times"]) <= 12
    assert spanning["reliability"][0] > 0.8 > 0.011 > spanning["reliability"][-1]
    assert "--b-life must be" in run("reliability", FEEDER, "--b-life", 100, status=2)


def test_a_rate_that_is_infinite_or_out_of_reach_is_null(run, write):
    text = 'edges = [["s", "a", "t"]]\n[types.A]\ncomponents = ["a"]\nlifetime = '
    path = write(text + '{ law = "weibull", shape = 0.5, scale = 1 }')
    assert run("reliability", path, "--at", 0, 1, 1e9, "--json")["hazard"] == [None, near(0.5), None]
    assert "hazard rate is left out at 1 time" in run.stderr
    assert run("reliability", write(text + '{ law = "fixed", reliability = 0.9 }'), "--json")["hazard"] == [
        None
    ]
    assert not run.stderr


def test_the_mean_life_left_under_nested_copulas():
    """Its integral asks for times far out in the tail together with ordinary ones."""
    system = sg.System.from_cut_sets([["a"], ["b", "c"]], {"A": ["a", "b"], "C": ["c"]})
    laws = {"A": sg.Exponential(mean=1.68), "C": UNIT}
    model = sg.Model(
        system, laws, sg.Clayton(2), groups={"pair": sg.Group(types=["A"], copula=sg.Clayton(4))}
    )

    def clayton(theta, u, v):
        return (u**-theta + v**-theta - 1) ** (-1 / mp.mpf(theta))

    def works(t):
        a, c = mp.exp(-t / mp.mpf(1.68)), mp.exp(-t)
        return clayton(4, a, a) + clayton(2, a, c) - clayton(2, clayton(4, a, a), c)

    wanted = float(mp.quad(works, [1.59, 5, 20, 80]) / works(1.59))
    assert model.mttf(given_age=1.59) == near(wanted, 1e-7)
    assert round(wanted, 6) == 1.651533
