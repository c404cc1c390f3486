"""`Mission`: the reliability of many allocations at one time."""

from collections.abc import Hashable, Sequence

import numpy as np

from .._util.arrays import Floats
from ..dependence.independence import NoFrailty
from ..structure.spares import Fill
from .model import SystemModel
from .query import NEGLIGIBLE, Query


class Mission:
    def __init__(self, model: SystemModel, at: float) -> None:
        self.model, self.times = model, np.array([at])
        self.is_quick = model.independent and model.grouping is None
        """Whether the components are independent, so that the structure function takes all allocations at once."""
        self._keys = [model.bank_key(kind) for kind in range(len(model.kinds))]
        self._banks: dict[tuple[Hashable, Fill], tuple[float, float]] = {}

    def __call__(self, allocations: Sequence[Sequence[Fill]]) -> Floats:
        """[allocation, side]: the reliability and the unreliability."""
        model = self.model
        if not self.is_quick:
            floor = model.evaluator.precision.least_probability
            return np.array(
                [model.lifetime(fills).answer(self.times, Query(), floor)[0] for fills in allocations]
            )
        p, q = np.array(
            [[self.bank(kind, fill) for kind, fill in enumerate(fills)] for fills in allocations]
        ).T
        with np.errstate(all="ignore"):
            system = model.structure_model.function(p, q, None)
        sides = np.column_stack([system.works, system.fails])
        return np.where(sides < NEGLIGIBLE, 0, np.minimum(sides, 1))

    def bank(self, kind: int, fill: Fill) -> tuple[float, float]:
        """The probabilities that a bank works and that it has failed, if no copula ties it."""
        key = (self._keys[kind], fill)
        if key not in self._banks:
            with np.errstate(all="ignore"):
                p, q = (
                    self.model.bank(kind, fill)
                    .at(self.times)
                    .probabilities(NoFrailty(), np.zeros(1, np.int64))
                )
            self._banks[key] = p.item(), q.item()
        return self._banks[key]
