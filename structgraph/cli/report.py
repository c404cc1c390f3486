"""write the best plan as one self-contained HTML page"""

import argparse
from pathlib import Path
from typing import Any

from ..api.report import report
from ..io.disk import check_suffix
from .arguments import (
    add_file,
    add_layout,
    add_search,
    add_uncertainty,
    drawing_options,
    open_study,
    search_options,
)
from .terminal import section
from .workers import executor_of

EXAMPLE = "systems/brake.toml -o report.html"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument(
        "-o", "--output", metavar="FILE.html", help="the page to write; by default FILE's name, as html"
    )
    add_search(parser)
    add_uncertainty(parser)
    add_layout(parser)


def run(options: argparse.Namespace) -> Any:
    output = f"{Path(options.file).stem}.html" if options.output is None else options.output
    check_suffix(output, ".html", ".htm")
    study = open_study(options)
    with executor_of(options) as executor:
        plan = study.optimize(executor=executor, **search_options(options))
        report(plan, output, executor=executor, **drawing_options(options, study))
    if not options.json:
        return section(f"Wrote {output}")
    return {"file": output} | {
        key: row for key, row in plan.to_dict().items() if key in ("best", "if_coupled", "uncertainty")
    }
