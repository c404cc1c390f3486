"""`Problem`: one question for the search, checked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._util.checks import flag, number, quote
from .._util.errors import InputError
from ..reliability.model import SystemModel
from ..structure.spares import ByComponent, Fill, Installed, Spares, by_type, named_fills, with_parts
from .accounting import accounting_named
from .aims import COST, UNRELIABILITY, Aim, aim_named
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
    aim: Aim
    min_reliability: float | None
    baseline: Spares
    """The design that a plan is compared with."""
    per_component: bool
    mix: bool
    budget: int
    time_limit: float
    gap: float

    @cached_property
    def baseline_fills(self) -> tuple[Fill, ...]:
        """For each component."""
        return self.model.fills_by_component(self.baseline)

    @property
    def has_plain_baseline(self) -> bool:
        """Whether that is each type's first option, without spares."""
        return self.baseline_fills == self.model.fills_by_component(None)

    @cached_property
    def search_model(self) -> SystemModel:
        """The model whose types are the variables of the search."""
        return self.model.per_component if self.per_component else self.model

    @cached_property
    def space(self) -> Space:
        return self.resources.space(
            self.search_model, self.mix, self.at if self.aim.only_reliability else None
        )

    @cached_property
    def _unlisted(self) -> list[list[Fill]]:
        """For each variable, the banks that were asked about though it can't have them. They follow its list."""
        return [[] for _ in self.space.fills]

    def fills(self, allocation: Sequence[int]) -> tuple[Fill, ...]:
        """What the banks of an allocation hold."""
        lists = zip(self.space.fills, self._unlisted, allocation, strict=True)
        return tuple(
            tuple(listed[at].tolist()) if at < len(listed) else more[at - len(listed)]
            for listed, more, at in lists
        )

    def named(self, allocation: Sequence[int]) -> Installed:
        """An allocation as a user reads it."""
        model, holder = self.search_model, ByComponent if self.per_component else Installed
        return named_fills(list(model.structure.types), model.option_names, self.fills(allocation), holder)

    def fills_with(self, spares: Mapping[Any, int] | None) -> tuple[Fill, ...]:
        """The fill of each variable, for a candidate's spares. Empty if they aren't alike by type, and must be."""
        fills = self.model.fills_by_component(spares)
        return fills if self.per_component else by_type(self.model.structure, fills) or ()

    def variables(self, spares: Mapping[Any, int] | None) -> tuple[int, ...]:
        """A candidate's spares as an allocation."""
        places = []
        for banks, more, fill in zip(self.space.fills, self._unlisted, self.fills_with(spares), strict=True):
            listed = np.flatnonzero((banks == fill).all(axis=1))
            if not len(listed) and fill not in more:
                more.append(fill)
            places.append(int(listed[0]) if len(listed) else len(banks) + more.index(fill))
        return tuple(places)

    def broken_by(self, spares: Spares) -> list[str]:
        """The stocks and limits that a design doesn't keep to, in words."""
        return self.resources.broken_by(*self.model.resolve(spares))

    def allows(self, spares: Mapping[Any, int], reliability: float | None) -> bool:
        """Whether an allocation keeps to the stock and the limits, and meets the target."""
        reliable = (reliability or 0) >= (self.min_reliability or 0) * (1 - 1e-12)
        return reliable and not self.broken_by(spares)


def build_problem(model: SystemModel, options: SearchOptions) -> Problem:
    minimize, at = _question(options)
    if options.needs_costs:
        model.marginals.check_ages()
        if options.costs is None:
            raise InputError("the lowest cost needs costs. Give structgraph.Costs, or maximize_reliability.")
    target, time_limit, gap = options.min_reliability, options.time_limit, options.gap
    resources = checked_resources(model, options.stock, options.uses, options.limits, options.max_spares)
    problem = Problem(
        model=model,
        costs=None if model.marginals.timeless else options.costs,
        resources=resources,
        age=checked_age(options.replace_at),
        accounting=accounting_named(options.accounting, model).name,
        at=at,
        aim=aim_named(minimize, model.units, at, resources.uses),
        min_reliability=None if target is None else number("min_reliability", target, least=0, most=1),
        baseline=with_parts(options.baseline),
        per_component=flag("per_component", options.per_component),
        mix=flag("mix", options.mix),
        budget=model.structure_model.caps.allocations,
        time_limit=math.inf if time_limit is None else number("time_limit", time_limit, above=0),
        gap=0 if gap is None else number("gap, a share such as 0.01 for 1%,", gap, least=0, below=1),
    )
    # What can't be computed is refused now, and not when the search comes to it.
    is_by_type = not problem.per_component and problem.fills_with(problem.baseline)
    accounting_named(options.accounting, model if is_by_type else model.per_component)
    if model.has_standby:
        for row in problem.space.extremes:
            fills = problem.space.fills_of(row)
            for place, kind in enumerate(problem.search_model.kinds):
                problem.search_model.bank(place, fills[kind.type])
    if model.has_choice:
        _check_choice(problem)
    return problem


def _question(options: SearchOptions) -> tuple[object, float | None]:
    """What to minimise, and the mission time."""
    minimize, at, mission = options.minimize, options.at, options.maximize_reliability
    if mission is not None:
        if options.min_reliability is not None or at not in (None, mission):
            raise InputError(
                "maximize_reliability has its own time and needs no target. Leave out min_reliability and at."
            )
        if minimize not in (None, UNRELIABILITY):
            raise InputError(
                f"maximize_reliability and minimize = {quote(minimize)} are two aims. Leave one out."
            )
        minimize, at = UNRELIABILITY, mission
    if options.min_reliability is not None and at is None:
        raise InputError("min_reliability needs a mission time. Give it with at (--at).")
    if at is not None:
        at = number("the mission time", at, least=0)
    return (COST if minimize is None else minimize), at


def _check_choice(problem: Problem) -> None:
    model = problem.search_model
    if problem.mix and (refusal := model.evaluator.kernel.mix_refusal):
        raise InputError(f"{refusal.removesuffix('.')}, or leave out mix.")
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
