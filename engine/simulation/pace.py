"""How slowly a plant recovers: rough times, which set the run-in and the room for the unseen."""

from math import inf
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.simulation.records import EXPONENTIAL, NONE, State

# A unit that ages more slowly than this while it waits is left at the random age it begins with.
_LEAST_USE = 0.05
# Ages begin near their steady state, so this share of a life is memory enough.
_OF_A_LIFE = 0.2


class Pace(NamedTuple):
    repair_times: Floats  # Of each group, with the wait behind others in its pool; or inf.
    switch_idle_times: Floats  # Of each group, from one switch-over to the next.
    longest_outage: float
    shortest_outage: float
    memory: float  # About how long the plant takes to forget how it began.


def pace_of(unused: State) -> Pace:
    groups, units, sizes = unused.groups, unused.units, unused.crews["size"]
    repair_times = np.full(len(groups), inf)
    repaired = groups["crew"] != NONE
    if not repaired.any():
        return Pace(repair_times, repair_times, inf, inf, 0.0)

    def longest(times: Floats) -> Floats:
        return np.maximum.reduceat(np.where(np.isfinite(times), times, 0.0), groups["first"])

    jobs = longest(np.maximum(units["repair_time"], units["service_time"]))
    rates = longest(units["usual_rate"])
    busy = rates * longest(units["repair_time"])
    busy += longest(units["service_time"] / units["service_age"])
    crew, n = groups["crew"][repaired], groups["n"]
    own_loads = (n * np.minimum(busy, 1))[repaired] / sizes[crew]
    loads = np.bincount(crew, own_loads, len(sizes))
    queues = np.maximum(np.bincount(crew, n[repaired], len(sizes)) / sizes, 1)
    with np.errstate(divide="ignore"):
        crowding = np.minimum(1 / np.maximum(1 - loads[crew] + own_loads, 0), queues[crew])
        settling = np.minimum(1 / np.maximum(1 - np.sqrt(loads), 0) ** 2, queues)
        lives = np.where(rates > 0, 1 / rates, 0.0)
    repair_times[repaired] = jobs[repaired] * crowding
    delays = groups["lead_time"] + groups["switch_time"]
    memory = (jobs[repaired] * settling[crew] + delays[repaired]).max()

    # The ages of units that wait settle over lives, not repairs.
    wears = longest(1.0 * (units["kind"] != EXPONENTIAL)) > 0
    waits = (groups["active"] < n) | (groups["duty"] != NONE)
    duty = groups["duty"]
    use = groups["dormant"] + np.where(duty == NONE, 0.0, busy[duty])
    takes_turns = (duty == NONE) & ((groups["dormant"] == 0) | (n - groups["active"] == 1))
    use = np.where(takes_turns, 1.0, np.clip(use, _LEAST_USE, 1))
    memory = max(memory, _OF_A_LIFE * (lives / use)[waits & wears].max(initial=0.0))

    # A switch that has failed stays so until it is worked, which may be seldom.
    down = np.minimum(busy, 1)
    workings = rates * down ** (groups["active"] - groups["kept_running"])
    workings *= np.where(duty == NONE, 1.0, (down ** (n - groups["k"] + 1))[duty])
    with np.errstate(divide="ignore", over="ignore"):
        switch_idle_times = 1 / workings
    may_fail = (groups["active"] < n) & (groups["switch_rate"] > 0)
    memory = max(memory, (1 / (workings + groups["switch_rate"])[may_fail]).max(initial=0.0))

    is_missed = longest(units["missed_share"]) > 0
    unseen = np.where(is_missed, groups["overhaul_interval"], groups["test_interval"])
    outages = (repair_times + delays + np.minimum(unseen, groups["overhaul_interval"]))[repaired]
    brief = np.concatenate([jobs, groups["switch_time"]])
    longest_outage, shortest_outage = float(outages.max()), float(brief[brief > 0].min())
    return Pace(repair_times, switch_idle_times, longest_outage, shortest_outage, float(memory))
