"""The average over a frailty on nodes that many times share.

Each time is worked out with two Gauss rules of neighbouring orders. Where they agree, the finer one is the answer;
where they don't, the next pair is tried. Since the nodes are shared, what depends on the frailty alone is tabulated
once, for all times and all allocations.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._util import quadrature
from .._util.arrays import Floats, Ints
from .base import ConditionalSystem
from .frailty_laws import FrailtyCopula
from .frailty_values import FrailtyValues, excess_at
from .gauss_rules import ORDERS, GaussRule, gauss_rule

_AGREEMENT = 5e-9
"""When two rules differ by this, the error of the finer is below 1e-10."""
_TAIL = 2e-16
_OUTSIDE = 1e-10
"""The most that the frailty beyond the nodes may add, relative to a value plus its floor."""
_FEW_TIMES = 40
"""For fewer times, making the rules takes longer than adaptive quadrature."""
_TIMES_PER_TYPE, _FEWEST_TIMES, _MOST_TIMES = 4, 10, 32
"""Times taken at once. The nearer they are, the fewer nodes they need; but each type adds calls to NumPy."""
_FIRST_ORDER = ORDERS.index(104)
_FAILED = 1e-18
"""A system that works with no more probability than this has surely failed."""
_SEEN = 1e-3
"""If the system fails this often at the last node, its turn from working to failed is not hidden beyond the nodes."""
_PIECE = 2.0
"""A Chebyshev panel this wide fits the noise's density to 1e-11."""


class SharedFrailty(FrailtyValues):
    """The first few nodes of each of some rules, side by side: the same for every time."""

    def __init__(self, model: FrailtyCopula, rules: Sequence[GaussRule], counts: Sequence[int]) -> None:
        self.used = list(zip(rules, counts, strict=True))
        super().__init__(model, np.concatenate([rule.y[:count] for rule, count in self.used])[None])

    def later_excess(self, log_hazard: Floats, power: float) -> Floats:
        now = self.model.log_generator(log_hazard[:, 0])
        tables = [(_later_excess(self.model, rule, power), count) for rule, count in self.used]
        parts = [quadrature.Piecewise(table.edges, table.values[..., :count])(now) for table, count in tables]
        return np.maximum(np.hstack(parts), 0)


@lru_cache(maxsize=64)
def _later_excess(model: FrailtyCopula, rule: GaussRule, power: float) -> quadrature.Piecewise:
    """For each node y, as a function of the log generator u: the integral from u on of excess(u) density(y + u)."""
    density = _noise_density(model, rule)
    excess = excess_at(model, quadrature.nodes(density.edges[:-1], density.edges[1:]), power)
    # From each node to its panel's end, and then the whole panels that follow.
    within = (
        (quadrature.WEIGHTS - quadrature.ANTIDERIVATIVE) * (excess[:, None] * _PIECE / 2) @ density.values
    )
    within[:-1] += np.cumsum(within[:0:-1, :1], axis=0)[::-1]
    return quadrature.Piecewise(density.edges, within)


@lru_cache(maxsize=16)
def _noise_density(model: FrailtyCopula, rule: GaussRule) -> quadrature.Piecewise:
    """density(y + u) for each node y, over all the u at which it matters for any."""
    noise = model.noise
    edges = np.arange(noise.fine_edges[0] - rule.y[-1], noise.sure - rule.y[0] + _PIECE, _PIECE)
    u = quadrature.nodes(edges[:-1], edges[1:])[..., None]
    return quadrature.Piecewise(edges, np.exp(noise.log_density(np.minimum(u + rule.y, noise.sure + _PIECE))))


class _RuleSum(NamedTuple):
    average: Floats
    """[row, column]."""
    unseen: Floats
    """[row]: how much the frailty beyond the nodes may change it."""
    failed_from: Floats
    """[row]: the y from which the system has surely failed."""


def average_on_shared_nodes(
    model: FrailtyCopula, system: ConditionalSystem, floor: Floats
) -> tuple[Floats, Ints]:
    """The average [row, column], and the rows for which these rules can't give it."""
    answer, done, members = np.zeros(floor.shape), np.zeros(len(floor), bool), rounded_up(system.members)
    if len(floor) < _FEW_TIMES or gauss_rule(model, members, ORDERS[0], _TAIL) is None:
        return answer, np.arange(len(floor))
    log_generators = model.log_generator(system.log_hazards)
    in_time = np.argsort(log_generators.sum(axis=1))
    # From this y on nothing changes any more: at first, because every member has failed.
    settled = model.noise.sure - log_generators.min(axis=1)
    step, at_once = (
        _FIRST_ORDER,
        int(np.clip(_TIMES_PER_TYPE * log_generators.shape[1], _FEWEST_TIMES, _MOST_TIMES)),
    )

    def sums(rows: Ints, *steps: int) -> Iterator[_RuleSum]:
        rules = [rule for step in steps if (rule := gauss_rule(model, members, ORDERS[step], _TAIL))]
        return _sums(model, system, rows, rules, settled[rows].max(), log_generators[rows].max(axis=1))

    for at in range(0, len(in_time), at_once):
        rows = in_time[at : at + at_once]
        coarse, fine = sums(rows, step - 1, step)
        before = coarse.average
        while True:
            scale = fine.average + floor[rows]
            errors = np.maximum(np.abs(fine.average - before) / _AGREEMENT, fine.unseen[:, None] / _OUTSIDE)
            worst = (errors / scale).max(axis=1)
            answer[rows], done[rows] = fine.average, worst <= 1
            if system.ends_at_failure:
                later = (log_generators >= log_generators[rows[-1]]).all(axis=1)
                settled[later] = np.minimum(settled[later], fine.failed_from[-1])
            within_reach = scale.min(axis=1) * _OUTSIDE > 4 * _TAIL
            again = ~done[rows] & within_reach
            if not again.any() or step == len(ORDERS) - 1:
                break
            step, rows, before = step + 1, rows[again], fine.average[again]
            (fine,) = sums(rows, step)
        if again.sum() == at_once:
            break  # The dependence is too strong for these rules.
        # Far more accurate than need be: the next times begin with a lower order.
        if step > 1 and (worst[within_reach] < 1e-3).all():
            step -= 1
    return answer, np.flatnonzero(~done)


def _sums(
    model: FrailtyCopula,
    system: ConditionalSystem,
    rows: Ints,
    rules: list[GaussRule],
    settled: float,
    latest: Floats,
) -> Iterator[_RuleSum]:
    """The sum by each rule, with the nodes from `settled` on taken as one. `latest` is each row's highest generator."""
    counts = [min(int(np.searchsorted(rule.y, settled)) + 1, len(rule.y)) for rule in rules]
    weights = [
        np.append(rule.weights[: count - 1], rule.weights[count - 1 :].sum())
        for rule, count in zip(rules, counts, strict=True)
    ]
    frailties = [SharedFrailty(model, rules, counts)] * system.log_hazards.shape[1]
    values = system.given(rows, frailties, np.log(np.concatenate(weights))[None])
    for rule, weight, part in zip(
        rules, weights, np.split(values, np.cumsum(counts)[:-1], axis=1), strict=True
    ):
        # What turns between the nodes makes the rules differ. What turns beyond them, neither would see.
        unseen = 2 * _TAIL + np.where(rule.y[0] + latest > 0, rule.below, 0)
        unseen += np.where(part[:, -1, 1] > _SEEN * weight[-1], 0, rule.above)
        failed = part[..., 0] < _FAILED * weight
        yield _RuleSum(
            part.sum(axis=1), unseen, np.where(failed.any(axis=1), rule.y[failed.argmax(axis=1)], np.inf)
        )


def rounded_up(members: int) -> int:
    """To a power of 4, so that allocations share rules."""
    return int(4 ** max(3, math.ceil(math.log(members, 4))))
