"""Numbers in cells, with either decimal mark and with or without marks between thousands."""

import math
import re
from collections.abc import Iterable

from ..._util.checks import quote
from ..._util.errors import InputError

_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:\d+|[1-9]\d{{0,2}}([{other} '’])\d{{3}}(?:\1\d{{3}})*|(?=[{mark}]\d))"
        rf"(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
DATE = re.compile(
    r"(?i)the date or time .*|\d{1,4}([-/.])\d{1,2}\1\d{1,4}\b.*|\d{1,2}[-. ]+[a-zä]{3,9}[-. ]+\d{2,4}\b.*|"
    r"[a-z]{3,9}\.? \d{1,2},? \d{4}\b.*"
)


def value(text: str, mark: str) -> float:
    """The number, given the decimal mark; NaN if it is none."""
    if _is_bare(text, mark):
        return float(text.replace(",", "."))
    return float(text.translate(_PLAIN[mark])) if _FORMS[mark].fullmatch(text) else math.nan


def hours(text: str) -> float:
    """A duration as a spreadsheet shows it, such as 410:30:00; NaN if it is none."""
    match = re.fullmatch(r"(\d{1,12}):([0-5]\d):([0-5]\d(?:\.\d+)?)", text)
    return int(match[1]) + int(match[2]) / 60 + float(match[3]) / 3600 if match else math.nan


def _is_bare(text: str, mark: str) -> bool:
    """Digits with at most one mark. Most cells are such, and this is far quicker than a pattern."""
    return text.replace(mark, "", 1).isdecimal()


def is_number(text: str) -> bool:
    return any(form.fullmatch(text) for form in _FORMS.values())


def decimal_mark(cells: Iterable[str]) -> tuple[str, str | None]:
    """The mark that these cells show; and if they leave it open, a cell such as 1.234 that it would change."""
    proof: dict[str, str] = {}
    open_cells: dict[str, str] = {}
    proven = ""
    for cell in cells:
        if not _is_bare(cell, proven) and ("." in cell or "," in cell):
            marks = [mark for mark, form in _FORMS.items() if form.fullmatch(cell)]
            if len(marks) == 1:
                proven = marks[0]
                proof.setdefault(proven, cell)
            elif marks:
                open_cells.setdefault("," if "," in cell else ".", cell)
    if len(proof) == 2:
        raise InputError(
            f"{quote(proof['.'])} and {quote(proof[','])} need different decimal marks. Write all numbers alike."
        )
    if proven:
        return proven, None
    return ".", open_cells.get(",") or open_cells.get(".")
