"""What the codes of a status column mean."""

import re
from collections.abc import Callable, Collection, Sequence

from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..decoding import squeezed

FAILED, ALIVE, LEFT, INTERVAL = "failed", "alive", "left", "interval"
_WORDS = {
    FAILED: "f|fail|failed|failure|exact|dead|died|broken|uncensored|ausgefallen|ausfall",
    ALIVE: (
        "r|rc|right|rightcens|rightcensored|rcensored|c|cens|censored|s|susp|suspension|suspended|uf|unfail|"
        "unfailed|nf|nofail|nofailure|notfailed|survived|survivor|alive|ok|inservice|(?:still)?(?:running|working)"
    ),
    LEFT: "left|leftcens|leftcensored|lcensored",
    INTERVAL: "interval|intervalcens|intervalcensored|icensored",
}
_YES_AND_NO = ({"true", "false"}, {"yes", "no"}, {"y", "n"}, {"t", "f"})
_PAIRS = ({"0", "1"}, {"1", "2"}, *_YES_AND_NO)
"""When the user says that one of a pair is a failure, the other needs no remark."""
_FLAG = "--failed CODE (in Python or a system file, failed =)"
_IN_WORDS = (
    'Tools differ on codes, so write what each means: "failed", "survived", "left" for a failure at some time '
    f'before that age, or "interval". Codes of a failure at just that age may be named with {_FLAG} instead.'
)


def plain_code(text: str) -> str:
    """A code in a form to compare: 1.0 is 1, and case doesn't count."""
    return re.sub(r"^(-?\d+)[.,]0*$", r"\1", text.strip().casefold())


def worded(code: str) -> str | None:
    """The meaning of a code that has only one."""
    name = squeezed(code)
    return next((meaning for meaning, words in _WORDS.items() if re.fullmatch(words, name)), None)


def meanings(
    codes: Collection[str], heading: str, failed: Sequence[str], assume: Callable[[str], None]
) -> dict[str, str]:
    """The meaning of each plain code in the column under `heading`, given the codes that the user calls failed."""
    column = f"the column {quote(heading)}"
    if failed:
        return _as_told(codes, column, [plain_code(code) for code in failed], assume)
    if answers := _answers(codes, heading):
        return answers
    if not (unknown := [code for code in codes if not worded(code)]):
        return {code: worded(code) or "" for code in codes}
    if {*codes} <= {"0", "1", "2"}:
        raise InputError(
            f"{column} has the codes {listing(sorted(codes))}, which mean opposite things in different tools. "
            f"Say which is a failure with {_FLAG}."
        )
    raise InputError(f"{column} has the unknown code {listing(unknown)}. {_IN_WORDS}")


def _answers(codes: Collection[str], heading: str) -> dict[str, str]:
    """Yes and no, under a heading that asks a plain question."""
    asked = worded(heading.split("(")[0].casefold().removeprefix("is").removeprefix("has"))
    is_yes_or_no = any({*codes} <= pair for pair in _YES_AND_NO[:3])
    if asked not in (FAILED, ALIVE) or len(heading) < 4 or not is_yes_or_no:
        return {}
    opposite = ALIVE if asked == FAILED else FAILED
    return {code: asked if code in ("true", "yes", "y") else opposite for code in codes}


def _as_told(
    codes: Collection[str], column: str, failed: list[str], assume: Callable[[str], None]
) -> dict[str, str]:
    if absent := [code for code in failed if code not in codes]:
        raise InputError(
            f"no row has the code {listing(absent)} that was given as failed: {column} has {listing(codes)}. "
            "Give one of those, if any is a failure."
        )
    failures = dict.fromkeys(failed, FAILED)
    others = [code for code in codes if code not in failures]
    if {*codes} in _PAIRS:
        return failures | dict.fromkeys(others, ALIVE)
    if unlisted := [code for code in others if worded(code) == FAILED]:
        raise InputError(
            f"{column} also has {listing(unlisted)}, which usually means a failure. If it does, name it with "
            '--failed too; if not, write "survived" in its place.'
        )
    unknown = [code for code in others if not worded(code)]
    # Some tools write -1 for left censoring, and 2 or 3 for an interval.
    if unknown and (len(others) > 1 or re.fullmatch(r"-?\d+", unknown[0])):
        raise InputError(
            f"besides the failures, {column} has the unknown code {listing(unknown)}. {_IN_WORDS}"
        )
    if unknown:
        assume(f"in {column}, the code {quote(unknown[0])} was taken to mean a unit that had not failed.")
    return failures | {code: worded(code) or ALIVE for code in others}
