"""Names as files spell them."""

import unicodedata
from collections.abc import Hashable
from typing import Any

from .._util.checks import quote
from .._util.errors import InputError
from ..structure.links import Link, items
from .schema import table

_MOST_DIGITS = 18
"""An integer of this length fits the 64 bits that TOML promises. A longer one stays text."""


def read_name(what: str, given: object) -> Hashable:
    """A node's name. Text that spells an integer plainly becomes that integer, so 1 and "1" are one node."""
    if isinstance(given, str) and given.isidentifier() and given.isascii():  # Most are, and need no more.
        return given
    if isinstance(given, bool) or not isinstance(given, str | int) or given == "":
        raise InputError(
            f"in {what}, {quote(given)} can't name a node. Use a whole number, or text in quotes."
        )
    if isinstance(given, int):
        return given
    if len(given) <= _MOST_DIGITS and given.isascii() and given.removeprefix("-").isdigit():
        return int(given) if str(int(given)) == given else given
    return unicodedata.normalize("NFC", given)


def read_names(what: str, given: object) -> list[Hashable]:
    return [read_name(what, name) for name in items(what, given, '["a", "b"]')]


def read_pair(what: str, given: object, name: Hashable | None = None) -> Link:
    ends = read_names(what, given)
    if len(ends) != 2:
        raise InputError(f'in {what}, a link must be two nodes, as in ["a", "b"], not {quote(given)}.')
    return Link(ends[0], ends[1], name)


def read_parts(what: str, given: object, words: tuple[str, ...]) -> Any:
    """One of `words`, or a list of names and of pairs, which are links."""
    if given in words:
        return given
    example = " or ".join(['["a", "b"]', *map(quote, words)])
    return [
        read_pair(what, part) if isinstance(part, list) else read_name(what, part)
        for part in items(what, given, example)
    ]


def read_keys(what: str, given: object) -> dict[Hashable, Any]:
    """A table whose keys are names."""
    by_name: dict[Hashable, Any] = {}
    for key, value in table(what, given).items():
        if (name := read_name(what, key)) in by_name:
            raise InputError(f"{what} has {quote(name)} twice. Remove one of them.")
        by_name[name] = value
    return by_name
