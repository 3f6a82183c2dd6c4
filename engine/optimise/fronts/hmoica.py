"""The hybrid multi-objective imperialist competitive algorithm.

A country's cost comes from its non-dominated rank and its crowding. Colonies are assimilated and
crossed with others of their empire; colonies and imperialists have revolutions.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from numpy.random import Generator

from ninefold.engine.core.arrays import Flag, Ints
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.fronts.population import (
    Swarm,
    archive_the_best,
    copy_member,
    evaluate,
    mix,
    rank,
)
from ninefold.engine.optimise.heuristics.ga import mutate, tournament
from ninefold.engine.optimise.heuristics.ica import compete, crown, found_empires
from ninefold.engine.optimise.packed_task import PackedTask
from ninefold.engine.optimise.settings import Number

_PRESSURE = 1.0


class _Rules(NamedTuple):
    assimilation: float
    crossover: float
    revolution: float
    zeta: float
    beta: float


def hmoica(
    model: PackedTask, swarm: Swarm, given: Mapping[str, Number], random: Generator, flag: Flag
) -> Callable[[], int]:
    rules = _Rules._make(float(given[key]) for key in _Rules._fields)
    costs = swarm.costs[: len(swarm.costs) // 2]
    rulers = found_empires(costs, int(given["empires"]), _PRESSURE, random)
    return lambda: _decade(model, swarm, rules, rulers, random, flag)


@kernel
def _decade(
    model: PackedTask, swarm: Swarm, rules: _Rules, rulers: Ints, random: Generator, flag: Flag
) -> int:
    population, places = len(rulers), swarm.places
    costs = swarm.costs[:population]
    for country in range(population):
        if is_set(flag):
            return 0
        trial, partner, is_colony = population + country, country, rulers[country] != country
        for _ in range(8 if is_colony and random.random() < rules.crossover else 0):
            partner = tournament(costs, random)
            if rulers[partner] == rulers[country]:
                break
        mix(swarm, country, partner, trial, random)
        is_drawn = is_colony and random.random() < rules.assimilation
        # In one block in two at the most, or all colonies would crowd into one part of the front.
        share = 0.5 * random.random()
        for group in range(places.shape[1] if is_drawn else 0):
            if random.random() < share:
                pull = places[rulers[country], group] - places[trial, group]
                places[trial, group] += rules.beta * random.random() * pull
        if (partner == country and not is_drawn) or random.random() < rules.revolution:
            mutate(model, places[trial], 0.0, random)
        evaluate(model, swarm, trial, random)
    rank(swarm, 2 * population)
    archive_the_best(swarm, population, 2 * population)
    for country in range(population):
        if swarm.costs[population + country] < costs[country]:
            copy_member(swarm, population + country, country)
    crown(costs, rulers)
    compete(_PRESSURE, rules.zeta, costs, rulers, random)
    return population
