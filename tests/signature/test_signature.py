"""The two methods against a plain count, against each other, and against closed forms."""

import math

import numpy as np
import pytest
from exact_counts import all_states, assert_counts
from graphs import KINDS, bridge_chain, grid_edges, node_grid, random_plan

import structgraph as sg

every_kind = pytest.mark.parametrize("kind", KINDS)


@every_kind
def test_both_methods_equal_a_plain_count(kind):
    for seed in range(30):
        plan = random_plan(kind, seed)
        system, counts = plan.system(), plan.counts()
        assert_counts(system.signature("paths"), counts)
        assert_counts(system.signature("diagram"), counts)


@every_kind
def test_methods_agree_on_larger_systems_whatever_their_names_and_order(kind):
    for seed in range(12):
        plan = random_plan(kind, seed, most=18)
        counts = (system := plan.system()).signature("paths").counts
        assert_counts(system.signature("diagram"), counts)
        assert_counts(plan.scrambled(seed).system().signature("diagram"), counts)


@every_kind
def test_signature_rises_from_0_to_1(kind):
    for seed in range(10):
        table = random_plan(kind, seed, most=24).system().signature("diagram").fractions
        assert (table.flat[0], table.flat[-1]) == (0, 1)
        assert all((np.diff(table, axis=axis) >= 0).all() for axis in range(table.ndim))


@pytest.mark.parametrize("method", ["paths", "diagram"])
class TestTraps:
    def test_one_way_links_are_not_read_as_two_way(self, method):
        edges = [("s", "a", "c", "t"), ("s", "b", "d", "t"), ("c", "b")]
        assert sg.System(edges, {"A": "nodes"}, directed=True).signature(method)[2] == 1 / 3
        assert sg.System(edges, {"A": "nodes"}).signature(method)[2] == 1 / 2

    def test_component_drawn_twice_counts_once(self, method):
        edges = [("s", "a", "b", "t"), ("s", "a2", "c", "t")]
        system = sg.System(edges, {"A": ["a", "b", "c"]}, same={"a2": "a"})
        assert_counts(system.signature(method), [0, 0, 2, 1])

    def test_nothing_supports_itself_around_a_cycle(self, method):
        edges = [("s", "a", "v", "t"), ("s", "b", "v"), ("v", "echo", "v")]
        system = sg.System(edges, {"A": ["a", "b", "echo"]}, directed=True, votes={"v": 2})
        assert_counts(system.signature(method), [0, 0, 1, 1])

    def test_component_on_no_path_is_still_counted(self, method):
        with pytest.warns(sg.StructgraphWarning):
            system = sg.System([("s", "a", "t"), ("a", "idle")], {"A": ["a", "idle"]})
        assert_counts(system.signature(method), [0, 1, 1])


def test_k_out_of_200():
    signature = sg.k_out_of_n(90, {"A": 120, "B": 80}).signature()
    enough = np.add.outer(range(121), range(81)) >= 90
    assert_counts(signature, all_states((120, 80)) * enough)


def test_banks_of_200_in_parallel():
    counts = all_states((200, 200))
    counts[0, :] = counts[:, 0] = 0
    assert_counts(sg.series_parallel({"A": 200, "B": 200}).signature(), counts)


@pytest.mark.parametrize("bridges", [200, 220])
def test_long_chain_neither_overflows_nor_loses_precision(bridges):
    """A chain's counts are the coefficients of a power of one bridge's. 2**1100 is beyond a float."""
    counts = np.array([1], object)
    for _ in range(bridges):
        counts = np.convolve(counts, np.array([0, 0, 2, 8, 5, 1], object))
    assert_counts(bridge_chain(bridges, "A").signature(), counts, underflow=1e-300)


def test_tiny_complement_keeps_its_precision():
    """Beside 150 in parallel runs a series of 151. With 150 working, only 151 states fail."""
    edges = [*(("s", i, "t") for i in range(150)), ("s", *range(150, 301), "t")]
    signature = sg.System(edges, {"A": range(301)}).signature()
    assert signature[150] == 1
    assert signature.complement[150] == pytest.approx(151 / math.comb(301, 150), rel=1e-13, abs=0)


def test_auto_says_which_method_ran_and_results_are_kept():
    small, large = node_grid(3).system(), node_grid(6).system()
    assert (small.signature().method, large.signature().method) == ("paths", "diagram")
    assert large.signature() is large.signature("diagram")


def test_unknown_method():
    with pytest.raises(sg.InputError, match='Did you mean "diagram"'):
        node_grid(2).system().signature("diagam")


class TestTooLarge:
    def test_cells(self):
        system = sg.series_parallel({f"T{i}": 1 for i in range(30)})
        with pytest.raises(sg.TooLargeError, match=r"1,073,741,824 cells.*table_cells"):
            system.signature()

    def test_states(self):
        with pytest.raises(sg.TooLargeError, match=r'2\^64 states.*method "diagram"'):
            node_grid(8).system().signature("paths")
        with pytest.raises(sg.TooLargeError, match=r"2\^1100 states"):
            bridge_chain(220).signature("paths")

    def test_diagram(self):
        with pytest.raises(sg.TooLargeError, match=r"decision diagram.*Caps\(memory"):
            node_grid(24).system().signature()

    def test_counting(self):
        with pytest.raises(sg.TooLargeError, match=r"counting.*Caps\(memory"):
            node_grid(8).system().signature(caps=sg.Caps(memory=2**21))

    def test_diagram_with_voters(self):
        with pytest.raises(sg.TooLargeError, match="decision diagram"):
            sg.k_out_of_n(100, {"A": 200}).signature(caps=sg.Caps(memory=2**20))

    def test_diagram_with_many_terminals(self):
        system = sg.System(grid_edges(8, 8), {"A": "links"}, terminals="all")
        with pytest.raises(sg.TooLargeError, match="decision diagram"):
            system.signature(caps=sg.Caps(memory=2**16))
