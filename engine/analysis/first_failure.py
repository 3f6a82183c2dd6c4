"""A repaired system from its start with all units good: its first failure, and its state at a time.

The chain is uniformised: it jumps at one constant pace. After some jumps, the chance of failing at
the next one no longer changes, and the rest of the curve is known. That makes the work independent
of how rare failures are. Nothing is subtracted, so small chances keep their precision.
"""

from collections import Counter
from collections.abc import Hashable
from math import ceil, exp, expm1, inf, log, log1p, sqrt
from typing import NamedTuple

import numpy as np

from ninefold.engine.analysis.mean_times import mean_life
from ninefold.engine.analysis.study import Study
from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.chance import DEAD, Chance
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.models.birth_death import loss_of
from ninefold.engine.models.elements import elements_of
from ninefold.engine.models.markov import chances_at
from ninefold.engine.structure.joint_chain import (
    BirthDeathPart,
    Part,
    independent_parts,
    part_of_block,
)

_MOST_JUMPS, _MOST_WORK = 5_000_000, 3e10
# The hazard has settled when one slowest recovery changes it by less than this share. It is
# looser for a large chain, to save time; a small one may be long, and slower than it seems.
_SETTLED, _SETTLED_IF_LARGE, _LARGE = 1e-13, 1e-9, 5_000
# By this loss, what is left adds nothing to a mean time.
_ALL_FAILED = 50.0
# The Poisson weights of the number of jumps are followed this many standard deviations each way.
_DEVIATIONS = 10.0
# Where each weight is less than half the last, all that follow one this small are lost in rounding.
_NEGLIGIBLE = 1e-17
# So many slowest recoveries for each state of a chain, and its start is forgotten.
_FORGOTTEN = 100.0
_TOO_STIFF = "its rates lie too far apart to follow so large a chain in time"


class Lasting(NamedTuple):
    """`losses` are −ln of the chance of lasting 0, 1, … jumps. Each further one adds `later`."""

    pace: float
    losses: Floats
    later: float

    def mean(self) -> float:
        if self.later == 0:
            return inf
        tail = exp(-self.losses[-1]) / -expm1(-self.later)
        return (float(np.exp(-self.losses[:-1]).sum()) + tail) / self.pace

    def losses_at(self, times: Floats) -> Floats:
        return _losses_at(self.pace, self.losses, self.later, times)


class FirstFailure:
    """Of independent parts that are all needed, each with how many like it there are."""

    def __init__(self, parts: list[tuple[Lasting, int]]) -> None:
        self._parts = [(part, count) for part, count in parts if part.later]

    def losses(self, times: Floats) -> Floats:
        total = np.zeros(len(times))
        for part, count in self._parts:
            total += count * part.losses_at(times)
        return total

    def survival(self, times: Floats) -> Floats:
        return np.exp(-self.losses(times))

    def mean(self) -> float | str:
        rate = sum(count / part.mean() for part, count in self._parts)
        if rate == 0:
            return inf
        if len(self._parts) == 1 and self._parts[0][1] == 1:
            return 1 / rate
        return mean_life(self.survival, -log(rate))


def first_failure(study: Study) -> FirstFailure | str:
    """Or why it has no exact model."""
    if isinstance(parts := independent_parts(study.system, study.candidate), str):
        return parts
    counts, found = Counter(part.kind for part in parts), []
    for part in {part.kind: part for part in parts}.values():
        if isinstance(lasting := _lasting(study, part), str):
            return lasting
        found.append((lasting, counts[part.kind]))
    return FirstFailure(found)


def first_failure_of_block(study: Study, index: int) -> FirstFailure | None:
    """Of one that fails by itself, and has an exact model."""
    models = study.models
    if index in models.pooled or models.blocks[index].backs_up or index in models.backup_of:
        return None
    if index in models.sized or isinstance(own := elements_of(models, index, study.choices), str):
        return None
    lasting = _lasting(study, part_of_block(own, index))
    return None if isinstance(lasting, str) else FirstFailure([(lasting, 1)])


def _lasting(study: Study, part: Part | BirthDeathPart) -> Lasting | str:
    def follow() -> Lasting | str:
        if isinstance(chain := part.chain(study.candidate.pool_crews, until_failure=True), str):
            return chain
        if not chain.exits.any():
            return Lasting(1.0, np.zeros(1), 0.0)
        (sources, targets, rates), size = chain.moves, len(chain.exits)
        leaving = chain.exits + np.bincount(sources, rates, size)
        pace = 1.25 * float(leaving.max())  # With time to spare, staying loses no digits.
        most = int(min(_MOST_JUMPS, _MOST_WORK / (len(rates) + size)))
        window = ceil(min(pace / chain.slowest_recovery, most)) + min(size, 200)
        shares = 1 - leaving / pace, sources, targets, rates / pace, chain.exits / pace
        settled = _SETTLED_IF_LARGE if size > _LARGE else _SETTLED
        losses, later = _jump(*shares, window, most, settled, study.control.flag)
        study.control.check()
        return _TOO_STIFF if later < 0 else Lasting(pace, losses, later)

    kind: Hashable = part.kind
    if isinstance(kind, int):
        return follow()
    return study.models.context.remembered((Lasting, kind), follow)


def availability_from_new(study: Study, time: float) -> Chance | str:
    """A switch-over stops the clock, as in the long run."""
    if isinstance(parts := independent_parts(study.system, study.candidate), str):
        return parts
    counts, loss = Counter(part.kind for part in parts), 0.0
    for part in {part.kind: part for part in parts}.values():
        if isinstance(chain := part.chain(study.candidate.pool_crews, until_failure=False), str):
            return chain
        size, (sources, _, rates) = len(chain.is_up), chain.moves
        until = min(time, _FORGOTTEN * size / chain.slowest_recovery)
        jumps = until * np.bincount(sources, rates, size).max()
        if min(jumps * (len(rates) + size), size**3 * log(jumps + 2)) > _MOST_WORK / 10:
            return _TOO_STIFF
        new = np.append(1.0, np.zeros(size - 1))
        chances = chances_at(new, *chain.moves, np.array([until]), study.control.flag)[0]
        study.control.check()
        own = loss_of(chances[chain.is_up].sum(), chances[~chain.is_up].sum())
        loss += counts[part.kind] * (own + log1p(chances @ chain.dip_shares))
    return Chance(min(loss, DEAD))


@kernel
def _jump(
    stays: Floats,
    sources: Ints,
    targets: Ints,
    shares: Floats,
    exits: Floats,
    window: int,
    most: int,
    settled: float,
    flag: Flag,
) -> tuple[Floats, float]:
    """The fields of `Lasting`, with −1 for the last if it has not settled within `most` jumps."""
    size = len(stays)
    now, following, losses = np.zeros(size), np.empty(size), np.zeros(256)
    now[0], earlier = 1.0, -1.0
    for jump in range(most):
        alive, failing = 0.0, 0.0
        for state in range(size):
            alive += now[state]
            failing += now[state] * exits[state]
            following[state] = now[state] * stays[state]
        hazard = -log1p(-failing / alive)
        if losses[jump] > _ALL_FAILED:
            return losses[: jump + 1].copy(), hazard
        if jump % window == 0:
            # A hazard that is still 0 may not have been reached yet, or be too small to hold.
            if abs(hazard - earlier) <= settled * hazard and (hazard > 0.0 or jump > size):
                return losses[: jump + 1].copy(), hazard
            earlier = hazard
        if is_set(flag):
            break
        for move in range(len(shares)):
            following[targets[move]] += now[sources[move]] * shares[move]
        now, following = following, now
        if jump + 1 == len(losses):
            losses = np.concatenate((losses, losses))
        losses[jump + 1] = losses[jump] + hazard
    return losses[:1].copy(), -1.0


@kernel
def _losses_at(pace: float, losses: Floats, later: float, times: Floats) -> Floats:
    found, last = np.empty(len(times)), len(losses) - 1
    leaving = -expm1(-later)
    for index in range(len(times)):
        jumps = min(pace * times[index], 1e300)
        lasting = jumps * (1 - leaving)
        if lasting - _DEVIATIONS * (sqrt(lasting) + _DEVIATIONS) > last:
            found[index] = min(losses[last] - last * later + jumps * leaving, DEAD)
            continue
        reach = _DEVIATIONS * (sqrt(jumps) + _DEVIATIONS)
        first, weight, up, down = int(max(jumps - reach, 0.0)), 1.0, 0.0, 0.0
        for count in range(first, int(jumps + reach)):
            if count > 2 * jumps and weight < _NEGLIGIBLE * min(up, down):
                break
            loss = losses[min(count, last)] + max(count - last, 0) * later
            up += weight * exp(-loss)
            down -= weight * expm1(-loss)
            weight *= jumps / (count + 1)
        found[index] = loss_of(up, down)
    return found
