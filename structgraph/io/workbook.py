"""The cells of an xlsx workbook, as the text that a spreadsheet shows."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any
from xml.parsers import expat

from .._util.caps import check_cap
from .._util.errors import InputError, StructgraphError
from .._util.extras import require
from .source import Source
from .syntax import xml_parser

_LAST_ROW = 2**20
"""The last row that a spreadsheet has."""


class Unusable(str):
    """In place of a cell that has lost its value: what it holds instead."""


class Percentage(str):
    """The plain number of a cell that is shown as a percentage: 0.02 for 2%."""


def is_workbook(source: Source) -> bool:
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "this is an old or a locked Excel file. Save it as xlsx without a password, or as CSV."
        )
    return source.data.startswith(b"PK\x03\x04")


def sheets(source: Source) -> Iterator[tuple[str, Iterator[tuple[int, list[str]]]]]:
    """Each sheet's name, and its numbered rows."""
    openpyxl = require("openpyxl", "reading an xlsx file")
    with _guarded():
        _check_parts(source)
        # One view has the values that were last shown, and the other tells an empty cell from a formula.
        shown, typed = (
            openpyxl.load_workbook(
                io.BytesIO(source.data), read_only=True, data_only=values, keep_links=False
            )
            for values in (True, False)
        )
        pairs = list(zip(shown.worksheets, typed.worksheets, strict=True))
    for values, formulas in pairs:
        yield values.title, _rows(values, formulas)


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (StructgraphError, MemoryError):
        raise
    except Exception as error:  # zipfile and openpyxl raise errors of a dozen kinds on a damaged file.
        raise InputError(
            f"this isn't a sound xlsx file ({error}). Save it again as xlsx, or as CSV."
        ) from None


def _check_parts(source: Source) -> None:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        check_cap("unzipped, the file has more bytes", size, source.caps, "file_size")
        for part in archive.infolist():
            # A picture is no XML, and openpyxl reports the broken parts that matter.
            with archive.open(part) as stream, suppress(expat.ExpatError):
                xml_parser(source.caps).ParseFile(stream)


def _rows(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    with _guarded():
        # Some programs state a sheet's size wrongly, and openpyxl would stop there.
        values.reset_dimensions()
        formulas.reset_dimensions()
        for number, (cells, typed) in enumerate(zip(values.rows, formulas.values, strict=True), 1):
            if number > _LAST_ROW:
                raise ValueError("it has more rows than a sheet can")
            yield number, [_text(cell, entry) for cell, entry in zip(cells, typed, strict=True)]


def _text(cell: Any, typed: object) -> str:
    value = cell.value
    if value is None:
        uncomputed = typed is not None and cell.data_type == "n"
        return Unusable("a formula that was never computed") if uncomputed else ""
    if cell.data_type == "e":
        return Unusable(f"the error {value}")
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if cell.is_date:
        return Unusable(f"the date or time {value}")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and re.search(r"[0#] ?%", cell.number_format):
        return Percentage(value)
    if isinstance(value, int | float) and value == int(value):
        # The number 7 in the format 000 is the name 007.
        return str(int(value)).zfill(len(cell.number_format) if re.fullmatch("0+", cell.number_format) else 0)
    # The number 1.1 in the format 0.00 is the name 1.10; but a format must not round digits away.
    if isinstance(value, float) and (places := re.fullmatch(r"0\.(0+)", cell.number_format)):
        shown = f"{value:.{len(places[1])}f}"
        return shown if float(shown) == value else str(value)
    return str(value)
