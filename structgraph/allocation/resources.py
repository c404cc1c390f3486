"""What bounds the spares: the stock, and limits on what all the units together may take."""

import math
import operator
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._util.arrays import Floats, Ints
from .._util.checks import by_name, listing, number, quote, suggest, warn, whole
from .._util.errors import InputError, NoOptimumError, TooLargeError
from ..reliability.model import SystemModel
from ..reliability.options import by_option, in_words
from ..reliability.query import NEGLIGIBLE
from ..structure.spares import MOST_SPARES, Fill
from .catalogue import MOST_BANKS, TooManyBanks, catalogue
from .search.space import Amounts, Space

_WITH_ROUNDING = 1 + 1e-12
"""Three units of 0.1 must fit a limit of 0.3."""
NOTHING_FITS = "no choice of parts keeps to all the limits at once, even without spares. Raise one of them."


@dataclass(frozen=True)
class Resources:
    stock: Mapping[str, int]
    uses: Mapping[str, Mapping[str, tuple[float, ...]]]
    """By resource and then by type, what one unit of each option takes."""
    limits: Mapping[str, float]
    max_spares: int | None

    def per_unit(self, model: SystemModel, resources: Iterable[str]) -> list[Floats]:
        """For each of the model's types, [option, resource]: what one unit for each of its components takes."""
        uses = [self.uses[name] for name in resources]
        pairs = zip(model.declared_types, model.structure.sizes, model.options, strict=True)
        return [
            size * np.reshape([by_type[type_name] for by_type in uses], (-1, len(options))).T
            for type_name, size, options in pairs
        ]

    def taken(self, model: SystemModel, fills: Sequence[Fill]) -> dict[str, float]:
        """What all the units take, the originals included."""
        banks = list(zip(model.declared_types, model.structure.sizes, fills, strict=True))
        return {
            name: float(
                sum(
                    size * sum(map(operator.mul, fill, by_type[type_name])) for type_name, size, fill in banks
                )
            )
            for name, by_type in self.uses.items()
        }

    def broken_by(self, model: SystemModel, fills: Sequence[Fill]) -> list[str]:
        """The constraints that these banks don't keep to, in words."""
        taken, spares = self.taken(model, fills), [sum(fill) - 1 for fill in fills]
        units = model.by_declared_type(np.multiply(spares, model.structure.sizes))
        broken = [
            f"the limit {name} = {limit:g}"
            for name, limit in self.limits.items()
            if taken[name] > limit * _WITH_ROUNDING
        ]
        broken += [
            f"the stock of {quote(type_name)} ({stock})"
            for type_name, stock in self.stock.items()
            if units[type_name] > stock
        ]
        too_many = self.max_spares is not None and max(spares) > self.max_spares
        return [*broken, f"max_spares = {self.max_spares}"] if too_many else broken

    def space(self, model: SystemModel, mix: bool, mission: float | None) -> Space:
        """With a `mission` time, its reliability is the only aim, and dominated banks are left out."""
        names = [*self.limits, *(name for name in self.uses if name not in self.limits)]
        per_unit, limited = self.per_unit(model, names), len(self.limits)
        room = np.array([self.limits.get(name, math.inf) for name in names]) * _WITH_ROUNDING
        least = np.sum([takes.min(axis=0) for takes in per_unit], axis=0)
        if over := [
            (name, needed) for name, needed, most in zip(names, least, room, strict=True) if needed > most
        ]:
            needs = " and ".join(
                f"{name} is {self.limits[name]:g}, but they take {needed:g}" for name, needed in over
            )
            raise NoOptimumError(
                f"even without spares the components pass a limit: {needs}. Raise it to that or more."
            )
        # Per component, those of one type compete for its stock.
        shared = [type_name for type_name, count in Counter(model.declared_types).items() if count > 1]
        banks: dict[Hashable, Ints] = {}
        tables, fills = [], []
        for variable, (type_name, takes) in enumerate(zip(model.declared_types, per_unit, strict=True)):
            risk = None if mission is None else _risk(model, variable, mission)
            if (key := (type_name, risk is None)) not in banks:
                banks[key] = self._banks(
                    model, variable, takes, room - least + takes.min(axis=0), mix, risk, type_name in shared
                )
            fills.append(banks[key])
            spares = np.outer(banks[key].sum(axis=1) - 1, [type_name == other for other in shared])
            tables.append(np.hstack([banks[key] @ takes[:, :limited], spares]))
        return Space(
            tuple(fills),
            Amounts(tables),
            np.r_[room[:limited], [self.stock[type_name] for type_name in shared]],
        )

    def _banks(
        self,
        model: SystemModel,
        variable: int,
        takes: Floats,
        room: Floats,
        mix: bool,
        risk: Callable[[Ints], Floats] | None,
        shared: bool,
    ) -> Ints:
        type_name, most = (
            model.declared_types[variable],
            MOST_SPARES + 1 if self.max_spares is None else self.max_spares,
        )
        most = min(most, self.stock[type_name] // model.structure.sizes[variable])
        mixable = np.array([mix and option.standby is None for option in model.options[variable]])
        try:
            banks = catalogue(most + 1, takes, room, mixable, risk, shared)
        except TooManyBanks:
            raise TooLargeError(
                f"the options of type {quote(type_name)} can be mixed in over {MOST_BANKS:,} ways. Lower its stock, or "
                "give max_spares (--max-spares)."
            ) from None
        if not len(banks):
            raise NoOptimumError(NOTHING_FITS)
        if banks[-1].sum() - 1 > MOST_SPARES:
            raise TooLargeError(
                f"the stock allows too much: over {MOST_SPARES:,} spares for one component. Lower the stock."
            )
        return banks


def _risk(model: SystemModel, variable: int, at: float) -> Callable[[Ints], Floats] | None:
    """The log of the probability that each of some banks has failed, where that is all that matters of it.

    It isn't where a copula ties each unit, or where the part sets a beta factor's shock.
    """
    options = model.options[variable]
    kinds = [] if len(options) == 1 else [k for k, kind in enumerate(model.kinds) if kind.type == variable]
    coupled = model.couple_spares and any(map(model.is_tied, kinds))
    if not kinds or coupled or any(model.kinds[k].components[0] in model.causes.betas for k in kinds):
        return None

    def risk(banks: Ints) -> Floats:
        with np.errstate(all="ignore"):
            log_failed = model.banks_log_failed(kinds[0], banks, at)
        # Beyond what is resolved, more units would seem to gain something for ever.
        return np.where(log_failed > -NEGLIGIBLE, 0, np.maximum(log_failed, math.log(NEGLIGIBLE)))

    return risk


def checked_amounts(what: str, given: object) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise InputError(
            f"{what} must give an amount for each resource, as in {{ weight = 3 }}, not {quote(given)}."
        )
    return {name: number(f"{name} in {what}", amount, least=0, most=1e100) for name, amount in given.items()}


def checked_resources(
    model: SystemModel,
    stock: Mapping[str, int] | None,
    uses: Mapping[str, Mapping[str, Any]] | None,
    limits: Mapping[str, float] | None,
    max_spares: int | None,
) -> Resources:
    types = list(model.structure.types)
    units = zip(types, by_name("stock", {} if stock is None else stock, types, 0), strict=True)
    amounts = zip(
        types, model.option_names, by_name("uses", {} if uses is None else uses, types, {}), strict=True
    )
    by_type = {type_name: _checked_uses(type_name, options, given) for type_name, options, given in amounts}
    names = dict.fromkeys(name for options in by_type.values() for given in options for name in given)
    checked = checked_amounts("limits", {} if limits is None else limits)
    for name in checked:
        if name not in names:
            raise InputError(
                f"there is a limit on {quote(name)}, which no type uses.{suggest(name, names)} Add it to their uses."
            )
        if silent := [
            type_name for type_name in types if any(name not in given for given in by_type[type_name])
        ]:
            warn(
                f"type {listing(silent)} has no {quote(name)} in its uses, so it takes none. If so, write {name} = 0."
            )
    return Resources(
        {type_name: whole(f"the stock of type {quote(type_name)}", count) for type_name, count in units},
        {
            name: {
                type_name: tuple(given.get(name, 0) for given in by_type[type_name]) for type_name in types
            }
            for name in names
        },
        checked,
        None if max_spares is None else whole("max_spares", max_spares, most=MOST_SPARES),
    )


def _checked_uses(type_name: str, options: Sequence[str], given: object) -> list[dict[str, float]]:
    """For each option. They are given for all alike, or as a mapping of mappings by option."""
    if (
        options
        and isinstance(given, Mapping)
        and any(isinstance(amounts, Mapping) for amounts in given.values())
    ):
        pairs = zip(options, by_option("uses", type_name, options, given), strict=True)
        return [
            checked_amounts(f"the uses of {in_words(type_name, name)}", amounts) for name, amounts in pairs
        ]
    return [checked_amounts(f"the uses of type {quote(type_name)}", given)] * max(len(options), 1)
