"""The flags --jobs and --scheduler, and the executors that they stand for."""

import argparse
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from .._util import dask
from .._util.checks import whole
from .._util.executors import THREAD_COUNTS


def add_workers(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--jobs", type=int, metavar="N", help="share the work among N local processes")
    group.add_argument("--scheduler", metavar="ADDRESS", help="share the work on this Dask cluster")


def executor_of(options: argparse.Namespace) -> AbstractContextManager[Executor | None]:
    """A context for the executor that the flags ask for, or for None if the work stays in this process."""
    if options.scheduler is not None:
        return dask.cluster(options.scheduler)
    most = 61 if os.name == "nt" else 1024
    jobs = 1 if options.jobs is None else whole("--jobs", options.jobs, least=1, most=most)
    return nullcontext() if jobs == 1 else _processes(jobs)


class _Pool(ProcessPoolExecutor):
    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if not hasattr(signal, "pthread_sigmask"):
            return super().submit(fn, *args, **kwargs)
        # Workers start here and inherit the mask, so Ctrl-C can't reach one that is still importing.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().submit(fn, *args, **kwargs)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
    others = set(multiprocessing.active_children())
    # A fork of a process with threads can deadlock.
    pool = _Pool(jobs, multiprocessing.get_context("spawn"), _start_worker)
    unset = [name for name in THREAD_COUNTS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        for name in unset:
            del os.environ[name]
        pool.shutdown(cancel_futures=True)
