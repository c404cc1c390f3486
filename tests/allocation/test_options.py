"""A choice of parts: the search against plain enumeration, and published optima."""

import itertools
import json
import random
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pytest
from allocation.plants import AGES, AT, COPULAS, SYSTEMS, condition_readily
from allocation.test_bounds import check_bounds, objective_of
from allocation.test_search import check_best_ten, check_front
from cases import COSTS, FIGURE_1, ONE, RATES, ROOT, problem_for

import structgraph as sg
from benchmarks import allocation_problems
from structgraph.allocation.catalogue import undominated
from structgraph.structure.spares import Installed

PUBLISHED = json.loads((ROOT / "tests/data/redundancy_allocation.json").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Shop:
    """Its words name a system, a copula and an age, and then any of:

    mix, per-component, coupled, limits, standby, beta, shock, room and dear-refresh. Types A and B have options.
    """

    words: str
    most: int = 1

    def __str__(self):
        return self.words.replace(" ", "-")

    def has(self, word):
        return word in self.words.split()

    @cached_property
    def system(self):
        return SYSTEMS[self.words.split()[0]]

    @cached_property
    def names(self):
        return {"A": ["infant", "worn", "waiting"][: 2 + self.has("standby")], "B": ["infant", "worn"]}

    def by_option(self, what, value):
        """`value` takes a generator and the option's name."""
        rng = random.Random(self.words + what)
        return {
            kind: {name: value(rng, name) for name in self.names[kind]}
            if kind in self.names
            else value(rng, None)
            for kind in self.system.types
        }

    @cached_property
    def model(self):
        # The survival curves cross: one part fails early or lasts long, and the other wears out.
        shapes = {"infant": 0.8, "worn": 3.5, "waiting": 2, None: 2}
        laws = self.by_option(
            "laws", lambda rng, name: sg.Weibull(shape=shapes[name], scale=rng.uniform(0.8, 2))
        )
        groups = {
            "beta": sg.Group(types=["A"], beta=0.1),
            "shock": sg.Group(types=["A", "B"], shock=sg.Exponential(rate=0.1)),
            "room": sg.Group(types=["A"], copula=sg.Gumbel(2)),
        }
        return sg.Model(
            self.system,
            laws,
            COPULAS[self.words.split()[1]],
            couple_spares=self.has("coupled"),
            standby={"A": {"waiting": sg.Standby(dormancy=0.2, start=0.9)}} if self.has("standby") else {},
            groups={name: group for name, group in groups.items() if self.has(name)},
        )

    @cached_property
    def costs(self):
        dead = self.by_option("replace", lambda rng, _: rng.uniform(2, 4))
        refresh = self.by_option(
            "refresh", lambda rng, _: rng.uniform(0.2, 1.5 + 5 * self.has("dear-refresh"))
        )
        return sg.Costs(dead, refresh, 80)

    @cached_property
    def uses(self):
        return self.by_option("uses", lambda rng, _: {"kg": rng.randint(1, 5), "eur": rng.uniform(1, 5)})

    @cached_property
    def arguments(self):
        shared, sizes = (
            self.has("per-component"),
            dict(zip(self.system.types, self.system.sizes, strict=True)),
        )
        room = 3 * sum(sizes.values()) * (1 + self.most / 2)
        return {
            "stock": {kind: self.most if shared else self.most * size for kind, size in sizes.items()},
            "uses": self.uses,
            "limits": {"kg": room, "eur": room} if self.has("limits") else {},
            "per_component": shared,
            "mix": self.has("mix"),
            "replace_at": AGES[self.words.split()[2]],
        }

    def banks(self, kind):
        names = self.names.get(kind, [None])
        for count in range(1, self.most + 2):
            for units in itertools.combinations_with_replacement(names, count):
                if len(set(units)) == 1 or (self.has("mix") and "waiting" not in units):
                    yield units

    @cached_property
    def allocations(self):
        """Each with what it takes of kg."""
        types = self.system.types
        holders = [(kind, kind, len(names)) for kind, names in types.items()]
        if self.has("per-component"):
            holders = [(name, kind, 1) for kind, names in types.items() for name in names]
        found = []
        for banks in itertools.product(*(self.banks(kind) for _, kind, _ in holders)):
            spares, taken = dict.fromkeys(types, 0), {"kg": 0, "eur": 0}
            for (_, kind, size), units in zip(holders, banks, strict=True):
                spares[kind] += size * (len(units) - 1)
                for name, resource in itertools.product(units, taken):
                    taken[resource] += size * (self.uses[kind][name] if name else self.uses[kind])[resource]
            stock, limits = self.arguments["stock"], self.arguments["limits"]
            if all(spares[kind] <= stock[kind] for kind in types) and all(
                taken[r] <= limits[r] for r in limits
            ):
                chosen = {holder: units for (holder, _, _), units in zip(holders, banks, strict=True)}
                counts = {holder: len(units) - 1 for holder, units in chosen.items()}
                found.append(
                    (
                        Installed(counts, {holder: units for holder, units in chosen.items() if units[0]}),
                        taken["kg"],
                    )
                )
        return found

    @cached_property
    def cost_rates(self):
        age = self.arguments["replace_at"]
        return np.array(
            [sg.cost_rate(self.model, self.costs, row, replace_at=age) for row, _ in self.allocations]
        )

    @cached_property
    def risks(self):
        return np.array([self.model.unreliability(AT, row) for row, _ in self.allocations])


SHOPS = [
    Shop("series independent optimal mix limits"),
    Shop("spanning independent never standby mix dear-refresh"),
    Shop("spanning independent fixed beta shock limits", most=2),
    Shop("branches independent fixed per-component limits"),
    Shop("twins gumbel optimal mix coupled"),
    Shop("twins clayton never mix limits"),
    Shop("twins independent fixed room"),
    Shop("twins own never limits"),
]


def check_most_reliable(shop):
    plan = sg.optimize(shop.model, maximize_reliability=AT, **shop.arguments)
    assert plan.proven
    assert plan.best.unreliability == pytest.approx(min(shop.risks), rel=1e-7)
    assert shop.model.unreliability(AT, plan.best.spares) == pytest.approx(plan.best.unreliability, rel=1e-9)


@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
@pytest.mark.parametrize("shop", SHOPS, ids=str)
def test_every_objective_equals_enumeration(bounded, monkeypatch, shop):
    monkeypatch.setattr("structgraph.allocation.solver.LISTED", 1)
    monkeypatch.setattr("structgraph.allocation.search.branching._LEAF_SHARE", 10**9)
    check_most_reliable(shop)
    bounded()
    condition_readily(monkeypatch)
    check_most_reliable(shop)
    check_best_ten(sg.optimize(shop.model, shop.costs, **shop.arguments), shop.cost_rates, "cost_rate")
    if shop.has("independent") and not shop.has("room"):
        allowed = np.sort(shop.risks)[len(shop.risks) // 4] * (1 + 1e-6)
        plan = sg.optimize(shop.model, shop.costs, min_reliability=1 - allowed, at=AT, **shop.arguments)
        check_best_ten(plan, shop.cost_rates[shop.risks <= allowed], "cost_rate")
        front = sg.pareto(shop.model, at=AT, resource="kg", **shop.arguments)
        points = [(point.uses["kg"], point.unreliability) for point in front.points]
        check_front(front, points, np.column_stack([[kg for _, kg in shop.allocations], shop.risks]))


@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
@pytest.mark.parametrize("shop", SHOPS[:3], ids=str)
def test_the_bounds_hold_for_banks_whose_curves_cross(shop):
    problem = problem_for(shop.model, shop.costs, at=AT, **shop.arguments)
    objective, policy = objective_of(problem)
    assert check_bounds(objective, policy, 12) > 0.1
    check_bounds(objective, policy, 6, policy.mission.bounds)


@pytest.mark.parametrize("copula", [None, sg.Gumbel(1.5)], ids=repr)
def test_implicit_enumeration_gives_the_best_ten(monkeypatch, copula):
    """Without options no bank is left out, so the runners-up are the true ones too."""
    monkeypatch.setattr("structgraph.allocation.solver.LISTED", 1)
    monkeypatch.setattr("structgraph.allocation.search.branching._LEAF_SHARE", 10**9)
    monkeypatch.setattr("structgraph.allocation.search.enumeration._AT_ONCE", 8)
    model, uses = sg.Model(FIGURE_1, RATES, copula), {"A": {"kg": 3}, "B": {"kg": 2}}
    rows = [dict(zip((1, 2, 5, 3, 4, 6), row, strict=True)) for row in itertools.product(range(3), repeat=6)]
    rows = [row for row in rows if np.dot(list(row.values()), [3, 3, 3, 2, 2, 2]) <= 8]
    plan = sg.optimize(
        model,
        None,
        {"A": 9, "B": 9},
        uses=uses,
        limits={"kg": 23},
        maximize_reliability=2,
        per_component=True,
        max_spares=2,
    )
    check_best_ten(plan, [model.unreliability(2, row) for row in rows], "unreliability")


def test_one_option_alone_is_a_type_without_options():
    plain = sg.optimize(sg.Model(FIGURE_1, RATES, sg.Gumbel(2)), COSTS, {"A": 6, "B": 3}, at=1)
    laws, prices = {"A": {"only": RATES["A"]}, "B": RATES["B"]}, {"A": {"only": 3}, "B": 2}
    costs = sg.Costs(prices, COSTS.refresh, COSTS.failure)
    plan = sg.optimize(sg.Model(FIGURE_1, laws, sg.Gumbel(2)), costs, {"A": 6, "B": 3}, at=1, mix=True)
    assert plan.candidates == tuple(map(_with_parts_of, plain.candidates, plan.candidates))
    assert [row.parts for row in plan.candidates] == [
        {"A": {"only": row.spares["A"] + 1}} for row in plain.candidates
    ]


def _with_parts_of(row, other):
    return replace(row, spares=Installed(row.spares, other.parts))


def test_dominated_rows_against_every_pair(monkeypatch):
    monkeypatch.setattr("structgraph.allocation.catalogue._AT_ONCE", 16)
    rows = np.random.default_rng(0).integers(8, size=(200, 3)).astype(float)
    rows = rows[rows.sum(axis=1) >= 9]
    expected = [
        not any((other <= row).all() and ((other < row).any() or j < i) for j, other in enumerate(rows))
        for i, row in enumerate(rows)
    ]
    assert undominated(rows).tolist() == expected


@pytest.mark.parametrize("mix", [False, True])
@pytest.mark.parametrize("name", ["fyffe", "nonseries"])
def test_published_optima(name, mix):
    table = PUBLISHED[name]
    for instance in table["instances"]:
        plan = getattr(allocation_problems, name)(table, instance, mix)
        assert plan.proven
        assert plan.best.reliability == pytest.approx(instance["mixing" if mix else "no_mixing"], rel=1e-9)


@pytest.mark.parametrize("instance", PUBLISHED["coit"]["instances"], ids=lambda own: own["strategy"])
def test_coits_optima(instance):
    plan = allocation_problems.coit(PUBLISHED["coit"], instance)
    assert plan.proven
    assert plan.best.reliability == pytest.approx(instance["reliability"], rel=1e-9)


def test_parts_that_fit_each_limit_but_never_both():
    laws = {kind: {"light": sg.Fixed(0.9), "cheap": sg.Fixed(0.8)} for kind in "ABC"}
    uses = {kind: {"light": {"kg": 1, "eur": 3}, "cheap": {"kg": 3, "eur": 1}} for kind in "ABC"}
    model = sg.Model(sg.series_parallel(dict.fromkeys("ABC", 1)), laws)

    def best(kg, eur):
        return sg.optimize(
            model, stock={"A": 1}, uses=uses, limits={"kg": kg, "eur": eur}, maximize_reliability=1
        )

    with pytest.raises(sg.NoOptimumError, match="no choice of parts keeps to all the limits"):
        best(6, 6)
    # The baseline, three light parts, passes a limit, and the search doesn't need it.
    plan = best(7, 5)
    assert (plan.best.reliability, plan.baseline.uses) == (pytest.approx(0.9 * 0.8**2), {"kg": 3, "eur": 9})


def test_what_a_choice_of_parts_cant_be_combined_with():
    laws, costs = {"A": {"a": RATES["A"], "b": RATES["B"]}}, sg.Costs({"A": 3}, {"A": 1}, 10)
    with_beta = sg.Model(sg.series_parallel({"A": 2}), laws, groups={"g": sg.Group(types=["A"], beta=0.1)})
    for more in ({"mix": True}, {"per_component": True}):
        with pytest.raises(sg.InputError, match='group "g" has a beta, so its units must have one law'):
            sg.optimize(with_beta, costs, {"A": 2}, **more)
    with pytest.raises(sg.InputError, match="no meaning with a choice of parts"):
        sg.optimize(sg.Model(ONE, laws), costs, accounting="paper")
    with pytest.raises(sg.InputError, match="can't mix options under a copula of your own"):
        sg.optimize(sg.Model(ONE, laws, COPULAS["own"]), costs, {"A": 1}, mix=True)
    with pytest.raises(sg.TooLargeError, match="can be mixed in over 20,000 ways"):
        sg.optimize(sg.Model(ONE, laws), costs, {"A": 500}, mix=True)


def test_a_part_that_cant_fail_gets_no_spares():
    laws = {"A": {"plain": sg.Fixed(0.9), "perfect": sg.Fixed(1)}, "B": sg.Fixed(0.9)}
    model = sg.Model(sg.series_parallel({"A": 1, "B": 1}), laws)
    best = sg.optimize(model, None, {"A": 9000, "B": 1}, maximize_reliability=1, mix=True).best
    assert (best.spares, best.parts) == ({"A": 0, "B": 1}, {"A": {"perfect": 1}})


def test_like_subsystems_with_options_are_searched_once():
    """Each of 12 gets a cheap or a good part, and the limit pays for five good ones. The runners-up have fewer."""
    types = [f"S{k}" for k in range(12)]
    laws = {kind: {"cheap": sg.Fixed(0.9), "good": sg.Fixed(0.99)} for kind in types}
    uses = {kind: {"cheap": {"eur": 1}, "good": {"eur": 2}} for kind in types}
    model = sg.Model(sg.series_parallel(dict.fromkeys(types, 1)), laws)
    plan = sg.optimize(model, uses=uses, limits={"eur": 17}, maximize_reliability=1)
    assert [row.equivalent for row in plan.candidates] == [792, 495, 220, 66, 12, 1]
    expected = [0.99**good * 0.9 ** (12 - good) for good in range(5, -1, -1)]
    assert [row.reliability for row in plan.candidates] == pytest.approx(expected, rel=1e-12)
