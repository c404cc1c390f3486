"""Results as tables of text, which the terminal, notebooks and the report all show."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import phrases
from ..allocation.results import Plan
from ..phrases import figure
from ..signature.table import Signature


@dataclass(frozen=True)
class Table:
    title: str
    rows: list[list[Any]]
    header: list[Any] | None = None
    words: int = 0
    """How many of the first columns hold words, and are flush left."""


def cautions(plan: Plan) -> list[str]:
    if plan.model.estimated:
        return ["estimated from a sampled signature, so not proven to be the optimum"]
    return (
        [] if plan.proven else ["the best found, but not proven; a higher cap on allocations searches longer"]
    )


def verdict(plan: Plan) -> str:
    """The recommendation in one line."""
    best = plan.best
    doubt = " (estimated)" if plan.model.estimated else "" if plan.proven else " (not proven)"
    accounting = "" if plan.accounting == "exact" else " (paper's accounting)"
    return (
        f"Best spares {phrases.allocation(best.spares)}; {phrases.policy(best.replace_at)}; "
        f"cost rate {figure(best.cost_rate)}{accounting}{doubt}"
    )


def recommendation(plan: Plan) -> Table:
    best, system = plan.best, plan.model.system
    extra = sum(count * len(system.types[kind]) for kind, count in best.spares.items())
    rows = [
        ["Spares per component", f"{phrases.allocation(best.spares)} ({phrases.count(extra, 'extra unit')})"],
        ["Policy", phrases.policy(best.replace_at)],
        ["Cost per unit time", figure(best.cost_rate)],
        ["Mean time to failure", figure(best.mttf)],
    ]
    if extra and plan.baseline.cost_rate:
        share = plan.saving / plan.baseline.cost_rate
        rows.append(["Saving", f"{figure(plan.saving)} ({share:.1%}) against no spares"])
    if plan.accounting != "exact":
        rows[2][1] += " by the paper's formulas"
        rows.insert(3, ["What it really costs", f"{figure(plan.exact_cost_rate)} by exact accounting"])
    rows += [["Caution", caution] for caution in cautions(plan)]
    return Table(system.name or "Best plan", rows, words=2)


def cost_sources(plan: Plan) -> Table:
    best = plan.best
    parts = [
        *((f"replacing dead {kind}", rate) for kind, rate in best.breakdown.replace.items()),
        *((f"refreshing live {kind}", rate) for kind, rate in best.breakdown.refresh.items()),
        ("system failures", best.breakdown.failure),
    ]
    rows = [[what, figure(rate), f"{rate / (best.cost_rate or 1):.1%}"] for what, rate in parts]
    return Table("Where the cost comes from", rows, words=1)


def candidates(plan: Plan, most: int = 12) -> Table:
    rows = [
        [*row.spares.values(), phrases.age(row.replace_at), figure(row.cost_rate), figure(row.mttf)]
        for row in plan.candidates[:most]
    ]
    more = f" (the first {most})" if len(plan.candidates) > most else ""
    return Table(
        f"Candidates, best first{more}", rows, [*plan.best.spares, "replace at", "cost rate", "MTTF"]
    )


def plan_tables(plan: Plan) -> list[Table]:
    return [recommendation(plan), cost_sources(plan), candidates(plan)]


def signature_table(signature: Signature, *, exact: bool = False, most: int | None = None) -> Table:
    """A grid for two types if it fits; or else a row for each cell, up to `most` of them."""
    title = "The chance that the system works, by the number of working components of each type"
    values, text = (signature.fractions, str) if exact else (np.asarray(signature), phrases.chance)
    errors = signature.stderr
    title += " (estimated, ± one standard error)" * signature.estimated

    def cell(at: tuple[int, ...]) -> str:
        return text(values[at]) if errors is None else f"{values[at]:.4f} ± {errors[at]:.4f}"

    if values.ndim == 2 and values.shape[1] <= 9 and len(values) <= (most or len(values)):
        rows = [
            [row, *(cell((row, column)) for column in range(values.shape[1]))] for row in range(len(values))
        ]
        return Table(title, rows, [" \\ ".join(signature.types), *range(values.shape[1])])
    rows = [[*at, cell(at)] for at in itertools.islice(np.ndindex(values.shape), most)]
    cut = f" (the first {len(rows)} of {values.size:,} cells)" if len(rows) < values.size else ""
    return Table(title + cut, rows, [*signature.types, "probability"])
