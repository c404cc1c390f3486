"""The cost per unit time of one choice of spares and replacement age.

A cycle ends at the system's failure T or at the replacement age a, whichever is first, and the system is then as
good as new. By the renewal reward theorem, the long-run cost per unit time is a cycle's mean cost over its mean
length:

    cost rate = [ sum_i (replace_i D_i + refresh_i (N_i - D_i)) + failure P(T <= a) ] / E min(T, a)

where type i has N_i units, of which D_i are dead on average when the cycle ends. This one formula is all four of
Kelkinnama and Asadi's costs. reliability/cycle.py integrates D_i, P(T <= a) and E min(T, a).
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from .._util.arrays import Floats
from .._util.checks import by_name, number, quote
from .._util.errors import InputError, NoOptimumError
from ..reliability.model import Choice, SystemModel
from ..reliability.options import by_option
from ..structure.spares import Fill, Spares
from .accounting import accounting_named
from .age import best_age
from .candidate import Breakdown, Candidate
from .costs import Costs

ReplaceAt = float | Literal["optimal", "never"] | None
_FREE_FLOOR = 1e-12
"""Where a cycle may cost nothing, probabilities are resolved down to this."""


def checked_age(replace_at: object) -> float | None:
    """An age, which is infinite for running to failure, or None for the optimal one."""
    if replace_at is None or isinstance(replace_at, str):
        word = "never" if replace_at is None else replace_at
        if word not in ("optimal", "never"):
            raise InputError(f'replace_at must be an age, "optimal" or "never", not {quote(word)}.')
        return None if word == "optimal" else math.inf
    if isinstance(replace_at, float) and replace_at == math.inf:
        return math.inf
    return number("replace_at", replace_at, above=1e-150)


class Prices:
    """A model with its costs and the way of counting dead units."""

    def __init__(self, model: SystemModel, costs: Costs, accounting: str) -> None:
        if not isinstance(costs, Costs):
            raise InputError(f"costs must be a structgraph.Costs, not {quote(costs)}.")
        self.model, self.types = model, tuple(model.structure.types)
        declared = list(dict.fromkeys(model.declared_types))

        def by_type(what: str, given: Mapping[str, Any]) -> Floats:
            by_name(f"the {what} cost", given, declared)
            pairs = zip(model.declared_types, model.option_names, strict=True)
            rows = [
                by_option(f"{what} cost", type_name, names, given[type_name]) for type_name, names in pairs
            ]
            widest = max(map(len, rows))
            return np.array([row + row[:1] * (widest - len(row)) for row in rows], dtype=float)

        self.replace, self.refresh = by_type("replace", costs.replace), by_type("refresh", costs.refresh)
        """Each [type, option]. A type with fewer options than another has its first repeated."""
        self.failure = costs.failure
        self.accounting = accounting_named(accounting, model)
        model.marginals.check_ages()

    def purchase(self, fills: Sequence[Fill], baseline: Sequence[Fill]) -> float:
        """What these banks by type cost to buy, less the `baseline`'s by component."""
        return math.fsum(self.changes(fills, baseline).ravel())

    def changes(self, fills: Sequence[Fill], baseline: Sequence[Fill]) -> Floats:
        """[component, option]: the price of the units that are added, or less that of those taken out."""
        sizes = self.model.structure.sizes
        units = np.repeat(self._units(fills), sizes, axis=0) - self._units(baseline)
        return np.asarray(units * np.repeat(self.replace, sizes, axis=0))

    def _units(self, fills: Sequence[Fill]) -> Floats:
        return np.array([fill + (0,) * (self.replace.shape[1] - len(fill)) for fill in fills])


def least_share(prices: Prices, units: Floats) -> float:
    """The least that a cycle with these units by type costs, over the dearest event. A probability far below this
    can't matter.
    """
    dearest = float(max(prices.failure, prices.replace.max(), prices.refresh.max()))
    if least := float(np.minimum(prices.replace, prices.refresh).min(axis=1) @ units):
        return least / dearest
    early = float(prices.refresh.min(axis=1) @ units)
    return min(_FREE_FLOOR, early / dearest) if early else _FREE_FLOOR


class Pricing:
    """The cost rate of one allocation, at any age from `soonest` on."""

    def __init__(self, prices: Prices, spares: Sequence[Choice], soonest: float | None = None) -> None:
        self.prices = prices
        self.lifetime = prices.model.lifetime(spares)
        banks = self.lifetime.banks
        self.units = banks.by_type(banks.living)
        self.replace, self.refresh = banks.by_column(prices.replace), banks.by_column(prices.refresh)
        """For each of the banks' columns."""
        self.floor = least_share(prices, self.units)
        if self.floor == _FREE_FLOOR and soonest is not None:
            self.floor = min(
                self.floor, self.lifetime.probability(np.array([soonest]), up=False)[0] or self.floor
            )
        self.accounts = prices.accounting.accounts(prices.model, self.lifetime, self.floor)
        self.cycle = self.lifetime.cycle((), self.floor)

    def breakdown(self, ages: Floats) -> tuple[Floats, Floats, Floats]:
        """The rates of replacing and refreshing [age, type], and of system failure [age]."""
        totals, dead = self.accounts(ages)
        banks, uptime = self.lifetime.banks, totals.uptime[:, None]
        dead = np.clip(dead, 0, banks.units)
        replace = banks.by_type(self.replace * dead)
        refresh = np.maximum(banks.by_type(self.refresh * (banks.living - dead)), 0)
        return replace / uptime, refresh / uptime, self.prices.failure * totals.failed / totals.uptime

    def rate(self, ages: Floats) -> Floats:
        replace, refresh, failure = self.breakdown(ages)
        return np.asarray(replace.sum(axis=1) + refresh.sum(axis=1) + failure)

    def candidate(self, age: float | None) -> Candidate:
        """The figures at a given age, or at the best one. Age 0 stands for "the sooner the better"."""
        if math.isinf(self.cycle.mean_life) and (age is None or math.isinf(age)):
            raise NoOptimumError(
                "the system's mean life is infinite, so running to failure costs 0 per unit time whatever the "
                "spares, and there is nothing to recommend. Give a fixed replacement age, or check the lifetimes."
            )
        priced_at, scale = age, 1.0
        if age is None:
            age = priced_at = best_age(self.rate, self._ages())
            if not self.refresh.any():
                age, priced_at, scale = self._with_free_refreshing(age)
        replace, refresh, failure = (scale * part[0] for part in self.breakdown(np.array([priced_at])))
        totals = self.prices.model.by_declared_type
        return Candidate(
            spares={},
            replace_at=None if math.isinf(age) else age,
            cost_rate=float(replace.sum() + refresh.sum() + failure),
            mttf=self.cycle.mean_life,
            breakdown=Breakdown(
                totals(replace.tolist()),
                totals(refresh.tolist()),
                float(failure),
            ),
        )

    def _ages(self) -> Floats:
        """The ages to search.

        By the cycle's first age, failures have added nothing to the cost of refreshing, so the rate is still
        falling there. If refreshing is free, the earliest ages are left out, since their cost is all rounding.
        """
        ages = self.cycle.ages
        if self.refresh.any():
            return ages
        return ages[
            ages >= math.exp(self.lifetime.marginals.early(1e-2 * min(self.floor, 1e-9) / self.units.sum()))
        ]

    def _with_free_refreshing(self, age: float) -> tuple[float, float, float]:
        """The age, the age to price, and a factor on that price, when nothing holds the age back from 0.

        The rate then either falls all the way to 0 with the age, or levels off at the early failures' cost.
        """
        first = self._ages()[0]
        soonest, soon, at_best = self.rate(np.array([first, 30 * first, age]))
        if soonest <= soon * (1 - 1e-4) and at_best > 0:
            return 0, first, 0
        pays = soonest < self.rate(np.array([math.inf]))[0] * (1 - 1e-5)
        return (0, first, 1) if pays and soonest <= at_best * (1 + 1e-5) else (age, age, 1)


def check_age_is_usable(candidate: Candidate) -> None:
    if candidate.replace_at == 0:
        raise NoOptimumError(
            "refreshing is free, so no replacement age beats one next to 0, and there is nothing "
            "to recommend. Give a refresh cost above 0, or a fixed replacement age."
        )


def cost_rates(
    model: SystemModel, costs: Costs, spares: Spares, replace_at: Iterable[object], accounting: str = "exact"
) -> Floats:
    """The cost rate with spares as a user gives them, under each of these policies."""
    model, counts = model.resolve(spares)
    prices = Prices(model, costs, accounting)
    ages = [checked_age(age) for age in replace_at]
    pricing = Pricing(prices, counts, min(filter(None, ages), default=None))
    if None in ages:
        best = pricing.candidate(None)
        check_age_is_usable(best)
        ages = [(best.replace_at or math.inf) if age is None else age for age in ages]
    return pricing.rate(np.array(ages, dtype=float))
