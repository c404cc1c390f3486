"""When each unit of a system dies: by itself, as the copulas and its bank's standby have it, or of a shock.

The units are numbered bank by bank, and the banks as the components are. Within a bank they go option by
option. Arrays of deaths are [unit, run].
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from .._util.arrays import Floats, Ints
from ..dependence.base import Dependence
from ..dependence.causes import CopulaGroup, Shock
from ..dependence.copula import Copula
from ..dependence.draws import other_side
from ..distributions.laws import Law
from ..reliability.model import SystemModel
from ..reliability.standby import Standby
from ..structure.spares import Fill
from .ages import ages
from .mixed import mixed_histories_at
from .standby import histories, histories_at, pool_size


@dataclass(frozen=True)
class LikeBanks:
    """Banks that are drawn in the same way."""

    law: Law
    """Of a unit's own life, which leaves out the share of a beta factor."""
    standby: Standby | None
    units: int
    pooled: bool
    """Whether these are standby banks whose lives a copula ties, so that their histories come from a pool."""
    banks: Ints


@dataclass(frozen=True)
class MixedBanks:
    """Active banks that hold the same mix of options."""

    laws: tuple[Law, ...]
    units: tuple[int, ...]
    """Of each law."""
    lives_tied: bool
    """Whether a copula ties the banks' lives, and not their single units."""
    banks: Ints


@dataclass(frozen=True, kw_only=True)
class SystemUnits:
    banks: Ints
    """Each component's number of units."""
    alike: tuple[LikeBanks, ...]
    mixed: tuple[MixedBanks, ...]
    dependence: Dependence
    groups: tuple[CopulaGroup, ...]
    kendall: float
    """Of the strongest copula."""
    coupled: bool
    shocks: tuple[Shock, ...]

    @cached_property
    def firsts(self) -> Ints:
        """The first unit of each bank, and then the number of units."""
        return np.asarray(np.r_[0, self.banks.cumsum()])

    @property
    def pooled(self) -> list[LikeBanks]:
        return [like for like in self.alike if like.pooled]

    def own_deaths(self, rng: Generator, runs: int, all_runs: int) -> Floats:
        """The deaths if no shock comes, for a chunk of `runs` out of `all_runs`."""
        by_unit = self.coupled or self.firsts[-1] == len(self.banks)
        tied = self._tied_hazards(rng, self.banks if by_unit else np.ones_like(self.banks), runs)
        hazards = tied if by_unit else self._active_hazards(rng, tied)
        deaths = np.empty_like(hazards)
        for like in self.alike:
            rows = self._rows(like)
            if like.standby is None:
                deaths[rows] = ages(like.law, hazards[rows])
            elif like.pooled:
                size = pool_size(len(like.banks), like.units, self.kendall, runs, all_runs)
                deaths[rows] = histories_at(rng, like.law, like.standby, tied[like.banks], like.units, size)
            else:
                of_units = tied[rows] if by_unit else rng.standard_exponential((*rows.shape, runs))
                deaths[rows] = histories(rng, like.standby, ages(like.law, of_units))
        for mix in self.mixed:
            rows = self.firsts[mix.banks] + np.arange(sum(mix.units))[:, None]
            if mix.lives_tied:
                deaths[rows] = mixed_histories_at(rng, mix.laws, mix.units, tied[mix.banks])
                continue
            of_units = tied[rows] if by_unit else rng.standard_exponential((*rows.shape, runs))
            by_law = zip(mix.laws, np.split(of_units, np.cumsum(mix.units)[:-1]), strict=True)
            deaths[rows] = np.concatenate([ages(law, hazard) for law, hazard in by_law])
        return deaths

    def shock_times(self, rng: Generator, runs: int) -> list[Floats]:
        return [ages(shock.law, rng.standard_exponential(runs)) for shock in self.shocks]

    def struck(self, unstruck: Floats, shock_times: list[Floats]) -> Floats:
        """The deaths when each shock kills what is left of its members."""
        deaths = unstruck.copy() if self.shocks else unstruck
        for shock, time in zip(self.shocks, shock_times, strict=True):
            victims = _rows_of(shock.members, self.banks)
            deaths[victims] = np.minimum(deaths[victims], time)
        return deaths

    def events_at(self, time: Floats, unstruck: Floats, shock_times: list[Floats]) -> Ints:
        """How many separate events fall on each run's `time`. A shock is one, as are a standby bank's deaths."""
        dying = unstruck == time
        events = dying.sum(axis=0) + sum(shock == time for shock in shock_times)
        for like in self.alike:
            if like.standby is not None:
                in_bank = dying[self._rows(like)].sum(axis=0)
                events -= np.maximum(in_bank - 1, 0).sum(axis=0)
        return np.asarray(events)

    def _rows(self, like: LikeBanks) -> Ints:
        """The numbers of its units, as [unit of the bank, bank]."""
        return self.firsts[like.banks] + np.arange(like.units)[:, None]

    def _tied_hazards(self, rng: Generator, members: Ints, runs: int) -> Floats:
        """The copulas' cumulative hazards [member, run], where each bank has so many members."""
        total = int(members.sum())
        if not self.groups:
            return self.dependence.sample(rng, total, runs)
        grouped = [_rows_of(group.members, members) for group in self.groups]
        loose = np.setdiff1d(np.arange(total), np.concatenate(grouped))
        inner = [(group.dependence, len(rows)) for group, rows in zip(self.groups, grouped, strict=True)]
        hazards = np.empty((total, runs))
        hazards[np.concatenate([loose, *grouped])] = self.dependence.sample_nested(
            rng, len(loose), inner, runs
        )
        return hazards

    def _active_hazards(self, rng: Generator, of_banks: Floats) -> Floats:
        """The cumulative hazard at which each unit dies, were its bank active and to die at the hazard given."""
        # A bank dies with its last unit. On the scale of -log F the units are exponential, so the last to die is
        # the least, and the others lie an exponential step above it.
        last = other_side(of_banks) / self.banks[:, None]
        steps = rng.standard_exponential((self.firsts[-1], of_banks.shape[1]))
        steps[self.firsts[:-1]] = 0
        return other_side(np.repeat(last, self.banks, axis=0) + steps)


def _rows_of(components: tuple[int, ...], rows_each: Ints) -> Ints:
    """The rows of these components, where each component in turn has so many rows."""
    chosen = np.zeros(len(rows_each), bool)
    chosen[list(components)] = True
    return np.flatnonzero(np.repeat(chosen, rows_each))


def units_of(model: SystemModel, fills: Sequence[Fill]) -> SystemUnits:
    """The model's units, when each component's bank holds these. Banks that the model refuses are refused."""
    causes = model.causes
    kind_of = {member: number for number, kind in enumerate(model.kinds) for member in kind.components}
    laws: dict[int, Law] = {}  # By identity, since a user's own laws may not be comparable.
    alike: dict[tuple[int, Standby | None, int, bool], list[int]] = defaultdict(list)
    mixed: dict[tuple[int, Fill], list[int]] = defaultdict(list)
    for bank, fill in enumerate(fills):
        number, units = kind_of[bank], sum(fill)
        if units not in fill:
            mixed[number, fill].append(bank)
            continue
        kind, option = model.kinds[number], fill.index(units)
        standby = model.options[kind.type][option].standby if units > 1 else None
        pooled = standby is not None and not model.ties_units(number)
        law = kind.laws[option]
        laws[id(law)] = law
        alike[id(law), standby, units, pooled].append(bank)
    copulas = [model.copula, *(group.copula for group in causes.groups.values())]
    return SystemUnits(
        banks=np.array([sum(fill) for fill in fills]),
        alike=tuple(
            LikeBanks(laws[law], standby, units, pooled, np.array(places))
            for (law, standby, units, pooled), places in alike.items()
        ),
        mixed=tuple(_mixed_banks(model, kind, fill, places) for (kind, fill), places in mixed.items()),
        dependence=model.dependence,
        groups=causes.copula_groups,
        kendall=max((copula.kendall for copula in copulas if isinstance(copula, Copula)), default=0),
        coupled=model.couple_spares,
        shocks=tuple(_shock(model, number, fills) for number in range(len(causes.shocks))),
    )


def _mixed_banks(model: SystemModel, kind: int, fill: Fill, banks: list[int]) -> MixedBanks:
    model.bank(kind, fill)  # Only to refuse a mix that has no meaning.
    laws, units = zip(
        *((law, n) for law, n in zip(model.kinds[kind].laws, fill, strict=True) if n), strict=True
    )
    return MixedBanks(laws, units, not model.ties_units(kind), np.array(banks))


def _shock(model: SystemModel, number: int, fills: Sequence[Fill]) -> Shock:
    """The shock with the law that it has for its members' parts."""
    shock, type_of = model.causes.shocks[number], model.structure.network.type_of
    struck = [np.zeros(len(options), int) for options in model.options]
    for member in shock.members:
        struck[type_of[member]] += fills[member]
    law = model.shock_law(number, [tuple(units.tolist()) for units in struck])
    return Shock(shock.name, shock.members, law, shock.beta)
