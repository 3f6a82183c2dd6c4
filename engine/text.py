"""Figures as people read them, the same in the window and the terminal.

Values are cut, not rounded, so none is shown as better than it is, and none as 1 unless it is.
"""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from math import floor, log10

from engine.analysis.chance import Chance
from engine.project.data import HOURS_IN, Block, Choice, Design, Project, Status
from engine.project.plain import EXACT

_MOST_NINES_WRITTEN = 10
_DURATIONS = (("d", 86_400.0), ("h", 3_600.0), ("min", 60.0), ("s", 1.0), ("ms", 1e-3))


def amount_text(amount: float) -> str:
    """Ten digits, which is within the tolerance of a limit."""
    return f"{amount:,.10g}"


def decimal_text(number: Decimal) -> str:
    return f"{number.normalize(EXACT):f}" if number.adjusted() > -20 else str(number)


def complement_text(complement: float, digits: int = 3) -> str:
    return f"{complement:.{digits}g}".replace("e-0", "e-")


def value_text(chance: Chance, digits: int = 4, *, percent: bool = False) -> str:
    """With `digits` digits after the leading nines."""
    complement = chance.complement
    if complement == 0:
        return "100 %" if percent else "1"
    if nines(chance) > _MOST_NINES_WRITTEN:
        shortfall = _cut(Decimal(f"{complement:.11e}"), digits - 1, ROUND_CEILING)
        return f"1 − {complement_text(float(shortfall), digits - 1)}"
    if complement < 0.5:
        exact = EXACT.subtract(1, Decimal(f"{complement:.11e}"))
        value = exact.quantize(Decimal(1).scaleb(-nines(chance) - digits), ROUND_FLOOR)
    else:
        value = _cut(Decimal(f"{chance.value:.11e}"), digits, ROUND_FLOOR)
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


def downtime_text(chance: Chance) -> str:
    """The time down in a year."""
    return duration_text(chance.complement * HOURS_IN["y"] * 3600)


def gap_text(gap: float) -> str:
    """Rounded up."""
    return f"{float(_cut(Decimal(f'{gap * 100:.9e}'), 2, ROUND_CEILING)):g} %"


def units_text(choice: Choice) -> str:
    units = " + ".join(f"{count} × {name}" for name, count in choice.units.items())
    return units if choice.p is None else f"{units} at p = {p_text(choice.p)}"


def p_text(p: Decimal) -> str:
    """A tuned p, with six digits after its nines."""
    places = 6 + max(-min(p, 1 - p).adjusted() - 1, 0)
    return decimal_text(p.quantize(Decimal(1).scaleb(-places), context=EXACT))


def strategy_text(block: Block, choice: Choice) -> str:
    if choice.n == block.k:
        return "no redundancy"
    if choice.active == choice.n:
        return "active"
    if choice.active == block.k:
        return "warm standby" if block.dormant else "cold standby"
    return f"mixed: {choice.active} run"


def measure_text(project: Project) -> str:
    """What the goal's value is the value of."""
    name = project.measure.title()
    if project.measure == "reliability" and project.mission_time is not None:
        name += f" over {amount_text(project.mission_time)} {project.time_unit}"
    return f"{name} of the weakest block" if project.goal.maximize == "weakest_block" else name


def verdict_text(status: Status | None, gap: float | None) -> str:
    if status == "optimal":
        return "Proven optimal"
    return "Not proven optimal" + ("" if gap is None else f": gap {gap_text(gap)}")


def down_rule_text(project: Project, design: Design) -> str:
    """Which assumption on `fail_while_down` is in force in the blocks that have crews."""
    rules = [b.fail_while_down for b in project.physical_blocks if design[b.name].crews]
    if not any(rules):
        return "Units do not fail while their block is down." if rules else ""
    if all(rules):
        return "Units keep failing while their block is down."
    return f"In {sum(rules)} of {len(rules)} blocks, units keep failing while the block is down."


def printable(words: str) -> str:
    """With control characters spelt out, so that a name cannot steer a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda found: ascii(found[0])[1:-1], words)
