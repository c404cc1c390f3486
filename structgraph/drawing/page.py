"""A diagram with its title and legend, and the figure that has room for all three."""

import math
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation

from ..structure.network import Network
from .badges import SMALL, sized
from .cells import one_line
from .key import Key
from .lettering import Lettering
from .marks import Marks
from .paint import CENTRED, LABEL_SIZE, MARGIN, THIN_LINE, UNIT, paint, swatch
from .palette import INK, PLAIN, RUNNING, Fill
from .shapes import Badge, Sketch, TextBox
from .symbols import BadgeHandler

# Sizes in points.
TITLE_SIZE = 11.0
LEGEND_SIZE = 9.0
BORDER = 10.0
LONGEST_SIDE = 72.0 * 80
"""In points. A larger diagram is scaled down, lest its image be too large to make."""
HINTING, TITLE_HINTING = 1.05, 1.08
"""Hinting makes text on a screen a little wider than its outline, so its width is taken as so much more."""
LEGEND_WIDTH = 520
"""In points, about the text on a printed page. A narrow diagram is widened this far before its legend wraps."""


class Page:
    """Everything in the picture of one system. Lengths are in points."""

    def __init__(
        self,
        network: Network,
        key: Key,
        spares: Sequence[int],
        title: str,
        marks: Marks,
        sketcher: Callable[[Callable[[str], float]], Sketch],
        notes: Sequence[tuple[Badge, str]] = (),
    ) -> None:
        """`sketcher` lays the diagram out, given the widths of texts. `notes` explain its own symbols."""
        self._network, self._fills = network, key.fills
        self._title = "\n".join(textwrap.fill(one_line(line), 120) for line in title.splitlines())
        self._entries = [(one_line(name), swatch(fill)) for name, fill in key.legend]
        waits = {component in marks.warmth for component, count in enumerate(spares) if count}
        if False in waits:
            self._entries.append(("active spare", swatch(RUNNING if True in waits else PLAIN, spare=True)))
        if True in waits:
            self._entries.append(("waiting spare", swatch(PLAIN, spare=True, waiting=True)))
        self._notes = [(one_line(text), badge) for badge, text in (*notes, *marks.legend(spares))]
        """A second legend, for the badges. Its lines are too long to share columns with the first."""
        texts = [label for label, _ in (*self._entries, *self._notes)]
        options = {name for bank in marks.parts.values() for name in bank}
        self._lettering = Lettering(
            [title, "′″‴×…", *texts, *options, *map(str, network.labels + network.components)]
        )
        self._sketch = sketcher(self._measure)
        widths = [HINTING * self._lettering.width(text, LEGEND_SIZE) + 4 * LEGEND_SIZE for text in texts]
        self._entry_widths, self._note_widths = widths[: len(self._entries)], widths[len(self._entries) :]

    def fill(self, figure: Figure) -> Axes:
        """Size an empty figure to the page, and paint the page on it."""
        left, top, right, bottom = self._sketch.bounds()
        width, height = (UNIT * (side + 2 * MARGIN) for side in (right - left, bottom - top))
        scale = min(1.0, LONGEST_SIDE / max(width, height), LONGEST_SIDE / 2 / math.sqrt(width * height))
        width, height = scale * width, scale * height
        title_width = TITLE_HINTING * self._lettering.width(self._title, TITLE_SIZE)
        legends = [widths for widths in (self._entry_widths, self._note_widths) if widths]
        full_width = max(width, title_width, *(max(*each, min(sum(each), LEGEND_WIDTH)) for each in legends))
        below = BORDER + sum(_height(widths, full_width) for widths in legends)
        above = BORDER + (1.4 * TITLE_SIZE * len(self._title.splitlines()) + 6 if self._title else 0)
        page_width, page_height = full_width + 2 * BORDER, height + above + below
        figure.set_layout_engine("none")
        figure.set_size_inches(page_width / 72, page_height / 72)
        share = width / page_width
        ax = figure.add_axes(((1 - share) / 2, below / page_height, share, height / page_height))
        self.paint(ax, full_width)
        return ax

    def paint(self, ax: Axes, room: float) -> None:
        """Paint the page on `ax`, with a legend no wider than `room` if that can be done."""
        paint(ax, self._sketch, self._fill_of, self._lettering)
        ax.set_title(self._title, loc="center", pad=6, **self._lettering.style(TITLE_SIZE))
        patches = [Patch(**style) for _, style in self._entries]
        legend = ax.legend(patches, ["type"] * len(patches), **_legend_style(self._entry_widths, room))
        self._name(legend, self._entries)
        if self._notes:
            self._paint_notes(ax, room)

    def _paint_notes(self, ax: Axes, room: float) -> None:
        drop = ScaledTranslation(0, -_height(self._entry_widths, room) / 72, ax.figure.dpi_scale_trans)
        small = self._lettering.style(SMALL * LABEL_SIZE) | CENTRED | {"color": INK}
        badges: list[Any] = [sized(badge, self._measure) for _, badge in self._notes]
        legend = Legend(
            ax,
            badges,
            ["badge"] * len(badges),
            bbox_transform=ax.transAxes + drop,
            handler_map={Badge: BadgeHandler(UNIT, THIN_LINE, small)},
            **_legend_style(self._note_widths, room),
        )
        self._name(legend, self._notes)
        # A tight bounding box leaves out what is clipped to the axes.
        ax.add_artist(legend).set_clip_on(False)

    def _name(self, legend: Legend, entries: Sequence[tuple[str, object]]) -> None:
        """Handed to the legend itself, names would be read as mathtext, or dropped for a leading "_"."""
        for text, (label, _) in zip(legend.get_texts(), entries, strict=True):
            text.set(text=label, **self._lettering.style(LEGEND_SIZE))

    def _measure(self, text: str) -> float:
        """The width of a label, in the units of the sketch."""
        return HINTING * self._lettering.width(text, LABEL_SIZE) / UNIT

    def _fill_of(self, box: TextBox) -> Fill:
        if box.role in ("unit", "spare"):
            return self._fills[self._network.owner[box.node]]
        return Fill(INK, "", "white") if box.role == "terminal" else PLAIN


def _columns(widths: Sequence[float], room: float) -> int:
    """Of a legend whose entries have these widths."""
    if sum(widths) <= room:
        return len(widths)
    rows = math.ceil(len(widths) / max(1, room // max(widths)))
    return math.ceil(len(widths) / rows)


def _height(widths: Sequence[float], room: float) -> float:
    rows = math.ceil(len(widths) / _columns(widths, room))
    return LEGEND_SIZE * (1.75 * rows + 1)


def _legend_style(widths: Sequence[float], room: float) -> dict[str, Any]:
    return {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, 0),
        "ncols": _columns(widths, room),
        "fontsize": LEGEND_SIZE,
        "frameon": False,
        "borderaxespad": 0.2,
        "borderpad": 0.4,
        "labelspacing": 0.5,
        "handlelength": 1.8,
        "handleheight": 1.1,
        "handletextpad": 0.6,
        "columnspacing": 1.5,
    }
