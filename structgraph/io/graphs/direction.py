"""Which way each link leads. What a file says of it is obeyed, or the user is told."""

import re

from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..decoding import squeezed
from ..source import Source
from .graph import TRUTH, Edge, Graph, link_attributes

FORWARD, BACK, BOTH = "forward", "back", "both"
_ONE_WAY = dict.fromkeys(("directed", "isdirected", "oneway", "isoneway", "unidirectional"), True)
_ONE_WAY |= dict.fromkeys(("undirected", "twoway", "bidirectional", "bidirected", "bothways"), False)
_ONE_WAY |= dict.fromkeys(("istwoway", "isbidirectional", "bidir", "bothdirections", "reversible"), False)
"""Attributes that are true or false, and whether true means one-way."""
_DIRECTION = re.compile(r"(link|edge|line|pipe|arc|flow)?(dir|direction|directionality|arrows?)|richtung")
_REVERSED = ("reverse", "reversed", "backward", "backwards")
_TELLING = {word: FORWARD if one_way else BOTH for word, one_way in _ONE_WAY.items()}
_TELLING |= dict.fromkeys(("forward", "forwards", "downstream"), FORWARD)
_TELLING |= dict.fromkeys((*_REVERSED, "upstream"), BACK)
"""Words that speak of direction under any heading."""
_WORDS = _TELLING | dict.fromkeys(("fwd", "to", "uni", "1way"), FORWARD)
_WORDS |= dict.fromkeys(("back", "rev", "from"), BACK)
_WORDS |= dict.fromkeys(("both", "none", "bi", "2way", "either", "mutual"), BOTH)
_SIGNS = {"→": FORWARD, "⇒": FORWARD, "←": BACK, "⇐": BACK, "↔": BOTH, "⇔": BOTH, "⇄": BOTH, "--": BOTH}
_SETTLE = "--directed or --no-directed settles it for all links."


def arrow(text: str) -> str | None:
    """The way that a sign such as -> or <=> points."""
    if re.fullmatch(r"<[-=]*>?|[-=]*>", text):
        return BOTH if text[0] + text[-1] == "<>" else BACK if text[0] == "<" else FORWARD
    return _SIGNS.get(text)


def is_direction(key: str) -> bool:
    return key in _ONE_WAY or bool(_DIRECTION.fullmatch(key))


def settle_directions(source: Source, graph: Graph, directed: bool | None) -> None:
    """Turn each link to lead from its start to its end, or both ways. Attributes outrank arrowheads."""
    if directed is False:
        for edge in graph.edges:
            # The word also says in which order the link's name has its ends.
            if squeezed(edge.attributes.get("direction", "")) in _REVERSED:
                edge.start, edge.end = edge.end, edge.start
            edge.one_way = False
        return
    stated = _stated(source, graph, directed)
    drawn = _drawn(source, [edge for edge in graph.edges if edge not in stated], directed)
    for edge, way in (drawn | stated).items():
        edge.one_way = way != BOTH
        if way == BACK:
            edge.start, edge.end = edge.end, edge.start
    for edge in graph.edges if directed else ():
        edge.one_way = True


def _way(key: str, value: str) -> str | None:
    if value == "-1" and _ONE_WAY.get(key, True):  # As in OpenStreetMap's oneway.
        return BACK
    if value.lower() in TRUTH and (key in _ONE_WAY or value.lower() != "n"):  # N may be north.
        return FORWARD if TRUTH[value.lower()] == _ONE_WAY.get(key, True) else BOTH
    return None if key in _ONE_WAY else arrow(value) or _WORDS.get(squeezed(value))


def _stated(source: Source, graph: Graph, directed: bool | None) -> dict[Edge, str]:
    """The way of each link that has an attribute for it."""
    columns = link_attributes(graph)
    stated: dict[Edge, str] = {}
    # "direction" comes last, since it says more than a "directed" beside it.
    for key in [key for key in _ONE_WAY if key in columns] + [key for key in columns if key not in _ONE_WAY]:
        values = dict.fromkeys(columns[key].values())
        if not (is_direction(key) or (all(map(arrow, values)) and list(values) != ["--"])):
            telling = [one for one in values if squeezed(one) in _TELLING or (arrow(one) and one != "--")]
            if telling or "direction" in key or key in _REVERSED:
                source.assume(
                    f"{quote(key)} has {listing(telling or values, 3)}, but wasn't taken for the links' "
                    'direction. If it is that, name it "direction".'
                )
            continue
        ways = _column(source, key, columns[key], directed)
        clash = [edge for edge, way in ways.items() if (stated.get(edge, way) == BOTH) != (way == BOTH)]
        stated |= ways
        if clash and not directed:
            source.assume(f"{clash[0].place} is called both one-way and two-way; {quote(key)} was obeyed.")
        if graph.is_table and not directed and (blank := [e for e in graph.edges if e not in stated]):
            source.assume(
                f"{quote(key)} is blank for {len(blank)} of the links, first in {blank[0].place}. These "
                "were taken as two-way; if they aren't, fill it in."
            )
    return stated


def _column(source: Source, key: str, values: dict[Edge, str], directed: bool | None) -> dict[Edge, str]:
    meaning = {value: _way(key, value) for value in set(values.values())}
    if odd := next((edge for edge, value in values.items() if meaning[value] is None), None):
        allowed = "true or false" if key in _ONE_WAY else "forward, back or both (or ->, <- or <->)"
        problem = f"in {odd.place}, {key} must be {allowed}, not {quote(values[odd])}."
        if not directed:
            raise InputError(f"{problem} Mend it; or else {_SETTLE}")
        source.assume(f"{problem} Such links were taken to lead as they are written.")
    if key not in _ONE_WAY and meaning.keys() & {"0", "0.0", "-1"}:
        source.assume(
            f"in {quote(key)}, 1 was taken as forward, -1 as back and 0 as both ways. If they mean something "
            "else, write these words."
        )
    return {edge: way for edge, value in values.items() if (way := meaning[value])}


def _drawn(source: Source, edges: list[Edge], directed: bool | None) -> dict[Edge, str]:
    """The way of each link by its arrowheads. A drawing that has none at all may just not show direction."""
    ways = {
        edge: {(False, True): FORWARD, (True, False): BACK}.get(edge.heads, BOTH)
        for edge in edges
        if edge.heads is not None
    }
    odd = [edge for edge, way in ways.items() if edge.one_way == (way == BOTH)]
    if directed or not odd:
        return ways
    if not any(any(edge.heads or ()) for edge in edges):
        source.assume(
            f"the links are stored as one-way, and were read so, but {len(odd)} are drawn without an "
            "arrowhead. If all are two-way, give --no-directed."
        )
        return {}
    source.assume(
        f"the arrowheads of {len(odd)} of the links, first {odd[0].place}, differ from the direction that is "
        f"stored. They were read as drawn: one-way with one arrowhead, and else two-way. {_SETTLE}"
    )
    return ways
