"""The kernel for a system with groups and shocks.

There is a frailty y_0 for the whole system, and a frailty y_g for each group with a copula (McNeil 2008). Given y_0,
the groups, the other components and the shocks are independent. So, with a weight w_k for each node k of y_0,

    R = sum_k w_k h(P_1(k), P_2(k), ...),        P_g(k) = sum_j K_g[k, j] P(the outcome of group g | y_g = node j),

where h is the diagram of stages.py, and K_g is the transition matrix of dependence/nested.py. For a shock, or a
component in no group, P(k) is simply the probability that it has or hasn't failed.

A term of a query is a mean E[b s], of an event b in one bank and an event s in the rest (query.py). If the bank is
in the group g, the two are independent only given y_g as well. So s is carried back to the nodes of y_g,

    E[b s] = sum_j b(j) S(j),        S(j) = sum_k w_k K_g[k, j] P(s | y_0 = node k, y_g = node j).

`_Passes.forced` gives S for all the banks from one pass through the diagram in each direction.

A shock (Marshall and Olkin 1967) changes the count of deaths in two ways. A unit's own failure counts only if no
shock has struck its bank before. And when the shock e strikes, it kills the units that are still alive. Let U_i be
the probability that the system is up and that no shock has struck a bank of kind i, given that the bank itself works;
r_i the rate at which one of its units fails, over the mean rate; and a_i the probability that this unit is alive.
Then the mean number of deaths among N_i units is

    D_i = N_i integral E[U_i r_i] dF_i + sum_e N_i integral E[U_i a_i] / S_e dF_e,

where dividing by the shock's survival S_e makes U_i conditional on the shock not having come earlier.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._util.arrays import Bools, Floats, Ints
from ..._util.errors import AccuracyError
from ...bdd.by_modules import Module
from ...bdd.cut_unions import CutUnions
from ...dependence.base import Dependence, Frailty
from ...dependence.causes import CommonCauses
from ...dependence.frailty import FrailtyModel
from ...dependence.independence import NoFrailty
from ...dependence.nested import Axis, Frailties, NestedDependence
from ..kernel import Kernel
from ..mixture import NESTED_NOISE, BanksGivenFrailty
from ..query import OF_A_UNIT, BankEvent, Query, SystemEvent, Term, evaluate
from ..redundancy import Banks, BankState
from ..structure_function import StructureModel
from .choice import grouped_stages
from .events import by_events, cut_set_diagrams
from .kinds import Kind
from .stages import Counts, Stages, times_matrix

_ENTRIES, _ENTRIES_OF_BANKS = 2**21, 2**17
"""Rows are taken so many at a time that the branches, or the frailty nodes of one bank, have so many entries."""
_CANCELS = 1e-6
"""A difference that is a smaller share of its terms is worked out again, without subtracting."""


class GroupedKernel(Kernel):
    """It keeps the diagrams, which are the same whatever the spares."""

    def __init__(
        self, structure: StructureModel, dependence: Dependence, kinds: Sequence[Kind], causes: CommonCauses
    ) -> None:
        super().__init__(structure, dependence)
        self.kinds, self.causes = kinds, causes
        self._critical: dict[int, Stages] = {}

    @cached_property
    def chosen(self) -> tuple[Stages, int | None]:
        """See `grouped_stages`."""
        has_frailty = not self.dependence.independent
        return grouped_stages(self.structure, self.kinds, len(self.causes.shocks), has_frailty)

    @cached_property
    def events(self) -> Module:
        return by_events(self.chosen[0].layers)

    @cached_property
    def cut_unions(self) -> CutUnions | list[Stages]:
        """Without copula groups, the events are independent given the system's frailty, and need no stages."""
        if self.causes.copula_groups:
            return cut_set_diagrams(self.chosen[0], self.structure.caps)
        return CutUnions([self.events], self.structure.caps)

    def critical(self, slot: int) -> Stages:
        if slot not in self._critical:
            stages = self.chosen[0]
            self._critical[slot] = Stages.of(stages.layers.critical(slot), stages.group_of, math.inf)
        return self._critical[slot]

    def noise(self, banks: Banks, query: Query) -> float:
        has_copula = self.causes.copula_groups or not self.dependence.independent
        return NESTED_NOISE if has_copula else super().noise(banks, query)

    def answer(
        self, banks: Banks, states: Sequence[BankState], rows: Ints, query: Query, floors: Floats
    ) -> tuple[Floats, Bools]:
        branches, least = self.chosen[0].branches, floors[:, 2:].min(axis=1, initial=math.inf)

        def given(places: Ints, frailties: Frailties) -> Floats:
            weights, of_slots, transitions = self._nodes(frailties)
            most_nodes = max(axis.weights.shape[-1] for axis in (frailties.system, *frailties.groups))
            entries = branches[0] * len(weights) + branches[1] * most_nodes
            at_once, answers = max(1, min(_ENTRIES // entries, _ENTRIES_OF_BANKS // most_nodes)), []
            for some in np.split(places, range(at_once, len(places), at_once)):
                slots = _Slots(
                    BanksGivenFrailty(states, of_slots, rows[some], np.zeros((1, 1))), weights, transitions
                )
                answers.append(_Means(self, banks, slots, query, least[some]).answer())
            return np.vstack(answers)

        copulas = [group.dependence for group in self.causes.copula_groups]
        nested = NestedDependence(self.dependence, tuple(c for c in copulas if isinstance(c, FrailtyModel)))
        log_hazards = np.stack([state.log_hazard[rows] for state in states[: len(self.kinds)]], axis=1)
        groups = [[kind.group == number for kind in self.kinds] for number in range(len(copulas))]
        members = [log_hazards, *(log_hazards[:, group] for group in groups)]
        answer = nested.average(given, members, int(banks.units.sum()), floors, query.nil)
        return answer, np.ones(len(rows), bool)

    def _nodes(self, frailties: Frailties) -> tuple[Floats, list[Frailty], list[Floats | None]]:
        """The weights w; and for each slot its frailty, and its matrix K if it is in a group."""
        weights, axes = frailties.system.weights, [Axis(NoFrailty(), np.ones(1))] * len(self.causes.shocks)
        axes[:0] = [
            frailties.system if kind.group is None else frailties.groups[kind.group] for kind in self.kinds
        ]
        stages, conditioned = self.chosen
        if conditioned is not None:
            # This group's frailty stands in for the system's, and the diagram has its members in no group.
            weights = frailties.groups[conditioned].weights[0]
        pairs = zip(axes, stages.group_of, strict=True)
        return (
            weights,
            [axis.frailty for axis in axes],
            [None if g is None else axis.weights for axis, g in pairs],
        )


@dataclass(frozen=True)
class _Slots:
    """The diagram's inputs at some times, on one set of nodes."""

    banks: BanksGivenFrailty
    weights: Floats
    transitions: Sequence[Floats | None]


class _Means:
    """The answer to a query, from the inputs on one set of nodes. `floors` has each row's least for a term."""

    def __init__(
        self, kernel: GroupedKernel, banks: Banks, slots: _Slots, query: Query, floors: Floats
    ) -> None:
        self.kernel, self.banks, self.slots, self.query, self.floors = kernel, banks, slots, query, floors
        self.passes = _Passes(slots, banks.sizes, kernel.chosen[0])

    def answer(self) -> Floats:
        """[row, column]."""
        columns = [self.passes.probability(True), self.passes.probability(False)]
        for term in self.query.terms:
            columns += list(evaluate(term, self.banks, self._mean))
            for shock, slot in self.banks.victims if term in OF_A_UNIT else ():
                columns += list(self._killed(term, shock, slot))
        return np.column_stack(columns)

    def _mean(self, of_bank: BankEvent, of_system: SystemEvent) -> Floats:
        """[column, row]: E[b s]."""
        if of_system == "cut_set_failed":
            return self._cut_sets_failed()
        chances = self.slots.banks.chances(of_bank)
        if of_system == "critical":
            # A bank in which the event can't happen needn't be resolved.
            rest = [self._critical(slot, chance.any()) for slot, chance in enumerate(chances)]
        else:
            rest = [getattr(forced, of_system) for forced in self.passes.forced(self.query.up)]
        return np.concatenate([(b * s).sum(axis=-1) for b, s in zip(chances, rest, strict=True)])

    def _killed(self, term: Term, shock: int, slot: int) -> Floats:
        """[part, row]: E[U a] / S_e. The other terms count these units in the columns of their own bank."""
        if term != "up_before_failure":
            return np.zeros((len(self.banks.of_kind[slot].parts), len(self.floors)))
        sides, forced = self.slots.banks.sides, self.passes.forced(self.query.up)[slot]
        alive = np.maximum(sides[slot][0] - self._dead_in_live_bank[slot], 0)
        return np.asarray((alive * forced.up_if_works / sides[shock][0]).sum(axis=-1))

    @cached_property
    def _dead_in_live_bank(self) -> list[Floats]:
        return self.slots.banks.chances("dead_in_live_bank")

    def _critical(self, slot: int, matters: np.bool_) -> Floats:
        """S of the bank being critical: that of the system being down if it fails, less that if it works."""
        down = self.passes.forced(False)[slot]
        difference = np.maximum(down.up_if_fails - down.up_if_works, 0)
        scale = difference.sum(axis=-1) + self.floors
        if not (matters and (scale < _CANCELS * down.up_if_fails.sum(axis=-1)).any()):
            return difference
        if self.banks.sizes[slot] > 1:
            raise AccuracyError(
                "with groups, a system that is known by its signature loses this result to rounding, so "
                "none is given. Give its edges or path sets instead."
            )
        passes = _Passes(self.slots, self.banks.sizes, self.kernel.critical(slot))
        return passes.forced(True, only=slot)[slot].up_if_works

    def _cut_sets_failed(self) -> Floats:
        slots, unions = self.slots, self.kernel.cut_unions
        if isinstance(unions, list):
            return np.array([_Passes(slots, self.banks.sizes, union).probability(False) for union in unions])
        shape = (len(self.floors), len(slots.weights))
        p, q = (
            np.array([np.broadcast_to(bank[side], shape).ravel() for bank in slots.banks.sides])
            for side in (0, 1)
        )
        return unions.failed(p, q).reshape(-1, *shape) @ slots.weights


@dataclass
class _RestOfSystem:
    """For one slot, S [row, node] of these events of `SystemEvent`."""

    up_if_works: Floats
    up_if_fails: Floats
    up_and_struck: Floats


class _Passes:
    """Through one diagram. See stages.py for the probabilities P and A."""

    def __init__(self, slots: _Slots, sizes: Sequence[int], stages: Stages) -> None:
        self.weights, self.rows, self.sizes, self.stages = slots.weights, len(slots.banks.rows), sizes, stages
        self.counts = [
            [Counts.of(*slots.banks.sides[member.slot], member.copies) for member in stage.members]
            for stage in stages.stages
        ]
        self.transitions = [slots.transitions[stage.members[0].slot] for stage in stages.stages]
        self.within = [
            stage.arrivals(counts) for stage, counts in zip(stages.stages, self.counts, strict=True)
        ]
        """For each stage, A in its group's diagram, on the nodes of the group's frailty."""
        self.outcomes = [
            within[-1] if transition is None else times_matrix(within[-1], transition.T)
            for within, transition in zip(self.within, self.transitions, strict=True)
        ]
        """For each stage, P_g [outcome, row, node of the system's frailty]."""
        self.values = {up: stages.backward(self.outcomes, up) for up in (True, False)}
        self._forced: dict[bool, list[_RestOfSystem]] = {}

    def probability(self, up: bool) -> Floats:
        return np.asarray((self.values[up][0][0] * self.weights).sum(axis=-1))

    def forced(self, up: bool, only: int | None = None) -> list[_RestOfSystem]:
        """For each slot, or for `only` one, on the side where the system works or else fails.

        Given a stage's outcome, the probability of that side is the sum over its nodes of A, times the P to which the
        outcome leads. The group's diagram turns that into the probability given one member.
        """
        if up in self._forced:
            return self._forced[up]
        of_slots = [_RestOfSystem(*np.zeros((3, self.rows, 1))) for _ in self.sizes]
        start = np.broadcast_to(self.weights, (1, self.rows, len(self.weights)))
        for number, arriving in enumerate(self.stages.forward(self.outcomes, start)):
            stage, after, within = (
                self.stages.stages[number],
                self.values[up][number + 1],
                self.within[number],
            )
            for spared, places in stage.exposures:
                if only is not None and all(stage.members[at].slot != only for at in places):
                    continue
                by_outcome = self._carried_back(number, stage.step.by_outcome(arriving, after, spared))
                struck: Floats | float = 0
                if spared is not None:
                    hit = self._carried_back(number, stage.step.by_outcome(arriving, after, ~spared))
                    struck = (hit * within[-1]).sum(axis=0)
                for at, (if_works, if_fails) in stage.given(self.counts[number], within, by_outcome, places):
                    member = stage.members[at]
                    # A kind's figure is the mean over its components, which may be in several layers.
                    total, share = of_slots[member.slot], member.copies / self.sizes[member.slot]
                    total.up_if_works = total.up_if_works + share * if_works
                    total.up_if_fails = total.up_if_fails + share * if_fails
                    total.up_and_struck = total.up_and_struck + share * struck
        if only is None:
            self._forced[up] = of_slots
        return of_slots

    def _carried_back(self, number: int, values: Floats) -> Floats:
        """From the nodes of the system's frailty to those of this stage's."""
        if self.outcomes[number].shape[-1] == 1:
            values = values.sum(axis=-1, keepdims=True)
        transition = self.transitions[number]
        return values if transition is None else times_matrix(values, transition)
