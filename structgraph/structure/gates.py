"""Fault trees as plain data: gates that speak of failures, with components for leaves."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from .._util.checks import listing, quote, suggest, whole
from .._util.errors import InputError
from .._util.phrases import shortened
from .links import items, node_name

_FORMS = '{ or = ["a", "b"] }, { and = ["a", "b"] } or { at_least = 2, of = ["a", "b", "c"] }'
_NOT_COHERENT = ("not", "xor", "nand", "nor")
_LONGEST_CYCLE = 200
"""Characters of a cycle that a message shows."""
NameReader = Callable[[str, Any], Hashable]
"""Takes a place, for messages, and what stands there; gives the checked name."""


class Gate(NamedTuple):
    """An event that occurs when at least `needed` of its inputs have: 1 for OR, and all of them for AND."""

    needed: int
    inputs: tuple[Hashable, ...]
    """The names of gates and components, each once."""


class FaultTree(NamedTuple):
    """The system fails when the gate `top` does."""

    top: Hashable
    gates: Mapping[Hashable, Gate]
    """The top and the gates under it, each after its inputs. Any other input is a component."""


def read_gates(given: Any, read_name: NameReader = node_name) -> dict[Hashable, Gate]:
    """The gates as a user writes them, checked one by one."""
    if not isinstance(given, Mapping) or not given:
        raise InputError(f"gates must give each gate's name and its inputs, as in no_flow = {_FORMS}.")
    return {
        node_name("gates", name): _read_gate(f"gate {quote(name)}", gate, read_name)
        for name, gate in given.items()
    }


def _read_gate(what: str, given: Any, read_name: NameReader) -> Gate:
    keys = set(given) if isinstance(given, Mapping) else set()
    if keys not in ({"or"}, {"and"}, {"at_least", "of"}):
        if negating := [word for word in _NOT_COHERENT if word in keys]:
            raise InputError(
                f"{what} is a {negating[0].upper()} gate, by which a failure could mend the system. Only "
                f"coherent trees can be modelled: write {_FORMS}."
            )
        raise InputError(f"{what} must be {_FORMS}, not {quote(given)}.")
    [key] = keys - {"at_least"}
    inputs = tuple(read_name(what, name) for name in items(f"the inputs of {what}", given[key], '["a", "b"]'))
    if not inputs:
        raise InputError(f"{what} has no inputs. List some, or remove the gate.")
    check_distinct(what, inputs)
    if key == "of":
        return Gate(whole(f"at_least of {what}", given["at_least"], least=1, most=len(inputs)), inputs)
    return Gate(1 if key == "or" else len(inputs), inputs)


def check_distinct(what: str, inputs: Sequence[Hashable]) -> None:
    if len(set(inputs)) < len(inputs):
        [(twice, _)] = Counter(inputs).most_common(1)
        raise InputError(
            f"{what} has the input {quote(twice)} twice. List each once, and check that none is missing."
        )


def as_written(gate: Gate) -> dict[str, Any]:
    """The gate as `read_gates` takes it."""
    if gate.needed == 1:
        return {"or": list(gate.inputs)}
    if gate.needed == len(gate.inputs):
        return {"and": list(gate.inputs)}
    return {"at_least": gate.needed, "of": list(gate.inputs)}


def choose_top(inputs: Mapping[Any, Iterable[Hashable]], top: Hashable | None) -> Any:
    """The gate that was asked for, or else the only one that feeds no other. `inputs` are each gate's."""
    if top is not None:
        if node_name("top", top) not in inputs:
            raise InputError(f"the top {quote(top)} is no gate.{suggest(top, inputs)} Name one of the gates.")
        return top
    used = {name for names in inputs.values() for name in names}
    tops = [name for name in inputs if name not in used]
    if len(tops) > 1:
        raise InputError(
            f"there are {len(tops)} top gates, which feed no other: {listing(tops)}. Choose one with "
            "--top NAME, or with top in a system file or in Python."
        )
    # If every gate feeds another, there is a cycle, and the walk names it.
    return tops[0] if tops else bottom_up(inputs, inputs.get)[-1]


def bottom_up(
    tops: Iterable[Any], inputs_of: Callable[[Any], Iterable[Any] | None], noun: str = "gate"
) -> list[Any]:
    """The tops and all under them, each after its inputs, but for the leaves, where `inputs_of` gives None.

    This is a depth-first search with a stack of its own, since a tree may be deeper than Python's.
    """
    finished: dict[Any, None] = {}
    path: dict[Any, None] = {}
    waiting = [iter(tops)]
    while waiting:
        for name in waiting[-1]:
            if name in finished or (inputs := inputs_of(name)) is None:
                continue
            if name in path:
                cycle = [*list(path)[list(path).index(name) :], name]
                steps = shortened(" -> ".join(map(quote, cycle)), _LONGEST_CYCLE)
                raise InputError(f"{noun} {quote(name)} depends on itself: {steps}. Break the cycle.")
            path[name] = None
            waiting.append(iter(inputs))
            break
        else:
            waiting.pop()
            if path:
                finished[path.popitem()[0]] = None
    return list(finished)


def tree_under(top: Hashable, gates: Mapping[Hashable, Gate]) -> FaultTree:
    """The tree of this top, without the gates that it doesn't depend on."""
    order = bottom_up([top], lambda name: gates[name].inputs if name in gates else None)
    return FaultTree(top, {name: gates[name] for name in order})
