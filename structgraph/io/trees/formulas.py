"""A file's Boolean formulas, brought down to the gates of a coherent fault tree.

Every connective is first written with at-least gates whose inputs may be negated. Negations are then pushed down
to the leaves, since "not k of n" is "n - k + 1 of their negations", and constants are taken out on the way up.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

from ..._util.checks import quote
from ..._util.errors import InputError
from ...structure.gates import FaultTree, Gate, bottom_up, check_distinct, tree_under
from ...structure.worklist import at_least

_MOST_TRIED_BITS = 2**28
"""States times gates. Up to this, trying every state of a tree takes 32 MB and a moment."""
_NEGATING = ("not", "nand", "nor", "xor", "iff", "imply", "cardinality")
CONNECTIVES = ("and", "or", "atleast", *_NEGATING)


@dataclass(frozen=True)
class Not:
    event: Hashable

    def __str__(self) -> str:
        return f"not {self.event}"


@dataclass(frozen=True)
class Inner:
    """A formula within a gate, which has no name in the file."""

    gate: str
    number: int

    def __str__(self) -> str:
        return f"{self.gate}/{self.number}"


def negated(event: Hashable) -> Hashable:
    return event.event if isinstance(event, Not) else Not(event)


def unsigned(event: Hashable) -> Hashable:
    return event.event if isinstance(event, Not) else event


def constant(value: bool) -> Gate:
    """None of no inputs have always failed, and one of them never has."""
    return Gate(0 if value else 1, ())


class Formulas:
    """The gates of a file. Their inputs may be negated, and any that is no gate is a basic event."""

    def __init__(self) -> None:
        self.gates: dict[Hashable, Gate] = {}
        self._inner_count: dict[str, int] = {}
        self._negations: dict[str, dict[str, None]] = {}

    def inner(self, owner: str, gate: Gate) -> Hashable:
        """A name for a formula within the gate `owner`."""
        if gate.needed == len(gate.inputs) == 1 and isinstance(gate.inputs[0], Not):
            return gate.inputs[0]
        self._inner_count[owner] = number = self._inner_count.get(owner, 0) + 1
        self.gates[name := Inner(owner, number)] = gate
        return name

    def connect(
        self, owner: str, word: str, inputs: Sequence[Hashable], least: int = 0, most: int = 0
    ) -> Gate:
        """One of `CONNECTIVES` within the gate `owner`. `least` and `most` are for those that count."""
        wanted = {"not": 1, "imply": 2}.get(word)
        if not inputs or wanted not in (None, len(inputs)):
            raise InputError(
                f"its {word.upper()} has {len(inputs)} inputs, but takes {wanted or 'at least 1'}."
            )
        if word in _NEGATING:
            self._negations.setdefault(owner, {})[word.upper()] = None
        distinct = tuple(dict.fromkeys(inputs))
        if word in ("and", "or"):
            return Gate(1 if word == "or" else len(distinct), distinct)
        if word in ("not", "nand", "nor"):
            return Gate(len(distinct) if word == "nor" else 1, tuple(map(negated, distinct)))
        if word == "imply":
            return self.connect(owner, "or", [negated(inputs[0]), inputs[1]])
        if word in ("xor", "iff"):
            return self._chain(owner, inputs, alike=word == "iff")
        check_distinct("it", inputs)
        if not 0 <= least <= len(inputs):
            raise InputError(f"it needs {least} of its {len(inputs)} inputs. Mend the number, or the inputs.")
        enough = Gate(least, distinct)
        if word == "atleast":
            return enough
        return Gate(2, (self.inner(owner, enough), negated(self.inner(owner, Gate(most + 1, distinct)))))

    def _chain(self, owner: str, inputs: Sequence[Hashable], alike: bool) -> Gate:
        """XOR, or else IFF. Both are associative, and so are taken two inputs at a time."""
        so_far, *rest = inputs
        for event in rest:
            other = event if alike else negated(event)
            ways = ([so_far, other], [negated(so_far), negated(other)])
            either = [self.inner(owner, self.connect(owner, "and", way)) for way in ways]
            so_far = self.inner(owner, self.connect(owner, "or", either))
        return Gate(1, (so_far,))

    def gate_of(self, event: Hashable) -> Gate | None:
        """The gate of this name or its negation; None for a basic event."""
        if not isinstance(event, Not):
            return self.gates.get(event)
        gate = self.gates.get(event.event)
        return gate and Gate(len(gate.inputs) - gate.needed + 1, tuple(map(negated, gate.inputs)))

    def under(self, top: Hashable) -> list[Hashable]:
        """The top and the gates that it depends on, each after its inputs."""
        return bottom_up([top], lambda event: gate.inputs if (gate := self.gate_of(event)) else None)

    def coherent_tree(self, top: Hashable) -> FaultTree:
        """The same function as `top`, without constants and negated basic events."""
        tree = _without_constants(top, {name: self.gate_of(name) for name in self.under(top)}, {})
        if not self._negations:
            return tree
        leaves = dict.fromkeys(name for gate in tree.gates.values() for name in gate.inputs)
        negatives = [name for name in leaves if isinstance(name, Not) and name not in tree.gates]
        if not negatives:
            return tree
        # A negation may be idle, as in "a or (b and not a)". Then the tree is the same with true in its place.
        events = list({unsigned(name): None for name in leaves if name not in tree.gates})
        if 2 ** len(events) * (len(tree.gates) + len(leaves)) <= _MOST_TRIED_BITS:
            table = _truth_table(tree, events, negations=True)
            if table == _truth_table(tree, events, negations=False):
                return _without_constants(top, tree.gates, dict.fromkeys(negatives, True))
        raise self._not_coherent(tree, negatives[0])

    def _not_coherent(self, tree: FaultTree, leaf: Not) -> InputError:
        above = {below: name for name, gate in tree.gates.items() for below in gate.inputs}
        gate: Hashable = leaf
        while isinstance(gate, Not):
            gate = above[gate]
        owner = gate.gate if isinstance(gate, Inner) else str(gate)
        words = " and ".join(self._negations.get(owner, ["NOT"]))
        return InputError(
            f"gate {quote(owner)} has {words}, which leaves the basic event {quote(leaf.event)} negated, so the "
            "tree is non-coherent: a failure could mend the system. Only coherent trees can be modelled. Write "
            "the gate without the negation, or choose a --top that doesn't depend on it."
        )


def _without_constants(
    top: Hashable, gates: Mapping[Hashable, Gate | None], known: dict[Hashable, bool]
) -> FaultTree:
    """`gates` come each after their inputs. `known` has the leaves that are constant, and gains such gates."""
    kept = {}
    for name, gate in gates.items():
        assert gate is not None
        if known and not known.keys().isdisjoint(gate.inputs):
            needed = gate.needed - sum(known.get(below, False) for below in gate.inputs)
            gate = Gate(needed, tuple(below for below in gate.inputs if below not in known))
        if 0 < gate.needed <= len(gate.inputs):
            kept[name] = gate
        else:
            known[name] = gate.needed <= 0
    if top in known:
        raise InputError(
            f"the top {quote(top)} {'has always occurred' if known[top] else 'can never occur'}, whatever the "
            "basic events do. Check the house events and constants under it, or choose another --top."
        )
    return tree_under(top, kept) if known else FaultTree(top, kept)


def _truth_table(tree: FaultTree, events: Sequence[Hashable], *, negations: bool) -> int:
    """A bit for each state of the events: whether the top occurs. Without `negations`, negated events are true."""
    columns: list[int] = []
    states = 1
    for _ in events:
        columns = [*(column | column << states for column in columns), ((1 << states) - 1) << states]
        states *= 2
    always = (1 << states) - 1
    tables: dict[Hashable, int] = dict(zip(events, columns, strict=True))
    tables |= {Not(event): always ^ tables[event] if negations else always for event in events}
    for name, gate in tree.gates.items():
        tables[name] = at_least(gate.needed, [tables[below] for below in gate.inputs])
    return tables[tree.top]
