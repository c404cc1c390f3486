"""Saving a figure."""

import io
from typing import Any

from .disk import PathLike, check_suffix, write_whole

# Without these, the same picture would differ from run to run by its date.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_SETTINGS: dict[Any, Any] = {"svg.hashsalt": "structgraph", "svg.image_inline": True, "text.usetex": False}
"""Whatever the user's matplotlibrc says, a picture is one file and needs no LaTeX."""


def picture_format(path: PathLike) -> str:
    """The format that a file's name asks for. Call it before the work, to refuse a bad name early."""
    return check_suffix(path, *(f".{suffix}" for suffix in _METADATA))[1:]


def render(figure: Any, suffix: str) -> bytes:
    import matplotlib
    from matplotlib.text import Text

    out = io.BytesIO()
    # Beyond some 40 megapixels, viewers choke.
    dpi = min(150, 6500 / figure.get_size_inches().prod() ** 0.5, 30000 / figure.get_size_inches().max())
    if matplotlib.rcParams["text.usetex"]:
        for text in figure.findobj(Text):
            text.set_usetex(False)
    with matplotlib.rc_context(_SETTINGS):
        figure.savefig(out, format=suffix, dpi=dpi, metadata=_METADATA[suffix])
    return out.getvalue()


def save_picture(figure: Any, path: PathLike) -> None:
    write_whole(path, render(figure, picture_format(path)))
