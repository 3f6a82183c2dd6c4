"""The value of a design, by simulation."""

from collections.abc import Callable, Mapping
from math import inf

from ninefold.engine.core.control import Control
from ninefold.engine.project.data import Block, Design, Project
from ninefold.engine.project.problems import refusal
from ninefold.engine.simulation.estimate import Effort, Estimate, Path
from ninefold.engine.simulation.plant import Plant
from ninefold.engine.simulation.run import Run, checked_plant
from ninefold.engine.simulation.splitting import UNMET, UNSERVED, Course

# The work of a quick estimate. Its time limit is far off, so that it is the same on any machine.
_QUICK_SECONDS, _QUICK_TIME_LIMIT = 0.5, 60.0

OnProgress = Callable[[Estimate], None] | None


def simulate(
    project: Project,
    design: Design,
    pool_crews: Mapping[str, int],
    effort: Effort,
    control: Control | None = None,
    on_progress: OnProgress = None,
) -> Estimate:
    """Of the goal's value: the system's, or the weakest block's. A stop keeps what there is.

    The project has passed its checks, and the design is complete. Raises ProjectError for what
    `meaning.undefined` names.
    """
    plant, control = checked_plant(project, design, pool_crews, effort), control or Control()
    if project.goal.maximize == "weakest_block":
        return _weakest(project, plant, effort, control, on_progress)
    return _estimate(project, plant, effort, control, effort.seconds, on_progress)


def quick_estimate(
    project: Project,
    design: Design,
    pool_crews: Mapping[str, int],
    control: Control | None = None,
    *,
    first_come: bool = False,
) -> Estimate:
    """Of the system and each block, quickly and always the same. Raises Stopped."""
    effort, control = Effort(0, _QUICK_SECONDS, first_come), control or Control()
    plant = checked_plant(project, design, pool_crews, effort)
    estimate = _estimate(project, plant, effort, control, _QUICK_TIME_LIMIT, None)
    control.check()
    return estimate


def _estimate(
    project: Project,
    plant: Plant,
    effort: Effort,
    control: Control,
    time_limit: float,
    on_progress: OnProgress,
) -> Estimate:
    course = Course(inf, is_averaged=True)
    if project.measure == "reliability":
        course = Course(float(project.mission_time or 0))
    run, unit = Run(plant, course, effort, control, time_limit), project.time_unit
    column = UNSERVED if project.demand and project.demand.value == "served" else UNMET
    run.follow(column, (lambda: on_progress(run.estimate(column, unit))) if on_progress else None)
    estimate = run.estimate(column, unit)._replace(blocks=run.of_blocks())
    if project.demand is None:
        return estimate
    return estimate._replace(met=run.estimate(UNMET, unit), served=run.estimate(UNSERVED, unit))


def rivals_for_weakest(project: Project) -> list[Path]:
    """The blocks among which the weakest is sought. A plain group counts by what it holds."""
    assemblies, found = {each.name: each for each in project.assemblies}, list[Path]()
    pending: list[tuple[Path, Block]] = [((b.name,), b) for b in project.physical_blocks]
    for path, block in pending:
        if block.backs_up is not None:
            cause = "a backup cannot be simulated with the weakest block as the goal"
            raise refusal("block", block.name, "backs_up", cause)
        if block.assembly and block.is_plain_group:
            pending += (((*path, b.name), b) for b in assemblies[block.assembly].physical_blocks)
        else:
            found.append(path)
    return found


def _weakest(
    project: Project, plant: Plant, effort: Effort, control: Control, on_progress: OnProgress
) -> Estimate:
    """Half of the time goes to finding the weakest block, and half to that block afresh."""
    half = effort._replace(seconds=effort.seconds / 2)
    first = half._replace(seed=effort.seed + 1, seconds=half.seconds / 2)
    paths = rivals_for_weakest(project)
    every = _estimate(project, plant, first, control, first.seconds, None).blocks
    blocks = {path: every[path] for path in paths}
    # A block that is seen too seldom to rule it out gets a run of its own.
    floor = max(estimate.interval[0] for estimate in blocks.values())
    unsure = [
        p for p, found in blocks.items() if not found.complement and found.interval[1] > floor
    ]
    for path in unsure:
        each = first._replace(seconds=first.seconds / len(unsure))
        blocks[path] = _estimate(project, plant.watching(path), each, control, each.seconds, None)
    weakest = max(blocks, key=lambda path: blocks[path].mean)
    estimate = _estimate(project, plant.watching(weakest), half, control, half.seconds, on_progress)
    # Any other block may yet be the weakest, as far as its own interval allows.
    rivals = [found.interval[1] for path, found in blocks.items() if path != weakest]
    return estimate._replace(interval=(estimate.interval[0], max([estimate.interval[1], *rivals])))
