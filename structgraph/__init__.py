"""Survival signatures, dependent lifetimes and optimal spares for systems written as edge lists."""

from .allocation.costs import Costs
from .allocation.optimize import optimize, pareto
from .allocation.pricing import cost_rate
from .allocation.results import Candidate, Front, Plan, Sweep
from .caps import Caps
from .drawing.diagram import draw
from .drawing.plots.curves import plot_age, plot_reliability
from .drawing.plots.maps import plot_costs, plot_signature
from .drawing.plots.tradeoffs import plot_importance, plot_pareto, plot_sweep
from .errors import (
    AccuracyError,
    InputError,
    NoOptimumError,
    StructgraphError,
    StructgraphWarning,
    TooLargeError,
)
from .files.loading import load, load_example
from .files.report.page import report
from .files.signatures import load_signature
from .files.study import Study
from .lifetimes.copulas import Clayton, Gumbel, Independent
from .lifetimes.discrete import Frank, Joe
from .lifetimes.gaussian import Gaussian
from .lifetimes.laws import Exponential, Fixed, Gamma, Lognormal, Lomax, Weibull
from .reliability.importance import Importance, importance
from .reliability.model import Model
from .signature.table import Signature
from .simulation.results import Simulation
from .simulation.run import simulate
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
    "Fixed",
    "Frank",
    "Front",
    "Gamma",
    "Gaussian",
    "Gumbel",
    "Importance",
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
    "Simulation",
    "StructgraphError",
    "StructgraphWarning",
    "Study",
    "Sweep",
    "System",
    "TooLargeError",
    "Weibull",
    "__version__",
    "cost_rate",
    "draw",
    "importance",
    "k_out_of_n",
    "load",
    "load_example",
    "load_signature",
    "optimize",
    "pareto",
    "plot_age",
    "plot_costs",
    "plot_importance",
    "plot_pareto",
    "plot_reliability",
    "plot_signature",
    "plot_sweep",
    "report",
    "series_parallel",
    "simulate",
]
