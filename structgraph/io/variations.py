"""The values that a sweep or --set gives to numbers of a system file, and the documents that result."""

import itertools
import math
import numbers
from collections.abc import Mapping
from typing import Any

from .._util.checks import listing, quote, suggest, warn
from .._util.errors import InputError, TooLargeError
from .._util.keys import LAWS_OF_A_TYPE, key_at
from .._util.units import Units, split_duration
from ..structure.links import items
from .causes import is_cold
from .disk import blamed_on
from .schema import read_units, rivals
from .schema import table as read_table

Values = dict[str, Any]
MOST_ROWS = 100_000
"""Each row of a sweep is a search, so more than this is likely a slip in a range."""
_PARTS = ("types", "dependence", "groups", "maintenance", "limits", "design", "at_least", "votes")


def combinations(vary: Any, units: Units) -> list[Values]:
    """Every combination of the values that `vary` gives, as in `Study.sweep`. Times become plain numbers."""
    if not isinstance(vary, Mapping) or not vary:
        raise InputError(
            'vary must give values for some numbers of the file, as in {"dependence.theta": [1, 2]}.'
        )
    axes, seen = [], set[str]()
    for key, given in vary.items():
        keys = key if isinstance(key, tuple) else (key,)
        steps = [
            items(f"each value of {quote(key)}", v, "(1, 2)") if keys is key else [v]
            for v in items(f"the values of {quote(key)}", given, "[1, 2]")
        ]
        if (
            not steps
            or any(len(step) != len(keys) for step in steps)
            or not all(isinstance(k, str) for k in keys)
        ):
            raise InputError(f"{quote(key)} must be a key of the file, with at least one value for each key.")
        if seen & set(keys):
            raise InputError(f"{listing(seen & set(keys))} is varied twice. Give it once.")
        seen |= set(keys)
        axes.append([{k: _plain(k, v, units) for k, v in zip(keys, step, strict=True)} for step in steps])
    _refuse_rivals(seen)
    if (count := math.prod(map(len, axes))) > MOST_ROWS:
        raise TooLargeError(f"the sweep has {count:,} rows, more than {MOST_ROWS:,}. Vary fewer values.")
    return [
        {key: value for part in parts for key, value in part.items()} for parts in itertools.product(*axes)
    ]


def with_settings(document: Mapping[str, Any], settings: object) -> dict[str, Any]:
    """The document with one value for each of some dotted paths, as in `load`."""
    if not isinstance(settings, Mapping) or not all(isinstance(path, str) for path in settings):
        raise InputError(
            f'set must give values by their keys, as in {{"types.A.stock": 2}}, not {quote(settings)}.'
        )
    _refuse_rivals(set(settings))
    for path in sorted(settings, key=_is_of_option):
        with blamed_on(f"--set {path}"):
            document = changed(document, {path: _plain(path, settings[path], read_units(document))})
    return dict(document)


def _is_of_option(path: str) -> bool:
    """These go last, so that an option that takes a table from its type takes it as changed."""
    return ".options." in path


def _refuse_rivals(paths: set[str]) -> None:
    for path in sorted(paths):
        stem, _, last = path.rpartition(".")
        if twice := paths & {f"{stem}.{rival}" for rival in rivals(last)}:
            raise InputError(f"{path} and {min(twice)} say the same thing. Give only one of them.")


def _plain(key: str, value: Any, units: Units) -> Any:
    """A value as TOML and JSON would hold it."""
    if split_duration(value):
        if key_at(key).holds != "time":
            raise InputError(f"{key} is no time, so it can't be {quote(value)}. Give a plain number.")
        value = units.duration(key, value)
    if isinstance(value, str | bool):
        return value
    if not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(f"a value must be a finite number, not {quote(value)}.")
    return int(value) if isinstance(value, numbers.Integral) else float(value)


def changed(original: Mapping[str, Any], values: Values) -> dict[str, Any]:
    """A copy of the document with these values at their dotted paths."""
    document = dict(original) | {key: _copied(original[key]) for key in _PARTS if key in original}
    for path in sorted(values, key=_is_of_option):
        _prepare_options(document.get("types", {}), path)
        if (top := path.partition(".")[0]) not in _PARTS:
            raise InputError(f"a key must start with one of {listing(_PARTS)}.{suggest(top, _PARTS)}")
        table, rest = document, path
        # A type's name may hold a dot, so the keys that are there decide where the path parts.
        while "." in rest and rest not in table:
            existing = max((key for key in table if rest.startswith(f"{key}.")), key=len, default=None)
            if not existing and path in (f"design.spares.{rest}", f"design.parts.{rest}"):
                break  # The rest is a new entry's name, which holds a dot.
            key = existing or rest.partition(".")[0]
            if key == "standby" and is_cold(table.get(key)):
                table[key] = {}
            if key == "standby" and table.get(key) is False:
                raise InputError(
                    'this option has standby = false. To let its spares wait, write standby = "cold".'
                )
            if key == "standby" and not existing:
                raise InputError(
                    'this type has no standby, so its spares are active. Add standby = "cold" to it.'
                )
            if not (existing or table is document or key in ("uses", "spares", "parts")) or not isinstance(
                table.setdefault(key, {}), dict
            ):
                types = table if table is document.get("types") else {}
                split = [name for name in types if name.startswith(f"{key}_")]
                hint = f" If --param split that type, name one of {listing(split, 4)}." if split else ""
                raise InputError(f"the file has no table {quote(key)} there.{hint or suggest(key, table)}")
            table, rest = table[key], rest[len(key) + 1 :]
        named = any(table is document.get(key) for key in ("types", "groups", "design"))
        is_table = named or (table is document and rest != "at_least")
        if is_table or isinstance(table.get(rest), dict | list) or is_cold(table.get(rest)):
            raise InputError(f"{quote(path)} is no single number. Name one within it.")
        if top in ("dependence", "groups") or any(f".{law}." in path for law in LAWS_OF_A_TYPE):
            for rival in rivals(rest):
                table.pop(rival, None)
        if path.endswith(f".uses.{rest}") and rest not in (known := _resources(original)):
            warn(f"{path} adds a resource that no type uses.{suggest(rest, known)}")
        table[rest] = values[path]
    return document


def _resources(document: Mapping[str, Any]) -> list[str]:
    """Those named in any `uses`, at any depth."""
    tables = [value for value in document.values() if isinstance(value, dict)]
    uses = document.get("uses")
    return [
        *(uses if isinstance(uses, dict) else ()),
        *(name for table in tables for name in _resources(table)),
    ]


def _copied(value: Any) -> Any:
    """Unlike `copy.deepcopy`, this parts the tables that several types share, so that a path changes only one."""
    return {key: _copied(item) for key, item in value.items()} if isinstance(value, dict) else value


def _prepare_options(types: Mapping[str, Any], path: str) -> None:
    """Give an option its own copy of a table that the path enters, and refuse a number that no option takes."""
    for type_name, fields in types.items():
        if not path.startswith(stem := f"types.{type_name}.") or not (options := fields.get("options")):
            continue
        # With --set the file isn't checked yet. Whatever is malformed is named when it is read.
        if not isinstance(options, dict) or not all(isinstance(option, dict) for option in options.values()):
            continue
        for (name, option), key in itertools.product(options.items(), (*LAWS_OF_A_TYPE, "standby")):
            if path.startswith(f"{stem}options.{name}.{key}.") and key in fields:
                option.setdefault(key, _copied(fields[key]))
        key, _, within = (rest := path.removeprefix(stem)).partition(".")
        if all(
            within in read_table(key, option.get(key, {})) if key == "uses" else key in option
            for option in options.values()
        ):
            raise InputError(
                f"every option of type {quote(type_name)} has its own {rest if key == 'uses' else key}, so this would "
                f"change nothing. Name one of theirs, such as {stem}options.{next(iter(options))}.{rest}."
            )
