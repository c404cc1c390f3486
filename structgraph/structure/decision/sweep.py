"""A diagram from a frontier sweep: all the states of a level are one array, and equal ones are merged."""

import numpy as np
from numpy.typing import NDArray

from ... import progress
from ...caps import Caps
from ..network import PERFECT
from .diagram import FAILS, WORKS, Level
from .frontier import Frontier, States
from .groups import Groups
from .reach import Reach
from ..refusal import check_memory
from .wiring import Wiring

UNDECIDED = 2
"""The first node of a level that is no constant, and so the root of a sweep."""


def sweep(wiring: Wiring, order: list[list[int]], caps: Caps) -> list[Level]:
    """The levels, not yet reduced, for a network without voters."""
    two = len(wiring.terminals) == 2
    if not two:
        order = order[::-1]  # The order is narrow on its undecided side, and Groups remembers the other.
    frontier: Frontier = (Reach if two else Groups)(wiring, [step for steps in order for step in steps])
    widths = np.array([frontier.width[steps[-1]] for steps in order])
    salt = np.random.default_rng(0).integers(2**64, size=frontier.slots * frontier.words, dtype=np.uint64) | 1
    states = frontier.start()
    levels: list[Level] = []
    stored = 0
    with progress.task("Building the decision diagram", len(order)) as advance:
        for index, steps in enumerate(order):
            count, component = states.shape[-1], wiring.owner[steps[0]]
            # Levels to come that are as wide as the last will be about as large: refuse now, not after them.
            ahead = int((widths[index:] >= widths[index - 1]).sum()) if index else 1
            needed = stored + count * (8 * ahead + 8 * frontier.state_bytes + 128)
            check_memory("the decision diagram", needed, caps)
            first_up = 0 if component == PERFECT else count
            if first_up:
                states = np.concatenate([states, states], axis=-1)
            target = np.full(states.shape[-1], UNDECIDED, np.int32)
            for step in steps:
                won, lost = frontier.advance(states, step, slice(first_up, None))
                target[won & (target == UNDECIDED)] = WORKS
                target[lost & (target == UNDECIDED)] = FAILS
            going = np.flatnonzero(target == UNDECIDED)
            states, merged = _distinct(states.take(going, axis=-1), salt)
            target[going] = merged + UNDECIDED
            constants = np.array([FAILS, WORKS], np.int32)
            low, high = (np.concatenate([constants, half]) for half in (target[:count], target[first_up:]))
            levels.append(Level(component, low, high))
            stored += low.nbytes + high.nbytes
            advance(1)
    return levels


def _distinct(states: States, salt: NDArray[np.uint64]) -> tuple[States, NDArray[np.intp]]:
    """The states without repeats, and the place of each state among them."""
    rows = states.reshape(len(salt), -1)
    # The hash only brings equal states together. They are then compared in full, so a clash does no harm.
    key = np.zeros(rows.shape[1], np.uint64)
    for row, factor in zip(rows, salt, strict=True):
        key += (row ^ (row >> 32) if row.itemsize == 8 else row) * factor
    by_key = np.argsort(key)
    states = states.take(by_key, axis=-1)
    new = np.ones(len(key), bool)
    new[1:] = (states[..., 1:] != states[..., :-1]).any(axis=(0, 1))
    place = np.empty(len(key), np.intp)
    place[by_key] = np.cumsum(new) - 1
    return states.compress(new, axis=-1), place
