"""A design in Python, in the system file and in every command. Figures are checked against closed forms."""

import inspect
import math

import pytest
from cases import ROOT
from matplotlib.figure import Figure

import structgraph as sg

FORMAT_1 = ROOT / "tests" / "data" / "format1"
OPTIONS, DESIGNED = FORMAT_1 / "options.toml", FORMAT_1 / "design.toml"
TEXT = OPTIONS.read_text(encoding="utf-8")
AT = 5000
BASIC, HEAVY, VALVE = (-math.expm1(-AT / mean) for mean in (9000, 15000, 50000))
"""The probability that one unit has failed."""
STUDY = sg.load(OPTIONS)


def works(p1, p2, valve):
    return pytest.approx((1 - p1 * p2) * (1 - valve), rel=1e-9)


def lettering(ax):
    return sorted(text.get_text() for text in (*ax.texts, *ax.get_legend().get_texts()))


USES = {
    "Model.reliability": lambda *given, **parts: STUDY.model.reliability(AT, *given, **parts),
    "Model.unreliability": lambda *given, **parts: STUDY.model.unreliability(AT, *given, **parts),
    "Model.hazard": lambda *given, **parts: STUDY.model.hazard(AT, *given, **parts),
    "Model.quantile": lambda *given, **parts: STUDY.model.quantile(0.1, *given, **parts),
    "Model.mttf": STUDY.model.mttf,
    "Model.dead_units": STUDY.model.dead_units,
    "Model.probable_cut_sets": lambda *given, **parts: STUDY.model.probable_cut_sets(AT, *given, **parts),
    "Model.stderr": lambda *given, **parts: sg.load(OPTIONS, method="sample", samples=50).model.stderr(
        AT, *given, **parts
    ),
    "cost_rate": lambda *given, **parts: sg.cost_rate(STUDY.model, STUDY.costs, *given, **parts),
    "importance": lambda *given, **parts: sg.importance(STUDY.model, AT, *given, **parts).components,
    "simulate": lambda *given, **parts: sg.simulate(STUDY.model, None, *given, **parts, runs=2000).mttf,
    "draw": lambda *given, **parts: lettering(sg.draw(STUDY.model, *given, **parts, ax=Figure().subplots())),
    "plot_reliability": lambda *given, **parts: list(
        sg.plot_reliability(STUDY.model, *given, **parts, ax=Figure().subplots()).lines[0].get_ydata()
    ),
}


def test_those_are_all_that_take_spares():
    public = {name: getattr(sg, name) for name in sg.__all__}
    for name in list(filter(lambda name: inspect.isclass(public[name]), public)):
        public |= {
            f"{name}.{key}": member for key, member in inspect.getmembers(public[name]) if key[0] != "_"
        }
    functions = {name: thing for name, thing in public.items() if inspect.isfunction(thing)}
    assert {name for name in functions if "spares" in inspect.signature(functions[name]).parameters} == set(
        USES
    )


@pytest.mark.parametrize("name", USES)
def test_a_design_is_taken_wherever_spares_are(name):
    use, spares, parts = USES[name], {"pump": 1}, {"pump": "heavy"}
    with_design = use(sg.Design(spares, parts))
    assert with_design == use(spares, parts=parts)
    if name != "Model.stderr":  # With standby, its bound is the same for all spares.
        assert with_design != use(spares)
        assert with_design != use(parts=parts)


def test_a_saved_design_keeps_opening(tmp_path):
    study = sg.load(DESIGNED)
    assert study.design == sg.Design(
        {"p1": 2, "p2": 0, "valve": 1}, {"p1": {"basic": 1, "heavy": 2}, "p2": "heavy"}
    )
    assert study.model.reliability(AT, study.design) == works(BASIC * HEAVY**2, HEAVY, VALVE**2)
    study.save(tmp_path / "kept.toml")
    study.save(tmp_path / "bare.toml", design=None)
    assert sg.load(tmp_path / "kept.toml").design == study.design
    assert sg.load(tmp_path / "bare.toml").design == STUDY.design == sg.Design()


@pytest.mark.parametrize(
    ("flags", "banks"),
    [
        ("", (BASIC * HEAVY**2, HEAVY, VALVE**2)),
        ("--spares valve=0", (BASIC * HEAVY**2, HEAVY, VALVE)),
        ("--spares p2=1", (BASIC * HEAVY**2, HEAVY**2, VALVE**2)),
        ("--parts pump=basic", (BASIC**3, BASIC, VALVE**2)),
        ("--parts pump=heavy --spares pump=1", (HEAVY**2, HEAVY**2, VALVE**2)),
        ("--parts p2=basic+heavy", (BASIC * HEAVY**2, BASIC * HEAVY, VALVE**2)),
        ("--set design.spares.valve=2", (BASIC * HEAVY**2, HEAVY, VALVE**3)),
    ],
)
def test_commands_evaluate_the_files_design_unless_a_flag_says_otherwise(run, flags, banks):
    given = [DESIGNED, "--at", AT, *flags.split(), "--json"]
    assert run("reliability", *given)["reliability"] == [works(*banks)]
    assert run("importance", *given)["components"]["v"]["birnbaum"] == works(*banks[:2], 0)
    cut_sets = {
        tuple(row["components"]): row["probability"] for row in run("structure", *given)["probable_cut_sets"]
    }
    assert cut_sets == pytest.approx({("v",): banks[2], ("p1", "p2"): banks[0] * banks[1]})


def test_the_text_says_that_the_files_design_was_used(run, tmp_path):
    timed = [[command, "--at", AT] for command in ("reliability", "importance", "structure")]
    for command in (*timed, ["simulate", "--runs", 1000], ["draw", "-o", tmp_path / "d.svg"]):
        text = run(*command, DESIGNED)
        assert "The file's design was used: p1=basic+heavy+heavy, p2=heavy, v=1." in text
        assert "first option" not in text
    assert "used, as changed by --spares: p1=" in run("reliability", DESIGNED, "--spares", "valve=0")
    assert "design" not in run("reliability", OPTIONS)
    assert "Give its parts" in run("reliability", DESIGNED, "--spares", "pump=0", status=2)
    assert "with --at" in run("structure", DESIGNED, "--spares", "valve=0", status=2)


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ("spares = { pumps = 1 }", '[design]: spares names "pumps"'),
        ("spares = { pump = -1 }", "whole number"),
        ("spares = 2", "spares must map"),
        ('parts = { pump = "heavi" }', 'Did you mean "heavy"'),
        ("spare = { pump = 1 }", 'Did you mean "spares"'),
        ('ages = { pump = "2 y" }', '"ages" in [design]. This release has no'),
        ('intervals = { pump = "2 y" }', '"intervals" in [design]. This release has no'),
        ("shelf = { pump = 2 }", '"shelf" in [design]. This release has no'),
    ],
)
def test_a_slip_in_the_design_is_named(run, write, design, words):
    assert words in run("signature", write(f"{TEXT}[design]\n{design}"), status=2)


def test_a_whole_bank_has_spares_that_may_escape_a_common_cause(run):
    tied = [OPTIONS, "--at", AT, "--set", "dependence.copula=gumbel", "--set", "dependence.theta=2", "--json"]
    by_count = run("reliability", *tied, "--spares", "pump=1")
    assert run("reliability", *tied, "--parts", "pump=2*basic")["if_coupled"] == by_count["if_coupled"]


def test_a_study_brings_its_design_costs_and_age(write):
    study = sg.load(DESIGNED, set={"maintenance.replace_at": 4000})
    model, design = study.model, study.design
    assert sg.importance(study, AT) == sg.importance(model, AT, design) != sg.importance(model, AT)
    assert sg.importance(study, AT, {}) == sg.importance(model, AT)
    assert sg.importance(study, AT, parts={"pump": "basic"}).components["v"]["birnbaum"] == works(
        BASIC**3, BASIC, 0
    )
    assert sg.simulate(study, runs=5000) == sg.simulate(
        model, study.costs, design, replace_at=4000, runs=5000
    )
    assert sg.simulate(study, spares={}, replace_at="never", runs=1000) == sg.simulate(
        model, study.costs, runs=1000
    )
    pictures = [sg.draw(*given, ax=Figure().subplots()) for given in ([study], [model, design])]
    assert lettering(pictures[0]) == lettering(pictures[1])
    bare = sg.load(write('edges = [["s", 1, "t"]]\ntypes.A.components = [1]'))
    assert sg.importance(bare) == sg.importance(bare.system)


# The components B and 7 have the names of types.
CLASHING = """
time_unit = "h"
edges = [["s", "A", "x", "t"], ["s", "B", "x"], ["A", 7, "t"]]
maintenance.failure_cost = 300
[types.A]
components = ["x", 7]
lifetime = { law = "weibull", shape = 2, scale = 9000 }
replace_cost = 9
refresh_cost = 3
stock = 1
[types.B]
components = ["A", "B"]
lifetime = { law = "weibull", shape = 2, scale = 5000 }
replace_cost = 5
refresh_cost = 2
stock = 1
""".replace("types.A", "types.7")


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (TEXT, "--set types.valve.lifetime.mean=9000 --set maintenance.failure_cost=9e4"),
        (
            TEXT,
            f"--per-component --mix --maximize-reliability {AT} --max-spares 1 --set limits.kg=50 "
            "--set types.pump.options.waiting.uses.kg=40",
        ),
        (CLASHING, "--per-component --replace-at 3mo"),
        (CLASHING.replace("types.7", "types.A"), "--per-component --replace-at optimal"),
    ],
    ids=["by type", "mixed", "a number for a name", "two names of types"],
)
def test_a_saved_plan_gives_the_same_figures_in_every_command(run, write, tmp_path, text, flags):
    saved = tmp_path / "plan.toml"
    best = run("optimize", write(text), *flags.split(), "--at", AT, "-o", saved, "--json")["best"]
    if "--mix" in flags:
        assert sorted(map(len, best["parts"].values())) == [1, 2]
    elif "--per-component" in flags:
        assert best["spares"]["A"] != best["spares"]["B"]
    life = run("reliability", saved, "--at", AT, "--json")
    assert [*life["reliability"], life["mttf"]] == pytest.approx(
        [best["reliability"], best["mttf"]], rel=1e-8
    )
    cut_set = run("structure", saved, "--at", AT, "--json")["probable_cut_sets"][0]
    assert cut_set["probability"] / cut_set["share"] == pytest.approx(best["unreliability"], rel=1e-9)
    simulated = run("simulate", saved, "--runs", 20_000, "--json")
    assert simulated["replace_at"] == (best["replace_at"] and pytest.approx(best["replace_at"], rel=1e-4))
    assert simulated["cost_rate"]["estimate"] == pytest.approx(
        best["cost_rate"], abs=4 * simulated["cost_rate"]["stderr"]
    )
    study = sg.load(saved)
    assert sg.cost_rate(study.model, study.costs, study.design, replace_at=study.replace_at) == pytest.approx(
        best["cost_rate"], rel=1e-8
    )


def test_components_with_the_names_of_types_keep_their_own_spares(write, tmp_path):
    study = sg.load(write(CLASHING.replace("types.7", "types.A")))
    candidates = study.optimize(per_component=True, maximize_reliability=AT).candidates
    assert len(candidates) == 9
    for candidate in candidates:
        study.save(tmp_path / "plan.toml", design=candidate.design)
        again = sg.load(tmp_path / "plan.toml")
        assert again.model.reliability(AT, again.design) == pytest.approx(candidate.reliability, rel=1e-12)
    assert study.model.reliability(AT, {"B.A": 1}) == next(
        pytest.approx(row.reliability) for row in candidates if row.spares == {"x": 0, 7: 0, "A": 1, "B": 0}
    )


def test_a_plan_keeps_what_param_read_and_never_replaces_an_input(run, write, tmp_path):
    write("from,to,type,mtbf\ns,a,pipe,100\na,t,cable,400\n", "links.csv")
    plant = write('edges = "links.csv"\ntypes.pipe.stock = 1\ntypes.cable = {}')
    search = ["optimize", plant, "--param", "mtbf=mtbf", "--maximize-reliability", 50]
    assert "Wrote" in run(*search, "-o", tmp_path / "plan.toml")
    life = run("reliability", tmp_path / "plan.toml", "--at", 50, "--json")
    assert life["reliability"] == [pytest.approx((1 - math.expm1(-0.5) ** 2) * math.exp(-1 / 8))]
    assert "is an input" in run(*search, "-o", plant, status=2)
    assert ".toml" in run(*search, "-o", tmp_path / "plan.png", status=2)
    with pytest.raises(sg.InputError, match="no option"):
        STUDY.save(tmp_path / "bad.toml", design=sg.Design(parts={"pump": "gold"}))
