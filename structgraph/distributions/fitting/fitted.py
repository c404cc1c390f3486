"""`FittedLaw`: a law that knows how sure it is."""

from collections.abc import Iterable

import numpy as np

from ..._util.checks import listing, whole
from ..._util.errors import AccuracyError, InputError
from ..._util.phrases import count
from ..._util.units import symbol_of
from ..laws import Exponential, Gamma, Law, Lognormal, Weibull
from .estimate import LawEstimate

_PLAIN: dict[str, type[Law]] = {
    "exponential": Exponential,
    "weibull": Weibull,
    "lognormal": Lognormal,
    "gamma": Gamma,
}


class FittedLaw(Law):
    """A lifetime law that `fit` has estimated from records, with its uncertainty.

    It is also an `Exponential`, `Weibull`, `Lognormal` or `Gamma`, and serves wherever they do. A model computes
    with the estimates themselves; `draws` tells how far off those may be.

    Examples
    --------
    >>> import structgraph as sg
    >>> law = sg.fit(range(100, 3100, 100), "exponential")
    >>> law
    Exponential(mean=1550), fitted to 30 failures
    >>> round(law.stderr["mean"])
    283
    """

    def __init__(self, _estimate: LawEstimate) -> None:
        super().__init__(**_estimate.parameters)
        self._estimate = _estimate

    @property
    def law(self) -> str:
        """The law's name in a system file, such as "weibull"."""
        return self._estimate.law

    @property
    def parameters(self) -> dict[str, float]:
        """The maximum-likelihood estimates, by the names that a system file takes."""
        return self._estimate.parameters

    @property
    def stderr(self) -> dict[str, float]:
        """The standard error of each parameter, from the observed information."""
        return self._estimate.stderr

    @property
    def loglik(self) -> float:
        """The log-likelihood at its maximum."""
        return self._estimate.loglik

    @property
    def aic(self) -> float:
        """Akaike's information criterion. Of laws fitted to the same records, the lowest is the best."""
        return self._estimate.aic

    @property
    def failures(self) -> int:
        """The number of failures in the records."""
        return self._estimate.failures

    @property
    def time_unit(self) -> str | None:
        """The unit that the records' heading names, as it is written there; or None."""
        return self._estimate.unit

    def draws(self, n: int, *, seed: int = 0) -> list[Law]:
        """Laws that might as well be the true one, given the records.

        Parameters
        ----------
        n : int
            How many to draw.
        seed : int, default 0
            The same seed gives the same laws.

        Returns
        -------
        list of laws
            Plain laws of the same family. The 5th and 95th percentiles of any figure that is computed from each
            are its 90% interval. With fewer than about 30 failures, that interval may be too narrow.

        Examples
        --------
        >>> import structgraph as sg
        >>> import numpy as np
        >>> law = sg.fit(range(100, 3100, 100), "exponential")
        >>> np.percentile([drawn.sf(500) for drawn in law.draws(2000)], [5, 95]).round(1)
        array([0.6, 0.8])
        """
        return drawn_laws(
            self, whole("n", n, least=1, most=10**7), np.random.default_rng(whole("seed", seed))
        )

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return f"{_PLAIN[self.law].__name__}({fields}), fitted to {count(self.failures, 'failure')}"

    def __hash__(self) -> int:
        return hash(self._estimate)


class FittedExponential(FittedLaw, Exponential):
    pass


class FittedWeibull(FittedLaw, Weibull):
    pass


class FittedLognormal(FittedLaw, Lognormal):
    pass


class FittedGamma(FittedLaw, Gamma):
    pass


def fitted_law(estimate: LawEstimate) -> FittedLaw:
    classes = (FittedExponential, FittedWeibull, FittedLognormal, FittedGamma)
    return next(fitted for fitted in classes if issubclass(fitted, _PLAIN[estimate.law]))(estimate)


def estimate_of(law: FittedLaw) -> LawEstimate:
    return law._estimate


def drawn_laws(law: FittedLaw, n: int, rng: np.random.Generator) -> list[Law]:
    """`n` plain laws. Each takes two normal numbers from `rng`, so a longer list starts with a shorter one."""
    estimate = estimate_of(law)
    drawn = estimate.parameters_at(estimate.points(rng.standard_normal((n, 2))))
    rows = zip(*(values.tolist() for values in drawn.values()), strict=True)
    try:
        return [_PLAIN[law.law](**dict(zip(drawn, row, strict=True))) for row in rows]
    except InputError:
        raise AccuracyError(
            f"{law}, is so unsure that some draws are beyond the range of numbers. Add failures, or fit the "
            "exponential law."
        ) from None


def check_one_unit(laws: Iterable[object]) -> None:
    """The laws of one model must not have been fitted to days here and to hours there."""
    named = [law.time_unit for law in laws if isinstance(law, FittedLaw) and law.time_unit]
    if len({symbol_of(unit) or unit.casefold() for unit in named}) > 1:
        raise InputError(
            f"the laws were fitted to ages in {listing(dict.fromkeys(named))}. Convert the records to one unit, or "
            "name them in a system file that has a time_unit."
        )
