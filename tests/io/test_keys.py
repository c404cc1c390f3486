"""A key is declared once: a copy of the package gets two new ones in one file, and every use follows."""

import json
import os
import shutil
import subprocess
import sys
import tomllib

from cases import ROOT

TOYS = """TYPE_KEYS = {
    "warm_up": FileKey("time", {"above": 0}, heading="warming"),
    "drying": FileKey("law"),
"""
PLANT = """
time_unit = "h"
edges = [["s", "p", "t"]]
[types.pump]
components = ["p"]
lifetime = { law = "exponential", mean = 900 }
warm_up = "2 d"
drying = { law = "exponential", mean = "1 w" }
options = { basic = {}, heavy = { warm_up = 77 } }
"""
COMMANDS = {
    "saved": "save plant.toml --set types.pump.options.heavy.drying.mean=3d -o saved.toml",
    "bad": "save plant.toml --set types.pump.warm_up=0 -o bad.toml",
    "slip": "save plant.toml --set types.pump.warmup=1 -o bad.toml",
    "swept": "sweep plant.toml --vary types.pump.warm_up=1d,3d --maximize-reliability 1",
    "column": "save links.csv --param warm_up=warm_up_days -o column.toml",
    "report": "report saved.toml --maximize-reliability 1 -o report.html",
}
SCRIPT = """
import contextlib, io, json, sys
from structgraph.cli import main

said = {}
for name, command in json.loads(sys.argv[1]).items():
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.redirect_stderr(text):
        main(command.split())
    said[name] = text.getvalue()
print(json.dumps(said))
"""


def test_a_new_key_of_a_type_takes_one_file(write, tmp_path):
    keys = shutil.copytree(ROOT / "structgraph", tmp_path / "structgraph") / "_util" / "keys.py"
    keys.write_text(keys.read_text(encoding="utf-8").replace("TYPE_KEYS = {\n", TOYS), encoding="utf-8")
    write(PLANT)
    write("from,to,type,warm_up_days\ns,t,pipe,4\n", "links.csv")
    command = [sys.executable, "-c", SCRIPT, json.dumps(COMMANDS)]
    said = json.loads(
        subprocess.check_output(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    )

    pump = tomllib.loads((tmp_path / "saved.toml").read_text())["types"]["pump"]
    assert (pump["warm_up"], pump["options"]["heavy"]["drying"]["mean"]) == ("2 d", 72)
    assert 'type "pump": warm_up must be a finite number above 0, not 0.' in said["bad"]
    assert 'Did you mean "warm_up"' in said["slip"]
    assert "(h)" in said["swept"]
    assert [line.split()[0] for line in said["swept"].splitlines() if "basic" in line][:2] == ["24.0", "72.0"]
    column = tomllib.loads((tmp_path / "column.toml").read_text())
    assert (column["time_unit"], column["types"]["pipe"]["warm_up"]) == ("d", 4)
    assert "not understood" not in said["column"]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for side in ("left", "right"):
        page = page.replace(f'</td><td style="text-align:{side}">', "|")
    for words in ("warming (h)", "pump: basic|48|0", "pump: heavy|77|", "drying", "168 h", "72 h"):
        assert words in page
