"""What a system file says of a type's units: one part, or a choice among options."""

from collections.abc import Mapping
from typing import Any

from .._util.checks import listing, quote
from .._util.errors import InputError
from .._util.keys import TYPE_KEYS
from .._util.units import Units
from ..allocation.resources import checked_amounts
from ..reliability.options import in_words
from .causes import read_standby
from .disk import blamed_on
from .schema import KEYS, read_law, table

Part = dict[str, Any]
"""The checked keys of one part. It has `standby` only if its spares wait."""
_SIGNS = "+*,="
"""These have a meaning in --parts."""


def read_type(type_name: str, fields: Mapping[str, Any], units: Units) -> dict[str | None, Part]:
    """Each option by name, with what it takes from its type. A type without options has one part, named None."""
    # The type's own values are checked even if every option overrides them.
    with blamed_on(in_words(type_name, None)):
        plain = _part(fields, units)
    if "options" not in fields:
        return {None: plain}
    parts: dict[str | None, Part] = {}
    for name, option_fields in _options(type_name, fields["options"]).items():
        table(f"[types.{type_name}.options.{name}]", option_fields, KEYS["an option"])
        with blamed_on(in_words(type_name, name)):
            uses = plain["uses"] | checked_amounts("uses", option_fields.get("uses", {}))
            merged = {**fields, **option_fields, "uses": uses}
            if option_fields.get("standby") is False:
                del merged["standby"]
            parts[name] = _part(merged, units)
    _check_resources(type_name, parts)
    return parts


def _options(type_name: str, given: object) -> dict[str, dict[str, Any]]:
    if not (isinstance(given, Mapping) and given and all(isinstance(row, Mapping) for row in given.values())):
        raise InputError(
            f"each option of type {quote(type_name)} must be a table with a name of its own, such as "
            f"[types.{type_name}.options.basic]."
        )
    for name in given:
        if not name or name != name.strip() or set(name) & set(_SIGNS):
            raise InputError(
                f"--parts couldn't name {in_words(type_name, name)}. Give it a name without {' '.join(_SIGNS)} or "
                "blanks at its ends."
            )
    return dict(given)


def _part(fields: Mapping[str, Any], units: Units) -> Part:
    part: Part = {"uses": checked_amounts("uses", fields.get("uses", {}))}
    for name, value in fields.items():
        key = TYPE_KEYS[name]
        if key.holds == "law":
            part[name] = read_law(value, name, units)
        elif key.is_number:
            part[name] = key.checked(name, units.duration(name, value) if key.holds == "time" else value)
    if "standby" in fields:
        part["standby"] = read_standby(fields["standby"], part.get("lifetime"))
    return part


def _check_resources(type_name: str, parts: Mapping[str | None, Part]) -> None:
    """An option whose weight was forgotten would weigh nothing, and win for it."""
    resources = dict.fromkeys(name for part in parts.values() for name in part["uses"])
    for option, part in parts.items():
        if missing := [name for name in resources if name not in part["uses"]]:
            raise InputError(
                f"{in_words(type_name, option)} has no {listing(missing)} in its uses, but another option has. "
                f"If it takes none, write {missing[0]} = 0."
            )
