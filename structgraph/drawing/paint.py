"""A sketch, painted on matplotlib axes."""

from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PatchCollection
from matplotlib.patches import Circle, FancyBboxPatch, Patch, PathPatch, Polygon, Rectangle
from matplotlib.path import Path
from matplotlib.text import Text

from .badges import SMALL
from .lettering import Lettering
from .palette import INK, PLAIN, Fill
from .shapes import TREE_SYMBOLS, Arrow, Sketch, TextBox
from .symbols import badge_symbol, switch_symbol, tree_symbol

UNIT = 5.0
"""Points to a unit of the sketch, at natural size."""
LABEL_SIZE = 9.5
"""In points: just under the two units that a line of text has."""
MARGIN = 1.5
"""In units, around the sketch, so that lines on its edge aren't clipped."""
LINE = 1.0
"""The width of a line, in points."""
HOP = 0.6
"""In units, the radius of the arc by which one wire passes over another. Wires keep further apart than this."""
THIN_LINE = 0.7
"""For badges."""
DASHES, DOTS = (0, (3, 1.6)), (0, (1, 1.3))
"""The outlines of an active spare and of a waiting one."""
CENTRED: dict[str, Any] = {"ha": "center", "va": "center_baseline"}


def paint(ax: Axes, sketch: Sketch, fill: Callable[[TextBox], Fill], lettering: Lettering) -> None:
    left, top, right, bottom = sketch.bounds()
    ax.set(xlim=(left - MARGIN, right + MARGIN), ylim=(bottom + MARGIN, top - MARGIN), aspect="equal")
    ax.set_axis_off()
    ink = rcParams["text.color"]
    lines: list[Patch] = [
        PathPatch(_wiring(sketch), fill=False, edgecolor=ink, capstyle="projecting", zorder=1, snap=False)
    ]
    # The lines of a fault tree never cross, so their joints need no dots.
    dots = [] if any(box.role in TREE_SYMBOLS for box in sketch.boxes) else sketch.dots()
    marks = [*(Circle(dot, 0.45) for dot in dots), *map(_arrowhead, sketch.arrows)]
    ax.add_collection(PatchCollection(marks, facecolor=ink, linewidth=0, zorder=2), autolim=False)
    labels: list[Text] = []
    thin_lines: list[Patch] = []

    def write(x: float, y: float, text: str, fill: Fill, size: float) -> None:
        label = ax.text(x, y, text, color=fill.text, **lettering.style(size))
        label.set(**CENTRED, zorder=4, in_layout=False, clip_on=True)
        if fill.hatch:
            label.set_bbox({"facecolor": fill.colour, "linewidth": 0, "boxstyle": "square,pad=0.05"})
        labels.append(label)

    for box in sketch.boxes:
        (x, y), (dx, dy) = box.face, box.label_at
        if box.role == "switch":
            lines += switch_symbol(box, ink)
            write(x + dx, y + dy, box.label, Fill("none", "", ink), SMALL * LABEL_SIZE)
            continue
        if box.role in TREE_SYMBOLS:
            lines.append(tree_symbol(box))
            if box.label:
                style = Fill("none", "", ink) if box.role == "cut" else PLAIN
                write(x + dx, y + dy, box.label, style, SMALL * LABEL_SIZE)
            continue
        style = PLAIN if box.role == "spare" and box.waiting else fill(box)
        lines += _outlines(box, style)
        if box.label:
            write(x + dx, y + dy, box.label, style, LABEL_SIZE)
        for badge in box.badges:
            symbol = badge_symbol(badge, x + badge.x, y + badge.y)
            thin_lines += symbol.patches
            write(*symbol.text_at, badge.text, PLAIN, SMALL * LABEL_SIZE)
    for patch in lines + thin_lines:
        # add_patch would work out the limits, which are known, at great cost.
        ax.add_artist(patch)
    ax.add_artist(_Scaler(labels, {LINE: lines, THIN_LINE: thin_lines}))


def swatch(fill: Fill, *, spare: bool = False, waiting: bool = False) -> dict[str, Any]:
    """The properties of a patch that shows a unit or a spare, which may be a `waiting` one."""
    return {
        "facecolor": fill.colour,
        "edgecolor": INK,
        "hatch": fill.hatch,
        "linewidth": LINE,
        "linestyle": (DOTS if waiting else DASHES) if spare else "solid",
    }


def _outlines(box: TextBox, fill: Fill) -> list[Patch]:
    x, y = box.x - box.width / 2, box.y - box.height / 2
    if box.role not in ("unit", "spare", "event"):
        shape = f"round,pad=0,rounding_size={min(box.width, box.height) / 2 if box.role != 'voter' else 1.5}"
        return [FancyBboxPatch((x, y), box.width, box.height, shape, zorder=3, **swatch(fill))]
    depth = 1.0 if box.stacked else 0.0
    setbacks = [1, 0.5, 0] if box.spares > 1 else [1, 0] if box.stacked else [0]
    cards: list[Patch] = []
    for back in setbacks:
        spare = box.role == "spare" or back > 0
        card = partial(
            Rectangle, (x + back, y + depth - back), box.width - depth, box.height - depth, zorder=3
        )
        card_fill = PLAIN if spare and box.waiting else fill
        outline = swatch(card_fill, spare=spare, waiting=box.waiting)
        if spare:
            # The white rim makes the dashes show on a dark fill.
            cards.append(card(facecolor=card_fill.colour, edgecolor="white"))
        cards.append(card(fill=not spare, **outline))
    return cards


def _arrowhead(arrow: Arrow) -> Patch:
    corners = ((0.7, 0), (-0.6, 0.5), (-0.6, -0.5))
    return Polygon(
        [(arrow.x + a * arrow.dx + b * arrow.dy, arrow.y + a * arrow.dy - b * arrow.dx) for a, b in corners]
    )


def _wiring(sketch: Sketch) -> Path:
    """All wires as one path, in which the flatter of two that cross hops over the other."""
    arc = np.asarray(Path.arc(180, 360).vertices)
    steps: list[tuple[complex, Any]] = []
    for wire, crossings in zip_longest(sketch.wires + sketch.leads, sketch.crossings(), fillvalue=()):
        start, end = (complex(*point) for point in wire)
        heading = (end - start) / abs(end - start)
        steps.append((start, Path.MOVETO))
        along = np.array([(x - start.real) / heading.real for x in crossings])
        # Crossings that lie close together share one long hop.
        runs = np.split(along, np.flatnonzero(np.diff(along) >= 2 * HOP) + 1) if crossings else []
        for run in runs:
            middle, half = (run[0] + run[-1]) / 2, (run[-1] - run[0]) / 2 + HOP
            points = start + heading * (middle + arc @ [half, HOP * 1j])
            steps += [(points[0], Path.LINETO), *((point, Path.CURVE4) for point in points[1:])]
        steps.append((end, Path.LINETO))
    return Path([(point.real, point.imag) for point, _ in steps], [code for _, code in steps])


class _Scaler(Artist):
    """Drawn first, it scales labels and lines to the axes, so that labels fit their boxes at any size."""

    zorder = -1

    def __init__(self, labels: list[Text], lines: dict[float, list[Patch]]) -> None:
        """The labels have their natural sizes, and the lines are listed by their natural widths."""
        super().__init__()
        self._labels, self._lines = [(label, float(label.get_fontsize())) for label in labels], lines
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        (start, _), (end, _) = self.get_transform().transform([(0, 0), (UNIT**-1, 0)])
        scale = abs(end - start) / renderer.points_to_pixels(1.0)
        for label, size in self._labels:
            label.set_fontsize(max(1.0, size * scale))
        for width, lines in self._lines.items():
            for line in lines:
                line.set_linewidth(width * scale)
