"""The report's tables of what each type was given."""

from ..._util.phrases import figure
from ...allocation.results import Solution, problem_of
from ...distributions.wording import law_in_words
from ...reliability.options import by_option, names_of
from ..assumed import names
from ..tabular import Table


def part_tables(plan: Solution) -> list[Table]:
    """A row for each type, or for each of its options. What they share stands in the first."""
    problem = problem_of(plan)
    model, uses = problem.model, problem.resources.uses
    prices = {"replace": plan.costs.replace, "refresh": plan.costs.refresh} if plan.costs else {}
    laws, per_unit = [], []
    for (kind, members), options in zip(model.structure.types.items(), model.options, strict=True):
        amounts = [by_option("cost", kind, names_of(options), price[kind]) for price in prices.values()]
        amounts += [list(own[kind]) for own in uses.values()]
        for place, option in enumerate(options):
            part = kind if option.name is None else f"{kind}: {option.name}"
            laws.append([part, "" if place else names(members), law_in_words(option.law, model.units)])
            stock = "" if place else figure(plan.stock[kind])
            per_unit.append([part, *(figure(own[place]) for own in amounts), stock])
    first = "type: option" if any(model.option_names) else "type"
    return [
        Table("Components", laws, [first, "components", "lifetime"], words=3),
        Table(
            "Per unit", per_unit, [first, *map(model.units.of_money.heading, prices), *uses, "stock"], words=1
        ),
    ]
