"""What a search gives back."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from ..reliability.model import Model
from .costs import Costs


@dataclass(frozen=True)
class Breakdown:
    """Where a cost rate comes from: replacing dead units and refreshing live ones, by type, and failures."""

    replace: Mapping[str, float]
    refresh: Mapping[str, float]
    failure: float


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """One choice of spares and replacement age, and what it gives."""

    spares: Mapping[str, int]
    """The active spares beside each component of a type."""
    replace_at: float | None
    """The age at which the system is renewed, or None to run it to failure."""
    cost_rate: float
    mttf: float
    breakdown: Breakdown

    def to_dict(self) -> dict[str, Any]:
        """Plain values that are strict JSON: None stands for "never" and for infinity."""
        return asdict(self) | {"mttf": self.mttf if math.isfinite(self.mttf) else None}


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The result of `optimize`.

    >>> import structgraph as sg
    >>> plan = sg.load_example("feeder_bridge").optimize()
    >>> plan.best.spares, round(plan.best.cost_rate, 5), round(plan.saving, 3)
    ({'A': 1, 'B': 0}, 5.76102, 0.578)
    """

    best: Candidate
    candidates: tuple[Candidate, ...] = field(repr=False)
    """Best first. Up to 1,000 allocations all are here; beyond that, the best ones."""
    proven: bool
    """Whether `best` is known to be the optimum."""
    baseline: Candidate = field(repr=False)
    """The same policy without spares."""
    accounting: str
    exact_cost_rate: float
    """What `best` really costs. It differs from its `cost_rate` only under the paper's accounting."""
    model: Model = field(repr=False, compare=False)
    costs: Costs = field(repr=False)
    stock: Mapping[str, int] = field(repr=False)
    replace_at: float | str | None = field(repr=False)
    """The policy that was asked for: an age, "optimal", or None."""

    @property
    def saving(self) -> float:
        """The cost per unit time that `best` saves against no spares."""
        return self.baseline.cost_rate - self.best.cost_rate

    def to_dict(self) -> dict[str, Any]:
        """What `structgraph optimize --json` prints.

        >>> import structgraph as sg
        >>> sg.load_example("feeder_bridge").optimize().to_dict()["best"]["replace_at"] is None
        True
        """
        return {
            "best": self.best.to_dict(),
            "proven": self.proven,
            **({"estimated": True} if self.model.estimated else {}),
            "accounting": self.accounting,
            "exact_cost_rate": self.exact_cost_rate,
            "baseline": self.baseline.to_dict(),
            "saving": self.saving,
            "candidates": [candidate.to_dict() for candidate in self.candidates],
        }

    def to_frame(self) -> Any:
        """The candidates as a pandas table, best first. An age of infinity stands for "never".

        >>> import structgraph as sg
        >>> sg.load_example("feeder_bridge").optimize().to_frame().columns.tolist()
        ['A', 'B', 'replace_at', 'cost_rate', 'mttf']
        """
        from ..files.notebook import plan_frame

        return plan_frame(self)

    def _repr_html_(self) -> str:
        from ..files.notebook import plan_html

        return plan_html(self)
