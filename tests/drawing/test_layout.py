"""The geometry of block diagrams, without matplotlib."""

import random
from dataclasses import replace
from itertools import combinations, permutations, product

import networkx as nx
import pytest
from diagram_reader import check_clean, check_true, corners, meet
from diagram_systems import BRAKE, BUNDLED, FIGURE_1, FIGURE_2, FIGURE_3, grid, nested, tangle

import structgraph as sg
from structgraph.api.system import structure_of
from structgraph.drawing.blocks.channels import route
from structgraph.drawing.blocks.shortcuts import Shortcuts
from structgraph.drawing.layout import lay_out


def checked(system, spares=0):
    network = structure_of(system).network
    counts = [spares] * len(network.components) if isinstance(spares, int) else spares
    sketch = lay_out(network, counts, layout="blocks")
    check_clean(sketch)
    check_true(sketch, network, counts)
    return sketch


def places(sketch):
    return {box.label: box for box in sketch.boxes}


def wires_per_unit(sketch):
    units = [corners(box) for box in sketch.boxes if box.role == "unit"]
    return set(meet(units, sketch.wires).sum(axis=1).tolist())


@pytest.mark.parametrize("spares", [0, 3, 7])
@pytest.mark.parametrize(
    "system", [FIGURE_1, FIGURE_2, FIGURE_3, BRAKE, sg.k_out_of_n(3, {"A": 2, "B": 3}), grid(4)], ids=repr
)
def test_standard_systems_are_true_and_run_from_left_to_right(system, spares):
    boxes = sorted(checked(system, spares).boxes, key=lambda box: box.x)
    assert (boxes[0].label, boxes[-1].label) == ("s", "t")


@pytest.mark.parametrize("spares", [0, 2])
@pytest.mark.parametrize("path", BUNDLED, ids=lambda path: path.stem)
def test_bundled_systems_are_clean_and_true(path, spares):
    checked(sg.load(path).system, spares)


@pytest.mark.parametrize(
    ("seed", "with_spares"),
    [pytest.param(seed, True, id=f"seed {seed}, spares") for seed in range(0, 100, 3)]
    + [pytest.param(seed, False, id=f"seed {seed}, no spares") for seed in range(100) if seed % 3],
)
def test_random_systems_are_clean_and_true(seed, with_spares):
    rng = random.Random(seed)
    system = tangle(seed, rng.choice([4, 6, 7, 8, 9, 10, 12, 14, 25, 40]))
    checked(system, [rng.choice([0, 1, 2, 5]) for _ in system.components] if with_spares else 0)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", [*range(8), *range(10, 20, 3)])
def test_series_and_parallel_groups_nest_without_crossings(seed, directed):
    sketch = checked(nested(seed, 2 * seed + 2, directed))
    assert wires_per_unit(sketch) == {2}
    assert not any(sketch.crossings())


@pytest.mark.parametrize(("system", "names"), [(FIGURE_1, "25364"), (FIGURE_2, "14253")])
def test_the_cross_of_a_bridge_stands_between_its_rails(system, names):
    sketch = checked(system)
    top_left, top_right, bottom_left, bottom_right, cross = (places(sketch)[name] for name in names)
    assert top_left.y == top_right.y < cross.y < bottom_left.y == bottom_right.y
    assert top_left.x == bottom_left.x < cross.x < top_right.x == bottom_right.x
    assert places(sketch)["s"].y == cross.y == places(sketch)["t"].y
    assert wires_per_unit(sketch) == {2}


def test_a_grid_is_drawn_as_a_grid():
    sketch = checked(grid(8))
    at = places(sketch)
    for column, row in product(range(8), repeat=2):
        assert (at[f"{column}_{row}"].x, at[f"{column}_{row}"].y) == (at[f"{column}_0"].x, at[f"0_{row}"].y)
    assert not any(sketch.crossings())


def test_the_brake_lines_up_with_one_crossing():
    sketch = checked(BRAKE)
    assert [len({places(sketch)[f"{kind}{i}"].x for i in "1234"}) for kind in "CP"] == [1, 1]
    assert sum(map(len, sketch.crossings())) == 1


def test_the_reader_notices_a_bus_that_adds_a_connection(monkeypatch):
    monkeypatch.setattr(Shortcuts, "join", lambda *_: True)
    with pytest.raises(AssertionError, match="another system"):
        checked(BRAKE)


def test_the_reader_notices_an_arrow_turned_round():
    system = sg.System([("s", "a", "c", "t"), ("s", "b", "d", "t")], {"A": "nodes"}, arcs=[("c", "b")])
    sketch = checked(system)
    sketch.arrows = [replace(arrow, dx=-arrow.dx, dy=-arrow.dy) for arrow in sketch.arrows]
    with pytest.raises(AssertionError, match="another system"):
        check_true(sketch, structure_of(system).network, [0] * 4)


@pytest.mark.parametrize(
    ("spares", "labels"), [(1, ["p", "p′"]), (3, ["p", "p′", "p″", "p‴"]), (40, ["p", "p′ ×40"])]
)
def test_spares_stand_below_their_component_and_many_fold(spares, labels):
    boxes = checked(sg.System([("s", "p", "t")], {"A": ["p"]}), spares).boxes[1:-1]
    assert [box.label for box in sorted(boxes, key=lambda box: box.y)] == labels
    assert len({box.x for box in boxes}) == 1


def test_a_voter_shows_k_of_n():
    assert "2/5" in places(checked(sg.k_out_of_n(2, {"A": 5})))


def test_wires_that_swap_places_stay_apart():
    for ends in permutations([0, 2, 4, 6]):
        sketch, width = route([([2 * i], [end]) for i, end in enumerate(ends)])
        check_clean(sketch)
        wiring = nx.Graph(sketch.wires)
        assert nx.number_connected_components(wiring) == 4
        assert all(nx.has_path(wiring, (0, 2 * i), (width, end)) for i, end in enumerate(ends))


def test_a_dense_system():
    checked(sg.System([("s", 0), *combinations(range(9), 2), (8, "t")], {"A": "nodes"}))


def test_groups_nested_deeper_than_the_recursion_limit_allows():
    edges = [edge for i in range(300) for edge in ((f"j{i}", f"a{i}", f"j{i + 1}"), (f"j{i}", f"b{i}", "t"))]
    units = [edge[1] for edge in edges]
    system = sg.System(
        [*edges, ("j300", "t")], {"A": units}, source="j0", junctions=[f"j{i + 1}" for i in range(300)]
    )
    assert {
        box.label
        for box in lay_out(structure_of(system).network, [0] * len(system.components), layout="blocks").boxes
    } == {
        "j0",
        "t",
        *units,
    }


def test_the_same_input_gives_the_same_geometry():
    assert checked(tangle(5, 25)) == checked(tangle(5, 25))
