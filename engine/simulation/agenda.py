"""What happens next, and when: each group's next event, and each crew's next finished job."""

from math import inf

from numpy.random import Generator

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.kernel import kernel
from ninefold.engine.simulation.records import (
    DELIVERY,
    FAILED,
    FAILURE,
    HIDDEN,
    NONE,
    RUNNING,
    SERVICE,
    START,
    SWITCHED,
    WAITING,
    Crew,
    Group,
    Table,
    Unit,
)


@kernel
def enter(agenda: Floats, leaf: int, time: float) -> None:
    node = len(agenda) // 2 + leaf
    agenda[node] = time
    while node > 1:
        node //= 2
        agenda[node] = min(agenda[2 * node], agenda[2 * node + 1])


@kernel
def soonest(agenda: Floats) -> int:
    node = 1
    while node < len(agenda) // 2:
        node = 2 * node + (agenda[2 * node] != agenda[1])
    return node - len(agenda) // 2


@kernel
def is_short(group: Group) -> bool:
    """Whether it lacks the k units that it needs."""
    return (group.running if group.is_needed else group.good) < group.k


@kernel
def ageing_speed(group: Group, status: int) -> float:
    if status == RUNNING:
        return group.running_speed
    return group.waiting_speed if status == WAITING else 0.0


@kernel
def usual_rate(group: Group, unit: Unit) -> float:
    return unit.usual_rate if group.good == group.n else unit.rate_in_outage


@kernel
def age_units(group: Group, units: Table, now: float) -> None:
    for index in range(group.first, group.first + group.n):
        units[index].age += (now - group.since) * ageing_speed(group, units[index].status)
    group.since = now


@kernel
def plan_group(group: Group, units: Table, random: Generator) -> float:
    """Set how fast its units age and what it carries. Returns the time of its next event."""
    group.running_speed, group.waiting_speed = 1.0, group.dormant
    if group.is_still or (is_short(group) and not group.keeps_failing):
        group.running_speed = group.waiting_speed = 0.0
    elif group.load_exponent and group.running > group.full_load:
        group.running_speed = (group.full_load / group.running) ** group.load_exponent
    due, group.carries, group.usual_rate = inf, 0.0, 0.0
    for index in range(group.first, group.first + group.n):
        unit, time, event = units[index], inf, FAILURE
        if unit.status == RUNNING or (unit.status == WAITING and not group.is_stuck):
            group.carries += unit.capacity
        speed = ageing_speed(group, unit.status)
        if speed:
            group.usual_rate += speed * usual_rate(group, unit)
            time = group.since + max(min(unit.life, unit.service_age) - unit.age, 0.0) / speed
            if unit.service_age < unit.life:
                event = SERVICE
        elif unit.status == HIDDEN:
            time, event = unit.found_at, unit.found_by
        if time < due:
            due, group.next_event, group.next_unit = time, event, index
    if group.ordered and not group.is_still:
        time = group.since + group.lead_time * random.standard_exponential() / group.ordered
        if time < due:
            due, group.next_event = time, DELIVERY
    if group.is_switching:
        due, group.next_event = group.switched_at, SWITCHED
    if group.must_start:
        due, group.next_event = group.since, START
    group.is_down = is_short(group) or group.is_switching
    if group.is_down or not group.is_needed:
        group.carries = 0.0
    return due


@kernel
def add_job(crew: Crew, units: Table, index: int) -> None:
    units[index].status, units[index].next_job = FAILED, NONE
    if crew.first_job == NONE:
        crew.first_job = index
    else:
        units[crew.last_job].next_job = index
    crew.last_job = index


@kernel
def remove_job(crew: Crew, units: Table, index: int) -> None:
    before, job = NONE, crew.first_job
    while job != index:
        before, job = job, units[job].next_job
    if before == NONE:
        crew.first_job = units[index].next_job
    else:
        units[before].next_job = units[index].next_job
    if crew.last_job == index:
        crew.last_job = before


@kernel
def plan_crew(crew: Crew, groups: Table, units: Table, random: Generator) -> float:
    """How long until a job is done. Work takes an exponential time, so it may be drawn afresh."""
    jobs, least, job = 0, inf, crew.first_job
    while job != NONE and not (crew.first_come and jobs == crew.size):
        if not groups[units[job].group].is_still:
            jobs += 1
            work = random.standard_exponential() / units[job].job_rate
            if work < least:
                least, crew.next_done = work, job
        job = units[job].next_job
    return least * max(1.0, jobs / crew.size)
