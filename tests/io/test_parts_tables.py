"""A spreadsheet of parts beside a graph: its types, its quantities, and the columns that aren't read."""

import math

import pytest

import structgraph as sg

pytestmark = pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")

LINKS = "from,to\ns,P1\nP1,V1\nV1,t\n"
PARTS = "Tag,Type,MTBF (h)\nP1,Pump,22000\nV1,Valve,120000\n"
MTBF = {"mtbf": "MTBF (h)"}
TYPES = {"Pump": ("P1",), "Valve": ("V1",)}
PLANT = 'edges = "links.csv"\n[reading]\ntypes = "parts.csv"\nparam = { mtbf = "MTBF (h)" }\n[types.Pump]\n'


@pytest.fixture
def load(write):
    def study(parts, plant=None, links=LINKS, **keywords):
        path, table = write(links, "links.csv"), write(parts, "parts.csv")
        return sg.load(write(plant), **keywords) if plant else sg.load(path, types=table, **keywords)

    return study


@pytest.mark.parametrize(
    ("heading", "type_from"),
    [("Equipment Type", None), ("Asset class", None), ("Type of item", None), ("Family", "family")],
)
@pytest.mark.parametrize("param", [MTBF, None])
def test_the_column_of_types(load, heading, type_from, param):
    assert load(PARTS.replace("Type", heading), param=param, type_from=type_from).system.types == TYPES


def test_only_a_plain_heading_replaces_the_graphs_types(load):
    links = "from,to,to type\ns,P1,A\nP1,V1,B\nV1,t,\n"
    assert list(load(PARTS.replace("Type", "Asset class"), links=links, param=MTBF).system.types) == [
        "A",
        "B",
    ]


@pytest.mark.parametrize("parts", [PARTS + "s,Source,\n", PARTS.replace("Valve", "#N/A")])
def test_a_likely_column_of_types_must_fit_every_row(load, parts):
    study = load(parts.replace("Type", "Equipment Type"), param=MTBF)
    assert study.model.mttf() == pytest.approx(1 / (1 / 22000 + 1 / 120000))


@pytest.mark.parametrize("row", [",,h,$", "-,-,[h],[$]", "Units,,hours,USD"])
def test_a_row_of_units(load, row):
    parts = f"Component,Type,MTBF,Price\n{row}\nP1,Pump,22000,40\nV1,Valve,120000,9\n"
    study = load(parts, param={"mtbf": "MTBF", "replace_cost": "Price"})
    assert study.system.types == TYPES and len(study.assumed) == 1
    assert study.model.mttf() == pytest.approx(1 / (1 / 22000 + 1 / 120000))


def test_one_types_table_keeps_the_other_types(load):
    study = load(PARTS, PLANT + "stock = 1")
    assert (study.system.types, study.stock, list(study.assumed)) == (TYPES, {"Pump": 1, "Valve": 0}, [])
    assert study.model.mttf() == pytest.approx(1 / (1 / 22000 + 1 / 120000))


def test_so_it_does_for_links_with_numbers_but_not_for_mere_places(write):
    write("from,to,type,MTBF,to type\ns,a,cable,10,city\na,t,line,40,\n", "links.csv")
    study = sg.load(write('edges = "links.csv"\n[types.cable]\n'), param={"mtbf": "MTBF"})
    assert (list(study.system.types), study.model.mttf()) == (["cable", "line"], pytest.approx(8))


def test_a_terminal_with_no_lifetime_stays_out(load):
    parts = "Tag,Type,MTBF,Stock\nP1,Pump,20,1\nV1,Valve,80,0\ns,Tank,,0\n"
    study = load(parts, PLANT, param={"mtbf": "MTBF", "stock": "Stock"})
    assert study.model.mttf() == pytest.approx(16) and "never fail" in study.assumed[0]


@pytest.mark.parametrize(
    ("law", "param", "hazard"),
    [
        ('"weibull", shape = 2, scale = 4000', None, 1 / 16),
        ('"exponential", data = [[500, 500, 2, 0]]', None, 2),
        ('"weibull", shape = 2, scale = 4000', {"mtbf": "mtbf_h"}, 1 / 22),
        ('"weibull", shape = 2', None, 1 / 22),
        ('"exponential", mtbf = 4000', None, 1 / 22),
    ],
)
def test_a_whole_law_of_another_kind_wins_over_the_files_own_param(load, law, param, hazard):
    study = load(PARTS, f"{PLANT}lifetime = {{ law = {law} }}", param=param)
    assert study.model.reliability(1000) == pytest.approx(math.exp(-hazard - 1 / 120))
    assert any("system file's" in told for told in study.assumed)


@pytest.mark.parametrize(
    ("heading", "cells", "told"),
    [
        ("Qty", "40 1", True),
        ("No. of units", "2 2", True),
        ("Redundancy", "N+1 none", True),
        ("MTTR (h)", "8 24", True),
        ("Weibull beta", "1.8 1", True),
        ("Length (km)", "4 12", True),
        ("Qty", "1 1", False),
        ("Standby", "no no", False),
        ("Shape", "box circle", False),
        ("Serial No", "4 5", False),
    ],
)
def test_a_column_that_could_change_the_answer_is_named(load, write, heading, cells, told):
    first, second = cells.split()
    tables = [
        load(f"Tag,MTBF,{heading}\nP1,5,{first}\nV1,5,{second}\n", param={"mtbf": "MTBF"}),
        sg.load(
            write(f"from,to,MTBF,{heading}\ns,a,5,{first}\na,t,5,{second}\n", "g.csv"), param={"mtbf": 3}
        ),
    ]
    for study in tables:
        assert [f'"{heading}" was not read' in warning for warning in study.assumed] == [True] * told


@pytest.mark.parametrize(
    "columns",
    [{"rate": 0.02}, {"mtbf": 50}, {"reliability": 0.9}, {"shape": 2.5, "scale": 30}],
    ids=" ".join,
)
def test_a_quantity_is_so_many_in_series(load, write, columns):
    headings, cells = ",".join(columns), ",".join(map(str, columns.values()))
    param = {key: key for key in columns}
    study = load(f"Tag,Qty,{headings}\nP1,3,{cells}\nV1,1,{cells}\n", param=param | {"quantity": "Qty"})
    chain = "".join(f"{start},{end},{cells}\n" for start, end in zip("sabc", "abct", strict=True))
    drawn = sg.load(write(f"from,to,{headings}\n{chain}", "chain.csv"), param=param)
    assert study.model.reliability(7) == pytest.approx(drawn.model.reliability(7), rel=1e-12)
    assert not any("not read" in told for told in study.assumed)


def test_a_parts_count(load):
    parts = "Component,Qty,FIT,Price\nP1,40,0.5,2\nV1,40,2,3\n"
    param = {"rate": "FIT", "quantity": "Qty", "replace_cost": "Price", "refresh_cost": "Price"}
    study = load(
        parts, 'edges = "links.csv"\nreading.types = "parts.csv"\nmaintenance.failure_cost = 9', param=param
    )
    assert study.model.mttf() == pytest.approx(1e7)
    assert list(study.costs.replace.values()) == [80, 120]


@pytest.mark.parametrize(
    ("law", "keys"),
    [('"exponential", mtbf = 9', ""), ('"weibull", shape = 2', "scale"), ('"gamma"', "shape scale")],
)
def test_a_quantity_needs_a_law_that_it_can_scale(load, law, keys):
    plant = f'edges = "links.csv"\nreading.types = "parts.csv"\n[types.A]\nlifetime = {{ law = {law} }}'
    with pytest.raises(sg.InputError, match="has a quantity"):
        param = {key: key for key in ["quantity", *keys.split()]}
        load("Tag,type,quantity,shape,scale\nP1,A,2,2,9\nV1,A,2,2,9\n", plant, param=param)


def test_only_a_heading_that_is_understood_is_offered(run, write):
    message = run("reliability", write("from,to,Discount rate\ns,t,0.05\n", "g.csv"), "--at", 1, status=2)
    assert "--param rate=COLUMN" in message and "Discount" not in message
