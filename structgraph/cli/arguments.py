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
from .._util.units import split_duration, symbol_of
from ..allocation.accounting import ACCOUNTINGS
from ..api.loading import load
from ..api.optimize import OPTION_NAMES
from ..api.study import Study, description_of, study_marks
from ..api.system import structure_of
from ..drawing.diagram import LAYOUTS, diagram_figure
from ..io.formats import FORMATS
from ..io.pictures import picture_format, save_picture
from ..signature.methods import METHODS
from ..structure.spares import Spares
from .parts import read_parts
from .times import age, convert_times, is_times, one_time
from .workers import add_workers


def _commas(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _param(text: str) -> list[tuple[str, str]]:
    key, _, column = (part.strip() for part in text.partition("="))
    if not column:
        raise argparse.ArgumentTypeError(f"{text!r} must be a key and a column, as in rate=lambda")
    return [(key.lower().replace("-", "_"), column)]


def _setting(text: str) -> list[tuple[str, Any]]:
    key, _, word = (part.strip() for part in text.rpartition("="))
    if not key or not word:
        raise argparse.ArgumentTypeError(f"{text!r} must be a key and a value, as in types.pump.stock=4")
    try:
        return [(key, file_value(word))]
    except ValueError:
        return [(key, {"true": True, "false": False}.get(word, word))]


def file_value(word: str) -> float | str:
    """A number or a time, as a system file would hold it."""
    if word in ("optimal", "never") or split_duration(word):
        return word
    value = float(word)
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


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
    "source": {"action": _Last, "metavar": "NODE", "help": "the node where the system starts; by default s"},
    "sink": {"action": _Last, "metavar": "NODE", "help": "the node where the system ends; by default t"},
    "sources": {**_NODES, "help": "several nodes to start from, of which any one will do"},
    "sinks": {**_NODES, "help": "several nodes to end at, of which any one will do"},
    "terminals": {
        "action": _Last,
        "nargs": "+",
        "metavar": "NODE",
        "help": "the nodes that must all stay connected to each other, or the word all",
    },
    "directed": {"action": argparse.BooleanOptionalAction, "help": "whether all the links are one-way"},
    "top": {"metavar": "NAME", "help": "the gate of a fault tree that is the system's failure"},
    "components": {
        "choices": ("nodes", "links", "both"),
        "help": "which parts of a graph can fail; by default those that have a type",
    },
    "types": {"metavar": "FILE", "help": "a table that gives the type of each component"},
    "type_from": {"metavar": "NAME", "help": "the column or attribute that holds the types, or none"},
    "names": {"choices": ("ids", "labels"), "help": "whether nodes are named by their ids or labels"},
    "format": {"choices": FORMATS, "help": "the file's format, if it can't be told from the file"},
    "encoding": {"metavar": "NAME", "help": "the file's text encoding, such as cp1251"},
    "delimiter": {"metavar": "CHAR", "help": "the separator of a table's cells: a character, tab or space"},
    "sheet": {"metavar": "NAME", "help": "the sheet to read from a workbook"},
    "header": {"action": argparse.BooleanOptionalAction, "help": "whether a table has a row of headings"},
    "columns": {
        "type": _commas,
        "metavar": "FROM,TO",
        "help": "the two columns that hold a link's ends, by heading or by number",
    },
    "param": {
        "type": _param,
        "action": _Merge,
        "metavar": "KEY=COLUMN",
        "help": f"take each part's KEY from a column or attribute; repeatable. The keys are {', '.join(PARAM_KEYS)}",
    },
    "set": {
        "type": _setting,
        "action": _Merge,
        "metavar": "KEY=VALUE",
        "help": "use this value in place of the file's, as in types.pump.lifetime.scale=5y; repeatable",
    },
}


def add_file(parser: argparse.ArgumentParser, *, signature: bool = True) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a system file (TOML), a graph file, a fault tree or a signature"
    )
    if signature:
        parser.add_argument(
            "--method",
            choices=["auto", *METHODS],
            default="auto",
            help="how to compute the survival signature; only sample gives estimates",
        )
        parser.add_argument(
            "--samples", type=float, metavar="N", help="the number of samples for --method sample"
        )
        parser.add_argument(
            "--seed", type=int, default=0, metavar="N", help="the seed of the random numbers; by default 0"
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
        help=f"raise or lower a limit on the size of the work; repeatable. The names are {', '.join(names)}",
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
            given[side] = [
                node for words in given[side] for node in (words if words[1:] else _commas(words[0]))
            ]
    for name in sorted(getattr(options, "repeated", ())):
        warn(f"only the last --{name} counts. For several nodes, write --{name.removesuffix('s')}s A B.")
    given |= {
        name: getattr(options, name) for name in ("method", "samples", "seed") if hasattr(options, name)
    }
    varied = dict(getattr(options, "vary", ()))
    for key in options.set or ():
        if key in varied or (key == "maintenance.replace_at" and getattr(options, "replace_at", None)):
            flag = "--vary" if key in varied else "--replace-at"
            raise InputError(f"{key} is given with --set, but {flag} would override it. Leave one out.")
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
    return flag == "--set" or (flag.startswith("--") and flag[2:].replace("-", "_") not in _READING)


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
        help="the spares beside each component of a type, or beside one component; by default the file's design",
    )
    parser.add_argument(
        "--parts",
        type=read_parts,
        action=_Merge,
        default={},
        metavar="A=heavy,B=basic+heavy",
        help="the option, or all the units, of a type or of one component; by default the file's design",
    )


def _spares(text: str) -> list[tuple[str, int]]:
    pair = r"\s*(.+?)\s*=\s*(-?[0-9]{1,9})(?:\s*,|\s+|$)"
    pairs = re.findall(pair, text)
    if not pairs or re.sub(pair, "", text).strip():
        raise argparse.ArgumentTypeError(
            f"{text!r} must be types and whole numbers, as in A=2,B=0; --parts names options"
        )
    return [(name, int(count)) for name, count in pairs]


def add_replace_at(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--replace-at",
        type=age,
        metavar="AGE|optimal|never",
        help="the age at which to renew a system that still works; by default the file's",
    )


def add_search(parser: argparse.ArgumentParser, *, objectives: bool = True) -> None:
    add_replace_at(parser)
    parser.add_argument(
        "--accounting",
        choices=ACCOUNTINGS,
        default="exact",
        help="count dead units exactly (the default), or by the paper's formulas",
    )
    parser.add_argument(
        "--per-component",
        action="store_true",
        help="let the components of one type get different spares and parts",
    )
    parser.add_argument(
        "--mix", action="store_true", help="let a component and its active spares be different options"
    )
    parser.add_argument(
        "--max-spares", type=int, metavar="N", help="allow at most N spares beside any one component"
    )
    if objectives:
        parser.add_argument(
            "--minimize",
            metavar="NAME",
            help="what to make least: cost (the default), unreliability --at T, or a resource such as mass",
        )
        parser.add_argument(
            "--maximize-reliability",
            type=one_time,
            metavar="T",
            help="seek the highest reliability at T, not the lowest cost",
        )
        parser.add_argument(
            "--min-reliability",
            type=float,
            metavar="R",
            help="allow only designs that have this reliability at the time --at, from new",
        )
        parser.add_argument("--at", type=one_time, metavar="T", help="the mission time, such as 8760 or 5y")
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="stop searching after this time, and give the best design so far",
    )
    parser.add_argument(
        "--gap", type=float, metavar="G", help="stop once within this share of the optimum: 0.01 for 1%%"
    )
    add_workers(parser)


def add_uncertainty(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--uncertainty",
        type=int,
        metavar="N",
        help="test the plan on N random draws of the laws that were fitted to records, such as 200",
    )


def search_options(options: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as arguments of `Study.optimize`."""
    names = (*OPTION_NAMES, "uncertainty")
    return {name: value for name in names if (value := getattr(options, name, None)) is not None}


def add_plot(parser: argparse.ArgumentParser, what: str) -> None:
    def picture(path: str) -> str:
        try:
            picture_format(path)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        return path

    parser.add_argument("--plot", type=picture, metavar="FILE", help=f"{what}, in a png, svg or pdf file")


def add_layout(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--layout", choices=LAYOUTS, default="auto", help="the kind of diagram")


def drawing_options(options: argparse.Namespace, study: Study) -> dict[str, Any]:
    # A block diagram has no use for positions, and a flag overrides the file.
    return {"layout": options.layout, "positions": None if options.layout == "blocks" else study.positions}


def save_diagram(
    options: argparse.Namespace,
    study: Study,
    path: str,
    spares: Spares,
    title: str | None = None,
    **more: Any,
) -> None:
    drawing = {"marks": study_marks(study), **drawing_options(options, study), **more}
    save_picture(diagram_figure(structure_of(study.system), spares, title, **drawing), path)
