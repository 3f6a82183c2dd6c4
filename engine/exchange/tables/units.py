"""Units of time and of rates, as headers give them."""

import re
from functools import lru_cache

from ninefold.engine.exchange.tables.vocabulary import (
    hours_by_word,
    multiples,
    squeezed,
    tokens,
    words,
)

_NAMED_RATES = {"fit": 1e9, "fits": 1e9, "fpmh": 1e6}
_POWER = re.compile(r"[x×]?(?:(?:10\^|1?e\+?)0?(?P<power>[0-9])|(?P<digits>10*))(?P<word>[a-z]*)")
_SMALL = re.compile(r"[x×]?(?:10\^?|1?e)-0?([0-9])")


def _words_of(unit: str) -> list[str]:
    return [word for word in tokens(unit) if word not in ("in", "en", "em", "de", "di", "of", "x")]


@lru_cache(maxsize=1024)
def hours_in(unit: str) -> float | None:
    """Of a unit of time, such as "days" or "1000 h"."""
    if hours := hours_by_word().get(squeezed(unit)) if "/" not in unit else None:
        return hours
    parts = [word for word in _words_of(unit) if word not in ("operating", "calendar")]
    size = 1.0
    if parts and parts[0] in multiples():
        size = multiples()[parts.pop(0)]
    elif parts and (found := _POWER.fullmatch(parts[0])):
        size = float(found["digits"] or f"1e{found['power']}")
        parts[:1] = [found["word"]] if found["word"] else []
        if parts and parts[0] in multiples():
            size *= multiples()[parts.pop(0)]
    hours = hours_by_word().get(parts[0]) if len(parts) == 1 else None
    return hours and size * hours


@lru_cache(maxsize=1024)
def hours_per(unit: str) -> float | None:
    """The hours that a rate counts over, such as 1e9 for FIT."""
    parts = [word for word in _words_of(unit) if word not in words("events")]
    if len(parts) == 1 and parts[0] in _NAMED_RATES:
        return _NAMED_RATES[parts[0]]
    size = 1.0
    if parts and (small := _SMALL.fullmatch(parts[0])):
        size, parts = 10.0 ** int(small[1]), parts[1:] or ["/", "h"]
    elif parts and parts[0] in ("%", "1"):
        size, parts = (100.0 if parts[0] == "%" else 1.0), parts[1:]
    if "".join(parts) in words("yearly"):
        parts = ["/", "year"]
    elif len(parts) == 1 and (inverse := re.fullmatch(r"(.+?)\^?-1", parts[0])):
        parts = ["/", inverse[1]]
    if not parts or not is_per(parts[0]):
        return None
    hours = hours_in(" ".join(parts[1:]))
    return hours and size * hours


def hours_of(kind: str, unit: str) -> float | None:
    """Of the unit of a column of rates, or else of times."""
    return hours_per(unit) if kind == "rate" else hours_in(unit)


def is_per(word: str) -> bool:
    return word == "/" or word in words("per")
