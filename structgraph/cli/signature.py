"""print the survival signature"""

import argparse
from typing import Any

import numpy as np

from .. import phrases
from ..errors import InputError
from ..files.tables import signature_csv
from .arguments import add_file, open_study
from .terminal import page, section, table

EXAMPLE = "systems/feeder_bridge.toml --exact"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("--exact", action="store_true", help="fractions, and counts of working states")
    parser.add_argument(
        "--csv", action="store_true", help="print CSV: a column for each type, then Probability"
    )


def run(options: argparse.Namespace) -> Any:
    if options.csv and options.json:
        raise InputError("--csv and --json both take the whole output. Choose one.")
    system = open_study(options).system
    signature = system.signature(options.method)
    phi = np.asarray(signature)
    if options.csv:
        return signature_csv(signature)
    if options.json:
        exact = {"counts": signature.counts.tolist()} if options.exact else {}
        about = {"types": list(signature.types), "sizes": list(signature.sizes), "method": signature.method}
        return about | {"phi": phi.tolist()} | exact
    cells = signature.fractions if options.exact else np.vectorize(phrases.chance, otypes=[object])(phi)
    if phi.ndim == 2 and phi.shape[1] <= 9:
        corner = " \\ ".join(signature.types)
        body = table([[corner, *range(phi.shape[1])], *([row, *cells[row]] for row in range(len(phi)))])
    else:
        body = table(
            [[*signature.types, "probability"], *([*at, cell] for at, cell in np.ndenumerate(cells))]
        )
    return page(
        section(system.name),
        section("The chance that the system works, by the number of working components of each type", body),
        f"Method: {signature.method}."
        + (f" Working states: {signature.counts.sum():,}." if options.exact else ""),
    )
