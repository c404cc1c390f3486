"""The unit that a column's heading names."""

import math
import re
import warnings

import pytest

import structgraph as sg

YEAR = 8760


def study_of(write, table, param, unit="h"):
    write(table, "lines.csv")
    top = f'time_unit = "{unit}"\n' if unit else ""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sg.StructgraphWarning)
        return sg.load(write(top + 'edges = "lines.csv"\n'), param=param)


def one_link(heading, cell="5"):
    return f'from,to,"{heading}"\ns,t,{cell}\n'


RATES = {
    5e-6: [
        "Failures per million hours",
        "Failure rate (per 1e6 h)",
        "lambda (FPMH)",
        "rate (10^-6/h)",
        "rate (10-6/h)",
        "rate (E-6/h)",
        "rate (x10^-6/h)",
        "λ [10⁻⁶ h⁻¹]",
        "rate per 1,000,000 hours",
        "rate (failures/10^6 hours)",
        "rate (per Mh)",
        "rate (1e-6 failures/h)",
        "rate (per MM hrs)",
        "rate (per mill. hrs)",
        "rate per 1.000.000 h",
        "rate per 1M hours",
    ],
    5 / YEAR: ["Annual failure rate", "Annual rate (per year)", "rate (1/a)", "rate (y^-1)", "ratePerYear"],
    0.5 / YEAR: ["rate (per 10 years)"],
    0.05 / YEAR: ["rate (per hundred years)", "AFR (%)", "AFR (%/yr)"],
    0.005 / YEAR: ["rate (‰/yr)"],
    5 / 730: ["Monthly failure rate", "rate (1/mo)"],
    5e-5: ["rate (%/1000h)", "rate per 100k hours", "rate per 100kh"],
    5e-9: ["rate (per bn hours)", "FIT (1e-9/h)", "FIT", "Failure rate (FITs)", "rateFIT"],
    5: ["rate (1/h)", "rate per operating hour"],
}
LIVES = {
    5 * YEAR: ["MTBF (years)", "years", "Years MTBF", "MTTFd (a)", "MTBF / y"],
    5000: ["MTBF [kh]", "MTBF (1000 h)", "MTBF (x1000 h)"],
    5e6: ["MTBF (millions of hours)", "MTBF (M hours)"],
    5 * 168: ["MTBF (wks)", "MTBF [w]"],
    5 * 730: ["MTBF (mo)", "MTBF (months)"],
    5 / 60: ["MTBF (min)"],
    5: ["mtbf_h", "MTBF (operating hours)"],
}


@pytest.mark.parametrize(
    ("key", "heading", "hours"),
    [("rate", heading, 1 / rate) for rate, headings in RATES.items() for heading in headings]
    + [("mtbf", heading, life) for life, headings in LIVES.items() for heading in headings],
)
def test_a_column_is_converted_to_the_files_unit_and_that_is_told(write, key, heading, hours):
    for column, unit, length in ((heading, "h", 1), (3, "h", 1), (heading, "d", 24)):
        study = study_of(write, one_link(heading), {key: column}, unit)
        assert study.model.mttf() == pytest.approx(hours / length, rel=1e-9)
        told = any("was multiplied by" in own for own in study.assumed)
        assert told == (hours / length != (5 if key == "mtbf" else 0.2))


@pytest.mark.parametrize(
    "heading",
    ["rate (best fit)", "lambda_DU", "rate per unit", "rate 2019", "rate (90% limit)", "vendor's rate"],
)
def test_other_words_name_no_unit(write, heading):
    study = study_of(write, one_link(heading), {"rate": heading}, "d")
    assert (study.model.mttf(), list(study.assumed)) == (pytest.approx(0.2), [])


@pytest.mark.parametrize(
    ("key", "heading", "word"),
    [
        ("rate", "rate per pump", "pump"),
        ("rate", "rate per decade", "decade"),
        ("rate", "rate (per lakh hours)", "lakh"),
        ("rate", "rate (µ/h)", "µ"),
        ("rate", "FPBH", "FPBH"),
        ("mtbf", "MTBF (Monate)", "Monate"),
        ("mtbf", "MTBF (M)", "M"),
        ("mtbf", "MTTR (h)", "MTTR"),
        ("mtbf", "Mill MTBF (h)", "Mill"),
        ("mtbf", "MTBF min (h)", "min"),
        ("mtbf", "MTBF (h) 100% load", "load"),
        ("mtbf", "MTBF (h) 25% duty", "duty"),
        ("mtbf", "MTBF 500W", "watts"),
        ("mtbf", "MTBF MOS", "MOS"),
        ("rate", "rate_w", "w"),
    ],
)
@pytest.mark.parametrize("unit", ["h", None])
def test_a_word_that_is_left_over_is_named(write, key, heading, word, unit):
    study = study_of(write, one_link(heading), {key: heading}, unit)
    assert study.model.mttf() == pytest.approx(5 if key == "mtbf" else 0.2)
    (told,) = study.assumed
    assert re.search(f'"{word}" (was|were) not understood', told)


@pytest.mark.parametrize(
    ("heading", "currency", "word"),
    [
        ("Price (k€)", "", "k€"),
        ("Price ($000)", "", "000"),
        ("Price per 100", "", "100"),
        ("Price ($)", "EUR", "$"),
        ("Price (€)", "EUR", None),
        ("Unit price (USD)", "", None),
        ("Price (k€)", "k€", None),
    ],
)
@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
def test_a_price_is_never_converted(write, heading, currency, word):
    write(one_link(heading), "lines.csv")
    top = f'currency = "{currency}"\n' if currency else ""
    rest = "[maintenance]\nfailure_cost = 9\n"
    study = sg.load(write(f'{top}edges = "lines.csv"\n{rest}'), param={"replace_cost": 3, "refresh_cost": 3})
    assert dict(study.costs.replace) == {"link": 5}
    assert [f'"{word}" was not' in told for told in study.assumed if "Price" in told] == [True] * 2 * bool(
        word
    )


UNCLEAR = [
    *[
        ("rate", heading)
        for heading in (
            "failures/km/yr",
            "rate x10^6",
            "rate (%)",
            "rate/1e6",
            "rate per 106 h",
            "rate per 5 lakh hours",
            "rate per 8,760 h",
            "rate (10%/yr)",
            "FIT (1/h)",
            "lambda_D",
        )
    ],
    *[
        ("mtbf", heading)
        for heading in ("Hours (x1000)", "MTBF at 5 years", "MTBF of 1000 units (h)", "MTBF min")
    ],
]


@pytest.mark.parametrize(("key", "heading"), UNCLEAR)
def test_without_a_time_unit_an_unclear_unit_is_a_warning(write, key, heading):
    study = study_of(write, one_link(heading), {key: heading}, None)
    assert study.model.mttf() == pytest.approx(5 if key == "mtbf" else 0.2)
    assert any("not understood" in told for told in study.assumed)


@pytest.mark.parametrize(
    ("key", "heading", "words"),
    [
        *[(key, heading, "not one that is understood") for key, heading in UNCLEAR],
        ("scale", "eta (cycles)", "can't be converted"),
        ("rate", "rate per demand", "can't be converted"),
    ],
)
def test_a_unit_that_is_unclear_or_cant_be_converted_is_refused(write, key, heading, words):
    with pytest.raises(sg.InputError, match=words):
        study_of(write, one_link(heading), {key: heading})


@pytest.mark.parametrize(
    "table",
    [
        "from,to,MTBF\n,,(years)\ns,t,5\n",
        "from,to,MTBF (years)\n,,(years)\ns,t,5\n",
        "from,to,Plant MTBF,Note\n,,(a),\ns,t,5,\n",
        "from,to,MTBF,Unit\ns,t,5,years\n",
        "from,to,MTBF,Unit\ns,t,5,YR\n",
        "from,to,MTBF,MTBF unit\ns,t,5,Y\n",
        "from,to,Life,Life units,Price unit\ns,t,5,years,EUR\n",
        "from,to,MTBF (kh)\ns,t,5 y\n",
        "from,to,MTBF (years),Unit\ns,t,5,H\n",
    ],
)
def test_the_unit_may_stand_in_a_row_a_column_or_the_cell(write, table):
    assert study_of(write, table, {"mtbf": 3}).model.mttf() == pytest.approx(5 * YEAR)


@pytest.mark.parametrize(
    "parts",
    [
        "part,type,MTBF (years)\np,A,5\n",
        "part,type,MTBF years\n,,(years)\np,A,5\n",
    ],
)
def test_so_it_may_in_the_table_of_types(write, parts):
    write("from,to\ns,p\np,t\n", "lines.csv")
    path, table = write('time_unit = "h"\nedges = "lines.csv"\n'), write(parts, "parts.csv")
    with pytest.warns(sg.StructgraphWarning, match="multiplied by 8760|columns. units"):
        assert sg.load(path, types=table, param={"mtbf": "mtbf_years"}).model.mttf() == pytest.approx(
            5 * YEAR
        )


def test_without_a_time_unit_the_heading_gives_it(run, write, tmp_path):
    flags = [write(one_link("FIT", "1000"), "lines.csv"), "--param", "rate=FIT"]
    assert run("reliability", *flags, "--at", "10y", "--json")["reliability"] == pytest.approx(
        [math.exp(-0.0876)]
    )
    assert "time (h)" in run("reliability", *flags, "--at", 1)
    run("save", *flags, "-o", tmp_path / "saved.toml")
    assert run("reliability", tmp_path / "saved.toml", "--at", "10y", "--json")["mttf"] == pytest.approx(1e6)
    assert study_of(write, one_link("lambda_D"), {"rate": 3}, None).model.mttf() == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("table", "param", "words"),
    [
        (
            "from,to,MTBF (years),Rate per demand\ns,a,5,\na,t,,1e-4\n",
            {"mtbf": 3, "rate": 4},
            '"demands", "y"',
        ),
        ("from,to,MTBF,unit\ns,a,5,years\na,t,5,hours\n", {"mtbf": 3}, "only one unit can hold"),
        ("from,to,MTBF,unit\ns,a,5,years\na,t,5,H\n", {"mtbf": 3}, "only one unit can hold"),
        ("from,to,FR,Failure rate unit\ns,a,5,FIT\na,t,5,FPMH\n", {"rate": 3}, "only one unit can hold"),
    ],
)
def test_units_are_never_mixed(write, table, param, words):
    with pytest.raises(sg.InputError, match=words):
        study_of(write, table, param, None)


@pytest.mark.parametrize("param", [{"mtbf": 3, "rate": 4}, {"rate": 4, "mtbf": 3}])
def test_columns_in_two_units_of_time_take_the_shorter(write, param):
    study = study_of(write, "from,to,MTBF (years),Rate (per h)\ns,a,5,\na,t,,1e-4\n", param, None)
    assert study.model.mttf() == pytest.approx(1 / (1 / (5 * YEAR) + 1e-4))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("from,to,MTBF,Unit\ns,t,5,Monate\n", '"Monate" was not understood'),
        ("from,to,MTBF (h),Unit\ns,t,5,years\n", '"years", was not read'),
    ],
)
def test_a_column_of_units_is_not_passed_over(write, table, words):
    assert words in study_of(write, table, {"mtbf": 3}).assumed[0]


@pytest.mark.parametrize(
    ("key", "heading", "cell", "reliability"),
    [
        ("reliability", "Reliability (%)", "99.5", 0.995),
        ("reliability", "Reliability (%)", "99.5%", 0.995),
        ("reliability", "Reliability in percent", "99.5", 0.995),
        ("reliability", "Reliability (%)", "0.995", 0.995),
        ("rate", "AFR (%)", "2%", math.exp(-0.02)),
        ("rate", "AFR", "2%", math.exp(-0.02)),
        ("mtbf", "MTBF", "27 000", math.exp(-1 / 27000)),
        ("mtbf", "MTBF", "1'027'000.5", math.exp(-1 / 1027000.5)),
        ("mtbf", "MTBF", "17\u202f520 h", math.exp(-0.5)),
    ],
)
def test_percentages_and_spaced_thousands(write, key, heading, cell, reliability):
    study = study_of(write, one_link(heading, cell), {key: heading}, "y")
    assert study.model.unreliability(1) == pytest.approx(1 - reliability)


@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
def test_a_cell_that_is_shown_as_a_percentage_is_not_divided_again(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in [("from", "to", "AFR (%)"), ("s", "a", 0.02), ("a", "t", 3)]:
        book.active.append(row)
    book.active["C2"].number_format = "0.0%"
    book.save(path := tmp_path / "g.xlsx")
    assert sg.load(path, param={"rate": "AFR (%)"}).model.mttf() == pytest.approx(20)


def test_an_attribute_keeps_its_signs(write):
    path = write('{"links": [{"source": "s", "target": "t", "AFR (%)": 2}]}', "g.json")
    with pytest.warns(sg.StructgraphWarning, match="multiplied by 0.01"):
        assert sg.load(path, param={"rate": "afr"}).model.mttf() == pytest.approx(50)


@pytest.mark.parametrize(
    ("heading", "unit", "mean", "told"),
    [
        ("Time (wks)", "h", 20 * 168, ""),
        ("months", "y", 20 / 12, ""),
        ("Time (1000 h)", "h", 20_000, "multiplied by 1000"),
        ("kilocycles", "cycles", 20_000, "multiplied by 1000"),
        ("kilocycles", "kilocycles", 20, ""),
        ("Time (laps)", "laps", 20, ""),
        ("Time (Monate)", None, 20, '"Monate" was not understood'),
        ("Time (1000 h)", None, 20, "multiplied by 1."),
    ],
)
@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
def test_the_headings_of_records_follow_the_same_rule(write, heading, unit, mean, told):
    write(f"{heading},status\n" + "10,F\n30,F\n" * 20, "pumps.csv")
    top = f'time_unit = "{unit}"\n' if unit else ""
    pump = 'components = ["p"]\nlifetime = { law = "exponential", data = "pumps.csv" }\n'
    study = sg.load(write(f'{top}edges = [["s", "p", "t"]]\n[types.pump]\n{pump}'))
    assert study.model.mttf() == pytest.approx(mean)
    assert told in " ".join(study.assumed) and bool(told) == bool(study.assumed)


def test_records_follow_the_unit_of_a_column(write):
    write("days,status\n" + "10,F\n30,F\n" * 20, "pumps.csv")
    write("from,to,type,MTBF (h)\ns,a,pump,\na,t,pipe,480\n", "lines.csv")
    pump = '[types.pump]\nlifetime = { law = "exponential", data = "pumps.csv" }\n'
    study = sg.load(write(f'edges = "lines.csv"\n{pump}[types.pipe]\n'), param={"mtbf": 4})
    assert study.model.mttf() == pytest.approx(240)


def test_laws_fitted_in_different_units_make_no_model():
    laws = {
        unit: sg.fit({unit: range(1, 41), "status": ["F"] * 40}, "exponential")
        for unit in ("days", "hours", "hrs")
    }
    pair = sg.series_parallel({"A": 1, "B": 1})
    with pytest.raises(sg.InputError, match='ages in "days", "hours"'):
        sg.Model(pair, {"A": laws["days"], "B": laws["hours"]})
    assert sg.Model(pair, {"A": laws["hrs"], "B": laws["hours"]}).mttf() == pytest.approx(10.25)
