"""Fonts, and the widths of texts in them."""

from collections.abc import Iterable
from typing import Any

from matplotlib import font_manager, get_cachedir, rcParams
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from .._util.checks import listing, warn


class Lettering:
    """The user's font, backed by any installed ones that have the characters it lacks."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._families = list(rcParams["font.family"])
        missing = {ord(c) for text in texts for c in text if c.isprintable()}
        missing -= _characters(font_manager.findfont(FontProperties()))
        fonts = sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name, font.fname))
        for font in fonts:
            if not missing:
                break
            usable = font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name
            if usable and (supplied := missing & _characters(font.fname)):
                self._families.append(font.name)
                missing -= supplied
        # Measuring a missing glyph would make matplotlib warn, so a letter as wide as a placeholder stands in.
        self._stand_ins = dict.fromkeys(missing, "W")
        if missing:
            warn(
                f"no font that matplotlib knows has {listing(map(chr, sorted(missing)))}, so placeholders are "
                "drawn. Install a font that does, such as one of the Noto fonts, then delete fontlist-*.json "
                f"in {get_cachedir()} and restart Python."
            )
            # matplotlib warns of each glyph that it takes from its font of placeholders, unless asked for it.
            if last_resort := [font.name for font in fonts if "Last Resort" in font.name]:
                self._families.append(last_resort[0])
                self._stand_ins = {}

    def style(self, size: float) -> dict[str, Any]:
        """The properties of a matplotlib text that shows its characters just as they are."""
        return {"fontfamily": self._families, "fontsize": size, "parse_math": False, "usetex": False}

    def width(self, text: str, size: float) -> float:
        """The width of the widest line, in points."""
        font = FontProperties(family=self._families, size=size)
        lines = text.translate(self._stand_ins).split("\n")
        return max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)


def _characters(path: str) -> set[int]:
    try:
        return set(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):  # matplotlib's list of fonts outlives the fonts
        return set()
