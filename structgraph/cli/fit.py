"""fit lifetime laws to a table of failures and survivors"""

import argparse
from pathlib import Path
from typing import Any

from ..distributions.fitting.choice import fit_laws
from ..distributions.fitting.families import FAMILIES
from ..drawing.plots.axes import off_screen
from ..drawing.plots.probability import plot_probability
from ..io.disk import blamed_on
from ..io.lives.reading import read_records
from ..io.pictures import save_picture
from ..io.source import Reading, Source
from ..presentation.fits import fits_entry, laws_table, lifetime_line, parameters_table, records_table, rivals
from .arguments import add_caps, add_plot, caps_of
from .terminal import page, section, show

EXAMPLE = "examples/cooling/pump_failures.csv --plot pumps.png"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "data",
        metavar="DATA",
        help="a CSV or xlsx table with the columns time and status, or lower and upper; count and entry are optional",
    )
    parser.add_argument("--law", type=str.lower, choices=FAMILIES, help="fit only this law")
    parser.add_argument(
        "--failed",
        action="append",
        metavar="CODE",
        help="the code that marks a failure in the status column, such as 1; or several, as in A,B",
    )
    add_plot(parser, "draw a probability plot")
    parser.add_argument("--sheet", metavar="NAME", help="the sheet to read from a workbook")
    parser.add_argument("--encoding", metavar="NAME", help="the file's text encoding, such as cp1251")
    add_caps(parser, ["file_size", "table_cells"])


def run(options: argparse.Namespace) -> Any:
    source = Source(
        Path(options.data), Reading(sheet=options.sheet, encoding=options.encoding), caps_of(options)
    )
    records = read_records(source, options.failed and ",".join(options.failed))
    options.assumed = source.assumed
    with blamed_on(source.path.name):
        fits, cautions = fit_laws(records, options.law)
    if options.plot is not None:
        save_picture(plot_probability(records, fits, source.path.name, ax=off_screen()).figure, options.plot)
    if options.json:
        return fits_entry(records, fits) | ({"cautions": cautions} if cautions else {})
    unit = f" whose times are in {records.unit}" if records.unit else ""
    return page(
        show(records_table(records)),
        show(laws_table(fits)),
        rivals(fits),
        show(parameters_table(fits)),
        section(f"For a system file{unit}", f"  {lifetime_line(fits[0])}"),
    )
