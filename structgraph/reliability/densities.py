"""The density of one unit's life. A law need only give probabilities, so it is the slope of its cumulative hazard."""

from functools import partial

import numpy as np

from .._util.arrays import Floats
from .._util.errors import AccuracyError
from .._util.slopes import log_slopes
from ..distributions.adapters import AdaptedLaw
from ..distributions.laws import Fixed, Law, cumulative_hazard
from ..distributions.log_hazards import TINY
from ..distributions.shares import HazardShare, ProbabilityShare

_TOLERANCE = 1e-9
_SURELY_FAILED = 640
"""Beyond this cumulative hazard, the survival is about `TINY`."""


def is_fixed(law: Law) -> bool:
    """Whether the law is the same at all times."""
    return is_fixed(law.law) if isinstance(law, HazardShare) else isinstance(law, Fixed)


def density(law: Law, times: Floats) -> Floats:
    """dF / d log t, at times that are no end of the law's support."""
    densities = np.zeros(len(times))
    if is_fixed(law):
        return densities
    if isinstance(law, ProbabilityShare):
        # By itself it levels off, so that its slope would be lost to rounding.
        return law.share * density(law.law, times)
    hazard = cumulative_hazard(law, times)
    dying = (hazard > TINY) & (hazard < _SURELY_FAILED)
    times, hazard = times[dying], hazard[dying]
    slopes = log_slopes(partial(cumulative_hazard, law), times, _TOLERANCE, support=law.support)
    values, errors = (side * hazard * np.exp(-hazard) for side in slopes)
    rough = ~(errors <= _TOLERANCE * values)
    if rough.any() and isinstance(law, AdaptedLaw) and (pdf := law.function("pdf")):
        # The law's own density serves, as far as its probabilities bear it out.
        given = times * pdf(times)
        agrees = rough & np.isfinite(given) & (np.abs(given - values) <= errors)
        values, rough = np.where(agrees, given, values), rough & ~agrees
    if rough.any():
        raise AccuracyError(
            f"{law} is too rough or too flat at time {times[rough][0]:g} to tell its density, so no number is "
            "given. Choose another time, or give the law a pdf."
        )
    densities[dying] = values
    return densities
