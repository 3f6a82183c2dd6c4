"""Edits of the stored design, and keeping it allowed as the inputs change."""

from collections.abc import Mapping

from msgspec.structs import replace

from engine.project.data import Block, Choice, Component, Design, Project, Range, Tunable
from engine.project.design import complete_choice
from engine.project.problems import ProjectError


def is_by_hand(project: Project) -> bool:
    return project.design is not None and project.run is None


def choice_of(project: Project, block: Block, catalogue: Mapping[str, Component]) -> Choice | None:
    """The block's stored choice, complete; None if it has no allowed one."""
    stored = (project.design or {}).get(block.name, block.pin or Choice())
    try:
        return complete_choice(project, block, stored, catalogue) if block.components else None
    except ProjectError:
        return None


def with_design(project: Project, design: Design) -> Project:
    """As a design set by hand."""
    return replace(project, design=design, run=None)


def with_choice(project: Project, block: Block, choice: Choice) -> Project:
    """Set by hand. A pin follows. Raises ProjectError if the choice is not allowed."""
    choice = complete_choice(project, block, choice, project.catalogue())
    blocks = tuple(
        replace(b, pin=choice) if b.name == block.name and b.pin else b for b in project.blocks
    )
    design = {**(project.design or {}), block.name: choice}
    return with_design(replace(project, blocks=blocks), design)


def nearest_allowed(
    project: Project, block: Block, choice: Choice, catalogue: Mapping[str, Component]
) -> Choice:
    def clamp(count: int, allowed: Range) -> int:
        return min(max(count, allowed[0]), allowed[1] or max(count, allowed[0]))

    units = {name: n for name, n in choice.units.items() if name in block.components and n > 0}
    n = clamp(choice.n, block.unit_range)
    name = next(iter(units), block.components[0])
    if sum(units.values()) != n or not block.mix_types:
        units = {name: n}
    active = n if choice.active in (None, choice.n) else clamp(choice.active or n, (block.k, n))
    if "mixed" not in block.strategies:
        runs_all = "standby" not in block.strategies or (
            active == n and "active" in block.strategies
        )
        active = n if runs_all else block.k
    crews, p = clamp(choice.crews or 1, block.crews), None
    if isinstance(life := catalogue[name].life, Tunable) and choice.p and choice.p.is_finite():
        p = min(max(choice.p, life.range[0]), life.range[1])
    return Choice(units, active, crews if project.has_crews(catalogue[name]) else None, p)


def reconciled(project: Project) -> Project:
    """With the stored design and the pins moved to the nearest choices that are allowed."""
    catalogue = project.catalogue()

    def allowed(block: Block, choice: Choice) -> Choice:
        try:
            complete_choice(project, block, choice, catalogue)
        except ProjectError:
            return nearest_allowed(project, block, choice, catalogue)
        return choice

    blocks = tuple(
        replace(block, pin=allowed(block, block.pin) if block.components else None)
        if block.pin is not None
        else block
        for block in project.blocks
    )
    design = project.design and {
        block.name: allowed(block, project.design[block.name])
        for block in blocks
        if block.name in project.design and block.components
    }
    return replace(project, blocks=blocks, design=design)
