"""Tables of failures give the records that they mean, or a message that names the cause."""

import math
import re
import warnings
from datetime import timedelta

import openpyxl
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.stats import CensoredData, weibull_min

import structgraph as sg
from structgraph.io.lives.headings import heading, standard_unit
from structgraph.io.lives.reading import read_records, records_in_columns
from structgraph.io.source import Reading, Source

INF = math.inf
PLAIN = [(850, 850, 1, 0), (1200.5, 1200.5, 2, 0), (3000, INF, 1, 0)]
INSPECTED = [(0, 10, 2, 0), (10, 20, 3, 0), (15, 15, 1, 0), (20, INF, 5, 0)]


def rows_of(records):
    return list(zip(records.lower, records.upper, records.count, records.entry, strict=True))


@pytest.fixture
def read(write):
    """The records of a text whose lines are parted by slashes. A warning is an error unless it is expected."""

    def records(text, failed=None, warning=None):
        source = Source(write(text.replace(" / ", "\n"), "lives.csv"), Reading(), sg.Caps())
        with warnings.catch_warnings(action="ignore"):
            found = read_records(source, failed)
        assert bool(source.assumed) == bool(warning), source.assumed
        assert re.search(warning or "", " ".join(source.assumed))
        return found

    return records


@pytest.mark.parametrize(
    ("text", "failed", "rows"),
    [
        ("Time,Censor,Frequency / 850,F,1 / 1200.5,F,2 / 3000,C,1", None, PLAIN),
        ("time,quantity,category / 850,1,FAIL / 1200.5,2,failure / 3000,1,NO FAILURE", None, PLAIN),
        ("failures,right censored / 850,3000 / 1200.5, / 1200.5,", None, PLAIN),
        (
            "failures,number of failures,right censored,number of right censored / 850,1,3000,1 / 1200.5,2,,",
            None,
            PLAIN,
        ),
        ("x,c,n / 850,0,1 / 1200.5,0,2 / 3000,1,1", "0", PLAIN),
        (",time,status / 0,850,2 / 1,1200.5,2 / 2,1200.5,2.0 / 3,3000,1", 2, PLAIN),
        ("id,age,Censored,qty / a,850,no,1 / b,1200.5,No,2 / c,3000,yes,1", None, PLAIN),
        ("age,failed,qty / 850,TRUE,1 / 1200.5,TRUE,2 / 3000,FALSE,1", None, PLAIN),
        ("age,event,qty / 850,T,1 / 1200.5,T,2 / 3000,F,1", "T", PLAIN),
        ("age,status,qty / 850,leak,1 / 1200.5,seized,2 / 3000,ok,1", "leak,seized", PLAIN),
        ("\ufeffFailure times /  / Hours;Status;Count / 850;F;1 / 1.200,5;F;2 / 3.000;S;1", None, PLAIN),
        ('hours,status,count / 850,F,1 / "1,200.5",F,2 / 3 000,S,1', None, PLAIN),
        ("hours / 12,5 / 7", None, [(7, 7, 1, 0), (12.5, 12.5, 1, 0)]),
        ("time,event,entry / 5,1.0,2 / 7,0.0,0", 1, [(5, 5, 1, 2), (7, INF, 1, 0)]),
        ("hours,event,entry / 5,Left,2 / 7,R-censored,", None, [(2, 5, 1, 2), (7, INF, 1, 0)]),
        ("Start,End,Frequency / *,10,2 / 10,20,3 / 15,15,1 / 20,*,5", None, INSPECTED),
        (
            "lower,upper,event,count / 10,10,Left,2 / 10,20,Interval,3 / 15,15,Exact,1 / 20,20,Right,5",
            None,
            INSPECTED,
        ),
        (
            "End Time,Status,Count,Time of Last Inspection / 20,1,3,10 / 15,1,1, / 20,0,5,10",
            "1",
            INSPECTED[1:],
        ),
    ],
)
def test_layouts(read, text, failed, rows):
    assert rows_of(read(text, failed)) == rows


@pytest.mark.parametrize(
    ("text", "failed", "warning", "failures", "survivors"),
    [
        ("hours,inspected,failed / 4,10,0 / 9,8,3", None, "inspected only once", 3, 15),
        ("hours,status,failure_mode / 1,1,seal / 2,1,shaft / 3,0,", 1, 'pooled: "seal", "shaft"', 2, 1),
        ("hours,status,Stk / 1,F,4 / 2,S,5", None, '"Stk" was not read', 1, 1),
        ("hours,status / 1,kaputt / 2,läuft", "kaputt", '"läuft" was taken', 1, 1),
        ("id,hours,status / a,1,1 / Total 7,2,1 / c,3,0 / Total,6,2", 1, "row 5.*left out", 2, 1),
        ("id,hours / a,1 / b,2", None, "every row was taken as a failure", 2, 0),
        ("hours,status / 850,F / 1.200,F", None, "could be 1.200 or 1200", 2, 0),
        ("asset,hours,status / T1,900,F / T2,400,F / T1,2100,S", None, 'units repeat \\("T1"', 2, 1),
        ("Turbine,hours,status / A,900,F / B,400,F / A,2100,S", None, 'units repeat \\("A"', 2, 1),
        ("time,status / 45292.35,F / 45331.6,F / 45388.1,F / 45540,S", None, "as dates do", 3, 1),
        ("time / 20240105 / 20240311 / 20240720 / 20250102", None, "as dates do", 4, 0),
        ("hours,status / 5,F / 7,F / 9,F / 1e308,S", None, "1,000 times any other", 3, 1),
        ("Unit,Hours / U1,410 / U2,760 / MTBF,585", None, "row 4.*left out", 2, 0),
        ("id,hours,status / a,4,F / b,7,S / Median (h):,5, / Std. dev.,2,", None, "row 4.* 1 more", 1, 1),
        ("Unit,Hours / U1,4 / U2,7 / U3,7 / Moyenne,6", None, "row 5.*unlike the others", 4, 0),
        ("id,hours / 1,4 / 2,7 / Min,4 / Max,7", None, "row 4.* 1 more", 2, 0),
        ("time,status,No. of starts / 120,S,6 / 210,F,1", None, '"No. of starts" was not read', 1, 1),
        ("hours,TBF,status / 100,100,F / 250,150,S", None, '"TBF" was not read', 1, 1),
        ("bearings / 4100 / 5900", None, '"bearings" was not understood', 2, 0),
        ("Bearing life (h) / 4100 / 5900 / 6400", None, '"Bearing life .h." was not', 3, 0),
        ("Time (approx),status / 5,F", None, '"approx" was not understood', 1, 0),
        ("time,status / 10:30:00,F / 14:00:00,S", None, "times of day", 1, 1),
    ],
)
def test_what_is_assumed_is_said(read, text, failed, warning, failures, survivors):
    records = read(text, failed, warning)
    assert (records.failures, records.survivors) == (failures, survivors)


@pytest.mark.parametrize(
    ("text", "failed", "cause"),
    [
        ("time,status / 1,1 / 2,0", None, "opposite things.*--failed"),
        ("time,status / 1,1 / 2,2", None, "opposite things"),
        ("time,status / 1,F / 2,scrapped", None, 'unknown code "scrapped"'),
        ("x,c / 1,0 / 2,-1", 0, 'unknown code "-1"'),
        ("time,status / 1,leak / 2,seized / 3,ok", "leak", 'unknown code "seized"'),
        ("time,status / 1,F / 2,S", "S", "usually means a failure"),
        ("time,status / 1,F / 2,S", 1, 'no row has the code "1"'),
        ("time / 1 / 2", 1, "no column holds codes"),
        ("time,status / 1,F / 2,", None, 'row 3.*nothing under "status"'),
        ("days,fail / 186,5 / 606,16", None, "how many units survived"),
        ("year,failures / 2020,5 / 2021,16", None, "ages or counts"),
        (
            "Quantity In-Service,Date In-Service,Quantity Returned,Date of Return / 9,1/1/20,2,1/3/20",
            None,
            "Dates",
        ),
        ("time,status / 2024-01-05,F", None, "Dates aren't read"),
        ("vin,dis,mileage,status,repair_date / a,1,2,1,2020-01-01", 1, '"dis", "mileage" could each be'),
        ("start,end,status / 0,5,F / 2,9,S", None, '"entry" and "time"'),
        ("start,end / 100,500 / 200,", None, '"entry" and "time"'),
        ("time,Zustand / 1,1 / 2,0", None, '"Zustand" may tell failures from survivors'),
        ("time,note / 1, / 2,still running", None, '"note" may tell failures'),
        ("time,mode / 1,seal / 2,", None, "may be survivors"),
        ("time,status,age at first look / 5,F,1", None, "may change the fit"),
        ("time,status,Frequency (Hz) / 5,F,50", None, "may change the fit"),
        ("n,time / 1,9 / 2,8 / 3,7 / 4,6 / 5,5 / 6,4", None, "numbers the rows"),
        ("time,status,count / 5,F,1.5", None, "no count"),
        ("time,status,entry / 5,F,6", None, "row 2.*age at entry"),
        ("time (h),status,entry (days) / 50,F,1", None, "different units"),
        ("time,unit,status / 50,h,F / 3,days,F", None, "different units"),
        ("lower,upper / 5,3", None, "wrong order"),
        ("lower,upper,status / 3,5,survived", None, "doesn't agree"),
        ("hours;status / 1.200;F / 850;F", None, "could be 1.200 or 1200"),
        ('hours,status / "1,200",F', None, "could be 1.200 or 1200"),
        ("hours;status / 1.5;F / 2,5;F", None, "different decimal marks"),
        ("status,hours / F,1,200", None, "more cells"),
        ("hours / 1200+", None, "survived"),
        ("hours / 1 / 2 / 3 / 4 / 10", None, "sum of the rows"),
        ("survivors / 300 / failures / 100 / 200", None, "above the headings"),
        ("100,1 / 200,0", None, "no heading"),
        ("time,status", None, "no records"),
        ("time,event,n_events / 120,0,6 / 210,1,1", 1, '"n_events" may change the fit'),
        ("time,status,unit / 120,S,wks / 210,F,mo", None, "different units"),
        ("batch,days,kind / a,245,Right / a,228,Right", None, '"kind" may tell failures'),
        ("time,status / 410:30:00,F / 17.5,F", None, "row 2.*bare number"),
        ("survivors / 300 / 400", None, "no heading"),
        ("bearings / about 4100 / 5900 / 6400", None, "no heading"),
        ("Failure date / 45292 / 45331", None, "Dates"),
    ],
)
def test_refusals(read, text, failed, cause):
    with pytest.raises(sg.InputError, match=f"^lives.csv: .*{cause}"):
        read(text, failed)


def test_units(read):
    named = {"Time (h)": "h", "operating_hours": "hours", "Cycles to failure": "cycles", "ageDays": "days"}
    named |= {"Hours (x1000)": "x1000 hours", "kilocycles": "kilocycles", "time": None}
    assert {text: heading(text) for text in named} == {text: ("time", unit) for text, unit in named.items()}
    assert [heading(text).role for text in ("Year", "Time to repair", "time,failure")] == [None] * 3
    assert [standard_unit(text) for text in ("Hours", "year", "m", "ms", "Cycles")] == [
        "h",
        "y",
        "m",
        "ms",
        "cycles",
    ]
    assert read("time,status / [d], / 5,F").unit == "d"
    assert read("hours,status,entry (h) / 5,F,1").unit == "hours"


def weibull_shape(ages):
    """The root of the likelihood equation for a complete sample."""
    logs = [math.log(age / max(ages)) for age in ages]

    def slope(shape):
        weights = [math.exp(shape * log) for log in logs]
        weighted = sum(weight * log for weight, log in zip(weights, logs, strict=True)) / sum(weights)
        return 1 / shape + sum(logs) / len(logs) - weighted

    return brentq(slope, 0.1, 50)


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        ("bearings", None),
        ("Time Between Failures", None),
        ("Hours between failures", "hours"),
        ("Seal hours", "h"),
    ],
)
@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
def test_a_single_column_holds_the_lives(write, title, unit):
    ages = [410, 760, 980, 1300, 1550]
    for data in (write("\n".join(map(str, [title, *ages])), "lives.csv"), {title: ages}):
        law = sg.fit(data, "weibull")
        assert (law.parameters["shape"], law.time_unit) == (pytest.approx(weibull_shape(ages)), unit)


@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
def test_durations_are_hours(tmp_path):
    ages, book = [410.5, 760, 980.25, 1300, 1550], openpyxl.Workbook()
    for row in (["Run time", "Status"], *([timedelta(hours=age), "F"] for age in ages)):
        book.active.append(row)
    book.save(tmp_path / "lives.xlsx")
    law = sg.fit(tmp_path / "lives.xlsx", "weibull")
    assert (law.parameters["shape"], law.time_unit) == (pytest.approx(weibull_shape(ages)), "h")
    assert law.parameters["scale"] == pytest.approx(1126.87, abs=0.01)


def test_a_status_that_could_be_a_heading_makes_no_header(read):
    assert rows_of(read("days,status / 245,Right / 228,Failure")) == [(228, 228, 1, 0), (245, INF, 1, 0)]
    assert read("days,lot / 245,Upper / 228,Upper", warning='"lot" was not read').failures == 2


@pytest.mark.parametrize(
    "text",
    [
        "time,unit / 4,min / 7,min / 9,min",
        "load,hours / low,4 / max,7 / max,9",
        "hours,mode / 4,wear / 7,seal / 9,scale",
        "bearing,hours / B8,4 / B9,7 / B10,9",
    ],
)
def test_a_last_record_is_no_summary(read, text):
    assert read(text, warning="^(?!.*(left out|repeat)).*every row").failures == 3


def test_a_column_of_units_names_the_unit(read):
    assert read("time,status,unit / 4,F,wks / 7,S,wks").unit == "wks"


def test_late_entry_lets_a_unit_repeat(read):
    assert read("asset,entry,hours,status / T1,0,900,F / T1,900,2100,S").failures == 1


@pytest.mark.parametrize(("codes", "failed"), [("2 3 0", "2,3"), ("2 3 0", None), ("F S", "S")])
def test_no_advice_guesses_a_code(read, codes, failed):
    with pytest.raises(sg.InputError) as error:
        read(" / ".join(["time,event", *(f"5,{code}" for code in codes.split())]), failed)
    assert set(re.findall(r"--failed (\S+)", str(error.value))) <= {"CODE", "too;"}


@pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")
def test_codes_that_are_written_in_words():
    """The reference is SciPy's fit to the same censored data."""
    table = {
        "lower": [100, 100, 200, 300, 400],
        "upper": [100, 200, 300, 400, 400],
        "count": [4, 7, 9, 6, 74],
    }
    law = sg.fit(table | {"event": ["left", *["interval"] * 3, "survived"]}, "weibull")
    between = [[100, 200]] * 7 + [[200, 300]] * 9 + [[300, 400]] * 6
    shape, _, scale = weibull_min.fit(
        CensoredData(left=[100] * 4, right=[400] * 74, interval=between), floc=0
    )
    assert law.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


def test_a_very_wide_table(read):
    extra = "".join(f",c{column}" for column in range(16_000))
    records = read(
        f"hours,status{extra} / " + "5,F / " * 2000 + f"7,S{extra}", warning="and more was not read"
    )
    assert (records.failures, records.survivors) == (2000, 1)


def test_a_data_frame_keeps_its_numbers():
    frame = pd.DataFrame(
        {"Time": [1.234, 850.0], "event": [True, False], "entry": pd.array([None, 2], "Int64")}
    )
    assert rows_of(records_in_columns(frame, True)) == [(1.234, 1.234, 1, 0), (850, INF, 1, 2)]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About these records"])
    sheet = book.create_sheet("Pumps")
    for row in (["Pumps"], [], ["Time (h)", "Status", "Count"], [1.125, "F", 30], [850, "S", 1]):
        sheet.append(row)
    book.save(tmp_path / "lives.xlsx")
    law = sg.fit(tmp_path / "lives.xlsx", "exponential", sheet="pumps")
    assert (law.parameters["mean"], law.time_unit) == (pytest.approx(1.125 + 850 / 30), "h")
