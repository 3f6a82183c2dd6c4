"""Changing the unit of time, so that every time and rate still means what it did."""

import re
from fractions import Fraction
from math import isclose, isfinite, log
from typing import Any

from msgspec.structs import replace

from ninefold.engine.editing.references import with_every_block, with_every_choice
from ninefold.engine.project.data import (
    Block,
    Choice,
    Component,
    Exponential,
    Gamma,
    Life,
    Lognormal,
    Project,
    Weibull,
)
from ninefold.engine.project.problems import refusal
from ninefold.engine.project.quantities import ROUNDING, SECONDS_IN, has_unit

# T alone, or as an earlier change left it. A bracket after a function's name is the function's.
_MISSION = re.compile(r"[a-z]\s*\(|(?P<old>\(T(?P<way>[*/])(?P<by>[1-9][0-9]{0,8})\)|\bT\b)")


def in_time_unit(project: Project, unit: str) -> Project:
    if unit == project.time_unit:
        return project
    scale = _Scale(Fraction(SECONDS_IN[project.time_unit], SECONDS_IN[unit]))
    try:
        project = with_every_choice(with_every_block(project, scale.block), scale.choice)
        if economics := project.economics:
            economics = replace(economics, downtime_cost=scale.rate(economics.downtime_cost))
        return replace(
            project,
            time_unit=unit,
            mission_time=scale.time(project.mission_time),
            economics=economics,
            components=tuple(map(scale.component, project.components)),
        )
    except OverflowError:
        raise refusal("", None, "", "a time or a rate would be too large in that unit") from None


def _short(value: float) -> float:
    short = float(f"{value:.12g}")
    return short if isclose(short, value, rel_tol=ROUNDING) else value


class _Scale:
    """`factor` is the number of new units in an old one. None and 0 stay as they are."""

    def __init__(self, factor: Fraction) -> None:
        self._factor = factor

    def time(self, time: float | None) -> Any:
        return time and _short(float(Fraction(time) * self._factor))

    def rate(self, rate: float | None) -> Any:
        if not rate:
            return rate
        rate = float(Fraction(rate) / self._factor)
        if _short(rate) == float(f"{rate:.12g}") or not isfinite(1 / rate):
            return _short(rate)
        mean = _short(1 / rate)
        return 1 / mean if mean == float(f"{mean:.12g}") else rate

    def life(self, life: Life | None) -> Life | None:
        if isinstance(life, Exponential):
            return Exponential(self.rate(life.rate))
        if isinstance(life, Weibull | Gamma):
            return replace(life, scale=self.time(life.scale))
        if isinstance(life, Lognormal):
            return replace(life, mu=_short(life.mu + log(self._factor)))
        return life

    def formula(self, text: str) -> str:
        """Its constants were fitted to T in the old unit, so T is turned back into that."""

        def mission(found: re.Match[str]) -> str:
            if not found["old"]:
                return found[0]
            by = Fraction(found["by"] or 1)
            ratio = (1 / by if found["way"] == "/" else by) / self._factor
            times = f"*{ratio.numerator}" if ratio.numerator > 1 else ""
            over = f"/{ratio.denominator}" if ratio.denominator > 1 else ""
            return "T" if ratio == 1 else f"(T{times}{over})"

        return _MISSION.sub(mission, text)

    def component(self, component: Component) -> Component:
        use = {r: self.formula(x) if isinstance(x, str) else x for r, x in component.use.items()}
        return replace(
            component,
            life=self.life(component.life),
            repair_rate=self.rate(component.repair_rate),
            safe_rate=self.rate(component.safe_rate),
            lead_time=self.time(component.lead_time),
            service_time=self.time(component.service_time),
            use=use,
            typed={key: text for key, text in component.typed.items() if has_unit(text)},
        )

    def block(self, block: Block) -> Block:
        return replace(
            block,
            switch=block.switch and replace(block.switch, time=self.time(block.switch.time)),
            service_ages=tuple(map(self.time, block.service_ages)),
            test_intervals=tuple(map(self.time, block.test_intervals)),
        )

    def choice(self, choice: Choice) -> Choice:
        return replace(
            choice,
            service_age=self.time(choice.serviced_at) or choice.service_age,
            test_interval=self.time(choice.test_interval),
        )
