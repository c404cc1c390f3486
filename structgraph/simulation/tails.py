"""Whether the system's life has a mean and a variance, which no sample can tell.

If the survival falls as t^-a, the mean is finite for a tail index a > 1, and the variance for a > 2.
"""

import math
from collections.abc import Sequence
from enum import Enum, auto

import numpy as np

from .._util.arrays import Floats
from .._util.errors import StructgraphError
from ..reliability.model import SystemModel
from ..reliability.options import Option
from ..structure.spares import ByComponent, Fill, Spares, named_fills
from .ages import ages

_FAR = np.array([1e30, 1e40])
"""The multiples of a typical life between which a tail index is read: so far out that a light tail has vanished."""
_MARGIN = 1.01
"""A tail index is read only approximately, so one within 1% of a limit counts as on it."""


class Tail(Enum):
    LIGHT = auto()
    HEAVY = auto()
    """The mean is finite, but the variance may not be."""
    NO_MEAN = auto()
    UNKNOWN = auto()


def medians_and_indices(model: SystemModel, fills: Sequence[Fill]) -> tuple[Floats, Floats]:
    """For each component, the longest median life among its units, and the index of their heaviest tail."""
    banks = list(zip(model.structure.network.type_of, fills, strict=True))
    of_bank = {}
    for type_number, fill in dict.fromkeys(banks):
        laws = [option.law for option, units in zip(model.options[type_number], fill, strict=True) if units]
        lives = [ages(law, np.log([2.0]))[0] for law in laws]
        index = min(_tail_index(law.sf(median * _FAR)) for law, median in zip(laws, lives, strict=True))
        of_bank[type_number, fill] = max(lives), index
    medians, indices = np.array([of_bank[bank] for bank in banks]).T
    return medians, indices


def tail_of(model: SystemModel, fills: Sequence[Fill], indices: Floats, long_life: float) -> Tail:
    """The kind of tail, given each component's tail index, and a life that is long for any of them."""
    network, indices = model.structure.network, indices.copy()
    # A bank has its units' index, in standby too, and a beta only splits that. A further shock's index adds to it.
    for shock in model.causes.shocks:
        if model.causes.groups[shock.name].beta is None:
            indices[list(shock.members)] += _tail_index(shock.law.sf(ages(shock.law, np.log([2.0])) * _FAR))
    # Unless the heavy components can carry the system alone, it dies no later than the last light one.
    doubtful_mean, doubtful_variance = network.works(indices[:, None] <= _MARGIN * np.array([1, 2]))
    if not doubtful_variance:
        return Tail.LIGHT
    # It then turns on the copula. The analytic model is asked for the kind of tail, never for a figure.
    model, spares = _with_active_spares(model, fills)
    try:
        if doubtful_mean and math.isinf(model.lifetime_with(spares).cycle(()).mean_life):
            return Tail.NO_MEAN
    except StructgraphError:
        return Tail.UNKNOWN
    try:
        index = _tail_index(model.lifetime_with(spares).probability(long_life * _FAR, up=True))
    except StructgraphError:
        return Tail.HEAVY
    return Tail.LIGHT if index > 2 * _MARGIN else Tail.HEAVY


def _with_active_spares(model: SystemModel, fills: Sequence[Fill]) -> tuple[SystemModel, Spares]:
    """A model with the same tail index, which needs no convolution.

    If its spares start, a standby bank of n units lasts from 1 to n times as long as its longest running life, and
    such a factor changes no index. Spares that can never start are left out.
    """
    type_of, useful = model.structure.network.type_of, []
    for type_number, fill in zip(type_of, fills, strict=True):
        standbys = [option.standby for option in model.options[type_number]]
        idle = [standby is not None and standby.start * standby.switch == 0 for standby in standbys]
        useful.append(
            tuple(min(units, 1) if never else units for units, never in zip(fill, idle, strict=True))
        )
    names = [model.option_names[type_number] for type_number in type_of]
    spares = named_fills(model.structure.components, names, useful, ByComponent)
    if not model.has_standby:
        return model, spares
    options = [tuple(Option(option.name, option.law) for option in of_type) for of_type in model.options]
    return model.changed(options=options), spares


def _tail_index(survival: Floats) -> float:
    return math.log(survival[0] / survival[1], _FAR[1] / _FAR[0]) if survival[1] > 0 else math.inf
