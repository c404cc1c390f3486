"""Sweeps: the same file optimised again and again, with some of its numbers changed."""

from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

from .._util import phrases
from .._util.checks import warn
from .._util.errors import InputError
from .._util.executors import mapped
from .._util.keys import MODEL_KEYS, key_at
from ..allocation.options import SearchOptions
from ..allocation.problem import Problem
from ..allocation.results import SweepRow
from ..allocation.sensitivity import sweep_row, swept
from ..io.description import Description
from ..io.disk import blamed_on
from ..io.opening import Opened
from ..io.schema import read_units
from ..io.source import Source
from ..io.structure import read_structure
from ..io.variations import Values, changed, combinations
from ..presentation.parts import unmixed
from .from_file import FROM_FILE, completed, model_from
from .model import Model
from .optimize import problem_for, warn_if_nothing_to_mix
from .results import Sweep
from .system import as_system


class _Variant(NamedTuple):
    number: int
    values: Values
    problem: Problem


def sweep(
    file: Opened,
    source: Source,
    computing: Mapping[str, Any],
    vary: Any,
    options: SearchOptions,
    executor: Executor | None,
) -> Sweep:
    units = read_units(file.resolved)
    grid = combinations(vary, units)
    for path in grid[0]:
        if (argument := key_at(path).argument) and getattr(options, argument) is not FROM_FILE:
            raise InputError(
                f"{path} is varied, but {argument} is given too and would override it. Leave one out."
            )
    # Every row is checked before the first is solved.
    variants = list(_variants(file, source, computing, grid, options))
    warn_if_nothing_to_mix(*(variant.problem for variant in variants))
    rows: dict[int, SweepRow] = {}
    first = None
    # The first choice is found here. That also computes the signature, which then travels with the system.
    for number, values, problem in variants:
        row = rows[number] = sweep_row(problem, values, None)
        if row.best:
            first = row.best.spares
            break
    # Rows that share a model go to one worker, and share its integrals.
    jobs: dict[object, list[_Variant]] = {}
    for variant in variants[len(rows) :]:
        jobs.setdefault(variant.problem.model, []).append(variant)
    for done in mapped(partial(_solve, first), jobs.values(), executor, "Sweeping"):
        rows |= done
    if doubtful := [row for _, row in sorted(rows.items()) if row.cautions]:
        others = f" Cautions apply to {phrases.count(len(doubtful), 'row')} in all." if doubtful[1:] else ""
        warn(f"for {phrases.settings(doubtful[0].values, units)}, {doubtful[0].cautions[0]}{others}")
    note = max(unmixed(variant.problem) for variant in variants)
    return Sweep(**vars(swept(problem, [rows[number] for number in range(len(grid))], note)))


def _variants(
    file: Opened, source: Source, computing: Mapping[str, Any], grid: list[Values], options: SearchOptions
) -> Iterator[_Variant]:
    """The problem of each row. Rows that differ only in prices, stock or limits get the same model."""
    structures = {_shape(file.resolved): file.structure}
    models: dict[str, Model] = {}
    for number, values in enumerate(grid):
        with blamed_on(phrases.settings(values, read_units(file.resolved))):
            document = changed(file.resolved, values)
            shape = _shape(document)
            if shape not in structures:
                structures[shape] = read_structure(document, source.caps)
            description = Description(document, structures[shape], source.path, bool(file.document))
            types = [_of_model(fields) for fields in document.get("types", {}).values()]
            key = repr([shape, document.get("dependence"), document.get("groups"), types])
            if key not in models:
                models[key] = model_from(description, as_system(structures[shape]), computing)
            problem = problem_for(models[key], completed(options, description, models[key]))
        yield _Variant(number, values, problem)


def _of_model(fields: Mapping[str, Any]) -> list[Any]:
    """What a model takes from a type and its options."""
    return [part.get(key) for part in (fields, *fields.get("options", {}).values()) for key in MODEL_KEYS]


def _shape(document: Mapping[str, Any]) -> str:
    """The numbers that shape the system."""
    return repr([document.get(key) for key in ("at_least", "votes")])


def _solve(first: Mapping[Any, int] | None, job: list[_Variant]) -> dict[int, SweepRow]:
    return {number: sweep_row(problem, values, first) for number, values, problem in job}
