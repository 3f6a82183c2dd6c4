"""Keeping a design under a name, to compare later ones with."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable

from msgspec.structs import replace

from ninefold.engine.project.data import (
    IN,
    OUT,
    Assembly,
    Baseline,
    Block,
    Choice,
    Design,
    Project,
    Range,
)
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.problems import refusal


def diagram_digest(project: Project) -> str:
    """Of how the nodes are linked, whatever their names. Files hold it, so it may never change."""
    shapes = [_shape(project, diagram) for diagram in project.diagrams]
    return hashlib.sha256(json.dumps([project.measure, *shapes]).encode()).hexdigest()[:32]


def _shape(project: Project, diagram: Project | Assembly) -> list[object]:
    number = {node.name: index for index, node in enumerate(diagram.nodes)} | {IN: -1, OUT: -2}
    assemblies = {assembly.name: index for index, assembly in enumerate(project.assemblies)}
    return [
        [number.get(block.same_as or "") for block in diagram.blocks],
        [assemblies.get(block.assembly or "") for block in diagram.blocks],
        [junction.k for junction in diagram.junctions],
        sorted({(number[source], number[target]) for source, target in diagram.links}),
    ]


def with_baseline(project: Project, name: str, figures: Figures) -> Project:
    """`figures` are of the design that is to be kept, under the present inputs."""
    name = " ".join(name.split())
    if not name:
        raise refusal("", None, "", "a baseline needs a name")
    if any(baseline.name == name for baseline in project.baselines):
        raise refusal("", None, "", f'the name "{name}" is taken')
    kept = Baseline(
        name,
        figures.design,
        project.pool_crews,
        figures.goal.complement,
        figures.use,
        diagram_digest(project),
    )
    return replace(project, baselines=(*project.baselines, kept))


def without_baseline(project: Project, name: str) -> Project:
    return replace(project, baselines=tuple(b for b in project.baselines if b.name != name))


def with_blocks_for(
    project: Project, design: Design, change: Callable[[Block, list[Choice]], Block]
) -> Project:
    """Changes each block that `design` covers. One in an assembly has a choice for each use."""
    assemblies = {assembly.name: assembly for assembly in project.assemblies}
    choices: dict[tuple[str | None, str], list[Choice]] = defaultdict(list)

    def gather(own: str | None, blocks: list[Block], part: Design) -> None:
        for block in blocks:
            if (choice := part.get(block.name)) is not None:
                choices[own, block.name].append(choice)
                if choice.design and (inner := assemblies.get(block.assembly or "")):
                    gather(inner.name, inner.physical_blocks, choice.design)

    def changed(own: str | None, blocks: tuple[Block, ...]) -> tuple[Block, ...]:
        return tuple(change(b, found) if (found := choices[own, b.name]) else b for b in blocks)

    gather(None, project.physical_blocks, design)
    inner = tuple(replace(a, blocks=changed(a.name, a.blocks)) for a in project.assemblies)
    return replace(project, blocks=changed(None, project.blocks), assemblies=inner)


def with_units_as_lowest(project: Project, baseline: Baseline) -> Project:
    """So that the solver can only add to what the baseline has.

    A block keeps to the baseline's type of unit, since another type would replace what is there.
    """
    if project.run is None:  # A design that was set by hand would stay in the solver's way.
        project = replace(project, design=None, pool_crews={})
    return with_blocks_for(project, baseline.design, _raised)


def _raised(block: Block, choices: list[Choice]) -> Block:
    choice, cause = choices[0], ""
    types = tuple(name for name in block.components if name in choice.units)
    if any((other.units, other.n) != (choice.units, choice.n) for other in choices):
        cause = "the baseline has other units in each use of its assembly, which share one range"
    elif len(types) < len(choice.units):
        cause = "the baseline has a type that it no longer has"
    elif len(types) > 1:
        cause = "the baseline mixes types in it, and no lowest number can be set for each"
    if cause:
        raise refusal("block", block.name, "", cause)
    spares = block.spares and _from(choice.spares or 0, block.spares)
    units = _from(max(choice.n, block.k), block.unit_range)
    return replace(block, components=types or block.components, units=units, spares=spares)


def _from(lowest: int, allowed: Range) -> Range:
    return lowest, None if allowed[1] is None else max(allowed[1], lowest)
