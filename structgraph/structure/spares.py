"""From the spares and parts that a user names to what each component's bank holds, and back.

A *bank* is a component together with its spares, so a bank with 2 spares holds 3 units. Its *fill* counts those units
by option: (1, 2) is one unit of the type's first option and two of its second. Calculations see only fills.

A user gives two mappings. `spares` has numbers. `parts` has the one option of all the units in a bank, or a whole
bank, which then sets the spares too. For each component, and in each mapping:

1. An entry for the component goes before one for its type.
2. With neither, it has no spares, and its type's first option.
3. A name that a type and a component share means the type. The component is then "TYPE.COMPONENT", with its own type
   before the dot. Only in `ByComponent`, which a search by component returns, does the bare name mean the component.

A `Design` is the public form of the two mappings. Inside they travel as one `Installed`, which `with_parts` makes.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from .._util.checks import by_name, listing, quote, suggest, whole
from .._util.errors import InputError
from .design import Design, names_components
from .structure import Structure

T = TypeVar("T")
Spares = Mapping[Any, int] | None
Parts = Mapping[Any, str | Sequence[str] | Mapping[str, int]] | None
"""By type or component: an option, or a whole bank as a list of options or as the units of each."""
Fill = tuple[int, ...]
"""What one bank holds: the units of each of its type's options. A type without options has one."""
MOST_SPARES = 10_000
"""Far beyond any real bank, so a larger number is taken for a slip."""


class Installed(dict[Any, int]):
    """A design as the calculations take it, and as a plan's `spares`: a dict of spares that knows its parts."""

    by_component = False

    def __init__(self, spares: Any = (), parts: Parts = None) -> None:
        super().__init__(spares)
        self.parts: dict[Any, Any] = dict(parts or {})

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and self.parts == getattr(other, "parts", self.parts)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def copy(self) -> "Installed":
        return type(self)(self, self.parts)


class ByComponent(Installed):
    """Spares whose keys are components, even where a type has the same name."""

    by_component = True


class _Wanted(NamedTuple):
    """What a user asks for one component's bank."""

    who: str
    """Whose entry gives its parts, in words."""
    spares: int
    part: str | dict[str, int] | None
    """An option, a whole bank, or None for the first option."""


def parts_of(spares: Spares) -> dict[Any, Any]:
    return spares.parts if isinstance(spares, Installed) else {}


def with_parts(spares: Design | Spares, parts: Parts = None) -> Spares:
    """The `spares` and `parts` of a public function as one. `parts` go before any that the spares know."""
    if parts is None and not isinstance(spares, Design):
        return spares
    design = spares if isinstance(spares, Design) else Design({} if spares is None else spares)
    form = ByComponent if names_components(design) else Installed
    return form(design.spares, {**design.parts, **Design(parts=parts or {}).parts})


def by_component(structure: Structure, spares: Spares) -> tuple[int, ...]:
    """The number of spares of each component."""
    return tuple(bank.spares for bank in _banks(structure, spares))


def without_parts(structure: Structure, spares: Spares) -> set[Hashable]:
    """The components for which no part is named."""
    banks = zip(structure.components, _banks(structure, spares), strict=True)
    return {component for component, bank in banks if bank.part is None}


def fills_by_component(
    structure: Structure, options: Sequence[Sequence[str]], spares: Spares
) -> tuple[Fill, ...]:
    """What each component's bank holds. `options` are their names for each type, and the first is the default."""
    names_of = (names for names, size in zip(options, structure.sizes, strict=True) for _ in range(size))
    fills = []
    for names, (who, count, part) in zip(names_of, _banks(structure, spares), strict=True):
        if part is None:
            fills.append((count + 1, *[0] * (len(names) - 1)))
            continue
        units = {part: count + 1} if isinstance(part, str) else part
        if unknown := [name for name in units if name not in names]:
            known = (
                f"Its options are {listing(names)}."
                if names
                else "It has no options, so leave it out of parts."
            )
            raise InputError(f"{who} has no option {quote(unknown[0])}.{suggest(unknown[0], names)} {known}")
        fills.append(tuple(units.get(name, 0) for name in names))
    return tuple(fills)


def named_fills(
    keys: Sequence[Any], options: Sequence[Sequence[str]], fills: Sequence[Fill], form: type[Installed]
) -> Installed:
    """The inverse: the spares and parts of these types or components."""
    parts = {
        key: {name: units for name, units in zip(names, fill, strict=True) if units}
        for key, names, fill in zip(keys, options, fills, strict=True)
        if names
    }
    return form({key: sum(fill) - 1 for key, fill in zip(keys, fills, strict=True)}, parts)


def spelled_out(structure: Structure, spares: Spares) -> Installed:
    """The same in the fewest entries, and in names that mean the same in a file."""
    return _written(structure, _banks(structure, spares))


def overridden(structure: Structure, design: Design, changes: Spares) -> Spares:
    """The design, but with the spares or parts that `changes` names. There, a type stands for all its components."""
    if not (changes or parts_of(changes)):
        return with_parts(design)
    banks = []
    counted = _entries("spares", structure, changes, by_component=False)
    for old, new, count in zip(
        _banks(structure, with_parts(design)), _banks(structure, changes), counted, strict=True
    ):
        spares = new.spares if count or isinstance(new.part, dict) else old.spares
        part = _simplest(old.part) if new.part is None else new.part
        if isinstance(part, dict) and spares != sum(part.values()) - 1:
            raise InputError(
                f"in the design, {old.who} has a mixed bank of {old.spares + 1} units, so a number of spares doesn't "
                "say what it is to hold. Give its parts (--parts) too."
            )
        banks.append(_Wanted(new.who, spares, part))
    return _written(structure, banks)


def _simplest(part: str | dict[str, int] | None) -> str | dict[str, int] | None:
    """A whole bank that holds only one option is that option."""
    if not isinstance(part, dict):
        return part
    held = {name: units for name, units in part.items() if units}
    return held if len(held) > 1 else next(iter(held))


def _written(structure: Structure, banks: Sequence[_Wanted]) -> Installed:
    """An entry for each type whose components are alike, and for each component of the others."""

    def entries(values: Sequence[Any]) -> dict[str, Any]:
        of_component, written = dict(zip(structure.components, values, strict=True)), {}
        for type_name, members in structure.types.items():
            if all(of_component[member] == of_component[members[0]] for member in members):
                written[type_name] = of_component[members[0]]
            else:
                written |= {names[member]: of_component[member] for member in members}
        return {name: value for name, value in written.items() if value is not None}

    names = _clear_names(structure)
    return Installed(
        entries([bank.spares for bank in banks]), entries([_simplest(bank.part) for bank in banks])
    )


def _clear_names(structure: Structure) -> dict[Hashable, str]:
    """For each component, a text that names no type and no other component."""
    names = {member: str(member) for member in structure.components}
    taken = {*structure.types, *names.values()}
    for type_name, members in structure.types.items():
        for member in (member for member in members if str(member) in structure.types):
            while names[member] in taken:
                names[member] = f"{type_name}.{names[member]}"
            taken.add(names[member])
    return names


def _components_by_name(structure: Structure) -> dict[Any, Hashable]:
    """In a file and on the command line, the component 1 is the text "1"."""
    names: dict[Any, Hashable] = {str(name): name for name in structure.components}
    names |= {text: name for name, text in _clear_names(structure).items()}
    return names | {name: name for name in structure.components}


def _banks(structure: Structure, spares: Spares) -> list[_Wanted]:
    """For each component."""
    by_component = isinstance(spares, ByComponent)
    counts = _entries("spares", structure, {} if spares is None else spares, by_component)
    parts = _entries("parts", structure, parts_of(spares), by_component)
    banks = []
    for counted, chosen in zip(counts, parts, strict=True):
        count = 0 if counted is None else whole(f"the spares of {counted[0]}", counted[1], most=MOST_SPARES)
        who, part = chosen or ("", None)
        if chosen is not None and not isinstance(part, str):
            part = _whole_bank(who, part)
            if counted is not None and count != sum(part.values()) - 1:
                raise InputError(
                    f"the parts of {who} are a whole bank of {sum(part.values())} units, but the spares of "
                    f"{counted[0]} make it {count + 1}. Leave out the spares, or name only the option."
                )
            count = sum(part.values()) - 1
        banks.append(_Wanted(who, count, part))
    return banks


def _entries(what: str, structure: Structure, given: Any, by_component: bool) -> list[tuple[str, Any] | None]:
    """For each component, its own entry or else its type's, with whose it is in words."""
    types = structure.types
    of_component = {}
    if isinstance(given, Mapping):
        of_types = {key: given[key] for key in given if key in types and not by_component}
        if len(of_types) < len(given):
            names = structure.cached("components by name", lambda: _components_by_name(structure))
            of_component = {names[key]: given[key] for key in given if key in names and key not in of_types}
            given = {key: given[key] for key in given if key not in names or key in of_types}
    by_name(what, given, list(types), 0)
    entries: list[tuple[str, Any] | None] = []
    for type_name, members in types.items():
        usual = (f"type {quote(type_name)}", given[type_name]) if type_name in given else None
        entries += [(quote(name), of_component[name]) if name in of_component else usual for name in members]
    return entries


def _whole_bank(who: str, part: object) -> dict[str, int]:
    if isinstance(part, list | tuple) and all(isinstance(name, str) for name in part):
        part = Counter(part)
    if not isinstance(part, Mapping):
        raise InputError(
            f'the parts of {who} must be an option such as "heavy", or a bank such as {{"basic": 1, "heavy": 2}}, '
            f"not {quote(part)}."
        )
    units = {name: whole(f"the units of {quote(name)} for {who}", count) for name, count in part.items()}
    whole(f"the number of units for {who}", sum(units.values()), least=1, most=MOST_SPARES + 1)
    return units


def by_type(structure: Structure, counts: tuple[T, ...]) -> tuple[T, ...] | None:
    """The spares or the fill of each type, or None if the components of some type differ."""
    rest = iter(counts)
    distinct = [{next(rest) for _ in range(size)} for size in structure.sizes]
    return (
        tuple(values.pop() for values in distinct) if all(len(values) == 1 for values in distinct) else None
    )
