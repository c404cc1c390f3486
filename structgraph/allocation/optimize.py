"""The search for the best spares and replacement age."""

from collections.abc import Mapping

import numpy as np

from ..checks import by_name, quote, whole
from ..errors import TooLargeError
from ..reliability.model import Model
from ..structure.spares import MOST_SPARES
from .costs import Costs
from .pricing import Prices, ReplaceAt, check_age_is_usable, checked_age, cost_rate
from .results import Plan
from .search.cost import CostRate
from .search.engine import LISTED, Search
from .search.keepers import Best
from .search.space import Space

_BEST_FEW = 10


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
    prices, age = Prices(model, costs, accounting), checked_age(replace_at)
    given = zip(prices.types, by_name("stock", {} if stock is None else stock, prices.types, 0), strict=True)
    stocks = {kind: whole(f"the stock of type {quote(kind)}", units) for kind, units in given}
    most = np.array(list(stocks.values())) // model.system.sizes
    if most.max() > MOST_SPARES:
        raise TooLargeError(
            f"the stock allows too many allocations: over {MOST_SPARES:,} spares for one component. Lower the stock."
        )
    space = Space(most, np.zeros((0, len(most))), np.zeros(0))
    budget = model._basis.caps.allocations
    everything = space.listed(min(LISTED, budget))
    measure, keeper = CostRate(prices, age, space), Best(_BEST_FEW if everything is None else LISTED)
    proven = Search(space, measure, None, keeper, budget).run(everything)
    rows = [measure.candidate(found.spares) for found in keeper.kept]
    best = rows[0]
    check_age_is_usable(best)
    exact = best.cost_rate
    if accounting != "exact":
        exact = cost_rate(model, costs, best.spares, replace_at=best.replace_at)
    return Plan(
        best=best,
        candidates=tuple(rows),
        proven=proven and not model.estimated,
        baseline=measure.candidate((0,) * len(most)),
        accounting=accounting,
        exact_cost_rate=exact,
        model=model,
        costs=costs,
        stock=stocks,
        replace_at="optimal" if age is None else best.replace_at,
    )
