"""The fields of how a component fails and is repaired. Times and rates keep their typed text."""

from decimal import Decimal
from math import inf
from typing import Any, NamedTuple

from msgspec.structs import replace

from ninefold.engine.core.units import HOURS_IN
from ninefold.engine.editing.items import changed
from ninefold.engine.project import quantities
from ninefold.engine.project.data import (
    Component,
    Exponential,
    Fixed,
    Gamma,
    Life,
    Lognormal,
    Project,
    Tunable,
    Weibull,
)
from ninefold.engine.project.numbers import Mark, parse_number
from ninefold.engine.project.quantities import Quantity, has_unit, parse_quantity
from ninefold.gui.fields import folds, usage
from ninefold.gui.fields.field import Field, fixed_choices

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
_RATE_KEYS = ("life", "repair_rate", "safe_rate")
_ANY_UNIT = "Such as 9000, 1.03 y or 111 FPMH"


class Typed(NamedTuple):
    """A time or a rate in the project's unit, and the text that is worth keeping with it."""

    value: float
    text: str = ""


def with_value(project: Project, component: Component, key: str, typed: Typed | None) -> Project:
    """`key` is one of `Component.typed`."""
    value = typed.value if typed else None
    if key == "life":
        new = replace(component, life=None if value is None else Exponential(value))
    elif key == "scale":
        assert component.life is not None
        new = replace(component, life=replace(component.life, scale=value))
    else:
        new = replace(component, **{key: value})
    new = quantities.with_typed(new, key, typed.text if typed else "", project.time_unit)
    stored = "life" if key == "scale" else key
    return changed(project, component, typed=new.typed, **{stored: getattr(new, stored)})


def time_field(project: Project, title: str, meaning: str, key: str, **more: Any) -> Field:
    """Of a time, or of the mean time of a rate."""

    def from_text(project: Project, text: str, mark: Mark | None) -> Typed:
        quantity: Quantity = parse_quantity(text, project.time_unit, mark)
        return Typed(quantity.rate if key in _RATE_KEYS else quantity.time, text)

    return Field(
        title,
        meaning,
        "number",
        lambda _, component: quantities.mean_time(component, key),
        lambda project, component, typed: with_value(project, component, key, typed),
        "life" if key == "scale" else key,
        None if key == "scale" else "",
        unit=project.time_unit,
        to_text=lambda project, component: quantities.as_typed(component, key, project.time_unit),
        from_text=from_text,
        **more,
    )


def per_unit(project: Project, rate_unit: str) -> float:
    """What a rate is multiplied by, to be shown in that unit."""
    return RATE_UNITS[rate_unit] / HOURS_IN[project.time_unit] or 1.0


def read_rate(project: Project, text: str, mark: Mark | None, rate_unit: str) -> Typed:
    """A bare number is in `rate_unit`."""
    if has_unit(text):
        return Typed(parse_quantity(text, project.time_unit, mark).rate, text)
    return Typed(float(parse_number(text, mark) / Decimal(repr(per_unit(project, rate_unit)))))


def _rate_field(
    project: Project, title: str, meaning: str, key: str, rate_unit: str, **more: Any
) -> Field:
    def read(project: Project, component: Component) -> float | None:
        rate = quantities.stored_value(component, key)
        return rate and rate * per_unit(project, rate_unit)

    return Field(
        title,
        meaning,
        "number",
        read,
        lambda project, component, typed: with_value(project, component, key, typed),
        key,
        "",
        unit=rate_unit or f"per {project.time_unit}",
        from_text=lambda project, text, mark: read_rate(project, text, mark, rate_unit),
        **more,
    )


def is_exponential(_: Project, component: Component) -> bool:
    return isinstance(component.life, Exponential | None)


def life_fields(project: Project, rate_unit: str | None) -> list[Field]:
    """Without a `rate_unit`, the mean times alone: they take rates too."""

    def has_mtbf(project: Project, component: Component) -> bool:
        return project.measure != "pfd" and is_exponential(project, component)

    failure_rate, repair_rate = [], []
    if rate_unit is not None:
        meaning = "λ: failures of one running unit"
        failure_rate = [
            _rate_field(project, "Failure rate", meaning, "life", rate_unit, applies=has_mtbf)
        ]
        unit = rate_unit if rate_unit in ("per h", "per year") else ""
        meaning = "μ: repairs by one crew on one unit"
        repair_rate = [
            _rate_field(
                project, "Repair rate", meaning, "repair_rate", unit, applies=usage.is_repaired
            )
        ]
    return [
        *failure_rate,
        *_parameter_fields(project),
        time_field(
            project,
            "MTBF",
            f"One running unit's mean time between failures, or its failure rate. {_ANY_UNIT}",
            "life",
            applies=has_mtbf,
        ),
        *repair_rate,
        time_field(
            project,
            "MTTR",
            "The mean time to repair a unit, such as 8, 90 min or 3 d",
            "repair_rate",
            applies=usage.is_repaired,
            joins=project.measure != "pfd",
        ),
    ]


def model_field() -> Field:
    return Field(
        "Life",
        "How its time to failure is distributed; or one chance p that it works. Exponential needs "
        "only an MTBF",
        "choice",
        lambda _, c: str(type(c.life or Exponential(0)).__struct_config__.tag),
        _with_model,
        choices=fixed_choices(**_LIVES),
        usual="exponential",
        fold=folds.LIFE,
    )


def _parameter_fields(project: Project) -> list[Field]:
    return [
        _parameter("Shape", "Below 1, early failures; above 1, wear-out", "shape", Weibull | Gamma),
        time_field(
            project,
            "Scale",
            "The life's time scale",
            "scale",
            applies=lambda _, c: isinstance(c.life, Weibull | Gamma),
            joins=True,
        ),
        _parameter("Log mean", f"The mean of ln(life in {project.time_unit})", "mu", Lognormal),
        _parameter("Log deviation", "The standard deviation of ln(life)", "sigma", Lognormal),
        _parameter("p", "One unit's availability, or its reliability over the mission", "p", Fixed),
        _range_end("Lowest p", 0),
        _range_end("Highest p", 1),
    ]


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
        joins=bool(end),
    )


def _with_model(project: Project, component: Component, model: str) -> Project:
    """A life of the new kind starts on the time scale of the old."""
    old, scale = component.life, 10 * (project.mission_time or 100.0)
    if isinstance(old, Exponential) and 0 < old.rate < inf:
        scale = float(f"{1 / old.rate:.12g}")
    elif isinstance(old, Weibull | Gamma) and old.scale > 0:
        scale = old.scale
    lives: dict[str, Life] = {
        "exponential": Exponential(1 / scale),
        "weibull": Weibull(1.0, scale),
        "gamma": Gamma(1.0, scale),
        "lognormal": Lognormal(round(float(Decimal(scale).ln()), 3), 1.0),
        "fixed": Fixed(Decimal("0.9")),
        "tunable": Tunable((Decimal("0.5"), Decimal("0.999999"))),
    }
    typed = {key: text for key, text in component.typed.items() if key not in ("life", "scale")}
    return changed(project, component, life=lives[model], typed=typed)
