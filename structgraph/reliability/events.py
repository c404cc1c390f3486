"""A system as a function of its basic events: each component's own failure, and each shock."""

import numpy as np

from ..bdd.bdd import FAILS, UNDECIDED, WORKS, Level, reduced
from ..bdd.by_modules import Module
from ..bdd.sparse import SparseDiagram
from .grouped.mixture import Grouping


def with_shocks(grouping: Grouping) -> Module:
    """For a model with a type for each component. The events are the components, and then the shocks."""
    layers, levels = grouping.chosen[0].layers, []
    for place, layer in enumerate(layers.layers):
        last = place == len(layers.layers) - 1
        children = np.rint(layers.works[layer.children]) if last else layer.children + UNDECIDED
        levels.append(Level(layer.slot, *(np.r_[FAILS, WORKS, own].astype(np.int32) for own in children)))
    bdd = reduced(levels, UNDECIDED, len(levels))
    order = tuple(level.component for level in bdd.levels)
    return Module(len(order), order, "other", SparseDiagram.of_bdd(bdd))
