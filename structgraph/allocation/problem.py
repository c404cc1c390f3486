"""`Problem`: one question for the search, checked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._util.checks import choice, flag, number, quote
from .._util.errors import InputError
from ..reliability.model import SystemModel
from ..structure.spares import ByComponent, Fill, Installed, by_type, named_fills
from .accounting import ACCOUNTINGS, check_accounting
from .costs import Costs
from .options import SearchOptions
from .pricing import checked_age
from .resources import Resources, checked_resources
from .search.space import Space


@dataclass(frozen=True, kw_only=True)
class Problem:
    model: SystemModel
    costs: Costs | None
    resources: Resources
    age: float | None
    """Infinite to run to failure, and None for the optimal age."""
    accounting: str
    at: float | None
    """The mission time."""
    maximize: bool
    """Whether reliability is the objective, and not cost."""
    min_reliability: float | None
    per_component: bool
    mix: bool
    budget: int
    time_limit: float
    gap: float

    @property
    def objective(self) -> str:
        return "reliability" if self.maximize else "cost"

    @cached_property
    def search_model(self) -> SystemModel:
        """The model whose types are the variables of the search."""
        return self.model.per_component if self.per_component else self.model

    @cached_property
    def space(self) -> Space:
        return self.resources.space(self.search_model, self.mix, self.at if self.maximize else None)

    @cached_property
    def _unlisted(self) -> list[list[Fill]]:
        """For each variable, the banks that were asked about though it can't have them. They follow its list."""
        return [[] for _ in self.space.fills]

    def fills(self, allocation: Sequence[int]) -> tuple[Fill, ...]:
        """What the banks of an allocation hold."""
        lists = zip(self.space.fills, self._unlisted, allocation, strict=True)
        return tuple(
            tuple(own[at].tolist()) if at < len(own) else more[at - len(own)] for own, more, at in lists
        )

    def named(self, allocation: Sequence[int]) -> Installed:
        """An allocation as a user reads it."""
        model, kind = self.search_model, ByComponent if self.per_component else Installed
        return named_fills(list(model.structure.types), model.option_names, self.fills(allocation), kind)

    def fills_with(self, spares: Mapping[Any, int] | None) -> tuple[Fill, ...]:
        """The fill of each variable, for a candidate's spares."""
        fills = self.model.fills_by_component(spares)
        return fills if self.per_component else by_type(self.model.structure, fills) or ()

    def variables(self, spares: Mapping[Any, int] | None) -> tuple[int, ...]:
        """A candidate's spares as an allocation."""
        places = []
        for own, more, fill in zip(self.space.fills, self._unlisted, self.fills_with(spares), strict=True):
            listed = np.flatnonzero((own == fill).all(axis=1))
            if not len(listed) and fill not in more:
                more.append(fill)
            places.append(int(listed[0]) if len(listed) else len(own) + more.index(fill))
        return tuple(places)

    def allows(self, spares: Mapping[Any, int], reliability: float | None) -> bool:
        """Whether an allocation keeps to the stock and the limits, and meets the target."""
        reliable = (reliability or 0) >= (self.min_reliability or 0) * (1 - 1e-12)
        return reliable and not self.resources.broken_by(self.search_model, self.fills_with(spares))


def build_problem(model: SystemModel, options: SearchOptions) -> Problem:
    costs, at, min_reliability, maximize_reliability = (
        options.costs,
        options.at,
        options.min_reliability,
        options.maximize_reliability,
    )
    stock, uses, limits, max_spares = options.stock, options.uses, options.limits, options.max_spares
    replace_at, accounting, per_component, mix = (
        options.replace_at,
        options.accounting,
        options.per_component,
        options.mix,
    )
    time_limit, gap = options.time_limit, options.gap
    maximize = maximize_reliability is not None
    if maximize and (min_reliability is not None or at not in (None, maximize_reliability)):
        raise InputError(
            "maximize_reliability has its own time and needs no target. Leave out min_reliability and at."
        )
    if min_reliability is not None and at is None:
        raise InputError("min_reliability needs a mission time. Give it with at (--at).")
    if maximize:
        at = maximize_reliability
    else:
        model.marginals.check_ages()
        if costs is None:
            raise InputError("the lowest cost needs costs. Give structgraph.Costs, or maximize_reliability.")
    target = None if min_reliability is None else number("min_reliability", min_reliability, least=0, most=1)
    problem = Problem(
        model=model,
        costs=None if model.marginals.timeless else costs,
        resources=checked_resources(model, stock, uses, limits, max_spares),
        age=checked_age(replace_at),
        accounting=choice("accounting", accounting, ACCOUNTINGS),
        at=None if at is None else number("the mission time", at, least=0),
        maximize=maximize,
        min_reliability=target,
        per_component=flag("per_component", per_component),
        mix=flag("mix", mix),
        budget=model.structure_model.caps.allocations,
        time_limit=math.inf if time_limit is None else number("time_limit", time_limit, above=0),
        gap=0 if gap is None else number("gap, a share such as 0.01 for 1%,", gap, least=0, below=1),
    )
    check_accounting(model, problem.accounting)
    if problem.per_component and problem.accounting != "exact":
        raise InputError(
            "the paper's accounting treats a whole type alike. Per component, use exact accounting."
        )
    if model.has_standby:
        # A bank that is too large is refused now, and not when the search comes to it.
        for row in problem.space.extremes:
            for kind, own in enumerate(problem.search_model.kinds):
                problem.search_model.bank(kind, tuple(problem.space.fills[own.type][row[own.type]].tolist()))
    if model.has_choice:
        _check_choice(problem)
    return problem


def _check_choice(problem: Problem) -> None:
    model = problem.search_model
    if problem.mix and not model.dependence.exact:
        raise InputError(
            "a bank can't mix options under a copula of your own. Use a built-in one, or leave out mix."
        )
    for place, shock in enumerate(model.causes.shocks):
        if model.follows_option(place) and (problem.mix or len(model.struck_types(place)) > 1):
            how = (
                "mixing"
                if problem.mix
                else "per component"
                if problem.per_component
                else "over several types"
            )
            raise InputError(
                f"group {quote(shock.name)} has a beta, so its units must have one law, but a choice of parts "
                f"{'with ' * problem.mix}{how} could give them different ones. Choose by type and without "
                "mixing, with a group for each type, or give the group a shock instead."
            )
