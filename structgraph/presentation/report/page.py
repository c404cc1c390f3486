"""Putting the report together."""

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import resources
from typing import Any

from ..._util import phrases
from ..._util.errors import StructgraphError, TooLargeError
from ...allocation.candidate import Candidate
from ...allocation.cautions import renewal_is_idle
from ...allocation.drawn import fitted_laws
from ...allocation.results import Solution, problem_of, units_of
from ...allocation.sensitivity import dependence_sweep, is_slow_to_search, kept_at_strengths, varied_family
from ...allocation.uncertainty import uncertainty_of
from ...drawing.diagram import diagram_figure
from ...drawing.marks import model_marks
from ...drawing.plots.axes import off_screen
from ...drawing.plots.curves import plot_age, plot_reliability
from ...drawing.plots.maps import plot_costs, plot_signature
from ...drawing.plots.tradeoffs import plot_importance, plot_sweep
from ...reliability.importance import captioned, importance_of
from ...reliability.model import SystemModel
from ...version import __version__
from .. import summaries
from ..assumed import beta_factor, kind_of_spare
from ..comparisons import candidates, kept_table, sweep_tables
from ..markup import element, html_picture, html_table
from ..tabular import Table
from .inputs import assumptions, input_tables


def _what_to_fit(plan: Solution) -> str:
    best, problem = plan.best, problem_of(plan)
    if best.parts:
        units = sum(map(sum, problem.model.fills_by_component(best.spares)))
        return f"Fit the {phrases.count(units, 'unit')} in the bill of materials"
    alike: dict[tuple[int, str], list[str]] = {}
    for name, count in best.spares.items():
        if count:
            spare = kind_of_spare(problem.model, name, is_component=problem.per_component)
            alike.setdefault((count, spare), []).append(str(name))
    each = "" if problem.per_component else "each "
    added = [
        f"{phrases.count(count, spare)} beside {each}{phrases.joined(names, 'and')}"
        for (count, spare), names in sorted(alike.items())
    ]
    return f"Fit {'; '.join(added)}" if added else "Fit no spares"


def _advice(plan: Solution) -> str:
    best, spares = plan.best, _what_to_fit(plan)
    if plan.gap:
        spares = (
            f"The search was stopped, and a better plan may exist. The best that it found is this. {spares}"
        )
    if best.cost_rate is None:
        return f"{spares}."
    if best.replace_at is None:
        return f"{spares}. Run the system until it fails."
    age = phrases.figure(best.replace_at, units_of(plan).of_time)
    if renewal_is_idle(plan):
        return (
            f"{spares}. Run the system until it fails: renewing it at age {age} would save next to nothing."
        )
    return f"{spares}. Renew the system at age {age}, or when it fails if that is sooner."


def _plot(plot: Callable[..., Any], subject: object, description: str) -> str:
    return html_picture(plot(subject, ax=off_screen()).figure, description)


def _tables(tables: list[Table]) -> str:
    return "".join(map(html_table, tables))


def _diagram(plan: Solution, drawing: dict[str, Any]) -> str:
    structure = problem_of(plan).model.structure
    if not structure.has_graph:
        return element("p", "It is known only by its signature, so there is no diagram.")
    try:
        figure = diagram_figure(
            structure, plan.best.spares, "", marks=model_marks(problem_of(plan).model), **drawing
        )
    except TooLargeError as refusal:
        return element("p", f"There is no diagram: {refusal}")
    return html_picture(figure, "Diagram of the system with the recommended spares")


def _importance(plan: Solution) -> str:
    """At the mission time, or else at the replacement age, or else at the system's median life."""
    model, best = problem_of(plan).model, plan.best
    try:
        at = (
            plan.at
            if plan.at is not None
            else best.replace_at or model.lifetime_with(best.spares).cycle(()).age_at(0.5)
        )
        measures = importance_of(model, float(f"{at:.6g}"), best.spares, over_time=False)
    except StructgraphError as error:
        return "<h2>What matters most</h2>" + element("p", f"There is no ranking: {error}")
    measures = captioned(measures, model.structure)
    ranking = summaries.importance_tables(measures, most=12, by_type=False)
    lead = "With the recommended spares. Birnbaum's measure is the chance that the system hangs on that component."
    return f"""<h2>What matters most</h2>
{element("p", f"{lead} {measures.definition or ''}")}
<div class="grid">{_plot(plot_importance, measures, "The most important components")}</div>
<div class="tables">{_tables(ranking)}</div>"""


def _what_varies(model: SystemModel, taus: list[float]) -> str:
    """The rest of a sentence, and what else the table needs said."""
    span = "from independence (Kendall's tau 0) to strong dependence."
    if family := varied_family(model):
        lead = f"under a {family.__name__} copula, {span}"
        if betas := [
            f"{beta:.0%} at tau {tau}" for tau in taus if (beta := beta_factor(family(kendall=tau)))
        ]:
            lead += (
                " For rare failures the beta factor, the share of a unit's failures that a like unit shares, is "
                f"roughly {phrases.joined(betas, 'and')}."
            )
    else:
        lead = f"with every group's copula at one strength, each in its own family, {span}"
        if not model.dependence.independent:
            lead += " The system's copula stays as it is, but is weakened to theirs where it would be the stronger."
    if model.causes.shocks:
        lead += " The groups' own beta factors and shocks stay as they are, and come on top of this."
    return lead


def _if_flattered(rows: list[Candidate | None]) -> str:
    """Said where one plan's figures get better as the dependence rises."""
    known = [row for row in rows if row]
    if len(known) < 2:
        return ""
    first, last = known[0], known[-1]
    falls = any(
        (getattr(last, key) or 0) < (getattr(first, key) or 0) * (1 - 1e-9)
        for key in ("unreliability", "cost_rate")
    )
    if not falls:
        return ""
    return element(
        "p",
        "These figures get better with dependence, which is no reason to welcome it. A copula leaves each unit's own "
        "law as it is, and only makes failures coincide. Parts in series then stop the system together, and so less "
        "often than each by itself would. Redundant parts, and spares that share the cause, are still worth less.",
    )


def _searched_again(plan: Solution, executor: Executor | None) -> str:
    sweep = dependence_sweep(plan, executor)
    taus = [tau for row in sweep.rows for tau in row.values.values()]
    return f"""{element("p", f"The same question {_what_varies(problem_of(plan).model, taus)}")}
<div class="grid">{_plot(plot_sweep, sweep, "The best choice by strength of dependence")}</div>
<div class="tables">{_tables(sweep_tables(sweep))}</div>{_if_flattered([row.kept for row in sweep.rows])}"""


def _priced_again(plan: Solution, executor: Executor | None) -> str:
    model, rows = problem_of(plan).model, kept_at_strengths(plan, executor)
    key = "dependence.kendall" if varied_family(model) else "groups.NAME.kendall"
    if varied_family(model) and model.dependence.independent:
        key += ", once the file has a copula under [dependence],"
    choice = "parts and spares" if model.has_choice else "spares"
    notes = [f"At another strength, other {choice} may be better; a sweep of {key} searches for them."]
    if not model.couple_spares and any(plan.best.spares.values()):
        notes.insert(0, "The spares escape the copula here.")
    if None in rows.values():
        notes.append("A dash stands for a figure that couldn't be computed.")
    return f"""{element("p", f"The same spares and replacement age {_what_varies(model, list(rows))}")}
<div class="tables">{html_table(kept_table(rows, model.units))}</div>
{element("p", " ".join(notes))}{_if_flattered(list(rows.values()))}"""


def _dependence(plan: Solution, executor: Executor | None) -> str:
    section = _priced_again if is_slow_to_search(problem_of(plan).model) else _searched_again
    try:
        body = section(plan, executor)
    except StructgraphError as error:
        body = element("p", f"This can't be told: {error}")
    return f"<h2>If the dependence is other than assumed</h2>\n{body}"


def _with_uncertainty(plan: Solution, executor: Executor | None) -> tuple[Solution, str]:
    """The plan with draws of its fitted laws if it has any, and the section on them."""
    problem = problem_of(plan)
    if not fitted_laws(problem.model):
        return plan, ""
    try:
        plan = replace(
            plan, uncertainty=plan.uncertainty or uncertainty_of(problem, plan.best, None, executor)
        )
        body = element(
            "p",
            "The fitted parameters were drawn at random, as widely as their records allow, and the search was run "
            "again each time. The other laws, the dependence and the prices are taken as known.",
        )
        body += f'\n<div class="tables">{_tables(summaries.how_sure(plan))}</div>'
    except StructgraphError as error:
        body = element("p", f"This can't be told: {error}")
    return plan, f"<h2>If the fitted laws are off</h2>\n{body}\n"


def report_page(plan: Solution, drawing: dict[str, Any], executor: Executor | None = None) -> str:
    """The whole page. `drawing` has arguments for the diagram."""
    plan, uncertainty = _with_uncertainty(plan, executor)
    model = problem_of(plan).model
    title = model.structure.name or "Spares and replacement plan"
    diagram = _diagram(plan, drawing)
    plots = [_plot(plot_costs, plan, "The allocations compared")]
    if not model.marginals.timeless:
        with_spares = partial(plot_reliability, spares=plan.best.spares, age=plan.best.replace_at)
        plots.insert(0, _plot(with_spares, model, "Reliability against time, with and without the spares"))
    if plan.best.cost_rate is not None:
        plots.append(_plot(plot_age, plan, "Cost against replacement age"))
    with suppress(TooLargeError):  # With many types, the plan was made without the table.
        plots.append(_plot(plot_signature, model.structure_model.signature, "Survival signature"))
    style = resources.files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
{element("title", title)}
<style>
{style}</style>
</head>
<body>
{element("h1", title)}
<section class="recommendation">
<h2>Recommendation</h2>
{element("p", _advice(plan))}
{html_table(summaries.recommendation(plan), caption=False)}
</section>
{uncertainty}<h2>Bill of materials</h2>
<p>All the units, the originals included.</p>
<div class="tables">{html_table(summaries.bill(plan), caption=False)}</div>
<h2>The system with these {"parts" if plan.best.parts else "spares"}</h2>
<div class="diagram">{diagram}</div>
<h2>Reliability and cost</h2>
<div class="grid">{"".join(plots)}</div>
<h2>Runners-up</h2>
<div class="tables">{_tables([candidates(plan), *summaries.cost_sources(plan.best, model.units)])}</div>
{_importance(plan)}
{_dependence(plan, executor)}
<h2>Inputs</h2>
<section class="tables">{_tables(input_tables(plan))}</section>
<h2>Assumptions</h2>
<ul>{"".join(element("li", line) for line in assumptions(plan))}</ul>
<footer>Made by structgraph {__version__}, with the model of Kelkinnama and Asadi.</footer>
</body>
</html>
"""
