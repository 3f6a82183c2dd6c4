"""The text of a file whose encoding is not declared."""

import codecs
import json
import re

from ninefold.engine.core.control import lazy_module
from ninefold.engine.project.problems import refusal

_WESTERN = ("cp1252", "mac_roman", "cp850")
_OTHERS = [
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp932",
    "gbk",
    "big5",
    "cp949",
]
_COMMON = "àáâäãåçèéêëìíîïñòóôöõøùúûüßæœ"
_SIGNS = "€£°²³µ±×–—’“”®™\xa0"


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text; and the code page, if that had to be guessed. Raises ProjectError."""
    if encoding is not None:
        try:
            return content.decode(codecs.lookup(encoding).name).removeprefix("\ufeff"), None
        except (LookupError, ValueError) as error:
            raise refusal("", None, "", f"cannot be read as {encoding}: {error}") from None
    marked = json.detect_encoding(content)
    try:
        return content.decode(marked), None
    except UnicodeDecodeError as error:
        text = content.decode(marked, "replace")
        # A legacy code page hardly ever forms valid UTF-8, so a file that mostly does is damaged.
        if marked != "utf-8" or len(re.findall("[^\0-\x7f]", text)) > 2 * text.count("\ufffd"):
            line = content.count(b"\n", 0, error.start) + 1
            raise refusal(f"line {line}", None, "", f"has a byte that is not {marked}") from None
    readings = {name: content.decode(name, "replace") for name in _WESTERN}
    name = min(_WESTERN, key=lambda name: _oddities(readings[name]))
    if _oddities(readings[name]):
        matches = lazy_module("charset_normalizer").from_bytes(content, cp_isolation=_OTHERS)
        if (best := matches.best()) is not None:
            return str(best), best.encoding
    if "\ufffd" in readings[name]:
        raise refusal("", None, "", "is not text in a known encoding: save it as UTF-8")
    return readings[name], name


def _oddities(text: str) -> int:
    """How many characters would be out of place in a Western European language."""
    strange = f"[^\\x00-\\x7f{_COMMON}{_COMMON.upper()}{_SIGNS}]"
    run, capital, sign = "[^\\x00-\\x7f]{3}", "[a-z][À-Þ][a-z]", "[a-z][€£°±×®™“”][a-z]"
    return len(re.findall("|".join((strange, run, capital, sign)), text[:200_000]))
