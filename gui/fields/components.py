"""The fields of a component."""

from decimal import Decimal
from math import inf
from typing import Any

from msgspec.structs import replace

from ninefold.engine.core.units import HOURS_IN
from ninefold.engine.editing.items import changed
from ninefold.engine.project.data import (
    Component,
    Exponential,
    Fixed,
    Gamma,
    Life,
    Lognormal,
    Project,
    Resource,
    Tunable,
    Weibull,
)
from ninefold.engine.report.parts import titled
from ninefold.gui.fields.field import (
    Field,
    attribute,
    fixed_choices,
    name_field,
    refuse,
    with_amount,
)

# The hours that a rate is shown for. The first is the project's own unit of time.
RATE_UNITS = {"": 0.0, "per h": 1.0, "per 10⁶ h": 1e6, "per year": 8760.0, "FIT": 1e9}
_LIVES = {
    "exponential": "Exponential",
    "weibull": "Weibull",
    "gamma": "Gamma",
    "lognormal": "Lognormal",
    "fixed": "Fixed p",
    "tunable": "Tunable p",
}


def component_fields(project: Project, rate_unit: str) -> list[Field]:
    time, own = project.time_unit, f"per {project.time_unit}"
    repair_unit = rate_unit if rate_unit in ("per h", "per year") else ""
    return [
        name_field("Component"),
        Field(
            "Life",
            "How its time to failure is distributed; or one chance p that it works",
            "choice",
            lambda _, c: str(type(c.life or Exponential(0)).__struct_config__.tag),
            _with_life,
            choices=fixed_choices(**_LIVES),
        ),
        _failure(titled("Failure rate", rate_unit or own), _factor(project, rate_unit)),
        _failure(titled("MTBF", time), None),
        _parameter("Shape", "Below 1, early failures; above 1, wear-out", "shape", Weibull | Gamma),
        _parameter(titled("Scale", time), "The life's time scale", "scale", Weibull | Gamma),
        _parameter("Log mean", f"The mean of ln(life in {time})", "mu", Lognormal),
        _parameter("Log deviation", "The standard deviation of ln(life)", "sigma", Lognormal),
        _parameter("p", "One unit's availability, or its reliability over the mission", "p", Fixed),
        _range_end("Lowest p", 0),
        _range_end("Highest p", 1),
        _repair(titled("Repair rate", repair_unit or own), _factor(project, repair_unit)),
        _repair(titled("MTTR", time), None),
        *map(_use, project.resources),
        attribute("Notes", "Anything worth keeping with it", "text", "notes"),
    ]


def _factor(project: Project, rate_unit: str) -> float:
    return RATE_UNITS[rate_unit] / HOURS_IN[project.time_unit] or 1.0


def _from_rate(rate: float | None, factor: float | None) -> float | None:
    """Without a factor, the mean time."""
    if rate is None:
        return None
    return rate * factor if factor else 1 / rate if rate else inf


def _to_rate(value: float | None, factor: float | None) -> float | None:
    if value is None:
        return None
    if factor:
        return float(Decimal(repr(value)) / Decimal(repr(factor)))
    if value <= 0:
        raise refuse("a mean time must be above 0")
    return 1 / value


def _failure(title: str, factor: float | None) -> Field:
    def write(project: Project, component: Component, value: float | None) -> Project:
        rate = _to_rate(value, factor)
        return changed(project, component, life=None if rate is None else Exponential(rate))

    return Field(
        title,
        "λ: failures of one running unit"
        if factor
        else "One unit's mean time between failures: 1/λ",
        "number",
        lambda _, c: _from_rate(c.life and c.life.rate, factor),
        write,
        "life",
        "",
        lambda _, c: isinstance(c.life, Exponential | None),
    )


def _repair(title: str, factor: float | None) -> Field:
    return Field(
        title,
        "μ: repairs by one crew on one unit" if factor else "The mean time to repair a unit: 1/μ",
        "number",
        lambda _, c: _from_rate(c.repair_rate, factor),
        lambda project, c, value: changed(project, c, repair_rate=_to_rate(value, factor)),
        "repair_rate",
        "",
        Project.has_crews,
    )


def _parameter(title: str, meaning: str, key: str, lives: Any) -> Field:
    return Field(
        title,
        meaning,
        "chance" if key == "p" else "number",
        lambda _, c: getattr(c.life, key),
        lambda project, c, value: changed(project, c, life=replace(c.life, **{key: value})),
        "life",
        applies=lambda _, c: isinstance(c.life, lives),
    )


def _range_end(title: str, end: int) -> Field:
    def write(project: Project, component: Any, p: Decimal) -> Project:
        low, high = component.life.range
        ends = (min(low, p), p) if end else (p, max(high, p))
        return changed(project, component, life=Tunable(ends))

    return Field(
        title,
        "The solver picks p within this range",
        "chance",
        lambda _, c: c.life.range[end],
        write,
        "life",
        applies=lambda _, c: isinstance(c.life, Tunable),
    )


def _use(resource: Resource) -> Field:
    return Field(
        titled(resource.name, resource.unit),
        f"The {resource.name} of one unit; or a formula in n, p and T for all n, such as 7*n^0.9",
        "use",
        lambda _, c: c.use.get(resource.name),
        lambda project, c, x: changed(project, c, use=with_amount(c.use, resource.name, x)),
        f"use of {resource.name}",
        "",
    )


def _with_life(project: Project, component: Component, model: str) -> Project:
    """A life of the new kind starts on the time scale of the old."""
    old, scale = component.life, 10 * (project.mission_time or 100.0)
    if isinstance(old, Exponential) and old.rate:
        scale = float(f"{1 / old.rate:.12g}")
    elif isinstance(old, Weibull | Gamma):
        scale = old.scale
    lives: dict[str, Life] = {
        "exponential": Exponential(1 / scale),
        "weibull": Weibull(1.0, scale),
        "gamma": Gamma(1.0, scale),
        "lognormal": Lognormal(round(float(Decimal(scale).ln()), 3), 1.0),
        "fixed": Fixed(Decimal("0.9")),
        "tunable": Tunable((Decimal("0.5"), Decimal("0.999999"))),
    }
    return changed(project, component, life=lives[model])
