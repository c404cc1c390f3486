"""`Option`: one of the parts that a type's units can be."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .._util.checks import by_name, listing, quote, suggest
from .._util.errors import InputError
from ..distributions.adapters import as_law
from ..distributions.laws import Law
from ..distributions.shares import lacks_lifetime
from .standby import Standby, checked_standby


class Option(NamedTuple):
    name: str | None
    """None for the only part of a type without options."""
    law: Law
    standby: Standby | None = None


def names_of(options: Sequence[Option]) -> tuple[str, ...]:
    return tuple(option.name for option in options if option.name is not None)


def checked_options(
    types: Sequence[str], lifetimes: Mapping[str, Any], standby: Mapping[str, Any]
) -> list[tuple[Option, ...]]:
    """For each type. One has options if its lifetime is a mapping of their names to laws."""
    by_name("standby", standby, types, "active")
    options = []
    for type_name, given in zip(types, by_name("lifetimes", lifetimes, types), strict=True):
        names = list(given) if isinstance(given, Mapping) else []
        if isinstance(given, Mapping) and not (
            names and all(isinstance(name, str) and name for name in names)
        ):
            raise InputError(
                f'the options of type {quote(type_name)} must be named, as in {{"basic": law, "heavy": law}}.'
            )
        if "law" in names and isinstance(given["law"], str):
            raise InputError(
                f"the lifetime of type {quote(type_name)} must be a law such as sg.Weibull(shape=2, scale=9000). "
                "A table with the law's name is for a system file."
            )
        waiting = by_option("standby", type_name, names, standby.get(type_name), required=False)
        laws = by_option("lifetime", type_name, names, given)
        options.append(
            tuple(_option(type_name, *stated) for stated in zip(names or [None], laws, waiting, strict=True))
        )
    return options


def by_option(
    what: str, type_name: str, names: Sequence[str], given: Any, *, required: bool = True
) -> list[Any]:
    """A type's value for each of its options: one for all, or a mapping by name. Without options, one value."""
    if not isinstance(given, Mapping):
        return [given] * max(len(names), 1)
    if not names:
        raise InputError(
            f"type {quote(type_name)} has no options, so give it one {what}, not {quote(given)}."
        )
    if unknown := [name for name in given if name not in names]:
        raise InputError(
            f"the {what} of type {quote(type_name)} names {quote(unknown[0])}, which is none of its options."
            f"{suggest(unknown[0], names)} They are {listing(names)}."
        )
    if required and (missing := [name for name in names if name not in given]):
        raise InputError(
            f"type {quote(type_name)} has no {what} for its option {listing(missing)}. Give one for each."
        )
    return [given.get(name) for name in names]


def in_words(type_name: str, option: str | None) -> str:
    """How a message names a type, or one of its options."""
    return (
        f"type {quote(type_name)}" if option is None else f"option {quote(option)} of type {quote(type_name)}"
    )


def _option(type_name: str, name: str | None, law: Any, standby: Any) -> Option:
    who = in_words(type_name, name)
    option = Option(
        name, as_law(f"the lifetime of {who}", law), checked_standby(f"the standby of {who}", standby)
    )
    if option.standby and (lack := lacks_lifetime(option.law)):
        raise InputError(
            f"{who} has standby and {lack}, which says nothing of when a spare takes over. "
            "Give it a law in time, or remove its standby."
        )
    return option
