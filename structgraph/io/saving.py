"""Systems saved as TOML, and signatures as CSV or JSON."""

import json
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._util.checks import listing
from .._util.errors import InputError
from .._util.text import printable
from ..signature.given import FORMAT as SIGNATURE_FORMAT
from ..signature.given import GivenStructure
from ..signature.table import SignatureTable
from ..structure.fault_tree import TreeStructure
from ..structure.gates import Gate, as_written
from ..structure.structure import Structure
from .decoding import clean, squeezed
from .disk import PathLike, check_suffix, keep_if_input, write_whole
from .schema import FORMAT, UNITS
from .tables import signature_csv

_BESIDE_THE_STRUCTURE = ("limits", "dependence", "maintenance", "design")
_CONTROLS = re.compile("[\x7f-\x9f\u2028\u2029]")
"""The control characters and line separators that JSON leaves as they are."""
_ONE_LINE, _WRAPPED_LINE = 90, 96
"""The characters of a list that fit beside its key, and after an indent, in a line of about 100."""


def save_signature(signature: SignatureTable, path: PathLike) -> None:
    if check_suffix(path, ".csv", ".json") == ".csv":
        _check_headings(signature.types)
        text = signature_csv(signature)
        # Without the mark, Excel reads UTF-8 as the local code page.
        return write_whole(path, text.encode("ascii" if text.isascii() else "utf-8-sig"))
    try:
        saved = signature.to_dict(exact=True)
    except InputError:  # A rounded or sampled table has no counts.
        saved = signature.to_dict()
    saved = {"format": SIGNATURE_FORMAT, **saved, "complement": signature.complement.tolist()}
    return write_whole(path, (json.dumps(saved, allow_nan=False) + "\n").encode())


def _check_headings(types: Sequence[str]) -> None:
    """A table is read without its odd spaces, and some headings have a meaning, or suggest another delimiter."""
    read = Counter(clean(printable(name, keep="\t\n")) for name in types)
    if unfit := [
        name
        for name, count in read.items()
        if count > 1 or not name or squeezed(name) == "stderr" or re.search(r"^Unnamed: |[;|][\W_]*$", name)
    ]:
        raise InputError(
            f"a column headed {listing(unfit)} wouldn't be read back as a type. Save it as .json."
        )


def save_study(
    structure: Structure,
    document: Mapping[str, Any],
    positions: Mapping[Hashable, Any] | None,
    path: PathLike,
) -> None:
    """Write the system, with all else that `document` says, as a file that needs no other."""
    keep_if_input(path)
    check_suffix(path, ".toml")
    saved: dict[str, Any] = {"format": FORMAT, "name": structure.name}
    saved |= {key: document.get(key) for key in UNITS}
    types = {
        type_name: {
            key: value
            for key, value in document.get("types", {}).get(type_name, {}).items()
            if key != "components"
        }
        for type_name in structure.types
    }
    if isinstance(structure, GivenStructure):
        signature = structure.signature
        whole = signature.to_dict() | {"complement": signature.complement.tolist()}
        plain = (
            not signature.estimated and not ((signature.complement > 0) & (signature.complement < 1e-6)).any()
        )
        saved["signature"] = whole["phi"] if plain else {k: v for k, v in whole.items() if v is not None}
    else:
        saved |= _tree(structure) if isinstance(structure, TreeStructure) else _structure(structure)
        types = {
            type_name: {"components": list(map(_name, structure.types[type_name]))} | rest
            for type_name, rest in types.items()
        }
    saved["positions"] = {_name(node): list(point) for node, point in (positions or {}).items()}
    lines = [
        f"{key} = {_value(value)}" for key, value in saved.items() if not isinstance(value, dict) and value
    ]
    tables = {key: value for key, value in saved.items() if isinstance(value, dict) and value}
    for type_name, fields in types.items():
        options = fields.pop("options", {})
        tables[f"types.{_key(type_name)}"] = fields
        tables |= {
            f"types.{_key(type_name)}.options.{_key(name)}": option for name, option in options.items()
        }
    tables |= {f"groups.{_key(name)}": fields for name, fields in document.get("groups", {}).items()}
    tables |= {key: document[key] for key in _BESIDE_THE_STRUCTURE if document.get(key)}
    for heading, fields in tables.items():
        lines += ["", f"[{heading}]", *(f"{_key(key)} = {_value(value)}" for key, value in fields.items())]
    try:
        write_whole(path, "\n".join([*lines, ""]).encode())
    except UnicodeEncodeError:
        raise InputError(
            f"{Path(path)}: a name holds a broken character, which can't be saved. Rename it."
        ) from None


def _check_spelling(names: set[Hashable]) -> None:
    spelled = Counter(unicodedata.normalize("NFC", str(name)) for name in names)
    if clashes := [name for name, count in spelled.items() if count > 1 or not name]:
        raise InputError(
            f"in a file, {listing(clashes)} would be empty or name two things. Rename them first."
        )


def _tree(structure: TreeStructure) -> dict[str, Any]:
    top, used = structure.fault_tree
    gates = dict(reversed(list(used.items()))) | dict(structure.unused_gates)
    _check_spelling({*gates, *structure.components})
    written = {
        _name(name): as_written(Gate(gate.needed, tuple(map(_name, gate.inputs))))
        for name, gate in gates.items()
    }
    return {"top": str(top), "gates": written}


def _structure(structure: Structure) -> dict[str, Any]:
    parts = structure.assembly
    _check_spelling({*structure.network.labels, *structure.components, *parts.named})
    links: dict[str, Any] = {"edges": [], "arcs": [], "links": {}, "one_way_links": {}}
    for wire in parts.wires:
        ends = [_name(wire.start), _name(wire.end)]
        if wire.name is None:
            links["arcs" if wire.one_way else "edges"].append(ends)
        else:
            links["one_way_links" if wire.one_way else "links"][_name(wire.name)] = ends
    ends_keys = {
        key: list(map(_name, nodes)) if isinstance(nodes, list) else _name(nodes)
        for key, nodes in parts.end_keys().items()
    }
    untyped_links = any(wire.name not in parts.type_of for wire in parts.wires)
    return {
        # Text, because the node 0 must not be taken for an absent key.
        **{key: str(value) if value == 0 else value for key, value in ends_keys.items()},
        "junctions": [_name(node) for node in parts.junctions if node in parts.linked],
        "perfect_links": "rest" if untyped_links and parts.named.keys() & parts.type_of.keys() else None,
        **links,
        "votes": {_name(node): needed for node, needed in parts.votes.items()},
        "same": {_name(node): _name(component) for node, component in parts.same.items()},
    }


def _name(name: Hashable) -> int | str:
    return name if type(name) is int and abs(name) < 10**17 else str(name)


def _key(key: object) -> str:
    return str(key) if re.fullmatch(r"[A-Za-z0-9_-]+", str(key)) else _value(str(key))


def _value(value: Any, indent: str = "") -> str:
    """A TOML value. The TOML writers on PyPI give each end of each edge a line of its own."""
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{_key(key)} = {_value(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if not isinstance(value, list):
        return _CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", json.dumps(value, ensure_ascii=False))
    inner = indent + "    "
    cells = [_value(item, inner) for item in value]
    if sum(len(cell) + 2 for cell in cells) <= _ONE_LINE:
        return f"[{', '.join(cells)}]"
    per_line = max(1, _WRAPPED_LINE // (2 + max(map(len, cells))))
    rows = (", ".join(cells[at : at + per_line]) for at in range(0, len(cells), per_line))
    return "[\n" + "".join(f"{inner}{row},\n" for row in rows) + indent + "]"
