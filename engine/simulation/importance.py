"""How near a state is to a system failure, as a guide for `splitting`.

The figures here are rough guesses. They steer the effort, and never enter the result.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.kernel import kernel
from ninefold.engine.simulation.agenda import is_short
from ninefold.engine.simulation.records import NONE, Table, Trial, table

# Any failure may raise the importance, so none may go without forcing.
_LEAST_BOOST = 0.05
LEAST_CHANCE = 1e-280


class Rung(Struct):
    """The chance that a target is reached from here, and the same after one more failure."""

    chance: float
    after_failure: float


class Target(Struct):
    """That so many units of a group are failed, as a member of cut sets.

    Its ladders are ranges of rungs: by the units failed while it is needed and while it waits,
    and by the parts on order. A `stay` is how long a harm lasts.
    """

    group: int
    failed: int
    needed_ladder: int
    idle_ladder: int
    stock_ladder: int
    stock_rungs: int
    switching_chance: float
    repair_stay: float
    hidden_stay: float
    mean_stay: float

    chance: float = 0.0
    after_failure: float = 0.0
    stay: float = inf
    stay_after_failure: float = inf


class Cut(Struct):
    first_member: int
    end_member: int
    chance: float  # With all units good.


class Guide(NamedTuple):
    """The importance is 1 + `scale` · Σ (a cut set's rise in chance) · (how long that lasts)."""

    targets: Table
    rungs: Table
    cuts: Table
    members: Ints
    rises: Floats  # Room for one number a group.
    scale: float


NO_GUIDE = Guide(
    table(Target, []), table(Rung, []), table(Cut, []), np.zeros(0, np.int64), np.zeros(0), 0.0
)


@kernel
def importance(guide: Guide, groups: Table) -> float:
    """It also leaves in `guide.rises` what a failure in each group would make of it."""
    targets, rungs, members, rises = guide.targets, guide.rungs, guide.members, guide.rises
    for target in targets:
        group = groups[target.group]
        failed = min(group.n - group.good, target.failed)
        if is_short(group):
            failed = target.failed
        is_idle = group.must_start or not group.is_needed
        rung = rungs[(target.idle_ladder if is_idle else target.needed_ladder) + failed]
        chance, after = rung.chance, rung.after_failure
        if group.is_switching:
            chance += target.switching_chance
        stay = target.hidden_stay if group.hidden == group.n - group.good else target.repair_stay
        stay_after = min(stay, target.mean_stay) if failed else target.mean_stay
        if target.stock_ladder != NONE:
            rung = rungs[target.stock_ladder + min(group.ordered, target.stock_rungs - 1)]
            stay += (group.lead_time - stay) * rung.chance / (chance + rung.chance)
            share = rung.after_failure / (after + rung.after_failure)
            stay_after += (group.lead_time - stay_after) * share
            chance, after = chance + rung.chance, after + rung.after_failure
        target.chance, target.after_failure = min(chance, 1.0), min(after, 1.0)
        target.stay = stay if failed or group.ordered else inf
        target.stay_after_failure = stay_after

    total = 0.0
    for number in range(len(rises)):
        rises[number] = 0.0
    for cut in guide.cuts:
        chance, stay = 1.0, inf
        for member in range(cut.first_member, cut.end_member):
            chance *= targets[members[member]].chance
            stay = min(stay, targets[members[member]].stay)
        term = max(chance - cut.chance, 0.0) * stay if stay < inf else 0.0
        total += term
        for member in range(cut.first_member, cut.end_member):
            target = targets[members[member]]
            rise = max(chance / target.chance * target.after_failure - cut.chance, 0.0)
            rises[target.group] += rise * min(stay, target.stay_after_failure) - term
    for number in range(len(rises)):
        rises[number] = 1 + guide.scale * (total + rises[number])
    return 1 + guide.scale * total


@kernel
def set_boosts(rises: Floats, groups: Table, trial: Trial) -> None:
    """Force each group's failures about as often as copies are wanted of them."""
    trial.forcing_rate = 0.0
    for number in range(len(groups)):
        group = groups[number]
        group.boost = max(rises[number] / trial.importance - 1, _LEAST_BOOST)
        trial.forcing_rate += group.boost * group.usual_rate
