"""find the spares and replacement age with the lowest cost per unit time"""

import argparse
from typing import Any

from .. import phrases
from ..allocation.accounting import ACCOUNTINGS
from ..allocation.results import Plan
from ..drawing.diagram import diagram_figure
from ..files.pictures import picture_format, save_picture
from .arguments import add_file, age, open_study
from .terminal import page, section, table

EXAMPLE = "systems/feeder_bridge.toml --replace-at optimal --plot best.png"
_SHOWN = 12


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument(
        "--replace-at", type=age, metavar="AGE|optimal|never", help="when to renew a system that still works"
    )
    parser.add_argument(
        "--accounting",
        choices=ACCOUNTINGS,
        default="exact",
        help="count dead units exactly (the default), or by the paper's formulas",
    )
    parser.add_argument(
        "--plot", metavar="FILE", help="draw the system with the best spares: png, svg or pdf"
    )


def run(options: argparse.Namespace) -> Any:
    if options.plot is not None:
        picture_format(options.plot)
    study = open_study(options)
    replace_at = study.replace_at if options.replace_at is None else options.replace_at
    plan = study.optimize(replace_at=replace_at, accounting=options.accounting)
    if options.plot is not None:
        save_picture(diagram_figure(study.system, plan.best.spares, _title(plan)), options.plot)
    return plan.to_dict() if options.json else _text(plan)


def _title(plan: Plan) -> str:
    best = plan.best
    verdict = (
        f"Best spares {phrases.allocation(best.spares)}; {phrases.policy(best.replace_at)}; "
        f"cost rate {phrases.figure(best.cost_rate)}"
    )
    accounting = "" if plan.accounting == "exact" else " (paper's accounting)"
    return f"{plan.model.system.name}\n{verdict}{accounting}".strip()


def _text(plan: Plan) -> str:
    best, system, figure = plan.best, plan.model.system, phrases.figure
    extra = sum(count * len(system.types[kind]) for kind, count in best.spares.items())
    facts = [
        [
            "Spares per component",
            f"{phrases.allocation(best.spares)} ({extra} extra unit{'s' * (extra != 1)})",
        ],
        ["Policy", phrases.policy(best.replace_at)],
        ["Cost per unit time", figure(best.cost_rate)],
        ["Mean time to failure", figure(best.mttf)],
    ]
    if extra and plan.baseline.cost_rate:
        share = plan.saving / plan.baseline.cost_rate
        facts.append(["Saving", f"{figure(plan.saving)} ({share:.1%}) against no spares"])
    if plan.accounting != "exact":
        facts[2][1] += " by the paper's formulas"
        facts.insert(3, ["What it really costs", f"{figure(plan.exact_cost_rate)} by exact accounting"])
    parts = [
        *((f"replacing dead {kind}", rate) for kind, rate in best.breakdown.replace.items()),
        *((f"refreshing live {kind}", rate) for kind, rate in best.breakdown.refresh.items()),
        ("system failures", best.breakdown.failure),
    ]
    sources = [[what, figure(rate), f"{rate / (best.cost_rate or 1):.1%}"] for what, rate in parts]
    rows = [
        [*row.spares.values(), phrases.age(row.replace_at), figure(row.cost_rate), figure(row.mttf)]
        for row in plan.candidates[:_SHOWN]
    ]
    more = f" ({_SHOWN} shown; --json has more)" if len(plan.candidates) > _SHOWN else ""
    return page(
        section(system.name or "Best plan", table(facts, left=2, header=False)),
        section("Where the cost comes from", table(sources, left=1, header=False)),
        section(
            f"Candidates, best first{more}", table([[*best.spares, "replace at", "cost rate", "MTTF"], *rows])
        ),
    )
