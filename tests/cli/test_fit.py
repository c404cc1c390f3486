"""The command `fit`."""

import tomllib

import pytest
from cases import ROOT

import structgraph as sg
from structgraph.io.schema import read_law

PUMPS = ROOT / "examples" / "cooling" / "pump_failures.csv"


def test_json_is_by_aic_and_its_parameters_are_a_system_files(run):
    found = run("fit", PUMPS, "--json")
    assert (found["failures"], found["survivors"], found["time_unit"], run.stderr) == (35, 15, "hours", "")
    assert [fit["aic"] for fit in found["fits"]] == sorted(fit["aic"] for fit in found["fits"])
    for fit in found["fits"]:
        assert fit["aic"] == pytest.approx(2 * len(fit["stderr"]) - 2 * fit["loglik"])
        assert read_law({"law": fit["law"], **fit["parameters"]}).sf(2e4) == sg.fit(PUMPS, fit["law"]).sf(2e4)


def test_the_last_line_can_be_pasted(run):
    line = run("fit", PUMPS, "--law", "Lognormal").splitlines()[-1]
    assert read_law(tomllib.loads(line)["lifetime"]).sf(2e4) == pytest.approx(
        sg.fit(PUMPS, "lognormal").sf(2e4), 1e-4
    )


def test_laws_that_are_left_out_are_named(run, write):
    found = run("fit", write("time,status\n5,1\n5,1\n2,0\n", "one age.csv"), "--failed", 1, "--json")
    assert [fit["parameters"] for fit in found["fits"]] == [{"mean": pytest.approx(6)}]
    assert len(found["cautions"]) == run.stderr.count("warning") == 4
    assert "a single failure" in run("fit", write("time\n5\n", "one.csv"), status=2)


def test_one_failure_gives_an_exponential_law(run, write):
    path = write("hours,status\n8100,S\n9400,F\n7000,S\n9900,S\n", "one.csv")
    (fit,) = run("fit", path, "--law", "exponential", "--json")["fits"]
    assert fit["parameters"] == {"mean": pytest.approx(8100 + 9400 + 7000 + 9900)}
    assert "only 1 failure," in run.stderr


@pytest.mark.parametrize(
    ("ages", "status"), [("5 7 9 11 1e308", 0), ("1e308 1e308 1e308 5 7", 0), ("1e-9 2e-9 3e-9 7 1e308", 2)]
)
def test_extreme_ages_get_no_warning_of_numpys(run, write, ages, status):
    run("fit", write("\n".join(["hours", *ages.split()]), "ages.csv"), status=status)
    assert "encountered" not in run.stderr


@pytest.mark.parametrize("rows", ["0,5,3\n5,9,4\n9,,2", "0,5,3\n2,9,4"], ids=["two steps", "no step"])
def test_the_plot_takes_text_as_text(run, write, tmp_path, rows):
    run("fit", write(f"lower ($\\oops$),upper,count\n{rows}", "$a^$.csv"), "--plot", tmp_path / "plot.svg")
    assert "age ($\\oops$)" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
