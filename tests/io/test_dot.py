"""DOT files mean what they mean to Graphviz."""

import json

import pytest

import structgraph as sg

pytestmark = pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")


@pytest.fixture
def load(write):
    return lambda text, **keywords: sg.load(write(text, "plant.dot"), **keywords)


def reliability(study):
    return sg.Model(study.system, dict.fromkeys(study.system.types, sg.Fixed(0.9))).reliability(0)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        # A subgraph keeps its defaults, so this is the bridge.
        (
            "digraph { edge [type=pipe] subgraph ties { edge [dir=both] } s -> a -> t; s -> b -> t; "
            "subgraph ties { a -> b } }",
            0.97848,
        ),
        (
            "digraph { subgraph ties {} edge [type=pipe dir=both] subgraph ties { a -> b } edge [dir=forward] "
            "s -> {a b} -> t }",
            0.97848,
        ),
        # A subgraph is named within its parent.
        (
            "digraph { s; t; node [type=unit] subgraph A { s -> subgraph pumps { a1 a2 } -> va -> t } "
            "subgraph B { s -> subgraph pumps { b1 b2 } -> vb -> t } }",
            1 - (1 - 0.99 * 0.9) ** 2,
        ),
        # Its nodes are those that it has when the statement ends.
        ("digraph { s; t; node [type=unit] s -> subgraph x { a } -> subgraph x { b }; b -> c -> t }", 0.81),
        ("graph { s -- t [key=1 type=cable]; t -- s [key=1 color=red] }", 0.9),
        ("graph { s -- t [key=1 type=cable]; s -- t [key=2 type=cable] }", 0.99),
        ("graph { edge [key=1 type=cable]; s -- t; s -- t }", 0.99),
        ("graph { edge [type=cable]; s -- a -- t [key=1] }", 0.81),
        (r'digraph { s; t; node [type=unit]; s -> "bus\r1" -> "bus\l1" -> t }', 0.81),
    ],
)
def test_statements_make_graphvizs_nodes_and_links(load, text, exact):
    assert reliability(load(text)) == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize(
    ("node", "name"),
    [
        ('"a" /* + "x" */ + // y\n "b"', "ab"),
        ('<a> + "b"', "ab"),
        ('"a\\\nb"', "ab"),
        (r'"a\"b"', 'a"b'),
        (r'"main\npump"', "main pump"),
        ("{a [label=<<table><!-- <tr> --><tr><td>A &amp; B</td></tr></table>>]}", "A & B"),
        (r"{a [label=<\N\n>]}", r"a\n"),
        (r'{a [label="\N of\l\G"]}', "a of plant"),
        (r'{a [label="C:\\new\\N"]}', r"C:\new\N"),
    ],
)
def test_names_and_labels(load, node, name):
    assert load(f"digraph plant {{ s -> {node} -> t }}").system.components == (name,)


def test_escapes_count_only_in_labels(load):
    text = r'digraph { edge [type="a\n1" label="\T to \H"]; s -> "b\n1"; "b\n1" -> t [type="a\l1"] }'
    assert load(text).system.types == {r"a\n1": ("s to b 1",), r"a\l1": ("b 1 to t",)}
    assert load(r'digraph { s -> "C:\new" -> t }', names="ids").system.components == (r"C:\new",)


def test_a_number_with_an_exponent_needs_no_quotes(load):
    study = load("digraph { s -> a -> t; a [rate=1e-5] }", param={"rate": "rate"})
    assert study.model.mttf() == pytest.approx(1e5)


def test_what_to_networkx_leaves_in_the_graph_is_read(load):
    arcs = [("s", name, "vote") for name in "abc"] + [("vote", "t")]
    graph = sg.System(arcs, {"A": list("abc")}, directed=True, votes={"vote": 2}).to_networkx()
    record = json.dumps(graph.graph["structgraph"])
    links = "; ".join(f"{start} -> {end}" for start, end in graph.edges())
    study = load(f"digraph {{ graph [structgraph={record}]; a, b, c [type=A]; {links} }}")
    assert reliability(study) == pytest.approx(0.972)


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("s -> pump-1 -> t", '"pump", "-1" in line 1 were read as two names'),
        ("s -> pump\N{NO-BREAK SPACE}1 -> t", "read as two names"),
        ("s -> 1a -> t", '"1a" was taken for one name'),
        ('s -> "a " -> t', '"a" was taken for one node'),
        ("subgraph cluster { type=pump; a }", '"type" was not read'),
        ("{a} [MTBF=5]", '"MTBF" was not read'),
        ("subgraph cluster_a { a b } s -> a [lhead=cluster_a]", "lhead or ltail"),
        ("s -> a [key=2]", "remove the word strict"),
    ],
)
def test_what_may_be_meant_otherwise_is_told(load, statements, message):
    plain = "strict digraph { rankdir=LR; ratio=fill; s; t; node [type=A]; s -> a -> t; s -> -1 -> t; %s }"
    assert not load(plain % "").assumed
    assert any(message in told for told in load(plain % statements).assumed)


DEFAULTS = " ".join(f"k{i}=1" for i in range(20_000))
NODES = " ".join(f"n{i}" for i in range(300))


@pytest.mark.parametrize(
    "statements",
    [
        f"node [{DEFAULTS}] {NODES}",
        f"s -> {{{NODES}}} [{DEFAULTS}]",
        f"{NODES.replace(' ', ',')} [{DEFAULTS}]",
        f"subgraph x {{{NODES}}}" + " subgraph x {} -> subgraph x {}" * 1000,
    ],
    ids=["defaults", "links", "nodes", "products"],
)
def test_a_short_file_that_stands_for_a_vast_one_is_refused(load, statements):
    with pytest.raises(sg.TooLargeError, match=r"defaults and subgraphs written out.*file_size"):
        load(f"strict digraph {{ {statements} }}", caps=sg.Caps(file_size=2**20))


def test_defaults_cost_nothing_where_no_part_takes_them(load):
    assert load(f"digraph {{ s -> a -> t; node [{DEFAULTS}] {'{a}' * 5000} }}").system.components == ("a",)
