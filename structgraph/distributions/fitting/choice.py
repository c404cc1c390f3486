"""Fitting one law or all of them, and what must be said of the result."""

import math

from ..._util.checks import choice, warn
from ..._util.errors import InputError
from ..._util.phrases import count, figure
from .estimate import estimate
from .families import FAMILIES
from .fitted import FittedLaw, estimate_of, fitted_law
from .records import LifeRecords

ENOUGH_FAILURES = 30
"""From so many on, 90% intervals hold the truth 85 to 95% of the time."""
_LOOSE = 0.5
"""A standard error of log shape that four failures would give. Inspections or late entry can leave it with many."""
_MOST_UNSEEN = 0.5
"""If a larger share of a law lies before every entry age, it rests more on its formula than on the records."""


def law_name(law: object) -> str:
    return choice("the law to fit", law.lower() if isinstance(law, str) else law, FAMILIES)


def fit_law(records: LifeRecords, law: str) -> FittedLaw:
    """The fit of one law, or an `InputError` that says why there is none. It gives no warning: see `doubt`."""
    family = FAMILIES[law_name(law)]
    _check_failures(records, law)
    return fitted_law(estimate(family, records))


def fit_laws(records: LifeRecords, law: str | None = None) -> tuple[list[FittedLaw], list[str]]:
    """The fit of this law, or else of each that has one, by AIC; and the cautions, which are also warned of."""
    _check_failures(records, law)
    fits, refusals = [], {}
    for name in FAMILIES if law is None else [law_name(law)]:
        try:
            fits.append(fit_law(records, name))
        except InputError as error:
            refusals[name] = error
    if not fits:
        raise next(iter(refusals.values()))
    fits.sort(key=lambda fit: fit.aic)
    cautions = [f"{name} is left out: {error}" for name, error in refusals.items()]
    cautions += filter(None, [doubt(fits[0])])
    for caution in cautions:
        warn(caution)
    return fits, cautions


def doubt(law: FittedLaw) -> str:
    """Why the standard errors and draws can't be taken at their word; empty if they can."""
    fitted = estimate_of(law)
    if (unseen := law.cdf(fitted.earliest)) > _MOST_UNSEEN:
        return (
            f"no unit was watched before the age {figure(fitted.earliest)}, by which the {law.law} law has "
            f"{unseen:.0%} of new units failed. That part of it is a guess, which the intervals don't cover. Add "
            "units that were watched from new."
        )
    if law.failures < ENOUGH_FAILURES:
        return (
            f"with only {count(law.failures, 'failure')}, the standard errors and intervals are rough, and may be too "
            f"narrow. They can be trusted from about {ENOUGH_FAILURES} failures."
        )
    if math.hypot(*fitted.root[1]) > _LOOSE:
        return (
            f"the records say little of the {law.law} law's shape, so its standard errors and intervals are "
            "rough. Failures at known ages, of units that were watched from new, would tell more."
        )
    return ""


def _check_failures(records: LifeRecords, law: str | None) -> None:
    """A law needs a failure for each parameter, and a choice among laws needs two."""
    if records.failures < (2 if law is None else FAMILIES[law_name(law)].free):
        raise InputError(
            f"the records have {'a single failure' if records.failures else 'no failure'} and "
            f"{count(records.survivors, 'survivor')}. A fit needs at least 2 failures, or 1 for the exponential law "
            "by itself. Check which rows are marked as failed, add the records of like units, or take the law from "
            "a data sheet."
        )
