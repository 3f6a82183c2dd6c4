"""A problem as something to do: what to type, and where."""

from ninefold.engine.core.formats import inline
from ninefold.engine.project.data import Project
from ninefold.engine.project.problems import Problem
from ninefold.engine.report.messages import plain_words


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
        case "block", "units" if problem.cause.startswith("nothing bounds"):
            return _bound_order(project, name)
        case "", "mission_time" if project.mission_time is None:
            return "Type the mission time, under Plant"
        case "diagram", "" if not project.blocks:
            return "Add a block, or import a parts table"
    return ""


def _bound_order(project: Project, name: str) -> str:
    bounding = [r.name for r in project.resources if r.limit is not None]
    if resource := project.goal.minimize or next(iter(bounding), None):
        return f"Type the {inline(resource)} of {name}, or the most units that it may have"
    return f"Type a limit under Plant, such as a budget, or the most units that {name} may have"
