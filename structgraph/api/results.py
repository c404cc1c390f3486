"""The public results: the fields that the algorithms fill, and their display in notebooks and pandas."""

from dataclasses import dataclass, field
from typing import Any

from ..allocation.results import ParetoFront, Solution, SweepResult
from ..presentation.notebook import result_frame, result_html, simulation_html
from ..presentation.summaries import simulation_table
from ..presentation.text import show, shown
from ..reliability.importance import ImportanceMeasures
from ..simulation.results import SimulationResult
from .model import Model


class _Tabular:
    def to_frame(self: Any) -> Any:
        """The result as a table. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            A row for each candidate, point, row, component or shock. An infinite age stands for "never".

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.load_example("feeder_bridge").optimize().to_frame().shape
        (12, 5)
        """
        return result_frame(self)

    def _repr_html_(self: Any) -> str:
        return result_html(self)

    def __str__(self: Any) -> str:
        return shown(self)


@dataclass(frozen=True, kw_only=True)
class Plan(Solution, _Tabular):
    """The result of `optimize`: the best choice of spares and replacement age, and the runners-up.

    Attributes
    ----------
    best : Candidate
        The recommendation.
    candidates : tuple of Candidate
        Best first. Where the allocations are few enough to list (see `optimize`), all that are feasible are here.
        Otherwise the best ones are, each standing for those that are `equivalent` to it.
    proven : bool
        Whether `best` is known to be the optimum. It isn't if the search stopped early, or the signature was
        sampled. The bound covers every allocation, but two errors in it are measured and not derived: that of
        sampling each bank's own curve, and that of a copula's average over its common cause.
    bound : float
        No allocation is better than this: a lower bound on the cost rate, or an upper bound on the reliability
        if that is the objective. With a sampled signature it bounds only the estimates.
    gap : float
        How far `best` may be from the optimum, as a share of its cost rate, or of its unreliability if
        reliability is the objective. It is 0 when `proven`.
    baseline : Candidate
        The same policy without spares, and with each type's first option. It may break a limit.
    by_type : Candidate or None
        When spares are placed per component: the best that treats each type alike, if one is feasible.
    if_coupled : Candidate or None
        When the model or a group has a built-in copula that doesn't tie the spares, and `best` has some: the
        figures of the same spares, at the same replacement age, if it did. Its accounting is always exact.
    uncertainty : Uncertainty or None
        If draws were asked for: how `best` fares when the fitted laws are off by as much as their records allow.
    objective : str
        "cost" or "reliability".
    at : float or None
        The mission time.
    accounting : str
        How dead units were counted: "exact" or "paper".
    exact_cost_rate : float or None
        What `best` really costs. It differs from its `cost_rate` only under the paper's accounting.
    costs : Costs or None
        The prices that were used.
    stock : mapping of str to int
        The most spares that could be installed, by type.
    replace_at : float, str or None
        The policy that was asked for: an age, "optimal", or None. The age that was chosen is `best.replace_at`.
    model : Model
        The model that was optimised.

    Examples
    --------
    >>> import structgraph as sg
    >>> plan = sg.load_example("feeder_bridge").optimize()
    >>> plan.best.spares, round(plan.best.cost_rate, 5), round(plan.saving, 3)
    ({'A': 1, 'B': 0}, 5.76102, 0.578)
    >>> plan.to_frame().columns.tolist()
    ['A', 'B', 'replace_at', 'cost_rate', 'mttf']
    """

    model: Model = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class Front(ParetoFront, _Tabular):
    """The result of `pareto`: the allocations that no other beats in both cost and reliability.

    Attributes
    ----------
    points : tuple of Candidate
        From the cheapest to the most reliable.
    proven : bool
        Whether this is known to be the whole front.
    at : float
        The mission time.
    resource : str or None
        The resource that stands for cost, or None for the cost rate.
    estimated : bool
        Whether the signature was sampled, so that every figure is an estimate.

    Examples
    --------
    >>> import structgraph as sg
    >>> front = sg.load_example("feeder_bridge").pareto(at=2)
    >>> front.points[0].spares, front.points[-1].spares
    ({'A': 1, 'B': 0}, {'A': 3, 'B': 2})
    """


@dataclass(frozen=True, kw_only=True)
class Sweep(SweepResult, _Tabular):
    """The result of `Study.sweep`: a row for each combination of values.

    Attributes
    ----------
    rows : tuple of SweepRow
        Each has its `values`, its `best` candidate, and the `regret` of keeping the first row's spares.
    objective : str
        "cost" or "reliability".
    estimated : bool
        Whether the signature was sampled, so that every figure is an estimate.

    Examples
    --------
    >>> import structgraph as sg
    >>> first, second = sg.load_example("feeder_bridge").sweep({"maintenance.failure_cost": [10, 30]}).rows
    >>> second.best.spares, round(second.regret, 3)
    ({'A': 3, 'B': 0}, 0.943)
    """


@dataclass(frozen=True, kw_only=True)
class Importance(ImportanceMeasures, _Tabular):
    """The result of `importance`, which defines the measures. One that doesn't apply, such as 0 / 0, is left out.

    Attributes
    ----------
    components : mapping
        For each component, its measures by name. A `fussell_vesely` or `barlow_proschan` that was out of
        reach is NaN.
    types : mapping
        The same for each type: sums over its components, except that the two risk worths are for all of them
        forced together, and that there is no `fussell_vesely`.
    at : float or None
        The time of the measures that need one.
    definition : str or None
        Under a copula or with shocks, a note on which definition holds.
    shocks : mapping
        By the group's name, the measures of each shock and of the common part of each beta factor. They have no
        structural importance.

    Examples
    --------
    >>> import structgraph as sg
    >>> found = sg.importance(sg.load_example("feeder_bridge").system)
    >>> found.components[4], found.of("structural")[1]
    ({'structural': 0.0625}, 0.5)
    """


@dataclass(frozen=True, kw_only=True)
class Simulation(SimulationResult):
    """The result of `simulate`: estimates with their standard errors.

    Attributes
    ----------
    cost_rate : Estimate or None
        Its `estimate` and `stderr`. None without costs, and when a system whose mean life isn't finite runs
        to failure.
    mttf : Estimate or None
        The mean time to failure of an uninterrupted run. It may be infinite, and is None if it isn't known to
        be finite.
    spares : mapping
        The spares that were simulated.
    replace_at : float or None
        The age at which the system was renewed, or None if it ran to failure.
    runs : int
        The number of cycles.
    failures : int
        The runs in which the system failed before it was renewed.
    seed : int
        The seed of the random numbers.
    cautions : tuple of str
        Each reason to doubt a figure. Each was also a warning.

    Examples
    --------
    >>> import structgraph as sg
    >>> found = sg.simulate(sg.load_example("feeder_bridge").model, runs=1000)
    >>> found.cost_rate is None, 0 < found.mttf.stderr < 0.1 * found.mttf.estimate
    (True, True)
    """

    def _repr_html_(self) -> str:
        return simulation_html(self)

    def __str__(self) -> str:
        return show(simulation_table(self))
