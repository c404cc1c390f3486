"""The columns and attributes that could change the answer, but aren't read. None is passed over in silence."""

import re
from collections.abc import Collection, Mapping

from ..._util.checks import quote
from ..decoding import squeezed, words
from ..source import LAW_OF, Source
from .columns import NUMBER

_COUNTS = re.compile(
    r"\b(qty|quantit\w+|counts?|pcs|pieces|anzahl|menge|stk|circuits|multiplicity)\b|^(n|units)$|"
    r"^(n|no|nr|num|number) \D"
)
_REDUNDANCY = re.compile(
    r"\b(redundan\w+|parallel|spares?|stock|stand ?by|dormancy|voting|votes?|[km] oo n|[km]oon|required|"
    r"beta ?factor|ccf\w*|common ?cause\w*|shock)\b"
)
_OF_A_LAW = re.compile(r"\b(shape|beta|β|location|duty|length|factor|mttr|mdt|repair|proof|coverage)\b")
"""These matter only over numbers, and beside a lifetime that is read from a column."""
_NOTHING = {"0", "no", "n", "false", "none", "-", "n/a"}


def tell_of_unread(source: Source, columns: Mapping[str, Collection[str]]) -> None:
    """`columns` has the values under each heading that `param` doesn't name."""
    has_laws = not LAW_OF.keys().isdisjoint(source.reading.param or ())
    for heading, values in columns.items():
        name = words(heading)
        amounts = [value for value in values if NUMBER.match(value) and not re.fullmatch("1([.,]0*)?", value)]
        if squeezed(heading) == squeezed(str(source.reading.type_from)):
            continue
        if _REDUNDANCY.search(name) and not _NOTHING.issuperset(map(str.casefold, values)):
            fix = "Draw redundant units in the graph, and give stock, standby and groups in a system file."
        elif _COUNTS.search(name) and amounts:
            fix = (
                "Each part counts once. If it gives units in series, name it with --param quantity=COLUMN; draw "
                "redundant ones in the graph."
            )
        elif has_laws and _OF_A_LAW.search(name) and amounts:
            fix = "Lifetimes rest only on the columns that --param names, and nothing is repaired."
        else:
            continue
        source.assume(f"the column {quote(heading)} was not read, though it could change the answer. {fix}")
