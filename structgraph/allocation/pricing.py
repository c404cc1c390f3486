"""The cost per unit time of one choice of spares and replacement age: all four of the paper's costs."""

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..checks import by_name, choice, number, quote
from ..errors import InputError, NoOptimumError
from ..reliability.model import Model, checked_model
from ..structure.spares import Spares
from .accounting import ACCOUNTINGS
from .age import best_age
from .costs import Costs
from .results import Breakdown, Candidate

ReplaceAt = float | Literal["optimal", "never"] | None
_FREE_FLOOR = 1e-12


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

    def __init__(self, model: Model, costs: Costs, accounting: str) -> None:
        if not isinstance(costs, Costs):
            raise InputError(f"costs must be a structgraph.Costs, not {quote(costs)}.")
        self.model, self.types = model, tuple(model.system.types)
        kinds = list(dict.fromkeys(model._kinds))
        self.replace, self.refresh = (
            np.array(by_name(f"the {what} cost", given, kinds))[[kinds.index(kind) for kind in model._kinds]]
            for what, given in (("replace", costs.replace), ("refresh", costs.refresh))
        )
        self.failure = costs.failure
        self.accounting = choice("accounting", accounting, ACCOUNTINGS)
        if accounting != "exact" and model._kinds != self.types:
            raise InputError("the paper's accounting treats a whole type alike. Use exact accounting here.")
        model._timeline.check_ages()


class Pricing:
    """The cost rate of one allocation, at any age from `soonest` on."""

    def __init__(self, prices: Prices, spares: tuple[int, ...], soonest: float | None = None) -> None:
        self.prices, self.spares = prices, spares
        self.life = prices.model._life(spares)
        self.units = self.life.banks.units
        # A cycle costs at least this much, which tells how small a chance of failure can still matter.
        least = np.minimum(prices.replace, prices.refresh) @ self.units
        most = max(prices.failure, prices.replace.max(), prices.refresh.max())
        self.floor = least / most if least else _FREE_FLOOR
        if not least and soonest is not None:
            self.floor = min(self.floor, self.life.chance(np.array([soonest]), up=False)[0] or self.floor)
        self.tally = ACCOUNTINGS[prices.accounting](prices.model, self.life, self.floor)
        self.cycle = self.life.cycle((), self.floor)

    def parts(self, ages: Floats) -> tuple[Floats, Floats, Floats]:
        """The rates of replacing and refreshing [age, type], and of system failure [age]."""
        totals, dead = self.tally(ages)
        dead, uptime = np.clip(dead, 0, self.units), totals.uptime[:, None]
        replace, refresh = self.prices.replace * dead, self.prices.refresh * (self.units - dead)
        return replace / uptime, refresh / uptime, self.prices.failure * totals.failed / totals.uptime

    def rate(self, ages: Floats) -> Floats:
        replace, refresh, failure = self.parts(ages)
        return np.asarray(replace.sum(axis=1) + refresh.sum(axis=1) + failure)

    def candidate(self, age: float | None) -> Candidate:
        """This allocation at a given age, or at its best one; age 0 stands for "the sooner the better"."""
        if math.isinf(self.cycle.mean_life) and (age is None or math.isinf(age)):
            raise NoOptimumError(
                "the system's mean life is infinite, so running to failure costs 0 per unit time whatever the "
                "spares, and there is nothing to recommend. Give a fixed replacement age, or check the lifetimes."
            )
        priced_at, scale = age, 1.0
        if age is None:
            age = priced_at = best_age(self.rate, self._ages())
            if not self.prices.refresh.any():
                age, priced_at, scale = self._with_free_refreshing(age)
        replace, refresh, failure = (scale * part[0] for part in self.parts(np.array([priced_at])))
        types, totals = self.prices.types, self.prices.model._totals
        return Candidate(
            spares=dict(zip(types, self.spares, strict=True)),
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
        """The cycle's ages, less the earliest, where a cost with nothing fixed in it would be all rounding."""
        ages = self.cycle.ages
        return ages[
            ages >= math.exp(self.life.timeline.early(1e-2 * min(self.floor, 1e-9) / self.units.sum()))
        ]

    def _with_free_refreshing(self, age: float) -> tuple[float, float, float]:
        """The age, the age to price, and a factor on that price, when nothing holds the age back from 0."""
        first = self._ages()[0]
        soonest, soon, found = self.rate(np.array([first, 30 * first, age]))
        if soonest <= soon * (1 - 1e-4) and found > 0:
            return 0, first, 0
        pays = soonest < self.rate(np.array([math.inf]))[0] * (1 - 1e-5)
        return (0, first, 1) if pays and soonest <= found * (1 + 1e-5) else (age, age, 1)


def check_age_is_usable(candidate: Candidate) -> None:
    if candidate.replace_at == 0:
        raise NoOptimumError(
            "refreshing is free, so no replacement age beats one next to 0, and there is nothing "
            "to recommend. Give a refresh cost above 0, or a fixed replacement age."
        )


def cost_rate(
    model: Model,
    costs: Costs,
    spares: Spares = None,
    *,
    replace_at: ReplaceAt | ArrayLike = None,
    accounting: str = "exact",
) -> Any:
    """The long-run cost per unit time, when the system is renewed at failure or at the age `replace_at`.

    `replace_at` is an age, an array of ages, "optimal", or None to run to failure. `accounting` is "exact", or
    "paper" for Kelkinnama and Asadi's formulas. With an infinite mean life, running to failure costs 0.

    >>> import structgraph as sg
    >>> model = sg.Model(sg.series_parallel({"A": 1}), {"A": sg.Exponential(mean=2)})
    >>> round(cost_rate(model, sg.Costs({"A": 3}, {"A": 1}, failure=9), {"A": 1}), 6)
    5.0
    """
    model, counts = checked_model(model)._resolve(spares)
    prices = Prices(model, costs, accounting)
    given = np.asarray(replace_at, dtype=object)
    ages = [checked_age(age) for age in given.flat]
    pricing = Pricing(prices, counts, min(filter(None, ages), default=None))
    if None in ages:
        best = pricing.candidate(None)
        check_age_is_usable(best)
        ages = [(best.replace_at or math.inf) if age is None else age for age in ages]
    rates = pricing.rate(np.array(ages, dtype=float))
    return rates.reshape(given.shape) if given.ndim else float(rates[0])
