"""The figures of each block, and of the system, beyond their values."""

from dataclasses import dataclass, field
from math import inf, isnan, log

from ninefold.engine.analysis.block_survival import BlockSurvival
from ninefold.engine.analysis.curves import repaired_survival
from ninefold.engine.analysis.importance import Importance, importances
from ninefold.engine.analysis.mean_times import (
    UNRESOLVED_LIFE,
    MeanTimes,
    mean_life,
    mean_time_to_failure,
    mean_up_and_down_times,
)
from ninefold.engine.analysis.repair_chain import RepairChain
from ninefold.engine.analysis.study import Study
from ninefold.engine.core.chance import Chance
from ninefold.engine.core.units import HOURS_IN
from ninefold.engine.models.lives import has_memory
from ninefold.engine.models.renewal import NotConverged
from ninefold.engine.project.data import Block, Choice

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

    def put(self, key: str, figure: float | str) -> None:
        """A text is the reason why there is no figure."""
        figure = _NEVER if figure == inf else figure
        self.figures[key] = None if isinstance(figure, str) else figure
        if isinstance(figure, str):
            self.notes[key] = figure


def system_details(study: Study, times: MeanTimes | None = None) -> Details:
    if study.project.measure == "reliability":
        times = times or mean_time_to_failure(study.models, study.bdd, study.design)
        return Details(study.figures.system, {**times.times}, {**times.notes})
    times = times or mean_up_and_down_times(study.models, study.bdd, study.values)
    details = Details(study.figures.system, {**times.times}, {**times.notes})
    _put_yearly(study, details)
    survival, guess = repaired_survival(study), details.figures["mut"] or 1.0
    details.put("mttf", survival if isinstance(survival, str) else mean_life(survival, log(guess)))
    return details


def block_details(study: Study) -> dict[str, Details]:
    found, known = {}, dict[object, float | str]()
    worth, frequencies = importances(study), study.values.frequencies.tolist()
    for block, frequency in zip(study.models.blocks, frequencies, strict=True):
        study.control.check()
        details = Details(study.figures.blocks[block.name], importance=worth[block.name])
        if study.project.measure == "availability":
            _put_repaired(study, block, frequency, details)
        else:
            details.put("mttf", _mean_life(study, block, study.design[block.name], known))
        found[block.name] = details
    return found


def _put_yearly(study: Study, details: Details) -> None:
    year, mtbf = HOURS_IN["y"] / HOURS_IN[study.project.time_unit], details.figures["mtbf"]
    unknown = details.notes.get("mtbf", "") if details.chance.complement else 0.0
    details.put("failures_a_year", year / mtbf if mtbf else unknown)
    details.put("downtime_a_year", year * details.chance.complement)


def _put_repaired(study: Study, block: Block, frequency: float, details: Details) -> None:
    choice, chance = study.design[block.name], details.chance
    reason = (
        "it never fails" if chance.complement == 0 else "it is never up" if not frequency else ""
    )
    if isnan(frequency):
        reason = "a fixed p does not say how often it fails"
    for key, share in (("mtbf", 1.0), ("mut", chance.value), ("mdt", chance.complement)):
        details.put(key, reason or share / frequency)
    _put_yearly(study, details)
    if choice.crews is None:
        details.put("mttf", reason)
        details.put("crews_busy", "it has no crews")
        return
    chain = RepairChain.of(study.models, block, choice)
    is_aged = has_memory(study.models.catalogue[next(iter(choice.units))].life)
    details.put("mttf", "it needs exponential lives" if is_aged else chain.mean_time_to_failure())
    details.put("crews_busy", chain.busy_share())
    details.states = chain.states().tolist()


def _mean_life(
    study: Study, block: Block, choice: Choice, known: dict[object, float | str]
) -> float | str:
    units = tuple((study.models.catalogue[name].life, n) for name, n in choice.units.items())
    switch = block.switch and (block.switch.mode, block.switch.p)
    key = units, choice.active, choice.p, block.k, block.dormant, block.common_cause, switch
    if key not in known:
        if len(known) >= _MOST_KINDS:
            return f"it is computed for the first {_MOST_KINDS:,} kinds of block only"
        try:
            survival = BlockSurvival(study.models, {block.name: choice}, [block])
            guess = log(study.project.mission_time or 1.0)
            known[key] = mean_life(lambda times: survival.at(times)[0], guess)
        except NotConverged:
            known[key] = UNRESOLVED_LIFE
    return known[key]
