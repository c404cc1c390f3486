"""Systems from their logic, without a graph: path sets, cut sets, or a structure function."""

import itertools
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from typing import Any

import numpy as np

from .._util import progress
from .._util.checks import listing, quote, suggest
from .._util.errors import InputError, TooLargeError
from .builders import Members, named_members
from .graph import from_graph
from .links import fresh_names, items, node_name
from .structure import Structure

Sets = list[frozenset[int]]
MOST_FUNCTION_COMPONENTS = 20
"""A structure function is called in every state, and a million calls already take seconds."""
_MOST_TWO_WAY = 60
"""Beyond so many blocks, the links are one-way: the logic is the same, and far quicker to work out."""


def from_sets(given: Any, types: Members, name: str | None, *, cuts: bool) -> Structure:
    what = "cut_sets" if cuts else "path_sets"
    members = named_members(types)
    number = {component: i for i, component in enumerate(dict.fromkeys(itertools.chain(*members.values())))}
    sets = []
    for entry in items(what, given, '[["a", "b"], ["a", "c"]]'):
        names = [node_name(what, item) for item in items(f"each of {what}", entry, '["a", "b"]')]
        if unknown := [item for item in names if item not in number]:
            raise InputError(
                f"{what} holds {quote(unknown[0])}, which is in no type.{suggest(unknown[0], number)}"
            )
        sets.append(frozenset(number[item] for item in names))
    if not sets or not all(sets):
        raise InputError(f"{what} needs at least one set, and at least one component in each.")
    return _wired(sets, members, name, cuts)


def from_function(works: Callable[[frozenset[Any]], object], types: Members, name: str | None) -> Structure:
    members = named_members(types)
    names = list(dict.fromkeys(itertools.chain(*members.values())))
    if not callable(works):
        raise InputError(f"the structure function must be callable, not {quote(works)}.")
    if len(names) > MOST_FUNCTION_COMPONENTS:
        raise TooLargeError(
            f"a structure function is checked in every state, which is too many for {len(names)} components; "
            f"the most is {MOST_FUNCTION_COMPONENTS}. Give the system as edges or path sets."
        )

    def working(state: int) -> frozenset[Hashable]:
        return frozenset(item for bit, item in enumerate(names) if state >> bit & 1)

    table = np.empty(2 ** len(names), bool)
    with progress.task("Trying every state", len(table)) as advance:
        for state in range(len(table)):
            answer = works(working(state))
            if not isinstance(answer, bool | int | np.bool_ | np.integer) or answer not in (0, 1):
                raise InputError(f"the structure function must return True or False, not {quote(answer)}.")
            table[state] = answer
            advance(1)
    if table[0] or not table[-1]:
        raise InputError("the structure function must be false with no component working, and true with all.")
    minimal = table.copy()
    for bit, item in enumerate(names):
        # The states with this component down, and the same ones with it up.
        down, up = table.reshape(-1, 2, 2**bit).swapaxes(0, 1)
        broken_by_repair = np.argwhere(down & ~up)
        if len(broken_by_repair):
            higher_bits, lower_bits = broken_by_repair[0].tolist()
            state = (higher_bits << (bit + 1)) | lower_bits
            raise InputError(
                "the structure function isn't monotone: the system works with "
                f"{listing(working(state), 20)}, but not when {quote(item)} works too. "
                "A repair must never break the system."
            )
        minimal.reshape(-1, 2, 2**bit)[:, 1] &= ~down
    sets = [
        frozenset(bit for bit in range(len(names)) if state >> bit & 1) for state in np.flatnonzero(minimal)
    ]
    return _wired(sets, members, name, cuts=False)


def _factored(sets: Sets, cuts: bool) -> list[tuple[int, int, int]]:
    """Blocks (left joint, component, right joint) in series and parallel between the joints 0 and 1.

    The commonest component is taken out of the sets that hold it, again and again, so that few are repeated:

        path sets:  (x in series with the rest of its sets) in parallel with the other sets,
        cut sets:   (x in parallel with the rest of its sets) in series with the other sets.
    """
    blocks = []
    joints = itertools.count(2)
    waiting = [(sets, 0, 1)]
    while waiting:
        sets, left, right = waiting.pop()
        occurrences = Counter(itertools.chain(*sets))
        common = min(occurrences, key=lambda component: (-occurrences[component], component))
        rests = [members - {common} for members in sets if common in members]
        others = [members for members in sets if common not in members]
        if not all(rests):  # The component is a set by itself, and absorbs the others that hold it.
            rests = []
        in_parallel, in_series = (rests, others) if cuts else (others, rests)
        middle = next(joints) if in_series else right
        blocks.append((left, common, middle))
        if in_parallel:
            waiting.append((in_parallel, left, middle if cuts else right))
        if in_series:
            waiting.append((in_series, middle, right))
    return blocks


def _wired(sets: Sets, members: dict[str, list[Hashable]], name: str | None, cuts: bool) -> Structure:
    names = list(dict.fromkeys(itertools.chain(*members.values())))
    blocks = _factored(sets, cuts)
    count = max(max(left, right) for left, _, right in blocks) + 1
    joints = fresh_names(["s", "t", *(f"j{i}" for i in range(1, count - 1))], names)
    copies: Iterator[str] = iter(fresh_names((f"copy{i + 1}" for i in range(len(blocks))), names))
    edges: list[tuple[Hashable, ...]] = []
    same = {}
    placed: set[int] = set()
    for left, component, right in blocks:
        node = names[component]
        if component in placed:
            node = next(copies)
            same[node] = names[component]
        placed.add(component)
        edges.append((joints[left], node, joints[right]))
    # A component in no set is a dead end, and is reported as on no path.
    edges += [(joints[0], names[component]) for component in range(len(names)) if component not in placed]
    source, sink, *inner = joints
    directed = len(blocks) > _MOST_TWO_WAY
    return from_graph(
        edges, members, source=source, sink=sink, directed=directed, junctions=inner, same=same, name=name
    )
