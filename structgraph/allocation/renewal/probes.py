"""The allocations on which a grid is tried. They steer its refinement, and measure its average over the frailty."""

import numpy as np

from ..._util.arrays import Floats, Ints
from ..search.grid import Grid
from ..search.space import Space
from ..search.tree import Leaf

_RUNGS, _AT_RANDOM = 5, 3


def probes_of(space: Space, grid: Grid, time_weights: Floats) -> Ints:
    """A ladder from every variable's weakest bank to its strongest, and a few with up to five spares at random.

    So while any allocation is still alive, or has already failed, some probe has too. The order in which the options
    are listed has no say in this. A bank's strength is its reliability on the `grid`, summed with the `time_weights`.
    """
    by_strength = [np.arange(len(banks)) for banks in space.fills]
    for variable, leaf in {n.variables[0]: n for n in grid.tree.walk() if isinstance(n, Leaf)}.items():
        each_bank = np.outer(by_strength[variable], np.arange(len(by_strength)) == variable)
        table = grid.blocks.table(leaf, each_bank, len(time_weights))
        by_strength[variable] = np.lexsort(
            [-table.q.sum(axis=2) @ time_weights, table.p.sum(axis=2) @ time_weights]
        )
    rng, ladder, at_random = np.random.default_rng(0), [], []
    for places, banks in zip(by_strength, space.fills, strict=True):
        ladder.append(places[np.linspace(0, len(places) - 1, _RUNGS).round().astype(int)])
        at_random.append(rng.choice(places[banks[places].sum(axis=1) <= max(6, banks[0].sum())], _AT_RANDOM))
    return np.asarray(np.unique(np.hstack([ladder, at_random]).T, axis=0))
