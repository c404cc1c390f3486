"""Standby banks and groups in diagrams: their geometry, their painting, and each route that draws them."""

import io
import random
from dataclasses import replace
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from diagram_reader import check_clean, check_marks, check_true, read_marks
from diagram_systems import BRAKE, FIGURE_1, diagram_figure, tangle
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.patches import Rectangle
from matplotlib.text import Text

import structgraph as sg
from structgraph.api.system import structure_of
from structgraph.cli import main
from structgraph.drawing.layout import lay_out
from structgraph.drawing.marks import marks_of
from structgraph.structure.network import PERFECT

LAW = sg.Exponential(mean=10)
DORMANCY = {"cold": 0, "warm": 0.3, "hot": 1}
LAYOUTS = ["blocks", "network"]
GROUPS = {
    "$x^$": sg.Group(components=[1, 2, 3], copula=sg.Gumbel(4)),
    "_batch<b>": sg.Group(types=["A"], beta=0.1),
    "flood": sg.Group(components=[1, 4], shock=LAW),
}
FORTY = {f"fire {i}": sg.Group(components=[1, 1 + i % 6], shock=LAW) for i in range(40)}


def checked(system, spares, words, groups, layout):
    """Lay the system out, and read its wiring, its switches and its groups back."""
    structure = structure_of(system)
    network = structure.network
    standby = {kind: sg.Standby(dormancy=DORMANCY[word]) for kind, word in words.items()}
    marks = marks_of(structure, standby, groups)
    sketch = lay_out(network, spares, layout=layout, marks=marks)
    check_clean(sketch, slanted=layout == "network")
    check_marks(sketch)
    check_true(sketch, network, spares)
    shown, letters = read_marks(sketch)
    name_of = {badge.text: text.partition(":")[0] for badge, text in marks.groups}
    kind_of = {member: kind for kind, members in system.types.items() for member in members}
    for node, owner in enumerate(network.owner):
        if owner != PERFECT:
            component = network.components[owner]
            kind = kind_of[component]
            assert shown[node] == (words.get(kind) if spares[owner] else None)
            own = [name for name, g in groups.items() if component in g.components or kind in g.types]
            assert [name_of[letter] for letter in letters[node]] == own
    return sketch


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("spares", [0, 1, 2, 3, 7])
def test_a_bridge_shows_its_banks_and_groups(spares, layout):
    sketch = checked(FIGURE_1, [spares] * 6, {"A": "cold", "B": "warm"}, GROUPS, layout)
    assert sum(box.role == "switch" for box in sketch.boxes) == (6 if spares and layout == "blocks" else 0)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_component_in_forty_groups(layout):
    checked(FIGURE_1, [1] * 6, {"A": "hot"}, FORTY, layout)


def test_a_unit_with_two_ways_in_keeps_its_switch():
    sketch = checked(BRAKE, [1] * 10, dict.fromkeys(BRAKE.types, "cold"), {}, "blocks")
    assert "P3′" in {box.label for box in sketch.boxes}


@pytest.mark.parametrize(
    ("layout", "seed"), [*(("blocks", s) for s in range(20)), *(("network", s) for s in range(10))]
)
def test_random_systems_are_clean_and_true(layout, seed):
    rng = random.Random(seed)
    system = tangle(seed, rng.choice([4, 6, 8, 10]))
    components = system.components
    words = {kind: rng.choice(list(DORMANCY)) for kind in system.types if rng.random() < 0.7}
    groups = {
        f"g{i}": sg.Group(components=rng.sample(components, rng.randint(1, len(components))), shock=LAW)
        for i in range(rng.choice([0, 2, 6]))
    }
    checked(system, [rng.choice([0, 1, 2, 5]) for _ in components], words, groups, layout)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_links_are_marked_and_no_letter_is_the_name_of_a_node(layout):
    system = sg.System([("s", "a", "t"), ("s", "b", "t"), ("a", "b")], {"L": "links"})
    groups = {"duct": sg.Group(types=["L"], beta=0.2)}
    sketch = checked(system, [0, 1, 0, 2, 9], {"L": "warm"}, groups, layout)
    assert {badge.text for box in sketch.boxes for badge in box.badges if badge.role == "beta"} == {"c"}


def test_the_reader_notices_misplaced_marks():
    sketch = checked(FIGURE_1, [1] * 6, {"A": "cold"}, GROUPS, "blocks")
    with pytest.raises(AssertionError, match="marks touch"):
        check_marks(replace(sketch, boxes=[replace(box, label_at=(0, 0)) for box in sketch.boxes]))
    thrown = [replace(box, poles=box.poles[:1] + box.poles[:0:-1]) for box in sketch.boxes]
    with pytest.raises(AssertionError, match="rests on a spare"):
        read_marks(replace(sketch, boxes=thrown))


def test_standby_without_spares_changes_nothing():
    structure = structure_of(FIGURE_1)
    marks = marks_of(structure, {"A": sg.Standby()}, {})
    spares = [0, 0, 0, 1, 1, 1]
    assert lay_out(structure.network, spares, marks=marks) == lay_out(structure.network, spares)
    assert marks.legend(spares) == []


def painted(groups=GROUPS, **options):
    marks = marks_of(structure_of(FIGURE_1), {"A": sg.Standby(dormancy=0.5)}, groups)
    figure = diagram_figure(FIGURE_1, {"A": 1, "B": 1}, marks=marks, **options)
    FigureCanvasAgg(figure).draw()
    return figure.axes[0]


def legends(ax):
    return [ax.get_legend(), *(artist for artist in ax.artists if isinstance(artist, Legend))]


def lines_of(ax):
    return [text.get_text() for legend in legends(ax) for text in legend.get_texts()]


@pytest.mark.parametrize(("layout", "groups"), [("blocks", GROUPS), ("network", FORTY)], ids=LAYOUTS)
def test_no_text_overlaps_another_or_is_clipped(layout, groups):
    ax = painted(groups, layout=layout)
    texts = [*ax.texts, *(text for legend in legends(ax) for text in legend.findobj(Text))]
    for artists in ([text for text in texts if text.get_text()], [ax.patch, *legends(ax)]):
        extents = [artist.get_window_extent() for artist in artists]
        assert not any(a.overlaps(b) for a, b in combinations(extents, 2))
        assert all(ax.figure.bbox.contains(*corner) for box in extents for corner in (box.min, box.max))


def test_the_legend_explains_each_mark_and_names_stay_text():
    ax = painted()
    assert lines_of(ax) == [
        "A (+1 warm spare each)",
        "B (+1 spare each)",
        "active spare",
        "waiting spare",
        "warm standby switch: waiting spares age slower",
        "$x^$: Gumbel copula, theta 4, Kendall's tau 0.75",
        "_batch<b>: beta factor 0.1, spares included",
        "flood: shock, Exponential(rate=0.1), spares included",
    ]
    shown = [text.get_text() for text in legends(ax)[1].findobj(Text) if len(text.get_text()) == 1]
    assert shown == ["a", "b", "c"]
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg := io.StringIO(), format="svg")
    assert ">$x^$: Gumbel" in svg.getvalue()
    assert ">_batch&lt;b&gt;: beta" in svg.getvalue()


def test_waiting_spares_look_unlike_active_ones_and_like_their_legend():
    ax = painted()

    def look(label):
        (at,) = (text.get_position() for text in ax.texts if text.get_text() == label)
        back, front = (p for p in ax.patches if isinstance(p, Rectangle) and p.get_bbox().contains(*at))
        return to_hex(back.get_facecolor()), front.get_linestyle()

    assert len({look("1′")[1], look("3′")[1], "solid"}) == 3
    active, waiting = (to_hex(patch.get_facecolor()) for patch in ax.get_legend().get_patches()[2:])
    assert look("1′")[0] == waiting == "#ffffff"
    assert "#ffffff" not in (look("3′")[0], active)


def test_badges_are_dark_on_white_under_the_darkest_shade():
    ax = painted(layout="network", shade=dict.fromkeys(range(1, 7), 1))
    grey = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, :3].mean(axis=2)
    small = [text for text in ax.texts if text.get_text() in ("a", "b", "c", "warm")]
    assert len(small) == 11
    for text in small:
        left, bottom, right, top = text.get_window_extent().extents.round().astype(int)
        assert grey[bottom:top, left:right].min() < 110 < 170 < grey[bottom:top, left:right].mean()


FILE = """
edges = [["s", "g", "p", "t"]]
groups.room = { components = ["g", "p"], shock = { law = "exponential", mean = 900 } }
[types.generator]
components = ["g"]
standby = "cold"
%s
[types.pump]
components = ["p"]
%s
"""
PRICED = 'lifetime = { law = "exponential", mean = 10 }\nreplace_cost = 1\nrefresh_cost = 0.1\nstock = 1'


@pytest.fixture
def plant(tmp_path):
    (path := tmp_path / "plant.toml").write_text(
        FILE % (PRICED, PRICED) + "[maintenance]\nfailure_cost = 500\n"
    )
    return path


@pytest.fixture
def sketches(monkeypatch):
    """Every sketch that is laid out for a picture."""
    found = []

    def recording(*arguments, **keywords):
        found.append(lay_out(*arguments, **keywords))
        return found[-1]

    monkeypatch.setattr("structgraph.drawing.layout.lay_out", recording)
    yield found
    pyplot.close("all")


def command(*words):
    assert main(list(map(str, words))) == 0


ROUTES = {
    "study": lambda path: sg.draw(sg.load(path), {"g": 1}),
    "model": lambda path: sg.draw(sg.load(path).model, {"g": 1}),
    "plan": lambda path: sg.draw(sg.load(path).optimize()),
    "plan by component": lambda path: sg.draw(sg.load(path).optimize(per_component=True)),
    "optimize": lambda path: command("optimize", path, "--plot", path.with_suffix(".svg")),
    "importance": lambda path: command(
        "importance", path, "--spares", "g=1", "--plot", path.with_suffix(".svg")
    ),
    "report": lambda path: command("report", path, "-o", path.with_suffix(".html")),
}


def marks_shown(sketches):
    (sketch,) = sketches
    words, letters = read_marks(sketch)
    return {box.label: (words[box.node], letters[box.node]) for box in sketch.boxes if box.role == "unit"}


@pytest.mark.parametrize("route", ROUTES)
def test_each_route_draws_the_marks(route, plant, sketches, monkeypatch):
    # The report's sweep of dependence is slow, and has no diagram.
    monkeypatch.setattr("structgraph.presentation.report.page._dependence", lambda *_: "")
    ROUTES[route](plant)
    assert marks_shown(sketches) == {"g": ("cold", ["a"]), "p": (None, ["a"])}


def test_a_file_needs_no_lifetimes(tmp_path, sketches):
    (path := tmp_path / "bare.toml").write_text(FILE % ("", ""))
    command("draw", path, "--spares", "g=1", "-o", tmp_path / "bare.svg")
    assert marks_shown(sketches) == {"g": ("cold", ["a"]), "p": (None, ["a"])}
    assert "room: shock" in sg.load(path)._repr_svg_()


def test_a_study_brings_its_positions(tmp_path):
    (path := tmp_path / "map.toml").write_text("positions = { s = [9, 0], t = [0, 0] }" + FILE % ("", ""))
    for layout, leftmost in (("auto", "t"), ("blocks", "s")):
        ax = sg.draw(sg.load(path), layout=layout, ax=Figure().subplots())
        assert min(ax.texts, key=Text.get_position).get_text() == leftmost


def test_what_cannot_be_drawn_is_named():
    with pytest.raises(sg.InputError, match="a plan has its own spares"):
        sg.draw(sg.load_example("feeder_bridge").optimize(), {"A": 1})
    with pytest.raises(sg.InputError, match="System, Model, Study or Plan"):
        sg.draw("plant.toml")
