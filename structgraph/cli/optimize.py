"""find the spares and replacement age with the lowest cost per unit time"""

import argparse
from typing import Any

from ..drawing.diagram import diagram_figure
from ..files.pictures import picture_format, save_picture
from ..files.summaries import plan_tables, verdict
from .arguments import add_file, add_layout, add_search, drawing_options, open_study, search_options
from .terminal import page, show

EXAMPLE = "systems/feeder_bridge.toml --replace-at optimal --plot best.png"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    add_search(parser)
    parser.add_argument(
        "--plot", metavar="FILE", help="draw the system with the best spares: png, svg or pdf"
    )
    add_layout(parser)


def run(options: argparse.Namespace) -> Any:
    if options.plot is not None:
        picture_format(options.plot)
    study = open_study(options)
    plan = study.optimize(**search_options(options))
    if options.plot is not None:
        title = f"{study.system.name}\n{verdict(plan)}".strip()
        figure = diagram_figure(study.system, plan.best.spares, title, **drawing_options(options, study))
        save_picture(figure, options.plot)
    return plan.to_dict() if options.json else page(*map(show, plan_tables(plan)))
