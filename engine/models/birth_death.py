"""The birth–death chain of a k-out-of-n block with r repair crews.

States are counted by j, the units that have not failed. The state j = k − 1, just down, has
weight 1, and the weights of the up states and of the down states are summed apart. Nothing is
subtracted, so both the value and its complement keep their relative precision.

Independent units are the same chain with a crew for each unit, and units that keep failing.

A block is a row of floats, with the columns below. `ODDS` is λ/μ. `IDLE` is the failure rate of
a spare over that of a needed unit: 1 where all units run, and `dormant` where spares wait.
"""

from math import inf, log1p

import numpy as np

from ninefold.engine.core.arrays import Floats
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.kernel import kernel

ODDS, K, IDLE, KEEPS_FAILING, UNITS, CREWS = range(6)

_NEGLIGIBLE = 1e-18


@kernel
def failure_load(odds: float, k: int, idle: float, alive: int) -> float:
    """The block's failure rate, in units of μ, with `alive` units left."""
    return odds * (min(alive, k) + idle * max(alive - k, 0))


@kernel
def up_weight(odds: float, k: int, idle: float, n: int, r: int) -> float:
    if odds == 0.0:
        return inf
    total, weight = 0.0, 1.0
    for alive in range(k, n + 1):
        weight *= min(n - alive + 1, r) / failure_load(odds, k, idle, alive)
        total += weight
        # The ratios only fall, so once a weight is this small the rest are smaller still.
        if weight <= _NEGLIGIBLE * total:
            break
    return total


@kernel
def down_weight(odds: float, k: int, keeps_failing: bool, n: int, r: int) -> float:
    total, weight = 1.0, 1.0
    if keeps_failing:
        for alive in range(k - 1, 0, -1):
            weight *= odds * alive / min(n - alive + 1, r)
            total += weight
            if weight <= _NEGLIGIBLE * total:
                break
    return total


@kernel
def loss_of(up: float, down: float) -> float:
    """−ln(value) from the two weights."""
    return min(log1p(down / up), DEAD)


@kernel
def losses_and_repairs(blocks: Floats) -> tuple[Floats, Floats]:
    """Each block's loss, and how often it comes back up, in units of μ."""
    losses, repairs = np.empty(len(blocks)), np.empty(len(blocks))
    for index in range(len(blocks)):
        row = blocks[index]
        k, n, r = int(row[K]), int(row[UNITS]), int(row[CREWS])
        up = up_weight(row[ODDS], k, row[IDLE], n, r)
        down = down_weight(row[ODDS], k, row[KEEPS_FAILING] > 0, n, r)
        losses[index] = loss_of(up, down)
        repairs[index] = min(n - k + 1, r) / (up + down)
    return losses, repairs
