"""Sweeps."""

import csv
import io
import math

import pytest
from cases import FEEDER

import structgraph as sg
from structgraph.reliability import lifetime as life
from structgraph.signature import methods

TEXT = FEEDER.read_text(encoding="utf-8")


def test_each_row_equals_a_file_with_those_numbers(run, write):
    vary = [
        "dependence.kendall=0,0.6",
        "types.A.lifetime.mean=2:8:2",
        "types.B.stock=0,6",
        "maintenance.failure_cost=5,60",
    ]
    rows = run("sweep", FEEDER, *(word for text in vary for word in ("--vary", text)), "--json")["rows"]
    assert len(rows) == 16
    for row in rows[::3]:
        tau, mean, stock, failure = row["values"].values()
        text = TEXT.replace("theta = 2", f"kendall = {tau}").replace("rate = 0.2", f"mean = {mean}")
        study = sg.load(
            write(text.replace("stock = 6", f"stock = {stock}").replace("cost = 10", f"cost = {failure}"))
        )
        best = study.optimize().best
        assert (row["best"]["spares"], row["best"]["cost_rate"]) == (
            best.spares,
            pytest.approx(best.cost_rate),
        )
        kept = sg.cost_rate(study.model, study.costs, rows[0]["best"]["spares"])
        assert row["regret"] == pytest.approx(kept - best.cost_rate, abs=1e-8)


def test_the_signature_and_the_integrals_are_computed_once(monkeypatch):
    calls = []

    def counted(function):
        return lambda *arguments: calls.append(function.__name__) or function(*arguments)

    monkeypatch.setitem(methods.EXACT, "paths", counted(methods.EXACT["paths"]))
    monkeypatch.setattr(life, "integrate_cycle", counted(life.integrate_cycle))
    sweep = sg.load(FEEDER).sweep(
        {"types.A.replace_cost": [2, 3, 4], "dependence.theta": [2, 3], "maintenance.failure_cost": [5, 50]}
    )
    coupled = {
        (row.values["dependence.theta"], *row.best.spares.values()) for row in sweep.rows if row.if_coupled
    }
    assert (calls.count("by_paths"), calls.count("integrate_cycle")) == (1, 2 * 12 + len(coupled))


def test_a_number_of_the_structure_can_vary():
    rows = sg.load_example("k_out_of_n").sweep({"at_least": [2, 3]}, stock={}).rows
    assert rows[1].best == sg.load_example("k_out_of_n").optimize(stock={}).best
    assert rows[0].best.mttf > rows[1].best.mttf


def test_rows_without_an_answer_and_a_first_choice_that_no_longer_fits(run, write, tmp_path):
    path = write(
        TEXT.replace("stock = 9", "stock = 9\nuses.kg = 1").replace("stock = 6", "stock = 6\nuses.kg = 1")
    )
    command = ["sweep", path, "--vary", "limits.kg=5,9,6"]
    none, first, tight = run(*command, "--json", "--plot", tmp_path / "s.svg")["rows"]
    assert "best" not in none
    assert "kg is 5" in none["problem"]
    assert (first["best"]["spares"], first["regret"]) == ({"A": 1, "B": 0}, 0)
    assert (tight["best"]["spares"], tight["kept_feasible"]) == ({"A": 0, "B": 0}, False)
    assert "infeasible" in run(*command)
    table = list(csv.DictReader(io.StringIO(run(*command, "--csv"))))
    assert "kg is 5" in table[0]["problem"]
    assert [(row["limits.kg"], row["A"], row["replace_at"]) for row in table] == [
        ("5", "", ""),
        ("9", "1", "never"),
        ("6", "0", "never"),
    ]


def test_a_type_with_a_dot_in_its_name(write):
    study = sg.load(write(TEXT.replace("types.A", 'types."A.1"')))
    assert study.sweep({"types.A.1.stock": [0]}).rows[0].best.spares["A.1"] == 0


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("dependence.theta=2,0.5", "dependence.theta = 0.5: the gumbel copula's theta"),
        ("dependence.thet=2", 'Did you mean "theta"'),
        ("dependance.theta=2", 'Did you mean "dependence"'),
        ("types.a.stock=2", 'Did you mean "A"'),
        ("types.A.stok=2", 'Did you mean "stock"'),
        ("types.A.lifetime=2", "no single number"),
        ("types.C=2", "no single number"),
        ("types.A.stock.x=2", "no table"),
        ("maintenance=2", "no single number"),
        ("limits=2", "no single number"),
        ("types.A.stock=1,nan", "finite number"),
        ("types.A.stock=", "a key and numbers"),
        ("types.A.stock=0:1:0", "a key and numbers"),
    ],
)
def test_bad_input(run, vary, words):
    assert words in run("sweep", FEEDER, "--vary", vary, status=2)


@pytest.mark.parametrize(
    ("vary", "options"),
    [
        ({"dependence.theta": [1, 3], "dependence.kendall": [0.1]}, {}),
        ({"types.A.lifetime.mean": [1, 3], "types.A.lifetime.rate": [0.1]}, {}),
        ({"types.A.stock": [0, 9]}, {"stock": {"A": 3}}),
        ({"maintenance.failure_cost": [1, 9]}, {"costs": sg.load(FEEDER).costs}),
        ({"design.spares.A": [0, 1]}, {"baseline": {"A": 2}}),
        ({"maintenance.replace_at": [1, 9]}, {"replace_at": 2}),
    ],
)
def test_a_varied_number_is_never_silently_overridden(vary, options):
    with pytest.raises(sg.InputError, match=r"Leave one out|only one of them"):
        sg.load(FEEDER).sweep(vary, **options)


WAITING = """
edges = [["s", "a", "t"], ["s", "b", "t"]]
types.A = { components = ["a"], lifetime = { law = "exponential", rate = 1 }, standby = "cold", stock = 1 }
types.B = { components = ["b"], lifetime = { law = "exponential", rate = 1 } }
groups."x.y" = { types = ["A", "B"], copula = "gumbel", theta = 1 }
groups.batch = { types = ["A", "B"], beta = 0 }
groups.flood = { types = ["A"], shock = { law = "exponential", rate = 0.5 } }
"""


def test_the_numbers_of_standby_and_groups_can_vary(write):
    vary = {
        "types.A.standby.start": [1, 0.5],
        "groups.flood.shock.mean": [1, 4],
        "groups.batch.beta": [0, 0.3],
    }
    for row in sg.load(write(WAITING)).sweep(vary, maximize_reliability=1).rows:
        start, mean, beta = row.values.values()
        own = math.exp(beta - 1)
        bank = own * (1 + start * (1 - beta)) * math.exp(-1 / mean)
        assert row.best.reliability == pytest.approx(math.exp(-beta) * (bank + own - bank * own))


def test_a_groups_tau_takes_the_place_of_its_theta(write):
    text = WAITING.replace("rate = 0.5", "rate = 1e-12")
    rows = (
        sg.load(write(text))
        .sweep({"groups.x.y.kendall": [0, 0.5]}, maximize_reliability=1, max_spares=0)
        .rows
    )
    assert [row.best.reliability for row in rows] == pytest.approx(
        [2 / math.e - math.exp(-(2 ** (1 / theta))) for theta in (1, 2)]
    )


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("types.B.standby.start", "has no standby"),
        ("types.A.standby", "no single number"),
        ("types.A.standby.strat", 'Did you mean "start"'),
        ("groups.flood", "no single number"),
        ("groups.flod.beta", 'Did you mean "flood"'),
        ("groups.flood.beta", "one cause"),
        ("dependence.beta", "belongs in a group"),
    ],
)
def test_a_wrong_key_of_standby_or_a_group_is_named(run, write, key, words):
    assert words in run(
        "sweep", write(WAITING), "--vary", f"{key}=0.1", "--maximize-reliability", 1, status=2
    )
