"""The fields of the project itself, and of a resource."""

from decimal import Decimal

from msgspec.structs import replace

from ninefold.engine.editing.time_unit import in_time_unit
from ninefold.engine.project.data import Goal, Project
from ninefold.engine.report.parts import titled
from ninefold.gui.fields.field import Field, attribute, fixed_choices, name_field, refuse

_LEAST = "least "


def goal_fields(project: Project) -> list[Field]:
    return [
        Field(
            "Measure",
            "Availability: the share of time that a repaired system is up. Reliability: the chance "
            "that it survives a mission without repair",
            "choice",
            lambda project, _: project.measure,
            _with_measure,
            "measure",
            choices=fixed_choices(availability="Availability", reliability="Reliability"),
        ),
        attribute(
            titled("Mission", project.time_unit),
            "T: how long the system must survive",
            "number",
            "mission_time",
            blank="",
            applies=lambda project, _: (
                project.measure == "reliability" or any(c.has_formulas for c in project.components)
            ),
        ),
        Field(
            "Goal",
            "What the solver seeks, within the limits",
            "choice",
            lambda project, _: project.goal.maximize or f"{_LEAST}{project.goal.minimize}",
            _with_goal,
            "goal",
            choices=_goals,
        ),
        Field(
            "Target",
            f"The least {project.measure} that will do, such as 0.9999 or 99.99%",
            "chance",
            lambda project, _: project.goal.target,
            _with_target,
            "goal, target",
            applies=lambda project, _: project.goal.minimize is not None,
        ),
    ]


def about_fields() -> list[Field]:
    return [
        attribute("Title", "The project's name, as reports show it", "text", "name"),
        attribute("Author", "Who signs the reports", "text", "author"),
        Field(
            "Unit of time",
            "The unit of all times and rates. Changing it converts them",
            "choice",
            lambda project, _: project.time_unit,
            lambda project, _, unit: in_time_unit(project, unit),
            choices=fixed_choices(s="Seconds", min="Minutes", h="Hours", d="Days", y="Years"),
        ),
    ]


def resource_fields() -> list[Field]:
    meaning = "The most that a design may use. Empty: no limit"
    return [
        name_field("Resource"),
        attribute("Limit", meaning, "number", "limit", blank="no limit"),
        attribute("Unit", "A label, such as kg or k$", "text", "unit", blank="unit"),
    ]


def _with_measure(project: Project, _: Project, measure: str) -> Project:
    time = project.mission_time or (1000.0 if measure == "reliability" else None)
    return replace(project, measure=measure, mission_time=time)


def _goals(project: Project, _: Project) -> dict[str, str]:
    least = {_LEAST + r.name: f"Least {r.name} for a target" for r in project.resources}
    return {"system": f"Best {project.measure}", "weakest_block": "Best weakest block"} | least


def _with_goal(project: Project, _: Project, goal: str) -> Project:
    if goal.startswith(_LEAST):
        target = project.goal.target or Decimal("0.999")
        return replace(project, goal=Goal(minimize=goal.removeprefix(_LEAST), target=target))
    return replace(project, goal=Goal("system" if goal == "system" else "weakest_block"))


def _with_target(project: Project, _: Project, target: Decimal) -> Project:
    if 1 < target <= 100:
        raise refuse(f"it must be from 0 to 1; for a percentage, type {target}%")
    return replace(project, goal=replace(project.goal, target=target))
