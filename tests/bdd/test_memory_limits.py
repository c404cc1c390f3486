"""Work that doesn't fit is refused, and the process lives on."""

import itertools
import math
import os
import subprocess
import sys

import pytest
from cases import ROOT

import structgraph as sg

LIMITED = """
import os, random, resource
import structgraph as sg

def unreliability(gates):
    events = {name for gate in gates.values() for name in [*gate.values()][-1]} - set(gates)
    system = sg.System.from_fault_tree(gates, {"A": sorted(events)})
    try:
        return sg.Model(system, {"A": sg.Fixed(0.99)}).unreliability(0)
    except sg.TooLargeError as error:
        return error

votes = {f"v{i}": {"at_least": 2, "of": [f"{unit}{i}" for unit in "abc"]} for i in range(40)}
votes["any"] = {"or": list(votes)}
votes["wide"] = {"at_least": 3, "of": [f"e{i}" for i in range(3000)]}
votes["top"] = {"and": ["wide", "any"]}

rng = random.Random(0)
hopeless = {f"g{i}": {"and": [f"e{j}" for j in rng.sample(range(90), 4)]} for i in range(300)}
hopeless["top"] = {"or": list(hopeless)}

# Each case has a process of its own, and they share the time that importing takes.
for gates, spare_mib in (votes, 1000), (hopeless, 100), (hopeless, 400):
    if not os.fork():
        in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (in_use + spare_mib * 2**20,) * 2)
        print(unreliability(gates), flush=True)
        os._exit(0)
    assert os.wait()[1] == 0
"""


@pytest.fixture(scope="module")
def printed_under_limit():
    """By the MiB of address space that were left."""
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a limit on address space")
    environment = {key: value for key, value in os.environ.items() if key != "OXIDD_STACK_SIZE"}
    command = [sys.executable, "-c", LIMITED]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, env=environment)
    assert done.returncode == 0, done.stderr
    return dict(zip((1000, 100, 400), done.stdout.splitlines(), strict=True))


def test_many_modules_and_a_deep_one_fit_a_limit_on_address_space(printed_under_limit):
    any_vote = 1 - (1 - (3 * 0.01**2 - 2 * 0.01**3)) ** 40
    wide = 1 - sum(math.comb(3000, k) * 0.01**k * 0.99 ** (3000 - k) for k in range(3))
    assert float(printed_under_limit[1000]) == pytest.approx(any_vote * wide, rel=1e-9)


@pytest.mark.parametrize("spare_mib", [100, 400])
def test_what_passes_the_limit_is_refused_with_its_name(printed_under_limit, spare_mib):
    assert "ulimit -v" in printed_under_limit[spare_mib]


def vote_with_group(needed, members, *struck, absorbed=False):
    """A vote of members that each fail alone, or with any others in sets of these sizes."""
    sets = {size: list(itertools.combinations(range(members), size)) for size in (1, *struck)}
    gates = {
        f"m{i}": {"or": [str(event) for events in sets.values() for event in events if i in event]}
        for i in range(members)
    }
    gates["vote"] = {"at_least": needed, "of": list(gates)}
    types = {f"pumps_ccf{size}": list(map(str, events)) for size, events in sets.items()}
    if absorbed:
        gates |= {"both": {"and": ["vote", "x"]}, "top": {"or": ["both", "x"]}}
        types["x"] = ["x"]
    return sg.Model(sg.System.from_fault_tree(gates, types), dict.fromkeys(types, sg.Fixed(0.999)))


def test_a_group_that_cannot_fit_is_refused_by_name_before_the_work():
    model = vote_with_group(11, 20, 2, 3)
    for work in (
        lambda: model.unreliability(0),
        model.system.cut_set_count,
        lambda: sg.importance(model, at=1),
    ):
        with pytest.raises(sg.TooLargeError, match='diagram of the common-cause group "pumps" of 20 members'):
            work()


def test_a_group_is_named_when_the_memory_runs_out():
    with pytest.raises(sg.TooLargeError, match='may be the common-cause group "pumps"'):
        vote_with_group(3, 16, 2, 3).system.cut_set_count(caps=sg.Caps(memory=3_000_000))


def test_a_large_group_that_fits_is_not_refused():
    assert vote_with_group(1, 20, 2, 3).unreliability(0) == pytest.approx(1 - 0.999**1350)
    # Fewer than two members fail if no pair does, and at most one fails alone.
    works = 0.999**190 * (0.999**20 + 20 * 0.001 * 0.999**19)
    assert vote_with_group(2, 20, 2).unreliability(0) == pytest.approx(1 - works)
    assert vote_with_group(20, 40, 40).unreliability(0) == pytest.approx(0.001)
    assert vote_with_group(11, 20, 2, 3, absorbed=True).unreliability(0) == pytest.approx(0.001)
