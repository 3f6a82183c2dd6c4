"""The genetic algorithm. A gene is a block's row: its type, running and waiting units, crews and p.

Parents are chosen by tournament. A child takes its first parent's place only if it is better and
not already there, which keeps the elite and the variety.
"""

from collections.abc import Mapping
from typing import NamedTuple

from numpy.random import Generator

from ninefold.engine.core.arrays import Flag, Floats
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.heuristics.population import Step, World, keep_if_better, visit
from ninefold.engine.optimise.packed_task import PackedTask
from ninefold.engine.optimise.settings import Number

_TWO_POINT, _MASK, _MAX_MIN = range(3)


class _Rules(NamedTuple):
    crossover: float
    mutation: float
    genes: float


def ga(
    model: PackedTask, world: World, given: Mapping[str, Number], random: Generator, flag: Flag
) -> Step:
    rules = _Rules._make(float(given[key]) for key in _Rules._fields)
    return lambda: _generation(model, rules, world, random, flag)


@kernel
def _generation(
    model: PackedTask, rules: _Rules, world: World, random: Generator, flag: Flag
) -> None:
    population, groups = len(world.costs) - 1, world.places.shape[1]
    trial = world.places[population]
    for member in range(population):
        if is_set(flag):
            return
        if random.random() < rules.crossover:
            _cross(model, world, member, tournament(world.costs[:population], random), random)
            _try(model, world, member, random)
        if random.random() < rules.mutation:
            for group in range(groups):
                trial[group] = world.places[member, group]
            mutate(model, trial, rules.genes, random)
            _try(model, world, member, random)


@kernel
def _try(model: PackedTask, world: World, member: int, random: Generator) -> None:
    trial = len(world.costs) - 1
    visit(model, world, trial, random)
    if world.costs[trial] < world.costs[member]:
        for other in range(trial):
            if world.costs[other] == world.costs[trial] and _are_twins(world, other, trial):
                return
        keep_if_better(world, member)


@kernel
def _are_twins(world: World, first: int, second: int) -> bool:
    same = 0
    for group in range(world.designs.shape[1]):
        same += world.designs[first, group] == world.designs[second, group]
    return same == world.designs.shape[1]


@kernel
def tournament(costs: Floats, random: Generator) -> int:
    first, second = int(random.random() * len(costs)), int(random.random() * len(costs))
    return first if costs[first] <= costs[second] else second


@kernel
def mutate(model: PackedTask, place: Floats, share: float, random: Generator) -> None:
    """Each gene with the chance `share`, and at least one: to a row nearby, or to any."""
    sure = int(random.random() * len(place))
    for group in range(len(place)):
        if group == sure or random.random() < share:
            rows = model.start[group + 1] - model.start[group]
            if random.random() < 0.3:
                place[group] = random.random()
            else:
                step = 1.0 / rows + 0.15 * random.random() ** 2
                place[group] += step if random.random() < 0.5 else -step


@kernel
def _cross(model: PackedTask, world: World, mother: int, father: int, random: Generator) -> None:
    """Write a child to the trial."""
    groups, kind = world.places.shape[1], int(random.random() * 3)
    first, second = int(random.random() * groups), int(random.random() * groups)
    if kind == _MAX_MIN:  # The mother's strongest and weakest blocks come from the father.
        design = world.designs[mother]
        for group in range(groups):
            if model.loss[design[group]] < model.loss[design[first]]:
                first = group
            if model.loss[design[group]] > model.loss[design[second]]:
                second = group
    for group in range(groups):
        if kind == _TWO_POINT:
            from_father = min(first, second) <= group <= max(first, second)
        elif kind == _MASK:
            from_father = random.random() < 0.5
        else:
            from_father = group in (first, second)
        world.places[-1, group] = world.places[father if from_father else mother, group]
