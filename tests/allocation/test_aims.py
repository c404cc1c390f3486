"""What to minimise, and what to compare with."""

import re

import numpy as np
import pytest
from allocation.plants import AT, Plant
from allocation.test_options import SHOPS
from cases import COSTS, FIGURE_1, RATES, problem_for

import structgraph as sg
from structgraph.allocation.review import reviewed
from structgraph.allocation.solver import Solver
from structgraph.presentation.text import shown

pytestmark = pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")


def check_lightest(problem_with, weights, risks):
    """Under several targets; and of equally light plans, the most reliable."""
    for allowed in np.quantile(risks, [0, 0.2, 0.6], method="nearest") * (1 + 1e-6):
        plan = Solver(problem_with(minimize="kg", min_reliability=1 - allowed, at=AT)).solve()
        lightest = weights[risks <= allowed].min()
        assert (plan.proven, plan.objective) == (True, "kg")
        assert (plan.best.uses["kg"], plan.bound) == pytest.approx((lightest, lightest))
        assert plan.best.unreliability == pytest.approx(
            risks[weights <= lightest * (1 + 1e-9)].min(), rel=1e-7
        )


@pytest.mark.parametrize(
    "words",
    [
        "series independent never limits",
        "bridge independent never per-component limit",
        "branches gumbel never coupled",
        "spanning independent never standby beta shocks",
        "twins own never",
    ],
)
def test_the_lightest_plan_that_meets_a_target(bounded, words):
    plant = Plant(words)
    weights = np.array([plant.takes(row, "kg") for row in plant.allocations])

    def problem_with(**aim):
        return problem_for(plant.model, None, plant.stock, **plant.options, **aim)

    check_lightest(problem_with, weights, plant.risks)
    bounded()
    check_lightest(problem_with, weights, plant.risks)


@pytest.mark.parametrize("shop", [SHOPS[0], SHOPS[3], SHOPS[5]], ids=str)
def test_the_lightest_choice_of_parts(bounded, shop):
    bounded()
    weights = np.array([kg for _, kg in shop.allocations])
    check_lightest(lambda **aim: problem_for(shop.model, **shop.arguments, **aim), weights, shop.risks)


def test_the_lowest_unreliability_keeps_to_a_target():
    model, stock = sg.Model(FIGURE_1, RATES), {"A": 6, "B": 3}
    best = (
        Solver(problem_for(model, None, stock, minimize="unreliability", at=2, min_reliability=0.9))
        .solve()
        .best
    )
    assert best == sg.optimize(model, None, stock, maximize_reliability=2).best
    with pytest.raises(sg.NoOptimumError, match="no allocation reaches"):
        Solver(
            problem_for(model, None, stock, minimize="unreliability", at=2, min_reliability=0.9999)
        ).solve()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"minimize": "mas"}, 'Did you mean "mass"'),
        ({"minimize": "unreliability"}, "needs a mission time"),
        ({"minimize": "unavailability"}, "nothing is repaired"),
        ({"minimize": "purchase"}, "minimize price"),
        ({"minimize": "cost"}, "needs costs"),
        ({"minimize": "mass", "maximize_reliability": 1}, "two aims"),
        ({"minimize": "mass", "baseline": sg.Design({"C": 1})}, '"C"'),
    ],
)
def test_an_aim_that_cannot_be_had_is_named(options, message):
    with pytest.raises(sg.InputError, match=message):
        problem_for(sg.Model(FIGURE_1, RATES), uses={"A": {"mass": 1}, "B": {"mass": 1}}, **options)


@pytest.mark.parametrize("per_component", [False, True])
@pytest.mark.parametrize(
    ("spares", "price"), [({"B": 1}, 6), ({1: 4, 3: 1}, 14)], ids=["by-type", "by-component"]
)
def test_a_plan_is_compared_with_its_baseline(spares, price, per_component):
    model = sg.Model(FIGURE_1, RATES)
    problem = problem_for(
        model, COSTS, {"A": 3, "B": 3}, baseline=sg.Design(spares), per_component=per_component
    )
    plan, plain = (
        reviewed(Solver(problem).solve()),
        sg.optimize(model, COSTS, {"A": 3, "B": 3}, per_component=per_component),
    )
    assert plan.best.spares == plain.best.spares
    assert plan.saving == pytest.approx(sg.cost_rate(model, COSTS, spares) - plain.best.cost_rate)
    assert (plan.purchase, plan.baseline.purchase) == (plain.purchase - price, 0)
    assert "against the baseline" in shown(plan) and f"cost rate {plan.baseline.cost_rate:.6g}" in shown(plan)


def test_a_retrofit_says_what_there_is_to_buy():
    laws = {"A": {"old": sg.Exponential(mean=1), "new": sg.Exponential(mean=9)}}
    model, costs = (
        sg.Model(sg.series_parallel({"A": 2}), laws),
        sg.Costs({"A": {"old": 5, "new": 8}}, {"A": 1}, 50),
    )
    plan = sg.optimize(model, costs, baseline=sg.Design({"A": 1}))
    assert plan.purchase == 2 * 8 - 4 * 5
    assert "16 to buy; the figure above credits 20" in str(plan)
    assert re.search("To change +A=new", str(plan))
