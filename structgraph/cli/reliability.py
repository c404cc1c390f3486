"""print the reliability and hazard rate at given times, B-lives, and the mean time to failure"""

import argparse
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util import phrases
from .._util.arrays import Floats
from .._util.checks import number, warn
from .._util.errors import AccuracyError, InputError
from ..allocation.review import spares_escape, with_coupled_spares
from ..api.model import model_of
from ..distributions.shares import lacks_lifetime
from ..drawing.plots.curves import life_figure
from ..io.pictures import save_picture
from ..presentation.parts import spares_rows
from ..reliability.hazard import Hazard
from ..reliability.remaining import RemainingLife
from ..reliability.round_times import round_times
from .arguments import add_file, add_plot, add_spares, open_study
from .parts import design_note, design_of, in_full, parts_entry, without_spares
from .terminal import assumed, page, section, table
from .times import one_time, several_times

EXAMPLE = "systems/feeder_bridge.toml --at 1 2 5 --spares A=1"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument(
        "--at",
        type=several_times,
        action="extend",
        default=[],
        metavar="T1,T2",
        help="the times to evaluate, such as 1y,5y; by default round ones that span the system's life",
    )
    parser.add_argument(
        "--b-life",
        type=_percentages,
        action="extend",
        default=[],
        metavar="PERCENT",
        help="also give the times by which these percentages have failed, such as 10 for the B10 life",
    )
    parser.add_argument(
        "--given-age",
        type=one_time,
        metavar="A",
        help="count times and lives on from this age, given that the system works then",
    )
    add_spares(parser)
    add_plot(parser, "plot the reliability and the hazard rate against time")


def _percentages(text: str) -> list[float]:
    try:
        return [float(part) for part in text.rstrip(",").split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be a percentage, such as 10 for the B10 life"
        ) from None


@dataclass(frozen=True)
class _FiguresByTime:
    """The figures at each time."""

    times: list[float]
    works: Floats
    fails: Floats
    errors: Floats
    coupled: dict[str, list[float]]
    """The figures if the copula reached the spares; nothing if it does, or if there are none."""

    @staticmethod
    def at(life: RemainingLife, times: list[float], spares: dict[str, int] | None = None) -> "_FiguresByTime":
        """With `spares`, also what they would give if they were coupled."""
        model, spans, coupled = life.hazard.model, np.array(times), {}
        if (
            times
            and spares is not None
            and spares_escape(model, spares)
            and (tied := with_coupled_spares(model))
        ):
            other = RemainingLife(Hazard(tied, spares), life.given_age)
            coupled = {
                "reliability": other.probability(spans, up=True).tolist(),
                "unreliability": other.probability(spans, up=False).tolist(),
            }
        works, fails = (life.probability(spans, up) for up in (True, False))
        return _FiguresByTime(times, works, fails, life.stderr(spans), coupled)

    @staticmethod
    def spanning(life: RemainingLife) -> "_FiguresByTime":
        """At round times. Nobody asked for these, so they must not stand in the way of the other figures."""
        try:
            times = np.array(round_times(life))
            return _FiguresByTime.at(life, times[life.probability(times, up=True) > 0].tolist())
        except AccuracyError as error:
            warn(f"there is no table of times: {error}")
            return _FiguresByTime.at(life, [])


def _rates(life: RemainingLife, times: list[float]) -> Floats:
    """The hazard rates, with NaN where there is none."""
    if life.hazard.fixed:
        return np.full(len(times), math.nan)
    rates, reason = life.rates_within_reach(np.array(times))
    if reason:
        warn(f"the hazard rate is left out at {phrases.count(int(np.isnan(rates).sum()), 'time')}: {reason}")
    return rates


def _finite(values: Iterable[float]) -> list[float | None]:
    """Strict JSON has neither infinity nor NaN."""
    return [float(value) if math.isfinite(value) else None for value in values]


def run(options: argparse.Namespace) -> Any:
    study = open_study(options)
    times = [number("--at", time, least=0) for time in options.at]
    percents = [number("--b-life", percent, above=0, below=100) for percent in options.b_life]
    age = None if options.given_age is None else number("--given-age", options.given_age, least=0)
    model, given = study.model, design_of(options, study)
    life = RemainingLife(Hazard(model_of(model), given), age)
    timeless = model_of(model).marginals.timeless
    any_time = life.hazard.fixed and not times
    if timeless and not (times or any_time or (percents and options.plot is None)):
        lack = next(filter(None, map(lacks_lifetime, model_of(model).marginals.laws)))
        raise InputError(
            f"with {lack} there is no mean life, and the laws in time need a time. Give one with --at."
        )
    lives = life.quantile(np.array(percents) / 100) if percents else np.empty(0)
    mttf = None if timeless else life.mean()
    asked = [0.0] if any_time else times
    rows = _FiguresByTime.at(life, asked, given) if asked or timeless else _FiguresByTime.spanning(life)
    rates, spares = _rates(life, rows.times), in_full(study, given)
    idle = without_spares(study, given)
    if options.plot is not None:
        save_picture(life_figure(life, model.system.name, max(times, default=0)), options.plot)
    if options.json:
        entries: dict[str, Any] = {
            "spares": {str(name): count for name, count in spares.items()},
            **parts_entry(spares),
            **({} if age is None else {"given_age": age}),
            "times": rows.times,
            "reliability": rows.works.tolist(),
            "unreliability": rows.fails.tolist(),
            "hazard": _finite(rates),
            **({"b_life": _finite(lives)} if percents else {}),
        }
        if mttf is not None:
            entries["mttf"] = mttf if math.isfinite(mttf) else None
        if model.estimated:
            entries |= {"estimated": True, "stderr": rows.errors.tolist()}
        return entries | ({"if_coupled": rows.coupled} if rows.coupled else {})
    facts, unit = spares_rows(spares), model_of(model).units.of_time
    if age is not None:
        facts.append(["Working at age", phrases.figure(age, unit)])
    if mttf is not None:
        facts.append(
            ["Mean time to failure" if age is None else "Mean life left", phrases.figure(mttf, unit)]
        )
    left = "" if age is None else " left"
    facts += [
        [f"B{percent:g} life{left}", phrases.figure(time, unit)]
        for percent, time in zip(percents, lives, strict=True)
    ]
    if age is not None:
        note = (
            f"Times count on from age {phrases.figure(age, unit)}, given that the system works then, "
            "without replacement."
        )
    else:
        note = f"The reliability is {phrases.FROM_NEW}." if rows.times and not timeless else ""
    return page(
        section(model.system.name, table(facts, left=2, header=False)),
        _table(life, rows, rates, any_time) if rows.times else "",
        note,
        phrases.ESTIMATE if model.estimated else "",
        design_note(options, study),
        assumed(model, idle),
    )


def _table(life: RemainingLife, rows: _FiguresByTime, rates: Floats, any_time: bool) -> str:
    units = life.hazard.model.units
    columns: dict[str, Iterable[str]] = {
        units.of_time.heading("time"): ["any"] if any_time else map(phrases.figure, rows.times),
        "reliability": map(phrases.probability, rows.works),
        "unreliability": map(phrases.probability, rows.fails),
    }
    if life.hazard.model.estimated:
        columns["standard error"] = map("{:.2g}".format, rows.errors)
    if rows.coupled:
        columns["reliability if spares are coupled"] = map(phrases.probability, rows.coupled["reliability"])
    if not life.hazard.fixed:
        columns[units.of_rate.heading("hazard rate")] = [
            phrases.figure(None if math.isnan(rate) else rate) for rate in rates
        ]
    return table([list(columns), *zip(*columns.values(), strict=True)])
