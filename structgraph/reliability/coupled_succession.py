"""The life of k units in succession, when a copula ties their running lives.

Given the frailty y the lives are independent, so the recursion of succession.py holds for each y. Solving it at
every node of a quadrature would take long. But the log hazard z_k of T_k / m_k, as a function of the log hazard z_1
of one unit, changes only slowly with y: for Weibull lives under a Gumbel copula, not at all. So it is solved at a few
Chebyshev points of y, and interpolated. Each interpolant is tried against the solutions at the points in between.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from .._util import quadrature
from .._util.arrays import Floats
from .._util.curves import FAR, RisingCurve, solve, tabulated
from .._util.errors import AccuracyError
from ..dependence.frailty_laws import FrailtyCopula
from ..dependence.gauss_rules import reach
from ..distributions import log_hazards
from ..distributions.laws import Law
from ..distributions.tabulated import LOG_HAZARD_MARKS, Support, log_hazard_curve
from .succession import Succession

_TOLERANCE = 3e-9
_TRIALS = ((2, 1e-8), (3, 1e-7), (5, 3e-6), (9, 5e-5), (17, 1e-4), (33, 1e-4))
"""If the interpolant through so many points is this good, that through twice as many is good to about 1e-8. If none
is, each y is solved by itself."""
_SCALE = 6.0
"""Panels are of a unit width in asinh(y / scale)."""
_TAIL = 1e-240
"""No quadrature has nodes in a tail of the frailty with less probability."""
_CHECKED = (-100.0, 3.5)
"""The log hazards between which an interpolant is tried."""


class CoupledSuccession:
    def __init__(self, law: Law, dormancy: float, copula: FrailtyCopula) -> None:
        self.marginal, self.support = log_hazard_curve(law), Support(*law.support)
        self.dormancy, self.copula = dormancy, copula
        self._solved: dict[float, Succession] = {}
        self._aligned: dict[tuple[float, int], RisingCurve] = {}
        self._points: dict[tuple[int, float], Floats | None] = {}

    def one_unit(self, position: Floats, y: Floats | float) -> Floats:
        """z_1, given the frailty."""
        noise = y + self.copula.log_generator(np.minimum(self.marginal(position), 50))
        return self.copula.noise.log_hazard(np.clip(noise, -FAR, FAR))

    def log_hazard(self, units: int, position: Floats, y: Floats) -> tuple[Floats, Floats]:
        """z_units and its slope, each [position, y]."""
        values, slopes = np.empty((2, len(position), len(y)))
        # The bulk of the frailty is in the middle of a panel.
        panels = np.round(np.arcsinh(y / _SCALE))
        for panel in np.unique(panels).tolist():
            columns = np.flatnonzero(panels == panel)
            if (points := self._interpolation_points(units, panel)) is not None:
                values[:, columns], slopes[:, columns] = self._interpolated(
                    units, points, position, y[columns]
                )
                continue
            for column in columns:
                values[:, column], slopes[:, column] = (
                    self._succession(y[column]).curve(units).with_slope(position)
                )
        return values, slopes

    def _interpolation_points(self, units: int, panel: float) -> Floats | None:
        """The values of y that serve this panel, or None if it takes too many."""
        if (units, panel) not in self._points:
            ends = np.arcsinh(np.array(reach(self.copula, 1, _TAIL)) / _SCALE)
            left, right = np.clip(ends, panel - 0.5, panel + 0.5)
            if not left < right:
                left, right = panel - 0.5, panel + 0.5
            # Each trial's points are among the next one's.
            most = _SCALE * np.sinh(left + (right - left) * (1 - np.cos(np.linspace(0, np.pi, 65))) / 2)
            sets = ((most[:: 32 // (count - 1)], allowed) for count, allowed in _TRIALS)
            try:
                points = next((y for y, allowed in sets if self._is_good(units, y, allowed)), None)
            except AccuracyError:  # Where the law has a gap, z_k is no function of z_1.
                points = None
            self._points[units, panel] = points
        return self._points[units, panel]

    def _is_good(self, units: int, y: Floats, allowed: float) -> bool:
        """Whether the interpolant through every other y is this good at those in between.

        Failure is more likely the higher y is. So the failures at a low y, and the survivals at a high one, are
        outweighed by those at y = 0, and need less accuracy in proportion.
        """
        law = self.copula.frailty_law(1)
        for between in y[1::2]:
            curve = self._succession(between).curve(units)
            position = quadrature.nodes(curve.edges[:-1], curve.edges[1:]).ravel()
            right = curve(position)
            interpolated = self._interpolated(units, y[::2], position, np.array([between]))[0][:, 0]
            given, usual = (
                np.array(log_hazards.probabilities(self.one_unit(position, at))) for at in (between, 0.0)
            )
            likely = (
                1
                if between <= law.atoms.max(initial=-np.inf)
                else np.exp(law.log_density(np.array([between])))
            )
            weights = np.where(given < usual, given / usual * np.minimum(10 * likely, 1), 1)
            # An error in z is one in the smaller of the two probabilities.
            errors = np.abs(interpolated - right) / (1 + np.abs(right) / 10) * np.where(right < 0, *weights)
            if not errors[(_CHECKED[0] < right) & (right < _CHECKED[1])].max(initial=0) <= allowed:
                return False
        return True

    def _interpolated(self, units: int, points: Floats, position: Floats, y: Floats) -> tuple[Floats, Floats]:
        scaled, wanted = np.arcsinh(points / _SCALE), np.arcsinh(y / _SCALE)
        nodes, local = (2 * (x - scaled[0]) / (scaled[-1] - scaled[0]) - 1 for x in (scaled, wanted))
        weights = np.linalg.solve(*(chebyshev.chebvander(x, len(points) - 1).T for x in (nodes, local)))
        one = self.one_unit(position[:, None], y)
        total = np.zeros((2, *one.shape))
        for point, weight in zip(points.tolist(), weights, strict=True):
            total += weight * np.array(self._against_one_unit(point, units).with_slope(one))
        return total[0], total[1] * self.one_unit_slope(position[:, None], y, one)

    def one_unit_slope(self, position: Floats, y: Floats, one: Floats) -> Floats:
        """d z_1 / d position, where z_1 is `one`."""
        x, slope = self.marginal.with_slope(position)
        x = np.minimum(x, 50)
        noise = y + self.copula.log_generator(x)
        log_ratio = self.copula.noise.log_density(noise) - (one - np.exp(one))
        log_ratio += self.copula.log_slope(x) + (x - np.exp(x))
        return np.asarray(np.nan_to_num(slope * np.exp(log_ratio), posinf=0))

    def _succession(self, y: float) -> Succession:
        if y not in self._solved:

            def one_unit(position: Floats) -> Floats:
                return self.one_unit(position, y)

            def allowed(position: Floats, values: Floats) -> Floats:
                return np.asarray(max(_TOLERANCE / 10, 30 * self.marginal.error) * (1 + np.abs(values) / 10))

            edges = solve(one_unit, LOG_HAZARD_MARKS, -FAR, FAR, rounds=14)
            first = tabulated(one_unit, np.unique(edges), allowed)
            self._solved[y] = Succession(first, self.support, self.dormancy, _TOLERANCE)
        return self._solved[y]

    def _against_one_unit(self, y: float, units: int) -> RisingCurve:
        """z_units as a function of z_1."""
        if (y, units) not in self._aligned:
            solved = self._succession(y)
            first, curve = solved.first, solved.curve(units)
            self._aligned[y, units] = tabulated(
                lambda one: curve(first.inverse(one)),
                np.unique(first(curve.edges)),
                lambda one, values: 3 * solved.tolerance * (1 + np.abs(values) / 10),
            )
        return self._aligned[y, units]


@lru_cache(maxsize=32)
def coupled_succession(law: Law, dormancy: float, copula: FrailtyCopula) -> CoupledSuccession:
    return CoupledSuccession(law, dormancy, copula)
