"""Reproduce Tables 1 to 9 of Kelkinnama and Asadi, printed beside computed.

A star marks each row where the paper's own formulas don't give its printed value; docs/paper.md says why.
Run: python examples/paper_tables.py
"""

import csv
import functools
import itertools
from fractions import Fraction
from pathlib import Path

import structgraph as sg

TABLE_1 = ["0 0 0 0", "0 0 1/9 1/3", "0 0 4/9 2/3", "1 1 1 1"]
TITLES = {
    2: "Figure 1 under a Gumbel copula",
    3: "Figure 1: the optimum by Gumbel theta",
    4: "Figure 1: the optimum by prices (replace; refresh)",
    5: "Figure 1: the optimum by prices (replace; refresh)",
    6: "Figure 1 with a Weibull type B: the optimum by Gumbel theta",
    7: "Figure 1: the optimum by Clayton theta, which is 1 over the paper's alpha",
    8: "Figure 2; Cost_2 at its optimal age",
    9: "Figure 3; a subsystem's size is its spares plus one",
}
FEEDER = sg.load_example("feeder_bridge")
STUDIES = {8: sg.load_example("bridge_branches"), 9: sg.load_example("series_parallel")}
AGES = {"1": None, "2": 2, "3": None, "4": 1}


@functools.cache
def model_for(table: int, theta: str) -> sg.Model:
    if table in STUDIES:
        return STUDIES[table].model
    lifetimes = dict(FEEDER.model.lifetimes)
    if table == 6:
        lifetimes["B"] = sg.Weibull(shape=2, coefficient=0.07)
    return sg.Model(FEEDER.system, lifetimes, (sg.Clayton if table == 7 else sg.Gumbel)(float(theta or 2)))


def compute(table: int, row: dict[str, str]) -> tuple[str, float, float]:
    """The spares, their cost by the paper's formulas, and their cost by exact accounting."""
    study, model = STUDIES.get(table, FEEDER), model_for(table, row["theta"])
    costs = study.costs
    if row["replace"]:
        prices = (
            dict(zip("AB", map(float, row[key].split()), strict=True)) for key in ("replace", "refresh")
        )
        costs = sg.Costs(*prices, costs.failure)
    age = "optimal" if row["age"] else AGES[row["cost"]]
    spares = dict(zip(model.system.types, map(int, row["spares"].split()), strict=True))
    if 3 <= table <= 7:
        spares = sg.optimize(model, costs, study.stock, replace_at=age, accounting="paper").best.spares
    paper, exact = (
        sg.cost_rate(model, costs, spares, replace_at=age, accounting=a) for a in ("paper", "exact")
    )
    return " ".join(map(str, spares.values())), paper, exact


def agrees(printed: str, computed: float) -> bool:
    """The paper sometimes cuts digits off, so allow one unit in the last place, or 1 part in 20,000."""
    return abs(float(printed) - computed) <= max(
        10.0 ** -max(2, len(printed.partition(".")[2])), 5e-5 * computed
    )


def main() -> None:
    print("Table 1: the survival signature of Figure 1, printed | computed")
    for printed, computed in zip(TABLE_1, FEEDER.system.signature().fractions, strict=True):
        mark = "" if list(map(Fraction, printed.split())) == list(computed) else "  *"
        print(f"  {printed:14} | {' '.join(map(str, computed))}{mark}")
    with Path(__file__).with_name("paper_printed.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
    differing = 0
    for table, group in itertools.groupby(rows, lambda row: int(row["table"])):
        print(f"\nTable {table}: {TITLES[table]}")
        print(f"  {'':7}{'case':22}{'printed':>18}{'by its formulas':>20}{'exact cost':>12}")
        for row in sorted(group, key=lambda row: row["cost"]):
            spares, paper, exact = compute(table, row)
            same = spares == row["spares"] and agrees(row["printed"], paper)
            differing += not same
            case = f"{row['replace']}; {row['refresh']}" if row["replace"] else row["theta"][:6]
            print(
                f"  Cost_{row['cost']} {case:22}{'(' + row['spares'] + ')':>9}{row['printed']:>9}"
                f"{'(' + spares + ')':>10}{paper:10.5f}{exact:12.5f}{'' if same else '  *'}"
            )
    print(f"\n{len(rows) - differing} of {len(rows)} printed costs agree with the paper's formulas.")


if __name__ == "__main__":
    main()
