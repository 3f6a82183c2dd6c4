"""The basic events' expressions, as lives.

Times are in hours and rates are per hour. The format converts nothing: a unit is only a label.
"""

import math
import operator
import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache, reduce

from ninefold.engine.core.formats import EXACT
from ninefold.engine.exchange.open_psa.definitions import PARAMETER, Definition, Definitions
from ninefold.engine.exchange.open_psa.elements import Element
from ninefold.engine.exchange.open_psa.tree import MOST_DEPTH, TRUTHS
from ninefold.engine.project.data import Exponential, Fixed, Life, Weibull

# A model does not hold its mission time. This one, a year, is also SCRAM's default.
DEFAULT_MISSION_TIME = 8760.0
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_OTHER_UNITS = ("years", "years-1", "fit")


def _exponential(rate: float, time: float) -> float:
    if min(rate, time) < 0:
        raise ValueError
    return -math.expm1(-rate * time)


def _weibull(scale: float, shape: float, start: float, time: float) -> float:
    if min(scale, shape) <= 0 or min(start, time) < 0:
        raise ValueError
    return -math.expm1(-((max(time - start, 0) / scale) ** shape))


def _repairable(on_demand: float, rate: float, repair_rate: float, time: float) -> float:
    if min(on_demand, rate, repair_rate) < 0 or on_demand > 1:
        raise ValueError
    settled = _exponential(rate + repair_rate, time)
    return on_demand * (1 - settled) + (settled and settled * rate / (rate + repair_rate))


def _lognormal_mean(first: float, second: float, level: float | None = None) -> float:
    """From μ and σ; or from the mean, an error factor and its level."""
    return math.exp(first + second**2 / 2) if level is None else first


_MEANS: dict[str, Callable[..., float]] = {
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, _sigma: mean,
    "lognormal-deviate": _lognormal_mean,
    "gamma-deviate": lambda shape, scale: shape * scale,
    "beta-deviate": lambda alpha, beta: alpha / (alpha + beta),
}
_OF_TIME: dict[str, Callable[..., float]] = {
    "exponential": _exponential,
    "Weibull": _weibull,
    "GLM": _repairable,
}
_OPERATIONS: dict[str, Callable[..., float]] = {
    "neg": operator.neg,
    "add": lambda *terms: reduce(operator.add, terms),
    "sub": lambda *terms: reduce(operator.sub, terms),
    "mul": lambda *terms: reduce(operator.mul, terms),
    "div": lambda *terms: reduce(operator.truediv, terms),
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
    "mean": lambda *terms: sum(terms) / len(terms),
    "abs": math.fabs,
    "exp": math.exp,
    "log": lambda number: math.log(number),
    "log10": math.log10,
    "pow": math.pow,
    "sqrt": math.sqrt,
    "pi": lambda: math.pi,
    **_MEANS,
    **_OF_TIME,
}


@lru_cache
def fixed_life(probability: float) -> Fixed:
    """Of a unit that has failed with this probability."""
    return Fixed(EXACT.subtract(1, Decimal(repr(probability))))


class Probabilities:
    """The expressions of a model at one value of its mission time."""

    def __init__(self, definitions: Definitions, mission_time: float) -> None:
        self._definitions, self._mission_time = definitions, mission_time
        self._values: dict[Definition, float] = {}
        self._timed: set[Definition] = set()
        self.uses_mission_time = False
        self.averaged: dict[str, None] = {}  # The names of those that hold a distribution.

    def life_of(self, event: Definition) -> tuple[Life | None, float | None]:
        """With the time at which the event reads it, unless it is a fixed probability."""
        if event.body is None:
            return None, None
        probability = self.probability_of(event)
        owner, law = event, event.body
        while law.tag == "parameter":
            owner = self._definitions.target(owner, law)
            law = owner.body or law
        if law.tag in ("exponential", "Weibull"):
            *given, time = (self._value(owner, child) for child in law.children)
            if law.tag == "exponential" and time > 0:
                return Exponential(given[0]), time
            if law.tag == "Weibull" and time > 0 and given[2] == 0:
                return Weibull(shape=given[1], scale=given[0]), time
        return fixed_life(probability), None

    def follows_time(self, event: Definition) -> bool:
        return event in self._timed

    def probability_of(self, event: Definition) -> float:
        needed = self._definitions.in_order_of_use(event, self._values.__contains__, MOST_DEPTH)
        for each in needed if event.references else [event]:
            if each is not event and each.kind != PARAMETER:
                raise event.fault(f'its probability cannot use the {each.kind} "{each.name}"')
            if each.body is None:
                raise each.fault("has no value")
            _require_hours(each, each.element)
            self._values[each] = self._value(each, each.body)
        if not 0 <= (probability := self._values[event]) <= 1:
            raise event.fault(f"its probability must be from 0 to 1, not {probability:g}")
        return probability

    def _value(self, owner: Definition, expression: Element) -> float:
        tag = expression.tag
        _require_hours(owner, expression)
        if tag in ("float", "int", "bool"):
            return _constant(owner, expression)
        if tag == "parameter":
            parameter = self._definitions.target(owner, expression)
            if parameter in self._timed:
                self._timed.add(owner)
            return self._values[parameter]
        if tag in ("system-mission-time", "mission-time"):
            self.uses_mission_time = True
            self._timed.add(owner)
            return self._mission_time
        if tag not in _OPERATIONS:
            raise owner.fault(f"<{tag}> cannot be imported. Give a probability or a failure rate")
        if tag in _MEANS:
            self.averaged[owner.name] = None
        arguments = [self._value(owner, child) for child in expression.children]
        try:
            value = _OPERATIONS[tag](*arguments)
        except TypeError:
            raise owner.fault(f"<{tag}> cannot take {len(arguments)} values") from None
        except (ValueError, ArithmeticError):
            value = math.nan
        if not math.isfinite(value):
            shown = ", ".join(f"{argument:g}" for argument in arguments[:6])
            raise owner.fault(f"<{tag}> is not defined for {shown or 'no values'}")
        return value


def _constant(owner: Definition, constant: Element) -> float:
    text = constant.attribute("value")
    if constant.tag == "bool" and text in TRUTHS:
        return TRUTHS[text]
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        advice = "; write it with a decimal point" if "," in text else ""
        raise owner.fault(f'"{text[:40]}" is not a number in range{advice}')
    return float(text)


def _require_hours(owner: Definition, element: Element) -> None:
    """Tools differ on whether such a value is converted, by a factor of thousands."""
    if (unit := element.attributes.get("unit")) in _OTHER_UNITS:
        raise owner.fault(
            f'has the unit "{unit}", which some tools convert and others ignore. '
            "Give times in hours, and rates per hour"
        )
