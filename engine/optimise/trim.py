"""Taking from a design every unit and crew that does nothing for the goal."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD, LEAST_COMPLEMENT
from ninefold.engine.models.value import BlockModels, most_crews
from ninefold.engine.optimise.task import CHEAPEST, SYSTEM, WEAKEST
from ninefold.engine.project.data import Block, Choice
from ninefold.engine.structure.bdd import Bdd

# A change this small is lost in the rounding of the system's loss.
_UNNOTICED = 1e-14
_CREWS = None


def trim(
    models: BlockModels, bdd: Bdd, choices: list[Choice], aim: int, target: float
) -> tuple[list[Choice], Floats]:
    """The trimmed choices and their losses. `target` is the loss allowed under CHEAPEST."""
    trimmer = _Trimmer(models, bdd, choices, aim, target)
    while trimmer.sweep():
        pass
    return trimmer.choices, trimmer.losses


def _removals(block: Block, choice: Choice) -> Iterator[tuple[str | None, int]]:
    """What can be taken (a component's units, or crews), and how many at most."""
    if block.pin is not None:
        return
    if (spare := choice.n - block.unit_range[0]) > 0:
        for name, count in choice.units.items():
            yield name, min(count, spare)
    if choice.crews is not None and choice.crews > block.crews[0]:
        yield _CREWS, choice.crews - block.crews[0]


def _without(block: Block, choice: Choice, what: str | None, count: int) -> Choice:
    if what is _CREWS:
        return Choice(choice.units, choice.active, (choice.crews or 0) - count)
    units = {**choice.units, what: choice.units[what] - count}
    if not units[what]:
        del units[what]
    n = choice.n - count
    crews = choice.crews and min(choice.crews, most_crews(block, n))
    return Choice(units, min(choice.active or n, n), crews, choice.p)


class _Trimmer:
    def __init__(
        self, models: BlockModels, bdd: Bdd, choices: list[Choice], aim: int, target: float
    ) -> None:
        self._models, self._bdd, self._aim = models, bdd, aim
        self.choices = list(choices)
        self.losses = models.values_of(choices).losses
        self._allowed = target

    def sweep(self) -> bool:
        """Screen every single removal at once, then try those that pass. True if any was made."""
        blocks = self._models.blocks
        trials = [
            (index, what)
            for index, (block, choice) in enumerate(zip(blocks, self.choices, strict=True))
            for what, _ in _removals(block, choice)
        ]
        if not trials:
            return False
        owners = np.array([index for index, _ in trials])
        losses = self._models.values(
            [(blocks[i], _without(blocks[i], self.choices[i], what, 1)) for i, what in trials]
        ).losses
        changed = False
        for trial in np.flatnonzero(self._screen(owners, losses)):
            changed |= self._take_all_of(*trials[trial])
        return changed

    def _screen(self, owners: np.ndarray, losses: Floats) -> np.ndarray:
        if self._aim == WEAKEST:
            self._allow(float(self.losses.max()))
            return np.asarray(losses <= self._allowed)
        loss, importances = self._bdd.importances(self.losses)
        if self._aim == SYSTEM:
            self._allow(loss)
        if self._allowed >= DEAD:
            return np.ones(len(owners), np.bool_)
        # The system's value is linear in each block's.
        before = self.losses[owners]
        drops = importances[owners] * np.exp(-before) * -np.expm1(before - losses)
        return np.asarray(drops <= np.exp(-loss) * -np.expm1(loss - self._allowed) * 1.01)

    def _allow(self, loss: float) -> None:
        if self._aim != CHEAPEST:
            is_zero = loss < LEAST_COMPLEMENT
            self._allowed = LEAST_COMPLEMENT * (1 - 1e-9) if is_zero else loss * (1 + _UNNOTICED)

    def _take_all_of(self, index: int, what: str | None) -> bool:
        """Bisect for the most that can go."""
        block, choice = self._models.blocks[index], self.choices[index]
        can_go, cannot = 0, dict(_removals(block, choice)).get(what, 0) + 1
        count = 1
        while cannot - can_go > 1:
            trial, kept = _without(block, choice, what, count), self.losses[index]
            self.losses[index] = loss = self._models.values([(block, trial)]).losses[0]
            if self._aim != WEAKEST:
                loss = self._bdd.loss(self.losses)
            if loss <= self._allowed and self._takes_no_more(block, trial, choice):
                can_go, self.choices[index] = count, trial
            else:
                cannot, self.losses[index] = count, kept
            count = (can_go + cannot) // 2
        return can_go > 0

    def _takes_no_more(self, block: Block, trial: Choice, choice: Choice) -> bool:
        """By a formula, fewer units can take more."""
        extra: dict[str, float] = defaultdict(float)
        for sign, taker in ((1, trial), (-1, choice)):
            for resource, amount in self._models.amounts(block, taker):
                extra[resource] += sign * amount * (1 - sign * 1e-14)
        return all(amount <= 0 for amount in extra.values())
