"""Define a system in Python, find its best spares and replacement age, and draw it.

Run: python examples/new_system.py [picture.png]
"""

import sys

import scipy.stats

import structgraph as sg

# Two pump trains with a cross-over valve between them, and one filter after both.
system = sg.System(
    [
        ("s", "pump 1", "valve 1", "filter", "t"),
        ("s", "pump 2", "valve 2", "filter"),
        ("pump 1", "cross-over", "valve 2"),
        ("pump 2", "cross-over", "valve 1"),
    ],
    types={"pump": ["pump 1", "pump 2"], "valve": ["valve 1", "valve 2", "cross-over"], "filter": ["filter"]},
    name="Pump station",
)
print("Chance of working with one pump, one valve and the filter:", system.signature().fractions[1, 1, 1])

model = sg.Model(
    system,
    {
        "pump": sg.Weibull(shape=2.2, scale=12_000),
        "valve": sg.Exponential(mean=60_000),
        "filter": scipy.stats.gamma(a=3, scale=3_000),
    },
    sg.Gumbel(kendall=0.2),
)
print(f"Reliability at 4,000 hours without spares: {model.reliability(4_000):.4f}")

costs = sg.Costs(
    replace={"pump": 2_400, "valve": 300, "filter": 150},
    refresh={"pump": 500, "valve": 40, "filter": 60},
    failure=25_000,
)
plan = sg.optimize(model, costs, stock={"pump": 4, "valve": 3, "filter": 4}, replace_at="optimal")
best = plan.best
print(f"Best spares: {best.spares}, replaced every {best.replace_at:,.0f} hours")
print(f"Cost per hour: {best.cost_rate:.4f}, which saves {plan.saving:.4f} against no spares")

picture = sys.argv[1] if len(sys.argv) > 1 else "pump_station.png"
sg.draw(system, best.spares).figure.savefig(picture, dpi=150)
print("Wrote", picture)
