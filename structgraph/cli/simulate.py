"""estimate the cost rate and the mean time to failure by simulation, as a second opinion"""

import argparse
from typing import Any

from ..api.simulate import simulate
from ..presentation.summaries import simulation_table
from .arguments import add_file, add_replace_at, add_spares, open_study
from .parts import design_note, design_of, without_spares
from .terminal import assumed, page, section, show
from .workers import add_workers, executor_of

EXAMPLE = "systems/feeder_bridge.toml --spares A=1 --runs 1e6"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser, signature=False)
    add_spares(parser)
    add_replace_at(parser)
    parser.add_argument(
        "--runs",
        type=float,
        default=100_000,
        metavar="N",
        help="the number of cycles to simulate; by default 100,000",
    )
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the seed of the random numbers; by default 0"
    )
    add_workers(parser)


def run(options: argparse.Namespace) -> Any:
    study = open_study(options)
    spares = design_of(options, study)
    with executor_of(options) as executor:
        result = simulate(
            study,
            None,
            spares,
            replace_at=options.replace_at,
            runs=options.runs,
            seed=options.seed,
            executor=executor,
        )
    idle = without_spares(study, spares)
    if options.json:
        return result.to_dict()
    return page(
        section(study.model.system.name),
        show(simulation_table(result)),
        design_note(options, study),
        assumed(study.model, idle),
    )
