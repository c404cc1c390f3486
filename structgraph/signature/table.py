"""`Signature`: the survival signature of a system, as floats and exactly."""

import math
import numbers
import os
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..arrays import Floats
from ..checks import listing, quote
from ..errors import InputError

Objects = NDArray[np.object_]
Array = TypeVar("Array", bound=NDArray[Any])


class CellError(InputError, IndexError):
    """An index names no cell of a signature."""


class Estimate(NamedTuple):
    """What is known of a table that was sampled."""

    stderr: Floats
    samples: int | None = None
    seed: int | None = None


class Signature:
    """For each number of working components of each type, the share of such states in which the system works.

    `System.signature` makes one. Index it with one number for each type; `numpy.asarray` gives the whole
    table. It is immutable, and so are the arrays that it hands out.

    >>> import structgraph as sg
    >>> signature = sg.System([("s", 1, 3, "t"), ("s", 2, "t")], {"A": [1, 2], "B": [3]}).signature()
    >>> signature[1, 0]
    0.5
    >>> np.asarray(signature).tolist()
    [[0.0, 0.0], [0.5, 1.0], [1.0, 1.0]]
    """

    # Without this, Python would iterate by indexing with 0, 1, ... and find a table of two types empty.
    __iter__ = None

    def __init__(
        self,
        types: Sequence[str],
        method: str,
        working: Floats,
        failing: Floats,
        count: Callable[[], Objects] | Estimate,
    ) -> None:
        """`working` and `failing` are in proportion, cell by cell, to the states of each kind.

        `count` gives the exact numbers of working states, and must be picklable. A sampled table has an
        `Estimate` in its place.
        """
        total = working + failing
        self._types = tuple(types)
        self._method = method
        self._phi = _frozen(working / total)
        self._complement = _frozen(failing / total)
        self._count = count
        self._counts: Objects | None = None
        self._fractions: Objects | None = None

    @staticmethod
    def from_table(values: Any, types: Sequence[str], stderr: Any = None) -> "Signature":
        """A signature from its table, `values[l1][l2]...`, which is checked to be monotone. It may be rounded.

        With `stderr`, a table of standard errors, it is an estimate.

        >>> Signature.from_table([[0, 0], [0.5, 1], [1, 1]], ["pump", "valve"]).sizes
        (2, 1)
        """
        from .given import from_table

        return from_table(values, types, stderr=stderr)

    @staticmethod
    def from_dict(saved: Mapping[str, Any]) -> "Signature":
        """The inverse of `to_dict`.

        >>> Signature.from_dict({"types": ["A"], "phi": [0, 0.5, 1]}).counts.tolist()
        [0, 1, 1]
        """
        from .given import from_dict

        return from_dict(saved)

    @property
    def types(self) -> tuple[str, ...]:
        """The name of the type along each axis."""
        return self._types

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of components of each type. An axis is one longer."""
        return tuple(length - 1 for length in self._phi.shape)

    @property
    def method(self) -> str:
        """The method that computed this signature; never "auto"."""
        return self._method

    @property
    def estimated(self) -> bool:
        """Whether the table is an estimate from samples, and not exact.

        >>> import structgraph as sg
        >>> sg.k_out_of_n(2, {"A": 3}).signature("sample").estimated
        True
        """
        return isinstance(self._count, Estimate)

    @property
    def stderr(self) -> Floats | None:
        """The standard error of each cell of an estimate; None if the table is exact.

        >>> import structgraph as sg
        >>> sg.k_out_of_n(1, {"A": 2}).signature("sample", samples=1000).stderr.round(3).tolist()
        [0.0, 0.002, 0.0]
        """
        return _frozen(self._count.stderr).view() if isinstance(self._count, Estimate) else None

    @property
    def complement(self) -> Floats:
        """The share of states in which the system fails: 1 minus the table, accurate however small it is.

        >>> import structgraph as sg
        >>> sg.k_out_of_n(2, {"A": 3}).signature().complement.tolist()
        [1.0, 1.0, 0.0, 0.0]
        """
        return self._complement.view()

    @property
    def counts(self) -> Objects:
        """The number of working states in each cell, as Python integers. Computed when first asked for.

        >>> import structgraph as sg
        >>> sg.k_out_of_n(2, {"A": 3}).signature().counts.tolist()
        [0, 0, 3, 1]
        """
        if isinstance(self._count, Estimate):
            raise InputError(
                "this signature is an estimate from samples, so it has no exact counts or fractions. Use its "
                "floats and their standard errors, or an exact method."
            )
        if self._counts is None:
            self._counts = _frozen(self._count())
        return self._counts.view()

    @property
    def fractions(self) -> Objects:
        """The table as exact fractions.

        >>> import structgraph as sg
        >>> sg.System([("s", 1, 2, "t"), ("s", 3, "t")], {"A": [1, 2, 3]}).signature().fractions[1]
        Fraction(1, 3)
        """
        if self._fractions is None:
            exact = np.frompyfunc(Fraction, 2, 1)(self.counts, state_counts(self.sizes))
            self._fractions = _frozen(np.asarray(exact, object))
        return self._fractions.view()

    def system_signature(self) -> Floats:
        """For one type, Samaniego's signature: the chance that the first, second, ... failure is the fatal one.

        >>> import structgraph as sg
        >>> sg.k_out_of_n(2, {"A": 3}).signature().system_signature().tolist()
        [0.0, 1.0, 0.0]
        """
        if len(self.types) > 1:
            raise InputError(f"Samaniego's signature is for one type, but there are {len(self.types)}.")
        # Differences of the smaller table keep their precision.
        steps = np.where(self._phi[1:] < 0.5, np.diff(self._phi), -np.diff(self._complement))
        return np.asarray(np.maximum(steps[::-1], 0) + 0.0)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv or .json file, which `load_signature` reads. Only JSON holds the exact counts.

        >>> import tempfile
        >>> import structgraph as sg
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     sg.k_out_of_n(2, {"A": 3}).signature().save(f"{folder}/vote.csv")
        ...     sg.load_signature(f"{folder}/vote.csv")[2]
        1.0
        """
        from ..files.saving import save_signature

        save_signature(self, path)

    def to_dict(self, *, exact: bool = False) -> dict[str, Any]:
        """What `structgraph signature --json` prints; `exact` adds the counts.

        An estimate also has `estimated`, `stderr`, and `samples` and `seed`, which are None if unknown.

        >>> import structgraph as sg
        >>> sg.k_out_of_n(1, {"A": 1}).signature().to_dict()
        {'types': ['A'], 'sizes': [1], 'method': 'paths', 'phi': [0.0, 1.0]}
        """
        about: dict[str, Any] = {"types": list(self.types), "sizes": list(self.sizes), "method": self.method}
        about["phi"] = self._phi.tolist()
        if isinstance(self._count, Estimate):
            about |= {"estimated": True, **self._count._asdict(), "stderr": self._count.stderr.tolist()}
        return about | ({"counts": self.counts.tolist()} if exact else {})

    def to_frame(self) -> Any:
        """A pandas table with a column for each type, and then Probability.

        >>> import structgraph as sg
        >>> sg.k_out_of_n(1, {"A": 1}).signature().to_frame().columns.tolist()
        ['A', 'Probability']
        """
        from ..files.notebook import signature_frame

        return signature_frame(self)

    def _repr_html_(self) -> str:
        from ..files.notebook import signature_html

        return signature_html(self)

    def __getitem__(self, working: int | tuple[int, ...]) -> float:
        cell = working if isinstance(working, tuple) else (working,)
        if len(cell) != len(self.types):
            raise CellError(
                f"a signature takes one number for each of its types ({listing(self.types)}), not "
                f"{quote(working)}. For rows and slices, use numpy.asarray(signature)."
            )
        for kind, size, index in zip(self.types, self.sizes, cell, strict=True):
            if (
                isinstance(index, bool)
                or not isinstance(index, numbers.Integral)
                or not 0 <= int(index) <= size
            ):
                raise CellError(
                    f"the number of working components of type {quote(kind)} must be a whole number from 0 "
                    f"to {size}, not {quote(index)}. For rows and slices, use numpy.asarray(signature)."
                )
        return float(self._phi[cell])

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self._phi.view(), dtype=dtype, copy=copy)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Arrays come out of a pickle writable.
        vars(self).update({key: _frozen(x) if isinstance(x, np.ndarray) else x for key, x in state.items()})

    def __repr__(self) -> str:
        types = ", ".join(f"{size} {kind}" for kind, size in zip(self.types, self.sizes, strict=True))
        return f"<Signature: {types}; by {self.method}>"


def state_counts(sizes: Sequence[int]) -> Objects:
    """The number of all states in each cell, as Python integers."""
    rows = [np.array([math.comb(size, up) for up in range(size + 1)], object) for size in sizes]
    return reduce(np.multiply.outer, rows)


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array
