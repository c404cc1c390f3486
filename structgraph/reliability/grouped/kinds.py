"""`Kind`: the components of one type that are in the same groups."""

from collections.abc import Sequence
from typing import NamedTuple

from ...dependence.causes import CommonCauses
from ...distributions.laws import Law
from ...distributions.shares import HazardShare


class Kind(NamedTuple):
    type: int
    components: Sequence[int]
    laws: tuple[Law, ...]
    """For each option, of a unit's own life, which leaves out the share of a beta factor."""
    group: int | None = None
    """The copula group, by its place in `CommonCauses.copula_groups`."""
    shocks: tuple[int, ...] = ()
    """By their places in `CommonCauses.shocks`."""


def kinds_of(sizes: Sequence[int], laws: Sequence[tuple[Law, ...]], causes: CommonCauses) -> tuple[Kind, ...]:
    """Type by type. Without groups, each type is one kind."""
    group_of = {
        member: number for number, group in enumerate(causes.copula_groups) for member in group.members
    }
    shocks_of: dict[int, tuple[int, ...]] = {}
    for number, shock in enumerate(causes.shocks):
        for member in shock.members:
            shocks_of[member] = (*shocks_of.get(member, ()), number)
    kinds, first = [], 0
    shares: dict[tuple[int, float], Law] = {}  # By identity, so that like kinds have the very same laws.
    for number, (size, options) in enumerate(zip(sizes, laws, strict=True)):
        alike: dict[tuple[int | None, tuple[int, ...]], list[int]] = {}
        for component in range(first, first + size):
            alike.setdefault((group_of.get(component), shocks_of.get(component, ())), []).append(component)
        for key, members in alike.items():
            unit_laws = options
            if beta := causes.betas.get(members[0]):
                unit_laws = tuple(
                    shares.setdefault((id(law), beta), HazardShare(law, 1 - beta)) for law in options
                )
            kinds.append(Kind(number, members, unit_laws, *key))
        first += size
    return tuple(kinds)
