"""A device's rates as its safety certificate gives them: λDU, λDD and λS, in FIT.

The project holds the dangerous rate λDU + λDD, and the share of it that diagnostics see.
"""

from typing import Any

from ninefold.engine.editing.items import changed
from ninefold.engine.project.data import Component, Exponential, Project
from ninefold.engine.project.numbers import Mark, parse_number
from ninefold.engine.project.quantities import has_unit
from ninefold.gui.fields import folds, usage
from ninefold.gui.fields.field import Field, attribute, refuse
from ninefold.gui.fields.lives import is_exponential, per_unit, read_rate

# No device is this good: a bare number below it is a rate per hour, a billion times as high.
_LEAST_FIT = 1e-3
# Taking one part of the dangerous rate back out of it costs a few of a double's digits.
_DIGITS = 11


def certificate_fields(project: Project) -> list[Field]:
    """In a safety function they stand in place of the MTBF."""
    is_safety = project.measure == "pfd"

    def is_certified(project: Project, component: Component) -> bool:
        return is_safety and is_exponential(project, component)

    tested: dict[str, Any] = {} if is_safety else usage.where_a_block(project, usage.is_tested)
    in_fit: dict[str, Any] = {"unit": "FIT", "from_text": _read_fit}
    return [
        Field(
            "λDU",
            "The rate of dangerous failures that only a proof test finds. 1 FIT is 1e-9 per hour",
            "number",
            lambda project, component: _in_fit(project, _parts(component)[0]),
            lambda project, c, rate: _with_parts(project, c, rate, _parts(c)[1] or 0.0),
            "life",
            applies=is_certified,
            **in_fit,
        ),
        Field(
            "λDD",
            "The rate of dangerous failures that diagnostics see at once",
            "number",
            lambda project, component: _in_fit(project, _parts(component)[1]),
            lambda project, c, rate: _with_parts(project, c, _parts(c)[0], rate),
            "diagnostic_coverage",
            applies=is_certified,
            usual=0.0,
            joins=True,
            **in_fit,
        ),
        Field(
            "λS",
            "The rate of safe failures, which trip a unit: λSD + λSU",
            "number",
            lambda project, component: _in_fit(project, component.safe_rate),
            lambda project, component, rate: changed(project, component, safe_rate=rate),
            "safe_rate",
            usual=0.0,
            fold="" if is_safety else folds.TESTS,
            **tested,
            **in_fit,
        ),
        *([] if is_safety else [_diagnostic_coverage(**tested)]),
        attribute(
            "Test coverage",
            "The share of hidden failures that a proof test finds. The rest stay to the overhaul",
            "number",
            "test_coverage",
            usual=1.0,
            fold=folds.TESTS,
            **tested,
        ),
    ]


def _diagnostic_coverage(**more: Any) -> Field:
    return attribute(
        "Diagnostic coverage",
        "DC: the share of failures that are seen at once, without a test",
        "number",
        "diagnostic_coverage",
        usual=0.0,
        fold=folds.TESTS,
        **more,
    )


def _read_fit(project: Project, text: str, mark: Mark | None) -> float:
    if not has_unit(text) and 0 < parse_number(text, mark) < _LEAST_FIT:
        raise refuse(f"this is in FIT. For a rate per hour, type {text}/h")
    if (rate := read_rate(project, text, mark, "FIT").value) < 0:
        raise refuse("a rate must not be negative")
    return rate


def _in_fit(project: Project, rate: float | None) -> float | None:
    return rate and float(f"{rate * per_unit(project, 'FIT'):.{_DIGITS}g}")


def _parts(component: Component) -> tuple[float | None, float | None]:
    """λDU and λDD."""
    if not isinstance(life := component.life, Exponential):
        return None, None
    coverage = component.diagnostic_coverage
    return life.rate * (1 - coverage), life.rate * coverage


def _with_parts(
    project: Project, component: Component, undetected: float | None, detected: float
) -> Project:
    if undetected is None:
        raise refuse("enter λDU first")
    rate = undetected + detected
    return changed(
        project,
        component,
        life=Exponential(float(f"{rate:.15g}")),
        diagnostic_coverage=float(f"{detected / rate:.15g}") if rate else 0.0,
        typed={key: text for key, text in component.typed.items() if key != "life"},
    )
