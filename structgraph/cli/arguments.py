"""Arguments that several commands share."""

import argparse
import re
from typing import Any

from ..allocation.accounting import ACCOUNTINGS
from ..drawing.diagram import LAYOUTS
from ..files.study import Study, load
from ..signature.methods import METHODS


def add_file(parser: argparse.ArgumentParser, *, signature: bool = True) -> None:
    parser.add_argument("file", metavar="FILE", help="a system file (TOML)")
    if signature:
        parser.add_argument(
            "--method", choices=["auto", *METHODS], default="auto", help="how to compute the signature"
        )


def open_study(options: argparse.Namespace) -> Study:
    return load(options.file, method=getattr(options, "method", "auto"))


def add_spares(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--spares",
        type=_spares,
        default={},
        metavar="A=2,B=0",
        help="active spares beside each component of a type; types left out get none",
    )


def _spares(text: str) -> dict[str, int]:
    pair = r"\s*(.+?)\s*=\s*(-?[0-9]{1,9})\s*(?:,|$)"
    pairs = re.findall(pair, text)
    if not pairs or re.sub(pair, "", text).strip():
        raise argparse.ArgumentTypeError(f"{text!r} must be types and whole numbers, as in A=2,B=0")
    if len(dict(pairs)) < len(pairs):
        raise argparse.ArgumentTypeError(f"{text!r} names a type twice; give each once")
    return {kind: int(count) for kind, count in pairs}


def _age(text: str) -> float | str:
    if text in ("optimal", "never"):
        return text
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must be an age, optimal or never") from None


def add_search(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--replace-at", type=_age, metavar="AGE|optimal|never", help="when to renew a system that still works"
    )
    parser.add_argument(
        "--accounting",
        choices=ACCOUNTINGS,
        default="exact",
        help="count dead units exactly (the default), or by the paper's formulas",
    )


def search_options(options: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as arguments of `Study.optimize`."""
    given = {key: getattr(options, key) for key in ("replace_at", "accounting")}
    return {key: value for key, value in given.items() if value is not None}


def add_layout(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--layout", choices=LAYOUTS, default="auto", help="the kind of diagram")


def drawing_options(options: argparse.Namespace, study: Study) -> dict[str, Any]:
    # A block diagram has no use for positions, and a flag overrides the file.
    return {"layout": options.layout, "positions": None if options.layout == "blocks" else study.positions}
