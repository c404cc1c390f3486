"""How much each component matters."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..caps import DEFAULT_CAPS
from ..checks import choice, number
from ..lifetimes import levels
from ..results import Result, applying
from ..structure.spares import Spares, individual
from ..structure.system import System
from .basis import Basis
from .model import Model, checked_model
from .query import Query, Term

MEASURES = (
    "birnbaum",
    "criticality",
    "risk_achievement_worth",
    "risk_reduction_worth",
    "structural",
    "barlow_proschan",
)
_DEFINITION = (
    "Under the copula, a component is forced to work or to fail while the others keep their joint law. That is "
    "what changing it would do; merely seeing it fail would say more, since that is also news about the others."
)
Figures = Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Importance(Result):
    """The result of `importance`. A measure that doesn't apply, such as 0 / 0, is left out.

    >>> import structgraph as sg
    >>> found = importance(sg.load_example("feeder_bridge").system)
    >>> found.components[4], found.of("structural")[1]
    ({'structural': 0.0625}, 0.5)
    """

    components: Mapping[Hashable, Figures]
    types: Mapping[str, Figures]
    """Sums over the type's components; the two worths are for all of them forced together."""
    at: float | None
    definition: str | None
    """Under a copula, which definition holds."""

    @property
    def _measures(self) -> list[str]:
        """The measures that apply to any component."""
        return [key for key in MEASURES if any(key in row for row in self.components.values())]

    def of(self, measure: str) -> dict[Hashable, float]:
        """One measure by component, the most important first; `draw` takes it as `shade`."""
        choice("the measure", measure, self._measures)
        values = {name: row[measure] for name, row in self.components.items() if measure in row}
        return dict(sorted(values.items(), key=lambda entry: -float(f"{entry[1]:.9e}")))

    def to_dict(self) -> dict[str, Any]:
        """What `structgraph importance --json` prints; None stands for infinity."""
        tables = {
            key: {
                str(name): {k: x if math.isfinite(x) else None for k, x in row.items()}
                for name, row in table.items()
            }
            for key, table in (("components", self.components), ("types", self.types))
        }
        return applying({"at": self.at, "definition": self.definition}) | tables


def importance(subject: Model | System, at: float | None = None, spares: Spares = None) -> Importance:
    """Importance by component and by type. A component counts together with its `spares`.

    A system alone has structural importance. A model adds Barlow-Proschan's, and at a time `at` Birnbaum's,
    criticality, and the risk achievement and reduction worths. docs/decisions.md defines them.

    >>> import structgraph as sg
    >>> model = sg.Model(sg.series_parallel({"A": 2}), {"A": sg.Fixed(0.9)})
    >>> importance(model, at=1).components["A1"]["risk_reduction_worth"]
    inf
    """
    return measured(subject, at, spares, over_time=True)


def measured(subject: Model | System, at: float | None, spares: Spares, *, over_time: bool) -> Importance:
    model = None if isinstance(subject, System) and at is None else checked_model(subject)
    at = None if at is None else number("the time", at, least=0)
    system: Any = model.system if model else subject
    basis = model._individual._basis if model else Basis(individual(system), "auto", None, 0, DEFAULT_CAPS)
    half = np.full((len(system.components), 1), -math.log(2))
    coin = basis.polynomial(half, half, True)
    columns = {"structural": np.abs(coin.held_up - coin.held_down)[:, 0]}
    worths: dict[str, Floats] = {}
    if model:
        life = model._individual._life(model._by_component(spares))
        if over_time and not life.timeline.timeless:
            columns["barlow_proschan"] = life.cycle(("fatal",)).at(np.array([math.inf])).counts[0, 0]
        if at is not None:
            by_component, worths = _at_time(model, spares, at)
            columns |= by_component
    starts = np.cumsum([0, *system.sizes[:-1]])
    sums = {key: np.add.reduceat(column, starts) for key, column in columns.items()} | worths
    dependent = model is not None and at is not None and not model._routes.copula._independent
    return Importance(
        components=_rows(system.components, columns),
        types=_rows(system.types, sums),
        at=at,
        definition=_DEFINITION if dependent else None,
    )


def _at_time(model: Model, spares: Spares, at: float) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The measures of each component, and the worths of each type."""
    life = model._individual._life(model._by_component(spares))
    level, sizes = life.timeline.at(np.array([at]))[1], model.system.sizes
    works, fails = life.answer(level, Query())[0]
    terms: tuple[Term, ...] = ("held_up", "pivotal", "culprit")
    # The last two are differences, which are taken on the smaller side, and can't be finer than its rounding.
    floors = np.r_[
        1, 1, np.repeat([0, 1, 1], sum(sizes)) * (1e-2 if life.routes.custom else 1e-6) * min(works, fails)
    ]
    floors += 1e-6 * life.routes.custom
    mended, pivotal, culprit = life.answer(level, Query(terms, up=False), floors)[0, 2:].reshape(3, -1)
    if works < fails:
        pivotal, culprit = life.answer(level, Query(terms), floors)[0, 2:].reshape(3, -1)[1:]
    # A copula's other arguments keep their joint law when one margin goes to 0 or 1.
    members = np.repeat(np.eye(len(sizes), dtype=bool), sizes, axis=1)
    extremes = (math.log(-math.log(levels.TINY)), math.log(levels.TINY))
    broken, sound = (
        life.answer(np.where(members, x, level), Query(), floors[:2] * [1, 0] + floors[2])[:, 1]
        for x in extremes
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        worths = ("risk_achievement_worth", "risk_reduction_worth")
        own = dict(zip(worths, ((mended + pivotal) / fails, fails / mended), strict=True))
        whole = dict(zip(worths, (broken / fails, fails / sound), strict=True))
        return {"birnbaum": pivotal, "criticality": culprit / fails} | own, whole


def _rows(names: Any, columns: Mapping[str, Floats]) -> dict[Any, Figures]:
    return {
        name: {
            key: float(columns[key][i])
            for key in MEASURES
            if key in columns and not math.isnan(columns[key][i])
        }
        for i, name in enumerate(names)
    }
