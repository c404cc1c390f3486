"""The mixture route: an average, over the copula's hidden factor, of systems of independent components.

Every term is positive, so this serves any number of components, and tiny probabilities stay accurate.
"""

import numpy as np

from ..arrays import Floats, Ints
from ..errors import AccuracyError
from ..lifetimes import levels
from ..lifetimes.copulas import Copula, Independent
from ..lifetimes.factors import Factor
from ..quadrature import adapt
from .polynomial import Polynomial
from .query import Banks, Query

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)


class Mixture:
    def __init__(self, polynomial: Polynomial, copula: Copula, banks: Banks) -> None:
        self.polynomial, self.copula = polynomial, Independent() if copula._independent else copula
        # Without dependence the two kinds of spares are the same, and the coupled formulas are the simpler.
        self.banks = Banks(banks.sizes, banks.spares, banks.coupled or copula._independent)

    def __call__(self, unit_levels: Floats, query: Query, floor: Floats) -> Floats:
        """The answer [time, column] at `unit_levels` [time, type], accurate relative to itself plus `floor`."""
        copula, tied = self.copula, self.banks.tied(unit_levels)
        shifts, log_slopes = copula._shift(tied).T, copula._log_slope(tied).T
        log_unit_failed = levels.log_failed(unit_levels).T

        def given(rows: Ints, y: Floats, log_weight: Floats) -> Floats:
            parts = (part[:, rows, None] for part in (shifts, log_slopes, log_unit_failed))
            return self._given(y, log_weight, *parts, query=query)

        rows = np.arange(len(unit_levels))
        if copula._independent:
            zero = np.zeros((len(rows), 1))
            return given(rows, zero, zero)[:, 0]
        factor = copula._factor(int(self.banks.units.sum()))

        def integrand(rows: Ints, y: Floats) -> Floats:
            first, copies = _distinct(y)
            return given(rows, y, factor.log_density(y[first].ravel()).reshape(len(first), -1)[copies])

        answer = adapt(integrand, first_edges(copula, factor, shifts.T), floor, batch=1024)[0]
        if len(factor.atoms):
            shape = (len(rows), 1)
            answer += given(rows, np.tile(factor.atoms, shape), np.tile(factor.log_masses, shape)).sum(axis=1)
        if not (np.abs(answer[:, 0] + answer[:, 1] - 1) < 1e-8).all():
            raise AccuracyError(f"the weights of {copula} don't sum to 1, so no number is given. Weaken it.")
        return answer

    def _given(self, y: Floats, log_weight: Floats, *parts: Floats, query: Query) -> Floats:
        """The answer [panel, node, column] given each factor `y` [panel, node], times its weight."""
        shifts, log_slopes, log_unit_failed = parts
        depth = self.banks.depth[:, None, None]
        log_failed, log_alive, log_density = self.copula._noise.logs(y + shifts)
        log_q = log_failed * depth if self.banks.coupled else log_failed
        log_p = np.where(depth > 1, levels.log1mexp(log_q), log_alive) if self.banks.coupled else log_alive
        flat = (len(shifts), -1)
        values = self.polynomial(log_p.reshape(flat), log_q.reshape(flat), query.up if query.terms else None)
        weight = np.exp(log_weight)
        columns = [np.stack([values.works, values.fails]).reshape(2, *y.shape) * weight]
        if query.terms:
            up, down = values.held_up.reshape(log_q.shape), values.held_down.reshape(log_q.shape)
            # The factor's weight given that this unit, or its bank, dies now.
            at_death = np.exp(log_weight + log_density + log_slopes)
            if self.banks.coupled:
                last = np.exp((depth - 1) * log_failed) * at_death
                dying = at_death
                dead_in_live_bank = np.exp(log_failed) * -np.expm1((depth - 1) * log_failed) * weight
            else:
                last = np.exp((depth - 1) * log_unit_failed) * at_death
                outlived = self._outlived(y, shifts, np.exp(log_alive)) * ((depth - 1) / depth) * weight
                dying = last + outlived
                dead_in_live_bank = np.exp(log_unit_failed) * outlived
            terms = {
                "dying": lambda: dying * up,
                "fatal": lambda: last * np.abs(up - down),
                "dead": lambda: dead_in_live_bank * up + np.exp(log_q) * down * weight,
                "held_up": lambda: up * weight,
                "pivotal": lambda: np.abs(up - down) * weight,
                "culprit": lambda: np.abs(up - down) * np.exp(log_q) * weight,
            }
            columns += [terms[term]() for term in query.terms]  # type: ignore[no-untyped-call]
        return np.moveaxis(np.concatenate(columns), 0, -1)

    def _outlived(self, y: Floats, shifts: Floats, alive: Floats) -> Floats:
        """E[1 / F(M); M > now] given the factor, where M is a bank's life and F a unit's distribution.

        Given M, the bank's other units are draws from F cut off at M: hence the division.
        """
        marks = self.copula._noise.fine_marks
        first, copies = _distinct(y)
        result = alive.copy()
        for depth in set(self.banks.depth) - {1}:
            # This table doesn't depend on the lifetime law, so types with as many spares share it.
            whole = self._excess(marks[:-1], marks[1:], y[first][..., None], depth)
            beyond = np.zeros((*whole.shape[:2], len(marks)))
            beyond[..., :-1] = np.cumsum(whole[..., ::-1], axis=-1)[..., ::-1]
            for i in np.flatnonzero(self.banks.depth == depth):
                now = np.clip(y + shifts[i], marks[0], marks[-1])
                following = np.searchsorted(marks, now)
                result[i] += beyond[copies[:, None], np.arange(y.shape[1]), following]
                inside = now < marks[following]
                result[i][inside] += self._excess(now[inside], marks[following[inside]], y[inside], depth)
        return result

    def _excess(self, left: Floats, right: Floats, y: Floats, depth: float) -> Floats:
        """The part of E[1 / F(M) - 1] that comes from noise between `left` and `right`."""
        half = (right - left) / 2
        noise = (left + half)[..., None] + half[..., None] * _GAUSS_NODES
        log_bank_failed = self.copula._log_failed(noise - y[..., None])
        excess = np.expm1(np.minimum(-log_bank_failed / depth, 650))
        return np.asarray((excess * np.exp(self.copula._noise.log_density(noise))) @ _GAUSS_WEIGHTS * half)


def first_edges(copula: Copula, factor: Factor, shifts: Floats) -> Floats:
    """For each row of `shifts`, panel edges that follow the factor's density and each place where components fail."""
    # Rounding makes rows share panels, so that what depends on the factor alone is computed once.
    turns = -4 * np.round(shifts / 4)[:, :, None] + copula._noise.marks
    edges = np.hstack([turns.reshape(len(shifts), -1), np.tile(factor.edges, (len(shifts), 1))])
    return np.sort(np.clip(edges, factor.edges[0], factor.edges[-1]))


def _distinct(y: Floats) -> tuple[Ints, Ints]:
    """One of each distinct panel of `y`, and for every panel the position of its twin among those."""
    _, first, copies = np.unique(y[:, 0] + 1j * y[:, -1], return_index=True, return_inverse=True)
    return first, copies
