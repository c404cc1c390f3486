"""`SignatureTable`: the survival signature of a system, as floats and exactly.

With n_i components of type i, of which l_i work,

    Phi(l) = (the states with these counts in which the system works) / prod_i C(n_i, l_i)

(Coolen and Coolen-Maturi 2012).
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._util.arrays import Floats
from .._util.errors import InputError
from .binomials import pascal_row

Objects = NDArray[np.object_]
Array = TypeVar("Array", bound=NDArray[Any])


class Sampled(NamedTuple):
    """What is known of a table that was sampled."""

    stderr: Floats
    samples: int | None = None
    seed: int | None = None


class SignatureTable:
    """Phi and 1 - Phi, each to relative precision. The arrays are read-only."""

    def __init__(
        self,
        types: Sequence[str],
        method: str,
        working: Floats,
        failing: Floats,
        count: Callable[[], Objects] | Sampled,
    ) -> None:
        """`working` and `failing` are in proportion, cell by cell, to the states of each kind.

        `count` gives the exact numbers of working states, and must be picklable. An estimate has `Sampled` in
        its place.
        """
        total = working + failing
        self.types = tuple(types)
        self.method = method
        self.phi = _frozen(working / total)
        self.complement = _frozen(failing / total)
        self.sizes = tuple(length - 1 for length in self.phi.shape)
        self.count = count
        self._counts: Objects | None = None
        self._fractions: Objects | None = None

    @property
    def estimated(self) -> bool:
        return isinstance(self.count, Sampled)

    @property
    def stderr(self) -> Floats | None:
        return _frozen(self.count.stderr).view() if isinstance(self.count, Sampled) else None

    @property
    def counts(self) -> Objects:
        """The number of working states in each cell, as Python integers."""
        if isinstance(self.count, Sampled):
            raise InputError(
                "this signature is an estimate from samples, so it has no exact counts or fractions. Use its "
                "floats and their standard errors, or an exact method."
            )
        if self._counts is None:
            self._counts = _frozen(self.count())
        return self._counts.view()

    @property
    def fractions(self) -> Objects:
        if self._fractions is None:
            exact = np.frompyfunc(Fraction, 2, 1)(self.counts, state_counts(self.sizes))
            self._fractions = _frozen(np.asarray(exact, object))
        return self._fractions.view()

    def system_signature(self) -> Floats:
        """Samaniego's (1985) signature, s_k = Phi(n - k + 1) - Phi(n - k)."""
        if len(self.types) > 1:
            raise InputError(f"Samaniego's signature is for one type, but there are {len(self.types)}.")
        # Differences of the smaller table keep their precision.
        steps = np.where(self.phi[1:] < 0.5, np.diff(self.phi), -np.diff(self.complement))
        return np.asarray(np.maximum(steps[::-1], 0) + 0.0)  # Adding zero turns -0.0 into 0.0.

    def to_dict(self, *, exact: bool = False) -> dict[str, Any]:
        about: dict[str, Any] = {"types": list(self.types), "sizes": list(self.sizes), "method": self.method}
        about["phi"] = self.phi.tolist()
        if isinstance(self.count, Sampled):
            stderr, samples, seed = self.count
            about |= {"estimated": True, "stderr": stderr.tolist(), "samples": samples, "seed": seed}
        if exact:
            about["counts"] = self.counts.tolist()
        return about

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Arrays come out of a pickle writable.
        vars(self).update({key: _frozen(x) if isinstance(x, np.ndarray) else x for key, x in state.items()})


def state_counts(sizes: Sequence[int], numbers: type = object) -> NDArray[Any]:
    """The number of all states in each cell, prod_i C(n_i, l_i); by default as Python integers."""
    rows: list[NDArray[Any]] = [np.array(pascal_row(size), numbers) for size in sizes]
    return reduce(np.multiply.outer, rows)


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array
