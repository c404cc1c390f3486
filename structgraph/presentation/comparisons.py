"""Tables with a row for each plan: the candidates, a front, and a sweep."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from .._util import phrases
from .._util.phrases import figure
from .._util.units import Units
from ..allocation.aims import Aim
from ..allocation.candidate import Candidate
from ..allocation.results import (
    ParetoFront,
    Solution,
    SweepResult,
    SweepRow,
    accounting_of,
    aim_of,
    cautions_on,
    distinct_candidates,
    remedy_of,
    units_of,
    unmixed_note,
    widest_gap,
)
from .tabular import Table

# These keep a line within the width of a terminal.
_MOST_SPARES_COLUMNS = 10
_MOST_PARTS_COLUMNS = 5


class _Column(NamedTuple):
    heading: Any
    cells: list[Any]
    ragged: bool = False
    """Such a column goes last, where it can't push the figures out of sight."""


def doubt_rows(estimated: bool, gap: float, aim: Aim, fix: str) -> list[list[str]]:
    """The rows that say why an answer isn't proven."""
    doubts = ["estimated from a sampled signature, so not proven to be the optimum"] if estimated else []
    if gap:
        unproven = aim.unproven(gap) + ", as estimated" * estimated
        doubts.append(f"{phrases.STOPPED}: {unproven}; {fix}")
    return [["Caution", doubt] for doubt in doubts]


def not_mixed_rows(note: str) -> list[list[str]]:
    return [["Not mixed", note]] if note else []


def _from_new(rows: Sequence[Candidate | None]) -> list[list[str]]:
    """The note on a column of reliabilities. Under fixed laws, which have no mean life, it needs none."""
    in_time = any(row and row.reliability is not None and row.mttf is not None for row in rows)
    return [["reliability", phrases.FROM_NEW]] if in_time else []


def _columns(
    rows: Sequence[Candidate | None],
    units: Units,
    aim: Aim | None = None,
    in_words: Callable[[Mapping[Any, int]], str] = phrases.allocation,
) -> list[_Column]:
    """The figures that apply to these candidates. Spares that are too many for a column each are `in_words`."""
    known = [row for row in rows if row]

    def column(heading: Any, cell: Callable[[Candidate], Any], *, ragged: bool = False) -> _Column:
        return _Column(heading, [cell(row) if row else "-" for row in rows], ragged)

    has_parts = any(row.parts for row in known)
    if known and len(known[0].spares) <= (_MOST_PARTS_COLUMNS if has_parts else _MOST_SPARES_COLUMNS):
        columns = [column(_heading(name, known[0]), partial(_holding, name)) for name in known[0].spares]
    else:
        columns = [
            column(
                "parts and spares" if has_parts else "spares", lambda row: in_words(row.spares), ragged=True
            )
        ]
    if any(row.cost_rate is not None for row in known):
        columns.append(column(units.of_time.heading("replace at"), lambda row: phrases.age(row.replace_at)))
        columns.append(column(units.of_cost_rate.heading("cost rate"), lambda row: figure(row.cost_rate)))
    if any(row.purchase for row in known):
        columns.append(column(units.of_money.heading("purchase"), lambda row: figure(row.purchase)))
    if any(row.reliability is not None for row in known):
        columns.append(column("reliability", lambda row: phrases.probability(row.reliability)))
    if any(row.mttf is not None for row in known):
        columns.append(column(units.of_time.heading("MTTF"), lambda row: figure(row.mttf)))
    columns += [column(name, partial(_use, name)) for name in (known[0].uses if known else ())]
    if (
        aim
        and known
        and (heading := aim.unit.heading(aim.reported_noun)) not in [each.heading for each in columns]
    ):
        columns.append(column(heading, lambda row: figure(aim.reported(row))))
    if any(row.equivalent > 1 for row in known):
        columns.append(column("equal plans", lambda row: f"{row.equivalent:,}"))
    return columns


def _heading(name: Any, row: Candidate) -> Any:
    """Beside whole banks, a bare number could be taken for units."""
    return f"{name} spares" if row.parts and name not in row.parts else name


def _holding(name: Any, row: Candidate) -> str:
    return phrases.holdings(row.spares)[name]


def _use(name: str, row: Candidate) -> str:
    return figure(row.uses[name])


def _from_columns(title: str, columns: list[_Column]) -> Table:
    columns = sorted(columns, key=lambda column: column.ragged)
    rows = [list(row) for row in zip(*(column.cells for column in columns), strict=True)]
    return Table(title, rows, [column.heading for column in columns], ragged=columns[-1].ragged)


def candidates(plan: Solution, most: int = 12) -> Table:
    """One row for each set of plans that are equal by a symmetry of the system."""

    def against_the_best(spares: Mapping[Any, int]) -> str:
        changes = phrases.changes(spares, plan.best.spares)
        return f"as the best, but {changes}" if changes else phrases.allocation(spares)

    rows = distinct_candidates(plan)
    more = f" (the first {most})" if len(rows) > most else ""
    twins = "; plans that are equal by symmetry share a row" * any(row.equivalent > 1 for row in rows[:most])
    return _from_columns(
        f"Candidates, best first{more}{twins}",
        _columns(rows[:most], units_of(plan), aim_of(plan), against_the_best),
    )


def front_tables(front: ParetoFront) -> list[Table]:
    doubt = phrases.doubt(front.estimated, front.proven)
    units = units_of(front)
    title = f"The front for time {figure(front.at, units.of_time)}, from cheapest to most reliable{doubt}"
    notes = _from_new(front.points) + [["Caution", caution] for caution in cautions_on(front)]
    notes += not_mixed_rows(unmixed_note(front))
    if not front.proven and not front.estimated:
        notes.append(["Caution", f"{phrases.STOPPED}: points may be missing or beaten; {remedy_of(front)}"])
    shown = [_from_columns(title, _columns(front.points, units))]
    return [*shown, Table("", notes, words=2)] if notes else shown


def _review_columns(rows: Sequence[SweepRow], units: Units) -> list[_Column]:
    """What the search leaves out of each row's best, as far as it applies to any."""
    best, coupled = [row.best for row in rows], [row.if_coupled for row in rows]
    columns = []
    for heading, sources, name, text in (
        ("worst span", best, "worst_reliability", phrases.probability),
        (units.of_cost_rate.heading("cost if coupled"), coupled, "cost_rate", figure),
        ("reliability if coupled", coupled, "reliability", phrases.probability),
    ):
        values = [getattr(source, name, None) for source in sources]
        if any(value is not None for value in values):
            columns.append(_Column(heading, [text(value) for value in values]))
    return columns


def sweep_tables(sweep: SweepResult) -> list[Table]:
    rows, units, aim = sweep.rows, units_of(sweep), aim_of(sweep)
    values = [
        _Column(units.of_key(key).heading(key), [row.values[key] for row in rows]) for key in rows[0].values
    ]
    losses = ["infeasible" if row.kept_feasible is False else figure(row.regret) for row in rows]
    chosen = [row.best and row.best.spares for row in rows]
    changes = ["*" if now != before else "" for before, now in itertools.pairwise([chosen[0], *chosen])]
    columns = [
        *values,
        *_columns([row.best for row in rows], units, aim),
        _Column(aim.unit.heading("loss if kept"), losses),
    ]
    if gap := widest_gap(sweep):
        columns.append(_Column("gap", [phrases.percent(row.gap) if row.gap else "-" for row in rows]))
    columns.append(_Column("", changes))
    choice = "parts and spares" if any(row.best and row.best.parts for row in rows) else "spares"
    notes = [["*", f"the best {choice} differ from the row above"]] if any(changes) else []
    if first := next((row.kept.spares for row in rows if row.kept), None):
        notes.append(
            ["loss if kept", f"the rise in {aim.noun} from keeping the {choice} {phrases.allocation(first)}"]
        )
    notes += _from_new([row.best for row in rows])
    if any(row.if_coupled for row in rows):
        meaning = "the row's spares and age, if the common cause reaches the spares too"
        if accounting_of(sweep) != "exact":
            meaning += "; by exact accounting, so not to be held against the paper's cost rate"
        notes.append(["if coupled", meaning])
    for row in rows:
        remarks = [row.problem] if row.problem else row.cautions
        which = ", ".join(phrases.setting(key, value, units) for key, value in row.values.items())
        notes += [[which, remark] for remark in remarks]
    notes += not_mixed_rows(unmixed_note(sweep))
    notes += doubt_rows(sweep.estimated, gap, aim, remedy_of(sweep))
    shown = [_from_columns("The best choice for each value", columns)]
    if reviews := _review_columns(rows, units):
        shown.append(_from_columns("What these figures leave out", [*values, *reviews]))
    return [*shown, Table("", notes, words=2)]


def kept_table(rows: Mapping[float, Candidate | None], units: Units) -> Table:
    """One plan's figures by Kendall's tau."""
    figures = _columns(list(rows.values()), units)
    headings = (units.of_cost_rate.heading("cost rate"), "reliability", units.of_time.heading("MTTF"))
    wanted = [column for column in figures if column.heading in headings]
    return _from_columns("The plan, unchanged", [_Column("Kendall's tau", list(rows)), *wanted])
