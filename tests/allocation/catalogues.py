"""Seeded problems whose best plan looks nothing like the plans that a search tries first."""

import itertools
import random
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from cases import problem_for

import structgraph as sg
from structgraph.structure.spares import Installed


@dataclass(frozen=True)
class Catalogue:
    """Types in series. Each has `size` components in parallel, a stock of spares for each, and some options."""

    types: dict
    """By name: its size, its spares, and for each option the Weibull shape and scale and the two prices."""
    failure: float
    age: object
    copula: object = None
    standby: object = None
    """Of the type A."""

    def shuffled(self, seed):
        """The same problem, with the types and the options in another order."""
        rng = random.Random(seed)

        def mixed(mapping):
            return dict(rng.sample(list(mapping.items()), len(mapping)))

        types = {name: (size, most, mixed(options)) for name, (size, most, options) in self.types.items()}
        return replace(self, types=mixed(types))

    def by_option(self, figure):
        return {
            name: {option: figure(*row) for option, row in options.items()}
            for name, (_, _, options) in self.types.items()
        }

    @cached_property
    def model(self):
        system = sg.series_parallel({name: size for name, (size, _, _) in self.types.items()})
        laws = self.by_option(lambda shape, scale, *_: sg.Weibull(shape=shape, scale=scale))
        return sg.Model(system, laws, self.copula, standby={"A": self.standby} if self.standby else {})

    @cached_property
    def costs(self):
        return sg.Costs(
            self.by_option(lambda *row: row[2]), self.by_option(lambda *row: row[3]), self.failure
        )

    @property
    def stock(self):
        return {name: size * most for name, (size, most, _) in self.types.items()}

    def problem(self, **more):
        return problem_for(self.model, self.costs, self.stock, replace_at=self.age, **more)

    @staticmethod
    def key(spares):
        """A plan by type, whatever the order of its types and options."""
        return tuple((name, *next(iter(spares.parts[name].items()))) for name in sorted(spares))

    @cached_property
    def rates(self):
        """The cost rate of every plan, by its key."""
        banks = [
            [(name, option, units) for option in options for units in range(1, most + 2)]
            for name, (_, most, options) in sorted(self.types.items())
        ]
        price = self._priced if self.copula or self.standby else self._integrated
        return {key: price(key) for key in itertools.product(*banks)}

    def _priced(self, key):
        spares = Installed(
            {name: n - 1 for name, _, n in key}, {name: {option: n} for name, option, n in key}
        )
        return sg.cost_rate(self.model, self.costs, spares, replace_at=self.age)

    def _integrated(self, key):
        """Without the package: on a dense grid, good to about 1e-6."""
        end = self.age if isinstance(self.age, float) else 1e7
        times = np.append(0, np.geomspace(1e-2, end, 20_000))
        works, cost, deaths = np.ones_like(times), 0, []
        for name, option, units in key:
            size, _, options = self.types[name]
            shape, scale, dead, alive = options[option]
            failed = -np.expm1(-((times / scale) ** shape))
            own = np.maximum(1 - failed ** (size * units), 1e-30)
            works, cost = works * own, cost + size * units * alive
            deaths.append((size * units * (dead - alive) * np.diff(failed), own))

        def so_far(heights, steps):
            return np.cumsum((heights[1:] + heights[:-1]) / 2 * steps)

        cost += self.failure * (1 - works[1:]) + sum(so_far(works / own, steps) for steps, own in deaths)
        rates = cost / so_far(works, np.diff(times))
        return rates.min() if self.age == "optimal" else rates[-1]


def grades(seed, copula=None, most_plans=400):
    """Each type comes in grades whose lives are 3 to 30 times apart, at about the same price per hour.

    In series, a better grade pays only if every type gets it.
    """
    rng = random.Random(seed)
    ratio, premium, types, plans = 3 * 10 ** rng.random(), rng.uniform(0.95, 1.25), {}, 1
    for name in "ABCDEFG"[: rng.randint(3, 7)]:
        size, most = rng.choice([1, 1, 1, 2]), rng.choice([0, 0, 1, 2])
        life, price, shape = rng.uniform(900, 1100), rng.uniform(80, 120), rng.choice([1.5, 2, 2, 3, 6])
        share = rng.choice([0.1, 0.5, 0.5, 0.9])
        grade = {"basic": (1, 1), "heavy": (ratio, ratio * premium), "middle": (ratio**0.5, 1.1 * ratio**0.5)}
        options = {
            option: (shape, life * longer, price * dearer, price * dearer * share)
            for option, (longer, dearer) in list(grade.items())[: rng.choice([2, 2, 2, 3])]
        }
        plans *= len(options) * (most + 1)
        if plans <= most_plans:
            types[name] = (size, most, options)
    age = rng.choice([None, None, "optimal", "optimal", rng.uniform(500, 1000) * ratio])
    return Catalogue(types, 10 ** rng.uniform(1, 4), age, copula).shuffled(seed)


def deep_standby(seed, copula=None):
    """A part that wears out steeply, with up to 14 spares that wait, in series with one that outlives a few of them."""
    rng = random.Random(seed)
    worn = (rng.uniform(10, 20), 1000, 100, rng.choice([10, 50, 90]))
    lasting = (rng.choice([1, 3, 12]), 1000 * rng.uniform(3, 12), 10 ** rng.uniform(2, 3.5), 50)
    types = {"A": (1, 14, {"worn": worn}), "B": (1, rng.choice([0, 1]), {"lasting": lasting})}
    standby = sg.Standby(dormancy=rng.choice([0, 0, 0.05]), start=rng.choice([1, 1, 0.9]))
    age = rng.choice([None, None, "optimal", 1000 * rng.uniform(2, 10)])
    return Catalogue(types, 10 ** rng.uniform(1, 4), age, copula, standby).shuffled(seed)
