"""A model and the arguments of a search, from what a file says."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .._util.keys import MODEL_KEYS
from ..allocation.options import SearchOptions
from ..io.description import Description
from .model import Model, model_of
from .system import System


class _FromFile:
    def __repr__(self) -> str:
        return "FROM_FILE"


FROM_FILE: Any = _FromFile()
"""The default of an argument that the file gives. None can't serve, since it is a value: no costs, or no age."""


def model_from(description: Description, system: System, computing: Mapping[str, Any]) -> Model:
    """`computing` has the method, samples, seed and caps."""
    lifetimes = description.each("lifetime")
    model = Model(
        system,
        lifetimes,
        description.copula,
        couple_spares=description.couple_spares,
        standby=description.standby,
        groups=description.groups,
        **computing,
    )
    model_of(model).units = description.units
    model_of(model).stated = {name: description.given(name) for name in MODEL_KEYS}
    return model


def completed(options: SearchOptions, description: Description, model: Model) -> SearchOptions:
    """The options with the file's values for FROM_FILE. Costs that aren't needed are used if they are there."""
    if options.needs_costs:
        model_of(model).marginals.check_ages()
    wants_costs = options.costs is FROM_FILE and (options.needs_costs or description.has_all_costs)
    of_file: dict[str, Any] = {
        "costs": description.costs if wants_costs else None,
        "stock": description.stock,
        "replace_at": description.replace_at,
        "uses": description.each("uses"),
        "limits": description.limits,
        "baseline": description.design,
    }
    return replace(
        options, **{name: of_file[name] for name in of_file if getattr(options, name) is FROM_FILE}
    )
