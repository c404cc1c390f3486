"""Results as tables of text, which the terminal, notebooks and the report all show."""

import itertools
import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._util import phrases
from .._util.phrases import figure
from .._util.units import NO_UNITS, Units
from ..allocation.candidate import Candidate
from ..allocation.cautions import cautions, remedy
from ..allocation.purchase import credit, payback_in_words
from ..allocation.results import (
    Overhaul,
    ParetoFront,
    Solution,
    SweepResult,
    problem_of,
    renewal_of,
    units_of,
)
from ..allocation.review import spares_escape
from ..reliability.importance import (
    MEASURES,
    ImportanceMeasures,
    measures_of,
    of_shocks,
    ranking_of,
    units_of_importance,
)
from ..reliability.model import SystemModel
from ..signature.table import SignatureTable
from ..simulation.results import SimulationResult, units_of_simulation
from ..structure.spares import by_component
from .assumed import standby_and_groups
from .comparisons import candidates, doubt_rows, front_tables, not_mixed_rows, sweep_tables
from .parts import baseline_rows, bill_of_materials, by_type_rows, spares_rows, unmixed
from .records import Result
from .tabular import Table
from .uncertainty import taken_as_exact, uncertainty_rows

_MEASURE_NAMES = dict(
    zip(
        MEASURES,
        ("Birnbaum", "criticality", "RAW", "RRW", "structural", "Barlow-Proschan", "Fussell-Vesely"),
        strict=True,
    )
)
# These keep a line within the width of a terminal.
_LONGEST_ALLOCATION = 60
_MOST_SIGNATURE_COLUMNS = 9
_NOTE_WIDTH = 100


def verdict(plan: Solution) -> str:
    """The recommendation in one line, and its gap in a second."""
    best, count = plan.best, sum(plan.best.spares.values())
    units = units_of(plan)
    spares = phrases.allocation(best.spares)
    if best.parts:
        extra = sum(by_component(problem_of(plan).model.structure, best.spares))
        short = len(spares) < _LONGEST_ALLOCATION
        parts = [f"Best choice {spares}" if short else f"Best parts, with {phrases.count(extra, 'spare')}"]
    elif not count:
        parts = ["Best without spares"]
    elif len(spares) < _LONGEST_ALLOCATION:
        parts = [f"Best spares {spares}"]
    else:
        parts = [f"Best placing of {count} spares"]
    if best.cost_rate is not None:
        accounting = "" if plan.accounting == "exact" else " (paper's accounting)"
        rate = figure(best.cost_rate, units.of_cost_rate)
        parts += [phrases.policy(best.replace_at, units), f"cost rate {rate}{accounting}"]
    if plan.at is not None:
        at = figure(plan.at, units.of_time)
        parts.append(f"reliability {phrases.probability(best.reliability)} at time {at} from new")
    if (aim := problem_of(plan).aim).name in best.uses:
        parts.append(f"{aim.noun} {figure(aim.of(best))}")
    line = "; ".join(parts) + phrases.doubt(problem_of(plan).model.estimated)
    return f"{line}\n{problem_of(plan).aim.unproven(plan.gap).capitalize()}".strip()


def proof(model: SystemModel) -> str:
    measured = "the laws" if model.independent else "laws and copula"
    return f"the optimum is proven, up to the measured error of sampling {measured}"


def recommendation(plan: Solution) -> Table:
    problem = problem_of(plan)
    best, model, limits = plan.best, problem.model, problem.resources.limits
    units = model.units
    time, rate = units.of_time, units.of_cost_rate
    extra = sum(by_component(model.structure, best.spares))
    rows = spares_rows(best.spares, f" ({phrases.count(extra, 'extra unit')})")
    differs = model.fills_by_component(best.spares) != problem.baseline_fills
    has_baseline = model.has_choice or not problem.has_plain_baseline
    plain, against = ("for the baseline", "the baseline") if has_baseline else ("without spares", "no spares")
    if best.cost_rate is not None:
        rows.append(["Policy", phrases.policy(best.replace_at, units)])
        rows.append(["Cost per unit time", figure(best.cost_rate, rate)])
        if plan.accounting != "exact":
            rows[-1][1] += " by the paper's formulas"
            rows.append(["What it really costs", f"{figure(plan.exact_cost_rate, rate)} by exact accounting"])
    if plan.at is not None:
        error = f" ± {best.stderr:.2g}" if best.stderr else ""
        without = f" ({phrases.probability(plan.baseline.reliability)} {plain})" if differs else ""
        when = "" if model.marginals.timeless else f" {phrases.FROM_NEW}"
        reliability = phrases.probability(best.reliability)
        rows.append([f"Reliability at {figure(plan.at, time)}", reliability + error + when + without])
    if best.worst_reliability is not None:
        worst = phrases.probability(best.worst_reliability)
        rows.append([f"Worst span of {figure(plan.at, time)}", f"{worst} with the renewals"])
    if spares_escape(model, best.spares):
        rows.append(["If spares are coupled", _if_coupled(plan.if_coupled, units, plan.accounting)])
    if best.mttf is not None:
        rows.append(
            ["Mean time to failure", figure(best.mttf, time) + " if never renewed" * bool(best.replace_at)]
        )
    if differs and plan.saving and plan.baseline.cost_rate:
        amount = f"{figure(abs(plan.saving), rate)} ({abs(plan.saving) / plan.baseline.cost_rate:.1%})"
        rows.append(["Saving" if plan.saving > 0 else "Extra cost", f"{amount} against {against}"])
    rows += _purchase_rows(best, credit(plan), units) + _renewal_rows(renewal_of(plan))
    if has_baseline:
        rows += baseline_rows(plan)
    if plan.by_type:
        gain = figure(plan.gain, problem.aim.unit)
        by_type = phrases.allocation(plan.by_type.spares)
        rows.append(["Gain", f"{gain} in {problem.aim.reported_noun} over the best by type, {by_type}"])
    for name, taken in best.uses.items():
        limit = f" of {figure(limits[name])}" if name in limits else ""
        rows.append([f"Use of {name}", figure(taken) + limit])
    rows += by_type_rows(problem) + not_mixed_rows(unmixed(problem)) + taken_as_exact(plan)
    if plan.proven:
        rows.append(["Search", proof(model)])
    rows += doubt_rows(model.estimated, plan.gap, problem.aim, remedy(problem, plan.gap))
    rows += [["Caution", caution] for caution in cautions(plan)]
    return Table(model.structure.name or "Best plan", rows, words=2)


def _purchase_rows(best: Candidate, credited: float, units: Units) -> list[list[str]]:
    if best.purchase is None or not (best.purchase or credited):
        return []
    amount = figure(abs(best.purchase), units.of_money) + (" less" if best.purchase < 0 else " more")
    rows = [["First purchase", f"{amount}, at the replace costs; not in the cost per unit time"]]
    if credited:
        bought, spared = (figure(price, units.of_money) for price in (best.purchase + credited, credited))
        rows.append(
            [
                "If already installed",
                f"{bought} to buy; the figure above credits {spared} for units taken out",
            ]
        )
    if best.payback:
        never = "never, since it doesn't lower the cost"
        rows.append(["Payback", never if math.isinf(best.payback) else payback_in_words(best.payback, units)])
    return rows


def _renewal_rows(renewal: Overhaul | None) -> list[list[str]]:
    if renewal is None:
        return []
    amount = phrases.share(round(abs(renewal.saving), 9))
    effect = f"saves {amount} against" if renewal.saving > -1e-9 else f"costs {amount} more than"
    return [
        [
            "Renewing",
            f"{effect} running to failure; {phrases.share(renewal.reached)} of systems reach the age",
        ]
    ]


def how_sure(plan: Solution) -> list[Table]:
    if (result := plan.uncertainty) is None:
        return []
    title = f"How sure this is, over {phrases.count(result.draws, 'draw')} of the fitted laws"
    return [Table(title, uncertainty_rows(plan, result), words=2)]


def bill(plan: Solution) -> Table:
    header, rows = bill_of_materials(problem_of(plan), plan.best.spares)
    return Table("Bill of materials, the originals included", rows, header, words=1, ragged=True)


def assumed(model: SystemModel, idle: Sequence[str] = ()) -> list[Table]:
    rows = standby_and_groups(model, idle)
    return [Table("Standby and groups, as assumed", rows, words=2)] if rows else []


def _if_coupled(row: Candidate | None, units: Units, accounting: str) -> str:
    if row is None:
        return "not known; the figures above take them to escape the common cause"
    parts = []
    if row.cost_rate is not None:
        age = "" if row.replace_at is None else " at the same age"
        parts.append(f"cost rate {figure(row.cost_rate, units.of_cost_rate)}{age}")
        parts[-1] += "" if accounting == "exact" else " by exact accounting"
    if row.reliability is not None:
        parts.append(f"reliability {phrases.probability(row.reliability)}")
    if row.worst_reliability is not None:
        parts.append(f"worst span {phrases.probability(row.worst_reliability)}")
    return "; ".join(parts)


def cost_sources(best: Candidate, units: Units = NO_UNITS) -> list[Table]:
    if best.breakdown is None:
        return []
    dead, live = best.breakdown.replace, best.breakdown.refresh
    parts = [(dead[name] + live[name], [name, figure(dead[name]), figure(live[name])]) for name in dead]
    parts.append((best.breakdown.failure, ["system failures", "", ""]))
    rows = [
        [*cells, figure(rate), f"{rate / (best.cost_rate or 1):.1%}"]
        for rate, cells in sorted(parts, key=lambda part: -part[0])
    ]
    header = [
        "",
        *map(units.of_cost_rate.heading, ("replacing dead", "refreshing live", "cost rate")),
        "share",
    ]
    return [Table("Where the cost comes from", rows, header, words=1)]


def _rounded(value: float | None, digits: int) -> str:
    """A figure with only so many significant digits."""
    return figure(None if value is None or math.isnan(value) else float(f"{value:.{digits}g}"))


def leading_cause(result: ImportanceMeasures) -> list[str]:
    """A sentence, if a common cause outranks every component."""
    measure = ranking_of(result)
    if measure == "birnbaum" and "criticality" in measures_of(result):
        measure = "criticality"  # Birnbaum's says nothing of how likely the event is.
    values = of_shocks(result, measure)
    name = max(values, key=values.__getitem__, default=None)
    if name is None or not values[name] > max(result.of(measure).values()) * (1 + 1e-9):
        return []
    return [f"By {_MEASURE_NAMES[measure]}, the common cause {name} leads, at {values[name]:.3g}."]


def importance_tables(
    result: ImportanceMeasures, most: int | None = None, *, by_type: bool = True
) -> list[Table]:
    keys = measures_of(result)
    when = "" if result.at is None else f" at time {figure(result.at, units_of_importance(result).of_time)}"

    def table(title: str, first: str, figures: Any, names: Any, measures: list[str] = keys) -> Table:
        rows = [[name, *(_rounded(figures[name].get(key), 4) for key in measures)] for name in names]
        return Table(title, rows, [first, *(_MEASURE_NAMES[key] for key in measures)], words=1)

    measure = ranking_of(result)
    ranked = list(result.of(measure))[:most]
    by = "" if measure == keys[0] else f" by {_MEASURE_NAMES[measure]}"
    cut = f" (the first {most})" if len(ranked) < len(result.components) else ""
    shown = [
        table(f"Importance{when}, most important first{by}{cut}", "component", result.components, ranked)
    ]
    if shocks := result.shocks:
        measures = [key for key in keys if key != "structural"]
        by_rank = sorted(shocks, key=lambda name: -shocks[name].get(measure, 0))
        shown.append(table("Shocks and beta factors", "group", shocks, by_rank, measures))
        shown += [Table("", [[lead]], words=1) for lead in leading_cause(result)]
    if by_type:
        measures = [key for key in keys if key != "fussell_vesely"]
        shown.append(table("By type", "type", result.types, result.types, measures))
    return shown


def _definition(result: ImportanceMeasures) -> list[Table]:
    lines = textwrap.wrap(result.definition or "", _NOTE_WIDTH)
    return [Table("", [[line] for line in lines], words=1)] if lines else []


def tables(result: Result) -> list[Table]:
    if isinstance(result, Solution):
        model = problem_of(result).model
        parts = [bill(result)] if result.best.parts else []
        return [
            recommendation(result),
            *how_sure(result),
            *parts,
            *assumed(model),
            *cost_sources(result.best, model.units),
            candidates(result),
        ]
    if isinstance(result, ParetoFront):
        return front_tables(result)
    if isinstance(result, SweepResult):
        return sweep_tables(result)
    assert isinstance(result, ImportanceMeasures)
    return [*importance_tables(result), *_definition(result)]


def simulation_table(result: SimulationResult) -> Table:
    rows, units = spares_rows(result.spares), units_of_simulation(result)
    rows.append(["Policy", phrases.policy(result.replace_at, units)])
    for name, estimate, unit in (
        ("Cost per unit time", result.cost_rate, units.of_cost_rate),
        ("Mean time to failure", result.mttf, units.of_time),
    ):
        if estimate:
            error = f" ± {_rounded(estimate.stderr, 2)}" if math.isfinite(estimate.stderr) else ""
            text = figure(estimate.estimate) + error
            rows.append([name, unit.after(text) if math.isfinite(estimate.estimate) else text])
    failed = "" if result.replace_at is None else f", of which {result.failures:,} failed before the age"
    rows.append(["Runs", f"{result.runs:,}{failed}; seed {result.seed}"])
    rows += [["Caution", caution] for caution in result.cautions]
    return Table("Simulated, ± one standard error", rows, words=2)


def signature_table(signature: SignatureTable, *, exact: bool = False, most: int | None = None) -> Table:
    """A grid for two types if it fits; or else a row for each cell, up to `most` of them."""
    title = "The chance that the system works, by the number of working components of each type"
    values, text = (signature.fractions, str) if exact else (signature.phi, phrases.probability)
    errors = signature.stderr
    if signature.estimated:
        title += " (estimated, ± one standard error)"

    def cell(at: tuple[int, ...]) -> str:
        return text(values[at]) if errors is None else f"{values[at]:.4f} ± {errors[at]:.4f}"

    if (
        values.ndim == 2
        and values.shape[1] <= _MOST_SIGNATURE_COLUMNS
        and len(values) <= (most or len(values))
    ):
        rows = [
            [row, *(cell((row, column)) for column in range(values.shape[1]))] for row in range(len(values))
        ]
        return Table(title, rows, [" \\ ".join(signature.types), *range(values.shape[1])])
    rows = [[*at, cell(at)] for at in itertools.islice(np.ndindex(values.shape), most)]
    cut = f" (the first {len(rows)} of {values.size:,} cells)" if len(rows) < values.size else ""
    return Table(title + cut, rows, [*signature.types, "probability"])
