"""How sure a plan is, when some of its laws were fitted to records.

The fitted parameters are drawn N times. In each draw the plan x is priced with its own spares and age, and the whole
search is run again. With C_k the objective in the draw k, the expected opportunity loss (Raiffa and Schlaifer 1961) is

    regret = (1 / N) sum_k [ C_k(x) - min_y C_k(y) ].
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._util.checks import whole
from .._util.errors import AccuracyError, InputError, NoOptimumError
from .._util.executors import mapped
from .candidate import Candidate
from .drawn import Draw, draws_of, fitted_laws, model_in
from .pricing import Prices, Pricing
from .problem import Problem
from .search.objective import Objective
from .solver import Solver
from .spread import PERCENTS, Percentiles, Uncertainty

FEWEST_DRAWS, USUAL_DRAWS = 20, 200
"""With fewer than the first, not one draw is expected beyond the 5th or the 95th percentile."""
_MOST_DRAWS = 100_000
_QUICK_WORK = 400
"""What a report spends on draws that nobody asked for, in units of the budget: about Y."""
_QUICK_BUDGET = 100
"""And the most that it spends on the search in one of them."""


class _Outcome(NamedTuple):
    """What one draw does to the plan."""

    kept: Candidate
    meets_target: bool
    better: Mapping[Any, int] | None
    """Spares that meet the target, if there is one, and beat the plan's."""
    regret: float
    complete: bool
    work: float


def checked_draws(problem: Problem, given: object) -> int:
    count = whole("uncertainty, the number of draws,", given, least=1, most=_MOST_DRAWS)
    if not fitted_laws(problem.model):
        raise InputError(
            "uncertainty (--uncertainty) draws the parameters of fitted laws, and no law here is fitted. Give a "
            'lifetime its records, as in { law = "weibull", data = "pumps.csv" } or with sg.fit; or use a sweep.'
        )
    return count


def uncertainty_of(
    problem: Problem, best: Candidate, count: int | None, executor: Executor | None
) -> Uncertainty:
    """Over so many draws; with None, over as many as are quick, each with a short search."""
    solver = Solver(problem)
    solver.searcher.prepare([problem.variables(best.spares)])
    # Every search starts from this one grid, so that no draw depends on another or on the workers.
    hint = solver.measure.as_hint()
    draws, outcomes = draws_of(problem.model, count or USUAL_DRAWS), []
    if count is None:
        problem = replace(problem, budget=min(problem.budget, _QUICK_BUDGET))
        outcomes.append(_outcome(problem, best, hint, draws[0]))
        affordable = 10 * int(_QUICK_WORK / max(outcomes[0].work, 1) / 10)
        draws = draws[1 : max(affordable, FEWEST_DRAWS)]
    outcomes += mapped(partial(_outcome, problem, best, hint), draws, executor, "Drawing the fitted laws")
    return _summary(problem, outcomes)


def _outcome(problem: Problem, plan: Candidate, hint: Objective | None, draw: Draw) -> _Outcome:
    problem = replace(problem, model=model_in(draw, problem.model))
    solver = Solver(problem)
    solver.measure.hint = hint
    try:
        best, complete = solver.winner(plan.spares)
        # The first of its twins is the one that the search has priced, if any.
        allocation = solver.policy.symmetry.first(problem.variables(plan.spares))
        same_spares = solver.policy.candidate(allocation)
        kept = _at_the_plans_age(problem, allocation, same_spares, plan)
    except (AccuracyError, NoOptimumError) as error:
        laws = ", ".join(map(repr, draw.values()))
        raise type(error)(f"in one draw of the fitted laws, {laws}: {error}") from None
    meets_target = problem.allows(plan.spares, kept.reliability)
    if best is None or (meets_target and not problem.aim.shortfall(same_spares, best) > 0):
        best, better = same_spares, None
    else:
        better = best.spares
    regret = max(problem.aim.shortfall(kept, best), 0)
    return _Outcome(kept, meets_target, better, regret, complete, solver.budget.meter.work)


def _at_the_plans_age(
    problem: Problem, allocation: Sequence[int], row: Candidate, plan: Candidate
) -> Candidate:
    """An optimal age was chosen for the estimates, and stays as it is in a draw."""
    if problem.age is not None or problem.costs is None or plan.cost_rate is None:
        return row
    age = plan.replace_at or math.inf
    prices = Prices(problem.search_model, problem.costs, problem.accounting)
    rate = Pricing(prices, problem.fills(allocation), age).rate(np.array([age]))[0]
    return replace(row, cost_rate=float(rate))


def _summary(problem: Problem, outcomes: list[_Outcome]) -> Uncertainty:
    def percentiles(figure: str) -> Percentiles | None:
        values = [getattr(outcome.kept, figure) for outcome in outcomes]
        if None in values:
            return None
        low, middle, high = np.percentile(values, PERCENTS).tolist()
        return low, middle, high

    count, meeting = len(outcomes), [outcome for outcome in outcomes if outcome.meets_target]
    rivals = {
        problem.fills_with(outcome.better): outcome.better
        for outcome in outcomes
        if outcome.better is not None
    }
    wins = Counter(problem.fills_with(outcome.better) for outcome in outcomes if outcome.better is not None)
    return Uncertainty(
        draws=count,
        cost_rate=percentiles("cost_rate"),
        reliability=percentiles("reliability"),
        unreliability=percentiles("unreliability"),
        still_best=sum(outcome.better is None for outcome in meeting) / count,
        regret=math.fsum(outcome.regret for outcome in meeting) / len(meeting) if meeting else None,
        meets_target=None if problem.min_reliability is None else len(meeting) / count,
        proven=all(outcome.complete for outcome in outcomes) and not problem.model.estimated,
        _rival=next(((rivals[fills], won / count) for fills, won in wins.most_common(1)), None),
    )
