"""A second look at a plan, for what the search leaves out: a cause that reaches the spares, and the renewals."""

import math
from contextlib import suppress
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from .._util.errors import AccuracyError, NoOptimumError, TooLargeError
from ..dependence.gumbel import Independent
from ..reliability.model import SystemModel
from ..structure.spares import Spares, by_component
from .candidate import Candidate
from .pricing import Prices, Pricing
from .problem import Problem
from .renewal.policy import figures_of
from .results import Overhaul, Solution, distinct_candidates, problem_of, short_of_target
from .worst_span import worst_hazard

_CHEAPER_TRIED = 8
"""So many of the cheaper plans that miss the target from new are tried with their renewals."""
_COUPLED: WeakKeyDictionary[SystemModel, SystemModel] = WeakKeyDictionary()
"""Kept, so that the rows of a sweep of prices share these integrals too."""


def spares_escape(model: SystemModel, spares: Spares) -> bool:
    """Whether there are spares, and a copula that ties their components but doesn't reach them."""
    counts = by_component(model.structure, spares)
    if isinstance(model.copula, Independent):
        counts = tuple(counts[member] for group in model.causes.copula_groups for member in group.members)
    return any(counts) and not model.couple_spares


def with_coupled_spares(model: SystemModel) -> SystemModel | None:
    """None under a user's copula, which was written for the components and may mean something else for units."""
    if not model.dependence.exact:
        return None
    if model not in _COUPLED:
        _COUPLED[model] = model.with_coupled_spares()
    return _COUPLED[model]


def renewal_age(problem: Problem, row: Candidate) -> float:
    """Infinite if the system runs to failure. A row without a cost rate has no age of its own."""
    return math.inf if problem.model.marginals.timeless else row.replace_at or problem.age or math.inf


def reviewed(solution: Solution) -> Solution:
    """The solution with its worst span and its figures if coupled. `cautions` tells of any that is out of reach."""
    problem = problem_of(solution)
    best = _with_worst_span(problem, solution.best)

    def updated(row: Candidate) -> Candidate:
        return best if row == solution.best else row

    return replace(
        solution,
        best=best,
        candidates=tuple(map(updated, solution.candidates)),
        baseline=updated(solution.baseline),
        if_coupled=_if_coupled(problem, solution.best),
        _distinct=tuple(map(updated, distinct_candidates(solution))),
        _enough_with_renewals=_enough_with_renewals(solution),
        _renewal=_renewal(problem, best),
    )


def _renewal(problem: Problem, best: Candidate) -> Overhaul | None:
    if problem.costs and best.replace_at and best.mttf and math.isfinite(best.mttf):
        with suppress(AccuracyError):
            # The paper counts the dead in another way under each policy, so only exact rates compare.
            pricing = Pricing(
                Prices(problem.search_model, problem.costs, "exact"),
                problem.fills_with(best.spares),
                best.replace_at,
            )
            renewed, to_failure = pricing.rate(np.array([best.replace_at, math.inf])).tolist()
            reached = pricing.lifetime.probability(np.array([best.replace_at]), up=True)[0]
            return Overhaul(1 - renewed / to_failure, float(reached)) if to_failure else None
    return None


def _with_worst_span(problem: Problem, row: Candidate) -> Candidate:
    age = renewal_age(problem, row)
    if problem.at is not None and math.isfinite(age):
        with suppress(AccuracyError):
            lifetime = problem.search_model.lifetime(problem.fills_with(row.spares))
            hazard = worst_hazard(lifetime, age, problem.at)
            return replace(row, worst_reliability=math.exp(-hazard), worst_unreliability=-math.expm1(-hazard))
    return row


def _if_coupled(problem: Problem, best: Candidate) -> Candidate | None:
    """The same spares, renewed at the same age.

    The accounting is exact, since the paper's formula for coupled spares differs from its other even without a copula.
    """
    if spares_escape(problem.model, best.spares) and (model := with_coupled_spares(problem.model)):
        costs = None if best.cost_rate is None else problem.costs
        coupled = replace(
            problem, model=model, costs=costs, accounting="exact", age=renewal_age(problem, best)
        )
        with suppress(AccuracyError, NoOptimumError, TooLargeError):
            row = figures_of(coupled, best.spares)
            return _with_worst_span(coupled, replace(row, equivalent=best.equivalent))
    return None


def _enough_with_renewals(solution: Solution) -> Candidate | None:
    """A cheaper plan that the target ruled out, though with its renewals every span meets it."""
    problem = problem_of(solution)
    renewed = [row for row in short_of_target(solution) if 0 < (row.replace_at or 0) < (problem.at or 0)]
    for row in renewed[:_CHEAPER_TRIED]:
        renewing = _with_worst_span(problem, row)
        if problem.allows(renewing.spares, renewing.worst_reliability):
            return renewing
    return None
