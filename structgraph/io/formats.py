"""The formats that can be read, and how a file's format is told."""

import re
from collections.abc import Callable

from .._util.checks import choice
from .._util.errors import InputError
from ..signature.table import SignatureTable
from .foreign import refuse_binary, refuse_foreign_text
from .graphs.dot import read_dot
from .graphs.edgetable import read_edge_table
from .graphs.gml import read_gml
from .graphs.graph import Asked, Graph
from .graphs.graphml import read_graphml
from .graphs.headings import doubtful_columns, end_columns
from .graphs.matrix import find_matrix, read_matrix
from .graphs.nodelink import read_node_link, says_direction
from .rows import TOP, Row, read_rows
from .signatures import from_json, from_rows, is_header, refuse_partial
from .source import Source
from .syntax import parse_json
from .trees.document import TreeDocument
from .trees.galileo import read_galileo
from .trees.openpsa import read_open_psa
from .workbook import is_workbook

Reader = Callable[[Source, Asked], Graph | SignatureTable]
TREES: dict[str, Callable[[Source, str | None], TreeDocument]] = {
    "openpsa": read_open_psa,
    "galileo": read_galileo,
}
"""The readers of fault trees. Each takes the name of the top, if the user gave one."""


def _table(source: Source, asked: Asked) -> Graph | SignatureTable:
    rows = read_rows(source, lambda row: end_columns(row) or is_header(row), is_header)
    for row in rows[:TOP] if source.reading.columns is None else ():
        if is_header(row) and not end_columns(row):
            # Two types may be called A and B, as a link's ends may. But no link leads from 0 to 0.
            ends = doubtful_columns(row)
            if not ends or any({other[end] for end in ends} <= {"0", "0.0"} for other in rows):
                return from_rows(source, rows)
    if source.reading.columns is None:
        if matrix := find_matrix(rows, stated=False):
            return read_matrix(source, matrix, asked.directed)
        if not any(map(end_columns, rows[:TOP])):
            refuse_partial(rows)
    return read_edge_table(source, rows, asked.terminals)


def _matrix(source: Source, asked: Asked) -> Graph:
    matrix = find_matrix(read_rows(source, lambda _: False), stated=True)
    assert matrix is not None
    return read_matrix(source, matrix, asked.directed)


def _json(source: Source, asked: Asked) -> Graph | SignatureTable:
    document = parse_json(source.text, source.caps)
    if isinstance(document, dict) and ("phi" in document or document.keys() >= {"types", "sizes"}):
        return from_json(document, source.caps)
    graph = read_node_link(source, document)
    if asked.directed is None and not says_direction(document):
        source.assume(
            "Cytoscape's arrowheads belong to its style, so links were taken as two-way unless their data say "
            "otherwise. If they lead from source to target, give --directed."
        )
    return graph


_COMMENTS = r"(?:\s++|#[^\n]*+|//[^\n]*+|/\*(?:[^*]|\*(?!/))*+\*/)*+"
_XML_PROLOG = r"(?:\s++|<\?[^>]*+>|<!--(?:[^-]|-(?!->))*+-->|<!DOCTYPE[^\[>]*+(?:\[[^\]]*+\]\s*+)?>)*+"
# Each format's suffixes, how its text starts where the suffix doesn't tell, and its reader if it holds a graph.
FORMATS: dict[str, tuple[str, str, Reader | None]] = {
    "openpsa": (".opsa", rf"{_XML_PROLOG}<(?:\w+:)?(?:opsa-mef|open-psa)\b", None),
    "galileo": (
        ".dft",
        rf'{_COMMENTS}(?:"[^;]*+;{_COMMENTS})*+toplevel\s++(?:"[^"\n]*+"|[\w.-]++)\s*+;',
        None,
    ),
    "graphml": (".graphml .xml", r"\s*<", lambda source, _: read_graphml(source)),
    "gml": (
        ".gml",
        rf"{_COMMENTS}(?:(?:Creator|Version)\b[^\n]*+\s*+)*+graph\s*\[",
        lambda source, _: read_gml(source),
    ),
    "dot": (
        ".dot .gv",
        rf"(?i){_COMMENTS}(?:strict\s+)?(?:di)?graph\b[^\n{{]*+\s*\{{",
        lambda source, _: read_dot(source),
    ),
    "json": (".json .cyjs", r"\s*(?:\{|\[\s*\{)", _json),
    "toml": (".toml", rf"""(?!\s*sep=){_COMMENTS}(?:\[|[\w"'. \t-]++=)""", None),
    "table": (".csv .tsv .tab .xlsx .xlsm .edges .edgelist", "", _table),
    "matrix": ("", "", _matrix),
}
_FIRST_KEYS = "format|name|time_unit|currency|edges|sources?|at_least|top"
# Starts that leave no doubt, whatever the suffix.
_SURE = {
    "openpsa": FORMATS["openpsa"][1],
    "galileo": FORMATS["galileo"][1],
    "graphml": r"\s*<(?:\?xml|graphml)\b",
    "gml": FORMATS["gml"][1],
    "dot": FORMATS["dot"][1] + "(?!['}])",  # As networkx ends the line of a link.
    "json": r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:',
    "toml": rf"{_COMMENTS}(?:(?:{_FIRST_KEYS}) *= *[\[\"\d]|\[types\.|\[gates\])",
}


def format_of(source: Source) -> str:
    if source.reading.format is not None:
        return choice("format", source.reading.format, FORMATS)
    refuse_binary(source)
    if is_workbook(source):
        return "table"
    suffix = source.path.suffix.lower()
    named = next((name for name, (suffixes, _, _) in FORMATS.items() if suffix in suffixes.split()), None)
    sure = next((name for name, start in _SURE.items() if re.match(start, source.text)), None)
    if sure in (None, "graphml", "json"):
        refuse_foreign_text(source)
    if sure:
        return sure
    if named not in (None, "table") and _starts_as_table(source.text):
        return "table"
    return named or next(name for name, (_, start, _) in FORMATS.items() if re.match(start, source.text))


def _starts_as_table(text: str) -> bool:
    """Whether the first line is plain words, two of which head a link's ends."""
    line = text.lstrip().partition("\n")[0]
    cells = re.split("[,;\t]", line)
    return not re.search(r"[<\[{#=/]", line) and end_columns(Row(0, cells)) is not None


def refuse_other_than_toml(source: Source) -> None:
    """For a file that is named as a system file, but can't be read as one."""
    if (file_format := format_of(source)) != "toml":
        suffix = "xlsx" if is_workbook(source) else FORMATS[file_format][0].split()[0][1:]
        suffix = "xml" if file_format == "openpsa" else suffix
        raise InputError(
            f"this is no system file, but looks like {suffix}. Give its name the suffix .{suffix}."
        )
