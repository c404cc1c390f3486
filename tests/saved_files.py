"""One small network in each format, and the ways in which text is saved."""

import io
import json

import openpyxl

ROWS = [
    ["id", "from", "to", "type"],
    ["L1", "s", "Pümpe 1", "cable"],
    ["L2", "s", "NA", "cable"],
    ["L3", "Pümpe 1", "007", "pipe"],
    ["L4", "NA", "007", "pipe"],
    ["L5", "007", "t", "cable"],
    ["L6", "007", "t", "cable"],
]
NODES = ["s", "Pümpe 1", "NA", "007", "t"]
TYPES = {"cable": {"L1", "L2", "L5", "L6"}, "pipe": {"L3", "L4"}}
PATHS = {frozenset([*way, last]) for way in (("L1", "L3"), ("L2", "L4")) for last in ("L5", "L6")}


def text(rows, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in rows)


def xlsx(rows, **other_sheets):
    book = openpyxl.Workbook()
    for sheet, content in [
        (book.active, rows),
        *((book.create_sheet(k), v) for k, v in other_sheets.items()),
    ]:
        for row in content:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def each(template, rows):
    return "".join(template.format(*row) + "\n" for row in rows)


_NODES = [[node] for node in NODES]
FILES = {
    "csv": text(ROWS),
    "tsv": text(ROWS, "\t"),
    "txt": "# a plant\n" + each("\"{1}\" \"{2}\" {{'id': '{0}', 'type': '{3}'}}", ROWS[1:]),
    "toml": "[links]\n"
    + each('{} = ["{}", "{}"]', ROWS[1:])
    + each("[types.{}]\ncomponents = {}", [(k, sorted(v)) for k, v in TYPES.items()]),
    "graphml": '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<key id="k" for="edge" attr.name="type"/><graph edgedefault="undirected">\n'
    + each('<node id="{}"/>', _NODES)
    + each('<edge id="{}" source="{}" target="{}"><data key="k">{}</data></edge>', ROWS[1:])
    + "</graph></graphml>",
    "gml": "graph [\n"
    + each('node [ id "{}" ]', _NODES)
    + each('edge [ id "{}" source "{}" target "{}" type "{}" ]', ROWS[1:])
    + "]",
    "dot": "graph {\n" + each('"{1}" -- "{2}" [id={0}, type={3}];', ROWS[1:]) + "}",
    "json": json.dumps(
        {
            "nodes": [{"id": node} for node in NODES],
            "links": [dict(zip(["id", "source", "target", "type"], row, strict=True)) for row in ROWS[1:]],
        },
        ensure_ascii=False,
        indent=1,
    ),
}
SAVED = {
    "plain": lambda text: text.encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16-unmarked": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank-lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "decomposed": lambda text: text.replace("ü", "u\u0308", 1).encode(),
}
