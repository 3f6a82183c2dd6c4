"""The imperialist competitive algorithm (Atashpaz-Gargari and Lucas, 2007).

A country has a coordinate from 0 to 1 for each block, which picks a row of its table, from the
most reliable to the least. Each country names its imperialist; an imperialist names itself.
"""

from collections.abc import Iterator
from math import ceil, exp, inf
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from engine.arrays import Flag, Floats, Ints
from engine.control import Control
from engine.kernel import is_set, kernel
from engine.project.problems import refusal
from engine.solvers.exact.search import root_bound
from engine.solvers.interface import Settings
from engine.solvers.local_search import polish, repair, score
from engine.solvers.model import Model, model_of, new_chances
from engine.solvers.task import Report, Task

# A revolution moves a coordinate by this standard deviation.
_SIGMA = 0.1
_MOST_CELLS = 40_000_000


class _Rules(NamedTuple):
    alpha: float
    beta: float
    revolution: float
    share: float
    zeta: float
    repairs: bool
    ceiling: float  # No allowed design costs more, and every other one does.


class _World(NamedTuple):
    places: Floats
    designs: Ints
    costs: Floats
    rulers: Ints
    total: Floats
    chances: Floats


def search(task: Task, settings: Settings, control: Control) -> Iterator[Report]:
    given = settings.all_parameters()
    bound = root_bound(task, control)
    yield Report(bound=bound)
    if bound == inf:
        return
    model, random = model_of(task), np.random.default_rng(settings.seed)
    population, groups = int(given["population"]), len(task.options)
    if population * groups > _MOST_CELLS:
        cause = f"times the number of blocks passes the limit of {_MOST_CELLS:,}"
        raise refusal("solver", "ica", "population", cause)
    weights = (float(given[key]) for key in ("alpha", "beta", "revolution", "share", "zeta"))
    ceiling = task.worst_objective() * (1 + 1e-6) + 1e-300
    rules = _Rules._make((*weights, bool(given["repair"]), ceiling))
    # The last country is room for an imperialist to try a revolution in.
    world = _World(
        random.random((population + 1, groups)),
        np.empty((population + 1, groups), np.int64),
        np.empty(population + 1),
        np.empty(population, np.int64),
        np.empty(len(task.limits)),
        new_chances(model),
    )
    _visit_all(model, rules, world, random, control.flag)
    control.check()
    _found_empires(world, rules, int(given["empires"]), random)
    record = inf
    for iteration in range(int(given["iterations"]) + 1):
        if iteration:
            _iterate(model, rules, world, random, control.flag)
            control.check()
        costs, rows = world.costs[:-1], None
        if costs[leader := int(costs.argmin())] < record:
            if given["local_search"]:
                yield Report(world.designs[leader].copy())
                polish(model, world.designs[leader], random, control)
                _settle(model, rules, world, leader)
            record, rows = costs[leader], world.designs[leader].copy()
        allowed = costs[costs <= rules.ceiling]
        yield Report(rows, mean=float(allowed.mean()) if len(allowed) else None)


def _found_empires(world: _World, rules: _Rules, empires: int, random: Generator) -> None:
    """The best countries become imperialists, and draw the others by roulette."""
    ranked = np.argsort(world.costs[:-1], kind="stable")
    imperialists, colonies = ranked[:empires], ranked[empires:]
    costs = world.costs[imperialists]
    power = np.exp(-rules.alpha * costs / max(costs.max(), 1e-300))
    world.rulers[imperialists] = imperialists
    world.rulers[colonies] = random.choice(imperialists, len(colonies), p=power / power.sum())


@kernel
def _settle(model: Model, rules: _Rules, world: _World, country: int) -> None:
    """Cost a country's design, and move it there if its coordinates pick another."""
    design = world.designs[country]
    violation, objective = score(model, design, world.total, world.chances)
    world.costs[country] = rules.ceiling * (2.0 + min(violation, 1e100)) if violation else objective
    for group in range(len(design)):
        rows, row = model.start[group + 1] - model.start[group], design[group] - model.start[group]
        if int(world.places[country, group] * rows) != row:
            world.places[country, group] = (row + 0.5) / rows


@kernel
def _visit(model: Model, rules: _Rules, world: _World, country: int, random: Generator) -> None:
    """Turn a country's coordinates into a design, and cost it."""
    place, design = world.places[country], world.designs[country]
    for group in range(len(design)):
        place[group] = min(max(place[group], 0.0), 1.0 - 1e-12)
        rows = model.start[group + 1] - model.start[group]
        design[group] = model.start[group] + int(place[group] * rows)
    if rules.repairs:
        repair(model, design, world.total, world.chances, random)
    _settle(model, rules, world, country)


@kernel
def _visit_all(model: Model, rules: _Rules, world: _World, random: Generator, flag: Flag) -> None:
    for country in range(len(world.rulers)):
        if not is_set(flag):
            _visit(model, rules, world, country, random)


@kernel
def _iterate(model: Model, rules: _Rules, world: _World, random: Generator, flag: Flag) -> None:
    places, costs, rulers = world.places, world.costs, world.rulers
    population, groups = len(rulers), places.shape[1]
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
                places[mover, int(random.random() * groups)] += _SIGMA * random.standard_normal()
        _visit(model, rules, world, mover, random)
        if not is_colony and costs[mover] < costs[country]:
            costs[country] = costs[mover]
            for group in range(groups):
                places[country, group] = places[mover, group]
                world.designs[country, group] = world.designs[mover, group]

    # A colony that beats its imperialist takes its place.
    heirs = rulers.copy()
    for country in range(population):
        if costs[country] < costs[heirs[rulers[country]]]:
            heirs[rulers[country]] = country
    crowns = rulers.copy()
    for country in range(population):
        rulers[country] = heirs[crowns[country]]
    _compete(rules, costs, rulers, random)


@kernel
def _compete(rules: _Rules, costs: Floats, rulers: Ints, random: Generator) -> None:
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
            burden[country] = costs[country] + rules.zeta * burden[country] / max(
                colonies[country], 1
            )
            if weakest < 0 or burden[country] > burden[weakest]:
                weakest = country
    winner, total_power, prize = -1, 0.0, -1
    for country in range(population):
        if rulers[country] == country and country != weakest:
            power = exp(-rules.alpha * burden[country] / max(burden[weakest], 1e-300))
            total_power += power
            if random.random() * total_power <= power:
                winner = country
        elif rulers[country] == weakest != country and (prize < 0 or costs[country] > costs[prize]):
            prize = country
    if winner >= 0 and prize >= 0:
        rulers[prize] = winner
    if winner >= 0 and colonies[weakest] <= 1:
        rulers[weakest] = winner
