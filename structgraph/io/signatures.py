"""Signatures read from JSON, or from a table with a column for each type and then Probability."""

import itertools
import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .._util.caps import Caps, check_cap
from .._util.checks import listing, quote
from .._util.errors import InputError
from .._util.text import printable
from ..signature.given import from_dict, from_table
from ..signature.table import SignatureTable
from .decoding import clean, squeezed
from .rows import TOP, Row, overflows, read_rows
from .source import Source
from .syntax import parse_json
from .tables import FORMULA_STARTS
from .workbook import is_workbook

_DECIMAL = re.compile(
    r"([+-]?(?:[0-9]{1,400}[.,]?[0-9]{0,400}|[.,][0-9]{1,400})(?:[eE][+-]?[0-9]{1,3})?) ?(%?)"
)
_FRACTION = re.compile(r"([0-9]{1,2000}) ?/ ?(0{0,9}[1-9][0-9]{0,2000})")
_COUNT = re.compile(r"([0-9]{1,9})(?:[.,]0*)?")


def read_signature(source: Source, types: Sequence[str] = ()) -> SignatureTable:
    """The signature in a file; if `types` are given, with these as its axes."""
    if not is_workbook(source) and source.text.lstrip().startswith("{"):
        return from_json(parse_json(source.text, source.caps), source.caps, types)
    return from_rows(source, read_rows(source, is_header, is_header), types)


def from_json(saved: Any, caps: Caps, types: Sequence[str] = ()) -> SignatureTable:
    _check_cells(saved.get("phi"), caps)
    signature = from_dict(saved)
    if not types or tuple(types) == signature.types:
        return signature
    order = _order(signature.types, types)
    tables = {
        key: np.array(saved[key], object).transpose(order).tolist()
        for key in ("phi", "counts", "complement", "stderr")
        if key in saved and np.array(saved[key], object).ndim == len(order)
    }
    return from_dict(saved | tables | {"types": list(types), "sizes": [signature.sizes[at] for at in order]})


def from_lists(values: Any, types: Sequence[str], caps: Caps) -> SignatureTable:
    """A system file's nested lists, in which text such as "1/9" is exact; or the table that JSON would hold."""
    if isinstance(values, dict):
        return from_json(values, caps, types)

    def exact(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(exact, value))
        return _probability("signature", value) if isinstance(value, str) else value

    _check_cells(values, caps)
    return from_table(exact(values), types)


def _check_cells(values: Any, caps: Caps) -> None:
    cells = 1
    while isinstance(values, list) and values:
        cells, values = cells * len(values), values[0]
    check_cap("the signature has more cells", cells, caps, "table_cells")


def is_header(row: Row) -> bool:
    return len(row.filled) > 1 and any(map(_is_probability, row.cells))


def _is_probability(heading: str) -> bool:
    return squeezed(heading) in ("probability", "phi")


def refuse_partial(rows: list[Row]) -> None:
    """Refuse what is a signature but for a column: no list of links has every count from 0 in every way."""
    if len(rows[0].filled) == 1 and _is_probability(rows[0].filled[0]) and len(rows[-1].filled) == 1:
        raise InputError(
            "this looks like a signature, but no column counts the working components. Add one for each type."
        )
    headed = not all(map(_DECIMAL.fullmatch, rows[0].filled))
    start = 1 if headed and not rows[0][0] else 0  # R's row names.
    body = [row.cells[start:] for row in rows[headed:]]
    width = len(body[0]) if body else 0
    if len(body) < 2 or width < (2 if headed else 3) or any(len(cells) != width for cells in body):
        return
    if not any(all(re.fullmatch(r"0([.,]0*)?", cell) for cell in cells) for cells in body):
        return
    for types in (width, width - 1):
        counts = {tuple(cells[:types]) for cells in body}
        if all(re.fullmatch("[0-9]{1,9}", cell) for cells in counts for cell in cells):
            full = math.prod(max(map(int, axis)) + 1 for axis in zip(*counts, strict=True))
            chances = types > 1 or all(
                re.fullmatch(r"[01]|0[.,]\d*|1[.,]0*|\d+/\d+", row[-1]) for row in body
            )
            if full == len(counts) == len(body) and chances:
                raise InputError(
                    "this looks like a signature, but no column is headed Probability. It needs that one, "
                    "after one for each type. If the rows are links, give --columns FROM,TO."
                )


def from_rows(source: Source, rows: list[Row], types: Sequence[str] = ()) -> SignatureTable:
    top = next((at for at, row in enumerate(rows[:TOP]) if is_header(row)), None)
    if top is None:
        raise InputError(
            "no row heads the columns. Add one with the name of each type, and then Probability."
        )
    header, body = rows[top], []
    last = max(at for at, cell in enumerate(header.cells) if _is_probability(cell))
    for row in rows[top + 1 :]:
        if not _COUNT.fullmatch(row.filled[0]) and (row.is_total or row.is_units or len(row.filled) == 1):
            source.assume(f"{row} was skipped as a total, a note or units.")
        elif row.cells != header.cells:
            body.append(row)
    # R's write.table gives its column of row names no cell in the header.
    if body and all(
        len(row.cells) == len(header.cells) + 1 and row[0] == str(at) for at, row in enumerate(body, 1)
    ):
        header, last = Row(header.number, ["", *header.cells]), last + 1
    errors = [at for at, cell in enumerate(header.cells) if squeezed(cell) == "stderr"][-1:]
    columns = [at for at in range(last) if at not in errors and _is_type(source, header, body, at)]
    # Columns after Probability are remarks, unless the rows can't be told apart without them.
    if len({tuple(row[at] for at in columns) for row in body}) < len(body):
        later = (at for at in range(last + 1, len(header.cells)) if at not in errors)
        columns += [at for at in later if _is_type(source, header, body, at)]
    if not columns:
        raise InputError(
            "no column beside Probability counts working components. Add one for each type; or, if the rows "
            "are links, give --columns FROM,TO."
        )
    names = [_as_written(header[at]) for at in columns]
    if types:
        columns, names = [columns[at] for at in _order(names, types)], list(types)
    cells: dict[tuple[int, ...], Any] = {}
    for row in body:
        if overflows(source, header, row):
            raise InputError(
                f"{row} has more cells than the header. With decimal commas, part cells by semicolons."
            )
        counts = [_COUNT.fullmatch(row.usable(at)) for at in columns]
        if len(cell := tuple(int(count[1]) for count in counts if count)) < len(counts):
            raise InputError(f"{row} needs a whole number of working components for each type. Mend it.")
        if cell in cells:
            raise InputError(
                f"{row} repeats the numbers of an earlier row. Keep one of the two, or add the column of the "
                "type that the signature lacks."
            )
        cells[cell] = [_probability(f"row {row.number}", row.usable(at)) for at in (last, *errors)]
    shape = [max(axis) + 1 for axis in zip(*cells, strict=True)]
    check_cap("the signature has more cells", math.prod(shape), source.caps, "table_cells")
    values = []
    for cell in itertools.product(*map(range, shape)):
        if cell not in cells:
            counted = ", ".join(f"{name} = {count}" for name, count in zip(names, cell, strict=True))
            raise InputError(f"there is no row for {counted}. Give every row, those with probability 0 too.")
        values.append(cells[cell])
    phi, *stderr = (column.reshape(shape).tolist() for column in np.array(values, object).T)
    return from_table(phi, names, "table", *stderr)


def _is_type(source: Source, header: Row, body: list[Row], at: int) -> bool:
    """Row names and remarks are no types. With several types, no count is in just one row."""
    cells = [row[at] for row in body]
    if not header[at] or header[at].startswith("Unnamed: "):
        if len(set(cells)) in (1, len(cells)):
            return False
        raise InputError(f"column {at + 1} has no heading. Give it the name of its type.")
    numbering = cells == [str(number + 1) for number in range(len(cells))]
    if numbering or not any(map(_COUNT.fullmatch, cells)):
        source.assume(
            f"the column {quote(header[at])} was ignored, since it doesn't count components from 0."
        )
        return False
    return True


def _as_written(heading: str) -> str:
    """Undo the apostrophe that keeps a name from being a formula."""
    return heading[1:] if heading[0] == "'" and heading[1:].lstrip().startswith(FORMULA_STARTS) else heading


def _order(in_table: Sequence[str], wanted: Sequence[str]) -> list[int]:
    for form in (str, clean, lambda name: clean(printable(name, keep="\t\n")).casefold()):
        names = list(map(form, in_table))
        if len(set(names)) == len(names) and sorted(names) == sorted(map(form, wanted)):
            return [names.index(form(name)) for name in wanted]
    raise InputError(
        f"its types are {listing(in_table)}, but the system file has {listing(wanted)}. Name them alike."
    )


def _probability(place: str, text: str) -> Decimal | Fraction:
    if match := _DECIMAL.fullmatch(text):
        sign, digits, exponent = Decimal(match[1].replace(",", ".")).as_tuple()
        return Decimal((sign, digits, int(exponent) - 2 * len(match[2])))
    if match := _FRACTION.fullmatch(text):
        return Fraction(int(match[1]), int(match[2]))
    raise InputError(f"{place} has {quote(text)} as a probability. Write a number, such as 0.25 or 1/4.")
