"""How many units are dead when a cycle ends: by the definition, or by the paper's formulas."""

import math
from collections.abc import Callable

import numpy as np

from .._util.arrays import Floats
from .._util.checks import choice
from .._util.errors import AccuracyError, InputError
from ..reliability.cycle import Totals
from ..reliability.lifetime import SystemLifetime
from ..reliability.model import SystemModel
from ..structure.spares import Fill

FOREVER = float(np.finfo(float).max)
"""An age beyond all failures. Unlike infinity, it is priced by the formulas for a replacement age."""

Fills = tuple[Fill, ...]
Accounts = Callable[[Floats], tuple[Totals, Floats]]
"""From ages (infinite for no replacement) to the totals, and the mean dead units [age, column]."""


class Accounting:
    """The exact one: a unit counts if it dies while the system works, the fatal failure included."""

    name = "exact"
    suits_a_grid = True
    """Whether the dead units are an integral over time. If not, a search's grid gives only a loose bound."""

    def check(self, model: SystemModel) -> None:
        return

    def accounts(self, model: SystemModel, lifetime: SystemLifetime, floor: float) -> Accounts:
        cycle = lifetime.cycle(("up_before_failure",), floor)

        def accounts(ages: Floats) -> tuple[Totals, Floats]:
            totals = cycle.at(ages)
            return totals, totals.counts[:, 0]

        return accounts

    def on_a_grid(
        self, model: SystemModel, replace: Floats, refresh: Floats, age: float | None, floor: float
    ) -> tuple[Floats, Floats]:
        """[type, option]: at least what a unit beside each component adds to a cycle, and what each death adds."""
        return np.array(model.structure.sizes)[:, None] * refresh, replace - refresh

    def sure_deaths(
        self, model: SystemModel, per_death: Floats, low: Fills, high: Fills, age: float | None
    ) -> tuple[Floats, SystemLifetime]:
        """Prices, and a system whose dead units cost no more at them than those of any from `low` to `high`."""
        if not (model.independent or model.couple_spares):
            # Here a type's own spares might lower the probability that one of its units dies.
            per_death = (
                per_death * np.array([least == most for least, most in zip(low, high, strict=True)])[:, None]
            )
        return per_death, model.lifetime(low)


class _Paper(Accounting):
    """Kelkinnama and Asadi's equation (6), M_1 and M_2, as stated; the manual says how they differ.

    With v_i spares and the life T; and without spares the life T0, X_i dead components at T0 and Y_i at the age a:

        D_i = (v_i + 1) E X_i                                                         run to failure
        D_i = (v_i + 1) [ E(X_i | T0 <= a) P(T <= a) + E(Y_i | T0 > a) P(T > a) ]     replace at a

    where the second leaves the fatal failure out of X_i. With coupled spares, T0 is T and there is no factor.
    """

    name = "paper"
    suits_a_grid = False

    def check(self, model: SystemModel) -> None:
        if model.declared_types != tuple(model.structure.types):
            raise InputError(
                "the paper's accounting treats a whole type alike. Per component, use exact accounting."
            )
        features = {
            "standby": model.has_standby,
            "groups": model.causes.groups,
            "a choice of parts": model.has_choice,
        }
        if used := [name for name, present in features.items() if present]:
            raise InputError(
                f"the paper's accounting has no meaning with {used[0]}: it is for like active spares under one copula. "
                "Use exact accounting."
            )

    def accounts(self, model: SystemModel, lifetime: SystemLifetime, floor: float) -> Accounts:
        coupled, units = model.couple_spares, lifetime.banks.units
        bare = lifetime if coupled else model.lifetime((0,) * len(units))
        counted = bare.cycle(("up_before_failure", "fatal_failure"), floor)
        cycle = lifetime.cycle((), floor)
        # For a lone unit that is a cut set by itself, the paper takes E(X_i | T <= a) = F_i(a) / P(T <= a).
        lone = [coupled and count == 1 and _is_cut_set(model, place) for place, count in enumerate(units)]

        def accounts(ages: Floats) -> tuple[Totals, Floats]:
            totals, base = cycle.at(ages), counted.at(ages)
            dead, aged = base.counts[:, 0].copy(), np.isfinite(ages)
            if aged.any():
                survives, dead_in_survivors = bare.dead_at(ages[aged], up=True)
                failed = totals.failed[aged]
                if ((survives == 0) & (failed < 1 - 1e-8)).any():
                    raise AccuracyError(
                        "the paper's accounting conditions on the system without spares surviving to an age that it "
                        "can't reach. Use exact accounting."
                    )
                before_fatal = np.maximum(dead[aged] - base.counts[aged, 1] - dead_in_survivors, 0)
                unit_failed = np.stack([law.cdf(ages[aged]) for law in model.laws], axis=1)
                at_failure = np.where(lone, unit_failed, before_fatal)
                dead[aged] = at_failure * _ratio(failed, np.maximum(base.failed[aged], failed))
                dead[aged] += dead_in_survivors * _ratio(
                    np.where(failed < 1 - 1e-12, 1 - failed, 0), survives
                )
            return totals, dead * (units / bare.banks.units)

        return accounts

    def on_a_grid(
        self, model: SystemModel, replace: Floats, refresh: Floats, age: float | None, floor: float
    ) -> tuple[Floats, Floats]:
        sizes = np.array(model.structure.sizes)[:, None]
        per_unit = sizes * np.minimum(replace, refresh)
        if age == math.inf and not model.couple_spares:
            dead = self.accounts(model, model.lifetime((0,) * len(sizes)), floor)(np.array([age]))[1][0]
            per_unit = sizes * refresh + (replace - refresh) * dead[:, None]
        return per_unit, np.zeros_like(replace)

    def sure_deaths(
        self, model: SystemModel, per_death: Floats, low: Fills, high: Fills, age: float | None
    ) -> tuple[Floats, SystemLifetime]:
        """With an age, not even all the deaths of the system without spares count."""
        return per_death * np.array(low) * (age == math.inf), model.lifetime((0,) * len(low))


def _is_cut_set(model: SystemModel, place: int) -> bool:
    """Whether the system fails without this type, when all the others work."""
    down = (np.arange(len(model.laws)) == place)[:, None]
    return bool(model.structure_model.function(1.0 - down, 1.0 * down, None).works[0] == 0)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)[:, None])


ACCOUNTINGS = {accounting.name: accounting for accounting in (Accounting(), _Paper())}


def accounting_named(name: object, model: SystemModel) -> Accounting:
    accounting = ACCOUNTINGS[choice("accounting", name, ACCOUNTINGS)]
    accounting.check(model)
    return accounting
