"""The most probable minimal cut sets."""

import itertools
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from .._util.caps import check_cap
from .._util.errors import InputError
from ..bdd.families import MinimalSets
from ..bdd.minimal_sets import family_of
from ..distributions.log_hazards import TINY
from ..structure.spares import Spares
from .mission import Mission
from .model import SystemModel


class ProbableCutSet(NamedTuple):
    components: frozenset[Hashable]
    """And shocks, by the names of `event_names`."""
    probability: float
    """That all of them have failed."""
    share: float
    """That, given that the system has failed. Several sets may fail at once, so the shares add up to 1 or more."""


def event_names(model: SystemModel) -> list[Hashable]:
    """The components, and then the shocks. Each has its group's name, unless a component has that too."""
    taken = set(map(str, model.structure.components))
    shocks = [f"shock {shock.name}" if shock.name in taken else shock.name for shock in model.causes.shocks]
    return [*model.structure.components, *shocks]


def probable_cut_sets(model: SystemModel, at: float, spares: Spares, limit: int) -> list[ProbableCutSet]:
    """Of independent events, a set fails with the product of their probabilities. Those that can't are left out."""
    structure, caps = model.structure, model.structure_model.caps
    if not model.independent:
        raise InputError(
            "the most probable cut sets are found only for independent components, and this model has a copula. "
            "Put a beta factor or a shock in its place, or use importance."
        )
    check_cap("the limit asks for more cut sets", limit, caps, "sets")
    resolved, fills = model.resolve(spares)
    if model.causes.shocks:
        resolved, fills = model.per_component, model.fills_by_component(spares)
    mission = Mission(resolved, at)
    failed = np.repeat(
        [mission.bank(kind, fill)[1] for kind, fill in enumerate(fills)], resolved.structure.sizes
    )
    failed = np.append(
        failed, [resolved.shock_law(shock, fills).cdf(at) for shock in range(len(model.causes.shocks))]
    )
    # A bank that can't have failed has the least probability that is held, and not quite 0.
    failed[failed < 2 * TINY] = 0
    unreliability = float(mission([fills])[0, 1])
    if resolved.grouping:
        family = MinimalSets.of([resolved.grouping.events], True, caps)
    else:
        family = family_of(structure, caps, cuts=True)
    names, cut_sets = event_names(model), []
    for members in itertools.islice(family.lightest(-np.log(np.maximum(failed, TINY))), limit):
        if (probability := float(failed[members].prod())) and unreliability:
            events = frozenset(names[member] for member in members)
            cut_sets.append(ProbableCutSet(events, probability, probability / unreliability))
    return cut_sets
