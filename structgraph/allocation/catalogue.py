"""The banks that one type or component can have, within the stock and the limits."""

from collections.abc import Callable

import numpy as np

from .._util.arrays import Bools, Floats, Ints

MOST_BANKS = 20_000
"""For one variable. Mixing six options in up to 12 units gives about as many."""
_AT_ONCE = 512


class TooManyBanks(Exception):
    pass


def catalogue(
    most_units: int,
    takes: Floats,
    room: Floats,
    mixable: Bools,
    risk: Callable[[Ints], Floats] | None,
    units_count: bool,
) -> Ints:
    """[bank, option]: the units, by their number and then by option.

    `takes` is [option, resource], and `room` is infinite for a resource without a limit. Where reliability is the aim,
    `risk` gives the log of each bank's probability of failure. A bank is then dropped if another is as reliable and
    takes no more of anything: nor of the stock, if that is shared, as `units_count` says.
    """
    options = len(takes)
    with np.errstate(divide="ignore", invalid="ignore"):
        fitting = np.where(takes > 0, room / takes, np.inf).min(axis=1, initial=most_units)
    counts = np.arange(1, int(fitting.max()) + 1)
    banks = (counts[:, None, None] * np.eye(options, dtype=np.int64))[counts[:, None] <= fitting]
    if mixable.sum() > 1:
        pure = banks[banks[:, mixable].sum(axis=1) == 0]
        banks = np.vstack([pure, _mixed(most_units, takes, room, mixable, risk)])
        banks = banks[np.lexsort([*-banks.T[::-1], banks.sum(axis=1)])]
    if risk is None or not len(banks):
        return np.asarray(banks)
    return np.asarray(
        banks[undominated(np.column_stack([risk(banks), banks @ takes, banks.sum(axis=1) * units_count]))]
    )


def _mixed(
    most_units: int, takes: Floats, room: Floats, mixable: Bools, risk: Callable[[Ints], Floats] | None
) -> Ints:
    """The active banks, a unit at a time. What dominates a bank still does when the same unit is added to both."""
    units = np.eye(len(takes), dtype=np.int64)[mixable]
    banks, count, newest = [units[:0]], 0, np.zeros((1, len(takes)), np.int64)
    rivals = np.zeros((1 + takes.shape[1], 0))
    for _ in range(most_units):
        larger = (newest[:, None] + units).reshape(-1, len(takes))
        larger = larger[(larger @ takes <= room).all(axis=1)]
        larger = larger[np.lexsort(-larger.T[::-1])]
        newest = larger[np.diff(larger, axis=0, prepend=-1).any(axis=1)]
        if risk is not None and len(newest):
            figures = np.column_stack([risk(newest), newest @ takes])
            kept = undominated(figures) & ~(rivals[:, :, None] <= figures.T[:, None]).all(axis=0).any(axis=0)
            newest, rivals = newest[kept], np.hstack([rivals, figures[kept].T])
        if not len(newest):
            break
        banks.append(newest)
        if (count := count + len(newest)) > MOST_BANKS:
            raise TooManyBanks
    return np.vstack(banks)


def undominated(figures: Floats) -> Bools:
    """For each row, whether no other is as low in every column. Of equal rows, the first stays."""
    order = np.lexsort(figures.T[::-1])
    # In this order only an earlier row can dominate, and its first column is no higher.
    rest, kept = figures[order, 1:].T, np.zeros(len(order), bool)
    for start in range(0, len(order), _AT_ONCE):
        some = np.arange(start, min(start + _AT_ONCE, len(order)))
        rivals = np.append(np.flatnonzero(kept), some)
        beaten = rivals[:, None] < some
        for column in rest:
            beaten &= column[rivals, None] <= column[some]
        kept[some] = ~beaten.any(axis=0)
    return np.asarray(kept[np.argsort(order)])
