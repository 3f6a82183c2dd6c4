"""How times, votes and safety targets are written, and read back."""

import re
from collections.abc import Iterable
from decimal import ROUND_FLOOR, Context, Decimal
from math import isclose

from ninefold.engine.core.formats import EXACT, decimal_text
from ninefold.engine.project.data import Block, Project
from ninefold.engine.project.numbers import Mark, parse_number
from ninefold.engine.project.quantities import SECONDS_IN, parse_quantity, plain_number
from ninefold.gui.fields.field import refuse

NEVER = "never"
_SHORT_DIGITS = 4
# Conversions between units of time leave an error in the last digits of a double.
_SAME = 1e-12
_MOST_VOTES_LISTED = 7
_MOST_LISTED = 100
_VOTE = re.compile(r"(\d{1,5})\s*(?:oo|out of|of|/)\s*(\d{1,5})", re.IGNORECASE)
_SIL = re.compile(r"SIL[\s-]*(.*)", re.IGNORECASE)
_NAMED_TARGET = re.compile(r"(?:(RRF|risk reduction)|PFD(?:avg)?)\s*[=≤<≥>:]*(.*)", re.IGNORECASE)
_HIGHEST_SIL = 4


def _is_short(number: float) -> bool:
    return isclose(float(f"{number:.{_SHORT_DIGITS}g}"), number, rel_tol=_SAME)


def time_text(time: float | None, unit: str) -> str:
    """In whole years or months, or in the unit in which it is short; `unit` first."""
    if not time:
        return ""
    counts = {other: time * SECONDS_IN[unit] / SECONDS_IN[other] for other in SECONDS_IN}
    whole = [u for u in ("y", "mo") if isclose(counts[u], round(counts[u]), rel_tol=_SAME)]
    short = [u for u in ("d", "h", "min", "s") if counts[u] >= 1 and _is_short(counts[u])]
    own = [unit] if _is_short(time) else []
    best = next(iter(whole + own + short), unit)
    return f"{plain_number(float(f'{counts[best]:.12g}') if best != unit else time)} {best}"


def other_unit_text(time: float | None, unit: str) -> str:
    """Nothing if it is best written in `unit`, which a field shows by itself."""
    text = time_text(time, unit)
    return "" if text.endswith(f" {unit}") else text


def read_time(project: Project, text: str, mark: Mark | None) -> float:
    return parse_quantity(text, project.time_unit, mark).time


def times_text(times: Iterable[float | None], unit: str) -> str:
    return ", ".join(NEVER if time is None else time_text(time, unit) or "0" for time in times)


def read_times(project: Project, text: str, mark: Mark | None) -> tuple[float | None, ...]:
    """In rising order, with None for "never" first."""
    if ";" not in text and re.search(r"\d,\d", text):
        raise refuse("put a space after each comma between times, and write decimals with a point")
    parts = [part.strip() for part in text.split(";" if ";" in text else ",") if part.strip()]
    if len(parts) > _MOST_LISTED:
        raise refuse(f"the limit is {_MOST_LISTED} times to choose from")
    times = {None if part.lower() == NEVER else read_time(project, part, mark) for part in parts}
    return tuple(sorted(times, key=lambda time: -1.0 if time is None else time))


def votes_text(block: Block) -> str:
    """Every vote that its k and its range of n allow."""
    needed, (lowest, highest) = sorted(block.k_choices or (block.k,)), block.unit_range
    if highest is None or (highest - lowest) * len(needed) > _MOST_VOTES_LISTED:
        return ", ".join(f"{k}oo{max(k, lowest)} … {k}oo{highest or 'N'}" for k in needed)
    return ", ".join(f"{k}oo{n}" for n in range(lowest, highest + 1) for k in needed if k <= n)


def read_votes(_: Project, text: str, _mark: Mark | None) -> list[tuple[int, int]]:
    votes = [(int(k), int(n)) for k, n in _VOTE.findall(text)]
    if not votes or _VOTE.sub("", text).strip(",;…. "):
        raise refuse(f'"{text[:40]}" is not like 2oo3, or 1oo2, 2oo3')
    for k, n in votes:
        if not 1 <= k <= n:
            raise refuse(f"{k}oo{n} is no vote: it needs from 1 to {n} of its units")
    return votes


def safety_target_text(target: Decimal | None) -> str:
    if target is None or not 0 < target < 1:
        return ""
    pfd = EXACT.subtract(1, target)
    if pfd == Decimal(1).scaleb(pfd.adjusted()) and -pfd.adjusted() <= _HIGHEST_SIL:
        return f"SIL {-pfd.adjusted()}"
    if isclose(factor := float(1 / pfd), round(factor), rel_tol=_SAME):
        return f"RRF {round(factor)}"
    return f"PFDavg {decimal_text(pfd)}"


def read_safety_target(_: Project, text: str, mark: Mark | None) -> Decimal:
    """1 − PFDavg. A SIL stands for the top of its band; a number above 1 is a risk reduction."""
    if sil := _SIL.fullmatch(text):
        if sil[1] not in map(str, range(1, _HIGHEST_SIL + 1)):
            raise refuse(f"a SIL is from 1 to {_HIGHEST_SIL}")
        return 1 - Decimal(1).scaleb(-int(sil[1]))
    named = _NAMED_TARGET.fullmatch(text)
    number = parse_number(named[2] if named else text, mark)
    # A bare 2 could be a SIL, and a bare 0.999 an availability.
    if not named and Decimal("0.5") <= number < 10:
        raise refuse(f'"{text}" could mean several things: type SIL 2, RRF 500 or PFDavg 0.002')
    is_factor = bool(named[1]) if named else number > 1
    if not (number > 1 if is_factor else 0 < number < 1):
        raise refuse("a risk reduction must be above 1, and PFDavg between 0 and 1")
    pfd = Context(prec=15, rounding=ROUND_FLOOR).divide(1, number) if is_factor else number
    return EXACT.subtract(1, pfd)
