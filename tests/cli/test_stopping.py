"""A search that stops early: by a cap, a time limit, a gap or Ctrl-C."""

import csv
import io
import re
import signal
import sys
from contextlib import contextmanager

import pytest
from cases import ROOT

import structgraph as sg
from structgraph._util import phrases
from structgraph.cli.terminal import progress_bar

BRAKE = ROOT / "systems" / "brake.toml"
SEARCH = [BRAKE, "--per-component", "--max-spares", 2, "--replace-at", 1500, "--set", "dependence.kendall=0"]
SPENT = [*SEARCH, "--cap", "allocations=1"]
BEST_SO_FAR = r"cost rate [\d.]+, within [\d.]+% of the optimum"


def stated_gap(text):
    return float(re.search(r"not proven, but within ([\d.]+)% of the optimum", text, re.I)[1]) / 100


@pytest.mark.parametrize(
    ("gap", "words"), [(0.004, "0.4%"), (0.00401, "0.41%"), (0.0999, "10%"), (0.123, "13%"), (1, "100%")]
)
def test_a_gap_is_never_understated(gap, words):
    assert phrases.within(gap) == f"within {words} of the optimum"


def test_an_unproven_answer_says_how_near_it_is(run, tmp_path):
    plan = run("optimize", *SPENT, "--json")
    assert not plan["proven"]
    assert plan["gap"] == pytest.approx(1 - plan["bound"] / plan["best"]["cost_rate"])
    text = run("optimize", *SPENT, "--plot", tmp_path / "p.svg")
    run("report", *SPENT, "-o", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    for shown in (
        text,
        (tmp_path / "p.svg").read_text(encoding="utf-8"),
        page,
        page[page.index(">Search<") :],
    ):
        assert plan["gap"] <= stated_gap(shown) <= 1.1 * plan["gap"]
    assert "set a higher cap on allocations\n" in text


def test_the_gap_of_a_reliability_is_in_unreliability():
    study = sg.load(BRAKE, caps=sg.Caps(allocations=1))
    plan = study.optimize(maximize_reliability=800, per_component=True, time_limit=1e-9)
    assert plan.gap == pytest.approx(1 - (1 - plan.bound) / plan.best.unreliability)
    assert "% of the optimum in unreliability" in plan._repr_html_()
    title = " ".join(sg.plot_costs(plan).get_title("left").split())
    assert title.endswith(f"(not proven) {phrases.within(plan.gap)} in unreliability")


@pytest.mark.parametrize(
    ("flags", "fix"),
    [(["--gap", 0.9], "set a smaller gap\n"), (["--time-limit", 1e-9], "set a longer time limit")],
)
def test_the_fix_fits_what_stopped_the_search(run, flags, fix):
    assert fix in run("optimize", *SEARCH, *flags)


def test_a_front_that_is_cut_short_says_so(run):
    text = run("pareto", *SEARCH, "--at", 800, "--time-limit", 1e-9)
    assert "(not proven)" in text and "a longer time limit" in text


def test_only_unproven_rows_of_a_sweep_have_a_gap(run):
    command = ["sweep", *SEARCH, "--vary", "maintenance.failure_cost=2000,9000"]
    rows = run(*command, "--gap", 0.9, "--json")["rows"]
    assert all(0 < row["gap"] <= 0.9 and not row["proven"] for row in rows)
    table = csv.DictReader(io.StringIO(run(*command, "--gap", 0.9, "--csv")))
    assert [float(row["gap"]) for row in table] == [row["gap"] for row in rows]
    assert stated_gap(run(*command, "--gap", 0.9)) >= max(row["gap"] for row in rows)
    assert not any("gap" in row for row in run(*command, "--max-spares", 0, "--json")["rows"])


def test_the_progress_bar_shows_the_best_so_far(run, monkeypatch):
    screen, clock = io.StringIO(), iter(range(10**6))
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr("tqdm.std.time", lambda: next(clock))
    run("optimize", *SPENT)
    assert re.search(f"Searching: .*{BEST_SO_FAR}", screen.getvalue())
    with progress_bar("Working", 2) as advance:
        advance(0, "a\x1b[31m")
    assert "a\\x1b[31m" in screen.getvalue()


@pytest.fixture
def ctrl_c(monkeypatch):
    """Press it as soon as the progress bar has something to say."""

    @contextmanager
    def display(label, total):
        yield lambda amount, note="": note and signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("structgraph.cli.progress_bar", display)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def test_ctrl_c_prints_the_best_so_far_and_writes_nothing(run, ctrl_c, tmp_path):
    message = run("optimize", *SPENT, "--plot", tmp_path / "p.png", status=130)
    assert re.fullmatch(f"structgraph: interrupted; best so far: {BEST_SO_FAR}.*, with spares .+\n", message)
    assert not list(tmp_path.iterdir())


def test_ctrl_c_in_a_sweep_names_the_row(run, ctrl_c):
    message = run("sweep", *SPENT, "--vary", "maintenance.failure_cost=2000,9000", status=130)
    assert "for maintenance.failure_cost = 2000 EUR, best so far: cost rate" in message
