"""Each seam takes a new implementation without a change elsewhere. These toys are checked against closed forms."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from cases import FIGURE_1, RATES
from scipy.integrate import quad

import structgraph as sg
from structgraph._util import quadrature
from structgraph.api.model import model_of
from structgraph.api.system import structure_of
from structgraph.dependence.base import Dependence
from structgraph.dependence.clayton import ClaytonModel
from structgraph.dependence.frailty_values import FrailtyValues
from structgraph.dependence.independence import NoFrailty
from structgraph.distributions import log_hazards
from structgraph.distributions.laws import probabilities
from structgraph.reliability.lifetime import SystemLifetime
from structgraph.reliability.model import SystemModel
from structgraph.reliability.options import Option
from structgraph.reliability.redundancy import Bank, Banks, BankState, Part, UnitFates
from structgraph.reliability.structure_function import StructureModel
from structgraph.structure.function import Probabilities

NEVER = np.array([math.inf])


class MixedBank(Bank):
    """One unit of each of two laws, both running and both tied by the copula."""

    members = 2

    def __init__(self, *laws):
        self.parts = tuple(Part(law, 1) for law in laws)

    def at(self, times):
        return MixedState(*np.stack([probabilities(part.law, times) for part in self.parts], axis=1))


class MixedState(BankState):
    def __init__(self, failed, alive):
        self.failed, self.each = failed, log_hazards.from_probabilities(failed, alive)
        self.log_hazard = self.each[0]

    def probabilities(self, frailty, rows):
        (q1, p1), (q2, p2) = (frailty.probabilities(own[rows, None]) for own in self.each)
        return p1 + q1 * p2, q1 * q2

    def fates(self, frailty, rows, log_weight, p, q):
        fails = np.exp([log_weight + frailty.log_likelihood_ratio(own[rows, None]) for own in self.each])
        dead = np.array([frailty.probabilities(own[rows, None])[0] for own in self.each])
        return UnitFates(fails, fails * dead[::-1], dead * (1 - dead[::-1]) * np.exp(log_weight))

    def forced(self, rows, works):
        raise NotImplementedError


def test_a_mixed_bank():
    """In series with a valve, under Gumbel 2, where exponential lives have the joint survival exp(-|rates| t)."""
    cheap, good, valve = (sg.Exponential(rate=rate) for rate in (2, 1, 0.5))
    model = model_of(sg.Model(sg.series_parallel({"P": 1, "V": 1}), {"P": cheap, "V": valve}, sg.Gumbel(2)))
    banks = Banks((MixedBank(cheap, good), model.bank(1, (1,))), (1, 1))
    cycle = SystemLifetime(model.evaluator, model.marginals, banks).cycle()
    assert cycle.mean_life == pytest.approx(4.25**-0.5 + 1.25**-0.5 - 5.25**-0.5, rel=1e-9)
    # A pump is dead at the end if it fails before the valve.
    assert cycle.at(NEVER).counts[0, 0, :2] == pytest.approx([4 / 4.25, 1 / 1.25], rel=1e-9)


class ColdPair(Bank):
    """An exponential unit of rate 1, and a spare that doesn't age while it waits; for independent components."""

    members, stretches = 1, (1, 2)
    parts = (Part(sg.Exponential(rate=1), 2),)

    def at(self, times):
        return ColdState(times)


class ColdState(BankState):
    def __init__(self, times):
        self.times = times
        first, both = (probabilities(sg.Gamma(shape=k, scale=1), times) for k in (1, 2))
        self.failed, self.log_hazard = (first[0] + both[0])[None] / 2, log_hazards.from_probabilities(*both)

    def probabilities(self, frailty, rows):
        return frailty.probabilities(self.log_hazard[rows, None])[::-1]

    def fates(self, frailty, rows, log_weight, p, q):
        t = self.times[None, rows, None]
        return UnitFates(np.ones_like(t), t / (1 + t), t * np.exp(-t) / 2)

    def forced(self, rows, works):
        raise NotImplementedError


def test_a_standby_bank():
    model = model_of(
        sg.Model(sg.series_parallel({"P": 1, "V": 1}), dict.fromkeys("PV", sg.Exponential(rate=1)))
    )
    cycle = SystemLifetime(
        model.evaluator, model.marginals, Banks((ColdPair(), model.bank(1, (1,))), (1, 1))
    ).cycle()
    # Each next failure is as likely a pump's as the valve's.
    assert cycle.mean_life == pytest.approx(3 / 4, rel=1e-9)
    assert cycle.at(NEVER).counts[0, 0] == pytest.approx([3 / 4, 3 / 4], rel=1e-9)


class FirstTypeOnly(Dependence):
    """A group: a Clayton copula ties the first type, and the others are independent."""

    def average(self, system, floor):
        copula, types = ClaytonModel(0.5), system.log_hazards.shape[1]
        law = copula.frailty_law(system.members)

        def integrand(rows, y):
            class Untied(NoFrailty):
                def probabilities(self, log_hazard):
                    return super().probabilities(log_hazard + 0 * y)

            frailties = [FrailtyValues(copula, y), *[Untied()] * (types - 1)]
            return system.given(rows, frailties, law.log_density(y))

        return quadrature.integrate(integrand, copula.first_edges(law, system.log_hazards[:, :1]), floor)[0]

    def sample(self, rng, members, runs):
        raise NotImplementedError


def test_a_group_with_a_copula_of_its_own():
    def formula(u):
        return (np.sum(u[..., :3] ** -0.5, axis=-1) - 2) ** -2 * np.prod(u[..., 3:], axis=-1)

    grouped = SystemModel(
        StructureModel(structure_of(FIGURE_1)),
        [(Option(None, law),) for law in RATES.values()],
        FirstTypeOnly(),
        False,
    )
    lifetime, expected = grouped.lifetime((1, 2)), sg.Model(FIGURE_1, RATES, formula)
    totals, spares = lifetime.cycle().at(NEVER), {"A": 1, "B": 2}
    assert totals.uptime[0] == pytest.approx(expected.mttf(spares), rel=1e-6)
    assert totals.counts[0, 0] == pytest.approx(list(expected.dead_units(spares).values()), rel=1e-6)


@dataclass(frozen=True)
class TwoInSeries(StructureModel):
    has_bdd = estimated = False

    @staticmethod
    def function(p, q, side):
        return Probabilities(p[0] * p[1], q[0] + p[0] * q[1], p[::-1], 0 * p)


def test_a_structure_function_written_by_hand():
    laws = [sg.Weibull(shape=2, scale=1), sg.Exponential(rate=1)]
    structure = TwoInSeries(structure_of(sg.series_parallel({"P": 1, "V": 1})))
    cycle = (
        SystemModel(structure, [(Option(None, law),) for law in laws], sg.Independent(), False)
        .lifetime((0, 0))
        .cycle()
    )
    mean_life = quad(lambda t: math.exp(-t * t - t), 0, math.inf)[0]
    assert cycle.mean_life == pytest.approx(mean_life, rel=1e-9)
    assert cycle.at(NEVER).counts[0, 0] == pytest.approx([1 - mean_life, mean_life], rel=1e-9)
