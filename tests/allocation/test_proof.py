"""A proof must cover every allocation: also those that live far longer than any that the search has tried."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.stats as st
from allocation.catalogues import Catalogue, deep_standby, grades
from allocation.plants import Plant, condition_readily
from cases import problem_for

import structgraph as sg
from structgraph.allocation.drawn import draws_of
from structgraph.allocation.pricing import Pricing
from structgraph.allocation.renewal import bends
from structgraph.allocation.renewal.cost_bound import GridCost
from structgraph.allocation.renewal.points import Orders
from structgraph.allocation.renewal.sums import Sums
from structgraph.allocation.sensitivity import sweep_row
from structgraph.allocation.solver import Solver
from structgraph.api.model import model_of

ACCURACY = 3e-6
"""Of the catalogues' own integration."""


def check_catalogue(catalogue):
    """The search keeps its grid, finds the cheapest plan, and has no lower bound above a true rate."""
    rates, solver = catalogue.rates, Solver(catalogue.problem())
    plan, objective = solver.solve(runners_up=False), solver.measure.bounds
    assert plan.proven
    assert isinstance(objective, GridCost)
    assert rates[Catalogue.key(plan.best.spares)] <= min(rates.values()) * (1 + ACCURACY)
    assert plan.best.cost_rate == pytest.approx(min(rates.values()), rel=ACCURACY)
    rows = solver.problem.space.listed(len(rates))
    true = np.array([rates[Catalogue.key(solver.problem.named(row))] for row in rows])
    with np.errstate(all="ignore"):
        assert (objective.estimate(rows, objective.ages, 0)[0] <= true * (1 + ACCURACY)).all()
    return plan.best


def check_in_any_order(catalogue):
    best, shuffled = (
        check_catalogue(catalogue),
        Solver(catalogue.shuffled(1).problem()).solve(runners_up=False),
    )
    assert shuffled.proven
    assert Catalogue.key(shuffled.best.spares) == Catalogue.key(best.spares)


@pytest.fixture
def searched(monkeypatch):
    """Even a few allocations are searched, and not listed."""
    monkeypatch.setattr("structgraph.allocation.solver.LISTED", 1)


@pytest.mark.parametrize("seed", range(6))
def test_grades(searched, seed):
    check_in_any_order(grades(seed, most_plans=150))


def test_grades_under_a_copula(searched):
    check_in_any_order(grades(3, sg.Gumbel(1.5), most_plans=24))


@pytest.mark.parametrize("seed", range(3))
def test_steep_laws_with_deep_standby(searched, seed):
    check_in_any_order(deep_standby(seed))


BASIC, HEAVY = (2, 1000, 100, 50), (2, 30_000, 3500, 1750)
ONE_LISTED_BACKWARDS = Catalogue(
    {
        "A": (1, 2, {"basic": BASIC, "heavy": HEAVY}),
        "B": (1, 2, {"basic": BASIC, "heavy": HEAVY}),
        "C": (1, 2, {"heavy": HEAVY, "basic": BASIC}),
        "Z": (1, 12, {"only": (1, 2e6, 0.2, 0.1)}),
    },
    failure=50,
    age=None,
)


def test_one_type_that_lists_its_grades_backwards():
    catalogue = ONE_LISTED_BACKWARDS
    plan = sg.optimize(catalogue.model, catalogue.costs, catalogue.stock)
    assert plan.proven
    assert plan.best.cost_rate == pytest.approx(0.459306, abs=1e-6)
    assert Catalogue.key(plan.best.spares) == (*((name, "heavy", 1) for name in "ABC"), ("Z", "only", 3))


SEVEN = {"A": (1000, 80, 847), "B": (900, 120, 1270), "C": (900, 100, 1058), "D": (1100, 100, 1058)}
SEVEN |= {"E": (1000, 120, 1270), "F": (900, 80, 847), "G": (900, 80, 847)}


def seven_grades(folder, more=""):
    """A, C and E list the heavy grade first."""
    lines = [f"edges = [{['s', *SEVEN, 't']}]", 'maintenance = { failure_cost = 50, replace_at = "optimal" }']
    for name, (life, basic, heavy) in SEVEN.items():
        options = [("basic", life, basic), ("heavy", 10 * life, heavy)]
        lines += [f"[types.{name}]", f"components = ['{name}']"]
        for option, scale, price in options[:: -1 if name in "ACE" else 1]:
            law = f'{{ law = "weibull", shape = 2, scale = {scale} }}'
            lines += [
                f"options.{option} = {{ lifetime = {law}, replace_cost = {price}, refresh_cost = {price / 2} }}"
            ]
    (folder / "seven.toml").write_text("\n".join(lines) + more, encoding="utf-8")
    return sg.load(folder / "seven.toml")


def test_a_sweep_finds_the_heavy_grades(tmp_path):
    first, second = seven_grades(tmp_path).sweep({"maintenance.failure_cost": [50, 51]}).rows
    assert first.proven and second.proven
    assert first.best.cost_rate == pytest.approx(1.308284, abs=1e-6)
    assert first.best.parts == second.best.parts == {name: {"heavy": 1} for name in SEVEN}


def check_by_type(catalogue):
    plan = Solver(catalogue.problem(per_component=True)).solve()
    assert plan.by_type.cost_rate == pytest.approx(min(catalogue.rates.values()), rel=ACCURACY)
    assert plan.proven and plan.best.cost_rate <= plan.by_type.cost_rate * (1 + 1e-9)


@pytest.mark.parametrize("seed", [0, 4])
def test_the_plan_by_type_beside_one_per_component(searched, seed):
    check_by_type(grades(seed, most_plans=100))


def check_from_anothers_grid(catalogue, seed):
    """As in a draw of the fitted laws: the search starts from the grid of other laws, and here from a poor plan."""
    rng, solver = np.random.default_rng(seed), Solver(catalogue.problem())
    start = solver.problem.named(solver.searcher.prepare([]))
    types = {
        name: (
            size,
            most,
            {k: (row[0], row[1] * rng.uniform(0.5, 2), *row[2:]) for k, row in options.items()},
        )
        for name, (size, most, options) in catalogue.types.items()
    }
    drawn = replace(catalogue, types=types)
    other = Solver(drawn.problem())
    other.measure.hint = solver.measure.as_hint()
    best, complete = other.winner(start)
    assert complete
    assert best.cost_rate == pytest.approx(min(drawn.rates.values()), rel=ACCURACY)


@pytest.mark.parametrize("seed", range(3))
def test_a_draw_that_starts_from_the_plans_grid(searched, seed):
    check_from_anothers_grid(grades(seed, most_plans=100), seed)


def check_sweep(catalogue):
    """A row starts from the first row's plan, which here is for a far cheaper failure."""
    first = sweep_row(replace(catalogue, failure=1e-3).problem(), {}, None)
    row = sweep_row(catalogue.problem(), {}, first.best.spares)
    least, kept = min(catalogue.rates.values()), catalogue.rates[Catalogue.key(first.best.spares)]
    assert row.proven
    assert (row.best.cost_rate, row.best.cost_rate + row.regret) == pytest.approx((least, kept), rel=ACCURACY)


@pytest.mark.parametrize("seed", range(2))
def test_a_row_of_a_sweep(searched, seed):
    check_sweep(grades(seed, most_plans=100))


def check_draws(catalogue, seed, count=3):
    """One heavy grade is fitted to a few failures, so its draws are far apart."""
    catalogue = replace(catalogue, age=None)
    size, most, options = catalogue.types["A"]
    shape, scale, *prices = options["heavy"]
    laws = catalogue.by_option(lambda shape, scale, *_: sg.Weibull(shape=shape, scale=scale))
    laws["A"]["heavy"] = sg.fit(scale * np.random.default_rng(seed).weibull(shape, 12), "weibull")
    model = sg.Model(catalogue.model.system, laws)
    plan = sg.optimize(model, catalogue.costs, catalogue.stock, uncertainty=count)
    regrets = []
    for draw in draws_of(model_of(model), count):
        (law,) = draw.values()
        drawn = {"A": (size, most, options | {"heavy": (law.shape, law.scale, *prices)})}
        rates = replace(catalogue, types=catalogue.types | drawn).rates
        regrets.append(rates[Catalogue.key(plan.best.spares)] - min(rates.values()))
    assert plan.uncertainty.proven
    assert plan.uncertainty.regret == pytest.approx(np.mean(regrets), abs=ACCURACY * plan.best.cost_rate)
    return plan.uncertainty.regret


@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
def test_the_draws_of_a_fitted_grade(searched):
    assert check_draws(grades(3, most_plans=60), 3) > 0  # In some draw another plan wins.


def plain(system, laws, most, failure=100, refresh=0.2, **more):
    costs = sg.Costs(dict.fromkeys(laws, 1), dict.fromkeys(laws, refresh), failure)
    stock = {name: most * len(members) for name, members in system.types.items()}
    return problem_for(sg.Model(system, laws, **more), costs, stock)


@pytest.mark.parametrize(("shape", "failure"), [(0.5, 1e3), (0.7, 1e5)])
def test_early_failures_leave_a_bound_at_the_early_ages(shape, failure):
    laws = {name: sg.Weibull(shape=2 + i / 4, scale=1000 + 300 * i) for i, name in enumerate("ABCDEF")}
    laws["A"] = sg.Weibull(shape=shape, scale=5000)
    model = sg.Model(sg.series_parallel(dict.fromkeys(laws, 2)), laws, caps=sg.Caps(allocations=300))
    costs = sg.Costs(dict.fromkeys(laws, 4), dict.fromkeys(laws, 1), failure)
    assert sg.optimize(model, costs, dict.fromkeys(laws, 10), replace_at="optimal").proven


@pytest.mark.parametrize(("copula", "shape"), [(sg.Gaussian(kendall=0.5), 2), (sg.Gumbel(2), 1.2)], ids=str)
def test_a_long_tail_under_a_copula_keeps_its_grid(copula, shape):
    laws = {name: sg.Lomax(shape=shape, scale=1 + i / 2) for i, name in enumerate("ABCDE")}
    model = sg.Model(sg.series_parallel(dict.fromkeys(laws, 1)), laws, copula)
    solver = Solver(
        problem_for(
            model, sg.Costs(dict.fromkeys(laws, 3), dict.fromkeys(laws, 1), 100), dict.fromkeys(laws, 5)
        )
    )
    rows = np.array([solver.searcher.prepare([]), [0] * 5, [5] * 5])
    bounds = solver.measure.bounds
    assert isinstance(bounds, GridCost)
    shares = bounds.estimate(rows, bounds.ages, 0)[0] / [
        solver.measure.exact(tuple(row)) for row in rows.tolist()
    ]
    assert shares.max() <= 1 and shares[0] > 0.98


WORN, YOUNG = sg.Weibull(shape=4, scale=1), sg.Weibull(shape=0.5, scale=3)
PAIR = sg.series_parallel({"A": 1, "B": 1})
BUILT_TO_BREAK = {
    "one-unit": lambda: plain(sg.series_parallel({"A": 1}), {"A": sg.Exponential(mean=1)}, 0),
    "a-sharp-vote": lambda: plain(sg.k_out_of_n(20, {"A": 40}), {"A": WORN}, 1),
    "a-long-series": lambda: plain(sg.k_out_of_n(60, {"A": 60}), {"A": WORN}, 2, failure=0),
    "many-in-parallel": lambda: plain(sg.series_parallel({"A": 30}), {"A": YOUNG}, 1, failure=1e9),
    "dear-deaths": lambda: plain(PAIR, {"A": WORN, "B": YOUNG}, 3, failure=0, refresh=1e-3),
    "jumps": lambda: plain(PAIR, {"A": st.uniform(0.5, 0.01), "B": st.gamma(0.6, loc=0.2)}, 2),
    "a-staircase": lambda: plain(
        PAIR, {"A": sg.Weibull(shape=20, scale=0.2), "B": WORN}, 4, standby={"A": "cold"}
    ),
    "a-strong-copula": lambda: plain(PAIR, {"A": WORN, "B": WORN}, 1, copula=sg.Gumbel(3)),
    "refunds-and-shocks": Plant("series independent never beta shocks dear-refresh", most=1).problem,
    "rooms": Plant("branches independent never rooms", most=1).problem,
}


def check_any_panels(problem, seed, trials=8):
    """Gives how near a bound came to a true rate."""
    rng, solver, nearest = np.random.default_rng(seed), Solver(replace(problem, age=None)), 0
    calibration, rows = solver.measure.calibration, problem.space.listed(1000)
    rows = rows[rng.permutation(len(rows))[:5]]
    pricings = [Pricing(solver.measure.prices, problem.fills(row)) for row in rows]
    cycle = pricings[0].cycle
    for trial in range(trials):
        log_edges = rng.uniform(*np.log([cycle.age_at(1e-4), cycle.age_at(0.999)]), rng.choice([3, 30, 200]))
        edges, every_age = np.r_[0, 0, np.exp(np.sort(log_edges))], trial % 2 == 0
        with np.errstate(all="ignore"):
            curves = calibration._curves(bends.in_steps(edges), calibration._rule(1e-9)(Orders(90, 90)))
            uneven = bends.unevenness(curves, np.full(len(edges) - 1, 1e-9))
            # The least bend that leaves little over, or any other.
            chosen = (uneven.rest < 10 ** rng.uniform(-7, -3)).argmax(axis=1)
            chosen = np.where(rng.random(len(chosen)) < 0.03, rng.integers(len(bends.BENDS)), chosen)
            sums = Sums.bounding(edges, every_age, uneven, chosen, calibration.failure)
            lower = calibration._on(curves, sums).rates(rows, sums.ages)
        for bounds, pricing in zip(lower, pricings, strict=True):
            if every_age:
                ages = np.linspace(edges[1:-1], edges[2:], 9)[1:]
                true = pricing.rate(ages.ravel()).reshape(ages.shape).min(axis=0)
                shares = np.minimum(bounds[:-1], bounds[1:]) / true
            else:
                shares = bounds / pricing.rate(edges[-1:])
            assert (shares <= 1 + 1e-7).all()
            nearest = max(nearest, shares.max())
    return nearest


@pytest.mark.filterwarnings("ignore:.*costs more to refresh")
@pytest.mark.parametrize("name", BUILT_TO_BREAK)
def test_any_panels_give_a_lower_bound_at_every_age(name, monkeypatch):
    condition_readily(monkeypatch)
    assert check_any_panels(BUILT_TO_BREAK[name](), 0) > 0.99


@pytest.mark.parametrize("needed", [1, 2, 6, 11, 12])
@pytest.mark.parametrize("law", [WORN, YOUNG, sg.Lomax(shape=3, scale=1)], ids=str)
def test_no_vote_bends_further_than_is_allowed_for(law, needed):
    """The bend is found without the structure, so one serves every vote. Their reliabilities are binomial."""
    problem = plain(sg.k_out_of_n(1, {"A": 12}), {"A": law}, 2)
    calibration = Solver(problem).measure.calibration
    edges, x = np.geomspace(1e-3, 30, 400), np.linspace(0, 1, 21)[:, None]
    with np.errstate(all="ignore"):
        curves = calibration._curves(bends.in_steps(edges), calibration._rule(1)(Orders()))
        rest = bends.unevenness(curves, np.full(len(edges) - 1, 1e-14)).rest
    assert np.median(rest[:, -2]) < 1e-9
    for units in (1, 2, 3):
        fails = st.binom.sf(12 - needed, 12, law.cdf(edges[:-1] + x * np.diff(edges)) ** units)
        rise = fails[-1] - fails[0]
        off = np.abs(fails - fails[0] - x * rise)[..., None]
        assert (off <= (x * (1 - x) * rise)[..., None] * bends.BENDS[:-1] + rest[:, :-1]).all()
