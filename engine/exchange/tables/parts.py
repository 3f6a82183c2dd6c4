"""The component that a row describes, or that several rows describe together."""

from collections.abc import Sequence
from decimal import Decimal
from math import fsum
from typing import Any

from msgspec.structs import replace

from ninefold.engine.exchange.tables.guess import ROUNDING
from ninefold.engine.exchange.tables.lines import Line, Table
from ninefold.engine.exchange.tables.remarks import WHICH_BLANKS, Gravity, column_flag
from ninefold.engine.exchange.tables.roles import CHANCES, LIVES, ROLES
from ninefold.engine.project.checks import item_problems
from ninefold.engine.project.data import Component, Exponential, Fixed, Life, Weibull
from ninefold.engine.project.problems import refusal

# The roles that are keys of a component as they are.
_OWN_KEYS = (
    *("start_failure", "lead_time", "service_time", "capacity"),
    *("yearly_cost", "repair_cost", "service_cost", "test_cost"),
    *("diagnostic_coverage", "test_coverage"),
)
# A rate to three digits can be this far from its mean time.
_UNNOTICED = Decimal("0.005")
_LOG = ("failures", "uptime", "observed", "downtime")
_WHICH_TOTALS = "Are the totals for one unit, or for all units of the row?"


def component_of(table: Table, line: Line) -> Component:
    figures = _per_unit(table, line)
    keys: dict[str, Any] = {key: float(figures[key]) for key in _OWN_KEYS if key in figures}
    safe = [figures[key] for key in ("safe_detected", "safe_undetected") if key in figures]
    keys["safe_rate"] = float(figures.get("safe_rate", sum(safe)))
    life: Life
    if "undetected" in figures:
        life, keys["diagnostic_coverage"] = _dangerous(table, line, figures)
    else:
        life = _life(table, line, figures)
    component = Component(
        line.name,
        life,
        _repair_rate(table, line, figures, life),
        {**_amounts(figures, "resource:")},
        table.notes(line),
        spare_use=_amounts(figures, "spare:"),
        **keys,
    )
    for problem in item_problems(component):
        raise refusal(f"row {line.number}", None, problem.key, problem.cause)
    _check_likelihood(table, line, component)
    return component


def _amounts(figures: dict[str, Decimal], prefix: str) -> dict[str, float]:
    return {k.removeprefix(prefix): float(x) for k, x in figures.items() if k.startswith(prefix)}


def _per_unit(table: Table, line: Line) -> dict[str, Decimal]:
    """A row of several units may give figures for them all."""
    figures, quantity = dict(line.figures), line.quantity
    if quantity <= 1:
        return figures
    for key in figures:
        column = table.columns[table.at[key]]
        is_logged = key in ("uptime", "observed")
        may_be_total = column.kind == "rate" or column.role in ("mtbf", "resource")
        if not (is_logged or (column.is_total and may_be_total)):
            continue
        is_given = "totals" in table.remarks.readings
        reading = table.remarks.ask("totals", _WHICH_TOTALS, "line" if column.is_total else "unit")
        if reading == "line" and not is_logged:
            figures[key] = figures[key] * quantity if key == "mtbf" else figures[key] / quantity
        elif reading == "unit" and is_logged:
            figures[key] *= quantity
        if not is_given:
            cause = "is taken as the time of each unit, not of them all (--totals line)"
            if reading == "line":
                cause = "is taken as the total for all units of its row (--totals unit)"
            table.warn(Gravity.FIGURES, cause, line, key)
    return figures


def _dangerous(table: Table, line: Line, figures: dict[str, Decimal]) -> tuple[Life, float]:
    """The rate of dangerous failures and the diagnostic coverage, from a certificate's λDU."""
    undetected, coverage = figures["undetected"], figures.get("diagnostic_coverage")
    is_dangerous = "rate" in figures and table.columns[table.at["rate"]].sense == "dangerous"
    if "detected" in figures:
        rate = undetected + figures["detected"]
    elif is_dangerous and figures["rate"] >= undetected:
        rate = figures["rate"]
    elif coverage is not None and coverage < 1:
        rate = undetected / (1 - coverage)
    else:
        rate = undetected
    own = 1 - undetected / rate if rate else Decimal(0)
    if coverage is not None and abs(coverage - own) > ROUNDING:
        cause = "does not agree with λDU and λDD, which are taken"
        table.warn(Gravity.FIGURES, cause, line, "diagnostic_coverage")
    for key in ("rate", "mtbf"):
        if key in figures and not (key == "rate" and is_dangerous):
            table.warn(Gravity.AMOUNTS, "is not used, since λDU is given", line, key)
    return Exponential(float(rate)), float(own)


def _life(table: Table, line: Line, figures: dict[str, Decimal]) -> Life:
    life: Life | None = None
    used: tuple[str, ...] = ()
    if "shape" in figures and "scale" in figures:
        life, used = Weibull(float(figures["shape"]), float(figures["scale"])), ("shape", "scale")
    elif (rate := _rate(table, line, figures, "rate", "mtbf")) is not None:
        life, used = Exponential(rate), ("rate", "mtbf")
    elif "failures" in figures and figures.keys() & {"uptime", "observed"}:
        life = Exponential(float(figures["failures"] / _uptime(table, line, figures)))
    elif key := next((key for key in CHANCES if key in figures), None):
        life, used = Fixed(1 - figures[key] if key == "unavailability" else figures[key]), (key,)
    if life is None:
        raise _no_life(table, line, figures)
    for key in ("shape", "scale", "rate", "mtbf", *CHANCES):
        if key in figures and key not in used:
            gravity = Gravity.FIGURES if key in ("shape", "scale") else Gravity.TEXT
            table.warn(gravity, "is not used, since another column gives the life", line, key)
    return life


def _no_life(table: Table, line: Line, figures: dict[str, Decimal]) -> Exception:
    if "scale" in figures:
        return table.fault(line, "scale", "needs a Weibull shape beside it")
    if "failures" in figures and not table.has("uptime", "observed"):
        advice = column_flag(table.header("failures"), "rate:per year")
        cause = "is a count, and needs a column of operating hours. If it is a rate, give its unit"
        return table.fault(line, "failures", f"{cause} {advice}")
    key = next(
        key for key in (*LIVES, "uptime", "observed") if key in table.at and key not in figures
    )
    table.remarks.ask("blanks", WHICH_BLANKS, None)
    return table.fault(line, key, "is empty, so the part's life is not known (--blanks skip)")


def _uptime(table: Table, line: Line, figures: dict[str, Decimal]) -> Decimal:
    key = "uptime" if "uptime" in figures else "observed"
    uptime = figures[key] - (figures.get("downtime", 0) if key == "observed" else 0)
    if uptime <= 0:
        raise table.fault(line, key, "leaves no time in operation")
    return uptime


def _rate(
    table: Table, line: Line, figures: dict[str, Decimal], as_rate: str, as_time: str
) -> float | None:
    rate, time = figures.get(as_rate), figures.get(as_time)
    if time is None:
        return None if rate is None else float(rate)
    if time == 0:
        raise table.fault(line, as_time, "must be above 0")
    if rate is None:
        return 1 / float(time)
    if abs(rate * time - 1) <= ROUNDING:
        if abs(rate * time - 1) > _UNNOTICED:
            cause = f"differs a little from the {ROLES[as_rate].label.lower()}, which is taken"
            advice = column_flag(table.header(as_rate), "ignore")
            table.warn(Gravity.FIGURES, f"{cause} {advice}", line, as_time)
        return float(rate)
    # A rate shown as 0.0002 may be all that is left of 1/4,300.
    if abs(rate - 1 / time) <= Decimal(5).scaleb(int(rate.normalize().as_tuple().exponent) - 1):
        table.warn(
            Gravity.TEXT, f"is rounded, so the {ROLES[as_time].label} is taken", line, as_rate
        )
        return 1 / float(time)
    advice = column_flag(table.header(as_rate), "ignore")
    cause = f"does not agree with the {ROLES[as_rate].label.lower()}: leave one out {advice}"
    raise table.fault(line, as_time, cause)


def _repair_rate(table: Table, line: Line, figures: dict[str, Decimal], life: Life) -> float | None:
    if life == Exponential(0) and not figures.get("mttr", figures.get("downtime")):
        figures = {key: figure for key, figure in figures.items() if key == "repair_rate"}
    if (rate := _rate(table, line, figures, "repair_rate", "mttr")) is not None:
        return rate
    if "downtime" in figures and "failures" in figures:
        if not figures["failures"] or not figures["downtime"]:
            cause = "must be above 0" if figures["failures"] else "is above 0, with no failure"
            raise table.fault(line, "downtime", cause)
        return float(figures["failures"] / figures["downtime"])
    if not isinstance(life, Exponential) or not table.has(
        "availability", "unavailability", "mttr", "downtime", "repair_rate"
    ):
        return None
    if not life.rate:
        return 1.0  # What never fails is never repaired, but availability asks for a rate.
    up = figures.get("availability", 1 - figures.get("unavailability", Decimal(0)))
    if 0 < up < 1:
        table.warn(
            Gravity.AMOUNTS, "has no time to repair, so that follows from its availability", line
        )
        return life.rate * float(up / (1 - up))
    table.warn(Gravity.FIGURES, "has no time to repair", line)
    return None


def _check_likelihood(table: Table, line: Line, component: Component) -> None:
    life, repair_rate = component.life, component.repair_rate
    if life == Exponential(0):
        cause = "gives a failure rate of 0, so the part never fails: enter an estimate if it can"
        table.warn(Gravity.LIVES, cause, line)
    is_abstract = {"rate", "repair_rate"} <= line.figures.keys()
    if (
        isinstance(life, Exponential)
        and repair_rate
        and life.rate > repair_rate
        and not is_abstract
    ):
        cause = "takes longer to repair than to fail: check the units and the decimal mark"
        table.warn(Gravity.FIGURES, cause, line)


def combined(table: Table, lines: Sequence[Line], *, are_modes: bool) -> Component:
    """Failure modes add up. Records of one item are averaged, by their time where they give it."""
    if not are_modes and all(line.figures.keys() & {"uptime", "observed"} for line in lines):
        sums = {
            key: sum((line.figures.get(key, Decimal(0)) for line in lines), Decimal(0))
            for key in _LOG
            if key in table.at
        }
        if "mttr" not in table.at:
            first = lines[0]
            return component_of(
                table, Line(first.row, first.texts, first.figures | sums, first.settings)
            )
    parts = [component_of(table, line) for line in lines]
    rates = []
    for line, part in zip(lines, parts, strict=True):
        if not isinstance(part.life, Exponential):
            cause = (
                "can be joined with other rows only by a failure rate or an MTBF (--rows series)"
            )
            raise refusal(f"row {line.number}", None, "", cause)
        rates.append(part.life.rate)
    weights = _shares(table, lines, rates) if are_modes else _times(lines)
    rates = [rate * weight for rate, weight in zip(rates, weights, strict=True)]
    total = fsum(rates)

    def mean(figures: list[float]) -> float:
        """Over the failures."""
        return (
            fsum(r * x for r, x in zip(rates, figures, strict=True)) / total
            if total
            else figures[0]
        )

    repairs = [1 / part.repair_rate for part in parts if part.repair_rate]
    if 0 < len(repairs) < len(parts):
        line = next(line for line, part in zip(lines, parts, strict=True) if not part.repair_rate)
        raise refusal(
            f"row {line.number}", None, "", "has no time to repair, unlike the item's other rows"
        )
    return replace(
        parts[0],
        life=Exponential(total),
        repair_rate=1 / mean(repairs) if repairs else None,
        use=_greatest_use(table, lines, parts),
        notes=" | ".join(dict.fromkeys(part.notes for part in parts if part.notes)),
        repair_cost=mean([part.repair_cost for part in parts]),
        diagnostic_coverage=mean([part.diagnostic_coverage for part in parts]),
        test_coverage=min(part.test_coverage for part in parts),
        safe_rate=fsum(part.safe_rate * w for part, w in zip(parts, weights, strict=True)),
    )


def _times(lines: Sequence[Line]) -> list[float]:
    times = [float(line.figures.get("uptime", line.figures.get("observed", 1))) for line in lines]
    return [time / fsum(times) for time in times]


def _shares(table: Table, lines: Sequence[Line], rates: list[float]) -> list[float]:
    """Where each mode repeats its item's rate, a column of shares divides that among them."""
    if len(set(rates)) > 1 or not all("mode_share" in line.figures for line in lines):
        return [1.0] * len(lines)
    shares = [line.figures["mode_share"] for line in lines]
    if abs(sum(shares, Decimal(0)) - 1) > ROUNDING:
        table.warn(
            Gravity.FIGURES,
            "the shares of this item's modes do not add up to 1",
            lines[0],
            "mode_share",
        )
    return [float(share) for share in shares]


def _greatest_use(table: Table, lines: Sequence[Line], parts: list[Component]) -> dict[str, float]:
    use: dict[str, float] = {}
    for line, part in zip(lines, parts, strict=True):
        for name, amount in part.use.items():
            if use.setdefault(name, float(amount)) != amount:
                use[name] = max(use[name], float(amount))
                cause = "differs among the rows of one item, and the greatest is taken"
                table.warn(Gravity.AMOUNTS, cause, line, f"resource:{name}")
    return use
