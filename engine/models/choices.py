"""A stored design: its defaults, edits of it, and keeping it allowed as the inputs change."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from msgspec.structs import replace

from ninefold.engine.core.control import Control
from ninefold.engine.models import decisions
from ninefold.engine.models.block_choice import (
    NOTHING,
    complete_choice,
    design_fault,
    nearest_choice,
    with_decisions,
)
from ninefold.engine.models.decisions import Count, Decision
from ninefold.engine.models.model import Context, Model
from ninefold.engine.models.selection import model_of
from ninefold.engine.project.data import (
    MOST_COPIES,
    Assembly,
    Block,
    Choice,
    Component,
    CrewPool,
    Design,
    Diagram,
    Project,
)
from ninefold.engine.project.plant import STEP
from ninefold.engine.project.problems import ProjectError, no_such, refusal

_Diagram = TypeVar("_Diagram", Project, Assembly)


def copies_of(block: Block) -> Count:
    """The decision of a block that holds an assembly."""
    lowest, highest = block.unit_range
    return decisions.copies((lowest, highest or MOST_COPIES))


def crews_of(pool: CrewPool) -> Count:
    return decisions.crews(pool.crews)


def decisions_of(project: Project, block: Block, choice: Choice) -> list[Decision]:
    """What can be chosen for any block but a mirror, given the units of a complete choice."""
    if block.assembly is not None:
        return [copies_of(block)]
    return _Designs(project).model(block).decisions(next(iter(choice.units)), choice.n)


class _Designs:
    """Works through the diagrams of one project."""

    def __init__(
        self,
        project: Project,
        catalogue: Mapping[str, Component] | None = None,
        models: Iterable[Model] = (),
    ) -> None:
        self._known = {model.block.name: model for model in models}
        self._context = Context(project, Control(), catalogue or project.catalogue())
        self._assemblies = {assembly.name: assembly for assembly in project.assemblies}

    def model(self, block: Block) -> Model:
        return self._known.get(block.name) or model_of(self._context, block)

    def complete(self, diagram: Diagram, stored: Design, prefix: str = "") -> Design:
        blocks = {block.name: block for block in diagram.physical_blocks}
        for name in stored:
            if name not in blocks:
                is_mirror = name in diagram.originals()
                cause = f'"{name}" is a mirror' if is_mirror else no_such("block", name, blocks)
                if prefix:
                    raise design_fault(prefix.removesuffix(STEP), "design", cause)
                raise refusal("design", None, "", cause)
        return {
            name: self.complete_choice(block, stored.get(name, block.pin or NOTHING), prefix)
            for name, block in blocks.items()
        }

    def complete_choice(self, block: Block, choice: Choice, prefix: str = "") -> Choice:
        if prefix:
            block = replace(block, name=prefix + block.name)
        if block.assembly is None:
            if not block.components:
                raise design_fault(block.name, "units", "the block has no component")
            return complete_choice(self.model(block), choice)
        if choice.units or choice.active:
            raise design_fault(block.name, "units", "it holds copies of an assembly, not units")
        assembly = self._assemblies[block.assembly]
        inner = self.complete(assembly, choice.design or {}, block.name + STEP)
        return with_decisions(block.name, choice, [copies_of(block)], design=inner)

    def nearest(self, block: Block, choice: Choice) -> Choice:
        if block.assembly is None:
            return nearest_choice(self.model(block), choice)
        inner = self.allowed(self._assemblies[block.assembly], choice.design or {})
        return Choice(copies=copies_of(block).nearest(choice.copies), design=inner)

    def allowed_choice(self, block: Block, choice: Choice) -> Choice:
        """Unchanged if it is allowed as it is."""
        try:
            self.complete_choice(block, choice)
        except ProjectError:
            return self.nearest(block, choice)
        return choice

    def allowed(self, diagram: Diagram, design: Design) -> Design:
        return {
            block.name: self.allowed_choice(block, design[block.name])
            for block in diagram.physical_blocks
            if block.name in design and (block.components or block.assembly)
        }

    def with_allowed_pins(self, diagram: _Diagram) -> _Diagram:
        def pinned(block: Block, pin: Choice) -> Block:
            can_be_pinned = block.components or block.assembly
            return replace(block, pin=self.allowed_choice(block, pin) if can_be_pinned else None)

        blocks = (
            block if block.pin is None else pinned(block, block.pin) for block in diagram.blocks
        )
        return replace(diagram, blocks=tuple(blocks))


def complete(project: Project, models: Iterable[Model] = ()) -> Design:
    """The stored design with its defaults filled in. Raises ProjectError if it is not allowed.

    Any `models` of the plant's blocks save making them again.
    """
    return _Designs(project, models=models).complete(project, project.design or {})


def complete_pool_crews(project: Project) -> dict[str, int]:
    """The same for the crews of the pools."""
    pools = {pool.name: crews_of(pool) for pool in project.crew_pools}
    for name, crews in project.pool_crews.items():
        if name not in pools:
            raise refusal("pool_crews", None, "", no_such("crew pool", name, pools))
        if cause := pools[name].fault(crews):
            raise refusal("design of crew pool", name, "crews", cause)
    return {name: each.settled(project.pool_crews.get(name)) for name, each in pools.items()}


def is_by_hand(project: Project) -> bool:
    return project.design is not None and project.run is None


def completed(
    project: Project, block: Block, choice: Choice, catalogue: Mapping[str, Component] | None = None
) -> Choice:
    """Any block's choice with its defaults filled in. Raises ProjectError if it is not allowed."""
    return _Designs(project, catalogue).complete_choice(block, choice)


def choice_of(project: Project, block: Block, catalogue: Mapping[str, Component]) -> Choice | None:
    """The block's stored choice, complete; None if it has no allowed one."""
    stored = (project.design or {}).get(block.name, block.pin or NOTHING)
    try:
        return completed(project, block, stored, catalogue)
    except ProjectError:
        return None


def with_design(
    project: Project, design: Design, pool_crews: dict[str, int] | None = None
) -> Project:
    """As a design set by hand. Without `pool_crews`, the pools keep theirs."""
    crews = project.pool_crews if pool_crews is None else pool_crews
    return replace(project, design=design, pool_crews=crews, run=None)


def with_choice(project: Project, block: Block, choice: Choice) -> Project:
    """Set by hand. A pin follows. Raises ProjectError if the choice is not allowed."""
    choice = completed(project, block, choice)
    blocks = tuple(
        replace(b, pin=choice) if b.name == block.name and b.pin else b for b in project.blocks
    )
    design = {**(project.design or {}), block.name: choice}
    return with_design(replace(project, blocks=blocks), design)


def nearest_allowed(
    project: Project, block: Block, choice: Choice, catalogue: Mapping[str, Component]
) -> Choice:
    return _Designs(project, catalogue).nearest(block, choice)


def reconciled(project: Project) -> Project:
    """With the stored design and the pins moved to the nearest choices that are allowed."""
    assemblies = tuple(map(_Designs(project).with_allowed_pins, project.assemblies))
    designs = _Designs(project := replace(project, assemblies=assemblies))
    project = designs.with_allowed_pins(project)
    pool_crews = {
        pool.name: crews_of(pool).nearest(project.pool_crews[pool.name])
        for pool in project.crew_pools
        if pool.name in project.pool_crews
    }
    design = project.design and designs.allowed(project, project.design)
    return replace(project, design=design, pool_crews=pool_crews)
