"""Using the stock, the limits and the target in a bound: their Lagrangian relaxation.

For any multipliers m >= 0, an allocation within the constraints has

    sum of terms  >=  sum of (terms + m . uses) - m . room,

and the right side is still a sum over the domains, so each is minimised by itself (Fisher 1981). Any multipliers give
a valid bound. Good ones are found by a few line searches, starting from those of the box's parent.
"""

import numpy as np

from ..._util.arrays import Floats
from .budget import Meter

_STEPS = 4.0 ** np.arange(-4, 4)
"""Multiples of the step that would just close the gap if no option changed."""
_FACTORS = np.array([0, 0.25, 0.6, 0.85, 0.95, 1, 1.05, 1.2, 1.6, 4])
_ROUNDS = 3


def priced_terms(
    constant: Floats,
    terms: list[Floats],
    uses: list[Floats],
    room: Floats,
    multipliers: Floats,
    meter: Meter,
    thorough: bool = False,
) -> tuple[Floats, list[Floats], Floats]:
    """The constant and the terms with the constraints priced in, and the multipliers [constraint, age].

    `uses` is [option, constraint] for each domain. The search stops when it no longer closes much of the gap; or, if
    `thorough`, when it no longer adds much to what it has gained.
    """
    starts = np.cumsum([0, *map(len, terms)])
    all_terms, all_uses = np.concatenate(terms), np.concatenate(uses)
    can_bind = np.maximum.reduceat(all_uses, starts[:-1]).sum(axis=0) > room
    multipliers = multipliers * can_bind[:, None]

    def values(trials: Floats) -> Floats:
        """The bound [trial, age] for multipliers [trial, constraint, age]."""
        meter.count(12, all_terms.size * len(trials) / 3)
        least = np.minimum.reduceat(all_terms + all_uses @ trials, starts[:-1], axis=1)
        return np.asarray(constant + least.sum(axis=1) - room @ trials)

    def best_of(trials: Floats) -> tuple[Floats, Floats]:
        bounds = values(trials)
        best, ages = bounds.argmax(axis=0), np.arange(len(constant))
        return trials[best, :, ages].T, bounds[best, ages]

    unpriced = constant + sum(term.min(axis=0) for term in terms)
    for _ in range(_ROUNDS if can_bind.any() else 0):
        priced = np.split(all_terms + all_uses @ multipliers, starts[1:-1])
        taken = np.sum([use[term.argmin(axis=0)] for use, term in zip(uses, priced, strict=True)], axis=0)
        excess = (taken - room).T
        value = before = constant + sum(term.min(axis=0) for term in priced) - room @ multipliers
        active = np.flatnonzero((((excess > 0) | (multipliers > 0)) & (value < 0)).any(axis=1))
        for constraint in active:
            current, step = (
                multipliers[constraint],
                np.abs(value) / np.maximum(np.abs(excess[constraint]), 1e-300),
            )
            trials = np.repeat(multipliers[None], len(_FACTORS) + len(_STEPS), axis=0)
            trials[:, constraint] = np.vstack(
                [np.outer(_FACTORS, current), current + np.outer(_STEPS, step * (excess[constraint] > 0))]
            )
            multipliers, value = best_of(trials)
        if len(active) > 1:
            multipliers, value = best_of(np.multiply.outer(_FACTORS, multipliers))
        enough = before + 0.003 * (value - unpriced) if thorough else 0.97 * before
        if (value >= np.minimum(0, enough)).sum() == 0 or (value >= 0).all():
            break
    return (
        constant - room @ multipliers,
        np.split(all_terms + all_uses @ multipliers, starts[1:-1]),
        multipliers,
    )
