"""The cost rate, the best spares and replacement age, and the front of cost against reliability."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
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
from ..structure.spares import Parts, Spares, with_parts
from .model import Model, model_of
from .results import Front, Plan


def cost_rate(
    model: Model,
    costs: Costs,
    spares: Spares = None,
    *,
    parts: Parts = None,
    replace_at: ReplaceAt | ArrayLike = None,
    accounting: str = "exact",
) -> Any:
    """The long-run cost per unit time, when the system is renewed at failure or at the age `replace_at`.

    Parameters
    ----------
    model : Model
        The system, its lifetime laws and their dependence.
    costs : Costs
        The prices of a renewal.
    spares : mapping, optional
        The number of spares beside *each* component of a type, as in `{"pump": 1}`, or beside a single
        component that is named. The others get none.
    parts : mapping, optional
        By type or component, an option such as `"heavy"`, or a whole bank such as `{"basic": 1, "heavy": 2}`.
        The others get their first option. A plan's spares bring their parts with them.
    replace_at : float, array_like or "optimal", optional
        The age at which a working system is renewed, or several ages to price. None or "never" runs it to
        failure.
    accounting : {"exact", "paper"}, default "exact"
        How dead units are counted: by their definition, or by Kelkinnama and Asadi's formulas, which miscount
        them.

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
    ages = np.asarray(replace_at, dtype=object)
    rates = cost_rates(model_of(model), costs, with_parts(spares, parts), ages.flat, accounting)
    return rates.reshape(ages.shape) if ages.ndim else float(rates[0])


def optimize(
    model: Model,
    costs: Costs | None = None,
    stock: Mapping[str, int] | None = None,
    *,
    replace_at: ReplaceAt = None,
    accounting: str = "exact",
    uses: Mapping[str, Mapping[str, Any]] | None = None,
    limits: Mapping[str, float] | None = None,
    min_reliability: float | None = None,
    at: float | None = None,
    maximize_reliability: float | None = None,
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
    model : Model
        The system, its lifetime laws and their dependence.
    costs : Costs, optional
        The prices of a renewal. Needed unless `maximize_reliability` is given.
    stock : mapping of str to int, optional
        The spare units at hand, by type; 0 where left out. With 3 components and a stock of 7, each can get 2.
    replace_at : float or "optimal", optional
        The age at which a working system is renewed. With "optimal", each allocation gets its own best age,
        which may be never. None or "never" runs the system to failure.
    accounting : {"exact", "paper"}, default "exact"
        How dead units are counted: by their definition, or by Kelkinnama and Asadi's formulas, which miscount
        them.
    uses : mapping, optional
        What one unit of each type takes of each resource, as in `{"pump": {"kg": 40}}`.
    limits : mapping of str to float, optional
        The most of each resource that all units together may take, the originals included.
    min_reliability : float, optional
        Only allocations with at least this reliability at the time `at`, from new and without replacement, count.
    at : float, optional
        The mission time. By itself, it only adds the reliability at that time to each candidate.
    maximize_reliability : float, optional
        A mission time. The allocation that is most reliable then wins, and no costs are needed.
    per_component : bool, default False
        Whether the components of one type may get different numbers of spares. It needs exact accounting and
        an exact method.
    mix : bool, default False
        Whether a bank of active units may hold different options of its type. A standby bank always holds one.
    max_spares : int, optional
        The most spares that any one component may get.
    time_limit : float, optional
        Seconds after which the search stops, and gives the best that it has found with its `gap`.
    gap : float, optional
        The search stops once its best is known to be this near the optimum: 0.01 for 1% of its cost rate, or
        of its unreliability with `maximize_reliability`.
    uncertainty : int, optional
        A number of draws of the fitted laws' parameters, such as 200. The search is run again in each, with the same
        `time_limit` and `gap`, and the plan's `uncertainty` tells how it fares. The model's `seed` sets the draws.
    executor : concurrent.futures.Executor, optional
        Shares out the search. A proven answer is the same for any number of workers.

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
    Up to 1,000 allocations are all priced. Beyond that the search is by branch and bound, within the budget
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
    options = SearchOptions(
        costs=costs,
        stock=stock,
        replace_at=replace_at,
        accounting=accounting,
        uses=uses,
        limits=limits,
        min_reliability=min_reliability,
        at=at,
        maximize_reliability=maximize_reliability,
        per_component=per_component,
        mix=mix,
        max_spares=max_spares,
        time_limit=time_limit,
        gap=gap,
    )
    problem = build_problem(model_of(model), options)
    warn_if_nothing_to_mix(problem)
    draws = None if uncertainty is None else checked_draws(problem, uncertainty)
    solution = reviewed(Solver(problem, executor).solve())
    if draws:
        solution = replace(solution, uncertainty=uncertainty_of(problem, solution.best, draws, executor))
    for caution in cautions(solution):
        warn(caution)
    return Plan(**vars(solution), model=model)


def pareto(
    model: Model,
    costs: Costs | None = None,
    stock: Mapping[str, int] | None = None,
    *,
    at: float,
    resource: str | None = None,
    replace_at: ReplaceAt = None,
    accounting: str = "exact",
    uses: Mapping[str, Mapping[str, Any]] | None = None,
    limits: Mapping[str, float] | None = None,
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
    model : Model
        The system, its lifetime laws and their dependence.
    costs : Costs, optional
        The prices of a renewal. Needed unless `resource` is given.
    stock : mapping of str to int, optional
        The spare units at hand, by type; 0 where left out. With 3 components and a stock of 7, each can get 2.
    at : float
        The mission time.
    resource : str, optional
        A resource of `uses`, whose use then takes the place of the cost rate. No costs are needed with it.
    replace_at : float or "optimal", optional
        The age at which a working system is renewed. With "optimal", each allocation gets its own best age,
        which may be never. None or "never" runs the system to failure.
    accounting : {"exact", "paper"}, default "exact"
        How dead units are counted: by their definition, or by Kelkinnama and Asadi's formulas, which miscount
        them.
    uses : mapping, optional
        What one unit of each type takes of each resource, as in `{"pump": {"kg": 40}}`.
    limits : mapping of str to float, optional
        The most of each resource that all units together may take, the originals included.
    per_component : bool, default False
        Whether the components of one type may get different numbers of spares. It needs exact accounting and
        an exact method.
    mix : bool, default False
        Whether a bank of active units may hold different options of its type. A standby bank always holds one.
    max_spares : int, optional
        The most spares that any one component may get.
    time_limit : float, optional
        Seconds after which the whole search stops, and gives the points that it has found.
    gap : float, optional
        The search for each point stops once it is known to be this near the best: 0.01 for 1% of its cost
        rate, or of its unreliability with `resource`.
    executor : concurrent.futures.Executor, optional
        Shares out the search. A proven answer is the same for any number of workers.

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
    at = number("the mission time", at, least=0)
    options = SearchOptions(
        costs=costs,
        stock=stock,
        replace_at=replace_at,
        accounting=accounting,
        uses=uses,
        limits=limits,
        at=at,
        maximize_reliability=None if resource is None else at,  # Then no costs are needed.
        per_component=per_component,
        mix=mix,
        max_spares=max_spares,
        time_limit=time_limit,
        gap=gap,
    )
    problem = build_problem(model_of(model), options)
    warn_if_nothing_to_mix(problem)
    front = pareto_front(problem, resource, executor)
    found = front_cautions(problem, front.points)
    for caution in found:
        warn(caution)
    return Front(**vars(replace(front, _cautions=tuple(found), _unmixed=unmixed(problem))))


def warn_if_nothing_to_mix(*problems: Problem) -> None:
    if problems[0].mix and not any(map(mixable_types, problems)):
        warn(
            "mix (--mix) changes nothing here: no type has two options without standby, and room for a spare."
        )
