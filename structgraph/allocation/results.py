"""What a search gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._util.plain import applying
from .._util.units import NO_UNITS, Units
from .aims import Aim, lowest_cost
from .candidate import Candidate
from .costs import Costs
from .problem import Problem
from .spread import Uncertainty


class Overhaul(NamedTuple):
    """What a plan's replacement age does."""

    saving: float
    """As a share of the cost rate of running the same units to failure."""
    reached: float
    """The probability that a system lives to that age."""


@dataclass(frozen=True, kw_only=True)
class Solution:
    """The fields of the public `Plan`, which describes them."""

    best: Candidate
    candidates: tuple[Candidate, ...] = field(repr=False)
    proven: bool
    bound: float = field(repr=False)
    gap: float
    baseline: Candidate = field(repr=False)
    by_type: Candidate | None = field(repr=False)
    if_coupled: Candidate | None = field(default=None, repr=False)
    uncertainty: Uncertainty | None = field(default=None, repr=False)
    objective: str
    at: float | None = field(repr=False)
    accounting: str
    exact_cost_rate: float | None
    costs: Costs | None = field(repr=False)
    stock: Mapping[str, int] = field(repr=False)
    replace_at: float | str | None = field(repr=False)
    _problem: Problem = field(repr=False, compare=False)
    _by_type_gap: float = field(repr=False, compare=False)
    _distinct: tuple[Candidate, ...] = field(repr=False, compare=False)
    _short_of_target: tuple[Candidate, ...] = field(default=(), repr=False, compare=False)
    _enough_with_renewals: Candidate | None = field(default=None, repr=False, compare=False)
    _renewal: Overhaul | None = field(default=None, repr=False, compare=False)

    @property
    def saving(self) -> float | None:
        """The cost per unit time that `best` saves against the baseline."""
        if self.baseline.cost_rate is None or self.best.cost_rate is None:
            return None
        return self.baseline.cost_rate - self.best.cost_rate

    @property
    def purchase(self) -> float | None:
        """What the units of `best` cost to buy, less the baseline's. The cost rate leaves this out."""
        return self.best.purchase

    @property
    def payback(self) -> float | None:
        """The time in which the `saving` repays the `purchase`; infinite if it never does."""
        return self.best.payback

    @property
    def gain(self) -> float | None:
        """What placing spares per component gains over `by_type`, in what is minimised."""
        return self._problem.aim.shortfall(self.by_type, self.best) if self.by_type else None

    def to_dict(self) -> dict[str, Any]:
        """What `structgraph optimize --json` prints.

        Returns
        -------
        dict
            Strict JSON, in which None stands for "never" and for infinity.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.load_example("feeder_bridge").optimize().to_dict()["best"]["replace_at"] is None
        True
        """
        best = self.best.to_dict()
        return applying(
            {
                "best": best,
                "if_coupled": self.if_coupled and self.if_coupled.to_dict(),
                "uncertainty": self.uncertainty and self.uncertainty.to_dict(),
                "proven": self.proven,
                "bound": self.bound,
                "gap": self.gap,
                "estimated": self._problem.model.estimated or None,
                "objective": self.objective,
                "at": self.at,
                "accounting": self.costs and self.accounting,
                "exact_cost_rate": self.exact_cost_rate,
                "baseline": self.baseline.to_dict(),
                "saving": self.saving,
                "by_type": self.by_type and self.by_type.to_dict(),
                "gain": self.gain,
                "candidates": [candidate.to_dict() for candidate in self.candidates],
            }
        ) | {key: best[key] for key in ("purchase", "payback") if key in best}


def problem_of(solution: Solution) -> Problem:
    """The question that a solution answers."""
    return solution._problem


def gap_by_type(solution: Solution) -> float:
    """How far `by_type` may be from the best plan by type."""
    return solution._by_type_gap


def distinct_candidates(solution: Solution) -> tuple[Candidate, ...]:
    """The candidates without those that equal an earlier one by a symmetry of the system."""
    return solution._distinct


def short_of_target(solution: Solution) -> tuple[Candidate, ...]:
    """The allocations that were priced and cost less than the best, but miss the target. Cheapest first."""
    return solution._short_of_target


def enough_with_renewals(solution: Solution) -> Candidate | None:
    """One of those that meets the target in every span, once its renewals count."""
    return solution._enough_with_renewals


def renewal_of(solution: Solution) -> Overhaul | None:
    return solution._renewal


@dataclass(frozen=True, kw_only=True)
class ParetoFront:
    """The fields of the public `Front`, which describes them."""

    points: tuple[Candidate, ...]
    proven: bool
    at: float
    resource: str | None
    estimated: bool
    _remedy: str = field(default="", repr=False, compare=False)
    _unmixed: str = field(default="", repr=False, compare=False)
    _units: Units = field(default=NO_UNITS, repr=False, compare=False)
    _cautions: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """What `structgraph pareto --json` prints.

        Returns
        -------
        dict
            Strict JSON, in which None stands for "never" and for infinity.

        Examples
        --------
        >>> import structgraph as sg
        >>> list(sg.load_example("feeder_bridge").pareto(at=2, max_spares=0).to_dict())
        ['proven', 'at', 'points']
        """
        about = {
            "proven": self.proven,
            "estimated": self.estimated or None,
            "at": self.at,
            "resource": self.resource,
        }
        return applying(about) | {"points": [point.to_dict() for point in self.points]}


@dataclass(frozen=True, kw_only=True)
class SweepRow:
    """One combination of values in a `Sweep`, and the best choice under it.

    Attributes
    ----------
    values : mapping
        The value of each varied key.
    best : Candidate or None
        None if there is nothing to recommend here.
    if_coupled : Candidate or None
        `best` if the copula tied its spares too, as `Plan.if_coupled`.
    cautions : tuple of str
        What the figures of `best` leave out, where that matters.
    problem : str or None
        Why there is nothing to recommend.
    proven : bool or None
        Whether `best` is known to be the optimum.
    gap : float or None
        If it isn't, how far it may be from the optimum, as `Plan.gap`.
    kept : Candidate or None
        The spares of the first row that has a `best`, under this row's values and policy.
    kept_feasible : bool or None
        Whether those spares keep to this row's stock and limits, and meet its target.
    regret : float or None
        What keeping them loses against `best`, in what is minimised.

    Examples
    --------
    >>> import structgraph as sg
    >>> (row,) = sg.load_example("feeder_bridge").sweep({"dependence.theta": [1]}, max_spares=0).rows
    >>> row.values, row.regret
    ({'dependence.theta': 1}, 0.0)
    """

    values: Mapping[str, Any]
    best: Candidate | None = None
    if_coupled: Candidate | None = None
    cautions: tuple[str, ...] = ()
    problem: str | None = None
    proven: bool | None = None
    gap: float | None = None
    kept: Candidate | None = None
    kept_feasible: bool | None = None
    regret: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """The fields that apply, as plain values.

        Returns
        -------
        dict
            Strict JSON, in which None stands for "never" and for infinity.

        Examples
        --------
        >>> import structgraph as sg
        >>> (row,) = sg.load_example("feeder_bridge").sweep({"dependence.theta": [1]}, max_spares=0).rows
        >>> row.to_dict()["best"]["spares"]
        {'A': 0, 'B': 0}
        """
        rows = {key: row.to_dict() for key, row in vars(self).items() if isinstance(row, Candidate)}
        return applying(
            vars(self) | {"values": dict(self.values), "cautions": list(self.cautions) or None} | rows
        )


@dataclass(frozen=True, kw_only=True)
class SweepResult:
    """The fields of the public `Sweep`, which describes them."""

    rows: tuple[SweepRow, ...]
    objective: str
    estimated: bool
    _remedy: str = field(default="", repr=False, compare=False)
    _unmixed: str = field(default="", repr=False, compare=False)
    _units: Units = field(default=NO_UNITS, repr=False, compare=False)
    _aim: Aim = field(default=lowest_cost(NO_UNITS), repr=False, compare=False)
    _accounting: str = field(default="exact", repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """What `structgraph sweep --json` prints.

        Returns
        -------
        dict
            Strict JSON, in which None stands for "never" and for infinity.

        Examples
        --------
        >>> import structgraph as sg
        >>> list(sg.load_example("feeder_bridge").sweep({"dependence.theta": [1]}, max_spares=0).to_dict())
        ['objective', 'rows']
        """
        about = {"objective": self.objective, "estimated": self.estimated or None}
        return applying(about) | {"rows": [row.to_dict() for row in self.rows]}


def units_of(result: Solution | ParetoFront | SweepResult) -> Units:
    return result._problem.model.units if isinstance(result, Solution) else result._units


def aim_of(result: Solution | SweepResult) -> Aim:
    return result._problem.aim if isinstance(result, Solution) else result._aim


def remedy_of(result: ParetoFront | SweepResult) -> str:
    """How to search longer, in words."""
    return result._remedy


def unmixed_note(result: ParetoFront | SweepResult) -> str:
    """That banks could have been mixed, but weren't; or else nothing."""
    return result._unmixed


def cautions_on(front: ParetoFront) -> tuple[str, ...]:
    """What the front's figures leave out."""
    return front._cautions


def accounting_of(sweep: SweepResult) -> str:
    return sweep._accounting


def widest_gap(sweep: SweepResult) -> float:
    return max(row.gap or 0 for row in sweep.rows)
