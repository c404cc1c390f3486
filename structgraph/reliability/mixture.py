"""The mixture kernel: a system of dependent components is a mixture of systems of independent ones.

Given the frailty W, bank i works with some probability p_i, independently of the others. With the structure
function h, and h(1_i) its value with one bank of type i made to work,

    R(t) = E_W h(p(t)),
    P(up just before | a unit of type i fails at t) = E_W [ h(1_i, p(t)) r_i(t) ] / E_W r_i(t),

where r_i is the rate at which the bank's units fail. This module puts together what is under E_W: the banks give
p and r, the structure function gives h, and the dependence averages. Every term is positive, so this serves any
number of components, and tiny probabilities stay accurate. The idea is Marshall and Olkin's (1988).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._util.arrays import Bools, Floats, Ints
from ..bdd.cut_unions import CutUnions
from ..dependence import nested
from ..dependence.base import Frailty
from ..dependence.nested import Frailties, NestedDependence
from ..signature.probability import SignatureFunction
from ..structure.function import StructureFunction
from .kernel import Kernel
from .query import AT_A_FAILURE, COARSE, NEGLIGIBLE, UNIT_EVENTS, BankEvent, Query, SystemEvent, evaluate
from .redundancy import Banks, BankState, UnitFates

NESTED_NOISE = 25 * nested.TOLERANCE
_TIMES_AT_ONCE, _ENTRIES = 2048, 2**17
"""These bound the memory: the times, and on shared nodes the times by nodes by types."""


class MixtureKernel(Kernel):
    def answer(
        self, banks: Banks, states: Sequence[BankState], rows: Ints, query: Query, floors: Floats
    ) -> tuple[Floats, Bools]:
        unions = self.structure.cut_unions if query.needs("cut_set_failed") else None
        answer = np.empty(floors.shape)
        for at in range(0, len(rows), _TIMES_AT_ONCE):
            some = slice(at, at + _TIMES_AT_ONCE)
            coarse = bool((floors[some, 2:] > COARSE).all())
            mixture = Mixture(self.structure.function, banks, states, rows[some], query, coarse, unions)
            if self._needs_shared_nodes(banks, query):
                answer[some] = NestedDependence(self.dependence, ()).average(
                    mixture.on_nodes, [mixture.log_hazards], mixture.members, floors[some], query.nil
                )
            else:
                answer[some] = self.dependence.average(mixture, floors[some])
        return answer, np.ones(len(rows), bool)

    def noise(self, banks: Banks, query: Query) -> float:
        return NESTED_NOISE if self._needs_shared_nodes(banks, query) else super().noise(banks, query)

    def sampling_error(self, banks: Banks, times: Floats, errors: Floats) -> Floats:
        """The cells' errors are correlated, at worst fully: so they are averaged as the signature itself is."""
        function, rows = SignatureFunction(errors, 1 - errors), np.arange(len(times))
        with np.errstate(all="ignore"):
            mixture = Mixture(function, banks, banks.at(times), rows, Query())
            return self.dependence.average(mixture, np.full((len(times), 2), NEGLIGIBLE))[:, 0]

    def _needs_shared_nodes(self, banks: Banks, query: Query) -> bool:
        for_fates = query.needs(*UNIT_EVENTS)
        return not self.dependence.independent and any(
            bank.needs_shared_nodes(for_fates) for bank in banks.of_kind
        )


class BanksGivenFrailty:
    """The banks at some rows, each on the nodes of its frailty. Like banks on like nodes are worked out once."""

    def __init__(
        self, states: Sequence[BankState], frailties: Sequence[Frailty], rows: Ints, log_weight: Floats
    ) -> None:
        self.rows, self.log_weight = rows, log_weight
        self._pairs = list(zip(states, frailties, strict=True))
        self._sides = {pair: pair[0].probabilities(pair[1], rows) for pair in dict.fromkeys(self._pairs)}
        self.sides = [self._sides[pair] for pair in self._pairs]
        """For each kind, the probabilities [row, node] that its bank works and that it has failed."""

    def chances(self, event: BankEvent) -> list[Floats]:
        """For each kind, the event's probability times the weight, as [part or 1, row, node]."""
        distinct = {pair: self._chance(event, *pair) for pair in self._sides}
        return [distinct[pair] for pair in self._pairs]

    def _chance(self, event: BankEvent, state: BankState, frailty: Frailty) -> Floats:
        if event in UNIT_EVENTS:
            return np.asarray(getattr(self._fates[state, frailty], event))
        if event == "bank_ends":
            return state.ending(frailty, self.rows, self.log_weight)[None]
        weight = np.exp(self.log_weight)[None]
        return weight * self._sides[state, frailty][1] if event == "bank_failed" else weight

    @cached_property
    def _fates(self) -> dict[tuple[BankState, Frailty], UnitFates]:
        return {
            (state, frailty): state.fates(frailty, self.rows, self.log_weight, *sides)
            for (state, frailty), sides in self._sides.items()
        }


@dataclass
class Mixture:
    """The `ConditionalSystem` that answers a query, at the times `rows` of the banks' `states`."""

    function: StructureFunction
    banks: Banks
    states: Sequence[BankState]
    rows: Ints
    query: Query
    coarse: bool = False
    """Whether the chance of being critical may be taken as a difference."""
    unions: CutUnions | None = None
    """For a query about cut sets."""

    def __post_init__(self) -> None:
        self.log_hazards = np.stack([state.log_hazard[self.rows] for state in self.states], axis=1)
        self.ends_at_failure = self.query.up and set(self.query.terms) <= set(AT_A_FAILURE)
        self.members = int(self.banks.units.sum())

    def on_nodes(self, rows: Ints, frailties: Frailties) -> Floats:
        """[row, column]: the average on nodes that all the rows share."""
        frailty, weights = frailties.system.frailty, frailties.system.weights
        at_once = max(1, _ENTRIES // (len(weights) * len(self.states)))
        chunks = (rows[at : at + at_once] for at in range(0, len(rows), at_once))
        each = [frailty] * len(self.states)
        return np.vstack([self.given(some, each, np.log(weights)[None]).sum(axis=1) for some in chunks])

    def given(self, rows: Ints, frailties: Sequence[Frailty], log_weight: Floats) -> Floats:
        query, banks = self.query, BanksGivenFrailty(self.states, frailties, self.rows[rows], log_weight)
        p, q = (np.stack(side).reshape(len(side), -1) for side in zip(*banks.sides, strict=True))
        forces = query.needs("up_if_works", "up_if_fails") or (self.coarse and query.needs("critical"))
        system, shape = self.function(p, q, query.up if forces else None), banks.sides[0][0].shape
        # Each as [type, point].
        chances = {"up_if_works": system.given_up, "up_if_fails": system.given_down}
        if query.needs("critical"):
            chances["critical"] = (
                np.abs(system.given_up - system.given_down) if self.coarse else self.function.critical(p, q)
            )
        if self.unions:
            chances["cut_set_failed"] = self.unions.failed(p, q)

        def weighted(of_bank: BankEvent, of_system: SystemEvent) -> Floats:
            if of_system == "up_and_struck":
                return np.zeros((len(p), 1, 1))
            kinds = self.banks.kind_of_part if of_bank in UNIT_EVENTS else slice(None)
            return np.asarray(
                np.concatenate(banks.chances(of_bank)) * chances[of_system].reshape(-1, *shape)[kinds]
            )

        sides = np.stack([system.works, system.fails]).reshape(2, *shape) * np.exp(log_weight)
        terms = [evaluate(term, self.banks, weighted) for term in query.terms]
        return np.moveaxis(np.concatenate([sides, *terms]), 0, -1)
