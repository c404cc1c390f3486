"""`Design`: what is installed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .._util.checks import quote
from .._util.errors import InputError


@dataclass(frozen=True)
class Design:
    """What is installed: the spares, and the choice of parts. It is taken wherever spares are.

    Parameters
    ----------
    spares : mapping, optional
        The number of spares beside *each* component of a type, as in `{"pump": 1}`, or beside a single component
        that is named. The others get none.
    parts : mapping, optional
        By type or component, an option such as `"heavy"`, or a whole bank such as `{"basic": 1, "heavy": 2}`. The
        others get their first option.

    Examples
    --------
    >>> import structgraph as sg
    >>> study = sg.load_example("feeder_bridge")
    >>> study.optimize().best.design
    Design(spares={'A': 1, 'B': 0}, parts={})
    >>> round(sg.cost_rate(study.model, study.costs, sg.Design(spares={"A": 1})), 5)
    5.76102
    """

    spares: Mapping[Any, int] = field(default_factory=dict)
    parts: Mapping[Any, Any] = field(default_factory=dict)
    _by_component: bool = field(default=False, repr=False, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        for name, example in (("spares", "1"), ("parts", '"heavy"')):
            given = {} if getattr(self, name) is None else getattr(self, name)
            if not isinstance(given, Mapping):
                raise InputError(
                    f'{name} must map each type to a value, as in {{"pump": {example}}}, not {quote(given)}.'
                )
        # A plan's spares know their parts, and a plain copy would forget them.
        object.__setattr__(self, "parts", {**getattr(self.spares, "parts", {}), **(self.parts or {})})
        object.__setattr__(
            self, "_by_component", self._by_component or getattr(self.spares, "by_component", False)
        )
        object.__setattr__(self, "spares", dict(self.spares or {}))


def names_components(design: Design) -> bool:
    """Whether its keys are components, even where a type has the same name."""
    return design._by_component
