"""Block diagrams as matplotlib paints them."""

import io
import math
import subprocess
import sys
from itertools import combinations

import matplotlib
import networkx as nx
import numpy as np
import pytest
from diagram_systems import BRAKE, FIGURE_1, diagram_figure
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.patches import PathPatch, Rectangle

import structgraph as sg
from structgraph import draw
from structgraph.drawing.paint import HOP
from structgraph.drawing.palette import fill_of, grey

ODD_NAMES = ["$x^$", "_a<b>", "WWWWWWWWWWWWWWWW", "насос"]
ODD = sg.System([("s", *ODD_NAMES, "t")], {name: [name] for name in ODD_NAMES}, name=r"$\nonsense$")


def rendered(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return bytes(canvas.buffer_rgba())


def box_of(ax, text):
    """The front rectangle behind a label."""
    x, y = text.get_position()
    return [p for p in ax.patches if isinstance(p, Rectangle) and p.get_bbox().contains(x, y)][-1]


def holds(outer, inner):
    return outer.contains(*inner.min) and outer.contains(*inner.max)


@pytest.mark.parametrize(
    ("system", "title"),
    [
        (FIGURE_1, "A title that is a good deal wider than this small diagram is\nand its second line"),
        (BRAKE, ""),
        (sg.series_parallel({f"a type with a long name {i}": [i] for i in range(14)}), "W" * 300),
        (sg.k_out_of_n(2, {"M" * 70: [1, 2, 3]}), None),
    ],
)
def test_nothing_is_clipped(system, title):
    figure = diagram_figure(system, dict.fromkeys(system.types, 2), title)
    rendered(figure)
    (ax,) = figure.axes
    for artist in (ax.title, ax.get_legend(), *ax.texts, *ax.patches):
        assert holds(figure.bbox, artist.get_window_extent())
    assert not ax.get_legend().get_window_extent().overlaps(ax.bbox)


@pytest.mark.parametrize("size", [None, (3, 2), (14, 9)])
def test_labels_fit_their_boxes_at_any_size(size):
    spares = {"насос": 12}
    ax = draw(ODD, spares, ax=Figure(size).subplots()) if size else diagram_figure(ODD, spares).axes[0]
    rendered(ax.figure)
    for text in ax.texts[1:-1]:
        box, label = box_of(ax, text).get_window_extent(), text.get_window_extent()
        assert holds(box, label)
        assert label.height > 0.3 * box.height


@pytest.mark.parametrize("layout", ["blocks", "network"])
def test_names_stay_text(layout):
    figure = diagram_figure(ODD, layout=layout)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg := io.StringIO(), format="svg")
    assert svg.getvalue().count(">$x^$<") == svg.getvalue().count(">_a&lt;b&gt;<") == 2
    assert r">$\nonsense$<" in svg.getvalue()


def test_the_legend_matches_the_boxes():
    (ax,) = diagram_figure(FIGURE_1, {"B": 1}).axes
    legend = ax.get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["A", "B (+1 spare each)", "active spare"]
    boxes = {text.get_text(): box_of(ax, text) for text in ax.texts if text.get_text() not in "st"}
    for patch, names in zip(legend.get_patches(), FIGURE_1.types.values(), strict=False):
        assert {to_hex(boxes[str(name)].get_facecolor()) for name in names} == {to_hex(patch.get_facecolor())}
    assert {name for name, box in boxes.items() if box.get_linestyle() != "solid"} == {"3′", "4′", "6′"}


def test_types_differ_in_greyscale():
    for one, other in combinations(map(fill_of, range(40)), 2):
        assert one.hatch != other.hatch or abs(grey(one.colour) - grey(other.colour)) > 0.12


# Machado, Oliveira and Fernandes (2009), at full severity. The matrices act on linear RGB.
VISION = {
    "normal": np.eye(3),
    "protan": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deutan": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    "tritan": [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
}


def seen(colour, vision):
    """A colour in CIELAB, as a reader with this vision sees it."""
    rgb = np.array(to_rgb(colour))
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    to_xyz = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
    xyz = to_xyz @ (VISION[vision] @ linear).clip(0, 1) / to_xyz.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISION)
def test_types_differ_for_colour_blind_readers(vision):
    fills = [fill_of(kind) for kind in range(6)]
    for one, other in combinations(fills, 2):
        assert math.dist(seen(one.colour, vision), seen(other.colour, vision)) > 20
    for fill in fills:
        assert abs(seen(fill.colour, vision)[0] - seen(fill.text, vision)[0]) > 45


def test_the_simulation_confuses_red_with_green():
    red, green = "#d62728", "#2ca02c"
    assert math.dist(seen(red, "deutan"), seen(green, "deutan")) < 20
    assert math.dist(seen(red, "normal"), seen(green, "normal")) > 100


@pytest.mark.skipif(matplotlib.__version_info__ < (3, 11), reason="no font of placeholders")
def test_characters_that_no_font_has_give_one_warning(monkeypatch):
    own = [font for font in fontManager.ttflist if font.fname.startswith(matplotlib.get_data_path())]
    monkeypatch.setattr(fontManager, "ttflist", own)
    system = sg.System([("s", "泵", "阀", "t")], {"泵": "nodes"}, name="泵")
    with pytest.warns(sg.StructgraphWarning, match='"泵", "阀".*Install a font') as caught:
        figure = diagram_figure(system)
        for kind in ("png", "svg", "pdf"):
            figure.savefig(io.BytesIO(), format=kind)
    assert len(caught) == 1


@pytest.mark.filterwarnings("error")
def test_a_character_is_taken_from_another_font():
    # Of the fonts that come with matplotlib, STIX has this one and DejaVu Sans doesn't.
    (ax,) = diagram_figure(sg.System([("s", "Ⓐ", "t")], {"A": "nodes"})).axes
    rendered(ax.figure)
    assert len(ax.texts[1].get_fontfamily()) == 2


def test_positions_from_networkx_place_the_labels():
    graph = nx.cycle_graph(6)
    system = sg.System(graph, {"A": "nodes"}, source=0, sink=3)
    positions = nx.circular_layout(graph)
    (ax,) = diagram_figure(system, positions=positions).axes
    rendered(ax.figure)
    shown = np.array([ax.transData.transform(text.get_position()) for text in ax.texts])
    shown -= shown.mean(axis=0)
    wanted = [positions[int(text.get_text())] for text in ax.texts]
    assert shown / shown.max() == pytest.approx(np.array(wanted), abs=1e-5)


def test_slanted_wires_hop_and_arrows_point_along_them():
    system = sg.System([("s", "a", "b", "t")], {"A": "nodes"}, directed=True)
    (ax,) = diagram_figure(system, positions={"s": (0, 0), "a": (1, 1), "b": (1, 0), "t": (0, 1)}).axes
    (wiring,) = (patch.get_path() for patch in ax.patches if isinstance(patch, PathPatch))
    hop = wiring.vertices[wiring.codes == wiring.CURVE4]
    at = {text.get_text(): np.array(text.get_position()) for text in ax.texts}
    crossing = (at["s"] + at["a"]) / 2
    assert np.linalg.norm(hop - crossing, axis=1) == pytest.approx(HOP, rel=0.05)
    for head in ax.collections[0].get_paths():
        tip, left, right = head.vertices[:3]
        assert math.dist(tip, left) == pytest.approx(math.dist(tip, right))


def test_the_title_defaults_to_the_name():
    assert [diagram_figure(FIGURE_1, title=t).axes[0].get_title() for t in (None, "", "a\nb")] == [
        "Figure 1",
        "",
        "a\nb",
    ]


def test_the_same_picture_each_time_and_no_change_to_settings():
    before = matplotlib.rcParams.copy()
    assert rendered(diagram_figure(BRAKE, {"P": 1})) == rendered(diagram_figure(BRAKE, {"P": 1}))
    assert dict.__eq__(matplotlib.rcParams, before)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"spares": {"a": 1}}, 'Did you mean "A"'),
        ({"spares": {"A": -1}}, 'type "A" must be a whole number'),
        ({"spares": {"A": 1.5}}, "whole number"),
        ({"spares": [1, 0]}, "must map each type"),
        ({"ax": "left"}, "must be one matplotlib Axes"),
        ({"layout": "block"}, 'Did you mean "blocks"'),
        ({"layout": "blocks", "positions": {1: (0, 0)}}, "takes no positions"),
        ({"positions": [(0, 0)]}, "must map each node"),
        ({"positions": {"S": (0, 0)}}, 'no node of this system. Did you mean "s"'),
        ({"positions": {1: (0, math.nan)}}, "y in the position of 1 must be a finite number"),
        ({"positions": {1: (0, 1, 2)}}, "two numbers"),
        ({"positions": {1: "01"}}, "must be a list"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(sg.InputError, match=message):
        draw(FIGURE_1, **arguments)


def test_matplotlib_and_pyplot_are_loaded_only_when_needed():
    script = """
import sys
import structgraph as sg
from structgraph import draw
from structgraph.api.system import structure_of
from structgraph.drawing.diagram import diagram_figure
assert "scipy.optimize" not in sys.modules
import structgraph.drawing.layout
assert "matplotlib" not in sys.modules
system = sg.series_parallel({"A": 2})
figure = diagram_figure(structure_of(system))
assert "matplotlib.pyplot" not in sys.modules
import matplotlib.pyplot as plt
plt.switch_backend("agg")
ax = draw(system)
assert plt.get_fignums() == [ax.figure.number] and ax.figure.bbox.bounds == figure.bbox.bounds
"""
    subprocess.run([sys.executable, "-c", script], check=True)
