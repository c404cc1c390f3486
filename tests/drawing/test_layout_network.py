"""The geometry of network diagrams, and the choice between the two layouts."""

import random
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from diagram_reader import check_clean, check_true
from diagram_systems import BRAKE, BUNDLED, FIGURE_1, FIGURE_2, FIGURE_3, grid, nested, tangle

import structgraph as sg
from structgraph.api.system import structure_of
from structgraph.drawing.layout import lay_out


def checked(system, spares=0, positions=None):
    network = structure_of(system).network
    counts = [spares] * len(network.components)
    places = {network.labels.index(name): at for name, at in (positions or {}).items()}
    sketch = lay_out(network, counts, layout="network", positions=places)
    check_clean(sketch, slanted=True)
    check_true(sketch, network, counts)
    return sketch


def centres(sketch):
    return {box.label: complex(box.x, box.y) for box in sketch.boxes}


def link_grid(rows, columns, terminals="all"):
    edges = list(nx.relabel_nodes(nx.grid_2d_graph(rows, columns), "{0[0]}_{0[1]}".format).edges)
    random.Random(0).shuffle(edges)
    return sg.System(edges, {"A": "links"}, terminals=terminals)


def bridges(count):
    rails = [(f"j{i}", f"{rail}{i}", f"j{i + 1}") for i in range(count) for rail in "ab"]
    crosses = [(f"a{i}", f"b{i}") for i in range(count)]
    return sg.System(rails + crosses, {"A": "links"}, source="j0", sink=f"j{count}")


@pytest.mark.parametrize("spares", [0, 2])
@pytest.mark.parametrize("path", BUNDLED, ids=lambda path: path.stem)
def test_bundled_systems_are_clean_and_true(path, spares):
    checked(sg.load(path).system, spares)


@pytest.mark.parametrize("placed", [False, True], ids=["free", "placed"])
@pytest.mark.parametrize("seed", range(24))
def test_random_systems_are_clean_and_true(seed, placed):
    rng = random.Random(seed)
    system = tangle(seed, rng.choice([4, 6, 7, 8, 9, 10, 12, 14, 25, 40]))
    # On a small lattice, many points coincide or lie in line.
    side, share = rng.choice([2, 5, 1000]), placed * rng.choice([0.3, 1])
    nodes = [node for node in system.to_networkx() if rng.random() < share]
    positions = {node: (rng.randrange(side), rng.randrange(side)) for node in nodes}
    checked(system, rng.choice([0, 0, 1, 5]), positions)


def test_the_reader_notices_a_box_on_a_slanted_wire():
    sketch = checked(FIGURE_1, positions={"s": (0, 0), 1: (9, 9), "t": (10, 10)})
    x, y = np.mean(min(sketch.wires), axis=0)
    sketch.boxes = [replace(sketch.boxes[0], x=x, y=y)]
    with pytest.raises(AssertionError, match="through a box"):
        check_clean(sketch, slanted=True)


def test_the_reader_notices_a_slanted_arrow_turned_round():
    system = sg.System([("s", "a", "c", "t"), ("s", "b", "d", "t")], {"A": "nodes"}, arcs=[("c", "b")])
    sketch = checked(system)
    sketch.arrows = [replace(arrow, dx=-arrow.dx, dy=-arrow.dy) for arrow in sketch.arrows]
    with pytest.raises(AssertionError, match="another system"):
        check_true(sketch, structure_of(system).network, [0] * 4)


CORNER_TO_CORNER = sg.System(
    [*link_grid(5, 5).to_networkx().edges(), ("s", "0_0"), ("4_4", "t")], {"A": "nodes"}
)


@pytest.mark.parametrize(
    ("system", "sides"),
    [(link_grid(4, 7), [4, 7]), (link_grid(2, 9), [2, 9]), (CORNER_TO_CORNER, [5, 5]), (grid(6), [6, 6])],
    ids=["links", "ladder", "corner to corner", "side to side"],
)
def test_a_grid_is_drawn_as_a_grid(system, sides):
    sketch = checked(system)
    at = np.array([place for label, place in centres(sketch).items() if "_" in label]).round(6)
    assert [len(set(at.imag)), len(set(at.real))] == sides
    assert not any(sketch.crossings())


@pytest.mark.parametrize("rows", [2, 3])
def test_a_long_strip_winds_to_fit_a_page(rows):
    sketch = checked(link_grid(rows, 40))
    left, top, right, bottom = sketch.bounds()
    assert right - left < 3 * (bottom - top)
    assert not any(sketch.crossings())


@pytest.mark.parametrize(("unit", "origin"), [(1, 0), (1e-3, 50), (1e300, 0), (1e-300, 0)])
def test_positions_keep_their_shape_in_any_unit(unit, origin):
    given = {"s": 1j, 1: 1 + 1j, 2: 2 + 2j, 3: 2, 4: 3 + 1j, 5: 4 + 2j, 6: 4, "t": 5 + 1j}
    positions = {name: (origin + unit * at.real, origin + unit * at.imag) for name, at in given.items()}
    shown = centres(checked(FIGURE_1, positions=positions))
    scale = (shown["t"] - shown["s"]).real / 5
    for name, at in given.items():
        assert (shown[str(name)] - shown["s"]).conjugate() == pytest.approx(scale * (at - 1j), abs=1e-6)


def test_nodes_left_out_lie_between_their_neighbours():
    system = sg.System([("s", "a", "b", "t")], {"A": "nodes"})
    shown = centres(checked(system, positions={"s": (7, 0), "t": (7, 30)}))
    assert sorted(shown, key=lambda name: shown[name].imag) == ["t", "b", "a", "s"]


def test_all_nodes_at_one_point():
    checked(FIGURE_2, positions=dict.fromkeys(FIGURE_2.to_networkx(), (0, 0)))


def test_links_show_their_spares_and_only_names_of_their_own():
    system = sg.System([("s", "t"), ("s", "t"), sg.Link("s", "t", "L")], {"A": "links"})
    assert set(centres(checked(system))) == {"s", "t", "", "#2", "L"}
    assert set(centres(checked(system, 3))) == {"s", "t", "+3", "#2 +3", "L +3"}


@pytest.mark.parametrize(
    "system",
    [
        sg.System([("s", "t")] * 12, {"A": "links"}),
        sg.System(list(combinations(range(8), 2)), {"A": "links"}, terminals="all"),
        sg.k_out_of_n(2, {"A": 25}),
    ],
    ids=["parallel", "complete", "voter"],
)
def test_crowded_wires_stay_apart(system):
    checked(system)


def test_wires_that_stay_crowded_give_a_warning(monkeypatch):
    monkeypatch.setattr("structgraph.drawing.mesh.layout.PATIENCE", 0)
    monkeypatch.setattr("structgraph.drawing.mesh.routes.CLEAR", 5)
    with pytest.warns(sg.StructgraphWarning, match="too close to tell apart"):
        lay_out(structure_of(FIGURE_1).network, [0] * 6, layout="network")


TEXTBOOK = [FIGURE_1, FIGURE_2, FIGURE_3, BRAKE, bridges(6), nested(1, 60), sg.k_out_of_n(5, {"A": 20})]
MESHES = [CORNER_TO_CORNER, link_grid(2, 8, ["0_0", "1_7"]), link_grid(2, 2), bridges(9)]


@pytest.mark.parametrize(
    ("system", "layout"), [(s, "blocks") for s in TEXTBOOK] + [(s, "network") for s in MESHES], ids=str
)
def test_auto_keeps_block_diagrams_for_textbook_systems(system, layout):
    network, spares = structure_of(system).network, [0] * len(system.components)
    assert lay_out(network, spares) == lay_out(network, spares, layout=layout)


def test_the_same_input_gives_the_same_geometry():
    assert checked(tangle(5, 14)) == checked(tangle(5, 14))
