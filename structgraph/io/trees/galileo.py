"""The Galileo format, with static gates. Each statement ends in a semicolon:

toplevel "T";   "T" 2of3 "A" "B" "C";   "A" lambda=0.1 dorm=0;   "B" prob=0.01;
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..._util.checks import listing, number, quote, suggest, whole
from ..._util.errors import InputError
from ...structure.gates import Gate
from ..decoding import clean
from ..disk import blamed_on
from ..source import Source
from .document import REPAIR, Event, Lifetime, TreeDocument, exponential, fixed, read_number, tree_document
from .formulas import Formulas, unsigned

_TOKEN = re.compile(r'//[^\n]*|/\*.*?(?:\*/|\Z)|#[^\n]*|"[^"\n]*"|[;="\n]|(?:[^\s;="/]|/(?![/*]))+', re.S)
_STATIC = ("and", "or", "not", "nand", "nor", "xor")
_VOTING = re.compile(r"([0-9]{1,9})(?:of|/)([0-9]{1,9})|vot([0-9]{1,9})")
_DYNAMIC = re.compile(r"[wch]sp|spare|(?:pand|por)(?:[-<].*)?|seq|sand|mutex|[fpr]dep")
_MAINTENANCE = re.compile(r"[0-9.]*insp.*|.*repair.*|ru[a-z_]*|fcfs")
_IDLE = ("dorm", "res", "interval")
_AS_STORM = {
    "res": "res was ignored, as Storm ignores it. DFTCalc multiplies lambda by 1 - res: if that is meant, give the "
    "product as lambda",
    "interval": "interval was ignored, since nothing is inspected between renewals here",
    "rate": "rate was read as Storm reads it, as the scale in F(t) = 1 - exp(-(t / rate)^shape). If it is a number "
    "of failures per unit of time, it needs converting",
    "mean": "mean and stddev were read as Storm reads them, as those of the logarithm of a lognormal life. If they "
    "are those of the life itself, they need converting",
}
"""The attributes on which tools, or their names, disagree with what is done with them here."""
_PLAIN = {
    "repair": (0, f"it is repairable. {REPAIR}"),
    "cov": (1, "its coverage is below 1. Make the uncovered failure a basic event under the top."),
    "repl": (1, "it is replicated. Write each copy as a basic event of its own."),
}
"""The only value of each attribute that can be modelled, and what to say of any other."""


class _Statement(NamedTuple):
    line: int
    words: list[str]


def read_galileo(source: Source, top: str | None) -> TreeDocument:
    stated, defined = None, dict[str, _Statement]()
    for line, (first, *rest) in _statements(source.text):
        with blamed_on(f"line {line}"):
            if first.lower() == "toplevel":
                if len(rest) != 1 or stated:
                    raise InputError('there must be one toplevel with one name, as in toplevel "System";')
                stated = _name(rest[0])
            elif first == "param":
                raise InputError("parameters have no values. Write numbers in their place.")
            elif (name := _name(first)) in defined:
                raise _defined_twice(name, defined[name], _Statement(line, rest))
            else:
                defined[name] = _Statement(line, rest)
    formulas = Formulas()
    for name, (line, words) in defined.items():
        if words and (words[1:2] != ["="] or _DYNAMIC.fullmatch(words[0].lower())):
            with blamed_on(f"line {line}: gate {quote(name)}"):
                formulas.gates[name] = _gate(formulas, name, words, defined)
    if (chosen := top or stated) is None:
        raise InputError('there is no toplevel. Add a line such as toplevel "System"; or give --top.')
    if chosen not in defined:
        raise InputError(f"the top {quote(chosen)} is not defined.{suggest(chosen, defined)}")
    tree = formulas.coherent_tree(
        chosen if chosen in formulas.gates else formulas.inner(chosen, Gate(1, (chosen,)))
    )
    used = {chosen, *(unsigned(name) for gate in formulas.gates.values() for name in gate.inputs)}
    if top is None and (idle := [name for name in defined if name not in used]):
        source.assume(
            f"{listing(idle)} feeds no gate, and was left out. If it belongs, make it an input; a stray "
            "semicolon may have cut it off."
        )

    events_with: dict[str, list[str]] = {}

    def event_of(name: str) -> Event:
        with blamed_on(f"line {defined[name].line}: basic event {quote(name)}"):
            given = _attributes(defined[name].words)
            for key in _AS_STORM:
                if given.get(key) or (key == "mean" and key in given):
                    events_with.setdefault(key, []).append(name)
            return Event(_lifetime(given))

    document = tree_document(source, chosen, tree, event_of)
    for key, names in events_with.items():
        source.assume(f"for {listing(names)}, {_AS_STORM[key]}.")
    return document


def _statements(text: str) -> Iterator[_Statement]:
    line, statement = 1, _Statement(1, [])
    for token in _TOKEN.findall(text):
        if token == '"' or (token.startswith("/*") and not token.endswith("*/")):
            raise InputError(f"line {line} opens a quotation or a comment that doesn't end. Close it.")
        if token.startswith(("\n", "//", "/*", "#")):
            line += token.count("\n")
        elif token != ";":
            statement = statement if statement.words else _Statement(line, [])
            statement.words.append(token)
        elif statement.words:
            yield statement
            statement = _Statement(line, [])
    if statement.words:
        raise InputError(
            f"line {statement.line} doesn't end in a semicolon. Add one, unless the file was cut short."
        )


def _name(word: str) -> str:
    if word == "=" or not (name := clean(word.strip('"'))):
        raise InputError(f"{quote(word)} stands where a name should. Is a semicolon missing?")
    return name


def _is_gate_word(word: str) -> bool:
    return word in _STATIC or any(form.fullmatch(word) for form in (_VOTING, _DYNAMIC, _MAINTENANCE))


def _defined_twice(name: str, *statements: _Statement) -> InputError:
    """What a stray semicolon cuts off looks like a definition, and removing it would drop an input."""
    for line, words in statements:
        if not words or (words[1:2] != ["="] and not _is_gate_word(words[0].lower())):
            return InputError(
                f"{quote(name)} starts a statement on line {line}, but no gate or attribute follows it. If it "
                "belongs to the statement before, remove the stray semicolon between them."
            )
    return InputError(
        f"{quote(name)} is defined on line {statements[0].line} too. Give each gate and event a name of its own."
    )


def _gate(formulas: Formulas, name: str, words: list[str], defined: dict[str, _Statement]) -> Gate:
    keyword = words[0].lower()
    # Wherever it stands: a dependency or a spare gate acts on its inputs even if it feeds nothing.
    if _DYNAMIC.fullmatch(keyword):
        raise InputError(
            f"{keyword} is a dynamic gate, which depends on the order of failures, and only static gates are read. "
            "For spares that wait, keep the primary alone, and give its type standby and stock in a system file."
        )
    if _MAINTENANCE.fullmatch(keyword):
        raise InputError(
            f"{keyword} inspects or repairs its inputs, and nothing is repaired between renewals here."
        )
    voting = _VOTING.fullmatch(keyword)
    if keyword not in _STATIC and not voting:
        raise InputError(
            f"{quote(words[0])} is no kind of gate. Write and, or, or a vote such as 2of3; or remove a stray "
            f"semicolon before {quote(name)}."
        )
    inputs = [_name(word) for word in words[1:]]
    for below in inputs:
        if below not in defined:
            raise InputError(
                f"its input {quote(below)} is not defined.{suggest(below, defined)} Or is a semicolon missing?"
            )
    if not voting:
        return formulas.connect(name, keyword, inputs)
    if voting[2] and int(voting[2]) != len(inputs):
        raise InputError(
            f"it is {keyword}, but has {len(inputs)} inputs. Check them, and look for a stray semicolon."
        )
    return formulas.connect(name, "atleast", inputs, int(voting[1] or voting[3]))


def _attributes(words: list[str]) -> dict[str, float]:
    keys, signs, texts = [word.lower() for word in words[::3]], words[1::3], words[2::3]
    if len(words) % 3 or set(signs) - {"="} or len(set(keys)) < len(keys):
        raise InputError("its attributes must each stand once, as in lambda=0.001 dorm=0;")
    return {key: _quotient(key, text.strip('"')) for key, text in zip(keys, texts, strict=True)}


def _quotient(key: str, text: str) -> float:
    """A number, or a fraction such as 1/8760."""
    above, slash, below = text.partition("/")
    divisor = number(f"the divisor of {key}", read_number(key, below), above=0) if slash else 1
    return number(key, read_number(key, above) / divisor)


def _lifetime(given: dict[str, float]) -> Lifetime | None:
    for key, (plain, reason) in _PLAIN.items():
        if given.get(key, plain) != plain:
            raise InputError(reason)
    law = given.keys() - {*_IDLE, *_PLAIN}
    if law == {"prob"}:
        return fixed(given["prob"])
    if law == {"lambda"}:
        return exponential(given["lambda"])
    if law == {"lambda", "phases"}:
        phases, rate = whole("phases", given["phases"], least=1), number("lambda", given["lambda"], above=0)
        return {"law": "gamma", "shape": phases, "scale": 1 / rate}
    if law == {"rate", "shape"}:
        scale, shape = (number(key, given[key], above=0) for key in ("rate", "shape"))
        return {"law": "weibull", "shape": shape, "scale": scale}
    if law == {"mean", "stddev"}:
        return {"law": "lognormal", "mu": given["mean"], "sigma": number("stddev", given["stddev"], above=0)}
    if law:
        raise InputError(
            f"a law with {listing(sorted(law))} isn't read. The laws are prob; lambda; lambda with phases; rate "
            "with shape; and mean with stddev. For another, leave these out, and give the lifetime in the file "
            "that `structgraph save` writes."
        )
    return None
