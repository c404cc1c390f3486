"""The scripts in examples/ run, and print the right numbers."""

import itertools
import math
import re
import runpy
import sys

import pytest
import scipy.stats as st
from cases import ROOT, reference
from matplotlib import pyplot

import structgraph as sg

PAPER_ROW = re.compile(
    r"\((?P<printed_spares>[\d ]+)\) *(?P<printed>[\d.]+) +\((?P<spares>[\d ]+)\) *(?P<cost>[\d.]+) *(?P<star>\*?)$"
)


@pytest.fixture
def script(monkeypatch, capsys):
    """Run an example in this process, which has the package loaded, and give what it prints."""

    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
        runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")
        return capsys.readouterr().out

    yield run
    pyplot.close("all")


def numbers(line):
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*(?:\.\d+)?", line)]


# The station of new_system.py, by its minimal path sets. A component's type is its first word.
STATION = [
    {"pump 1", "valve 1", "filter"},
    {"pump 2", "valve 2", "filter"},
    {"pump 1", "valve across", "valve 2", "filter"},
    {"pump 2", "valve across", "valve 1", "filter"},
]
LAWS = {
    "pump": st.weibull_min(2.2, scale=12_000),
    "valve": st.expon(scale=60_000),
    "filter": st.gamma(3, scale=3_000),
}
THETA = 1.25
"""The Gumbel copula whose Kendall's tau is 0.2."""


def station_reliability(time):
    """By inclusion-exclusion over the path sets, on the copula's own formula."""
    total = 0
    for count in range(1, len(STATION) + 1):
        for paths in itertools.combinations(STATION, count):
            hazards = [-LAWS[name.split()[0]].logsf(time) for name in set().union(*paths)]
            total += (-1) ** (count + 1) * math.exp(-(sum(h**THETA for h in hazards) ** (1 / THETA)))
    return total


def station_cost_rates():
    """Every allocation that the stock allows, each priced alone: no search, and a grid of ages."""
    names = sorted(set().union(*STATION))
    types = {kind: [name for name in names if name.startswith(kind)] for kind in LAWS}
    model = sg.Model(sg.System.from_path_sets(STATION, types), LAWS, sg.Gumbel(THETA))
    costs = sg.Costs(
        {"pump": 2_400, "valve": 300, "filter": 150}, {"pump": 500, "valve": 40, "filter": 60}, 25_000
    )
    ages, best = range(1_000, 8_000, 5), {}
    for spares in itertools.product(range(3), range(2), range(5)):
        rates = sg.cost_rate(model, costs, dict(zip(LAWS, spares, strict=True)), replace_at=ages)
        best[spares] = rates.min(), ages[rates.argmin()]
    return best


def test_new_system(script, tmp_path):
    signature, reliability, choice, cost, _ = script("new_system.py", tmp_path / "station.png").splitlines()
    # Of the 2 x 3 pairs of a pump and a valve, two are in the same train.
    assert signature.endswith(": 1/3")
    assert numbers(reliability) == pytest.approx([4_000, station_reliability(4_000)], abs=5e-5)
    rates = station_cost_rates()
    best = min(rates, key=rates.get)
    (lowest, best_age), (without_spares, _) = rates[best], rates[0, 0, 0]
    assert f"Best spares: {dict(zip(LAWS, best, strict=True))}," in choice
    assert numbers(choice)[-1] == pytest.approx(best_age, abs=5)
    assert numbers(cost) == pytest.approx([lowest, without_spares - lowest], abs=6e-5)
    assert (tmp_path / "station.png").read_bytes().startswith(b"\x89PNG")


def test_paper_tables_print_the_reference_costs_and_mark_the_misprints(script):
    first, *tables, summary = script("paper_tables.py").strip().split("\n\n")
    computed = [line.partition(" | ")[2] for line in first.splitlines()[1:]]
    assert computed == ["0 0 0 0", "0 0 1/9 1/3", "0 0 4/9 2/3", "1 1 1 1"]
    shown = []
    for table in tables:
        title, _, *lines = table.splitlines()
        shown += [(title, PAPER_ROW.search(line)) for line in lines]
    rows = sorted(reference("paper_costs.csv"), key=lambda row: (row["table"], row["cost"]))
    for (title, line), row in zip(shown, rows, strict=True):
        assert title.startswith(f"Table {row['table']}: Cost_{row['cost']}."), row
        assert line["printed_spares"] == line["spares"] == row["spares"], row
        assert line["printed"] == row["printed"], row
        # The references hold to one part in a million, and the script rounds to five decimals.
        wanted = float(row["paper"])
        assert float(line["cost"]) == pytest.approx(wanted, abs=1e-6 * wanted + 5e-6), row
        assert bool(line["star"]) == (row["agrees"] == "0"), row
    assert numbers(summary) == [sum(row["agrees"] == "1" for row in rows), len(rows)]


def test_the_gallery_makes_every_picture_that_its_page_shows(script, tmp_path):
    script("gallery.py", tmp_path)
    shown = re.findall(r"\(images/(.+?)\)", (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8"))
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(shown)
