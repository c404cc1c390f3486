"""A system file's types with the numbers that `param` gives their parts. Parts that differ get types of their own."""

import copy
from collections.abc import Mapping
from typing import Any

from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..._util.units import Units
from ..schema import read_law, read_units, rivals, table
from ..source import LAW_OF, Source
from .params import Params

Fields = dict[str, Any]
Numbers = tuple[tuple[str, float], ...]
"""A part's keys with their values."""


def with_params(source: Source, document: Mapping[str, Any], params: Params) -> dict[str, Any]:
    """The document with the numbers written into its types, which must list their components."""
    units = params.settle_units(read_units(document))
    if units.time:
        document = {**document, "time_unit": units.time}
    types, successors = dict[str, Fields](), dict[str, list[str]]()
    stored = table("param", document.get("reading", {}).get("param", {}))
    flagged = [key for key, column in params.columns.items() if stored.get(key) != column]
    taken = set(document["types"])
    taken.update(str(name) for fields in document["types"].values() for name in _members(fields))
    for type_name, fields in document["types"].items():
        given = {str(name): params.given(str(name)) for name in _members(fields)}
        if LAW_OF.keys().isdisjoint(flagged) and _has_other_law(fields, given, units):
            source.assume(
                f"type {quote(type_name)} keeps the system file's law, so its lifetimes in the table were not read."
            )
            given = {name: [key for key in keys if key not in LAW_OF] for name, keys in given.items()}
        _check_cells(type_name, fields, given, params)
        alike: dict[Numbers, list[Any]] = {}
        for name in _members(fields):
            cells = {key: params.value(str(name), key, units) for key in given[str(name)]}
            alike.setdefault(_in_series(str(name), fields, cells), []).append(name)
        if not any(alike):
            types[type_name] = fields
            continue
        _check_type(source, type_name, fields, alike)
        successors[type_name] = _names(type_name, alike, taken) if len(alike) > 1 else [type_name]
        for new, (numbers, members) in zip(successors[type_name], alike.items(), strict=True):
            types[new] = _with_numbers(fields, dict(numbers)) | {"components": members}
        if "stock" in dict(next(iter(alike))):
            _tell_of_stock(source, type_name, {new: types[new] for new in successors[type_name]})
    if "quantity" in params.columns:
        source.assume(
            "the units of a quantity fail independently, and are one component. So a spare is a whole set of them, "
            "and a price in a system file is that of the set."
        )
    _tell_of_zero_rates(source, types, params)
    return {**document, "types": types} | _groups(document, successors)


def _members(fields: Fields) -> list[Any]:
    """Whatever else is there is reported when the system is built."""
    return fields["components"] if isinstance(fields["components"], list) else []


def _has(fields: Fields, key: str) -> bool:
    """Whether the system file gives this key to the type, or to its options."""
    return any(key in keys for keys in (fields, *_options(fields)))


def _options(fields: Fields) -> list[Mapping[str, Any]]:
    if not isinstance(options := fields.get("options"), Mapping):
        return []
    return [option for option in options.values() if isinstance(option, Mapping)]


def _has_other_law(fields: Fields, given: Mapping[str, list[str]], units: Units) -> bool:
    """Whether the type has a whole law of its own, and none that the columns give numbers for."""
    stated = fields.get("lifetime")
    laws = {LAW_OF[key] for keys in given.values() for key in keys if key in LAW_OF}
    if not laws or not isinstance(stated, Mapping):
        return False
    if "data" in stated:
        return True
    try:
        read_law(stated, units=units)
    except InputError:
        return False
    return not any(_takes(stated, law) for law in laws)


def _takes(stated: Mapping[str, Any], law: str) -> bool:
    """Whether the stated law has the parameters of this one."""
    return str(stated.get("law")).lower() in (("weibull", "gamma", "lomax") if law == "weibull" else (law,))


def _in_series(name: str, fields: Fields, numbers: dict[str, float]) -> Numbers:
    """The numbers of a set of `quantity` independent units, which fails with the first of them."""
    if (many := numbers.pop("quantity", 1)) > 1:
        law = _lifetime(fields.get("lifetime"), numbers) if numbers.keys() & LAW_OF.keys() else {}
        if str(law.get("law")).lower() not in LAW_OF.values() or ("shape" in numbers) != ("scale" in numbers):
            raise InputError(
                f"{quote(name)} has a quantity, so its whole lifetime must come from columns too. Give --param a "
                "rate, an mtbf, a reliability, or the shape and scale of a Weibull law."
            )
        powers = {"rate": 1, "mtbf": -1, "scale": -1 / numbers.get("shape", 1)}
        powers |= {"replace_cost": 1, "refresh_cost": 1}
        for key, value in numbers.items():
            numbers[key] = value**many if key == "reliability" else value * many ** powers.get(key, 0)
    return tuple(numbers.items())


def _check_cells(type_name: str, fields: Fields, given: Mapping[str, list[str]], params: Params) -> None:
    """A blank is an error, unless the whole type is blank and the system file has its number."""
    filled = {key for keys in given.values() for key in keys}
    of_laws = [key for key in params.columns if key in LAW_OF]
    needed = [key for key in params.columns if key not in LAW_OF and (key in filled or not _has(fields, key))]
    needs_law = of_laws and (filled.intersection(of_laws) or not _has(fields, "lifetime"))
    for name, keys in given.items():
        law_keys = [key for key in keys if key in LAW_OF]
        if len(law_keys) > 1 and set(law_keys) != {"shape", "scale"}:
            other = next(key for key in law_keys[1:] if {law_keys[0], key} != {"shape", "scale"})
            raise InputError(
                f"{params.place(name, law_keys[0])} and {params.place(name, other)} both give {quote(name)} a "
                f"lifetime, by {law_keys[0]} and by {other}. Leave one blank, or out of --param."
            )
        # In one table, some rows may have a rate, and others a shape and a scale.
        is_weibull = "weibull" in map(LAW_OF.get, law_keys)
        partners = [key for key in of_laws if is_weibull and LAW_OF[key] == "weibull"]
        wanted = needed + (partners if law_keys else of_laws if needs_law else [])
        if blank := next((key for key in wanted if key not in keys), None):
            other = "" if filled else " If such parts never fail, say what does with --components."
            raise InputError(
                f"{params.place(name, blank)} is blank, so {quote(name)} of type {quote(type_name)} has no {blank}. "
                f"Fill it in.{other}"
            )


def _check_type(source: Source, type_name: str, fields: Fields, alike: Mapping[Numbers, list[Any]]) -> None:
    """Hold the columns against what the system file says of the type."""
    keys = {"lifetime" if key in LAW_OF else key for numbers in alike for key, _ in numbers}
    for key in sorted(keys):
        if _options(fields) and all(key in option for option in _options(fields)):
            raise InputError(
                f"every option of type {quote(type_name)} has its own {key}, so --param would change nothing. "
                "Remove it from the option that the column is about."
            )
    if len(alike) > 1 and fields.get("stock", 0) != 0 and "stock" not in keys:
        raise InputError(
            f"type {quote(type_name)} has a stock of {quote(fields['stock'])}, but its parts have different numbers, "
            f"and so become {len(alike)} types, which can't share a stock. Take that from a column too, with "
            "--param stock=COLUMN; or remove it, run `structgraph save`, and give each new type its own."
        )
    if replaced := [key for key in sorted(keys) if key in fields and not _adds_to(fields, key, alike)]:
        source.assume(
            f"for type {quote(type_name)}, the columns of --param override the system file's {', '.join(replaced)}."
        )


def _adds_to(fields: Fields, key: str, alike: Mapping[Numbers, list[Any]]) -> bool:
    """Whether the columns only complete a lifetime, as scales do for one that has just a shape."""
    stated = fields[key]
    if key != "lifetime" or not isinstance(stated, Mapping):
        return False
    return all(stated.items() <= _lifetime(stated, dict(numbers)).items() for numbers in alike)


def _with_numbers(fields: Fields, numbers: Mapping[str, float]) -> Fields:
    # A sweep changes one type's tables, which the others must not share.
    new = copy.deepcopy({key: value for key, value in fields.items() if key != "components"})
    if numbers.keys() & LAW_OF.keys():
        new["lifetime"] = _lifetime(new.get("lifetime"), numbers)
    return new | {key: value for key, value in numbers.items() if key not in LAW_OF}


def _lifetime(stated: object, numbers: Mapping[str, float]) -> Fields:
    """The law with these numbers. If the file's is of that kind, its other parameters stay."""
    parameters = {key: value for key, value in numbers.items() if key in LAW_OF}
    if parameters.get("rate") == 0:
        return {"law": "fixed", "reliability": 1}
    law = LAW_OF[next(iter(parameters))]
    if not isinstance(stated, Mapping) or not _takes(stated, law):
        return {"law": law, **parameters}
    replaced = {rival for key in parameters for rival in rivals(key)}
    return {key: value for key, value in stated.items() if key not in replaced} | parameters


def _names(type_name: str, alike: Mapping[Numbers, list[Any]], taken: set[str]) -> list[str]:
    """Such as cable_rate_0.2 where one number differs, and else cable_like_L1. They join those `taken`."""
    shared = set.intersection(*map(set, alike))
    differing = [[pair for pair in numbers if pair not in shared] for numbers in alike]
    by_number = all(len(pairs) == 1 for pairs in differing)
    names = []
    for pairs, members in zip(differing, alike.values(), strict=True):
        name = type_name + (f"_{pairs[0][0]}_{pairs[0][1]:.12g}" if by_number else f"_like_{members[0]}")
        while name in taken:
            name += "_"
        taken.add(name)
        names.append(name)
    return names


def _groups(document: Mapping[str, Any], successors: Mapping[str, list[str]]) -> dict[str, Any]:
    """The groups, in which a type that was split stands for all that it became."""
    if not isinstance(groups := document.get("groups"), Mapping):
        return {}
    new = dict(groups)
    for name, fields in groups.items():
        if isinstance(fields, Mapping) and isinstance(fields.get("types"), list):
            types = [later for old in fields["types"] for later in successors.get(str(old), [old])]
            new[name] = {**fields, "types": types}
    return {"groups": new}


def _tell_of_stock(source: Source, type_name: str, types: Mapping[str, Fields]) -> None:
    """A column of stock could also be meant for each row, or for the type before it was split."""
    stocked = {name: fields for name, fields in types.items() if fields["stock"]}
    if shared := next((name for name, fields in stocked.items() if fields["components"][1:]), None):
        source.assume(
            f"a stock is a whole type's, so the cells were not added up: the {len(types[shared]['components'])} "
            f"parts of {quote(shared)} share {types[shared]['stock']}. For more, write the total in each cell."
        )
    if len({fields["stock"] for fields in stocked.values()}) < len(stocked):
        source.assume(
            f"type {quote(type_name)} became {listing(types, 4)}, and each has the stock of its cells to itself. If "
            "they share one, divide it among them."
        )


def _tell_of_zero_rates(source: Source, types: Mapping[str, Fields], params: Params) -> None:
    immortal = [
        name
        for fields in types.values()
        if fields.get("lifetime") == _lifetime(None, {"rate": 0})
        for name in _members(fields)
        if "rate" in params.given(str(name))
    ]
    if immortal:
        source.assume(
            f"the rate of {listing(immortal, 4)} is 0, which was taken as a fixed law that never fails. There is "
            "then no mean life or cost rate; for those, list such parts under junctions or perfect_links in a "
            "system file. If 0 means unknown, fill it in."
        )
