"""How far the unreliability of *any* allocation can bend away from a straight line within a panel of time.

Let x run from 0 to 1 across the panel. Let Q(x) be the unreliability of any coherent system of these components, with
any of their banks, and dQ = Q(1) - Q(0). This module finds a `bend` b and a `rest` e such that

    |Q(x) - Q(0) - x dQ|  <=  x (1 - x) b dQ + e.                                                     (*)

It looks only at single banks, so (*) holds whatever the structure and the allocation.

1. Given the frailty, the banks are independent. Bank i has failed with the probability q_i(x) = 1 - p_i(x), at the
   rate f_i = q_i'. So Q' = sum_i f_i I_i, where I_i is the probability that i is critical (Birnbaum 1969).

2. The probability of any event A in the banks' states has the derivative E[S; A]. Here S, the *score*, is a sum of
   independent terms with the mean 0: f_j / q_j if bank j has failed, and -f_j / p_j if it works. So

       Q'' = sum_i f_i E[f_i' / f_i + S without i; i is critical].

3. Choose any L between 0 and 2. What exceeds L under that mean is at most exp(u (f_i' / f_i + S - L) - 1) / u,
   for any u > 0, since z <= exp(z - 1). This is Chernoff's (1952) bound. It gives |Q''| <= L Q' + T, with

       T = exp(-u L - 1) / u * sum_i f_i exp(u |f_i' / f_i|) * prod_j M_j,
       M_j = 1 + q_j g(u f_j / q_j) + p_j g(u f_j / p_j),        g(z) = exp(z) - 1 - z,

   because M_j is at least 1, and at least the mean of exp(u term_j) and of exp(-u term_j).

4. Each factor of T is taken at its highest in the panel, and over all the banks that the component can have. The
   inequality is linear in Q, so it still holds when Q and T are averaged over the frailty.

5. Let K be the highest |Q''|. The mean of Q' is dQ, so Q' <= dQ + K / 2, and K <= (L dQ + T) / (1 - L / 2). A curve is
   within x (1 - x) K / 2 of its chord. That is (*), with b = L / (2 - L) and e = T / (2 - L) / 4.

6. A bank that hardly changes in the panel is left out, as if it stood still. That moves Q by no more than the bank's
   own change, which is added to e.

Since Q never falls, b = infinity with e = 0 is always true too, if it is read as "between Q(0) and Q(1)". That serves
where a bank changes too abruptly for the above.

All this is derived from a bank's f and f' / f, but those are *measured*: they are read from its probabilities at the
ends of `STEPS` equal steps, and so is the `lateness` of its deaths. A large abrupt change makes the steps unequal, and
is seen. A small one, or a jump in f close to a panel's edge, may not be. So (*) takes each law to be smooth on the
scale of a step. The ends of a law's support are made edges.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..._util.arrays import Floats
from .curves import Course, Curves, rise

STEPS = 4
_L = np.geomspace(0.004, 1.3, 24)
BENDS = np.append(_L / (2 - _L), np.inf)
"""The values of b from which each panel chooses. A higher one leaves a smaller rest."""
_U = 2.0 ** np.arange(1, 11)


@dataclass(frozen=True)
class Unevenness:
    """What each of the `BENDS` leaves over in each panel, for all allocations."""

    rest: Floats
    """[panel, bend]: e."""
    most_deaths: Floats
    """[panel]: the most that the deaths in the panel can cost."""
    late_deaths: Floats
    """[panel, bend]: the most by which the cost of the deaths up to x can be short of x - b / 4 times the panel's."""


@dataclass(frozen=True)
class _Factors:
    """Those of T, each [panel, node, u], for one component or for several together."""

    log_product: Floats
    rates: Floats

    def __add__(self, other: "_Factors") -> "_Factors":
        return _Factors(self.log_product + other.log_product, self.rates + other.rates)

    def averaged(self, kernel: Floats) -> "_Factors":
        """Over a group's frailty, whose weights are [outer node, node]."""
        product = np.exp(self.log_product)
        mean = np.abs(kernel) @ product
        return _Factors(np.log(mean), np.abs(kernel) @ (product * self.rates) / mean)


def in_steps(edges: Floats) -> Floats:
    """The edges of the panels, and the times between them at which the banks are sampled."""
    return np.append(np.linspace(edges[:-1], edges[1:], STEPS, endpoint=False).T.ravel(), edges[-1])


def lateness(deaths: Floats) -> Floats:
    """[panel, node]: how far the deaths so far can fall short of an even pace, from the deaths [step, node]."""
    steps = deaths.reshape(-1, STEPS, deaths.shape[-1])
    behind = np.cumsum(steps.mean(axis=1, keepdims=True) - steps, axis=1).max(axis=1)
    # Within a step: twice what a parabola adds, and all that a jump can.
    return np.asarray(behind + np.abs(np.diff(steps, axis=1)).max(axis=1) / STEPS)


def unevenness(curves: Curves, negligible: Floats) -> Unevenness:
    """From curves whose times are `in_steps`. A rest of `negligible` [panel] is always allowed."""
    model, groups, panels = curves.model, curves.points.groups, len(negligible)
    still = negligible / (len(model.structure.components) + len(model.shock_laws))
    nothing = _Factors(*np.zeros((2, panels, 1, len(_U))))
    factors = dict.fromkeys([None, *groups], nothing)
    most_deaths, late_deaths = np.zeros(panels), np.zeros((panels, len(BENDS)))

    copies = Counter[int]()
    for number, kind in enumerate(model.kinds):
        copies[curves.keys.index(curves.keys[number])] += len(kind.components)
    for number, count in copies.items():
        kind = model.kinds[number]
        banks = [curves.of_bank(number, place) for place in range(len(curves.space.fills[kind.type]))]
        factors[kind.group if kind.group in groups else None] += _highest(banks, still, count)
        whole = np.array([bank.least_deaths[0].reshape(panels, STEPS, -1).sum(axis=1) for bank in banks])
        late = np.array([lateness(bank.least_deaths[0]) for bank in banks])
        most_deaths += count * whole.max(axis=(0, 2))
        for at, bend in enumerate(BENDS[:-1]):
            late_deaths[:, at] += count * (late - bend / 4 * whole).max(axis=(0, 2), initial=0)
        curves.meter.count(200, whole.size)
    for shock, laws in enumerate(model.shock_laws):
        factors[None] += _highest((curves.of_shock(shock, k) for k in range(len(laws))), still, 1)

    weights = curves.points.rule_weights
    together = sum((factors[g].averaged(groups[g].weights[: len(weights)]) for g in groups), factors[None])
    log_tails = together.log_product + np.log(together.rates / _U) - 1
    # A u that overflows is passed over. If all do, no probability is further than 1 from its chord.
    tails = np.exp(np.fmin.reduce(log_tails[..., None] - np.outer(_U, _L), axis=2))
    rest = weights @ np.fmin(np.broadcast_to(tails / (2 - _L) / 4, (panels, len(weights), len(_L))), 1)
    return Unevenness(np.pad(rest + negligible[:, None], ((0, 0), (0, 1))), most_deaths, late_deaths)


def _highest(banks: Iterable[Course], still: Floats, copies: int) -> _Factors:
    """For so many components, each of which may have any of these banks."""
    excess = rates = np.zeros(1)
    for bank in banks:
        shape = (len(still), STEPS, bank.p.shape[1])
        steps = rise(bank.p, bank.q).reshape(shape)
        q_before, q_after = bank.q[:-1].reshape(shape), bank.q[STEPS::STEPS]
        p_before, p_after = bank.p[:-1:STEPS], bank.p[1:].reshape(shape)
        moves = ~(steps.sum(axis=1) <= still[:, None])
        # f' / f is known where two steps meet, and is carried on to the panel's edges.
        slopes = STEPS * np.diff(np.log(steps), axis=1)
        slope = np.abs(slopes).max(axis=1) + np.abs(np.diff(slopes, axis=1)).max(axis=1)
        f = STEPS * steps * np.exp(slope / STEPS / 2)[:, None]
        figures = (f.max(axis=1), slope, (f / q_before).max(axis=1), (f / p_after).max(axis=1))
        f, slope, failing, ageing = (np.where(moves, figure, 0)[..., None] for figure in figures)
        bank_excess = q_after[..., None] * _g(_U * failing) + p_before[..., None] * _g(_U * ageing)
        excess = np.maximum(excess, bank_excess)
        rates = np.maximum(rates, f * np.exp(_U * slope))
    return _Factors(copies * np.log1p(excess), copies * rates)


def _g(z: Floats) -> Floats:
    return np.asarray(np.expm1(z) - z)
