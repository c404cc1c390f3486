"""What each heading of a table of lives means, and the unit that it names."""

import re
from typing import NamedTuple

from ..._util.units import symbol_of
from ..decoding import words
from ..measures import is_unit
from ..rows import Row

_BRACKETS = re.compile(r"\s*[(\[]([^)\]]*)[)\]]")
_FILLERS = {"of", "in", "at", "to", "the", "or", "is", "has", "on", "until"}
_RUNNING = "operating|operation|running|run|service|runtime|total|observed|elapsed"
_AGE = "(?:times?|ages?|life|lives|lifetimes?|duration)"
_ALIVE = "(?:(?:right)?censored|suspensions?|suspended|survivors?)"
_MANY = "(?:number|num|no|n|count|quantity|qty)"
_ROLES = {
    "time": (
        f"(?:{_RUNNING}|failure|event|survival|end|stateend|exit|removal)?{_AGE}|"
        f"{_AGE}(?:{_RUNNING}|failure|event|end|exit|removal|test|failure(?:suspension|censoring))|"
        "ttf|tbf|distance|mileage|dis|exit|laufzeit|lebensdauer|zeit"
    ),
    "x": "x|t",
    "lower": f"(?:lower|left)(?:bound|limit|end|{_AGE})?|xl|{_AGE}?lastinspect(?:ion|ed){_AGE}?",
    "upper": f"(?:upper|right)(?:bound|limit|end|{_AGE})?|xr",
    "start": f"start{_AGE}?",
    "end": "end|stop",
    "entry": f"{_AGE}?(?:late)?entry{_AGE}?|tl|lefttruncation{_AGE}?",
    "status": (
        "(?:event|censoring|failure)?(?:status|state)|event(?:type|observed)?|censor(?:ed|ing)?(?:code|type)?|cens|"
        "statefs|fs|outcome|fail|failed|failure|suspended"
    ),
    "category": "category|c",
    "count": f"{_MANY}(?:units|items|state)|n|counts?|quantity|qty|frequency|freq|anzahl",
    "mode": "(?:failure)?(?:mode|cause)|causefailure|modefailure",
    "inspected": f"{_MANY}?inspected",
    "failures": "failures",
    "survivors": f"(?:rightcensored|suspensions|survivors){_AGE}?|(?:suspension|survivor){_AGE}",
    "failure count": f"{_MANY}(?:failures|failed)",
    "survivor count": f"{_MANY}{_ALIVE}",
    "label": (
        "(?:unit|asset|item|part|equipment|component|record|row|serial|tag|sample|specimen)"
        "(?:id|name|number|no|nr)?|id|name|sn|vin|index|unnamed0"
    ),
    "note": "(?:comment|note|remark)s?|description",
}
_ANY_ROLE = re.compile("|".join(f"({pattern})" for pattern in _ROLES.values()))
AGE_ROLES = ("time", "lower", "upper", "start", "end", "entry", "failures", "survivors")
_WITH_A_UNIT = {role: role for role in AGE_ROLES} | {"x": "time"}
AGES = ("time", "x", "upper", "end", "failures")
"""A table of lives has a column in one of these roles."""


class Meaning(NamedTuple):
    role: str | None
    unit: str | None = None


def standard_unit(text: str) -> str:
    """The symbol of a unit of time however it is spelled, and any other text in lower case."""
    return symbol_of(text) or text.casefold()


def heading(text: str) -> Meaning:
    """The role and unit: "Time (h)", "operating_hours" and "Cycles to failure" all head the time."""
    bracketed = [inner.strip() for inner in _BRACKETS.findall(text)]
    bare = _BRACKETS.sub(" ", text)
    # A whole line of headings, not yet split, must not pass for one.
    if len(text) > 80 or re.search(r"[,;|\t]", bare):
        return Meaning(None)
    plain = re.sub("between failures?", "to failure", words(bare))
    tokens = [word for word in plain.split() if word not in _FILLERS]
    if role := _role("".join(tokens)):
        if role in _WITH_A_UNIT:
            return Meaning(role, " ".join(bracketed) or None)
        # "Frequency (Hz)" and "Count (thousands)" are no plain counts.
        return Meaning(None if bracketed and role.endswith("count") else role)
    units = [word for word in tokens if is_unit(word)]
    rest = "".join(word for word in tokens if word not in units)
    # Alone, "min" or "s" may stand for anything.
    if len(units) != 1 or (not rest and units[0] in ("s", "d", "y", "min", "ms", "mi")):
        return Meaning(None)
    role = _WITH_A_UNIT.get(_role(rest) or "") or _role(f"{rest}time")
    if role not in _WITH_A_UNIT:
        return Meaning(None)
    # In "Hours (x1000)", the bracket changes the unit.
    others = [inner for inner in bracketed if standard_unit(inner) != standard_unit(units[0])]
    return Meaning(role, " ".join([*others, *units]))


def _role(name: str) -> str | None:
    match = _ANY_ROLE.fullmatch(name)
    return list(_ROLES)[match.lastindex - 1] if match and match.lastindex else None


def known_headings(row: Row) -> int:
    """How many of its cells are known headings, if one of them heads ages; or else 0."""
    roles = [heading(cell).role for cell in row.filled]
    return sum(role is not None for role in roles) if any(role in AGES for role in roles) else 0
