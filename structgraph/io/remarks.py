"""Where a format lets a file attach any attribute, which of them are more than remarks."""

import re

from .decoding import words

_OF_FAILURE = re.compile(
    r"\b(rate|lambda|fit|mt[bt][fr]|prob|probability|(un)?(reli|avail)ability|repair\w*|interval|coverage|"
    r"dorm|dormancy|ccf|beta|mission|quantity|qty|spares?|standby|redundan\w+|votes?|voting|at least)\b"
)


def speaks_of_failure(name: str) -> bool:
    """Whether an attribute of this name could change the answer, if it were read."""
    return bool(_OF_FAILURE.search(words(name)))
