"""`simulate`: the cost rate and the mean life, estimated from random cycles."""

from concurrent.futures import Executor

from ..allocation.costs import Costs
from ..allocation.pricing import ReplaceAt
from ..simulation.run import simulate_cycles
from ..structure.design import Design
from ..structure.spares import Parts, Spares, with_parts
from .docstrings import documented
from .model import Model, model_of, plain_time
from .results import Simulation
from .study import Study, description_of, installed


@documented
def simulate(
    model: Model | Study,
    costs: Costs | None = None,
    spares: Design | Spares = None,
    *,
    parts: Parts = None,
    replace_at: ReplaceAt | str = None,
    runs: int = 100_000,
    seed: int = 0,
    executor: Executor | None = None,
) -> Simulation:
    """Estimate the cost rate and the mean time to failure by Monte Carlo simulation.

    Every unit's lifetime, every start of a standby spare and every shock is drawn, and the graph says when the
    system fails. No signature is needed, so this is an independent check of `cost_rate` and `Model.mttf`.

    Parameters
    ----------
    model : Model or Study
        The system, its lifetime laws and their dependence. A copula of your own, a system known only by its
        signature, and the `Fixed` law can't be simulated. A study also brings the file's costs and design, and
        with costs its replacement age, unless these are given.
    costs : Costs, optional
        The prices of a renewal. Without them, there is no cost rate.
    {spares, parts}
    replace_at : float, str or "optimal", optional
        The age at which a working system is renewed; "optimal" is the analytic optimum for these spares. "never"
        runs it to failure, which is the default for a model.
    runs : int, default 100000
        The number of random cycles.
    seed : int, default 0
        The seed of the random numbers.
    executor : concurrent.futures.Executor, optional
        Shares out the work. It doesn't change the result.

    Returns
    -------
    Simulation
        The estimates, their standard errors, and any reasons to doubt them.

    Notes
    -----
    The cost rate is the mean cost of a cycle over its mean length, by exact accounting. Its standard error is
    by the delta method. Where a copula ties standby banks with independent spares, their histories are picked from
    random pools, and the standard errors allow for that.

    Examples
    --------
    >>> import structgraph as sg
    >>> study = sg.load_example("feeder_bridge")
    >>> rate = sg.simulate(study, spares={"A": 1}, runs=20_000).cost_rate
    >>> abs(rate.estimate - 5.76102) < 4 * rate.stderr < 0.2
    True
    """
    if isinstance(model, Study):
        study, model = model, model.model
        spares, parts = installed(study, spares, parts), None
        # If the file gives only some costs, `Study.costs` names what is missing.
        if costs is None and description_of(study).has_any_cost:
            costs = study.costs
        # Without costs the file's policy decides nothing.
        if replace_at is None and costs is not None:
            replace_at = study.replace_at
    age = plain_time(model, "replace_at", replace_at)
    result = simulate_cycles(model_of(model), costs, with_parts(spares, parts), age, runs, seed, executor)
    return Simulation(**vars(result))
