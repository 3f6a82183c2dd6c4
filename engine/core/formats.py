"""Figures as people read them, the same in the window, the terminal and the reports.

Rounding never gives a value a nine that it lacks, so none is shown as 1 unless it is.
"""

import re
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal
from math import floor, log10
from unicodedata import bidirectional

from ninefold.engine.core.chance import Chance
from ninefold.engine.core.units import HOURS_IN

# Wide enough for 1 − p to be exact, however many nines p has.
EXACT = Context(prec=400)
_MOST_NINES_WRITTEN = 10
FENCE = "\N{LEFT-TO-RIGHT MARK}"
# A share this close to the whole differs from it by rounding alone.
_ROUNDING = 1e-9
_NOT_TEXT = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_DURATIONS = (("d", 86_400.0), ("h", 3_600.0), ("min", 60.0), ("s", 1.0), ("ms", 1e-3))


def amount_text(amount: float, digits: int = 10) -> str:
    """Ten digits are within the tolerance of a limit. No digit before the point is lost."""
    return f"{amount:,.{max(digits, len(f'{amount:.0f}')) if amount < 1e12 else digits}g}".replace(
        "e-0", "e-"
    ).replace("inf", "∞")


def rounded_text(amount: float) -> str:
    """To three digits, such as 12,300."""
    return amount_text(float(f"{amount:.3g}"), 3)


def decimal_text(number: Decimal) -> str:
    return f"{number.normalize(EXACT):f}" if number.adjusted() > -20 else str(number)


def complement_text(complement: float, digits: int = 3) -> str:
    return f"{complement:.{digits}g}".replace("e-0", "e-")


def value_text(
    chance: Chance, digits: int = 4, *, percent: bool = False, rounding: str = ROUND_HALF_EVEN
) -> str:
    """With `digits` digits after the leading nines."""
    complement = chance.complement
    if complement == 0:
        return "100 %" if percent else "1"
    if nines(chance) > _MOST_NINES_WRITTEN:
        shortfall = _cut(Decimal(f"{complement:.11e}"), digits - 1, ROUND_CEILING)
        return f"1 − {complement_text(float(shortfall), digits - 1)}"
    if complement < 0.5:
        exact = EXACT.subtract(1, Decimal(f"{complement:.11e}"))
        step = Decimal(1).scaleb(-max(nines(chance), 1) - digits)
        value = min(
            exact.quantize(step, rounding), 1 - Decimal(1).scaleb(-nines(chance) - 1) - step
        )
    else:
        value = _cut(Decimal(f"{chance.value:.11e}"), digits + 1, rounding)
    shown = value.scaleb(2) if percent else value
    text = f"{shown:f}" if value >= Decimal("1e-6") else f"{float(shown):g}"
    return f"{text} %" if percent else text


def _cut(number: Decimal, digits: int, rounding: str) -> Decimal:
    return Context(prec=max(digits, 1), rounding=rounding).plus(number)


def nines(chance: Chance) -> int:
    """The leading nines of a value below 1."""
    return floor(-log10(chance.complement) + 1e-11)


def duration_text(seconds: float) -> str:
    if seconds >= 365 * 86_400:
        years = seconds / (365 * 86_400)
        return f"{years:,.0f} y" if 100 <= years < 1e7 else f"{years:.3g} y"
    for unit, size in _DURATIONS:
        if seconds >= size * (2 if unit in "dh" else 1):
            return (
                f"{seconds / size:.3g} {unit}"
                if seconds / size < 999
                else f"{seconds / size:.0f} {unit}"
            )
    return f"{seconds * 1e3:.2g} ms" if seconds >= 1e-5 else f"{seconds:.2g} s"


def span_text(time: float, unit: str) -> str:
    """A time in the project's unit, in whichever unit suits its length."""
    return duration_text(time * HOURS_IN[unit] * 3600)


def spelt(duration: str) -> str:
    """For a sentence, where "4 d" and "33 y" are not read at a glance."""
    amount, _, unit = duration.rpartition(" ")
    word = {"d": "day", "y": "year"}.get(unit)
    return f"{amount} {word}{'s' * (amount != '1')}" if word else duration


def downtime_text(chance: Chance) -> str:
    """The time down in a year."""
    return duration_text(chance.complement * HOURS_IN["y"] * 3600)


def gap_text(gap: float) -> str:
    """Rounded up."""
    return f"{float(_cut(Decimal(f'{gap * 100:.9e}'), 2, ROUND_CEILING)):g} %"


def inline(name: str) -> str:
    """Among other words. A right-to-left name is fenced, or it pulls in the numbers near it."""
    is_right_to_left = not name.isascii() and any(bidirectional(c) in ("R", "AL") for c in name)
    return f"{FENCE}{name}{FENCE}" if is_right_to_left else name


def shortened(name: str, most: int = 60) -> str:
    """On one line, and without its middle if it is long: both ends tell names apart."""
    name = " ".join(name.split())
    return name if len(name) <= most else f"{name[: most // 2 - 1]}…{name[-(most // 2) :]}"


def quoted(name: str) -> str:
    """Within a sentence."""
    return f"“{inline(shortened(name))}”"


def p_text(p: Decimal) -> str:
    """A tuned p, with six digits after its nines."""
    places = 6 + max(-min(p, 1 - p).adjusted() - 1, 0)
    return decimal_text(p.quantize(Decimal(1).scaleb(-places), context=EXACT))


def share_text(share: float) -> str:
    """Only the whole is 100 %, and only nothing is 0 %."""
    if 0.9995 <= share < 1 - _ROUNDING:
        return "> 99.9 %"
    return "< 0.001 %" if 0 < share < 1e-5 else f"{amount_text(100 * share, 3)} %"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 4) -> str:
    """Such as "A, B and C", or "A, B, C and 7 more"."""
    shown = [inline(name) for name in names[:most]]
    if len(names) > most:
        shown[-1] = f"{len(names) - most + 1:,} more"
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def well_formed(words: str) -> str:
    """With a mark in place of each character that XML, HTML or a workbook cannot hold."""
    return _NOT_TEXT.sub("\N{REPLACEMENT CHARACTER}", words)


def printable(words: str) -> str:
    """With control characters spelt out, so that a name cannot steer a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda found: ascii(found[0])[1:-1], words)
