"""Numbers as people type them, whatever their locale."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Literal

Mark = Literal[".", ","]

_MARKS: tuple[Mark, ...] = (".", ",")
_LONGEST = 400
# An import reads each cell several times, while it works out the columns.
_REMEMBERED = 2**16
_SUPERSCRIPTS = re.compile("[⁻⁺]?[⁰¹²³⁴-⁹]+")
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "٫": "d", "٬": " ", "'": " ", "’": " ", "٪": "%"})
_CURRENCY = re.compile(
    r"^(?:[A-Z]{1,2}(?=\$)|USD|EUR|GBP|CHF|IRR)|(?:USD|EUR|GBP|CHF|IRR|ریال|تومان)$"
)
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<body>[0-9.,d ]*[0-9][.,]?)"
    r"(?: ?(?:[eE]|[x×*·] ?10\^)(?P<power>[+-]?[0-9]{1,3}))? ?(?P<percent>%?)"
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., ])(?:[0-9]{2,3}\1)*[0-9]{3}")


class NumberError(ValueError):
    """Its text says what is wrong, but not where."""


class AmbiguousNumber(NumberError):
    """Such as 1,250, where the decimal mark is not known."""


@lru_cache(maxsize=_REMEMBERED)
def parse_number(text: str, mark: Mark | None = None) -> Decimal:
    """`mark` settles a number that reads both ways. Without it, a point is a decimal point."""
    found = _match(text)
    if found is None:
        raise NumberError(f'"{text.strip()[:40]}" is not a number')
    body = found["body"].strip()
    own = "d" if "d" in body else _mark_in(found) or mark
    if own is None and "," in body:
        raise ambiguity(body)
    whole, _, fraction = body.partition(own or ".")
    if not (re.fullmatch("[0-9]*", whole) or _GROUPED.fullmatch(whole)) or not re.fullmatch(
        "(?:[0-9]{3} )*[0-9]*", fraction
    ):
        raise NumberError(f'"{text.strip()[:40]}" is not a number')
    power = int(found["power"] or 0) - (2 if found["percent"] else 0)
    digits = re.sub("[., ]", "", whole) or "0", fraction.replace(" ", "")
    number = Decimal(f"{found['sign']}{digits[0]}.{digits[1]}e{power}")
    if number and not -300 <= number.adjusted() <= 300:
        raise NumberError(f'"{text.strip()[:40]}" is too large or too small')
    return number if number else Decimal(0)


def ambiguity(text: str) -> AmbiguousNumber:
    """Of a number that reads both ways."""
    small, large = sorted(float(parse_number(text, mark)) for mark in _MARKS)
    return AmbiguousNumber(f'"{text.strip()}" could be {small:g} or {large:g}')


@lru_cache(maxsize=_REMEMBERED)
def looks_like_number(text: str) -> bool:
    try:
        parse_number(text, ".")
    except NumberError:
        return False
    return True


@lru_cache(maxsize=_REMEMBERED)
def reads_both_ways(text: str) -> bool:
    found = _match(text)
    return bool(found and _mark_in(found) is None and re.search("[.,]", found["body"]))


def marks_in(texts: Iterable[str]) -> dict[Mark, str]:
    """The decimal marks that these numbers prove, each with one that proves it."""
    marks: dict[Mark, str] = {}
    for text in texts:
        if (found := _match(text)) and (mark := _mark_in(found)) and looks_like_number(text):
            marks.setdefault(mark, text)
    return marks


@lru_cache(maxsize=_REMEMBERED)
def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST or "d" in text:
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text))
        text = "".join(
            str(unicodedata.digit(letter)) if letter.isdecimal() else letter
            for letter in text
            if unicodedata.category(letter) != "Cf"
        )
    text = _CURRENCY.sub("", text.strip())
    text = "".join(letter for letter in text if unicodedata.category(letter) != "Sc")
    return _NUMBER.fullmatch(" ".join(text.translate(_SPELLINGS).split()))


def _mark_in(found: re.Match[str]) -> Mark | None:
    body = found["body"].strip()
    marks = re.findall("[.,]", body)
    if not marks or "d" in body:
        return None
    is_point = marks[-1] == "."
    if marks.count(marks[-1]) > 1:
        is_point = not is_point
    elif _GROUPED.fullmatch(body) and not found["power"]:
        return None
    return "." if is_point else ","
