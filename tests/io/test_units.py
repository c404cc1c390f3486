"""Units of time, and the names that data sheets use."""

import math
import pickle
import tomllib

import numpy as np
import pytest
import scipy.stats as st

import structgraph as sg
from structgraph._util.units import Units
from structgraph.api.study import description_of

PLANT = """
time_unit = "{unit}"
currency = "EUR"
edges = [["s", "p", "v", "t"]]
[types.pump]
components = ["p"]
lifetime = {{ law = "weibull", beta = 3, eta = "2 y" }}
replace_cost = 30
refresh_cost = 5
stock = 1
[types.valve]
components = ["v"]
lifetime = {{ law = "exponential", fit = 2000 }}
replace_cost = 10
refresh_cost = 1
[maintenance]
failure_cost = 500
replace_at = "438 d"
"""


def one_part(lifetime, top='time_unit = "h"'):
    return f'{top}\nedges = [["s", "p", "t"]]\n[types.A]\ncomponents = ["p"]\nlifetime = {{ {lifetime} }}\n'


def test_the_same_plan_in_hours_and_in_years(write):
    hours, years = (sg.load(write(PLANT.format(unit=unit), f"{unit}.toml")) for unit in ("h", "years"))
    assert (hours.replace_at, years.replace_at) == (10512, 1.2)
    assert years.model.reliability(1) == pytest.approx(math.exp(-1 / 8 - 2e-6 * 8760), rel=1e-12)
    ours, theirs = (study.optimize(replace_at="optimal", at="0.5 y").best for study in (hours, years))
    assert ours.spares == theirs.spares == {"pump": 1, "valve": 0}
    assert 8760 * ours.cost_rate == pytest.approx(theirs.cost_rate, rel=1e-9)
    assert ours.replace_at == pytest.approx(8760 * theirs.replace_at, rel=1e-5)
    assert ours.reliability == pytest.approx(theirs.reliability, rel=1e-12)
    assert pickle.loads(pickle.dumps(description_of(years).units)) == Units("y", "EUR")


@pytest.mark.parametrize(
    ("lifetime", "law"),
    [
        ('law = "exponential", mtbf = "0.1 y"', st.expon(scale=876)),
        ('law = "exponential", mttf = "36days"', st.expon(scale=864)),
        ('law = "exponential", fit = 1e6', st.expon(scale=1000)),
        ('law = "weibull", beta = 2, eta = "30 d", location = "600 min"', st.weibull_min(2, 10, 720)),
        ('law = "lognormal", median = "30 d", sigma = 0.5', st.lognorm(0.5, scale=720)),
        ('law = "gamma", shape = 2, scale = "3.6e6 s"', st.gamma(2, scale=1000)),
        ('law = "scipy.uniform", loc = "1 d", scale = "1 y"', st.uniform(24, 8760)),
    ],
)
def test_a_laws_times_take_units(write, lifetime, law):
    times = [5, 500, 2000]
    found = sg.load(write(one_part(lifetime))).model.reliability(times)
    assert found == pytest.approx(law.sf(times), rel=1e-12)


def test_options_and_shocks_take_units(write):
    text = one_part('law = "exponential", mtbf = 1') + (
        '[types.A.options.good]\nlifetime = { law = "exponential", mtbf = "1 d" }\n'
        '[groups.flood]\ntypes = ["A"]\nshock = { law = "exponential", mtbf = "2 d" }'
    )
    assert sg.load(write(text)).model.reliability(48) == pytest.approx(math.exp(-3), rel=1e-12)


def test_a_label_converts_nothing(write):
    text = one_part('law = "exponential", mean = "500 cycles"', 'time_unit = "cycles"')
    assert sg.load(write(text)).model.lifetimes["A"] == sg.Exponential(mean=500)


@pytest.mark.parametrize(
    ("lifetime", "top", "words"),
    [
        ('law = "exponential", mtbf = "5 y"', "", 'no time_unit.*Add time_unit = "h"'),
        ('law = "exponential", fit = 5', "", "1e9 hours.*Add time_unit"),
        ('law = "exponential", fit = 5', 'time_unit = "cycles"', "only a label"),
        ('law = "exponential", mtbf = "5 y"', 'time_unit = "cycles"', "only a label"),
        ('law = "exponential", mtbf = "5 m"', 'time_unit = "h"', "s, min, h, d, w, mo or y"),
        ('law = "exponential", mtbf = "1,500 h"', 'time_unit = "h"', "decimal point"),
        ('law = "exponential", mtbf = "-5 y"', 'time_unit = "h"', "mtbf must be a finite number above 0"),
        ('law = "exponential", rate = "5 y"', 'time_unit = "h"', "rate must be a finite number"),
        ('law = "exponential", mtbf = 5, fit = 5', 'time_unit = "h"', "mtbf and fit say the same"),
        ('law = "weibull", shape = 2, beta = 2, eta = 1', "", "shape and beta say the same"),
        ('law = "weibull", beta = 2, scale = 1, eta = 1', "", "scale and eta say the same"),
        ('law = "weibull", beta = 2, eta = 1, location = -1', "", "location must be .* at least 0"),
        ('law = "lognormal", mu = 2, median = 1, sigma = 1', "", "mu and median say the same"),
        ('law = "exponential", rate = 1', "time_unit = 1", "time_unit must be a name"),
    ],
)
def test_bad_times_and_names(write, lifetime, top, words):
    with pytest.raises(sg.InputError, match=words):
        sg.load(write(one_part(lifetime, top)))


@pytest.mark.parametrize("time", [["0.5y"], ["0.5", "y"], ["0.5 Years"], ["4380"]])
def test_flags_take_units(run, write, time):
    path = write(PLANT.format(unit="h"))
    best = run("optimize", "--at", *time, "--replace-at", *time, path, "--max-spares", 0, "--json")["best"]
    assert best["replace_at"] == 4380
    assert best["reliability"] == pytest.approx(math.exp(-1 / 64 - 2e-6 * 4380), rel=1e-12)


def test_a_sweep_takes_units_and_other_names(run, write):
    path = write(PLANT.format(unit="h"))
    rows = run(
        "sweep", path, "--vary", "types.valve.lifetime.mtbf=1y:2y:2", "--vary", "types.pump.lifetime.scale=365 d",
        "--maximize-reliability", "1y", "--max-spares", 0, "--json",
    )["rows"]  # fmt: skip
    assert [row["values"]["types.valve.lifetime.mtbf"] for row in rows] == [8760, 17520]
    assert [row["best"]["reliability"] for row in rows] == pytest.approx(np.exp([-2, -1.5]), rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["reliability", "--at", "1", "2", "5", "y"], "give each its own"),
        (["sweep", "--vary", "maintenance.replace_at=1,2y"], "give each its own"),
        (["sweep", "--vary", "maintenance.replace_at=1:5y:3"], "same unit at both ends"),
        (["sweep", "--vary", "types.valve.lifetime.rate=5y"], "is no time"),
        (["importance", "--at", "5decades"], '--at is "5decades"'),
    ],
)
def test_doubtful_flags_are_refused(run, write, arguments, words):
    assert words in run(*arguments, write(PLANT.format(unit="h")), status=2)


def test_open_psa_is_in_hours_unless_it_says_otherwise(write, tmp_path):
    tree = """<opsa-mef><define-fault-tree name="T"><define-gate name="top"><or><basic-event name="a"/></or>
    </define-gate><define-basic-event name="a"><exponential><float value="1e-4"/><system-mission-time{}/>
    </exponential></define-basic-event></define-fault-tree></opsa-mef>"""
    sg.load(write(tree.format(""), "tree.xml")).save(saved := tmp_path / "saved.toml")
    assert tomllib.loads(saved.read_text(encoding="utf-8"))["time_unit"] == "h"
    with pytest.warns(sg.StructgraphWarning, match="not converted"):
        assert description_of(sg.load(write(tree.format(' unit="years"'), "tree.xml"))).units.time is None


def test_a_failure_free_time_holds_in_formulas_and_in_the_simulation():
    law = sg.Weibull(beta=2, eta=3, location=5)
    assert pickle.loads(pickle.dumps(law)) == law != sg.Weibull(shape=2, scale=3)
    assert repr(law) == "Weibull(shape=2, scale=3, location=5)"
    system, mean = sg.series_parallel({"A": 1}), 5 + 3 * math.gamma(1.5)
    assert sg.Model(system, {"A": law}).mttf() == pytest.approx(mean, rel=1e-9)
    cold = sg.Model(system, {"A": law}, standby={"A": "cold"})
    assert cold.mttf({"A": 1}) == pytest.approx(2 * mean, rel=1e-8)
    simulated = sg.simulate(cold, spares={"A": 1}, runs=2000).mttf
    assert abs(simulated.estimate - 2 * mean) < 4 * simulated.stderr
