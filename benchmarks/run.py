"""Time structgraph against the yardstick Y, in one run: python benchmarks/run.py

Needs the extra "bench". Exits with 1 if a result is wrong or a target is missed.
"""

import json
import math
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import yardstick
from scipy.stats import binom

import structgraph as sg

REPEATS = 5


@dataclass(frozen=True)
class Case:
    name: str
    target: float
    """The most that it may take, as a multiple of Y."""
    file: Callable[[random.Random], str]
    """The text of a system file, scrambled."""
    work: Callable[[Path], Any]
    """What is timed."""
    check: Callable[[Any, float], bool]
    """Whether the result is right, given repyability's reliability of the 8 x 8 grid."""


def grid_file(n: int, rng: random.Random) -> str:
    edges, types = yardstick.grid(n)
    cells = [*types[0], *types[1]]
    names = {cell: f"n{number}" for cell, number in zip(cells, rng.sample(range(10**6), n * n), strict=True)}
    pairs = [
        [names.get(node, node) for node in rng.sample(edge, 2)] for edge in rng.sample(edges, len(edges))
    ]
    lines = [f"edges = {json.dumps(pairs)}"]
    for kind, members in zip("AB", types, strict=True):
        lines += [f"[types.{kind}]", f"components = {json.dumps(sorted(names[cell] for cell in members))}"]
    return "\n".join(lines)


def whole_signature(path: Path) -> Any:
    return sg.load(path).system.signature()


def equals_yardstick(signature: Any, expected: float) -> bool:
    a, b = (binom.pmf(range(n + 1), n, p) for n, p in zip(signature.sizes, yardstick.WORKING, strict=True))
    return math.isclose(a @ np.asarray(signature) @ b, expected, rel_tol=1e-12)


CASES = [
    Case(
        "8 x 8 node grid, two types, whole signature",
        1 / 15,
        partial(grid_file, 8),
        whole_signature,
        equals_yardstick,
    ),
]


def in_y(ratio: float) -> str:
    return f"{ratio:.3g} Y" if ratio >= 1 else f"Y/{1 / ratio:.3g}"


def run(case: Case, folder: Path, y: float, expected: float) -> bool:
    """Print the case's row, and say whether it passes. Each repeat has its own file and shares no results."""
    seconds, right = [], True
    for seed in range(REPEATS):
        path = folder / f"system{seed}.toml"
        path.write_text(case.file(random.Random(seed)), encoding="utf-8")
        start = time.perf_counter()
        result = case.work(path)
        seconds.append(time.perf_counter() - start)
        right &= case.check(result, expected)
    median = statistics.median(seconds)
    verdict = "WRONG" if not right else "met" if median <= case.target * y else "MISSED"
    print(
        f"{case.name}: {median:.3f} s ({min(seconds):.3f} to {max(seconds):.3f}) = {in_y(median / y)}; "
        f"target {in_y(case.target)}: {verdict}"
    )
    return verdict == "met"


def main() -> int:
    y, expected = yardstick.measure()
    print(f"Y = {y:.2f} s (repyability, one reliability of the 8 x 8 node grid: {expected:.12f})")
    with tempfile.TemporaryDirectory() as folder:
        passed = [run(case, Path(folder), y, expected) for case in CASES]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
