"""The quick ways to list options of active units, of mixed types, and of waiting units."""

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.models.dominance import undominated
from ninefold.engine.models.families import floor_beside
from ninefold.engine.models.lives import has_memory, hazards_at
from ninefold.engine.models.mixing import UNBOUNDED, TooManyMixes, UnitType, enumerate_mixes
from ninefold.engine.models.model import Model
from ninefold.engine.models.options import NARROW, Listing, Request, Source
from ninefold.engine.models.resource_use import Columns, Formulas, LinearUse, rising_spans, within
from ninefold.engine.models.tunable import Tuned
from ninefold.engine.models.waiting_units import WaitingLosses, best_splits
from ninefold.engine.project.data import MOST_UNITS, Block, Choice, Component, Tunable
from ninefold.engine.project.problems import refusal

_FIRST_SPARES = 8
# A unit that expects this many failures in the mission leaves no number of spares a chance.
_HOPELESS_HAZARD = 1e4
# Spares that change the loss by less than this share have stopped helping.
_NO_GAIN = 1e-14


def _span(block: Block) -> tuple[int, int]:
    """One past the limit, so that a block that would still gain there is found out."""
    lowest, highest = block.unit_range
    return lowest, min(highest or MOST_UNITS + 1, MOST_UNITS + 1)


def waiting_span(block: Block) -> tuple[int, int]:
    lowest, highest = _span(block)
    return max(lowest, block.k + 1), highest


def active_sources(model: Model, request: Request) -> list[Source]:
    """Of the options in which no unit waits."""
    block, span = model.block, _span(model.block)
    found: list[Source] = []
    if block.mix_types and len(block.components) > 1:
        found.append(Mixed(model, request.owner, request.columns))
    if block.may_wait and set(block.strategies) == {"standby"}:
        if span[0] > block.k:
            return found
        span = block.k, block.k
    others = []
    for component in model.candidates:
        if isinstance(component.life, Tunable):
            found.append(Tuned(model, request, component, span, None))
        else:
            others.append(component)
    request.families.add(model, request.owner, others, span, waits=False)
    return found


def waiting_sources(model: Model, request: Request, losses: WaitingLosses) -> list[Source]:
    """Under reliability."""
    return [
        (Tuned if isinstance(component.life, Tunable) else Waiting)(
            model, request, component, waiting_span(model.block), losses
        )
        for component in model.candidates
    ]


class Waiting:
    """Under reliability, one component with at least one unit that waits."""

    def __init__(
        self,
        model: Model,
        request: Request,
        component: Component,
        span: tuple[int, int],
        losses: WaitingLosses,
    ) -> None:
        self._model, self.owner, self._component = model, request.owner, component
        self._losses, block = losses, model.block
        self._linear = LinearUse(component, block.switch, request.columns)
        self._formulas = Formulas(model.project, component, request.columns)
        self._spans = [span]
        if component.has_formulas:
            self._spans = rising_spans(
                block, self._formulas, model.unit_chance(component.name), span
            )
        self.least_use = self._amounts(np.array(self._spans)[:, 0]).min(axis=0)[:-1]

    def _amounts(self, counts: Ints) -> Floats:
        amounts = self._linear.at(counts)
        if self._formulas.names:
            amounts += self._formulas.at(counts, self._model.unit_chance(self._component.name))
        return amounts

    def _is_hopeless(self) -> bool:
        life, time = self._component.life, self._model.project.mission_time or 1.0
        if life is None or has_memory(life):
            return False
        return bool(hazards_at(life, np.array([time]), time)[0] > _HOPELESS_HAZARD)

    def listing(self, room: Floats, floor: float) -> Listing:
        """Takes in more spares until they no longer fit, or no longer help."""
        model, block, name = self._model, self._model.block, self._component.name
        odds = model.odds(name)
        shock = model.split_odds(name, odds, True)[1]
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
            losses, running = best_splits(self._losses, block, name, odds, counts)
            if last == highest or not fitting[-1] or losses[-1] <= enough:
                break
            if losses[-1] == DEAD and self._is_hopeless():
                break
            if DEAD > losses[-1] >= losses[-_FIRST_SPARES // 2] * (1 - _NO_GAIN):
                break
            last = min(last + (last - block.k) // 2, highest)

        def choice(row: int) -> Choice:
            return Choice({name: int(counts[row])}, int(running[row]))

        return Listing(np.full(len(counts), self.owner), np.column_stack([losses, amounts]), choice)


class Mixed:
    """A block whose units may be of different types."""

    def __init__(self, model: Model, owner: int, columns: Columns) -> None:
        self._model, self.owner, self._columns = model, owner, columns
        self._block, self._components = model.block, model.candidates
        self._per_unit = np.array([columns.linear(c.use, c.yearly_cost) for c in self._components])
        self.least_use = model.block.unit_range[0] * self._per_unit.min(axis=0)

    def _types(self, room: Floats) -> tuple[list[str], list[UnitType], bool]:
        """Those worth having, and whether one more unit never takes less."""
        model, block, control = self._model, self._block, self._model.context.control
        odds = np.array([model.split_odds(x, model.odds(x), False)[0] for x in block.components])
        kinds = np.arange(len(odds))
        if not any(component.has_formulas for component in self._components):
            # A unit that another type beats outright can always be swapped for one of that type.
            keys = np.column_stack([odds, self._per_unit])
            kinds, _ = undominated(keys, np.array([0, len(odds)]), control.flag)
            control.check()
        types, rises = [], True
        for kind in kinds:
            component, by_count = self._components[kind], np.zeros((0, len(room)))
            if component.has_formulas:
                counts = np.arange(1, min(block.unit_range[1] or MOST_UNITS, MOST_UNITS) + 1)
                formulas = Formulas(model.project, component, self._columns)
                amounts = formulas.at(counts, model.unit_chance(component.name))
                useful = amounts[: np.flatnonzero(within(amounts, room)).max(initial=-1) + 1, :-1]
                by_count = np.vstack([np.zeros(len(room)), useful])
                rises = rises and bool((by_count[1:] >= by_count[:-1]).all())
            types.append(UnitType(odds[kind], self._per_unit[kind], by_count))
        return [block.components[kind] for kind in kinds], types, rises

    def listing(self, room: Floats, floor: float) -> Listing:
        block, control = self._block, self._model.context.control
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
