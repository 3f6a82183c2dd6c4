"""The system's mean times, in the project's unit of time."""

from collections.abc import Callable
from math import isfinite, log
from typing import NamedTuple

import numpy as np

from ninefold.engine.analysis.block_survival import BlockSurvival
from ninefold.engine.analysis.failure_shares import outages_by_block
from ninefold.engine.analysis.study import SIMULATED, Study
from ninefold.engine.analysis.survival import Survival
from ninefold.engine.core.arrays import Floats
from ninefold.engine.models.renewal import NotConverged
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.structure.joint_chain import NOT_WITH_CAPACITIES

# Halving the step squares the error, so agreement to this leaves far less than 1e-6.
_AGREEMENT = 1e-6
_MOST_HALVINGS = 12
_LOG_RANGE = 700.0
UNRESOLVED_LIFE = "a life in standby is too narrow or too wide to follow over all time"


class MeanTimes(NamedTuple):
    """A time that is infinite or undefined is None, with its reason in `notes`."""

    times: dict[str, float | None]
    notes: dict[str, str]


def mean_up_and_down_times(study: Study) -> MeanTimes:
    """From the system's failure frequency: each block's, weighted by its Birnbaum importance."""
    system, outages = study.figures.system, outages_by_block(study)
    frequency = 0.0 if isinstance(outages, str) else float(outages.sum())
    if study.estimate is not None:
        reason = SIMULATED
    elif system.complement == 0:
        reason = "the system never fails, or its unavailability is below 1e-300"
    elif isinstance(outages, str):
        reason = outages
    elif system.value == 0 or frequency == 0:
        reason = "the system is never up"
    elif not isfinite(1 / frequency):
        reason = "the system fails too rarely for its mean times to be held in a number"
    else:
        up, down = system.value / frequency, system.complement / frequency
        return MeanTimes({"mut": up, "mdt": down, "mtbf": up + down}, {})
    keys = ("mut", "mdt", "mtbf")
    return MeanTimes(dict.fromkeys(keys), dict.fromkeys(keys, reason))


def mean_time_to_failure(study: Study) -> MeanTimes:
    """On a mission."""
    if study.estimate is not None:
        return MeanTimes({"mttf": None}, {"mttf": SIMULATED})
    if study.joint is not None:
        return MeanTimes({"mttf": None}, {"mttf": NOT_WITH_CAPACITIES})
    try:
        blocks = BlockSurvival(study)
    except NotConverged:
        return MeanTimes({"mttf": None}, {"mttf": UNRESOLVED_LIFE})
    system, guess = Survival(study.bdd, blocks.kind_of, study.control), study.project.mission_time
    try:
        mttf = mean_life(lambda times: system.of(blocks.at(times)), log(guess or 1.0))
    except ProjectError as error:
        mttf = error.problems[0].cause
    if isinstance(mttf, str):
        return MeanTimes({"mttf": None}, {"mttf": mttf})
    return MeanTimes({"mttf": mttf}, {})


def mean_life(survival: Callable[[Floats], Floats], log_guess: float) -> float | str:
    """∫ R(t) dt, or why there is none.

    The trapezoid rule in u, where ln t = centre + sinh(u)/2: the points crowd round the peak of
    t·R(t), and both tails fall doubly exponentially.
    """
    offsets = np.array([-_LOG_RANGE * 2, -32, -8, -2, 2, 8, 32, _LOG_RANGE * 2])
    logs = np.clip(log_guess + offsets, -_LOG_RANGE, _LOG_RANGE)
    alive = survival(np.exp(logs))
    if alive[-1] > 0:
        return "infinite, or too long to be held in a number: the system may never fail"
    if alive[0] == 0:
        return 0.0
    # R falls, so t·R(t) is bounded between any two points. Narrow in on where it may peak.
    for _ in range(_MOST_HALVINGS):
        ceilings = np.exp(logs[1:]) * alive[:-1]
        highest = int(ceilings.argmax())
        if logs[highest + 1] - logs[highest] <= 0.5:
            break
        more = np.linspace(logs[highest], logs[highest + 1], 10)[1:-1]
        logs = np.concatenate([logs[: highest + 1], more, logs[highest + 1 :]])
        alive = np.concatenate([alive[: highest + 1], survival(np.exp(more)), alive[highest + 1 :]])
    heights = np.exp(logs) * alive
    centre, negligible = logs[heights.argmax()], heights.max() * 1e-13
    last = logs[np.flatnonzero(np.exp(logs[1:]) * alive[:-1] > negligible)[-1] + 1]
    first = log(max(negligible, 1e-320) / alive[0])
    low, high = np.arcsinh(2 * (np.array([first, last]) - centre))

    def summed(u: Floats) -> float:
        times = np.exp(centre + np.sinh(u) / 2)
        return float(np.cosh(u) / 2 * times @ survival(times))

    count = 32
    step = (high - low) / count
    total = step * summed(low + step * np.arange(count + 1))
    for _ in range(_MOST_HALVINGS):
        finer = (total + step * summed(low + step * (np.arange(count) + 0.5))) / 2
        if abs(finer - total) <= _AGREEMENT * finer:
            return float(finer)
        total, step, count = finer, step / 2, count * 2
    return "the survival curve is too steep to integrate to six digits"
