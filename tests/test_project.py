"""The manual runs, and saved files open."""

import doctest
import re
import shlex
import tomllib

import pytest
from cases import ROOT

import structgraph as sg

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture
def in_a_clone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("systems", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)


@pytest.mark.usefixtures("in_a_clone")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manual_runs_and_its_links_lead_somewhere(page, run, tmp_path):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists()
    for content in blocks(page, "toml"):
        # The reader is told to save a block that opens with its file's name.
        if name := re.match(r"# (\w+\.toml)\n", content):
            (tmp_path / name[1]).write_text(content, encoding="utf-8")
        tomllib.loads(content)
    printed = ""
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        if command := re.search(r"(?:^|/)structgraph (.*)", line):
            printed += run(*shlex.split(command[1], comments=True))
    for shown in blocks(page, "text") if printed else ():
        assert shown in printed
    exec("\n".join(code for code in blocks(page, "python") if ">>>" not in code), {"sg": sg})


@pytest.mark.usefixtures("in_a_clone")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in page.read_text(encoding="utf-8")], ids=lambda page: page.name
)
def test_the_manuals_sessions_print_what_they_show(page):
    session = "\n".join(code for code in blocks(page, "python") if ">>>" in code)
    examples = doctest.DocTestParser().get_doctest(session, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(examples)
    assert (failed, attempted) == (0, page.read_text(encoding="utf-8").count(">>> "))


def test_the_api_reference_has_every_public_name():
    listed = re.findall(
        r":: structgraph\.(\w+)(?:\(\))?$", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), re.M
    )
    assert sorted(listed) == sorted(set(sg.__all__) - {"__version__"})


def test_the_files_that_the_manual_names_exist():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    paths = re.findall(r"`(\w+/[\w/]*(?:\.py|(?<!NAME)\.toml|/))`", text)
    assert paths
    assert not [
        path for path in paths if not ((ROOT / path).exists() or (ROOT / "structgraph" / path).exists())
    ]


def test_the_flags_that_the_manual_names_exist(run):
    commands = re.findall(r"^    (\w+)", run("--help"), re.M)
    flags = set(re.findall(r"--[a-z-]+", "".join(run(command, "--help") for command in commands)))
    for page in PAGES:
        if page.name not in ("development.md", "internals.md"):  # These name the flags of other tools.
            assert set(re.findall(r"`(--[a-z-]+)", page.read_text(encoding="utf-8"))) <= flags, page.name


def test_saved_files_keep_opening():
    folder = ROOT / "tests" / "data" / "format1"
    assert sg.load(folder / "feeder_bridge.toml").optimize().best.cost_rate == pytest.approx(
        5.76102, abs=1e-5
    )
    fans = sg.load(folder / "k_out_of_n.toml")
    assert (fans.model.copula.kendall, fans.replace_at) == (pytest.approx(0.2), "optimal")
    assert (fans.system.signature()[2, 0], fans.system.signature()[2, 1]) == (0, 1)
    system = sg.load(folder / "every_structure_key.toml").system
    assert set(map(frozenset, system.path_sets())) == {
        frozenset(["a", "b", "L2"]),
        frozenset(["a", "b", "c", "L1"]),
    }
    model = sg.load(folder / "standby_and_groups.toml").model
    assert model.standby == {"A": sg.Standby(), "B": sg.Standby(dormancy=0.25, start=0.9, switch=0.99)}
    assert model.groups == {
        "east room": sg.Group(components=[2, 3], copula=sg.Gumbel(3)),
        "batch": sg.Group(types=["B"], beta=0.1),
        "flood": sg.Group(components=[1], types=["B"], shock=sg.Exponential(mean=50)),
    }
    for name in ("signature.csv", "signature.json"):
        assert sg.load_signature(folder / name).counts[2].tolist() == [0, 0, 4, 2]
