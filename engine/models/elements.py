"""A repaired subsystem as Markov chains that run side by side, for following a plant in time."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ninefold.engine.core.arrays import Ints
from ninefold.engine.models.backup import RepairedBackup, pair_moves
from ninefold.engine.models.block_models import BlockModels
from ninefold.engine.models.markov import Moves, explore
from ninefold.engine.models.repairable import Repairable
from ninefold.engine.models.standby import MOST_STATES
from ninefold.engine.models.unit_states import Stock
from ninefold.engine.project.plant import FlatDesign

_NEW = Stock(0, 0)


@dataclass(frozen=True, eq=False)
class Element:
    """The units of a block or a pair, or a common cause. All is good in state 0.

    `passes` has a row for each of its blocks, and `failed` counts the units in each state. A move
    that `starts` a unit holds its blocks down for `switch_time`.
    """

    moves: Moves
    starts: np.ndarray
    switch_time: float
    passes: np.ndarray
    failed: Ints
    pool: str | None
    slowest_recovery: float


# An element, with the blocks that its rows of `passes` stand for.
Placed = tuple[Element, tuple[int, ...]]


def elements_of(models: BlockModels, index: int, design: FlatDesign) -> list[Placed] | str:
    """Of the block, with its backup if it has one; or why it has none. Like ones are shared."""
    blocks = (index, models.backup_of[index]) if index in models.backup_of else (index,)
    units, states = [], 1
    for model in (models.models[each] for each in blocks):
        if isinstance(own := model.timed_units(design[model.block.name]), str):
            return f'it is not computed for block "{model.block.name}": {own}'
        units.append(own)
        states *= own.count_of_states(own.n if model.block.backs_up else own.most_failed)
    if states > MOST_STATES:
        return f'block "{model.block.name}" has more than the limit of {MOST_STATES:,} states'
    assert isinstance(model, Repairable)
    block, choice = model.block, design[model.block.name]
    time = block.switch.time if block.switch else 0.0
    slowest = min(
        min(u.repair_rate, np.inf if u.spares is None else 1 / u.lead_time) for u in units
    )

    def made() -> Element:
        if isinstance(model, RepairedBackup):
            tests = [lambda s: units[0].is_up(s[0]), lambda s: units[1].is_up(s[1])]
            return _element(
                (_NEW, _NEW), partial(pair_moves, units[0], units[1]), tests, time, None, slowest
            )
        return _element(_NEW, units[0].moves, [units[0].is_up], time, block.pool, slowest)

    remembered = models.context.remembered
    found: list[Placed] = [(remembered((Element, *units, time, block.pool), made), blocks)]
    if rate := model.cycle(choice).rate * model.common_cause(choice.n):
        rates = rate, units[-1].repair_rate
        found.append((remembered((Element, rates), lambda: _shock(*rates)), blocks[-1:]))
    return found


def _element(
    new: Hashable,
    moves_from: Callable[[Any], Iterable[tuple[Any, float, bool]]],
    tests: Sequence[Callable[[Any], bool]],
    switch_time: float,
    pool: str | None,
    slowest_recovery: float,
) -> Element:
    chain = explore({new: 1.0}, moves_from)
    passes = np.array([chain.where(test) for test in tests])
    failed = np.array([each.failed if isinstance(each, Stock) else 0 for each in chain.states])
    return Element(chain.moves, chain.marked, switch_time, passes, failed, pool, slowest_recovery)


def _shock(rate: float, repair_rate: float) -> Element:
    def moves(is_up: bool) -> list[tuple[bool, float, bool]]:
        return [(not is_up, rate if is_up else repair_rate, False)]

    return _element(True, moves, [bool], 0.0, None, repair_rate)
