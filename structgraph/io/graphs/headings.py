"""The headings by which a table's columns are known."""

import re

from ..._util.errors import InputError
from ..decoding import squeezed, words
from ..rows import Row

LINK_TYPES = ("type", "componenttype", "linktype", "edgetype", "types", "typ")
# Beside links these are as likely to be remarks, or to be about the nodes.
TYPES = (*LINK_TYPES, "nodetype", "kind", "class", "category")
LINK_NAMES = (
    "component",
    "id",
    "uid",
    "linkid",
    "edgeid",
    "lineid",
    "branchid",
    "link",
    "edge",
    "line",
    "branch",
    "name",
    "linkname",
    "label",
)
_PART = "(?:node|bus|vertex|site|station|junction|component|point|end|knoten)"
_NOUN = f"{_PART}?(?:id|name|no|number|num|nr|label)?"
_STARTS = (
    "from|source|src|start|origin|orig|begin|tail|upstream|parent|predecessor|von|quelle|van|de|desde|origen|"
    "inlet"
)
_ENDS = (
    "to|target|tgt|sink|dst|dest|destination|end|finish|head|downstream|child|successor|"
    "nach|ziel|naar|vers|hasta|destino|outlet"
)
_SURE = [
    re.compile(f"{_NOUN}(?:{side}){_NOUN}|{letter}{_PART}") for side, letter in ((_STARTS, "f"), (_ENDS, "t"))
]
# These head columns, but are just as good as names of nodes.
_DOUBTFUL = re.compile(f"({_PART}?|[nv])([01aiux])(id|name)?")
_NEXT = {"0": "1", "1": "2", "a": "bz", "i": "j", "u": "v", "x": "y"}
# Rival columns are tried in pairs, so a row of thousands must not be taken whole.
_MOST_RIVALS = 9


def end_columns(row: Row, *, strict: bool = False) -> tuple[int, int] | None:
    """The columns that this row heads as a link's two ends. If `strict`, rival columns are an error."""
    names = [squeezed(cell) for cell in row.cells]
    starts, ends = ([at for at, name in enumerate(names) if side.fullmatch(name)] for side in _SURE)
    if not (starts and ends):
        return None
    pairs = [(a, b) for a in starts[:_MOST_RIVALS] for b in ends[:_MOST_RIVALS] if a != b]
    if len(pairs) > 1:
        # Beside "From" and "To", a "Source" is where the data came from, and an "End" a date.
        plain = [
            (a, b) for a, b in pairs if "from" in words(row[a]).split() and "to" in words(row[b]).split()
        ]
        pairs = plain or [(a, b) for a, b in pairs if (names[a], names[b]) == ("source", "target")] or pairs
    if len(pairs) > 1 and strict:
        raise InputError(
            f"in {row}, several columns could be a link's ends. Choose two with --columns FROM,TO."
        )
    return pairs[0] if pairs else None


def doubtful_columns(row: Row) -> tuple[int, int] | None:
    """The columns of headings such as "node1" and "node2", or "u" and "v"."""
    names = [squeezed(cell) for cell in row.cells]
    present = set(names)
    for at, name in enumerate(names):
        if (match := _DOUBTFUL.fullmatch(name)) and not name.isdigit():
            for mark in _NEXT[match[2]]:
                if (partner := f"{match[1]}{mark}{match[3] or ''}") in present:
                    return at, names.index(partner)
    return None


def column_of(row: Row, headings: tuple[str, ...]) -> int | None:
    """The column under the first of these headings that the row has."""
    names = [squeezed(cell) for cell in row.cells]
    for heading in headings:
        if names.count(heading) > 1:
            raise InputError(f'{row} has two columns headed "{heading}". Rename one of them.')
        if heading in names:
            return names.index(heading)
    return None


def type_side(heading: str) -> int | None:
    """0 for a heading such as "from type", and 1 for "to type": the end whose type the column gives."""
    name = squeezed(heading)
    rest = name.removesuffix("type") if name.endswith("type") else name.removeprefix("type")
    return next(
        (end for end, side in enumerate(_SURE) if rest not in (name, "node") and side.fullmatch(rest)), None
    )
