"""The rows of a table, from delimited text or a workbook."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from .._util.caps import check_cap
from .._util.checks import listing, quote
from .._util.errors import InputError
from .decoding import clean
from .source import Source
from .workbook import Percentage, Unusable, is_workbook, sheets

# The rows in which a header is looked for.
TOP = 50
# The last column that a spreadsheet has.
_LAST_COLUMN = 2**14
# The start of a file is enough to tell its delimiter, however long the file or its lines.
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 100_000, 200
_NAMED = {"tab": "\t", "\\t": "\t", "space": " "}
_QUOTED = re.compile(r'"[^"]*"|\{.*')
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\{.*|#\s.*|\S+)')
_ENTRY = re.compile(r"""['"](\w+)['"]\s*:\s*(?:'([^']*)'|"([^"]*)"|([^,}]*))""")
_ARROW = re.compile(r"<[-=]*>?|[-=]*>|--|[→⇒←⇐↔⇔⇄]")
SHEET_ERROR = re.compile(r"#(N/A|NV|NAME\?|(REF|VALUE|DIV/0|NUM|NULL|BEZUG|WERT)!)")
_TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|summe|gesamt|count|average|mean|totaal|totale)\b")


@dataclass
class Row:
    number: int
    cells: list[str]
    attributes: dict[str, str] = field(default_factory=dict)
    """What a plain edge list says of a link outside its columns."""
    spaced: bool = False
    """Whether mere spaces parted the cells, so that a name may have been split."""

    def __post_init__(self) -> None:
        self.width = len(self.cells)  # With the empty cells at its end, which cleaning drops.

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def usable(self, column: int) -> str:
        """A cell whose value matters."""
        if isinstance(cell := self[column], Unusable) or SHEET_ERROR.fullmatch(cell):
            raise InputError(
                f"row {self.number}, column {column + 1} holds {cell}. Type the value in as text."
            )
        return cell

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def is_total(self) -> bool:
        return bool(_TOTAL.match(self.filled[0]))

    @property
    def is_units(self) -> bool:
        """Whether this could be the row of units under a header, with nothing that counts or names."""
        return all(re.fullmatch(r"[-–—%]|\[.*\]|\(.*\)", cell) for cell in self.filled)

    def __str__(self) -> str:
        return f"row {self.number} ({listing(self.filled, 4)})"


IsHeader = Callable[[Row], object]


def overflows(source: Source, header: Row, row: Row) -> bool:
    """Whether a stray separator may have pushed cells to the right, which can't happen in a workbook."""
    return len(row.cells) > header.width and not is_workbook(source)


def read_rows(source: Source, is_header: IsHeader, of_signature: IsHeader = lambda _: False) -> list[Row]:
    """The rows that hold anything, cleaned. A known header tells which sheet or delimiter is meant.

    There may be a row for each link that the caps allow or, under a signature's header, for each cell.
    """
    read = partial(_rows, source, of_signature)
    rows = _sheet(source, is_header, read) if is_workbook(source) else read(_delimited(source, is_header))
    if not rows:
        raise InputError("the file is empty. Check that it is the right one.")
    return rows


def _rows(source: Source, of_signature: IsHeader, records: Iterator[Row]) -> list[Row]:
    rows: list[Row] = []
    cells = 0
    for row in records:
        cells += row.width
        check_cap("the table has more cells", max(len(rows), cells // 16), source.caps, "table_cells")
        if len(rows) == source.caps.links + TOP and not any(map(of_signature, rows[:TOP])):
            check_cap("the file has more links", len(rows), source.caps, "links")
        if row.width > _LAST_COLUMN:
            raise InputError(
                f"row {row.number} has more cells than a sheet has columns. Check its line ends."
            )
        row.cells = [
            cell if isinstance(cell, Unusable | Percentage) else cell and clean(cell) for cell in row.cells
        ]
        while row.cells and not row.cells[-1]:
            row.cells.pop()
        if row.cells:
            rows.append(row)
    return rows


def _sheet(source: Source, is_header: IsHeader, rows_of: Callable[[Iterator[Row]], list[Row]]) -> list[Row]:
    unread = {name: (Row(*row) for row in rows) for name, rows in sheets(source)}
    if (wanted := source.reading.sheet) is not None:
        for name in sorted(unread, key=lambda name: name != wanted):
            if clean(name).casefold() == clean(wanted).casefold():
                return rows_of(unread[name])
        raise InputError(f"there is no sheet {quote(wanted)}. Give --sheet one of {listing(unread)}.")
    read = {name: rows_of(rows) for name, rows in unread.items()}
    used = [name for name in read if read[name]]
    if len(used) < 2:
        return read[used[0]] if used else []
    fit = [name for name in used if any(map(is_header, read[name][:TOP]))]
    fit = fit or [name for name in used if any(len(row.filled) > 1 for row in read[name])]
    fix = "Choose one with --sheet." if source.main else "Save the right one as a file of its own."
    if len(fit) != 1:
        raise InputError(f"the table could be on any of the sheets {listing(fit or used)}. {fix}")
    source.assume(f"of the sheets {listing(used)}, only {quote(fit[0])} was read. {fix}")
    return read[fit[0]]


def _delimited(source: Source, is_header: IsHeader) -> Iterator[Row]:
    text, delimiter = source.text, source.reading.delimiter
    if stated := re.match(r'(?i)\s*"?sep=(.)"?[,;\t ]*(?=\n|$)', text):
        text, delimiter = "\n" * stated[0].count("\n") + text[stated.end() :], delimiter or stated[1]
    delimiter = _NAMED.get(delimiter, delimiter) if delimiter else _delimiter(text, is_header)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"the delimiter must be one character, tab or space, not {quote(delimiter)}.")
    return _split(text, delimiter)


def _delimiter(text: str, is_header: IsHeader) -> str:
    lines = [line for line in text[:_SAMPLE_CHARACTERS].split("\n") if line.strip()][:_SAMPLE_LINES]
    for delimiter in "\t;,|":
        if any(
            is_header(Row(0, [clean(cell).strip('"') for cell in line.split(delimiter)]))
            for line in lines[:TOP]
        ):
            return delimiter
    bare = [_QUOTED.sub("_", line) for line in lines if not line.lstrip().startswith(("#", "%"))]
    # The comma comes last, since it may also be a decimal mark or stand in a name.
    for delimiter in "\t;|,":
        having = [line for line in bare if delimiter in line.strip(" ")]
        if 2 * len(having) > len(bare):
            spaced = delimiter == "\t" and not any(" " in line.strip() for line in having)
            aligned = spaced and len({line.count("\t") for line in bare}) > 1
            decimal = delimiter == "," and all(
                re.fullmatch(r"[^\s,]+ +[^\s,]+ +\d+,\d+\s*", line) for line in having
            )
            return " " if aligned or decimal else delimiter
    return " "


def _split(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        yield from (_spaced(number, line) for number, line in enumerate(text.split("\n"), 1) if line)
        return
    text = re.sub(rf'" +(?={re.escape(delimiter)}|\n|$)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            if cells:
                yield _with_attributes(number, cells)
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {number} can't be split into cells: {error}. Check its quotes.") from None


def _spaced(number: int, line: str) -> Row:
    if line.lstrip().startswith(("# ", "% ", "%%", "//")):
        return Row(number, [])
    cells = [quoted or word for quoted, word in _WORD.findall(line) if not re.match(r"#\s", word)]
    row = _with_attributes(number, cells)
    row.spaced = True
    if len(row.cells) > 2 and _ARROW.fullmatch(row.cells[1]):
        row.attributes["arrows"] = row.cells.pop(1)
        row.width -= 1
    return row


def _with_attributes(number: int, cells: Sequence[str]) -> Row:
    """networkx ends each line with a Python dictionary, which is picked apart and never evaluated."""
    if len(cells) > 2 and re.match(r"\{(\}|['\"])", cells[2]):
        entries = _ENTRY.findall(",".join(cells[2:]))
        return Row(number, list(cells[:2]), {key: "".join(value) for key, *value in entries})
    return Row(number, list(cells))
