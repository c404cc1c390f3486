"""Survival signatures, dependent lifetimes and optimal spares for systems written as edge lists."""

from .allocation.costs import Costs
from .allocation.optimize import optimize
from .allocation.pricing import cost_rate
from .allocation.results import Candidate, Plan
from .caps import Caps
from .drawing.diagram import draw
from .drawing.plots.curves import plot_age, plot_reliability
from .drawing.plots.maps import plot_costs, plot_signature
from .errors import (
    AccuracyError,
    InputError,
    NoOptimumError,
    StructgraphError,
    StructgraphWarning,
    TooLargeError,
)
from .files.report.page import report
from .files.signatures import load_signature
from .files.study import Study, load, load_example
from .lifetimes.copulas import Clayton, Gumbel, Independent
from .lifetimes.discrete import Frank, Joe
from .lifetimes.gaussian import Gaussian
from .lifetimes.laws import Exponential, Gamma, Lognormal, Lomax, Weibull
from .reliability.model import Model
from .signature.table import Signature
from .structure.builders import k_out_of_n, series_parallel
from .structure.links import Link
from .structure.system import System
from .version import __version__

__all__ = [
    "AccuracyError",
    "Candidate",
    "Caps",
    "Clayton",
    "Costs",
    "Exponential",
    "Frank",
    "Gamma",
    "Gaussian",
    "Gumbel",
    "Independent",
    "InputError",
    "Joe",
    "Link",
    "Lognormal",
    "Lomax",
    "Model",
    "NoOptimumError",
    "Plan",
    "Signature",
    "StructgraphError",
    "StructgraphWarning",
    "Study",
    "System",
    "TooLargeError",
    "Weibull",
    "__version__",
    "cost_rate",
    "draw",
    "k_out_of_n",
    "load",
    "load_example",
    "load_signature",
    "optimize",
    "plot_age",
    "plot_costs",
    "plot_reliability",
    "plot_signature",
    "report",
    "series_parallel",
]
