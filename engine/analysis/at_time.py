"""The system at one time after its start with all units good: exact, or else simulated."""

from math import inf

import numpy as np

from ninefold.engine.analysis import curves
from ninefold.engine.analysis.details import Details
from ninefold.engine.analysis.first_failure import availability_from_new, first_failure
from ninefold.engine.analysis.study import SIMULATED, Study
from ninefold.engine.core.chance import Chance
from ninefold.engine.project.problems import ProjectError
from ninefold.engine.simulation import first_failure as simulated
from ninefold.engine.simulation.estimate import Effort, Estimate

_EFFORT = Effort(seconds=3.0)
_SIMULATED = "simulated, since "


def add_figures_at(study: Study, time: float, details: Details) -> None:
    """Adds `reliability_at` and `availability_at`, and simulates an `mttf` that is missing."""
    given = study.project, study.design, study.candidate.pool_crews
    lasts, is_up = _exact(study, time)
    for key, exact in (("reliability_at", lasts), ("availability_at", is_up)):
        if isinstance(exact, Chance):
            details.put(key, exact.value)
            continue
        try:
            if key == "reliability_at" or study.project.is_mission:
                estimate = simulated.unreliability_at(*given, [time], _EFFORT, study.control)[0]
            else:
                estimate = simulated.unavailability_at(*given, time, _EFFORT, study.control)
        except ProjectError as error:
            details.put(key, str(error))
        else:
            _put_estimate(details, key, estimate, exact)
    if isinstance(lasts, str):
        add_simulated_mttf(study, details, _EFFORT)
    study.control.check()


def add_simulated_mttf(study: Study, details: Details, effort: Effort) -> None:
    if details.figures.get("mttf") is not None:
        return
    given = study.project, study.design, study.candidate.pool_crews, effort, study.control
    try:
        found = simulated.mean_time_to_failure(*given)
    except ProjectError:
        return
    if found.time is not None and found.interval is not None and found.time < inf:
        details.figures["mttf"], details.intervals["mttf"] = found.time, found.interval
        details.notes["mttf"] = _SIMULATED + details.notes.get("mttf", "it has no exact model")


def _put_estimate(details: Details, key: str, estimate: Estimate, why: str) -> None:
    low, high = estimate.interval
    details.intervals[key] = 1 - high, 1 - low
    if estimate.complement is None:
        details.put(key, f"{why}, and the simulation saw too few failures for more than a bound")
    else:
        details.figures[key], details.notes[key] = 1 - estimate.complement, _SIMULATED + why


def _exact(study: Study, time: float) -> tuple[Chance | str, Chance | str]:
    """R and A, or why they have no exact model."""
    times = np.array([time])
    if study.estimate is not None:
        return SIMULATED, SIMULATED
    if study.project.is_mission:
        losses = curves.mission_losses(study, times)
        lasts = losses if isinstance(losses, str) else Chance(float(losses[0]))
        return lasts, lasts
    found = first_failure(study)
    lasts = found if isinstance(found, str) else Chance(float(found.losses(times)[0]))
    if study.joint is not None and study.models.tested:
        since = times % (study.project.mission_time or inf)
        return lasts, Chance(float(study.joint.losses_at(since)[0]))
    if not isinstance(plain := curves.unavailability_at(study, times), str):
        return lasts, Chance.of_complement(plain.system[0])
    return lasts, availability_from_new(study, time)
