"""Integration and interpolation on Chebyshev panels, for many integrals at once.

SciPy's integrators adapt one interval at a time; here each of hundreds of rows needs its own panels.
The nodes include both ends of a panel, so a step in a monotone function can't hide between them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from .arrays import Floats, Ints
from .errors import AccuracyError

SIZE = 21
NODES = -np.cos(np.linspace(0, np.pi, SIZE))
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, SIZE - 1))
DERIVATIVE = chebyshev.chebvander(NODES, SIZE - 2) @ chebyshev.chebder(_TO_SERIES)
ANTIDERIVATIVE = chebyshev.chebvander(NODES, SIZE) @ chebyshev.chebint(_TO_SERIES, lbnd=-1)
ANTIDERIVATIVE[0] = 0
WEIGHTS = ANTIDERIVATIVE[-1]
_BARYCENTRIC = (-1.0) ** np.arange(SIZE) * np.r_[0.5, np.ones(SIZE - 2), 0.5]


def nodes(left: Floats, right: Floats) -> Floats:
    """The nodes of each panel, as [panel, node]."""
    share = (NODES + 1) / 2
    return np.asarray(left[:, None] * (1 - share) + right[:, None] * share)


def roughness(values: Floats) -> Floats:
    """How far a polynomial is from fitting `values` [panel, node, column]: its last coefficients."""
    return np.asarray(np.abs(_TO_SERIES[-2:] @ values).sum(axis=1))


@dataclass(frozen=True)
class Piecewise:
    """Curves that are a polynomial on each panel, given by their `values` [panel, node, column]."""

    edges: Floats
    values: Floats

    def __call__(self, x: Floats) -> Floats:
        """The curves at `x`, as [point, column]; beyond the edges they keep their last value."""
        x = np.clip(x, self.edges[0], self.edges[-1])
        panel = np.clip(np.searchsorted(self.edges, x) - 1, 0, len(self.values) - 1)
        left, right = self.edges[panel], self.edges[panel + 1]
        gaps = (2 * (x - left) / (right - left) - 1)[:, None] - NODES
        terms = _BARYCENTRIC / np.where(gaps == 0, 1e-200, gaps)
        terms /= terms.sum(axis=1, keepdims=True)
        return np.asarray(np.einsum("pn,pnc->pc", terms, self.values[panel]))


def adapt(
    integrand: Callable[[Ints, Floats], Floats],
    edges: Floats,
    floor: Floats | float,
    tolerance: float = 1e-8,
    batch: int = 256,
) -> tuple[Floats, Floats, Floats]:
    """For each row of `edges`, the integral between its first and last, as [row, column]; and the panels' ends.

    `integrand(rows, x)` gets the row and the nodes of some panels, and gives [panel, node, column]. Panels are
    halved until the roughness of each is within `tolerance` of its row's integral plus `floor`. The integral
    of a smooth function is then about a thousand times more accurate than that.
    """
    rows, gap = np.nonzero(np.diff(edges, axis=1) > 0)
    left, right = edges[rows, gap], edges[rows, gap + 1]
    areas = errors = np.empty(0)
    for _ in range(80):
        fresh = [
            _panels(integrand, rows[at : at + batch], left[at : at + batch], right[at : at + batch])
            for at in range(len(areas), len(rows), batch)
        ]
        kept = [(areas, errors)] if len(areas) else []
        areas, errors = (np.concatenate(parts) for parts in zip(*kept, *fresh, strict=True))
        totals = np.stack([np.bincount(rows, column, len(edges)) for column in areas.T], axis=1, dtype=float)
        if not np.isfinite(totals).all() or np.bincount(rows).max() > 2000:
            break
        rough = (errors > (tolerance * (np.abs(totals) + floor))[rows]).any(axis=1)
        if not rough.any():
            return totals, left, right
        middle = (left[rough] + right[rough]) / 2
        rows = np.concatenate([rows[~rough], rows[rough], rows[rough]])
        left = np.concatenate([left[~rough], left[rough], middle])
        right = np.concatenate([right[~rough], middle, right[rough]])
        areas, errors = areas[~rough], errors[~rough]
    raise AccuracyError(
        "an integral over the dependence didn't converge, so no number is given. "
        "Try a less extreme parameter for the copula."
    )


def _panels(
    integrand: Callable[[Ints, Floats], Floats], rows: Ints, left: Floats, right: Floats
) -> tuple[Floats, Floats]:
    values = integrand(rows, nodes(left, right))
    half = (right - left)[:, None] / 2
    return half * (WEIGHTS @ values), half * roughness(values)
