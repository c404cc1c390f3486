"""Tables and progress bars for people at a terminal."""

import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from .._util.progress import Advance
from .._util.text import printable
from ..api.model import Model, model_of
from ..presentation import summaries
from ..presentation.text import page, section, show, shown, table

__all__ = ["assumed", "page", "progress_bar", "section", "show", "shown", "table"]

_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
_BAR_WITH_NOTE = "{desc}: {percentage:3.0f}%|{bar:6}| {elapsed}{postfix}"
_BESIDE_THE_NOTE = 22
"""The columns that the latter takes, besides its label and its note."""


def assumed(model: Model, idle: Sequence[str] = ()) -> str:
    """The model's standby and groups in words, or nothing if it has neither."""
    return page(*map(show, summaries.assumed(model_of(model), idle)))


@contextmanager
def progress_bar(label: str, total: float) -> Iterator[Advance]:
    """A bar on standard error, if that is a terminal and the work takes more than a moment."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda amount, note="": None
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=total, delay=0.5, leave=False, miniters=0, bar_format=_BAR) as bar:

        def advance(amount: float, note: str = "") -> None:
            if note:
                room = max((bar.ncols or 80) - len(label) - _BESIDE_THE_NOTE, 20)
                bar.bar_format = _BAR_WITH_NOTE
                bar.set_postfix_str(
                    textwrap.shorten(printable(note), room, placeholder=" ..."), refresh=False
                )
            bar.update(min(amount, total - bar.n))

        yield advance
