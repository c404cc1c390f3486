"""`SystemModel`: the internal form of a model, which joins a structure, lifetime laws and their dependence."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .._util.arrays import Floats, Ints
from .._util.checks import quote
from .._util.errors import InputError, TooLargeError
from .._util.units import NO_UNITS, Units
from ..dependence.base import Dependence, Frailty
from ..dependence.causes import NO_CAUSES, CommonCauses, alike, checked_causes
from ..dependence.copula import Copula, dependence_of
from ..dependence.groups import Group
from ..distributions import log_hazards
from ..distributions.laws import Law, probabilities
from ..distributions.shares import HazardShare
from ..structure.spares import Fill, Spares, by_type, fills_by_component
from .active import ActiveBank
from .evaluator import Evaluator, kernels_for
from .grouped.kinds import kinds_of
from .grouped.mixture import GroupedKernel
from .lifetime import SystemLifetime
from .marginals import Marginals
from .mixed import MixedBank, active_probabilities
from .options import Option, names_of
from .redundancy import Bank, Banks, Part
from .standby_bank import MOST_SPARES, StandbyBank
from .structure_function import StructureModel

_KEPT_LIFETIMES = 2000
"""Twice the allocations that a search lists, so that a sweep of prices integrates each only once."""


Choice = Fill | int
"""What a type's banks hold. A number stands for so many spares of its first option."""


class SystemModel:
    """Here, banks are always by type. To tell single components apart, `per_component` makes each a type."""

    def __init__(
        self,
        structure_model: StructureModel,
        options: Sequence[tuple[Option, ...]],
        copula: Copula | Dependence,
        couple_spares: bool,
        declared_types: Sequence[str] | None = None,
        causes: CommonCauses = NO_CAUSES,
        units: Units = NO_UNITS,
    ) -> None:
        self.units = units
        """Of time and money. They label the results, and change no number."""
        self.stated: Mapping[str, Mapping[str, Any]] = {}
        """By key and then by type, what a file says of the types. The report lists it."""
        self.structure_model, self.structure = structure_model, structure_model.structure
        self.options, self.copula, self.couple_spares, self.causes = (
            tuple(options),
            copula,
            couple_spares,
            causes,
        )
        self.option_names = tuple(map(names_of, options))
        """For each type; empty for one without options."""
        self.laws = tuple(of_type[0].law for of_type in options)
        """Of each type's first option."""
        self.declared_types = tuple(declared_types or self.structure.types)
        """For each type here, the user's type that it is part of."""
        self.dependence = dependence_of(copula)
        """The copula of the whole system. Groups may have their own, in `causes`."""
        laws = [tuple(option.law for option in of_type) for of_type in options]
        self.kinds = kinds_of(self.structure.sizes, laws, causes)
        self.shock_laws = [self._laws_of(number) for number in range(len(causes.shocks))]
        """For each shock, its law with each option of its leader (see `struck_types`)."""
        unit_laws = [law for kind in self.kinds for law in kind.laws]
        self.marginals = Marginals(unit_laws, [law for laws in self.shock_laws for law in laws])
        self.evaluator = Evaluator(kernels_for(structure_model, self.dependence, self.kinds, causes))
        self.grouping = self.evaluator.kernel if isinstance(self.evaluator.kernel, GroupedKernel) else None
        """For those who work on its diagram, which has the groups and the shocks in it."""
        self._lifetimes: dict[tuple[Fill, ...], SystemLifetime] = {}

    @cached_property
    def has_standby(self) -> bool:
        return any(option.standby for of_type in self.options for option in of_type)

    @cached_property
    def has_choice(self) -> bool:
        """Whether any type has more than one option."""
        return any(len(of_type) > 1 for of_type in self.options)

    @property
    def estimated(self) -> bool:
        return self.structure_model.estimated

    @property
    def independent(self) -> bool:
        """Whether no copula ties anything. There may still be shocks."""
        return self.dependence.independent and not self.causes.copula_groups

    @property
    def needs_nested_nodes(self) -> bool:
        """Whether a copula comes with standby, groups or shocks. That takes longer, and has fewer digits."""
        return not self.independent and bool(self.grouping or self.has_standby)

    def is_tied(self, kind: int) -> bool:
        """Whether a copula ties the components of this kind."""
        return not self.dependence.independent or self.kinds[kind].group is not None

    @cached_property
    def per_component(self) -> "SystemModel":
        """This model with each component as a type of its own."""
        structure = self.structure.per_component()
        if self.structure_model.method == "sample":
            raise InputError("a sampled signature says nothing of single components. Use an exact method.")
        type_of = self.structure.network.type_of
        return self.changed(
            structure_model=StructureModel(structure, caps=self.structure_model.caps),
            options=[self.options[number] for number in type_of],
            declared_types=[self.declared_types[number] for number in type_of],
        )

    def changed(self, **arguments: Any) -> "SystemModel":
        """This model with other values for some of the constructor's arguments."""
        names = ("structure_model", "options", "copula", "couple_spares", "declared_types", "causes", "units")
        return SystemModel(**{name: getattr(self, name) for name in names} | arguments)

    def under(self, copula: Copula | Dependence, groups: Mapping[str, Group] | None = None) -> "SystemModel":
        """This model with another copula, and perhaps other groups."""
        groups = self.causes.groups if groups is None else groups
        return self.changed(copula=copula, causes=checked_causes(groups, self.structure, self.laws, copula))

    def with_coupled_spares(self) -> "SystemModel":
        return self.changed(couple_spares=True)

    def fills(self, choices: Sequence[Choice]) -> tuple[Fill, ...]:
        pairs = zip(choices, self.options, strict=True)
        return tuple(
            fill if isinstance(fill, tuple) else (fill + 1, *[0] * (len(of_type) - 1))
            for fill, of_type in pairs
        )

    def ties_units(self, kind: int) -> bool:
        """Without dependence, coupled and independent active spares are the same, and the first are the simpler."""
        return self.couple_spares or not self.is_tied(kind)

    def bank(self, kind: int, fill: Fill) -> Bank:
        """What a component of this kind becomes with these units. This is the one place that decides it."""
        alike = self.kinds[kind]
        parts = tuple(Part(alike.laws[option], units, option) for option, units in enumerate(fill) if units)
        options, who = self.options[alike.type], f"type {quote(self.declared_types[alike.type])}"
        if len(parts) > 1:
            if waiting := [options[part.option].name for part in parts if options[part.option].standby]:
                raise InputError(
                    f"a bank of {who} mixes options, but {quote(waiting[0])} has standby, and a standby bank holds "
                    "one option. Mix only active ones."
                )
            if refusal := self.evaluator.kernel.mix_refusal:
                raise InputError(refusal)
            return MixedBank(parts, self.ties_units(kind))
        ((law, units, option),) = parts
        if units == 1 or (standby := options[option].standby) is None:
            return ActiveBank(law, units, self.ties_units(kind), option)
        if units - 1 > MOST_SPARES:
            raise TooLargeError(
                f"{who} would have {units - 1} standby spares for one component, and at most {MOST_SPARES} are "
                "computed. Lower its spares or its stock."
            )
        if not self.is_tied(kind):
            return StandbyBank(law, units, standby, None, option)
        return StandbyBank(law, units, standby, "units" if self.couple_spares else "bank", option)

    def bank_probabilities(
        self, kind: int, fills: Ints, times: Floats, frailty: Frailty
    ) -> tuple[Floats, Floats]:
        """[bank, time, node]: the probabilities of working and of failure, for many `fills` [bank, option]."""
        p, q = active_probabilities(self.kinds[kind].laws, fills, self.ties_units(kind), times, frailty)
        for row in self._not_active(kind, fills):
            state = self.bank(kind, tuple(fills[row].tolist())).at(times)
            p[row], q[row] = state.probabilities(frailty, np.arange(len(times)))
        return p, q

    def banks_log_failed(self, kind: int, fills: Ints, time: float) -> Floats:
        """For many `fills`, the log of the probability that the bank has failed, whatever the frailty."""
        sides = np.array([probabilities(law, time) for law in self.kinds[kind].laws])
        log_failed = fills @ log_hazards.log_failed(log_hazards.from_probabilities(*sides.T))
        for row in self._not_active(kind, fills):
            state = self.bank(kind, tuple(fills[row].tolist())).at(np.array([time]))
            log_failed[row] = log_hazards.log_failed(state.log_hazard)[0]
        return np.asarray(log_failed)

    def _not_active(self, kind: int, fills: Ints) -> Ints:
        """The rows that one formula for all active banks doesn't cover. `bank` is asked once for each pattern."""
        patterns = np.packbits(np.column_stack([fills > 0, fills.sum(axis=1) > 1]), axis=1)
        keys = patterns.view(f"V{patterns.shape[1]}").ravel()
        _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
        banks = [self.bank(kind, tuple(fill)) for fill in fills[firsts].tolist()]
        return np.flatnonzero(np.array([type(bank) not in (ActiveBank, MixedBank) for bank in banks])[places])

    def bank_key(self, kind: int) -> Hashable:
        """What kinds have in common if their banks are the same."""
        alike = self.kinds[kind]
        return self.declared_types[alike.type], alike.group, alike.shocks

    def banks(self, choices: Sequence[Choice]) -> Banks:
        fills, made = self.fills(choices), dict[Hashable, Bank]()
        keys = [(self.bank_key(number), fills[kind.type]) for number, kind in enumerate(self.kinds)]
        for number, key in enumerate(keys):
            if key not in made:
                made[key] = self.bank(number, key[1])
        shocks = [
            ActiveBank(self.shock_law(number, fills), 1, True) for number in range(len(self.shock_laws))
        ]
        return Banks(
            (*(made[key] for key in keys), *shocks),
            (*(len(kind.components) for kind in self.kinds), *[1] * len(shocks)),
            tuple(kind.type for kind in self.kinds) if self.grouping else None,
            tuple(
                (len(keys) + shock, number) for number, kind in enumerate(self.kinds) for shock in kind.shocks
            ),
        )

    def struck_types(self, shock: int) -> list[int]:
        """The types that have a member of this shock. The first is its leader."""
        return list(dict.fromkeys(kind.type for kind in self.kinds if shock in kind.shocks))

    def follows_option(self, shock: int) -> bool:
        """Whether this is a beta factor's shock whose law depends on the parts that are chosen."""
        laws = [option.law for number in self.struck_types(shock) for option in self.options[number]]
        return self.causes.shocks[shock].beta is not None and not all(alike(law, laws[0]) for law in laws)

    def shock_law(self, shock: int, fills: Sequence[Fill]) -> Law:
        """A beta factor's shock is a share of the hazard of the part that its members are."""
        if self.causes.shocks[shock].beta is None or not self.has_choice:
            return self.shock_laws[shock][0]
        chosen = [
            (number, k)
            for number in self.struck_types(shock)
            for k, units in enumerate(fills[number])
            if units
        ]
        first, *others = (self.options[number][option].law for number, option in chosen)
        if unlike := [law for law in others if not alike(law, first)]:
            raise InputError(
                f"group {quote(self.causes.shocks[shock].name)} has a beta, so its units must have one law, but "
                f"these parts have {first} and {unlike[0]}. Give them all one option, or give the group a "
                "shock instead."
            )
        return self.shock_laws[shock][chosen[0][1]]

    def _laws_of(self, number: int) -> tuple[Law, ...]:
        shock = self.causes.shocks[number]
        if shock.beta is None:
            return (shock.law,)
        leader = self.struck_types(number)[0]
        return tuple(HazardShare(option.law, shock.beta) for option in self.options[leader])

    def lifetime(self, choices: Sequence[Choice]) -> SystemLifetime:
        """The system with these banks by type. The most recently used are kept, with their integrals."""
        fills = self.fills(choices)
        lifetime = self._lifetimes.pop(fills, None)
        if len(self._lifetimes) >= _KEPT_LIFETIMES:
            del self._lifetimes[next(iter(self._lifetimes))]
        self._lifetimes[fills] = lifetime or SystemLifetime(
            self.evaluator, self.marginals, self.banks(fills), self.units
        )
        return self._lifetimes[fills]

    def fills_by_component(self, spares: Spares) -> tuple[Fill, ...]:
        return fills_by_component(self.structure, self.option_names, spares)

    def resolve(self, spares: Spares) -> tuple["SystemModel", tuple[Fill, ...]]:
        """A model in which the user's spares and parts are by type, and the fills there."""
        fills = self.fills_by_component(spares)
        same = by_type(self.structure, fills)
        return (self.per_component, fills) if same is None else (self, same)

    def lifetime_with(self, spares: Spares) -> SystemLifetime:
        """The system with spares as a user gives them."""
        model, fills = self.resolve(spares)
        return model.lifetime(fills)

    def by_declared_type(self, values: Iterable[Any]) -> dict[str, Any]:
        """Values along the types here, added up by the user's types."""
        totals: dict[str, Any] = {}
        for type_name, value in zip(self.declared_types, values, strict=True):
            totals[type_name] = totals.get(type_name, 0) + value
        return totals

    def stderr(self, times: Floats, spares: Spares) -> Floats:
        """An upper bound on the standard error that sampling the signature gives the reliability; or else 0."""
        banks = self.lifetime_with(spares).banks
        errors = self.structure_model.signature.stderr if self.estimated and len(times) else None
        if errors is None:
            return np.zeros(len(times))
        if self.has_standby:
            return np.full(len(times), errors.max())
        return self.evaluator.kernel.sampling_error(banks, times, errors)
