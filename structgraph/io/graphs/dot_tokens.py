"""The words and signs of a Graphviz DOT file."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..._util.checks import listing, quote
from ..._util.errors import InputError
from ..source import Source
from ..syntax import STRING

KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_TOKEN = re.compile(
    rf"(?P<comment>//[^\n]*|#[^\n]*|/\*.*?(?:\*/|\Z))|(?P<text>{STRING})|--|->|"
    r"(?P<word>-?(?:[0-9.]++[eE][-+](?=[0-9]))?(?:[\w.]|[^\s\x00-\x7f])+)|\S",
    re.S,
)
_BRACKET = re.compile("[<>]")


class Markup(str):
    """A string that stood in angle brackets, and so is HTML."""


class Token(NamedTuple):
    tag: str
    """A keyword or a sign itself; or "word", or "text" for a string; or "end"."""
    text: str
    line: int


class Tokens:
    def __init__(self, source: Source) -> None:
        self._rest = _scan(source)
        self.next = next(self._rest)

    def take(self, *tags: str) -> Token | None:
        if self.next.tag not in tags:
            return None
        token, self.next = self.next, next(self._rest)
        return token

    def need(self, *tags: str) -> Token:
        if token := self.take(*tags):
            return token
        problem = "the file ends" if self.next.tag == "end" else f"{quote(self.next.text)} is out of place"
        raise InputError(
            f"this isn't valid DOT: {problem} at line {self.next.line}. Mend it, or export it again."
        )

    def take_name(self) -> Token | None:
        """A word, or strings that are joined by +."""
        first = self.take("word", "text")
        if not first or first.tag == "word" or self.next.tag != "+":
            return first
        parts = [first.text]
        while self.take("+"):
            parts.append(self.need("text").text)
        return Token("text", "".join(parts), first.line)

    def need_name(self, *otherwise: str) -> Token:
        return self.take_name() or self.need(*otherwise)


def _scan(source: Source) -> Iterator[Token]:
    text, line, start, end = source.text, 1, 0, 0
    last, told = Token("", "", 1), False
    while match := _TOKEN.search(text, end):
        gap = text[end : match.start()]
        line += text.count("\n", start, match.start())
        (start, end), token = match.span(), Token(match[0].lower(), match[0], line)
        if match["text"]:
            # Only a quote and a line's end are escaped here. A pair of backslashes stays, but escapes nothing.
            token = Token("text", re.sub(r'\\(?:\r?\n|("))|(\\\\)', r"\1\2", match[0][1:-1]), line)
        elif match[0] == "<":
            end = _end_of_markup(text, start)
            token = Token("text", Markup(text[start + 1 : end - 1]), line)
        elif match["word"] and token.tag not in KEYWORDS:
            token = Token("word", match[0], line)
            if last.tag == "word" and not (told or re.search("[ \t\r\n]", gap)):
                told = True
                source.assume(
                    f"{listing([last.text, token.text])} in line {line} were read as two names, though no plain "
                    "space parts them. If they are one, put it in quotes."
                )
        if not match["comment"]:
            yield token
        last = token
    while True:
        yield Token("end", "", line)


def _end_of_markup(text: str, start: int) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    return len(text)
