"""The cost of every allocation, and the survival signature."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ..._util import phrases
from ..._util.checks import by_name, quote, whole
from ..._util.errors import InputError
from ...allocation.candidate import Candidate
from ...allocation.results import Solution, aim_of, distinct_candidates, problem_of
from ...signature.table import SignatureTable
from .axes import (
    MARK,
    axes_or_new,
    bars,
    digits,
    few,
    footnote,
    gap_line,
    heat_map,
    in_full,
    key,
    label,
    short,
    wrapped,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BARS = 12
"""As many as have room for their labels."""
_LABEL_LINES = 16
"""The lines of text that fit beside the bars. Labels of several lines leave room for fewer bars."""
_MOST_NAMED_TYPES = 3
"""More don't fit in a title."""
_LABEL_WIDTH = 34
"""Characters. A longer label would squeeze the bars."""


def plot_costs(plan: Solution, *, ax: "Axes | None" = None) -> "Axes":
    """What is minimised, for each allocation, with the best marked: a heat map of two types' spares, or else bars."""
    ax, names = axes_or_new(ax), list(plan.best.spares)
    aim, doubt = aim_of(plan), phrases.doubt(problem_of(plan).model.estimated, plan.proven)
    gap, unit = gap_line(plan.gap, aim), aim.axis_label
    if len(names) != 2 or plan.best.parts:
        rows = distinct_candidates(plan)[:_BARS]
        labels = [_bar_name(row, plan.best) for row in rows]
        room = _LABEL_LINES // max(text.count("\n") + 1 for text in labels)
        bars(ax, labels[:room], [aim.of(row) for row in rows[:room]])
        if not few(plan.best.spares):
            # The bars' names take half the width.
            footnote(ax, [f"The best has the {in_full(plan.best.spares)}"], width=40)
        side = key(plan.best.spares).strip() or "changes from the best"
        label(ax, f"The best allocations{doubt}{gap}", unit, side, ticks=True)
        return ax
    cells = np.array([list(row.spares.values()) for row in plan.candidates])
    values = np.full(cells.max(axis=0) + 1, np.nan)
    values[tuple(cells.T)] = [aim.of(row) for row in plan.candidates]
    heat_map(ax, values, unit, 4, cmap="cividis_r")
    from matplotlib.patches import Rectangle

    x, y = plan.best.spares.values()
    ax.add_patch(
        Rectangle((x - 0.5, y - 0.5), 1, 1, fill=False, edgecolor=MARK, linewidth=3, clip_on=False, zorder=3)
    )
    across, up = (f"spares per {short(name)}" for name in names)
    label(ax, f"The allocations{doubt}; the best is framed{gap}", across, up)
    return ax


def _bar_name(row: Candidate, best: Candidate) -> str:
    name = digits(row.spares) if few(row.spares) else phrases.changes(row.spares, best.spares) or "the best"
    # Parts may differ only in the middle of a label, so it is wrapped and not cut.
    name = wrapped(name, _LABEL_WIDTH, 4) if row.parts else short(name, _LABEL_WIDTH)
    return name + (f" ({row.equivalent:,} equal)" if row.equivalent > 1 else "")


def plot_signature(
    signature: SignatureTable, *, given: Mapping[str, int] | None = None, ax: "Axes | None" = None
) -> "Axes":
    """The signature as a heat map of two types."""
    sizes = dict(zip(signature.types, signature.sizes, strict=True))
    by_name("given", {} if given is None else given, signature.types, 0)
    fixed = {
        name: whole(f"given for type {quote(name)}", n, most=sizes[name]) for name, n in (given or {}).items()
    }
    free = sorted((name for name in sizes if name not in fixed), key=lambda name: -sizes[name])
    if not free:
        raise InputError("given fixes every type, so nothing is left to plot. Leave one or two out.")
    fixed |= {name: sizes[name] for name in free[2:]}
    values = signature.phi[tuple(fixed.get(name, slice(None)) for name in sizes)]
    shown = [f"working {short(name)}" for name in sizes if name not in fixed]
    ax = axes_or_new(ax)
    heat_map(
        ax, values.reshape(len(values), -1), "chance that the system works", 2, cmap="cividis", vmin=0, vmax=1
    )
    if len(shown) == 1:
        ax.set_yticks([])
    rest = short(", ".join(f"{count} {name}" for name, count in fixed.items()))
    title = "Survival signature" + phrases.doubt(signature.estimated)
    if len(fixed) > _MOST_NAMED_TYPES and all(count == sizes[name] for name, count in fixed.items()):
        rest = "all other components"
    if rest:
        title += f"\nwith {rest} working"
    label(ax, title, shown[0], shown[1] if len(shown) > 1 else "")
    return ax
