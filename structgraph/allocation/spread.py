"""`Uncertainty`: the spread of a plan's figures over draws of its fitted laws."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .._util.plain import applying

Percentiles = tuple[float, float, float]
PERCENTS = (5, 50, 95)


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """How a plan fares if the fitted laws are off by as much as their records allow.

    Only the fitted parameters vary. The choice of each law's family, the other laws, the dependence and the prices
    are taken as known.

    Attributes
    ----------
    draws : int
        How many sets of parameters were drawn.
    cost_rate, reliability, unreliability : tuple of float or None
        The 5th, 50th and 95th percentiles of that figure of the plan, with its own spares and replacement age.
        None if the plan has no such figure.
    still_best : float
        The share of the draws in which no other spares or parts are better.
    regret : float or None
        What keeping the plan's spares and age loses on average against the best plan of each draw, in cost rate,
        or in reliability if that is the objective. With a target, it is the mean over the draws in which the plan
        meets it, and None if there are none.
    meets_target : float or None
        With `min_reliability`, the share of the draws in which the plan reaches it.
    proven : bool
        Whether the search was complete in every draw. If not, `still_best` may be too high and `regret` too low.

    Examples
    --------
    >>> import structgraph as sg
    >>> model = sg.Model(sg.series_parallel({"A": 1}), {"A": sg.fit(range(100, 3100, 100), "exponential")})
    >>> spread = sg.optimize(model, stock={"A": 1}, maximize_reliability=500, uncertainty=40).uncertainty
    >>> spread.still_best, [round(value, 2) for value in spread.reliability]
    (1.0, [0.88, 0.92, 0.95])
    """

    draws: int
    cost_rate: Percentiles | None
    reliability: Percentiles | None
    unreliability: Percentiles | None
    still_best: float
    regret: float | None
    meets_target: float | None
    proven: bool
    _rival: tuple[Mapping[Any, int], float] | None = field(default=None, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The fields that apply, as plain values.

        Returns
        -------
        dict
            What `structgraph optimize --uncertainty N --json` prints as `uncertainty`.

        Examples
        --------
        >>> import structgraph as sg
        >>> model = sg.Model(sg.series_parallel({"A": 1}), {"A": sg.fit(range(100, 3100, 100), "exponential")})
        >>> plan = sg.optimize(model, stock={"A": 1}, maximize_reliability=500, uncertainty=20)
        >>> plan.uncertainty.to_dict()["regret"]
        0.0
        """
        public = {key: value for key, value in vars(self).items() if not key.startswith("_")}
        plain = {key: list(value) if isinstance(value, tuple) else value for key, value in public.items()}
        return applying(plain) | {"regret": self.regret}


def rival_of(uncertainty: Uncertainty) -> tuple[Mapping[Any, int], float] | None:
    """The other spares that are best most often, and in what share of the draws."""
    return uncertainty._rival
