"""`RisingCurve`: a rising function, tabulated once so that it is quick to evaluate, with its slope."""

from collections.abc import Callable

import numpy as np

from . import quadrature
from .arrays import Bools, Floats
from .errors import AccuracyError
from .quadrature import Panels, Piecewise

FAR = 1e7
"""Stands for an infinite argument, which would give NaN."""
_PIECES, _DEGREE = 4, 12
"""Each Chebyshev panel becomes so many polynomials of this degree, which are as accurate and far quicker."""
_POINTS = -np.cos(np.linspace(0, np.pi, _DEGREE + 1))
_TO_POWERS = np.linalg.inv(np.vander(_POINTS))
_AT_A_KINK = 30
"""Panels get very narrow only around a kink. There they may be so many times rougher."""
_NARROW = 0.03
"""A panel over which the curve rises by less is narrow."""
_MOST_PANELS = 600


class RisingCurve:
    """The polynomials of a `Piecewise` with one column, continued as straight lines beyond its edges."""

    def __init__(self, table: Piecewise) -> None:
        self.edges = table.edges
        self.error = float(
            (quadrature.roughness(table.values) / (1 + np.abs(table.values).max(axis=1) / 10)).max()
        )
        """About how accurate the table is: absolutely for small values, and relatively for large ones."""
        self.kinks = _kinks(table)
        widths = np.diff(self.edges) / _PIECES
        lefts = (self.edges[:-1, None] + widths[:, None] * np.arange(_PIECES)).ravel()
        halves = np.repeat(widths, _PIECES) / 2
        x = (lefts + halves)[:, None] + halves[:, None] * _POINTS
        values = table(x.ravel()).reshape(x.shape)
        self._known = x.ravel(), np.maximum.accumulate(values.ravel())
        # Taking out the middle value keeps the rounding of the other coefficients small.
        middles = values[:, _DEGREE // 2]
        powers = (values - middles[:, None]) @ _TO_POWERS.T
        powers[:, -1] += middles
        lines = np.zeros((2, _DEGREE + 1))
        lines[:, -1] = values[0, 0], values[-1, -1]
        for end in (0, -1):
            slope = quadrature.DERIVATIVE[end] @ table.values[end, :, 0] / (_PIECES * halves[end])
            lines[end, -2] = max(slope, 1e-12)
        self._breaks = np.append(lefts, self.edges[-1])
        self._powers = np.ascontiguousarray(np.vstack([lines[:1], powers, lines[1:]]).T)
        self._centres = np.r_[self.edges[0], lefts + halves, self.edges[-1]]
        self._scales = np.r_[1, 1 / halves, 1]

    def __call__(self, x: Floats) -> Floats:
        piece, local = self._located(x)
        value = self._powers[0].take(piece)
        for coefficients in self._powers[1:]:
            value *= local
            value += coefficients.take(piece)
        return np.asarray(value)

    def with_slope(self, x: Floats) -> tuple[Floats, Floats]:
        piece, local = self._located(x)
        value, slope = self._powers[0].take(piece), np.zeros_like(local)
        for coefficients in self._powers[1:]:
            slope *= local
            slope += value
            value *= local
            value += coefficients.take(piece)
        return value, np.maximum(slope * self._scales.take(piece), 0)

    def roughly_at(self, values: Floats) -> Floats:
        """About where the curve has these values, which is enough to place panel edges."""
        x, known = self._known
        below, above = np.minimum(values - known[0], 0), np.maximum(values - known[-1], 0)
        beyond = below / self._powers[-2, 0] + above / self._powers[-2, -1]
        return np.asarray(np.clip(np.interp(values, known, x) + beyond, -FAR, FAR))

    def inverse(self, values: Floats) -> Floats:
        """By Newton's method, kept between the two nearest points that are known."""
        points, known = self._known
        above = np.searchsorted(known, values)
        padded = np.r_[-FAR, points, FAR]
        x, low, high = self.roughly_at(values), padded[above], padded[above + 1]
        for _ in range(4):
            reached, slope = self.with_slope(x)
            x = np.clip(x + (values - reached) / np.maximum(slope, 1e-300), low, high)
        return x

    def _located(self, x: Floats) -> tuple[np.ndarray, Floats]:
        piece = np.searchsorted(self._breaks, x)
        return piece, (np.clip(x, -FAR, FAR) - self._centres.take(piece)) * self._scales.take(piece)


def _kinks(table: Piecewise) -> Floats:
    """The middle of each narrow panel that is no wider than its neighbours, which is where halving has led."""
    widths = np.diff(table.edges)
    padded = np.r_[0, widths, 0]
    narrowest = (widths < 0.99 * padded[:-2]) & (widths < 1.01 * padded[2:])
    return np.asarray(
        (table.edges[:-1] + widths / 2)[narrowest & (np.ptp(table.values[..., 0], axis=1) < _NARROW)]
    )


def tabulated(
    function: Callable[[Floats], Floats], edges: Floats, allowed: Callable[[Floats, Floats], Floats]
) -> RisingCurve:
    """The function between the first and last of `edges`. `allowed(x, values)` is the error that it may have."""
    failure = "a lifetime law is too rough to tabulate, so no number is given. Look for jumps or noise in it."

    def sample(panels: Panels) -> Floats:
        x = quadrature.nodes(panels.left, panels.right)
        return function(x.ravel()).reshape(*x.shape, 1)

    def too_rough(panels: Panels, samples: Floats) -> Bools:
        if len(samples) > _MOST_PANELS or not np.isfinite(samples).all():
            raise AccuracyError(failure)
        x, values = quadrature.nodes(panels.left, panels.right), samples[..., 0]
        usual = allowed(x, values).min(axis=1)
        usual *= np.where(np.ptp(values, axis=1) < _NARROW, _AT_A_KINK, 1)
        can_be_halved = panels.right - panels.left > 1e-11 * (1 + np.abs(panels.right))
        return np.asarray((quadrature.roughness(samples)[:, 0] > usual) & can_be_halved)

    panels, samples = quadrature.bisect(Panels.between(edges[None]), sample, too_rough, failure)
    return RisingCurve(Piecewise(np.append(panels.left, panels.right[-1]), samples))


def solve(
    function: Callable[[Floats], Floats], values: Floats, low: float, high: float, rounds: int
) -> Floats:
    """Where a rising function reaches each of the `values`, or else `low` or `high`. A round narrows it 16 times."""
    left, step = np.full(len(values), float(low)), (high - low) / 16
    for _ in range(rounds):
        tried = left[:, None] + step * np.arange(1, 16)
        left += step * (function(tried.ravel()).reshape(tried.shape) < values[:, None]).sum(axis=1)
        step /= 16
    return left
