"""Spares and parts, given by type or by component."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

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


def parts_of(spares: Spares) -> dict[Any, Any]:
    return spares.parts if isinstance(spares, Installed) else {}


def with_parts(spares: Design | Spares, parts: Parts = None) -> Spares:
    """The `spares` and `parts` of a public function as one. `parts` go before any that the spares know."""
    if parts is None and not isinstance(spares, Design):
        return spares
    design = spares if isinstance(spares, Design) else Design({} if spares is None else spares)
    kind = ByComponent if names_components(design) else Installed
    return kind(design.spares, {**design.parts, **Design(parts=parts or {}).parts})


def by_component(structure: Structure, spares: Spares) -> tuple[int, ...]:
    """The number of spares of each component."""
    return tuple(count for _, count, _ in _banks(structure, spares))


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
    keys: Sequence[Any], options: Sequence[Sequence[str]], fills: Sequence[Fill], kind: type[Installed]
) -> Installed:
    """The inverse: the spares and parts of these types or components."""
    parts = {
        key: {name: units for name, units in zip(names, fill, strict=True) if units}
        for key, names, fill in zip(keys, options, fills, strict=True)
        if names
    }
    return kind({key: sum(fill) - 1 for key, fill in zip(keys, fills, strict=True)}, parts)


def _banks(structure: Structure, spares: Spares) -> list[tuple[str, int, str | dict[str, int] | None]]:
    """For each component: whose entry gives its parts, its spares, and its option or its whole bank."""
    by_component = isinstance(spares, ByComponent)
    counts = _entries("spares", structure, {} if spares is None else spares, by_component)
    parts = _entries("parts", structure, parts_of(spares), by_component)
    banks: list[tuple[str, int, str | dict[str, int] | None]] = []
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
        banks.append((who, count, part))
    return banks


def _entries(what: str, structure: Structure, given: Any, by_component: bool) -> list[tuple[str, Any] | None]:
    """For each component, its own entry or else its type's, with whose it is in words."""
    types = structure.types
    # On the command line, the component 1 is the text "1".
    names = {str(name): name for name in structure.components} | {name: name for name in structure.components}
    own = {}
    if isinstance(given, Mapping):
        own = {names[key]: given[key] for key in given if key in names and (by_component or key not in types)}
        given = {key: given[key] for key in given if key not in names or (key in types and not by_component)}
    by_name(what, given, list(structure.types), 0)
    entries: list[tuple[str, Any] | None] = []
    for kind, members in structure.types.items():
        usual = (f"type {quote(kind)}", given[kind]) if kind in given else None
        entries += [(quote(name), own[name]) if name in own else usual for name in members]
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
    found = [{next(rest) for _ in range(size)} for size in structure.sizes]
    return tuple(values.pop() for values in found) if all(len(values) == 1 for values in found) else None
