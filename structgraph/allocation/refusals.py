"""Why there is no plan to recommend. A search that was stopped gives no advice that rests on having finished."""

import math

from .._util import phrases
from .._util.errors import NoOptimumError
from .aims import UNRELIABILITY
from .candidate import Candidate
from .cautions import remedy
from .pricing import check_age_is_usable
from .problem import Problem
from .resources import NOTHING_FITS
from .results import Solution

_MOST_NAMED = 6


def nothing_fits(problem: Problem, searched_all: bool) -> NoOptimumError:
    stopped = f"{phrases.STOPPED} before it found parts that keep to all the limits; {remedy(problem)}."
    return NoOptimumError(NOTHING_FITS if searched_all else stopped)


def check_is_usable(problem: Problem, best: Candidate, bound: float) -> None:
    """`bound` is on the score of all the others."""
    check_age_is_usable(best)
    if problem.aim.name != UNRELIABILITY or best.reliability != 0:
        return
    if math.exp(-bound) > 0:
        raise NoOptimumError(
            f"{phrases.STOPPED} before it found spares with a reliability above 0 at time {_time(problem)}; "
            f"{remedy(problem)}."
        )
    raise NoOptimumError(
        f"at time {_time(problem)} the reliability is 0 whatever the spares, so there is nothing to recommend. "
        "Check the time and its unit."
    )


def target_missed(problem: Problem, safest: Solution, searched_all: bool) -> NoOptimumError:
    """`safest` is the most reliable plan that was found."""
    best, shocks = safest.best, _held_by_shocks(problem)
    target = f"a reliability of {problem.min_reliability} at time {_time(problem)}"
    most = f"{phrases.probability(best.reliability or 0)}, with spares {phrases.allocation(best.spares)}"
    if safest.gap and not (searched_all or shocks or safest.bound < (problem.min_reliability or 0)):
        return NoOptimumError(
            f"{phrases.STOPPED} before it was complete, and no allocation that was tried reaches {target}. "
            f"The most that was found is {most}. The target may still be within reach; {remedy(problem)}."
        )
    # What binds can be told only from the most reliable plan of all.
    unsure = "The search for the most was stopped early. Relax the stock or the limits, or"
    fix = shocks or (unsure if safest.gap else _what_binds(problem, best))
    renewed = problem.age is None or problem.age < (problem.at or 0)
    return NoOptimumError(
        f"no allocation reaches {target}. The most {'within reach' if safest.proven else 'that was found'} is {most}. "
        f"{fix} lower the target.{' The target is for a run from new, and ignores the renewals.' * renewed}"
    )


def _time(problem: Problem) -> str:
    return problem.model.units.of_time.after(f"{problem.at:g}")


def _held_by_shocks(problem: Problem) -> str:
    """Said if the shocks alone miss the target. That needs no search."""
    model = problem.model
    # With a beta factor on a type that has options, another part has another ceiling.
    fixed = not any(map(model.follows_option, range(len(model.causes.shocks))))
    if model.causes.shocks and fixed and problem.at is not None:
        ceiling = model.lifetime_with(None).through_shocks(problem.at)
        if ceiling <= (problem.min_reliability or 0):
            return (
                f"The shocks and beta factors alone hold it to {phrases.probability(ceiling)}, whatever the "
                "stock. Guard against those, or"
            )
    return ""


def _what_binds(problem: Problem, best: Candidate) -> str:
    """The constraints that one more spare would break."""
    fills, broken = problem.fills_with(best.spares), dict[str, None]()
    for variable, fill in enumerate(fills):
        option = fill.index(max(fill))
        larger = (*fill[:option], fill[option] + 1, *fill[option + 1 :])
        tried = (*fills[:variable], larger, *fills[variable + 1 :])
        broken |= dict.fromkeys(problem.resources.broken_by(problem.search_model, tried))
    binding = sorted(
        broken, key=lambda name: (not name.startswith("the limit"), name.startswith("max_spares"))
    )
    if not binding:
        return "More spares don't help:"
    more = f" and {len(binding) - _MOST_NAMED} more" if binding[_MOST_NAMED:] else ""
    return f"What binds: {', '.join(binding[:_MOST_NAMED])}{more}. Relax that, or"
