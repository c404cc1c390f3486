"""Models and reference tables that several test modules use."""

import csv
import math
import random
from pathlib import Path

import structgraph as sg
from structgraph.allocation.options import SearchOptions
from structgraph.allocation.problem import build_problem
from structgraph.api.model import model_of

ROOT = Path(__file__).parents[1]
FEEDER = ROOT / "systems" / "feeder_bridge.toml"
FIGURE_1 = sg.load(FEEDER).system
RATES = {"A": sg.Exponential(rate=0.2), "B": sg.Exponential(rate=0.3)}
COSTS = sg.Costs({"A": 3, "B": 2}, {"A": 1.5, "B": 1}, 10)
ONE = sg.series_parallel({"A": 1})


def problem_for(model, costs=None, stock=None, **options):
    return build_problem(model_of(model), SearchOptions(costs=costs, stock=stock, **options))


def reference(name):
    with (ROOT / "tests" / "data" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def by_type(text, kind=int):
    return dict(zip("ABC", map(kind, text.split()), strict=False))


def random_laws(types, seed, unit=1.0):
    """A law for each type, with lives of the order of `unit`."""
    rng = random.Random(seed)
    makers = [
        lambda scale: sg.Exponential(mean=scale),
        lambda scale: sg.Weibull(shape=rng.uniform(0.6, 4), scale=scale),
        lambda scale: sg.Weibull(shape=rng.uniform(2, 4), scale=scale),
        lambda scale: sg.Lognormal(mu=math.log(scale), sigma=rng.uniform(0.3, 1.2)),
        lambda scale: sg.Gamma(shape=rng.uniform(0.7, 4), scale=scale / 2),
        lambda scale: sg.Lomax(shape=rng.uniform(3, 6), scale=3 * scale),
    ]
    return {kind: rng.choice(makers)(unit * rng.uniform(0.5, 2)) for kind in types}


def random_costs(types, seed):
    rng = random.Random(seed)
    replace = {kind: rng.uniform(1, 4) for kind in types}
    return sg.Costs(
        replace, {kind: cost * rng.uniform(0.1, 0.9) for kind, cost in replace.items()}, rng.uniform(10, 200)
    )


def random_spares(types, seed):
    rng = random.Random(seed)
    return {kind: rng.randint(0, 2) for kind in types}
