"""The cost rate, the best spares and replacement age, and the front of cost against reliability."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import number, warn
from ..allocation.cautions import cautions, front_cautions
from ..allocation.costs import Costs
from ..allocation.front import pareto_front
from ..allocation.options import SearchOptions
from ..allocation.pricing import ReplaceAt, cost_rates
from ..allocation.problem import Problem, build_problem
from ..allocation.review import reviewed
from ..allocation.solver import Solver
from ..allocation.uncertainty import checked_draws, uncertainty_of
from ..presentation.parts import mixable_types, unmixed
from ..structure.design import Design
from ..structure.spares import Parts, Spares, with_parts
from .docstrings import documented
from .model import Model, model_of, plain_time
from .results import Front, Plan

OPTION_NAMES = tuple(field.name for field in fields(SearchOptions))
_TIMES = ("at", "replace_at", "maximize_reliability")


@documented
def cost_rate(
    model: Model,
    costs: Costs,
    spares: Design | Spares = None,
    *,
    parts: Parts = None,
    replace_at: ReplaceAt | ArrayLike = None,
    accounting: str = "exact",
) -> Any:
    """The long-run cost per unit time, when the system is renewed at failure or at the age `replace_at`.

    Parameters
    ----------
    {model}
    costs : Costs
        The prices of a renewal.
    {spares, parts}
    replace_at : float, str, array_like or "optimal", optional
        The age at which a working system is renewed, or several ages to price. None or "never" runs it to
        failure.
    {accounting}

    Returns
    -------
    float or numpy.ndarray
        The cost rate, shaped like `replace_at`. With an infinite mean life, running to failure costs 0.

    Notes
    -----
    This is the age replacement policy. A cycle ends at the system's failure `T` or at the age `a`, whichever
    is first. If type `i` has `N_i` units, of which `D_i` are dead on average when it ends, the cost rate is::

        [ sum_i (replace_i D_i + refresh_i (N_i - D_i)) + failure P(T <= a) ] / E min(T, a).

    References
    ----------
    Barlow and Proschan (1965), *Mathematical Theory of Reliability*.

    Kelkinnama and Asadi (2022), *Optimal redundancy allocation in coherent systems with heterogeneous dependent
    components*.

    Examples
    --------
    >>> import structgraph as sg
    >>> model = sg.Model(sg.series_parallel({"A": 1}), {"A": sg.Exponential(mean=2)})
    >>> round(sg.cost_rate(model, sg.Costs({"A": 3}, {"A": 1}, failure=9), {"A": 1}), 6)
    5.0
    """
    ages = np.asarray(plain_time(model, "replace_at", replace_at), dtype=object)
    rates = cost_rates(model_of(model), costs, with_parts(spares, parts), ages.flat, accounting)
    return rates.reshape(ages.shape) if ages.ndim else float(rates[0])


@documented
def optimize(
    model: Model,
    costs: Costs | None = None,
    stock: Mapping[str, int] | None = None,
    *,
    replace_at: ReplaceAt | str = None,
    accounting: str = "exact",
    uses: Mapping[str, Mapping[str, Any]] | None = None,
    limits: Mapping[str, float] | None = None,
    minimize: str | None = None,
    min_reliability: float | None = None,
    at: float | str | None = None,
    maximize_reliability: float | str | None = None,
    baseline: Design | Spares = None,
    per_component: bool = False,
    mix: bool = False,
    max_spares: int | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    uncertainty: int | None = None,
    executor: Executor | None = None,
) -> Plan:
    """The spares, and the replacement age if that is "optimal", with the lowest cost per unit time.

    Parameters
    ----------
    {model}
    costs : Costs, optional
        The prices of a renewal. Needed only for the lowest cost.
    {stock, replace_at}
    {accounting, uses}
    {limits, minimize}
    {min_reliability, at}
    {maximize_reliability, baseline}
    {per_component, mix}
    {max_spares, time_limit}
    {gap, uncertainty, executor}

    Returns
    -------
    Plan
        The best candidate, the runners-up, and whether the optimum is proven or else how near it is.

    Raises
    ------
    NoOptimumError
        If no allocation is feasible, or the optimum is degenerate: an infinite mean life, or a best age of 0.

    Notes
    -----
    This is the redundancy allocation problem, with `cost_rate` or the mission's reliability as its objective.
    Up to 1,000 allocations are all priced, or 32 where a copula comes with standby, groups, shocks or mixing.
    Beyond that the search is by branch and bound, within the budget
    `Caps.allocations`. If it is interrupted, the message of the `KeyboardInterrupt` has the best so far.

    The plan's `if_coupled` and `best.worst_reliability` show what the search leaves out: a common cause that
    reaches the spares, and spans that don't start from new. Where either matters, there is a warning.

    References
    ----------
    Kelkinnama and Asadi (2022), *Optimal redundancy allocation in coherent systems with heterogeneous dependent
    components*.

    Examples
    --------
    >>> import structgraph as sg
    >>> model = sg.Model(sg.series_parallel({"A": 1}), {"A": sg.Weibull(shape=2.5, scale=1000)})
    >>> best = sg.optimize(model, sg.Costs({"A": 1}, {"A": 1}, 4), {"A": 3}, replace_at="optimal").best
    >>> best.spares, round(best.replace_at)
    ({'A': 0}, 493)
    >>> weighed = {"uses": {"A": {"kg": 2}}, "limits": {"kg": 7}}
    >>> sg.optimize(model, stock={"A": 3}, maximize_reliability=500, **weighed).best.spares
    {'A': 2}
    """
    return best_plan(model, options_among(locals()), uncertainty, executor)


def best_plan(
    model: Model, options: SearchOptions, uncertainty: int | None, executor: Executor | None
) -> Plan:
    problem = problem_for(model, options)
    warn_if_nothing_to_mix(problem)
    draws = None if uncertainty is None else checked_draws(problem, uncertainty)
    solution = reviewed(Solver(problem, executor).solve())
    if draws:
        solution = replace(solution, uncertainty=uncertainty_of(problem, solution.best, draws, executor))
    for caution in cautions(solution):
        warn(caution)
    return Plan(**vars(solution), model=model)


@documented
def pareto(
    model: Model,
    costs: Costs | None = None,
    stock: Mapping[str, int] | None = None,
    *,
    at: float | str,
    resource: str | None = None,
    replace_at: ReplaceAt | str = None,
    accounting: str = "exact",
    uses: Mapping[str, Mapping[str, Any]] | None = None,
    limits: Mapping[str, float] | None = None,
    baseline: Design | Spares = None,
    per_component: bool = False,
    mix: bool = False,
    max_spares: int | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    executor: Executor | None = None,
) -> Front:
    """The allocations that no other beats in both cost rate and reliability at the time `at`.

    Parameters
    ----------
    {model}
    costs : Costs, optional
        The prices of a renewal. Needed unless `resource` is given.
    {stock}
    at : float or str
        The mission time.
    {resource, replace_at}
    {accounting, uses}
    {limits, baseline}
    {per_component, mix}
    {max_spares, time_limit}
    {gap, executor}

    Returns
    -------
    Front
        The Pareto front, from the cheapest allocation to the most reliable.

    Examples
    --------
    >>> import structgraph as sg
    >>> study = sg.load_example("feeder_bridge")
    >>> [point.spares["A"] for point in sg.pareto(study.model, study.costs, {"A": 9}, at=2).points]
    [1, 2, 3]
    """
    return best_front(model, front_options(locals()), resource, executor)


def best_front(
    model: Model, options: SearchOptions, resource: str | None, executor: Executor | None
) -> Front:
    number("the mission time", plain_time(model, "at", options.at), least=0)
    problem = problem_for(model, options)
    warn_if_nothing_to_mix(problem)
    front = pareto_front(problem, resource, executor)
    warnings = front_cautions(problem, front.points)
    for caution in warnings:
        warn(caution)
    return Front(**vars(replace(front, _cautions=tuple(warnings), _unmixed=unmixed(problem))))


def options_among(arguments: Mapping[str, Any]) -> SearchOptions:
    """The options of the search among a public function's arguments, which are its `locals()` when it starts."""
    return SearchOptions(**{name: value for name, value in arguments.items() if name in OPTION_NAMES})


def front_options(arguments: Mapping[str, Any]) -> SearchOptions:
    """The same for a front. Against a resource it seeks reliability, and so needs no costs."""
    at = None if arguments["resource"] is None else arguments["at"]
    return options_among({**arguments, "maximize_reliability": at})


def problem_for(model: Model, options: SearchOptions) -> Problem:
    times = {name: plain_time(model, name, getattr(options, name)) for name in _TIMES}
    return build_problem(model_of(model), replace(options, **times))


def warn_if_nothing_to_mix(*problems: Problem) -> None:
    if problems[0].mix and not any(map(mixable_types, problems)):
        warn(
            "mix (--mix) changes nothing here: no type has two options without standby, and room for a spare."
        )
