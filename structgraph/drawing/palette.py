"""How each type of component is filled."""

from typing import NamedTuple

INK = "#1a1a1a"

# Blues against yellows and browns survive the common kinds of colour blindness, and each has its own grey.
_COLOURS = ("#b5dcf5", "#e69f00", "#00629b", "#fffbd6", "#421d00", "#c2567a")
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "||||", "----", "++++", "oo")


class Fill(NamedTuple):
    colour: str
    hatch: str
    text: str


def grey(colour: str) -> float:
    """How light a colour is in a greyscale print, from 0 to 1."""
    red, green, blue = bytes.fromhex(colour[1:])
    return (0.299 * red + 0.587 * green + 0.114 * blue) / 255


def _readable(colour: str, hatch: str = "") -> Fill:
    return Fill(colour, hatch, INK if grey(colour) > 0.55 else "white")


def fill_of(type_index: int) -> Fill:
    """The fill of the type with this index. When the colours run out, they return with a hatch."""
    lap, index = divmod(type_index, len(_COLOURS))
    return _readable(_COLOURS[index], _HATCHES[lap % len(_HATCHES)])


OPTION_PLATE = "#ececec"
"""Behind the name of an option. It shows on a white spare too."""
LEFT_OUT = "#8c8c8c"
"""The triangle of a part of a fault tree that isn't drawn."""
PLAIN = Fill("white", "", INK)
RUNNING = Fill("#c8c8c8", "", INK)
"""In a legend that has waiting spares, which are white, it stands for the colours of the active ones."""
SHADES = [_readable(colour) for colour in ("#fff3d6", "#fdc980", "#f08a2e", "#b84a00", "#5c1f00")]
"""From light to dark."""
