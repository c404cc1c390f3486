"""The search for the best spares and replacement age."""

import itertools
import math
from collections.abc import Mapping

from .. import progress
from ..checks import by_name, quote, whole
from ..errors import InputError, TooLargeError
from ..reliability.model import Model
from .costs import Costs
from .pricing import Prices, Pricing, ReplaceAt, check_age_is_usable, checked_age, cost_rate
from .results import Plan

LISTED = 1000


def optimize(
    model: Model,
    costs: Costs,
    stock: Mapping[str, int] | None = None,
    *,
    replace_at: ReplaceAt = None,
    accounting: str = "exact",
) -> Plan:
    """The spares, and the replacement age if that is "optimal", with the lowest cost per unit time.

    `stock` is the number of spare units at hand for each type, 0 where left out. Every component of a type gets
    the same number of spares. The other arguments are as for `cost_rate`.

    >>> import structgraph as sg
    >>> model = sg.Model(sg.series_parallel({"A": 1}), {"A": sg.Weibull(shape=2.5, scale=1000)})
    >>> best = optimize(model, sg.Costs({"A": 1}, {"A": 1}, 4), {"A": 3}, replace_at="optimal").best
    >>> best.spares, round(best.replace_at)
    ({'A': 0}, 493)
    """
    if not isinstance(model, Model):
        raise InputError(f"optimize needs a structgraph.Model first, not {quote(model)}.")
    prices, age = Prices(model, costs, accounting), checked_age(replace_at)
    stocks = by_name("stock", {} if stock is None else stock, prices.types, 0)
    choices = [
        range(whole(f"the stock of type {quote(kind)}", units) // size + 1)
        for kind, units, size in zip(prices.types, stocks, model.system.sizes, strict=True)
    ]
    count = math.prod(map(len, choices))
    if count > model._caps.allocations:
        raise TooLargeError(
            f"the stock allows {count:,} allocations, more than the {model._caps.allocations:,} that a search "
            "may price. Lower the stock, or raise the cap on allocations."
        )
    rows = []
    with progress.task("Pricing allocations", count) as advance:
        for spares in itertools.product(*choices):
            rows.append(Pricing(prices, spares, age).candidate(age))
            advance(1)
    # Of costs that differ only by rounding, the one with fewer spares comes first.
    ranked = sorted(rows, key=lambda row: (float(f"{row.cost_rate:.9e}"), sum(row.spares.values())))
    best = ranked[0]
    check_age_is_usable(best)
    exact = best.cost_rate
    if accounting != "exact":
        exact = cost_rate(model, costs, best.spares, replace_at=best.replace_at)
    return Plan(
        best=best,
        candidates=tuple(ranked[:LISTED]),
        proven=True,
        baseline=rows[0],
        accounting=accounting,
        exact_cost_rate=exact,
        model=model,
        costs=costs,
        stock=dict(zip(prices.types, map(int, stocks), strict=True)),
        replace_at="optimal" if age is None else best.replace_at,
    )
