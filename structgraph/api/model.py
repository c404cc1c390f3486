"""`Model`: a system with its lifetimes and their dependence."""

import math
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util.arrays import Floats
from .._util.caps import DEFAULT_CAPS, Caps
from .._util.checks import choice, flag, number, quote, whole
from .._util.errors import InputError
from ..dependence.causes import checked_causes
from ..dependence.copula import Copula
from ..dependence.groups import Group
from ..dependence.gumbel import Independent
from ..dependence.user_copula import UserCopula
from ..distributions.fitting.fitted import check_one_unit
from ..reliability.cut_sets import ProbableCutSet, probable_cut_sets
from ..reliability.hazard import Hazard
from ..reliability.model import SystemModel
from ..reliability.options import checked_options
from ..reliability.remaining import RemainingLife
from ..reliability.structure_function import StructureModel
from ..signature.methods import METHODS
from ..structure.design import Design
from ..structure.spares import Parts, Spares, with_parts
from .docstrings import documented
from .system import System, structure_of


@documented
class Model:
    """A system, a lifetime law for each type, and the survival copula that ties the lifetimes together.

    A model keeps its integrals, so pricing it again with other costs or ages is nearly free.

    Parameters
    ----------
    system : System
        The structure.
    lifetimes : mapping of str to law
        The law of one unit of each type: one such as `Weibull`, a frozen law of scipy.stats, or any object
        with `sf` and `cdf`. A type with a choice of parts has a mapping of its options' names to their laws, as in
        `{"pump": {"basic": law, "heavy": law}}`. The first is the baseline.
    copula : copula or callable, optional
        One such as `Gumbel`; by default the lifetimes are independent. A copula of your own is a function of
        an array whose last axis holds the survival probabilities of what it ties, in type order.
    couple_spares : bool, default False
        Whether the copula ties every unit. By default it ties the components, each together with its spares,
        and the units of one component are independent of each other.
    standby : mapping of str to Standby, optional
        For the types whose spares wait, how they do. `"cold"` stands for `Standby()`. Other types' spares are active.
        For a type with options, this may be a mapping by option.
    groups : mapping of str to Group, optional
        By name, the groups of components that share a cause of failure.
    {method, samples}
    {seed, caps}

    Notes
    -----
    With the survival signature `Phi`, and `L_i(t)` components of type `i` working at the time `t`, the
    reliability is::

        R(t) = sum_l Phi(l) P(L(t) = l).

    The signature holds all that matters of the structure, and the second factor all that matters of the
    lifetimes.

    References
    ----------
    Coolen and Coolen-Maturi (2012), *Generalizing the signature to systems with multiple types of components*.

    Kelkinnama and Asadi (2022), *Optimal redundancy allocation in coherent systems with heterogeneous dependent
    components*.

    Examples
    --------
    >>> import structgraph as sg
    >>> system = sg.System([("s", 1, 2, "t")], {"A": [1, 2]})
    >>> model = sg.Model(system, {"A": sg.Exponential(mean=10)}, sg.Gumbel(2))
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
        standby: Mapping[str, Any] | None = None,
        groups: Mapping[str, Group] | None = None,
        method: str = "auto",
        samples: int | None = None,
        seed: int = 0,
        caps: Caps = DEFAULT_CAPS,
    ) -> None:
        if not isinstance(system, System):
            raise InputError(f"a Model needs a structgraph.System first, not {quote(system)}.")
        options = checked_options(list(system.types), lifetimes, {} if standby is None else standby)
        coupled = flag("couple_spares", couple_spares)
        method = choice("method", method, ["auto", *METHODS])
        structure = StructureModel(structure_of(system), method, samples, seed, caps)
        self._system = system
        tie = _checked_copula(copula, system.sizes)
        if isinstance(tie, UserCopula) and (
            groups or any(option.standby for of_type in options for option in of_type)
        ):
            raise InputError(
                f"{'groups' if groups else 'standby'} can't be combined with a copula of your own. Use a built-in one."
            )
        causes = checked_causes(
            {} if groups is None else groups,
            structure.structure,
            [of_type[0].law for of_type in options],
            tie,
        )
        shocks = [group.shock for group in causes.groups.values()]
        check_one_unit([*(option.law for of_type in options for option in of_type), *shocks])
        self._model = SystemModel(structure, options, tie, coupled, causes=causes)

    @property
    def system(self) -> System:
        """The structure."""
        return self._system

    @property
    def lifetimes(self) -> Mapping[str, Any]:
        """Each type's lifetime law; for a type with options, a mapping of their names to laws."""
        return self._by_option("law")

    @property
    def options(self) -> Mapping[str, tuple[str, ...]]:
        """For the types that have options, their names. The first is the baseline."""
        pairs = zip(self.system.types, self._model.option_names, strict=True)
        return MappingProxyType({type_name: names for type_name, names in pairs if names})

    @property
    def copula(self) -> Any:
        """The survival copula."""
        copula = self._model.copula
        return copula.function if isinstance(copula, UserCopula) else copula

    @property
    def couple_spares(self) -> bool:
        """Whether the copula ties every unit, and not just the components."""
        return self._model.couple_spares

    @property
    def standby(self) -> Mapping[str, Any]:
        """For the types whose spares wait, how they do; for a type with options, a mapping by option."""
        return self._by_option("standby")

    @property
    def groups(self) -> Mapping[str, Group]:
        """The groups with a common cause, by name."""
        return MappingProxyType(dict(self._model.causes.groups))

    @property
    def estimated(self) -> bool:
        """Whether the signature was sampled, so that every result is an estimate."""
        return self._model.estimated

    def stderr(self, times: ArrayLike, spares: Design | Spares = None, *, parts: Parts = None) -> Any:
        """An upper bound on the standard error that sampling the signature gives the reliability.

        Parameters
        ----------
        {times, spares, parts}

        Returns
        -------
        float or numpy.ndarray
            The bound, shaped like `times`. It is 0 unless the signature was sampled.

        Examples
        --------
        >>> import structgraph as sg
        >>> system, laws = sg.k_out_of_n(2, {"A": 3}), {"A": sg.Exponential(rate=1)}
        >>> sg.Model(system, laws).stderr(1), sg.Model(system, laws, method="sample").stderr(1) > 0
        (0.0, True)
        """
        checked = self._times("a time", times)
        return _shaped(self._model.stderr(checked.ravel(), with_parts(spares, parts)), checked)

    def reliability(
        self,
        times: ArrayLike,
        spares: Design | Spares = None,
        *,
        parts: Parts = None,
        given_age: float | str | None = None,
    ) -> Any:
        """The probability that the system still works at each time.

        Parameters
        ----------
        {times, spares}
        {parts, given_age}

        Returns
        -------
        float or numpy.ndarray
            `R(t)`, shaped like `times`; given the age `A`, it is `R(A + t) / R(A)`.

        Examples
        --------
        >>> import structgraph as sg
        >>> model = sg.Model(sg.series_parallel({"A": 1}), {"A": sg.Exponential(rate=1)})
        >>> model.reliability([0, 1], spares={"A": 1}).round(4)
        array([1.    , 0.6004])
        """
        return self._probability(times, with_parts(spares, parts), given_age, up=True)

    def unreliability(
        self,
        times: ArrayLike,
        spares: Design | Spares = None,
        *,
        parts: Parts = None,
        given_age: float | str | None = None,
    ) -> Any:
        """The probability that the system has failed by each time, accurate even when it is tiny.

        Parameters
        ----------
        {times, spares}
        {parts, given_age}

        Returns
        -------
        float or numpy.ndarray
            `1 - R(t)`, shaped like `times`. It is computed by itself, not by subtraction.

        Examples
        --------
        >>> import structgraph as sg
        >>> model = sg.Model(sg.series_parallel({"A": 3}), {"A": sg.Exponential(rate=1)})
        >>> print(f"{model.unreliability(1e-10):.6g}")
        1e-30
        """
        return self._probability(times, with_parts(spares, parts), given_age, up=False)

    def hazard(
        self,
        times: ArrayLike,
        spares: Design | Spares = None,
        *,
        parts: Parts = None,
        given_age: float | str | None = None,
    ) -> Any:
        """The system's hazard rate, or failure rate: its failures per unit time, given that it still works.

        Parameters
        ----------
        {times, spares}
        {parts, given_age}

        Returns
        -------
        float or numpy.ndarray
            `-R'(t) / R(t)`, shaped like `times`. At 0, and where a law starts or ends, it is the limit from later
            times, which may be infinite. It is refused if all laws are `Fixed`, or the system has surely failed.

        Examples
        --------
        >>> import structgraph as sg
        >>> model = sg.Model(sg.series_parallel({"A": 2}), {"A": sg.Exponential(rate=1)})
        >>> model.hazard([0, 1, 50]).round(4)
        array([0.    , 0.7746, 1.    ])
        """
        checked = self._times("a time", times)
        return _shaped(self._life(with_parts(spares, parts), given_age).rate(checked.ravel()), checked)

    def quantile(
        self,
        probability: ArrayLike,
        spares: Design | Spares = None,
        *,
        parts: Parts = None,
        given_age: float | str | None = None,
    ) -> Any:
        """The time by which the system has failed with a probability. With 0.1, that is the B10 life.

        Parameters
        ----------
        probability : float or array_like
            Above 0 and below 1.
        {spares, parts, given_age}

        Returns
        -------
        float or numpy.ndarray
            The first time at which the unreliability is `probability` or more, shaped like that. With some `Fixed`
            laws it may be 0, or infinite if so many never fail.

        Examples
        --------
        >>> import structgraph as sg
        >>> model = sg.Model(sg.series_parallel({"A": 1}), {"A": sg.Weibull(shape=2, scale=1000)})
        >>> round(model.quantile(0.1), 2), round(model.quantile(0.1, given_age=500), 2)
        (324.59, 96.12)
        """
        checked = _numbers("a probability", probability)
        if len(unfit := checked[~((checked > 0) & (checked < 1))]):
            raise InputError(
                f"a probability must be above 0 and below 1, such as 0.1 for the B10 life, not {unfit[0]:g}."
            )
        return _shaped(self._life(with_parts(spares, parts), given_age).quantile(checked.ravel()), checked)

    def mttf(
        self, spares: Design | Spares = None, *, parts: Parts = None, given_age: float | str | None = None
    ) -> float:
        """The mean time to the system's failure.

        Parameters
        ----------
        {spares, parts, given_age}

        Returns
        -------
        float
            The integral of `R(t)` over all times. With heavy tails it may be infinite.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.Model(sg.series_parallel({"A": 1}), {"A": sg.Lomax(shape=1, scale=1)}).mttf()
        inf
        """
        return self._life(with_parts(spares, parts), given_age).mean()

    def dead_units(
        self,
        spares: Design | Spares = None,
        *,
        parts: Parts = None,
        failed_before: ArrayLike | None = None,
        survived_to: ArrayLike | None = None,
    ) -> dict[str, Any]:
        """The mean number of dead units of each type when the system fails, the fatal failure included.

        Parameters
        ----------
        {spares, parts}
        failed_before : float, str or array_like, optional
            Take the mean given that the system fails by this age.
        survived_to : float, str or array_like, optional
            Count the dead units at this age instead, given that the system still works. Give at most one of
            the two.

        Returns
        -------
        dict
            For each type, a float, or an array shaped like the ages.

        Examples
        --------
        >>> import structgraph as sg
        >>> model = sg.Model(sg.k_out_of_n(2, {"A": 3}), {"A": sg.Exponential(rate=1)})
        >>> round(model.dead_units()["A"], 6), round(model.dead_units(survived_to=1)["A"], 6)
        (2.0, 0.837526)
        """
        model, counts = self._model.resolve(with_parts(spares, parts))
        lifetime = model.lifetime(counts)
        if failed_before is not None and survived_to is not None:
            raise InputError("give failed_before or survived_to, not both.")
        if survived_to is not None:
            ages = self._times("survived_to", survived_to)
            dead = lifetime.dead_given_survival(ages.ravel())
        else:
            ages = self._times("failed_before", math.inf if failed_before is None else failed_before)
            dead = lifetime.dead_given_failure(ages.ravel())
        totals = model.by_declared_type(lifetime.banks.by_type(dead).T)
        return {type_name: _shaped(column, ages) for type_name, column in totals.items()}

    def probable_cut_sets(
        self, at: float | str, spares: Design | Spares = None, *, parts: Parts = None, limit: int = 10
    ) -> list[ProbableCutSet]:
        """The minimal cut sets that are the most likely to have failed by a time. There must be no copula.

        Parameters
        ----------
        at : float or str
            The system's age.
        {spares, parts}
        limit : int, default 10
            The most sets to give.

        Returns
        -------
        list of named tuple
            The most probable first. Each has its `components`, the `probability` that all of them have failed, and
            that probability's `share` of the system's. Sets can fail together, so all the shares add up to 1 or more.
            A shock, or the common part of a beta factor, stands among the components under its group's name.

        Examples
        --------
        >>> import structgraph as sg
        >>> system = sg.System.from_cut_sets([["v"], ["p", "q"]], {"valve": ["v"], "pump": ["p", "q"]})
        >>> model = sg.Model(system, {"valve": sg.Fixed(0.99), "pump": sg.Fixed(0.8)})
        >>> [(sorted(cut.components), round(cut.share, 3)) for cut in model.probable_cut_sets(1)]
        [(['p', 'q'], 0.806), (['v'], 0.202)]
        """
        time, most = checked_time(self, "the time", at), whole("limit", limit, least=1)
        return probable_cut_sets(self._model, time, with_parts(spares, parts), most)

    def _by_option(self, field: str) -> Mapping[str, Any]:
        by_type = {}
        for type_name, options in zip(self.system.types, self._model.options, strict=True):
            if values := {
                option.name: value for option in options if (value := getattr(option, field)) is not None
            }:
                by_type[type_name] = values.get(None, values)
        return MappingProxyType(by_type)

    def _times(self, what: str, given: ArrayLike) -> Floats:
        times = _numbers(what, plain_time(self, what, given))
        if len(unfit := times[(times < 0) | np.isnan(times)]):
            raise InputError(f"{what} must be 0 or more, not {unfit[0]:g}.")
        return times

    def _life(self, spares: Spares, given_age: float | str | None) -> RemainingLife:
        age = None if given_age is None else checked_time(self, "given_age", given_age)
        return RemainingLife(Hazard(self._model, spares), age)

    def _probability(self, times: ArrayLike, spares: Spares, given_age: float | str | None, up: bool) -> Any:
        checked = self._times("a time", times)
        return _shaped(self._life(spares, given_age).probability(checked.ravel(), up), checked)

    def __repr__(self) -> str:
        more = {
            "couple_spares": self.couple_spares,
            "standby": dict(self.standby),
            "groups": dict(self.groups),
        }
        given = "".join(f", {key}={value}" for key, value in more.items() if value)
        return f"Model({self._system}, {dict(self.lifetimes)}, {self.copula}{given})"


def model_of(model: object) -> SystemModel:
    """The internal form of a model."""
    if not isinstance(model, Model):
        raise InputError(f"expected a structgraph.Model first, not {quote(model)}.")
    return model._model


def plain_time(model: object, what: str, given: Any) -> Any:
    """Times such as "5 y" as numbers in the model's unit. Every time that a public function takes comes here."""
    return model_of(model).units.duration(what, given)


def checked_time(model: object, what: str, given: object) -> float:
    return number(what, plain_time(model, what, given), least=0)


def _checked_copula(copula: Any, sizes: tuple[int, ...]) -> Copula | UserCopula:
    if copula is None or isinstance(copula, Copula):
        return copula or Independent()
    if not callable(copula) or isinstance(copula, type):
        raise InputError(
            f"copula must be one such as sg.Gumbel(2), a function, or None, not {quote(copula)}."
        )
    wrapped = UserCopula(copula)
    wrapped.rounding(sizes)
    return wrapped


def _numbers(what: str, given: ArrayLike) -> Floats:
    try:
        return np.asarray(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a number or an array of numbers, not {quote(given)}.") from None


def _shaped(values: Floats, like: Floats) -> Any:
    return values.reshape(like.shape) if like.ndim else float(values[0])
