"""Each bound against the score of every allocation in its box, and the grid's margins against accurate figures.

A search usually finds the optimum before it needs a bound, which would hide one that rules out too much.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
import scipy.stats as st
from allocation.plants import AT, COPULAS, SYSTEMS, Plant, condition_readily
from cases import problem_for, random_laws

import structgraph as sg
from structgraph.allocation.renewal.corners import CornerBound
from structgraph.allocation.renewal.cost_bound import GridCost
from structgraph.allocation.search.box import Box
from structgraph.allocation.search.budget import Meter
from structgraph.allocation.search.probability import GridHazard
from structgraph.allocation.search.reduction import reduced
from structgraph.allocation.search.space import Amounts, Space
from structgraph.allocation.solver import Solver
from structgraph.api.model import model_of

ON_A_GRID = [
    Plant("series independent optimal limits"),
    Plant("series independent never bounded dear-refresh"),
    Plant("series gumbel fixed coupled dear-refresh limit"),
    Plant("spanning independent optimal delayed limit"),
    Plant("spanning clayton never dear-refresh"),
    Plant("branches frank optimal coupled limits"),
    Plant("branches independent never per-component heavy limit"),
    Plant("bridge joe fixed per-component limits"),
    Plant("bridge independent optimal per-component bounded dear-refresh"),
    Plant("nested gaussian optimal limit"),
    Plant("nested independent fixed per-component dear-refresh limit", most=1),
    Plant("voter gumbel never per-component coupled"),
    Plant("irrelevant clayton optimal coupled dear-refresh limit"),
    Plant("signature independent optimal dear-refresh limits"),
    Plant("signature gumbel never limit"),
    Plant("spanning independent never heaviest"),
    Plant("series independent optimal standby shocks dear-refresh limit"),
    Plant("branches independent fixed rooms beta", most=1),
    Plant("series gaussian never rooms shocks per-component", most=1),
]


def objective_of(problem):
    solver = Solver(problem)
    solver.searcher.prepare([(0,) * len(problem.space.most)])
    return solver.measure.bounds, solver.policy


def random_boxes(space, layout, ages, count):
    rng = np.random.default_rng(0)

    def some(size):
        return np.isin(range(size), rng.integers(size, size=rng.integers(1, 3 * size)))

    while count:
        box = Box.whole(space, ages[some(len(ages))], 1 if layout and count % 3 == 1 else 100)
        if layout:
            box = box.with_together(layout.together, space, 4 if count % 3 == 1 else 1000)
            box = box.merged(layout.tree, rng.choice([1, 1, 9, 100]))
        box = box.only([some(len(domain)) for domain in box.domains])
        if box.size > 1:
            count -= 1
            yield box, [rng.integers(len(domain)) for domain in box.domains], rng


def members(box):
    """Every allocation that the box stands for, and the option of each domain that it comes under."""
    rows, options = [], []
    for choice in np.ndindex(*map(len, box.domains)):
        low, top = (
            sum(getattr(d, end)[i] for d, i in zip(box.domains, choice, strict=True))
            for end in ("options", "tops")
        )
        own = [low + more for more in np.ndindex(*(top - low + 1))]
        rows, options = rows + own, options + [choice] * len(own)
    return np.array(rows), np.array(options)


def scores_in(box, objective):
    """[allocation, age]: the least that the grid takes each score to be."""
    rows = members(box)[0]
    if isinstance(objective, GridCost):
        return objective.lower.rates(rows, box.ages) / np.exp(objective.margins[box.ages])
    return objective.estimate(rows, box.ages, math.inf)[0][:, None]


def left_sides(box, relaxation):
    """[allocation, age]."""
    options = members(box)[1]
    return relaxation.constant + sum(term[own] for term, own in zip(relaxation.terms, options.T, strict=True))


def check_bounds(objective, policy, count, mission=None):
    """Gives the share of the allocations beyond the threshold that were ruled out, in boxes that list them."""
    space, beyond, ruled_out = policy.problem.space, 0, 0
    for box, centre, rng in random_boxes(space, policy.layout, objective.ages, count):
        rows, scores = members(box)[0], scores_in(box, objective)
        # Just above some allocation's score is where a bound has the least to spare.
        threshold = rng.choice(scores.min(axis=1)) * rng.choice([1 + 1e-9, 1 + 1e-9, 0.7, 1.5, 10])
        feasible, target = space.fits(rows), None
        with np.errstate(all="ignore"):
            relaxation = objective.relax(box, threshold, centre)
            if mission:
                hazards = scores_in(replace(box, ages=mission.ages), mission)[:, 0]
                allowed = rng.choice(hazards) * (1 + 1e-11)
                feasible, target = feasible & (hazards <= allowed), mission.relax(box, allowed, centre)
            smaller = reduced(box, space, relaxation, target, Meter())
        sides, below = left_sides(box, relaxation), scores < threshold
        assert (sides[below] <= 0).all()
        bounds = np.minimum(relaxation.bound(np.minimum(sides.min(axis=0), 0)), threshold)
        assert (bounds <= scores.min(axis=0) * (1 + 1e-9)).all()
        kept = set(map(tuple, members(smaller)[0].tolist())) if smaller else set()
        for row, age in zip(*np.nonzero(below & feasible[:, None]), strict=True):
            assert tuple(rows[row]) in kept
            assert box.ages[age] in smaller.ages
            assert smaller.bound <= scores[row, age] * (1 + 1e-9)
        if not box.has_open_options:
            beyond += (~below.any(axis=1)).sum()
            ruled_out += (sides > 0).all(axis=1).sum()
    return ruled_out / beyond


def check_tight(policy, row, accurate):
    """On a grid that is made for this allocation."""
    with np.errstate(all="ignore"):
        fine = policy.cost.grid(row[None], 1e-3)
        assert 0.99 * accurate < fine.estimate(row[None], fine.ages, 0)[0][0] <= accurate


@pytest.mark.parametrize("plant", ON_A_GRID, ids=str)
def test_the_cost_grid_has_sound_bounds_and_margins(plant, monkeypatch):
    condition_readily(monkeypatch)
    objective, policy = objective_of(plant.problem(at=AT))
    assert isinstance(objective, GridCost)
    assert check_bounds(objective, policy, 25) > 0.2
    check_bounds(objective, policy, 15, policy.mission.bounds)
    rows = policy.problem.space.listed(1000)
    rows = rows[np.random.default_rng(0).permutation(len(rows))[: 12 if plant.has("independent") else 3]]
    lower, upper = objective.estimate(rows, objective.ages, math.inf)
    accurate = np.array([policy.cost.exact(tuple(row)) for row in rows.tolist()])
    assert (lower <= accurate).all() and (accurate <= upper).all()
    check_tight(policy, rows[0], accurate[0])


@pytest.mark.parametrize("at", [1e-4, AT, 4], ids=["early", "midlife", "late"])
@pytest.mark.parametrize("system", SYSTEMS)
def test_the_hazard_grid_has_sound_bounds_and_margins(system, at):
    # Each system meets every copula, and so does each time.
    turn = list(SYSTEMS).index(system) + [1e-4, AT, 4].index(at)
    for copula, spares in list(zip(COPULAS, ["", "coupled"] * 3, strict=False))[turn % 3 :: 3]:
        by_type = system == "signature" or copula in ("gumbel", "frank")
        words = f"{system} {copula} never limits {spares} {'' if by_type else 'per-component'}"
        plant = Plant(words, most=1 if system == "nested" and not by_type else 2)
        objective, policy = objective_of(plant.problem(maximize_reliability=at))
        check_bounds(objective, policy, 10)
        rows = policy.problem.space.listed(1000)[::-7][:4]
        lower, upper = objective.estimate(rows, objective.ages, math.inf)
        accurate = np.array([policy.mission.exact(tuple(row)) for row in rows.tolist()])
        assert (lower <= accurate).all() and (accurate <= upper).all()
        if at == AT:  # Far out in a tail, a grid may be rough or give way to the corners.
            assert isinstance(objective, GridHazard)
            assert upper == pytest.approx(lower, rel=1e-5)


@pytest.mark.parametrize(
    "plant",
    [
        Plant("twins own optimal"),
        Plant("twins own never coupled dear-refresh"),
        Plant("twins own fixed paper"),
        Plant("nested independent optimal heaviest"),
        Plant("nested independent never heaviest paper"),
    ],
    ids=str,
)
def test_the_corners_have_sound_bounds(plant):
    objective, policy = objective_of(plant.problem(at=AT))
    assert isinstance(objective, CornerBound)
    check_bounds(objective, policy, 12)
    check_bounds(objective, policy, 6, policy.mission.bounds)


@pytest.mark.parametrize(
    "words",
    [
        "spanning independent never",
        "spanning independent optimal dear-refresh",
        "voter independent fixed coupled",
        "twins gumbel never coupled",
    ],
)
def test_under_the_papers_accounting_the_grid_is_a_lower_bound(words):
    plant = Plant(f"{words} paper")
    objective, _ = objective_of(plant.problem())
    rows = np.array([list(spares.values()) for spares in plant.allocations])
    assert (objective.estimate(rows, objective.ages, 0)[0] <= plant.cost_rates).all()


def in_series(**laws):
    return sg.Model(sg.series_parallel(dict.fromkeys(laws, 1)), laws)


def in_parallel(**laws):
    return sg.Model(sg.System.from_cut_sets([list(laws)], {kind: [kind] for kind in laws}), laws)


SLOW = sg.Exponential(mean=1)
HARD_TO_SEE = {
    "life-far-out-in-a-tail": (in_parallel(A=SLOW, B=sg.Lomax(shape=1.3, scale=3)), None, 1e6, 2),
    "best-ages-far-apart": (in_series(A=sg.Lomax(shape=2, scale=3), B=SLOW), "optimal", 1e12, 60),
    "best-age-after-a-delay": (in_series(A=st.uniform(0.3, 0.7), B=st.uniform(0, 0.5)), "optimal", 1e6, 60),
}


@pytest.mark.parametrize("name", HARD_TO_SEE)
def test_the_bounds_allow_for_what_lies_between_the_grids_ages(name):
    model, age, failure, most = HARD_TO_SEE[name]
    costs = sg.Costs({"A": 2, "B": 0.02}, {"A": 1, "B": 0.01}, failure)
    problem = problem_for(model, costs, dict.fromkeys("AB", most), replace_at=age)
    objective, policy = objective_of(problem)
    rows = np.unique(np.random.default_rng(0).integers(most + 1, size=(25, 2)), axis=0)
    lower, _ = objective.estimate(rows, objective.ages, math.inf)
    accurate = [sg.cost_rate(model, costs, {"A": a, "B": b}, replace_at=age) for a, b in rows.tolist()]
    assert isinstance(objective, GridCost)
    assert (lower <= accurate).all()
    check_tight(policy, rows[np.argmin(accurate)], min(accurate))


@pytest.mark.parametrize("coupled", [False, True], ids=["independent-spares", "coupled-spares"])
@pytest.mark.parametrize("copula", [sg.Gumbel(1.001), sg.Gumbel(300), sg.Gaussian(0.97)], ids=str)
def test_the_hazards_bounds_under_the_weakest_and_strongest_dependence(copula, coupled):
    plant = Plant("series independent never limits", most=3)
    model = sg.Model(plant.system, random_laws("ABC", 1), copula, couple_spares=coupled)
    objective, policy = objective_of(replace(plant.problem(maximize_reliability=AT), model=model_of(model)))
    check_bounds(objective, policy, 10)
    rows = policy.problem.space.listed(1000)[::3]
    accurate = [-math.log(model.reliability(AT, dict(zip("ABC", row, strict=True)))) for row in rows]
    assert objective.estimate(rows, objective.ages, math.inf)[0] == pytest.approx(accurate, rel=1e-5)


def test_spelling_out_open_options_keeps_each_allocation_once():
    most = np.array([9, 1, 4])
    fills = tuple(np.arange(1, count + 2)[:, None] for count in most)
    box = Box.whole(
        Space(fills, Amounts([np.zeros((len(own), 0)) for own in fills]), np.zeros(0)), np.zeros(1, int), 1
    )
    box = replace(box, domains=(box.domains[0].joined(box.domains[2]), box.domains[1]))
    rounds = 0
    while box.has_open_options:
        box, rounds = box.spelled_out(100, 100), rounds + 1
        assert sorted(map(tuple, members(box)[0].tolist())) == list(np.ndindex(*(most + 1)))
    assert (rounds > 2, box.size) == (True, 100)


@pytest.mark.parametrize("copula", [sg.Gumbel(3), sg.Clayton(3)], ids=str)
def test_dear_deaths_in_a_group_that_is_mostly_down_by_then(copula):
    """Within a group, a unit that dies is news that its neighbour is dead. So most of its deaths find them down."""
    system = sg.System([("s", "a", "b", "t"), ("s", "c", "t")], {"A": ["a"], "B": ["b"], "C": ["c"]})
    laws = {name: sg.Exponential(mean=mean) for name, mean in {"A": 1, "B": 0.5, "C": 0.1}.items()}
    model = sg.Model(system, laws, groups={"room": sg.Group(types=["A", "B"], copula=copula)})
    costs = sg.Costs({"A": 100, "B": 0.01, "C": 0.01}, dict.fromkeys("ABC", 0.01), 0.1)
    bounds, policy = objective_of(problem_for(model, costs, {"C": 3}, replace_at=0.2))
    space = policy.problem.space
    box = Box.whole(space, bounds.ages).with_together(policy.layout.together, space, 100)
    for allocation, centre in zip(*members(box), strict=True):
        with np.errstate(all="ignore"):
            test = bounds.relax(box, 1.001 * policy.cost.exact(tuple(allocation)), list(centre))
        assert test.constant + sum(term[option] for term, option in zip(test.terms, centre, strict=True)) < 0
