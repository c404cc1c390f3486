"""A system file's standby spares, and its groups with a common cause."""

from collections.abc import Hashable, Mapping
from typing import Any

from .._util.checks import listing, quote
from .._util.errors import InputError
from .._util.units import Units
from ..dependence.causes import checked_causes
from ..dependence.copula import Copula
from ..dependence.families import PARAMETERS
from ..dependence.groups import Group
from ..distributions.laws import Exponential, Law
from ..distributions.shares import lacks_lifetime
from ..reliability.standby import Standby
from ..structure.links import items
from ..structure.structure import Structure
from .disk import blamed_on
from .names import read_name
from .schema import KEYS, read_copula, read_law, table

_STANDBY_FIXES = {
    "warm": "For warm spares, say how fast they age while they wait, as in standby = { dormancy = 0.1 }.",
    "hot": "For hot spares that must be switched in, write standby = { dormancy = 1 }. For active ones, remove it.",
    **dict.fromkeys(
        ("false", "active", "none"),
        "For active spares, remove it, or give an option standby = false.",
    ),
}


def read_standby(given: object, law: Law | None) -> Standby:
    """`law` is the type's, if the file has one yet."""
    if not isinstance(given, Mapping) and not is_cold(given):
        fix = _STANDBY_FIXES.get(
            str(given).lower(), 'Write standby = "cold", or standby = { dormancy = 0.1, start = 0.98 }, say.'
        )
        shown = str(given).lower() if isinstance(given, bool) else quote(given)
        raise InputError(f'standby must be "cold" or a table, not {shown}. {fix}')
    if lack := lacks_lifetime(law):
        raise InputError(
            f"it has standby and {lack}, which says nothing of when a spare takes over. "
            "Give it a law in time, or remove its standby."
        )
    return Standby() if is_cold(given) else Standby(**table("standby", given, KEYS["a standby"]))


def is_cold(given: object) -> bool:
    """Whether this is the word that stands for a standby with all its defaults."""
    return isinstance(given, str) and given.lower() == "cold"


def read_groups(
    given: object, structure: Structure, laws: list[Law] | None, outer: Copula, units: Units
) -> dict[str, Group]:
    """The groups, checked against the system. `laws` are by type, if the file has them all."""
    if not isinstance(given, Mapping) or not all(isinstance(fields, Mapping) for fields in given.values()):
        raise InputError("each group must be a table with a name of its own, such as [groups.east_room].")
    groups = {}
    for name, fields in given.items():
        table(f"[groups.{name}]", fields, KEYS["a group"])
        with blamed_on(f"group {quote(name)}"):
            groups[name] = _group(fields, units)
    # With one law standing in for all, everything is checked but that a beta group's laws are alike.
    checked_causes(groups, structure, laws or [Exponential(rate=1)] * len(structure.types), outer)
    return groups


def _group(fields: Mapping[str, Any], units: Units) -> Group:
    tie = {key: value for key, value in fields.items() if key in ("copula", *PARAMETERS)}
    if tie and "copula" not in tie:
        raise InputError(
            f'it has {listing(tie)}, but no copula. Name one, as in copula = "gumbel", or remove it.'
        )
    shock = fields.get("shock")
    if shock is not None and not isinstance(shock, Mapping):
        raise InputError(
            f'shock must be a law, as in shock = {{ law = "exponential", mean = 1e6 }}, not {quote(shock)}.'
        )
    return Group(
        components=[
            _member(name) for name in items("components", fields.get("components", []), '["a", "b"]')
        ],
        # A type's name is a key of the file, so it is text even if it looks like a number.
        types=[str(name) for name in items("types", fields.get("types", []), '["pump"]')],
        copula=read_copula(tie, "it") if tie else None,
        beta=fields.get("beta"),
        shock=None if shock is None else read_law(shock, "shock", units),
    )


def _member(given: object) -> Hashable:
    if isinstance(given, list):
        raise InputError(
            f'in components, {quote(given)} is no name. Give a link by its name, such as "a-b" for ["a", "b"].'
        )
    return read_name("components", given)
