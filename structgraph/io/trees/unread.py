"""What an Open-PSA file says in places that aren't read."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ..._util.checks import listing
from ..remarks import speaks_of_failure
from ..source import Source
from .definitions import NOTES, SKIPPED

_ANYWHERE = {"name", "role", "id", "label", "description", "comment", "xmlns", " line"}
_VALUES = ("float", "int", "bool", "constant")
_ATTRIBUTES = {
    **dict.fromkeys(_VALUES, ("value", "unit")),
    **dict.fromkeys(("define-parameter", "parameter", "system-mission-time", "mission-time"), ("unit",)),
    **dict.fromkeys(("event", "gate", "basic-event", "house-event"), ("type",)),
    "atleast": ("min",),
    "cardinality": ("min", "max"),
    "define-CCF-group": ("model",),
    "factor": ("level",),
}
_LEAVES = (*_VALUES, "parameter", "system-mission-time", "mission-time")
_CHILDREN = {
    **dict.fromkeys((*_LEAVES, "event", "gate", "basic-event", "house-event"), ()),
    "define-CCF-group": ("members", "distribution", "factors", "factor"),
    "factors": ("factor",),
}
"""In any other element, each child is either read or refused."""


def tell_of_unread(source: Source, root: Element) -> None:
    if unread := dict.fromkeys(_unread_under(root)):
        source.assume(
            f"{listing(unread)} was not read, though it could change the answer. Say it with the standard's "
            "gates and expressions, or remove it."
        )


def _unread_under(parent: Element) -> Iterator[str]:
    for element in parent:
        tag = element.tag
        if tag in NOTES:
            names = (note.get("name", "") for note in element)
            yield from (f"<attribute name={name}>" for name in names if speaks_of_failure(name))
        elif tag not in _CHILDREN.get(parent.tag, (tag,)):
            yield f"<{tag}> in <{parent.tag}>"
        elif tag not in SKIPPED:
            for key in element.attrib:
                # One with a prefix belongs to XML itself, or to an editor.
                if key not in _ANYWHERE and key not in _ATTRIBUTES.get(tag, ()) and not {":", "}"} & set(key):
                    yield f"{key} of <{tag}>"
            if len(element):
                yield from _unread_under(element)
