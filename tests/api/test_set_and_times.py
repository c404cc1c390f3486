"""Values in place of a file's, and times with a unit."""

import dataclasses
import inspect
import math

import numpy as np
import pytest
from cases import FEEDER, ROOT
from matplotlib.figure import Figure

import structgraph as sg
from structgraph.allocation.options import SearchOptions

PLANT = """
time_unit = "h"
edges = [["s", "p", "t"]]
maintenance.failure_cost = 50
[types.pump]
components = ["p"]
lifetime = { law = "weibull", shape = 2, eta = 9000 }
replace_cost = 5
refresh_cost = 1
stock = 1
"""


@pytest.mark.parametrize("words", [["types.pump.lifetime.scale=2y"], ["types.pump.lifetime.scale=2", "y"]])
def test_set_takes_a_unit_and_the_place_of_a_rival_key(run, write, words):
    flags = ["--set", *words, "--set", "types.pump.lifetime.shape=3"]
    life = run("reliability", *flags, write(PLANT), "--at", "1y", "--json")
    assert life["reliability"] == [pytest.approx(math.exp(-1 / 8))]


def test_set_equals_editing_the_file(run, write):
    text = FEEDER.read_text(encoding="utf-8").replace("theta = 2", "kendall = 0.2\ncouple_spares = true")
    edited = write(text.replace("stock = 9", "stock = 3"))
    flags = ["--set=dependence.kendall=0.2", "--set=dependence.couple_spares=true", "--set=types.A.stock=3"]
    for command in (["optimize"], ["sweep", "--vary", "maintenance.failure_cost=5,50"]):
        assert run(*command, FEEDER, *flags, "--json") == run(*command, edited, "--json")
    assert len(sg.load_example("k_out_of_n", set={"at_least": 1}).system.path_sets()[0]) == 1


def test_set_reaches_a_fault_trees_events(write):
    tree = """<opsa-mef><define-fault-tree name="f"><define-gate name="top"><or>
    <basic-event name="a"/><basic-event name="b"/></or></define-gate></define-fault-tree><model-data>
    <define-basic-event name="a"><float value="0.1"/></define-basic-event>
    <define-basic-event name="b"><float value="0.2"/></define-basic-event></model-data></opsa-mef>"""
    first = next(iter(sg.load(write(tree, "tree.xml")).system.types))
    study = sg.load(write(tree, "tree.xml"), set={f"types.{first}.lifetime.reliability": 0.5})
    assert study.model.reliability(1) == pytest.approx(0.5 * 0.8)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--set types.pump.stock", "a key and a value"),
        ("--set types.pump.stock=1 --set types.pump.stock=2", "named twice"),
        ("--set types.pomp.stock=1", '--set types.pomp.stock: the file has no table "pomp" there. Did you'),
        ("--set types.pump.stok=1", 'Did you mean "stock"'),
        ("--set types.pump.stock=many", "stock must be a whole number"),
        ("--set types.pump.stock=2y", "is no time"),
        ("--set types.pump.stock=nan", "finite number"),
        ("--set types.pump.lifetime=1", "no single number"),
        ("--set types.pump.options=1 --set types.pump.stock=1", "must be a table with a name"),
        ("--set types.pump.lifetime.eta=1 --set types.pump.lifetime.scale=2", "only one of them"),
        ("--set design.spares=1", "no single number"),
        ("--set maintenance.replace_at=9 --replace-at 5", "--replace-at would override it"),
        ("--set maintenance.failure_cost=9", "--vary would override it"),
    ],
)
def test_a_slip_in_set_is_named(run, write, flags, words):
    assert words in run(
        "sweep", write(PLANT), "--vary", "maintenance.failure_cost=1", *flags.split(), status=2
    )


def test_set_needs_a_mapping():
    with pytest.raises(sg.InputError, match="set must give values by their keys"):
        sg.load(FEEDER, set="types.A.stock=1")


def axis(plot, subject, until):
    return plot(subject, until=until, ax=Figure().subplots()).lines[0].get_xdata().max()


COSTS = sg.Costs({"pump": 5}, {"pump": 1}, 50)
TIMED = {
    "reliability": lambda model, time: model.reliability(time),
    "a list": lambda model, time: model.unreliability([[10, time]]).tolist(),
    "an array": lambda model, time: model.hazard(np.array([time])).tolist(),
    "stderr": lambda model, time: model.stderr(time),
    "given_age": lambda model, time: (model.mttf(given_age=time), model.quantile(0.1, given_age=time)),
    "failed_before": lambda model, time: model.dead_units({"pump": 1}, failed_before=time),
    "survived_to": lambda model, time: model.dead_units({"pump": 1}, survived_to=time),
    "cut sets": lambda model, time: model.probable_cut_sets(time),
    "cost_rate": lambda model, time: sg.cost_rate(model, COSTS, replace_at=[time, "never"]).tolist(),
    "importance": lambda model, time: sg.importance(model, time),
    "simulate": lambda model, time: sg.simulate(model, COSTS, replace_at=time, runs=2000),
    "optimize": lambda model, time: sg.optimize(model, COSTS, at=time, replace_at=time).best,
    "maximize": lambda model, time: sg.optimize(model, stock={"pump": 1}, maximize_reliability=time).best,
    "pareto": lambda model, time: sg.pareto(model, COSTS, {"pump": 1}, at=time).points,
    "plot_reliability": lambda model, time: axis(sg.plot_reliability, model, time),
    "plot_age": lambda model, time: axis(sg.plot_age, sg.optimize(model, COSTS), time),
}


@pytest.mark.parametrize("name", TIMED)
def test_a_time_with_a_unit_works_wherever_a_time_does(write, name):
    model = sg.load(write(PLANT)).model
    assert TIMED[name](model, "6 mo") == TIMED[name](model, 4380)
    with pytest.raises(sg.InputError, match='"6 mo", but there is no time_unit'):
        TIMED[name](sg.Model(model.system, model.lifetimes), "6 mo")


def test_every_search_takes_all_its_options():
    options = {field.name for field in dataclasses.fields(SearchOptions)}
    aims = {"minimize", "min_reliability", "maximize_reliability"}
    for search in (sg.optimize, sg.Study.optimize, sg.Study.sweep, sg.pareto, sg.Study.pareto):
        lacking = options - set(inspect.signature(search).parameters)
        assert lacking == (aims if search.__name__ == "pareto" else set())


def test_a_misspelt_resource_is_not_set_in_silence():
    with pytest.warns(sg.StructgraphWarning, match='Did you mean "mass"'):
        sg.load(ROOT / "examples" / "satellite.toml", set={"types.wheel.uses.mas": 2})
