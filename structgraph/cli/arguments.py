"""Arguments that several commands share."""

import argparse
import os
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from .._util.caps import DEFAULT_CAPS, Caps
from .._util.checks import choice, warn
from .._util.errors import InputError
from .._util.keys import PARAM_KEYS
from .._util.units import symbol_of
from ..allocation.accounting import ACCOUNTINGS
from ..api.loading import load
from ..api.study import Study, description_of
from ..drawing.diagram import LAYOUTS
from ..io.formats import FORMATS
from ..io.pictures import picture_format
from ..signature.methods import METHODS
from .parts import read_parts
from .times import age, convert_times, is_times
from .times import one_time as one_time
from .times import several_times as several_times
from .workers import add_workers


def _commas(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _param(text: str) -> list[tuple[str, str]]:
    key, _, column = (part.strip() for part in text.partition("="))
    if not column:
        raise argparse.ArgumentTypeError(f"{text!r} must be a key and a column, as in rate=lambda")
    return [(key.lower().replace("-", "_"), column)]


class _Merge(argparse.Action):
    """A repeated flag adds to the earlier ones."""

    def __call__(
        self, parser: argparse.ArgumentParser, options: argparse.Namespace, values: Any, *_: Any
    ) -> None:
        merged = dict(getattr(options, self.dest) or {})
        for name, count in values:
            if name in merged:
                raise argparse.ArgumentError(self, f"{name!r} is named twice; give each once")
            merged[name] = count
        setattr(options, self.dest, merged)


class _Last(argparse.Action):
    """Of a repeated flag the last one counts, which may come as a surprise where it names nodes."""

    def __call__(
        self, parser: argparse.ArgumentParser, options: argparse.Namespace, values: Any, *_: Any
    ) -> None:
        if getattr(options, self.dest) not in (None, values):
            options.repeated = {*getattr(options, "repeated", ()), self.dest}
        setattr(options, self.dest, values)


_NODES = {"action": "append", "nargs": "+", "metavar": "NODE"}
_READING: dict[str, dict[str, Any]] = {
    "source": {"action": _Last, "metavar": "NODE", "help": "where the system starts; default s"},
    "sink": {"action": _Last, "metavar": "NODE", "help": "where it ends; default t"},
    "sources": {**_NODES, "help": "several starts, of which any one will do"},
    "sinks": {**_NODES, "help": "several ends, of which any one will do"},
    "terminals": {
        "action": _Last,
        "nargs": "+",
        "metavar": "NODE",
        "help": "the nodes that must stay connected, or all",
    },
    "directed": {"action": argparse.BooleanOptionalAction, "help": "whether links are one-way"},
    "top": {"metavar": "NAME", "help": "the gate of a fault tree that is the system's failure"},
    "components": {"choices": ("nodes", "links", "both"), "help": "what fails; by default what has types"},
    "types": {"metavar": "FILE", "help": "a table of component and type"},
    "type_from": {"metavar": "NAME", "help": "the column or attribute that holds types, or none"},
    "names": {"choices": ("ids", "labels"), "help": "what nodes go by"},
    "format": {"choices": FORMATS, "help": "the file's format, if its name and start don't tell"},
    "encoding": {"metavar": "NAME", "help": "the file's code page, such as cp1251"},
    "delimiter": {"metavar": "CHAR", "help": "what parts a table's cells: a character, tab or space"},
    "sheet": {"metavar": "NAME", "help": "the sheet of a workbook"},
    "header": {"action": argparse.BooleanOptionalAction, "help": "whether a table has a header"},
    "columns": {"type": _commas, "metavar": "FROM,TO", "help": "headings or numbers of the links' ends"},
    "param": {
        "type": _param,
        "action": _Merge,
        "metavar": "KEY=COLUMN",
        "help": f"take a number from a column or attribute: {', '.join(PARAM_KEYS)}; repeatable",
    },
}


def add_file(parser: argparse.ArgumentParser, *, signature: bool = True) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a system file (TOML), a graph file, a fault tree or a signature"
    )
    if signature:
        parser.add_argument(
            "--method", choices=["auto", *METHODS], default="auto", help="how to compute the signature"
        )
        parser.add_argument("--samples", type=float, metavar="N", help="for --method sample: how many")
        parser.add_argument(
            "--seed", type=int, default=0, metavar="N", help="for sampling and draws; default 0"
        )
    add_caps(parser, vars(DEFAULT_CAPS))
    group = parser.add_argument_group("reading FILE")
    for name, settings in _READING.items():
        group.add_argument(f"--{name.replace('_', '-')}", **settings)


def add_caps(parser: argparse.ArgumentParser, names: Iterable[str]) -> None:
    parser.add_argument(
        "--cap",
        type=_cap,
        action="append",
        default=[],
        metavar="NAME=N",
        help=f"move a cap: {', '.join(names)}",
    )


def _cap(text: str) -> tuple[str, float]:
    name, _, amount = text.partition("=")
    try:
        return name.strip().replace("-", "_"), float(amount)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must be a cap and a number, as in memory=8e9") from None


def caps_of(options: argparse.Namespace) -> Caps:
    moved: dict[str, Any] = {
        choice("--cap", name, vars(DEFAULT_CAPS)): amount for name, amount in options.cap
    }
    return Caps(**moved)


def open_study(options: argparse.Namespace) -> Study:
    """Read FILE. The times among the options become plain numbers in its unit."""
    given = {name: getattr(options, name) for name in _READING}
    if names := given["terminals"]:
        # One terminal is never enough, so a single word is "all" or a list.
        given["terminals"] = names if names[1:] else "all" if names == ["all"] else _commas(names[0])
    for side in ("sources", "sinks"):
        if given[side]:
            given[side] = [node for own in given[side] for node in (own if own[1:] else _commas(own[0]))]
    for name in sorted(getattr(options, "repeated", ())):
        warn(f"only the last --{name} counts. For several nodes, write --{name.removesuffix('s')}s A B.")
    given |= {
        name: getattr(options, name) for name in ("method", "samples", "seed") if hasattr(options, name)
    }
    study = load(options.file, caps=caps_of(options), **given)
    options.assumed = study.assumed
    convert_times(options, description_of(study).units)
    return study


def _is_times(word: str) -> bool:
    # A number is a time even if a file has that name, but 2pumps may be FILE.
    return is_times(word) and not (word[-1].isalpha() and os.path.isfile(word))


def _is_spares(word: str) -> bool:
    return "=" in word and not word.startswith("-") and not os.path.isfile(word)


_LISTS = {"--at": _is_times, "--b-life": _is_times, "--spares": _is_spares, "--parts": _is_spares}
"""The flags whose value may go on in further words, and how to tell such a word from FILE."""


def _is_unit_of_last(words: list[str], word: str) -> bool:
    """Whether this is the y of `--at 5 y`. After `--terminals 5` it would be a node."""
    unit = word.partition(",")[0]
    if not words or not symbol_of(unit) or os.path.isfile(word) or not re.search(r"[0-9]\.?$", words[-1]):
        return False
    flag = words[-1].partition("=")[0] if words[-1].startswith("--") else "".join(words[-2:-1])
    return flag.startswith("--") and flag.removeprefix("--").replace("-", "_") not in _READING


def with_lists_joined(arguments: Sequence[str] | None) -> list[str]:
    """The arguments with `--spares A=1 B=2` as `--spares=A=1,B=2`. argparse's own lists would swallow FILE."""
    words: list[str] = []
    for word in sys.argv[1:] if arguments is None else arguments:
        flag, _, value = (words[-1] if words else "").partition("=")
        if _is_unit_of_last(words, word):
            words[-1] += f" {word}"
        elif flag in _LISTS and _LISTS[flag](word):
            words[-1] = f"{flag}={value.rstrip(',')},{word}" if value else f"{flag}={word}"
        else:
            words.append(word)
    return words


def add_spares(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--spares",
        type=_spares,
        action=_Merge,
        default={},
        metavar="A=2,B=0",
        help="spares beside each component of a type, or one component; those left out get none",
    )
    parser.add_argument(
        "--parts",
        type=read_parts,
        action=_Merge,
        default={},
        metavar="A=heavy,B=basic+heavy",
        help="the option of a type or one component, or its whole bank; those left out get their first option",
    )


def _spares(text: str) -> list[tuple[str, int]]:
    pair = r"\s*(.+?)\s*=\s*(-?[0-9]{1,9})(?:\s*,|\s+|$)"
    pairs = re.findall(pair, text)
    if not pairs or re.sub(pair, "", text).strip():
        raise argparse.ArgumentTypeError(
            f"{text!r} must be types and whole numbers, as in A=2,B=0; --parts names options"
        )
    return [(kind, int(count)) for kind, count in pairs]


def add_replace_at(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--replace-at", type=age, metavar="AGE|optimal|never", help="when to renew a system that still works"
    )


def add_search(parser: argparse.ArgumentParser, *, objectives: bool = True) -> None:
    add_replace_at(parser)
    parser.add_argument(
        "--accounting",
        choices=ACCOUNTINGS,
        default="exact",
        help="count dead units exactly (the default), or by the paper's formulas",
    )
    parser.add_argument("--per-component", action="store_true", help="place spares one component at a time")
    parser.add_argument(
        "--mix", action="store_true", help="let a bank of active units hold different options"
    )
    parser.add_argument(
        "--max-spares", type=int, metavar="N", help="the most spares beside any one component"
    )
    if objectives:
        parser.add_argument(
            "--maximize-reliability",
            type=one_time,
            metavar="T",
            help="seek the highest reliability at T, not the lowest cost",
        )
        parser.add_argument(
            "--min-reliability", type=float, metavar="R", help="require this reliability --at T, from new"
        )
        parser.add_argument("--at", type=one_time, metavar="T", help="the mission time, such as 8760 or 5y")
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="stop searching then, with the best found"
    )
    parser.add_argument(
        "--gap", type=float, metavar="G", help="stop within this share of the optimum, such as 0.01 for 1%%"
    )
    add_workers(parser)


def add_uncertainty(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--uncertainty", type=int, metavar="N", help="try the plan on N draws of the fitted laws, such as 200"
    )


def search_options(options: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as arguments of `Study.optimize`."""
    keys = (
        "replace_at",
        "accounting",
        "per_component",
        "mix",
        "max_spares",
        "maximize_reliability",
        "min_reliability",
        "at",
        "time_limit",
        "gap",
        "uncertainty",
    )
    return {key: value for key in keys if (value := getattr(options, key, None)) is not None}


def add_plot(parser: argparse.ArgumentParser, what: str) -> None:
    def picture(path: str) -> str:
        try:
            picture_format(path)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        return path

    parser.add_argument("--plot", type=picture, metavar="FILE", help=f"{what}: png, svg or pdf")


def add_layout(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--layout", choices=LAYOUTS, default="auto", help="the kind of diagram")


def drawing_options(options: argparse.Namespace, study: Study) -> dict[str, Any]:
    # A block diagram has no use for positions, and a flag overrides the file.
    return {"layout": options.layout, "positions": None if options.layout == "blocks" else study.positions}
