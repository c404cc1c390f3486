"""The flag --parts, and how it joins --spares."""

import argparse
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from .._util.checks import warn
from ..allocation.cautions import idle_standby, standby_types
from ..api.model import model_of
from ..api.study import Study, description_of
from ..api.system import structure_of
from ..presentation.assumed import in_prose
from ..structure.spares import (
    ByComponent,
    Installed,
    by_type,
    fills_by_component,
    named_fills,
    parts_of,
    with_parts,
)
from .terminal import section

_ENTRY = r"\s*([^=]+?)\s*=([^=,]+)(?:,|$)"
_UNITS = r"\s*(?:([0-9]{1,9})\s*\*)?\s*([^*\s][^*]*?)\s*"


def read_parts(text: str) -> list[tuple[str, str | dict[str, int]]]:
    """For each name, an option, or the units of each option in a whole bank."""
    entries = re.findall(_ENTRY, text)
    slip = argparse.ArgumentTypeError(
        f"{text!r} must be types and their options, as in pump=heavy,fan=basic+heavy or pump=4*basic"
    )
    if not entries or re.sub(_ENTRY, "", text).strip():
        raise slip
    parts: list[tuple[str, str | dict[str, int]]] = []
    for name, bank in entries:
        units = Counter[str]()
        for term in bank.split("+"):
            if not (found := re.fullmatch(_UNITS, term)):
                raise slip
            units[found[2]] += int(found[1] or 1)
        parts.append((name, dict(units) if set(bank) & set("+*") else bank.strip()))
    return parts


def fitted(options: argparse.Namespace) -> Any:
    """--spares and --parts as one."""
    return with_parts(options.spares, options.parts or None)


def in_full(study: Study, spares: Mapping[Any, int]) -> Mapping[Any, int]:
    """The spares and parts with nothing left to a default, to echo."""
    structure, options = structure_of(study.system), description_of(study).options
    if not options:
        return dict.fromkeys(structure.types, 0) | dict(spares)
    names = [options.get(kind, ()) for kind in structure.types]
    fills = fills_by_component(structure, names, spares)
    if same := by_type(structure, fills):
        return named_fills(list(structure.types), names, same, Installed)
    each = [own for own, size in zip(names, structure.sizes, strict=True) for _ in range(size)]
    return named_fills(structure.components, each, fills, ByComponent)


def parts_entry(spares: Mapping[Any, int]) -> dict[str, Any]:
    """For JSON; empty without options."""
    parts = {str(name): units for name, units in parts_of(spares).items()}
    return {"parts": parts} if parts else {}


def without_spares(study: Study, spares: Mapping[Any, int]) -> list[str]:
    """The types with standby that have no spares. Where there is no stock either, that is likely a slip."""
    model = model_of(study.model)
    fills = dict(zip(model.structure.components, model.fills_by_component(spares), strict=True))
    idle = [
        kind
        for kind in standby_types(model)
        if all(sum(fills[own]) == 1 for own in model.structure.types[kind])
    ]
    if slips := [kind for kind in idle if not study.stock[kind]]:
        warn(idle_standby(slips, "no spares (--spares)"))
    return idle


def baseline_note(study: Study, spares: Mapping[Any, int]) -> str:
    """Which choices --parts left to the default; or else nothing."""
    named, taken = parts_of(spares), list[str]()
    for kind, options in description_of(study).options.items():
        members = study.system.types[kind]
        left = [member for member in members if str(member) not in named]
        if kind not in named and options[1:]:
            taken += [f"{name}={options[0]}" for name in ([kind] if len(left) == len(members) else left)]
    return (
        section(f"Where --parts names none, the first option was taken: {in_prose(taken, 6)}.")
        if taken
        else ""
    )
