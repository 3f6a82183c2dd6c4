"""The fields of the demand that the plant's capacity must meet."""

import re
from functools import lru_cache
from typing import Any

from msgspec.structs import replace

from ninefold.engine.core.formats import amount_text
from ninefold.engine.exchange.tables.demand import Loads, demand_from_text
from ninefold.engine.project.data import Demand, Project
from ninefold.engine.project.numbers import Mark
from ninefold.engine.project.quantities import plain_number
from ninefold.gui.fields.field import Field, Kind, fixed_choices, folded

DEMAND = "Demand and capacity"
_MOST_LEVELS_LISTED = 12


def demand_fields() -> list[Field]:
    def part(title: str, meaning: str, kind: Kind, key: str, **more: Any) -> Field:
        def write(project: Project, _: Project, value: Any) -> Project:
            assert project.demand is not None
            return replace(project, demand=replace(project.demand, **{key: value}))

        return Field(
            title,
            meaning,
            kind,
            lambda project, _: getattr(project.demand, key, None),
            write,
            applies=lambda project, _: project.demand is not None,
            **more,
        )

    return folded(
        DEMAND,
        Field(
            "Demand",
            "One number; or levels with their weights, such as 100: 20; 80: 30; 40: 50; or paste a "
            "column of loads. Components then get a capacity",
            "text",
            lambda project, _: _levels_text(project.demand),
            _with_levels,
            "demand",
            "a number, levels, or paste loads",
            from_text=lambda _, text, mark: _loads_in(text, mark).demand,
            reading=lambda text: _loads_in(text, None).summary,
        ),
        part("Its unit", "A label, such as MW or m³/h", "text", "unit", blank="such as MW"),
        part(
            "Judge by",
            "The chance that the whole demand is met; or production availability, the share of "
            "the demand that is served",
            "choice",
            "value",
            choices=fixed_choices(met="Chance of meeting it", served="Production availability"),
        ),
    )


def _levels_text(demand: Demand | None) -> str:
    if demand is None or not (levels := demand.levels):
        return ""
    if len(levels) == 1:
        return plain_number(levels[0][0])
    if len(levels) <= _MOST_LEVELS_LISTED:
        return "; ".join(f"{level:.12g}: {weight:.12g}" for level, weight in levels)
    lowest, highest = amount_text(min(levels)[0], 6), amount_text(max(levels)[0], 6)
    return f"{len(levels):,} levels, from {lowest} to {highest}"


@lru_cache(maxsize=1)
def _loads_in(text: str, mark: Mark | None) -> Loads:
    if "\n" not in text and "\r" not in text:
        text = re.sub(r"\s*:\s*", "\t", re.sub(r"\s*;\s*|,\s+", "\n", text))
    return demand_from_text(text, mark)


def _with_levels(project: Project, _: Project, read: Demand | None) -> Project:
    if read and (old := project.demand):
        read = replace(old, levels=read.levels, unit=read.unit or old.unit)
    return replace(project, demand=read or None)
