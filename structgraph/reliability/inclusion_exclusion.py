"""The inclusion-exclusion kernel: Kelkinnama and Asadi's alternating sums, for banks of active spares.

With the copula C, and integer coefficients A_k that depend on the signature alone (see coefficients.py),

    R(t) = sum_k A_k C(k_1 members of type 1, k_2 of type 2, ... all survive t).

The terms about a single unit are the same sums with other coefficients. They are quick for small systems at any
strength of dependence, and need nothing of a copula but its values. But they cancel, so each comes with a bound
on its rounding error. Below, a sum and its bound travel together as an array [2, time].
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import cast

import numpy as np

from .._util.arrays import Bools, Floats, Ints
from .._util.errors import InputError
from .._util.quadrature import integrate
from ..dependence.base import Bounded, Dependence, JointSurvival
from ..distributions import log_hazards
from ..signature.table import state_counts
from .active import ActiveBank, ActiveState
from .coefficients import Coefficients, Terms
from .kernel import Kernel
from .query import BankEvent, Query, SystemEvent, evaluate
from .redundancy import Banks, BankState
from .structure_function import StructureModel

_LOGITS = np.array([-23.0, -14, -7, -2, 1, 4, 9, 25])
"""Panel edges for a unit's probability of failure. Below the first, rounding outweighs what is left out."""
_QUADRATURE_ERROR = 1e-11
"""What `integrate` leaves at its usual tolerance."""


class InclusionExclusionKernel(Kernel):
    def __init__(self, structure: StructureModel, dependence: Dependence) -> None:
        super().__init__(structure, dependence)
        self._coefficients: dict[tuple[bool, tuple[int, ...]], Coefficients] = {}

    def suits(self, banks: Banks, query: Query) -> bool:
        return (
            self.dependence.suits_inclusion_exclusion(banks.members, self.structure.caps.table_cells)
            and all(isinstance(bank, ActiveBank) for bank in banks.of_kind)
            and not query.needs("bank_ends")
        )

    def answer(
        self, banks: Banks, states: Sequence[BankState], rows: Ints, query: Query, floors: Floats
    ) -> tuple[Floats, Bools]:
        sums = AlternatingSums(self, banks, states, rows, query).answer()
        return sums.value, self.accurate(sums, banks, query, floors)

    def accurate(self, sums: Bounded, banks: Banks, query: Query, floors: Floats) -> Bools:
        """Whether the sums of each row are within the tolerance."""
        # The errors of terms at a failure are weighted by the failures, so only the floor is their yardstick.
        scale = np.clip(sums.value, 0, 1) * query.is_probability(banks) + floors
        return np.asarray((sums.error <= self.precision.tolerance * scale).all(axis=1))

    def coefficients(self, depths: tuple[int, ...], up: bool) -> Coefficients:
        """Those of the system being up, or down, when the copula ties so many members in each type's bank."""
        if (up, depths) not in self._coefficients:
            signature = self.structure.signature
            totals = state_counts(signature.sizes)
            try:
                states = signature.counts
            except InputError:
                # A rounded or sampled table has no whole counts; its shares serve as they are.
                states = np.frompyfunc(Fraction, 1, 1)(signature.phi) * totals
            self._coefficients[up, depths] = Coefficients(states if up else totals - states, depths)
        return self._coefficients[up, depths]


class AlternatingSums:
    """The sums that answer one query, for some banks at some times. Without groups, each kind is a type."""

    def __init__(
        self,
        kernel: InclusionExclusionKernel,
        banks: Banks,
        states: Sequence[BankState],
        rows: Ints,
        query: Query,
    ) -> None:
        self.kernel, self.banks, self.query = kernel, banks, query
        self.depths = tuple(bank.members for bank in banks.of_kind)
        self.units = [bank.parts[0].units for bank in banks.of_kind]
        self.log_hazards = np.stack([state.log_hazard[rows] for state in states], axis=1)
        self.unit_log_hazards = [cast(ActiveState, state).unit_log_hazard[rows] for state in states]

    def answer(self) -> Bounded:
        """The answer [time, column]."""
        sides = self._both_sides(self.kernel.coefficients(self.depths, True))
        terms = [evaluate(term, self.banks, self._means) for term in self.query.terms]
        return Bounded(*np.moveaxis(np.concatenate([sides, *terms]), 0, -1))

    def _both_sides(self, coefficients: Coefficients) -> Floats:
        """The coefficients sum to 1, so the same ones give the unreliability from the complements."""
        system = coefficients.of_system
        return np.array([_sum(system, side) for side in self._copula(system.counts).survival()])

    def _means(self, of_bank: BankEvent, of_system: SystemEvent) -> Floats:
        count = len(self.depths)
        if of_system == "up_and_struck":
            return np.zeros((count, 1, 1))
        if of_system == "cut_set_failed":
            # Each component's union of cut sets is a structure function of its own, with a table of states.
            up = np.indices((2,) * count, dtype=float).reshape(count, -1)
            failed = self.kernel.structure.cut_unions.failed(up, 1 - up).reshape(count, *(2,) * count)
            tables = ((union == 0).astype(int).astype(object) for union in failed)
            return np.array([self._both_sides(Coefficients(table, self.depths))[1] for table in tables])
        return np.array([self._mean(of_bank, of_system, kind) for kind in range(count)])

    def _mean(self, of_bank: BankEvent, of_system: SystemEvent, kind: int) -> Floats:
        """Each event in a bank says how many of the `depth` members that the copula ties there are dead.

        With coupled spares every unit is a member. Otherwise the one member is the bank's life, and its units may
        also die before it, which is `_outlived`.
        """
        coefficients = self.kernel.coefficients(self.depths, self.query.up or of_system == "critical")
        depth = self.depths[kind]

        def with_dead(members: int) -> Terms:
            return coefficients.of(of_system, kind, members)

        if of_bank == "fails":
            return self._as_member(with_dead(0), kind) + self._outlived(with_dead(0), kind)
        if of_bank == "ends_bank":
            return self._as_member(with_dead(depth - 1), kind)
        if of_bank != "dead_in_live_bank":
            return self._probability(with_dead(depth if of_bank == "bank_failed" else 0))
        if depth == 1:
            return log_hazards.failed(self.unit_log_hazards[kind]) * self._outlived(with_dead(0), kind)
        one_dead, all_dead = self._probability(with_dead(1)), self._probability(with_dead(depth))
        return np.stack([one_dead[0] - all_dead[0], one_dead[1] + all_dead[1]])

    def _copula(self, counts: Ints) -> JointSurvival:
        return self.kernel.dependence.joint_survival(self.banks.members, self.log_hazards, counts)

    def _probability(self, event: Terms) -> Floats:
        return _sum(event, self._copula(event.counts).survival()[0])

    def _untied_share(self, kind: int) -> float:
        """The share of a bank's units that die before the member that the copula ties."""
        return 1 - self.depths[kind] / self.units[kind]

    def _as_member(self, event: Terms, kind: int) -> Floats:
        """The event, and the unit being the member that the copula ties, given that the unit fails now."""
        given_member_fails = _sum(event, self._copula(event.counts).given_failure(kind))
        log_others_failed = log_hazards.log_failed(self.log_hazards[:, kind]) * self._untied_share(kind)
        return np.asarray(given_member_fails * np.exp(log_others_failed))

    def _outlived(self, event: Terms, kind: int) -> Floats:
        """The event, and an uncoupled bank outliving the unit, given that the unit fails now.

        Let P(x) be the probability of the event and of the bank living until its units have failed with
        probability x. This is the integral of -dP / x from now on; by parts, so that no derivative is needed.
        """
        times = len(self.log_hazards)
        if not self._untied_share(kind) or not len(event.weights):
            return np.zeros((2, times))
        copula, log_hazard = self._copula(event.counts), self.unit_log_hazards[kind]
        now = copula.failure_with(kind, np.arange(times), self.log_hazards[:, kind, None])

        def integrand(rows: Ints, logit: Floats) -> Floats:
            bank = log_hazards.from_log_failed(-log_hazards.softplus(-logit) * self.units[kind])
            drop = (copula.failure_with(kind, rows, bank) - now[rows]) @ event.weights
            return np.asarray((drop * np.exp(-logit))[..., None])

        logit_now = log_hazards.log_failed(log_hazard) + np.exp(log_hazard)
        start = np.clip(logit_now, _LOGITS[0], _LOGITS[-1] - 1)
        rounding = copula.rounding * np.abs(event.weights).sum()
        # The integrand's own rounding, blown up by 1 / x, must not be taken for roughness.
        floor = 1 + 1e10 * rounding * np.exp(-start)[:, None]
        later = integrate(integrand, np.maximum(_LOGITS, start[:, None]), floor)[0][:, 0]
        # From the last edge on, 1 / x is 1 to rounding, and nothing is left to add.
        later[start == _LOGITS[-1] - 1] = 0
        # An error here counts in proportion to the unit's probability of having failed, which cancels the 1 / x.
        error = np.full(times, 10 * rounding + _QUADRATURE_ERROR)
        with_bank_alive = Terms(event.counts + (np.arange(len(self.depths)) == kind), event.weights)
        whole = self._probability(with_bank_alive) + np.stack([later, error])
        return np.asarray(whole * self._untied_share(kind))


def _sum(terms: Terms, values: Bounded) -> Floats:
    return np.stack([values.value @ terms.weights, values.error @ np.abs(terms.weights)])
