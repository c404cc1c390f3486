"""The same result from this process, threads, processes and a Dask cluster on loopback."""

import argparse
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import cache, partial

import pytest
import threadpoolctl
from cases import FEEDER, ROOT
from graphs import node_grid

import structgraph as sg
from structgraph import simulate
from structgraph._util import dask, progress
from structgraph._util.executors import THREAD_COUNTS, mapped
from structgraph.cli import workers as flags


def simulation(executor):
    study = sg.load(FEEDER)
    return simulate(study.model, study.costs, {"A": 1}, replace_at=3, seed=5, executor=executor).to_dict()


def signature(executor):
    return node_grid(4).system().signature("sample", samples=7001, seed=5, executor=executor).to_dict()


def sweep(executor):
    return sg.load(FEEDER).sweep({"dependence.theta": [1, 1.5, 2]}, executor=executor).to_dict()


WORK = [simulation, signature, sweep]
COMMANDS = [
    ["simulate", FEEDER, "--json"],
    ["signature", FEEDER, "--method", "sample", "--json"],
    ["sweep", FEEDER, "--vary", "dependence.theta=1,2", "--json"],
    ["optimize", FEEDER, "--json"],
    ["pareto", FEEDER, "--at", 2, "--json"],
]


@cache
def local_result(work):
    return work(None)


def processes():
    return flags.executor_of(argparse.Namespace(jobs=2, scheduler=None))


@contextmanager
def cluster():
    """Two workers in this process, which talk to their scheduler over TCP."""
    from distributed import Client, LocalCluster

    settings = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None, "processes": False}
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            **settings,
        ) as local,
        Client(local, set_as_default=False) as client,
    ):
        yield local, client


def test_threads_give_the_local_result():
    with ThreadPoolExecutor(3) as threads:
        assert [work(threads) for work in WORK] == list(map(local_result, WORK))


def test_one_sample_is_not_cut_up():
    with ThreadPoolExecutor(2) as threads:
        found = [node_grid(3).system().signature("sample", samples=1, executor=e) for e in (None, threads)]
    assert found[0].to_dict() == found[1].to_dict()


def test_results_keep_their_order_and_report_progress():
    done = []
    with ThreadPoolExecutor(4) as threads, progress.shown_by(lambda label, total: nullcontext(done.append)):
        assert mapped(str, range(3000), threads, "Working") == list(map(str, range(3000)))
    assert sum(done) == 3000


def test_an_error_cancels_the_rest():
    started, release = [], threading.Event()

    def work(item):
        started.append(item)
        return release.wait(30) if item else 1 / item

    with ThreadPoolExecutor(1) as thread:
        with pytest.raises(ZeroDivisionError):
            mapped(work, range(50), thread, "Working")
        release.set()
    assert len(started) <= 2


def test_processes_give_the_local_result_keep_to_one_thread_and_fail_clearly(monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    with processes() as pool:
        assert [work(pool) for work in WORK] == list(map(local_result, WORK))
        assert mapped(os.getenv, ["OPENBLAS_NUM_THREADS"], pool, "Working") == ["1"]
        with pytest.raises(sg.InputError, match="theta"):
            mapped(sg.Gumbel, [2, 0.5], pool, "Working")
        with pytest.raises(sg.StructgraphError, match="workers were lost"):
            mapped(os._exit, [1], pool, "Working")
    assert "OPENBLAS_NUM_THREADS" not in os.environ


def blas_threads(_):
    return {own["num_threads"] for own in threadpoolctl.threadpool_info() if own["user_api"] == "blas"}


def start_with_two_blas_threads():
    threadpoolctl.threadpool_limits(2, "blas")


def ask_for_two_threads():
    os.environ["OMP_NUM_THREADS"] = "2"


@pytest.mark.skipif(not blas_threads(None), reason="this BLAS doesn't tell its threads")
def test_a_users_own_processes_keep_to_one_blas_thread_during_our_work(monkeypatch):
    for name in THREAD_COUNTS:
        monkeypatch.delenv(name, raising=False)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), start_with_two_blas_threads) as pool:
        assert mapped(blas_threads, [None], pool, "Working") == [{1}]
        assert pool.submit(blas_threads, None).result() == {2}
        pool.submit(ask_for_two_threads).result()
        assert mapped(blas_threads, [None], pool, "Working") == [{2}]


def test_an_interrupt_ends_busy_processes():
    others = set(multiprocessing.active_children())
    with pytest.raises(KeyboardInterrupt), processes() as pool:
        pool.submit(time.sleep, 100)
        (worker,) = set(multiprocessing.active_children()) - others
        raise KeyboardInterrupt
    assert worker.exitcode not in (0, None)


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to a process group")
def test_ctrl_c_prints_no_traceback():
    script = """if True:
        import contextlib, sys
        import structgraph.cli as cli
        cli.progress_bar = lambda *_: contextlib.nullcontext(lambda _: print(flush=True))
        sys.exit(cli.main(sys.argv[1:]))
    """
    command = [sys.executable, "-c", script, "simulate", FEEDER, "--runs", "1e9", "--jobs", "2"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    listening = partial(signal.signal, signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, cwd=ROOT, start_new_session=True, preexec_fn=listening, **pipes) as child:
        child.stdout.readline()
        os.killpg(child.pid, signal.SIGINT)
        assert (child.communicate()[1], child.returncode) == ("structgraph: interrupted\n", 130)


def test_a_cluster_gives_the_local_result(run):
    with cluster() as (local, client):
        for work in WORK:
            assert work(client.get_executor()) == local_result(work)
        for command in COMMANDS:
            before = local.scheduler.n_tasks
            assert run(*command, "--scheduler", local.scheduler_address) == run(*command)
            assert local.scheduler.n_tasks > before
        with pytest.raises(sg.InputError, match="theta"):
            mapped(sg.Gumbel, [2, 0.5], client.get_executor(), "Working")
        with pytest.raises(sg.InputError, match="get_executor"):
            simulation(client)


def held(function, item):
    """Do the work once the test allows it, on a worker in this process."""
    from distributed import get_worker

    worker = get_worker()
    worker.started.set()
    worker.allowed.wait(30)
    return function(item)


class Holding(Executor):
    def __init__(self, executor):
        self.executor = executor

    def submit(self, function, item):
        return self.executor.submit(held, function, item)


@contextmanager
def midway(work, local, client):
    """Start the work, and give its future once each worker is in the middle of a part."""
    workers = list(local.workers.values())
    for worker in workers:
        worker.started, worker.allowed = threading.Event(), threading.Event()
    with ThreadPoolExecutor(1) as thread:
        try:
            future = thread.submit(work, Holding(client.get_executor(pure=False)))
            assert all(worker.started.wait(30) for worker in workers)
            yield future
        finally:
            for worker in workers:
                worker.allowed.set()


@pytest.mark.parametrize("work", WORK)
def test_a_worker_closed_midway_changes_nothing(work):
    with cluster() as (local, client):
        with midway(work, local, client) as future:
            local.sync(local.workers[0].close, executor_wait=False)
            assert not future.done()
        assert future.result() == local_result(work)
        assert len(client.nthreads()) == 1


def test_a_result_whose_worker_leaves_as_it_arrives_is_not_an_error(monkeypatch):
    from distributed import Future as Remote

    fetch, lost = Remote._result, []

    async def fetch_then_lose(future, raiseit=True):
        result = await fetch(future, raiseit)
        if not lost:
            lost.append(future.key)
            future._state.lose()
        return result

    monkeypatch.setattr(Remote, "_result", fetch_then_lose)
    with cluster() as (_, client):
        assert mapped(abs, [-1, -2], client.get_executor(pure=False), "Working") == [1, 2]
    assert lost


def test_a_lost_cluster_is_a_clear_error():
    with cluster() as (local, client), midway(simulation, local, client) as future:
        client.close()
        with pytest.raises(sg.StructgraphError, match="workers were lost"):
            future.result(30)


def test_a_future_that_dask_forgets_is_not_waited_for(monkeypatch):
    with cluster() as (_, client):
        executor = client.get_executor()
    forgotten = Future()
    monkeypatch.setattr(executor, "submit", lambda *_: forgotten)
    (rescue := threading.Timer(30, forgotten.set_result, [0])).start()
    with pytest.raises(sg.StructgraphError, match="workers were lost"):
        mapped(abs, [0], executor, "Working")
    rescue.cancel()


def test_an_interrupt_in_a_destructor_is_not_lost():
    class Interrupted:
        def __del__(self):
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), dask.interrupts_kept():
            Interrupted()
            for _ in range(1000):
                time.sleep(0.01)
    finally:
        signal.signal(signal.SIGINT, before)


def test_bad_flags(run, monkeypatch):
    assert "--jobs" in run("simulate", FEEDER, "--jobs", 0, status=2)
    assert "--method sample" in run("signature", FEEDER, "--jobs", 2, status=2)
    assert "needs the address" in run("simulate", FEEDER, "--scheduler", "", status=2)
    assert "Check the address" in run("simulate", FEEDER, "--scheduler", "127.0.0.1:port", status=2)
    monkeypatch.setattr(dask, "PATIENCE", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        command = ["simulate", FEEDER, "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}"]
        assert "not allowed" in run(*command, "--jobs", 2, status=2)
        assert "can't reach" in run(*command, status=2)
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "pip install distributed" in run(*command, status=2)
