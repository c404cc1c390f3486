"""The command line."""

import io
import subprocess
import sys
from pathlib import Path

import pytest
from cases import FEEDER

import structgraph as sg
from structgraph.cli.terminal import progress_bar


def test_the_main_job(run, tmp_path):
    plan = run("optimize", FEEDER, "--json", "--plot", tmp_path / "best.png")
    assert plan["best"]["spares"] == {"A": 1, "B": 0}
    assert plan["best"]["cost_rate"] == pytest.approx(5.76102, abs=1e-5)
    assert (plan["best"]["replace_at"], plan["proven"], len(plan["candidates"])) == (None, True, 12)
    assert (tmp_path / "best.png").read_bytes().startswith(b"\x89PNG")
    (warning,) = run.stderr.splitlines()
    assert "escape the common cause" in warning


def test_paper_accounting_says_what_its_choice_really_costs(run):
    text = run("optimize", FEEDER, "--accounting", "paper")
    assert all(words in text for words in ("A=2, B=0", "4.99041", "5.83096 by exact accounting"))


def test_a_flag_overrides_the_file(run):
    path = FEEDER.with_name("bridge_branches.toml")
    assert run("optimize", path, "--json")["best"]["replace_at"] == pytest.approx(0.3125, abs=1e-3)
    assert run("optimize", path, "--json", "--replace-at", "never")["best"]["replace_at"] is None
    assert run("optimize", path, "--json", "--replace-at", "0.5")["best"]["replace_at"] == 0.5


@pytest.mark.parametrize("method", ["paths", "diagram"])
def test_signature(run, method):
    out = run("signature", FEEDER, "--json", "--exact", "--method", method)
    assert (out["types"], out["sizes"], out["method"]) == (["A", "B"], [3, 3], method)
    assert (out["phi"][1][2], out["counts"][2][2]) == (pytest.approx(1 / 9), 4)
    assert "4/9" in run("signature", FEEDER, "--exact")
    assert run("signature", FEEDER, "--csv").splitlines()[::16] == ["A,B,Probability", "3,3,1.0"]


def test_reliability_takes_spares_beyond_the_stock(run):
    out = run("reliability", FEEDER, "--at", 0, 1, "--spares", "B=7", "--json")
    assert out["reliability"] == pytest.approx(sg.load(FEEDER).model.reliability([0, 1], {"B": 7}))
    assert out["unreliability"][0] == 0
    assert "3.2858" in run("reliability", FEEDER, "--at", 1)


def test_an_infinite_mean_life_is_null_and_no_recommendation(run, write):
    path = write(FEEDER.read_text().replace('"exponential", rate', '"lomax", scale = 1, shape'))
    assert run("reliability", path, "--json")["mttf"] is None
    assert "infinite" in run("reliability", path)
    assert "nothing to recommend" in run("optimize", path, status=2)


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_draw_gives_the_same_file_each_time(run, tmp_path, kind, start):
    files = [tmp_path / f"{name}.{kind}" for name in "ab"]
    for file in files:
        run("draw", FEEDER, "-o", file, "--spares", "A=2")
    assert files[0].read_bytes().startswith(start)
    assert files[0].read_bytes() == files[1].read_bytes()


def test_every_example_can_be_saved_and_optimised(run, write):
    names = [row["name"] for row in run("example", "--json")["examples"]]
    assert {"feeder_bridge", "bridge_branches", "series_parallel", "k_out_of_n", "brake", "datahall"} <= set(
        names
    )
    for name in sorted(set(names) - {"datahall", "fyffe"}):  # Those have their own tests.
        assert run("optimize", write(run("example", name)), "--json")["proven"]
        assert all("escape the common cause" in line for line in run.stderr.splitlines())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["optimize", "nowhere.toml"], "no such file"),
        (["optimize", FEEDER, "--plot", "best.gif"], ".png, .svg or .pdf"),
        (["optimize", FEEDER, "--plot", "no/folder/best.png"], "no folder"),
        (["optimize", FEEDER, "--replace-at", "nan"], "replace_at"),
        (["optimize", FEEDER, "--time-limit", "0"], "time_limit"),
        (["optimize", FEEDER, "--gap", "5"], "0.01 for 1%"),
        (["pareto", FEEDER, "--at", "1", "--gap", "-1"], "0.01 for 1%"),
        (["sweep", FEEDER, "--vary", "dependence.theta=1", "--time-limit", "nan"], "time_limit"),
        (["report", FEEDER, "--jobs", "0"], "--jobs"),
        (["reliability", FEEDER, "--at", "-1"], "--at must be"),
        (["reliability", FEEDER, "--spares", "A"], "as in A=2,B=0"),
        (["reliability", FEEDER, "--spares", "A=1,A=2"], "twice"),
        (["reliability", FEEDER, "--spares", "A=1", "--spares", "A=2"], "twice"),
        (["optimize", FEEDER, "--replace-at", "1e-320", "--json"], "replace_at"),
        (["reliability", FEEDER, "--spares", "a=1"], 'Did you mean "A"'),
        (["example", "brakes"], 'Did you mean "brake"'),
    ],
)
def test_bad_input_exits_with_2(run, arguments, words):
    assert words in run(*arguments, status=2)


@pytest.mark.filterwarnings("default")
def test_warnings_stay_out_of_the_json(run, write):
    path = write(FEEDER.read_text().replace("refresh_cost = 1.5", "refresh_cost = 4"))
    assert run("optimize", path, "--json")["proven"]
    assert run.stderr.startswith('structgraph: warning: type "A" costs more to refresh')


def test_a_failed_write_leaves_the_old_file(run, write, monkeypatch):
    old = write("old", "best.png")

    def half(path, data):
        with path.open("wb") as file:
            file.write(data[:10])
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", half)
    assert "No space left" in run("draw", FEEDER, "-o", old, status=2)
    assert [(path.name, path.read_text()) for path in old.parent.iterdir()] == [("best.png", "old")]


def test_names_stay_text(run, write):
    path = write('name = "a\\u001b[31m"\nat_least = 1\ntypes."=SUM(1)".components = [1]')
    assert "\x1b" not in run("signature", path)
    assert run("signature", path, "--csv").startswith("'=SUM(1),")


def test_help_and_version(run):
    assert run("--version") == f"structgraph {sg.__version__}\n"
    for command in ([], ["optimize"], ["signature"], ["reliability"], ["draw"], ["example"]):
        assert "example:\n  structgraph" in run(*command, "--help")


@pytest.mark.parametrize("terminal", [True, False])
def test_the_progress_bar_needs_a_terminal(monkeypatch, terminal):
    screen, clock = io.StringIO(), iter(range(1000))
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr("tqdm.std.time", lambda: next(clock))
    with progress_bar("Working", 2) as advance:
        advance(1)
    assert ("Working:  50%" in screen.getvalue()) == terminal


def test_importing_loads_no_matplotlib():
    code = "import sys, structgraph.cli; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_repeated_spares_add_up(run):
    assert run("reliability", FEEDER, "--spares", "A=1", "--spares", "B=2", "--json")["spares"] == {
        "A": 1,
        "B": 2,
    }
