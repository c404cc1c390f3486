"""The keys of the system file, and the laws and copulas that it can name."""

import functools
import inspect
import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

from .._util.checks import choice, listing, number, quote, suggest
from .._util.errors import InputError
from .._util.keys import LAW_KEYS, MAINTENANCE_KEYS, TYPE_KEYS
from .._util.units import NO_UNITS, Units, checked_units
from ..dependence.copula import Copula
from ..dependence.families import COPULAS, PARAMETERS
from ..distributions.adapters import scipy_law
from ..distributions.laws import Exponential, Fixed, Gamma, Law, Lognormal, Lomax, Weibull
from ..distributions.shares import probability_share
from .lives.in_system_file import fitted_from

FORMAT = 1
UNITS = ("time_unit", "currency")
GRAPH_KEYS = (
    "edges",
    "source",
    "sink",
    "sources",
    "sinks",
    "directed",
    "junctions",
    "arcs",
    "terminals",
    "links",
    "one_way_links",
    "perfect_links",
    "votes",
    "same",
)
# Each of these describes the whole structure, in place of a graph.
SHAPES = ("at_least", "path_sets", "cut_sets", "signature", "gates")
KEYS = {
    "the top level": (
        "format",
        "name",
        *UNITS,
        *GRAPH_KEYS,
        *SHAPES,
        "top",
        "reading",
        "positions",
        "types",
        "limits",
        "dependence",
        "groups",
        "maintenance",
        "design",
    ),
    "a type": tuple(TYPE_KEYS),
    "an option": tuple(name for name, key in TYPE_KEYS.items() if key.by_option),
    "[dependence]": ("copula", *PARAMETERS, "couple_spares"),
    "[maintenance]": tuple(MAINTENANCE_KEYS),
    "[design]": ("spares", "parts"),
    "a standby": ("dormancy", "start", "switch"),
    "a group": ("components", "types", "copula", *PARAMETERS, "beta", "shock"),
}
_BETA = 'A beta factor belongs in a group, such as [groups.pumps] with types = ["pump"] and beta = 0.1.'
_MEMBERS = "It ties all components. To tie only some, give them a group, such as [groups.east_room]."
_SHOCK = 'A shock is a law in a group, as in shock = { law = "exponential", mean = 1e6 } under [groups.NAME].'
_FIXES = {
    **{
        (place, key): fix
        for place in ("the top level", "a type", "an option", "[dependence]", "[maintenance]")
        for key, fix in (("beta", _BETA), ("beta_factor", _BETA), ("shock", _SHOCK))
    },
    **{
        (place, key): f"It belongs in the {owner}'s standby, as in standby = {{ {key} = {example} }}."
        for place, owner in (("a type", "type"), ("an option", "option"))
        for key, example in (("dormancy", 0.1), ("start", 0.98), ("switch", 0.995))
    },
    **{("a group", key): _SHOCK for key in ("law", "lifetime", "rate", "mean", "mtbf")},
    **{
        (place, key): f'It belongs in the lifetime, as in lifetime = {{ law = "exponential", {key} = 5000 }}.'
        for place in ("a type", "an option")
        for key in ("mtbf", "mttf", "fit")
    },
    **{
        ("[design]", key): f"This release has no {what}. Remove it."
        for key, what in (
            ("ages", "ages for single units"),
            ("intervals", "proof tests"),
            ("shelf", "shelves"),
        )
    },
    ("an option", "stock"): "It belongs in the type, and bounds the spares of all its options together.",
    ("[dependence]", "components"): _MEMBERS,
    ("[dependence]", "types"): _MEMBERS,
    ("a group", "couple_spares"): "It belongs in [dependence], and then holds for every group too.",
}
"""For a key in the wrong place, where the nearest spelling or the key's home would mislead, or not be enough."""
LAWS: dict[str, Callable[..., Law]] = {
    "exponential": Exponential,
    "weibull": Weibull,
    "lognormal": Lognormal,
    "gamma": Gamma,
    "lomax": Lomax,
    "fixed": Fixed,
}
_RIVALS = (
    set(PARAMETERS),
    {"rate", "mean", "mtbf", "mttf", "fit"},
    {"shape", "beta"},
    {"scale", "eta", "coefficient"},
    {"mu", "median"},
    {"reliability", "unreliability"},
)
"""Keys that say the same thing."""


def rivals(key: str) -> set[str]:
    """The keys whose place this one takes."""
    return next((keys - {key} for keys in _RIVALS if key in keys), set())


def read_units(document: Mapping[str, Any]) -> Units:
    return checked_units(document.get("time_unit"), document.get("currency"))


def table(what: str, given: object, keys: Collection[str] | None = None) -> dict[str, Any]:
    """`given`, checked to be a table that has only these keys."""
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must be a table of keys and values, not {quote(given)}.")
    if keys is not None and (unknown := [key for key in given if key not in keys]):
        raise InputError(f"unknown key {quote(unknown[0])} in {what}.{_hint(unknown[0], list(keys))}")
    return dict(given)


def _hint(key: str, known: list[str]) -> str:
    """What to do about an unknown key in a table that takes the `known` ones."""
    here = next((place for place, names in KEYS.items() if list(names) == known), "")
    if (here, key) in _FIXES:
        return f" {_FIXES[here, key]}"
    home = next((place for place, names in KEYS.items() if key in names), None)
    # Another family's parameter is in the right table already, and so is a law's beta.
    if home and (key not in (*PARAMETERS, "beta") or key == "kendall"):
        above = ", above the first [table]" if home == "the top level" else ""
        return f" It belongs in {home}{above}."
    return suggest(key, known) or (f" The keys there are {listing(known, 30)}." if known else " Remove it.")


@functools.cache
def _parameters(maker: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    """Kept, since a fault tree may have a law for each of thousands of events."""
    return inspect.signature(maker).parameters


def _build(what: str, maker: Callable[..., Any], parameters: Mapping[str, Any]) -> Any:
    accepted = _parameters(maker)
    table(what, parameters, accepted)
    for key, parameter in accepted.items():
        if parameter.default is parameter.empty and key not in parameters:
            raise InputError(f"{what} needs a value for {key}.")
    return maker(**parameters)


def read_law(given: object, what: str = "lifetime", units: Units = NO_UNITS) -> Law:
    parameters = table(what, given)
    if "law" not in parameters:
        raise InputError(f'{what} must name its law, as in {{ law = "exponential", rate = 0.2 }}.')
    if "data" in parameters:
        return fitted_from(parameters.pop("law"), parameters)
    if "share" in parameters:
        share = parameters.pop("share")
        return probability_share(read_law(parameters, what, units), share)
    name = parameters.pop("law")
    for key in parameters:
        if key in LAW_KEYS and LAW_KEYS[key].holds == "time":
            parameters[key] = units.duration(f"the {what}'s {key}", parameters[key])
    if isinstance(name, str) and name.startswith("scipy."):
        return scipy_law(name.removeprefix("scipy.").removeprefix("stats."), parameters)
    name = choice("law", name.lower() if isinstance(name, str) else name, [*LAWS, "scipy.NAME"])
    # Beside a rival, fit is left for the law to refuse by name.
    if name == "exponential" and list(parameters) == ["fit"]:
        fit = number("the exponential law's fit", parameters["fit"], above=0)
        parameters = {"rate": units.rate_of_fit(fit)}
    if name == "lognormal" and "median" in parameters:
        if "mu" in parameters:
            raise InputError("in the lognormal law, mu and median say the same thing. Give only one of them.")
        parameters["mu"] = math.log(number("the lognormal law's median", parameters.pop("median"), above=0))
    return _build(f"the {name} law", LAWS[name], parameters)  # type: ignore[no-any-return]


def read_copula(dependence: Mapping[str, Any], what: str = "[dependence]") -> Copula:
    parameters = {key: value for key, value in dependence.items() if key not in ("copula", "couple_spares")}
    name = dependence.get("copula", "independent")
    name = choice("copula", name.lower() if isinstance(name, str) else name, COPULAS)
    if name == "independent" and parameters:
        raise InputError(
            f"{what} has {listing(parameters)}, but independence takes no parameter. Name a copula, as in "
            'copula = "gumbel", or remove it.'
        )
    return _build(f"the {name} copula", COPULAS[name], parameters)  # type: ignore[no-any-return]
