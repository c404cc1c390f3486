"""The keys of a system file that hold values, each declared once with its unit, its check and its wording.

A new line in `TYPE_KEYS` is all that a number or a law of a type needs. It is then read and checked, inherited by
options, saved, reached by sweeps and --set, and listed in the report; a number is also taken by --param. The code
that uses it gets its values from `Description.each`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from .checks import number, whole


@dataclass(frozen=True)
class FileKey:
    holds: Literal["time", "rate", "money", "count", "number", "law", "other"]
    """A time may carry a unit, as in "5 y". A key that holds something "other" has its reader in io/options.py."""
    bounds: Mapping[str, Any] = field(default_factory=lambda: {"least": 0})
    """As `checks.number` takes them, or `checks.whole` for a count."""
    heading: str = ""
    """Over its column in the report, if that isn't its name."""
    example: str = "1"
    """For the error that asks for it."""
    by_option: bool = True
    """Whether an option of a type may have a value of its own."""
    argument: str = ""
    """The argument of a search that stands in for it. A key that has none is part of the model."""
    words: str = ""
    """What the heading of its column in a table may say without a warning, beside its name and a unit."""
    likely: str = ""
    """A pattern for the headings that are offered for --param when it is lacking. They are never read unasked."""
    law: str = ""
    """For a parameter that --param takes, the law that it implies."""

    @property
    def is_number(self) -> bool:
        return self.holds not in ("law", "other")

    def checked(self, what: str, value: object) -> float:
        return (whole if self.holds == "count" else number)(what, value, **self.bounds)


_POSITIVE = {"above": 0}

TYPE_KEYS = {
    "components": FileKey("other", by_option=False),
    "lifetime": FileKey("law", example='{ law = "exponential", rate = 0.2 }'),
    "replace_cost": FileKey(
        "money",
        heading="replace",
        example="3",
        argument="costs",
        words="price replacement purchase",
        likely=r".*replace.*(cost|price).*",
    ),
    "refresh_cost": FileKey(
        "money",
        heading="refresh",
        argument="costs",
        words="price overhaul service",
        likely=r".*refresh.*(cost|price).*",
    ),
    "stock": FileKey("count", by_option=False, argument="stock", words="spare spares"),
    "uses": FileKey("other", argument="uses"),
    "standby": FileKey("other"),
    "options": FileKey("other", by_option=False),
}
MAINTENANCE_KEYS = {
    "failure_cost": FileKey("money", argument="costs"),
    "replace_at": FileKey("time", argument="replace_at"),
}
LAW_KEYS = {
    "rate": FileKey(
        "rate",
        law="exponential",
        words="rates lambda λ fr hazard frequency fail fails failure failures fault faults outage outages out "
        "forced perm permanent dangerous du",
        likely=r"(?!.*(repair|flow|bit|data|baud)).*rate(?!d).*|.*(lambda|λ|fpmh|failuresper).*|fits?|afr",
    ),
    "mtbf": FileKey(
        "time",
        _POSITIVE,
        law="exponential",
        words="mttf mttfd time between to fail failure failures life lifetime",
        likely=r".*mt[bt]f.*",
    ),
    "reliability": FileKey(
        "number",
        {"least": 0, "most": 1},
        law="fixed",
        words="r rel probability prob survival success",
        likely=r"(?!.*unrel).*reliability.*",
    ),
    "shape": FileKey("number", _POSITIVE, law="weibull", words="beta β slope", likely=r".*(shape|beta)|β"),
    "scale": FileKey(
        "time",
        _POSITIVE,
        law="weibull",
        words="eta η alpha α characteristic life",
        likely=r".*scale.*|(weibull)?(eta|η)h?",
    ),
    **dict.fromkeys(("mean", "mttf", "median", "eta", "location", "loc"), FileKey("time")),
}
"""The parameters of laws that have a unit, or that --param takes. In a system file, each law checks its own."""

LAWS_OF_A_TYPE = tuple(name for name, key in TYPE_KEYS.items() if key.holds == "law")
MODEL_KEYS = tuple(name for name, key in TYPE_KEYS.items() if not key.argument and name != "options")
PARAM_KEYS = {
    **{name: key for name, key in LAW_KEYS.items() if key.law},
    **{name: key for name, key in TYPE_KEYS.items() if key.is_number},
    "quantity": FileKey("count", {"least": 1}, words="qty count number no pcs"),
}
"""What --param can take from a column."""
UNDECLARED = FileKey("number")


def key_at(path: str) -> FileKey:
    """The key at a dotted path, such as "types.pump.lifetime.scale". A resource's name says nothing of its unit."""
    steps = path.split(".")
    *_, owner, name = ["", *steps]
    # Here the owner is a name that the user chose, even if that is "uses" or "lifetime".
    named = steps[:-2] == ["types"] or steps[-3:-2] == ["options"]
    if owner in (*LAWS_OF_A_TYPE, "shock") and name in LAW_KEYS:
        return LAW_KEYS[name]
    if steps[0] == "types":
        return TYPE_KEYS["uses"] if owner == "uses" and not named else TYPE_KEYS.get(name, UNDECLARED)
    if argument := {"limits": "limits", "design": "baseline"}.get(steps[0]):
        return FileKey("number", argument=argument)
    return MAINTENANCE_KEYS.get(name, UNDECLARED) if steps[:-1] == ["maintenance"] else UNDECLARED
