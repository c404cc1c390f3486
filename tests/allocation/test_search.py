"""The search against plain enumeration, and what it says when it is cut short or shared out."""

import itertools
import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import scipy.stats as st
from allocation.plants import AT, Plant, condition_readily
from cases import COSTS, FIGURE_1, RATES

import structgraph as sg
from structgraph.allocation.front import pareto_front
from structgraph.allocation.renewal.cost_rate import CostRate
from structgraph.allocation.results import distinct_candidates
from structgraph.allocation.search import engine
from structgraph.allocation.search.probability import GridHazard
from structgraph.allocation.search.space import Amounts
from structgraph.allocation.solver import Solver

PLANTS = [
    Plant("series independent optimal limits", most=3),
    Plant("series independent never bounded dear-refresh"),
    Plant("series independent fixed paper"),
    Plant("series gumbel never coupled limit"),
    Plant("spanning independent optimal delayed"),
    Plant("spanning independent never paper coupled"),
    Plant("spanning clayton fixed dear-refresh limit"),
    Plant("branches independent never per-component heavy limits"),
    Plant("branches independent optimal paper limit"),
    Plant("branches frank optimal coupled limits"),
    Plant("twins independent optimal per-component"),
    Plant("twins gumbel optimal per-component", most=1),
    Plant("twins clayton never paper"),
    Plant("twins own fixed per-component", most=1),
    Plant("twins own never coupled"),
    Plant("bridge independent fixed per-component dear-refresh limit", most=1),
    Plant("bridge joe never limit"),
    Plant("nested independent optimal limit"),
    Plant("nested independent never heaviest limit"),
    Plant("voter independent fixed per-component limit"),
    Plant("voter gaussian fixed coupled limit"),
    Plant("irrelevant independent optimal dear-refresh limit"),
    Plant("signature independent optimal limits"),
    Plant("signature clayton never coupled limit"),
    Plant("nested independent optimal standby limit"),
    Plant("spanning independent fixed standby beta shocks dear-refresh"),
    Plant("branches independent never per-component shocks limit", most=1),
    Plant("signature independent optimal beta shocks limit"),
]
WITH_COPULA_GROUPS = [
    Plant("bridge independent optimal rooms coupled", most=1),
    Plant("series gaussian never rooms beta standby", most=1),
    Plant("twins independent fixed rooms shocks", most=1),
]


def check_best_ten(plan, figures, figure):
    """They are ten distinct ones, each of which stands for its twins."""
    found = [getattr(row, figure) for row in plan.candidates for _ in range(row.equivalent)]
    assert (plan.proven, plan.gap) == (True, 0)
    assert plan.candidates == distinct_candidates(plan)
    assert len(plan.candidates) == 10 or len(found) == len(figures)
    assert found == pytest.approx(sorted(figures)[: len(found)], rel=1e-8, abs=0)


def check_front(front, points, rows):
    points = np.array(points)
    assert front.proven
    assert (np.diff(points, axis=0) * [1, -1] > 0).all()
    assert all((points <= np.multiply(row, 1 + 1e-8)).all(axis=1).any() for row in rows)
    assert all(np.isclose(rows, point, rtol=1e-8, atol=0).all(axis=1).any() for point in points)


def check_every_objective(plant):
    costs, risks = plant.cost_rates, plant.risks
    allowed = np.sort(risks)[len(risks) // 4] * (1 + 1e-6)
    check_best_ten(Solver(plant.problem()).solve(), costs, "cost_rate")
    reliable = Solver(plant.problem(min_reliability=1 - allowed, at=AT)).solve()
    check_best_ten(reliable, costs[risks <= allowed], "cost_rate")
    check_best_ten(Solver(plant.problem(maximize_reliability=AT)).solve(), risks, "unreliability")
    # With only one allocation wanted, the bounds rule out the most.
    assert Solver(plant.problem()).solve(runners_up=False).best.cost_rate == pytest.approx(
        min(costs), rel=1e-8
    )
    check_fronts(plant)


def check_fronts(plant):
    front = pareto_front(plant.problem(at=AT), None)
    points = [(point.cost_rate, point.unreliability) for point in front.points]
    check_front(front, points, np.column_stack([plant.cost_rates, plant.risks]))
    front = pareto_front(plant.problem(maximize_reliability=AT), "kg")
    points = [(point.uses["kg"], point.unreliability) for point in front.points]
    check_front(
        front, points, np.column_stack([[plant.takes(row, "kg") for row in plant.allocations], plant.risks])
    )


@pytest.mark.parametrize("plant", PLANTS, ids=str)
def test_every_objective_equals_enumeration(bounded, plant):
    bounded()
    check_every_objective(plant)


@pytest.mark.parametrize("plant", WITH_COPULA_GROUPS, ids=str)
def test_searches_with_groups_equal_enumeration(bounded, monkeypatch, plant):
    bounded()
    condition_readily(monkeypatch)
    check_best_ten(Solver(plant.problem()).solve(), plant.cost_rates, "cost_rate")
    check_best_ten(Solver(plant.problem(maximize_reliability=AT)).solve(), plant.risks, "unreliability")


@pytest.mark.parametrize("plant", [plant for plant in PLANTS if plant.has("per-component")], ids=str)
def test_the_list_has_every_allocation(plant):
    plan = sg.optimize(plant.model, plant.costs, plant.stock, **plant.options)
    found = {tuple(row.spares.items()): row.cost_rate for row in plan.candidates}
    wanted = dict(zip((tuple(row.items()) for row in plant.allocations), plant.cost_rates, strict=True))
    assert plan.proven
    assert found == pytest.approx(wanted, rel=1e-8)
    assert plan.best.cost_rate == pytest.approx(min(plant.cost_rates), rel=1e-8)
    check_fronts(plant)


def test_the_plan_by_type_may_average_a_group_elsewhere_than_the_plan_per_component():
    system = sg.series_parallel({"A": 2, "B": 3})
    laws = {"A": sg.Weibull(shape=2, scale=1), "B": sg.Weibull(shape=3, scale=2)}
    members = [*system.types["A"], *system.types["B"][:2]]
    model = sg.Model(system, laws, groups={"room": sg.Group(components=members, copula=sg.Clayton(1))})
    costs = sg.Costs({"A": 2, "B": 2}, {"A": 1, "B": 1}, 100)
    with pytest.warns(sg.StructgraphWarning, match="escape the common cause"):
        plan = sg.optimize(model, costs, {"A": 8, "B": 9}, per_component=True, replace_at=None)
    every = [
        sg.cost_rate(model, costs, {"A": a, "B": b}, replace_at=None) for a in range(5) for b in range(4)
    ]
    assert plan.proven
    assert plan.by_type.cost_rate == pytest.approx(min(every), rel=1e-8)


def test_the_descent_and_whole_modules_change_nothing(monkeypatch):
    monkeypatch.setattr("structgraph.allocation.solver.LISTED", 1)
    monkeypatch.setattr("structgraph.allocation.front._LISTED", 1)
    check_every_objective(LARGER)


def test_a_huge_stock_is_pruned_at_once():
    plan = sg.optimize(sg.Model(FIGURE_1, RATES, sg.Gumbel(2)), COSTS, {"A": 300, "B": 300})
    assert (plan.best.spares, plan.proven) == ({"A": 1, "B": 0}, True)


def test_a_spent_budget_gives_the_best_found_unproven():
    model = sg.Model(FIGURE_1, RATES, sg.Gumbel(2), caps=sg.Caps(allocations=8))
    plan = sg.optimize(model, COSTS, {"A": 30, "B": 30})
    assert (plan.best.spares, plan.proven) == ({"A": 1, "B": 0}, False)
    assert "not proven" in plan._repr_html_()


LARGER = Plant("bridge independent optimal per-component limit")
NO_SPARES = dict.fromkeys(range(1, 6), 0)


def check_honest(plan, plant):
    if plan.objective == "cost":
        best, least, bound = plan.best.cost_rate, min(plant.cost_rates), plan.bound
    else:
        best, least, bound = plan.best.unreliability, min(plant.risks), 1 - plan.bound
    assert bound <= least * (1 + 1e-8) <= best * (1 + 2e-8)
    assert plan.gap == pytest.approx(1 - bound / best, abs=1e-8)
    assert plan.proven == (plan.gap == 0)


@pytest.mark.parametrize("goal", [{}, {"maximize_reliability": AT}], ids=["cost", "reliability"])
def test_an_early_answer_is_honest(bounded, monkeypatch, goal):
    bounded()
    monkeypatch.setattr(engine, "_DIVE", 0)
    problem, ticks = LARGER.problem(**goal), itertools.count()
    # A clock that moves only when it is read, so that each limit ends the search at the same step on any machine.
    clock = type("Clock", (), {"monotonic": staticmethod(lambda: next(ticks))})
    for module in ("solver", "search.budget", "search.engine"):
        monkeypatch.setattr(f"structgraph.allocation.{module}.time", clock)
    stops = {"budget": [1, 2, 4, 8, 16], "time_limit": [1, 30, 60, 120, 240], "gap": [0.5, 0.1, 0.02]}
    for name, values in stops.items():
        plans = [
            Solver(replace(problem, **{name: value})).solve(NO_SPARES, runners_up=False) for value in values
        ]
        assert any(0 < plan.gap < 1 for plan in plans), name
        for plan, value in zip(plans, values, strict=True):
            check_honest(plan, LARGER)
            assert name != "gap" or plan.gap <= value


def test_a_front_that_is_cut_short_is_unproven(bounded):
    bounded()
    assert not pareto_front(replace(LARGER.problem(at=AT), budget=10), None).proven


def test_a_target_is_not_called_out_of_reach_without_proof(bounded):
    bounded()
    problem = LARGER.problem(min_reliability=1 - min(LARGER.risks) * (1 + 1e-6), at=AT)
    with pytest.raises(sg.NoOptimumError, match="no allocation that was tried reaches"):
        Solver(replace(problem, time_limit=1e-9)).solve()


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize(
    ("words", "goal"),
    [
        pytest.param("twins independent optimal per-component", {}, id="cost"),
        pytest.param("series gumbel never coupled limit", {"min_reliability": 0.3, "at": AT}, id="target"),
        pytest.param("bridge clayton never per-component", {"maximize_reliability": AT}, id="reliability"),
        pytest.param("irrelevant independent never limit", {"maximize_reliability": AT}, id="ties"),
        pytest.param("series independent fixed paper", {}, id="paper"),
        pytest.param("twins own never coupled", {}, id="corners"),
    ],
)
def test_a_proven_answer_is_the_same_with_any_workers(bounded, monkeypatch, processes, words, goal):
    bounded()
    problem, shared, mapped = Plant(words).problem(**goal), [], engine.mapped
    alone = Solver(problem).solve()
    monkeypatch.setattr(engine, "_DIVE", 0)
    monkeypatch.setattr(engine, "_SHARED_DIVE", 0)
    monkeypatch.setattr(
        engine, "mapped", lambda *arguments: shared.append(arguments[2]) or mapped(*arguments)
    )
    with ThreadPoolExecutor(3) as threads:
        for executor in (threads, processes):
            plan = Solver(problem, executor).solve()
            assert executor in shared
            assert plan.proven
            assert plan.best.spares == alone.best.spares
            found, wanted = (
                [row.cost_rate or row.reliability for row in p.candidates] for p in (plan, alone)
            )
            assert found == pytest.approx(wanted, rel=1e-9)


def test_a_missions_grid_that_is_off_is_found_out(bounded, monkeypatch):
    """Each point of a front only just misses the next one's target. Taken to meet it, it would end the front."""
    bounded()
    hazards = GridHazard.hazards
    monkeypatch.setattr(GridHazard, "hazards", lambda grid, rows: hazards(grid, rows) * (1 - 1e-7))
    check_fronts(LARGER)


def test_a_cost_grid_that_is_off_is_found_out(bounded, monkeypatch):
    bounded()
    cost = CostRate.grid

    def too_dear(*arguments):
        grid = cost(*arguments)
        doubled = Amounts([2 * table for table in grid.lower.unit_costs.tables])
        return replace(grid, lower=replace(grid.lower, unit_costs=doubled))

    monkeypatch.setattr(CostRate, "grid", too_dear)
    check_best_ten(Solver(PLANTS[0].problem()).solve(), PLANTS[0].cost_rates, "cost_rate")


THREE = sg.series_parallel(dict.fromkeys("ABC", 1))
WEARING = sg.Model(THREE, {kind: sg.Weibull(shape=2, scale=i + 1) for i, kind in enumerate("ABC")})


def test_a_mission_that_cannot_fail_meets_any_target(bounded):
    model = sg.Model(THREE, dict.fromkeys("ABC", st.weibull_min(3, loc=1)))
    costs, stock = sg.Costs(dict.fromkeys("ABC", 2), dict.fromkeys("ABC", 1), 2), dict.fromkeys("ABC", 2)
    cheapest = sg.optimize(model, costs, stock).best
    bounded()
    plan = sg.optimize(model, costs, stock, min_reliability=1, at=0.5)
    assert (plan.best.spares, plan.proven) == (cheapest.spares, True)


def test_a_hopeless_mission_needs_no_search(monkeypatch):
    monkeypatch.delattr(engine.Search, "run")
    with pytest.raises(sg.NoOptimumError, match="0 whatever the spares"):
        sg.optimize(WEARING, None, dict.fromkeys("ABC", 200), maximize_reliability=1000)


def test_the_tiniest_unreliabilities_are_told_apart(bounded):
    bounded()
    q = {"A": 1e-3, "B": 1e-5, "C": 1e-8}
    model = sg.Model(THREE, {kind: sg.Fixed(1 - value) for kind, value in q.items()})
    options = {"uses": {kind: {"kg": 1} for kind in q}, "limits": {"kg": 30}, "maximize_reliability": 1}
    plan = sg.optimize(model, None, dict.fromkeys(q, 20), **options)
    units = (row for row in itertools.product(range(1, 22), repeat=3) if sum(row) <= 30)
    least = min(math.fsum(np.power(list(q.values()), row)) for row in units)
    assert plan.proven
    assert plan.best.unreliability == pytest.approx(least, rel=1e-6, abs=0)


def test_the_grid_follows_an_optimum_that_the_descent_missed(bounded):
    """With so dear a failure, the optimum's best age is far beyond that without spares."""
    bounded(most_options=2048)
    model = sg.Model(sg.series_parallel({"A": 1, "B": 1}), RATES)
    costs = sg.Costs({"A": 2, "B": 2}, {"A": 1, "B": 1}, 1e12)
    wanted = min(
        sg.cost_rate(model, costs, {"A": a, "B": b}, replace_at="optimal")
        for a in range(9, 15)
        for b in range(12, 15)
    )
    plan = sg.optimize(model, costs, {"A": 14, "B": 14}, replace_at="optimal")
    assert plan.proven
    assert plan.best.cost_rate == pytest.approx(wanted, rel=1e-8)


def test_a_group_of_components_that_never_matter(bounded):
    bounded()
    plant = Plant("irrelevant independent never")
    groups = {"idle": sg.Group(types=["D"], shock=sg.Exponential(rate=1))}
    model = sg.Model(plant.system, plant.model.lifetimes, groups=groups)
    rates = [sg.cost_rate(model, plant.costs, spares) for spares in plant.allocations]
    check_best_ten(sg.optimize(model, plant.costs, plant.stock), rates, "cost_rate")
