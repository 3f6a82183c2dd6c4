"""Reliability with waiting units whose life is exponential: a Markov chain, by uniformisation.

A state is the number of units that run beyond k, and the number of spares that are left. A dead
switch leaves no spares. The backward equations give every starting state in one pass, and the
chances of failing and of surviving are both sums of positive terms.
"""

from collections.abc import Callable
from math import ceil, exp, inf, log1p
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.models.birth_death import loss_of
from ninefold.engine.models.lives import odds_against
from ninefold.engine.project.data import Block, Switch

_FAILED, _ALIVE = 0, 1
# The mean number of jumps in one stretch, whose Poisson weights must not underflow.
_MOST_JUMPS = 400.0


class Switching(NamedTuple):
    """`decay` is the switch's hazard over the mission; `hit` and `miss` are of one demand."""

    decay: float
    hit: float
    miss: float


# For a component and its odds: the loss with k + i running and j waiting, at [i, j], up to i and j.
WaitingLosses = Callable[[str, float, int, int], Floats]


def best_splits(
    losses_of: WaitingLosses, block: Block, name: str, odds: float, counts: Ints
) -> tuple[Floats, Ints]:
    """For each n above k, the least loss with a unit waiting, and how many units then run.

    All such options of one n take the same, so no other is worth having.
    """
    most = int(counts.max()) - block.k
    extra = most - 1 if "mixed" in block.strategies else 0
    table = losses_of(name, odds, extra, most)
    running = np.arange(extra + 1)[:, None]
    waiting = counts - block.k - running
    losses = np.where(waiting > 0, table[running, np.maximum(waiting, 0)], np.inf)
    return losses.min(axis=0), block.k + losses.argmin(axis=0)


def switching_of(switch: Switch | None) -> Switching:
    if switch is None:
        return Switching(0.0, 1.0, 0.0)
    if switch.mode == "on_demand" or switch.p == 0:
        return Switching(0.0, float(switch.p), float(1 - switch.p))
    return Switching(min(log1p(odds_against(switch.p)), DEAD), 1.0, 0.0)


@kernel
def standby_losses(
    hazard: float, k: int, dormant: float, switch: Switching, extra: int, spares: int, flag: Flag
) -> Floats:
    """The loss of a block that starts with k + i units running and j waiting, at [i, j].

    `hazard` is a running unit's over the whole time, and so is the switch's decay.
    """
    losses = np.full((extra + 1, spares + 1), DEAD)
    if k * hazard > 3 * (extra + spares) + 2 * DEAD:
        return losses
    chances = np.zeros((extra + 1, spares + 1, 2))
    for i in range(extra + 1):
        for j in range(spares + 1):
            chances[i, j, _ALIVE] = 1.0
    # Once the switch is surely dead, its decay need not be followed.
    share = min(DEAD / switch.decay, 1.0)
    _march(chances, hazard * (1 - share), k, dormant, Switching(0.0, 0.0, 1.0), flag)
    early = Switching(switch.decay * share, switch.hit, switch.miss)
    _march(chances, hazard * share, k, dormant, early, flag)
    for i in range(extra + 1):
        for j in range(spares + 1):
            losses[i, j] = loss_of(chances[i, j, _ALIVE], chances[i, j, _FAILED])
    return losses


@kernel
def _march(
    chances: Floats, hazard: float, k: int, dormant: float, switch: Switching, flag: Flag
) -> None:
    """Put a stretch of time before the one that `chances` are for."""
    rows, columns, _ = chances.shape
    if hazard == 0.0 and switch.decay == 0.0:
        return
    jumps = hazard * (k + rows - 1 + dormant * (columns - 1)) + switch.decay
    stretches = ceil(jumps / _MOST_JUMPS)
    mean, step, decay = jumps / stretches, hazard / jumps, switch.decay / jumps
    for _ in range(stretches):
        term, weight, count, least = chances.copy(), exp(-mean), 0, 0.0
        for i in range(rows):
            for j in range(columns):
                chances[i, j, _FAILED] *= weight
                chances[i, j, _ALIVE] *= weight
        while count < 2 * mean or weight > 1e-17 * max(least, 1e-295):
            if is_set(flag):
                return
            count += 1
            weight, least = weight * mean / count, inf
            # Downwards, so that each state still sees the last term of those that it leads to.
            for i in range(rows - 1, -1, -1):
                for j in range(columns - 1, -1, -1):
                    running, waiting = step * (k + i), step * dormant * j
                    stay = max(1.0 - running - waiting - decay, 0.0)
                    for fate in range(2):
                        ended = 1.0 if fate == _FAILED else 0.0
                        fewer = term[i, j - 1, fate] if j else 0.0
                        if i:
                            after = term[i - 1, j, fate]
                        else:
                            after = switch.hit * fewer + switch.miss * ended if j else ended
                        moved = running * after + waiting * fewer + decay * term[i, 0, fate]
                        term[i, j, fate] = stay * term[i, j, fate] + moved
                        chances[i, j, fate] += weight * term[i, j, fate]
                    least = min(least, chances[i, j, _FAILED])
