"""Times and rates as people write them: 9000, 1.03 y, 111 FPMH, 2 per year."""

import re
import unicodedata
from fractions import Fraction
from math import inf, isclose
from typing import NamedTuple

from msgspec.structs import replace

from ninefold.engine.core.formats import amount_text
from ninefold.engine.project.data import Component, Exponential, Gamma, Weibull
from ninefold.engine.project.numbers import AmbiguousNumber, Mark, NumberError, parse_number

_YEAR = 8760 * 3600
SECONDS_IN = {
    name: seconds
    for names, seconds in (
        ("s sec secs second seconds", 1),
        ("min mins minute minutes", 60),
        ("h hr hrs hour hours", 3600),
        ("d day days", 24 * 3600),
        ("w wk wks week weeks", 7 * 24 * 3600),
        ("mo month months", _YEAR // 12),
        ("y yr yrs a year years", _YEAR),
    )
    for name in names.split()
}
_NAMED_RATES = {"fit": 10**9 * 3600, "fits": 10**9 * 3600, "fpmh": 10**6 * 3600}
_MULTIPLES = {"": 1, "thousand": 10**3, "million": 10**6, "billion": 10**9}
_PER = re.compile(r"\s1/|(?:failures?\s*|repairs?\s*)?(?:/|per\b)", re.IGNORECASE)
_LAST_WORD = re.compile(r"(.*?)([A-Za-z]+)\.?")
_LONGEST = 100
# As for any number that is typed: the value and its reciprocal both fit a double.
_LARGEST = Fraction(10) ** 300
# A change of the unit of time rounds a value in its last digits; any edit changes it far more.
_SAME = 1e-12
# A few roundings of a double. So near a short number, a value is that number come back.
ROUNDING = 1e-15
# The keys of `Component.typed` whose value is a rate. A bare number is still a mean time there.
_RATES = ("life", "repair_rate", "safe_rate")


class Quantity(NamedTuple):
    """In the project's unit of time. Each of a time and a rate stands for the other too."""

    amount: Fraction
    is_rate: bool

    @property
    def time(self) -> float:
        if self.is_rate and not self.amount:
            raise NumberError("a rate of 0 has no mean time")
        return float(1 / self.amount if self.is_rate else self.amount)

    @property
    def rate(self) -> float:
        if not self.is_rate and self.amount <= 0:
            raise NumberError("a mean time must be above 0")
        return float(self.amount if self.is_rate else 1 / self.amount)


def has_unit(text: str) -> bool:
    return bool(_LAST_WORD.fullmatch(text.strip()[-_LONGEST:]))


def parse_quantity(text: str, time_unit: str, mark: Mark | None = None) -> Quantity:
    """A bare number is a time in `time_unit`. Raises NumberError."""
    text, own = text.strip(), SECONDS_IN[time_unit]
    found = _LAST_WORD.fullmatch(text) if len(text) <= _LONGEST else None
    if found is None:
        return Quantity(Fraction(parse_number(text, mark)), False)
    before, word = found[1], found[2].lower()
    if not any(letter.isdecimal() for letter in before):
        raise NumberError(f'"{text[:40]}" is not a number')
    if word in _NAMED_RATES:
        quantity = Quantity(Fraction(parse_number(before, mark)) * own / _NAMED_RATES[word], True)
    elif word not in SECONDS_IN:
        known = "min, h, d, mo, y, per year, FIT or FPMH"
        raise NumberError(f'"{found[2]}" is not a unit of time or a rate, such as {known}')
    elif per := _PER.search(before):
        span = _multiple(before[per.end() :]) * SECONDS_IN[word]
        quantity = Quantity(Fraction(parse_number(before[: per.start()], mark)) * own / span, True)
    else:
        quantity = Quantity(Fraction(parse_number(before, mark)) * SECONDS_IN[word] / own, False)
    if quantity.amount and not 1 / _LARGEST <= abs(quantity.amount) <= _LARGEST:
        raise NumberError(f'"{text[:40]}" is too large or too small')
    return quantity


def _multiple(text: str) -> Fraction:
    """The 1000 of "per 1000 h"."""
    text = text.strip().lower()
    if text in _MULTIPLES:
        return Fraction(_MULTIPLES[text])
    if text.startswith("10^") or unicodedata.normalize("NFKC", text) != text:
        text = f"1×{text}"
    if (multiple := Fraction(parse_number(text))) <= 0:
        raise NumberError("a rate needs a span of time above 0")
    return multiple


def stored_value(component: Component, key: str) -> float | None:
    """The value that `typed[key]` speaks of."""
    life = component.life
    if key == "life":
        return life.rate if isinstance(life, Exponential) else None
    if key == "scale":
        return life.scale if isinstance(life, Weibull | Gamma) else None
    value: float | None = getattr(component, key)
    return value


def as_typed(component: Component, key: str, time_unit: str) -> str:
    """The text that was typed, if it still says what is stored. Otherwise nothing."""
    text = component.typed.get(key)
    if not text or (value := stored_value(component, key)) is None:
        return ""
    marks: tuple[Mark | None, ...] = (None, ".", ",")
    for mark in marks:
        try:
            quantity = parse_quantity(text, time_unit, mark)
            said = quantity.rate if key in _RATES else quantity.time
        except AmbiguousNumber:
            continue
        except NumberError:
            return ""
        if isclose(said, value, rel_tol=_SAME):
            return text
        if mark is None:
            break
    return ""


def mean_time(component: Component, key: str) -> float | None:
    value = stored_value(component, key)
    if value is None or key not in _RATES:
        return value
    return 1 / value if value else inf


def plain_number(number: float) -> str:
    """For a field, where it may be typed on. In full if it is short, and else to six digits."""
    if isclose(short := float(f"{number:.12g}"), number, rel_tol=ROUNDING):
        return f"{short:.12g}".replace("e-0", "e-")
    return amount_text(number, 6).replace(",", "")


def with_typed(component: Component, key: str, text: str, time_unit: str) -> Component:
    """Keeps the text for its value, unless that would be shown so anyway."""
    typed = {name: kept for name, kept in component.typed.items() if name != key}
    time = mean_time(component, key)
    if text and time is not None:
        bare = plain_number(time)
        if "".join(text.split()) not in (bare, bare + time_unit):
            typed[key] = text
    return replace(component, typed=typed)


def time_text(component: Component, key: str, time_unit: str) -> str:
    """As typed, or else as a mean time; always with its unit."""
    if text := as_typed(component, key, time_unit):
        return text if has_unit(text) else f"{text} {time_unit}"
    time = mean_time(component, key)
    return "" if time is None else f"{amount_text(time, 6)} {time_unit}"
