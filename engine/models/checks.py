"""Whether a project can be evaluated and solved."""

from collections.abc import Iterable, Iterator

from ninefold.engine.core.control import Control
from ninefold.engine.models.block_models import BlockModels
from ninefold.engine.models.choices import completed
from ninefold.engine.models.unused import unused_keys
from ninefold.engine.project.checks import value_problems
from ninefold.engine.project.connections import connection_problems
from ninefold.engine.project.data import Block, Project, has_later_keys
from ninefold.engine.project.formula import parse
from ninefold.engine.project.names import name_problems
from ninefold.engine.project.problems import NoExactModel, Problem, ProjectError


def problems(project: Project, *, to_solve: bool = True) -> list[Problem]:
    """Every error and warning. Without `to_solve`, n needs no bound, and no model need be exact."""
    return name_problems(project) or _problems(BlockModels(project, Control()), to_solve)


def problems_while_editing(project: Project) -> list[Problem]:
    """Where only exact models are lacking, that is a warning: a design can still be simulated."""
    if found := name_problems(project):
        return found
    found = _problems(models := BlockModels(project, Control()), to_solve=True)
    if any(problem.is_error for problem in found) and (inexact := _only_obstacles(models)):
        return [p._replace(is_error=False) for p in found if p in inexact or not p.is_error]
    return found


def _only_obstacles(models: BlockModels) -> list[Problem]:
    """The obstacles, if nothing keeps a design from being evaluated."""
    is_faulty = any(problem.is_error for problem in _problems(models, to_solve=False))
    return [] if is_faulty else obstacles(models)


def checked_models(
    project: Project, control: Control, *, to_solve: bool
) -> tuple[BlockModels, tuple[str, ...]]:
    """The project's models and its warnings. Raises ProjectError on any error."""
    if found := name_problems(project):
        raise ProjectError(*found)
    found = _problems(models := BlockModels(project, control), to_solve)
    if errors := [problem for problem in found if problem.is_error]:
        if to_solve and (inexact := _only_obstacles(models)):
            raise NoExactModel(*inexact)
        raise ProjectError(*errors)
    return models, tuple(map(str, found))


def obstacles(models: BlockModels) -> list[Problem]:
    """The blocks that have an option with no exact model."""
    return [model.fault(*fault) for model in models.models if (fault := model.obstacle())]


def _problems(models: BlockModels, to_solve: bool) -> list[Problem]:
    found = value_problems(models.project)
    if is_in_range := not found:
        found += _missing_data(models)
        found += _contradictions(models)
        found += _faulty_pins(models)
    found += connection_problems(models.plant)
    if is_in_range and not any(problem.is_error for problem in found):
        found += unused_keys(models)
    if to_solve and is_in_range:
        found += obstacles(models)
        found += _unbounded(models)
    return list(dict.fromkeys(found))


def _missing_data(models: BlockModels) -> Iterator[Problem]:
    project = models.project
    if project.is_mission and project.mission_time is None:
        yield Problem("", None, "mission_time", "is needed to compute reliability")
    if project.goal.minimize_total_cost and project.economics is None:
        yield Problem("economics", None, "", "is needed to find the least total cost")
    for sheet in models.plant.sheets:
        originals = sheet.diagram.originals()
        for block in sheet.diagram.blocks:
            if block.name not in originals:
                cause = "the mirrors lead to no real block"
                yield Problem("block", sheet.prefix + block.name, "same_as", cause)
    used = {name for block in models.blocks for name in block.components}
    for component in project.components:
        if component.name not in used:
            continue
        if component.life is None:
            yield Problem("component", component.name, "life", "needs a failure rate or other life")
        if project.mission_time is None and component.has_formulas:
            for resource, use in component.use.items():
                if isinstance(use, str) and parse(use).mentions("T"):
                    cause = "the formula has T, but there is no mission_time"
                    yield Problem("component", component.name, f"use of {resource}", cause)
    for model in models.models:
        if not model.candidates:
            yield model.fault("components", "needs at least one component")
        yield from model.problems()


def _contradictions(models: BlockModels) -> Iterator[Problem]:
    project = models.project
    if project.is_mission and project.economics is not None:
        yield Problem("economics", None, "", "a total cost is not defined under reliability")
    for model in models.models:
        if not has_later_keys(block := model.block):
            continue
        if project.is_mission and block.pool is not None:
            yield model.fault("pool", "a crew pool is not defined under reliability")
        if block.k_choices and not block.test_intervals:
            yield model.fault("k_choices", "k can be chosen only in a block with proof tests")
        elif block.k_choices and block.units and max(block.k_choices) > (block.units[1] or 1e9):
            yield model.fault("k_choices", f"k = {max(block.k_choices)} is above the highest n")
    for index in models.sized:
        model = models.models[index]
        if project.demand is None:
            yield model.fault("components", "its units have a capacity, but there is no demand")
        for component in model.candidates:
            if component.capacity is None:
                cause = f'is needed, since others of block "{model.block.name}" have one'
                yield Problem("component", component.name, "capacity", cause)
        if model.block.k != 1:
            yield model.fault(
                "k", "a block with capacities gives no k: the demand says what it needs"
            )
    if models.is_joint and project.goal.maximize == "weakest_block":
        cause = "the weakest block is not defined with crew pools, proof tests or capacities"
        yield Problem("", None, "goal", cause)


def _faulty_pins(models: BlockModels) -> Iterator[Problem]:
    for block in models.plant.assembly_blocks + models.blocks:
        if block.pin is not None and (block.components or block.assembly):
            try:
                completed(models.project, block, block.pin, models.catalogue)
            except ProjectError as error:
                yield Problem("block", block.name, "pin", error.problems[0].cause)


def _unbounded(models: BlockModels) -> Iterator[Problem]:
    project = models.project
    bounding = {r.name for r in project.resources if r.limit is not None}
    if project.goal.minimize is not None:
        bounding.add(project.goal.minimize)
    economics = project.economics if project.goal.minimize_total_cost else None
    if economics is not None:
        bounding.add(economics.resource)

    def is_bounded(name: str) -> bool:
        component = models.catalogue[name]
        is_paid_yearly = economics is not None and component.yearly_cost > 0
        return is_paid_yearly or any(_rises_with_n(component.use.get(each)) for each in bounding)

    for block in _open_ended(models.blocks):
        if (name := next((x for x in block.components if not is_bounded(x)), None)) is not None:
            cause = f'nothing bounds n: set a highest n, or limit a resource that "{name}" uses'
            yield Problem("block", block.name, "units", cause)
    for sheet in models.plant.sheets[1:]:
        inside = (models.blocks[leaf].components for leaf in sheet.leaves())
        is_open = sheet.block is not None and _open_ended([sheet.block])
        if is_open and not any(all(map(is_bounded, names)) for names in inside):
            cause = "nothing bounds its copies: set a highest number, or limit what they use"
            yield Problem("block", sheet.path, "units", cause)


def _open_ended(blocks: Iterable[Block]) -> list[Block]:
    return [block for block in blocks if block.unit_range[1] is None and block.pin is None]


def _rises_with_n(use: float | str | None) -> bool:
    return parse(use).mentions("n") if isinstance(use, str) else bool(use)
