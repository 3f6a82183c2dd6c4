"""The values that a command's options and a function's arguments take. Each raises ValueError."""

from collections.abc import Callable
from math import inf, nan
from pathlib import Path

from ninefold.engine.optimise.settings import MOST_SEED

DEFAULT_FACTOR, MOST_FACTOR = 2.0, 1_000
REPORT_SUFFIXES = ("pdf", "html", "xlsx", "csv", "svg", "png")
_MOST_COUNT = 1_000


def number(text: str) -> float:
    """NaN, which is in no range, if it is none."""
    try:
        return float(text)
    except ValueError:
        return nan


def _whole(text: str, lowest: int, highest: int) -> int:
    if not (text.isdecimal() and len(text) < 20 and lowest <= int(text) <= highest):
        raise ValueError(f'"{text}" is not a whole number from {lowest} to {highest}')
    return int(text)


def seed(text: str) -> int:
    return _whole(text, 0, MOST_SEED)


def count(text: str) -> int:
    return _whole(text, 1, _MOST_COUNT)


def positive(text: str) -> float:
    if not number(text) > 0:
        raise ValueError(f'"{text}" is not a number above 0')
    return number(text)


def finite(text: str) -> float:
    if positive(text) == inf:
        raise ValueError(f'"{text}" is not finite')
    return number(text)


def factor(text: str) -> float:
    if not 1 < number(text) <= MOST_FACTOR:
        raise ValueError(f'"{text}" is not a number above 1, and at most {MOST_FACTOR}')
    return number(text)


def limit(text: str) -> tuple[str, float | None]:
    name, _, amount = text.rpartition("=")
    if name and amount.strip().lower() in ("none", "null"):
        return name, None
    if not (name and 0 <= number(amount) < inf):
        raise ValueError(f'"{text}" is not like cost=420.5, with a limit of 0 or more')
    return name, number(amount)


def parameter(text: str) -> tuple[str, float]:
    name, _, setting = text.partition("=")
    value = {"true": 1.0, "false": 0.0}.get(setting.lower(), number(setting))
    if not -inf < value < inf:
        raise ValueError(f'"{text}" is not like population=100 or repair=false')
    return name, value


def path_ending(*suffixes: str) -> Callable[[str], Path]:
    """With no suffixes, any will do."""

    def path(text: str) -> Path:
        if suffixes and Path(text).suffix.lower()[1:] not in suffixes:
            raise ValueError(f'"{text}" must end in .{", .".join(suffixes)}')
        return Path(text)

    return path
