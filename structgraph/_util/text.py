"""Users' names, made safe for a terminal, a spreadsheet, a page or a picture."""

import re

_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202d\u202e\ud800-\udfff\ufffe\uffff]")
"""Control characters, line separators, overrides of the writing direction, and what XML or UTF-8 can't hold."""


def printable(text: object, keep: str = "") -> str:
    r"""The text with such characters spelled out, but for those to `keep`.

    >>> print(printable("a\x1b[31mb"))
    a\x1b[31mb
    """
    return _UNSHOWABLE.sub(lambda match: match[0] if match[0] in keep else ascii(match[0])[1:-1], str(text))
