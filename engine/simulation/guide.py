"""Making a guide: the likeliest ways for the system to fail, found by trying its network."""

from math import prod
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import kernel
from ninefold.engine.simulation.importance import LEAST_CHANCE, Cut, Guide, Rung, Target
from ninefold.engine.simulation.ladders import Ladders
from ninefold.engine.simulation.network import Network, survey
from ninefold.engine.simulation.plant import Plant
from ninefold.engine.simulation.records import NONE, Table, table

_FIRST_ROUND, _MOST_SEARCHES, _MOST_SEARCH_WORK = 64, 8_000, 100_000_000
# Each cut set slows every event.
_MOST_CUTS = 2_000
# The cut sets are taken to be all that matter if what is missed seems to be below this share.
_MISSED = 0.01
# The spread of the logarithm of the noise in the order of a search.
_NOISE = 0.7

_Members = tuple[tuple[int, int], ...]  # Groups, and how many of each one's units are failed.


class Guidance(NamedTuple):
    guide: Guide  # Its scale makes the failure of the system about as common as 1.
    is_thorough: bool  # Whether it leads to every way of failing that matters.


@kernel
def _fails(network: Network, groups: Table, sizes: Floats, failed: Ints, trial: Table) -> bool:
    for number in range(len(groups)):
        group = groups[number]
        group.is_down = group.n - failed[number] < group.k
        group.carries = 0.0 if group.is_down else (group.n - failed[number]) * sizes[number]
    for group in groups:
        if group.duty != NONE:
            duty = groups[group.duty]
            if not duty.is_down and (duty.cause == NONE or not groups[duty.cause].is_down):
                group.carries = 0.0
    survey(network, groups, trial[0], np.empty(len(network.places), np.int64))
    return trial[0].unmet > 0


@kernel
def _minimal_cut(
    network: Network, groups: Table, sizes: Floats, harms: Ints, losses: Ints, trial: Table
) -> tuple[Ints, int]:
    """Undo the `harms` in their order, all but those that the system's failure needs.

    A harm is a group, which loses `losses` of its units by it. Returns the units that stay
    failed in each group, and the number of looks at the network.
    """
    kept, failed = np.zeros(len(groups), np.int64), np.zeros(len(groups), np.int64)
    first, looks = 0, 0
    while True:
        # The most that can be undone, by bisection: up to `low` can, and up to `high` cannot.
        low, high, middle = first, len(harms) + 1, len(harms)
        while high - low > 1:
            for number in range(len(groups)):
                failed[number] = kept[number]
            for index in range(middle, len(harms)):
                failed[harms[index]] += losses[harms[index]]
            if _fails(network, groups, sizes, failed, trial):
                low = middle
            else:
                high = middle
            middle, looks = (low + high) // 2, looks + 1
        if low == len(harms):
            return kept, looks
        kept[harms[low]] += losses[harms[low]]
        first = low + 1


def guidance_of(
    plant: Plant, ladders: Ladders, random: Generator, control: Control
) -> Guidance | None:
    """None if the system never fails, or falls short even with all units good."""
    groups, units, trial = plant.unused.groups.copy(), plant.unused.units, plant.unused.trial.copy()
    sizes = np.maximum.reduceat(units["capacity"], groups["first"])
    # No failure can be forced that is due to a service, and a count does not tell unlike sizes.
    is_thorough = np.isinf(units["service_age"]).all()
    is_thorough &= (np.minimum.reduceat(units["capacity"], groups["first"]) == sizes).all()
    to_fail = groups["n"] - groups["k"] + 1
    losses = np.where(np.isfinite(sizes), 1, to_fail)
    targets: dict[tuple[int, int], Target] = {}

    def chance(member: tuple[int, int]) -> float:
        if member not in targets:
            targets[member] = ladders.target(*member)
        return ladders.chance(targets[member])

    chances = np.array([chance(member) for member in enumerate(to_fail.tolist())])
    counts = np.where((chances > LEAST_CHANCE) | (losses < to_fail), to_fail // losses, 0)
    harms = np.repeat(np.arange(len(groups)), counts)
    rarity = (1 - np.log(chances))[harms] / counts[harms]
    network = plant.network
    if _fails(network, groups, sizes, 0 * counts, trial):
        return None
    if not _fails(network, groups, sizes, counts * losses, trial):
        return None

    cuts: dict[_Members, float] = {}
    searches, work, goal, known = 0, 0, max(_FIRST_ROUND, len(groups)), 0.0
    while searches < _MOST_SEARCHES and work < _MOST_SEARCH_WORK:
        control.check()
        # The rarest are undone first. Each group has its turn to come last, and so to be kept.
        keys = rarity * random.lognormal(0, _NOISE, len(groups))[harms]
        keys *= random.lognormal(0, _NOISE, len(harms)) * (harms != searches % len(groups))
        order = harms[np.argsort(-keys, kind="stable")]
        kept, looks = _minimal_cut(network, groups, sizes, order, losses, trial)
        members = tuple((int(number), int(kept[number])) for number in np.flatnonzero(kept))
        if members not in cuts:
            cuts[members] = prod(map(chance, members))
        searches += 1
        work += looks * (len(network.targets) + len(network.pipes.arcs) + len(harms))
        if searches == goal:
            if known >= (1 - _MISSED) * sum(cuts.values()):
                break
            goal, known = 2 * goal, sum(cuts.values())
    else:
        is_thorough = np.False_

    leading = sorted(cuts, key=cuts.__getitem__, reverse=True)[:_MOST_CUTS]
    total = sum(cuts[members] for members in leading)
    if total <= LEAST_CHANCE:
        return None
    is_thorough &= total >= (1 - _MISSED) * sum(cuts.values())
    used = {member: None for members in leading for member in members}
    numbers = {member: number for number, member in enumerate(used)}
    ends = np.cumsum([len(members) for members in leading])
    rows = [Cut(end - len(cut), end, cuts[cut]) for cut, end in zip(leading, ends, strict=True)]
    guide = Guide(
        table(Target, [targets[member] for member in used]),
        table(Rung, ladders.rungs),
        table(Cut, rows),
        np.array([numbers[member] for members in leading for member in members], np.int64),
        np.zeros(len(groups)),
        1 / total,
    )
    return Guidance(guide, bool(is_thorough))
