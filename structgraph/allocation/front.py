"""The front of reliability against the cost rate, or against the use of a resource.

Where the allocations are too many to list, this is the epsilon-constraint method (Haimes, Lasdon and Wismer 1971):
the best by one figure among those that beat the last point by the other, again and again.
"""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from .._util import progress
from .._util.checks import choice
from .._util.errors import InputError, NoOptimumError
from .candidate import Candidate
from .cautions import nothing_fits, remedy
from .figures import Allocation
from .pricing import check_age_is_usable
from .problem import Problem
from .purchase import with_payback
from .results import ParetoFront
from .search.incumbent import TIE
from .search.space import Amounts
from .solver import Solver, hazard_in

_LISTED = 200
"""Up to this many allocations, pricing all is quicker than a search for each point."""
_SURE_FAILURE = 1e3
"""No float is the reliability of a higher hazard."""
_FIRST_POINTS = 6
"""So many are spread over the front at first, so that a search that is cut short still spans it."""


def pareto_front(problem: Problem, resource: str | None, executor: Executor | None = None) -> ParetoFront:
    if resource is not None:
        if not problem.resources.uses:
            raise InputError(f"no type has uses, so there is no resource {resource!r}. Add some.")
        choice("resource", resource, problem.resources.uses)
    solver = Solver(problem, executor)
    many = (
        problem.model.dependence.exact and problem.space.listed(solver.figures.worth_listing(_LISTED)) is None
    )
    rows: dict[Allocation, Candidate] = {}
    proven = not many and solver.everything is not None and solver.list_all(rows)
    if not proven:
        found, proven = _by_constraints(solver, resource)
        rows |= {spares: solver.candidate(spares) for spares in found}
    points = _not_dominated(rows.values(), lambda row: row.uses[resource] if resource else row.cost_rate or 0)
    if not points:
        raise NoOptimumError(nothing_fits(problem, proven))
    if resource is None:
        for point in points:
            check_age_is_usable(point)
    if problem.costs:
        baseline = solver.figures.candidate(problem.variables(None))
        points = [with_payback(point, baseline) for point in points]
    assert problem.at is not None
    estimated = problem.model.estimated
    return ParetoFront(
        points=tuple(points),
        proven=proven and not estimated,
        at=problem.at,
        resource=resource,
        estimated=estimated,
        _remedy=remedy(problem),
        _units=problem.model.units,
    )


def _not_dominated(rows: Iterable[Candidate], cost: Callable[[Candidate], float]) -> list[Candidate]:
    """By rising cost. Of those that differ only by rounding, the first is kept."""
    points: list[Candidate] = []
    for row in sorted(rows, key=lambda row: (float(f"{cost(row):.9e}"), hazard_in(row))):
        if not points or hazard_in(row) < hazard_in(points[-1]) * (1 - TIE):
            points.append(row)
    return points


def _by_constraints(solver: Solver, resource: str | None) -> tuple[list[Allocation], bool]:
    """Allocations that hold the front, and whether that is proven."""
    problem, searcher, figures = solver.problem, solver.searcher, solver.figures
    space, first_start = problem.space, searcher.prepare([], math.inf, whole_front=True)
    found, proven = [first_start] if space.fits(np.array([first_start]))[0] else [], True
    takes = Amounts.per_unit(
        space.fills, problem.resources.per_unit(figures.model, [resource] if resource else [])
    )
    least = float(np.sum([table.min(axis=0) for table in takes.tables]))
    score = figures.hazard if resource else figures.cost_rate

    def constrained(spares: Allocation) -> float:
        """The figure that is held below a limit."""
        return (
            problem.resources.taken(figures.model, problem.fills(spares))[resource]
            if resource
            else figures.hazard(spares)
        )

    def best_below(limit: float, advance: progress.Advance) -> Allocation | None:
        nonlocal proven
        starts = sorted(found, key=lambda spares: abs(constrained(spares) - min(limit, 1e300)))[:3]
        if resource is None or math.isinf(limit):
            outcome = searcher.best(1, starts, limit, advance)
        elif limit < least:
            return None
        else:
            narrower = replace(space, takes=space.takes.beside(takes), room=np.append(space.room, limit))
            outcome = searcher.best(1, starts, math.inf, advance, narrower)
        found.extend(spares for spares in outcome.ranked if spares not in found)
        proven &= outcome.bound >= (score(outcome.ranked[0]) * (1 - 2 * TIE) if outcome.ranked else math.inf)
        return outcome.ranked[0] if outcome.ranked else None

    def walk(advance: progress.Advance) -> bool:
        """From one end of the front to the other, and whether it got there."""
        point = best_below(math.inf, advance)
        first = constrained(point or first_start)
        last = least if resource else constrained(searcher.strongest())
        if 0 < last < first < math.inf:
            for limit in np.geomspace(last, first, _FIRST_POINTS + 2)[1:-1] * (1 + 2 * TIE):
                if not solver.budget.spent:
                    best_below(limit, advance)
        while point and constrained(point) > 0:
            if solver.budget.spent:
                return False
            # A hazard may be infinite, and the next point must still be below it.
            limit = constrained(point) if resource else min(constrained(point), _SURE_FAILURE)
            point = best_below(limit * (1 - 2 * TIE), advance)
        return True

    with progress.task("Searching", problem.budget) as advance:
        try:
            # How one point's search stands would say little of the front.
            complete = walk(lambda amount, note="": advance(amount, f"{len(found)} points so far"))
        except KeyboardInterrupt:
            raise KeyboardInterrupt(
                f"{len(found)} points so far; a time limit gives the front that is found by then"
            ) from None
    return found, proven and complete
