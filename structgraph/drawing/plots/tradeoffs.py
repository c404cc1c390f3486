"""The front of cost against reliability, and sweeps."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._util import phrases
from ...allocation.candidate import Candidate
from ...allocation.results import ParetoFront, SweepResult, aim_of, units_of, widest_gap
from ...reliability.importance import ImportanceMeasures, of_shocks, units_of_importance
from .axes import (
    MAIN,
    MARK,
    PLAIN,
    axes_or_new,
    bars,
    cost_axis,
    digits,
    few,
    footnote,
    gap_line,
    in_full,
    key,
    label,
    note,
    short,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NOTES = 12
"""More labels than this run into each other."""
_MOST_SHOCKS = 6
"""More bars than this, under those of the components, leave their names no room."""
_LETTERS = "ABCDEF"
"""For allocations that are spelled out under the plot. More would leave the plot no room."""
_MOST_NAMED_LINES = 6
"""As many as there are colours. With more, a legend couldn't tell them apart."""
_LOG_AXIS_RATIO = 20
"""Probabilities that differ by more than this factor get a logarithmic axis, or the small ones would read as 0."""


def _name_points(
    ax: "Axes", points: Sequence[tuple[Mapping[Any, int], Any, float]], *, below: bool = False
) -> None:
    """Note the spares at each (spares, x, y): as bare numbers if they are few, or else as a letter with a key."""
    lettered: list[Mapping[Any, int]] = []
    for spares, x, y in points:
        if few(spares):
            note(ax, digits(spares), x, y, below=below)
            continue
        if spares not in lettered:
            lettered.append(spares)
        if (place := lettered.index(spares)) < len(_LETTERS):
            note(ax, _LETTERS[place], x, y, below=below)
    lines = []
    for place, spares in enumerate(lettered[: len(_LETTERS)]):
        ways = [in_full(spares)]
        if place:
            ways.append(f"as {_LETTERS[place - 1]}, but {phrases.changes(spares, lettered[place - 1])}")
        lines.append(f"{_LETTERS[place]}: {min(ways, key=len)}")
    if lines:
        footnote(ax, lines)


def plot_pareto(front: ParetoFront, *, ax: "Axes | None" = None) -> "Axes":
    """The probability of failing the mission against cost, for each allocation on the front."""
    costs: list[Any] = [row.uses[front.resource] if front.resource else row.cost_rate for row in front.points]
    risks: list[Any] = [row.unreliability for row in front.points]
    ax = axes_or_new(ax)
    ax.plot(costs, risks, "o-", color=MAIN, drawstyle="steps-post", markersize=4)
    if 0 < min(risks) < max(risks) / _LOG_AXIS_RATIO:
        ax.set_yscale("log")
    most = _MOST_NOTES if few(front.points[0].spares) else len(_LETTERS)
    spread = list(range(len(costs)))
    if len(costs) > most:  # Points crowd at the cheap end, so those that are named are evenly spaced in cost.
        marks = np.linspace(costs[0], costs[-1], most)
        spread = sorted({int(np.abs(np.array(costs) - mark).argmin()) for mark in marks})
        ax.plot([costs[at] for at in spread], [risks[at] for at in spread], "o", color=MARK, markersize=4)
    _name_points(ax, [(front.points[at].spares, costs[at], risks[at]) for at in spread])
    ax.margins(0.1)
    title = "Cost against reliability" + phrases.doubt(front.estimated, front.proven)
    units = units_of(front)
    # Over a footnote the axis is short, and one line would lose its unit off the top.
    risk = "chance of failure" + ("\n" if units.time else " ") + units.of_time.after(f"by time {front.at:g}")
    label(
        ax,
        title + key(front.points[0].spares),
        short(front.resource) if front.resource else cost_axis(units),
        risk,
    )
    return ax


def plot_sweep(sweep: SweepResult, *, ax: "Axes | None" = None) -> "Axes":
    """The best figure against the first varied number, and that of keeping the first choice."""
    first, *others = sweep.rows[0].values
    units = units_of(sweep)
    aim = aim_of(sweep)
    is_minimised = aim.reported_noun == aim.noun
    worded = any(isinstance(row.values[first], str) for row in sweep.rows)
    lines: dict[str, list[Any]] = {}
    for row in sweep.rows if worded else sorted(sweep.rows, key=lambda row: row.values[first]):
        settings = (
            f"{name.rpartition('.')[2]} = {phrases.setting(name, row.values[name], units)}" for name in others
        )
        lines.setdefault(", ".join(settings), []).append(row)

    def figure(candidate: Candidate | None) -> float:
        return aim.reported(candidate) if candidate else math.nan

    ax = axes_or_new(ax)
    changes = []
    colours = itertools.cycle([MAIN, MARK, "#009e73", "#b05a87", "#421d00", "#e69f00"])
    for (name, rows), colour, marker in zip(lines.items(), colours, itertools.cycle("osD^v"), strict=False):
        x = [str(row.values[first]) if worded else row.values[first] for row in rows]
        shown = len(lines) <= _MOST_NAMED_LINES
        ax.plot(
            x,
            [figure(row.best) for row in rows],
            marker=marker,
            markersize=4,
            color=colour,
            label=short(name or "best choice") if shown else None,
        )
        kept = [figure(row.kept if row.kept_feasible else None) for row in rows]
        ax.plot(x, kept, "--", color=colour if others else PLAIN, zorder=1)
        chosen = None
        for at, row in zip(x, rows, strict=True):
            if row.best and row.best.spares != chosen and shown:
                chosen = row.best.spares
                changes.append((chosen, at, figure(row.best)))
    _name_points(ax, changes, below=is_minimised)
    if lacking := [
        str(row.values[first]) if worded else row.values[first] for row in sweep.rows if not row.best
    ]:
        along_the_axis = ax.get_xaxis_transform()
        ax.plot(
            lacking,
            [0.03] * len(lacking),
            "x",
            color=PLAIN,
            transform=along_the_axis,
            label="nothing to recommend",
        )
    ax.plot([], [], "--", color=PLAIN, label="keeping the first choice")
    ax.margins(0.12)
    gap = widest_gap(sweep)
    doubt = phrases.doubt(sweep.estimated, not gap) + gap_line(gap, aim)
    label(
        ax,
        f"The best choice{doubt}" + next((key(row.best.spares) for row in sweep.rows if row.best), ""),
        units.of_key(first).heading(short(first)),
        aim.axis_label if is_minimised else aim.reported_noun,
        legend=True,
    )
    return ax


def plot_importance(
    ranking: ImportanceMeasures, measure: str = "birnbaum", *, ax: "Axes | None" = None
) -> "Axes":
    """The most important components by one measure, as ranked bars, and under them the most important shocks.

    They are ranked apart, so that many components can't crowd the shocks out.
    """
    components = [(short(name), value) for name, value in ranking.of(measure).items()][:_MOST_NOTES]
    shocks = [(f"{short(name)} (shock)", value) for name, value in of_shocks(ranking, measure).items()]
    # Shocks that differ only by rounding keep the user's order, as components do.
    shocks.sort(key=lambda shock: -float(f"{shock[1]:.9e}"))
    ranked = components + shocks[:_MOST_SHOCKS]
    ax = axes_or_new(ax)
    marked = range(len(components), len(ranked))
    bars(ax, [name for name, _ in ranked], [value for _, value in ranked], marked)
    at = phrases.figure(ranking.at, units_of_importance(ranking).of_time)
    title = "Importance" + ("" if ranking.at is None else f" at time {at}")
    label(ax, title, measure.replace("_", " "), "", ticks=True)
    return ax
