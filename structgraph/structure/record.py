"""The record that a networkx graph carries of its system: the arguments of `from_graph` but the links.

It is one JSON text, since GraphML holds nothing but text and numbers, and GML no keys but plain words.
"""

import json
from collections.abc import Callable, Hashable, Mapping
from typing import Any

Record = dict[str, Any]
_TABLES = ("types", "votes", "same")


def packed(record: Record) -> str:
    return json.dumps(record | {key: list(record[key].items()) for key in _TABLES}, default=str)


def unpacked(stored: object) -> Record | None:
    """The record from its JSON's value, with tuples as names where that has lists; None if it is damaged."""
    if not isinstance(stored, Mapping):
        return None
    try:
        tables = {key: stored.get(key) or {} for key in _TABLES}
        for key, table in tables.items():
            if not isinstance(table, Mapping):
                tables[key] = {_hashable(name): value for name, value in table}
        record = renamed({**stored, **tables}, _hashable)
        hash(tuple(names_in(record)))
    except (TypeError, ValueError):
        return None
    return record


def as_recorded(name: Hashable) -> Hashable:
    """What a name is once it has been packed and unpacked."""
    if isinstance(name, tuple):
        return tuple(map(as_recorded, name))
    return name if name is None or isinstance(name, str | int | float) else str(name)


def renamed(record: Record, rename: Callable[[Any], Any]) -> Record:
    """The record with each name of a node, link or component put through `rename`."""
    new: Record = {key: record[key] for key in ("name", "perfect_links") if key in record}
    new |= {key: rename(record[key]) for key in ("source", "sink") if key in record}
    new |= {
        key: list(map(rename, record[key]))
        for key in ("sources", "sinks", "terminals", "junctions")
        if record.get(key)
    }
    new["types"] = {type_name: list(map(rename, names)) for type_name, names in record["types"].items()}
    new["votes"] = {rename(node): needed for node, needed in record["votes"].items()}
    new["same"] = {rename(node): rename(part) for node, part in record["same"].items()}
    return new


def names_in(record: Record) -> list[Any]:
    names: list[Any] = []
    renamed(record, names.append)
    return names


def _hashable(name: Any) -> Any:
    return tuple(map(_hashable, name)) if isinstance(name, list) else name
