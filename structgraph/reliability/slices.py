"""One set of values of the hidden factor that serves many allocations at one time.

Within a slice the components are independent, so a search can bound each slice by itself.
"""

from dataclasses import dataclass, replace

import numpy as np

from .. import quadrature
from ..arrays import Floats, Ints
from ..errors import AccuracyError
from ..lifetimes import levels
from ..lifetimes.copulas import Copula, Independent
from .mixture import first_edges
from .model import Model
from .query import NEGLIGIBLE

_MOST_PANELS, _MOST_DEPTH = 150, 64


@dataclass(frozen=True)
class Slices:
    model: Model
    copula: Copula
    level: Floats
    """Each type's unit, at the time."""
    y: Floats
    """The nodes of each panel in turn, and then the point masses."""
    weights: Floats
    density: Floats
    """[panel, node]: the density, times half the panel's width."""

    def chances(self, rows: Ints, y: Floats | None = None) -> Floats:
        """[2, row, slice]: the system's reliability and unreliability."""
        y, copula = self.y if y is None else y, self.copula
        logs = np.empty((2, len(self.level), len(rows), len(y)))
        with np.errstate(all="ignore"):
            for kind, level in enumerate(self.level):
                counts, copies = np.unique(rows[:, kind], return_inverse=True)
                depth = np.asarray(counts[:, None] + 1, float)
                if self.model.couple_spares:
                    log_q = depth * copula._noise.logs(y + copula._shift(np.array(level)))[0]
                    log_p = levels.log1mexp(log_q)
                else:
                    log_q, log_p, _ = copula._noise.logs(
                        y + copula._shift(levels.power(np.array(level), depth))
                    )
                logs[0, kind], logs[1, kind] = log_p[copies], log_q[copies]
            log_p, log_q = logs.reshape(2, len(self.level), -1)
            values = self.model._basis.polynomial(log_p, log_q, None)
        return np.stack([values.works, values.fails]).reshape(2, len(rows), -1)

    def error(self, chances: Floats) -> Floats:
        """[2, row]: how far the weighted sum of these chances may be off, relative to itself."""
        panels = (
            chances[..., : self.density.size].reshape(*chances.shape[:2], *self.density.shape) * self.density
        )
        rough = (
            quadrature.roughness(panels.reshape(-1, quadrature.SIZE, 1))
            .reshape(*panels.shape[:3])
            .sum(axis=-1)
        )
        return np.asarray(rough / (chances @ self.weights + NEGLIGIBLE))


def slices_for(model: Model, time: float, most: Ints) -> Slices | None:
    """Slices that suit all spares up to `most`; None for a user's copula, or if they would be too many."""
    copula, level = model._routes.copula, model._timeline.at(np.array([time]))[1][0]
    one = Slices(model, Independent(), level, np.zeros(1), np.ones(1), np.empty((0, quadrature.SIZE)))
    if copula._independent:
        return one
    if not isinstance(copula, Copula) or most.max() > _MOST_DEPTH:
        return None
    probe, samples = replace(one, copula=copula), np.minimum(np.arange(most.max() + 1)[:, None], most)
    factor = copula._factor(int((most + 1) @ model.system.sizes))

    def integrand(rows: Ints, y: Floats) -> Floats:
        values = probe.chances(samples, y.ravel()) * np.exp(factor.log_density(y.ravel()))
        return np.asarray(values.reshape(-1, *y.shape).transpose(1, 2, 0))

    with np.errstate(all="ignore"):
        tied = level if model.couple_spares else levels.power(level, np.asarray(samples + 1, float))
        edges = np.unique(first_edges(copula, factor, copula._shift(tied).reshape(1, -1)))
        if len(edges) > _MOST_PANELS:
            return None
        try:
            _, left, right = quadrature.adapt(integrand, edges[None], NEGLIGIBLE)
        except AccuracyError:
            return None
        if len(left) > _MOST_PANELS:
            return None
        y = quadrature.nodes(left, right)
        density = np.exp(factor.log_density(y.ravel())).reshape(y.shape) * (right - left)[:, None] / 2
    weights = np.r_[(density * quadrature.WEIGHTS).ravel(), np.exp(factor.log_masses)]
    return replace(probe, y=np.r_[y.ravel(), factor.atoms], weights=weights, density=density)
