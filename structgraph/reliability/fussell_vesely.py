"""Fussell and Vesely's importance (Fussell 1975): for the component i, with the system's unreliability Q,

    P(some minimal cut set that contains i has failed) / Q.

This is the exact union of those sets. bdd/cut_unions.py gives it as a structure function of its own, whose
probability is then found as the system's is. A shock is an event like a component's own failure, with cut sets of
its own.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from .._util.arrays import Floats, Ints
from .._util.errors import AccuracyError
from ..bdd.bdd import BDD
from ..bdd.build import bdd_of, modular_of
from ..bdd.by_modules import Module
from ..bdd.cut_unions import CutUnions, too_large, unions_of
from ..bdd.sparse import SparseDiagram
from ..dependence.base import Frailty
from .active import ActiveState
from .coefficients import Coefficients
from .events import with_shocks
from .grouped.layers import Layers, TooWide
from .grouped.mixture import Grouping
from .grouped.stages import Stages
from .inclusion_exclusion import InclusionExclusion
from .lifetime import SystemLifetime
from .mixture import Mixture
from .query import NEGLIGIBLE, Query
from .redundancy import BankState
from .structure_function import StructureModel

_LAYER_SHARE = 2**17
"""With copula groups, each event has a diagram with a layer for each. The memory cap over this is the most layers."""


def fussell_vesely(lifetime: SystemLifetime, at: float) -> Floats:
    """For each component and then each shock. The system has a type for each component, and can have failed."""
    evaluator, states = lifetime.evaluator, lifetime.banks.at(np.array([at]))
    grouping = evaluator.grouping
    floors = np.r_[1, np.full(1 + len(states), NEGLIGIBLE)][None]
    with np.errstate(all="ignore"):
        if grouping and grouping.causes.copula_groups:
            _, fails, *unions = grouping.failures(lifetime.banks, states, _with_groups(grouping), floors)[0]
        elif grouping:
            unions_of_events = CutUnions([with_shocks(grouping)], grouping.structure.caps)
            _, fails, *unions = grouping.averaged(lifetime.banks, states, unions_of_events.failed, floors)[0]
        elif evaluator.dependence.exact:
            _, fails, *unions = evaluator.average(_WithUnions(lifetime, states), floors)[0]
        else:
            fails, *unions = _by_inclusion_exclusion(lifetime, states, at)
        return np.where(np.array(unions) < NEGLIGIBLE, 0, np.minimum(np.divide(unions, fails), 1))


def _cut_unions(model: StructureModel) -> CutUnions:
    structure, caps = model.structure, model.caps

    def build() -> CutUnions:
        modular = modular_of(structure, caps)
        return CutUnions(modular.modules if modular else [_as_module(bdd_of(structure, caps))], caps)

    return structure.cached(("cut unions", caps), build)


def _as_module(bdd: BDD) -> Module:
    order = tuple(level.component for level in bdd.levels)
    return Module(len(order), order, "other", SparseDiagram.of_bdd(bdd))


class _WithUnions(Mixture):
    """After the reliability and the unreliability, a column for each component's union."""

    def __init__(self, lifetime: SystemLifetime, states: Sequence[BankState]) -> None:
        structure = lifetime.evaluator.structure
        self.unions = _cut_unions(structure)
        super().__init__(structure.function, lifetime.banks, states, np.zeros(1, np.int64), Query())
        self.ends_at_failure = False

    def given(self, rows: Ints, frailties: Sequence[Frailty], log_weight: Floats) -> Floats:
        pairs = list(zip(self.states, frailties, strict=True))
        working = {pair: pair[0].probabilities(pair[1], self.rows[rows]) for pair in set(pairs)}
        p, q = (np.stack([working[pair][side] for pair in pairs]) for side in (0, 1))
        unions = self.unions.failed(p.reshape(len(p), -1), q.reshape(len(q), -1)).reshape(p.shape)
        return np.dstack([super().given(rows, frailties, log_weight), *unions * np.exp(log_weight)])


def _with_groups(grouping: Grouping) -> list[Stages]:
    """Each slot's union, in the order of the system's own diagram, which keeps each copula group together."""
    system, caps = grouping.chosen[0], grouping.structure.caps
    slots = [layer.slot for layer in system.layers.layers]
    if len(slots) ** 2 > caps.memory // _LAYER_SHARE:
        raise too_large()
    module = with_shocks(grouping)
    unions, places = unions_of([module], caps)[module.number], list(range(len(slots)))
    diagrams, branches = [], caps.table_cells
    for place in np.argsort(slots):
        levels, root = unions.of_input(int(place)).levels(places, caps)
        try:
            diagrams.append(
                Stages.of(Layers.of_bdd(BDD(tuple(levels), root), slots), system.group_of, branches)
            )
        except TooWide:
            raise too_large() from None
        if (branches := branches - sum(diagrams[-1].branches)) < 0:
            raise too_large()
    return diagrams


def _by_inclusion_exclusion(lifetime: SystemLifetime, states: Sequence[BankState], at: float) -> list[float]:
    """Q and the unions under a user's copula, each from its table of states."""
    evaluator, banks, count = lifetime.evaluator, lifetime.banks, len(states)
    (fails,) = lifetime.probability(np.array([at]), up=False)
    up = np.indices((2,) * count, dtype=float).reshape(count, -1)
    found = [float(fails)]
    for failed in _cut_unions(evaluator.structure).failed(up, 1 - up):
        table = (failed == 0).astype(int).astype(object).reshape((2,) * count)
        coefficients = Coefficients(table, tuple(bank.members for bank in banks.of_kind))
        sums = InclusionExclusion(
            partial(lambda own, _: own, coefficients),
            evaluator.dependence,
            banks.members,
            [],
            [state for state in states if isinstance(state, ActiveState)],
        ).answer(Query())
        if not sums.error[0, 1] <= evaluator.tolerance * fails:
            raise AccuracyError("with a copula of your own, rounding would spoil it. Use a built-in one.")
        found.append(float(sums.value[0, 1]))
    return found
