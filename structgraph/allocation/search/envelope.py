"""What the options of each domain do to the system, whatever the other domains choose. Every bound starts here.

All is at one point, where the blocks are independent. Here a *piece* is a largest module whose variables are all in one
domain, so that its probability P of working is known for each option. The system's reliability h is linear in P:

    h = h(piece up) D,        D = P + s (1 - P),        s = h(piece down) / h(piece up).

So s is 0 for a piece in series, and near 1 for one that hardly matters. It depends on the other pieces' options.

1. Start from the *best* of the box, in which each piece has its highest P, and go to an allocation v one piece at a
   time. Each step multiplies h by D(v) / D(best), which is at most 1, and rises with s. At the box's highest s,

       h(v)  <=  h_best prod_pieces D(v) / D(best)  =  h_best exp(-sum_domains loss).

2. Start from the *worst* instead. Each step multiplies h by D(v) / D(worst), which is at least 1, and falls with s. So

       h(v)  >=  h_worst prod_pieces D(v) / D(worst)  =  h_worst exp(sum_domains (worst_loss - loss)).

   Both are equalities where the pieces are in series.

3. A piece's running cost counts while the system is up. Of it, `costs_up` comes while the piece is up. So it adds

       h(piece up) costs_up + h(piece down) costs_down  =  h(v) (costs_up + s costs_down) / D.

   The last factor goes one way from s = 0 to s = 1. A cost comes from a block that works, and among independent blocks
   that makes its piece no less likely to be up. Then costs_up / P is at least costs_down / (1 - P), and the factor is
   least at the highest s. But within a tied module, a unit that dies is news that its neighbours are dead. So a piece
   that holds one takes the lesser of that and the value at s = 0.

4. For the highest s, note that 1 - s is the piece's Birnbaum measure over h(piece up). Each module gives the pair of
   those for which that is least (`Branch.criticality`), and `_chained` carries it down the tree. In series the two are
   one product, taken at its lowest. Elsewhere the first is bounded from below and the second from above.

An *open* option stands for a choice and all later ones. It counts with the top of those where more reliability would
help, and with their bottom where it would hurt.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..._util.arrays import Floats
from .box import Box
from .grid import Grid
from .tied import Tied
from .tree import ROUNDING, Branch, Node, OptionTable, Series, State

_LEAST = 1e-250
"""Keeps quotients finite. Where it takes effect, the system has as good as surely failed."""
_WORSE_OPTIONS, _WORSE_IN_ALL = 0.25, 0.2
"""In a domain's share, how much its options worse than the centre count against those that are better; and the most
that they count in all the domains together. They are seldom close calls, so they can bear a looser bound."""


def separated(exponents: Sequence[Floats], centre: Sequence[int]) -> Iterator[tuple[Floats, Floats]]:
    """A product of one factor for each domain, bounded by a sum. Each x_d is [option, time, point].

    Gives shares w_d that sum to 1, and exponents z_d, such that exp(-sum x_d) <= sum w_d exp(-z_d).

    With z_d = sum x(centre) + (x_d - x_d(centre)) / w_d, the sum of w_d z_d is that of the x_d, so this is Jensen's
    inequality, or Hoelder's. The `centre` is any one option of each domain. There this is an equality, and near it off
    by the second order. A domain's share follows how far its x_d can move.
    """
    at_centre = [x[option] for x, option in zip(exponents, centre, strict=True)]
    better = [middle - x.min(axis=0) for x, middle in zip(exponents, at_centre, strict=True)]
    worse = [x.max(axis=0) - middle for x, middle in zip(exponents, at_centre, strict=True)]
    # With this cap no z_d falls far below 0, so no term runs away.
    weight = _WORSE_IN_ALL / np.maximum(sum(worse), _WORSE_IN_ALL / _WORSE_OPTIONS)
    reaches = [down + weight * up + 1e-300 for down, up in zip(better, worse, strict=True)]
    total, whole = sum(at_centre) * (1 - ROUNDING), sum(reaches)
    for x, middle, reach in zip(exponents, at_centre, reaches, strict=True):
        share = np.maximum(reach / whole, 1e-300)
        z = x - middle
        z /= share
        z += total
        yield share, z


def over_points(values: Floats, weights: Floats) -> Floats:
    """[option, time]: the weighted sum over the points."""
    return np.asarray(np.einsum("oty,ty->ot", values, weights))


@dataclass
class Effect:
    """Of one domain's options, as [option, time, point]."""

    loss: Floats
    """-log of the product of D(v) / D(best) over its pieces."""
    bottom_loss: Floats
    """The same at the bottom of each option. It differs for the open ones."""
    worst_loss: Floats
    """[time, point]: the same at D(worst)."""
    costs: Floats | None
    """The least of its running cost, over h(v)."""
    refund: Floats | None
    """The most that its negative costs can save, as a negative cost."""
    weakness: Floats
    """[option]: roughly how much reliability is lost. The search splits the domain where this varies most."""

    def __add__(self, other: "Effect") -> "Effect":
        def plus(a: Floats | None, b: Floats | None) -> Floats | None:
            return None if a is None or b is None else a + b

        costs, refund = plus(self.costs, other.costs), plus(self.refund, other.refund)
        losses = (
            self.loss + other.loss,
            self.bottom_loss + other.bottom_loss,
            self.worst_loss + other.worst_loss,
        )
        return Effect(*losses, costs, refund, self.weakness + other.weakness)


class Envelope:
    """The best and the worst of a box, and the effect of each domain, at the grid's first so many `times`.

    `stake` [time] says how much a loss of reliability matters at each time, for `Effect.weakness`.
    """

    def __init__(self, grid: Grid, box: Box, times: int, stake: Floats) -> None:
        self.grid, self.box, self.times = grid, box, times
        self._pieces: dict[Node, tuple[OptionTable, OptionTable]] = {}
        self._states: dict[Node, tuple[State, State]] = {}
        self.best, self.worst = self._upwards(grid.tree)
        grid.reserve(sum(top.p.size for top, _ in self._pieces.values()) * (1 + box.has_open_options))
        self._stake = stake[:, None] * grid.weights[:times] * self.best.p
        self._effects: dict[int, Effect] = {}
        self._downwards(grid.tree, None, None)
        self.effects = [self._effects[number] for number in range(len(box.domains))]

    def _upwards(self, node: Node) -> tuple[State, State]:
        numbers = self.box.domain_of[node.variables]
        if (numbers == numbers[0]).all():
            domain = self.box.domains[numbers[0]]
            top, bottom = self._pieces[node] = self.grid.ranges(node, domain.options, domain.tops, self.times)
            states = top.best, bottom.worst
        else:
            assert isinstance(node, Branch)
            best, worst = zip(*map(self._upwards, node.children), strict=True)
            states = node.state(best), node.state(worst)
            self.grid.meter.count(4 * node.effort, states[0].p.size)
        self._states[node] = states
        return states

    def _downwards(self, node: Node, least: Floats | None, typical: Floats | None) -> None:
        """`least` is the least that 1 - s can be for the node, and `typical` a guess at it. None stands for 1."""
        if node in self._pieces:
            number, effect = int(self.box.domain_of[node.variables[0]]), self._effect(node, least, typical)
            self._effects[number] = self._effects[number] + effect if number in self._effects else effect
            return
        assert isinstance(node, Branch)
        if isinstance(node, Series) and least is None:
            for child in node.children:
                self._downwards(child, None, None)
            return
        best, worst = zip(*(self._states[child] for child in node.children), strict=True)
        sure, likely = node.criticality(best, worst), node.criticality(worst, worst)
        for child, child_least, child_typical in zip(node.children, sure, likely, strict=True):
            self._downwards(child, _chained(least, *child_least), _chained(typical, *child_typical))

    def _effect(self, piece: Node, least: Floats | None, typical: Floats | None) -> Effect:
        (top, bottom), copies = self._pieces[piece], piece.copies
        self.grid.meter.count(34 if top is bottom else 56, top.p.size)

        def loss_of(table: OptionTable) -> tuple[Floats, Floats, Floats]:
            """The loss, D, and how far P is below the best."""
            d = np.maximum(table.p if least is None else 1 - least + least * table.p, _LEAST)
            shortfall = table.below(top.best)
            loss = np.log1p((shortfall if least is None else least * shortfall) / d)
            return loss if copies == 1 else copies * loss, d, shortfall

        def costs_of(table: OptionTable, sign: int) -> Floats:
            """costs_up + s costs_down, for all the copies."""
            up, down = table.costs_up[sign], table.costs_down[sign]
            return np.asarray(copies * (up if least is None else up + (1 - least) * down))

        loss, d, shortfall = loss_of(top)
        bottom_loss = loss if top is bottom else loss_of(bottom)[0]
        costs = refund = None
        if len(top.costs_up):
            costs = np.minimum(costs_of(bottom, 0), 1e50 * d) / d
            if least is not None and any(isinstance(node, Tied) for node in piece.walk()):
                costs = np.minimum(costs, copies * bottom.costs_up[0] / np.maximum(top.p, _LEAST))
        if len(top.costs_up) == 2:
            # A piece may still have costs at the time when it has surely failed, so h(v) / D won't do here.
            with_piece_up = np.minimum((self.best.p + _LEAST) / (top.best.p + _LEAST), 1)
            refund = with_piece_up * costs_of(top, 1)
        weight = (self._stake if typical is None else self._stake * typical) / np.maximum(top.best.p, 0.1)
        weakness = copies * (shortfall.reshape(len(loss), -1) @ weight.ravel())
        return Effect(loss, bottom_loss, bottom_loss.max(axis=0), costs, refund, weakness)


def _chained(outer: Floats | None, birnbaum: Floats, given_up: Floats) -> Floats:
    """1 - s of a child, from that of its parent, and its own Birnbaum measure and h(1_i) within the parent.

    It is rounded down. A tiny s that came out as 0 would credit a nearly dead child's spares with a vast gain.
    """
    if outer is not None:
        birnbaum, given_up = outer * birnbaum, 1 - outer + outer * given_up
    return np.asarray(np.minimum(birnbaum / np.maximum(given_up, _LEAST), 1) * (1 - ROUNDING))
