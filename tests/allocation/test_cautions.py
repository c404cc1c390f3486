"""Right numbers that would mislead a buyer, unless something is said beside them."""

import math

import pytest
from cases import ROOT
from scipy.integrate import quad

import structgraph as sg

TRANSFORMER = """
time_unit = "y"
currency = "EUR"
edges = [["s", "TX", "t"]]
maintenance = { failure_cost = 20000 }
[types.transformer]
components = ["TX"]
lifetime = { law = "exponential", mtbf = "40 y" }
standby = "cold"
replace_cost = 500000
refresh_cost = 2000
stock = 5
"""


def saving(spares, failure=20_000):
    """Each unit lasts 40 years, and a cycle has one system failure."""
    return failure / 40 * (1 - 1 / (spares + 1))


@pytest.mark.parametrize(("unit", "year"), [("y", 1), ("h", 8760)])
def test_a_purchase_that_takes_millennia_to_repay(run, write, unit, year):
    plan = run("optimize", write(TRANSFORMER.replace('time_unit = "y"', f'time_unit = "{unit}"')), "--json")
    assert (plan["purchase"], plan["payback"]) == pytest.approx((2.5e6, 6000 * year))
    for row in plan["candidates"][:-1]:
        spares = row["spares"]["transformer"]
        assert (row["purchase"], row["payback"]) == pytest.approx(
            (5e5 * spares, year * 5e5 * spares / saving(spares))
        )
    assert (plan["baseline"]["purchase"], plan["baseline"]["payback"]) == (0, 0)
    for words in (
        "2,500,000 EUR",
        "6,000 y",
        "beyond a plant's life",
        "no spares would cost 2,487,500 EUR less",
    ):
        assert words in run.stderr


def test_without_a_unit_of_time_a_payback_is_held_against_the_mean_life(run, write):
    run("optimize", write(TRANSFORMER.replace('time_unit = "y"', "").replace('"40 y"', "40")))
    assert "payback of 6,000 is beyond 50 mean lives" in run.stderr


def test_a_long_payback_that_hides_behind_a_short_one(run, write):
    """The first spare repays in 4 years, and the fifth in 60."""
    plan = run("optimize", write(TRANSFORMER.replace("20000", "1e7")), "--json")
    assert plan["payback"] == pytest.approx(12)
    less = 2 * 5e5 - 30 * (saving(5, 1e7) - saving(3, 1e7))
    assert f"the choice transformer=3 would cost {less:,.0f} EUR less" in run.stderr
    assert " 0.12 y" in run("optimize", write(TRANSFORMER.replace("20000", "1e9")))
    assert not run.stderr


def test_fronts_sweeps_and_reports_have_the_purchase(run, write, tmp_path):
    path = write(TRANSFORMER)
    (point,) = run("pareto", path, "--at", 10, "--json")["points"]
    (row,) = run("sweep", path, "--vary", "maintenance.failure_cost=20000", "--json")["rows"]
    assert [point["payback"], row["best"]["payback"]] == pytest.approx([6000, 6000])
    assert "beyond a plant's life" in row["cautions"][0]
    run("report", path, "-o", tmp_path / "r.html")
    assert "payback of 6,000 y" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("per_component", [False, True])
def test_the_purchase_counts_each_unit_at_its_options_price(per_component):
    laws = {
        "A": {"basic": sg.Exponential(mean=1), "heavy": sg.Exponential(mean=2)},
        "B": sg.Exponential(mean=9),
    }
    prices = {"A": {"basic": 10, "heavy": 7}, "B": 100}
    model, costs = (
        sg.Model(sg.series_parallel({"A": 2, "B": 1}), laws),
        sg.Costs(prices, {"A": 6, "B": 90}, 1),
    )
    plan = sg.optimize(model, costs, {"A": 2, "B": 1}, mix=True, per_component=per_component)
    for row in plan.candidates:
        of_a = sum(
            prices["A"][option] * units for bank in row.parts.values() for option, units in bank.items()
        )
        of_b = 100 * row.spares["B1" if per_component else "B"]
        assert row.purchase == of_a * (1 if per_component else 2) - 20 + of_b
        saved = plan.baseline.cost_rate - row.cost_rate
        wanted = 0 if row.purchase <= 0 else row.purchase / saved if saved > 0 else math.inf
        assert row.payback == pytest.approx(wanted)
    assert {0, math.inf} < {row.payback for row in plan.candidates}
    assert min(row.purchase for row in plan.candidates) == -6


def test_spares_that_only_a_target_asks_for_are_never_repaid(run, write):
    path = write(TRANSFORMER.replace('standby = "cold"', "").replace("stock = 5", "stock = 1"))
    plan = run("optimize", path, "--min-reliability", 0.999, "--at", 1, "--json")
    assert (plan["purchase"], plan["payback"], run.stderr) == (5e5, None, "")


TWO_PUMPS = """
edges = [["s", "PA", "t"], ["s", "PB", "t"]]
maintenance = { failure_cost = 1 }
[types.pump]
components = ["PA", "PB"]
lifetime = { law = "weibull", shape = 2, scale = 25000 }
standby = "cold"
replace_cost = 2
refresh_cost = 1
"""


@pytest.mark.parametrize("command", ["reliability", "importance", "simulate", "optimize"])
def test_standby_without_spares_is_said_to_have_no_effect(run, write, command):
    assert "no effect" in run(command, write(TWO_PUMPS))
    run(command, write(TWO_PUMPS), "--json")
    assert 'the standby of type "pump" has no effect' in run.stderr


def test_a_pump_that_does_wait(run, write):
    path = write(TWO_PUMPS.replace(', ["s", "PB", "t"]', "").replace(', "PB"', ""))
    shown = run("reliability", path, "--at", 26280, "--spares", "pump=1")
    assert "0.867136" in shown
    assert "no effect" not in shown + run.stderr


def test_a_stock_that_cannot_be_shared_out(run, write):
    run("optimize", write(TWO_PUMPS + "stock = 1"))
    assert "none of it is used" in run.stderr
    run("optimize", write(TWO_PUMPS + "stock = 1"), "--per-component")
    assert "none of it is used" not in run.stderr


WORN = """
edges = [["s", "P", "t"]]
maintenance = {{ failure_cost = {}, replace_at = "optimal" }}
[types.pump]
components = ["P"]
lifetime = {{ law = "weibull", shape = 2, scale = 1 }}
replace_cost = 1
refresh_cost = 1
"""


@pytest.mark.parametrize(("failure", "idle"), [(0.4, True), (5, False)])
def test_what_an_overhaul_saves(run, write, tmp_path, failure, idle):
    def rate(age):
        return (1 - failure * math.expm1(-(age**2))) / quad(lambda t: math.exp(-(t**2)), 0, age)[0]

    path = write(WORN.format(failure))
    age = run("optimize", path, "--json")["best"]["replace_at"]
    assert ("running to failure is as good" in run.stderr) == idle
    saved, reached = 100 * (1 - rate(age) / rate(math.inf)), 100 * math.exp(-(age**2))
    assert f"saves {saved:.2g}% against running to failure; {reached:.2g}% of systems" in run(
        "optimize", path
    )
    run("report", path, "-o", tmp_path / "r.html")
    assert ("Renew the system at age" in (tmp_path / "r.html").read_text(encoding="utf-8")) != idle
    more = 100 * (rate(0.15) / rate(math.inf) - 1)
    assert f"costs {more:.0f}% more than running" in run("optimize", path, "--replace-at", 0.15)


def test_the_two_accountings_are_not_taken_for_a_common_cause(run, write):
    text = (ROOT / "systems" / "feeder_bridge.toml").read_text(encoding="utf-8")
    plan = run("optimize", write(text.replace("theta = 2", "theta = 1")), "--accounting", "paper", "--json")
    assert plan["if_coupled"]["cost_rate"] == pytest.approx(plan["exact_cost_rate"])
    assert not run.stderr


@pytest.mark.parametrize(
    ("edges", "flattered"), [('["s", "A", "B", "t"]', True), ('["s", "A", "t"], ["s", "B", "t"]', False)]
)
@pytest.mark.parametrize("standby", ["", 'standby = "cold"'])
def test_a_report_says_why_dependence_looks_good(run, write, tmp_path, edges, flattered, standby):
    text = f"""edges = [{edges}]
    [types.unit]
    components = ["A", "B"]
    lifetime = {{ law = "exponential", mtbf = 20 }}
    stock = 2
    {standby}"""
    run("report", write(text), "--maximize-reliability", 7, "-o", tmp_path / "r.html")
    assert ("get better with dependence" in (tmp_path / "r.html").read_text(encoding="utf-8")) == flattered
