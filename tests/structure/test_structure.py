"""`System`: its checks, its builders, and the way to and from networkx."""

import pickle
import warnings

import networkx as nx
import pytest
from graphs import KINDS, random_plan

import structgraph as sg


@pytest.mark.parametrize(
    ("edges", "types", "keywords", "message"),
    [
        (
            [("s", "pump1", "pmp2", "t"), ("s", "pump2", "t")],
            {"A": ["pump1", "pump2"]},
            {},
            'node "pmp2" is in edges but in no type. Did you mean "pump2".*junctions',
        ),
        ([("s", 1, "t")], {"A": [1], "B": [1]}, {}, 'component 1 is in types "A" and "B"'),
        ([("s", 1, "t")], {"A": [1, 1]}, {}, 'twice in type "A"'),
        ([("s", 1, "t")], {"A": [1, 2]}, {}, 'component 2 of type "A" is in no edge'),
        ([("s", 1, "t")], {"A": [1], "B": []}, {}, 'type "B" has no components'),
        ([("s", 1, "t")], {"A": [1]}, {"junctions": [1]}, "under junctions"),
        ([("s", 1), (2, "t")], {"A": [1, 2]}, {}, 'no path leads from "s" to "t"'),
        ([("s", 1), ("t", 1)], {"A": [1]}, {"directed": True}, "no path.*direction"),
        ([("s", 1, "t"), ("s", "t")], {"A": [1]}, {}, "can't fail"),
        ([("s", 1, "t"), ("s", "j", "t")], {"A": [1]}, {"junctions": ["j"]}, "can't fail"),
        ([("in", 1, "t")], {"A": [1]}, {}, 'source "s" is in no edge'),
        ([("s", 1, "t")], {"A": [1]}, {"sink": "s"}, "source and sink are both"),
        ([("s", 1, "t")], {"A": [1]}, {"directed": "false"}, "true or false"),
        ([("s", 1, "t"), (1,)], {"A": [1]}, {}, "needs two nodes"),
        (["s1", "1t"], {"A": ["1"]}, {}, "must be a list"),
        ([], {"A": [1]}, {}, "no edges"),
    ],
)
def test_bad_input_is_named(edges, types, keywords, message):
    with pytest.raises(sg.InputError, match=message):
        sg.System(edges, types, **keywords)


@pytest.mark.parametrize(
    ("extra", "directed"), [((1, "idle"), False), (("idle", 1), True), (("t", "idle", 1), True)]
)
def test_component_on_no_path_is_a_warning(extra, directed):
    with pytest.warns(sg.StructgraphWarning, match='"idle" is on no path'):
        sg.System([("s", 1, "t"), extra], {"A": [1, "idle"]}, directed=directed)


@pytest.mark.parametrize("kind", KINDS)
def test_works_as_a_plain_search_says(kind):
    for seed in range(8):
        plan = random_plan(kind, seed, most=6)
        system, states = plan.system(), plan.states()
        assert {up: system.works(up) for up in states} == states


def test_any_hashable_names():
    names = [(0, 1), frozenset("x"), 2.5, "Pümpe 1"]
    system = sg.System([(0, *names, -1)], {"A": names}, source=0, sink=-1)
    assert system.path_sets() == [frozenset(names)]


def test_system_survives_pickling_with_its_results():
    system = sg.k_out_of_n(7, {"A": 14})
    counts = system.signature().counts.tolist()
    assert pickle.loads(pickle.dumps(system)).signature().counts.tolist() == counts


class TestBuilders:
    def test_k_out_of_n_with_several_types(self):
        signature = sg.k_out_of_n(3, {"A": 2, "B": ["x", "y", "z"]}).signature()
        assert signature.fractions.tolist() == [[a + b >= 3 for b in range(4)] for a in range(3)]

    @pytest.mark.parametrize("k", [0, 4, 1.5])
    def test_k_out_of_range(self, k):
        with pytest.raises(sg.InputError, match="from 1 to 3"):
            sg.k_out_of_n(k, {"A": 3})

    def test_series_parallel(self):
        system = sg.series_parallel({"pump": 2, "valve": ["v"]})
        assert system.cut_sets() == [{"v"}, {"pump1", "pump2"}]

    def test_components_may_have_the_names_of_the_builders_own_nodes(self):
        assert sg.k_out_of_n(3, {"A": ["s", "t", "vote"]}).path_sets() == [{"s", "t", "vote"}]
        assert sg.series_parallel({"A": ["s", "j1"], "B": ["t"]}).cut_sets() == [{"t"}, {"s", "j1"}]


class TestNetworkx:
    def test_a_digraph_is_one_way(self):
        edges = [("s", 4), (1, "t"), ("s", 2), (2, 3), (3, "t"), (3, 4), (4, 1)]
        types = {"A": [1, 2, 3, 4]}
        graph = nx.DiGraph(edges)
        assert sg.System(graph, types).path_sets() == [{1, 4}, {2, 3}]
        assert sg.System(graph.to_undirected(), types).path_sets() == [{1, 4}, {2, 3}, {3, 4}]

    def test_types_from_attributes(self):
        graph = nx.path_graph(["s", "p", "v", "t"])
        nx.set_node_attributes(graph, {"p": "pump", "v": "valve"}, "type")
        assert sg.System(graph).types == {"pump": ("p",), "valve": ("v",)}

    def test_later_changes_to_a_graph_leave_the_system_alone(self):
        graph = nx.path_graph(["s", 1, 2, "t"])
        system = sg.System(graph, {"A": [1, 2]})
        graph.add_edge(1, "t")
        system.to_networkx().add_edge("s", 2)
        assert system.path_sets() == [{1, 2}]

    @pytest.mark.parametrize("kind", KINDS)
    def test_there_and_back(self, kind):
        for seed in range(10):
            system = random_plan(kind, seed).system()
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", sg.StructgraphWarning)
                again = sg.System(system.to_networkx())
            assert list(again.types.items()) == list(system.types.items())
            assert again.path_sets() == system.path_sets()
