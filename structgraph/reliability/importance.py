"""Importance measures: how much each component matters.

With the system's unreliability Q, and Q(1_i) and Q(0_i) its values with component i made to work and to fail:

    Birnbaum (1969)            Q(0_i) - Q(1_i), the probability that i is critical
    structural                 the same, when every component works with probability 1/2
    criticality                P(i is critical and has failed) / Q
    risk achievement worth     Q(0_i) / Q
    risk reduction worth       Q / Q(1_i)
    Fussell-Vesely (1975)      P(a minimal cut set with i has failed) / Q
    Barlow-Proschan            P(the failure of i is what ends the system's life)
"""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, repeat
from typing import Any

import numpy as np

from .._util.arrays import Bools, Floats
from .._util.checks import choice, warn
from .._util.errors import AccuracyError, TooLargeError
from .._util.plain import applying
from .._util.units import NO_UNITS, Units
from ..structure.spares import Spares
from ..structure.structure import Structure
from .lifetime import SystemLifetime
from .model import SystemModel
from .query import COARSE, Query, Term
from .structure_function import StructureModel

MEASURES = (
    "birnbaum",
    "criticality",
    "risk_achievement_worth",
    "risk_reduction_worth",
    "structural",
    "barlow_proschan",
    "fussell_vesely",
)
_DEFINITION = (
    "Under the copula, a component is forced to work or to fail while the others keep their joint law. That is "
    "what changing it would do; merely seeing it fail would say more, since that is also news about the others."
)
_WITH_SHOCKS = (
    "A component's measures are those of its own failure. Each shock, and the common part of each beta factor, is an "
    "event with measures of its own."
)
_FLOOR_FOR_ZERO = COARSE**3
"""A share of 0 may be rounding, until it has been found with this floor."""
Figures = Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class ImportanceMeasures:
    """The fields of the public `Importance`, which describes them."""

    components: Mapping[Hashable, Figures]
    types: Mapping[str, Figures]
    at: float | None
    definition: str | None
    shocks: Mapping[str, Figures] = field(default_factory=dict)
    _units: Units = field(default=NO_UNITS, repr=False, compare=False)
    _ranking: str | None = field(default=None, repr=False, compare=False)

    def of(self, measure: str) -> dict[Hashable, float]:
        """One measure for every component.

        Parameters
        ----------
        measure : str
            "birnbaum", "criticality", "risk_achievement_worth", "risk_reduction_worth", "structural",
            "barlow_proschan" or "fussell_vesely", as far as they were computed.

        Returns
        -------
        dict
            The value by component, the most important first. `draw` takes it as `shade`.

        Examples
        --------
        >>> import structgraph as sg
        >>> system = sg.System([("s", "p1", "v", "t"), ("s", "p2", "v")], {"A": ["p1", "p2", "v"]})
        >>> {name: round(value, 6) for name, value in sg.importance(system).of("structural").items()}
        {'v': 0.75, 'p1': 0.25, 'p2': 0.25}
        """
        choice("the measure", measure, measures_of(self))
        values = _column(self.components, measure)
        return dict(sorted(values.items(), key=lambda entry: -float(f"{entry[1]:.9e}")))

    def to_dict(self) -> dict[str, Any]:
        """What `structgraph importance --json` prints.

        Returns
        -------
        dict
            Strict JSON, in which None stands for infinity, or for a measure that was out of reach.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.importance(sg.series_parallel({"A": 1})).to_dict()
        {'components': {'A1': {'structural': 1.0}}, 'types': {'A': {'structural': 1.0}}}
        """
        tables = {
            key: {
                str(name): {k: x if math.isfinite(x) else None for k, x in row.items()}
                for name, row in table.items()
            }
            for key in ("components", "types", "shocks")
            if (table := getattr(self, key))
        }
        return applying({"at": self.at, "definition": self.definition}) | tables


def measures_of(measures: ImportanceMeasures) -> list[str]:
    """The measures that any component has a number for."""
    return [key for key in MEASURES if _column(measures.components, key)]


def ranked_by(measures: ImportanceMeasures, measure: str) -> ImportanceMeasures:
    return replace(measures, _ranking=measure)


def ranking_of(measures: ImportanceMeasures) -> str:
    """The measure by which the tables are ordered."""
    return measures._ranking or measures_of(measures)[0]


def of_shocks(measures: ImportanceMeasures, measure: str) -> dict[str, float]:
    return _column(measures.shocks, measure)


def _column(rows: Mapping[Any, Figures], measure: str) -> dict[Any, float]:
    return {name: row[measure] for name, row in rows.items() if not math.isnan(row.get(measure, math.nan))}


def units_of_importance(measures: ImportanceMeasures) -> Units:
    return measures._units


def captioned(measures: ImportanceMeasures, structure: Structure) -> ImportanceMeasures:
    """The measures under the names that a reader sees."""
    return replace(
        measures, components={structure.caption(name): row for name, row in measures.components.items()}
    )


def structural_importance(structure: Structure) -> ImportanceMeasures:
    columns = {"structural": _structural(StructureModel(structure.per_component()))}
    return _gathered(structure, columns, {})


def importance_of(
    model: SystemModel, at: float | None, spares: Spares, *, over_time: bool
) -> ImportanceMeasures:
    """The measures at the time `at`, if there is one; and with `over_time`, Barlow and Proschan's."""
    columns = {"structural": _structural(model.per_component.structure_model)}
    lifetime = model.per_component.lifetime(model.fills_by_component(spares))
    if over_time and not model.marginals.timeless:
        can_end = np.append(columns["structural"] > 0, np.ones(len(model.causes.shocks), bool))
        columns["barlow_proschan"] = _barlow_proschan(lifetime, can_end)
    at_time, worths = ({}, {}) if at is None else _at_time(lifetime, model.structure.sizes, at)
    columns |= at_time
    # Where the system can't have failed, criticality is 0 / 0, and so is this.
    if at is not None and not np.isnan(at_time["criticality"]).all():
        columns["fussell_vesely"] = _fussell_vesely(lifetime, at)
    # The shocks' figures come after the components'.
    count = len(model.structure.components)
    of_components = {key: column[:count] for key, column in columns.items()}
    of_shocks = {key: column[count:] for key, column in columns.items() if key != "structural"}
    shocks = _rows([shock.name for shock in model.causes.shocks] if of_shocks else [], of_shocks)
    notes = [_DEFINITION] if at is not None and not model.independent else []
    definition = " ".join([*notes, _WITH_SHOCKS] if shocks else notes) or None
    measures = _gathered(model.structure, of_components, worths)
    return replace(measures, at=at, definition=definition, shocks=shocks, _units=model.units)


def _structural(structure: StructureModel) -> Floats:
    half = np.full((len(structure.structure.components), 1), 0.5)
    return structure.function.critical(half, half)[:, 0]


def _fussell_vesely(lifetime: SystemLifetime, at: float) -> Floats:
    """From the exact union of the cut sets (bdd/cut_unions.py). A shock is an event with cut sets of its own."""
    floors = np.r_[1.0, np.zeros(1 + len(lifetime.banks.sizes))]
    try:
        _, fails, *unions = lifetime.answer(np.array([at]), Query(("in_failed_cut_set",)), floors)[0]
    except (AccuracyError, TooLargeError) as error:
        warn(f"Fussell-Vesely importance is left out: {error}")
        return np.full(len(lifetime.banks.sizes), math.nan)
    with np.errstate(all="ignore"):
        return np.where(np.array(unions) > 0, np.minimum(np.divide(unions, fails), 1), 0)


def _barlow_proschan(lifetime: SystemLifetime, can_end: Bools) -> Floats:
    """Each component's share of the system's failures (Barlow and Proschan's measure):

        I_i = integral_0^inf P(i is critical at t | i fails at t) dF_i(t).

    A cycle is accurate relative to a floor, so it is integrated again until the floor is near the smallest share.
    """

    def integrated(floor: float) -> Floats:
        fatal = lifetime.cycle(("fatal_failure",), floor).at(np.array([math.inf])).counts[0, 0]
        return lifetime.banks.by_kind(fatal)

    floor, least = lifetime.evaluator.precision.count_floor, lifetime.evaluator.precision.least_share
    shares = integrated(floor)
    while floor > least:
        # A share that is far below the floor may come out negative.
        sizes = np.abs(shares)
        smallest = sizes[sizes > least].min(initial=1)
        if sizes.min() <= least and floor > _FLOOR_FOR_ZERO:
            smallest = min(smallest, _FLOOR_FOR_ZERO)
        if smallest >= floor / 10:
            break
        try:
            shares, floor = integrated(smallest), smallest
        except AccuracyError:
            warn(
                f"Barlow-Proschan importances below {floor / 10:.0e} couldn't be resolved, and are left out."
            )
            # One that is never critical has a share of exactly 0.
            return np.where((shares < floor / 10) & can_end, math.nan, np.maximum(shares, 0))
    return np.maximum(shares, 0)


def _at_time(
    lifetime: SystemLifetime, sizes: tuple[int, ...], at: float
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The measures of each component, and the worths of each type."""
    time, least = np.array([at]), lifetime.evaluator.precision.least_probability
    fails = lifetime.answer(time, Query())[0, 1]
    terms: tuple[Term, ...] = ("given_up", "birnbaum", "critical_and_failed")
    floors = least + np.r_[1.0, 1, np.zeros(3 * len(lifetime.banks.sizes))]
    mended, birnbaum, critical = lifetime.answer(time, Query(terms, up=False), floors)[0, 2:].reshape(3, -1)
    all_broken, all_mended = (_with_each_type_forced(lifetime, sizes, at, up, least) for up in (False, True))
    with np.errstate(divide="ignore", invalid="ignore"):
        of_components = {
            "birnbaum": birnbaum,
            "criticality": critical / fails,
            "risk_achievement_worth": (mended + birnbaum) / fails,
            "risk_reduction_worth": fails / mended,
        }
        return of_components, {
            "risk_achievement_worth": all_broken / fails,
            "risk_reduction_worth": fails / all_mended,
        }


def _with_each_type_forced(
    lifetime: SystemLifetime, sizes: tuple[int, ...], at: float, works: bool, floor: float
) -> Floats:
    """The unreliability with all of each type made to work, or to fail. The others keep their joint law."""
    types = np.arange(len(sizes))
    states = lifetime.banks.at(np.full(len(sizes), at))
    # The shocks are of no type, and are never forced.
    pairs = list(zip(states, chain(np.repeat(types, sizes), repeat(-1)), strict=False))
    with np.errstate(all="ignore"):
        forced = {(state, number): state.forced(types == number, works) for state, number in set(pairs)}
    floors = np.array([1, floor], dtype=float)
    return lifetime.evaluator.answer(lifetime.banks, [forced[pair] for pair in pairs], Query(), floors)[:, 1]


def _gathered(
    structure: Structure, columns: dict[str, Floats], worths: dict[str, Floats]
) -> ImportanceMeasures:
    starts = np.cumsum([0, *structure.sizes[:-1]])
    # Like components share cut sets, so a sum of their unions would count those several times.
    sums = {
        key: np.add.reduceat(column, starts) for key, column in columns.items() if key != "fussell_vesely"
    }
    components, types = _rows(structure.components, columns), _rows(structure.types, sums | worths)
    return ImportanceMeasures(components=components, types=types, at=None, definition=None)


def _rows(names: Any, columns: Mapping[str, Floats]) -> dict[Any, Figures]:
    return {
        name: {
            key: float(columns[key][i])
            for key in MEASURES
            # For these two, NaN means out of reach. For the others it is 0 / 0, and they don't apply.
            if key in columns
            and (key in ("barlow_proschan", "fussell_vesely") or not math.isnan(columns[key][i]))
        }
        for i, name in enumerate(names)
    }
