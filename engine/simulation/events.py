"""What each event does: units fail, start, wait for parts and crews, are tested and repaired."""

from math import expm1, floor, inf

from numpy.random import Generator

from ninefold.engine.core.kernel import kernel
from ninefold.engine.simulation.agenda import (
    add_job,
    age_units,
    enter,
    is_short,
    plan_crew,
    plan_group,
    remove_job,
)
from ninefold.engine.simulation.lives import draw_age, draw_life
from ninefold.engine.simulation.records import (
    DELIVERY,
    EXPONENTIAL,
    FAILED,
    FAILURE,
    HIDDEN,
    NONE,
    OVERHAUL,
    REPAIR,
    RUNNING,
    SERVICE,
    START,
    SWITCHED,
    TEST,
    WAITING,
    WITHOUT_PART,
    Group,
    State,
    Table,
    Trial,
    Unit,
)

# In a forced event a mishap, such as a failed start, has at least this chance.
_FORCED_CHANCE = 0.3


@kernel
def _befalls(trial: Trial, chance: float, tries: int, random: Generator) -> bool:
    """Whether a mishap occurs, in one of so many `tries`."""
    if chance <= 0:
        return False
    if not trial.is_forced:
        return random.random() < chance
    raised = max(chance, min(_FORCED_CHANCE, 1 / tries))
    if random.random() < raised:
        trial.likelihood *= chance / raised
        return True
    trial.likelihood *= (1 - chance) / (1 - raised)
    return False


@kernel
def _take_out(group: Group, units: Table, crews: Table, index: int, event: int) -> None:
    """A unit has failed, or is due for its service."""
    unit = units[index]
    group.good -= 1
    group.running -= unit.status == RUNNING
    unit.status = FAILED
    unit.job_rate = 1 / (unit.service_time if event == SERVICE else unit.repair_time)
    if group.lead_time and event == FAILURE:
        group.ordered += 1
        if not group.stock:
            unit.status = WITHOUT_PART
            return
        group.stock -= 1
    if unit.job_rate:
        add_job(crews[group.crew], units, index)


@kernel
def _hide(group: Group, unit: Unit, now: float, is_missed: bool) -> None:
    """A unit has failed unseen, until its next test or else the overhaul."""
    group.good, group.running, group.hidden = group.good - 1, group.running - 1, group.hidden + 1
    overhauled = floor(now / group.overhaul_interval) * group.overhaul_interval
    first = overhauled + unit.first_test
    test = first + (floor((now - first) / group.test_interval) + 1) * group.test_interval
    unit.status, unit.found_at = HIDDEN, overhauled + group.overhaul_interval
    unit.found_by, unit.job_rate = OVERHAUL, 1 / unit.repair_time
    if test < unit.found_at and not is_missed:
        unit.found_at, unit.found_by = test, TEST


@kernel
def _set_running(group: Group, units: Table, count: int) -> None:
    """Start or stop units, without fail, until `count` run or all the good ones do."""
    for index in range(group.first, group.first + group.n):
        if group.running == count:
            break
        if units[index].status == WAITING and group.running < count:
            units[index].status, group.running = RUNNING, group.running + 1
        elif units[index].status == RUNNING and group.running > count:
            units[index].status, group.running = WAITING, group.running - 1


@kernel
def _start_units(
    trial: Trial, group: Group, units: Table, crews: Table, direct: int, random: Generator
) -> None:
    """Start `direct` waiting units, or else work the switch; then try others while too few run."""
    if not direct and not group.is_stuck and group.good >= group.k:
        miss = group.switch_miss - expm1((group.switch_seen - trial.now) * group.switch_rate)
        group.switch_seen, group.is_stuck = trial.now, _befalls(trial, miss, 1, random)
    before, is_at_once = group.running, direct == group.n and group.good >= group.k
    for index in range(group.first, group.first + group.n):
        if units[index].status != WAITING:
            continue
        if group.good < group.k and not is_at_once:
            break
        if direct > 0:
            direct -= 1
        elif group.running >= group.kept_running or group.is_stuck:
            break
        if _befalls(trial, units[index].start_failure, group.active, random):
            _take_out(group, units, crews, index, FAILURE)
        else:
            units[index].status, group.running = RUNNING, group.running + 1
    if group.switch_time and group.running > before and group.running >= group.k:
        group.is_switching, group.switched_at = True, trial.now + group.switch_time


@kernel
def _put_back(group: Group, unit: Unit, now: float, random: Generator) -> None:
    unit.status, unit.age, unit.life = WAITING, 0.0, draw_life(unit, random)
    group.good += 1
    if group.is_stuck:
        group.is_stuck, group.switch_seen = False, now
    if group.is_needed and group.running < group.active:
        unit.status, group.running = RUNNING, group.running + 1


@kernel
def _deliver(group: Group, units: Table, crews: Table) -> None:
    group.ordered -= 1
    for index in range(group.first, group.first + group.n):
        if units[index].status == WITHOUT_PART:
            add_job(crews[group.crew], units, index)
            return
    group.stock += 1


@kernel
def _is_called(groups: Table, backup: Group) -> bool:
    duty = groups[backup.duty]
    return is_short(duty) or (duty.cause != NONE and is_short(groups[duty.cause]))


@kernel
def _plan(state: State, number: int, random: Generator) -> None:
    """Enter the next events of a group and of its crews."""
    trial, groups, units, crews, agenda, _ = state
    group = groups[number]
    carried, was_down = group.carries, group.is_down
    group.is_still = group.is_switching or (group.stays_down and is_short(group))
    other = group.next_in_pair
    while other != number:  # A backup's switch-over stops its duty block too.
        group.is_still |= groups[other].duty == number and groups[other].is_switching
        other = groups[other].next_in_pair
    enter(agenda, number, plan_group(group, units, random))
    trial[0].has_changed |= group.carries != carried or group.is_down != was_down
    if group.crew != NONE:
        wait = plan_crew(crews[group.crew], groups, units, random)
        enter(agenda, len(groups) + group.crew, trial[0].now + wait)


@kernel
def happen(state: State, number: int, event: int, index: int, random: Generator) -> None:
    """Let `event` happen now to the group `number`, and to the unit `index` if it concerns one."""
    trial, groups, units, crews = state.trial[0], state.groups, state.units, state.crews
    group, unit = groups[number], units[index]
    age_units(group, units, trial.now)
    if event == FAILURE and _befalls(trial, unit.hidden_share, 1, random):
        _hide(group, unit, trial.now, _befalls(trial, unit.missed_share, 1, random))
    elif event in (FAILURE, SERVICE):
        _take_out(group, units, crews, index, event)
    elif event == REPAIR:
        remove_job(crews[group.crew], units, index)
        _put_back(group, unit, trial.now, random)
    elif event == DELIVERY:
        _deliver(group, units, crews)
    elif event == TEST:
        group.hidden -= 1
        add_job(crews[group.crew], units, index)
    elif event == OVERHAUL:
        group.hidden -= 1
        _put_back(group, unit, trial.now, random)
    elif event == SWITCHED:
        group.is_switching = False
    elif event == START:
        group.must_start = False
        _set_running(group, units, 0)

    # The group itself comes first, and then any others of its pair.
    member, direct = number, group.active if event == START else 0
    while True:
        group = groups[member]
        if member != number:
            age_units(group, units, trial.now)
            direct = 0
        if group.duty != NONE and _is_called(groups, group) != group.is_needed:
            group.is_needed = not group.is_needed
            _set_running(group, units, 0)
            direct = group.active
            if group.stays_down:
                group.switch_seen = trial.now
        if group.is_needed and group.running < min(group.kept_running, group.good):
            if direct or (member == number and event in (FAILURE, SERVICE)):
                _start_units(trial, group, units, crews, direct, random)
            # What a repair lets start, or what is left of a backup that is down, just runs.
            if not group.is_stuck and group.running < group.kept_running:
                _set_running(group, units, group.kept_running)
        member = group.next_in_pair
        if member == number:
            break
    while True:
        _plan(state, member, random)
        member = groups[member].next_in_pair
        if member == number:
            break


@kernel
def commission(state: State, now: float, is_aged: bool, random: Generator) -> None:
    """Give the units of an unused state their lives, as new ones or else at random ages."""
    units = state.units
    state.trial[0].now = now
    for number in range(len(state.groups)):
        group = state.groups[number]
        group.since = group.switch_seen = now
        _set_running(group, units, group.active if group.is_needed else 0)
        for index in range(group.first, group.first + group.n):
            unit = units[index]
            wears = unit.kind != EXPONENTIAL or unit.service_age < inf
            if is_aged and wears and (group.dormant > 0 or index < group.first + group.active):
                draw_age(unit, random)
            else:
                unit.life = draw_life(unit, random)
        _plan(state, number, random)


@kernel
def redraw(state: State, random: Generator) -> None:
    """Part a copy from its original: draw afresh the memoryless times of the harmed groups."""
    units = state.units
    for number in range(len(state.groups)):
        group = state.groups[number]
        if group.good < group.n or group.ordered:
            age_units(group, units, state.trial[0].now)
            for index in range(group.first, group.first + group.n):
                if units[index].kind == EXPONENTIAL:
                    units[index].life = units[index].age + draw_life(units[index], random)
            _plan(state, number, random)
