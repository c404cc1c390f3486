"""The search for the best spares and replacement age, and for the front of cost against reliability."""

from collections.abc import Mapping
from typing import Any

from ..checks import choice, flag, number
from ..errors import InputError
from ..reliability.model import Model, checked_model
from .accounting import ACCOUNTINGS
from .costs import Costs
from .pricing import ReplaceAt, checked_age
from .problem import Problem
from .resources import checked_resources
from .results import Front, Plan


def optimize(
    model: Model,
    costs: Costs | None = None,
    stock: Mapping[str, int] | None = None,
    *,
    replace_at: ReplaceAt = None,
    accounting: str = "exact",
    uses: Mapping[str, Mapping[str, float]] | None = None,
    limits: Mapping[str, float] | None = None,
    min_reliability: float | None = None,
    at: float | None = None,
    maximize_reliability: float | None = None,
    per_component: bool = False,
    max_spares: int | None = None,
) -> Plan:
    """The spares, and the replacement age if that is "optimal", with the lowest cost per unit time.

    `stock` is the number of spare units at hand for each type, 0 where left out. `uses` gives what one unit of
    each type takes of each resource, and `limits` the most that all units may take, the originals included.
    Every component of a type gets the same number of spares, unless `per_component`; none gets more than
    `max_spares`. `replace_at` and `accounting` are as for `cost_rate`.

    With `min_reliability`, only allocations that reach it at the time `at` count. With `maximize_reliability`, a
    time, the most reliable allocation wins, and no costs are needed.

    >>> import structgraph as sg
    >>> model = sg.Model(sg.series_parallel({"A": 1}), {"A": sg.Weibull(shape=2.5, scale=1000)})
    >>> best = optimize(model, sg.Costs({"A": 1}, {"A": 1}, 4), {"A": 3}, replace_at="optimal").best
    >>> best.spares, round(best.replace_at)
    ({'A': 0}, 493)
    >>> weighed = {"uses": {"A": {"kg": 2}}, "limits": {"kg": 7}}
    >>> optimize(model, stock={"A": 3}, maximize_reliability=500, **weighed).best.spares
    {'A': 2}
    """
    return pose(
        model,
        costs,
        stock,
        replace_at=replace_at,
        accounting=accounting,
        uses=uses,
        limits=limits,
        min_reliability=min_reliability,
        at=at,
        maximize_reliability=maximize_reliability,
        per_component=per_component,
        max_spares=max_spares,
    ).answer()


def pareto(
    model: Model,
    costs: Costs | None = None,
    stock: Mapping[str, int] | None = None,
    *,
    at: float,
    resource: str | None = None,
    **options: Any,
) -> Front:
    """The allocations that no other beats in both cost rate and reliability at the time `at`.

    With `resource`, its use takes the place of the cost rate, and no costs are needed. The other options are
    `replace_at`, `accounting`, `uses`, `limits`, `per_component` and `max_spares`, as for `optimize`.

    >>> import structgraph as sg
    >>> study = sg.load_example("feeder_bridge")
    >>> [point.spares["A"] for point in pareto(study.model, study.costs, {"A": 9}, at=2).points]
    [1, 2, 3]
    """
    for key in options.keys() & {"min_reliability", "maximize_reliability"}:
        raise InputError(f"the front holds every reliability, so it takes no {key}. Leave it out.")
    at = number("the mission time", at, least=0)
    problem = pose(
        model, costs, stock, **options, **{"at" if resource is None else "maximize_reliability": at}
    )
    if resource is not None and not problem.resources.uses:
        raise InputError(f"no type has uses, so there is no resource {resource!r}. Add some.")
    return problem.front(None if resource is None else choice("resource", resource, problem.resources.uses))


def pose(model: Model, costs: Costs | None, stock: Mapping[str, int] | None, **options: Any) -> Problem:
    """The problem that `optimize` solves with these arguments, checked."""
    given = dict(optimize.__kwdefaults__ or {})
    for key in options:
        choice("an option of the search", key, given)
    given |= options
    at, maximize, target = given["at"], given["maximize_reliability"], given["min_reliability"]
    if maximize is not None and (target is not None or at not in (None, maximize)):
        raise InputError(
            "maximize_reliability has its own time and needs no target. Leave out min_reliability and at."
        )
    if target is not None and at is None:
        raise InputError("min_reliability needs a mission time. Give it with at (--at).")
    at = at if maximize is None else maximize
    types, timeline = list(checked_model(model).system.types), model._timeline
    if maximize is None:
        timeline.check_ages()
        if costs is None:
            raise InputError("the lowest cost needs costs. Give structgraph.Costs, or maximize_reliability.")
    problem = Problem(
        model=model,
        costs=None if timeline.timeless else costs,
        resources=checked_resources(types, stock, given["uses"], given["limits"], given["max_spares"]),
        age=checked_age(given["replace_at"]),
        accounting=choice("accounting", given["accounting"], ACCOUNTINGS),
        at=None if at is None else number("the mission time", at, least=0),
        maximize=maximize is not None,
        min_reliability=None if target is None else number("min_reliability", target, least=0, most=1),
        per_component=flag("per_component", given["per_component"]),
        budget=model._basis.caps.allocations,
    )
    if problem.per_component and problem.accounting != "exact":
        raise InputError(
            "the paper's accounting treats a whole type alike. Per component, use exact accounting."
        )
    return problem
