"""list the allocations that no other beats in both cost and reliability"""

import argparse
from typing import Any

from ..drawing.plots.axes import off_screen
from ..drawing.plots.tradeoffs import plot_pareto
from ..io.pictures import save_picture
from .arguments import add_file, add_plot, add_search, open_study, search_options
from .terminal import assumed, page, shown
from .times import one_time
from .workers import executor_of

EXAMPLE = "systems/feeder_bridge.toml --at 2 --plot front.png"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument(
        "--at", type=one_time, required=True, metavar="T", help="the mission time, such as 8760 or 5y"
    )
    parser.add_argument(
        "--resource",
        metavar="NAME",
        help="trade reliability against this resource, such as mass, and not cost",
    )
    add_search(parser, objectives=False)
    add_plot(parser, "plot the front")


def run(options: argparse.Namespace) -> Any:
    study = open_study(options)
    with executor_of(options) as executor:
        front = study.pareto(resource=options.resource, executor=executor, **search_options(options))
    if options.plot is not None:
        save_picture(plot_pareto(front, ax=off_screen()).figure, options.plot)
    return front.to_dict() if options.json else page(shown(front), assumed(study.model))
