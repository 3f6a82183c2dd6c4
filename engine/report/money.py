"""Which resource stands for money."""

import re

from ninefold.engine.project.data import Project, Resource

_MONEY = re.compile(r"cost|price|budget|capex|money|co[uû]t|kost|preis|prix|[$€£]", re.IGNORECASE)


def budget_resource(project: Project) -> Resource | None:
    """The one that the goal names; or else one with a limit, and by its name if there are more."""
    named = project.goal.minimize or (project.economics and project.economics.resource)

    def claim(resource: Resource) -> tuple[bool, bool, bool]:
        is_money = bool(_MONEY.search(f"{resource.name} {resource.unit}"))
        return resource.name == named, resource.limit is not None, is_money

    return max(project.resources, key=claim, default=None)


def money_unit(project: Project) -> str:
    """That of the resource that the total cost is in."""
    name = project.economics and project.economics.resource
    return next((resource.unit for resource in project.resources if resource.name == name), "")
