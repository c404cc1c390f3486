"""Lifetime laws from outside: SciPy's frozen laws, its distribution classes, and users' own objects."""

import inspect
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._util.arrays import Floats
from .._util.checks import listing, number, quote, suggest, warn
from .._util.errors import AccuracyError, InputError, StructgraphError
from .laws import Law
from .tails import FAR, integrated, is_rounded

_NAMES = {
    "sf": ("sf", "ccdf"),
    "logsf": ("logsf", "logccdf"),
    "ppf": ("ppf", "icdf"),
    "isf": ("isf", "iccdf"),
}
"""SciPy's distribution classes have other names for some functions than its frozen laws."""
_SCAN = np.r_[np.geomspace(1e-100, 1e-14, 20), np.geomspace(1e-12, 1e12, 145), np.geomspace(1e14, 1e100, 20)]
"""The times after its start at which a law is first looked at, whatever the unit of time."""
_OUTWARDS = np.exp(np.geomspace(0.01, 200, 80))
"""The factors by which a tail is followed from the median."""
_LEVELS = np.r_[1 - FAR, np.linspace(0.9, 0.1, 9), FAR]
"""The survival probabilities whose times are sought: where the two tails begin, and the deciles."""
_NEGLIGIBLE = 1e-12
"""A NaN in a tail that holds less probability than this is an overflow, not a bad parameter."""
_SLACK = 1e-6
"""A survival that rises, or misses 1 - cdf, by more than this is wrong, and not merely integrated numerically."""
_JUMP = 1e-3
"""No density puts so much probability between two neighbouring floats, but at an end of its support."""
_MISMATCH = 1e-3
"""A density that misses a tail by this share belongs to another law, or is too rough to integrate."""
_HEAVY = 1e-9
"""A tail that is cut off where t S(t) is still this share of the median life would falsify the mean."""
_HEAVY_REACH = 1e3
"""A survival that is 0 within so many median lives has come to its true end."""
_HALVINGS = 80
"""Enough to narrow the widest step of the scan to two neighbouring floats."""


class AdaptedLaw(Law):
    """Any continuous law with a survival function. Its `cdf`, density and `support` are used if it has them.

    A tail that it computes as 1 minus the other one, and so rounds to 0, is integrated from the density instead.
    Only NumPy's warnings are silenced, since Python's filters can't be changed safely among threads.
    """

    def __init__(self, what: str, law: Any) -> None:
        self.law = law
        with np.errstate(all="ignore"):
            self.support = self._checked_support()
            start = self.support[0]
            times = np.unique(np.minimum(start + np.r_[0, _SCAN], self.support[1]))
            early, *deciles, late = self._times_at_levels(what, times, self._as_given(times)[1])
            median = deciles[len(deciles) // 2]
            self._integrated_before = early if self._head_is_rounded(what, median) else -math.inf
            after, lost = self._treat_tail(median, late)
            self._integrated_after, self._lost_after = after, lost
            # A light tail may go from plain numbers to NaN between two times of the scan.
            times = np.union1d(
                times, start + (min(median, times[-1]) - start) * np.r_[1 / _OUTWARDS, _OUTWARDS]
            )
            failed, alive = self._as_given(times)
            self._nan_before = float(times[(failed < _NEGLIGIBLE) & (times < median)].max(initial=start))
            self._nan_after = float(times[alive < _NEGLIGIBLE].min(initial=math.inf))
            self._check_density(what, early, late)
            self._check_course(what, times[times <= lost])

    def function(self, name: str) -> Callable[[Floats], Floats] | None:
        """The function that a frozen law has by this name, for arrays; or None."""
        methods = (getattr(self.law, spelling, None) for spelling in _NAMES.get(name, (name,)))
        if (method := next(filter(callable, methods), None)) is None:
            return None

        def for_arrays(x: Floats) -> Floats:
            try:
                return _apply(method, x)
            except (StructgraphError, MemoryError):
                raise
            except Exception as error:
                raise InputError(
                    f"{name} of {self} failed with {error!r}. It must take any time from 0 on."
                ) from error

        return for_arrays

    def _checked_support(self) -> tuple[float, float]:
        support = getattr(self.law, "support", (0, math.inf))
        start, end = support() if callable(support) else support
        if np.ndim(start) or np.ndim(end):
            raise InputError(f"{self} has arrays for parameters. Give one number for each.")
        parameters = getattr(self.law, "kwds", {}).values() if _is_frozen(self.law) else ()
        if not start < end or np.isnan(list(parameters)).any():
            raise InputError(f"{self} has a parameter out of range. See that law's page in its manual.")
        if start < 0:
            raise InputError(
                f"{self} allows negative lifetimes, down to {start:g}. Use a law on the positive half-line, such "
                "as scipy.truncnorm in place of scipy.norm, or scipy.stats.truncate(law, lb=0)."
            )
        return float(start), float(end)

    def _as_given(self, t: Floats) -> tuple[Floats, Floats]:
        """F and S by the law's own formulas, which needn't hold outside its support."""
        sf, cdf = self.function("sf"), self.function("cdf")
        assert sf is not None
        inside = ~((t < self.support[0]) | (t > self.support[1]))
        alive = np.array(t < self.support[0], float)
        failed = 1 - alive
        if inside.any():
            alive[inside] = sf(t[inside])
            failed[inside] = cdf(t[inside]) if cdf else 1 - alive[inside]
        return failed, alive

    def _log_density(self) -> Callable[[Floats], Floats] | None:
        if _is_frozen(self.law) and _differentiates_its_cdf(self.law.dist):
            return None
        pdf = self.function("pdf")
        return self.function("logpdf") or (None if pdf is None else lambda t: np.log(pdf(t)))

    def _times_at_levels(self, what: str, times: Floats, alive: Floats) -> list[float]:
        """Where the survival first falls to each of `_LEVELS`, by bisection; which also finds jumps."""
        sf = self.function("sf")
        assert sf is not None
        known = ~np.isnan(alive)
        times, alive = np.r_[times[0], times[known]], np.r_[1, alive[known]]
        below = alive[:, None] <= _LEVELS
        reached, at = below.any(axis=0), np.maximum(below.argmax(axis=0), 1) % len(times)
        low, high, above, under = times[at - 1], times[at], alive[at - 1], alive[at]
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            unsettled = above - under > _JUMP * np.minimum(_LEVELS, 1 - _LEVELS)
            wide = reached & unsettled & (low < middle) & (middle < high)
            if not wide.any():
                break
            alive_there = np.full(len(middle), np.nan)
            alive_there[wide] = sf(middle[wide])
            later, sooner = alive_there > _LEVELS, alive_there <= _LEVELS
            low[later], above[later] = middle[later], alive_there[later]
            high[sooner], under[sooner] = middle[sooner], alive_there[sooner]
        # A density may blow up at an end of its support, which looks like a jump.
        inner = (low > self.support[0] * (1 + 1e-9)) & (high < self.support[1] * (1 - 1e-9))
        if (reached & inner & (above - under > _JUMP) & (high - low < 1e-14 * high)).any():
            raise _discrete(what)
        return [float(time) for time in np.where(reached, high, math.inf)]

    def _head_is_rounded(self, what: str, median: float) -> bool:
        """Whether early failures are to be integrated. If they should be but can't, the user is told."""
        start, log_density = self.support[0], self._log_density()
        if log_density is None and self.function("cdf") is None:
            warn(
                f"{what} has no cdf, so probabilities of failure below 1e-10 lose digits. Give it one if they matter."
            )
        # After a delayed start, the times themselves are rounded as much.
        if start > 0 or median == math.inf:
            return False
        times = median / _OUTWARDS
        failed = self._as_given(times)[0]
        if log_density is not None:
            return is_rounded(log_density, start, times, failed, upper=False)
        tiny = failed[(failed > 0) & (failed < FAR)]
        if self.function("cdf") and len(tiny) > 3 and (1 - (1 - tiny) == tiny).all():
            warn(
                f"the cdf of {what} is 1 - sf, so probabilities of failure below 1e-10 lose digits. "
                "Give it a pdf if they matter."
            )
        return False

    def _treat_tail(self, median: float, late: float) -> tuple[float, float]:
        """The time after which the survival is integrated, and that after which it can't be known."""
        start, end = self.support
        if end < math.inf or late == math.inf:
            return math.inf, math.inf
        times = start + (median - start) * _OUTWARDS
        alive = self._as_given(times)[1]
        if (log_density := self._log_density()) is not None:
            return late if is_rounded(log_density, start, times, alive, upper=True) else math.inf, math.inf
        ended = np.flatnonzero(~(alive > 0))
        last = max(ended[0] - 1, 0) if len(ended) else None
        if (
            last is not None
            and times[last] > _HEAVY_REACH * median
            and times[last] * alive[last] > _HEAVY * median
        ):
            return math.inf, float(times[last])
        return math.inf, math.inf

    def _check_density(self, what: str, early: float, late: float) -> None:
        """Where the density takes over, the law's own formulas are still good, so the two must meet."""
        for upper, time, used in (
            (False, early, self._integrated_before),
            (True, late, self._integrated_after),
        ):
            if math.isfinite(used) and (log_density := self._log_density()) is not None:
                given = self._as_given(np.array([time]))[upper][0]
                if (
                    abs(integrated(log_density, self.support[0], np.array([time]), upper=upper)[0] - given)
                    > _MISMATCH * FAR
                ):
                    raise InputError(
                        f"{what} has a pdf that doesn't fit its survival near time {time:g}. Mend or remove the pdf."
                    )

    def _check_course(self, what: str, times: Floats) -> None:
        failed, alive = self._probabilities(times, tidy=False)
        if not (
            abs(alive[0] - 1) < _NEGLIGIBLE and (np.diff(alive) < _SLACK).all() and alive.min() > -_SLACK
        ):
            raise InputError(
                f"{what} is no lifetime law: its survival must be 1 at time 0, and then only fall to 0."
            )
        if (apart := (np.abs(failed + alive - 1) > _SLACK) & (alive > FAR)).any():
            raise InputError(
                f"{what} has a cdf and a survival that don't add up to 1 at time {times[apart][0]:g}. Mend one of them."
            )

    def _probabilities(self, t: Floats, tidy: bool = True) -> tuple[Floats, Floats]:
        times = np.ravel(t)
        if (times > self._lost_after).any():
            raise AccuracyError(
                f"the survival of {self} drops to 0 after time {self._lost_after:g}, in a heavy tail, as 1 - cdf does. "
                "That would falsify the mean life. Give it a pdf, or an sf with a formula of its own."
            )
        failed, alive = np.empty_like(times), np.empty_like(times)
        early, late = times < self._integrated_before, times > self._integrated_after
        given = ~(early | late)
        failed[given], alive[given] = self._as_given(times[given])
        if not given.all() and (log_density := self._log_density()) is not None:
            failed[early] = integrated(log_density, self.support[0], times[early], upper=False)
            alive[late] = integrated(log_density, self.support[0], times[late], upper=True)
            alive[early], failed[late] = 1 - failed[early], 1 - alive[late]
        # Some formulas overflow to NaN far out in a tail, where the answer is plain.
        lost = (np.isnan(failed) | np.isnan(alive)) & ~np.isnan(times)
        young, old = times[lost] <= self._nan_before, times[lost] >= self._nan_after
        if not (young | old).all():
            raise InputError(
                f"{self} gives NaN at time {times[lost][~(young | old)][0]:g}. Check its parameters."
            )
        failed[lost], alive[lost] = old, young
        if tidy:
            # A cdf that is a numerical integral can miss all the probability once it is far past it.
            failed, alive = np.clip(np.where(alive < FAR, 1 - alive, failed), 0, 1), np.clip(alive, 0, 1)
        return failed.reshape(t.shape)[()], alive.reshape(t.shape)[()]

    def _late_hazard(self, t: Floats) -> Floats:
        log_sf = self.function("logsf")
        return (
            super()._late_hazard(t)
            if log_sf is None
            else np.nan_to_num(-log_sf(t), nan=math.inf, posinf=math.inf)
        )

    def __repr__(self) -> str:
        if not _is_frozen(self.law):
            return " ".join(quote(self.law).split())
        arguments = [*map(str, self.law.args), *(f"{k}={v}" for k, v in self.law.kwds.items())]
        return f"scipy.{self.law.dist.name}({', '.join(arguments)})"


def _apply(method: Callable[[Any], Any], x: Floats) -> Floats:
    try:
        return np.array(method(x.ravel().copy()), float).reshape(x.shape)
    except (TypeError, ValueError, ArithmeticError):  # It was written for one number at a time.
        return np.array([_apply_to_one(method, value) for value in x.ravel().tolist()]).reshape(x.shape)


def _apply_to_one(method: Callable[[Any], Any], x: float) -> float:
    try:
        value = method(x)
    except (ArithmeticError, ValueError):  # The math module raises where NumPy gives NaN or infinity.
        return math.nan
    return float(np.asarray(value).item())


def _is_frozen(law: Any) -> bool:
    return all(hasattr(law, part) for part in ("dist", "args", "kwds")) and hasattr(law.dist, "name")


def _differentiates_its_cdf(family: Any) -> bool:
    """Whether the density is SciPy's finite difference, which is noise in the tails."""
    from scipy.stats import rv_continuous

    return getattr(type(family), "_pdf", None) is rv_continuous._pdf


def _discrete(what: str) -> InputError:
    return InputError(
        f"{what} is a discrete law, or one with a jump, under which units die together. Use a continuous one."
    )


def as_law(what: str, law: Any) -> Law:
    """One of our laws, from one of ours or from any other continuous one."""
    if isinstance(law, Law):
        return law
    # SciPy's distribution classes all have both a pmf and a pdf, and export no base class to tell them by.
    named_discrete = any(base.__name__ == "DiscreteDistribution" for base in type(law).__mro__)
    if named_discrete or (hasattr(law, "pmf") and not hasattr(law, "pdf")):
        raise _discrete(what)
    # A histogram, or a user's own subclass of rv_continuous, is whole without parameters.
    if (
        hasattr(law, "freeze")
        and not inspect.isclass(law)
        and not law.shapes
        and not type(law).__name__.endswith("_gen")
    ):
        law = law.freeze()
    unfinished = hasattr(law, "freeze") or inspect.isclass(law)
    if unfinished or not any(callable(getattr(law, name, None)) for name in _NAMES["sf"]):
        raise InputError(
            f"{what} must be a law such as sg.Weibull(shape=2, scale=100) or scipy.stats.expon(scale=100), "
            f"not {'a law that lacks its parameters' if unfinished else quote(law)}."
        )
    return AdaptedLaw(what, law)


def scipy_law(name: str, parameters: Mapping[str, Any]) -> Law:
    """The continuous law of scipy.stats with this name and these keywords."""
    import scipy.stats

    families = {
        key: law for key, law in vars(scipy.stats).items() if isinstance(law, scipy.stats.rv_continuous)
    }
    if name not in families:
        raise InputError(f"scipy.stats has no continuous law {quote(name)}.{suggest(name, families)}")
    shapes = [shape.strip() for shape in (families[name].shapes or "").split(",") if shape.strip()]
    known = [*shapes, "loc", "scale"]
    if unknown := [key for key in parameters if key not in known]:
        raise InputError(f"scipy.{name} has no parameter {quote(unknown[0])}. It takes {listing(known)}.")
    if missing := [shape for shape in shapes if shape not in parameters]:
        raise InputError(f"scipy.{name} needs a value for {listing(missing)}.")
    values = {key: number(f"scipy.{name}'s {key}", value) for key, value in parameters.items()}
    with np.errstate(all="ignore"):
        return AdaptedLaw("the lifetime", families[name](**values))
