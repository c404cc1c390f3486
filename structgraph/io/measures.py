"""What a heading says that its numbers are counted in, as in "MTBF (years)" or "rate per 1e6 h".

Every word of a heading names the quantity, or is part of its unit, or is left over and named to the user.
"""

import math
import re
from fractions import Fraction
from typing import NamedTuple

from .._util.checks import listing, quote
from .._util.errors import InputError
from .._util.keys import PARAM_KEYS, FileKey
from .._util.units import NO_UNITS, Units, symbol_of

_QUANTITIES = PARAM_KEYS | {"age": FileKey("time", words="time life")}
TIMED = tuple(name for name, key in _QUANTITIES.items() if key.holds in ("time", "rate"))
"""The quantities that have a unit of time."""
_NEUTRAL = re.compile(
    r"[()]|(19|20)[0-9]{2}|the|in|per|each|value|mean|average|avg|predicted|estimated|expected|observed|field|vendor|"
    r"best|fit|limit|weibull|parameter|(component|part|item|unit|link|line|node)s?"
)
"""These change no number, whatever the quantity."""
_CURRENCIES = {"€": "eur", "$": "usd", "£": "gbp"}
_UNITS = re.compile(
    "s|secs?|seconds|mins?|minutes|h|hrs?|hours|d|days|weeks|months|y|yrs?|years|stunden|tage|jahre|ms|"
    "(?:k|kilo|mega)?cycles|(?:k|kilo)hours|km|kilomet(?:er|re)s|mi|miles|revolutions|operations|starts|demands|landings"
)
"""Not "day" or "year", which may head a date."""
_UNSURE = ("s", "d", "y", "min")
"""Outside brackets, the d of MTTF_d may stand for dangerous, and min for the least."""
_UNLIKELY = ("w", "mos")
"""Outside brackets, these more often stand for watts and transistors."""
_RAISED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_PHRASES = {
    r"\b(?:annual(?:i[sz]ed)?|yearly|afr|per annum|per a|p\.a)\b|(?:\b1 ?)?(?<!\bn)/ ?a\b": " per year ",
    r"\b(month|week|hour)ly\b": r" per \1 ",
    r"\bdaily\b": " per day ",
    r"\bfpmh\b": " per 1e6 hours ",
    r"(?<!best )\bfits?\b": " per 1e9 hours ",
    r"\(a\)": " years ",
    r"\bmill\.": " million ",
    r"(?<![^\W\d])(?:k|kilo)(?=h\b|hrs?\b|hours\b|cycles\b)": " thousand ",
    r"(?<![^\W\d])(?:mm?|mega)[ -]?(?=h\b|hrs?\b|hours\b|cycles\b)": " million ",
    r"(?<=[0-9]) ?w\b": " watts ",
    r"\b10(?:\^|\*\*|(?=-[0-9]))": "1e",
    r"\be(?=-[0-9])": "1e",
    r"(?<![0-9.,])([1-9][0-9]{0,2})[,. '](000)(?:[,. '](000))?(?:[,. '](000))?": r"\1\2\3\4",
    r"\b([a-z]+) ?\^?-1\b": r" per \1 ",
    r"(?:\b1 ?)?/": " per ",
    r"\b(?:operating|running|calendar|of)\b|\b(?:[1-9][0-9]|100) ?%(?! *per )": " ",
}
"""Each usual way to write a unit of time, and what it is read as. The 90% of a limit or a load is no unit."""
_SHARES = {"%": Fraction(1, 100), "‰": Fraction(1, 1000), "ppm": Fraction(1, 10**6)}
_MULTIPLES = {"hundred": 100, "thousand": 10**3, "k": 10**3, "million": 10**6, "mio": 10**6}
_MULTIPLES |= {"billion": 10**9, "bn": 10**9}
_WORD = re.compile(r"1?e[+-]?[0-9]+|[0-9]+(?:\.[0-9]+)?|(?:[^\W\d]|[€$£])+|[^\s.,;:'\"*·/#–-]")
_MULTIPLE = f"(?:{'|'.join(_MULTIPLES)})s?"
_MULTIPLIER = re.compile(rf"1?e[+-]?[0-9]+|100+|{_MULTIPLE}")
_AMOUNT = re.compile(rf"[0-9.]+|{_MULTIPLIER.pattern}")
_POWER = r"1e\+?[0-9]{1,2}|10{2,12}"
_TIME = re.compile(rf"(?P<many>(?:(?:{_POWER}) )?(?:{_MULTIPLE} ){{0,2}})(?P<unit>[^\W\d]+) ")
# The 106 of "per 106 hours" is a 10⁶ that was copied as plain text.
_MANY = rf"(?:(?:{_POWER}|(?!10[1-9] )[1-9][0-9]{{0,12}}) )?(?:{_MULTIPLE} ){{0,2}}"
# A multiplier without "per", as in "rate (1000 h)", could multiply or divide.
_RATE = re.compile(rf"(?:(?P<share>1e-[0-9]{{1,2}} )?per (?P<many>{_MANY}))?(?P<unit>[^\W\d]+) ")


class ColumnUnit(NamedTuple):
    unit: str | None = None
    """The symbol of a unit of time, or a label such as "cycles"."""
    factor: Fraction = Fraction(1)
    """Times this and `share`, a cell is in `unit`, or is failures per `unit`."""
    share: Fraction = Fraction(1)
    """1/100 for percentages."""
    unknown: tuple[str, ...] = ()
    """The words that are left over, as the heading spells them."""
    unclear: str = ""
    """The words for units and multipliers, if they don't make one unit."""


def is_rate(key: str) -> bool:
    return _QUANTITIES[key].holds == "rate"


def is_unit(word: str) -> bool:
    return bool(_UNITS.fullmatch(word.casefold()))


def measure_of(heading: str, key: str, units: Units = NO_UNITS) -> ColumnUnit:
    """What the heading says of this quantity. The words of the study's `units` are understood too.

    >>> measure_of("Seal failures per million hours", "rate")
    ColumnUnit(unit='h', factor=Fraction(1, 1000000), share=Fraction(1, 1), unknown=('Seal',), unclear='')
    """
    words = _words(heading, key)
    known = {*key.split("_"), *_QUANTITIES[key].words.split(), *_known_labels(key, units)}
    if len(heading) == 1:  # A mere symbol.
        known.update(words)
    of_unit, shares, rest = list[str](), list[str](), list[str]()
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        if word in _SHARES and key in (*TIMED, "reliability"):
            shares.append(word)
        elif key in TIMED and _is_of_unit(before, word, after):
            (of_unit if _is_sure(heading, key, before, word, units) else rest).append(word)
        elif of_unit and _AMOUNT.fullmatch(of_unit[-1]) and word not in ("(", ")", "failures"):
            of_unit.append(word)  # The 1000 of "MTBF of 1000 units (h)" counts no hours.
        elif _CURRENCIES.get(word, word) not in known and not _NEUTRAL.fullmatch(word):
            rest.append(word)
    of_unit = [word for word in of_unit if word not in ("x", "×")]
    # Beside a unit that is sure, as in "lambda_D (FIT)", a letter is only left over.
    doubted = [word for word in rest if word in _UNSURE and key in TIMED and not of_unit]
    readings = _readings(" ".join([*of_unit, ""]), _RATE if is_rate(key) else _TIME)
    unknown = tuple(_as_written(word, heading) for word in dict.fromkeys(rest))
    share_fits = len(set(shares)) == 1 and (key == "reliability" or (is_rate(key) and of_unit))
    if doubted or (of_unit and len(readings) != 1) or (shares and not share_fits):
        return ColumnUnit(unknown=unknown, unclear=" ".join(shares + of_unit + doubted))
    unit, factor = readings.pop() if readings else (None, Fraction(1))
    return ColumnUnit(unit, factor, _SHARES[shares[0]] if shares else Fraction(1), unknown)


def not_understood(heading: str, measure: ColumnUnit) -> str:
    """The warning that names what is left over; empty if the heading is understood in full."""
    words = [measure.unclear] if measure.unclear else []
    words += [word for word in measure.unknown if word.casefold() not in measure.unclear.split()]
    if not words:
        return ""
    return (
        f"in the heading {quote(heading)}, {listing(words)} {'were' if words[1:] else 'was'} not understood, and "
        "changed no number. If that is a unit or a multiplier, convert the numbers. Then take it out of the heading."
    )


def conversion(heading: str, measure: ColumnUnit, units: Units, *, rate: bool = False) -> Fraction:
    """What to multiply a column by, for the study's unit."""
    if measure.unit is None or units.time is None:
        return measure.factor * measure.share
    # A label such as "kilocycles" has a multiplier of its own.
    study = measure_of(f"({units.time})", "age")
    if study.unit == measure.unit:
        length = 1 / study.factor
    elif symbol_of(measure.unit) and symbol_of(units.time):
        length = units.length_of(measure.unit)
    else:
        raise InputError(
            f"the column {quote(heading)} is in {measure.unit}, which can't be converted to the time_unit "
            f"{quote(units.time)}. Convert its numbers, and head it with that unit."
        )
    return measure.factor * measure.share * (1 / length if rate else length)


def _words(heading: str, key: str) -> list[str]:
    """The heading's words, numbers and signs, with each unit written in one way."""
    text = re.sub("[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: f"^{power[0].translate(_RAISED)}", heading)
    text = re.sub(r"(?<=[a-z])(?=[A-Z][A-Za-z])|_|['’]s\b", " ", text).casefold()
    text = re.sub(r"(?<=[x×*])(?=1)", " ", text.translate(str.maketrans("[]{}−’", "()()-'")))
    text = re.sub(r"\b(?:per ?cent|pct)\b", "%", re.sub(r"\bw/o?", " ", text))
    if not is_rate(key):  # "MTBF / h" is in hours.
        text = text.replace("/", " ")
    for pattern, plain in _PHRASES.items() if key in TIMED else ():
        text = re.sub(pattern, plain, text)
    return _WORD.findall(text)


def _known_labels(key: str, units: Units) -> list[str]:
    """The study's own labels. Where it names no currency, a plain one will do; but prices are never converted."""
    if _QUANTITIES[key].holds == "money":
        named = _words(units.currency, key) if units.currency else _CURRENCIES
        return [_CURRENCIES.get(word, word) for word in named]
    labels = _words(units.time or "", key) if key in TIMED else []
    return labels + [label.removesuffix("s") for label in labels]


def _is_of_unit(before: str, word: str, after: str) -> bool:
    """Whether this word is part of a unit or a multiplier."""
    if _MULTIPLIER.fullmatch(word) or (word == "per" and after[:1].isdigit()):
        return True
    if word in ("per", "x", "×") or word[0].isdigit():
        # These count only beside a unit or a multiplier: "per pump" and "MTBF 2019" name none.
        amount = word[0].isdigit() and (before == "per" or after in _SHARES)
        return bool(amount or _MULTIPLIER.fullmatch(after) or _unit(after))
    # Only after these is a singular, as in "per cycle", taken for a unit.
    counted = before == "per" or _MULTIPLIER.fullmatch(before)
    return bool(_unit(word) if counted else symbol_of(word) or is_unit(word))


def _is_sure(heading: str, key: str, before: str, word: str, units: Units) -> bool:
    if (
        word not in _UNSURE + _UNLIKELY
        or word == units.time
        or before == "per"
        or _MULTIPLIER.fullmatch(before)
    ):
        return True
    return before[:1].isdigit() or bool(
        not is_rate(key) and re.search(rf"(?i)[(\[]{word}[)\]]|/ ?{word}$", heading)
    )


def _readings(text: str, form: re.Pattern[str]) -> set[tuple[str, Fraction]]:
    """Each unit that the text names, with its factor; none if a word is over. "FIT (1e-9/h)" names one twice."""
    readings = set()
    while text:
        if not (match := form.match(text)) or not (unit := _unit(match["unit"])):
            return set()
        many, share = _product(match["many"]), _product(match.groupdict().get("share"))
        readings.add((unit, share / many if form is _RATE else many))
        text = text[match.end() :]
    return readings


def _unit(word: str) -> str | None:
    return symbol_of(word) or next(filter(is_unit, (word, f"{word}s") if word[1:] else ()), None)


def _product(text: str | None) -> Fraction:
    amounts = (Fraction(_MULTIPLES.get(word.removesuffix("s"), word)) for word in (text or "").split())
    return math.prod(amounts, start=Fraction(1))


def _as_written(word: str, heading: str) -> str:
    spellings = re.findall(rf"(?i)\b{re.escape(word)}\b", heading)
    return str(spellings[0]) if spellings else word
