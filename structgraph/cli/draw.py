"""draw the system as a block diagram, a network or a fault tree"""

import argparse
from pathlib import Path
from typing import Any

from ..io.pictures import picture_format
from ..structure.soundness import gaps_allowed
from .arguments import add_file, add_layout, add_spares, open_study, save_diagram
from .parts import design_note, design_of
from .terminal import page, section

EXAMPLE = "systems/feeder_bridge.toml --spares A=1 -o system.svg"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser, signature=False)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="the png, svg or pdf file to write; by default FILE's name, as png",
    )
    add_spares(parser)
    add_layout(parser)


def run(options: argparse.Namespace) -> Any:
    output = f"{Path(options.file).stem}.png" if options.output is None else options.output
    picture_format(output)
    # A picture of the pieces is how a missing link is found.
    with gaps_allowed():
        study = open_study(options)
    save_diagram(options, study, output, design_of(options, study))
    return {"file": output} if options.json else page(section(f"Wrote {output}"), design_note(options, study))
