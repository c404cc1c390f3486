"""What the reader of a plan must know."""

import math
from collections.abc import Sequence

from .._util import phrases
from .._util.checks import listing
from .._util.phrases import figure, probability
from ..reliability.model import SystemModel
from .aims import UNRELIABILITY
from .candidate import Candidate
from .problem import Problem
from .purchase import purchase_cautions
from .results import Solution, enough_with_renewals, gap_by_type, problem_of, renewal_of
from .review import renewal_age, spares_escape, with_coupled_spares

_NOTABLY_DEARER = 1.1
"""Coupled spares that raise the cost rate by more than this factor are worth a warning."""
_SURE_ENOUGH = 0.95
"""Below this share of the draws, the target lies within the 90% interval of the reliability."""
_WORTH_RENEWING = 0.005
"""The least share of the cost rate that an overhaul should save. No data are better than that."""
_ESCAPE = "the spares are taken to escape the common cause"
_COUPLE = "If they share it, set couple_spares = true."


def remedy(problem: Problem, gap: float | None = None) -> str:
    """How to go on with a search that stopped at this `gap`. A front has none, so any stop may be the cause."""
    fixes = ["a smaller gap"] if problem.gap and (gap is None or gap <= problem.gap) else []
    if gap is None or not fixes:
        fixes += ["a longer time limit"] if math.isfinite(problem.time_limit) else []
        fixes.append("a higher cap on allocations")
    return f"to search on, set {phrases.joined(fixes, 'or')}"


def cautions(solution: Solution) -> list[str]:
    """All but whether it is proven."""
    problem, best, said = problem_of(solution), solution.best, []
    resources, target = problem.resources, problem.min_reliability
    if not any(resources.stock.values()) and (
        problem.aim.name == UNRELIABILITY or resources.limits or resources.max_spares
    ):
        said.append("there is no stock, so no spares could be chosen. Give each type a stock.")
    else:
        said += _on_idle_settings(problem)
    if problem.costs and best.cost_rate is None:
        said.append(
            "the cost rate is left out: the mean life is infinite, or free refreshing drives the age to 0."
        )
    if target and best.stderr and (best.reliability or 0) - 3 * best.stderr < target:
        said.append(
            f"the reliability is an estimate with a standard error of {best.stderr:.2g}, so the target may be "
            "missed. Use more samples, or an exact method."
        )
    if (
        solution.uncertainty
        and (share := solution.uncertainty.meets_target) is not None
        and share < _SURE_ENOUGH
    ):
        said.append(
            f"the plan misses its target in {1 - share:.0%} of the draws of the fitted laws. For a margin, ask for a "
            "higher target."
        )
    if gap_by_type(solution) > problem.gap:
        said.append(
            f"the plan by type is only {phrases.within(gap_by_type(solution))} by type, so the gain over it may be "
            "overstated."
        )
    return said + left_out(solution)


def left_out(solution: Solution) -> list[str]:
    """What the defaults leave out of a reviewed plan's figures, where that matters."""
    return (
        _on_coupling(solution) + _on_renewals(solution) + purchase_cautions(solution) + _on_overhaul(solution)
    )


def standby_types(model: SystemModel) -> list[str]:
    pairs = zip(model.structure.types, model.options, strict=True)
    return [name for name, options in pairs if any(option.standby for option in options)]


def idle_standby(types: Sequence[str], lack: str) -> str:
    return (
        f"the standby of type {listing(types)} has no effect, since it has {lack}: only spares wait, and all the "
        "components that are drawn run. For one unit that runs and one that waits, draw one, and give it a spare."
    )


def _on_idle_settings(problem: Problem) -> list[str]:
    model, stock = problem.model, problem.resources.stock
    sizes = dict(zip(model.structure.types, model.structure.sizes, strict=True))
    said = []
    if not problem.per_component and (short := [name for name in sizes if 0 < stock[name] < sizes[name]]):
        said.append(
            f"the stock of type {listing(short)} can't give each of its components a spare, so none of it is used. "
            "Raise it, or place spares per component (--per-component)."
        )
    if idle := [name for name in standby_types(model) if not stock[name]]:
        said.append(idle_standby(idle, "no stock"))
    return said


def renewal_is_idle(solution: Solution) -> bool:
    """Whether the search chose a replacement age that saves next to nothing."""
    renewal = renewal_of(solution)
    return renewal is not None and problem_of(solution).age is None and abs(renewal.saving) < _WORTH_RENEWING


def _on_overhaul(solution: Solution) -> list[str]:
    if not (renewal := renewal_of(solution)) or not renewal_is_idle(solution):
        return []
    age = figure(solution.best.replace_at, problem_of(solution).model.units.of_time)
    return [
        f"renewing at age {age} saves only {phrases.share(max(renewal.saving, 0))}, and "
        f"{phrases.share(renewal.reached)} of systems reach it: running to failure is as good."
    ]


def _misses(problem: Problem, row: Candidate, reliability: float | None) -> bool:
    return reliability is not None and not problem.allows(row.spares, reliability)


def _on_coupling(solution: Solution) -> list[str]:
    problem, best, coupled = problem_of(solution), solution.best, solution.if_coupled
    if coupled is None:
        if spares_escape(problem.model, best.spares) and with_coupled_spares(problem.model):
            return [f"{_ESCAPE}, and the figures if it reaches them couldn't be computed. {_COUPLE}"]
        return []
    effects = []
    if _misses(problem, coupled, coupled.reliability):
        effects.append(
            f"the reliability is {probability(coupled.reliability)}, which misses the target of "
            f"{problem.min_reliability}"
        )
    exact = solution.exact_cost_rate
    if exact and coupled.cost_rate and coupled.cost_rate > _NOTABLY_DEARER * exact:
        rate = figure(coupled.cost_rate, problem.model.units.of_cost_rate)
        really = "" if problem.accounting == "exact" else " by exact accounting"
        effects.append(f"the cost rate{really} is {rate}, or {coupled.cost_rate / exact - 1:.1%} more")
    return [f"{_ESCAPE}. If it reaches them, {', and '.join(effects)}. {_COUPLE}"] if effects else []


def _on_renewals(solution: Solution) -> list[str]:
    problem, best, said = problem_of(solution), solution.best, []
    at, age, worst = problem.at, renewal_age(problem, best), best.worst_reliability
    if at is None:
        return []
    units = problem.model.units
    span, renewal = figure(at, units.of_time), figure(age, units.of_time)
    if at > age:
        ignoring = (
            "the reliability and its target ignore" if problem.min_reliability else "the reliability ignores"
        )
        counted = (
            "" if worst is None else f" With them, any span of {span} has at least {probability(worst)}."
        )
        said.append(
            f"the time {span} is past the replacement age {renewal}, but {ignoring} the renewals.{counted}"
        )
    if cheaper := enough_with_renewals(solution):
        said.append(
            "a cheaper plan meets the target once its renewals count: with spares "
            f"{phrases.allocation(cheaper.spares)} and replacement at age {figure(cheaper.replace_at, units.of_time)}, "
            f"any span of {span} has at least {probability(cheaper.worst_reliability)}, at a cost rate of "
            f"{figure(cheaper.cost_rate, units.of_cost_rate)}."
        )
    if _misses(problem, best, worst):
        said.append(
            f"the target of {problem.min_reliability} is met only from new. With renewal at age {renewal}, the "
            f"worst span of {span} has {probability(worst)}. Try another replacement age, or a higher target."
        )
    if worst is None and math.isfinite(age):
        said.append("the reliability is from new, and that of the worst span couldn't be computed.")
    return said


def front_cautions(problem: Problem, points: Sequence[Candidate]) -> list[str]:
    """What the defaults leave out of a front."""
    said = []
    if any(spares_escape(problem.model, point.spares) for point in points):
        said.append(f"{_ESCAPE}, which flatters them. {_COUPLE}")
    if past := sum(renewal_age(problem, point) < (problem.at or 0) for point in points):
        at = figure(problem.at, problem.model.units.of_time)
        said.append(
            f"the time {at} is past the replacement age of {phrases.count(past, 'point')}, but the "
            "reliability ignores the renewals."
        )
    return said
