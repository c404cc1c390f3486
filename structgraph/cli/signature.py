"""print the survival signature"""

import argparse
from typing import Any

from .._util import phrases
from .._util.errors import InputError
from ..api.signature import table_of
from ..io.disk import check_suffix
from ..io.tables import signature_csv
from ..presentation.summaries import signature_table
from .arguments import add_file, open_study
from .terminal import page, section, show
from .workers import add_workers, executor_of

EXAMPLE = "systems/feeder_bridge.toml --exact"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("--exact", action="store_true", help="give fractions, and count the working states")
    parser.add_argument(
        "--csv", action="store_true", help="print CSV: a column for each type, then Probability"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="save the signature as .csv or .json")
    add_workers(parser)


def run(options: argparse.Namespace) -> Any:
    if options.output is not None:
        check_suffix(options.output, ".csv", ".json")
    if options.method != "sample" and (options.jobs is not None or options.scheduler is not None):
        raise InputError(
            "only sampling is shared among workers. Add --method sample, or leave the workers out."
        )
    study = open_study(options)
    system = study.system
    with executor_of(options) as executor:
        signature = study.signature(executor=executor)
    if options.output is not None:
        signature.save(options.output)
        if not (options.json or options.csv):
            return section(f"Wrote {options.output}")
    if options.csv:
        return signature_csv(table_of(signature))
    if options.json:
        return signature.to_dict(exact=options.exact)
    states = f" Working states: {signature.counts.sum():,}." if options.exact else ""
    body = show(signature_table(table_of(signature), exact=options.exact))
    return page(
        section(system.name),
        body,
        f"Method: {signature.method}.{states}",
        phrases.ESTIMATE if signature.estimated else "",
    )
