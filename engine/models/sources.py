"""The options that the chain does not value: pinned, with waiting spares, and of mixed types."""

from collections.abc import Sequence

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.models.choices import complete_choice
from ninefold.engine.models.dominance import undominated
from ninefold.engine.models.families import floor_beside, rising_spans
from ninefold.engine.models.lives import has_memory
from ninefold.engine.models.mixing import UNBOUNDED, TooManyMixes, UnitType, enumerate_mixes
from ninefold.engine.models.options import NARROW, Listing
from ninefold.engine.models.resource_use import Formulas, LinearUse, linear_amounts, within
from ninefold.engine.models.value import BlockModels
from ninefold.engine.project.data import MOST_UNITS, Block, Choice, Component
from ninefold.engine.project.problems import refusal

_FIRST_SPARES = 8


class Pinned:
    """The one option of a block that the user has fixed."""

    def __init__(self, models: BlockModels, owner: int, resources: Sequence[str]) -> None:
        block = models.blocks[owner]
        assert block.pin is not None
        self.owner = owner
        self._choice = complete_choice(models.project, block, block.pin, models.catalogue)
        self._loss = models.values([(block, self._choice)]).losses[0]
        self.least_use = np.zeros(len(resources))
        for resource, amount in models.amounts(block, self._choice):
            if resource in resources:
                self.least_use[resources.index(resource)] += amount

    def listing(self, room: Floats, floor: float) -> Listing:
        keys = np.append(self._loss, self.least_use)[None]
        return Listing(np.array([self.owner]), keys, lambda _: self._choice)


def best_splits(
    models: BlockModels, block: Block, name: str, odds: float, counts: Ints
) -> tuple[Floats, Ints]:
    """For each n above k, the least loss with a unit waiting, and how many units then run.

    All such options of one n take the same, so no other is worth having.
    """
    odds, shock = models.split_common_cause(block, name, odds)
    spares = int(counts.max()) - block.k
    extra = spares - 1 if "mixed" in block.strategies else 0
    table = models.waiting_losses(block, name, odds, extra, spares)
    running = np.arange(extra + 1)[:, None]
    waiting = counts - block.k - running
    losses = np.where(waiting > 0, table[running, np.maximum(waiting, 0)], np.inf)
    return np.minimum(losses.min(axis=0) + shock, DEAD), block.k + losses.argmin(axis=0)


class Waiting:
    """Under reliability, one component with at least one unit that waits."""

    def __init__(
        self,
        models: BlockModels,
        owner: int,
        component: Component,
        span: tuple[int, int],
        resources: Sequence[str],
    ) -> None:
        self._models, self.owner, self._component = models, owner, component
        self._block = block = models.blocks[owner]
        self._linear = LinearUse(component, block.switch, resources)
        self._formulas = Formulas(models.project, component, resources)
        self._spans = [span]
        if component.has_formulas:
            self._spans = rising_spans(models, block, component, self._formulas, span)
        self.least_use = self._amounts(np.array(self._spans)[:, 0]).min(axis=0)[:-1]

    def _amounts(self, counts: Ints) -> Floats:
        amounts = self._linear.at(counts)
        if self._formulas.names:
            amounts += self._formulas.at(counts, self._models.unit_chance(self._component.name))
        return amounts

    def listing(self, room: Floats, floor: float) -> Listing:
        """Takes in more spares until they no longer fit, or no longer help."""
        models, block, name = self._models, self._block, self._component.name
        odds = models.odds[name]
        shock = models.split_common_cause(block, name, odds)[1]
        enough = shock + floor_beside(shock, floor)
        lowest, highest = self._spans[0][0], self._spans[-1][1]
        last = min(self._spans[-1][0] + _FIRST_SPARES, highest)
        while True:
            counts = np.arange(lowest, last + 1)
            amounts = self._amounts(counts)
            fitting = within(amounts, room)
            counts, amounts = counts[fitting], amounts[fitting, :-1]
            if not len(counts):
                losses, running = np.empty(0), counts
                break
            losses, running = best_splits(models, block, name, odds, counts)
            if last == highest or not fitting[-1] or losses[-1] <= enough:
                break
            hopeless = not has_memory(self._component.life) and models.hazard(name, odds) > 1e4
            if hopeless or DEAD > losses[-1] >= losses[-_FIRST_SPARES // 2] * (1 - 1e-14):
                break
            last = min(last + (last - block.k) // 2, highest)

        def choice(row: int) -> Choice:
            return Choice({name: int(counts[row])}, int(running[row]))

        return Listing(np.full(len(counts), self.owner), np.column_stack([losses, amounts]), choice)


class Mixed:
    """A block whose units may be of different types."""

    def __init__(self, models: BlockModels, owner: int, resources: Sequence[str]) -> None:
        self._models, self.owner, self._resources = models, owner, resources
        self._block = block = models.blocks[owner]
        self._components = [models.catalogue[name] for name in block.components]
        self._per_unit = np.array([linear_amounts(c.use, resources) for c in self._components])
        self.least_use = block.unit_range[0] * self._per_unit.min(axis=0)

    def _types(self, room: Floats) -> tuple[list[str], list[UnitType], bool]:
        """Those worth having, and whether one more unit never takes less."""
        models, block = self._models, self._block
        odds = np.array([models.odds[name] for name in block.components])
        kinds = np.arange(len(odds))
        if not any(component.has_formulas for component in self._components):
            # A unit that another type beats outright can always be swapped for one of that type.
            keys = np.column_stack([odds, self._per_unit])
            kinds, _ = undominated(keys, np.array([0, len(odds)]), models.control.flag)
            models.control.check()
        types, rises = [], True
        for kind in kinds:
            component, by_count = self._components[kind], np.zeros((0, len(room)))
            if component.has_formulas:
                counts = np.arange(1, min(block.unit_range[1] or MOST_UNITS, MOST_UNITS) + 1)
                formulas = Formulas(models.project, component, self._resources)
                amounts = formulas.at(counts, models.unit_chance(component.name))
                useful = amounts[: np.flatnonzero(within(amounts, room)).max(initial=-1) + 1, :-1]
                by_count = np.vstack([np.zeros(len(room)), useful])
                rises = rises and bool((by_count[1:] >= by_count[:-1]).all())
            types.append(UnitType(odds[kind], self._per_unit[kind], by_count))
        return [block.components[kind] for kind in kinds], types, rises

    def listing(self, room: Floats, floor: float) -> Listing:
        block, control = self._block, self._models.control
        names, types, rises = self._types(room)
        lowest, highest = block.unit_range
        span = lowest, min(highest or UNBOUNDED, UNBOUNDED)
        try:
            mixes = enumerate_mixes(block.k, span, types, room, floor if rises else -1.0, control)
        except TooManyMixes as error:
            cause = f"has more mixes of types than the limit of {error.limit:,}: {NARROW}"
            raise refusal("block", block.name, "mix_types", cause) from None

        def choice(row: int) -> Choice:
            counts = mixes.counts[row].tolist()
            return Choice({k: n for k, n in zip(names, counts, strict=True) if n}, sum(counts))

        keys = np.column_stack([mixes.losses, mixes.use])
        return Listing(np.full(len(keys), self.owner), keys, choice)
