"""Running trials: plainly, or by splitting in the manner of RESTART, with forced failures.

The main trial is the plant as it is. With a guide, every state has an importance I ≥ 1, and is
met by I times as many trials as chance would bring there, each of which counts 1/I. When a failure
raises the importance from I to J, (J − I)/I copies must join for each trial that it befalls. They
don't wait for it: the failure is forced on a copy at a raised rate, and the number kept makes up
for the unit's true hazard. Each copy gets a threshold between I and J, and ends when its
importance falls below that. So the mean is right for any guide and any life, and no trial ever
counts for more than in a plain run.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ninefold.engine.core.arrays import Flag, Floats
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.simulation.agenda import ageing_speed, soonest, usual_rate
from ninefold.engine.simulation.events import commission, happen, redraw
from ninefold.engine.simulation.importance import Guide, importance, set_boosts
from ninefold.engine.simulation.lives import hazard
from ninefold.engine.simulation.network import Network, survey
from ninefold.engine.simulation.records import FAILURE, NONE, REPAIR, START, State, Table, Trial

# The columns of a tally. One for each path follows, and then one for each of `Course.times`.
UNMET, UNSERVED, LIFETIME, FIRST_PATH = range(4)
# Work is counted in steps of about 5 ns, so that a run is the same on every machine.
_EVENT_WORK = 25
_MOST_COPIES = 1e15


class Course(NamedTuple):
    """A trial goes from −`run_in` to `duration`. It is judged at its end, or averaged from 0."""

    duration: float
    run_in: float = 0.0
    is_averaged: bool = False
    ends_at_failure: bool = False
    ends_when_restored: bool = False  # That is, when all is as good as new again.
    times: Floats = np.zeros(0)  # At which to count the trials that have ended at a failure.


class Counts(NamedTuple):
    is_complete: bool
    work: int
    main_work: int
    failures: int


def stack_of(unused: State, depth: int) -> State:
    """Room for the main trial and for the copies that are under way, one a row."""
    return State._make(np.zeros((depth, len(part)), part.dtype) for part in unused)


@kernel
def _row(stack: State, depth: int) -> State:
    trial, groups, units, crews, agenda, down = stack
    return State(
        trial[depth], groups[depth], units[depth], crews[depth], agenda[depth], down[depth]
    )


@kernel
def _copy(source: State, copy: State) -> None:
    copy.trial[0] = source.trial[0]
    for index in range(len(source.groups)):
        copy.groups[index] = source.groups[index]
    for index in range(len(source.units)):
        copy.units[index] = source.units[index]
    for index in range(len(source.crews)):
        copy.crews[index] = source.crews[index]
    for index in range(len(source.agenda)):
        copy.agenda[index] = source.agenda[index]
    for index in range(source.trial[0].blocks_down):
        copy.down[index] = source.down[index]


@kernel
def _pick_failure(
    trial: Trial, groups: Table, units: Table, random: Generator
) -> tuple[int, float]:
    """A unit to force, and its true rate of failure over the rate at which it is forced."""
    left, number, picked = random.random() * trial.forcing_rate, NONE, NONE
    for candidate in range(len(groups)):
        if groups[candidate].usual_rate and left >= 0:
            number = candidate
            left -= groups[candidate].boost * groups[candidate].usual_rate
    group = groups[number]
    left = random.random() * group.usual_rate
    for index in range(group.first, group.first + group.n):
        rate = ageing_speed(group, units[index].status) * usual_rate(group, units[index])
        if rate and left >= 0:
            picked, left = index, left - rate
    unit = units[picked]
    age = unit.age + (trial.now - group.since) * ageing_speed(group, unit.status)
    return picked, hazard(unit, age) / usual_rate(group, unit) / group.boost


@kernel
def _is_restored(groups: Table) -> bool:
    for group in groups:
        if group.good < group.n or group.ordered or group.is_switching:
            return False
    return True


@kernel
def run_trials(
    unused: State,
    stack: State,
    network: Network,
    guide: Guide,
    course: Course,
    count: int,
    most_work: float,
    tally: Floats,
    random: Generator,
    flag: Flag,
) -> Counts:
    """Add `count` main trials, with their copies, to `tally`."""
    is_guided, places, groups = guide.scale > 0, network.places, len(unused.groups)
    copy_work = _EVENT_WORK + len(unused.units) + 2 * groups
    survey_work = 5 + len(network.targets) + len(network.pipes.arcs) * 2
    guide_work = groups + len(guide.targets) + len(guide.members) if is_guided else 0
    work = main_work = failures = 0
    for _ in range(count):
        depth, state = 0, _row(stack, 0)
        _copy(unused, state)
        commission(state, -course.run_in, course.is_averaged, random)
        work, main_work = work + 3 * copy_work, main_work + 3 * copy_work
        trial, event, is_over = state.trial[0], NONE, False
        while True:
            if is_set(flag) or work > most_work:
                return Counts(False, work, main_work, failures)
            began, was_main = work, depth == 0

            # Take in what has just happened.
            had_lost = trial.unserved
            if trial.has_changed:
                survey(network, state.groups, trial, state.down)
                work += survey_work
            if is_guided:
                before, after = trial.importance, importance(guide, state.groups)
                trial.importance = after if event in (FAILURE, START) else min(before, after)
                set_boosts(guide.rises, state.groups, trial)
                work += guide_work
                is_over = trial.importance < trial.threshold
                if trial.is_forced:
                    wanted = min(max(after / before - 1, 0.0) * trial.likelihood, _MOST_COPIES)
                    trial.copies, trial.threshold = int(wanted + random.random()), before
                    trial.is_forced, is_over = False, trial.copies == 0
            if course.is_averaged and trial.unserved > had_lost and trial.now >= 0:
                failures += not is_over
            if course.ends_when_restored and event != NONE and _is_restored(state.groups):
                is_over = True

            # Let time pass, until a trial is found that has an event to come.
            while True:
                if is_over:
                    if depth == 0:
                        break
                    depth, is_over = depth - 1, False
                    state = _row(stack, depth)
                    trial = state.trial[0]
                if depth + 2 >= len(stack.trial) and is_guided:
                    return Counts(False, work, main_work, failures)
                if trial.copies > 1:
                    trial.copies -= 1
                    _copy(state, _row(stack, depth + 1))
                    depth, work = depth + 1, work + copy_work
                    state = _row(stack, depth)
                    trial = state.trial[0]
                if trial.copies:
                    trial.copies = 0
                    trial.threshold += (trial.importance - trial.threshold) * random.random()
                    redraw(state, random)
                    work += copy_work
                    if is_set(flag) or work > most_work:
                        return Counts(False, work, main_work, failures)

                due, forced = state.agenda[1], inf
                if trial.forcing_rate:
                    forced = trial.now + random.standard_exponential() / trial.forcing_rate
                has_failed = course.ends_at_failure and trial.unmet > 0
                until = trial.now if has_failed else min(due, forced, course.duration)
                is_over = has_failed or until >= course.duration
                weight = 1.0 if is_over else 0.0
                if course.is_averaged:
                    weight = max(until, 0.0) - max(trial.now, 0.0)
                if weight and (trial.blocks_down or trial.unmet):
                    weight /= trial.importance
                    tally[UNMET] += weight * (1.0 if has_failed else trial.unmet)
                    tally[UNSERVED] += weight * trial.unserved
                    for index in range(trial.blocks_down):
                        tally[FIRST_PATH + places[state.down[index]].path] += weight
                    failures += trial.unmet > 0 and not course.is_averaged
                if has_failed:
                    for index in range(len(course.times)):
                        if until <= course.times[index]:
                            tally[len(tally) - len(course.times) + index] += weight
                trial.now = until
                if not is_over:
                    break
            if is_over:
                tally[LIFETIME] += trial.now
                break

            likelihood = 0.0  # It stays 0 unless the event is forced on a copy.
            number = soonest(state.agenda)
            if forced < due:
                index, likelihood = _pick_failure(trial, state.groups, state.units, random)
                number, event = state.units[index].group, FAILURE
            elif number >= groups:
                index = state.crews[number - groups].next_done
                number, event = state.units[index].group, REPAIR
            else:
                index, event = state.groups[number].next_unit, state.groups[number].next_event
                if is_guided and event == START and trial.start_forced != number:
                    trial.start_forced, likelihood = number, 1.0
            if forced < due or likelihood:
                _copy(state, _row(stack, depth + 1))
                depth, work = depth + 1, work + copy_work
                state = _row(stack, depth)
                trial = state.trial[0]
                trial.is_forced, trial.likelihood = True, likelihood
            happen(state, number, event, index, random)
            work += _EVENT_WORK + state.groups[number].n
            if was_main and depth == 0:
                main_work += work - began
    return Counts(True, work, main_work, failures)
