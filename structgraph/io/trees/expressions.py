"""Open-PSA's expressions, worked out to a number or to a law in the mission time."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ..._util.checks import choice, listing, number, quote, suggest
from ..._util.errors import InputError
from ...structure.gates import bottom_up
from ..disk import blamed_on
from ..source import Source
from .definitions import Names, content, name_of
from .document import REPAIR, Event, Lifetime, exponential, fixed, read_number, share_of


class InTime(NamedTuple):
    """offset + factor * F(t), with the distribution function of `law`; without a law, offset + factor * t."""

    offset: float
    factor: float
    law: Lifetime | None = None


Value = float | InTime


def _lognormal_mean(first: float, second: float, level: float | None = None) -> float:
    """With a confidence level, the others are the mean and the error factor. Without, they are mu and sigma."""
    return math.exp(first + second**2 / 2) if level is None else first


_OF_ONE = ("acos", "asin", "atan", "cos", "cosh", "exp", "log", "log10", "sin", "sinh", "tan", "tanh", "sqrt")
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}
_OPERATIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in (*_OF_ONE, "ceil", "floor", "pow")},
    **{name: getattr(operator, python) for name, python in _COMPARISONS.items()},
    "pi": lambda: math.pi,
    "neg": operator.neg,
    "abs": abs,
    "mod": math.fmod,
    "add": lambda first, *rest: math.fsum([first, *rest]),
    "sub": lambda first, *rest: reduce(operator.sub, rest, first),
    "mul": lambda first, *rest: reduce(operator.mul, rest, first),
    "div": lambda first, *rest: reduce(operator.truediv, rest, first),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "mean": lambda *values: math.fsum(values) / len(values),
    "not": operator.not_,
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
}
_MEANS: dict[str, Callable[..., float]] = {
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, _: mean,
    "lognormal-deviate": _lognormal_mean,
    "gamma-deviate": lambda shape, scale: shape * scale,
    "beta-deviate": lambda a, b: a / (a + b),
    # The lowest bound, and then each bin's upper bound and value.
    "histogram": lambda *cells: (
        sum((cells[at] - cells[max(at - 2, 0)]) * cells[at + 1] for at in range(1, len(cells), 2))
        / (cells[-2] - cells[0])
    ),
}
_BUILT_INS = {"exponential": 2, "Weibull": 4, "GLM": 4}
"""The number of arguments of each law. The last is the time."""
_PLAIN_UNITS = ("", "bool", "int", "float", "demands", "hours", "hours-1")
"""Those of the standard's units that agree with times in hours."""
_ROUNDING = 1e-14
"""By so much, an offset and a factor that add up to 1 on paper may miss it."""


def truth(element: Element) -> bool:
    text = element.get("value", "").strip().lower()
    return choice(f"the value of <{element.tag}>", text, ("true", "false", "1", "0")) in ("true", "1")


def only_child(element: Element) -> Element:
    children = content(element)
    if len(children) != 1:
        raise InputError(f"<{element.tag}> must hold one formula or expression, not {len(children)}.")
    return children[0]


class Expressions:
    """Only what the chosen tree needs is worked out, so another tree's events may be of any kind."""

    def __init__(self, source: Source, parameters: Names) -> None:
        self.source, self.parameters = source, parameters
        self._values: dict[str, Value] = {}
        self._deviates: dict[str, None] = {}
        self._units: dict[str, None] = {}
        self._fractional_mod = False

    def event(self, element: Element, scope: str) -> Event:
        """The event whose probability is this expression."""
        value = self.value(element, scope)
        if not isinstance(value, InTime):
            return Event(fixed(value))
        on_demand, factor, law = value
        if not 0 <= on_demand < 1:
            raise _no_law()
        factor /= 1 - on_demand
        if law is None:
            law = {"law": "scipy.uniform", "scale": 1 / number("its failure rate", factor, above=0)}
        elif on_demand and not 0 < factor < 1 + _ROUNDING:
            raise _no_law()
        elif not on_demand or factor < 1 - _ROUNDING:
            law = share_of(law, factor)
        return Event(law, on_demand=on_demand)

    def value(self, element: Element, scope: str) -> Value:
        if element.tag != "float":
            # Parameters first and from the bottom, since a chain of them may be long.
            for key in bottom_up(self._named_in(element, scope), self._needed_by, "parameter"):
                definition = self.parameters.defined[key]
                with blamed_on(f"parameter {quote(key)}"):
                    self._note_unit(definition.element)
                    self._values[key] = self._value(only_child(definition.element), definition.scope)
        return self._value(element, scope)

    @property
    def in_hours(self) -> bool:
        """The standard's times are hours, unless a number that was used says otherwise."""
        return not self._units

    def tell_assumptions(self) -> None:
        if self._deviates:
            self.source.assume(
                f"each random deviate was taken at its mean ({', '.join(self._deviates)}), so the results "
                "leave out the uncertainty of these numbers."
            )
        if "histogram" in self._deviates:
            self.source.assume(
                "a histogram's bin was read as the standard has it: an upper bound, and then a value. SCRAM takes "
                "the second number for a weight. If the file was written for that, put the mean in its place."
            )
        if self._fractional_mod:
            self.source.assume(
                "<mod> was taken of numbers that aren't whole, so that 5.5 mod 2 is 1.5. SCRAM drops their "
                "fractions first, and gets 1. If the file was written for that, put <floor> around each."
            )
        if self._units:
            self.source.assume(
                f"the file has numbers in {listing(self._units)}, and units were not converted. Check that all "
                "its rates and times, and those that you give, have one unit of time."
            )

    def _note_unit(self, element: Element) -> None:
        if (unit := element.get("unit", "")).strip().lower() not in _PLAIN_UNITS:
            self._units[unit] = None

    def _named_in(self, element: Element, scope: str) -> list[str]:
        return [self._key(reference, scope) for reference in element.iter("parameter")]

    def _needed_by(self, key: str) -> list[str] | None:
        definition = self.parameters.defined[key]
        return None if key in self._values else self._named_in(definition.element, definition.scope)

    def _key(self, reference: Element, scope: str) -> str:
        name = name_of(reference)
        if (key := self.parameters.find(name, scope)) is None:
            raise InputError(
                f"the parameter {quote(name)} is not defined.{suggest(name, self.parameters.defined)}"
            )
        return key

    def _value(self, element: Element, scope: str) -> Value:
        tag = element.tag
        self._note_unit(element)
        if tag in ("float", "int"):
            return read_number(f"the value of <{tag}>", element.get("value"))
        if tag in ("bool", "constant"):
            return float(truth(element))
        if tag == "parameter":
            return self._values[self._key(element, scope)]
        if tag in ("system-mission-time", "mission-time"):  # The second is XFTA's.
            return InTime(0, 1)
        if tag in ("ite", "switch"):
            return self._chosen(_arguments(element, "case"), scope)
        if tag == "periodic-test":
            raise InputError(f"it is tested periodically, and repaired when found failed. {REPAIR}")
        if tag not in _OPERATIONS and tag not in _MEANS and tag not in _BUILT_INS:
            raise InputError(
                f"the expression <{tag}> isn't read.{suggest(tag, [*_OPERATIONS, *_MEANS, *_BUILT_INS])} "
                "Write a number or a law in its place."
            )
        values = [self._value(argument, scope) for argument in _arguments(element, "bin")]
        if tag in _MEANS:
            self._deviates[tag] = None
        if tag == "mod" and any(value % 1 for value in values if not isinstance(value, InTime)):
            self._fractional_mod = True
        try:
            return _applied(tag, values)
        except InputError:
            raise
        except (TypeError, IndexError):
            raise InputError(f"<{tag}> doesn't take {len(values)} arguments.") from None
        except (ValueError, ArithmeticError):
            raise InputError(f"<{tag}> has no finite value for its arguments. Check them.") from None

    def _chosen(self, parts: list[Element], scope: str) -> Value:
        """The parts are pairs of a condition and a value, and then the value if none holds."""
        if len(parts) % 2 == 0:
            raise InputError("<ite> and <switch> need a value for each condition, and one more.")
        for condition, value in zip(parts[:-1:2], parts[1::2], strict=True):
            if isinstance(holds := self._value(condition, scope), InTime):
                raise _no_law()
            if holds:
                return self._value(value, scope)
        return self._value(parts[-1], scope)


def _arguments(element: Element, pair: str) -> list[Element]:
    return [
        part for child in element for part in (child if child.tag == pair and len(child) == 2 else [child])
    ]


def _no_law() -> InputError:
    return InputError(
        "it depends on the mission time in a way that is no lifetime law. Write it as <exponential> or "
        "<Weibull>, with <system-mission-time/> as the last argument."
    )


def _applied(tag: str, values: list[Value]) -> Value:
    numbers = [value for value in values if not isinstance(value, InTime)]
    if tag in _BUILT_INS:
        if len(values) != _BUILT_INS[tag]:
            raise InputError(f"<{tag}> takes {_BUILT_INS[tag]} arguments, not {len(values)}.")
        if numbers[: len(values) - 1] != values[:-1]:
            raise _no_law()
        return _built_in(tag, numbers[: len(values) - 1], values[-1])
    if len(numbers) < len(values):
        return _arithmetic_in_time(tag, values, numbers)
    return number(f"the value of <{tag}>", float((_OPERATIONS.get(tag) or _MEANS[tag])(*numbers)))


def _built_in(tag: str, parameters: list[float], time: Value) -> Value:
    """F = 1 - exp(-rate t); 1 - exp(-((t - shift) / scale) ** shape); and for GLM, 1 - (1 - on_demand) exp(-rate t)."""
    if isinstance(time, InTime) and (time.law or time.factor <= 0):
        raise _no_law()
    if tag == "Weibull":
        scale, shape = (number("a Weibull law's scale or shape", value, above=0) for value in parameters[:2])
        shift = parameters[2]
        if not isinstance(time, InTime):
            return -math.expm1(-((max(time - shift, 0) / scale) ** shape))
        start = number("a Weibull law's time shift", (shift - time.offset) / time.factor, least=0)
        scale /= time.factor
        if start:
            return InTime(0, 1, {"law": "scipy.weibull_min", "c": shape, "loc": start, "scale": scale})
        return InTime(0, 1, {"law": "weibull", "shape": shape, "scale": scale})
    on_demand, rate, repair_rate = parameters if tag == "GLM" else (0, parameters[0], 0)
    number("its failure rate", rate, least=0)
    number("its repair rate", repair_rate, least=0)
    number("its probability of failure on demand", on_demand, least=0, most=1)
    if not isinstance(time, InTime):
        return _unavailability(on_demand, rate, repair_rate, number("its time", time, least=0))
    if repair_rate:
        raise InputError(f"it is repairable, by a <GLM> with a repair rate. {REPAIR}")
    if time.offset < 0:
        raise _no_law()
    at_start = _unavailability(on_demand, rate, 0, time.offset)
    if at_start == 1 or (at_start and not rate):
        return at_start
    return InTime(at_start, 1 - at_start, exponential(rate * time.factor))


def _unavailability(on_demand: float, rate: float, repair_rate: float, time: float) -> float:
    """It moves from `on_demand` to rate / (rate + repair_rate), at the sum of the two rates."""
    if not repair_rate:
        return on_demand - (1 - on_demand) * math.expm1(-rate * time)
    both = rate + repair_rate
    return on_demand * math.exp(-both * time) - rate / both * math.expm1(-both * time)


def _arithmetic_in_time(tag: str, values: list[Value], numbers: list[float]) -> Value:
    """What keeps the form of `InTime`. That is enough for a duty cycle, a share of a law, and 1 - exp(-rate t)."""
    if len(values) != len(numbers) + 1:
        raise _no_law()
    offset, factor, law = varying = next(value for value in values if isinstance(value, InTime))
    comes_first = values[0] is varying
    if tag == "add":
        offset += math.fsum(numbers)
    elif tag == "sub" and comes_first:
        offset -= math.fsum(numbers)
    elif tag == "sub":
        offset, factor = numbers[0] - math.fsum(numbers[1:]) - offset, -factor
    elif tag == "mul" or (tag == "neg" and not numbers):
        times = math.prod(numbers) if tag == "mul" else -1
        offset, factor = offset * times, factor * times
    elif tag == "div" and comes_first:
        offset, factor = offset / math.prod(numbers), factor / math.prod(numbers)
    elif tag == "exp" and not numbers and law is None and factor < 0:
        offset, factor, law = math.exp(offset), -math.exp(offset), exponential(-factor)
    else:
        raise _no_law()
    return InTime(offset, factor, law) if factor else offset
