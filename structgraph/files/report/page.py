"""Putting the report together."""

from collections.abc import Callable
from contextlib import suppress
from importlib import resources
from typing import Any

from ... import phrases
from ...allocation.results import Plan
from ...checks import quote
from ...drawing.diagram import diagram_figure
from ...drawing.plots.axes import off_screen
from ...drawing.plots.curves import plot_age, plot_reliability
from ...drawing.plots.maps import plot_costs, plot_signature
from ...errors import InputError, TooLargeError
from ...signature.given import GivenSystem
from ...version import __version__
from .. import summaries
from ..disk import PathLike, check_writable, write_whole
from ..markup import element, html_picture, html_table
from .inputs import assumptions, input_tables


def report(plan: Plan, path: PathLike, **drawing: Any) -> None:
    """Write one self-contained HTML page: the recommendation, the diagram, plots, runners-up and inputs.

    `layout` and `positions` are passed on to the diagram, as for `draw`.

    >>> import pathlib, tempfile
    >>> import structgraph as sg
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     report(sg.load_example("feeder_bridge").optimize(), f"{folder}/report.html")
    ...     "5.76102" in pathlib.Path(folder, "report.html").read_text(encoding="utf-8")
    True
    """
    if not isinstance(plan, Plan):
        raise InputError(f"report needs the Plan that optimize gives, not {quote(plan)}.")
    check_writable(path)
    write_whole(path, _page(plan, drawing).encode(errors="xmlcharrefreplace"))


def _advice(plan: Plan) -> str:
    best = plan.best
    added = [f"{phrases.count(n, 'active spare')} beside each {kind}" for kind, n in best.spares.items() if n]
    spares = (
        f"Fit {', '.join(added[:-1])}{' and ' * (len(added) > 1)}{added[-1]}" if added else "Fit no spares"
    )
    if best.replace_at is None:
        return f"{spares}. Run the system until it fails."
    return f"{spares}. Renew the system at age {phrases.figure(best.replace_at)}, or when it fails if that is sooner."


def _plot(plot: Callable[..., Any], subject: object, description: str) -> str:
    return html_picture(plot(subject, ax=off_screen()).figure, description)


def _page(plan: Plan, drawing: dict[str, Any]) -> str:
    system = plan.model.system
    title = system.name or "Spares and replacement plan"
    diagram = element("p", "It is known only by its signature, so there is no diagram.")
    if not isinstance(system, GivenSystem):
        figure = diagram_figure(system, plan.best.spares, "", **drawing)
        diagram = html_picture(figure, "Diagram of the system with the recommended spares")
    plots = [
        _plot(plot_reliability, plan, "Reliability against time, with and without the spares"),
        _plot(plot_costs, plan, "Cost of each allocation"),
        _plot(plot_age, plan, "Cost against replacement age"),
    ]
    with suppress(TooLargeError):  # With many types, the plan was made without the table.
        plots.append(_plot(plot_signature, plan.model._basis.signature, "Survival signature"))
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
<h2>The system with these spares</h2>
<div class="diagram">{diagram}</div>
<h2>Reliability and cost</h2>
<div class="grid">{"".join(plots)}</div>
<h2>Runners-up</h2>
<div class="tables">{html_table(summaries.candidates(plan))}{html_table(summaries.cost_sources(plan))}</div>
<h2>Inputs</h2>
<section class="tables">{"".join(map(html_table, input_tables(plan)))}</section>
<h2>Assumptions</h2>
<ul>{"".join(element("li", line) for line in assumptions(plan))}</ul>
<footer>Made by structgraph {__version__}, with the model of Kelkinnama and Asadi.</footer>
</body>
</html>
"""
