"""Saving and loading changes nothing."""

import json
import math
import random
import tomllib

import numpy as np
import pytest
from cases import FEEDER, FIGURE_1, random_costs, random_laws
from graphs import KINDS, node_grid, random_plan

import structgraph as sg
from structgraph.api.loading import examples
from structgraph.io.schema import KEYS

pytestmark = pytest.mark.filterwarnings("ignore::structgraph.StructgraphWarning")


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_system_comes_back_the_same(kind, tmp_path):
    first, second = tmp_path / "first.toml", tmp_path / "second.toml"
    for seed in range(12):
        system = random_plan(kind, seed).system()
        system.save(first)
        again = sg.load(first).system
        assert dict(again.types) == dict(system.types)
        assert (again.terminals, again.path_sets()) == (system.terminals, system.path_sets())
        again.save(second)
        assert first.read_text() == second.read_text()


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_system_costs_what_its_plain_count_does(kind):
    plan = random_plan(kind, 0)
    totals = sg.k_out_of_n(1, plan.types).signature().counts.astype(float)
    totals.flat[0] = 1
    counted = sg.System.from_signature(sg.Signature.from_table(plan.counts() / totals, list(plan.types)))
    laws, costs = random_laws(plan.types, 0), random_costs(plan.types, 0)
    ours, theirs = (sg.cost_rate(sg.Model(s, laws, sg.Clayton(1)), costs) for s in (plan.system(), counted))
    assert ours == pytest.approx(theirs, rel=1e-9)


def test_awkward_names(tmp_path):
    names = ['a"b', "c\\d", "Pümpe 1", "007", " x ", "NA", "1.5", "new\nline\x7f", "nodes", 0, -3]
    system = sg.System([("s", *names, "t")], {"a.b": names[:5], "=c d": names[5:]}, name="'''")
    system.save(tmp_path / "s.toml")
    again = sg.load(tmp_path / "s.toml").system
    assert (dict(again.types), again.name) == (dict(system.types), "'''")


def test_names_that_a_file_cant_tell_apart_are_refused(tmp_path):
    with pytest.raises(sg.InputError, match="name two things"):
        sg.System([("s", 1, "1", "t")], {"A": [1, "1"]}).save(tmp_path / "s.toml")
    assert not list(tmp_path.iterdir())


def test_tuples_are_saved_as_text(tmp_path):
    node_grid(3).system().save(tmp_path / "s.toml")
    assert sg.load(tmp_path / "s.toml").system.works(["(1, 0)", "(1, 1)", "(1, 2)"])


@pytest.mark.parametrize("name", examples())
def test_a_study_keeps_its_lifetimes_and_costs(name, run, tmp_path):
    run("save", examples()[name], "-o", tmp_path / "s.toml")
    saved, bundled = (
        tomllib.loads(path.read_text("utf-8")) for path in (tmp_path / "s.toml", examples()[name])
    )
    for key in ("types", "limits", "dependence", "groups", "maintenance"):
        assert saved.get(key) == bundled.get(key)
    again, study = sg.load(tmp_path / "s.toml"), sg.load_example(name)
    assert dict(again.system.types) == dict(study.system.types)
    assert again.model.reliability([1, 5000]).tolist() == study.model.reliability([1, 5000]).tolist()


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_signatures_come_back_the_same(suffix, tmp_path):
    path = tmp_path / f"signature.{suffix}"
    odd = sg.k_out_of_n(2, {"=A1": 2, "'Pümpe; 1": 1, "-x,y": 2})
    for system in (odd, *(random_plan(kind, 1).system() for kind in KINDS)):
        signature = system.signature()
        signature.save(path)
        again = sg.load_signature(path)
        assert (again.types, again.counts.tolist()) == (signature.types, signature.counts.tolist())
        assert np.asarray(again) == pytest.approx(np.asarray(signature), rel=1e-15, abs=0)


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_a_tiny_complement_survives(suffix, tmp_path):
    edges = [("s", f"a{i}", "j") for i in range(40)] + [("j", f"b{i}", "t") for i in range(40)]
    signature = sg.System(edges, {"A": "nodes"}, junctions=["j"]).signature()
    signature.save(tmp_path / f"s.{suffix}")
    assert signature.complement[40] < 1e-22
    assert sg.load_signature(tmp_path / f"s.{suffix}").complement == pytest.approx(
        signature.complement, rel=1e-9, abs=0
    )


def test_the_command_saves_a_signature_that_a_system_file_can_use(run, write, tmp_path):
    run("signature", FEEDER, "-o", tmp_path / "phi.csv")
    lines = [line for line in FEEDER.read_text().splitlines() if not line.startswith(("edges", "components"))]
    path = write("\n".join(['signature = "phi.csv"', *lines]))
    run("save", path, "-o", tmp_path / "whole.toml")
    for file in (path, tmp_path / "whole.toml"):
        assert run("optimize", file, "--json")["best"]["cost_rate"] == pytest.approx(5.76102, abs=1e-5)
    assert sg.load_signature(tmp_path / "phi.csv").counts.tolist() == FIGURE_1.signature().counts.tolist()


NAMES = [
    *(
        "a.b",
        'q"',
        "c\\d",
        "'''",
        "Насос",
        "😀",
        " x ",
        "two  gaps",
        "007",
        "1e5",
        "-0",
        "inf",
        "true",
        "#",
        "[",
        "{x",
        "a=b",
    ),
    *(
        "all",
        "rest",
        "nodes",
        "links",
        "Probability",
        "phi",
        "stderr",
        "Unnamed: 0",
        "total",
        "sep=;",
        "a;b,c",
        "12",
        "=1+1",
        "'",
    ),
    *(
        "\x00",
        "a\x1b[31m",
        "a\tb",
        "a\nb",
        "a\rb",
        "\x7f",
        "\x85z",
        "\u2028",
        "\ufeffz",
        "\uffff",
        "\xa0",
        "x" * 300,
    ),
]
AMOUNTS = [0, 5e-324, 1e-300, 0.1 + 0.2, 1, 10**15, 10**30, 1.7976931348623157e308]


def toml(value):
    """Written apart from the code under test: every table inline, and every character of a text escaped."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{toml(key)} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml, value))}]"
    return (
        '"' + "".join(f"\\U{ord(c):08x}" for c in value) + '"'
        if isinstance(value, str)
        else str(value).lower()
    )


def random_document(rng):
    s, t, a, b, c, d, e, j, twin, voter = rng.sample([*NAMES, 0, -1, 10**17, 10**18 - 1, str(2**63)], 10)
    first, second, resource = rng.sample(NAMES, 3)
    both = [[a, b], [c]]
    chains = [[s, a, j, b, t], [j, c, t]]
    shape, members = rng.choice(
        [
            ({"edges": chains, "source": s, "sink": t, "junctions": [j], "directed": rng.random() < 0.5,
              "positions": {str(a): [-rng.choice(AMOUNTS), rng.choice(AMOUNTS)]}}, both),
            ({"edges": chains, "sources": [s, c], "sinks": [t, b], "junctions": [j]}, both),
            ({"edges": chains, "terminals": [s, t, j]}, both),
            ({"edges": [[s, a], [s, b]], "arcs": [[a, voter, t], [b, voter], [s, c, voter], [s, twin, t]],
              "source": s, "sink": t, "votes": {str(voter): 2}, "same": {str(twin): a}}, both),
            ({"links": {str(a): [s, j], str(b): [j, t], str(d): [j, e]}, "one_way_links": {str(c): [e, t]},
              "perfect_links": [d], "junctions": [j, e], "source": s, "sink": t}, both),
            ({"at_least": 2}, both),
            ({"path_sets": [[a, b], [b, c]]}, both),
            ({"cut_sets": [[a, b], [c]]}, both),
            ({"top": t, "gates": {str(t): {"or": [c, j]}, str(j): {"at_least": 2, "of": [a, b, c]}}}, both),
            ({"signature": [[0, rng.choice([5e-324, "1/3"])], [0.5, rng.choice([1 - 2**-53, 1])], [1, 1]]}, None),
        ]
    )  # fmt: skip
    positive = AMOUNTS[2:]
    laws = [
        {"law": "exponential", "mean": rng.choice(positive[:-1])},
        {"law": "weibull", "shape": rng.choice(positive), "scale": rng.choice(positive)},
        {"law": "weibull", "beta": 2, "eta": "5 y", "location": "30 d"},
        {"law": "exponential", "fit": 120},
        {"law": "lognormal", "mu": -rng.choice(AMOUNTS), "sigma": rng.choice(positive)},
        {"law": "fixed", "reliability": rng.choice([0, 1 - 2**-53, 1])},
        {"law": "scipy.weibull_min", "c": 2, "loc": 0.1 + 0.2},
    ]
    types = {
        kind: {
            **({"components": members[at]} if members else {}),
            "lifetime": rng.choice(laws),
            "replace_cost": rng.choice(AMOUNTS),
            "refresh_cost": rng.choice(AMOUNTS),
            "stock": rng.choice([0, 3.0, 10**15]),
            "uses": {resource: rng.choice([*AMOUNTS[:-1], 1e100])},
        }
        for at, kind in enumerate([first, second])
    }
    for fields in types.values():
        if fields["lifetime"]["law"] != "fixed":
            fields["standby"] = rng.choice(
                ["cold", {}, {"dormancy": 0.1 + 0.2, "start": 1, "switch": 5e-324}]
            )
    for fields in types.values():
        plain, own = rng.sample(
            [name for name in NAMES if name == name.strip() and not set(name) & set("+*,=")], 2
        )
        fields["options"] = {
            plain: {},
            own: {"lifetime": rng.choice(laws), "standby": False, "uses": {resource: 0.1 + 0.2}},
        }
    room, batch, flood = rng.sample(NAMES, 3)
    copula = rng.choice(
        [
            {"copula": "gumbel", "theta": 1 + 2**-52},
            {"copula": "Clayton", "kendall": 1e-3},
            {"copula": "gaussian", "rho": 0.5},
        ]
    )
    return {
        "format": 1,
        "name": rng.choice(NAMES),
        "time_unit": rng.choice(["h", "Years"]),
        "currency": rng.choice(["EUR", "k€"]),
        **shape,
        "reading": {"encoding": "utf-8"},
        "types": types,
        "limits": {resource: rng.choice([*AMOUNTS[:-1], 1e100])},
        "dependence": copula | {"couple_spares": rng.random() < 0.5},
        "groups": {
            room: {"components": [a, c]} | copula if members else {"types": [first]} | copula,
            batch: {"types": [second], "beta": rng.choice(AMOUNTS[:4])},
            flood: {"types": [first, second], "shock": rng.choice(laws)},
        },
        "design": {"spares": {first: rng.randint(0, 2)}, "parts": {second: plain}},
        "maintenance": {
            "failure_cost": rng.choice(AMOUNTS),
            "replace_at": rng.choice([1e-149, *positive[1:], math.inf, "never", "optimal"]),
        },
    }


def test_every_saved_file_opens_again_with_all_its_keys_and_values(write, tmp_path):
    keys = set()
    for seed in range(70):
        document = random_document(random.Random(seed))
        keys |= document.keys()
        study = sg.load(write("\n".join(f"{key} = {toml(value)}" for key, value in document.items())))
        study.save(saved := tmp_path / "saved.toml")
        again, written = sg.load(saved), tomllib.loads(saved.read_text(encoding="utf-8"))
        for key in ("time_unit", "currency", "limits", "dependence", "groups", "maintenance", "design"):
            assert written[key] == document[key], seed
        for kind, fields in document["types"].items():
            assert set(fields) | {"components", "standby"} == set(KEYS["a type"])
            assert written["types"][kind] | {"components": None} == fields | {"components": None}, seed
            assert list(written["types"][kind]["options"]) == list(fields["options"]), seed
        assert (again.system.name, dict(again.system.types)) == (
            study.system.name,
            dict(study.system.types),
        ), seed
        assert again.positions == study.positions
        ours, theirs = again.signature(), study.signature()
        assert np.asarray(ours).tolist() == np.asarray(theirs).tolist(), seed
        assert ours.complement == pytest.approx(theirs.complement, rel=1e-9, abs=0)
    assert keys == set(KEYS["the top level"])


@pytest.mark.parametrize("method", ["auto", "sample"])
def test_a_signature_opens_again_whatever_its_types_are_called(method, write, tmp_path):
    refused = []
    for name in NAMES:
        for sizes in ({name: 2}, {"B": 1, name: 2}):
            signature = sg.k_out_of_n(2, sizes).signature(method=method)
            signature.save(tmp_path / "phi.json")
            assert sg.load_signature(tmp_path / "phi.json").types == signature.types
            try:
                signature.save(tmp_path / "phi.csv")
            except sg.InputError as error:
                assert ".json" in str(error)
                refused.append(name)
                continue
            naming = write(f'signature = "phi.csv"\ntypes = {toml({kind: {} for kind in sizes})}')
            again = sg.load(naming).signature()
            assert json.dumps([again.types, np.asarray(again).tolist()]) == json.dumps(
                [signature.types, np.asarray(signature).tolist()]
            )
            assert again.estimated == signature.estimated, name
    assert len(set(refused)) <= 4, refused
