"""The Pareto archived evolution strategy, (1+1)-PAES (Knowles and Corne, 2000)."""

from collections.abc import Callable, Mapping
from math import inf

import numpy as np
from numpy.random import Generator

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.fronts.pareto import Archive, covers, offer
from ninefold.engine.optimise.fronts.population import Swarm, archive_member, copy_member, evaluate
from ninefold.engine.optimise.heuristics.ga import mutate
from ninefold.engine.optimise.packed_task import PackedTask
from ninefold.engine.optimise.settings import Number

_CURRENT, _MUTANT = 0, 1
_STEPS = 250


def paes(
    model: PackedTask, swarm: Swarm, given: Mapping[str, Number], random: Generator, flag: Flag
) -> Callable[[], int]:
    own = Archive.of(int(given["archive"]) + 1, swarm.keys.shape[1], 0)
    divisions, genes = int(given["divisions"]), float(given["genes"])
    return lambda: _climb(model, swarm, own, divisions, genes, random, flag)


@kernel
def _climb(
    model: PackedTask,
    swarm: Swarm,
    own: Archive,
    divisions: int,
    genes: float,
    random: Generator,
    flag: Flag,
) -> int:
    keys, violations = swarm.keys, swarm.violations
    for _ in range(_STEPS):
        if is_set(flag):
            break
        copy_member(swarm, _CURRENT, _MUTANT)
        mutate(model, swarm.places[_MUTANT], genes, random)
        evaluate(model, swarm, _MUTANT, random)
        if violations[_CURRENT] or violations[_MUTANT]:
            is_taken = violations[_MUTANT] <= violations[_CURRENT]
        else:
            is_taken = covers(keys, _MUTANT, keys, _CURRENT)
        if not violations[_MUTANT] and (is_taken or not covers(keys, _CURRENT, keys, _MUTANT)):
            archive_member(swarm, _MUTANT)
            is_new = offer(own, keys, _MUTANT, swarm.designs[_MUTANT, :0])
            if is_new or _is_held(own, keys):
                is_taken = _is_less_crowded(own, keys, divisions) or is_taken
        if is_taken:
            copy_member(swarm, _MUTANT, _CURRENT)
    return _STEPS


@kernel
def _is_held(own: Archive, keys: Floats) -> bool:
    """Whether the mutant is itself one of the archive's points, and so is not dominated."""
    index = 0
    while index < own.size[0] and not covers(keys, _MUTANT, own.keys, own.order[index]):
        index += 1
    return index < own.size[0]


@kernel
def _is_less_crowded(own: Archive, keys: Floats, divisions: int) -> bool:
    """Than the current design, on a grid over the archive. A full one loses a crowded point."""
    size, width = own.size[0], keys.shape[1]
    cells: Ints = np.zeros(size + 2, np.int64)
    for column in range(width):
        low, high = inf, -inf
        for row in own.order[:size]:
            low, high = min(low, own.keys[row, column]), max(high, own.keys[row, column])
        scale = divisions / (high - low + 1e-300)
        for index in range(size + 2):
            key = own.keys[own.order[index], column] if index < size else keys[index - size, column]
            cell = int(min(max((key - low) * scale, 0.0), divisions - 1))
            cells[index] = cells[index] * divisions + cell
    crowds, worst = np.zeros(divisions**width, np.int64), 0
    for index in range(size):
        crowds[cells[index]] += 1
        if crowds[cells[index]] > crowds[cells[worst]]:
            worst = index
    if size == len(own.order):
        own.order[worst], own.order[size - 1] = own.order[size - 1], own.order[worst]
        own.size[0] -= 1
    # One more is allowed, or the search would stay for ever in a cell that it has to itself.
    return crowds[cells[size + _MUTANT]] <= crowds[cells[size + _CURRENT]] + 1
