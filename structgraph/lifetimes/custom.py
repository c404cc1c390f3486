"""A user's own copula, known only by its values in ordinary floats."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..errors import AccuracyError, InputError
from . import levels
from .joint import EPSILON

_STENCIL = np.arange(-3.0, 4)
_SLOPE = np.array([-1, 9, -45, 0, 45, -9, 1]) / 60
_UNEVEN = np.array([[1, -6, 15, -20, 15, -6, 1], [-1, 4, -5, 0, 5, -4, 1]]).T / 12
"""Sixth and fifth differences: they vanish where the copula is smooth at the scale of the step."""


class CustomCopula:
    """A callable on an array whose last axis is the survival probabilities of the components, in type order."""

    _independent = False

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function
        self._rounding: dict[tuple[int, ...], float] = {}

    def __call__(self, u: Floats) -> Floats:
        """The copula at `u` [..., component]."""
        points = np.array(u).reshape(-1, u.shape[-1])
        try:
            with np.errstate(all="ignore"):
                values = np.asarray(self.function(points), dtype=float)
        except (TypeError, ValueError, IndexError, ArithmeticError) as error:
            raise InputError(
                f"the copula failed on an array of shape {points.shape}, whose last axis is the components: {error}"
            ) from error
        if values.size != len(points):
            raise InputError(
                f"the copula must give one value for each row of an array of shape {points.shape}, not shape "
                f"{values.shape}. Reduce over the last axis, with axis=-1."
            )
        return values.reshape(u.shape[:-1])

    def rounding(self, sizes: tuple[int, ...]) -> float:
        """Check the copula for these numbers of each type, and measure its relative rounding error."""
        if sizes not in self._rounding:
            self._rounding[sizes] = self._check(sizes)
        return self._rounding[sizes]

    def _check(self, sizes: tuple[int, ...]) -> float:
        count, rng = sum(sizes), np.random.default_rng(0)
        u = rng.uniform(0.02, 0.98, (40, count)) ** rng.choice([1, 1 / count], (40, 1))
        values = self(u)
        # Over so short a line the copula is straight, so what bends it is rounding.
        line = self(u[:, None] * (1 - 1e-10 * np.arange(8))[:, None])
        noise = float((np.abs(np.diff(line, 2)).max(axis=1) / np.maximum(values, 1e-3)).max()) / 2
        if noise > 1e-8:
            raise AccuracyError(
                f"the copula's values are noisy, by {noise:.0e} of themselves, as those of a random integration are. "
                "Use a closed form, or a built-in copula such as Gaussian."
            )
        margins = self(np.where(np.eye(count, dtype=bool), u[:4, None], 1))
        if not (np.abs(margins - u[:4]) < 1e-7).all():
            raise InputError(
                "this is no copula: with all other arguments 1, it must give back the remaining one."
            )
        if not (
            (values >= np.maximum(u.sum(axis=1) - count + 1, 0) - 1e-7) & (values <= u.min(axis=1) + 1e-7)
        ).all():
            raise InputError("this is no copula: it must lie between max(sum(u) - n + 1, 0) and min(u).")
        start = 0
        for position, size in enumerate(sizes, start=1):
            # A swap and a rotation generate every permutation.
            for span in (min(2, size), size):
                other = u.copy()
                other[:, start : start + span] = np.roll(u[:, start : start + span], 1, axis=1)
                if not np.allclose(self(other), values, rtol=1e-7, atol=1e-12):
                    raise InputError(
                        f"the copula changes when components of type number {position} swap places, but a signature "
                        "needs it to be exchangeable within each type. Split that type, or mend the copula."
                    )
            start += size
        # The mass of a box is the alternating sum over its corners.
        edges = min(count, 8)
        corners = np.indices([2] * edges).reshape(edges, -1).T
        for point in u[:16]:
            chosen = rng.permutation(count)[:edges]
            below, above = rng.random(edges) < 0.5, rng.random() < 0.5
            sides = np.stack(
                [np.where(below, point[chosen] / 50, point[chosen]), np.where(below, point[chosen], 1)]
            )
            box = np.tile(np.maximum(point, above), (len(corners), 1))
            box[:, chosen] = sides[corners, np.arange(edges)]
            if self(box) @ (-1.0) ** (edges - corners.sum(axis=1)) < -1e-7:
                raise InputError(
                    f"this is no copula in {count} dimensions: it gives some events a negative chance."
                )
        return max(4 * EPSILON, noise)

    def __repr__(self) -> str:
        return f"the copula {getattr(self.function, '__name__', type(self.function).__name__)}"


class CustomJoint:
    """A `Joint` from a user's copula, differentiated numerically."""

    def __init__(self, copula: CustomCopula, sizes: tuple[int, ...], tied: Floats, counts: Ints) -> None:
        self.copula, self.tied, self.counts = copula, tied, counts
        self.rounding = copula.rounding(sizes)
        self.ends = np.cumsum(sizes)
        self.kinds = np.repeat(np.arange(len(sizes)), sizes)
        self.members = np.arange(self.ends[-1]) - (self.ends - sizes)[self.kinds] < counts[:, self.kinds]
        self.alive = np.exp(-np.exp(tied))
        # A formula that overflows or collapses at extreme arguments shows it in its margins.
        lone = np.arange(self.ends[-1]) == self.ends[:, None] - 1
        slips = np.abs(copula(np.where(lone, self.alive[..., None], 1)) - self.alive)
        self.slips = np.nan_to_num(slips, nan=1) @ (counts > 0).T

    def _values(self, rows: Ints, kind: int = 0, extra: Floats | None = None) -> Floats:
        """[row, node, group], with one more component of type `kind` at the survival probabilities `extra`."""
        nodes = 1 if extra is None else extra.shape[1]
        values = np.empty((len(rows), nodes, len(self.counts)))
        step = max(1, 2**20 // max(1, nodes * self.members.size))
        for at in range(0, len(rows) if len(self.counts) else 0, step):
            part = slice(at, at + step)
            u = np.where(self.members, self.alive[rows[part]][:, None, None, self.kinds], 1).repeat(
                nodes, axis=1
            )
            if extra is not None:
                u[..., self.ends[kind] - 1] = extra[part, :, None]
            values[part] = self.copula(u)
        return values

    def survival(self) -> tuple[Floats, Floats, Floats, Floats]:
        alive = self._values(np.arange(len(self.tied)))[:, 0]
        error = self.rounding * alive + self.slips
        # Whatever the copula, a group fails no more often than all its members together.
        most = levels.failed(self.tied) @ self.counts.T
        return alive, np.clip(1 - alive, 0, most), error, np.minimum(error + EPSILON, most)

    def failure_with(self, kind: int, rows: Ints, level: Floats) -> Floats:
        return 1 - self._values(rows, kind, np.exp(-np.exp(level)))

    def given_death(self, kind: int) -> tuple[Floats, Floats]:
        rows = np.arange(len(self.tied))
        chance = self._values(rows)[:, 0]
        error = np.ones_like(chance)
        for step in (4e-3, 6e-4, 1e-4):
            u = np.exp(-np.exp(self.tied[:, kind, None] + step * _STENCIL))
            values = np.moveaxis(self._values(rows, kind, u), 1, -1)
            values, run = values - values[..., 3:4], ((u - u[:, 3:4]) @ _SLOPE)[:, None]
            doubt = (np.abs(values @ _UNEVEN).sum(axis=-1) + 2 * self.rounding * u[:, 3:4]) / np.abs(run)
            better = doubt < error
            chance, error = np.where(better, values @ _SLOPE / run, chance), np.where(better, doubt, error)
        # An error here counts in proportion to the deaths that happen at about this time.
        return chance, error * (self.alive[:, kind] * levels.failed(self.tied[:, kind]))[:, None]
