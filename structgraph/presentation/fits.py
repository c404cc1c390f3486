"""Fitted laws as tables and as JSON."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._util.phrases import figure
from ..distributions.fitting.fitted import FittedLaw, estimate_of
from ..distributions.fitting.records import LifeRecords
from .tabular import Table

_CLOSE = 2
"""Laws whose AIC differs by less than this suit the records about equally well."""


def fits_entry(records: LifeRecords, fits: Sequence[FittedLaw]) -> dict[str, Any]:
    keys = ("law", "parameters", "stderr", "loglik", "aic")
    return {
        "fits": [{key: getattr(fit, key) for key in keys} for fit in fits],
        "failures": records.failures,
        "survivors": records.survivors,
        "time_unit": records.unit,
    }


def records_table(records: LifeRecords) -> Table:
    rows = [["failures", f"{records.failures:,}"]]
    if between := records.count[records.is_interval].sum():
        rows.append(["  known only by inspection", f"{between:,.0f}"])
    rows.append(["survivors", f"{records.survivors:,}"])
    if late := records.count[records.entry > 0].sum():
        rows.append(["units that entered late", f"{late:,.0f}"])
    return Table(f"Records, with ages in {records.unit}" if records.unit else "Records", rows, words=1)


def laws_table(fits: Sequence[FittedLaw]) -> Table:
    rows = [[fit.law, f"{fit.aic:.2f}", f"{fit.loglik:.2f}"] for fit in fits]
    return Table(
        "Laws, the best first" if fits[1:] else "Law", rows, ["law", "AIC", "log-likelihood"], words=1
    )


def parameters_table(fits: Sequence[FittedLaw]) -> Table:
    rows: list[list[Any]] = []
    for fit in fits:
        estimate = estimate_of(fit)
        points, unit = estimate.even_points(), f" ({fit.time_unit})" if fit.time_unit else ""
        drawn = estimate.parameters_at(points)
        parameters = [
            [
                name + unit * (name in ("mean", "scale")),
                _rounded(value, 4),
                _rounded(fit.stderr[name], 3),
                *_ends(drawn[name]),
            ]
            for name, value in fit.parameters.items()
        ]
        b10 = estimate.quantile_at(np.array([estimate.point]), 0.1)[0]
        parameters.append(
            [f"B10 life{unit}", _rounded(b10, 4), "", *_ends(estimate.quantile_at(points, 0.1))]
        )
        rows += [["" if place else fit.law, *row] for place, row in enumerate(parameters)]
    header = ["law", "parameter", "estimate", "standard error", "5%", "95%"]
    return Table("Estimates, with 90% intervals", rows, header, words=2)


def _rounded(value: float, digits: int) -> str:
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.0f}" if 1e3 <= abs(rounded) < 1e12 else figure(rounded)


def _ends(drawn: Any) -> list[str]:
    return [_rounded(end, 4) for end in np.nanpercentile(drawn, [5, 95], method="nearest")]


def rivals(fits: Sequence[FittedLaw]) -> str:
    """A sentence on the laws that the records can't tell from the best, if there are any."""
    close = [fit.law for fit in fits[1:] if fit.aic - fits[0].aic < _CLOSE]
    if not close:
        return ""
    return f"The records hardly tell {fits[0].law} from {' or '.join(close)}: their AICs are within {_CLOSE}."


def lifetime_line(fit: FittedLaw) -> str:
    """The law as a line of a system file."""
    fields = ", ".join(f"{name} = {value:.6g}" for name, value in fit.parameters.items())
    return f'lifetime = {{ law = "{fit.law}", {fields} }}'
