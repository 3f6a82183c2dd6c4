"""Whether a project can be evaluated and solved."""

from collections.abc import Iterator

from ninefold.engine.models.choices import complete_choice
from ninefold.engine.models.support import unsupported
from ninefold.engine.project.checks import diagram_problems, value_problems
from ninefold.engine.project.data import Choice, Project
from ninefold.engine.project.formula import parse
from ninefold.engine.project.names import name_problems
from ninefold.engine.project.problems import Problem, ProjectError


def problems(project: Project, *, to_solve: bool = True) -> list[Problem]:
    """Every error and warning. Without `to_solve`, n needs no upper bound."""
    found = name_problems(project)
    if found:
        return found
    found += value_problems(project)
    if not found:
        found += _missing_data(project)
        found += _faulty_pins(project)
    found += unsupported(project)
    found += diagram_problems(project)
    if to_solve and not any(problem.key.startswith("use of") for problem in found):
        found += _unbounded_blocks(project)
    return found


def require_sound(project: Project, *, to_solve: bool) -> tuple[str, ...]:
    """Raise ProjectError on any error, and return the warnings."""
    found = problems(project, to_solve=to_solve)
    errors = [problem for problem in found if problem.is_error]
    if errors:
        raise ProjectError(*errors)
    return tuple(str(problem) for problem in found)


def _missing_data(project: Project) -> Iterator[Problem]:
    if project.measure == "reliability" and project.mission_time is None:
        yield Problem("", None, "mission_time", "is needed to compute reliability")
    originals = project.originals()
    used: set[str] = set()
    for block in project.blocks:
        used.update(block.components)
        if block.name not in originals:
            yield Problem("block", block.name, "same_as", "the mirrors lead to no real block")
        elif block.same_as is None and not block.components:
            yield Problem("block", block.name, "components", "needs at least one component")
    for component in project.components:
        if component.name not in used:
            continue
        if component.life is None:
            yield Problem("component", component.name, "life", "needs a failure rate or other life")
        elif component.repair_rate is None and project.has_crews(component):
            cause = "a repair rate or MTTR is needed to compute availability"
            yield Problem("component", component.name, "repair_rate", cause)
        if project.mission_time is None and component.has_formulas:
            for resource, use in component.use.items():
                if isinstance(use, str) and parse(use).mentions("T"):
                    cause = "the formula has T, but there is no mission_time"
                    yield Problem("component", component.name, f"use of {resource}", cause)


def _faulty_pins(project: Project) -> Iterator[Problem]:
    pinned = [block for block in project.blocks if block.pin is not None and block.components]
    catalogue = project.catalogue() if pinned else {}
    for block in pinned:
        try:
            complete_choice(project, block, block.pin or Choice(), catalogue)
        except ProjectError as error:
            yield Problem("block", block.name, "pin", error.problems[0].cause)


def _unbounded_blocks(project: Project) -> Iterator[Problem]:
    bounding = {r.name for r in project.resources if r.limit is not None}
    if project.goal.minimize is not None:
        bounding.add(project.goal.minimize)
    catalogue = project.catalogue()
    for block in project.physical_blocks:
        if block.unit_range[1] is not None or block.pin is not None:
            continue
        for name in block.components:
            if not any(_rises_with_n(catalogue[name].use.get(resource)) for resource in bounding):
                cause = f'nothing bounds n: set a highest n, or limit a resource that "{name}" uses'
                yield Problem("block", block.name, "units", cause)
                break


def _rises_with_n(use: float | str | None) -> bool:
    return parse(use).mentions("n") if isinstance(use, str) else bool(use)
