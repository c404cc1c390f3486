"""What a search gives back."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from ..reliability.model import Model
from ..results import Result, applying
from .costs import Costs

if TYPE_CHECKING:
    from .problem import Problem


@dataclass(frozen=True)
class Breakdown:
    """Where a cost rate comes from: replacing dead units and refreshing live ones, by type, and failures."""

    replace: Mapping[str, float]
    refresh: Mapping[str, float]
    failure: float


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """One choice of spares and replacement age, and what it gives. A figure that doesn't apply is None.

    >>> import structgraph as sg
    >>> best = sg.load_example("feeder_bridge").optimize(at=1).best
    >>> round(best.mttf, 3), round(best.reliability, 3), round(best.breakdown.failure, 3)
    (5.188, 0.946, 1.927)
    """

    spares: Mapping[Any, int]
    """The active spares beside each component of a type, or beside each single component."""
    replace_at: float | None = None
    """The age at which the system is renewed, or None to run it to failure."""
    cost_rate: float | None = None
    mttf: float | None = None
    breakdown: Breakdown | None = None
    reliability: float | None = None
    """At the mission time, in a run that no replacement interrupts."""
    unreliability: float | None = None
    stderr: float | None = None
    """If the signature was sampled, an upper bound on the standard error of the reliability."""
    uses: Mapping[str, float] = field(default_factory=dict)
    """What all the units take of each resource."""

    def to_dict(self) -> dict[str, Any]:
        """Plain values that are strict JSON: None stands for "never" and for infinity."""
        row: dict[str, Any] = {"spares": {str(name): count for name, count in self.spares.items()}}
        if self.breakdown:
            row |= {
                "replace_at": self.replace_at,
                "cost_rate": self.cost_rate,
                "breakdown": asdict(self.breakdown),
            }
        if self.mttf is not None:
            row["mttf"] = self.mttf if math.isfinite(self.mttf) else None
        more = {
            "reliability": self.reliability,
            "unreliability": self.unreliability,
            "stderr": self.stderr,
            "uses": dict(self.uses) or None,
        }
        return row | applying(more)


@dataclass(frozen=True, kw_only=True)
class Plan(Result):
    """The result of `optimize`.

    >>> import structgraph as sg
    >>> plan = sg.load_example("feeder_bridge").optimize()
    >>> plan.best.spares, round(plan.best.cost_rate, 5), round(plan.saving, 3)
    ({'A': 1, 'B': 0}, 5.76102, 0.578)
    >>> plan.to_frame().columns.tolist()
    ['A', 'B', 'replace_at', 'cost_rate', 'mttf']
    """

    best: Candidate
    candidates: tuple[Candidate, ...] = field(repr=False)
    """Best first. Up to 1,000 allocations all that are feasible are here; beyond that, the best ones."""
    proven: bool
    """Whether `best` is known to be the optimum."""
    baseline: Candidate = field(repr=False)
    """The same policy without spares."""
    by_type: Candidate | None = field(repr=False)
    """When spares are placed per component: the best that treats each type alike, if one is feasible."""
    objective: str
    """"cost" or "reliability"."""
    at: float | None = field(repr=False)
    """The mission time."""
    accounting: str
    exact_cost_rate: float | None
    """What `best` really costs. It differs from its `cost_rate` only under the paper's accounting."""
    model: Model = field(repr=False, compare=False)
    costs: Costs | None = field(repr=False)
    stock: Mapping[str, int] = field(repr=False)
    replace_at: float | str | None = field(repr=False)
    """The policy that was asked for: an age, "optimal", or None."""
    _problem: "Problem" = field(repr=False, compare=False)

    @property
    def saving(self) -> float | None:
        """The cost per unit time that `best` saves against no spares."""
        if self.baseline.cost_rate is None or self.best.cost_rate is None:
            return None
        return self.baseline.cost_rate - self.best.cost_rate

    @property
    def gain(self) -> float | None:
        """What placing spares per component gains over `by_type`: a fall in cost rate, or a rise in reliability."""
        return shortfall(self.by_type, self.best, self.objective) if self.by_type else None

    def to_dict(self) -> dict[str, Any]:
        """What `structgraph optimize --json` prints.

        >>> import structgraph as sg
        >>> sg.load_example("feeder_bridge").optimize().to_dict()["best"]["replace_at"] is None
        True
        """
        return applying(
            {
                "best": self.best.to_dict(),
                "proven": self.proven,
                "estimated": self.model.estimated or None,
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
        )


def shortfall(other: Candidate, best: Candidate, objective: str) -> float:
    """How much worse `other` is than `best`."""
    key = "cost_rate" if objective == "cost" else "unreliability"
    worse, least = getattr(other, key), getattr(best, key)
    return 0.0 if math.isclose(worse, least, rel_tol=1e-9) else float(worse - least)


@dataclass(frozen=True, kw_only=True)
class Front(Result):
    """The result of `pareto`.

    >>> import structgraph as sg
    >>> front = sg.load_example("feeder_bridge").pareto(at=2)
    >>> front.points[0].spares, front.points[-1].spares
    ({'A': 1, 'B': 0}, {'A': 3, 'B': 2})
    """

    points: tuple[Candidate, ...]
    """From the cheapest to the most reliable."""
    proven: bool
    at: float
    resource: str | None
    """The resource that stands for cost, or None for the cost rate."""
    estimated: bool

    def to_dict(self) -> dict[str, Any]:
        """What `structgraph pareto --json` prints."""
        about = {
            "proven": self.proven,
            "estimated": self.estimated or None,
            "at": self.at,
            "resource": self.resource,
        }
        return applying(about) | {"points": [point.to_dict() for point in self.points]}


@dataclass(frozen=True, kw_only=True)
class SweepRow:
    values: Mapping[str, Any]
    best: Candidate | None = None
    """None if there is nothing to recommend here; `problem` then says why."""
    problem: str | None = None
    proven: bool | None = None
    kept: Candidate | None = None
    """The spares of the first row that has any, under this row's values and policy."""
    kept_feasible: bool | None = None
    regret: float | None = None
    """What keeping them loses against `best`, in cost rate or in reliability."""

    def to_dict(self) -> dict[str, Any]:
        rows = {key: row.to_dict() for key, row in (("best", self.best), ("kept", self.kept)) if row}
        return applying(vars(self)) | {"values": dict(self.values)} | rows


@dataclass(frozen=True, kw_only=True)
class Sweep(Result):
    """The result of `Study.sweep`: a row for each combination of values.

    >>> import structgraph as sg
    >>> first, second = sg.load_example("feeder_bridge").sweep({"maintenance.failure_cost": [10, 30]}).rows
    >>> second.best.spares, round(second.regret, 3)
    ({'A': 3, 'B': 0}, 0.943)
    """

    rows: tuple[SweepRow, ...]
    objective: str
    estimated: bool

    @property
    def _proven(self) -> bool:
        return all(row.proven is not False for row in self.rows)

    def to_dict(self) -> dict[str, Any]:
        """What `structgraph sweep --json` prints."""
        about = {"objective": self.objective, "estimated": self.estimated or None}
        return applying(about) | {"rows": [row.to_dict() for row in self.rows]}
