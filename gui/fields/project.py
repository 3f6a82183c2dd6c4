"""The fields of the project itself, and of a resource."""

from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from ninefold.engine.editing.items import without_economics
from ninefold.engine.editing.sheets import every_block
from ninefold.engine.editing.time_unit import in_time_unit
from ninefold.engine.project.data import Economics, Goal, Project
from ninefold.engine.project.quantities import SECONDS_IN
from ninefold.engine.report.money import money_unit
from ninefold.gui.fields import notation, usage
from ninefold.gui.fields.field import (
    Field,
    Kind,
    attribute,
    fixed_choices,
    folded,
    name_field,
    refuse,
)

TOTAL_COST, TITLE_BLOCK = "Total cost", "Title block"
_LEAST, _TOTAL = "least ", "total"
# Where a measure or a goal needs a figure that the project lacks, it starts from these.
_FIRST_MISSION, _FIRST_OVERHAUL_YEARS, _FIRST_YEARS = 1000.0, 10, 20
_FIRST_TARGET = Decimal("0.999")


def goal_fields(project: Project) -> list[Field]:
    is_safety, is_mission = project.measure == "pfd", project.measure == "reliability"
    is_tested = is_safety or any(block.test_intervals for block in every_block(project))
    return [
        Field(
            "Measure",
            "Availability: the share of time that a repaired system is up. Reliability: the chance "
            "that it survives a mission. Safety: its chance of failing on demand",
            "choice",
            lambda project, _: project.measure,
            _with_measure,
            "measure",
            choices=fixed_choices(
                availability="Availability", reliability="Reliability", pfd="Safety (PFD)"
            ),
        ),
        Field(
            "Unit of time",
            "The unit of all times and rates. Changing it converts them",
            "choice",
            lambda project, _: project.time_unit,
            lambda project, _, unit: in_time_unit(project, unit),
            choices=fixed_choices(s="Seconds", min="Minutes", h="Hours", d="Days", y="Years"),
            label="Time",
            joins=True,
        ),
        attribute(
            "Overhaul every" if is_tested and not is_mission else "Mission",
            "The time from one overhaul to the next, over which the figures are averaged"
            if is_tested and not is_mission
            else "T: how long the system must survive",
            "number",
            "mission_time",
            blank="",
            applies=lambda p, _: (
                is_mission or is_tested or any(c.has_formulas for c in p.components)
            ),
            unit=project.time_unit,
            to_text=lambda p, _: notation.other_unit_text(p.mission_time, p.time_unit),
            from_text=notation.read_time,
        ),
        attribute(
            "Repair during it",
            "Whether units that have an MTTR are repaired during the mission, while their block "
            "is still up",
            "flag",
            "repair_during_mission",
            applies=lambda p, _: is_mission or p.repair_during_mission,
            joins=True,
        ),
        Field(
            "Goal",
            "What the solver seeks, within the limits",
            "choice",
            _goal,
            _with_goal,
            "goal",
            choices=_goals,
        ),
        _target_field(project),
        attribute(
            "Trips at most",
            "The most spurious trips a year that will do",
            "number",
            "most_trips_a_year",
            blank="no limit",
            applies=lambda p, _: is_tested or p.most_trips_a_year is not None,
            unit="a year",
        ),
    ]


def _target_field(project: Project) -> Field:
    notation_of_safety: dict[str, Any] = {
        "to_text": lambda project, _: notation.safety_target_text(project.goal.target),
        "from_text": notation.read_safety_target,
    }
    is_safety = project.measure == "pfd"
    return Field(
        "Target",
        "Such as SIL 2, RRF 500 or PFDavg 0.002. A SIL stands for the highest PFDavg of its band"
        if is_safety
        else f"The least {project.measure} that will do, such as 0.9999 or 99.99%",
        "chance",
        lambda project, _: project.goal.target,
        _with_target,
        "goal, target",
        "none" if project.goal.minimize_total_cost else None,
        lambda project, _: project.goal.maximize is None,
        **(notation_of_safety if is_safety else {}),
    )


def _with_measure(project: Project, _: Project, measure: str) -> Project:
    overhaul = _FIRST_OVERHAUL_YEARS * SECONDS_IN["y"] / SECONDS_IN[project.time_unit]
    first = {"reliability": _FIRST_MISSION, "pfd": overhaul}.get(measure)
    return replace(
        project,
        measure=measure,
        mission_time=project.mission_time or first,
        repair_during_mission=project.repair_during_mission and measure == "reliability",
    )


def _goal(project: Project, _: Project) -> str:
    goal = project.goal
    return _TOTAL if goal.minimize_total_cost else goal.maximize or f"{_LEAST}{goal.minimize}"


def _may_have_costs(project: Project, _: Project) -> bool:
    return project.measure != "reliability" and bool(project.resources)


def _goals(project: Project, _: Project) -> dict[str, str]:
    best = "Lowest PFDavg" if project.measure == "pfd" else f"Best {project.measure}"
    goals = {"system": best, "weakest_block": "Best weakest block"}
    goals |= {_LEAST + r.name: f"Least {r.name} for a target" for r in project.resources}
    if _may_have_costs(project, project) or project.goal.minimize_total_cost:
        goals[_TOTAL] = "Least total cost over its life"
    return goals


def _with_goal(project: Project, _: Project, goal: str) -> Project:
    if goal == _TOTAL:
        total = Goal(target=project.goal.target, minimize_total_cost=True)
        return replace(_with_economics(project, project, True), goal=total)
    if goal.startswith(_LEAST):
        target = project.goal.target or _FIRST_TARGET
        return replace(project, goal=Goal(minimize=goal.removeprefix(_LEAST), target=target))
    return replace(project, goal=Goal("system" if goal == "system" else "weakest_block"))


def _with_target(project: Project, _: Project, target: Decimal | None) -> Project:
    if target is not None and 1 < target <= 100:
        raise refuse(f"it must be from 0 to 1; for a percentage, type {target}%")
    return replace(project, goal=replace(project.goal, target=target))


def _with_economics(project: Project, _: Project, is_wanted: bool) -> Project:
    if not is_wanted:
        return without_economics(project)
    names = [resource.name for resource in project.resources]
    money = next((name for name in names if name.casefold() in ("cost", "price")), names[0])
    return replace(project, economics=project.economics or Economics(money, _FIRST_YEARS))


def economics_fields(project: Project) -> list[Field]:
    def part(title: str, meaning: str, kind: Kind, key: str, **more: Any) -> Field:
        def write(project: Project, _: Project, value: Any) -> Project:
            assert project.economics is not None
            if key == "discount" and value >= 1:
                raise refuse(f"it must be below 1; for a percentage, type {value:g}%")
            return replace(project, economics=replace(project.economics, **{key: value}))

        return Field(
            title,
            meaning,
            kind,
            lambda project, _: getattr(project.economics, key, None),
            write,
            f"economics, {key}",
            applies=usage.has_costs,
            **more,
        )

    return folded(
        TOTAL_COST,
        Field(
            "Count it",
            "Whether results give the purchase plus the present value of downtime, repairs, "
            "services, tests and crews",
            "flag",
            lambda project, _: project.economics is not None,
            _with_economics,
            "economics",
            applies=_may_have_costs,
            usual=False,
        ),
        part(
            "Purchase is",
            "The resource that is the purchase price. All costs are in its unit",
            "choice",
            "resource",
            choices=lambda project, _: {r.name: r.name for r in project.resources},
        ),
        part("Over", "The years that are counted", "whole", "years", unit="years"),
        part(
            "Discount",
            "The discount rate a year, such as 0.06 or 6%",
            "number",
            "discount",
            usual=0.0,
            joins=True,
        ),
        part(
            "Downtime costs",
            "What is lost for each unit of time that the system is down",
            "number",
            "downtime_cost",
            unit=f"{money_unit(project)} per {project.time_unit}".strip(),
            usual=0.0,
        ),
    )


def about_fields() -> list[Field]:
    return folded(
        TITLE_BLOCK,
        attribute("Title", "The project's name, as reports show it", "text", "name"),
        attribute("Revision", "Such as A or 2.1, for the report's title block", "text", "revision"),
        attribute("Prepared by", "Who made this study", "text", "author"),
        attribute("Checked by", "Who has checked it", "text", "checked_by"),
    )


def resource_fields() -> list[Field]:
    meaning = "The most that a design may use. Empty: no limit"
    return [
        name_field("Resource"),
        attribute("Limit", meaning, "number", "limit", blank="no limit"),
        attribute("Unit", "A label, such as kg or k$", "text", "unit", blank="unit"),
    ]
