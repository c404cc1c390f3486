"""The Open-PSA Model Exchange Format: its fault trees, with their laws and common-cause groups."""

from collections.abc import Hashable
from xml.etree.ElementTree import Element

from ..._util.checks import listing, quote, suggest, whole
from ..._util.errors import InputError
from ...structure.gates import Gate, choose_top
from ..disk import blamed_on
from ..source import Source
from .ccf import causes
from .definitions import Definition, Definitions, content, name_of
from .document import Event, TreeDocument, read_number, tree_document
from .expressions import Expressions, only_child, truth
from .formulas import CONNECTIVES, Formulas, Not, constant, unsigned
from .includes import ROOTS, whole_model
from .unread import tell_of_unread

_REFERENCES = ("gate", "basic-event", "house-event", "event")


def read_open_psa(source: Source, top: str | None) -> TreeDocument:
    root = whole_model(source)
    if root.tag not in ROOTS:
        raise InputError(f"the file has <{root.tag}> in place of <opsa-mef>. Export it as Open-PSA XML.")
    model = _Model(source, Definitions(source, root))
    chosen = model.top(top)
    model.expand_groups(chosen)
    title = model.events.defined[chosen].scope.partition(".")[0] or chosen
    document = tree_document(source, title, model.formulas.coherent_tree(chosen), model.event)
    model.expressions.tell_assumptions()
    tell_of_unread(source, root)
    return document | ({"time_unit": "h"} if model.expressions.in_hours else {})


class _Model:
    def __init__(self, source: Source, definitions: Definitions) -> None:
        self.source, self.events = source, definitions.events
        self.expressions, self.formulas = Expressions(source, definitions.parameters), Formulas()
        self._groups: list[tuple[Definition, list[str]]] = []
        self._grouped: set[str] = set()
        self._of_groups: dict[Hashable, Event] = {}
        self._references: dict[str, list[str]] = {}
        """For each gate, the events that its formula names."""
        for group in definitions.groups:
            with blamed_on(f"common-cause group {quote(name_of(group.element))}"):
                self._groups.append((group, self._members(group)))
        for key, (element, scope, _) in self.events.defined.items():
            if element.tag == "define-gate":
                self._references[key] = []
                with blamed_on(f"gate {quote(key)}"):
                    self.formulas.gates[key] = self._formula(only_child(element), key, scope)
            elif element.tag == "define-house-event":
                with blamed_on(f"house event {quote(key)}"):
                    self.formulas.gates[key] = constant(bool(content(element)) and truth(only_child(element)))

    def _defined_as(self, key: str) -> str:
        return self.events.defined[key].element.tag.removeprefix("define-")

    def _members(self, group: Definition) -> list[str]:
        """A group defines its members, unless something else has."""
        members = []
        for element in group.element.findall("members/*"):
            key = self.events.find(name_of(element), group.scope)
            if key is None or (group.private and self.events.defined[key].scope != group.scope):
                key = self.events.add(Definition(element, group.scope, group.private))
            if key in self._grouped or self._defined_as(key) not in ("basic-event", "event"):
                raise InputError(
                    f"its member {quote(key)} must be a basic event, and in one group only once."
                )
            if content(self.events.defined[key].element):
                self.source.assume(
                    f"{quote(key)} has a probability of its own, but that of its common-cause group was taken."
                )
            self._grouped.add(key)
            members.append(key)
        if len(members) < 2:
            raise InputError("it needs at least two <members>.")
        return members

    def _formula(self, element: Element, owner: str, scope: str) -> Gate:
        tag = element.tag
        if tag in _REFERENCES:
            return Gate(1, (self._reference(element, owner, scope),))
        if tag in ("constant", "bool"):
            return constant(truth(element))
        if tag not in CONNECTIVES:
            raise InputError(
                f"<{tag}> is no static gate.{suggest(tag, (*CONNECTIVES, *_REFERENCES))} Dynamic gates aren't "
                "read: for spares that wait, give their type standby in a system file."
            )
        inputs = [
            self._reference(child, owner, scope)
            if child.tag in _REFERENCES
            else self.formulas.inner(owner, self._formula(child, owner, scope))
            for child in element
        ]
        bounds = {"atleast": ["min"], "cardinality": ["min", "max"]}.get(tag, [])
        counts = [whole(key, read_number(f"the {key} of <{tag}>", element.get(key))) for key in bounds]
        return self.formulas.connect(owner, tag, inputs, *counts)

    def _reference(self, element: Element, owner: str, scope: str) -> str:
        name, wanted = name_of(element), element.get("type", element.tag).strip()
        key = self.events.find(name, scope)
        if key is None:
            # The standard lets a basic event go undeclared.
            if wanted not in ("basic-event", "event"):
                hint = suggest(name, self.events.ending_in(name) or self.events.defined)
                raise InputError(
                    f"its input, the {wanted} {quote(name)}, is not defined.{hint} If the model goes on in another "
                    'file, add <include file="NAME.xml"/>.'
                )
            return name
        if wanted != "event" and self._defined_as(key) not in (wanted, "event"):
            raise InputError(
                f"it names {quote(name)} as a {wanted}, but that is a {self._defined_as(key)}. Mend one."
            )
        self._references[owner].append(key)
        return key

    def top(self, asked: str | None) -> str:
        if not self._references:
            raise InputError("the file defines no gate. Give the file that holds the fault tree.")
        if asked is not None:
            meant = [key] if (key := self.events.find(asked, "")) else self.events.ending_in(asked)
            if len(meant) > 1:
                raise InputError(f"the top {quote(asked)} could be {listing(meant)}. Give its full path.")
            asked = meant[0] if meant else asked
        return str(choose_top(self._references, asked))

    def expand_groups(self, top: str) -> None:
        """Put a gate over its causes in the place of each member of a group that the top depends on."""
        if not self._groups:
            return
        gates = self.formulas.gates
        under = dict.fromkeys(map(unsigned, self.formulas.under(top)))
        used = {unsigned(below) for name in under for below in gates[name].inputs}
        places: dict[Hashable, Hashable] = {}
        for group, members in self._groups:
            if used.isdisjoint(members):
                continue
            strikes: dict[str, list[Hashable]] = {member: [] for member in members}
            with blamed_on(f"common-cause group {quote(name_of(group.element))}"):
                for name, event, struck in causes(group, members, self.expressions, self.source.caps):
                    self._of_groups[name] = event
                    for member in struck:
                        strikes[member].append(name)
            for member, names in strikes.items():
                places[member] = self.formulas.inner(member, Gate(1, tuple(names)))
                places[Not(member)] = Not(places[member])
        for name in under:
            gates[name] = Gate(gates[name].needed, tuple(places.get(key, key) for key in gates[name].inputs))
        self._tell_of_idle_members()

    def _tell_of_idle_members(self) -> None:
        """A misspelt or private member is a new event, and the one that was meant would stay independent."""
        named = {key for keys in self._references.values() for key in keys}
        for group, members in self._groups:
            if idle := [member for member in members if member not in named]:
                self.source.assume(
                    f"the common-cause group {quote(name_of(group.element))} has {listing(idle)}, which no gate "
                    "takes as an input. If a basic event of the tree is meant, check its name and its role."
                )

    def event(self, key: str) -> Event:
        if key in self._of_groups:
            return self._of_groups[key]
        definition = self.events.defined.get(key)
        if definition is None or not content(definition.element):
            return Event(None)
        with blamed_on(f"basic event {quote(key)}"):
            return self.expressions.event(only_child(definition.element), definition.scope)
