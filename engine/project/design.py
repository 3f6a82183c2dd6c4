"""A stored design: its defaults, and whether it is still current."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from decimal import Decimal
from math import inf, log, log1p

from msgspec.structs import replace

from engine.analysis.chance import Figures
from engine.project.data import (
    LEAST_COMPLEMENT,
    MOST_UNITS,
    TOLERANCE,
    Block,
    Choice,
    Component,
    Design,
    Project,
    Range,
    Tunable,
)
from engine.project.plain import plain
from engine.project.problems import ProjectError, no_such, refusal
from engine.text import amount_text, decimal_text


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


def fits(use: float, limit: float | None) -> bool:
    return limit is None or use <= limit * (1 + TOLERANCE)


def shortcomings(project: Project, figures: Figures) -> Iterator[str]:
    for resource in project.resources:
        if resource.limit is not None and not fits(
            use := figures.use[resource.name], resource.limit
        ):
            amounts = f"{amount_text(use)}, above its limit of {amount_text(resource.limit)}"
            yield f'resource "{resource.name}": the design uses {amounts}'
    if (target := project.goal.target) is not None and figures.system.loss > target_loss(target):
        yield f"goal: the design misses the target of {decimal_text(target)}"


def is_allowed(project: Project, figures: Figures) -> bool:
    """Whether a design holds the limits and meets any target."""
    return not any(shortcomings(project, figures))


def target_loss(target: Decimal) -> float:
    """The most loss with which a system meets `target`, tolerance included."""
    complement = float(1 - target) * (1 + TOLERANCE)
    if complement < 0.5:
        return max(-log1p(-complement), LEAST_COMPLEMENT * (1 - TOLERANCE))
    value = float(target) - TOLERANCE * float(1 - target)
    return -log(value) if value > 0 else inf


def inputs_of(project: Project) -> Project:
    """Only what the figures depend on, the design included."""
    return replace(
        project,
        name="",
        author="",
        notes="",
        run=None,
        terminals={},
        trade_off=None,
        resources=tuple(replace(resource, unit="") for resource in project.resources),
        components=tuple(replace(component, notes="") for component in project.components),
        blocks=tuple(replace(block, at=None, notes="") for block in project.blocks),
        junctions=tuple(replace(junction, at=None) for junction in project.junctions),
    )


def digest(project: Project) -> str:
    """A fingerprint of the inputs. Saved projects hold it, so no release may change it."""
    text = json.dumps(plain(inputs_of(project)), sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def is_current(project: Project) -> bool:
    """Whether the stored design is the one that the stored run found for these very inputs."""
    return project.run is not None and project.run.digest == digest(project)
