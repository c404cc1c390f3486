"""A study's units of time and money, and durations that carry a unit, such as "5 y"."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .checks import quote
from .errors import InputError
from .keys import LAW_KEYS, UNDECLARED, FileKey, key_at
from .labels import NO_LABEL, Label

_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 24 * 3600, "w": 168 * 3600, "mo": 730 * 3600, "y": 8760 * 3600}
_SPELLINGS = {
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "d day days",
    "w": "w wk wks week weeks",
    "mo": "mo mos mth mths month months",
    "y": "y yr yrs year years",
}
_SYMBOLS = {word: symbol for symbol, words in _SPELLINGS.items() for word in words.split()}
_KNOWN = "s, min, h, d, w, mo or y"
_SINGULARS = {f"{word}s": word for word in ("cycle", "demand", "start", "operation", "revolution", "mile")}
"""No rule would do: "ms" isn't the plural of "m"."""
_DURATION = re.compile(
    r"\s*([+-]?(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?)\s*([^\W\d_]+)\s*"
)


def symbol_of(word: str) -> str | None:
    """The symbol of a unit of time, however it is spelled; None for any other text."""
    return _SYMBOLS.get(word.strip().lower())


def split_duration(given: object) -> tuple[Fraction, str] | None:
    """The amount and the unit of text such as "5 y" or "5y"; None for anything else."""
    match = _DURATION.fullmatch(given) if isinstance(given, str) else None
    return (Fraction(match[1]), match[2]) if match else None


@dataclass(frozen=True)
class Units:
    """What a study's numbers are counted in. Either is None if the file doesn't say."""

    time: str | None = None
    """The symbol of a unit of time, or else a mere label such as "cycles"."""
    currency: str | None = None

    @property
    def of_time(self) -> Label:
        return Label(self.time or "")

    @property
    def of_money(self) -> Label:
        return Label(self.currency or "")

    @property
    def of_rate(self) -> Label:
        """For failures per unit time."""
        return Label(f"per {_SINGULARS.get(self.time, self.time)}" if self.time else "")

    @property
    def of_cost_rate(self) -> Label:
        """For money per unit time.

        >>> [Units(*pair).of_cost_rate.text for pair in [("h", "EUR"), ("h",), ("cycles", "EUR"), (None, "EUR")]]
        ['EUR/h', 'per h', 'EUR per cycle', 'EUR per unit time']
        """
        if self.currency is None:
            return self.of_rate
        if self.time in _SECONDS:
            return Label(f"{self.currency}/{self.time}")
        return Label(f"{self.currency} {self.of_rate.text or 'per unit time'}")

    def of(self, key: FileKey) -> Label:
        return {"time": self.of_time, "rate": self.of_rate, "money": self.of_money}.get(key.holds, NO_LABEL)

    def of_parameter(self, name: str) -> Label:
        """For a parameter of a law."""
        return self.of(LAW_KEYS.get(name, UNDECLARED))

    def of_key(self, path: str) -> Label:
        """For the number at a dotted path of a system file."""
        return self.of(key_at(path))

    def duration(self, what: str, given: Any) -> Any:
        """A duration with a unit as a plain number in `time`, or a list of such. The caller checks all else.

        >>> Units("h").duration("at", "5 y"), Units("h").duration("at", [5, "1 d"])
        (43800.0, [5, 24.0])
        """
        if getattr(getattr(given, "dtype", None), "kind", None) in (
            "O",
            "U",
            "T",
        ):  # An array that may hold text.
            given = given.tolist()
        if isinstance(given, list | tuple):
            return [self.duration(what, item) for item in given]
        if (parts := split_duration(given)) is None:
            if isinstance(given, str) and re.match(r"\s*[0-9]+[, ][0-9].*[^\W\d_]\s*$", given):
                raise InputError(
                    f'{what} is {quote(given)}. Write one number with a decimal point and one unit, as in "1.5 y".'
                )
            return given
        amount, unit = parts
        if self.time is not None and unit.lower() == self.time.lower():
            return float(amount)
        if (symbol := symbol_of(unit)) is None:
            units = _KNOWN if self.time in (None, *_SECONDS) else self.time
            raise InputError(
                f"{what} is {quote(given)}, but the unit {quote(unit)} isn't known. Give it in {units}."
            )
        # In fractions, 0.1 y is exactly 876 h.
        return float(amount * _SECONDS[symbol] / self._seconds(f"{what} is {quote(given)}", "a plain number"))

    def length_of(self, symbol: str) -> Fraction:
        """A unit of time, counted in `time`."""
        return Fraction(_SECONDS[symbol], self._seconds(f"a number is in {symbol}", "a plain number"))

    def rate_of_fit(self, fit: float) -> float:
        """Failures in 1e9 hours, as failures per unit of `time`."""
        seconds = self._seconds("fit counts failures in 1e9 hours", "a rate")
        return fit / 1e9 * (seconds / _SECONDS["h"])

    def _seconds(self, need: str, instead: str) -> int:
        if self.time is None:
            raise InputError(
                f'{need}, but there is no time_unit to convert it to. Add time_unit = "h", say, at the top of '
                f"the system file, or give {instead} in the unit of the lifetimes."
            )
        if self.time not in _SECONDS:
            raise InputError(
                f"{need}, but the time_unit {quote(self.time)} is only a label. Give {instead} in that unit, or "
                f"set time_unit to {_KNOWN}."
            )
        return _SECONDS[self.time]


NO_UNITS = Units()


def checked_units(time_unit: object, currency: object) -> Units:
    """The units that a file names; "hours" becomes "h"."""
    time = _label("time_unit", time_unit, "h")
    return Units(time and (symbol_of(time) or time), _label("currency", currency, "EUR"))


def _label(key: str, given: object, example: str) -> str | None:
    if given is None:
        return None
    if not isinstance(given, str) or not given.strip() or not given.isprintable():
        raise InputError(f'{key} must be a name in quotes, as in {key} = "{example}", not {quote(given)}.')
    return given.strip()
