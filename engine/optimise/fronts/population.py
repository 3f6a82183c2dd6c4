"""What the metaheuristics for fronts share: members, their ranking, and the archive of all seen."""

from collections.abc import Callable, Iterator, Mapping
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.fronts.pareto import Archive, Found, covers, offer
from ninefold.engine.optimise.heuristics.population import locate, pick_rows, require_room
from ninefold.engine.optimise.local_search import repair, score
from ninefold.engine.optimise.packed_task import PackedTask, new_chances, packed
from ninefold.engine.optimise.settings import Number, Settings
from ninefold.engine.optimise.task import WEAKEST, Task

ARCHIVE_SIZE = 1_000
_REPORT_SECONDS = 0.1


class Swarm(NamedTuple):
    """The first half are the population, and the second its offspring.

    Of the `costs` that `rank` sets, less is better. The whole part is a member's front, and the
    rest is how crowded it is there.
    """

    places: Floats
    designs: Ints
    keys: Floats
    violations: Floats
    costs: Floats
    total: Floats
    chances: Floats
    repairs: bool
    archive: Archive


# A step returns the number of designs that it evaluated.
Method = Callable[[PackedTask, Swarm, Mapping[str, Number], Generator, Flag], Callable[[], int]]


def evolve(
    method: Method, task: Task, uses: int, settings: Settings, control: Control
) -> Iterator[Found]:
    given, model = settings.all_parameters(), packed(task)
    random, groups = np.random.default_rng(settings.seed), len(task.options)
    spent = population = int(given.get("population", 1))
    require_room(settings.solver, 2 * population + ARCHIVE_SIZE, groups)
    swarm = Swarm(
        random.random((2 * population, groups)),
        np.empty((2 * population, groups), np.int64),
        np.zeros((2 * population, 1 + uses)),
        np.zeros(2 * population),
        np.zeros(2 * population),
        np.empty(len(task.limits)),
        new_chances(model),
        bool(given["repair"]),
        Archive.of(ARCHIVE_SIZE + ARCHIVE_SIZE // 4, 1 + uses, groups),
    )
    _begin(model, swarm, random, control.flag)
    control.check()
    step, reported = method(model, swarm, given, random, control.flag), -inf
    while spent < given["evaluations"] and not control.stopped:
        if control.seconds() > reported + _REPORT_SECONDS:
            yield swarm.archive.found()
            reported = control.seconds()
        spent += max(step(), 1)
    yield swarm.archive.found()


@kernel
def _begin(model: PackedTask, swarm: Swarm, random: Generator, flag: Flag) -> None:
    population = len(swarm.costs) // 2
    for member in range(population):
        if is_set(flag):
            return
        # Each about a height of its own, so that from the start they span the front.
        height = random.random()
        for group in range(swarm.places.shape[1]):
            swarm.places[member, group] = height + 0.5 * (swarm.places[member, group] - 0.5)
        evaluate(model, swarm, member, random)
    rank(swarm, population)
    archive_the_best(swarm, 0, population)


@kernel
def evaluate(model: PackedTask, swarm: Swarm, member: int, random: Generator) -> None:
    design = swarm.designs[member]
    pick_rows(model, swarm.places[member], design)
    swarm.violations[member], loss = score(model, design, swarm.total, swarm.chances)
    if swarm.violations[member] and swarm.repairs:
        repair(model, design, swarm.total, swarm.chances, random)
        locate(model, design, swarm.places[member])
        swarm.violations[member], loss = score(model, design, swarm.total, swarm.chances)
    if model.aim == WEAKEST:
        loss = 0.0
        for row in design:
            loss = max(loss, model.loss[row])
    swarm.keys[member, 0] = loss
    for column in range(1, swarm.keys.shape[1]):
        swarm.keys[member, column] = swarm.total[column - 1]


@kernel
def copy_member(swarm: Swarm, source: int, target: int) -> None:
    swarm.violations[target], swarm.costs[target] = swarm.violations[source], swarm.costs[source]
    for group in range(swarm.places.shape[1]):
        swarm.places[target, group] = swarm.places[source, group]
        swarm.designs[target, group] = swarm.designs[source, group]
    for column in range(swarm.keys.shape[1]):
        swarm.keys[target, column] = swarm.keys[source, column]


@kernel
def ascending(values: Floats) -> Ints:
    return np.argsort(values, kind="mergesort")


@kernel
def rank(swarm: Swarm, count: int) -> None:
    """Non-dominated sorting of the first `count`. Last come repeats, then what breaks a limit."""
    keys, width = swarm.keys, swarm.keys.shape[1]
    values, order = np.empty(count), np.arange(count)
    by_column = np.empty((width, count), np.int64)
    for column in range(width - 1, -1, -1):
        for place in range(count):
            values[place] = keys[order[place], column]
        moves = ascending(values)
        for place in range(count):
            by_column[column, place] = order[moves[place]]
        order = by_column[column]
    # In this order none is dominated by a later one. Each front is a list, linked backwards.
    fronts, last, before = np.full(count, -1), np.full(count, -1), np.empty(count, np.int64)
    depth, previous = 0, -1
    for place in range(count):
        member = int(order[place])
        if swarm.violations[member]:
            swarm.costs[member] = 2 * count + min(swarm.violations[member], 1e100)
        elif previous >= 0 and covers(keys, member, keys, previous):
            swarm.costs[member] = count + swarm.costs[previous]
        else:
            low, high = 0, depth
            while low < high:
                middle = (low + high) // 2
                rival = last[middle]
                while rival >= 0 and not (
                    keys[rival, 1] <= keys[member, 1]
                    and keys[rival, width - 1] <= keys[member, width - 1]
                ):
                    rival = before[rival]
                low, high = (middle + 1, high) if rival >= 0 else (low, middle)
            fronts[member], swarm.costs[member] = low, low
            before[member], last[low] = last[low], member
            depth, previous = max(depth, low + 1), member
    room = _crowding(keys, by_column, fronts, depth)
    for member in range(count):
        if fronts[member] >= 0:
            swarm.costs[member] += 0.9 / (1.0 + count * room[member])


@kernel
def _crowding(keys: Floats, by_column: Ints, fronts: Ints, depth: int) -> Floats:
    """The crowding distance of each row within its front. `by_column` sorts the rows by each."""
    room, last = np.zeros(len(keys)), np.empty(depth, np.int64)
    for column in range(len(by_column)):
        order = by_column[column]
        span = keys[order[-1], column] - keys[order[0], column] + 1e-300
        for front in range(depth):
            last[front] = -1
        for row in order:
            front = fronts[row]
            if front < 0:
                continue
            if last[front] < 0:
                room[row] += 1.0
            else:
                gap = (keys[row, column] - keys[last[front], column]) / span
                room[row] += gap
                room[last[front]] += gap
            last[front] = row
        for front in range(depth):
            room[last[front]] += 1.0
    return room


@kernel
def archive_the_best(swarm: Swarm, begin: int, end: int) -> None:
    """Of these members, those in the first front."""
    for member in range(begin, end):
        if swarm.costs[member] < 1:
            archive_member(swarm, member)


@kernel
def archive_member(swarm: Swarm, member: int) -> None:
    """When the archive is full, its most crowded points go."""
    archive, full = swarm.archive, len(swarm.archive.order)
    if offer(archive, swarm.keys, member, swarm.designs[member]) and archive.size[0] == full:
        keys, values = archive.keys, np.empty(full)
        by_column = np.empty((keys.shape[1], full), np.int64)
        for column in range(keys.shape[1]):
            for row in range(full):
                values[row] = keys[row, column]
            for place, row in enumerate(ascending(values)):
                by_column[column, place] = row
        for place, row in enumerate(
            ascending(_crowding(keys, by_column, np.zeros(full, np.int64), 1))
        ):
            archive.order[full - 1 - place] = row
        archive.size[0] = ARCHIVE_SIZE


@kernel
def mix(swarm: Swarm, first: int, second: int, child: int, random: Generator) -> None:
    """Uniform crossover."""
    bits = 0
    for group in range(swarm.places.shape[1]):
        if group % 32 == 0:
            bits = int(random.random() * 2.0**32)
        swarm.places[child, group] = swarm.places[second if bits & 1 else first, group]
        bits >>= 1
