"""Sweeps: the same file optimised again and again, with some of its numbers changed."""

import copy
import itertools
import math
import numbers
import re
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import TYPE_CHECKING, Any

from ..allocation.problem import Problem
from ..allocation.results import Sweep, SweepRow
from ..allocation.sensitivity import sweep_row
from ..checks import listing, quote, suggest
from ..errors import InputError, TooLargeError
from ..structure.links import items
from ..workers import mapped
from .disk import blamed_on

if TYPE_CHECKING:
    from .study import Study

Values = dict[str, Any]
Job = list[tuple[int, Values, Problem]]
MOST_ROWS = 100_000
_RIVALS = ({"theta", "rho", "kendall"}, {"rate", "mean"}, {"scale", "coefficient"})
"""Keys that say the same thing, so that varying one takes the place of the others."""
_OVERRIDES = {
    "replace_at": r"^maintenance\.replace_at$",
    "costs": r"\.(replace|refresh|failure)_cost$",
    "stock": r"^types\..*\.stock$",
    "uses": r"^types\..*\.uses\.",
    "limits": r"^limits\.",
}
"""The keys of the file that each option of the search overrides."""
_PARTS = ("types", "dependence", "maintenance", "limits", "at_least", "votes")


def sweep(study: "Study", vary: Any, executor: Executor | None, options: Mapping[str, Any]) -> Sweep:
    grid = _grid(vary)
    for option, ending in _OVERRIDES.items():
        for key in grid[0]:
            if option in options and re.search(ending, key):
                raise InputError(
                    f"{key} is varied, but {option} is given too and would override it. Leave one out."
                )
    for key in grid[0]:
        stem, _, last = key.rpartition(".")
        for rival in grid[0].keys() & {f"{stem}.{rival}" for rival in _rivals(last)}:
            raise InputError(f"{key} and {rival} say the same thing. Vary only one of them.")
    systems = {_structure(study._resolved): study.system}
    models: dict[str, Any] = {}
    jobs: dict[str, Job] = {}
    # Every row is checked before the first is solved. Rows that differ only in prices share a model's integrals.
    for index, values in enumerate(grid):
        with blamed_on(", ".join(f"{key} = {value}" for key, value in values.items())):
            document = _changed(study._resolved, values)
            structure = _structure(document)
            variant = study._variant(document, systems.get(structure))
            systems[structure] = variant.system
            key = repr(
                [
                    structure,
                    document.get("dependence"),
                    [f.get("lifetime") for f in document.get("types", {}).values()],
                ]
            )
            variant.model = models.setdefault(key, variant.model)
            jobs.setdefault(key, []).append((index, values, variant._problem(options)))
    rows: dict[int, SweepRow] = {}
    first = None
    # The first choice is found here. That also computes the signature, which then travels with the system.
    for index, values, problem in sorted(itertools.chain(*jobs.values()), key=lambda entry: entry[0]):
        row = rows[index] = sweep_row(problem, values, None)
        if row.best:
            first = row.best.spares
            break
    waiting = [rest for job in jobs.values() if (rest := [entry for entry in job if entry[0] not in rows])]
    for done in mapped(partial(_solve, first), waiting, executor, "Sweeping"):
        rows |= done
    return Sweep(
        rows=tuple(rows[index] for index in range(len(grid))),
        objective="reliability" if problem.maximize else "cost",
        estimated=problem.model.estimated,
    )


def _structure(document: Mapping[str, Any]) -> str:
    """The numbers that shape the system."""
    return repr([document.get(key) for key in ("at_least", "votes")])


def _solve(first: Mapping[Any, int] | None, job: Job) -> dict[int, SweepRow]:
    return {index: sweep_row(problem, values, first) for index, values, problem in job}


def _grid(vary: Any) -> list[Values]:
    if not isinstance(vary, Mapping) or not vary:
        raise InputError(
            'vary must give values for some numbers of the file, as in {"dependence.theta": [1, 2]}.'
        )
    axes, seen = [], set[str]()
    for key, given in vary.items():
        keys = key if isinstance(key, tuple) else (key,)
        steps = [
            items(f"each value of {quote(key)}", v, "(1, 2)") if keys is key else [v]
            for v in items(f"the values of {quote(key)}", given, "[1, 2]")
        ]
        if (
            not steps
            or any(len(step) != len(keys) for step in steps)
            or not all(isinstance(k, str) for k in keys)
        ):
            raise InputError(f"{quote(key)} must be a key of the file, with at least one value for each key.")
        if seen & set(keys):
            raise InputError(f"{listing(seen & set(keys))} is varied twice. Give it once.")
        seen |= set(keys)
        axes.append([dict(zip(keys, map(_plain, step), strict=True)) for step in steps])
    if (count := math.prod(map(len, axes))) > MOST_ROWS:
        raise TooLargeError(f"the sweep has {count:,} rows, more than {MOST_ROWS:,}. Vary fewer values.")
    return [
        {key: value for part in parts for key, value in part.items()} for parts in itertools.product(*axes)
    ]


def _plain(value: Any) -> Any:
    """A value as TOML and JSON would hold it."""
    if isinstance(value, str | bool):
        return value
    if not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(f"a varied value must be a finite number, not {quote(value)}.")
    return int(value) if isinstance(value, numbers.Integral) else float(value)


def _changed(original: Mapping[str, Any], values: Values) -> dict[str, Any]:
    document = dict(original) | {key: copy.deepcopy(original[key]) for key in _PARTS if key in original}
    for path, value in values.items():
        if (top := path.partition(".")[0]) not in _PARTS:
            raise InputError(f"a key to vary must start with one of {listing(_PARTS)}.{suggest(top, _PARTS)}")
        table, rest = document, path
        # A type's name may hold a dot, so the keys that are there decide where the path parts.
        while "." in rest and rest not in table:
            found = max((key for key in table if rest.startswith(f"{key}.")), key=len, default=None)
            key = found or rest.partition(".")[0]
            if not (found or table is document or key == "uses") or not isinstance(
                table.setdefault(key, {}), dict
            ):
                raise InputError(f"the file has no table {quote(key)} there.{suggest(key, table)}")
            table, rest = table[key], rest[len(key) + 1 :]
        is_table = (table is document and rest != "at_least") or table is document.get("types")
        if is_table or isinstance(table.get(rest), dict | list):
            raise InputError(f"{quote(path)} is no single number. Name one within it.")
        if path.startswith("dependence.") or ".lifetime." in path:
            for rival in _rivals(rest):
                table.pop(rival, None)
        table[rest] = value
    return document


def _rivals(key: str) -> Iterable[str]:
    return next((keys - {key} for keys in _RIVALS if key in keys), ())
