"""Edits of the stored design, and keeping it allowed as the inputs change."""

from collections.abc import Mapping

from msgspec.structs import replace

from ninefold.engine.project.data import (
    MOST_UNITS,
    Block,
    Choice,
    Component,
    Design,
    Project,
    Range,
    Tunable,
)
from ninefold.engine.project.problems import ProjectError, no_such, refusal


def complete(project: Project) -> Design:
    """The stored design with its defaults filled in. Raises ProjectError if it is not allowed."""
    stored = project.design or {}
    blocks = {block.name: block for block in project.physical_blocks}
    for name in stored:
        if name not in blocks:
            mirrored = name in project.originals()
            cause = f'"{name}" is a mirror' if mirrored else no_such("block", name, blocks)
            raise refusal("design", None, "", cause)
    catalogue = project.catalogue()
    nothing = Choice()
    return {
        name: complete_choice(project, block, stored.get(name, block.pin or nothing), catalogue)
        for name, block in blocks.items()
    }


def _fault(block: Block, key: str, cause: str) -> ProjectError:
    return refusal("design of block", block.name, key, cause)


def _require_within(block: Block, key: str, symbol: str, count: int, allowed: Range) -> None:
    lowest, highest = allowed[0], min(allowed[1] or MOST_UNITS, MOST_UNITS)
    if not lowest <= count <= highest:
        raise _fault(
            block, key, f"{symbol} = {count} is outside its range, {lowest} to {highest:,}"
        )


def complete_choice(
    project: Project, block: Block, choice: Choice, catalogue: Mapping[str, Component]
) -> Choice:
    for name, count in choice.units.items():
        if name not in block.components:
            raise _fault(block, "units", f'"{name}" is not one of its components')
        if count < 0:
            raise _fault(block, "units", f'the count of "{name}" is negative')
    units = {block.components[0]: block.unit_range[0]}
    if choice.units:
        units = {name: count for name, count in choice.units.items() if count}
    n = sum(units.values())
    _require_within(block, "units", "n", n, block.unit_range)
    if len(units) > 1 and not block.mix_types:
        raise _fault(block, "units", "has several types of unit, which needs mix_types")

    allowed = [n if strategy == "active" else block.k for strategy in block.strategies]
    active = allowed[0] if choice.active is None else choice.active
    if "mixed" in block.strategies:
        _require_within(block, "active", "the number running, a", active, (block.k, n))
    elif active not in allowed:
        raise _fault(block, "active", f"must be {' or '.join(map(str, allowed))}, not {active}")
    crews, component = None, catalogue[next(iter(units))]
    if project.has_crews(component):
        crews = block.crews[0] if choice.crews is None else choice.crews
        _require_within(block, "crews", "r", crews, block.crews)
    elif choice.crews:
        raise _fault(block, "crews", "its units have no repair crews")
    p = choice.p
    if isinstance(life := component.life, Tunable):
        low, high = life.range
        if not (p := low if p is None else p).is_finite() or not low <= p <= high:
            raise _fault(block, "p", f"p = {p} is outside its range, {low} to {high}")
    elif p is not None:
        raise _fault(block, "p", "applies only to a tunable component")
    return Choice(units, active, crews, p)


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
