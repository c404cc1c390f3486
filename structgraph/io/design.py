"""A system file's [design]: what is installed."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..structure.design import Design
from ..structure.spares import Spares, fills_by_component, spelled_out, with_parts
from ..structure.structure import Structure
from .disk import blamed_on
from .schema import KEYS, table

Options = Mapping[str, Sequence[str]]
"""For the types that have options, their names."""


def read_design(given: object, structure: Structure, options: Options) -> Design | None:
    """None if it names nothing."""
    fields = table("[design]", given, KEYS["[design]"])
    with blamed_on("[design]"):
        design = Design(**fields)
        _check(structure, options, with_parts(design))
    return design if design.spares or design.parts else None


def design_table(structure: Structure, options: Options, design: Design | Spares) -> dict[str, Any]:
    """The inverse."""
    if design is None:
        return {}
    _check(structure, options, spares := with_parts(design))
    written = spelled_out(structure, spares)
    return {key: dict(entries) for key, entries in (("spares", written), ("parts", written.parts)) if entries}


def _check(structure: Structure, options: Options, spares: Spares) -> None:
    fills_by_component(structure, [options.get(type_name, ()) for type_name in structure.types], spares)
