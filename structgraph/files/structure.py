"""The `System` that a system file describes."""

from collections.abc import Hashable, Mapping
from typing import Any

from ..checks import by_name, listing, number, quote
from ..errors import InputError
from ..structure.builders import k_out_of_n
from ..structure.links import items
from ..structure.system import System, network_of
from .schema import GRAPH_KEYS, table


def read_system(document: Mapping[str, Any], types: Mapping[str, Mapping[str, Any]]) -> System:
    name = document.get("name", "")
    if not isinstance(name, str):
        raise InputError(f"name must be text in quotes, not {quote(name)}.")
    members = {}
    for kind, fields in types.items():
        if "components" not in fields:
            raise InputError(
                f'type {quote(kind)} has no components. Add some, as in components = ["p1", "p2"].'
            )
        members[kind] = _names(f"the components of type {quote(kind)}", fields["components"])
    if "at_least" in document:
        if extra := [key for key in GRAPH_KEYS if key in document]:
            raise InputError(f"at_least takes the place of {listing(extra)}. Give one or the other.")
        return k_out_of_n(document["at_least"], members, name=name)
    if "edges" not in document:
        raise InputError('there are no edges. Add edges = [["s", "pump", "t"]] above the first [table].')
    chains = items("edges", document["edges"], '[["s", "pump"], ["pump", "t"]]')
    return System(
        [_names("each entry of edges", chain) for chain in chains],
        members,
        source=_name("source", document.get("source", "s")),
        sink=_name("sink", document.get("sink", "t")),
        directed=document.get("directed", False),
        junctions=_names("junctions", document.get("junctions", [])),
        name=name,
    )


def read_positions(document: Mapping[str, Any], system: System) -> dict[Hashable, tuple[float, float]]:
    positions = {}
    for key, point in table("[positions]", document.get("positions", {})).items():
        what = f"the position of {quote(key)}"
        if not isinstance(point, list) or len(point) != 2:
            raise InputError(f"{what} must be two numbers, as in [3, 1.5], not {quote(point)}.")
        positions[_name("[positions]", key)] = (number(what, point[0]), number(what, point[1]))
    by_name("[positions]", positions, network_of(system).labels, (0, 0), kind="node")
    return positions


def _name(what: str, given: object) -> Hashable:
    """A node's name. Text that spells an integer plainly becomes that integer, so 1 and "1" are one node."""
    if isinstance(given, bool) or not isinstance(given, str | int) or given == "":
        raise InputError(
            f"in {what}, {quote(given)} can't name a node. Use a whole number, or text in quotes."
        )
    if isinstance(given, str) and len(given) < 19 and given.isascii() and given.removeprefix("-").isdigit():
        return int(given) if str(int(given)) == given else given
    return given


def _names(what: str, given: object) -> list[Hashable]:
    return [_name(what, name) for name in items(what, given, '["a", "b"]')]
