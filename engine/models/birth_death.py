"""The birth–death chain of a k-out-of-n block with r repair crews.

States are counted by j, the units that have not failed. The state j = k − 1, just down, has
weight 1, and the weights of the up states and of the down states are summed apart. Nothing is
subtracted, so both the value and its complement keep their relative precision.

Independent units are the same chain with a crew for each unit, and units that keep failing.

`odds` is λ/μ. `dormant` is the failure rate of a spare over that of a needed unit, which is 1
where all units run.
"""

from math import inf, log1p

import numpy as np

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.chance import DEAD
from ninefold.engine.core.kernel import kernel

# A weight this share of a sum is lost in its rounding.
_NEGLIGIBLE = 1e-18


@kernel
def failure_load(odds: float, k: int, dormant: float, alive: int) -> float:
    """The block's failure rate, in units of μ, with `alive` units left."""
    return odds * (min(alive, k) + dormant * max(alive - k, 0))


@kernel
def up_weight(odds: float, k: int, dormant: float, n: int, r: int) -> float:
    if odds == 0.0:
        return inf
    total, weight = 0.0, 1.0
    for alive in range(k, n + 1):
        weight *= min(n - alive + 1, r) / failure_load(odds, k, dormant, alive)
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
def loss_and_repairs(
    odds: float, k: int, dormant: float, keeps_failing: bool, n: int, r: int
) -> tuple[float, float]:
    """The block's loss, and how often it comes back up, in units of μ."""
    up, down = up_weight(odds, k, dormant, n, r), down_weight(odds, k, keeps_failing, n, r)
    return loss_of(up, down), min(n - k + 1, r) / (up + down)


@kernel
def independent_loss(odds: float, k: int, n: int) -> float:
    return loss_of(up_weight(odds, k, 1.0, n, n), down_weight(odds, k, True, n, n))


@kernel
def independent_losses(odds: Floats, k: int, counts: Ints) -> Floats:
    losses = np.empty(len(odds))
    for row in range(len(odds)):
        losses[row] = independent_loss(odds[row], k, counts[row])
    return losses
