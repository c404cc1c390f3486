"""estimate the cost rate and the mean time to failure by simulation, as a second opinion"""

import argparse
from typing import Any

from ..api.simulate import simulate
from ..api.study import description_of
from ..presentation.summaries import simulation_table
from .arguments import add_file, add_replace_at, add_spares, open_study
from .parts import baseline_note, fitted, without_spares
from .terminal import assumed, page, section, show
from .workers import add_workers, executor_of

EXAMPLE = "systems/feeder_bridge.toml --spares A=1 --runs 1e6"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser, signature=False)
    add_spares(parser)
    add_replace_at(parser)
    parser.add_argument("--runs", type=float, default=100_000, metavar="N", help="cycles; default 100,000")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default 0")
    add_workers(parser)


def run(options: argparse.Namespace) -> Any:
    study = open_study(options)
    # If the file gives only some costs, `Study.costs` names what is missing.
    model, costs = study.model, study.costs if description_of(study).has_any_cost else None
    replace_at = options.replace_at
    # Without costs the file's policy decides nothing.
    if replace_at is None and costs is not None:
        replace_at = study.replace_at
    with executor_of(options) as executor:
        found = simulate(
            model,
            costs,
            fitted(options),
            replace_at=replace_at,
            runs=options.runs,
            seed=options.seed,
            executor=executor,
        )
    idle = without_spares(study, fitted(options))
    if options.json:
        return found.to_dict()
    return page(
        section(model.system.name),
        show(simulation_table(found)),
        baseline_note(study, fitted(options)),
        assumed(model, idle),
    )
