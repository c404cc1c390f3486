"""Reliability of systems, and the spares and replacement age that cost least.

The work goes in four steps, each with its own names:

1. Describe the structure: `System`, `k_out_of_n` or `series_parallel`.
2. Add lifetimes and their dependence: `Model`, with laws such as `Weibull` and copulas such as `Gumbel`.
3. Price and choose: `Costs`, `cost_rate` and `optimize`, whose answer is a `Design`.
4. Check and show: `simulate`, `importance`, `pareto`, `draw` and `report`.

`load` reads the first three from a file, and `fit` finds a law from records of failures.

Examples
--------
>>> import structgraph as sg
>>> system = sg.series_parallel({"pump": 2})
>>> model = sg.Model(system, {"pump": sg.Exponential(mean=10)})
>>> costs = sg.Costs(replace={"pump": 1}, refresh={"pump": 0.5}, failure=100)
>>> sg.optimize(model, costs, stock={"pump": 2}).best.design
Design(spares={'pump': 1}, parts={})
"""

from ._util.caps import Caps
from ._util.errors import (
    AccuracyError,
    InputError,
    NoOptimumError,
    StructgraphError,
    StructgraphWarning,
    TooLargeError,
)
from .allocation.candidate import Candidate
from .allocation.costs import Costs
from .api.builders import k_out_of_n, series_parallel
from .api.fit import fit
from .api.importance import importance
from .api.loading import load, load_example
from .api.model import Model
from .api.optimize import cost_rate, optimize, pareto
from .api.plots import (
    draw,
    plot_age,
    plot_costs,
    plot_importance,
    plot_pareto,
    plot_reliability,
    plot_signature,
    plot_sweep,
)
from .api.report import report
from .api.results import Front, Importance, Plan, Simulation, Sweep
from .api.signature import Signature, load_signature
from .api.simulate import simulate
from .api.study import Study
from .api.system import System
from .dependence.clayton import Clayton
from .dependence.frank import Frank
from .dependence.gaussian import Gaussian
from .dependence.groups import Group
from .dependence.gumbel import Gumbel, Independent
from .dependence.joe import Joe
from .distributions.fitting.fitted import FittedLaw
from .distributions.laws import Exponential, Fixed, Gamma, Lognormal, Lomax, Weibull
from .reliability.standby import Standby
from .structure.design import Design
from .structure.links import Link
from .version import __version__

__all__ = [
    "AccuracyError",
    "Candidate",
    "Caps",
    "Clayton",
    "Costs",
    "Design",
    "Exponential",
    "FittedLaw",
    "Fixed",
    "Frank",
    "Front",
    "Gamma",
    "Gaussian",
    "Group",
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
    "Standby",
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
    "fit",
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
