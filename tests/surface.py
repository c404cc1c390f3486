"""The public surface as lines of text: every name, argument, flag and JSON key.

`python tests/surface.py` adds what is new to tests/data/surface.txt. It never removes a line.
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import shlex
import tempfile
from pathlib import Path
from unittest import mock

import structgraph as sg
from structgraph.cli import main

ROOT = Path(__file__).parents[1]
RECORD = ROOT / "tests" / "data" / "surface.txt"
PLANT = (ROOT / "systems" / "feeder_bridge.toml").read_text(encoding="utf-8")
PLANT = PLANT.replace("stock = 9", "stock = 3\nuses = { kg = 1 }").replace("stock = 6", "stock = 0")
RECORDS = [[age, age, 10, 0] for age in (1, 5, 9)]
COMMANDS = """
optimize PLANT --at 1 --replace-at optimal
optimize PLANT --at 1 --replace-at 5 --min-reliability 0.9
optimize PLANT --per-component --max-spares 0
optimize PLANT --method sample --samples 200 --maximize-reliability 1
optimize PLANT --minimize kg --at 1 --min-reliability 0.9 --set design.spares.A=1 -o OUT.toml
pareto PLANT --at 2 --resource kg --method sample --samples 200
sweep PLANT --vary types.A.stock=3,0 --min-reliability 0.9 --at 1 --method sample --samples 200
importance PLANT --at 1
importance systems/hospital.toml --at 1
simulate PLANT --runs 100 --replace-at 0.1
reliability PLANT --at 1 --spares A=1
reliability PLANT --b-life 10 --given-age 1
reliability PLANT --at 1 --method sample --samples 200
signature PLANT --exact
signature PLANT --method sample --samples 200
structure LINKS --terminals all --components links --method sample --samples 200
structure systems/overfill.toml --at 1
optimize FITTED --uncertainty 2 --at 1 --min-reliability 0.1
fit examples/cooling/pump_failures.csv
draw PLANT -o OUT.svg
report PLANT -o OUT.html --max-spares 0
save PLANT -o OUT.toml
example
example brake
"""
# Keys that are the user's names, not ours.
NAMED_BY_USER = {"spares", "replace", "refresh", "uses", "values", "components", "types", "shocks"}


def _arguments(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name == "self" or parameter.name.startswith("_"):
            continue
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            continue
        position = "" if parameter.kind is parameter.KEYWORD_ONLY else f" at {place}"
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        if dataclasses.is_dataclass(parameter.default):
            default = f" = {type(parameter.default).__name__}()"
        yield f"{name}({parameter.name}){position}{default}"


def _members(name, kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("structgraph")]
    if issubclass(kind, BaseException):
        yield from (f"{name} is {base.__name__}" for base in kind.__mro__[1:-2])
        return
    yield from _arguments(name, kind)
    for member in {member for base in ours for member in vars(base)}:
        special = member.startswith("_repr_") or member in ("__getitem__", "__array__")
        if special or not member.startswith("_"):
            yield f"{name}.{member}"
            if not special and inspect.isfunction(getattr(kind, member)):
                yield from _arguments(f"{name}.{member}", getattr(kind, member))


def _instances():
    study = sg.load_example("feeder_bridge")
    plan, simulated = study.optimize(), sg.simulate(study.model, runs=1000)
    sweep = study.sweep({"maintenance.failure_cost": [10]})
    yield from (study, study.system, study.model, study.signature(), study.costs, study.caps)
    yield from (plan, plan.best, plan.best.breakdown, study.pareto(at=1), sweep, sweep.rows[0])
    fitted = sg.Model(sg.series_parallel({"A": 1}), {"A": sg.fit(range(1, 31), "exponential")})
    yield sg.optimize(fitted, stock={"A": 1}, maximize_reliability=1, uncertainty=1).uncertainty
    yield from (simulated, simulated.mttf, sg.importance(study.system), sg.Link(1, 2))
    yield from (sg.Exponential(rate=1), sg.Lognormal(mu=0, sigma=1), sg.Fixed(0.5))
    yield from (law(shape=2, scale=1) for law in (sg.Weibull, sg.Gamma, sg.Lomax))
    yield from (copula(kendall=0.5) for copula in (sg.Gumbel, sg.Clayton, sg.Frank, sg.Joe, sg.Gaussian))


def python_lines():
    for name in sg.__all__:
        yield f"sg.{name}"
        thing = getattr(sg, name)
        if inspect.isclass(thing):
            yield from _members(f"sg.{name}", thing)
        elif callable(thing):
            yield from _arguments(f"sg.{name}", thing)
    for instance in _instances():
        members = (member for member in dir(instance) if not member.startswith("_"))
        yield from (f"sg.{type(instance).__name__}.{member}" for member in members)


def flag_lines():
    def caught(parser, *_):
        raise StopIteration(parser)

    with mock.patch.object(argparse.ArgumentParser, "parse_args", caught):
        try:
            main([])
        except StopIteration as stop:
            parser = stop.value
    for command, subparser in parser._actions[-1].choices.items():
        for action in subparser._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"{command} {flag}"
                yield from (f"{command} {flag} {choice}" for choice in action.choices or ())


def _keys(path, value, named_by_user=False):
    if isinstance(value, list):
        for item in value:
            yield from _keys(f"{path}[]", item)
    elif isinstance(value, dict):
        for key, item in value.items():
            inner = f"{path}.{'*' if named_by_user else key}"
            yield inner
            yield from _keys(inner, item, key in NAMED_BY_USER)


def json_lines():
    with tempfile.TemporaryDirectory() as folder:
        files = {"PLANT": Path(folder, "plant.toml"), "LINKS": Path(folder, "links.csv")}
        files["FITTED"] = Path(folder, "fitted.toml")
        files["FITTED"].write_text(PLANT.replace("rate = 0.2", f"data = {RECORDS}"), encoding="utf-8")
        files["PLANT"].write_text(PLANT, encoding="utf-8")
        files["LINKS"].write_bytes("from,to\né,b\nb,c\nc,é\n".encode("cp1252"))
        for line in COMMANDS.strip().splitlines():
            words = [str(files.get(word, word.replace("OUT", f"{folder}/out"))) for word in shlex.split(line)]
            with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
                assert main([*words, "--json"]) == 0, line
            yield from _keys(f"{words[0]} JSON ", json.loads(out.getvalue()))


def present():
    return {*python_lines(), *flag_lines(), *json_lines()}


def recorded():
    return set(RECORD.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | present())), encoding="utf-8")
