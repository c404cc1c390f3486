"""`report`: a plan as one HTML page."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

from .._util.checks import quote
from .._util.errors import InputError
from .._util.executors import check_executor
from ..io.disk import PathLike, check_writable, write_whole
from ..presentation.report.page import report_page
from .docstrings import documented
from .results import Plan


@documented
def report(
    plan: Plan,
    path: PathLike,
    *,
    layout: str = "auto",
    positions: Mapping[Any, Iterable[float]] | None = None,
    shade: Mapping[Any, float] | None = None,
    executor: Executor | None = None,
) -> None:
    """Write one self-contained HTML page: the recommendation, the diagram, plots, runners-up and inputs.

    Parameters
    ----------
    plan : Plan
        A result of `optimize`.
    path : str or path-like
        The file to write. It is written whole or not at all.
    layout : {"auto", "blocks", "network", "tree"}, default "auto"
        The kind of diagram, as for `draw`.
    {positions, shade}
    executor : concurrent.futures.Executor, optional
        Shares out the searches at other strengths of dependence, and in draws of any fitted laws. It doesn't
        change the page.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import structgraph as sg
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sg.report(sg.load_example("feeder_bridge").optimize(), f"{folder}/report.html")
    ...     "5.76102" in pathlib.Path(folder, "report.html").read_text(encoding="utf-8")
    True
    """
    if not isinstance(plan, Plan):
        raise InputError(f"report needs the Plan that optimize gives, not {quote(plan)}.")
    check_executor(executor)
    check_writable(path)
    page = report_page(plan, {"layout": layout, "positions": positions, "shade": shade}, executor)
    write_whole(path, page.encode(errors="xmlcharrefreplace"))
