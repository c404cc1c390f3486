"""What an Open-PSA model defines, and which definition a name means where it stands."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from ..._util.checks import choice, listing, quote, suggest
from ..._util.errors import InputError
from ..decoding import clean
from ..source import Source

NOTES = ("label", "attributes")
_EVENTS = ("define-gate", "define-basic-event", "define-house-event")
_EVENT_TREES = (
    "define-event-tree",
    "define-initiating-event",
    "define-initiating-event-group",
    "define-consequence",
    "define-consequence-group",
    "define-rule",
)
SKIPPED = {
    **dict.fromkeys(_EVENT_TREES, "event trees"),
    **dict.fromkeys(("define-alignment", "define-mission"), "mission phases"),
    **dict.fromkeys(("define-extern-library", "define-extern-function"), "external functions"),
}
_KNOWN = (
    *_EVENTS,
    "define-parameter",
    "define-CCF-group",
    "define-fault-tree",
    "define-component",
    "model-data",
)


class Definition(NamedTuple):
    element: Element
    scope: str
    """The path of its containers, with a dot after each."""
    private: bool


def name_of(element: Element) -> str:
    name = element.get("name", "")
    if not (name.isascii() and name.isidentifier()) and not (name := clean(name)):
        raise InputError(f"a <{element.tag}> has no name. Give it one.")
    return name


def content(element: Element) -> list[Element]:
    """Its children, but for labels and attributes."""
    return [child for child in element if child.tag not in NOTES]


class Names:
    """One name space. A public element goes by its name, and a private one by its full path."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.defined: dict[str, Definition] = {}
        self._by_path: dict[str, str] = {}
        self._passed_over: set[str] = set()

    def add(self, definition: Definition) -> str:
        name = name_of(definition.element)
        key = definition.scope + name if definition.private else name
        if key in self.defined:
            self.source.assume(f"{quote(key)} is defined twice. As the standard says, the last one counts.")
        self.defined[key], self._by_path[definition.scope + name] = definition, key
        return key

    def find(self, name: str, scope: str) -> str | None:
        """Within its own container first, then as a public name or a full path, then in the outer containers."""
        if local := self._by_path.get(scope + name):
            return local
        public, outer = name if name in self.defined else self._by_path.get(name), None
        while outer is None and scope:
            scope = scope[: scope.rfind(".", 0, -1) + 1]
            outer = self._by_path.get(scope + name)
        if public and outer and public != outer and outer not in self._passed_over:
            self._passed_over.add(outer)
            self.source.assume(
                f"within an inner component, {quote(name)} was taken for {quote(public)} and not for the private "
                f"{quote(outer)}. If that one is meant, give its full path."
            )
        return public or outer

    def ending_in(self, name: str) -> list[str]:
        """The private elements that a name might be meant for."""
        return [key for key in self.defined if key.endswith(f".{name}")]


class Definitions:
    def __init__(self, source: Source, root: Element) -> None:
        self.events, self.parameters = Names(source), Names(source)
        self.groups: list[Definition] = []
        self._skipped: dict[str, list[str]] = {}
        self._collect(root, "", private=False)
        for what, names in self._skipped.items():
            source.assume(f"{what} were skipped ({listing(names)}). Only the fault trees are read.")

    def _collect(self, container: Element, scope: str, private: bool) -> None:
        for element in content(container):
            tag, role = element.tag, element.get("role")
            hidden = (
                private if role is None else choice("role", role.strip(), ("public", "private")) == "private"
            )
            if tag in _EVENTS:
                self.events.add(Definition(element, scope, hidden))
            elif tag == "define-parameter":
                self.parameters.add(Definition(element, scope, hidden))
            elif tag == "define-CCF-group":
                self.groups.append(Definition(element, scope, hidden))
            elif tag in ("define-fault-tree", "define-component"):
                self._collect(element, f"{scope}{name_of(element)}.", hidden)
            elif tag == "model-data":
                self._collect(element, scope, hidden)
            elif tag in SKIPPED:
                self._skipped.setdefault(SKIPPED[tag], []).append(element.get("name", ""))
            elif tag == "define-substitution":
                raise InputError(
                    f"the substitution {quote(element.get('name', ''))} rewrites cut sets, which a coherent "
                    "tree can't do. Remove it, and write what it means into the gates."
                )
            else:
                raise InputError(
                    f"<{tag}> is no part of an Open-PSA <{container.tag}>.{suggest(tag, _KNOWN)}"
                )
