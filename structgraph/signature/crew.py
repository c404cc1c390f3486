"""Threads that share out the blocks of one array operation. NumPy releases the interpreter while it works."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

Worker = Callable[[Iterator[int]], None]
"""Does the blocks that it draws from an iterator, which it may share with others."""
Share = Callable[[Worker, range], None]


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

        def share(worker: Worker, starts: range) -> None:
            blocks = iter(starts)
            try:
                others = [pool.submit(worker, blocks) for _ in range(min(threads, len(starts) // 2) - 1)]
                worker(blocks)
                for other in others:
                    other.result()
            finally:
                # After Ctrl-C or an error, leave the other threads nothing more to draw.
                for _ in blocks:
                    pass

        yield share
