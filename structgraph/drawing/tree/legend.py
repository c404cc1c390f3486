"""The legend of a fault tree. It explains what the picture shows, and says how much it leaves out."""

from collections.abc import Sequence, Set
from dataclasses import replace

from ..._util.phrases import count
from ..key import Key
from ..marks import Marks
from ..palette import fill_of
from ..shapes import Badge
from .events import Events
from .layout import REPEATED
from .outline import Entry

MOST_TYPES = 18
"""More are not told apart by colour. A tree from a file often has a type for each event."""


def shown_types(key: Key, type_of: Sequence[int], shown: Set[int]) -> Key:
    """A key by type, cut down to the types of these components."""
    types = sorted({type_of[component] for component in shown})
    if not 0 < len(types) <= MOST_TYPES:
        name = f"components of {len(types):,} types" if types else "component"
        return Key([fill_of(0)] * len(type_of), [(name, fill_of(0))])
    fills = {index: fill_of(place) for place, index in enumerate(types)}
    return Key(
        [fills.get(index, fill_of(0)) for index in type_of],
        [(key.legend[index][0], fill) for index, fill in fills.items()],
    )


def shown_marks(marks: Marks, shown: Set[int]) -> Marks:
    """The marks, without the groups and options that none of these components has."""
    badges = {badge for component in shown for badge in marks.badges.get(component, ())}
    return replace(
        marks,
        groups=[(badge, words) for badge, words in marks.groups if badge in badges],
        parts={component: bank for component, bank in marks.parts.items() if component in shown},
    )


def tree_notes(events: Events, entries: list[Entry], spares: Sequence[int]) -> list[tuple[Badge, str]]:
    gates = [(events.needed[e.event], len(events.inputs[e.event])) for e in entries if e.role == "gate"]
    shown = {entry.event for entry in entries if entry.role == "basic"}
    roles = {entry.role for entry in entries}
    notes = [
        (any(k == 1 for k, _ in gates), Badge("or", ""), "OR: any input fails"),
        (any(1 < k == n for k, n in gates), Badge("and", ""), "AND: all inputs fail"),
        (any(1 < k < n for k, n in gates), Badge("words", "k/n"), "at least k of n inputs fail"),
        (bool(shown), Badge("basic", ""), "basic event: a component fails"),
        (any(events.uses[event] > 1 for event in shown), Badge("basic", REPEATED), "repeated basic event"),
        (any(spares[event] for event in shown), Badge("words", "+n"), "its n spares must fail too"),
        ("transfer" in roles, Badge("transfer", ""), "transfer to the gate of that number"),
    ]
    used = [(badge, words) for present, badge, words in notes if present]
    if roles & {"cut", "more"}:
        used.append((Badge("cut", ""), _left_out(events, len(gates), shown, spares)))
    return used


def block_notes(events: Events) -> list[tuple[Badge, str]]:
    notes = []
    if any(1 < events.needed[gate] < len(inputs) for gate, inputs in events.inputs.items()):
        notes.append((Badge("words", "k/n"), "at least k of n inputs must work"))
    if any(uses > 1 for uses in events.uses.values()):
        notes.append((Badge("words", "="), "blocks of one name are one component"))
    return notes


def _left_out(events: Events, gates_shown: int, shown: Set[int], spares: Sequence[int]) -> str:
    basic = events.basic()
    hidden = [event for event in basic if event not in shown]
    words = (
        f"left out: {len(events.inputs) - gates_shown:,} of {count(len(events.inputs), 'gate')}, "
        f"{len(hidden):,} of {count(len(basic), 'basic event')}"
    )
    hidden_spares = sum(spares[event] for event in hidden)
    return f"{words}, {count(hidden_spares, 'spare')}" if hidden_spares else words
