"""Small plants for the search's tests, and every allocation of them, found without the search's code."""

import itertools
import random
import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.stats as st
from cases import problem_for, random_costs, random_laws

import structgraph as sg

AT = 0.5
BRIDGE = [[1, 4], [2, 5], [1, 3, 5], [2, 3, 4]]


def _paths(paths, **types):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sg.StructgraphWarning)
        return sg.System.from_path_sets(paths, types)


SYSTEMS = {
    "series": sg.series_parallel({"A": 1, "B": 2, "C": 1}),
    "spanning": sg.System.from_cut_sets([[1, 2], [3, 4]], {"A": [1, 3], "B": [2], "C": [4]}),
    "branches": _paths([[1, 2], [3, 4]], A=[1, 3], B=[2], C=[4]),
    "twins": _paths([[1, 2], [3, 4]], A=[1, 3], B=[2, 4]),
    "bridge": _paths(BRIDGE, A=[1, 2], B=[3], C=[4, 5]),
    "nested": _paths([[*path, 6] for path in BRIDGE] + [[7]], A=[1, 5, 7], B=[2, 3], C=[4, 6]),
    "voter": _paths([[1, 2, 4], [1, 3, 4], [2, 3, 4]], A=[1, 2], B=[3], C=[4]),
    "irrelevant": _paths([[1, 2], [1, 3]], A=[1], B=[2, 4], C=[3], D=[5]),
}
SYSTEMS["signature"] = sg.System.from_signature(SYSTEMS["bridge"].signature())


def own_copula(u):
    """Clayton's with theta = 1, as a user would write it."""
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / (np.sum(1 / np.asarray(u) - 1, axis=-1) + 1)


COPULAS = {
    "independent": None,
    "gumbel": sg.Gumbel(1.5),
    "clayton": sg.Clayton(2),
    "frank": sg.Frank(3),
    "joe": sg.Joe(2),
    "gaussian": sg.Gaussian(0.5),
    "own": own_copula,
}
AGES = {"never": None, "fixed": 0.7, "optimal": "optimal"}
FIRST_LAWS = {
    "delayed": st.weibull_min(2, loc=0.3),
    "bounded": st.uniform(0, 0.6),
    "heavy": st.lomax(1.3),
    "heaviest": st.lomax(1.1),
}


def condition_readily(monkeypatch):
    """Even in a small system, a cause that reaches across modules becomes an axis of the grid."""
    monkeypatch.setattr("structgraph.allocation.search.layout._FEW_CHOICES", 1)
    monkeypatch.setattr("structgraph.allocation.search.layout._NODES_OF_A_FRAILTY", 2)


@dataclass(frozen=True)
class Plant:
    """Its words name a system, a copula and an age, and then any of:

    coupled, per-component, limit or limits, dear-refresh, paper, a law for type A from FIRST_LAWS, and standby,
    rooms (two copula groups), beta and shocks.
    """

    words: str
    most: int = 2

    def __str__(self):
        return self.words.replace(" ", "-")

    def has(self, word):
        return word in self.words.split()

    @property
    def system(self):
        return SYSTEMS[self.words.split()[0]]

    @cached_property
    def model(self):
        laws = random_laws(self.system.types, self.words)
        laws["A"] = next((law for word, law in FIRST_LAWS.items() if self.has(word)), laws["A"])
        standby = (
            {"A": sg.Standby(dormancy=0.3, start=0.9, switch=0.95), "B": "cold"}
            if self.has("standby")
            else {}
        )
        copula = COPULAS[self.words.split()[1]]
        return sg.Model(
            self.system,
            laws,
            copula,
            couple_spares=self.has("coupled"),
            standby=standby,
            groups=self.groups(copula),
        )

    def groups(self, outer):
        """With members at random. A signature can't split a type."""
        rng, groups = random.Random(self.words), {}
        key = "types" if self.has("signature") else "components"
        names = list(self.system.types if key == "types" else itertools.chain(*self.system.types.values()))
        if self.has("rooms"):
            rng.shuffle(names)
            families = [type(outer)] * 2 if outer else [sg.Gumbel, sg.Clayton]
            for room, (members, family) in enumerate(zip((names[:2], names[2:4]), families, strict=True)):
                groups[f"room {room}"] = sg.Group(**{key: members}, copula=family(kendall=0.55 + room / 10))
        if self.has("beta"):
            groups["beta"] = sg.Group(types=["A"], beta=0.1)
        if self.has("shocks"):
            groups["fire"] = sg.Group(**{key: rng.sample(names, 3)}, shock=sg.Exponential(rate=0.1))
            groups["flood"] = sg.Group(**{key: rng.sample(names, 2)}, shock=sg.Weibull(shape=2, scale=4))
        return groups

    @cached_property
    def costs(self):
        costs = random_costs(self.system.types, self.words)
        if not self.has("dear-refresh"):
            return costs
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sg.StructgraphWarning)
            dear = {kind: 3 * costs.replace[kind] for kind in "AC" if kind in costs.replace}
            return sg.Costs(costs.replace, {**costs.refresh, **dear}, costs.failure)

    @cached_property
    def sizes(self):
        return dict(zip(self.system.types, self.system.signature().sizes, strict=True))

    @cached_property
    def stock(self):
        """Per component, the members of a type compete for it."""
        shared = self.has("per-component")
        return {
            kind: self.most + size - 1 if shared else self.most * size for kind, size in self.sizes.items()
        }

    @cached_property
    def policy(self):
        accounting = "paper" if self.has("paper") else "exact"
        return {"replace_at": AGES[self.words.split()[2]], "accounting": accounting}

    @cached_property
    def options(self):
        rng = random.Random(self.words)
        uses = {kind: {"kg": rng.randint(1, 4), "eur": rng.uniform(1, 4)} for kind in self.sizes}
        limits = {
            name: sum(uses[kind][name] * size for kind, size in self.sizes.items())
            * (1 + self.most * rng.uniform(0.45, 0.6))
            for name in ["kg", "eur"][: self.has("limit") + 2 * self.has("limits")]
        }
        spares = {"per_component": self.has("per-component"), "max_spares": self.most}
        return {"uses": uses, "limits": limits} | spares | self.policy

    def problem(self, **more):
        costs = None if "maximize_reliability" in more else self.costs
        return problem_for(self.model, costs, self.stock, **self.options, **more)

    def spare_units(self, spares):
        """By type."""
        if self.has("per-component"):
            return {kind: sum(spares[name] for name in names) for kind, names in self.system.types.items()}
        return {kind: spares[kind] * size for kind, size in self.sizes.items()}

    def takes(self, spares, resource):
        units, uses = self.spare_units(spares), self.options["uses"]
        return sum((units[kind] + size) * uses[kind][resource] for kind, size in self.sizes.items())

    @cached_property
    def allocations(self):
        types = self.system.types
        names = list(itertools.chain(*types.values()) if self.has("per-component") else types)
        every = itertools.product(range(self.most + 1), repeat=len(names))
        return [
            spares
            for spares in (dict(zip(names, counts, strict=True)) for counts in every)
            if all(units <= self.stock[kind] for kind, units in self.spare_units(spares).items())
            and all(self.takes(spares, name) <= limit for name, limit in self.options["limits"].items())
        ]

    @cached_property
    def cost_rates(self):
        return np.array(
            [sg.cost_rate(self.model, self.costs, row, **self.policy) for row in self.allocations]
        )

    @cached_property
    def risks(self):
        return np.array([self.model.unreliability(AT, row) for row in self.allocations])
