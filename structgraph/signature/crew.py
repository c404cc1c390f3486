"""Threads that share out the blocks of one array operation. NumPy releases the interpreter while it works."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

Share = Callable[[Callable[[int], None], range], None]
"""Calls a function with the start of each block."""

SHARE = 8
"""The fewest blocks that are worth waking a thread for."""


def cores() -> int:
    """The number of threads to use. Beyond a few, they only wait for memory and for the interpreter."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(KeyError, ValueError):  # How process pools tell their workers to keep to a share.
        allowed = min(allowed, int(os.environ["OMP_NUM_THREADS"]))
    return max(1, min(allowed, 4))


@contextmanager
def crew() -> Iterator[Share]:
    """A function that has some blocks done by all the cores. No thread outlives the context."""
    threads = cores()
    with ThreadPoolExecutor(threads, "structgraph") as pool:

        def share(work: Callable[[int], None], starts: range) -> None:
            blocks = iter(starts)

            def worker() -> None:
                for start in blocks:
                    work(start)

            try:
                others = [pool.submit(worker) for _ in range(min(threads, len(starts) // SHARE) - 1)]
                worker()
                for other in others:
                    other.result()
            finally:
                # After Ctrl-C or an error, leave the other threads nothing more to draw.
                for _ in blocks:
                    pass

        yield share
