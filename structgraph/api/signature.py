"""`Signature`: the survival signature of a system, as floats and exactly."""

import numbers
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._util.arrays import Floats
from .._util.caps import DEFAULT_CAPS, Caps
from .._util.checks import listing, quote
from .._util.errors import InputError
from ..io.disk import PathLike, blamed_on
from ..io.saving import save_signature
from ..io.signatures import read_signature
from ..io.source import Reading, Source
from ..presentation.notebook import signature_frame, signature_html
from ..presentation.summaries import signature_table
from ..presentation.text import show
from ..signature.given import from_dict, from_table
from ..signature.table import Objects, Sampled, SignatureTable


class CellError(InputError, IndexError):
    """An index names no cell of a signature."""


_MOST_PRINTED = 1000
"""Cells. More would flood a terminal."""


class Signature:
    """The survival signature: how likely a system is to work, given how many components of each type do.

    Get one from `System.signature`, `Signature.from_table` or `load_signature`; the constructor is internal.
    Index it with one number for each type; `numpy.asarray` gives the whole table. It is immutable, and so are
    the arrays that it hands out.

    Notes
    -----
    With `n_i` components of type `i`, of which `l_i` work::

        Phi(l) = (the number of such states in which the system works) / prod_i binomial(n_i, l_i).

    It depends on the structure alone. It gives the reliability whenever the lifetimes of each type are
    exchangeable.

    References
    ----------
    Coolen and Coolen-Maturi (2012), *Generalizing the signature to systems with multiple types of components*.

    Examples
    --------
    >>> import structgraph as sg
    >>> import numpy as np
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
        count: Callable[[], Objects] | Sampled,
    ) -> None:
        self._table = SignatureTable(types, method, working, failing, count)

    @staticmethod
    def from_table(values: Any, types: Sequence[str], stderr: Any = None) -> "Signature":
        """A signature from its table, such as a published one.

        Parameters
        ----------
        values : array_like
            `values[l1][l2]...`, with an axis for each type. It is checked to be monotone, and may be rounded.
        types : sequence of str
            The name of the type along each axis.
        stderr : array_like, optional
            The standard error of each cell, which makes the signature an estimate.

        Returns
        -------
        Signature
            The table, which `System.from_signature` takes.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.Signature.from_table([[0, 0], [0.5, 1], [1, 1]], ["pump", "valve"]).sizes
        (2, 1)
        """
        if isinstance(values, Signature):
            values, stderr = np.asarray(values), values.stderr if stderr is None else stderr
        return as_signature(from_table(values, types, stderr=stderr))

    @staticmethod
    def from_dict(saved: Mapping[str, Any]) -> "Signature":
        """The inverse of `to_dict`.

        Parameters
        ----------
        saved : mapping
            What `to_dict` gave. Only `types` and `phi` are needed.

        Returns
        -------
        Signature
            The table.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.Signature.from_dict({"types": ["A"], "phi": [0, 0.5, 1]}).counts.tolist()
        [0, 1, 1]
        """
        return as_signature(from_dict(saved))

    @property
    def types(self) -> tuple[str, ...]:
        """The name of the type along each axis."""
        return self._table.types

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of components of each type. An axis is one longer."""
        return self._table.sizes

    @property
    def method(self) -> str:
        """The method that computed this signature; never "auto"."""
        return self._table.method

    @property
    def estimated(self) -> bool:
        """Whether the table is an estimate from samples, and not exact.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.k_out_of_n(2, {"A": 3}).signature("sample").estimated
        True
        """
        return self._table.estimated

    @property
    def stderr(self) -> Floats | None:
        """The standard error of each cell of an estimate; None if the table is exact.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.k_out_of_n(1, {"A": 2}).signature("sample", samples=1000).stderr.round(3).tolist()
        [0.0, 0.002, 0.0]
        """
        return self._table.stderr

    @property
    def complement(self) -> Floats:
        """The share of states in which the system fails, or 1 minus the table, accurate however small it is.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.k_out_of_n(2, {"A": 3}).signature().complement.tolist()
        [1.0, 1.0, 0.0, 0.0]
        """
        return self._table.complement.view()

    @property
    def counts(self) -> Objects:
        """The number of working states in each cell, as Python integers. Computed when first asked for.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.k_out_of_n(2, {"A": 3}).signature().counts.tolist()
        [0, 0, 3, 1]
        """
        return self._table.counts

    @property
    def fractions(self) -> Objects:
        """The table as exact fractions.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.System([("s", 1, 2, "t"), ("s", 3, "t")], {"A": [1, 2, 3]}).signature().fractions[1]
        Fraction(1, 3)
        """
        return self._table.fractions

    def system_signature(self) -> Floats:
        """Samaniego's signature, for a system with one type.

        Returns
        -------
        numpy.ndarray
            The probability that the first, the second, ... failure of a component is the fatal one.

        References
        ----------
        Samaniego (1985), *On closure of the IFR class under formation of coherent systems*.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.k_out_of_n(2, {"A": 3}).signature().system_signature().tolist()
        [0.0, 1.0, 0.0]
        """
        return self._table.system_signature()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the signature to a file, which `load_signature` reads.

        Parameters
        ----------
        path : str or path-like
            A name that ends in .csv or .json. Only JSON holds the exact counts.

        Examples
        --------
        >>> import tempfile
        >>> import structgraph as sg
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     sg.k_out_of_n(2, {"A": 3}).signature().save(f"{folder}/vote.csv")
        ...     sg.load_signature(f"{folder}/vote.csv")[2]
        1.0
        """
        save_signature(self._table, path)

    def to_dict(self, *, exact: bool = False) -> dict[str, Any]:
        """What `structgraph signature --json` prints.

        Parameters
        ----------
        exact : bool, default False
            Whether to add `counts`, the numbers of working states.

        Returns
        -------
        dict
            `types`, `sizes`, `method` and `phi`. An estimate also has `estimated`, `stderr`, and `samples`
            and `seed`, which are None if unknown.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.k_out_of_n(1, {"A": 1}).signature().to_dict()
        {'types': ['A'], 'sizes': [1], 'method': 'paths', 'phi': [0.0, 1.0]}
        """
        return self._table.to_dict(exact=exact)

    def to_frame(self) -> Any:
        """The signature with a row for each cell. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            A column for each type, and then Probability.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.k_out_of_n(1, {"A": 1}).signature().to_frame().columns.tolist()
        ['A', 'Probability']
        """
        return signature_frame(self._table)

    def _repr_html_(self) -> str:
        return signature_html(self._table)

    def __getitem__(self, working: int | tuple[int, ...]) -> float:
        cell = working if isinstance(working, tuple) else (working,)
        if len(cell) != len(self.types):
            raise CellError(
                f"a signature takes one number for each of its types ({listing(self.types)}), not "
                f"{quote(working)}. For rows and slices, use numpy.asarray(signature)."
            )
        for type_name, size, index in zip(self.types, self.sizes, cell, strict=True):
            if (
                isinstance(index, bool)
                or not isinstance(index, numbers.Integral)
                or not 0 <= int(index) <= size
            ):
                raise CellError(
                    f"the number of working components of type {quote(type_name)} must be a whole number from 0 "
                    f"to {size}, not {quote(index)}. For rows and slices, use numpy.asarray(signature)."
                )
        return float(self._table.phi[cell])

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self._table.phi.view(), dtype=dtype, copy=copy)

    def __str__(self) -> str:
        return show(signature_table(self._table, most=_MOST_PRINTED))

    def __repr__(self) -> str:
        types = ", ".join(
            f"{size} {type_name}" for type_name, size in zip(self.types, self.sizes, strict=True)
        )
        return f"<Signature: {types}; by {self.method}>"


def table_of(signature: Signature) -> SignatureTable:
    """The internal form of a signature."""
    if not isinstance(signature, Signature):
        raise InputError(f"expected a Signature, as Signature.from_table gives, not {quote(signature)}.")
    return signature._table


def as_signature(table: SignatureTable) -> Signature:
    """The public face of a table that is computed already."""
    signature = Signature.__new__(Signature)
    signature._table = table
    return signature


def load_signature(
    path: PathLike, *, caps: Caps = DEFAULT_CAPS, encoding: str | None = None, sheet: str | None = None
) -> Signature:
    """Read a survival signature from a file.

    Parameters
    ----------
    path : str or path-like
        JSON, or CSV or xlsx with a column for each type and then Probability.
    caps : Caps, optional
        Bounds on the size of the work.
    encoding : str, optional
        The text's code page, such as "cp1251".
    sheet : str, optional
        The sheet of a workbook.

    Returns
    -------
    Signature
        The table, checked to be whole and monotone.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import structgraph as sg
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "table.csv")
    ...     _ = path.write_text("pump,Probability\\n0,0\\n1,1/2\\n2,1\\n")
    ...     sg.load_signature(path)[1]
    0.5
    """
    with blamed_on(path):
        return as_signature(read_signature(Source(Path(path), Reading(encoding=encoding, sheet=sheet), caps)))
