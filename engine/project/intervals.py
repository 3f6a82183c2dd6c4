"""The least that a formula can be over a range of p, by interval arithmetic."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from ninefold.engine.project.formula import NEGATE, Formula

# The low and high ends, element by element. NaN says that nothing is known.
_Interval = tuple[Any, Any]


def least(formula: Formula, n: Any, p: _Interval, mission_time: float) -> Any:
    """No more than any value from 0 up that the formula has for p in the range."""
    variables = {"n": (n, n), "p": p, "T": (mission_time, mission_time)}
    low, _ = formula.run(variables, lambda number: (number, number), _OPERATIONS)
    return np.fmax(low * (1 - 1e-14), 0.0)


def _corners(operation: Any, left: _Interval, right: _Interval) -> _Interval:
    values = [operation(a, b) for a in left for b in right]
    return reduce(np.minimum, values), reduce(np.maximum, values)


def _divide(left: _Interval, right: _Interval) -> _Interval:
    low, high = right
    spans_zero = np.logical_and(low < 0, high > 0)
    # A zero at an end takes the sign of the rest of the range.
    ends = np.where(low == 0, 0.0, low), np.where(high == 0, -0.0, high)
    bottom, top = _corners(np.divide, left, ends)
    return np.where(spans_zero, np.nan, bottom), np.where(spans_zero, np.nan, top)


def _power(base: _Interval, exponent: _Interval) -> _Interval:
    low, high = _corners(np.power, base, exponent)
    is_whole = np.logical_and(exponent[0] == exponent[1], np.floor(exponent[0]) == exponent[0])
    reaches_zero = np.logical_and(base[0] < 0, base[1] >= 0)
    unknown = (base[0] < 0) & ~is_whole | reaches_zero & (exponent[0] < 0)
    low = np.where(reaches_zero, np.minimum(low, 0.0), low)
    return np.where(unknown, np.nan, low), np.where(unknown, np.nan, high)


def _rising(function: Any) -> Callable[..., _Interval]:
    return lambda *given: (function(*(x[0] for x in given)), function(*(x[1] for x in given)))


_OPERATIONS: dict[str, Callable[..., _Interval]] = {
    "+": _rising(np.add),
    "-": lambda left, right: (left[0] - right[1], left[1] - right[0]),
    "*": lambda left, right: _corners(np.multiply, left, right),
    "/": _divide,
    "^": _power,
    "min": _rising(np.minimum),
    "max": _rising(np.maximum),
    "exp": _rising(np.exp),
    "ln": _rising(np.log),
    "sqrt": _rising(np.sqrt),
    NEGATE: lambda given: (-given[1], -given[0]),
}
