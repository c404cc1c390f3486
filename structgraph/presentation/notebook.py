"""How systems and results show in notebooks, and become pandas tables."""

from typing import Any

import numpy as np

from .._util.extras import require
from ..drawing.diagram import diagram_figure
from ..drawing.marks import NO_MARKS, Marks
from ..io.pictures import render
from ..signature.table import SignatureTable
from ..simulation.results import SimulationResult
from ..structure.structure import Structure
from .markup import html_table
from .records import Result, records
from .summaries import signature_table, simulation_table, tables

_MOST_DRAWN = 300
"""Components. A larger diagram takes too long to be drawn unasked, but for a fault tree, which is cut off."""


def system_svg(structure: Structure, positions: Any = None, marks: Marks = NO_MARKS) -> str | None:
    """None for a system so large that merely naming it in a cell would stall the notebook."""
    if not structure.has_graph or (len(structure.components) > _MOST_DRAWN and not structure.fault_tree):
        return None
    return render(diagram_figure(structure, positions=positions, marks=marks), "svg").decode()


def _shown(parts: list[Any]) -> str:
    # These classes keep MathJax off names with a dollar sign.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(map(html_table, parts))}</div>'


def signature_html(signature: SignatureTable) -> str:
    return _shown([signature_table(signature, most=100)])


def simulation_html(result: SimulationResult) -> str:
    return _shown([simulation_table(result)])


def result_html(result: Result) -> str:
    return _shown(tables(result))


def frame(rows: Any, columns: list[Any] | None = None) -> Any:
    return require("pandas", "to_frame()").DataFrame(rows, columns=columns)


def signature_frame(signature: SignatureTable) -> Any:
    phi = signature.phi
    table = frame(np.indices(phi.shape).reshape(phi.ndim, -1).T, list(signature.types))
    table.insert(phi.ndim, "Probability", phi.ravel(), allow_duplicates=True)
    if signature.stderr is not None:
        table.insert(phi.ndim + 1, "stderr", signature.stderr.ravel(), allow_duplicates=True)
    return table


def result_frame(result: Result) -> Any:
    header, rows = records(result)
    return frame(rows, header)
