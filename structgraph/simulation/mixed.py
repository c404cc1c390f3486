"""The history of an active bank of unlike units, given when the bank dies.

With independent spares, a copula ties only the banks' lives. Count a unit's age t backwards, as the depth
D(t) = -log F(t). Its death is then the first event of a Poisson process in D, and the bank's death, which is the latest
of its units', is the first event of all their processes together. So

1. the bank dies at the age where the depths of its units add up to the bank's own, which the copula gives;
2. that event is a given unit's with the share that this unit has in the growth of the sum there;
3. the processes have no memory, so each other unit dies an exponential step deeper than it is at that age.
"""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from .._util.arrays import Floats
from ..dependence.draws import other_side
from ..distributions.laws import Law
from .ages import ages

_NARROW = 1e-6
"""The shares are read where the sum grows by less than this part of itself: far above rounding, and far below what a
simulation could notice. That takes no density, which a law may lack or have without bound."""
_DEEPEST = 750.0
"""Stands for the depth before a law's first failures. It is that of a probability below the smallest float."""


def mixed_histories_at(rng: Generator, laws: Sequence[Law], units: Sequence[int], hazards: Floats) -> Floats:
    """The deaths [unit, bank, run] in banks with so many `units` of each law, which end at these cumulative hazards."""
    life, growth = _life_and_growth(laws, units, other_side(hazards))
    shares = growth.cumsum(axis=0)
    last = (shares[:-1] <= rng.random(life.shape) * shares[-1]).sum(axis=0)
    deaths = []
    for part, (law, count) in enumerate(zip(laws, units, strict=True)):
        depths = _depth(law, life) + rng.standard_exponential((count, *life.shape))
        of_part = np.minimum(ages(law, other_side(depths)), life)
        of_part[0] = np.where(last == part, life, of_part[0])
        deaths.append(of_part)
    return np.concatenate(deaths)


def _depth(law: Law, age: Floats) -> Floats:
    return np.minimum(-np.log1p(-law.sf(age.ravel())), _DEEPEST).reshape(age.shape)


def _life_and_growth(laws: Sequence[Law], units: Sequence[int], depth: Floats) -> tuple[Floats, Floats]:
    """The age at which the units' depths add up to `depth`, and how much those of each law change about it.

    Positive floats are ordered as their bits are, so this is a bisection that settles one bit at a time.
    """
    bits = np.zeros(depth.shape, np.int64)
    largest = np.array(np.finfo(float).max).view(np.int64)
    # The depths [law, ...] at the ends of the bracket, which stay as they are once it is narrow.
    before = np.multiply.outer(units, np.full(depth.shape, _DEEPEST))
    after = np.zeros_like(before)
    for place in reversed(range(63)):
        trial = np.minimum(bits | (1 << place), largest)
        depths = np.array([n * _depth(law, trial.view(float)) for law, n in zip(laws, units, strict=True)])
        early = depths.sum(axis=0) > depth
        wide = (before - after).sum(axis=0) > _NARROW * depth
        bits = np.where(early, trial, bits)
        before = np.where(wide & early, depths, before)
        after = np.where(wide & ~early, depths, after)
    return (bits + 1).view(float), np.maximum(before - after, 0)
