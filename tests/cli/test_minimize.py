"""--minimize, and the file's design as the baseline of a search."""

import itertools
import math

import numpy as np
import pytest
from cases import FEEDER, ROOT
from scipy.linalg import expm

import structgraph as sg

SATELLITE = ROOT / "examples" / "satellite.toml"
LIGHTEST = [SATELLITE, "--minimize", "mass", "--at", "7y", "--min-reliability"]


def active(hazard, units):
    return 1 - (-math.expm1(-hazard)) ** units


def warm(fit, units):
    """A Markov chain of the units that are left, of which one runs and the others age at a tenth."""
    rates = fit * 1e-9 * 8760 * 7 * (1 + 0.1 * np.arange(units)[::-1])
    return 0.99 * expm(np.diag(rates[:-1], 1) - np.diag(rates))[0].sum() + 0.01 * math.exp(-rates[-1])


def satellites():
    """The mass and the reliability at 7 years of every design."""
    sizes = (1, 2, 3)
    banks = [
        [(kg * n, active((7 / scale) ** 3, n)) for scale, kg in ((15, 4.5), (26, 7)) for n in sizes],
        [(kg * n, warm(fit, n)) for fit, kg in ((3000, 0.9), (400, 2.2)) for n in sizes],
        [(3 * 1.1 * n, active((7 / 40) ** 1.8, n) ** 3) for n in sizes],
        [(2 * 1.3 * n, active(1800e-9 * 8760 * 7, 2 * n)) for n in sizes],
    ]
    return [
        (sum(kg for kg, _ in design), math.prod(r for _, r in design)) for design in itertools.product(*banks)
    ]


def lightest(target):
    return min(row for row in satellites() if row[1] >= target)


def test_the_lightest_satellite_needs_no_prices_and_equals_enumeration(run, tmp_path):
    best = run("optimize", *LIGHTEST, 0.95, "-o", tmp_path / "light.toml", "--json")["best"]
    assert (best["uses"]["mass"], best["reliability"]) == pytest.approx(lightest(0.95))
    assert "cost_rate" not in best
    life = run("reliability", tmp_path / "light.toml", "--at", "7y", "--json")
    assert life["reliability"] == [pytest.approx(lightest(0.95)[1])]
    best = sg.load(SATELLITE).optimize(minimize="mass", min_reliability=0.99, at="7 y").best
    assert (best.uses["mass"], best.reliability) == pytest.approx(lightest(0.99))


def test_sweep_and_report_minimize_too(run, tmp_path):
    fewer = ["--max-spares", 1, "--json"]
    best = run("report", *LIGHTEST, 0.94, *fewer, "-o", tmp_path / "r.html")["best"]
    assert best["uses"]["mass"] == pytest.approx(lightest(0.94)[0])
    rows = run("sweep", *LIGHTEST, 0.94, *fewer, "--vary", "types.wheel.uses.mass=1.1,2.1")["rows"]
    # Each of the three wheels needs its spare.
    assert [row["best"]["uses"]["mass"] - best["uses"]["mass"] for row in rows] == pytest.approx([0, 6])


def test_the_least_unreliability_within_a_limit(run):
    flags = ["--minimize", "unreliability", "--at", "7y", "--set", "limits.mass=16", "--json"]
    best = run("optimize", SATELLITE, *flags)["best"]
    assert best["reliability"] == pytest.approx(max(r for kg, r in satellites() if kg <= 16))
    assert 'Did you mean "mass"' in run("optimize", SATELLITE, "--minimize", "mas", status=2)
    assert "replace_cost" in run("optimize", SATELLITE, status=2)


@pytest.mark.parametrize("spares", ["{ B = 1 }", "{ 4 = 1 }"], ids=["by type", "by component"])
def test_the_files_design_is_the_baseline(run, write, spares):
    path = write(f"{FEEDER.read_text(encoding='utf-8')}\n[design]\nspares = {spares}")
    study = sg.load(path)
    rate = sg.cost_rate(study.model, study.costs, study.design)
    plan = run("optimize", path, "--json")
    assert plan["baseline"]["cost_rate"] == pytest.approx(rate)
    # One spare for each of three A at 3, in place of those for B at 2.
    purchase = 9 - 2 * (3 if "B" in spares else 1)
    assert (plan["best"]["spares"], plan["best"]["purchase"]) == ({"A": 1, "B": 0}, purchase)
    assert run("pareto", path, "--at", 2, "--json")["points"][0]["purchase"] == purchase
    assert (
        run("sweep", path, "--vary", "types.A.stock=9", "--json")["rows"][0]["best"]["purchase"] == purchase
    )
    assert study.optimize(baseline=None).best.purchase == 9
    assert sg.optimize(study.model, study.costs, study.stock, baseline=study.design).best.purchase == purchase
    assert (
        sg.pareto(study.model, study.costs, study.stock, at=2, baseline=study.design).points[0].purchase
        == purchase
    )
