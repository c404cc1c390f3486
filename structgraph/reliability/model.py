"""`Model`: a system with its lifetimes and their dependence."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..caps import DEFAULT_CAPS, Caps
from ..checks import by_name, choice, flag, quote
from ..errors import InputError
from ..lifetimes.copulas import Copula, Independent
from ..lifetimes.custom import CustomCopula
from ..lifetimes.foreign import as_law
from ..lifetimes.laws import Law
from ..signature.methods import METHODS
from ..structure.spares import Spares, by_component, by_type, individual
from ..structure.system import System
from .basis import Basis
from .life import Life
from .mixture import Mixture
from .polynomial import TablePolynomial
from .query import NEGLIGIBLE, Banks, Query
from .routes import Routes
from .timeline import Timeline

_KEPT_LIVES = 2000


class Model:
    """A system, a lifetime law for each type, and the survival copula that ties the lifetimes together.

    A law is one of ours or a frozen law of scipy.stats. By default the copula ties the components, and the
    spares of one component are independent of each other; with `couple_spares` it ties every unit. A copula
    of your own is a function of an array whose last axis holds the survival probabilities of what it ties, in
    type order. `method`, `samples` and `seed` are as for `System.signature`.

    Wherever `spares` is taken, it gives the active spares beside *each* component of a type, or beside
    single components that it names.

    >>> import structgraph as sg
    >>> system = sg.System([("s", 1, 2, "t")], {"A": [1, 2]})
    >>> model = Model(system, {"A": sg.Exponential(mean=10)}, sg.Gumbel(2))
    >>> round(model.mttf(), 4), round(model.mttf({"A": 1}), 4)
    (7.0711, 11.6632)
    """

    def __init__(
        self,
        system: System,
        lifetimes: Mapping[str, Any],
        copula: Copula | Callable[[Any], Any] | None = None,
        *,
        couple_spares: bool = False,
        method: str = "auto",
        samples: int | None = None,
        seed: int = 0,
        caps: Caps = DEFAULT_CAPS,
    ) -> None:
        if not isinstance(system, System):
            raise InputError(f"a Model needs a structgraph.System first, not {quote(system)}.")
        self._system, self._types = system, tuple(system.types)
        self._kinds = self._types
        """For each type, the user's type that it is part of."""
        given = zip(self._types, by_name("lifetimes", lifetimes, self._types), strict=True)
        self._timeline = Timeline([as_law(f"the lifetime of type {quote(kind)}", law) for kind, law in given])
        self._coupled = flag("couple_spares", couple_spares)
        self._basis = Basis(system, choice("method", method, ["auto", *METHODS]), samples, seed, caps)
        self._routes = Routes(self._basis, _checked_copula(copula, system.sizes))
        self._lives: dict[tuple[int, ...], Life] = {}

    @property
    def system(self) -> System:
        """The structure."""
        return self._system

    @property
    def lifetimes(self) -> Mapping[str, Law]:
        """Each type's lifetime law."""
        return MappingProxyType(dict(zip(self._types, self._timeline.laws, strict=True)))

    @property
    def copula(self) -> Any:
        """The survival copula."""
        copula = self._routes.copula
        return copula.function if isinstance(copula, CustomCopula) else copula

    @property
    def couple_spares(self) -> bool:
        """Whether the copula ties every unit, and not just the components."""
        return self._coupled

    @property
    def estimated(self) -> bool:
        """Whether the signature was sampled, so that every result is an estimate."""
        return self._basis.estimated

    def stderr(self, times: ArrayLike, spares: Spares = None) -> Any:
        """An upper bound on the standard error that sampling the signature gives the reliability; or else 0.

        >>> import structgraph as sg
        >>> system, laws = sg.k_out_of_n(2, {"A": 3}), {"A": sg.Exponential(rate=1)}
        >>> Model(system, laws).stderr(1), Model(system, laws, method="sample").stderr(1) > 0
        (0.0, True)
        """
        checked, life = _times("a time", times), self._life_with(spares)
        errors = self._basis.signature.stderr if self.estimated and checked.size else None
        if errors is None:
            return _shaped(np.zeros(checked.size), checked)
        if isinstance(self._routes.copula, CustomCopula):
            return _shaped(np.full(checked.size, errors.max()), checked)
        # The cells' errors are correlated, at worst fully: so they are averaged as the signature itself is.
        mean = Mixture(TablePolynomial(errors, 1 - errors), self._routes.copula, life.banks)
        with np.errstate(all="ignore"):
            answer = mean(
                self._timeline.at(checked.ravel())[1], Query(), np.full((checked.size, 2), NEGLIGIBLE)
            )
        return _shaped(answer[:, 0], checked)

    def reliability(self, times: ArrayLike, spares: Spares = None) -> Any:
        """The probability that the system still works at each time: a float, or an array like `times`.

        >>> import structgraph as sg
        >>> model = Model(sg.series_parallel({"A": 1}), {"A": sg.Exponential(rate=1)})
        >>> model.reliability([0, 1], spares={"A": 1}).round(4)
        array([1.    , 0.6004])
        """
        return self._chance(times, spares, up=True)

    def unreliability(self, times: ArrayLike, spares: Spares = None) -> Any:
        """The probability that the system has failed by each time, accurate even when it is tiny.

        >>> import structgraph as sg
        >>> model = Model(sg.series_parallel({"A": 3}), {"A": sg.Exponential(rate=1)})
        >>> print(f"{model.unreliability(1e-10):.6g}")
        1e-30
        """
        return self._chance(times, spares, up=False)

    def mttf(self, spares: Spares = None) -> float:
        """The mean time to the system's failure, which may be infinite.

        >>> import structgraph as sg
        >>> Model(sg.series_parallel({"A": 1}), {"A": sg.Lomax(shape=1, scale=1)}).mttf()
        inf
        """
        return self._life_with(spares).cycle(()).mean_life

    def dead_units(
        self,
        spares: Spares = None,
        *,
        failed_before: ArrayLike | None = None,
        survived_to: ArrayLike | None = None,
    ) -> dict[str, Any]:
        """The mean number of dead units of each type when the system fails, the fatal failure included.

        With `failed_before`, the same given that the system fails by that age. With `survived_to`, the dead
        units at that age given that the system still works. Either may be an array.

        >>> import structgraph as sg
        >>> model = Model(sg.k_out_of_n(2, {"A": 3}), {"A": sg.Exponential(rate=1)})
        >>> round(model.dead_units()["A"], 6), round(model.dead_units(survived_to=1)["A"], 6)
        (2.0, 0.837526)
        """
        model, counts = self._resolve(spares)
        life = model._life(counts)
        if failed_before is not None and survived_to is not None:
            raise InputError("give failed_before or survived_to, not both.")
        if survived_to is not None:
            ages = _times("survived_to", survived_to)
            dead = life.dead_given_survival(ages.ravel())
        else:
            ages = _times("failed_before", math.inf if failed_before is None else failed_before)
            dead = np.empty((ages.size, len(counts)))
            finite = np.isfinite(ages.ravel())
            dead[finite] = life.dead_given_failure(ages.ravel()[finite])
            if not finite.all():
                dead[~finite] = life.cycle().at(np.array([math.inf])).counts[0, 0]
        return {kind: _shaped(column, ages) for kind, column in model._totals(dead.T).items()}

    def _chance(self, times: ArrayLike, spares: Spares, up: bool) -> Any:
        checked = _times("a time", times)
        return _shaped(self._life_with(spares).chance(checked.ravel(), up), checked)

    def _totals(self, values: Iterable[Any]) -> dict[str, Any]:
        """Values along the types, added up by the user's types."""
        totals: dict[str, Any] = {}
        for kind, value in zip(self._kinds, values, strict=True):
            totals[kind] = totals.get(kind, 0) + value
        return totals

    def _by_component(self, spares: Spares) -> tuple[int, ...]:
        return by_component(self._system, spares)

    def _resolve(self, spares: Spares) -> tuple["Model", tuple[int, ...]]:
        """A model in which these spares are by type, and their counts there."""
        counts = self._by_component(spares)
        alike = by_type(self._system, counts)
        return (self._individual, counts) if alike is None else (self, alike)

    def _life_with(self, spares: Spares) -> Life:
        model, counts = self._resolve(spares)
        return model._life(counts)

    @cached_property
    def _individual(self) -> "Model":
        """This model with each component as a type of its own."""
        system = individual(self._system)
        if self._basis.method == "sample":
            raise InputError("a sampled signature says nothing of single components. Use an exact method.")
        kinds = [kind for kind, members in self._system.types.items() for _ in members]
        laws = dict(zip(system.types, map(self.lifetimes.get, kinds), strict=True))
        model = Model(system, laws, self.copula, couple_spares=self._coupled, caps=self._basis.caps)
        model._kinds = tuple(kinds)
        return model

    def _under(self, copula: Copula) -> "Model":
        """This model with another copula."""
        basis = self._basis
        how: dict[str, Any] = {"method": basis.method, "samples": basis.samples, "seed": basis.seed}
        return Model(
            self._system, self.lifetimes, copula, couple_spares=self._coupled, caps=basis.caps, **how
        )

    def _life(self, spares: tuple[int, ...]) -> Life:
        life = self._lives.pop(spares, None)
        if len(self._lives) >= _KEPT_LIVES:
            del self._lives[next(iter(self._lives))]
        self._lives[spares] = life or Life(
            self._routes, self._timeline, Banks(self._system.sizes, spares, self._coupled)
        )
        return self._lives[spares]

    def __repr__(self) -> str:
        coupled = ", couple_spares=True" if self._coupled else ""
        return f"Model({self._system}, {dict(self.lifetimes)}, {self.copula}{coupled})"


def checked_model(model: object) -> Model:
    if not isinstance(model, Model):
        raise InputError(f"expected a structgraph.Model first, not {quote(model)}.")
    return model


def _checked_copula(copula: Any, sizes: tuple[int, ...]) -> Copula | CustomCopula:
    if copula is None or isinstance(copula, Copula):
        return copula or Independent()
    if not callable(copula) or isinstance(copula, type):
        raise InputError(
            f"copula must be one such as sg.Gumbel(2), a function, or None, not {quote(copula)}."
        )
    custom = CustomCopula(copula)
    custom.rounding(sizes)
    return custom


def _times(what: str, given: ArrayLike) -> Floats:
    try:
        times = np.asarray(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a number or an array of numbers, not {quote(given)}.") from None
    for time in times[~(times >= 0)]:
        raise InputError(f"{what} must be 0 or more, not {time:g}.")
    return times


def _shaped(values: Floats, like: Floats) -> Any:
    return values.reshape(like.shape) if like.ndim else float(values[0])
