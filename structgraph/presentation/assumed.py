"""A model's standby and groups, in words."""

from collections.abc import Hashable, Iterable, Sequence

from .._util.phrases import joined
from ..allocation.sensitivity import tied_groups
from ..dependence.copula import Copula
from ..dependence.groups import Group
from ..dependence.gumbel import Gumbel
from ..dependence.joe import Joe
from ..distributions.wording import law_in_words
from ..reliability.model import SystemModel
from ..reliability.standby import Standby, warmth


def names(given: Iterable[Hashable], most: int = 12) -> str:
    shown = [str(name) for name in given]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most} more" if len(shown) > most else "")


def in_prose(given: Iterable[Hashable], most: int = 12) -> str:
    """As `names`, but with "and" before the last."""
    shown = [str(name) for name in given]
    return joined(shown, "and") if len(shown) <= most else names(shown, most)


def beta_factor(copula: object) -> float | None:
    """Of a unit's rare failures, the share in which a given like unit fails too: 2 - 2^(1/theta).

    This is the coefficient of tail dependence. Under the other families it is 0, and says nothing.
    """
    return float(2 - 2 ** (1 / copula.theta)) if isinstance(copula, Gumbel | Joe) else None


def _percent(share: float) -> str:
    """With all the digits that were given, so that 0.9999999 doesn't read as certain."""
    return f"{100 * share:.13g}%"


def standby_by_part(model: SystemModel) -> dict[str, Standby | None]:
    """For each type, or each option of one as in "pump (heavy)", how its spares wait. None if they are active."""
    return {
        type_name if option.name is None else f"{type_name} ({option.name})": option.standby
        for type_name, options in zip(model.declared_types, model.options, strict=True)
        for option in options
    }


def _standby(standby: Standby) -> str:
    ageing = {"cold": "doesn't age", "hot": "ages as fast as a running one"}.get(
        warmth(standby), f"ages at {_percent(standby.dormancy)} of the running rate"
    )
    start = "always starts" if standby.start == 1 else f"starts on {_percent(standby.start)} of calls"
    switch = "always works" if standby.switch == 1 else f"works in {_percent(standby.switch)} of cycles"
    return f"{warmth(standby).capitalize()} standby: a waiting spare {ageing}. It {start}, and the switch {switch}."


def _whole_types(model: SystemModel, group: str) -> list[str]:
    """A system that is known by its signature has no components by name, and its groups take whole types."""
    members = {model.structure.components[at] for at in model.causes.members[group]}
    return [type_name for type_name, components in model.structure.types.items() if components[0] in members]


def _group(model: SystemModel, name: str, group: Group) -> str:
    structure = model.structure
    if structure.has_graph:
        members = in_prose(structure.caption(structure.components[at]) for at in model.causes.members[name])
    else:
        members = f"all of type {in_prose(_whole_types(model, name))}"
    if group.shock is not None:
        law = law_in_words(group.shock, model.units)
        return f"A shock kills {members} at once, spares included. Its law is {law}."
    if group.beta is not None:
        return (
            f"A beta factor of {_percent(group.beta)} on {members}. "
            "That share of each unit's hazard kills them all at once, spares included."
        )
    assert group.copula is not None
    return f"The copula {group.copula}, with Kendall's tau {group.copula.kendall:.3g}, ties {members}."


def _copulas(model: SystemModel) -> str:
    """How the groups' copulas stand to the rest, and to the spares."""
    if model.dependence.independent:
        nesting = "Each is independent of everything outside its group."
    else:
        assert isinstance(model.copula, Copula)
        nesting = f"They are nested under the system's, {model.copula}, with Kendall's tau {model.copula.kendall:.3g}."
    if model.couple_spares:
        return f"{nesting} They tie the spares too."
    return f"{nesting} The spares of one component are independent of each other."


def standby_and_groups(model: SystemModel, idle: Sequence[str] = ()) -> list[list[str]]:
    """Rows of a subject and some sentences, if there are standby or groups. The `idle` types have no spares."""
    parts = standby_by_part(model)
    waiting = {part: standby for part, standby in parts.items() if standby}
    rows = [[f"Spares of {type_name}", _standby(standby)] for type_name, standby in waiting.items()]
    if idle:
        rows.append(
            ["No spares here", f"So standby has no effect on {in_prose(idle)}: all that is drawn runs."]
        )
    if waiting and len(waiting) < len(parts):
        rows.append(["Other spares", "Active: they run from the start."])
    rows += [[f"Group {name}", _group(model, name, group)] for name, group in model.causes.groups.items()]
    if tied_groups(model):
        rows.append(["The groups' copulas", _copulas(model)])
    return rows


def kind_of_spare(model: SystemModel, name: Hashable, *, is_component: bool) -> str:
    """Such as "cold spare", for a type without options or for one of its components."""
    types = model.structure.types
    type_name = (
        next(type_name for type_name in types if name in types[type_name]) if is_component else str(name)
    )
    standby = standby_by_part(model).get(type_name)
    return f"{warmth(standby)} standby spare" if standby else "active spare"
