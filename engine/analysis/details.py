"""The figures of each block, and of the system, beyond their values."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from math import inf, isnan, log

import numpy as np

from ninefold.engine.analysis.first_failure import first_failure, first_failure_of_block
from ninefold.engine.analysis.importance import Importance, importances
from ninefold.engine.analysis.mean_times import (
    UNRESOLVED_LIFE,
    MeanTimes,
    mean_life,
    mean_time_to_failure,
    mean_up_and_down_times,
)
from ninefold.engine.analysis.study import SIMULATED, Study
from ninefold.engine.core.chance import Chance
from ninefold.engine.models.renewal import NotConverged
from ninefold.engine.models.repairable import Repairable
from ninefold.engine.structure.joint_chain import NOT_WITH_CAPACITIES

_NEVER = "infinite: it never fails, or too rarely for the time to be held in a number"
_MOST_KINDS = 2_000


@dataclass
class Details:
    """A figure that is infinite or undefined is None, with its reason in `notes`."""

    chance: Chance
    figures: dict[str, float | None] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    states: list[float] = field(default_factory=list)  # By the number of units failed.
    importance: Importance | None = None
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)  # Of simulated ones.

    def put(self, key: str, figure: float | str) -> None:
        """A text is the reason why there is no figure."""
        figure = _NEVER if figure == inf else figure
        self.figures[key] = None if isinstance(figure, str) else figure
        if isinstance(figure, str):
            self.notes[key] = figure


def system_details(study: Study, times: MeanTimes | None = None) -> Details:
    if study.project.is_mission:
        times = times or mean_time_to_failure(study)
        return Details(study.figures.system, {**times.times}, {**times.notes})
    times = times or mean_up_and_down_times(study)
    details = Details(study.figures.system, {**times.times}, {**times.notes})
    _put_yearly(study, details)
    found = SIMULATED if study.estimate is not None else first_failure(study)
    details.put("mttf", found if isinstance(found, str) else found.mean())
    return details


def block_details(study: Study) -> dict[str, Details]:
    """By path. An assembly's block has its chance and its importance."""
    if study.estimate is not None:
        return {path: Details(own) for path, own in study.figures.blocks.items()}
    worth, known = importances(study), dict[Hashable, float | str]()
    found = {
        name: Details(own, importance=worth[name]) for name, own in study.figures.blocks.items()
    }
    for index, frequency in enumerate(study.values.frequencies.tolist()):
        study.control.check()
        details = found[study.models.blocks[index].name]
        if study.project.is_mission:
            details.put("mttf", _mean_life(study, index, known))
        else:
            _put_rates(study, index, frequency, details)
            _put_chain(study, index, details)
    if not study.project.is_mission:
        for sheet in study.models.plant.sheets[1:]:
            details = found[sheet.path]
            details.put("downtime_a_year", study.project.year * details.chance.complement)
    return found


def _put_yearly(study: Study, details: Details) -> None:
    year, mtbf = study.project.year, details.figures["mtbf"]
    unknown = details.notes.get("mtbf", "") if details.chance.complement else 0.0
    details.put("failures_a_year", year / mtbf if mtbf else unknown)
    details.put("downtime_a_year", year * details.chance.complement)


def _put_rates(study: Study, index: int, frequency: float, details: Details) -> None:
    chance, reason = details.chance, ""
    if study.models.blocks[index].backs_up is not None:
        for key in ("mtbf", "mut", "mdt", "failures_a_year", "downtime_a_year"):
            details.put(key, "a backup's figures are for the time when it is needed")
        return
    if index in study.models.tested:
        reason = "its failures stay hidden until a test"
    elif isnan(frequency):
        reason = "a fixed p does not say how often it fails"
    elif chance.complement == 0:
        reason = "it never fails"
    elif not frequency:
        reason = "it is never up"
    for key, share in (("mtbf", 1.0), ("mut", chance.value), ("mdt", chance.complement)):
        details.put(key, reason or share / frequency)
    _put_yearly(study, details)


def _put_chain(study: Study, index: int, details: Details) -> None:
    model = study.models.models[index]
    choice = study.choices[model.block.name]
    chain = model.chain(choice)
    if index in study.models.sized:
        details.put("mttf", NOT_WITH_CAPACITIES)
    elif not isinstance(chain, str):
        details.put("mttf", chain.mean_time_to_failure())
    else:
        found = first_failure_of_block(study, index)
        details.put("mttf", chain if found is None else found.mean())
    if study.joint is not None and index in study.models.pooled:
        details.put("crews_busy", "its crews are the pool's")
        details.states = study.joint.units_out[index].tolist()
    elif model.block.backs_up is not None:
        repairs = study.models.events(index, study.choices).repairs
        busy = repairs / (model.component_of(choice).repair_rate or inf)
        details.put("crews_busy", busy / (choice.crews or 1))
    elif isinstance(model, Repairable) and choice.crews is not None:
        if isinstance(chain, str):
            details.put("crews_busy", model.busy_crews(choice) / choice.crews)
            details.states = model.failed_units(choice).tolist()
        else:
            details.put("crews_busy", chain.busy_crews() / choice.crews)
            details.states = chain.states().tolist()
    else:
        details.put("crews_busy", "it has no crews")


def _mean_life(study: Study, index: int, known: dict[Hashable, float | str]) -> float | str:
    """A backup's is from its start."""
    model = study.models.models[index]
    choice = study.choices[model.block.name]
    if (key := model.mission_kind(choice)) not in known:
        if len(known) >= _MOST_KINDS:
            return f"it is computed for the first {_MOST_KINDS:,} kinds of block only"
        try:
            losses, guess = model.mission_losses(choice), log(study.project.mission_time or 1.0)
            known[key] = mean_life(lambda times: np.exp(-losses(times)), guess)
        except NotConverged:
            known[key] = UNRESOLVED_LIFE
    return known[key]
