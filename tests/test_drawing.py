"""Block diagrams as matplotlib paints them."""

import io
import subprocess
import sys
from itertools import combinations

import matplotlib
import pytest
from diagram_systems import BRAKE, FIGURE_1
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import structgraph as sg
from structgraph.drawing.diagram import diagram_figure, draw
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


def test_names_stay_text():
    figure = diagram_figure(ODD)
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
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(sg.InputError, match=message):
        draw(FIGURE_1, **arguments)


def test_matplotlib_and_pyplot_are_loaded_only_when_needed():
    script = """
import sys
import structgraph as sg
import structgraph.drawing.layout
from structgraph.drawing.diagram import diagram_figure, draw
assert "matplotlib" not in sys.modules
system = sg.series_parallel({"A": 2})
figure = diagram_figure(system)
assert "matplotlib.pyplot" not in sys.modules
import matplotlib.pyplot as plt
plt.switch_backend("agg")
ax = draw(system)
assert plt.get_fignums() == [ax.figure.number] and ax.figure.bbox.bounds == figure.bbox.bounds
"""
    subprocess.run([sys.executable, "-c", script], check=True)
