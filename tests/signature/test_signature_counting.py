"""The ways of counting that only large systems take, forced on small ones."""

import functools
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from exact_counts import all_states, assert_counts
from graphs import KINDS, Plan, grid_edges, node_grid, random_plan

import structgraph as sg
from structgraph._util.caps import DEFAULT_CAPS
from structgraph.api.system import structure_of
from structgraph.bdd import build
from structgraph.signature import joining, meet_in_the_middle, modules, path_counting, threads


def strategy_of(system):
    return modules.best_strategy(
        build.bdd_of(structure_of(system), DEFAULT_CAPS),
        structure_of(system).network.type_of,
        DEFAULT_CAPS,
    )


@pytest.mark.parametrize("kind", KINDS)
def test_threads_and_small_blocks(kind, monkeypatch):
    monkeypatch.setattr(threads, "cores", lambda: 3)
    monkeypatch.setattr(threads, "BLOCKS_PER_THREAD", 1)
    for module, name, value in [
        (path_counting, "BLOCK_ENTRIES", 1),
        (joining, "PAIRS_AT_ONCE", 5),
        (joining, "NODES_AT_ONCE", 2),
        (meet_in_the_middle, "CALL_SECONDS", 0),
    ]:
        monkeypatch.setattr(module, name, value)
    for seed in range(6):
        system = random_plan(kind, seed, most=20).system()
        assert_counts(system.signature("diagram"), system.signature("paths").counts)


@pytest.mark.parametrize("kind", KINDS)
def test_splitting_wherever_it_is_possible(kind, monkeypatch):
    monkeypatch.setattr(modules, "QUICK_SECONDS", 0)
    monkeypatch.setattr(modules, "CALL_SECONDS", -1)
    plans = [random_plan(kind, seed) for seed in range(20)]
    systems = [plan.system() for plan in plans]
    assert any(isinstance(strategy_of(system), modules.ModuleSplit) for system in systems)
    for plan, system in zip(plans, systems, strict=True):
        assert_counts(system.signature("diagram"), plan.counts())


def grids(n, ends):
    """A grid of n x n between each pair of ends."""
    one = node_grid(n)
    wires = [
        (*({"s": start, "t": end}.get(node, (i, node)) for node in wire[:2]), False, None)
        for i, (start, end) in enumerate(ends)
        for wire in one.wires
    ]
    types = {
        kind: [(i, cell) for i in range(len(ends)) for cell in cells] for kind, cells in one.types.items()
    }
    return Plan(wires, types, ["s", "t"])


@functools.cache
def grid_counts(n):
    return node_grid(n).system().signature().counts


def in_series(first, second):
    """Counts are the coefficients of a polynomial in the types, and those of modules in series multiply."""
    counts = np.zeros(np.add(first.shape, second.shape) - 1, object)
    rows, columns = first.shape
    for (a, b), count in np.ndenumerate(second):
        counts[a : a + rows, b : b + columns] += count * first
    return counts


def in_parallel(first, second):
    def opposite(counts):
        return all_states([length - 1 for length in counts.shape]) - counts

    return opposite(in_series(opposite(first), opposite(second)))


@pytest.mark.parametrize(
    ("ends", "first_two", "third"),
    [
        pytest.param("st st st", in_parallel, in_parallel, id="parallel"),
        pytest.param("sj jk kt", in_series, in_series, id="series"),
        pytest.param("sj sj jt", in_parallel, in_series, id="parallel then series"),
    ],
)
def test_meshes_in_series_and_in_parallel_are_ordered_and_counted_apart(ends, first_two, third):
    system = grids(7, ends.split()).scrambled(0).system()
    assert max(build.bdd_of(structure_of(system), DEFAULT_CAPS).widths) < 300
    assert isinstance(strategy_of(system), modules.ModuleSplit)
    one = grid_counts(7)
    assert_counts(system.signature(), third(first_two(one, one), one))


def connected_ladders(length, first_type):
    """The counts of a ladder's connected subgraphs, by a recurrence on whether its last two nodes are joined."""

    def up(counts, *links):
        for link in links:
            counts = np.roll(counts, 1, axis=0 if link in first_type else 1)
        return counts

    def rung(column):
        return (0, column), (1, column)

    apart = np.zeros((len(first_type) + 1, 3 * length - 1 - len(first_type)), object)
    apart[0, 0] = 1
    joined = up(apart, rung(0))
    for column in range(1, length):
        top, bottom = (((row, column - 1), (row, column)) for row in (0, 1))
        # Before the new rung is decided: the new nodes are joined by way of the last two, or not yet.
        through = up(joined, top, bottom)
        apart = up(joined, top) + up(joined, bottom) + up(apart, top, bottom)
        joined = through + up(through + apart, rung(column))
    return joined


def test_long_ladder_has_no_modules_and_is_counted_in_shares():
    edges = grid_edges(2, 345)
    links = [sg.Link(a, b, i) for i, (a, b) in enumerate(edges)]
    system = sg.System(links, {"A": range(3), "B": range(3, len(links))}, terminals="all")
    assert isinstance(strategy_of(system), modules.MeetInTheMiddle)
    assert_counts(system.signature(), connected_ladders(345, edges[:3]))


INTERRUPTED = """
import contextlib, signal, threading
from graphs import node_grid
from structgraph._util import progress
from structgraph.signature import path_counting, threads

@contextlib.contextmanager
def display(label, total):
    def advance(amount):
        if label.startswith(stage) and threading.active_count() >= least_threads and not told:
            told.append(print(stage, flush=True))
    yield advance

# A shell starts background jobs with SIGINT ignored, which children inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)
threads.cores, path_counting.BLOCK_ENTRIES = lambda: 2, 64
for method, stage, least_threads in ("diagram", "Building", 1), ("diagram", "Counting", 2), ("sample", "Sampling", 1):
    told = []
    try:
        with progress.shown_by(display):
            while True:
                node_grid(8).system().signature(method, samples=10**7).counts
    except KeyboardInterrupt:
        print("threads", threading.active_count(), flush=True)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_leaves_no_thread():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-c", INTERRUPTED], cwd=Path(__file__).parents[1], **pipes
    ) as child:
        try:
            for stage in ("Building", "Counting", "Sampling"):
                assert child.stdout.readline() == f"{stage}\n"
                child.send_signal(signal.SIGINT)
                assert child.stdout.readline() == "threads 1\n"
            assert child.communicate(timeout=60) == ("", "")
        finally:
            child.kill()
