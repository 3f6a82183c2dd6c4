"""The imperialist competitive algorithm (Atashpaz-Gargari and Lucas, 2007).

Each country names its imperialist; an imperialist names itself.
"""

from collections.abc import Mapping
from math import ceil, exp
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.heuristics.population import Step, World, keep_if_better, visit
from ninefold.engine.optimise.packed_task import PackedTask
from ninefold.engine.optimise.settings import Number

# A revolution moves a coordinate by this standard deviation.
SIGMA = 0.1


class _Rules(NamedTuple):
    alpha: float
    beta: float
    revolution: float
    share: float
    zeta: float


def ica(
    model: PackedTask, world: World, given: Mapping[str, Number], random: Generator, flag: Flag
) -> Step:
    rules = _Rules._make(float(given[key]) for key in _Rules._fields)
    rulers = found_empires(world.costs[:-1], int(given["empires"]), rules.alpha, random)
    return lambda: _iterate(model, rules, world, rulers, random, flag)


def found_empires(costs: Floats, empires: int, alpha: float, random: Generator) -> Ints:
    """The best countries become imperialists, and draw the others by roulette."""
    ranked, rulers = np.argsort(costs, kind="stable"), np.empty(len(costs), np.int64)
    imperialists, colonies = ranked[:empires], ranked[empires:]
    power = np.exp(-alpha * costs[imperialists] / max(costs[imperialists].max(), 1e-300))
    rulers[imperialists] = imperialists
    rulers[colonies] = random.choice(imperialists, len(colonies), p=power / power.sum())
    return rulers


@kernel
def _iterate(
    model: PackedTask, rules: _Rules, world: World, rulers: Ints, random: Generator, flag: Flag
) -> None:
    places = world.places
    population, groups = len(rulers), places.shape[1]
    crown(world.costs, rulers)  # Another method may have moved the countries.
    for country in range(population):
        if is_set(flag):
            return
        is_colony = rulers[country] != country
        mover = country if is_colony else population
        for group in range(groups):
            pull = places[rulers[country], group] - places[country, group]
            places[mover, group] = places[country, group] + rules.beta * random.random() * pull
        if not is_colony or random.random() < rules.revolution:
            for _ in range(ceil(rules.share * groups)):
                places[mover, int(random.random() * groups)] += SIGMA * random.standard_normal()
        visit(model, world, mover, random)
        if not is_colony:
            keep_if_better(world, country)
    crown(world.costs, rulers)
    compete(rules.alpha, rules.zeta, world.costs, rulers, random)


@kernel
def crown(costs: Floats, rulers: Ints) -> None:
    """A colony that beats its imperialist takes its place."""
    heirs, crowns = rulers.copy(), rulers.copy()
    for country in range(len(rulers)):
        if costs[country] < costs[heirs[rulers[country]]]:
            heirs[rulers[country]] = country
    for country in range(len(rulers)):
        rulers[country] = heirs[crowns[country]]


@kernel
def compete(alpha: float, zeta: float, costs: Floats, rulers: Ints, random: Generator) -> None:
    """The weakest empire loses its weakest colony to another, and falls once it has none."""
    population = len(rulers)
    colonies, burden = np.zeros(population), np.zeros(population)
    for country in range(population):
        if rulers[country] != country:
            colonies[rulers[country]] += 1
            burden[rulers[country]] += costs[country]
    weakest = -1
    for country in range(population):
        if rulers[country] == country:
            burden[country] = costs[country] + zeta * burden[country] / max(colonies[country], 1)
            if weakest < 0 or burden[country] > burden[weakest]:
                weakest = country
    winner, total_power, prize = -1, 0.0, -1
    for country in range(population):
        if rulers[country] == country and country != weakest:
            power = exp(-alpha * burden[country] / max(burden[weakest], 1e-300))
            total_power += power
            if random.random() * total_power <= power:
                winner = country
        elif rulers[country] == weakest != country and (prize < 0 or costs[country] > costs[prize]):
            prize = country
    if winner >= 0 and prize >= 0:
        rulers[prize] = winner
    if winner >= 0 and colonies[weakest] <= 1:
        rulers[weakest] = winner
