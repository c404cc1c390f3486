"""From a file and the user's instructions to a system, whatever the file's format."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from .._util.checks import flag, listing, whole
from .._util.errors import InputError
from ..signature.table import SignatureTable
from ..structure.ends import check_ends, either_side, with_ends
from ..structure.structure import Structure
from .disk import blamed_on, note_input
from .formats import FORMATS, TREES, format_of, refuse_other_than_toml
from .graphs.graph import Asked
from .graphs.inline import inlined
from .lives.in_system_file import with_records
from .names import read_keys, read_name
from .schema import FORMAT, GRAPH_KEYS, KEYS, SHAPES, read_units, table
from .signatures import from_lists, read_signature
from .source import LAW_OF, Reading, Source
from .structure import read_positions, read_structure
from .syntax import parse_toml
from .variations import with_settings


@dataclass(frozen=True)
class Opened:
    document: dict[str, Any]
    """The system file as it was written; empty for a file of another format."""
    resolved: Mapping[str, Any]
    """The same with the files that it names spelled out, and with the flags applied."""
    structure: Structure
    positions: dict[Any, tuple[float, float]]


def open_file(source: Source, keys: Mapping[str, Any], settings: object = None) -> Opened:
    """These `keys` of the system file, the source's instructions and the `settings` of --set override the file."""
    written, document = _documents(source, keys)
    document = with_records(document, read_units(document), source, partial(_beside, source))
    if settings is not None:
        document = with_settings(document, settings)
    structure = read_structure(document, source.caps)
    structure.captions = read_keys("the labels", document.get("captions", {}))
    return Opened(written, document, structure, read_positions(document, structure))


def _documents(source: Source, keys: Mapping[str, Any]) -> tuple[dict[str, Any], Mapping[str, Any]]:
    """The file as it was written, and with the graph or signature that it names."""
    check_ends(keys)
    if source.path.suffix.lower() == ".toml":
        # The instructions are then meant for the file that this one names.
        written = _system_file(source.aside(source.path))
    elif (file_format := format_of(source)) == "toml":
        written = _system_file(source)
    elif file_format in TREES:
        return {}, _with_tree(source, file_format, keys)
    else:
        return {}, _with_graph(source, dict(keys))
    document = with_ends(written, keys)
    check_ends(document)
    key = next((key for key in ("edges", "signature") if isinstance(document.get(key), str)), None)
    reading = _reading(source, document)
    if key is None:
        if idle := _for_graphs(reading):
            raise InputError(f"{listing(idle)} is only for a graph file, and edges names none. Leave it out.")
        if "signature" in document:
            document["signature"] = from_lists(document["signature"], _types(document), source.caps)
        return written, document
    named = replace(source, path=_beside(source, document[key]), reading=reading)
    if key == "edges" and (shapes := document.keys() & set(SHAPES)):
        raise InputError(f'{listing(shapes)} takes the place of "edges". Give one or the other.')
    with blamed_on(named.path):
        if key == "edges":
            document = _with_graph(named, {name: value for name, value in document.items() if name != key})
        else:
            document[key] = read_signature(named, _types(document))
    return written, document


def _system_file(source: Source) -> dict[str, Any]:
    try:
        document = parse_toml(source.text, source.caps)
    except InputError:
        refuse_other_than_toml(source)
        raise
    if whole("format", document.get("format", FORMAT), least=1) > FORMAT:
        raise InputError(f"format {document['format']} is newer than this structgraph reads. Upgrade it.")
    table("the top level", document, KEYS["the top level"])
    for type_name, fields in table("types", document.get("types", {})).items():
        table(f"[types.{type_name}]", fields, KEYS["a type"])
    return document


def _for_graphs(reading: Reading) -> list[str]:
    """The instructions that were given, and that only a graph file has a use for."""
    return [
        name
        for name, value in vars(reading).items()
        if value is not None and name not in ("encoding", "format")
    ]


def _types(document: Mapping[str, Any]) -> list[str]:
    return list(document.get("types", ()))


def _reading(source: Source, document: Mapping[str, Any]) -> Reading:
    stored = table("[reading]", document.get("reading", {}), vars(source.reading))
    if isinstance(stored.get("types"), str):
        stored["types"] = _beside(source, stored["types"])
    asked = {key: value for key, value in vars(source.reading).items() if value is not None}
    if "param" in asked and isinstance(stored.get("param"), Mapping):
        asked["param"] = _merged(stored["param"], asked["param"])
    return Reading(**stored | asked)


def _merged(stored: Mapping[str, Any], asked: Mapping[str, Any]) -> dict[str, Any]:
    """The flags override the file key by key, and a lifetime that they give replaces the file's."""
    replaced = set[str]()
    for key in asked.keys() & LAW_OF.keys():
        replaced.update(other for other in LAW_OF if {key, other} != {"shape", "scale"})
    return {key: column for key, column in stored.items() if key not in replaced} | dict(asked)


def _beside(source: Source, name: str) -> Path:
    """A path that a system file gives, perhaps with the backslashes of Windows."""
    path = note_input(source.path.parent / name.replace("\\", "/"))
    try:
        unfit = path.exists() and not path.is_file()
    except OSError:
        unfit = False
    if unfit:  # Reading a pipe or a terminal would wait for ever.
        raise InputError(f"{path} is no ordinary file. Name a graph file or a table.")
    return path


def _with_tree(source: Source, file_format: str, keys: Mapping[str, Any]) -> dict[str, Any]:
    if idle := [key for key in keys if key != "top"] + _for_graphs(source.reading):
        raise InputError(f"this is a fault tree, which has no use for {listing(idle)}. Leave it out.")
    return TREES[file_format](source, str(read_name("top", keys["top"])) if "top" in keys else None)


def _with_graph(source: Source, document: dict[str, Any]) -> dict[str, Any]:
    file_format = format_of(source)
    if file_format in TREES:
        raise InputError(
            "this is a fault tree, but edges must name a graph file. `structgraph save` makes a system file of it."
        )
    if "top" in document:
        raise InputError("top is only for a fault tree, and this is none. Leave it out.")
    reader = FORMATS[file_format][2]
    if reader is None:
        raise InputError("this is a system file, but edges must name a graph file.")
    ends = document.get("terminals", [node for side in either_side(document) for node in side])
    directed = flag("directed", document["directed"]) if "directed" in document else None
    content = reader(source, Asked(list(map(str, ends)) if isinstance(ends, list) else [], directed))
    if not isinstance(content, SignatureTable):
        return inlined(source, content, document)
    given = [key for key in ("components", "types", "param") if getattr(source.reading, key) is not None]
    if idle := [key for key in (*GRAPH_KEYS, "types") if key in document] + given:
        raise InputError(
            f"this is a signature, which has no use for {listing(idle)}. A system file names one with "
            "signature = ...; if the rows are links, give --columns."
        )
    return document | {"signature": content}
