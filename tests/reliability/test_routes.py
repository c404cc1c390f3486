"""Inclusion-exclusion and the mixture share only the copula and the events of each term, so each checks the other."""

from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from cases import RATES, random_costs, random_laws, random_spares
from graphs import KINDS, node_grid, random_plan

import structgraph as sg
from structgraph.api.model import model_of
from structgraph.reliability.evaluator import Evaluator
from structgraph.reliability.grouped.mixture import GroupedKernel
from structgraph.reliability.inclusion_exclusion import AlternatingSums
from structgraph.reliability.query import Query, Term

COPULAS = [*map(sg.Gumbel, (1 + 1e-7, 1.05, 2, 60)), *map(sg.Clayton, (1e-9, 0.4, 6, 1000))]
COPULAS += [*map(sg.Frank, (1e-9, 4, 80, 3000)), *map(sg.Joe, (1 + 1e-7, 2, 12, 300))]


@pytest.mark.parametrize("coupled", [False, True])
@pytest.mark.parametrize(("seed", "copula"), list(enumerate(COPULAS)), ids=str)
def test_the_routes_agree_on_every_term(seed, copula, coupled):
    system = random_plan("two-way", seed, most=5).system()
    model = sg.Model(system, random_laws(system.types, seed), copula, couple_spares=coupled)
    spares = random_spares(system.types, seed) | {next(iter(system.types)): 1}
    lifetime = model_of(model).lifetime_with(spares)
    (by_sums, by_mixture), banks, rows = lifetime.evaluator.kernels, lifetime.banks, np.arange(5)
    states = banks.at(np.array([0.02, 0.3, 0.8, 1.5, 3]))
    for up in (True, False):
        query = Query(
            tuple(term for term in get_args(Term) if term not in ("density", "in_failed_cut_set")), up
        )
        with np.errstate(all="ignore"):
            sums = AlternatingSums(by_sums, banks, states, rows, query).answer()
            mixture, _ = by_mixture.answer(banks, states, rows, query, np.full(sums.value.shape, 1e-3))
        assert np.median(sums.error) < 1e-8
        assert (np.abs(sums.value - mixture) <= 2e-9 + sums.error).all()


@pytest.mark.parametrize("coupled", [False, True])
@pytest.mark.parametrize("up", [False, True])
def test_all_three_kernels_agree_on_single_components(up, coupled):
    system = random_plan("two-way", 3, most=5).system()
    whole = model_of(sg.Model(system, random_laws(system.types, 3), sg.Clayton(1), couple_spares=coupled))
    model, times = whole.per_component, np.array([0.3, 1.5])
    banks = model.banks([1, *[0] * (len(model.kinds) - 1)])
    grouped = GroupedKernel(model.structure_model, model.dependence, model.kinds, model.causes)
    query = Query(tuple(term for term in get_args(Term) if term != "density"), up)
    first, *others = (
        Evaluator([kernel]).answer(banks, banks.at(times), query, 1)
        for kernel in (*model.evaluator.kernels, grouped)
    )
    for other in others:
        assert other == pytest.approx(first, abs=2e-8)


@pytest.mark.parametrize("kind", KINDS)
def test_the_diagram_gives_what_the_table_gives(kind):
    system = random_plan(kind, 3).system()
    laws, costs, spares = (make(system.types, 3) for make in (random_laws, random_costs, random_spares))
    table, diagram = (
        sg.Model(system, laws, sg.Clayton(1), caps=caps) for caps in (sg.Caps(), sg.Caps(table_cells=1))
    )
    for figure in (
        lambda model: model.unreliability(1e-5, spares),
        lambda model: sg.cost_rate(model, costs, spares, replace_at=0.7, accounting="paper"),
        lambda model: sg.cost_rate(model, costs, spares),
        lambda model: model.dead_units(failed_before=0.5),
    ):
        assert figure(diagram) == pytest.approx(figure(table), rel=1e-8, abs=1e-200)


def test_thirty_components_each_of_its_own_type():
    rates = {f"T{i}": 0.1 * (i + 1) for i in range(30)}
    laws = {kind: sg.Exponential(rate=rate) for kind, rate in rates.items()}
    model = sg.Model(sg.series_parallel(dict.fromkeys(rates, 1)), laws, sg.Gumbel(2))
    squares = sum(rate**2 for rate in rates.values())
    assert model.mttf() == pytest.approx(squares**-0.5, rel=1e-9)
    assert model.dead_units() == pytest.approx(
        {kind: rate**2 / squares for kind, rate in rates.items()}, rel=1e-8
    )


def test_many_types_on_a_wide_diagram_equal_few_types_with_the_same_laws():
    plan = node_grid(6)
    own = replace(
        plan, types={f"{kind}{cell}": [cell] for kind, cells in plan.types.items() for cell in cells}
    )
    dead = sg.Model(own.system(), {name: RATES[name[0]] for name in own.types}).dead_units()
    totals = {kind: sum(count for name, count in dead.items() if name[0] == kind) for kind in "AB"}
    assert totals == pytest.approx(sg.Model(plan.system(), RATES).dead_units(), rel=1e-9)
