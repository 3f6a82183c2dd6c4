"""The system from its start with all units good: its first failure, and its value at a time.

Under availability, blocks are repaired all the while. With a demand, the system fails when it
cannot meet the highest level. Each function raises ProjectError for what has no meaning.
"""

from collections.abc import Mapping, Sequence
from math import hypot, inf, isfinite
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.control import Control
from ninefold.engine.project.data import Design, Project
from ninefold.engine.simulation.estimate import Effort, Estimate
from ninefold.engine.simulation.plant import Plant
from ninefold.engine.simulation.records import EXPONENTIAL, NONE
from ninefold.engine.simulation.run import Run, checked_plant
from ninefold.engine.simulation.splitting import (
    FIRST_PATH,
    LIFETIME,
    UNMET,
    UNSERVED,
    Course,
)


class MeanTime(NamedTuple):
    """With its 95% interval. Both are None if too few failures were seen, as `message` says."""

    time: float | None
    interval: tuple[float, float] | None
    message: str = ""


def mean_time_to_failure(
    project: Project,
    design: Design,
    pool_crews: Mapping[str, int],
    effort: Effort,
    control: Control | None = None,
) -> MeanTime:
    """A plant without memory begins anew whenever all is good again, so its MTTF is the mean
    time of such a cycle over the chance that it ends in failure. Any other runs until it fails.
    """
    plant = checked_plant(project, design, pool_crews, effort, over_time=True)
    in_cycles = _is_memoryless(plant)
    course = Course(inf, ends_at_failure=True, ends_when_restored=in_cycles)
    run = Run(plant, course, effort, control or Control(), effort.seconds)
    with np.errstate(invalid="ignore"):  # A trial in which nothing can fail lasts for ever.
        run.follow(UNMET if in_cycles else LIFETIME)
        length, chance = run.means.mean(LIFETIME), run.means.mean(UNMET)
        errors = run.means.relative_error(LIFETIME), run.means.relative_error(UNMET)
    if not isfinite(length):
        return MeanTime(None, None, "The system may never fail.")
    if chance and not length:
        return MeanTime(0.0, (0.0, 0.0))
    if errors[0] is None or errors[1] is None:
        return MeanTime(None, None, "Failures are too rare to estimate in the time given.")
    # Long cycles tend to be those that fail, so to add the variances errs on the safe side.
    time, factor = length / chance, run.means.factor(hypot(errors[0], errors[1]))
    return MeanTime(time, (time / factor, time * factor))


def _is_memoryless(plant: Plant) -> bool:
    groups, units = plant.unused.groups, plant.unused.units
    ages = (units["kind"] != EXPONENTIAL) | np.isfinite(units["service_age"])
    # Of unlike units, it matters which ones run.
    is_unlike = np.zeros(len(units), np.bool_)
    for field in "scale", "repair_time", "start_failure", "capacity":
        is_unlike |= units[field] != units[field][groups["first"][units["group"]]]
    remembers = (groups["active"] < groups["n"])[units["group"]] & is_unlike
    keeps_time = groups["stays_down"] | (groups["test_interval"] > 0) | (groups["switch_rate"] > 0)
    is_repaired = groups["crew"] != NONE
    return bool(is_repaired.all() and not (ages.any() or remembers.any() or keeps_time.any()))


def unreliability_at(
    project: Project,
    design: Design,
    pool_crews: Mapping[str, int],
    times: Sequence[float],
    effort: Effort,
    control: Control | None = None,
) -> list[Estimate]:
    """1 − R(t) at each time, from one run that is steered for the latest."""
    plant = checked_plant(project, design, pool_crews, effort, over_time=True)
    course = Course(float(max(times)), ends_at_failure=True, times=np.array(times, np.float64))
    run = Run(plant, course, effort, control or Control(), effort.seconds)
    run.follow(UNMET)
    first = FIRST_PATH + len(plant.paths)
    return [run.estimate(first + number, project.time_unit) for number in range(len(times))]


def unavailability_at(
    project: Project,
    design: Design,
    pool_crews: Mapping[str, int],
    time: float,
    effort: Effort,
    control: Control | None = None,
) -> Estimate:
    plant = checked_plant(project, design, pool_crews, effort, over_time=True)
    run = Run(plant, Course(float(time)), effort, control or Control(), effort.seconds)
    column = UNSERVED if project.demand and project.demand.value == "served" else UNMET
    run.follow(column)
    return run.estimate(column, project.time_unit)
