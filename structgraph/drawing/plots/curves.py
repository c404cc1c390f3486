"""Reliability and hazard rate against time, and cost against replacement age."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._util import phrases
from ..._util.checks import number
from ..._util.errors import InputError
from ...allocation.pricing import cost_rates
from ...allocation.results import Solution, problem_of
from ...reliability.hazard import Hazard
from ...reliability.model import SystemModel
from ...reliability.remaining import RemainingLife
from ...structure.spares import Installed, Spares, named_fills, parts_of
from ..backend import load_matplotlib
from .axes import MAIN, MARK, PLAIN, SIZE, axes_or_new, cost_axis, in_full, label, wrapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NEARLY_ALL = 0.995
"""The share of systems that have failed when the rest of the curve is too flat to see."""
_MOST_MEDIANS = 6
"""A time axis is at most so many median lives long, lest a long tail squeeze the rest."""
_PAST_THE_AGE = 1.15
"""The axis runs a little past the replacement age, so that its mark stands clear of the edge."""
_LEGEND_WIDTH = 40
"""Characters. A wider legend would cover the curves."""
_TITLE_WIDTH = 50
"""Characters that fit across a plot."""
_LOG_AXES_RATIO = 25
"""An optimal age so many times shorter than the axis would be lost against its end, unless it is logarithmic."""


def _horizon(model: SystemModel, spares: Spares, until: float | None, age: float | None) -> float:
    """Where a time axis ends: when nearly all systems have failed, unless a long tail would squeeze the rest."""
    if until is not None:
        return number("until", until, above=0)
    return max(_nearly_over(RemainingLife(Hazard(model, spares), None)), _PAST_THE_AGE * (age or 0))


def _nearly_over(life: RemainingLife) -> float:
    return min(life.roughly_at(_NEARLY_ALL), _MOST_MEDIANS * life.roughly_at(0.5))


def _named(spares: Mapping[Any, int]) -> str:
    return (
        wrapped(in_full(spares), _LEGEND_WIDTH) if any(spares.values()) or parts_of(spares) else "no spares"
    )


def _spelled_out(model: SystemModel, spares: Mapping[Any, int]) -> Mapping[Any, int]:
    """Parts in any of the forms that a user may give them, as a plan would give them."""
    if not any(model.option_names):
        return spares
    model, fills = model.resolve(spares)
    return named_fills(list(model.structure.types), model.option_names, fills, Installed)


def plot_reliability(
    model: SystemModel,
    spares: Spares,
    age: float | None,
    *,
    until: float | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Reliability against time up to `until`, with and without spares, and a mark at the replacement `age`."""
    times = np.linspace(0, _horizon(model, spares, until, age), 161)
    ax = axes_or_new(ax)
    spared = model.fills_by_component(spares) != model.fills_by_component(None)
    if spares is not None and spared:
        ax.plot(
            times,
            model.lifetime_with(spares).probability(times, up=True),
            color=MAIN,
            label=_named(_spelled_out(model, spares)),
        )
    ax.plot(
        times,
        model.lifetime_with(None).probability(times, up=True),
        "--" if spared else "-",
        color=PLAIN if spared else MAIN,
        label="first options, no spares" if model.has_choice else "no spares",
    )
    if age is not None:
        ax.axvline(age, color=MARK, linestyle=":", label=phrases.policy(age, model.units))
    ax.set(xlim=(0, times[-1]), ylim=(0, 1.02))
    ax.locator_params(axis="x", nbins=5)
    label(
        ax,
        "Reliability" + phrases.doubt(model.estimated),
        model.units.of_time.heading("time"),
        "chance of still working",
        legend=True,
    )
    return ax


def life_figure(life: RemainingLife, name: str, until: float) -> "Figure":
    """The reliability above the hazard rate, up to the time `until`; or if that is 0, over nearly all of the life."""
    model, spares = life.hazard.model, life.hazard.spares
    life.hazard.check_timed("curve to plot")
    times = np.linspace(0, until or _nearly_over(life), 121)
    works = life.probability(times, up=True)
    # At 0 the rate may be infinite, and once the system has surely failed there is none.
    inside = times[1:][works[1:] > 0]
    rates, _ = life.rates_within_reach(inside)
    load_matplotlib()
    from matplotlib.figure import Figure

    figure = Figure(figsize=(SIZE[0], 1.5 * SIZE[1]), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True)
    upper.plot(times, works, color=MAIN, label=_named(_spelled_out(model, spares or {})))
    upper.set(xlim=(0, times[-1]), ylim=(0, 1.02))
    lower.plot(inside, rates, color=MARK)
    lower.set_ylim(0, 1.08 * rates[np.isfinite(rates)].max(initial=0) or 1)
    lower.ticklabel_format(axis="y", scilimits=(-3, 4))
    lower.locator_params(axis="x", nbins=5)
    doubt, title, axis = phrases.doubt(model.estimated), "Reliability", model.units.of_time.heading("time")
    if life.given_age is not None:
        age = phrases.figure(life.age, model.units.of_time)
        title += f", given that it works at age {age}"
        axis += f" after age {age}"
    label(
        upper,
        f"{wrapped(name, _TITLE_WIDTH, 2)}\n{title}{doubt}".strip(),
        "",
        "chance of still working",
        legend=True,
    )
    per_time = model.units.of_rate.text or "per unit time"
    label(lower, "Hazard rate" + doubt, axis, f"failures {per_time}")
    return figure


def plot_age(plan: Solution, *, until: float | None = None, ax: "Axes | None" = None) -> "Axes":
    """The cost rate of the plan's best spares against the replacement age, up to the age `until`."""
    best, model = plan.best, problem_of(plan).model
    if plan.costs is None or best.cost_rate is None:
        raise InputError("this plan has no cost rate, so there is none to plot by age. Give it costs.")
    end = _horizon(model, best.spares, until, best.replace_at)
    wide = best.replace_at is not None and best.replace_at < end / _LOG_AXES_RATIO
    ages = (
        np.geomspace(best.replace_at / 5, end, 200)
        if wide and best.replace_at
        else np.linspace(0, end, 201)[1:]
    )
    *rates, never = cost_rates(
        model, plan.costs, best.spares, replace_at=[*ages, math.inf], accounting=plan.accounting
    )
    ax, units = axes_or_new(ax), model.units
    ax.plot(ages, rates, color=MAIN, label=_named(best.spares))
    ax.axhline(
        never, color=PLAIN, linestyle="--", label=units.of_cost_rate.after(f"run to failure: {never:.4g}")
    )
    if best.replace_at is not None:
        ax.plot(
            best.replace_at,
            best.cost_rate,
            "o",
            color=MARK,
            label=units.of_cost_rate.after(f"{phrases.policy(best.replace_at, units)}: {best.cost_rate:.4g}"),
        )
    if wide:
        ax.set(xscale="log", yscale="log")
    else:
        ax.set(xlim=(0, end), ylim=(0, max(1.6 * never, 2.2 * best.cost_rate) or 1))
        ax.locator_params(axis="x", nbins=5)
    label(
        ax,
        "Cost by replacement age" + phrases.doubt(model.estimated),
        units.of_time.heading("replacement age"),
        cost_axis(units),
        legend=True,
    )
    return ax
