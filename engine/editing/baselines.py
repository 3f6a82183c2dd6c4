"""Keeping a design under a name, to compare later ones with."""

import hashlib
import json

from msgspec.structs import replace

from ninefold.engine.project.data import IN, OUT, Baseline, Block, Choice, Project
from ninefold.engine.project.figures import Figures
from ninefold.engine.project.problems import refusal


def diagram_digest(project: Project) -> str:
    """Of how the nodes are linked, whatever their names. Files hold it, so it may never change."""
    number = {node.name: index for index, node in enumerate(project.nodes)} | {IN: -1, OUT: -2}
    shape = [
        [number.get(block.same_as or "") for block in project.blocks],
        [junction.k for junction in project.junctions],
        sorted({(number[source], number[target]) for source, target in project.links}),
    ]
    return hashlib.sha256(json.dumps([project.measure, shape]).encode()).hexdigest()[:32]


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


def with_units_as_lowest(project: Project, baseline: Baseline) -> Project:
    """So that the solver can only add to what the baseline has.

    A block keeps to the baseline's types of unit, since another type would replace what is there.
    """

    def raised(block: Block, choice: Choice) -> Block:
        types = tuple(name for name in block.components if name in choice.units)
        if len(types) < len(choice.units):
            raise refusal("block", block.name, "", "the baseline has a type that it no longer has")
        if len(types) > 1:
            cause = "the baseline mixes types in it, and no lowest number can be set for each"
            raise refusal("block", block.name, "", cause)
        lowest, highest = max(choice.n, block.k), block.unit_range[1]
        units = lowest, None if highest is None else max(highest, lowest)
        return replace(block, components=types or block.components, units=units)

    blocks = tuple(
        raised(block, baseline.design[block.name])
        if block.same_as is None and block.name in baseline.design
        else block
        for block in project.blocks
    )
    if project.run is None:  # A design that was set by hand would stay in the solver's way.
        project = replace(project, design=None, pool_crews={})
    return replace(project, blocks=blocks)
