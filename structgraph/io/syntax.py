"""TOML, JSON and XML, parsed only once their nesting is known to be within the cap."""

import json
import re
import tomllib
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from .._util.caps import Caps, check_cap
from .._util.checks import quote
from .._util.errors import InputError

# An open string runs to the end, so that no text is scanned twice.
STRING = r'"(?:[^"\\]|\\.)*+"?'
_TOML_TEXT = (
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|\'\'\'(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?|#[^\n]*|''' + STRING
)
ENTITY = " entity"
"""The tag that stands for an entity which names a file. No element of a file can have it."""


def check_nesting(text: str, skipped: str, caps: Caps) -> str:
    """Refuse deep brackets. Returns the text without what `skipped` matches: its strings and comments."""
    bare = re.sub(skipped, "_", text, flags=re.S)
    depth = 0
    for bracket in re.finditer(r"[\[\]{}]", bare):
        depth = depth + 1 if bracket[0] in "[{" else max(depth - 1, 0)
        check_depth(depth, caps)
    return bare


def check_depth(depth: int, caps: Caps) -> None:
    check_cap("the file has more levels of nesting", depth, caps, "nesting")


def parse_toml(text: str, caps: Caps) -> dict[str, Any]:
    bare = check_nesting(text, _TOML_TEXT, caps)
    for dotted in re.finditer(r"\.[\w \t.-]+", bare):
        check_depth(dotted[0].count("."), caps)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise InputError(f"this isn't valid TOML: {error}. Text needs quotes, and lists commas.") from None


def parse_json(text: str, caps: Caps) -> Any:
    check_nesting(text, STRING, caps)
    try:
        return json.loads(text, object_pairs_hook=_unique)
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"this isn't valid JSON: {error}. Mend it, or export it again.") from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    by_key: dict[str, Any] = {}
    for key, value in pairs:
        if by_key.setdefault(key, value) != value and by_key[key] is not value:
            raise ValueError(f"the key {quote(key)} is there twice")
    return by_key


def xml_parser(caps: Caps, builder: TreeBuilder | None = None) -> expat.XMLParserType:
    """A parser that refuses entities and deep nesting. Tags lose their prefixes, and gain their line."""
    parser, depth = expat.ParserCreate(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        check_depth(depth, caps)
        if builder:
            builder.start(tag.rpartition(":")[2], attributes | {" line": str(parser.CurrentLineNumber)})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if builder:
            builder.end(tag.rpartition(":")[2])

    def entity(name: str, *_: object) -> None:
        raise InputError(
            f"line {parser.CurrentLineNumber} has the XML entity {quote(name)}, and entities are never "
            "expanded. Write its text in its place."
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    if builder:
        parser.CharacterDataHandler = builder.data
    return parser


def _mark_file_entities(parser: expat.XMLParserType, builder: TreeBuilder) -> None:
    refuse = parser.EntityDeclHandler
    assert refuse is not None

    def declared(name: str, is_parameter: bool, text: str | None, *rest: Any) -> None:
        if is_parameter or text is not None:
            refuse(name, is_parameter, text, *rest)

    def used(_context: str, _base: str | None, file: str | None, _public: str | None) -> int:
        builder.start(ENTITY, {"file": file or ""})
        builder.end(ENTITY)
        return 1

    parser.EntityDeclHandler, parser.ExternalEntityRefHandler = declared, used


def parse_xml(text: str, caps: Caps, *, file_entities: bool = False) -> Element:
    """With `file_entities`, an entity that names a file becomes an element `ENTITY`. The file isn't opened."""
    builder = TreeBuilder()
    parser = xml_parser(caps, builder)
    if file_entities:
        _mark_file_entities(parser, builder)
    # Under a DTD that lies elsewhere, expat would drop an unknown entity from an attribute without a word.
    text = re.sub(r"<!DOCTYPE[^\[<>]*>", lambda match: "\n" * match[0].count("\n"), text.lstrip(), count=1)
    try:
        parser.Parse(text, True)
    except (expat.ExpatError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"this isn't valid XML: {error}. Mend it, or export it again.") from None
    return builder.close()
