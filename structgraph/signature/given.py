"""Signatures that come as tables, and the systems that are known by nothing more."""

import numbers
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from .._util.arrays import Floats
from .._util.checks import flag, listing, quote, whole
from .._util.errors import InputError
from ..structure.builders import named_members
from ..structure.links import items
from ..structure.structure import Structure
from .sample import checked_sampling
from .table import Objects, Sampled, SignatureTable, state_counts

FORMAT = 1
_ROUNDING = 1e-12
"""What a table from another program may be off by, and still count as monotone and at most 1."""
_AGREEMENT = 1e-9
"""How far phi may be from the complement or the counts saved with it, before it is taken to have been edited."""
_MOST_RECOVERED = 10**13
"""In a cell with more states, a float no longer tells one count safely from the next."""
_RECOVERY_ERROR = 1e-14
"""How far a share may be from a whole count over the cell's states: some roundings, and a tenth of a state at most."""


class GivenStructure(Structure):
    """A system without a graph. What needs more than its signature is refused."""

    def __init__(self, signature: SignatureTable, name: str | None) -> None:
        members = named_members(dict(zip(signature.types, signature.sizes, strict=True)))
        super().__init__(str(name or ""), {type_name: tuple(names) for type_name, names in members.items()})
        self.signature = signature


def from_table(
    values: Any, types: Sequence[str], method: str = "table", stderr: Any = None
) -> SignatureTable:
    names = _checked_types(types)
    shares = _fractions("the signature", values, len(names))
    phi, complement = shares.astype(float), (1 - shares).astype(float)
    _check_coherent(phi, names)
    if stderr is not None:
        errors = _fractions("stderr", stderr, len(names)).astype(float)
        if errors.shape != phi.shape:
            raise InputError(
                "stderr must hold a standard error for each cell of the signature. Mend its rows."
            )
        return SignatureTable(names, method, phi, complement, Sampled(errors))
    return SignatureTable(names, method, phi, complement, partial(_recovered_counts, shares))


def from_dict(saved: Any) -> SignatureTable:
    if not isinstance(saved, Mapping) or not {"types", "phi"} <= saved.keys():
        raise InputError(
            'a saved signature must have "types" and "phi", as structgraph signature --json prints.'
        )
    if whole("format", saved.get("format", FORMAT), least=1) > FORMAT:
        raise InputError(f"format {saved['format']} is newer than this structgraph reads. Upgrade it.")
    method, stderr = str(saved.get("method", "table")), saved.get("stderr")
    if stderr is None and (flag("estimated", saved.get("estimated", False)) or method == "sample"):
        raise InputError('the signature is an estimate, but has no "stderr". Add its standard errors.')
    plain = from_table(saved["phi"], saved["types"], method, stderr)
    phi, complement, count = plain.phi, plain.complement, plain.count
    if saved.get("sizes", list(plain.sizes)) != list(plain.sizes):
        raise InputError(
            f"sizes is {quote(saved['sizes'])}, but phi is for {list(plain.sizes)}. Mend one of them."
        )
    if "complement" in saved:
        complement = _fractions("complement", saved["complement"], phi.ndim).astype(float)
        _check_same("complement", 1 - complement, phi)
    if isinstance(count, Sampled):
        if "counts" in saved:
            raise InputError('a signature has exact "counts" or is an estimate with "stderr". Remove one.')
        samples, seed = saved.get("samples"), saved.get("seed")
        samples, checked_seed = checked_sampling(samples, 0 if seed is None else seed)
        count = Sampled(count.stderr, samples, None if seed is None else checked_seed)
    elif "counts" in saved:
        counts = np.array(saved["counts"], dtype=object)
        totals: Any = state_counts(plain.sizes)
        if counts.shape != phi.shape or any(
            type(n) is not int or not 0 <= n <= m for n, m in zip(counts.flat, totals.flat, strict=True)
        ):
            raise InputError("counts must hold a number of states for each cell of phi. Mend or remove it.")
        _check_same("counts", (counts / totals).astype(float), phi)
        if "complement" not in saved:
            complement = ((totals - counts) / totals).astype(float)
        count = partial(np.array, counts)
    return SignatureTable(plain.types, plain.method, phi, complement, count)


def _check_same(what: str, other: Floats, phi: Floats) -> None:
    if other.shape != phi.shape or np.abs(other - phi).max() > _AGREEMENT:
        raise InputError(f"{what} doesn't agree with phi. If phi was edited, remove {what}.")


def _checked_types(types: Sequence[str]) -> list[str]:
    names = items("a signature's types", types, '["A", "B"]')
    if not names or not all(isinstance(name, str) and name for name in names) or len(set(names)) < len(names):
        raise InputError(
            f"a signature's types must be different names, one for each axis, not {quote(names)}."
        )
    return names


def _fractions(what: str, values: Any, axes: int) -> Objects:
    try:
        table = np.array(values, dtype=object)
    except ValueError:
        table = np.empty(0, object)
    if table.ndim != axes or min(table.shape) < 2:
        raise InputError(
            f"{what} must be a full table with an axis for each of its {axes} types, running from no working "
            "component to all. Check for a row that is short."
        )
    shares = np.empty(table.shape, object)
    for cell, value in np.ndenumerate(table):
        real = isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool) and value == value
        if not real or not 0 <= value <= 1 + _ROUNDING:
            raise InputError(f"{what} has {quote(value)} at {list(cell)}, but must hold numbers from 0 to 1.")
        # The floats can't hold a smaller share, and its fraction could take any time to make.
        exact = isinstance(value, Fraction | Decimal) and float(value) > 0
        shares[cell] = min(Fraction(value if exact else float(value)), Fraction(1))
    return shares


def _check_coherent(phi: Floats, types: list[str]) -> None:
    for axis, type_name in enumerate(types):
        falls = np.argwhere(np.diff(phi, axis=axis) < -_ROUNDING)
        if len(falls):
            cell = falls[0]
            more = cell.copy()
            more[axis] += 1
            raise InputError(
                f"the signature isn't monotone: it falls from {phi[tuple(cell)]:g} at {cell.tolist()} to "
                f"{phi[tuple(more)]:g} when one more {quote(type_name)} works. Check those cells, and that the table "
                f"counts working components of {listing(types)}, not failed ones."
            )
    if phi.flat[0] != 0 or phi.flat[-1] < 1 - _ROUNDING:
        raise InputError(
            "a signature must be 0 with no component working, and 1 with all. Check its corners."
        )


def _recovered_counts(shares: Objects) -> Objects:
    totals = state_counts([length - 1 for length in shares.shape])
    counts = np.empty(shares.shape, object)
    for cell, states in np.ndenumerate(shares * totals):
        counts[cell] = round(states)
        ambiguous = totals[cell] > _MOST_RECOVERED and shares[cell] not in (0, 1)
        if ambiguous or abs(states - counts[cell]) > totals[cell] * _RECOVERY_ERROR:
            raise InputError(
                f"the signature's table is rounded ({float(shares[cell]):g} at {list(cell)}), so exact counts "
                "can't be had from it. Use its floats, or the system's graph."
            )
    return counts
