"""list the bundled systems, or print one to start from"""

import argparse
from typing import Any

from .._util.checks import choice
from ..api.loading import examples, load_example
from .terminal import table

EXAMPLE = "feeder_bridge > plant.toml"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", metavar="NAME", nargs="?", help="the system to print; by default all are listed"
    )


def run(options: argparse.Namespace) -> Any:
    if options.name is None:
        rows = [{"name": name, "title": load_example(name).system.name} for name in examples()]
        if options.json:
            return {"examples": rows}
        return table([list(row.values()) for row in rows], left=2, header=False)
    name = choice("the example", options.name.removesuffix(".toml"), examples())
    text = examples()[name].read_text(encoding="utf-8")
    return {"name": name, "text": text} if options.json else text
