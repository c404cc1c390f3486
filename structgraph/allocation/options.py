"""`SearchOptions`: what a user asks of a search, as it was given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..structure.design import Design
from ..structure.spares import Spares
from .costs import Costs
from .pricing import ReplaceAt


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """The arguments of the public `optimize`, which describes them. `build_problem` checks them."""

    costs: Costs | None = None
    stock: Mapping[str, int] | None = None
    replace_at: ReplaceAt = None
    accounting: str = "exact"
    uses: Mapping[str, Mapping[str, Any]] | None = None
    limits: Mapping[str, float] | None = None
    minimize: str | None = None
    min_reliability: float | None = None
    at: float | None = None
    maximize_reliability: float | None = None
    baseline: Design | Spares = None
    per_component: bool = False
    mix: bool = False
    max_spares: int | None = None
    time_limit: float | None = None
    gap: float | None = None

    @property
    def needs_costs(self) -> bool:
        return self.maximize_reliability is None and self.minimize in (None, "cost")
