"""The inputs and assumptions behind a plan, in words."""

from ..._util import phrases
from ..._util.phrases import figure
from ..._util.units import NO_UNITS, Units
from ...allocation.results import Solution, problem_of
from ...allocation.sensitivity import tied_groups
from ...dependence.copula import Copula
from ...reliability.model import SystemModel
from ..assumed import beta_factor, in_prose, names, standby_by_part
from ..summaries import assumed, proof
from ..tabular import Table
from .keys import part_tables


def input_tables(plan: Solution) -> list[Table]:
    problem = problem_of(plan)
    model, costs = problem.model, plan.costs
    copula, given = model.copula, not model.structure.has_graph
    tau = f", Kendall's tau {copula.kendall:.3g}" if isinstance(copula, Copula) else ""
    if beta := beta_factor(copula):
        tau += f", roughly a beta factor of {beta:.0%}" if beta >= 0.01 else ", a beta factor below 1%"
    dependence = "none" if model.dependence.independent else f"{copula}{tau}"
    if groups := model.causes.groups:
        outside = "only" if model.dependence.independent else f"{dependence}; and"
        dependence = f"{outside} within {phrases.count(len(groups), 'group')}: {names(groups)}"
    units = model.units
    at = figure(plan.at, units.of_time)
    age = (
        "chosen with the spares"
        if plan.replace_at == "optimal"
        else phrases.policy(plan.best.replace_at, units)
    )
    goal = problem.aim.goal
    if problem.min_reliability:
        goal += f" with a reliability of at least {problem.min_reliability} at time {at} from new"
    if problem.resources.max_spares is not None:
        goal += f"; at most {phrases.count(problem.resources.max_spares, 'spare')} per component"
    if model.has_choice:
        goal += "; an active bank may mix options" if problem.mix else "; one option in each bank"
    settings = [
        ["Structure", "a given signature" if given else _what_must_hold(model)],
        ["Dependence", dependence],
    ]
    if costs:
        settings += [
            ["Cost of a system failure", figure(costs.failure, units.of_money)],
            ["Replacement age", age],
        ]
    doubt = problem.aim.unproven(plan.gap) or "not proven to be the optimum"
    settings += [
        ["Objective", goal],
        *([f"Limit on {name}", figure(limit)] for name, limit in problem.resources.limits.items()),
        ["Search", proof(model) if plan.proven else f"the best found; {doubt}"],
    ]
    return [
        *part_tables(plan),
        *assumed(model),
        Table("Settings", settings, words=2),
    ]


def _what_must_hold(model: SystemModel) -> str:
    if tree := model.structure.fault_tree:
        return f"a fault tree of {phrases.count(len(tree.gates), 'gate')}, with the top {names([tree.top])}"
    return f"must connect {names(model.structure.assembly.terminals)}"


def _on_spares(model: SystemModel) -> list[str]:
    active = "active: they age from the start, in parallel with their component, and take over without fail."
    parts = standby_by_part(model)
    waiting = [part for part, standby in parts.items() if standby]
    if not waiting:
        return [f"Spares are {active}"]
    sentences = [
        f"The spares of {in_prose(waiting)} are on standby: one unit runs from the start, and when it fails the next "
        "is called at once. One that doesn't start is dead. If the switch doesn't work, no spare takes over. When "
        "the last has ended, all count as dead."
    ]
    if len(waiting) < len(parts):
        sentences.append(f"The other spares are {active}")
    return sentences


def _on_dependence(model: SystemModel) -> list[str]:
    tied = list(tied_groups(model))
    sentences = []
    if shocks := [shock.name for shock in model.causes.shocks]:
        sentences.append(
            f"The shock of a group ({names(shocks)}) kills its members with all their spares, so no number of "
            "spares guards against it. Shocks are independent of each other and of the units' own lives. A beta "
            "factor is a part of its members' lifetime law; any other shock comes on top of it."
        )
    if model.dependence.independent and not tied:
        subject = (
            "Otherwise, all units fail independently. A further"
            if shocks
            else "All units fail independently. A"
        )
        return [
            *sentences,
            f"{subject} common cause would make spares worth less than shown, if it reached them. It can also make "
            "parts in series look better, since their failures then coincide.",
        ]
    if tied and model.dependence.independent:
        sentences.append(f"A group with a copula ({names(tied)}) is independent of everything outside it.")
    elif tied:
        sentences.append(
            f"A group with a copula ({names(tied)}) is nested under the system's: its own holds between its "
            "members, and the system's between any other two components."
        )
    if model.couple_spares and tied:
        sentences.append("A copula ties the lifetimes of all the units that it covers, spares included.")
    elif model.couple_spares:
        sentences.append("The copula ties the lifetimes of all units, spares included.")
    else:
        sentences.append(
            f"{'A' if tied else 'The'} copula ties the components, but the spares of one component are independent "
            "of each other. If they share its stress, they are worth less than shown."
        )
    return [
        *sentences,
        "A copula leaves each unit's own law as it is. So it makes components in series look better than "
        "independent ones, and redundant ones worse.",
    ]


def assumptions(plan: Solution) -> list[str]:
    model = problem_of(plan).model
    sentences = [
        *_on_spares(model),
        "Nothing is repaired during a cycle. At its end dead units are replaced and live ones refreshed, which "
        "takes no time and makes the system as good as new.",
        "Only the components listed can fail. Other links and nodes never do.",
        *_on_dependence(model),
    ]
    if plan.accounting == "paper":
        sentences.append("Dead units are counted by Kelkinnama and Asadi's formulas, which are not exact.")
    return [*sentences, _on_costs(model.units)]


def _on_costs(units: Units) -> str:
    lead = "Costs are long-run averages without discounting or the first purchase"
    if units == NO_UNITS:
        return f"{lead}, in the input's own units of time and money."
    own = "the input's own unit"
    return f"{lead}. Times are in {units.time or own}, and prices in {units.currency or own}."
