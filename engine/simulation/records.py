"""The rows of the tables that the kernels work on. A row holds both its rules and its state."""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np
from msgspec import Struct
from msgspec.structs import astuple
from numpy.typing import NDArray

from ninefold.engine.core.arrays import Floats, Ints

Table = NDArray[Any]
NONE = -1  # In place of an index.

EXPONENTIAL, WEIBULL, GAMMA, LOGNORMAL = range(4)
# What a unit is doing. The first two are good.
RUNNING, WAITING, HIDDEN, WITHOUT_PART, FAILED = range(5)
# What can happen to a group.
FAILURE, SERVICE, REPAIR, DELIVERY, TEST, OVERHAUL, START, SWITCHED = range(8)


class Unit(Struct):
    """Its life is `scale` times a standard one of its kind, with `share` of that one's hazard."""

    kind: int = EXPONENTIAL
    shape: float = 1.0
    scale: float = inf
    share: float = 1.0
    usual_rate: float = 0.0  # A constant stand-in for its hazard, which only steers the effort.
    rate_in_outage: float = 0.0  # The same, while its group has a failed unit.
    repair_time: float = inf
    service_age: float = inf
    service_time: float = 0.0
    start_failure: float = 0.0
    capacity: float = inf
    hidden_share: float = 0.0  # Of its failures, those that are not seen at once.
    missed_share: float = 0.0  # Of the hidden ones, those that no test finds.
    first_test: float = 0.0
    group: int = NONE

    status: int = WAITING
    age: float = 0.0
    life: float = inf
    found_at: float = inf
    found_by: int = TEST
    job_rate: float = 0.0
    next_job: int = NONE


class Group(Struct):
    """The units of one block in one copy. A common cause is a group of its own, with one unit."""

    first: int = 0
    n: int = 1
    k: int = 1
    active: int = 1
    kept_running: int = 1  # A waiting unit is switched in when fewer run.
    full_load: int = 1  # So many running units are each at full load.
    load_exponent: float = 0.0
    dormant: float = 0.0
    keeps_failing: bool = False
    stays_down: bool = False
    switch_miss: float = 0.0
    switch_rate: float = 0.0
    switch_time: float = 0.0
    lead_time: float = 0.0
    test_interval: float = 0.0
    overhaul_interval: float = inf
    crew: int = NONE
    cause: int = NONE
    duty: int = NONE  # The group that it waits for.
    next_in_pair: int = NONE  # A ring of the groups of a duty block and its backup, or itself.

    good: int = 0
    running: int = 0
    hidden: int = 0
    stock: int = 0
    ordered: int = 0
    is_needed: bool = True
    must_start: bool = False  # Its starts at time 0 may fail, and are still to come.
    is_stuck: bool = False  # Its switch has missed.
    is_switching: bool = False
    is_still: bool = False  # Its clock stands still.
    is_down: bool = False
    carries: float = 0.0
    since: float = 0.0
    switch_seen: float = 0.0
    switched_at: float = 0.0
    running_speed: float = 0.0
    waiting_speed: float = 0.0
    usual_rate: float = 0.0
    boost: float = 0.0  # How many failures are forced on it for each that is to be expected.
    next_event: int = FAILURE
    next_unit: int = NONE


class Crew(Struct):
    """The crews of a block or a pool, with their jobs as a linked list in order of arrival."""

    size: int = 1
    first_come: bool = False

    first_job: int = NONE
    last_job: int = NONE
    next_done: int = NONE


class Trial(Struct):
    """One course of events. `splitting` explains the fields from `importance` on."""

    now: float = 0.0
    has_changed: bool = True  # Whether the diagram must be looked at again.
    unmet: float = 0.0
    unserved: float = 0.0
    blocks_down: int = 0

    importance: float = 1.0
    threshold: float = 0.0
    forcing_rate: float = 0.0
    copies: int = 0
    is_forced: bool = False
    likelihood: float = 1.0
    start_forced: int = NONE


class State(NamedTuple):
    trial: Table  # Of one row.
    groups: Table
    units: Table
    crews: Table
    agenda: Floats  # A tree of the soonest events. Its leaves are the groups, then the crews.
    down: Ints  # The places that are down.


def table(kind: type[Struct], rows: Sequence[Struct]) -> Table:
    """A structured array, whose rows a kernel reads and writes as if they were of `kind`."""
    columns = np.dtype(list(kind.__annotations__.items()), align=True)
    return np.array([astuple(row) for row in rows], columns)
