"""The columns and attributes that `param` names, as numbers for each part."""

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..._util.checks import listing, quote, suggest
from ..._util.errors import InputError
from ..._util.keys import PARAM_KEYS, TYPE_KEYS
from ..._util.units import Units, symbol_of
from ..decoding import squeezed
from ..measures import TIMED, ColumnUnit, conversion, is_rate, measure_of, not_understood
from ..source import Source
from ..workbook import Percentage
from .cells import Cell, decimal_marks, read_cell
from .columns import NUMBER
from .graph import Graph
from .naming import Naming
from .typetable import TypeTable

_UNIT_COLUMN = re.compile("(.*?)(?:units?|uom)")
_OF_TIME = re.compile("(?:time|(?:failure)?rate|lambda|mt[bt]f|scale)?")


class Params:
    """A part's cell is its row's in the table of types, or else the graph file's."""

    def __init__(
        self, source: Source, graph: Graph, naming: Naming, table: TypeTable | None, rows: list[str]
    ) -> None:
        """`rows` names the part of each of the table's entries."""
        self.columns: Mapping[str, str | int] = source.reading.param or {}
        self._source, self._graph, self._naming, self._table, self._rows = source, graph, naming, table, rows
        self._spellings = {squeezed(heading): heading for heading in reversed(graph.headings)}
        self._values = self._values_by_heading()
        self._cells = {key: self._cells_of(key, column) for key, column in self.columns.items()}
        self._marks = {
            key: decimal_marks(cell for part in cells.values() for cell in part)
            for key, cells in self._cells.items()
        }
        self._measures: dict[tuple[str, str], ColumnUnit] = {}
        """By key and heading, once `settle_units` has read the headings."""

    def _values_by_heading(self) -> dict[str, set[str]]:
        """What each column and attribute holds, by the name that the user knows."""
        values: dict[str, set[str]] = {}
        for data in (*self._graph.nodes.values(), *(edge.attributes for edge in self._graph.edges)):
            for key, text in data.items():
                values.setdefault(self._spellings.get(key, key), set()).add(text)
        if self._table and self._table.header:
            for row, _, _ in self._table.entries:
                for heading, text in zip(self._table.header.cells, row.cells, strict=False):
                    values.setdefault(heading, set()).update([text] if text else [])
        return values

    def _cells_of(self, key: str, column: str | int) -> dict[str, list[Cell]]:
        graph, naming, by_part = self._graph, self._naming, dict[str, list[Cell]]()
        if self._table and key in self._table.cells:
            for name, cell in zip(self._rows, self._table.cells[key], strict=True):
                by_part.setdefault(name, []).append(cell)
        attribute = squeezed(str(column))
        # "AFR" finds the attribute "AFR (%)" too, whose signs must not be lost.
        heading = max(
            str(column), self._spellings.get(attribute, ""), key=lambda text: len(re.findall(r"\W", text))
        )
        for edge, name in naming.links.items():
            place = f"{edge.place}, attribute {quote(column)}"
            cell = Cell(place, edge.attributes.get(attribute, ""), heading=heading)
            by_part.setdefault(name, []).append(edge.cells.get(key, cell))
        for node, name in naming.nodes.items():
            place = f"node {quote(name)}, attribute {quote(column)}"
            cell = Cell(place, graph.nodes[node].get(attribute, ""), heading=heading)
            by_part.setdefault(name, []).append(cell)
        if not any(cell.text for part in by_part.values() for cell in part):
            known = self._numeric()
            others = f" Those with numbers are {listing(known, 20)}." if known else ""
            raise InputError(
                f"no column or attribute {quote(column)} has a value, so --param finds no {key} there."
                f"{suggest(column, known)}{others}"
            )
        return by_part

    def _numeric(self) -> list[str]:
        return [heading for heading, values in self._values.items() if any(map(NUMBER.match, values))]

    def unread(self) -> dict[str, set[str]]:
        """The values of the columns and attributes that no key takes its numbers from."""
        read = {
            squeezed(cell.heading) for cells in self._cells.values() for cell in next(iter(cells.values()))
        }
        read |= {squeezed(str(column)) for column in self.columns.values()}
        return {heading: values for heading, values in self._values.items() if squeezed(heading) not in read}

    def settle_units(self, stated: Units) -> Units:
        """The study's units, which the headings may have to supply. Tells what is converted or not understood."""
        for key, cells in self._cells.items():
            for heading in sorted({cell.heading for part in cells.values() for cell in part if cell.text}):
                self._measures[key, heading] = self._measure(key, heading, stated)
        named = sorted({measure.unit for measure in self._measures.values() if measure.unit})
        if stated.time is None and named[1:]:
            if not all(map(symbol_of, named)):
                raise InputError(f"the columns of --param are in {listing(named)}. Convert them to one unit.")
            named.sort(key=Units("s").length_of)
        units = replace(stated, time=stated.time or next(iter(named), None))
        for (key, heading), measure in self._measures.items():
            if (factor := conversion(heading, measure, units, rate=is_rate(key))) != 1 and key in TIMED:
                unit = f"failures {units.of_rate.text}" if is_rate(key) else units.time
                self._source.assume(
                    f"going by its heading, the column {quote(heading)} was multiplied by {float(factor):.6g} "
                    f"to give {unit}. If that is wrong, rename it."
                )
        return units

    def _measure(self, key: str, heading: str, stated: Units) -> ColumnUnit:
        measure = measure_of(heading, key, stated)
        if key in TIMED and (beside := self._units_beside(heading)):
            longer = f"{heading} ({', '.join(beside)})"
            both = measure_of(longer, key, stated)
            if measure.unit or measure.unclear:
                if both.unclear:
                    self._source.assume(
                        f"{quote(heading)} names its unit, so the column of units, with {listing(beside)}, was not "
                        "read. If that has the right unit, correct the heading."
                    )
            elif both.unclear and beside[1:]:
                raise InputError(
                    f"a column of units holds {listing(beside)}, and only one unit can hold for {quote(heading)}. "
                    "Convert its numbers to one, and name that in its heading."
                )
            elif both.unit or both.unclear:
                heading, measure = longer, both
            elif both.unknown != measure.unknown:
                self._source.assume(
                    f"in the column of units, {listing(beside, 4)} was not understood, and changed no number. Name "
                    f"the unit of {quote(heading)} in its heading."
                )
        if measure.unclear and stated.time and key in TIMED:
            like = '"rate (per 1e6 h)" or "rate (FIT)"' if is_rate(key) else '"MTBF (h)" or "MTBF (1000 h)"'
            raise InputError(
                f"in the heading {quote(heading)}, {quote(measure.unclear)} seems to name a unit or a multiplier, "
                f"but not one that is understood. Head the column as in {like}, or with no unit if it is in the "
                "time_unit."
            )
        if warning := not_understood(heading, measure):
            self._source.assume(warning)
        if key == "reliability" and measure.share != 1 and self._are_fractions(key):
            self._source.assume(
                f"no number under {quote(heading)} is above 1, so they were taken as probabilities. If they are "
                "percentages, write % after each."
            )
            return ColumnUnit()
        return measure

    def _are_fractions(self, key: str) -> bool:
        filled = (cell for part in self._cells[key].values() for cell in part if cell.text)
        cells = [cell for cell in filled if not _is_percentage(cell)]
        return bool(cells) and all(read_cell(cell, self._marks[key]) <= 1 for cell in cells)

    def _units_beside(self, heading: str) -> list[str]:
        """What a column headed "unit" or "MTBF unit" holds."""
        units = set[str]()
        for title, texts in self._values.items():
            match = _UNIT_COLUMN.fullmatch(squeezed(title))
            if match and (_OF_TIME.fullmatch(match[1]) or match[1] == squeezed(heading)):
                # The units of a power station may be called H or 1000.
                sure = match[1] or any(text[1:] and symbol_of(text) for text in texts)
                units |= {text for text in texts if sure or text.islower() or re.search(r"[^\W\d]{3}", text)}
        return sorted(units)

    def given(self, name: str) -> list[str]:
        """The keys for which this part has a cell that isn't blank."""
        return [key for key, cells in self._cells.items() if any(cell.text for cell in cells.get(name, ()))]

    def place(self, name: str, key: str) -> str:
        """Where the part's number would stand."""
        cells = self._cells[key].get(name)
        return cells[0].place if cells else f"the {quote(self.columns[key])} of {quote(name)}"

    def value(self, name: str, key: str, units: Units) -> float:
        """One of the part's `given` numbers."""
        first, *others = (cell for cell in self._cells[key][name] if cell.text)
        value = self._checked(key, first, units)
        for other in others:
            if self._checked(key, other, units) != value:
                raise InputError(
                    f"{first.place} and {other.place} give {quote(name)} two values of {key}. Keep one."
                )
        return value

    def _checked(self, key: str, cell: Cell, units: Units) -> float:
        measure = self._measures[key, cell.heading]
        percent = key == "reliability" or (is_rate(key) and measure.unit is not None)
        value: Any = read_cell(
            cell, self._marks[key], units=units if PARAM_KEYS[key].holds == "time" else None, percent=percent
        )
        factor = conversion(cell.heading, measure, units, rate=is_rate(key))
        factor /= measure.share if _is_percentage(cell) else 1
        # "5 y" has its own unit, and a huge number would overflow.
        if factor != 1 and 0 < value < 1e250 and not cell.text[-1].isalpha():
            value = float(Fraction(repr(value)) * factor)
        value = int(value) if value.is_integer() and abs(value) < 1e15 else value
        PARAM_KEYS[key].checked(f"in {cell.place}, {key}", value)
        return value  # type: ignore[no-any-return]

    def offers(self) -> dict[str, str]:
        """For a type's lifetime and prices, the flags that would take them from a likely column."""
        unread = [name for name in self._numeric() if name not in self.columns.values()]
        flags = {
            key: sorted(
                {_flag(key, name) for name in unread if re.fullmatch(declared.likely, squeezed(name))}
            )
            for key, declared in PARAM_KEYS.items()
            if declared.likely
        }
        weibull = [f"{shape} {scale}" for shape in flags["shape"][:1] for scale in flags["scale"][:1]]
        flags["lifetime"] = flags["rate"] + flags["mtbf"] + flags["reliability"] + weibull
        return {key: " or ".join(flags[key][:3]) for key in TYPE_KEYS if flags.get(key)}


def _is_percentage(cell: Cell) -> bool:
    """Such a cell is not divided again for the % in its heading."""
    return isinstance(cell.text, Percentage) or cell.text.endswith("%")


def _flag(key: str, heading: str) -> str:
    """Only a heading that is understood in full is offered by name, since "Discount rate" is no failure rate."""
    if not_understood(heading, measure_of(heading, key)):
        return f"--param {key}=COLUMN"
    return f"--param {key}={heading if heading.isidentifier() else quote(heading)}"
