"""What a diagram shows beside the structure: which part goes where, which spares wait, and who shares a cause."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, product
from typing import Any, TypeVar

from .._util.checks import quote
from .._util.errors import InputError
from .._util.phrases import shortened
from .._util.units import NO_UNITS, Units
from ..dependence.causes import members_of
from ..dependence.copula import ArchimedeanCopula
from ..dependence.gaussian import Gaussian
from ..dependence.groups import Group
from ..distributions.wording import law_in_words
from ..reliability.model import SystemModel
from ..reliability.options import by_option
from ..reliability.standby import Standby, warmth
from ..structure.spares import Spares, fills_by_component, parts_of
from ..structure.structure import Structure
from .shapes import Badge

LETTERS = "abcdefghjkmnpqrstuvwxyz"
"""For groups. In small print, i, l and o would pass for digits."""
LONGEST_NAME, LONGEST_LAW = 40, 60
"""In characters. Longer ones lose their middle, lest one line of the legend widen the page."""
WARMTHS = {
    "cold": "waiting spares don't age",
    "warm": "waiting spares age slower",
    "hot": "waiting spares age in full",
}

T = TypeVar("T")
Options = Mapping[str, Standby | None]
"""A type's options by name, each with its standby. The first is the default."""


@dataclass(frozen=True)
class Marks:
    """Components are given by their places in `Structure.components`."""

    warmth: Mapping[int, str] = field(default_factory=dict)
    """Cold, warm or hot, for each component whose spares wait."""
    badges: Mapping[int, Sequence[Badge]] = field(default_factory=dict)
    """For each component in any group, a badge for each."""
    groups: Sequence[tuple[Badge, str]] = ()
    """Each group's badge, with its name and cause in words."""
    options: Sequence[Options] | None = None
    """For each type; empty for one without options. None for a bare system, which doesn't know them."""
    parts: Mapping[int, Mapping[str, int]] = field(default_factory=dict)
    """For each component that has options, the units of each in its bank. `fitted` fills this in."""
    shades: Mapping[str, float] = field(default_factory=dict)
    """Where components are shaded, the same figure for each group's shock."""

    def fitted(self, structure: Structure, spares: Spares) -> "Marks":
        """These marks with the parts that the spares name, and with the standby of those parts."""
        options = self.options or [_as_named(spares)] * len(structure.types)
        fills = fills_by_component(structure, [list(names) for names in options], spares)
        warmths, parts = dict(self.warmth), {}
        for component, (names, fill) in enumerate(zip(_by_component(structure, options), fills, strict=True)):
            if bank := {name: units for name, units in zip(names, fill, strict=False) if name and units}:
                parts[component] = bank
            for name in bank:
                if (standby := names[name]) is None:
                    continue
                if len(bank) > 1:
                    raise InputError(
                        f"the bank of {quote(structure.components[component])} mixes options, but {quote(name)} has "
                        "standby, and a standby bank holds one option. Mix only active ones."
                    )
                warmths[component] = warmth(standby)
        return replace(self, warmth=warmths, parts=parts)

    def legend(self, spares: Sequence[int]) -> list[tuple[Badge, str]]:
        """The badges explained. A component without spares has no switch."""
        shown = {word for component, word in self.warmth.items() if spares[component]}
        switches = [
            (Badge("standby", ""), f"{word} standby switch: {meaning}")
            for word, meaning in WARMTHS.items()
            if word in shown
        ]
        labels = [(Badge("option", "abc"), "the chosen option")] if self.parts else []
        return [*labels, *switches, *self.groups]


NO_MARKS = Marks()


def marks_of(
    structure: Structure,
    standby: Mapping[str, Any],
    groups: Mapping[str, Group],
    options: Mapping[str, Sequence[str]] | None = None,
    units: Units = NO_UNITS,
) -> Marks:
    """The marks for standby and the names of options by type, and for groups by name. No lifetimes are needed."""
    members = {name: members_of(name, group, structure) for name, group in groups.items()}
    names = {type_name: (options or {}).get(type_name, ()) for type_name in structure.types}
    waiting = [by_option("standby", key, names[key], standby.get(key), required=False) for key in names]
    return _marks(structure, list(names.values()), waiting, groups, members, units)


def model_marks(model: SystemModel) -> Marks:
    waiting = [[option.standby for option in options] for options in model.options]
    return _marks(
        model.structure, model.option_names, waiting, model.causes.groups, model.causes.members, model.units
    )


def units_in_words(option: str, units: int) -> str:
    name = shortened(option, LONGEST_NAME)
    return name if units == 1 else f"{units} × {name}"


def _as_named(spares: Spares) -> Options:
    """The options that the spares name, after a nameless default."""
    banks = ([bank] if isinstance(bank, str) else bank for bank in parts_of(spares).values())
    names = [name for bank in banks if isinstance(bank, Iterable) for name in bank if isinstance(name, str)]
    return dict.fromkeys(["", *names])


def _marks(
    structure: Structure,
    names: Sequence[Sequence[str]],
    standby: Sequence[Sequence[Standby | None]],
    groups: Mapping[str, Group],
    members: Mapping[str, Sequence[int]],
    units: Units,
) -> Marks:
    """`names` and `standby` are [type][option]. A type without options has no name and one standby."""
    of_types = list(zip(names, standby, strict=True))
    options = [dict(zip(named, waiting, strict=False)) for named, waiting in of_types]
    plain = _by_component(structure, [None if named else waiting[0] for named, waiting in of_types])
    warmths = {component: warmth(waiting) for component, waiting in enumerate(plain) if waiting}
    badges: dict[int, list[Badge]] = {}
    legend = []
    for letter, (name, group) in zip(_letters(structure), groups.items(), strict=False):
        badge, cause = _cause(letter, group, units)
        legend.append((badge, f"{shortened(name, LONGEST_NAME)}: {cause}"))
        for member in members[name]:
            badges.setdefault(member, []).append(badge)
    return Marks(warmths, badges, legend, options)


def _by_component(structure: Structure, by_type: Sequence[T]) -> list[T]:
    return [value for value, size in zip(by_type, structure.sizes, strict=True) for _ in range(size)]


def _letters(structure: Structure) -> Iterator[str]:
    """a to z, then aa, ab and so on, but for the names of nodes, with which a badge would be confused."""
    taken = set(map(str, structure.captioned().labels)) if structure.has_graph else set()
    words = ("".join(letters) for length in count(1) for letters in product(LETTERS, repeat=length))
    return (word for word in words if word not in taken)


def _cause(letter: str, group: Group, units: Units) -> tuple[Badge, str]:
    if (copula := group.copula) is not None:
        theta = f"theta {copula.theta:.4g}, " if isinstance(copula, ArchimedeanCopula) else ""
        rho = f"rho {copula.rho:.4g}, " if isinstance(copula, Gaussian) else ""
        strength = f"{theta}{rho}Kendall's tau {copula.kendall:.3g}"
        return Badge("copula", letter), f"{type(copula).__name__} copula, {strength}"
    # Only a component's own box has the badge, so the legend says that its spares are struck too.
    if group.beta is not None:
        return Badge("beta", letter), f"beta factor {group.beta:g}, spares included"
    assert group.shock is not None
    law = shortened(law_in_words(group.shock, units), LONGEST_LAW)
    return Badge("shock", letter), f"shock, {law}, spares included"
