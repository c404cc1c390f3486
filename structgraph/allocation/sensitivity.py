"""How the best choice moves when the problem does."""

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from .._util import phrases
from .._util.errors import AccuracyError, InputError, NoOptimumError, TooLargeError
from .._util.executors import mapped
from ..dependence.copula import Copula, dependence_of
from ..dependence.gumbel import Gumbel
from ..reliability.model import SystemModel
from .candidate import Candidate
from .cautions import left_out, remedy
from .problem import Problem
from .purchase import with_payback
from .renewal.policy import figures_of
from .results import Solution, SweepResult, SweepRow, problem_of
from .review import renewal_age, reviewed
from .solver import Solver

_STRENGTHS = (0.0, 0.1, 0.25, 0.5, 0.75)
"""Kendall's tau in the rows of the report's table."""
_QUICK_BUDGET = 500
"""For each of those rows, so that a report stays quick."""
_MOST_QUICK_CHOICES = 30
"""Ways to pick an option for each type. Three types of three options each are still searched in seconds."""


def sweep_row(problem: Problem, values: Mapping[str, Any], first: Mapping[Any, int] | None) -> SweepRow:
    """The best choice here, and what it would lose to keep the `first` one (by default, this one)."""
    try:
        solver = Solver(problem)
        plan = reviewed(solver.solve(first, runners_up=False))
    except NoOptimumError as error:
        return SweepRow(values=values, problem=str(error))
    except KeyboardInterrupt as stop:
        # The best so far is this row's, and must not pass for that of the file as it stands.
        where = phrases.settings(values, problem.model.units)
        raise KeyboardInterrupt(f"for {where}, {stop}" if str(stop) else "") from None
    row = SweepRow(
        values=values,
        best=plan.best,
        if_coupled=plan.if_coupled,
        cautions=tuple(left_out(plan)),
        proven=plan.proven,
        gap=None if plan.proven else plan.gap,
    )
    with suppress(NoOptimumError):
        kept = (
            solver.candidate(problem.variables(first)) if first and first != plan.best.spares else plan.best
        )
        regret = (
            problem.aim.shortfall(kept, plan.best) if problem.allows(kept.spares, kept.reliability) else None
        )
        row = replace(
            row, kept=with_payback(kept, plan.baseline), kept_feasible=regret is not None, regret=regret
        )
    return row


def swept(problem: Problem, rows: Sequence[SweepRow], unmixed: str = "") -> SweepResult:
    """`problem` is that of any row."""
    return SweepResult(
        rows=tuple(rows),
        objective=problem.aim.objective,
        estimated=problem.model.estimated,
        _aim=problem.aim,
        _remedy=remedy(problem, max(row.gap or 0 for row in rows)),
        _unmixed=unmixed,
        _units=problem.model.units,
        _accounting=problem.accounting,
    )


def tied_groups(model: SystemModel) -> dict[str, Copula]:
    """The groups' copulas that aren't independence, even if they are no stronger than the system's."""
    copulas = {name: group.copula for name, group in model.causes.groups.items()}
    return {
        name: copula for name, copula in copulas.items() if copula and not dependence_of(copula).independent
    }


def varied_family(model: SystemModel) -> Any:
    """The family in which a report varies the system's copula; None if it varies the groups'."""
    if tied_groups(model):
        return None
    copula = model.copula
    return type(copula) if isinstance(copula, Copula) and not model.dependence.independent else Gumbel


def _at_strength(model: SystemModel, tau: float) -> SystemModel:
    """The groups' copulas get this tau, and the system's gives way to them. Without any, the system's gets it."""
    if family := varied_family(model):
        return model.under(family(kendall=tau))
    outer = model.copula
    assert isinstance(outer, Copula)
    if outer.kendall > tau:
        outer = _with_tau(outer, tau)
    groups = dict(model.causes.groups)
    for name, copula in tied_groups(model).items():
        groups[name] = replace(groups[name], copula=_with_tau(copula, tau))
    return model.under(outer, groups)


def _with_tau(copula: Copula, tau: float) -> Copula:
    family: Callable[..., Copula] = type(copula)
    return family(kendall=tau)


def _variants(problem: Problem) -> list[tuple[float, Problem]]:
    variants = []
    for tau in _STRENGTHS:
        try:
            variants.append((tau, replace(problem, model=_at_strength(problem.model, tau))))
        except InputError:  # The family doesn't reach this strength.
            break
    return variants


def dependence_sweep(plan: Solution, executor: Executor | None = None) -> SweepResult:
    """The plan's problem solved at several strengths of its copula.

    The budget is small, so that a report stays quick; a large search is then not proven.
    """
    problem = problem_of(plan)
    budget = min(problem.budget, _QUICK_BUDGET)
    variants = _variants(replace(problem, budget=budget))
    rows = mapped(partial(_row_at_strength, plan.best.spares), variants, executor, "Varying the dependence")
    gap = max(row.gap or 0 for row in rows)
    cut_short = budget < problem.budget and gap > problem.gap
    result = swept(problem, rows)
    return replace(result, _remedy="a sweep of dependence.kendall searches longer") if cut_short else result


def _row_at_strength(first: Mapping[Any, int], variant: tuple[float, Problem]) -> SweepRow:
    tau, problem = variant
    return sweep_row(problem, {"Kendall's tau": tau}, first)


def is_slow_to_search(model: SystemModel) -> bool:
    """Whether a search at each strength is too much for a report: with these, a copula costs ten times as much.

    With many options it costs far more, since under a copula few of their banks can be ruled out beforehand.
    """
    many_options = math.prod(map(len, model.options)) > _MOST_QUICK_CHOICES
    return many_options or model.has_standby or bool(model.causes.shocks or tied_groups(model))


def kept_at_strengths(plan: Solution, executor: Executor | None = None) -> dict[float, Candidate | None]:
    """By Kendall's tau, the figures of the plan's own spares and age; None where they are out of reach."""
    problem, best = problem_of(plan), plan.best
    costs = None if best.cost_rate is None else problem.costs
    variants = _variants(replace(problem, costs=costs, age=renewal_age(problem, best)))
    rows = mapped(
        partial(_kept, best.spares), [row for _, row in variants], executor, "Varying the dependence"
    )
    return {tau: row for (tau, _), row in zip(variants, rows, strict=True)}


def _kept(spares: Mapping[Any, int], problem: Problem) -> Candidate | None:
    with suppress(AccuracyError, NoOptimumError, TooLargeError):
        return figures_of(problem, spares)
    return None
