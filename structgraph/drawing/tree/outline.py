"""What the picture of a fault tree shows: each gate once, and of a large tree only the upper levels."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from .events import Events

MOST_ENTRIES = 160
"""Boxes in one picture. They fill a poster, and the top and two full levels of wide gates always fit."""
MOST_INPUTS = 12
"""Boxes under one gate, in a tree that is too large to show whole."""
MOST_LEVELS = 16
"""Of gates, from the top down. So many are some 16 inches high."""


@dataclass
class Entry:
    """One box of the picture, with the symbol under it."""

    role: Literal["basic", "gate", "transfer", "cut", "more"]
    """A "transfer" is a gate that is drawn elsewhere, and a "cut" one that isn't drawn. "more" ends a wide gate."""
    event: int
    """For "more", the gate whose inputs it stands for."""
    inputs: list["Entry"] = field(default_factory=list)
    hidden: Sequence[int] = ()
    """The events that a "cut" or a "more" stands for."""
    below: int = 0
    """The number of basic events among those and under them."""


def outline(events: Events, spares: Sequence[int]) -> list[Entry]:
    """The entries level by level, from the top."""
    for widest in (MOST_ENTRIES, MOST_INPUTS):
        entries = _levels(events, spares, widest)
        if not any(entry.hidden for entry in entries):
            return entries
    _count_below(events, [entry for entry in entries if entry.hidden])
    return entries


def _levels(events: Events, spares: Sequence[int], widest: int) -> list[Entry]:
    """As many whole levels as fit. A shared gate is drawn where it comes nearest to the top."""

    def entry_of(event: int) -> Entry:
        return Entry("transfer" if event in events.inputs else "basic", event)

    level = [entry_of(events.top)]
    entries, drawn = list(level), set[int]()
    for _ in range(MOST_LEVELS):
        new: dict[int, Entry] = {}
        for entry in level:
            if entry.role == "transfer" and entry.event not in drawn:
                new.setdefault(entry.event, entry)
        if len(entries) + sum(min(len(events.inputs[gate]), widest) for gate in new) > MOST_ENTRIES:
            break
        for gate, entry in new.items():
            shown, hidden = _abbreviated(events.inputs[gate], spares, widest)
            entry.role, entry.inputs = "gate", list(map(entry_of, shown))
            if hidden:
                entry.inputs.append(Entry("more", gate, hidden=hidden))
        drawn.update(new)
        level = [each for entry in new.values() for each in entry.inputs]
        entries += level
    for entry in level:
        if entry.role == "transfer" and entry.event not in drawn:
            entry.role, entry.hidden = "cut", [entry.event]
    return entries


def _abbreviated(inputs: list[int], spares: Sequence[int], widest: int) -> tuple[list[int], list[int]]:
    """The inputs that are shown, and the others. Events with spares are the last to go."""
    if len(inputs) <= widest:
        return inputs, []
    ranked = sorted(inputs, key=lambda event: not (event < len(spares) and spares[event]))
    return ranked[: widest - 1], ranked[widest - 1 :]


def _count_below(events: Events, stubs: list[Entry]) -> None:
    """In one pass down the tree: each event learns which stubs it is under, with a bit for each stub."""
    under = dict.fromkeys(events.uses, 0)
    for bit, stub in enumerate(stubs):
        for event in stub.hidden:
            under[event] |= 1 << bit
    for gate, inputs in events.inputs.items():
        for event in inputs:
            under[event] |= under.get(gate, 0)
    alike = Counter(under[event] for event in events.basic())
    for bit, stub in enumerate(stubs):
        stub.below = sum(number for bits, number in alike.items() if bits >> bit & 1)
