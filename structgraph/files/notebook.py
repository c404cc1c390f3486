"""How systems and results show in notebooks, and become pandas tables."""

from typing import Any

import numpy as np

from ..allocation.results import Plan
from ..drawing.diagram import diagram_figure
from ..extras import require
from ..signature.given import GivenSystem
from ..signature.table import Signature
from ..structure.system import System
from .markup import html_table
from .pictures import render
from .summaries import plan_tables, signature_table

_MOST_DRAWN = 300


def system_svg(system: System, positions: Any = None) -> str | None:
    """None for a system so large that merely naming it in a cell would stall the notebook."""
    if isinstance(system, GivenSystem) or len(system.components) > _MOST_DRAWN:
        return None
    return render(diagram_figure(system, positions=positions), "svg").decode()


def _shown(tables: list[Any]) -> str:
    # These classes keep MathJax off names with a dollar sign.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(map(html_table, tables))}</div>'


def signature_html(signature: Signature) -> str:
    return _shown([signature_table(signature, most=100)])


def plan_html(plan: Plan) -> str:
    return _shown(plan_tables(plan))


def frame(rows: Any, columns: list[Any] | None = None) -> Any:
    return require("pandas", "to_frame()").DataFrame(rows, columns=columns)


def signature_frame(signature: Signature) -> Any:
    phi = np.asarray(signature)
    table = frame(np.indices(phi.shape).reshape(phi.ndim, -1).T, list(signature.types))
    table.insert(phi.ndim, "Probability", phi.ravel(), allow_duplicates=True)
    if signature.stderr is not None:
        table.insert(phi.ndim + 1, "stderr", signature.stderr.ravel(), allow_duplicates=True)
    return table


def plan_frame(plan: Plan) -> Any:
    figures = ["replace_at", "cost_rate", "mttf"]
    rows = [
        [*row.spares.values(), np.inf if row.replace_at is None else row.replace_at, row.cost_rate, row.mttf]
        for row in plan.candidates
    ]
    return frame(rows, [*plan.best.spares, *figures])
