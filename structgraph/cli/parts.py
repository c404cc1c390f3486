"""The flag --parts, and how it joins --spares and the file's design."""

import argparse
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from .._util import phrases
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
    overridden,
    parts_of,
    with_parts,
    without_parts,
)
from .terminal import page, section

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
            if not (match := re.fullmatch(_UNITS, term)):
                raise slip
            units[match[2]] += int(match[1] or 1)
        parts.append((name, dict(units) if set(bank) & set("+*") else bank.strip()))
    return parts


def design_of(options: argparse.Namespace, study: Study) -> Any:
    """The file's design, overridden by --spares and --parts."""
    flags, design = with_parts(options.spares, options.parts or None), description_of(study).design
    return flags if design is None else overridden(structure_of(study.system), design, flags)


def in_full(study: Study, spares: Mapping[Any, int]) -> Mapping[Any, int]:
    """The spares and parts with nothing left to a default, to echo."""
    structure, options = structure_of(study.system), description_of(study).options
    if not options:
        return dict.fromkeys(structure.types, 0) | dict(spares)
    names = [options.get(type_name, ()) for type_name in structure.types]
    fills = fills_by_component(structure, names, spares)
    if same := by_type(structure, fills):
        return named_fills(list(structure.types), names, same, Installed)
    each = [names[place] for place, size in enumerate(structure.sizes) for _ in range(size)]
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
        type_name
        for type_name in standby_types(model)
        if all(sum(fills[member]) == 1 for member in model.structure.types[type_name])
    ]
    if slips := [type_name for type_name in idle if not study.stock[type_name]]:
        warn(idle_standby(slips, "no spares (--spares)"))
    return idle


def design_note(options: argparse.Namespace, study: Study) -> str:
    """That the file's design was used, and which choices were left to the default; or else nothing."""
    structure, description, notes = structure_of(study.system), description_of(study), []
    spares = design_of(options, study)
    if description.design is not None:
        flags = [f"--{flag}" for flag in ("spares", "parts") if getattr(options, flag)]
        changes = f", as changed by {' and '.join(flags)}" if flags else ""
        notes.append(f"The file's design was used{changes}: {phrases.allocation(in_full(study, spares))}.")
    left, taken = without_parts(structure, spares), list[str]()
    for type_name, names in description.options.items():
        members = [member for member in structure.types[type_name] if member in left and names[1:]]
        whole_type = len(members) == len(structure.types[type_name])
        taken += [f"{name}={names[0]}" for name in ([type_name] if whole_type else members)]
    if taken:
        notes.append(f"Where --parts names none, the first option was taken: {in_prose(taken, 6)}.")
    return page(*map(section, notes))
