"""Fits against closed forms, SciPy's densities and simulated truth."""

import math
import pickle

import mpmath
import numpy as np
import pytest
import scipy.stats as st
from scipy.optimize import brentq

import structgraph as sg
from structgraph.distributions.fitting.choice import fit_law
from structgraph.distributions.fitting.fitted import estimate_of
from structgraph.distributions.fitting.nonparametric import nonparametric
from structgraph.distributions.fitting.records import life_records

pytestmark = pytest.mark.filterwarnings("ignore:with only .* failures", "ignore:nothing marks a survivor")
SCIPY = {
    "exponential": lambda mean: st.expon(scale=mean),
    "weibull": lambda shape, scale: st.weibull_min(shape, scale=scale),
    "lognormal": lambda mu, sigma: st.lognorm(sigma, scale=math.exp(mu)),
    "gamma": lambda shape, scale: st.gamma(shape, scale=scale),
}
LIVES = 100 * np.random.default_rng(0).weibull(1.7, 40)


def mixed(size=80):
    """Exact failures, survivors, intervals and failures before the first look; half of them with late entry."""
    rng = np.random.default_rng(1)
    entry = rng.uniform(0, 60, size) * (rng.random(size) < 0.5)
    life = 100 * ((entry / 100) ** 2 + rng.exponential(size=size)) ** 0.5
    look = entry + 40 * ((life - entry) // 40)
    kind, alive = np.arange(size) % 2, life > entry + 120
    lower = np.where(alive, entry + 120, np.where(kind, life, look))
    upper = np.where(alive, np.inf, np.where(kind, life, look + 40))
    return {"lower": lower, "upper": upper, "count": rng.integers(1, 4, size), "entry": entry}


def loglik(table, law, values):
    lower, upper, count, entry = table.values()
    own = SCIPY[law](*values)
    chance = np.where(lower == upper, own.pdf(lower), own.sf(lower) - own.sf(upper))
    return count @ np.log(chance / own.sf(entry))


def test_closed_forms():
    law, mean = sg.fit(LIVES, "exponential", survivors=[150] * 9), (LIVES.sum() + 9 * 150) / 40
    assert law.parameters == pytest.approx({"mean": mean}, rel=1e-12)
    assert law.stderr == pytest.approx({"mean": mean / 40**0.5}, rel=1e-6)
    assert law.aic == pytest.approx(2 + 80 * (math.log(mean) + 1), abs=1e-10)
    law, logs = sg.fit(LIVES, "lognormal"), np.log(LIVES)
    assert law.parameters == pytest.approx({"mu": logs.mean(), "sigma": logs.std()}, rel=1e-6)
    assert law.stderr == pytest.approx({"mu": logs.std() / 40**0.5, "sigma": logs.std() / 80**0.5}, rel=1e-5)


@pytest.mark.parametrize("size", [80, 900], ids=["scanned whole", "scanned from a sample"])
@pytest.mark.parametrize("name", SCIPY)
def test_a_fit_is_the_peak_of_scipys_likelihood_and_has_its_curvature(name, size):
    table = mixed(size)
    law = sg.fit(table, name)
    best, errors = np.array([*law.parameters.values()]), np.array([*law.stderr.values()])
    assert law.loglik == pytest.approx(loglik(table, name, best), abs=1e-8)
    steps = np.diag(1e-3 * errors)

    def slope(at):
        return (
            np.array([loglik(table, name, at + own) - loglik(table, name, at - own) for own in steps]) / 2e-3
        )

    assert np.abs(slope(best)).max() < 1e-4
    information = np.array([slope(best - own) - slope(best + own) for own in steps]) / 2e-3
    assert np.diag(np.linalg.inv(information)) == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("name", SCIPY)
def test_the_unit_of_time_changes_nothing(name):
    table = mixed()
    expected = sg.fit(table, name).sf([20, 200])
    for unit in (1e-6, 1e9):
        scaled = {key: column if key == "count" else unit * column for key, column in table.items()}
        assert sg.fit(scaled, name).sf([20 * unit, 200 * unit]) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("lives", "survivors"), [([0.01, 0.3, 5, 80, 700], 10**7), ([999.7, 999.8, 999.85, 999.9], 3)]
)
def test_extreme_weibull_shapes_solve_the_likelihood_equation(lives, survivors):
    logs = np.log(np.array(lives) / 1000)

    def score(shape):
        powers = np.exp(shape * logs)
        return 1 / shape + logs.mean() - powers @ logs / (powers.sum() + survivors)

    table = {
        "time": [*lives, 1000],
        "status": ["F"] * len(lives) + ["S"],
        "n": [1] * len(lives) + [survivors],
    }
    assert sg.fit(table, "weibull").shape == pytest.approx(brentq(score, 0.01, 1e5), rel=1e-6)


def test_records_far_out_in_both_tails_of_a_gamma_law():
    table = {"lower": [0, 99, 101, 400], "upper": [1, 99, 101, None], "count": [1, 10**6, 10**6, 1]}
    law = sg.fit(table, "gamma")
    with mpmath.workdps(40):
        a, scale = mpmath.mpf(law.shape), mpmath.mpf(law.scale)
        tails = mpmath.gammainc(a, 0, 1 / scale) * mpmath.gammainc(a, 400 / scale) / mpmath.gamma(a) ** 2
        densities = ((t / scale) ** a * mpmath.exp(-t / scale) / t / mpmath.gamma(a) for t in (99, 101))
        assert tails < mpmath.mpf("1e-1000")
        assert law.loglik == pytest.approx(
            float(mpmath.log(tails) + 10**6 * sum(map(mpmath.log, densities))), rel=1e-11
        )


def test_a_narrow_interval_is_as_good_as_an_exact_age():
    exact, narrow = sg.fit(LIVES, "gamma"), sg.fit({"lower": LIVES, "upper": LIVES * (1 + 1e-12)}, "gamma")
    assert narrow.stderr == pytest.approx(exact.stderr, rel=1e-5)


PARETO = {"time": 10 * np.exp([0.01, 0.02, 0.05, 0.1, 0.2, 3, 6]), "status": ["F"] * 7, "entry": [10] * 7}
NO_MAXIMUM = [
    ({"time": [5, 5, 5, 3], "status": [*"FFFS"]}, "same age, 5"),
    ({"lower": [0, 0, 2, 3], "upper": [4, 6, None, None]}, "same age, 4"),
    ({"lower": [0, 4], "upper": [4, 8], "count": [20, 30]}, "same age, 4"),
    ({"lower": [0, 1, 0, 2], "upper": [1, None, 2, None], "count": [6, 4, 3, 7]}, "rises or stays level"),
    (PARETO, "rises or stays level.*watched from new"),
    (PARETO | {"count": [10**5] * 7}, "rises or stays level"),
]


@pytest.mark.parametrize(("table", "cause"), NO_MAXIMUM)
def test_a_law_without_a_maximum_is_refused_or_left_out(table, cause):
    with pytest.warns(sg.StructgraphWarning) as caught:
        assert sg.fit(table).law == "exponential"
    assert len([own for own in caught if "is left out" in str(own.message)]) == 3
    with pytest.raises(sg.InputError, match=f"no maximum.*{cause}"):
        sg.fit(table, "weibull")


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ([], {"survivors": [1, 2]}, "no failure and 2 survivors"),
        ([3], {"survivors": [5], "law": "weibull"}, "a single failure"),
        ({"lower": [0, 0], "upper": [1, 2], "status": ["left"] * 2}, {}, "failed by its first inspection"),
        ([1000, 1000.001, 1000.002], {"law": "gamma"}, "differ too little"),
        ([1, 2, math.nan], {}, "index 2 .* is missing"),
        ([1, 2, -3], {}, "at least 0"),
        ([1, 2, 0], {}, "age 0"),
        ([1, 2], {"failed": [True, False]}, "survivors="),
        ([1, 2], {"law": "weibul"}, 'Did you mean "weibull"'),
        (np.ones((3, 2)), {}, "flat list"),
        ({"time": [1, 2, 3], "status": ["F", "F"]}, {}, "differ in length"),
    ],
)
def test_refusals(data, options, cause):
    with pytest.raises(sg.InputError, match=cause):
        sg.fit(data, **options)


def test_doubtful_fits_say_so():
    with pytest.warns(sg.StructgraphWarning, match="only 5 failures"):
        sg.fit(LIVES[:5])
    with pytest.warns(sg.StructgraphWarning, match="no unit was watched before the age 500"):
        sg.fit({"time": 500 + LIVES, "status": ["F"] * 40, "entry": [500] * 40}, "exponential")


def test_ninety_percent_intervals_cover_the_truth():
    """About 40 of 2,000 units fail, so the scale is far beyond the records."""
    rng, truth, covered = np.random.default_rng(0), np.array([2, 100, math.exp(-0.01)]), []
    for _ in range(200):
        lives = 100 * rng.weibull(2, 2000)
        records = life_records(np.minimum(lives, 14), np.where(lives < 14, lives, np.inf))
        estimate = estimate_of(fit_law(records, "weibull"))
        shape, scale = estimate.parameters_at(estimate.points(rng.standard_normal((1000, 2)))).values()
        low, high = np.percentile([shape, scale, np.exp(-((10 / scale) ** shape))], [5, 95], axis=1)
        covered.append((low < truth) & (truth < high))
    assert np.mean(covered, axis=0) == pytest.approx([0.9] * 3, abs=0.05)


@pytest.mark.parametrize("name", SCIPY)
def test_with_many_failures_the_draws_spread_as_the_standard_errors_say(name):
    table = mixed()
    law = sg.fit(table | {"count": 1000 * table["count"]}, name)
    drawn = law.draws(1000, seed=3)
    assert drawn[:5] == law.draws(5, seed=3) != law.draws(5, seed=4)
    for key, error in law.stderr.items():
        values = [1 / own.rate if key == "mean" else getattr(own, key) for own in drawn]
        assert np.std(values) == pytest.approx(error, rel=0.1)
        assert np.mean(values) == pytest.approx(law.parameters[key], abs=0.15 * error)


def test_a_fitted_law_serves_as_its_plain_law_does():
    law = sg.fit(LIVES, "gamma")
    assert isinstance(law, sg.FittedLaw)
    assert len({law, sg.fit(LIVES[::-1], "gamma"), pickle.loads(pickle.dumps(law))}) == 1
    assert law != sg.fit(np.tile(LIVES, 2), "gamma")
    system = sg.series_parallel({"A": 1})
    fitted, plain = (
        sg.Model(system, {"A": own}, standby={"A": "cold"}) for own in (law, sg.Gamma(**law.parameters))
    )
    assert fitted.mttf({"A": 1}) == pytest.approx(2 * LIVES.mean(), rel=1e-6)
    simulated = [sg.simulate(model, runs=2000).mttf.estimate for model in (fitted, plain)]
    assert simulated[0] == pytest.approx(simulated[1], rel=1e-9)


def test_the_nonparametric_estimate():
    ages, alive = np.ceil(LIVES / 10), np.arange(40) % 3 == 0
    steps = nonparametric(life_records(ages, np.where(alive, np.inf, ages)))
    expected = st.ecdf(st.CensoredData.right_censored(ages, alive)).cdf
    assert steps.failed == pytest.approx(expected.evaluate(np.unique(ages[~alive])))
    # 2 units are at risk at the age 2, and 3 at the age 4.
    steps = nonparametric(life_records([2, 4, 5, 6], [2, 4, np.inf, np.inf], entry=[1, 1, 2, 3]))
    assert (steps.since, steps.failed.tolist()) == (1, pytest.approx([1 / 2, 2 / 3]))
    # Units that are inspected once give the isotonic regression of the shares found failed.
    steps = nonparametric(life_records([0, 0, 0, 1, 2, 3], [1, 2, 3, *[np.inf] * 3], [3, 1, 6, 7, 9, 4]))
    assert steps.failed == pytest.approx([0.2, 0.2, 0.6], abs=1e-4)
