"""The average over several frailties: the system's, and one for each group with a copula of its own.

Given the system's frailty y_0 the groups are independent, and given its own y_g so are a group's members. So each
group is worked out by itself, on its own nodes, and then averaged for each node of y_0:

    E[f(y_g) | y_0 = node k] = sum_j K[k, j] f(node j),        K[k, j] = integral L_j(y) density(y | node k) dy,

where L_j is the Lagrange polynomial of node j on its panel. No product of the groups' grids is ever formed.

All the times share the nodes. They are Gauss-Legendre nodes on panels, whose order rises until two orders agree.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre

from .._util import quadrature
from .._util.arrays import Floats, Ints
from .._util.errors import AccuracyError
from .base import Dependence, Frailty
from .frailty import FrailtyModel
from .gauss_rules import GaussRule, reach
from .independence import NoFrailty
from .shared_nodes import SharedFrailty, rounded_up

TOLERANCE = 2e-8
"""What the averages are good to."""
_AGREEMENT = 5e-7
"""When two rules differ by this, the error of the finer is well within the tolerance."""
_PANEL, _ROUNDING = 4.0, 16.0
"""A panel's width; and the step to which a range's ends are rounded, so that other times and spares share it."""
_TAILS = (1e-14, 1e-18, 1e-26, 1e-40, 1e-80, 1e-150, 1e-240)
"""What may be left out of a frailty's law is rounded down to one of these, for the same reason."""
_SHORT_SPAN = 128.0
"""A law that is no wider has nodes throughout, wherever the members fail."""
_DOUBLING = _PANEL * (2.0 ** np.arange(1, 24) - 1)
"""The distances of the edges from where the panels are of one width."""
_MOST_NODES, _MOST_ENTRIES = 30_000, 2e7
_UNSURE = (-640, 6.46)
"""Between these log hazards, neither probability is `log_hazards.TINY`."""
NIL = 1e-30
"""A reliability that is surely below this, but can't be resolved, is given as 0."""
_TOO_STRONG = (
    "the average over the copulas didn't converge, so no number is given. With standby, groups or shocks, keep "
    "Kendall's tau below about 0.95, and a group's copula either equal to the system's or clearly stronger."
)


class Fineness(NamedTuple):
    order: int
    splits: int = 1
    """Each panel is cut into so many."""


_LADDER = (Fineness(9), Fineness(13), Fineness(19), *(Fineness(14, 2**k) for k in range(1, 7)))


@dataclass(frozen=True)
class Axis:
    """The nodes of one frailty."""

    frailty: Frailty
    weights: Floats
    """[node] for the system's frailty. For a group's, the transition matrix K [node of the system's, node]."""


@dataclass(frozen=True)
class Frailties:
    system: Axis
    groups: tuple[Axis, ...] = ()


class Span(NamedTuple):
    """Where a frailty has nodes. Panels are of one width between `fine` and `last`, and double from there down."""

    first: float
    fine: float
    last: float


_ONLY_NODE = Axis(NoFrailty(), np.ones(1))


@dataclass(frozen=True)
class NestedDependence:
    outer: Dependence
    inner: tuple[FrailtyModel, ...]
    """For each group."""

    def average(
        self,
        given: Callable[[Ints, Frailties], Floats],
        log_hazards: Sequence[Floats],
        members: int,
        floor: Floats,
        nil: float = NIL,
    ) -> Floats:
        """`given(rows, frailties)` [row, column] on nodes that make it accurate relative to itself plus `floor`.

        `log_hazards` are those of the members [row, member]: of all, and then of each group's. For `nil`, see `NIL`.
        """
        rows = np.arange(len(floor))
        if self.outer.independent and not self.inner:
            return given(rows, Frailties(_ONLY_NODE))
        members, copulas = rounded_up(members), (self.outer, *self.inner)

        def spans_for(tails: tuple[float, float]) -> list[Span | None]:
            pairs = zip(copulas, log_hazards, strict=True)
            return [
                _span(c, members, tails, hazards) if isinstance(c, FrailtyModel) else None
                for c, hazards in pairs
            ]

        # The smaller the probabilities turn out, the further the frailties' tails must be followed.
        usual = (_TAILS[0], _TAILS[0])
        spans = spans_for(usual)
        answer = given(rows, self._frailties(members, spans, _LADDER[0]))
        if (tails := _tails(np.maximum(answer - 100 * _TAILS[0], 0) + floor)) != usual:
            spans = spans_for(tails)
            answer = given(rows, self._frailties(members, spans, _LADDER[0]))
        error = np.full(answer.shape, math.inf)
        for fineness in _LADDER[1:]:
            try:
                frailties = self._frailties(members, spans, fineness)
            except AccuracyError:
                break
            finer = given(rows, frailties)
            error[rows], answer[rows] = np.abs(finer - answer[rows]), finer
            rows = rows[~(error[rows] <= _AGREEMENT * (np.abs(finer) + floor[rows])).all(axis=1)]
            if not len(rows):
                return answer
        unresolved = ~(error <= _AGREEMENT * (np.abs(answer) + floor))
        if not unresolved[:, 1:].any() and (np.abs(answer[rows, 0]) + error[rows, 0] < nil).all():
            answer[rows, 0] = 0
            return answer
        if tails == usual or len(floor) == 1:
            raise AccuracyError(_TOO_STRONG)
        # A row far out in a tail widens the spans of all, which leaves no room to refine them. So they part.
        for some in np.array_split(rows, min(len(rows), 2)):
            of_some = [hazards[some] for hazards in log_hazards]
            answer[some] = self.average(partial(_among, given, some), of_some, members, floor[some], nil)
        return answer

    def _frailties(self, members: int, spans: Sequence[Span | None], fineness: Fineness) -> Frailties:
        system = _ONLY_NODE
        if isinstance(self.outer, FrailtyModel) and spans[0]:
            system = _marginal_axis(self.outer, members, spans[0], fineness)
        pairs = zip(self.inner, spans[1:], strict=True)
        return Frailties(
            system, tuple(self._group_axis(c, members, s, fineness, system) for c, s in pairs if s)
        )

    def _group_axis(
        self, copula: FrailtyModel, members: int, span: Span, fineness: Fineness, system: Axis
    ) -> Axis:
        if not isinstance(system.frailty, SharedFrailty):
            axis = _marginal_axis(copula, members, span, fineness)
            return Axis(axis.frailty, axis.weights[None])
        assert isinstance(self.outer, FrailtyModel)
        return nested_axis(copula, span, fineness, self.outer, system.frailty.used[0][0])


def _among(
    given: Callable[[Ints, Frailties], Floats], some: Ints, rows: Ints, frailties: Frailties
) -> Floats:
    return given(some[rows], frailties)


def _tails(scale: Floats) -> tuple[float, float]:
    """What may be left out of the frailty below and above, for answers [row, column] of this size.

    The long lives come from a low frailty, and the failures from a high one.
    """
    below, above = (TOLERANCE / 100 * sizes.min() for sizes in (np.delete(scale, 1, axis=1), scale[:, 1:]))
    return next((tail for tail in _TAILS if tail <= below), _TAILS[-1]), next(
        (tail for tail in _TAILS if tail <= above), _TAILS[-1]
    )


def _span(copula: FrailtyModel, members: int, tails: tuple[float, float], log_hazards: Floats) -> Span:
    """Beyond the span, the frailty has less probability than the `tails`, or all the members have surely failed."""
    first, last = (reach(copula, members, tail)[side] for side, tail in enumerate(tails))
    if last - first <= _SHORT_SPAN:
        return Span(first, first, last)
    # A member that is sure to work, or to have failed, is so whatever the frailty.
    turns = -copula.log_generator(
        np.append(log_hazards[(_UNSURE[0] < log_hazards) & (log_hazards < _UNSURE[1])], 0)
    )
    fine = _ROUNDING * np.floor((min(turns.min(), 0) - 2 * _PANEL) / _ROUNDING)
    failed = _ROUNDING * np.ceil((turns.max() + copula.noise.edges[-1]) / _ROUNDING)
    last = min(last, max(failed, first + _PANEL))
    return Span(first, float(np.clip(fine, first, last)), float(last))


def _edges(span: Span, splits: int, more: Floats) -> Floats:
    if (span.last - span.fine) / _PANEL > _MOST_NODES:
        raise AccuracyError(_TOO_STRONG)
    even = _PANEL * np.arange(math.floor(span.fine / _PANEL), math.ceil(span.last / _PANEL) + 1)
    doubling = even[0] - _DOUBLING
    edges = np.unique(np.clip([*even, *doubling, *more], span.first, span.last))
    return _split(edges, splits)


def _split(edges: Floats, splits: int) -> Floats:
    """With each panel cut into so many, along the last axis."""
    inner = edges[..., :-1, None] + np.diff(edges)[..., None] * np.arange(splits) / splits
    return np.concatenate([inner.reshape(*edges.shape[:-1], -1), edges[..., -1:]], axis=-1)


def _gauss_nodes(left: Floats, right: Floats, order: int) -> tuple[Floats, Floats]:
    """The nodes and the weights, each [panel, node]."""
    x, weights = legendre.leggauss(order)
    half = (right - left)[:, None] / 2
    return left[:, None] + half * (x + 1), half * weights


def _shared(copula: FrailtyModel, y: Floats, weights: Floats) -> Axis:
    if len(y) > _MOST_NODES:
        raise AccuracyError(_TOO_STRONG)
    return Axis(SharedFrailty(copula, [GaussRule(y, np.ones(len(y)), 0, 0)], [len(y)]), weights)


@lru_cache(maxsize=64)
def _marginal_axis(copula: FrailtyModel, members: int, span: Span, fineness: Fineness) -> Axis:
    """Nodes that follow the frailty's own law. One more stands for all of it beyond the span."""
    law = copula.frailty_law(members)
    _, panels = quadrature.integrate(
        lambda _, y: np.exp(law.log_density(y))[..., None], law.edges[None], 1, 1e-8
    )
    resolving = np.append(panels.left, law.edges[-1])
    beyond = _split(np.union1d(resolving[resolving > span.last], span.last + _DOUBLING), fineness.splits)
    edges = np.unique(
        np.clip([*_edges(span, fineness.splits, resolving), *beyond], law.edges[0], law.edges[-1])
    )
    y, weights = _gauss_nodes(edges[:-1], edges[1:], fineness.order)
    y, weights = (
        np.append(y, law.atoms),
        np.append(weights * np.exp(law.log_density(y)), np.exp(law.log_masses)),
    )
    inside = np.flatnonzero((span.first <= y) & (y <= span.last))
    inside = inside[np.argsort(y[inside])]
    return _shared(
        copula, np.append(y[inside], span.last), np.append(weights[inside], weights[y > span.last].sum())
    )


@lru_cache(maxsize=32)
def nested_axis(
    copula: FrailtyModel, span: Span, fineness: Fineness, outer: FrailtyModel, rule: GaussRule
) -> Axis:
    """A group's nodes, and its matrix K for the nodes of the `rule`. What is beyond the span goes to the end nodes."""
    edges, order = _edges(span, fineness.splits, np.empty(0)), fineness.order
    y = _gauss_nodes(edges[:-1], edges[1:], order)[0].ravel()
    if len(y) * len(rule.y) > _MOST_ENTRIES:
        raise AccuracyError(_TOO_STRONG)
    law = copula.nested_law(outer, rule.y)
    cuts = np.tile(np.r_[edges, span.last + _DOUBLING[:8]], (len(rule.y), 1))
    cuts = np.hstack([cuts, _split(np.sort(law.edges), min(fineness.splits, 8))])
    ends = law.edges.min(axis=1, keepdims=True), law.edges.max(axis=1, keepdims=True)
    pieces = quadrature.Panels.between(np.sort(np.clip(cuts, *ends)))
    points, masses = _gauss_nodes(pieces.left, pieces.right, order + 2)
    masses *= np.exp(law.log_density(pieces.rows, points))
    panel = np.clip(np.searchsorted(edges, pieces.right) - 1, 0, len(edges) - 2)
    x = legendre.leggauss(order)[0]
    local = 2 * (points - edges[panel, None]) / np.diff(edges)[panel, None] - 1
    local = np.where(np.abs(local) > 1, np.sign(local) * x[-1], local)
    transition = np.zeros((len(rule.y), len(edges) - 1, order))
    to_series = np.asarray(np.linalg.inv(chebyshev.chebvander(x, order - 1)), float)
    np.add.at(transition, (pieces.rows, panel), quadrature.lagrange_sums(local, masses, to_series))
    # Subnormal numbers would slow the matrix products down.
    return _shared(copula, y, np.where(np.abs(transition) < 1e-290, 0, transition).reshape(len(rule.y), -1))
