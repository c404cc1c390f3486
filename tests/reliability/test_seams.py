"""Each seam takes a new implementation without a change elsewhere. These toys are checked against closed forms."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from cases import FIGURE_1, RATES
from scipy.integrate import quad

import structgraph as sg
from structgraph.api.model import model_of
from structgraph.api.system import structure_of
from structgraph.dependence.archimedean import Archimedean
from structgraph.dependence.copula import ArchimedeanCopula
from structgraph.dependence.independence import NoFrailty
from structgraph.dependence.integer_frailty import integer_frailty
from structgraph.distributions import log_hazards
from structgraph.distributions.laws import probabilities
from structgraph.reliability.evaluator import Evaluator
from structgraph.reliability.kernel import Kernel
from structgraph.reliability.lifetime import SystemLifetime
from structgraph.reliability.mixture import BanksGivenFrailty
from structgraph.reliability.model import SystemModel
from structgraph.reliability.options import Option
from structgraph.reliability.query import Query, evaluate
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


@dataclass(frozen=True)
class AliMikhailHaqModel(Archimedean):
    """g(u) = log(1 + (1 - theta) (1 / u - 1)). The frailty is geometric."""

    theta: float

    def log_generator(self, log_hazard):
        return np.log(np.log1p((1 - self.theta) * np.expm1(np.minimum(np.exp(log_hazard), 700))))

    def inverse_log_generator(self, log_generator):
        return np.log(np.log1p(np.expm1(np.minimum(np.exp(log_generator), 700)) / (1 - self.theta)))

    def log_slope(self, log_hazard):
        hazard = np.exp(log_hazard)
        log_derivative = hazard - np.log1p(self.theta / (1 - self.theta) * np.exp(-hazard))
        return log_derivative - self.log_generator(log_hazard)

    def frailty_law(self, members):
        def log_density(y):
            return y + math.log(1 - self.theta) + np.expm1(y) * math.log(self.theta)

        return integer_frailty(log_density, members, np.array([5.0, 7]))

    def sample(self, rng, members, runs):
        raise NotImplementedError


class AliMikhailHaq(ArchimedeanCopula):
    _weakest, _strongest, _model, kendall = 0, 0.5, AliMikhailHaqModel, math.nan


@pytest.mark.parametrize("tied", [3, 6])
def test_a_new_copula_ties_a_group_or_the_system(tied):
    """Against its formula, given as a user's copula: that goes through another kernel, and has no frailty."""

    def formula(u):
        return 0.5 / (np.prod(0.5 + 0.5 / u[..., :tied], axis=-1) - 0.5) * np.prod(u[..., tied:], axis=-1)

    copula, spares = AliMikhailHaq(0.5), {"A": 2, "B": 3}
    ties = {"copula": copula} if tied == 6 else {"groups": {"room": sg.Group(types=["A"], copula=copula)}}
    model, expected = sg.Model(FIGURE_1, RATES, **ties), sg.Model(FIGURE_1, RATES, formula)
    assert model.mttf(spares) == pytest.approx(expected.mttf(spares), rel=1e-6)
    assert model.dead_units(spares) == pytest.approx(expected.dead_units(spares), rel=1e-6)


class TwoInParallel(Kernel):
    """For two independent banks. It knows the events of `query.py`, and no term."""

    def answer(self, banks, states, rows, query, floors):
        given = BanksGivenFrailty(states, [NoFrailty()] * 2, rows, np.zeros((len(rows), 1)))
        p, q = np.swapaxes(given.sides, 0, 1)
        if_works, if_fails = (1, p[::-1]) if query.up else (0, q[::-1])
        rest = {
            "up_if_works": if_works,
            "up_if_fails": if_fails,
            "critical": q[::-1],
            "up_and_struck": 0,
            "cut_set_failed": q[0] * q[1],
        }

        def mean(of_bank, of_system):
            return np.concatenate(given.chances(of_bank)) * rest[of_system]

        terms = [evaluate(term, banks, mean) for term in query.terms]
        return np.concatenate([[p[0] + q[0] * p[1], q[0] * q[1]], *terms])[..., 0].T, np.ones(len(rows), bool)


def test_a_new_kernel_gets_every_term():
    laws = {"P": sg.Exponential(rate=1), "V": sg.Exponential(rate=2)}
    model = model_of(sg.Model(sg.k_out_of_n(1, {"P": 1, "V": 1}), laws))
    evaluator = Evaluator([TwoInParallel(model.structure_model, model.dependence)])
    lifetime = SystemLifetime(evaluator, model.marginals, model.banks((0, 0)))
    cycle = lifetime.cycle(("up_before_failure", "fatal_failure"))
    assert cycle.mean_life == pytest.approx(1 + 1 / 2 - 1 / 3, rel=1e-9)
    assert cycle.at(NEVER).counts[0] == pytest.approx(np.array([[1, 1], [2 / 3, 1 / 3]]), rel=1e-9)
    # At this time the two have failed with the probabilities 1/2 and 3/4.
    expected = {
        "dead_unit": [1 / 8, 3 / 8],
        "given_up": [1, 1],
        "birnbaum": [3 / 4, 1 / 2],
        "critical_and_failed": [3 / 8, 3 / 8],
        "in_failed_cut_set": [3 / 8, 3 / 8],
        "density": [math.log(2) * (1 / 2 * 3 / 4 + 2 / 4 * 1 / 2)],
    }
    for term, values in expected.items():
        answer = lifetime.answer(np.log([2.0]), Query((term,)))[0]
        assert answer == pytest.approx([5 / 8, 3 / 8, *values], rel=1e-9)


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
