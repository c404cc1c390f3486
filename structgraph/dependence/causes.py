"""`CommonCauses`: the user's groups, checked against a system, in the form that the calculations take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._util.checks import listing, quote, suggest
from .._util.errors import InputError
from ..distributions.laws import Law
from ..distributions.shares import HazardShare
from ..structure.structure import Structure
from .base import Dependence
from .copula import Copula, dependence_of
from .groups import Group


class CopulaGroup(NamedTuple):
    name: str
    members: tuple[int, ...]
    dependence: Dependence


class Shock(NamedTuple):
    """An event that kills its members, spares included: a group's `shock`, or the common part of its `beta`."""

    name: str
    members: tuple[int, ...]
    law: Law
    beta: float | None = None
    """With a beta, `law` is that share of the hazard of the members' first option. It follows the chosen one."""


@dataclass(frozen=True)
class CommonCauses:
    """Components are given by their places in `Structure.components`."""

    groups: Mapping[str, Group] = field(default_factory=dict)
    """As the user gave them."""
    members: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    copula_groups: tuple[CopulaGroup, ...] = ()
    """Those that are tied more strongly than the system as a whole. The others change nothing."""
    shocks: tuple[Shock, ...] = ()
    """Those that can happen, which a beta of 0 can't."""
    betas: Mapping[int, float] = field(default_factory=dict)
    """For the members of a group with a beta."""


NO_CAUSES = CommonCauses()


def checked_causes(
    groups: object, structure: Structure, laws: Sequence[Law], outer: Copula | Dependence
) -> CommonCauses:
    """`laws` are by type, and `outer` is the copula of the whole system."""
    if not isinstance(groups, Mapping) or not all(isinstance(group, Group) for group in groups.values()):
        raise InputError(
            'groups must map names to groups, as in {"room": sg.Group(types=["pump"], beta=0.1)}, '
            f"not {quote(groups)}."
        )
    for name in groups:
        if not isinstance(name, str) or not name:
            raise InputError(f"a group's name must be some text, not {quote(name)}.")
    members = {name: members_of(name, group, structure) for name, group in groups.items()}
    for cause in ("copula", "beta"):
        _check_apart(
            cause, {n: members[n] for n, g in groups.items() if getattr(g, cause) is not None}, structure
        )
    law_of = [law for law, size in zip(laws, structure.sizes, strict=True) for _ in range(size)]
    copula_groups, shocks = [], []
    betas: dict[int, float] = {}
    for name, group in groups.items():
        if group.copula is not None:
            if _is_stronger(name, group.copula, outer):
                copula_groups.append(CopulaGroup(name, members[name], dependence_of(group.copula)))
        elif group.beta is None:
            shocks.append(Shock(name, members[name], group.shock))
        else:
            law = _shared_law(name, members[name], law_of, structure)
            if group.beta:
                shocks.append(Shock(name, members[name], HazardShare(law, group.beta), group.beta))
                betas |= dict.fromkeys(members[name], group.beta)
    return CommonCauses(dict(groups), members, tuple(copula_groups), tuple(shocks), betas)


def members_of(name: str, group: Group, structure: Structure) -> tuple[int, ...]:
    """The places of a group's members among the components, in rising order."""
    # In a file, the component 1 may be written as the text "1", and the other way round.
    place_of_text = {str(component): place for place, component in enumerate(structure.components)}
    place_of = {component: place for place, component in enumerate(structure.components)}
    members = set()
    for type_name in group.types:
        if type_name not in structure.types:
            hint = " It is a component: list it under components." if str(type_name) in place_of_text else ""
            raise InputError(
                f"group {quote(name)} names the type {quote(type_name)}, which this system doesn't have."
                f"{hint or suggest(type_name, structure.types)} The types are {listing(structure.types)}."
            )
        members |= {place_of[component] for component in structure.types[type_name]}
    for component in group.components:
        if component not in place_of and str(component) not in place_of_text:
            hint = " It is a type: list it under types." if component in structure.types else ""
            raise InputError(
                f"group {quote(name)} names {quote(component)}, which is no component of this system."
                f"{hint or suggest(component, structure.components)}"
            )
        members.add(place_of[component] if component in place_of else place_of_text[str(component)])
    if not structure.has_graph:
        for type_name, components in structure.types.items():
            if len({place_of[component] in members for component in components}) > 1:
                raise InputError(
                    f"group {quote(name)} has only some components of type {quote(type_name)}, but a system that is "
                    "known by its signature can't tell them apart. Take the whole type, or give the system's edges."
                )
    return tuple(sorted(members))


def _check_apart(cause: str, members: Mapping[str, tuple[int, ...]], structure: Structure) -> None:
    home: dict[int, str] = {}
    for name, places in members.items():
        for place in places:
            if home.setdefault(place, name) != name:
                raise InputError(
                    f"the groups {quote(home[place])} and {quote(name)} overlap in "
                    f"{quote(structure.components[place])}, but a component can be in only one group with a {cause}. "
                    "Take it out of one, or give one of them a shock instead."
                )


def _shared_law(name: str, members: tuple[int, ...], law_of: Sequence[Law], structure: Structure) -> Law:
    first = law_of[members[0]]
    for place in members:
        if not alike(law_of[place], first):
            a, b = (quote(structure.components[member]) for member in (members[0], place))
            raise InputError(
                f"group {quote(name)} has a beta, so its members must have one law, but {a} has {first} and {b} has "
                f"{law_of[place]}. Make a group for each law, or give this one a shock instead."
            )
    return first


def alike(a: Law, b: Law) -> bool:
    """SciPy's laws never compare equal, so for those the parameters and the values are compared."""
    times = np.geomspace(1e-12, 1e12, 97)
    return a == b or (repr(a) == repr(b) and np.array_equal(a.cdf(times), b.cdf(times)))


def _is_stronger(name: str, inner: Copula, outer: Copula | Dependence) -> bool:
    """Whether the group's copula adds anything. A nested copula exists only if it is no weaker (McNeil 2008)."""
    within, around = dependence_of(inner), dependence_of(outer)
    if around.independent:
        return not within.independent
    if not around.nests:
        raise InputError(
            f"group {quote(name)} has a copula, but groups can be nested only under a Gumbel, Clayton or Gaussian "
            f"copula, and the system's is {outer}. Choose one of those, or remove the system's copula."
        )
    assert isinstance(outer, Copula)
    if type(within) is not type(around) and not within.independent:
        raise InputError(
            f"group {quote(name)} has the copula {inner}, which is of another family than the system's, {outer}. "
            "Choose one family for both, or remove the system's copula."
        )
    # The same strength may be written as theta for one, and as Kendall's tau for the other.
    if abs(inner.kendall - outer.kendall) <= 1e-12 * (1 - outer.kendall):
        return False
    if inner.kendall < outer.kendall:
        raise InputError(
            f"group {quote(name)} has the copula {inner}, which is weaker than the system's, {outer}. The group's "
            "includes the system's, so make it at least as strong, or remove the system's copula."
        )
    return True
