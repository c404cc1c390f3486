"""The cost rate and the mean life, estimated from random cycles.

By the renewal reward theorem, n cycles with costs C and lengths U give the cost rate g = mean(C) / mean(U).
Its standard error is that of the delta method:

    stderr(g) = sqrt(var(C - g U) / n) / mean(U).

Runs that share a pool of standby histories (see standby.py) share its luck too. Chunks share nothing, so the variance
is then taken from the spread of the chunks' means, as in the method of batch means.
"""

import math
import operator
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import reduce

import numpy as np

from .._util.arrays import Floats, Ints
from .._util.checks import quote, warn, whole
from .._util.errors import AccuracyError, InputError
from .._util.executors import check_executor, streamed
from .._util.memory import check_memory
from .._util.phrases import count
from ..allocation.costs import Costs
from ..allocation.pricing import Prices, Pricing, ReplaceAt, check_age_is_usable, checked_age
from ..distributions.shares import lacks_lifetime
from ..reliability.model import SystemModel
from ..reliability.options import in_words
from ..structure.spares import ByComponent, Fill, Installed, Spares, by_type, named_fills
from .cycles import COST, LIFE, UPTIME, Cycles, RunSummary, system_life
from .results import Estimate, SimulationResult
from .standby import STRONGEST_TAU, pool_is_coarse
from .tails import Tail, medians_and_indices, tail_of
from .units import units_of

_FEW_FAILURES = 50
"""With fewer system failures, their share of the cost is too far from normal to trust the plain standard error."""
_PSEUDO_FAILURES = 4
"""The variance is then taken as if so many more runs had failed: a sample that saw no failure isn't certain."""
_FEW_EFFECTIVE_RUNS = 15
"""A variance that rests on fewer runs is itself uncertain by more than a quarter."""
_TIES_PER_ROOT_RUN = 0.1
"""Ties bias the cost by about ties / runs, which below this is a small part of the error, about 1 / sqrt(runs)."""
_UNIT_BYTES = 10 * 8
"""A unit's lifetime, and the arrays that drawing it takes: some ten floats."""


def simulate_cycles(
    model: SystemModel,
    costs: Costs | None,
    spares: Spares,
    replace_at: ReplaceAt,
    runs: int,
    seed: int,
    executor: Executor | None,
) -> SimulationResult:
    """The arguments are those of the public `simulate`."""
    structure = model.structure
    network = structure.network
    runs = whole("runs", runs, least=2)
    seed = whole("seed", seed, most=2**128)
    check_executor(executor)
    fills = model.fills_by_component(spares)
    _check_lifetimes(model, fills)
    check_memory(
        "simulating one run",
        _UNIT_BYTES * sum(map(sum, fills)),
        model.structure_model.caps,
        "use fewer spares",
    )
    units = units_of(model, fills)
    replace, refresh, failure = _prices(model, costs)
    age = checked_age(replace_at) or _optimal_age(model, costs, spares)
    used, priced = _units_by_part(model, fills)
    with np.errstate(all="ignore"):
        medians, indices = medians_and_indices(model, fills)
        typical = float(system_life(network, medians[:, None])[0])
        tail = tail_of(model, fills, indices, max(typical, *medians))
        dearest = max(failure, replace[used].max(), refresh[used].max())
        cycles = Cycles(
            network=network,
            units=units,
            priced=priced,
            replace=replace[used],
            refresh=refresh[used],
            failure=failure,
            age=age,
            scales=np.array([x if 0 < x < math.inf else 1 for x in (typical, min(typical, age), dearest)]),
            runs=runs,
            seed=seed,
        )
        with streamed(cycles.run, range(cycles.chunks), cycles.chunks, executor, "Simulating") as chunks:
            summary = reduce(operator.add, chunks)
        cautions = _pool_cautions(cycles)
        mttf = _mttf(cycles, summary, tail, cautions)
        rate = None if costs is None else _cost_rate(cycles, summary, tail, cautions)
    for caution in cautions:
        warn(caution)
    return SimulationResult(
        cost_rate=rate,
        mttf=mttf,
        spares=_named(model, fills),
        replace_at=None if math.isinf(age) else age,
        runs=runs,
        failures=summary.failures,
        seed=seed,
        cautions=tuple(cautions),
        _units=model.units,
    )


def _check_lifetimes(model: SystemModel, fills: Sequence[Fill]) -> None:
    types = list(model.structure.types)
    for type_number, fill in dict.fromkeys(zip(model.structure.network.type_of, fills, strict=True)):
        for option, units in zip(model.options[type_number], fill, strict=True):
            if units and (lack := lacks_lifetime(option.law)):
                raise InputError(
                    f"{in_words(types[type_number], option.name)} has {lack} and no lifetime, so there is "
                    "nothing to simulate. Give it a law such as exponential or weibull."
                )
    for shock in model.causes.shocks:
        if shock.beta is None and (lack := lacks_lifetime(shock.law)):
            raise InputError(
                f"the shock of group {quote(shock.name)} has {lack} and no time, so there is nothing "
                "to simulate. Give it a law such as exponential or weibull."
            )


def _prices(model: SystemModel, costs: Costs | None) -> tuple[Floats, Floats, float]:
    """Of replacing and of refreshing, as [type, option], and of a failure."""
    if costs is None:
        free = np.zeros((len(model.options), max(map(len, model.options))))
        return free, free, 0.0
    prices = Prices(model, costs, "exact")
    return prices.replace, prices.refresh, prices.failure


def _units_by_part(model: SystemModel, fills: Sequence[Fill]) -> tuple[tuple[Ints, Ints], tuple[Ints, ...]]:
    """The parts in use, as an index into [type, option], and the numbers of each one's units."""
    by_part: dict[tuple[int, int], list[int]] = {}
    first = 0
    for type_number, fill in zip(model.structure.network.type_of, fills, strict=True):
        for option, units in enumerate(fill):
            if units:
                by_part.setdefault((type_number, option), []).extend(range(first, first + units))
                first += units
    types, options = np.array(list(by_part)).T
    return (types, options), tuple(map(np.array, by_part.values()))


def _named(model: SystemModel, fills: tuple[Fill, ...]) -> Installed:
    """The spares and parts by type, or by component if those of a type differ."""
    structure = model.structure
    if (alike := by_type(structure, fills)) is not None:
        return named_fills(list(structure.types), model.option_names, alike, Installed)
    names = [model.option_names[type_number] for type_number in structure.network.type_of]
    return named_fills(structure.components, names, fills, ByComponent)


def _optimal_age(model: SystemModel, costs: Costs | None, spares: Spares) -> float:
    if costs is None:
        raise InputError('replace_at "optimal" needs costs. Give them, or an age, or "never".')
    model, counts = model.resolve(spares)
    best = Pricing(Prices(model, costs, "exact"), counts).candidate(None)
    check_age_is_usable(best)
    return best.replace_at or math.inf


def _pool_cautions(cycles: Cycles) -> list[str]:
    units, cautions = cycles.units, []
    if any(pool_is_coarse(len(like.banks), like.units, cycles.runs) for like in units.pooled):
        cautions.append(
            "a copula ties so many standby units that, with this many runs, the figures may be biased by more "
            "than a quarter of a standard error. Fewer runs give an error that can be trusted."
        )
    if units.pooled and len(units.alike) + len(units.mixed) > 1 and units.kendall > STRONGEST_TAU:
        cautions.append(
            f"a copula with Kendall's tau above {STRONGEST_TAU} ties standby banks more closely than they can be "
            "drawn. If banks of different types have nearly the same law, the figures may be biased."
        )
    return cautions


def _mttf(cycles: Cycles, summary: RunSummary, tail: Tail, cautions: list[str]) -> Estimate | None:
    if tail is Tail.NO_MEAN:
        return Estimate(math.inf, math.inf)
    if tail is Tail.UNKNOWN:
        cautions.append(
            "the lifetimes' tails are so heavy that the system's mean life may be infinite, so none is given."
        )
        return None
    moments = summary.moments
    if tail is Tail.HEAVY or moments.effective_runs(LIFE) < _FEW_EFFECTIVE_RUNS:
        cautions.append(_doubt("the mean time to failure", tail is Tail.HEAVY))
    squares = _with_pools(cycles, moments.products[LIFE, LIFE], summary.between.products[LIFE, LIFE])
    error = np.sqrt(squares / (cycles.runs - 1) / cycles.runs)
    return _estimate(np.array([moments.mean[LIFE], error]) * cycles.scales[LIFE])


def _cost_rate(cycles: Cycles, summary: RunSummary, tail: Tail, cautions: list[str]) -> Estimate | None:
    endless = math.isinf(cycles.age)
    if endless and tail in (Tail.NO_MEAN, Tail.UNKNOWN):
        cautions.append("without a finite mean life, running to failure has no cost rate. Give an age.")
        return None
    moments = summary.moments
    heavy = endless and tail is Tail.HEAVY
    rate = moments.mean[COST] / moments.mean[UPTIME]
    squares = _with_pools(
        cycles, _residual(moments.products, rate), _residual(summary.between.products, rate)
    )
    if not endless and summary.failures < _FEW_FAILURES:
        jump = (cycles.failure + np.abs(cycles.replace - cycles.refresh).max()) / cycles.scales[COST]
        squares += _PSEUDO_FAILURES * (jump + rate * moments.mean[UPTIME] / 2) ** 2
        cautions.append(
            f"the runs had only {count(summary.failures, 'system failure')} before the replacement age, so the "
            "cost rate's standard error is rough. Use more runs."
        )
    elif heavy or min(moments.effective_runs(UPTIME), moments.effective_runs(COST)) < _FEW_EFFECTIVE_RUNS:
        cautions.append(_doubt("the cost rate", heavy))
    if summary.ties > _TIES_PER_ROOT_RUN * math.sqrt(cycles.runs):
        cautions.append(
            f"in {count(summary.ties, 'run')}, several units died at the very time that the system did, or too near "
            "it to tell apart. All count as dead, which may overstate the cost rate."
        )
    error = np.sqrt(squares / (cycles.runs - 1) / cycles.runs) / moments.mean[UPTIME]
    return _estimate(np.array([rate, error]) * cycles.scales[COST] / cycles.scales[UPTIME])


def _residual(sums: Floats, rate: float) -> float:
    """The sum of the squares of C - g U."""
    return float(max(sums[COST, COST] - 2 * rate * sums[COST, UPTIME] + rate**2 * sums[UPTIME, UPTIME], 0))


def _with_pools(cycles: Cycles, squares: float, between_chunks: float) -> float:
    """The runs' sum of squares, widened for the luck of the pools. That only adds, so a lesser spread is chance."""
    if not cycles.units.pooled:
        return squares
    return max(squares, between_chunks * (cycles.runs - 1) / (cycles.chunks - 1))


def _doubt(figure: str, heavy: bool) -> str:
    if heavy:
        return (
            f"the system's life has so heavy a tail that its variance may be infinite, so {figure} may be off "
            "by many standard errors, however many the runs."
        )
    return f"a few extreme runs decide {figure}, so it may be off by many standard errors. Use more runs."


def _estimate(figures: Floats) -> Estimate:
    if not np.isfinite(figures).all():
        raise AccuracyError("the simulated lives pass the range of floating point. Check the lifetimes.")
    return Estimate(*figures.tolist())
