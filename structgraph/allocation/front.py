"""The front of reliability against the cost rate, or against the use of a resource.

Where the allocations are too many to list, this is the epsilon-constraint method (Haimes, Lasdon and Wismer 1971):
the best by one figure among those that beat the last point by the other, again and again.
"""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from .._util.checks import choice
from .._util.errors import InputError
from .aims import UNRELIABILITY, highest_reliability
from .candidate import Candidate
from .cautions import remedy
from .pricing import check_age_is_usable
from .problem import Problem
from .purchase import with_payback
from .refusals import nothing_fits
from .renewal.mission import MissionHazard
from .results import ParetoFront
from .search.additive import Additive
from .search.engine import Search
from .search.incumbent import TIE
from .search.measure import Allocation, Target
from .solver import Solver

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
    assert problem.at is not None
    solver = Solver(problem, executor)
    many = solver.policy.has_points and problem.space.listed(solver.worth_listing(_LISTED)) is None
    rows: dict[Allocation, Candidate] = {}
    proven = not many and solver.everything is not None and solver.list_all(rows)
    if not proven:
        searched, proven = _by_constraints(solver, resource)
        rows |= {spares: solver.candidate(spares) for spares in searched}
    hazard = highest_reliability(problem.model.units, problem.at).score
    points = _not_dominated(
        rows.values(), lambda row: row.uses[resource] if resource else row.cost_rate or 0, hazard
    )
    if not points:
        raise nothing_fits(problem, proven)
    if resource is None:
        for point in points:
            check_age_is_usable(point)
    if problem.costs:
        points = [with_payback(point, solver.baseline) for point in points]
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


def _not_dominated(
    rows: Iterable[Candidate], cost: Callable[[Candidate], float], hazard: Callable[[Candidate], float]
) -> list[Candidate]:
    """By rising cost. Of those that differ only by rounding, the first is kept."""
    points: list[Candidate] = []
    for row in sorted(rows, key=lambda row: (float(f"{cost(row):.9e}"), hazard(row))):
        if not points or hazard(row) < hazard(points[-1]) * (1 - TIE):
            points.append(row)
    return points


def _by_constraints(solver: Solver, resource: str | None) -> tuple[list[Allocation], bool]:
    """Allocations that hold the front, and whether that is proven."""
    searcher, space = solver.searcher, solver.problem.space
    first_start = searcher.prepare([], [space.with_spares(count) for count in (1, 2, 4)])
    points, proven = [first_start] if space.fits(np.array([first_start]))[0] else [], True
    held = solver.policy.measures[UNRELIABILITY] if resource is None else solver.policy.use_of(resource)
    if isinstance(held, Additive):
        least = float(sum(table.min() for table in held.amounts.tables))
    else:
        assert isinstance(held, MissionHazard)
        least = held.exact(held.strongest())

    def best_below(limit: float, watch: Callable[[Search], None]) -> Allocation | None:
        nonlocal proven
        starts = sorted(points, key=lambda spares: abs(held.exact(spares) - min(limit, 1e300)))[:3]
        if math.isinf(limit):
            within = searcher
        elif not isinstance(held, Additive):
            within = replace(searcher, target=Target(held, limit))
        elif limit < least:
            return None
        else:
            within = replace(
                searcher,
                space=replace(
                    space, takes=space.takes.beside(held.amounts), room=np.append(space.room, limit)
                ),
            )
        ranked, bound = within.best(1, starts, watch)
        points.extend(spares for spares in ranked if spares not in points)
        proven &= bound >= (solver.measure.exact(ranked[0]) * (1 - 2 * TIE) if ranked else math.inf)
        return ranked[0] if ranked else None

    def walk(watch: Callable[[Search], None]) -> bool:
        """From one end of the front to the other, and whether it got there."""
        point = best_below(math.inf, watch)
        first = held.exact(point or first_start)
        if 0 < least < first < math.inf:
            for limit in np.geomspace(least, first, _FIRST_POINTS + 2)[1:-1] * (1 + 2 * TIE):
                if not solver.budget.spent:
                    best_below(limit, watch)
        while point and held.exact(point) > 0:
            if solver.budget.spent:
                return False
            # A hazard may be infinite, and the next point must still be below it.
            limit = held.exact(point) if resource else min(held.exact(point), _SURE_FAILURE)
            point = best_below(limit * (1 - 2 * TIE), watch)
        return True

    # How one point's search stands would say little of the front.
    with solver.watching(lambda _: f"{len(points)} points so far") as watch:
        try:
            complete = walk(watch)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(
                f"{len(points)} points so far; a time limit gives the front that is found by then"
            ) from None
    return points, proven and complete
