"""The words of `vocabulary.toml`, in the form in which they are compared."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple


class Sense(NamedTuple):
    """One thing that a header can mean. Several may have the same role."""

    name: str
    role: str
    unit: str
    is_known_anywhere: bool


def plain(text: str) -> str:
    """In lower case, with "RepairTime" and "repair_time" as two words, and 10⁶ as 10^6."""
    text = unicodedata.normalize("NFKC", re.sub("⁻?[⁰¹²³⁴-⁹]+", r"^\g<0>", text))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|[_*:]", " ", text.replace("−", "-"))
    return " ".join(spaced.lower().split())


def folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", plain(text).replace("ß", "ss"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    return re.sub(r"[^\w#%°]", "", folded(text))


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def _phrases(entry: dict[str, Any]) -> list[str]:
    texts = [text for language, text in entry.items() if len(language) == 2]
    phrases = [phrase for text in texts for phrase in text.split(",")]
    without_umlauts = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
    return [squeezed(form) for p in phrases for form in (p, p.translate(without_umlauts))]


@cache
def senses() -> dict[str, Sense]:
    """By phrase."""
    return {
        phrase: Sense(name, entry.get("role", name), entry.get("unit", ""), "anywhere" in entry)
        for name, entry in _vocabulary()["headers"].items()
        for phrase in _phrases(entry)
    }


@cache
def words(*kinds: str) -> frozenset[str]:
    return frozenset(word for kind in kinds for word in _phrases(_vocabulary()["words"][kind]))


@cache
def hours_by_word() -> dict[str, float]:
    entries = _vocabulary()["times"].values()
    return {word: entry["seconds"] / 3600 for entry in entries for word in _phrases(entry)}


@cache
def multiples() -> dict[str, float]:
    entries = _vocabulary()["multiples"].values()
    return {word: entry["size"] for entry in entries for word in _phrases(entry)}


def tokens(text: str) -> list[str]:
    """Its words. A slash, # and % each count as one, and 10^-6 and 1,000 stay whole."""
    text = re.sub(r"(?<=\d)[,. ](?=000)", "", folded(text))
    return re.findall(r"[/#%]|(?:[^\s/#%,;.'’()\[\]{}-]|-(?=\d))+", text)
