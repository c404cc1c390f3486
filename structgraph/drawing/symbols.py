"""Switches, gates and badges as matplotlib patches, in the diagram and in its legend."""

from typing import Any, NamedTuple

from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerBase
from matplotlib.offsetbox import DrawingArea
from matplotlib.patches import Circle, FancyBboxPatch, Patch, PathPatch, Polygon, Rectangle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from .badges import BADGE_HEIGHT, SWITCH_WIDTH
from .palette import INK, LEFT_OUT, OPTION_PLATE
from .shapes import TREE_SYMBOLS, Badge, Point, TextBox

CONTACT = 0.42
"""In units, the radius of a switch's contact."""
POINT = 0.75
"""In units, the length of each point of a shock's badge."""
CUT = (3.6, 3.0)
"""In units, the size of the triangle of a part that is left out. Its words stand under it."""
_PLATE: dict[str, Any] = {"facecolor": "white", "edgecolor": INK, "zorder": 3.5}
_RECTANGLES: dict[str, dict[str, Any]] = {
    "words": {"visible": False},
    "beta": _PLATE,
    # Without an outline, lest a short name pass for a group's letter.
    "option": _PLATE | {"facecolor": OPTION_PLATE, "edgecolor": "none"},
}
# Outlines in a square from -1 to 1, with y downwards. After the first point, each three make a Bezier curve.
_AND = [(-1, 1), (-1, 1), (-1, 0), (-1, 0), (-1, -0.55), (-0.55, -1), (0, -1), (0.55, -1), (1, -0.55), (1, 0)]
_AND += [(1, 0), (1, 1), (1, 1)]
_OR = [
    (-1, 1),
    (-1, 0),
    (-0.85, -0.55),
    (0, -1),
    (0.85, -0.55),
    (1, 0),
    (1, 1),
    (0.5, 0.5),
    (-0.5, 0.5),
    (-1, 1),
]


class Symbol(NamedTuple):
    patches: list[Patch]
    text_at: Point


def switch_symbol(box: TextBox, ink: str) -> list[Patch]:
    """A changeover switch, whose lever rests on the contact of the running unit."""
    pivot, *contacts = ((box.x + x, box.y + y) for x, y in box.poles)
    return _switch(pivot, contacts, CONTACT, ink)


def tree_symbol(box: TextBox) -> Patch:
    """A gate, the circle of a basic event, or a transfer's triangle."""
    if box.role == "cut":
        return _tree_shape("cut", box.x, box.y + (CUT[1] - box.height) / 2, *CUT)
    return _tree_shape(box.role, box.x, box.y, box.width, box.height)


def _tree_shape(role: str, x: float, y: float, width: float, height: float) -> Patch:
    style: dict[str, Any] = _PLATE | {"facecolor": LEFT_OUT if role == "cut" else "white", "zorder": 3}
    if role == "basic":
        return Circle((x, y), height / 2, **style)
    place = Affine2D().scale(width / 2, height / 2).translate(x, y)
    if role in ("transfer", "cut"):
        return Polygon(place.transform([(0, -1), (1, 1), (-1, 1)]), **style)
    points = _AND if role == "and" else _OR
    codes = [Path.MOVETO, *[Path.CURVE4] * (len(points) - 1), Path.CLOSEPOLY]
    return PathPatch(Path([*points, points[0]], codes).transformed(place), **style)


def badge_symbol(badge: Badge, x: float, y: float) -> Symbol:
    """The badge about (x, y). It is dark on white, so that it reads on any fill, and its shape tells its kind."""
    left, right = x - badge.width / 2, x + badge.width / 2
    top, bottom = y - BADGE_HEIGHT / 2, y + BADGE_HEIGHT / 2
    if badge.role in TREE_SYMBOLS:
        return Symbol([_tree_shape(badge.role, x, y, BADGE_HEIGHT, BADGE_HEIGHT)], (x, y))
    if badge.role in _RECTANGLES:
        return Symbol([Rectangle((left, top), badge.width, BADGE_HEIGHT, **_RECTANGLES[badge.role])], (x, y))
    if badge.role == "copula":
        rounded = f"round,pad=0,rounding_size={BADGE_HEIGHT / 2}"
        return Symbol([FancyBboxPatch((left, top), badge.width, BADGE_HEIGHT, rounded, **_PLATE)], (x, y))
    if badge.role == "shock":
        upper = [(left, y), (left + POINT, top), (right - POINT, top)]
        lower = [(right, y), (right - POINT, bottom), (left + POINT, bottom)]
        return Symbol([Polygon(upper + lower, **_PLATE)], (x, y))
    plate = Rectangle((left, top), badge.width, BADGE_HEIGHT, facecolor="white", zorder=3.5)
    contacts = [(left + 0.7, y - 0.55), (left + 0.7, y + 0.55)]
    switch = _switch((left + SWITCH_WIDTH - 0.5, y + 0.2), contacts, 0.3, INK)
    return Symbol([plate, *switch], (x + SWITCH_WIDTH / 2, y))


def _switch(pivot: Point, contacts: list[Point], radius: float, ink: str) -> list[Patch]:
    return [
        PathPatch(Path([pivot, contacts[0]]), fill=False, edgecolor=ink, zorder=3.6, snap=False),
        Circle(pivot, radius, facecolor=ink, edgecolor=ink, zorder=3.7),
        *(Circle(contact, radius, facecolor="white", edgecolor=ink, zorder=3.7) for contact in contacts),
    ]


class BadgeHandler(HandlerBase):
    """Paints a badge in a legend, with so many points to a `unit`."""

    def __init__(self, unit: float, line: float, text_style: dict[str, Any]) -> None:
        super().__init__()
        self._unit, self._line, self._text_style = unit, line, text_style

    def legend_artist(self, legend: Legend, orig_handle: Any, fontsize: float, handlebox: Any) -> Patch:
        area: DrawingArea = handlebox
        centre = area.width / 2 - area.xdescent, area.height / 2 - area.ydescent
        place = Affine2D().scale(self._unit, -self._unit).translate(*centre) + area.get_transform()
        symbol = badge_symbol(orig_handle, 0, 0)
        for patch in symbol.patches:
            patch.set(transform=place, linewidth=self._line)
            area.add_artist(patch)
        area.add_artist(Text(*symbol.text_at, orig_handle.text, transform=place, **self._text_style))
        return symbol.patches[0]
