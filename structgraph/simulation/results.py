"""What a simulation gives back."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from .._util.units import NO_UNITS, Units
from ..structure.spares import parts_of


@dataclass(frozen=True)
class Estimate:
    """A simulated figure, and its standard error.

    Attributes
    ----------
    estimate : float
        The figure.
    stderr : float
        Its standard error. The true value is within two of these about 95% of the time.

    Examples
    --------
    >>> import structgraph as sg
    >>> model = sg.Model(sg.series_parallel({"A": 1}), {"A": sg.Exponential(mean=5)})
    >>> mttf = sg.simulate(model, runs=1000).mttf
    >>> abs(mttf.estimate - 5) < 4 * mttf.stderr
    True
    """

    estimate: float
    stderr: float


@dataclass(frozen=True, kw_only=True)
class SimulationResult:
    """The fields of the public `Simulation`, which describes them."""

    cost_rate: Estimate | None
    mttf: Estimate | None
    spares: Mapping[Any, int]
    replace_at: float | None
    runs: int
    failures: int
    seed: int
    cautions: tuple[str, ...]
    _units: Units = field(default=NO_UNITS, repr=False, compare=False)

    @property
    def parts(self) -> Mapping[Any, Mapping[str, int]]:
        """For each type or component that has options, the units of each option in one bank."""
        return parts_of(self.spares)

    def to_dict(self) -> dict[str, Any]:
        """What `structgraph simulate --json` prints.

        Returns
        -------
        dict
            Strict JSON, in which None stands for "never" and for infinity.

        Examples
        --------
        >>> import structgraph as sg
        >>> list(sg.simulate(sg.load_example("feeder_bridge").model, runs=1000).to_dict()["mttf"])
        ['estimate', 'stderr']
        """
        figures = {"cost_rate": self.cost_rate, "mttf": self.mttf}
        parts = {str(name): dict(units) for name, units in self.parts.items()}
        return {
            **{key: asdict(f) if math.isfinite(f.estimate) else None for key, f in figures.items() if f},
            "spares": {str(name): count for name, count in self.spares.items()},
            **({"parts": parts} if parts else {}),
            "replace_at": self.replace_at,
            "runs": self.runs,
            "failures": self.failures,
            "seed": self.seed,
            **({"cautions": list(self.cautions)} if self.cautions else {}),
        }


def units_of_simulation(result: SimulationResult) -> Units:
    return result._units
