"""The report's tables of what each type was given. Their columns follow from the declared keys."""

from typing import Any

from ..._util.keys import LAWS_OF_A_TYPE, TYPE_KEYS
from ..._util.phrases import figure
from ...allocation.results import Solution, problem_of
from ...distributions.wording import law_in_words
from ...reliability.options import by_option
from ..assumed import names
from ..tabular import Table


def part_tables(plan: Solution) -> list[Table]:
    """A row for each type, or for each of its options. What they share stands in the first."""
    problem = problem_of(plan)
    model, uses = problem.model, problem.resources.uses
    options_of = dict(zip(model.structure.types, model.option_names, strict=True))
    rows = [
        (type_name, place) for type_name in options_of for place in range(len(options_of[type_name]) or 1)
    ]
    # The search's arguments may have overridden the file.
    values = {**model.stated, "stock": plan.stock}
    if plan.costs:
        values |= {"replace_cost": plan.costs.replace, "refresh_cost": plan.costs.refresh}

    def cell(name: str, type_name: str, place: int) -> str:
        key = TYPE_KEYS[name]
        if place and not key.by_option:
            return ""
        value = by_option(
            name, type_name, options_of[type_name], values[name].get(type_name), required=False
        )[place]
        return law_in_words(value, model.units) if value and key.holds == "law" else figure(value)

    def columns(keys: list[str]) -> dict[str, list[str]]:
        headings = {
            name: model.units.of(TYPE_KEYS[name]).heading(TYPE_KEYS[name].heading or name) for name in keys
        }
        return {headings[name]: [cell(name, *row) for row in rows] for name in keys if values.get(name)}

    def table(title: str, *groups: dict[str, Any], words: int) -> Table:
        first = "type: option" if any(model.option_names) else "type"
        parts = [
            ": ".join([type_name, *options_of[type_name][place : place + 1]]) for type_name, place in rows
        ]
        cells = zip(parts, *(column for group in groups for column in group.values()), strict=True)
        return Table(
            title, list(map(list, cells)), [first, *(name for group in groups for name in group)], words=words
        )

    members = ["" if place else names(model.structure.types[type_name]) for type_name, place in rows]
    lifetimes = [law_in_words(option.law, model.units) for options in model.options for option in options]
    laws = {"lifetime": lifetimes} | columns([name for name in LAWS_OF_A_TYPE if name != "lifetime"])
    numbers = [name for name, key in TYPE_KEYS.items() if key.is_number]
    amounts = {name: [figure(uses[name][type_name][place]) for type_name, place in rows] for name in uses}
    return [
        table("Components", {"components": members}, laws, words=2 + len(laws)),
        table(
            "Per unit",
            columns([name for name in numbers if TYPE_KEYS[name].by_option]),
            amounts,
            columns([name for name in numbers if not TYPE_KEYS[name].by_option]),
            words=1,
        ),
    ]
