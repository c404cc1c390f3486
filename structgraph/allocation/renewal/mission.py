"""`MissionHazard`: the measure for a mission's reliability R from new. Its score is -log R."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ..._util.arrays import Floats
from ..._util.errors import AccuracyError
from ...dependence import nested
from ...dependence.gauss_rules import ORDERS
from ...reliability.mission import Mission
from ...structure.spares import Fill
from ..policy import Policy
from ..search.grid import Grid
from ..search.measure import Allocation, MarginError, Measure
from ..search.objective import Objective
from ..search.probability import GridHazard, hazard_of
from .banks import grid_of
from .calibration import FIRST_HELD, SAFETY, WIDEST_MARGIN, rules_for
from .corners import CornerBound, HazardCorner
from .curves import Curves
from .points import Orders
from .probes import probes_of

_TOLERANCE, _ROUGH_TOLERANCE, _WORST_ERROR = 3e-11, 1e-5, 1e-3
"""What a grid aims at, so that ties can be told; what will do for the best alone; and the worst that is of use."""


class MissionHazard(Measure):
    def __init__(self, policy: Policy, at: float) -> None:
        self.policy, self.model, self.space, self.at = policy, policy.model, policy.problem.space, at
        self._mission = Mission(self.model, at)
        self._known: dict[tuple[Fill, ...], Floats] = {}

    def exact(self, allocation: Allocation) -> float:
        return self._hazard(self.policy.problem.fills(allocation))

    def _hazard(self, fills: tuple[Fill, ...]) -> float:
        return float(hazard_of(*self.sides(fills)))

    def sides(self, fills: tuple[Fill, ...]) -> Floats:
        """The reliability and the unreliability."""
        if fills not in self._known:
            self._known[fills] = self._mission([fills])[0]
            self.policy.meter.count(self.policy.operations * (1 if self.model.independent else 4), 300)
        return self._known[fills]

    def foresee(self, allocations: Sequence[Allocation]) -> None:
        if self._mission.is_quick and allocations:
            fills = [self.policy.problem.fills(allocation) for allocation in allocations]
            self._known.update(zip(fills, self._mission(fills), strict=True))
            self.policy.meter.count(self.policy.operations, len(fills))

    def first_bounds(self) -> Objective:
        if self.policy.layout:
            with suppress(AccuracyError), np.errstate(all="ignore"):
                return self._checked_grid()
        return self._corners

    def widen(self, wrong: MarginError) -> None:
        assert isinstance(self.bounds, GridHazard)
        margin = SAFETY * (self.bounds.margin + wrong.error)
        self.bounds = replace(self.bounds, margin=margin) if margin < WIDEST_MARGIN else self._corners

    def is_hopeless(self, lean: Allocation) -> bool:
        return math.isinf(self.exact(lean)) and math.isinf(self.exact(self.strongest()))

    def strongest(self) -> Allocation:
        """Each variable's most reliable bank over the mission, whether or not they fit together."""
        if not self.space.has_choice:
            return tuple(self.space.most.tolist())
        first_kinds = {kind.type: number for number, kind in reversed(list(enumerate(self.model.kinds)))}

        def risk(variable: int, place: int) -> float:
            bank = self.model.bank(first_kinds[variable], tuple(self.space.fills[variable][place].tolist()))
            with np.errstate(all="ignore"):
                return float(bank.at(np.array([self.at])).log_hazard[0])

        largest = enumerate(self.space.extremes.T.tolist())
        return tuple(min(places, key=partial(risk, variable)) for variable, places in largest)

    @property
    def _corners(self) -> Objective:
        return CornerBound(self.exact, HazardCorner(self.space, self._hazard))

    def _grid(self, tail: float, order: int) -> Grid:
        layout = self.policy.layout
        assert layout
        points = rules_for(self.model, layout, self.space, tail)(Orders(order, order))
        return grid_of(
            Curves(self.model, layout, self.space, self.policy.meter, points, np.array([self.at]))
        ).tabulate()

    def _checked_grid(self) -> GridHazard:
        """Under a copula, the rule's error is measured on the probes. Raises AccuracyError if none is good enough."""
        if self.model.independent:
            return GridHazard(self._grid(0, 0), 1e-12)
        tolerance = nested.TOLERANCE if self.model.needs_nested_nodes else _TOLERANCE
        tolerance = _ROUGH_TOLERANCE if self.policy.best_alone else tolerance
        probes = probes_of(self.space, self._grid(1e-3, FIRST_HELD), np.ones(1))
        exact = np.array([self.exact(tuple(row)) for row in probes.tolist()])
        known = (exact > 0) & (exact < math.inf)
        smallest = min(exact[known].min(initial=1), math.exp(-exact.min()))
        tail = 10.0 ** math.floor(math.log10(max(smallest, 1e-200) * tolerance / 10))
        best = None
        for order in ORDERS[ORDERS.index(21) :]:
            trial = GridHazard(self._grid(tail, order), 0)
            error = float(np.abs(trial.hazards(probes)[known] / exact[known] - 1).max(initial=0))
            if best is None or error < best[0]:
                best = (error, trial.grid)
            if error <= tolerance:
                break
        if best is None or not best[0] <= _WORST_ERROR or not known.any():
            raise AccuracyError("no shared rule is accurate enough")
        return GridHazard(best[1], max(SAFETY * best[0], 2 * tolerance))
