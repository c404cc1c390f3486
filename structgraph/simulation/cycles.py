"""Renewal cycles, drawn unit by unit and followed through the graph.

A component dies with the last unit of its bank, and the system at the first death T after which it doesn't work.
A cycle lasts min(T, age), and costs

    failure [T <= age] + sum over the types and their options of (replace * dead units + refresh * living units).
"""

import math
from dataclasses import dataclass

import numpy as np

from .._util.arrays import Floats, Ints
from ..structure.network import Network
from .moments import Moments
from .units import SystemUnits

LIFE, UPTIME, COST = range(3)
"""The quantities of a run: the system's life, the cycle's length, and the cycle's cost."""

_CHUNK_LIFETIMES = 2**21
"""The most lifetimes in a chunk, unless a single run has more: 16 MB."""
_CHUNK_RUNS = 2**13
"""The most runs in a chunk: enough to keep NumPy busy, and few enough to share out among workers."""
_FEWEST_POOLS = 32
"""Where a chunk's runs share a pool, the standard error comes from the chunks' spread. So many give it to 13%."""


@dataclass(frozen=True)
class RunSummary:
    """What some runs gave."""

    moments: Moments
    between: Moments
    """The same, were each run to give its chunk's mean."""
    failures: int
    ties: int
    """The runs in which another unit died, of another cause, at the very time of the fatal failure."""

    def __add__(self, other: "RunSummary") -> "RunSummary":
        return RunSummary(
            self.moments + other.moments,
            self.between + other.between,
            self.failures + other.failures,
            self.ties + other.ties,
        )


@dataclass(frozen=True, kw_only=True)
class Cycles:
    """All that a worker needs. The chunks and their seeds don't depend on who runs them."""

    network: Network
    units: SystemUnits
    priced: tuple[Ints, ...]
    """The units of each type and option that is in use."""
    replace: Floats
    refresh: Floats
    """Both are along `priced`."""
    failure: float
    age: float
    scales: Floats
    """The unit in which each quantity is summed, so that its fourth power stays in range."""
    runs: int
    seed: int

    @property
    def chunks(self) -> int:
        in_memory = max(1, _CHUNK_LIFETIMES // int(self.units.banks.sum()))
        chunks = math.ceil(self.runs / min(_CHUNK_RUNS, in_memory))
        return max(chunks, min(_FEWEST_POOLS, self.runs)) if self.units.pooled else chunks

    def run(self, chunk: int) -> RunSummary:
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(chunk,)))
        runs = (self.runs + chunk) // self.chunks
        firsts = self.units.firsts
        with np.errstate(all="ignore"):
            unstruck = self.units.own_deaths(rng, runs, self.runs)
            shocks = self.units.shock_times(rng, runs)
            deaths = self.units.struck(unstruck, shocks)
            bank_deaths = deaths[firsts[:-1]]
            for bank in np.flatnonzero(self.units.banks > 1):
                bank_deaths[bank] = deaths[firsts[bank] : firsts[bank + 1]].max(axis=0)
            life = system_life(self.network, bank_deaths)
            failed = life <= self.age
            end = np.minimum(life, self.age)
            cost = self.failure * failed
            for units, replace, refresh in zip(self.priced, self.replace, self.refresh, strict=True):
                dead = (deaths[units] <= end).sum(axis=0)
                cost += replace * dead + refresh * (len(units) - dead)
            ties = (self.units.events_at(end, unstruck, shocks) > 1).sum()
            moments = Moments.of(np.array([life, end, cost]) / self.scales[:, None])
        return RunSummary(moments, moments.levelled(), int(failed.sum()), int(ties))


def system_life(network: Network, deaths: Floats) -> Floats:
    """When the system fails in each run, from each component's death: a bisection among those deaths."""
    components, runs = deaths.shape
    ordered = np.sort(deaths.T)
    run = np.arange(runs)
    low = np.zeros(runs, int)
    high = np.full(runs, components - 1)
    while (low < high).any():
        middle = (low + high) // 2
        works = network.works(deaths > ordered[run, middle])
        low = np.where(works, middle + 1, low)
        high = np.where(works, high, middle)
    return np.asarray(ordered[run, high])
