"""Every family in the table is one copula, by whichever of its methods it is asked."""

import numpy as np
import pytest

import structgraph as sg
from structgraph.allocation.sensitivity import dependence_sweep
from structgraph.api.model import model_of
from structgraph.dependence.copula import dependence_of
from structgraph.dependence.families import COPULAS
from structgraph.reliability.query import Query

FAMILIES = [name for name in COPULAS if name != "independent"]
UNIT = {"A": sg.Exponential(rate=1)}
TIMES = np.array([0.05, 0.7, 3])


def by_frailty(count, copula, query):
    """The answer for so many components in series, averaged over the frailty whatever the system's size."""
    lifetime = model_of(sg.Model(sg.k_out_of_n(count, {"A": count}), UNIT, copula)).lifetime((0,))
    floors = np.ones((len(TIMES), 2 + len(query.terms)))
    with np.errstate(all="ignore"):
        return lifetime.evaluator.kernel.answer(
            lifetime.banks, lifetime.banks.at(TIMES), np.arange(3), query, floors
        )[0]


@pytest.mark.parametrize("name", FAMILIES)
def test_the_frailty_and_the_generator_leave_a_lone_unit_its_law(name):
    answer = by_frailty(1, COPULAS[name](kendall=0.2), Query(("up_before_failure",)))
    assert answer[:, 0] == pytest.approx(np.exp(-TIMES), rel=1e-9)
    assert answer[:, 2] == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize("name", FAMILIES)
def test_the_generator_has_its_inverse(name):
    model, log_hazards = dependence_of(COPULAS[name](kendall=0.2)), np.linspace(-20, 3, 24)
    with np.errstate(all="ignore"):
        assert model.inverse_log_generator(model.log_generator(log_hazards)) == pytest.approx(
            log_hazards, abs=1e-9
        )


@pytest.mark.parametrize("name", FAMILIES)
def test_samples_survive_together_as_the_frailty_says(name):
    copula, runs = COPULAS[name](kendall=0.2), 100_000
    expected = by_frailty(3, copula, Query())[:, 0]
    with np.errstate(all="ignore"):
        first_failure = dependence_of(copula).sample(np.random.default_rng(0), 3, runs).min(axis=0)
    seen = (first_failure > TIMES[:, None]).mean(axis=1)
    assert (np.abs(seen - expected) < 4 * np.sqrt(expected * (1 - expected) / runs)).all()


def test_a_family_with_an_upper_end_says_so_and_is_swept_only_that_far():
    class Mild(sg.Frank):
        _strongest = 3

    with pytest.raises(sg.InputError, match=r"at most 0\.307"):
        Mild(kendall=0.5)
    plan = sg.optimize(sg.Model(sg.series_parallel({"A": 2}), UNIT, Mild(2)), sg.Costs({"A": 2}, {"A": 1}, 9))
    assert [row.values["Kendall's tau"] for row in dependence_sweep(plan).rows] == [0, 0.1, 0.25]
