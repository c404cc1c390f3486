"""find the best spares, parts and replacement age; by default, the cheapest"""

import argparse
from typing import Any

from .._util.checks import warn
from ..api.study import Study, save_changed
from ..io.disk import check_suffix, check_writable
from ..presentation.summaries import verdict
from ..structure.design import Design
from .arguments import (
    add_file,
    add_layout,
    add_plot,
    add_search,
    add_uncertainty,
    open_study,
    save_diagram,
    search_options,
)
from .terminal import page, section, shown
from .workers import executor_of

EXAMPLE = "systems/feeder_bridge.toml --replace-at optimal --plot best.png"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    add_search(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE.toml",
        help="save the system with the best design, and with what --set, --param and --replace-at changed",
    )
    add_uncertainty(parser)
    add_plot(parser, "draw the system with the best design")
    add_layout(parser)


def run(options: argparse.Namespace) -> Any:
    if options.output is not None:
        check_suffix(options.output, ".toml")
    study = open_study(options)
    if options.output is not None:
        check_writable(options.output)  # It may be one of the inputs, which are known only now.
    with executor_of(options) as executor:
        plan = study.optimize(executor=executor, **search_options(options))
    if options.output is not None:
        _save(options, study, plan.best.design)
    if options.plot is not None:
        title = f"{study.system.name}\n{verdict(plan)}".strip()
        save_diagram(options, study, options.plot, plan.best.spares, title)
    if options.json:
        return plan.to_dict()
    return shown(plan) if options.output is None else page(shown(plan), section(f"Wrote {options.output}"))


def _save(options: argparse.Namespace, study: Study, design: Design) -> None:
    age = {} if options.replace_at is None else {"maintenance.replace_at": options.replace_at}
    save_changed(study, options.output, design, age)
    for flag, value in (("accounting", "paper"), ("method", "sample")):
        if getattr(options, flag) == value:
            warn(
                f"a system file can't hold --{flag} {value}, so without it {options.output} gives exact figures."
            )
