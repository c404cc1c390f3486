"""`Candidate`: one allocation and its figures."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from .._util.plain import applying
from ..structure.design import Design
from ..structure.spares import parts_of


@dataclass(frozen=True)
class Breakdown:
    """Where a cost rate comes from. Each figure is a cost per unit time, and together they add up to it.

    Attributes
    ----------
    replace : mapping of str to float
        Replacing dead units, by type.
    refresh : mapping of str to float
        Refreshing live units, by type.
    failure : float
        Failures of the system.

    Examples
    --------
    >>> import structgraph as sg
    >>> best = sg.load_example("feeder_bridge").optimize(max_spares=0).best
    >>> round(best.breakdown.failure * best.mttf, 6)
    10.0
    """

    replace: Mapping[str, float]
    refresh: Mapping[str, float]
    failure: float


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """One choice of spares and replacement age, and what it gives. A figure that doesn't apply is None.

    Attributes
    ----------
    spares : mapping
        The spares beside each component of a type, or beside each single component. Where there are options, they
        carry their `parts` along to any function that takes spares.
    replace_at : float or None
        The age at which the system is renewed, or None to run it to failure.
    cost_rate : float or None
        The long-run cost per unit time.
    mttf : float or None
        The mean time to failure, in a run that no replacement interrupts.
    breakdown : Breakdown or None
        The parts of the cost rate: `replace` and `refresh` by type, and `failure`.
    purchase : float or None
        What its units cost to buy, less what the baseline's do, with each at its replace cost. The cost rate leaves
        this out.
    payback : float or None
        The time in which its lower cost rate repays that: 0 with nothing to repay, and infinite if it never does.
    reliability : float or None
        At the mission time, from new and without replacement.
    unreliability : float or None
        Its complement, accurate even when it is tiny.
    worst_reliability : float or None
        The lowest probability of getting through any span as long as the mission, when the system is renewed
        at its replacement age. It is worked out for a plan's `best` and `if_coupled`, not for the runners-up.
    worst_unreliability : float or None
        Its complement, accurate even when it is tiny.
    stderr : float or None
        If the signature was sampled, an upper bound on the standard error of the reliability.
    uses : mapping of str to float
        What all the units take of each resource.
    equivalent : int
        How many allocations equal this one by a symmetry of the system, itself included.

    Examples
    --------
    >>> import structgraph as sg
    >>> best = sg.load_example("feeder_bridge").optimize(at=1).best
    >>> round(best.mttf, 3), round(best.reliability, 3), round(best.breakdown.failure, 3)
    (5.188, 0.946, 1.927)
    """

    spares: Mapping[Any, int]
    replace_at: float | None = None
    cost_rate: float | None = None
    mttf: float | None = None
    breakdown: Breakdown | None = None
    purchase: float | None = None
    payback: float | None = None
    reliability: float | None = None
    unreliability: float | None = None
    worst_reliability: float | None = None
    worst_unreliability: float | None = None
    stderr: float | None = None
    uses: Mapping[str, float] = field(default_factory=dict)
    equivalent: int = 1

    @property
    def design(self) -> Design:
        """Its spares and parts, to pass to any function that takes spares."""
        return Design(self.spares)

    @property
    def parts(self) -> Mapping[Any, Mapping[str, int]]:
        """For each type or component that has options, the units of each option in one bank."""
        return parts_of(self.spares)

    def to_dict(self) -> dict[str, Any]:
        """The figures that apply, as plain values.

        Returns
        -------
        dict
            Strict JSON, in which None stands for "never" and for infinity.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.Candidate(spares={1: 2}, mttf=float("inf")).to_dict()
        {'spares': {'1': 2}, 'mttf': None, 'equivalent': 1}
        """
        row: dict[str, Any] = {"spares": {str(name): count for name, count in self.spares.items()}}
        if self.parts:
            row["parts"] = {str(name): dict(units) for name, units in self.parts.items()}
        if self.breakdown:
            row |= {
                "replace_at": self.replace_at,
                "cost_rate": self.cost_rate,
                "breakdown": asdict(self.breakdown),
            }
        for key in ("purchase", "payback", "mttf"):
            if (value := getattr(self, key)) is not None:
                row[key] = value if math.isfinite(value) else None
        more = {
            "reliability": self.reliability,
            "unreliability": self.unreliability,
            "worst_reliability": self.worst_reliability,
            "worst_unreliability": self.worst_unreliability,
            "stderr": self.stderr,
            "uses": dict(self.uses) or None,
        }
        return row | applying(more) | {"equivalent": self.equivalent}
