"""What the plots share: their axes, colours and lettering."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._util import phrases
from ..._util.arrays import Floats
from ..._util.checks import quote
from ..._util.errors import InputError
from ..._util.text import printable
from ..._util.units import Units
from ...allocation.aims import Aim, lowest_cost
from ...structure.spares import parts_of
from ..backend import load_matplotlib

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZE = (5.6, 3.8)
MAIN, PLAIN, MARK = "#00629b", "#6b6b6b", "#d55e00"
_MOST_BARE_NUMBERS = 3
"""In a longer row of bare numbers, a reader can't tell which belongs to which name."""
_SMALL_PRINT, _TITLE_WIDTH = 64, 28
"""So many characters fit across a plot, and in a title over bars with long names."""
_LUMA = (0.299, 0.587, 0.114)
"""How much red, green and blue add to a colour's brightness."""
_LIGHT = 0.55
"""On a cell brighter than this, black text reads better than white."""


def check_axes(ax: object) -> None:
    load_matplotlib()
    from matplotlib.axes import Axes

    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {quote(ax)}.")


def axes_or_new(ax: "Axes | None") -> "Axes":
    check_axes(ax)
    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=SIZE, layout="constrained").add_subplot()
    return ax


def off_screen() -> "Axes":
    """Axes on a figure that pyplot knows nothing of."""
    load_matplotlib()
    from matplotlib.figure import Figure

    return Figure(figsize=SIZE, layout="constrained").add_subplot()


def short(name: object, most: int = 44) -> str:
    return phrases.shortened(printable(" ".join(str(name).split())), most)


def wrapped(text: str, width: int = _SMALL_PRINT, lines: int = 3) -> str:
    return textwrap.fill(text, width, max_lines=lines, placeholder=" …")


def gap_line(gap: float, aim: Aim) -> str:
    """A further line for the title of an unproven answer."""
    return f"\n{wrapped(aim.within(gap), _TITLE_WIDTH)}" if gap else ""


def label(ax: "Axes", title: str, x: str, y: str, *, legend: bool = False, ticks: bool = False) -> None:
    """Letter the plot. Users' names are among these texts, so none is read as mathtext."""
    texts: list[Any] = [ax.set_title(title, loc="left"), ax.set_xlabel(x), ax.set_ylabel(y)]
    if legend:
        texts += ax.legend(edgecolor="none", framealpha=0.9, fontsize="small").get_texts()
    texts += ax.texts
    if ticks:
        texts += ax.get_yticklabels()
    _as_plain_text(texts)
    ax.spines[["top", "right"]].set_visible(False)


def _as_plain_text(texts: Sequence[Any]) -> None:
    from ..lettering import Lettering

    for text in texts:
        text.set_text(printable(text.get_text(), keep="\n"))
    lettering = Lettering(text.get_text() for text in texts)
    for text in texts:
        text.update(lettering.style(text.get_fontsize()))


def cost_axis(units: Units) -> str:
    return lowest_cost(units).axis_label


def few(spares: Mapping[Any, int]) -> bool:
    """Whether `digits` can be read, and say all: they say nothing of parts."""
    return len(spares) <= _MOST_BARE_NUMBERS and not parts_of(spares)


def digits(spares: Mapping[Any, int]) -> str:
    """Spares in little room: their bare numbers, under the names that `key` gives."""
    return ", ".join(map(str, spares.values()))


def key(spares: Mapping[Any, int]) -> str:
    """A further line for a title or a label."""
    return f"\nspares of {short(', '.join(map(str, spares)))}" if few(spares) else ""


def in_full(spares: Mapping[Any, int]) -> str:
    return f"{'parts' if parts_of(spares) else 'spares'} {phrases.allocation(spares)}"


def footnote(ax: "Axes", lines: Sequence[str], width: int = _SMALL_PRINT) -> None:
    """Small print under the label of the x axis."""
    ax.annotate(
        "\n".join(wrapped(line, width, 3 * _SMALL_PRINT // width) for line in lines),
        (0, 0),
        xycoords=("axes fraction", ax.xaxis.label),
        xytext=(0, -5),
        textcoords="offset points",
        va="top",
        size="x-small",
    )


def note(ax: "Axes", text: str, x: Any, y: float, *, below: bool = False) -> None:
    ax.annotate(
        text,
        (x, y),
        xytext=(4, -11 if below else 5),
        textcoords="offset points",
        size="x-small",
        parse_math=False,
    )


def heat_map(ax: "Axes", values: Floats, unit: str, places: int, **style: Any) -> None:
    """`values` [x, y] as coloured cells, with their numbers where there is room."""
    from matplotlib.ticker import MaxNLocator

    image = ax.imshow(values.T, origin="lower", aspect="auto", interpolation="nearest", **style)
    _as_plain_text([ax.figure.colorbar(image, ax=ax, label=unit).ax.yaxis.label])
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if values.shape[0] <= 8 and values.shape[1] <= 12:
        for (x, y), value in np.ndenumerate(values):
            if np.isfinite(value):
                light = np.dot(image.to_rgba(np.array([value]))[0, :3], _LUMA) > _LIGHT
                text = f"{value:.{places}g}"
                # A probability short of 1 must not read as certainty.
                text = "≈1" if text == "1" and value != 1 else text
                ax.text(
                    x, y, text, ha="center", va="center", size="small", color="black" if light else "white"
                )


def bars(ax: "Axes", names: Sequence[str], values: Sequence[float], marked: range = range(1)) -> None:
    """Horizontal bars from the top down, of which the `marked` ones stand out."""
    colours = [MARK if rank in marked else MAIN for rank in range(len(values))]
    longest = max((value for value in values if math.isfinite(value)), default=1)
    drawn = ax.barh(range(len(values)), [min(value, 1.2 * longest) for value in values], color=colours)
    ax.bar_label(drawn, [f"{value:.4g}" for value in values], padding=3, size="small")
    ax.set_yticks(range(len(values)), names, size="small")
    ax.set_ylim(len(values) - 0.4, -0.6)
    ax.margins(x=0.18)
