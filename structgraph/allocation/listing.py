"""Pricing every allocation, where they are few."""

from collections.abc import Generator, Hashable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from .._util.arrays import Ints
from .._util.executors import streamed
from .candidate import Candidate
from .policy import Policy
from .problem import Problem
from .search.budget import Meter
from .search.measure import Allocation

_SHARED_AT_ONCE = 8
"""Allocations that a worker prices for each copy of the model that it is sent."""


def listed(
    policy: Policy, allocations: Ints, executor: Executor | None
) -> Generator[tuple[Allocation, Candidate], None, None]:
    """Each allocation with its policy. Of equal ones per component, only the first is priced."""
    twins: dict[Hashable, list[Allocation]] = {}
    for key, row in zip(policy.symmetry.keys(allocations), allocations.tolist(), strict=True):
        twins.setdefault(key, []).append(tuple(row))
    # Where whole types change places, so do their shares of the cost, so each is priced.
    batches = [(rows, len(rows)) for rows in twins.values()]
    if not policy.problem.per_component:
        batches = [([row], count) for rows, count in batches for row in rows]
    if executor is None or len(batches) <= _SHARED_AT_ONCE:
        size, executor, work = 1, None, partial(_candidates, policy)
    else:
        size, work = _SHARED_AT_ONCE, partial(_candidates_apart, type(policy), policy.problem)
    policy.foresee([rows[0] for rows, _ in batches])
    jobs = [batches[at : at + size] for at in range(0, len(batches), size)]
    firsts = ([rows[0] for rows, _ in job] for job in jobs)
    with streamed(work, firsts, len(jobs), executor, "Pricing allocations") as results:
        for job, priced in zip(jobs, results, strict=True):
            for (rows, count), candidate in zip(job, priced, strict=True):
                for row in rows:
                    yield row, replace(candidate, spares=policy.problem.named(row), equivalent=count)


def _candidates(policy: Policy, allocations: list[Allocation]) -> list[Candidate]:
    return [policy.candidate(spares) for spares in allocations]


def _candidates_apart(
    policy: type[Policy], problem: Problem, allocations: list[Allocation]
) -> list[Candidate]:
    return _candidates(policy(problem, Meter()), allocations)
