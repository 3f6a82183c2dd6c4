"""What a column's header says: its role, and its unit."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from ninefold.engine.exchange.tables.roles import BOUND, EXACT, LOOSE, QUALIFIED, ROLES, Column
from ninefold.engine.exchange.tables.units import hours_in, hours_of, hours_per, is_per
from ninefold.engine.exchange.tables.vocabulary import (
    Sense,
    hours_by_word,
    plain,
    senses,
    squeezed,
    tokens,
    words,
)

_LONGEST_HEADER, _MOST_WORDS = 200, 14
# A shorter phrase, such as "fr" or "du", is too often something else among unknown words.
_DISTINCTIVE = 4
_FULL_WIDTH = str.maketrans("（）［］【】", "()[][]")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_AMOUNT_UNITS = r"[$€£¥]|k[$€£]|usd|eur|gbp|kg|lbs?|t|g|k?w|m[23²³]?|l"
_HARMLESS = ("filler", "mean", "total", "extended", "yearly")


@lru_cache(maxsize=4096)
def column_of(header: str) -> Column:
    header = " ".join(header.translate(_FULL_WIDTH).split())[:_LONGEST_HEADER]
    asides = [aside.strip() for aside in _BRACKETS.findall(header)]
    name = _BRACKETS.sub(" ", header)
    parts = [part for word in tokens(name) for part in _unglued(word)]
    if len(parts) <= _MOST_WORDS:
        for sense, before, phrase, after in _phrases_in(parts):
            if column := _known(Column(header, sense=sense.name), sense, before, after, asides):
                is_distinctive = sense.is_known_anywhere and (
                    len("".join(phrase)) >= _DISTINCTIVE or phrase[0].startswith(("λ", "qty"))
                )
                if column.fit != LOOSE or is_distinctive:
                    return _with_implied_unit(column, sense, phrase)
    amount = amount_of(header)
    if not amount.name and asides:
        return column_of(asides[0])._replace(header=header)
    # Such as "Mean life of the unit (MTBF)".
    for aside in asides:
        if (inner := column_of(aside)).sense in ("mtbf", "mttr", "fit", "fpmh", "afr"):
            return inner._replace(header=header, fit=LOOSE, unit=inner.unit or amount.unit)
    return amount


def says_mean(header: str) -> bool:
    return not words("mean").isdisjoint(p for word in tokens(header) for p in _unglued(word))


@cache
def _glue() -> re.Pattern[str]:
    def any_of(phrases: set[str] | frozenset[str]) -> str:
        return "|".join(sorted(map(re.escape, phrases), key=lambda text: (-len(text), text)))

    figures = {p for p, s in senses().items() if len(p) > 2 and ROLES[s.role].kind != "text"}
    qualifier = any_of({word for word in words(*_HARMLESS) if len(word) > 2})
    unit = any_of({*hours_by_word(), "fit", "fpmh"})
    return re.compile(
        f"({qualifier})??({qualifier})??({any_of(figures)})({qualifier})?(per|in)?({unit})?"
    )


def _unglued(word: str) -> list[str]:
    """Such as "avgannualfailurerate" or "mtbfhours"."""
    found = None if word in senses() or word in words(*_HARMLESS) else _glue().fullmatch(word)
    if not found or (found[6] and ROLES[senses()[found[3]].role].kind not in ("time", "rate")):
        return [word]
    return [part for part in found.groups() if part]


def _phrases_in(parts: list[str]) -> Iterator[tuple[Sense, list[str], list[str], list[str]]]:
    """The phrases of the vocabulary, figures before names and the longest first."""
    found = []
    for start in range(len(parts)):
        for end in range(start + 1, len(parts) + 1):
            phrase = parts[start:end]
            if "/" not in (phrase[0], phrase[-1]) and (
                sense := senses().get(text := squeezed("".join(phrase)))
            ):
                is_whole = len(phrase) == len(parts)
                order = (not is_whole, ROLES[sense.role].kind == "text", -len(text), start)
                found.append((order, sense, parts[:start], phrase, parts[end:]))
    for _, sense, before, phrase, after in sorted(found):
        yield sense, before, phrase, after


def _known(
    column: Column, sense: Sense, before: list[str], after: list[str], asides: list[str]
) -> Column | None:
    """None if the words round the phrase make it something else."""
    column = column._replace(role=sense.role)
    if column.kind in ("text", "setting"):
        return _naming(column, before + after)
    if after[-2:] in (["per", "unit"], ["/", "unit"]):
        after = after[:-2]
    if column.role == "failures" and (
        any(map(hours_per, asides))
        or any(map(is_per, after))
        or words("yearly") & {*before, *after}
    ):
        column = column._replace(role="repair_rate" if sense.name == "repairs" else "rate")
    yearly = [word for word in before + after if word in words("yearly")]
    unit, rest = _unit_among(
        column, *([w for w in ws if w not in yearly] for ws in (before, after))
    )
    rest += yearly
    asides = [aside for aside in asides if not _is_synonym(column, aside)]
    for aside in asides:
        if not column.is_timed:
            unit = "%" if aside in ("pct", "percent") else aside
        elif hours_of(column.kind, aside):
            unit = aside
        else:
            own, others = _unit_among(column, [], tokens(aside))
            others = [word for word in others if not _is_synonym(column, word)]
            is_understood = words(*_HARMLESS, "bound").issuperset(others)
            unit, rest = (own or unit, rest + others) if is_understood else (unit or aside, rest)
    left = {word for word in rest if not _is_synonym(column, word)}
    if column.role in ("failures", "spares"):
        left -= words("counting")
    if sense.name == "count" and left - words("total"):  # Such as "Part number".
        return None
    if column.role == "quantity" and left & words("stock", "bound"):
        return None
    if left & words("other") or (unit == "%" and column.kind in ("time", "count")):
        return None
    if left & words("yearly") and column.kind == "rate" and unit in ("", "%"):
        unit = f"{unit} per year".strip()
    unknown = left - words(*_HARMLESS)
    fit = QUALIFIED if left else EXACT
    if unknown:
        fit = BOUND if unknown & words("bound") and sense.is_known_anywhere else LOOSE
    is_total = bool(left & words("total", "extended")) or (
        column.kind == "time" and bool(left & words("yearly"))
    )
    return column._replace(unit=unit, fit=fit, is_total=is_total)


def _is_synonym(column: Column, text: str) -> bool:
    """Such as the λ of "Failure rate λ"."""
    sense = senses().get(squeezed(text))
    roles = (column.role, "common_cause") if column.role == "shape" else (column.role,)
    return sense is not None and sense.role in roles and not sense.unit


def _unit_among(column: Column, before: list[str], after: list[str]) -> tuple[str, list[str]]:
    """The unit, which may be one that is not known, and the other words."""
    if not column.is_timed:
        signs = ["%", "pct", "percent"] if column.kind == "share" else []
        if column.role == "capacity" or column.role.endswith("cost"):
            signs = [word for word in after if re.fullmatch(f"{_AMOUNT_UNITS}|mw|mva|kva", word)]
        rest = [word for word in before + after if word not in signs]
        if len(rest) == len(before + after):
            return "", rest
        return signs[0], rest
    for length in range(len(after), 0, -1):
        for start in range(len(after) - length + 1):
            unit, rest = after[start : start + length], after[:start] + after[start + length :]
            # What is left must not be a part of the unit, as in "per km per year".
            if hours_of(column.kind, " ".join(unit)) and not any(map(_is_of_a_unit, rest)):
                return " ".join(unit).replace(" / ", "/").replace("/ ", "/"), before + rest
    if column.kind == "time" and after[:1] == ["/"] and hours_in(" ".join(after[1:])):
        return " ".join(after[1:]), before
    for start, word in enumerate(after):
        if _is_of_a_unit(word) or word in hours_by_word():
            return " ".join(after[start:]), before + after[:start]
    for word in before:
        if (len(word) >= _DISTINCTIVE or word == "fit") and hours_of(column.kind, word):
            return word, [other for other in before + after if other != word]
    return "", before + after


def _is_of_a_unit(word: str) -> bool:
    is_multiple = re.fullmatch(r"[x×]?(10+|10\^?-?\d|1?e[-+]?\d+)\D*|k|m|%", word)
    return is_per(word) or word in words("wear") or bool(is_multiple)


def _with_implied_unit(column: Column, sense: Sense, phrase: list[str]) -> Column:
    if sense.unit and column.unit in ("", "%"):
        return column._replace(unit=f"{column.unit} {sense.unit}".strip())
    if column.kind == "time" and not column.unit:  # Such as "Operating hours".
        units = [word for word in phrase if len(word) > 2 and word in hours_by_word()]
        return column._replace(unit="".join(units[:1]) or "h" * ("stunden" in phrase[-1]))
    return column


def _naming(column: Column, others: list[str]) -> Column | None:
    """A column of text, such as "Equipment description" or "Asset ID"."""
    left = set(others) - {"of", "de", "d", "del", "do", "da", "di", "du", "l", "/"}
    if not left:
        return column
    is_thing = column.sense in ("part", "equipment", "label", "tag")
    if is_thing and left <= words("identifying", "counting"):
        if column.sense == "part" and "tag" not in left:
            return column._replace(role="notes", sense="number")
        return column._replace(role="tag", sense="tag")
    if left <= words("naming") and column.sense in ("mode", "parent", "pool", "maker"):
        return column
    if left <= words("naming") and (is_thing or column.sense in ("block", "model")):
        return column._replace(role="notes", sense="label")
    if column.sense == "tag" and len(left) == 1:
        return column._replace(fit=QUALIFIED)
    return None


def amount_of(header: str) -> Column:
    """A resource, if its cells turn out to be numbers."""
    asides = [aside.strip() for aside in _BRACKETS.findall(header)]
    name, unit = plain(_BRACKETS.sub(" ", header)), asides[-1] if asides else ""
    if not unit and (
        found := re.fullmatch(rf"(.+?)(?:,| in)? ({_AMOUNT_UNITS})", name.replace("^", ""))
    ):
        name, unit = found[1], found[2]
    crewless = re.sub(
        r"^(repair ?)?(crew|team|man) | (per|of a) (repair )?(crew|team)$|/ ?crew$", "", name
    )
    role = "crew" if crewless != name else ""
    name = re.sub(r"^unit | (per unit|each)$|/ ?unit$", "", crewless).strip()
    said = {squeezed(word): word for word in re.split("[ '’]", name)}
    amounts = [word for key, word in said.items() if key in words("amount")]
    if amounts:
        role = next((owner for owner in ("crew", "spare") if words(owner) & said.keys()), role)
        if words("crew", "spare", "each") & said.keys():
            name = amounts[0]
    is_total = bool(words("total", "extended") & said.keys()) or name.startswith("gesamt")
    return Column(header, role, name, unit, "amount" if amounts else "", is_total=is_total)
