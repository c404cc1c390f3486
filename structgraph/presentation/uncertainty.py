"""What a plan's fitted laws leave open, in words."""

from .._util import phrases
from .._util.labels import NO_LABEL, Label
from .._util.phrases import figure
from ..allocation.drawn import fitted_laws
from ..allocation.results import Solution, problem_of
from ..allocation.spread import Percentiles, Uncertainty, rival_of
from ..allocation.uncertainty import FEWEST_DRAWS, USUAL_DRAWS
from ..distributions.fitting.choice import doubt


def _fitted(plan: Solution) -> str:
    laws = fitted_laws(problem_of(plan).model)
    return "; ".join(f"{who} from {phrases.count(law.failures, 'failure')}" for law, who in laws.items())


def taken_as_exact(plan: Solution) -> list[list[str]]:
    """The row that says so, if the plan has fitted laws and no draws of them."""
    if plan.uncertainty or not (fitted := _fitted(plan)):
        return []
    return [["Fitted laws", f"{fitted}; taken as exact; --uncertainty {USUAL_DRAWS} tests that"]]


def _share(share: float) -> str:
    """Never rounded to all or none."""
    return f"{share:.0%}" if share in (0, 1) or 0.01 <= share <= 0.99 else f"{100 * share:.6g}%"


def _interval(percentiles: Percentiles, digits: int, unit: Label = NO_LABEL) -> str:
    low, middle, high = (f"{value:.{digits}g}" for value in percentiles)
    return f"{low} to {unit.after(high)} in 90% of the draws; median {unit.after(middle)}"


def uncertainty_rows(plan: Solution, spread: Uncertainty) -> list[list[str]]:
    problem, rows = problem_of(plan), [["Fitted laws", _fitted(plan)]]
    units = problem.model.units
    if spread.cost_rate:
        rows.append(["Cost per unit time", _interval(spread.cost_rate, 4, units.of_cost_rate)])
    if spread.reliability and spread.unreliability:
        # Near 1, the digits that tell are those of the unreliability.
        nearly_sure = spread.reliability[1] > 0.999
        name, values = (
            ("Unreliability", spread.unreliability) if nearly_sure else ("Reliability", spread.reliability)
        )
        rows.append([f"{name} at {figure(plan.at, units.of_time)}", _interval(values, 4)])
    if spread.meets_target is not None:
        rows.append(["Meets the target", f"in {_share(spread.meets_target)} of the draws"])
    rows.append(["Still the best", f"in {_share(spread.still_best)} of the draws"])
    if rival := rival_of(spread):
        rows.append(["Next best most often", f"{phrases.allocation(rival[0])}, in {_share(rival[1])}"])
    if spread.regret is not None:
        where = "" if spread.meets_target in (None, 1) else ", where it meets the target"
        loss = problem.aim.unit.after(f"{spread.regret:.3g}")
        rows.append(["Loss if kept", f"{loss} in {problem.aim.noun} on average{where}"])
    if spread.draws < FEWEST_DRAWS:
        rows.append(["Caution", f"too few draws for a 90% interval; take {USUAL_DRAWS} for a decision"])
    if not spread.proven:
        rows.append(["Caution", "not every draw's optimum is proven, so the plan may fare worse than this"])
    laws = fitted_laws(problem.model)
    return rows + [["Caution", f"{who}: {caution}"] for law, who in laws.items() if (caution := doubt(law))]
