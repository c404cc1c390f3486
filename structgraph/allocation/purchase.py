"""The first purchase, which a long-run cost rate leaves out.

    purchase = the price of a plan's units - the price of the baseline's
    payback  = purchase / (the baseline's cost rate - the plan's)

A unit's price is its replace cost, and nothing is discounted.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from .._util import phrases
from .._util.phrases import figure
from .._util.units import Units, symbol_of
from .aims import COST
from .candidate import Candidate
from .pricing import Prices
from .results import Solution, problem_of

_PLANT_LIFE_YEARS = 30
"""Few plants run for longer, so a purchase that isn't repaid by then is worth a warning."""
_PLANT_LIFE_CYCLES = 50
"""What stands for that where the unit of time isn't known: so many mean lives of the baseline."""
_NOTABLY_CHEAPER = 0.99
"""A plan whose total over a plant's life is below this share of the best's is worth a warning."""


def with_payback(row: Candidate, baseline: Candidate) -> Candidate:
    if row.purchase is None or row.cost_rate is None or baseline.cost_rate is None:
        return row
    if row.purchase <= 0:
        return replace(row, payback=0.0)
    saves = row.cost_rate < baseline.cost_rate and not math.isclose(row.cost_rate, baseline.cost_rate)
    return replace(row, payback=row.purchase / (baseline.cost_rate - row.cost_rate) if saves else math.inf)


def credit(solution: Solution) -> float:
    """What the purchase takes off for the units of an installed design that the plan has no use for."""
    problem = problem_of(solution)
    if problem.costs is None or problem.has_plain_baseline:
        return 0
    prices = Prices(problem.search_model, problem.costs, "exact")
    return -float(
        np.minimum(prices.changes(problem.fills_with(solution.best.spares), problem.baseline_fills), 0).sum()
    )


def _year_in(units: Units) -> float | None:
    """None if the unit of time isn't known, or is only a label."""
    return float(units.length_of("y")) if symbol_of(units.time or "") else None


def _plant_life(units: Units, baseline: Candidate) -> float:
    year = _year_in(units)
    return _PLANT_LIFE_YEARS * year if year else _PLANT_LIFE_CYCLES * (baseline.mttf or math.inf)


def _total_over(life: float, row: Candidate) -> float:
    """The purchase, and the running cost for so long."""
    return (row.purchase or 0) + life * (row.cost_rate or 0)


def purchase_cautions(solution: Solution) -> list[str]:
    """Where cost is the aim. A long payback may also hide in the last spares, behind a first that repays soon."""
    problem, best, baseline = problem_of(solution), solution.best, solution.baseline
    units, life = problem.model.units, _plant_life(problem.model.units, baseline)
    if problem.aim.name != COST or not best.purchase or best.payback is None or math.isinf(life):
        return []
    rivals = list(solution.candidates)
    if problem.allows(baseline.spares, baseline.reliability):
        rivals.append(baseline)
    rival = min(rivals, key=partial(_total_over, life))
    too_long = life < best.payback < math.inf
    if not too_long and _total_over(life, rival) >= _NOTABLY_CHEAPER * _total_over(life, best):
        return []
    span = (
        f"a plant's life of {_PLANT_LIFE_YEARS} years"
        if _year_in(units)
        else f"{_PLANT_LIFE_CYCLES} mean lives of the baseline (there is no time_unit to tell a plant's life by)"
    )
    said = f"the cost rate leaves out the first purchase of {figure(best.purchase, units.of_money)}"
    said += (
        f", whose payback of {payback_in_words(best.payback, units)} is beyond {span}." if too_long else "."
    )
    if (less := _total_over(life, best) - _total_over(life, rival)) > 0:
        other = phrases.allocation(rival.spares)
        choice, when = (
            "buying no spares" if other == "none" else f"the choice {other}",
            "that time" if too_long else span,
        )
        said += f" Over {when}, {choice} would cost {figure(less, units.of_money)} less in all."
    return [said]


def payback_in_words(payback: float, units: Units) -> str:
    """To three digits, and in years too."""

    def rounded(value: float) -> str:
        return f"{float(f'{value:.3g}'):,g}" if value < 1e6 else figure(float(f"{value:.3g}"))

    year = _year_in(units)
    years = f" ({rounded(payback / year)} y)" if year and year != 1 and payback >= year else ""
    return units.of_time.after(rounded(payback)) + years
