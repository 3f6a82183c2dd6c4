"""Taking from a design every unit, crew and spare part that does nothing for the goal."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD, LEAST_COMPLEMENT
from ninefold.engine.models.block_models import Candidate
from ninefold.engine.models.decisions import Count
from ninefold.engine.models.model import Model
from ninefold.engine.optimise.question import Question
from ninefold.engine.optimise.task import CHEAPEST, WEAKEST
from ninefold.engine.project.data import Choice
from ninefold.engine.project.figures import Figures
from ninefold.engine.structure.system import System

# A change this small is lost in the rounding of the system's loss, or of a use.
_UNNOTICED = 1e-14
# The screen takes the system's value as linear in a block's, with this much room for rounding.
_SCREEN = 1.01

# A component's name stands for its units.
_Removable = str | Count


class _Trial(Struct, frozen=True):
    block: int
    what: _Removable
    with_one_less: Choice


def trimmed(system: System, candidate: Candidate, question: Question) -> Figures:
    """The joint search keeps a design only if it gains, so its designs are taken as they are."""
    if system.models.is_joint:
        return system.figures(candidate)
    trimmer = _Trimmer(system, candidate, question)
    while trimmer.sweep():
        pass
    return system.independent_figures(candidate._replace(choices=trimmer.design), trimmer.losses)


def _counts(model: Model, choice: Choice) -> list[Count]:
    settings = model.settings(next(iter(choice.units)), choice.n)
    return [decision for decision in settings if isinstance(decision, Count)]


def _removals(
    model: Model, choice: Choice, counts: list[Count]
) -> Iterator[tuple[_Removable, int]]:
    """What can be taken, and how many at most."""
    if model.block.pin is not None:
        return
    if (spare := choice.n - model.block.unit_range[0]) > 0:
        for name, count in choice.units.items():
            yield name, min(count, spare)
    for decision in counts:
        if (extra := decision.of(choice) - decision.span[0]) > 0:
            yield decision, extra


def _without(
    model: Model, choice: Choice, counts: list[Count], what: _Removable, taken: int
) -> Choice:
    if isinstance(what, Count):
        return replace(choice, **{what.key: what.of(choice) - taken})
    units = {**choice.units, what: choice.units[what] - taken}
    if not units[what]:
        del units[what]
    n = choice.n - taken
    changes = {count.key: min(count.of(choice), model.most_useful(count, n)) for count in counts}
    return replace(choice, units=units, active=min(choice.active or n, n), **changes)


class _Trimmer:
    def __init__(self, system: System, candidate: Candidate, question: Question) -> None:
        self._system, self._models, self._question = system, system.models, question
        self.design = dict(candidate.choices)
        self.losses = self._models.values_of(self.design).losses
        self._bdd = system.bdd(self.design)
        self._allowed = question.target

    def sweep(self) -> bool:
        """Screen every single removal at once, then try those that pass. True if any was made."""
        trials = []
        for index, model in enumerate(self._models.models):
            counts = _counts(model, choice := self.design[model.block.name])
            for what, _ in _removals(model, choice, counts):
                trials.append(_Trial(index, what, _without(model, choice, counts, what, 1)))
        if not trials:
            return False
        changed = False
        for row in np.flatnonzero(self._screen(trials)):
            changed |= self._take_all_of(trials[row].block, trials[row].what)
        return changed

    def _screen(self, trials: list[_Trial]) -> np.ndarray:
        loss = self._goal_loss(self.losses)
        if self._question.aim != CHEAPEST or self._question.price:
            is_zero = loss < LEAST_COMPLEMENT
            self._allowed = LEAST_COMPLEMENT * (1 - 1e-9) if is_zero else loss * (1 + _UNNOTICED)
        models, is_weakest = self._models, self._question.aim == WEAKEST
        if self._allowed >= DEAD or (is_weakest and not models.is_flat):
            return np.ones(len(trials), np.bool_)
        owners = np.array([trial.block for trial in trials])
        paired = {*models.backup_of, *models.backup_of.values()}
        before, losses = self.losses[owners], self.losses[owners]
        for row, trial in enumerate(trials):
            if trial.block not in paired:
                losses[row] = models.models[trial.block].outcome(trial.with_one_less).loss
        if is_weakest:
            return np.asarray(losses <= self._allowed)
        importances = self._bdd.importances(self.losses)[1]
        drops = importances[owners] * np.exp(-before) * -np.expm1(before - losses)
        return np.asarray(drops <= np.exp(-loss) * -np.expm1(loss - self._allowed) * _SCREEN)

    def _goal_loss(self, losses: Floats) -> float:
        if self._question.aim == WEAKEST:
            return self._system.weakest_loss(losses, self.design)
        return self._bdd.loss(losses)

    def _take_all_of(self, index: int, what: _Removable) -> bool:
        """Bisect for the most that can go."""
        model = self._models.models[index]
        name, choice = model.block.name, self.design[model.block.name]
        counts = _counts(model, choice)
        can_go, cannot = 0, dict(_removals(model, choice, counts)).get(what, 0) + 1
        count = 1
        while cannot - can_go > 1:
            kept, losses = self.design[name], self.losses.copy()
            self.design[name] = trial = _without(model, choice, counts, what, count)
            for each, outcome in self._models.outcomes(index, self.design).items():
                losses[each] = outcome.loss
            if self._goal_loss(losses) <= self._allowed and _takes_no_more(model, trial, choice):
                can_go, self.losses = count, losses
            else:
                cannot, self.design[name] = count, kept
            count = (can_go + cannot) // 2
        return can_go > 0


def _takes_no_more(model: Model, trial: Choice, choice: Choice) -> bool:
    """By a formula, fewer units can take more."""
    extra: dict[str, float] = defaultdict(float)
    for sign, taker in ((1, trial), (-1, choice)):
        for resource, amount in model.amounts(taker):
            extra[resource] += sign * amount * (1 - sign * _UNNOTICED)
    return all(amount <= 0 for amount in extra.values())
