"""What the population-based solvers share: their members, and the loop that reports on them.

A member has a coordinate from 0 to 1 for each block, which picks a row of its table, from the most
reliable to the least.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.exact.search import root_bound
from ninefold.engine.optimise.local_search import polish, repair, score
from ninefold.engine.optimise.packed_task import PackedTask, new_chances, packed
from ninefold.engine.optimise.settings import Number, Settings
from ninefold.engine.optimise.task import Finding, Task
from ninefold.engine.project.problems import refusal

MOST_CELLS = 20_000_000


class World(NamedTuple):
    """The last member is room for a trial. `total` and `chances` are scratch space."""

    places: Floats
    designs: Ints
    costs: Floats
    total: Floats
    chances: Floats
    repairs: bool
    ceiling: float  # No allowed design costs more, and every other one does.


Step = Callable[[], None]
Method = Callable[[PackedTask, World, Mapping[str, Number], Generator, Flag], Step]


def require_room(solver: str, population: int, groups: int) -> None:
    if population * groups > MOST_CELLS:
        cause = f"times the number of blocks passes the limit of {MOST_CELLS:,}"
        raise refusal("solver", solver, "population", cause)


def evolve(
    methods: Sequence[Method], task: Task, settings: Settings, control: Control
) -> Iterator[Finding]:
    """Each iteration takes a step of each method in turn, on the one population."""
    given = settings.all_parameters()
    bound = root_bound(task, control)
    yield Finding(bound=bound)
    if bound == inf:
        return
    model, random = packed(task), np.random.default_rng(settings.seed)
    population, groups = int(given["population"]), len(task.options)
    require_room(settings.solver, population, groups)
    world = World(
        random.random((population + 1, groups)),
        np.empty((population + 1, groups), np.int64),
        np.empty(population + 1),
        np.empty(len(task.limits)),
        new_chances(model),
        bool(given["repair"]),
        task.worst_objective() * (1 + 1e-6) + 1e-300,
    )
    _visit_all(model, world, random, control.flag)
    control.check()
    steps = [method(model, world, given, random, control.flag) for method in methods]
    record = inf
    for iteration in range(int(given["iterations"]) + 1):
        for step in steps if iteration else ():
            step()
            control.check()
        costs, rows = world.costs[:-1], None
        if costs[leader := int(costs.argmin())] < record:
            if given["local_search"]:
                yield Finding(world.designs[leader].copy())
                polish(model, world.designs[leader], random, control)
                settle(model, world, leader)
            record, rows = costs[leader], world.designs[leader].copy()
        allowed = costs[costs <= world.ceiling]
        yield Finding(rows, mean=float(allowed.mean()) if len(allowed) else None)


@kernel
def locate(model: PackedTask, design: Ints, place: Floats) -> None:
    """Move each coordinate that picks another row than the design's."""
    for group in range(len(design)):
        rows, row = model.start[group + 1] - model.start[group], design[group] - model.start[group]
        if int(place[group] * rows) != row:
            place[group] = (row + 0.5) / rows


@kernel
def pick_rows(model: PackedTask, place: Floats, design: Ints) -> None:
    for group in range(len(design)):
        place[group] = min(max(place[group], 0.0), 1.0 - 1e-12)
        rows = model.start[group + 1] - model.start[group]
        design[group] = model.start[group] + int(place[group] * rows)


@kernel
def settle(model: PackedTask, world: World, member: int) -> None:
    """Cost a member's design, and move the member there."""
    violation, objective = score(model, world.designs[member], world.total, world.chances)
    world.costs[member] = world.ceiling * (2.0 + min(violation, 1e100)) if violation else objective
    locate(model, world.designs[member], world.places[member])


@kernel
def visit(model: PackedTask, world: World, member: int, random: Generator) -> None:
    """Turn a member's coordinates into a design, and cost it."""
    pick_rows(model, world.places[member], world.designs[member])
    if world.repairs:
        repair(model, world.designs[member], world.total, world.chances, random)
    settle(model, world, member)


@kernel
def keep_if_better(world: World, member: int) -> None:
    """Give the member the trial's place."""
    trial = len(world.costs) - 1
    if world.costs[trial] < world.costs[member]:
        world.costs[member] = world.costs[trial]
        for group in range(world.places.shape[1]):
            world.places[member, group] = world.places[trial, group]
            world.designs[member, group] = world.designs[trial, group]


@kernel
def _visit_all(model: PackedTask, world: World, random: Generator, flag: Flag) -> None:
    for member in range(len(world.costs) - 1):
        if not is_set(flag):
            visit(model, world, member, random)
