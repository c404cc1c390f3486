"""vary numbers of the file, and see where the best choice changes"""

import argparse
from typing import Any

import numpy as np

from .._util.errors import InputError
from .._util.units import split_duration
from ..drawing.plots.axes import off_screen
from ..drawing.plots.tradeoffs import plot_sweep
from ..io.pictures import save_picture
from ..io.tables import to_csv
from ..io.variations import MOST_ROWS
from ..presentation.records import records
from .arguments import add_file, add_plot, add_search, file_value, open_study, search_options
from .terminal import shown
from .times import refuse_shared_unit
from .workers import executor_of

EXAMPLE = "systems/feeder_bridge.toml --vary dependence.theta=1,1.5,2 --vary maintenance.failure_cost=10:40:4"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument(
        "--vary",
        type=_vary,
        action="append",
        required=True,
        metavar="KEY=V1,V2,...",
        help="the dotted path of a number in the file, and its values or FROM:TO:COUNT; repeat it for a grid",
    )
    add_search(parser)
    parser.add_argument("--csv", action="store_true", help="print the rows as CSV")
    add_plot(parser, "plot the sweep")


def _vary(text: str) -> tuple[str, list[Any]]:
    key, _, values = text.rpartition("=")
    try:
        if ":" in values:
            start, stop, count = values.split(":")
            if int(count) > MOST_ROWS:
                raise argparse.ArgumentTypeError(
                    f"{text!r} has more than {MOST_ROWS:,} values; ask for fewer"
                )
            values = ",".join(_range(start, stop, int(count)))
        words = [word.strip() for word in values.split(",")]
        if key:
            numbers = [file_value(word) for word in words]
            refuse_shared_unit(text, numbers)
            return key.strip(), numbers
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} must be a key and numbers, as in dependence.theta=1,1.5,2")


def _range(start: str, stop: str, count: int) -> list[str]:
    (first, unit), (last, other) = (split_duration(end) or (float(end), "") for end in (start, stop))
    if unit != other and first != 0:
        raise argparse.ArgumentTypeError(f"{start}:{stop} needs the same unit at both ends, as in 1y:5y:9")
    return [f"{number:.12g}{other}" for number in np.linspace(float(first), float(last), count)]


def run(options: argparse.Namespace) -> Any:
    if len(vary := dict(options.vary)) < len(options.vary):
        raise InputError("a key is varied twice. Give each once, with all its values.")
    study = open_study(options)
    with executor_of(options) as executor:
        sweep = study.sweep(vary, executor=executor, **search_options(options))
    if options.plot is not None:
        save_picture(plot_sweep(sweep, ax=off_screen()).figure, options.plot)
    if options.csv:
        header, rows = records(sweep)
        return to_csv([header, *(["never" if cell == np.inf else cell for cell in row] for row in rows)])
    return sweep.to_dict() if options.json else shown(sweep)
