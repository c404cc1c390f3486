"""Cut sets and rankings that count shocks and beta factors as events."""

import itertools
import math
import random

import pytest

import structgraph as sg

TRIP = """
time_unit = "h"
top = "fails"
gates.fails = { or = ["CPU", "no_isolation"] }
gates.no_isolation = { and = ["XV1", "XV2"] }
types.cpu = { components = ["CPU"], lifetime = { law = "exponential", fit = 10 } }
types.valve = { components = ["XV1", "XV2"], lifetime = { law = "exponential", fit = 1900 } }
groups.valves = { types = ["valve"], beta = 0.1 }
"""
COMMON, OWN, CPU = (-math.expm1(-8760e-9 * fit) for fit in (190, 1710, 10))
FAILS = 1 - (1 - COMMON) * (1 - OWN**2) * (1 - CPU)


@pytest.mark.filterwarnings("ignore:.*on no path")
@pytest.mark.parametrize("seed", range(12))
def test_the_cut_sets_against_every_state_of_the_events(seed):
    rng = random.Random(seed)
    types = {"A": list("abc"), "B": list("de")}
    cuts = [rng.sample("abcde", rng.randint(2, 3)) for _ in range(3)] + [list("abcde")]
    system = sg.System.from_cut_sets(cuts, types)
    struck = {"flaw": "abc", "fire": rng.sample("abcde", 2), "flood": rng.sample("abcde", 3)}
    groups = {"flaw": sg.Group(types=["A"], beta=0.2)}
    groups |= {
        name: sg.Group(components=struck[name], shock=sg.Exponential(rate=0.1)) for name in ("fire", "flood")
    }
    model = sg.Model(system, {"A": sg.Exponential(rate=1), "B": sg.Exponential(rate=0.3)}, groups=groups)
    rates = dict(zip("abcde", [0.8] * 3 + [0.3] * 2, strict=True)) | {"flaw": 0.2, "fire": 0.1, "flood": 0.1}
    failed = {name: (-math.expm1(-rate)) ** (2 if name == "d" else 1) for name, rate in rates.items()}

    def stops(events):
        down = {member for event in events for member in struck.get(event, event)}
        return any(down >= set(cut) for cut in cuts)

    states = [
        frozenset(own) for size in range(9) for own in itertools.combinations(failed, size) if stops(own)
    ]
    total = sum(math.prod(q if name in own else 1 - q for name, q in failed.items()) for own in states)
    minimal = [own for own in states if not any(stops(own - {event}) for event in own)]
    found = model.probable_cut_sets(1, {"d": 1}, limit=100)
    wanted = {own: math.prod(map(failed.get, own)) / total for own in minimal}
    assert {own.components: own.share for own in found} == pytest.approx(wanted)
    assert [own.share for own in found] == pytest.approx(sorted(wanted.values(), reverse=True))


@pytest.mark.parametrize(("group", "event"), [("valves", "valves"), ("CPU", "shock CPU")])
def test_the_command_lists_a_common_cause_among_the_cut_sets(run, write, group, event):
    path = write(TRIP.replace("groups.valves", f"groups.{group}"))
    found = run("structure", path, "--at", "1y", "--json")["probable_cut_sets"]
    assert [own["components"] for own in found] == [[event], ["XV1", "XV2"], ["CPU"]]
    assert [own["share"] * FAILS for own in found] == pytest.approx([COMMON, OWN**2, CPU])
    assert f"{{common cause {event}}}" in run("structure", path, "--at", "1y")


def test_a_ranking_follows_its_measure_and_names_the_common_cause(run, write, tmp_path):
    asked = ("importance", write(TRIP), "--at", "1y")
    shown = run(*asked, "--measure", "fussell_vesely", "--plot", tmp_path / "shaded.svg")
    assert shown.index("XV1") < shown.index("CPU")
    assert f"the common cause valves leads, at {COMMON / FAILS:.3g}" in shown
    picture = (tmp_path / "shaded.svg").read_text(encoding="utf-8")
    assert f"to {COMMON / FAILS:.2g}" in picture and f"common cause valves: {COMMON / FAILS:.3g}" in picture
    by_birnbaum = run(*asked)
    assert by_birnbaum.index("CPU") < by_birnbaum.index("XV1")
    run("importance", write(TRIP), "--measure", "birnbaum")
    assert "has no effect" in run.stderr
