"""Gates in a system file, Open-PSA XML and Galileo files."""

import itertools
import math
import random
import re
import warnings
from contextlib import nullcontext, suppress

import pytest
from cases import ROOT
from saved_files import SAVED

import structgraph as sg

TIME = "<system-mission-time/>"
TANK = ROOT / "examples" / "tank" / "tank.xml"


def tag(word, /, *parts, **attributes):
    """An XML element. A number among its parts is a <float>, and a bare word an <event>."""
    inner = "".join(
        f'<float value="{part}"/>'
        if not isinstance(part, str)
        else part
        if part.startswith("<")
        else f'<event name="{part}"/>'
        for part in parts
    )
    keys = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{word}{keys}>{inner}</{word}>\n"


def gate(name, formula, **attributes):
    return tag("define-gate", formula, name=name, **attributes)


def events(**laws):
    return "".join(tag("define-basic-event", law, name=name) for name, law in laws.items())


def house(name, value):
    return tag("define-house-event", tag("constant", value=str(value).lower()), name=name)


def xml(*definitions):
    return tag("opsa-mef", tag("define-fault-tree", *definitions, name="FT"))


def group(model, members, total, *factors):
    parts = [tag("members", *(tag("basic-event", name=name) for name in members)), tag("distribution", total)]
    factors = tag("factors", *(tag("factor", factor) for factor in factors))
    return tag("define-CCF-group", *parts, factors, name="G", model=model)


@pytest.fixture
def load(tmp_path):
    def load(text, name="tree.xml", **keywords):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return sg.load(tmp_path / name, **keywords)

    return load


def reloaded(study, folder):
    study.save(folder / "saved.toml")
    return sg.load(folder / "saved.toml")


def test_a_tree_and_its_graph_give_the_same_signature_and_plan():
    tree = sg.load_example("overfill")
    arcs = [("s", f"sensor_{i}", "vote") for i in (1, 2, 3)]
    arcs += [("vote", "relay", "valve_a", "t"), ("relay", "valve_b", "t")]
    graph = sg.System(arcs, tree.system.types, directed=True, votes={"vote": 2})
    assert (graph.signature().counts == tree.signature().counts).all()
    plan = sg.optimize(sg.Model(graph, tree.model.lifetimes), tree.costs, tree.stock, replace_at="optimal")
    best = tree.optimize().best
    assert (best.spares, best.cost_rate) == (plan.best.spares, pytest.approx(plan.best.cost_rate, rel=1e-9))
    from_xml = sg.load(TANK)
    assert (from_xml.system.types, from_xml.model.lifetimes) == (tree.system.types, tree.model.lifetimes)
    assert from_xml.system.cut_sets() == graph.cut_sets()


def test_gates_are_saved_as_gates_with_any_names(tmp_path):
    gates = {0: {"or": [1, "a b"]}, "a b": {"at_least": 2, "of": ["s", "t", 1]}, "idle": {"and": ["x"]}}
    with pytest.warns(sg.StructgraphWarning, match='"idle"'):
        system = sg.System.from_fault_tree(gates, {"A": [1, "s", "t", "x"]}, top=0)
    system.save(path := tmp_path / "a.toml")
    assert '"a b" = { at_least = 2, of = ["s", "t", 1] }' in path.read_text(encoding="utf-8")
    with pytest.warns(sg.StructgraphWarning, match='"idle"'):
        assert sg.load(path).system.cut_sets() == [{1}, {"s", "t"}]


def test_top_picks_among_private_gates(load, run, tmp_path):
    part = [
        tag("define-component", gate("top", tag(word, "a", "b")), name=word, role="private")
        for word in ("and", "or")
    ]
    text = xml(*part, events(a=0.5, b=0.25))
    with pytest.raises(sg.InputError, match=r'2 top gates.*"FT.and.top", "FT.or.top"'):
        load(text)
    with pytest.raises(sg.InputError, match="could be"):
        load(text, top="top")
    assert load(text, top="FT.and.top").model.unreliability(0) == pytest.approx(0.125)
    printed = run("reliability", tmp_path / "tree.xml", "--top", "or.top", "--json")
    assert printed["unreliability"] == [pytest.approx(0.625)]


def test_a_private_name_hides_a_public_one(load):
    inner = tag("define-component", gate("g", tag("and", "a", "b")), events(a=0.5), name="C", role="private")
    study = load(xml(gate("top", tag("or", "C.g", "a")), inner, events(a=0.1, b=0.2)))
    assert study.system.cut_sets() == [{"a"}, {"FT.C.a", "b"}]


CONNECTIVES = {
    "and": all,
    "or": any,
    "not": lambda values: not values[0],
    "nand": lambda values: not all(values),
    "nor": lambda values: not any(values),
    "xor": lambda values: sum(values) % 2 == 1,
    "iff": lambda values: values.count(False) % 2 == 0,
    "imply": lambda values: not values[0] or values[1],
    "atleast": lambda values: sum(values) >= 2,
    "cardinality": lambda values: sum(values) == 2,
}


def random_formula(rng, depth):
    """Its XML, and its value as a function of the events' states."""
    word = rng.choice([*CONNECTIVES, *["and", "or"] * 4])
    size = {"not": 1, "imply": 2}.get(word) or rng.randint(2, 3)
    parts = [
        (name, lambda state, name=name: state[name]) for name in rng.sample([*"abcd", "on", "off"], size)
    ]
    parts = [random_formula(rng, depth - 1) if depth and rng.random() < 0.5 else part for part in parts]
    bounds = {"atleast": {"min": 2}, "cardinality": {"min": 2, "max": 2}}.get(word, {})
    text = tag(word, *(text for text, _ in parts), **bounds)
    return text, lambda state: CONNECTIVES[word]([value(state) for _, value in parts])


def test_random_formulas_are_read_exactly_or_refused(load):
    chances, outcomes = {"a": 0.1, "b": 0.25, "c": 0.25, "d": 0.6}, []
    for seed in range(200):
        text, value = random_formula(random.Random(seed), 2)
        table = {
            down: value(dict(zip("abcd", down, strict=True), on=True, off=False))
            for down in itertools.product([False, True], repeat=4)
        }
        monotone = all(table[s] <= table[(*s[:i], True, *s[i + 1 :])] for s in table for i in range(4))
        text = xml(gate("top", text), events(**chances), house("on", True), house("off", False))
        if len(set(table.values())) == 1 or not monotone:
            with pytest.raises(sg.InputError, match=r'gate "top" has .* non-coherent|the top "top"'):
                load(text)
            outcomes.append("refused")
            continue
        exact = sum(
            math.prod(q if is_down else 1 - q for q, is_down in zip(chances.values(), down, strict=True))
            for down in table
            if table[down]
        )
        assert load(text).model.unreliability(0) == pytest.approx(exact, rel=1e-12), seed
        outcomes.append("negations" if re.search("<(n|x|i|c[^o])", text) else "plain")
    assert min(map(outcomes.count, ("refused", "negations", "plain"))) > 15


RATE = tag("parameter", name="rate")


@pytest.mark.parametrize(
    ("expression", "at_100"),
    [
        (1.234567890123e-17, 1.234567890123e-17),
        (tag("exponential", RATE, TIME), -math.expm1(-0.2)),
        (tag("exponential", RATE, 24), -math.expm1(-0.048)),
        (tag("exponential", RATE, tag("div", TIME, 4)), -math.expm1(-0.05)),
        (tag("exponential", 0, TIME), 0),
        (tag("sub", 1, tag("exp", tag("mul", tag("neg", RATE), TIME))), -math.expm1(-0.2)),
        (tag("mul", 0.3, tag("exponential", RATE, TIME)), -0.3 * math.expm1(-0.2)),
        (tag("mul", RATE, TIME), 0.2),
        (tag("GLM", 0, RATE, 0, TIME), -math.expm1(-0.2)),
        (tag("GLM", 0.1, RATE, 0, 100), 1 - 0.9 * math.exp(-0.2)),
        (tag("GLM", 0.1, 0, 0, TIME), 0.1),
        (tag("GLM", 1, RATE, 0, TIME), 1),
        (tag("GLM", 0.01, 1e-4, 0.1, 24), (1e-4 - (1e-4 - 0.01 * 0.1001) * math.exp(-0.1001 * 24)) / 0.1001),
        (tag("mul", 0.1, tag("mod", 5, 2)), 0.1),
        (tag("Weibull", 200, 3, 0, TIME), -math.expm1(-0.125)),
        (tag("Weibull", 200, 2, 60, TIME), -math.expm1(-0.04)),
        (tag("Weibull", 200, 2, 60, 80), -math.expm1(-0.01)),
        (tag("switch", tag("case", tag("gt", RATE, 1), 0.9), tag("ite", tag("leq", 1, 1), 0.3, 0.4)), 0.3),
        (tag("div", tag("sub", 9, 2, 1), tag("pow", 2, 3), tag("max", 1, 2)), 0.375),
    ],
)
def test_laws_are_read_and_saved_whole(load, tmp_path, expression, at_100):
    rate = tag("define-parameter", tag("mul", 2, 1e-3), name="rate")
    study = load(xml(gate("top", "a"), events(a=expression), rate))
    for model in (study.model, reloaded(study, tmp_path).model):
        assert model.unreliability(100) == pytest.approx(at_100, rel=1e-12, abs=1e-200)


DECAY = tag("exp", tag("mul", -1e-4, TIME))


@pytest.mark.parametrize(
    ("expression", "at_1000"),
    [
        (tag("GLM", 0.01, 1e-4, 0, TIME), 1 - 0.99 * math.exp(-0.1)),
        (tag("sub", 1, tag("mul", 0.9, DECAY)), 1 - 0.9 * math.exp(-0.1)),
        (tag("sub", 0.5, tag("mul", 0.25, DECAY)), 0.5 - 0.25 * math.exp(-0.1)),
        (tag("exponential", 1e-4, tag("add", TIME, 500)), -math.expm1(-0.15)),
        (tag("add", 0.01, tag("mul", 1e-4, TIME)), 0.11),
    ],
)
def test_failure_on_demand_becomes_an_event_of_its_own(load, tmp_path, expression, at_1000):
    gates = gate("top", tag("and", "g", "h")) + gate("g", tag("or", "a", "b")) + gate("h", "a")
    with pytest.warns(sg.StructgraphWarning, match='"a" can fail both on demand and in time'):
        study = load(xml(gates, events(a=expression, b=0.5)))
    assert set(study.system.components) == {"a", "a_on_demand", "b"}
    for model in (study.model, reloaded(study, tmp_path).model):
        assert model.unreliability(1000) == pytest.approx(at_1000, rel=1e-12)


def test_a_group_shares_its_failures_on_demand(load):
    total = tag("GLM", 0.1, 0.1, 0, TIME)
    with pytest.warns(sg.StructgraphWarning, match="on demand"):
        study = load(xml(gate("top", tag("and", *"ab")), group("beta-factor", "ab", total, 0.2)))
    alone, both = (share * (1 - 0.9 * math.exp(-0.5)) for share in (0.8, 0.2))
    assert study.model.unreliability(5) == pytest.approx(both + (1 - both) * alone**2, rel=1e-12)


def test_xftas_root_and_mission_time(load):
    laws = events(a=tag("exponential", 2e-4, "<mission-time/>"), b=tag("exponential", 5e-5, TIME))
    text = "<!DOCTYPE open-psa>" + tag("open-psa", gate("top", tag("or", "a", "b")), laws)
    assert load(text).model.unreliability(1000) == pytest.approx(-math.expm1(-0.25))


@pytest.mark.filterwarnings("error")
def test_spaces_around_any_attribute_are_dropped(load):
    vote = tag("atleast", tag("event", name="a", type="basic-event"), "b", min=2)
    text = xml(gate("top", vote, role="public"), group("MGL", "ab", 0.5, 0.5))
    assert load(re.sub('="(.*?)"', r'=" \1 "', text)).model.unreliability(0) == pytest.approx(19 / 64)


@pytest.mark.parametrize(
    ("deviate", "mean"),
    [
        (tag("uniform-deviate", 0.1, 0.3), 0.2),
        (tag("normal-deviate", 0.1, 0.01), 0.1),
        (tag("lognormal-deviate", 0.01, 3, 0.95), 0.01),
        (tag("lognormal-deviate", -4, 2), math.exp(-2)),
        (tag("gamma-deviate", 2, 0.1), 0.2),
        (tag("beta-deviate", 1, 3), 0.25),
        (tag("histogram", 1, tag("bin", 2, 0.1), tag("bin", 5, 0.5)), 0.4),
    ],
)
def test_a_deviate_is_taken_at_its_mean(load, deviate, mean):
    with pytest.warns(sg.StructgraphWarning) as told:
        assert load(xml(gate("top", "a"), events(a=deviate))).model.unreliability(0) == pytest.approx(mean)
    assert "taken at its mean" in str(told[0].message)
    assert ("for a weight" in str(told[-1].message)) == ("histogram" in deviate)


def test_a_name_that_is_public_and_also_private_further_out_is_told(load):
    private = tag("define-basic-event", 0.1, name="a", role="private")
    tree = tag("define-fault-tree", private, tag("define-component", gate("top", "a"), name="C"), name="FT")
    with pytest.warns(sg.StructgraphWarning, match='not for the private "FT.a"'):
        study = load(tag("opsa-mef", tree, tag("model-data", events(a=0.5))))
    assert study.model.unreliability(0) == pytest.approx(0.5)


def test_only_the_very_same_law_makes_one_type(load):
    study = load(
        xml(gate("top", tag("or", "p1", "p2", "p3")), events(p1=1e-20, p2=1e-20, p3=1.0000000000001e-20))
    )
    assert study.system.types == {"p": ("p1", "p2"), "p3": ("p3",)}


@pytest.mark.parametrize(
    ("model", "factors", "shares"),
    [
        ("beta-factor", [0.2], [0.8, 0, 0.2]),
        ("MGL", [0.2, 0.25], [0.8, 0.075, 0.05]),
        ("MGL", [0.2], [0.8, 0.1, 0]),
        ("alpha-factor", [0.7, 0.2, 0.1], [0.7 / 1.4, 0.2 / 1.4, 0.3 / 1.4]),
        ("phi-factor", [0.7, 0.2, 0.1], [0.7, 0.2, 0.1]),
    ],
)
def test_common_cause_groups_split_the_probability(load, tmp_path, model, factors, shares):
    study = load(
        xml(gate("top", tag("and", *"abc")), group(model, "abc", tag("exponential", 0.1, TIME), *factors))
    )
    one, two, three = (-share * math.expm1(-0.5) for share in shares)
    # Without the triple, it takes two pairs, or one pair and the third member, or each by itself.
    otherwise = 3 * two**2 - 2 * two**3 + 3 * two * (1 - two) ** 2 * one + (1 - two) ** 3 * one**3
    for found in (study, reloaded(study, tmp_path)):
        assert found.model.unreliability(5) == pytest.approx(three + (1 - three) * otherwise, rel=1e-12)


def test_a_share_of_a_law_has_no_mean_life(load):
    study = load(xml(gate("top", tag("or", *"ab")), group("MGL", "ab", tag("exponential", 1, TIME), 0.1)))
    model, costs = study.model, dict.fromkeys(study.system.types, 1)
    for work in (
        model.mttf,
        lambda: sg.cost_rate(model, sg.Costs(costs, costs, 9)),
        lambda: sg.simulate(model, runs=100),
        lambda: sg.Model(study.system, model.lifetimes, standby=dict.fromkeys(costs, sg.Standby())),
    ):
        with pytest.raises(sg.InputError, match="a share of a law"):
            work()


TOP = gate("top", tag("or", "a", "b"))


@pytest.mark.parametrize(
    ("definitions", "message"),
    [
        (
            gate("top", tag("or", "g", "a")) + gate("g", tag("xor", "a", "b", "c")),
            'gate "g" has XOR.*non-coherent',
        ),
        (gate("top", tag("not", "g")) + gate("g", tag("or", "a", "b")), 'gate "top" has NOT'),
        (gate("top", tag("pand", "a", "b")), 'gate "top".*standby'),
        (gate("top", tag("atleast", "a", "a", "b", min=2)), 'gate "top".*"a" twice'),
        (gate("top", tag("atleast", "a", "b", min=3)), 'gate "top".*3 of its 2'),
        (gate("top", tag("gate", name="g")), 'the gate "g", is not defined'),
        (TOP + gate("a", "top"), "depends on itself"),
        (TOP + house("a", True), 'the top "top" has always occurred'),
        (TOP + events(a=tag("GLM", 0, 1, 1, TIME), b=0), 'event "a": it is repairable'),
        (TOP + events(a=tag("periodic-test", 1, 1, 1, TIME), b=0), 'event "a": it is tested periodically'),
        (TOP + events(a=tag("sin", TIME), b=0), 'event "a".*no lifetime law'),
        (TOP + events(a=tag("add", 0.1, tag("exponential", 1, TIME)), b=0), 'event "a".*no lifetime law'),
        (TOP + events(a=tag("GLM", -0.1, 1, 0, 1), b=0), 'event "a": its probability of failure on demand'),
        (TOP + events(a=1.5, b=0), 'event "a": its probability'),
        (TOP + events(a=tag("div", 1, 0), b=0), "<div> has no finite value"),
        (TOP + events(a=RATE) + tag("define-parameter", RATE, name="rate"), '"rate" depends on itself'),
        (TOP + tag("define-substitution", name="s"), 'substitution "s"'),
        (TOP + group("MGL", "ab", 0.1, 0.1, 0.1), 'group "G": with 2 members'),
    ],
)
def test_what_cannot_be_modelled_is_refused_by_name(load, definitions, message):
    with pytest.raises(sg.InputError, match=message):
        load(xml(definitions))


@pytest.mark.parametrize(
    ("definitions", "message"),
    [
        (events(a=0.1, b=0.2) + tag("define-event-tree", name="ET"), r'event trees were skipped \("ET"\)'),
        (events(a=0.1), 'no probability for "b"'),
        (events(a=0.1, b=0.2) + events(a=0.3), '"a" is defined twice'),
        (events(a=RATE, b=0.2) + tag("define-parameter", 0.1, name="rate", unit="fit"), "not converted"),
        (events(a=RATE, b=0.2) + tag("define-parameter", 0.1, name="rate", unit="days-1"), "not converted"),
        (events(a=tag("float", value=0.1, unit="FIT"), b=0.2), "not converted"),
        (events(b=0.2) + group("beta-factor", "aB", 0.1, 0.1), 'group "G" has "B", which no gate takes'),
        (events(a=tag("mul", 0.1, tag("mod", 5.5, 2)), b=0), "SCRAM drops their fractions"),
        (gate("b", tag("atleast", "a", "c", min=1, max=1)), '"max of <atleast>" was not read'),
        (gate("b", tag("basic-event", name="c", negated="true")), "negated of <basic-event>"),
        (gate("b", tag("basic-event", 0.1, name="c")), "<float> in <basic-event>"),
        (events(a=tag("exponential", 1, tag("mission-time", value=9))), "value of <mission-time>"),
        (group("MGL", "abc", 0.1, 0.1).replace("</factors>", "<Factor/></factors>"), "<Factor> in <factors>"),
        (tag("attributes", tag("attribute", name="repairTime", value=8)), "repairTime"),
        (group("alpha-factor", "ab", 0.1, 0.05), 'group "G" add up to 0.05'),
        (group("phi-factor", "ab", 0.1, 0.9, 0.2), 'group "G" add up to 1.1'),
    ],
)
@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
def test_what_is_assumed_is_told(load, definitions, message):
    assert re.search(message, "\n".join(load(xml(TOP, definitions)).assumed))


def test_depth_needs_no_recursion(load):
    gates = [gate(f"g{i}", tag("not", f"g{i + 1}")) for i in range(1500)]
    chain = [tag("define-parameter", tag("parameter", name=f"p{i + 1}"), name=f"p{i}") for i in range(1500)]
    last = events(g1500=tag("parameter", name="p0")) + tag("define-parameter", 0.25, name="p1500")
    model = load(xml(*gates, *chain, last)).model
    assert model.lifetimes == {"g1500": sg.Fixed(0.75)}
    assert model.system.works(["g1500"])


WAYS_TO_INCLUDE = {
    "include": lambda file: tag("opsa-mef", TOP, f'<include file="{file}"/>'),
    "entity": lambda file: (
        f'<!DOCTYPE opsa-mef [<!ENTITY data SYSTEM "{file}">]><opsa-mef>{TOP}&data;</opsa-mef>'
    ),
    "xinclude": lambda file: tag("opsa-mef", TOP, f'<xi:include xmlns:xi="x" href="{file}"/>'),
}


@pytest.mark.parametrize("way", WAYS_TO_INCLUDE.values(), ids=WAYS_TO_INCLUDE)
def test_includes_stay_within_the_folder(load, tmp_path, way):
    (tmp_path / "model" / "data").mkdir(parents=True)
    (tmp_path / "outside.xml").write_text(events(a=0.5, b=0.5))
    (tmp_path / "model" / "link.xml").symlink_to(tmp_path / "outside.xml")
    (tmp_path / "model" / "loop.xml").write_text('<include file="loop.xml"/>')
    (tmp_path / "model" / "b.xml").write_text('<?xml version="1.0"?>' + events(b=0.5))
    (tmp_path / "model" / "data" / "a.xml").write_text(xml(events(a=0.5), '<include file="../b.xml"/>'))
    assert load(way("data/a.xml"), "model/tree.xml").model.unreliability(0) == pytest.approx(0.75)
    for file in ("../outside.xml", tmp_path / "outside.xml", "link.xml", (tmp_path / "outside.xml").as_uri()):
        with pytest.raises(sg.InputError, match="only files within the model's folder"):
            load(way(file), "model/tree.xml")
    with pytest.raises(sg.InputError, match="in itself"):
        load(way("loop.xml"), "model/tree.xml")
    with pytest.raises(sg.TooLargeError, match="model's files have more bytes"):
        load(text := way("b.xml"), "model/tree.xml", caps=sg.Caps(file_size=len(text) + 20))


def test_xpointer_picks_what_it_names(load, tmp_path):
    def with_pointers(*paths):
        parts = [f'<xi:include xmlns:xi="x" href="data.xml" xpointer="xpointer({path})"/>' for path in paths]
        return load(tag("opsa-mef", TOP, *parts)).model.unreliability(0)

    trees = [tag("define-fault-tree", events(b=b), name=name) for name, b in (("old", 0.5), ("new", 0.05))]
    (tmp_path / "a.xml").write_text(tag("opsa-mef", tag("model-data", events(a=0.02))))
    (tmp_path / "data.xml").write_text(tag("opsa-mef", '<include file="a.xml"/>', *trees))
    with pytest.warns(sg.StructgraphWarning, match="defined twice"):
        assert with_pointers("/opsa-mef/*") == pytest.approx(0.069)
    assert with_pointers("/*/*[@name='old']", "/opsa-mef/model-data/*") == pytest.approx(0.51)
    for path, message in (("/opsa-mef/data", "points at nothing"), ("//model-data[1]", "path from the root")):
        with pytest.raises(sg.InputError, match=message):
            with_pointers(path)


def test_entities_with_text_and_the_caps(load):
    with pytest.raises(sg.InputError, match="never expanded"):
        load('<!DOCTYPE opsa-mef [<!ENTITY a "aa">]>' + xml(TOP))
    for cap in ("components", "links", "nesting"):
        with pytest.raises(sg.TooLargeError, match=cap):
            sg.load(TANK, caps=sg.Caps(**{cap: 4}))
    members = [f"m{i}" for i in range(40)]
    with pytest.raises(sg.TooLargeError, match='group "G"'):
        load(xml(gate("top", "m1"), group("MGL", members, 0.1, *[0.5] * 39)))


GALILEO = """// Two of three pumps, or the valve.
toplevel "Top";
"Top" or "Pumps" V;
"Pumps" 2of3 "Pümpe 1" "P2" /* the old one */ "P3";
"Pümpe 1" lambda=0.5 dorm=0;
"P2" lambda = 5e-1 cov=1 res=0 repl=1;
"P3" lambda=2 phases=2; V prob=0.01;
"""
OPEN_PSA = '<?xml version="1.0" encoding="UTF-8"?>\n' + xml(
    gate("Top", tag("or", tag("atleast", "Pümpe 1", "P2", "P3", min=2), "V")),
    events(**dict.fromkeys(["Pümpe 1", "P2"], tag("exponential", 0.5, TIME))),
    events(P3=tag("sub", 1, tag("mul", 3, tag("exp", -2))), V=0.01),
)
FILES = {"tree.dft": GALILEO, "tree.xml": OPEN_PSA}


@pytest.mark.filterwarnings("ignore:.*cp1252")
@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", FILES)
def test_every_saved_form_is_read_whatever_its_suffix(load, name, saved):
    pump, old = -math.expm1(-0.5), 1 - 3 * math.exp(-2)
    exact = 1 - 0.99 * (1 - pump**2 - 2 * pump * (1 - pump) * old)
    for path in (name, "tree.txt"):
        study = load(SAVED[saved](FILES[name]), path)
        assert set(study.system.components) == {"Pümpe 1", "P2", "P3", "V"}
        assert study.model.unreliability(1) == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2of3", "wsp", 'line 4: gate "Pumps": wsp is a dynamic gate.*standby'),
        ("V prob", "D pdep=0.2 V P2; V prob", 'gate "D": pdep is a dynamic gate'),
        ("2of3", "2of4", "has 3 inputs"),
        ("2of3", "xor", 'gate "Pumps" has XOR'),
        ("dorm=0", "repair=2", 'event "Pümpe 1": it is repairable'),
        ("cov=1", "cov=0.9", "coverage"),
        ("repl=1", "repl=2", "replicated"),
        ("0.5", "0,5", "lambda must be a number"),
        ("dorm=0", "prob=0.5", '"lambda", "prob" isn\'t read'),
        (" V;", " V", "semicolon"),
        ("0.01;", "0.0", "cut short"),
        (" V;", "; V;", '"V" starts a statement on line 3.*stray semicolon'),
        ('"Pumps" V;', 'V; "Pumps" "P2";', "stray semicolon"),
        ("0.5", "1/0", "divisor of lambda"),
    ],
)
def test_galileo_refusals(load, old, new, message):
    with pytest.raises(sg.InputError, match=message):
        load(GALILEO.replace(old, new), "tree.dft")


@pytest.mark.parametrize(
    ("attributes", "at_2", "told"),
    [
        ("lambda=1/2 dorm=0", -math.expm1(-1), ""),
        ("lambda=0.2 res=0.9", -math.expm1(-0.4), "res was ignored, as Storm ignores it. DFTCalc"),
        ("lambda=0.2 interval=5", -math.expm1(-0.4), "interval was ignored"),
        ("rate=4 shape=2", -math.expm1(-0.25), "as Storm reads it, as the scale"),
        ("mean=0 stddev=2", (1 + math.erf(math.log(2) / 8**0.5)) / 2, "of the logarithm"),
    ],
)
def test_galileo_laws_are_storms_and_say_so(load, attributes, at_2, told):
    with pytest.warns(sg.StructgraphWarning, match=told) if told else nullcontext():
        study = load(f'toplevel "T"; "T" or "A"; "A" {attributes};', "tree.dft")
    assert study.model.unreliability(2) == pytest.approx(at_2, rel=1e-12)


def test_a_huge_vote_names_its_repeated_input(load):
    names = [f"e{i}" for i in range(90_000)] + ["e89999"]
    with pytest.raises(sg.InputError, match='"e89999" twice'):
        load(xml(gate("top", tag("atleast", *names, min=2))))
    with pytest.raises(sg.InputError, match='"e89999" twice'):
        sg.System.from_fault_tree({"top": {"at_least": 2, "of": names}}, {"A": names[:-1]})


def test_flags_that_do_not_fit_are_refused(load):
    with pytest.raises(sg.InputError, match='no use for "source"'):
        sg.load(TANK, source="s")
    for text, name in (
        ("from,to\ns,a\na,t", "a.csv"),
        ('at_least = 1\ntypes.A.components = ["a"]', "a.toml"),
    ):
        with pytest.raises(sg.InputError, match="top is only for a fault tree"):
            load(text, name, top="a")


MUTATED = FILES | {
    "groups.xml": xml(TOP, group("alpha-factor", "abc", tag("Weibull", 9, 2, 0, TIME), 0.8, 0.1, 0.1)),
    "tree.toml": (ROOT / "systems" / "overfill.toml").read_text(encoding="utf-8"),
}


@pytest.mark.parametrize("name", MUTATED)
def test_mutated_files_give_only_our_own_errors(load, name):
    rng = random.Random(name)
    pieces = re.findall(r"<float[^>]*>|<event[^>]*></event>|[\w.-]+|.", MUTATED[name], re.S)
    for _ in range(100):
        changed = list(pieces)
        changed[rng.randrange(len(pieces))] = rng.choice(
            [*rng.sample(pieces, 4), "", "-1", "0", "1e308", TIME]
        )
        with (
            warnings.catch_warnings(action="ignore", category=sg.StructgraphWarning),
            suppress(sg.StructgraphError),
        ):
            assert load("".join(changed), name).model.system.components
