"""The inclusion-exclusion route: the paper's alternating sums.

They are quick for small systems at any strength of dependence, but they cancel, so each value comes with a
bound on its rounding error.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats, Ints
from ..lifetimes import levels
from ..lifetimes.joint import Joint
from ..quadrature import adapt
from .coefficients import Coefficients, Terms
from .query import Banks, Query

_LOGITS = np.array([-23.0, -14, -7, -2, 1, 4, 9, 25])
"""Panel edges for a unit's probability of failure. Below the first, rounding outweighs what is left out."""


class Alternating:
    def __init__(
        self,
        coefficients: Callable[[bool], Coefficients],
        joint: Callable[[Floats, Ints], Joint],
        banks: Banks,
    ) -> None:
        self.coefficients, self.joint, self.banks = coefficients, joint, banks

    def __call__(self, unit_levels: Floats, query: Query) -> tuple[Floats, Floats]:
        """The answer [time, column] at `unit_levels` [time, type], and a bound on its error."""
        tied = self.banks.tied(unit_levels)
        system = self.coefficients(True).of("system")
        alive, failed, alive_error, failed_error = self.joint(tied, system.counts).survival()
        # The weights sum to 1, so the same ones give the unreliability from the complements.
        columns = [_sum(system, alive, alive_error), _sum(system, failed, failed_error)]
        for term in query.terms:
            for kind in range(tied.shape[1]):
                if term == "dying":
                    columns.append(self._dying(kind, tied, unit_levels[:, kind], query.up))
                elif term == "fatal":
                    columns.append(self._at_death(self.coefficients(True).of("critical", kind), kind, tied))
                elif term == "dead":
                    columns.append(
                        self._dead(kind, tied, unit_levels[:, kind], query.up, columns[not query.up])
                    )
                else:
                    terms = self.coefficients(query.up or term != "held_up").of(term, kind)
                    columns.append(_sum(terms, *self.joint(tied, terms.counts).survival()[::2]))
        answer, error = np.stack(columns, axis=-1)
        return answer, error

    def _at_death(self, terms: Terms, kind: int, tied: Floats) -> Floats:
        """The event of `terms`, and the bank dying with the unit, given that a unit dies now."""
        chance = _sum(terms, *self.joint(tied, terms.counts).given_death(kind))
        if self.banks.coupled:
            return chance
        return np.asarray(chance * np.exp(levels.log_failed(tied[:, kind]) * self._spare_share(kind)))

    def _spare_share(self, kind: int) -> float:
        return 0 if self.banks.coupled else 1 - 1 / self.banks.depth[kind]

    def _dying(self, kind: int, tied: Floats, level: Floats, up: bool) -> Floats:
        terms = self.coefficients(up).of("held_up", kind)
        return self._at_death(terms, kind, tied) + self._outlived(terms, kind, tied, level)

    def _dead(self, kind: int, tied: Floats, level: Floats, up: bool, side: Floats) -> Floats:
        terms = self.coefficients(up).of("held_up", kind)
        alive = self._alive(terms, kind, tied)
        in_dead_bank = np.stack([side[0] - alive[0], side[1] + alive[1]])
        return np.asarray(in_dead_bank + levels.failed(level) * self._outlived(terms, kind, tied, level))

    def _alive(self, terms: Terms, kind: int, tied: Floats) -> Floats:
        """The event of `terms`, with the given unit or bank alive too."""
        counts = terms.counts + (np.arange(tied.shape[1]) == kind)
        alive, _, error, _ = self.joint(tied, counts).survival()
        return _sum(terms, alive, error)

    def _outlived(self, terms: Terms, kind: int, tied: Floats, level: Floats) -> Floats:
        """The event of `terms`, and the bank outliving the unit, given that a unit dies now.

        With P(x) the chance of the event and of the bank living until its units have failed with probability
        x, this is the integral of -dP / x from now on; by parts, so that no derivative is needed.
        """
        if not self._spare_share(kind) or not len(terms.weights):
            return np.zeros((2, len(tied)))
        joint = self.joint(tied, terms.counts)
        now = joint.failure_with(kind, np.arange(len(tied)), tied[:, kind, None])

        def integrand(rows: Ints, logit: Floats) -> Floats:
            bank = levels.from_log_failed(-levels.softplus(-logit) * self.banks.depth[kind])
            drop = (joint.failure_with(kind, rows, bank) - now[rows]) @ terms.weights
            return np.asarray((drop * np.exp(-logit))[..., None])

        start = np.clip(levels.log_failed(level) + np.exp(level), _LOGITS[0], _LOGITS[-1] - 1)
        rounding = joint.rounding * np.abs(terms.weights).sum()
        floor = 1 + 1e10 * rounding * np.exp(-start)[:, None]
        later = adapt(integrand, np.maximum(_LOGITS, start[:, None]), floor)[0][:, 0]
        # From the last edge on, 1 / x is 1 to rounding, and nothing is left to add.
        later[start == _LOGITS[-1] - 1] = 0
        # An error here counts in proportion to the unit's chance of having failed, which cancels the 1 / x.
        error = np.full(len(tied), 10 * rounding + 1e-11)
        return np.asarray(
            (self._alive(terms, kind, tied) + np.stack([later, error])) * self._spare_share(kind)
        )


def _sum(terms: Terms, values: Floats, errors: Floats) -> Floats:
    """A weighted sum and its error bound, as [2, time]."""
    return np.stack([values @ terms.weights, errors @ np.abs(terms.weights)])
