"""The scripts in examples/ run, and say what the docs claim."""

import re
import subprocess
import sys

from cases import ROOT, reference


def script(name, *arguments):
    return subprocess.check_output([sys.executable, ROOT / "examples" / name, *arguments], text=True)


def test_new_system(tmp_path):
    assert "Best spares: {'pump': " in script("new_system.py", tmp_path / "station.png")
    assert (tmp_path / "station.png").read_bytes().startswith(b"\x89PNG")


def test_paper_tables_mark_just_the_printed_values_that_are_wrong():
    text, rows = script("paper_tables.py"), reference("paper_costs.csv")
    assert all(f"Table {number}:" in text for number in range(1, 10))
    assert text.count("*") == sum(row["agrees"] == "0" for row in rows)


def test_the_gallery_makes_every_picture_that_its_page_shows(tmp_path):
    script("gallery.py", tmp_path)
    shown = re.findall(r"\(images/(.+?)\)", (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8"))
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(shown)
