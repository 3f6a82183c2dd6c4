"""What a baseline is worth today."""

from contextlib import suppress
from dataclasses import dataclass

from msgspec.structs import replace

from ninefold.engine.analysis.study import Study
from ninefold.engine.core.chance import Chance
from ninefold.engine.core.control import Control
from ninefold.engine.editing.baselines import diagram_digest, with_blocks_for
from ninefold.engine.project.data import Baseline, Block, Choice, Project
from ninefold.engine.project.figures import Costs
from ninefold.engine.project.problems import ProjectError


@dataclass(frozen=True)
class BaselineFigures:
    """`why_kept` is empty if these are under today's inputs, and else says why they cannot be."""

    goal: Chance | None
    use: dict[str, float]
    why_kept: str = ""
    costs: Costs | None = None
    interval: tuple[float, float] | None = None  # If they are simulated.


def baseline_figures(project: Project, baseline: Baseline, control: Control) -> BaselineFigures:
    blocks = {block.name for block in project.physical_blocks}
    if blocks != baseline.design.keys() or baseline.diagram not in (None, diagram_digest(project)):
        return _as_kept(baseline, "the diagram or the measure has changed")
    with suppress(ProjectError):
        figures = Study(_built_as(project, baseline), control).figures
        return BaselineFigures(figures.goal, figures.use, "", figures.costs, figures.interval)
    return _as_kept(baseline, "its design cannot be built from today's blocks and components")


def _as_kept(baseline: Baseline, why: str) -> BaselineFigures:
    if baseline.complement is None or not 0 <= baseline.complement <= 1:
        return BaselineFigures(None, baseline.use, why)
    return BaselineFigures(Chance.of_complement(baseline.complement), baseline.use, why)


def _built_as(project: Project, baseline: Baseline) -> Project:
    """Today's ranges, pins and candidates bind the solver, and not what was built before."""
    design = baseline.design
    pools = tuple(replace(pool, crews=(1, None)) for pool in project.crew_pools)
    project = replace(with_blocks_for(project, design, _freed), crew_pools=pools)
    return replace(project, design=design, pool_crews=baseline.pool_crews, run=None)


def _freed(block: Block, choices: list[Choice]) -> Block:
    types = tuple(dict.fromkeys(name for choice in choices for name in choice.units))
    return replace(
        block,
        components=types or block.components,
        units=(block.k, None) if all(choice.n for choice in choices) else block.units,
        crews=(1, None) if all(choice.crews for choice in choices) else block.crews,
        spares=block.spares and (0, None),
        pin=None,
    )
