"""`Stages`: a decision diagram in which each copula group is one step.

The rest of the system can't tell all the states of a group's members apart. Those that it can't make one *outcome*,
and a small diagram of the group's own gives each outcome's probability, on the nodes of the group's frailty. These
are averaged, and then the group is to the system what a component with several states would be. The reliability is
linear in each group's probabilities, so the order of averaging doesn't matter, and the work adds up over the groups.

The passes are those of bdd/probability.py: from the end, each node's probability P of ending on one side; from the
start, the probability A of arriving there. All terms are positive. Arrays end in the axes [row, frailty node].
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..._util.arrays import Bools, Floats, Ints
from ...signature.binomials import Binomials
from .layers import Layer, Layers, TooWide, distinct_rows

_DENSE_BRANCHES = 64
"""Up to so many, a dense matrix is quicker than a sparse one."""


class Counts(NamedTuple):
    """The probabilities of each number of a layer's components working: among all but one, and among all."""

    others: Floats
    everyone: Floats

    @staticmethod
    def of(p: Floats, q: Floats, copies: int) -> "Counts":
        if copies == 1:
            return Counts(np.ones((1, 1, 1)), np.stack([q, p]))
        return Counts(*(side.reshape(-1, *p.shape) for side in _binomials(copies)(p.ravel(), q.ravel())))

    def given(self, by_count: Floats) -> tuple[Floats, Floats]:
        """The mean of a figure, given that one of the components is up, and that it is down."""
        if len(self.others) == 1:
            return by_count[1], by_count[0]
        return (self.others * by_count[1:]).sum(axis=0), (self.others * by_count[:-1]).sum(axis=0)


_binomials = lru_cache(maxsize=64)(Binomials)


@dataclass(frozen=True)
class Step:
    children: Ints
    """[outcome, node]: the node of the next step."""

    def backward(self, outcomes: Floats, after: Floats) -> Floats:
        """P at this step's nodes."""
        return np.asarray(np.einsum("ory,onry->nry", outcomes, after[self.children]))

    def forward(self, outcomes: Floats, arriving: Floats) -> Floats:
        """A at the next step's nodes."""
        branches = outcomes[:, None] * arriving
        return np.asarray(self._merge @ branches.reshape(self.children.size, -1)).reshape(
            -1, *branches.shape[2:]
        )

    def by_outcome(self, arriving: Floats, after: Floats, nodes: Bools | None = None) -> Floats:
        """For each outcome, the sum over these `nodes` of A times the P that it leads to."""
        if nodes is None:
            return np.asarray(np.einsum("nry,onry->ory", arriving, after[self.children]))
        return np.asarray(np.einsum("nry,onry->ory", arriving[nodes], after[self.children[:, nodes]]))

    @cached_property
    def _merge(self) -> Any:
        targets = self.children.ravel()
        if len(targets) <= _DENSE_BRANCHES:
            return (np.arange(targets.max() + 1)[:, None] == targets).astype(float)
        from scipy.sparse import csr_array

        return csr_array((np.ones(len(targets)), (targets, np.arange(len(targets)))))


@dataclass(frozen=True)
class Stage:
    """One step of the system's diagram: a copula group, or any other layer by itself."""

    group: int | None
    step: Step
    members: tuple[Layer, ...]
    """Their `spared` is by the nodes of `step`."""
    own: tuple[Step, ...] = ()
    """The group's diagram, from one node to its outcomes. A layer by itself needs none."""

    @cached_property
    def exposures(self) -> list[tuple[Bools | None, list[int]]]:
        """The members that the same shocks kill, with the nodes at which they are spared."""
        alike: dict[bytes | None, list[int]] = {}
        for at, member in enumerate(self.members):
            alike.setdefault(None if member.spared is None else member.spared.tobytes(), []).append(at)
        return [(self.members[places[0]].spared, places) for places in alike.values()]

    def arrivals(self, counts: Sequence[Counts]) -> list[Floats]:
        """A in the group's own diagram. The last is the probability of each outcome."""
        if not self.own:
            return [counts[0].everyone]
        arrivals = [np.ones((1, 1, 1))]
        for step, count in zip(self.own, counts, strict=True):
            arrivals.append(step.forward(count.everyone, arrivals[-1]))
        return arrivals

    def given(
        self, counts: Sequence[Counts], arrivals: Sequence[Floats], by_outcome: Floats, places: Sequence[int]
    ) -> Iterator[tuple[int, tuple[Floats, Floats]]]:
        """The mean of a figure of the outcome, given that each of these members is up, and that it is down."""
        if not self.own:
            yield 0, counts[0].given(by_outcome)
            return
        for at in range(len(self.own) - 1, places[0] - 1, -1):
            if at in places:
                yield at, counts[at].given(self.own[at].by_outcome(arrivals[at], by_outcome))
            if at > places[0]:
                by_outcome = self.own[at].backward(counts[at].everyone, by_outcome)


@dataclass(frozen=True)
class Stages:
    stages: tuple[Stage, ...]
    layers: Layers
    group_of: Sequence[int | None]
    """For each slot."""

    @staticmethod
    def of(layers: Layers, group_of: Sequence[int | None], most: float) -> "Stages":
        """The layers of each group must be next to each other."""
        stages, start = [], 0
        for length in runs([group_of[layer.slot] for layer in layers.layers]):
            block = layers.layers[start : start + length]
            stages.append(_stage(block, group_of[block[0].slot], most))
            start += length
        return Stages(tuple(stages), layers, group_of)

    @cached_property
    def branches(self) -> tuple[int, int]:
        """In the system's diagram, and in the groups' own. The work is in proportion."""
        in_groups = sum(step.children.size for stage in self.stages for step in stage.own)
        return sum(stage.step.children.size for stage in self.stages), in_groups

    def backward(self, outcomes: Sequence[Floats], up: bool) -> list[Floats]:
        """P of the system working, or else failing: before each stage, and after the last."""
        values = [(self.layers.works if up else self.layers.fails)[:, None, None]]
        for stage, chances in zip(self.stages[::-1], outcomes[::-1], strict=True):
            values.append(stage.step.backward(chances, values[-1]))
        return values[::-1]

    def forward(self, outcomes: Sequence[Floats], start: Floats) -> Iterator[Floats]:
        """A before each stage."""
        arriving = start
        for stage, chances in zip(self.stages[:-1], outcomes, strict=False):
            yield arriving
            arriving = stage.step.forward(chances, arriving)
        yield arriving


def runs(groups: Sequence[int | None]) -> list[int]:
    """The lengths of the runs of one group. What is in none is a run by itself."""
    starts = [at for at, group in enumerate(groups) if at == 0 or group is None or group != groups[at - 1]]
    return [int(length) for length in np.diff([*starts, len(groups)])]


def _stage(block: Sequence[Layer], group: int | None, most: float) -> Stage:
    if len(block) == 1:
        return Stage(group, Step(block[0].children), tuple(block))
    # A node of the group's own diagram says where each node that the system may enter by has got to.
    reached = np.arange(block[0].children.shape[1])[None]
    members, steps = [], []
    for layer in block:
        if reached.size * len(layer.children) > most:
            raise TooWide
        spared = None if layer.spared is None else layer.spared[reached[0]]
        members.append(Layer(layer.slot, layer.children, spared))
        reached, children = distinct_rows(layer.children[:, reached].reshape(-1, reached.shape[1]))
        steps.append(Step(children.reshape(len(layer.children), -1)))
    return Stage(group, Step(reached), tuple(members), tuple(steps))


def times_matrix(values: Floats, matrix: Floats) -> Floats:
    """Along the last axis, as one product."""
    return np.asarray(values.reshape(-1, values.shape[-1]) @ matrix).reshape(*values.shape[:-1], -1)
