"""`Description`: what a system file says beside the structure, checked."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from .._util.checks import flag, listing
from .._util.errors import InputError
from .._util.keys import MAINTENANCE_KEYS, TYPE_KEYS
from ..allocation.costs import Costs
from ..allocation.pricing import ReplaceAt, checked_age
from ..allocation.resources import checked_amounts
from ..reliability.options import in_words
from ..structure.structure import Structure
from .causes import read_groups
from .design import read_design
from .options import Part, read_type
from .schema import KEYS, read_copula, read_units, table


class Description:
    """All that the document holds is checked at once; what it lacks is asked for only when needed."""

    def __init__(
        self, document: Mapping[str, Any], structure: Structure, path: Path, is_system_file: bool
    ) -> None:
        self.path, self.is_system_file = path, is_system_file
        self._offers: Mapping[str, str] = document.get("offers", {})
        """For a key that may be lacking, the flags that would take it from a column of the graph file."""
        self.units = read_units(document)
        dependence = table("[dependence]", document.get("dependence", {}), KEYS["[dependence]"])
        self.maintenance = table("[maintenance]", document.get("maintenance", {}), KEYS["[maintenance]"])
        self._parts: dict[str, dict[str | None, Part]] = {}
        for type_name in structure.types:
            fields = table(
                f"[types.{type_name}]", document.get("types", {}).get(type_name, {}), KEYS["a type"]
            )
            self._parts[type_name] = read_type(type_name, fields, self.units)
        self.stock: dict[str, int] = dict.fromkeys(structure.types, 0) | self.given("stock")
        self.options = {
            type_name: tuple(map(str, parts)) for type_name, parts in self._parts.items() if None not in parts
        }
        """For the types that have options, their names. The first is the baseline."""
        self.standby = self.given("standby")
        """For the types whose spares wait; where there are options, a mapping of those that do."""
        self.limits = checked_amounts("[limits]", document.get("limits", {}))
        self.copula = read_copula(dependence)
        self.couple_spares = flag("couple_spares", dependence.get("couple_spares", False))
        baseline = [next(iter(parts.values())) for parts in self._parts.values()]
        laws = [part["lifetime"] for part in baseline] if self.has("lifetime") else None
        self.groups = read_groups(document.get("groups", {}), structure, laws, self.copula, self.units)
        MAINTENANCE_KEYS["failure_cost"].checked("failure_cost", self.maintenance.get("failure_cost", 0))
        self.replace_at: ReplaceAt = self.units.duration("replace_at", self.maintenance.get("replace_at"))
        checked_age(self.replace_at)
        self.design = read_design(document.get("design", {}), structure, self.options)

    @cached_property
    def costs(self) -> Costs:
        replace, refresh = self.each("replace_cost"), self.each("refresh_cost")
        if "failure_cost" not in self.maintenance:
            raise InputError(f"{self.path}: there is no failure_cost. Add it under [maintenance].")
        return Costs(replace, refresh, self.maintenance["failure_cost"])

    @property
    def has_all_costs(self) -> bool:
        return self.has("replace_cost") and self.has("refresh_cost") and "failure_cost" in self.maintenance

    @property
    def has_any_cost(self) -> bool:
        return "failure_cost" in self.maintenance or bool(
            self.given("replace_cost") or self.given("refresh_cost")
        )

    def has(self, key: str) -> bool:
        """Whether every type has this key, for each of its options."""
        return not self._lacking(key)

    def each(self, key: str) -> dict[str, Any]:
        """Each type's value of this key, by option where it has any. A lack is an error."""
        if lacking := self._lacking(key):
            type_name, option = lacking[0]
            who = f"type {listing([other for other, name in lacking if name is None])}"
            heading = f"types.{type_name}"
            if option is not None:
                who, heading = in_words(type_name, option), f"{heading}.options.{option}"
            where = "" if self.is_system_file else " of a system file, which `structgraph save` writes"
            add = (
                f"To take it from the file, give {self._offers[key]}. Or add"
                if key in self._offers
                else "Add"
            )
            example = TYPE_KEYS[key].example
            raise InputError(
                f"{self.path}: there is no {key} for {who}. {add} {key} = {example}, say, under [{heading}]{where}."
            )
        return self.given(key)

    def _lacking(self, key: str) -> list[tuple[str, str | None]]:
        return [
            (type_name, name)
            for type_name, parts in self._parts.items()
            for name in parts
            if key not in parts[name]
        ]

    def given(self, key: str) -> dict[str, Any]:
        """The same for the types and options that have it."""
        by_type = {}
        for type_name, parts in self._parts.items():
            if values := {name: part[key] for name, part in parts.items() if key in part}:
                one_for_all = None in values or not TYPE_KEYS[key].by_option
                by_type[type_name] = next(iter(values.values())) if one_for_all else values
        return by_type
