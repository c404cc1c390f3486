"""The objectives of a problem, on grids where those are accurate, and else with the bounds of the corners."""

import math
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._util.arrays import Floats, Ints
from .._util.errors import AccuracyError
from ..bdd.build import bdd_of
from ..reliability.model import SystemModel
from .figures import Figures
from .pricing import Pricing, least_share
from .search.bounds import GridCost, GridHazard
from .search.calibration import CostCalibration, hazard_grid
from .search.corners import CornerBound, CostCorner, HazardCorner
from .search.engine import MarginError
from .search.layout import Layout, layout_of
from .search.objective import Objective
from .search.space import Amounts
from .search.symmetry import Memberships, Symmetry, find_symmetry

_WIDEST_MARGIN = 0.01
"""A grid that is found to be further off than this is given up."""


class Objectives:
    def __init__(self, figures: Figures) -> None:
        self.figures, self.problem, self.model = figures, figures.problem, figures.model
        self.hazard_error = 0.0
        """What the mission's grid may be off by. A rougher one is made sooner, but parts fewer near ties."""

    @cached_property
    def layout(self) -> Layout | None:
        return layout_of(self.model, self.problem.space.most) if self.model.dependence.exact else None

    @cached_property
    def symmetry(self) -> Symmetry:
        """Per component, only those of one type are exchanged, since they share its stock."""
        model, resources, prices = self.model, self.problem.resources, self.figures.prices
        traits: list[object] = list(model.declared_types)
        if not self.problem.per_component and model.dependence.exact:
            traits = [
                (options, size, [uses[kind] for uses in resources.uses.values()])
                for kind, options, size in zip(
                    model.declared_types, model.options, model.structure.sizes, strict=True
                )
            ]
            if prices:
                traits = list(zip(traits, prices.replace.tolist(), prices.refresh.tolist(), strict=True))
        traits = [(own, fills.tobytes()) for own, fills in zip(traits, self.problem.space.fills, strict=True)]
        groups, split = _groups_of_variables(model)
        # A type that is only partly in a group is exchanged with no other.
        traits = [(own, variable if variable in split else None) for variable, own in enumerate(traits)]
        colours = np.array([traits.index(own) for own in traits])
        if len(set(colours)) == len(colours) or not model.structure_model.has_bdd:
            return Symmetry(colours)
        bdd, type_of = bdd_of(model.structure, model.structure_model.caps), model.structure.network.type_of
        return model.structure.cached(
            ("symmetry", groups, *colours), lambda: find_symmetry(bdd, type_of, colours, groups)
        )

    @cached_property
    def hazard(self) -> Objective:
        figures, at = self.figures, self.problem.at

        def accurate(allocations: Ints) -> Floats:
            return np.array([figures.hazard(tuple(row)) for row in allocations.tolist()])

        if self.layout and at is not None:
            with suppress(AccuracyError), np.errstate(all="ignore"):
                return hazard_grid(
                    self.model,
                    self.layout,
                    self.problem.space,
                    figures.meter,
                    at,
                    accurate,
                    self.hazard_error,
                )
        return self._hazard_corners

    def cost_sketch(self) -> Objective | None:
        """Rough cost rates, for a first descent; None if there is no grid."""
        if self._calibration:
            with suppress(AccuracyError), np.errstate(all="ignore"):
                return self._priced(self._calibration.sketch)
        return None

    def _priced(self, grid: GridCost) -> GridCost:
        return grid if self.problem.accounting == "exact" else replace(grid, price=self.figures.cost_rate)

    def cost(self, focus: Ints, tolerance: float, coarser: Objective | None = None) -> Objective:
        """The cost rate, good to `tolerance` around the best ages of the allocations in `focus`."""
        if self._calibration:
            with suppress(AccuracyError), np.errstate(all="ignore"):
                start = coarser if isinstance(coarser, GridCost) else None
                return self._priced(self._calibration.grid(focus, tolerance, start))
        return self._cost_corners

    def widened(self, wrong: MarginError) -> Objective:
        """In place of a grid that an accurate figure has shown to be off."""
        objective, error = wrong.objective, wrong.error
        if isinstance(objective, GridHazard):
            margin = 3 * (objective.margin + error)
            return replace(objective, margin=margin) if margin < _WIDEST_MARGIN else self._hazard_corners
        assert isinstance(objective, GridCost)
        if wrong.is_above and math.isfinite(error):  # Only a guess was wrong, and no bound.
            return replace(objective, doubt=2 * (objective.doubt + error) + objective.tolerance)
        margins = 3 * (objective.margins + error)
        return replace(objective, margins=margins) if margins.min() < _WIDEST_MARGIN else self._cost_corners

    @property
    def _hazard_corners(self) -> Objective:
        return CornerBound(self.figures.hazard, HazardCorner(self.problem.space, self.figures.hazard_with))

    @property
    def _cost_corners(self) -> Objective:
        figures = self.figures
        assert figures.prices
        return CornerBound(
            figures.cost_rate,
            CostCorner(figures.prices, self.problem.space, self.problem.age, figures.count_cycle),
        )

    @cached_property
    def _calibration(self) -> CostCalibration | None:
        prices, age, sizes = self.figures.prices, self.problem.age, np.array(self.model.structure.sizes)
        assert prices
        if self.layout is None or (age is None and not prices.refresh.min(axis=1).any()):
            return None
        unit_costs, death_costs = sizes[:, None] * prices.refresh, prices.replace - prices.refresh
        if prices.accounting == "paper":
            # Its dead units aren't an integral of deaths, so the grid leaves them out and is only a lower bound.
            unit_costs = sizes[:, None] * np.minimum(prices.replace, prices.refresh)
            if age == math.inf and not self.model.couple_spares:
                dead = Pricing(prices, (0,) * len(sizes)).accounts(np.array([age]))[1][0]
                unit_costs = sizes[:, None] * prices.refresh + death_costs * dead[:, None]
            death_costs = np.zeros_like(death_costs)
        space, floor = self.problem.space, least_share(prices, sizes)
        return CostCalibration(
            self.model,
            self.layout,
            space,
            self.figures.meter,
            Amounts.per_unit(space.fills, list(unit_costs[..., None])),
            death_costs,
            prices.failure,
            age,
            floor,
        )


def _groups_of_variables(model: SystemModel) -> tuple[Memberships, set[int]]:
    """The groups, numbered alike if they may be exchanged; and the types that the groups cut through."""
    types = [kind.type for kind in model.kinds]
    split = {own for own, count in Counter(types).items() if count > 1}
    type_of = {member: kind.type for kind in model.kinds for member in kind.components}
    causes: list[object] = []
    groups = []
    for name, group in model.causes.groups.items():
        variables = frozenset(type_of[member] for member in model.causes.members[name])
        causes.append(name if variables & split else (group.copula, group.beta, group.shock))
        groups.append((causes.index(causes[-1]), variables))
    return tuple(groups), split
