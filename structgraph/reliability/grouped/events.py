"""A system as a function of its basic events: each component's own failure, and each shock."""

import numpy as np

from ..._util.caps import Caps
from ...bdd.bdd import BDD, FAILS, UNDECIDED, WORKS, Level, reduced
from ...bdd.by_modules import Module
from ...bdd.cut_unions import too_large, unions_of
from ..structure_function import as_module
from .layers import Layers, TooWide
from .stages import Stages

_LAYER_SHARE = 2**17
"""With copula groups, each event has a diagram with a layer for each. The memory cap over this is the most layers."""


def by_events(layers: Layers) -> Module:
    """For a model with a type for each component. The events are the components, and then the shocks."""
    levels = []
    for place, layer in enumerate(layers.layers):
        last = place == len(layers.layers) - 1
        children = np.rint(layers.works[layer.children]) if last else layer.children + UNDECIDED
        levels.append(Level(layer.slot, *(np.r_[FAILS, WORKS, side].astype(np.int32) for side in children)))
    return as_module(reduced(levels, UNDECIDED, len(levels)))


def cut_set_diagrams(system: Stages, caps: Caps) -> list[Stages]:
    """For each event, the diagram that fails when a minimal cut set with it has.

    They are in the order of the `system`'s diagram, which keeps each copula group together.
    """
    slots = [layer.slot for layer in system.layers.layers]
    if len(slots) ** 2 > caps.memory // _LAYER_SHARE:
        raise too_large()
    module = by_events(system.layers)
    unions, places = unions_of([module], caps)[module.number], list(range(len(slots)))
    diagrams, branches = [], caps.table_cells
    for place in np.argsort(slots):
        levels, root = unions.of_input(int(place)).levels(places, caps)
        layers = Layers.of_bdd(BDD(tuple(levels), root), slots)
        try:
            diagrams.append(Stages.of(layers, system.group_of, branches))
        except TooWide:
            raise too_large() from None
        if (branches := branches - sum(diagrams[-1].branches)) < 0:
            raise too_large()
    return diagrams
