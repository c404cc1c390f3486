"""What the options of each domain do to the system, whatever the other domains choose. Every bound starts here.

All is at one time and one value of the frailty, where the components are independent. A *block* is a module whose
variables are all in one domain, so that its probability P of working is known for each option. Let s be the system's
reliability with the block down over that with it up: 0 for a block in series, and near 1 for one that hardly matters.
The reliability h is then in proportion to D = P + s (1 - P). Going from the best of the box to an allocation v one
block at a time, and with the highest s in the box for each,

    h_worst prod_b D_b(v) / D_b(worst)  <=  h(v)  <=  h_best prod_b D_b(v) / D_b(best).

Both are equalities where the blocks are in series. The cost of a block's deaths is

    h(v) (deaths_up + s deaths_down) / D,

which is also least at the highest s. So the box has bounds in which each domain has a term of its own. An open
option counts with its top where more reliability would help, and with its bottom where it would hurt.
"""

from dataclasses import dataclass

import numpy as np

from ..._util.arrays import Floats
from .box import Box
from .grid import Grid
from .tree import ROUNDING, Branch, Node, Series, State, Table

_LEAST = 1e-250
"""Keeps quotients finite. Where it takes effect, the system has as good as surely failed."""


@dataclass
class Effect:
    """Of one domain's options, as [option, time, frailty]."""

    loss: Floats
    """-log of the product of D(v) / D(best) over its blocks."""
    bottom_loss: Floats
    """The same at the bottom of each option. It differs for the open ones."""
    worst_loss: Floats
    """[time, frailty]: the same at D(worst)."""
    deaths: Floats | None
    """The least cost of its deaths, over h(v)."""
    refund: Floats | None
    """The most that its deaths can save, as a negative cost, where refreshing costs more than replacing."""
    weakness: Floats
    """[option]: roughly how much reliability is lost. The search splits the domain where this varies most."""

    def __add__(self, other: "Effect") -> "Effect":
        def plus(a: Floats | None, b: Floats | None) -> Floats | None:
            return None if a is None or b is None else a + b

        deaths, refund = plus(self.deaths, other.deaths), plus(self.refund, other.refund)
        losses = (
            self.loss + other.loss,
            self.bottom_loss + other.bottom_loss,
            self.worst_loss + other.worst_loss,
        )
        return Effect(*losses, deaths, refund, self.weakness + other.weakness)


class Envelope:
    """The best and the worst of a box, and the effect of each domain, at the grid's first so many `times`.

    `stake` [time] says how much a loss of reliability matters at each time, for `Effect.weakness`.
    """

    def __init__(self, grid: Grid, box: Box, times: int, stake: Floats) -> None:
        self.grid, self.box, self.times = grid, box, times
        self._blocks: dict[Node, tuple[Table, Table]] = {}
        self._states: dict[Node, tuple[State, State]] = {}
        self.best, self.worst = self._upwards(grid.tree)
        grid.reserve(sum(top.p.size for top, _ in self._blocks.values()) * (1 + box.has_open_options))
        self._stake = stake[:, None] * grid.weights[:times] * self.best.p
        self._effects: dict[int, Effect] = {}
        self._downwards(grid.tree, None, None)
        self.effects = [self._effects[number] for number in range(len(box.domains))]

    def _upwards(self, node: Node) -> tuple[State, State]:
        numbers = self.box.domain_of[node.variables]
        if (numbers == numbers[0]).all():
            domain = self.box.domains[numbers[0]]
            top, bottom = self._blocks[node] = self.grid.ranges(node, domain.options, domain.tops, self.times)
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
        if node in self._blocks:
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
        for child, own_least, own_typical in zip(node.children, sure, likely, strict=True):
            self._downwards(child, _chained(least, *own_least), _chained(typical, *own_typical))

    def _effect(self, block: Node, least: Floats | None, typical: Floats | None) -> Effect:
        (top, bottom), copies = self._blocks[block], block.copies
        self.grid.meter.count(34 if top is bottom else 56, top.p.size)

        def loss_of(table: Table) -> tuple[Floats, Floats, Floats]:
            """The loss, D, and how far P is below the best."""
            d = np.maximum(table.p if least is None else 1 - least + least * table.p, _LEAST)
            shortfall = table.below(top.best)
            loss = np.log1p((shortfall if least is None else least * shortfall) / d)
            return loss if copies == 1 else copies * loss, d, shortfall

        def deaths_of(table: Table, sign: int) -> Floats:
            """deaths_up + s deaths_down, for all the copies."""
            up, down = table.deaths_up[sign], table.deaths_down[sign]
            return np.asarray(copies * (up if least is None else up + (1 - least) * down))

        loss, d, shortfall = loss_of(top)
        bottom_loss = loss if top is bottom else loss_of(bottom)[0]
        deaths = refund = None
        if len(top.deaths_up):
            deaths = np.minimum(deaths_of(bottom, 0), 1e50 * d) / d
        if len(top.deaths_up) == 2:
            # At the end of a bounded law a block's units still die, though it has surely failed.
            with_block_up = np.minimum((self.best.p + _LEAST) / (top.best.p + _LEAST), 1)
            refund = with_block_up * deaths_of(top, 1)
        weight = (self._stake if typical is None else self._stake * typical) / np.maximum(top.best.p, 0.1)
        weakness = copies * (shortfall.reshape(len(loss), -1) @ weight.ravel())
        return Effect(loss, bottom_loss, bottom_loss.max(axis=0), deaths, refund, weakness)


def _chained(outer: Floats | None, birnbaum: Floats, given_up: Floats) -> Floats:
    """1 - s of a child, from that of its parent, and its own Birnbaum measure and h(1_i) within the parent.

    It is rounded down. A tiny s that came out as 0 would credit a nearly dead child's spares with a vast gain.
    """
    if outer is not None:
        birnbaum, given_up = outer * birnbaum, 1 - outer + outer * given_up
    return np.asarray(np.minimum(birnbaum / np.maximum(given_up, _LEAST), 1) * (1 - ROUNDING))
