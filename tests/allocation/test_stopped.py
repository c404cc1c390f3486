"""A search that was stopped says so, and gives no advice that rests on having finished."""

import math

import pytest

NAMES = "ABCDEFGH"
EIGHT = f"edges = [{['s', *NAMES.lower(), 't']}]\nlimits.kg = 28\nmaintenance.failure_cost = 50\n" + "".join(
    f"""[types.{name}]
    components = ["{name.lower()}"]
    lifetime = {{ law = "weibull", shape = 2, scale = {1000 + 50 * place} }}
    replace_cost = 10
    refresh_cost = 5
    stock = 4
    uses.kg = 1
    """
    for place, name in enumerate(NAMES)
)
AT_ONCE = ("--time-limit", 1e-9)
TARGET = ("--min-reliability", 0.998, "--at", 300)


def test_a_target_that_time_ran_out_on(run, write):
    said = run("optimize", write(EIGHT), *TARGET, *AT_ONCE, status=2)
    (row,) = run("sweep", write(EIGHT), "--vary", "limits.kg=28", *TARGET, *AT_ONCE, "--json")["rows"]
    for text in (said, row["problem"]):
        assert "the search was stopped" in text and "a longer time limit" in text
        assert not any(advice in text for advice in ("lower the target", "don't help", "binds"))
    best = run("optimize", write(EIGHT), *TARGET, "--json")["best"]
    banks = (
        (-math.expm1(-((300 / (1000 + 50 * k)) ** 2))) ** (n + 1)
        for k, n in enumerate(best["spares"].values())
    )
    assert math.prod(1 - fails for fails in banks) > 0.998


def test_a_target_that_a_finished_search_cannot_reach(run, write):
    said = run("optimize", write(EIGHT), "--min-reliability", 0.9999, "--at", 300, status=2)
    assert "The most within reach" in said and "the limit kg = 28" in said
    assert "stopped" not in said


@pytest.mark.parametrize(
    "command", [["optimize"], ["pareto", "--at", 300], ["sweep", "--vary", "limits.kg=28"]], ids=str
)
def test_each_command_says_that_it_was_stopped(run, write, command):
    assert "the search was stopped" in run(command[0], write(EIGHT), *command[1:], *AT_ONCE)


def test_a_reports_advice_says_so(run, write, tmp_path):
    run("report", write(EIGHT), *AT_ONCE, "-o", tmp_path / "r.html")
    assert "a better plan may exist" in (tmp_path / "r.html").read_text(encoding="utf-8")
