"""Units that run, wait, fail, queue for a crew and are repaired, event by event."""

from math import exp, inf
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.simulation.plant import (
    CREWS,
    DORMANT,
    GAMMA,
    KEEPS_FAILING,
    KIND,
    LOGNORMAL,
    NEEDED,
    OWNER,
    REPAIR_TIME,
    SCALE,
    SHAPE,
    STARTED,
    SWITCH_HIT,
    SWITCH_LIFE,
    WEIBULL,
    Plant,
)

_RUNNING, _WAITING, _FAILED, _IN_REPAIR = range(4)
# What a group holds besides its count of units in each state: the unit whose event is next.
_NEXT = 4


class State(NamedTuple):
    """`left` is each unit's life or repair still to go, as of its group's last event."""

    status: Ints
    left: Floats
    counts: Ints
    since: Floats
    agenda: Floats  # A tree of the soonest events, whose leaves are the groups'.
    faults: Ints  # Per block, its groups that are down.
    inputs: Ints
    queue: Ints


def new_state(plant: Plant) -> State:
    units, groups, nodes = len(plant.units), len(plant.groups), len(plant.needs)
    return State(
        np.zeros(units, np.int64),
        np.zeros(units),
        np.zeros((groups, _NEXT + 1), np.int64),
        np.zeros(groups),
        np.full(2 * groups, inf),
        np.zeros(groups, np.int64),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
    )


@kernel
def _life(units: Floats, unit: int, random: Generator) -> float:
    kind, shape, scale = units[unit, KIND], units[unit, SHAPE], units[unit, SCALE]
    if kind == GAMMA:
        return scale * random.standard_gamma(shape)
    if kind == LOGNORMAL:
        return scale * exp(shape * random.standard_normal())
    life = random.standard_exponential()
    return scale * (life ** (1 / shape) if kind == WEIBULL else life)


@kernel
def _works(plant: Plant, state: State) -> bool:
    """Whether the supply spreads from `in` to `out`."""
    inputs, queue, reached, done = state.inputs, state.queue, 1, 0
    for node in range(len(inputs)):
        inputs[node] = 0
    queue[0] = 0
    while done < reached:
        for link in range(plant.first_link[queue[done]], plant.first_link[queue[done] + 1]):
            node = plant.targets[link]
            inputs[node] += 1
            block = plant.block_of[node]
            if inputs[node] == plant.needs[node] and (block < 0 or not state.faults[block]):
                queue[reached] = node
                reached += 1
        done += 1
    return inputs[1] > 0


@kernel
def missions(
    plant: Plant, state: State, time: float, count: int, random: Generator, flag: Flag
) -> int:
    """How many of `count` missions fail."""
    units, groups, first_unit, left, failed = (
        plant.units,
        plant.groups,
        plant.first_unit,
        state.left,
        0,
    )
    for _ in range(count):
        if is_set(flag):
            break
        for group in range(len(groups)):
            state.faults[group] = 0
        is_harmed = False
        for group in range(len(groups)):
            begin, end = first_unit[group], first_unit[group + 1]
            spare = begin + int(groups[group, STARTED])
            running = spare - begin
            for unit in range(begin, spare):
                left[unit] = _life(units, unit, random)
                running -= left[unit] <= time
            survives = running >= groups[group, NEEDED]
            if not survives and spare < end:
                survives = _is_saved(
                    units, groups[group], left[begin:spare], spare, end, time, random
                )
            if not survives:
                state.faults[int(groups[group, OWNER])], is_harmed = 1, True
        failed += is_harmed and not _works(plant, state)
    return failed


@kernel
def _is_saved(
    units: Floats,
    rules: Floats,
    deaths: Floats,
    spare: int,
    end: int,
    time: float,
    random: Generator,
) -> bool:
    """Whether the spares keep k units running, given when each of those that started will fail."""
    switch_dies, running = rules[SWITCH_LIFE] * random.standard_exponential(), len(deaths)
    while True:
        slot = 0
        for other in range(len(deaths)):
            if deaths[other] < deaths[slot]:
                slot = other
        now = deaths[slot]
        if now > time:
            return True
        deaths[slot], running = inf, running - 1
        while running < rules[NEEDED]:
            if spare == end or now >= switch_dies:
                return False
            life = _life(units, spare, random) - rules[DORMANT] * now
            spare += 1
            if life > 0:
                if random.random() >= rules[SWITCH_HIT]:
                    return False
                deaths[slot], running = now + life, running + 1


@kernel
def commission(plant: Plant, state: State, random: Generator) -> None:
    """All units new, at time 0."""
    for group in range(len(plant.groups)):
        for unit in range(plant.first_unit[group], plant.first_unit[group + 1]):
            state.status[unit], state.left[unit] = _WAITING, _life(plant.units, unit, random)
            state.counts[group, _WAITING] += 1
        _staff(plant, state, group, random)


@kernel
def _speed(rules: Floats, counts: Ints, status: int) -> float:
    """How fast a unit's life or repair is used up."""
    if status >= _FAILED:
        return 1.0 if status == _IN_REPAIR else 0.0
    if counts[_RUNNING] < rules[NEEDED] and not rules[KEEPS_FAILING]:
        return 0.0
    return 1.0 if status == _RUNNING else rules[DORMANT]


@kernel
def _staff(plant: Plant, state: State, group: int, random: Generator) -> None:
    """Start the units and the repairs that can start, and enter the group's next event."""
    rules, counts, status, left = plant.groups[group], state.counts[group], state.status, state.left
    begin, end = plant.first_unit[group], plant.first_unit[group + 1]
    for unit in range(begin, end):
        before = status[unit]
        if before == _WAITING and counts[_RUNNING] < rules[STARTED]:
            status[unit] = _RUNNING
        elif before == _FAILED and counts[_IN_REPAIR] < rules[CREWS]:
            status[unit] = _IN_REPAIR
            left[unit] = plant.units[unit, REPAIR_TIME] * random.standard_exponential()
        counts[before] -= 1
        counts[status[unit]] += 1
    soonest = inf
    for unit in range(begin, end):
        speed = _speed(rules, counts, status[unit])
        if speed and left[unit] / speed < soonest:
            soonest, counts[_NEXT] = left[unit] / speed, unit
    agenda, node = state.agenda, len(plant.groups) + group
    agenda[node] = state.since[group] + soonest
    while node > 1:
        node //= 2
        agenda[node] = min(agenda[2 * node], agenda[2 * node + 1])


@kernel
def operate(
    plant: Plant, state: State, duration: float, random: Generator, flag: Flag
) -> tuple[float, int, int]:
    """Run on for `duration`. Returns the time down, the system's failures, and the work done."""
    agenda, groups, status, left = state.agenda, len(plant.groups), state.status, state.left
    is_up, last, down, failures, work = _works(plant, state), 0.0, 0.0, 0, 0
    while agenda[1] <= duration and not is_set(flag):
        node, now = 1, agenda[1]
        while node < groups:
            node = 2 * node + (agenda[2 * node] != now)
        group = node - groups
        rules, counts = plant.groups[group], state.counts[group]
        begin, end = plant.first_unit[group], plant.first_unit[group + 1]
        elapsed, state.since[group] = now - state.since[group], now
        for unit in range(begin, end):
            left[unit] = max(left[unit] - elapsed * _speed(rules, counts, status[unit]), 0.0)
        was_down, unit = counts[_RUNNING] < rules[NEEDED], counts[_NEXT]
        counts[status[unit]] -= 1
        if status[unit] == _IN_REPAIR:
            status[unit], left[unit] = _WAITING, _life(plant.units, unit, random)
        else:
            status[unit] = _FAILED
        counts[status[unit]] += 1
        _staff(plant, state, group, random)
        work += 10 + end - begin
        if (counts[_RUNNING] < rules[NEEDED]) != was_down:
            state.faults[int(rules[OWNER])] += 1 - 2 * was_down
            if not is_up:
                down += now - last
            last = now
            was_up, is_up = is_up, _works(plant, state)
            failures += was_up and not is_up
            work += len(plant.targets) // 2
    # The clock starts again, so that it keeps its precision.
    for group in range(groups):
        state.since[group] -= duration
    for node in range(len(agenda)):
        agenda[node] -= duration
    if not is_up:
        down += duration - last
    return down, failures, work + groups
