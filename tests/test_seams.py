"""A new policy is one module. This toy has repaired units, and is searched and shown as the renewal policy is."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from cases import FIGURE_1, RATES, problem_for
from matplotlib.figure import Figure

import structgraph as sg
from structgraph.allocation.aims import Aim
from structgraph.allocation.policy import Policy
from structgraph.allocation.search.blocks import Blocks
from structgraph.allocation.search.grid import Grid
from structgraph.allocation.search.measure import Measure
from structgraph.allocation.search.probability import GridHazard
from structgraph.allocation.search.tree import OptionTable
from structgraph.allocation.solver import Solver
from structgraph.drawing.plots.maps import plot_costs
from structgraph.presentation.text import shown

SEASONS, REPAIR_TIMES = np.array([0.8, 0.2]), np.array([0.5, 3.0])
"""The shares of the year in summer and winter, and how long a repair then takes."""


def down(rate, units):
    """By season, the share of the time for which all of a bank's units are in repair."""
    return (rate * REPAIR_TIMES / (1 + rate * REPAIR_TIMES)) ** units


class RepairedBanks(Blocks):
    def __init__(self, policy):
        super().__init__(policy.problem.space, SEASONS[None])
        self.laws = policy.model.laws

    def block(self, leaf, choice):
        q = down(self.laws[leaf.variables[0]].rate, choice + 1)[None, None]
        return OptionTable.of(1 - q, q)


class Downtime(Measure):
    """-log of the availability."""

    def __init__(self, policy):
        self.policy = policy

    def exact(self, allocation):
        model = self.policy.model
        q = np.array([down(law.rate, spares + 1) for law, spares in zip(model.laws, allocation, strict=True)])
        return -math.log1p(-model.structure_model.function(1 - q, q, None).fails @ SEASONS)

    def first_bounds(self):
        return GridHazard(Grid(self.policy.layout.tree, RepairedBanks(self.policy), self.policy.meter), 1e-12)


@dataclass(frozen=True, kw_only=True)
class Repaired(sg.Candidate):
    downtime: float


class Repair(Policy):
    def own_measures(self):
        return {"downtime": Downtime(self)}

    def candidate(self, allocation):
        return Repaired(
            spares=self.problem.named(allocation), downtime=self.measures["downtime"].exact(allocation)
        )


def test_a_policy_with_a_measure_of_its_own():
    weights, stock = {"A": 3, "B": 2}, {"A": 12, "B": 12}
    options = {
        "uses": {name: {"kg": kg} for name, kg in weights.items()},
        "limits": {"kg": 50},
        "max_spares": 4,
    }
    problem = problem_for(
        sg.Model(FIGURE_1, RATES), None, stock, minimize="kg", per_component=True, **options
    )
    solver = Solver(
        replace(problem, aim=Aim("downtime", lambda row: row.downtime, "downtime")), policy=Repair
    )
    assert solver.everything is None  # Too many to list.
    plan = solver.solve()

    # Every allocation, by every state of the components.
    types = {name: type_name for type_name, names in FIGURE_1.types.items() for name in names}
    spares = np.array(list(itertools.product(range(5), repeat=6)))
    spares = spares[(spares + 1) @ [weights[name] for name in types.values()] <= 50]
    q = np.stack(
        [down(RATES[name].rate, spares[:, [at]] + 1) for at, name in enumerate(types.values())], axis=2
    )
    states = [
        up
        for up in itertools.product([False, True], repeat=6)
        if not FIGURE_1.works(itertools.compress(types, up))
    ]
    downtimes = -np.log1p(-sum(np.where(up, 1 - q, q).prod(axis=2) for up in states) @ SEASONS)

    assert plan.proven
    assert plan.best.downtime == pytest.approx(downtimes.min(), rel=1e-9)
    assert plan.best.spares == dict(zip(types, spares[downtimes.argmin()], strict=True))
    assert plan.gain == pytest.approx(plan.by_type.downtime - plan.best.downtime) and plan.gain > 0
    assert (plan.to_dict()["objective"], plan.to_dict()["bound"]) == ("downtime", plan.best.downtime)
    assert "downtime" in shown(plan) and f"{plan.best.downtime:.6g}" in shown(plan)
    assert plot_costs(plan, ax=Figure().subplots()).get_xlabel() == "downtime"
