"""The two routes share no formula beyond the copula itself, so each checks the other."""

import numpy as np
import pytest
from cases import random_laws, random_spares
from graphs import random_plan

import structgraph as sg
from structgraph.reliability.query import Query

COPULAS = [*map(sg.Gumbel, (1 + 1e-7, 1.05, 2, 60)), *map(sg.Clayton, (1e-9, 0.4, 6, 1000))]


@pytest.mark.parametrize("coupled", [False, True])
@pytest.mark.parametrize(("seed", "copula"), list(enumerate(COPULAS)), ids=str)
def test_the_routes_agree_on_every_term(seed, copula, coupled):
    system = random_plan("two-way", seed, most=5).system()
    model = sg.Model(system, random_laws(system.types, seed), copula, couple_spares=coupled)
    spares = random_spares(system.types, seed) | {next(iter(system.types)): 1}
    life = model._life(model._counts(spares))
    levels = life.timeline.at(np.array([0.02, 0.3, 0.8, 1.5, 3]))[1]
    for up in (True, False):
        query = Query(("dying", "fatal", "dead"), up)
        with np.errstate(all="ignore"):
            sums, bound = model._routes.alternating(life.banks)(levels, query)
            mixture = model._routes.mixture(life.banks)(levels, query, np.full(sums.shape, 1e-3))
        assert np.median(bound) < 1e-8
        assert (np.abs(sums - mixture) <= 2e-9 + bound).all()
