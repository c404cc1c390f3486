"""`Policy`: how a plant is run, and so what an allocation of spares and parts gives and costs.

This is the seam between a problem and the search. A policy prices one allocation in full, and has the `Measure`s by
which the search can rank them. renewal/policy.py is one, and tests/test_seams.py has a small one.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property

import numpy as np

from ..bdd.build import bdd_of
from ..reliability.model import SystemModel
from .candidate import Candidate
from .problem import Problem
from .search.additive import Additive
from .search.budget import Meter, work_of
from .search.layout import Alike, Cause, Layout, layout_of
from .search.measure import Allocation, Measure
from .search.space import Amounts
from .search.symmetry import Memberships, Symmetry, find_symmetry


class Policy(ABC):
    """Only `candidate` and `own_measures` are needed."""

    best_alone = False
    """Whether the runners-up are of no interest, so that bounds needn't part near ties."""
    is_slow = False
    """Whether an allocation takes so long to price that only a few should be listed."""

    def __init__(self, problem: Problem, meter: Meter) -> None:
        self.problem, self.model, self.meter = problem, problem.search_model, meter
        self.operations = 60 * len(self.model.laws) + 20 * len(self.model.structure.components) + 300
        """Of one pass through the blocks and the structure."""

    @abstractmethod
    def candidate(self, allocation: Allocation) -> Candidate:
        """All the figures that apply."""

    @abstractmethod
    def own_measures(self) -> Mapping[str, Measure]:
        """By the names of their aims."""

    @cached_property
    def measures(self) -> Mapping[str, Measure]:
        """With the use of each resource."""
        return {**{name: self.use_of(name) for name in self.problem.resources.uses}, **self.own_measures()}

    def use_of(self, resource: str) -> Additive:
        per_unit = self.problem.resources.per_unit(self.model, [resource])
        return Additive(Amounts.per_unit(self.problem.space.fills, per_unit))

    @property
    def effort(self) -> float:
        """The work of pricing one allocation, in units of the budget."""
        return work_of(self.operations, 300)

    def foresee(self, allocations: Sequence[Allocation]) -> None:
        for measure in self.own_measures().values():
            measure.foresee(allocations)

    def traits(self, variable: int) -> Hashable:
        """Two variables can change places only if these are equal. By default, only components of one type can."""
        return self.model.declared_types[variable]

    @property
    def has_points(self) -> bool:
        """Whether there are points given which the components are independent. A user's copula has none."""
        return self.model.dependence.exact

    @cached_property
    def layout(self) -> Layout | None:
        model, grouping = self.model, self.model.grouping
        if not self.has_points:
            return None
        causes = []
        for number, shock in enumerate(model.causes.shocks):
            followed = tuple(model.struck_types(number)) if model.follows_option(number) else ()
            causes.append(Cause(True, number, frozenset(shock.members), followed, not followed))
        for number, group in enumerate(model.causes.copula_groups):
            causes.append(Cause(False, number, frozenset(group.members), (), model.dependence.independent))
        kinds = [Alike(kind.type, kind.components) for kind in model.kinds]
        as_a_whole = (lambda: grouping.chosen) if grouping else None
        return layout_of(model.structure_model, kinds, self.problem.space.most, causes, as_a_whole)

    @cached_property
    def symmetry(self) -> Symmetry:
        model, (groups, split) = self.model, _groups_of_variables(self.model)
        # A type that is only partly in a group is exchanged with no other.
        traits = [
            (self.traits(variable), fills.tobytes(), variable if variable in split else None)
            for variable, fills in enumerate(self.problem.space.fills)
        ]
        colours = np.array([traits.index(each) for each in traits])
        if len(set(colours)) == len(colours) or not model.structure_model.has_bdd:
            return Symmetry(colours)
        bdd, type_of = bdd_of(model.structure, model.structure_model.caps), model.structure.network.type_of
        return model.structure.cached(
            ("symmetry", groups, *colours), lambda: find_symmetry(bdd, type_of, colours, groups)
        )


def _groups_of_variables(model: SystemModel) -> tuple[Memberships, set[int]]:
    """The groups, numbered alike if they may be exchanged; and the types that the groups cut through."""
    split = {variable for variable, count in Counter(kind.type for kind in model.kinds).items() if count > 1}
    type_of = {member: kind.type for kind in model.kinds for member in kind.components}
    causes: list[object] = []
    groups = []
    for name, group in model.causes.groups.items():
        variables = frozenset(type_of[member] for member in model.causes.members[name])
        causes.append(name if variables & split else (group.copula, group.beta, group.shock))
        groups.append((causes.index(causes[-1]), variables))
    return tuple(groups), split
