"""Reproduce Tables 1 to 9 of Kelkinnama and Asadi, printed beside computed.

A star marks each row where the paper's own formulas don't give its printed value; docs/paper.md says why.
Run: python examples/paper_tables.py
"""

import csv
import itertools
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import structgraph as sg

HERE = Path(__file__).parent
TABLE_1 = ["0 0 0 0", "0 0 1/9 1/3", "0 0 4/9 2/3", "1 1 1 1"]
FEEDER = sg.load_example("feeder_bridge")
TABLES = {
    2: (FEEDER, "Figure 1 under a Gumbel copula"),
    3: (FEEDER, "Figure 1: the optimum by Gumbel theta"),
    4: (FEEDER, "Figure 1: the optimum by prices (replace; refresh)"),
    5: (FEEDER, "Figure 1: the optimum by prices (replace; refresh)"),
    6: (sg.load(HERE / "paper_table_6.toml"), "Figure 1 with a Weibull type B: the optimum by Gumbel theta"),
    7: (FEEDER, "Figure 1: the optimum by Clayton theta, which is 1 over the paper's alpha"),
    8: (sg.load_example("bridge_branches"), "Figure 2; Cost_2 at its optimal age"),
    9: (sg.load_example("series_parallel"), "Figure 3; a subsystem's size is its spares plus one"),
}
PRICES = tuple(f"types.{kind}.{price}_cost" for price in ("replace", "refresh") for kind in "AB")
Row = dict[str, str]


def optima(table: int, rows: list[Row], age: float | None) -> list[sg.Candidate]:
    """Each of Tables 3 to 7 is one sweep."""
    if table in (4, 5):
        vary = {PRICES: [tuple(map(float, f"{row['replace']} {row['refresh']}".split())) for row in rows]}
    else:
        vary = {"dependence.theta": [float(row["theta"]) for row in rows]}
        vary["dependence.copula"] = ["clayton" if table == 7 else "gumbel"]
    return [row.best for row in TABLES[table][0].sweep(vary, replace_at=age, accounting="paper").rows]


def allocations(table: int, rows: list[Row], age: float | str | None) -> Iterator[sg.Candidate]:
    """The other tables list every candidate of a search."""
    study = TABLES[table][0]
    for theta, group in itertools.groupby(rows, lambda row: row["theta"]):
        model = (
            sg.Model(study.system, study.model.lifetimes, sg.Gumbel(float(theta))) if theta else study.model
        )
        plan = sg.optimize(model, study.costs, study.stock, replace_at=age, accounting="paper")
        priced = {written(candidate): candidate for candidate in plan.candidates}
        yield from (priced[row["spares"]] for row in group)


def written(candidate: sg.Candidate) -> str:
    return " ".join(map(str, candidate.spares.values()))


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
    with (HERE / "paper_printed.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
    rows.sort(key=lambda row: (row["table"], row["cost"]))
    differing = 0
    for (table, cost), group in itertools.groupby(rows, lambda row: (int(row["table"]), row["cost"])):
        print(f"\nTable {table}: Cost_{cost}. {TABLES[table][1]}")
        print(f"  {'case':22}{'printed':>18}{'by its formulas':>20}")
        cases = list(group)
        age = "optimal" if cases[0]["age"] else {"2": 2, "4": 1}.get(cost)
        for row, found in zip(
            cases, (optima if 3 <= table <= 7 else allocations)(table, cases, age), strict=True
        ):
            same = written(found) == row["spares"] and agrees(row["printed"], found.cost_rate)
            differing += not same
            case = f"{row['replace']}; {row['refresh']}" if row["replace"] else row["theta"][:6]
            print(
                f"  {case:22}{'(' + row['spares'] + ')':>9}{row['printed']:>9}"
                f"{'(' + written(found) + ')':>10}{found.cost_rate:10.5f}{'' if same else '  *'}"
            )
    print(f"\n{len(rows) - differing} of {len(rows)} printed costs agree with the paper's formulas.")


if __name__ == "__main__":
    main()
