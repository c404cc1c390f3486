"""The command line: arguments in, text out, and no mathematics."""

import argparse
import io
import json
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import TextIO

from .._util import progress
from .._util.errors import InputError, StructgraphError, StructgraphWarning
from .._util.text import printable
from ..io.disk import own_inputs
from ..version import __version__
from . import (
    draw,
    example,
    fit,
    importance,
    optimize,
    pareto,
    reliability,
    report,
    save,
    signature,
    simulate,
    structure,
    sweep,
)
from .arguments import with_lists_joined
from .terminal import progress_bar

_COMMANDS = (
    optimize,
    report,
    pareto,
    sweep,
    importance,
    simulate,
    reliability,
    fit,
    signature,
    structure,
    draw,
    save,
    example,
)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="structgraph",
        description="Survival signatures, reliability, and the best spares and replacement age for a system.",
        epilog="example:\n  structgraph example feeder_bridge > plant.toml\n"
        "  structgraph optimize plant.toml --plot best.png",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"structgraph {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(
            name,
            help=module.__doc__,
            description=module.__doc__,
            epilog=f"example:\n  structgraph {name} {module.EXAMPLE}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            # An abbreviation that works today would break when a later flag shares its start.
            allow_abbrev=False,
        )
        module.configure(command)
        command.add_argument("--json", action="store_true", help="print the result as JSON, and nothing else")
        command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status: 2 for bad input or refused work."""
    _set_encodings()
    try:
        _run(arguments)
    except StructgraphError as error:
        _complain(f"error: {error}")
        return 2
    except MemoryError:
        _complain("error: the machine ran out of memory. Close other programs, or try a smaller system.")
        return 2
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        _complain(f"error: the operating system refused: {where}{error.strerror or error}.")
        return 2
    except KeyboardInterrupt as stop:
        _complain(f"interrupted; {stop}" if str(stop) else "interrupted")
        return 130
    return 0


def _run(arguments: Sequence[str] | None) -> None:
    try:
        options = _parser().parse_args(with_lists_joined(arguments))
    except SystemExit as stop:
        if not stop.code:  # The text of --help or --version is still in the buffer.
            _print("")
        raise
    if options.json and getattr(options, "csv", False):
        raise InputError("--csv and --json both take the whole output. Choose one.")
    with warnings.catch_warnings(), progress.shown_by(progress_bar), own_inputs():
        warnings.showwarning = lambda message, *_, **__: _complain(f"warning: {message}")
        # PYTHONWARNINGS must neither hide what the user has to be told, nor make a traceback of it.
        warnings.simplefilter("default", StructgraphWarning)
        output = options.run(options)
    if options.json and getattr(options, "assumed", ()):
        output["assumed"] = options.assumed
    text = json.dumps(output, allow_nan=False) if options.json else printable(output, keep="\t\n")
    _print(text.rstrip("\n") + "\n")


def _set_encodings() -> None:
    """A file or a pipe gets UTF-8, which holds every name. Windows would give it the local code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def _print(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except OSError as error:
        _abandon(sys.stdout)
        if not isinstance(error, BrokenPipeError):  # A reader may leave early, as `head` does.
            raise InputError(f"the output can't be written: {error.strerror}.") from None


def _complain(message: str) -> None:
    if sys.stderr is None:  # It was closed, and print would fall back on standard output.
        return
    try:
        print(f"structgraph: {printable(message)}", file=sys.stderr, flush=True)
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Keep Python quiet when it flushes a broken stream on exit."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
