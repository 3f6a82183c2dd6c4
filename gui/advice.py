"""A problem as something to do: what to type, and where."""

from ninefold.engine.core.formats import inline
from ninefold.engine.editing import sheets
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import Problem
from ninefold.engine.report.messages import plain_words
from ninefold.engine.report.money import budget_resource


def advice(project: Project, problem: Problem) -> str:
    """One sentence or two. What every new block lacks is put as an order."""
    words = _order(project, problem) or plain_words(problem)
    return words[0].upper() + words[1:].removesuffix(".") + "."


def _order(project: Project, problem: Problem) -> str:
    name = f"“{inline(problem.name or '')}”"
    match problem.kind, problem.key:
        case "component", "life" if problem.cause.startswith("needs"):
            return f"Type the {'λDU' if project.measure == 'pfd' else 'MTBF'} of {name}"
        case "component", "repair_rate" if "is needed" in problem.cause:
            return f"Type the MTTR of {name}"
        case "block", "components" if problem.cause.startswith("needs"):
            return f"Pick a component for {name}"
        case "block", "units" if _is_unbounded(problem):
            return _bound_order(project, name)
        case "", "mission_time" if project.mission_time is None:
            return "Type the mission time, under Plant"
        case "diagram", "" if not project.blocks:
            return "Add a block, or import a parts table"
    return ""


def _is_unbounded(problem: Problem) -> bool:
    return problem.kind == "block" and problem.cause.startswith("nothing bounds")


def _bounding_resource(project: Project) -> str | None:
    resource = budget_resource(project)
    is_bounding = resource and (resource.limit is not None or project.goal.maximize is None)
    return resource.name if resource and is_bounding else None


def _bound_order(project: Project, name: str) -> str:
    if resource := _bounding_resource(project):
        return f"Type the {inline(resource)} of {name}, or the most units that it may have"
    return f"Type a limit under Plant, such as a budget, or the most units that {name} may have"


def first_remedy(project: Project, problem: Problem) -> Problem:
    """The problem, moved to the field that its advice names first."""
    if not _is_unbounded(problem) or (budget := budget_resource(project)) is None:
        return problem
    if _bounding_resource(project) is None:
        return problem._replace(kind="resource", name=budget.name, key="limit")
    catalogue = project.catalogue()
    if place := sheets.located(project, problem.name or ""):
        block = next(b for b in sheets.sheet_of(project, place[0]).blocks if b.name == place[1])
        for name in block.components:
            if not catalogue[name].use.get(budget.name):
                return problem._replace(kind="component", name=name, key=f"use of {budget.name}")
    return problem
