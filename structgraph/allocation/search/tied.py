"""`Tied`: a module within which groups or shocks tie the children together.

Its table is averaged over those causes, so the rest of the system is independent of it at each point of the grid.
A bound can't look inside, so the module's variables are always chosen together, in one domain.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from ..._util.arrays import Floats, Ints
from ...reliability.grouped.stages import Counts, Stage, Stages, times_matrix
from .tree import Node, OptionTable, Parent

_POINTS = 6000
"""Rows times nodes at a time, so that the arrays stay in the processor's cache."""


class ShockLeaf(Node):
    """It has a variable if it is a beta factor's, and its law follows that variable's option."""

    def __init__(self, shock: int, variables: Sequence[int]) -> None:
        self.variables, self.shock = np.array(variables, np.int64), shock


class Tied(Parent):
    stages: Stages
    """Its slots are the children."""

    def operations(self, kernels: Mapping[int, Floats], nodes: int) -> float:
        """For one option and time, on so many nodes of its own."""
        within_groups = sum(
            step.children.size * kernels[stage.group].shape[1]
            for stage in self.stages.stages
            for step in stage.own
            if stage.group is not None
        )
        return 12 * (self.stages.branches[0] * nodes + within_groups)

    def table(self, children: Sequence[OptionTable], kernels: Mapping[int, Floats]) -> OptionTable:
        """The children in a copula group are on the nodes of its frailty."""
        options, times = max(len(child.p) for child in children), children[0].p.shape[1]
        widest = max(child.p.shape[-1] for child in children)
        option, time = np.divmod(np.arange(options * times), times)
        chunks = []
        for at in range(0, len(time), at_once := max(_POINTS // widest, 16)):
            some = slice(at, at + at_once)
            rows = [(option[some] if len(child.p) > 1 else 0, time[some]) for child in children]
            chunks.append(self._figures(children, rows, kernels))
        # A nested frailty's kernel may have small negative weights.
        works, fails = (np.concatenate(side, axis=1) for side in zip(*chunks, strict=True))
        works, fails = (side.reshape(len(side), options, times, -1) for side in (works, fails))
        signs = np.array([1, -1])[: len(works) - 1, None, None, None]
        costs = (signs * np.maximum(signs * side[1:], 0) for side in (works, fails))
        return OptionTable(np.clip(works[0], 0, 1), np.clip(fails[0], 0, 1), *costs)

    def _figures(
        self,
        children: Sequence[OptionTable],
        rows: Sequence[tuple[Ints | int, Ints]],
        kernels: Mapping[int, Floats],
    ) -> tuple[Floats, Floats]:
        """Where the module works, and where it has failed: the probability, and then the costs of each sign.

        Costs travel through the diagram as the derivative of the probabilities would.
        """
        signs = range(len(children[0].costs_up))
        arriving, costs = np.ones((1, 1, 1)), [np.zeros((1, 1, 1)) for _ in signs]
        for stage in self.stages.stages:
            tables = [(children[member.slot], rows[member.slot]) for member in stage.members]
            counts = [
                Counts.of(table.p[at], table.q[at], member.copies)
                for (table, at), member in zip(tables, stage.members, strict=True)
            ]
            kernel = None if stage.group is None else kernels[stage.group].T
            arrivals = stage.arrivals(counts)
            outcomes = arrivals[-1] if kernel is None else times_matrix(arrivals[-1], kernel)
            for sign in signs:
                costs[sign] = stage.step.forward(outcomes, costs[sign])
                for spared, places in stage.exposures:
                    by_count = {at: _by_count(*tables[at], sign, counts[at]) for at in places}
                    by_outcome = _through(stage, counts, arrivals, by_count)
                    by_outcome = by_outcome if kernel is None else times_matrix(by_outcome, kernel)
                    exposed = arriving if spared is None else arriving * spared[:, None, None]
                    costs[sign] = costs[sign] + stage.step.forward(by_outcome, exposed)
            arriving = stage.step.forward(outcomes, arriving)
        ends, layers = np.stack(np.broadcast_arrays(arriving, *costs)), self.stages.layers
        return np.einsum("n,snry->sry", layers.works, ends), np.einsum("n,snry->sry", layers.fails, ends)


def _by_count(table: OptionTable, rows: tuple[Ints | int, Ints], sign: int, counts: Counts) -> Floats:
    """A layer's costs, by the number of its components that worked just before."""
    up, down, copies = table.costs_up[sign][rows], table.costs_down[sign][rows], len(counts.others)
    if copies == 1:
        return np.stack([down, up])
    total = np.zeros_like(counts.everyone)
    total[1:] += copies * up * counts.others
    total[:-1] += copies * down * counts.others
    return total


def _through(
    stage: Stage, counts: Sequence[Counts], arrivals: Sequence[Floats], costs: Mapping[int, Floats]
) -> Floats:
    """The costs of some members, by the stage's outcome."""
    if not stage.own:
        return costs[0]
    first = min(costs)
    total = stage.own[first].forward(costs[first], arrivals[first])
    for at in range(first + 1, len(stage.own)):
        total = stage.own[at].forward(counts[at].everyone, total)
        if at in costs:
            total += stage.own[at].forward(costs[at], arrivals[at])
    return total
