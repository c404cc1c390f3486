"""`Costs`: the prices of one renewal of the system."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._util.checks import number, quote, warn
from .._util.errors import InputError
from ..reliability.options import in_words


@dataclass(frozen=True)
class Costs:
    """The prices of renewing the system, which is done when it fails or reaches its replacement age.

    Parameters
    ----------
    replace : mapping of str to float
        By type, the cost of each unit that is dead at the renewal. For a type with options, this may be a mapping by
        option, as in `{"pump": {"basic": 900, "heavy": 2100}}`.
    refresh : mapping of str to float
        By type, the cost of making each unit that is still alive as good as new. It too may be by option.
    failure : float
        What it costs in addition if the system has failed.

    Notes
    -----
    Kelkinnama and Asadi write `c_i`, `c*_i` and `c**` for these. `cost_rate` has the formula that they enter.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.Costs(replace={"A": 3}, refresh={"A": 1.5}, failure=10).replace
    {'A': 3.0}
    """

    replace: Mapping[str, Any]
    refresh: Mapping[str, Any]
    failure: float

    def __post_init__(self) -> None:
        for field in ("replace", "refresh"):
            given = getattr(self, field)
            if not isinstance(given, Mapping):
                raise InputError(
                    f'{field} must give a cost for each type, as in {{"A": 3}}, not {quote(given)}.'
                )
            object.__setattr__(
                self,
                field,
                {type_name: _checked(field, type_name, cost) for type_name, cost in given.items()},
            )
        object.__setattr__(self, "failure", number("the failure cost", self.failure, least=0, most=1e100))
        for type_name in (type_name for type_name in self.refresh if type_name in self.replace):
            both = self.refresh[type_name], self.replace[type_name]
            for option in dict.fromkeys(name for cost in both if isinstance(cost, dict) for name in cost) or [
                None
            ]:
                refresh, replace = (
                    cost.get(option, math.nan) if isinstance(cost, dict) else cost for cost in both
                )
                if refresh > replace:
                    warn(
                        f"{in_words(type_name, option)} costs more to refresh ({refresh:g}) than to replace "
                        f"({replace:g}). Are the two swapped?"
                    )


def _checked(field: str, type_name: str, cost: object, option: str | None = None) -> float | dict[str, Any]:
    if isinstance(cost, Mapping) and cost and option is None:
        return {name: _checked(field, type_name, price, name) for name, price in cost.items()}
    return number(f"the {field} cost of {in_words(type_name, option)}", cost, least=0, most=1e100)
