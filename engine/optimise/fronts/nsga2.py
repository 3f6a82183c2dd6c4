"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002), with constrained domination."""

from collections.abc import Callable, Mapping

from numpy.random import Generator

from ninefold.engine.core.arrays import Flag
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.fronts.population import (
    Swarm,
    archive_the_best,
    ascending,
    copy_member,
    evaluate,
    mix,
    rank,
)
from ninefold.engine.optimise.heuristics.ga import mutate, tournament
from ninefold.engine.optimise.packed_task import PackedTask
from ninefold.engine.optimise.settings import Number


def nsga2(
    model: PackedTask, swarm: Swarm, given: Mapping[str, Number], random: Generator, flag: Flag
) -> Callable[[], int]:
    crossover, mutation = float(given["crossover"]), float(given["mutation"])
    return lambda: _generation(model, swarm, crossover, mutation, random, flag)


@kernel
def _generation(
    model: PackedTask,
    swarm: Swarm,
    crossover: float,
    mutation: float,
    random: Generator,
    flag: Flag,
) -> int:
    population = len(swarm.costs) // 2
    parents = swarm.costs[:population]
    for child in range(population, 2 * population):
        if is_set(flag):
            return 0
        mother = father = tournament(parents, random)
        if random.random() < crossover:
            father = tournament(parents, random)
        mix(swarm, mother, father, child, random)
        if mother == father or random.random() < mutation:
            mutate(model, swarm.places[child], 0.0, random)
        evaluate(model, swarm, child, random)
    rank(swarm, 2 * population)
    archive_the_best(swarm, population, 2 * population)
    # Each child in the better half takes the place of a parent in the worse.
    order, loser = ascending(swarm.costs), 2 * population - 1
    for winner in order[:population]:
        if winner >= population:
            while order[loser] >= population:
                loser -= 1
            copy_member(swarm, winner, order[loser])
            loser -= 1
    return population
