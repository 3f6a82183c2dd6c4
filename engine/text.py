"""Figures as people read them, the same in the window and the terminal.

Rounding never gives a value a nine that it lacks, so none is shown as 1 unless it is.
"""

import re
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal
from math import floor, log10
from unicodedata import bidirectional

from engine.analysis.chance import Chance, Figures
from engine.project.data import HOURS_IN, Block, Choice, Design, Project, Status
from engine.project.plain import EXACT

_MOST_NINES_WRITTEN = 10
_TOO_GOOD = 1e-9
FENCE = "\N{LEFT-TO-RIGHT MARK}"
_DURATIONS = (("d", 86_400.0), ("h", 3_600.0), ("min", 60.0), ("s", 1.0), ("ms", 1e-3))


def amount_text(amount: float, digits: int = 10) -> str:
    """Ten digits are within the tolerance of a limit. No digit before the point is lost."""
    return f"{amount:,.{max(digits, len(f'{amount:.0f}')) if amount < 1e12 else digits}g}".replace(
        "e-0", "e-"
    ).replace("inf", "∞")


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


def units_text(choice: Choice) -> str:
    units = " + ".join(f"{count} × {inline(name)}" for name, count in choice.units.items())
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


def choice_text(block: Block, choice: Choice) -> str:
    parts = [units_text(choice)]
    if choice.active != choice.n:
        parts.append(strategy_text(block, choice))
    return ", ".join([*parts, f"r = {choice.crews}"] if choice.crews else parts)


def measure_text(project: Project) -> str:
    """What the goal's value is the value of."""
    name = project.measure.title()
    if project.measure == "reliability" and project.mission_time is not None:
        name += f" over {amount_text(project.mission_time)} {project.time_unit}"
    return f"{name} of the weakest block" if project.goal.maximize == "weakest_block" else name


def headline_text(project: Project, chance: Chance) -> str:
    is_share = project.measure == "availability"
    return value_text(
        chance, 4 if chance.complement > 1e-4 or not is_share else 3, percent=is_share
    )


def detail_text(project: Project, chance: Chance) -> str:
    """What the headline's value means."""
    if chance.complement == 0:
        return "Never fails, or with a chance below 1e-300"
    count = nines(chance)
    parts = [f"{count} nines"] if count > 1 else []
    if project.measure == "availability":
        return " · ".join([value_text(chance), *parts, f"down {downtime_text(chance)} a year"])
    return " · ".join([*parts, f"chance of failure {complement_text(chance.complement)}"])


def verdict_text(status: Status | None, gap: float | None, project: Project) -> str:
    if status == "optimal":
        pins = sum(block.pin is not None for block in project.blocks)
        return "Proven optimal" + f", given {pins} pinned" * bool(pins)
    return "Not proven optimal" + ("" if gap is None else f": gap {gap_text(gap)}")


def caveats(project: Project, figures: Figures) -> list[str]:
    """The assumptions that anyone who reads the value should know of."""
    found = [down_rule_text(project, figures.design)]
    names = [
        block.name
        for block in project.physical_blocks
        if figures.blocks[block.name].complement < _TOO_GOOD
        and figures.design[block.name].n > block.k
        and not block.common_cause
    ]
    if names:
        which = f"“{names[0]}” has" if len(names) == 1 else f"{len(names)} blocks have"
        found.append(f"{which} nine nines or more, but no common cause: a small β would undo that.")
    return [caveat for caveat in found if caveat]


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
