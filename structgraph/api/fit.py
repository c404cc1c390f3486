"""`fit`: a lifetime law from records of failures and survivors."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from .._util.caps import DEFAULT_CAPS, Caps
from .._util.checks import quote
from .._util.errors import InputError
from ..distributions.fitting.choice import fit_laws
from ..distributions.fitting.fitted import FittedLaw
from ..io.lives.reading import read_records, records_in_columns, records_in_lists
from ..io.source import Reading, Source


def fit(
    data: Any,
    law: str | None = None,
    *,
    failed: str | int | Iterable[str | int] | None = None,
    survivors: Iterable[float] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    caps: Caps = DEFAULT_CAPS,
) -> FittedLaw:
    """Fit a lifetime law to failures and survivors, by maximum likelihood.

    Parameters
    ----------
    data : path, pandas.DataFrame, mapping of columns, or list of float
        A table, in a CSV or xlsx file or in memory; or just the ages at failure. A table has the columns `time`
        and `status`, or `lower` and `upper` for failures between inspections. It may add `count`, and `entry`
        for the age from which a unit was watched. The manual lists other headings.
    law : {"exponential", "weibull", "lognormal", "gamma"}, optional
        By default, the one with the lowest AIC.
    failed : str, int or list, optional
        The code of a failure in the status column, or several. Words such as "failed" and "survived" need none,
        but 0 and 1 do, since tools differ on them.
    survivors : list of float, optional
        Beside plain ages at failure: the ages of the units that have not failed. Leaving these out makes the
        life look too short.
    sheet : str, optional
        The sheet of a workbook.
    encoding : str, optional
        The code page of a file that isn't UTF-8, such as "cp1251".
    caps : Caps, optional
        Bounds on the size of the file.

    Returns
    -------
    FittedLaw
        A law like any other, which also has `parameters`, `stderr`, `loglik`, `aic` and `draws`.

    Raises
    ------
    InputError
        If the table is ambiguous, there are too few failures, or the likelihood has no maximum.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.fit(range(100, 3100, 100), "weibull", survivors=[3000] * 10)
    Weibull(shape=1.44439, scale=2479.12), fitted to 30 failures
    >>> table = {"hours": [400, 900, 1000], "status": [1, 1, 0], "count": [10, 20, 28]}
    >>> law = sg.fit(table, "exponential", failed=1)
    >>> law, law.time_unit
    (Exponential(mean=1666.67), fitted to 30 failures, 'hours')
    """
    is_file = isinstance(data, str | os.PathLike)
    is_table = isinstance(data, Mapping) or hasattr(data, "columns")
    if not isinstance(caps, Caps):
        raise InputError(f"caps must be a structgraph.Caps, not {quote(caps)}.")
    if not (law is None or isinstance(law, str)):
        raise InputError(
            f'law must be a name such as "weibull", not {quote(law)}. Ages of survivors go in survivors=.'
        )
    if not is_file and (sheet is not None or encoding is not None):
        raise InputError("sheet and encoding are for a file. Give its path, or leave them out.")
    if (is_file or is_table) and survivors is not None:
        raise InputError('survivors goes with a plain list of ages. In a table, mark them under "status".')
    if is_file:
        records = read_records(Source(Path(data), Reading(sheet=sheet, encoding=encoding), caps), failed)
    elif is_table:
        records = records_in_columns(data, failed)
    elif failed is not None:
        raise InputError(
            'failed names a code in a table, as in fit({"time": ages, "status": codes}, failed=1). Beside a plain '
            "list of ages at failure, give survivors=."
        )
    else:
        records = records_in_lists(data, [] if survivors is None else survivors)
    fits, _ = fit_laws(records, law)
    return fits[0]
