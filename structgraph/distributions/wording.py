"""A law as a reader sees it, with the units of its parameters."""

import math
import re

from .._util.phrases import figure
from .._util.units import Units
from .laws import Law, Lognormal

_PARAMETER = re.compile(r"(\w+)=([-+.e0-9]+)")
_LARGEST_MU = 700
"""The exponential of more would pass the range of floats."""


def law_in_words(law: Law, units: Units) -> str:
    """As the law shows itself, but for the units.

    >>> from structgraph import Weibull
    >>> law_in_words(Weibull(shape=2, scale=9000), Units("h"))
    'Weibull(shape=2, scale=9000 h)'
    """
    text = _PARAMETER.sub(lambda match: units.of_parameter(match[1]).after(match[0]), str(law))
    if units.time and isinstance(law, Lognormal) and law.mu < _LARGEST_MU:
        # A logarithm can't carry the unit that it depends on.
        return text.replace(")", f", median={figure(math.exp(law.mu), units.of_time)})", 1)
    return text
