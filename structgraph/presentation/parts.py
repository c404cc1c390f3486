"""Which part goes where, and what a choice of parts leaves out, in words."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NamedTuple

from .._util import phrases
from .._util.phrases import figure
from ..allocation.problem import Problem
from ..allocation.results import Solution, problem_of
from ..structure.spares import Installed, Spares, parts_of
from .assumed import in_prose, names


class _Item(NamedTuple):
    """One line of a bill of materials."""

    type_name: str
    option: int
    name: str
    units: dict[Hashable, int]
    """By component."""


def spares_rows(spares: Mapping[Any, int], remark: str = "") -> list[list[str]]:
    """What --spares and --parts would take for these."""
    rows = [["Spares per component", phrases.allocation(dict(spares)) + remark]]
    if parts := parts_of(spares):
        banks = Installed({name: spares.get(name, 0) for name in parts}, parts)
        rows.insert(0, ["Parts in each bank", phrases.allocation(banks)])
    return rows


def mixable_types(problem: Problem) -> list[str]:
    """Those with two active options, and the stock for a second unit in a bank."""
    model, resources = problem.search_model, problem.resources
    types = [
        type_name
        for type_name, size, options in zip(
            model.declared_types, model.structure.sizes, model.options, strict=True
        )
        if sum(option.standby is None for option in options) > 1 and resources.stock[type_name] >= size
    ]
    return [] if resources.max_spares == 0 else list(dict.fromkeys(types))


def unmixed(problem: Problem) -> str:
    """That banks could have been mixed, but weren't; or else nothing."""
    model, types = problem.model, mixable_types(problem)
    refused = model.evaluator.kernel.mix_refusal or any(
        map(model.follows_option, range(len(model.causes.shocks)))
    )
    if problem.mix or refused or not types:
        return ""
    return f"each bank holds one option; --mix (mix=True) may do better for {in_prose(types, 4)}"


def by_type_rows(problem: Problem) -> list[list[str]]:
    """That spares could have been placed per component, but weren't."""
    model, stock = problem.model, problem.resources.stock
    could = problem.accounting == "exact" and model.structure.has_graph and not model.estimated
    has_spares = problem.resources.max_spares != 0 and any(
        len(names) > 1 and stock[name] for name, names in model.structure.types.items()
    )
    note = "a type's components get the same spares; --per-component may do better"
    return [["By type", note]] if could and has_spares and not problem.per_component else []


def baseline_rows(plan: Solution) -> list[list[str]]:
    problem, baseline = problem_of(plan), plan.baseline
    broken, units = problem.broken_by(problem.baseline), problem.model.units
    breaks = f"; it breaks {in_prose(broken)}" if broken else ""
    if problem.has_plain_baseline:
        return [["Baseline", f"each type's first option, without spares{breaks}"]]
    figures = [f"{name} {figure(taken)}" for name, taken in baseline.uses.items()]
    if baseline.cost_rate is not None:
        figures[:0] = (
            phrases.policy(baseline.replace_at, units),
            f"cost rate {figure(baseline.cost_rate, units.of_cost_rate)}",
        )
    rows = [["Baseline", "; ".join([f"the design {phrases.allocation(baseline.spares)}", *figures]) + breaks]]
    if list(baseline.spares) == list(plan.best.spares):
        rows.append(["To change", phrases.changes(plan.best.spares, baseline.spares) or "nothing"])
    return rows


def _items(problem: Problem, spares: Spares) -> Iterator[_Item]:
    model = problem.model
    fills = dict(zip(model.structure.components, model.fills_by_component(spares), strict=True))
    for (type_name, members), options in zip(model.structure.types.items(), model.options, strict=True):
        for place, option in enumerate(options):
            if units := {member: fills[member][place] for member in members if fills[member][place]}:
                yield _Item(type_name, place, option.name or "", units)


def _where(problem: Problem, item: _Item) -> str:
    structure = problem.model.structure
    if not structure.has_graph:  # Its components have no names, so those of a type are alike.
        return f"{max(item.units.values())} in each bank"
    alike: dict[int, list[Hashable]] = {}
    for member, number in item.units.items():
        alike.setdefault(number, []).append(structure.caption(member))
    return "; ".join(
        f"{number} at {'each of ' if members[1:] else ''}{names(members, len(members))}"
        for number, members in alike.items()
    )


def bill_of_materials(problem: Problem, spares: Spares) -> tuple[list[str], list[list[str]]]:
    """A header, and a row for each part with all its units, the originals included; then totals and limits."""
    uses, limits = problem.resources.uses, problem.resources.limits
    rows, all_units, totals = [], 0, dict.fromkeys(uses, 0.0)
    for item in _items(problem, spares):
        units = sum(item.units.values())
        taken = {name: units * uses[name][item.type_name][item.option] for name in uses}
        part = f"{item.type_name}: {item.name}" if item.name else item.type_name
        rows.append([part, figure(units), *map(figure, taken.values()), _where(problem, item)])
        all_units += units
        totals = {name: totals[name] + taken[name] for name in uses}
    rows.append(["Total", figure(all_units), *map(figure, totals.values()), ""])
    if limits:
        rows.append(["Limit", "", *(figure(limits.get(name)) for name in uses), ""])
    return ["part", "units", *uses, "where"], rows
