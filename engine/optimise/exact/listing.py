"""Listing the designs of one small part of the diagram that are near its best at given prices."""

from math import inf

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, Ints, SmallInts
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.structure.bdd import ALWAYS, DOWN, FIRST_BLOCK, UP, loss_from, propagate


@kernel
def near_best(
    gates: SmallInts,
    root: int,
    spans: Ints,
    chances: Floats,
    charges: Floats,
    weight: float,
    reach: float,
    most_designs: int,
    work: int,
    flag: Flag,
) -> tuple[Ints, Floats, Floats]:
    """The designs whose weight·loss + charges is within `reach` of the least, found depth first.

    Block b of the part has the rows `spans[b, 0]:spans[b, 1]`, from the strongest to the weakest.
    With no reach, just one design. Returns their rows, losses and totals; none if over the limits.
    """
    blocks = len(spans)
    # Leave out each row that a stronger one undercuts by more than the reach.
    size = 0
    for block in range(blocks):
        size += spans[block, 1] - spans[block, 0]
    rows, first = np.empty(size, np.int64), np.zeros(blocks + 1, np.int64)
    still_to_pay = np.zeros(blocks + 1)
    signals = np.empty((ALWAYS + 1 + blocks + len(gates), 2))
    for block in range(blocks):
        least, count = inf, first[block]
        for row in range(spans[block, 0], spans[block, 1]):
            if charges[row] < least + reach:
                least, rows[count] = min(least, charges[row]), row
                count += 1
        first[block + 1] = count
        for earlier in range(block + 1):
            still_to_pay[earlier] += least
        signals[FIRST_BLOCK + block, UP] = chances[spans[block, 0], UP]
        signals[FIRST_BLOCK + block, DOWN] = chances[spans[block, 0], DOWN]

    designs = np.empty((most_designs, blocks), np.int64)
    losses, totals = np.empty(most_designs), np.empty(most_designs)
    at, paid = np.empty(blocks, np.int64), np.zeros(blocks + 1)
    best, count, block = inf, 0, 0
    at[0] = first[1]
    while block >= 0:
        at[block] -= 1
        if at[block] < first[block]:  # The block is left at its strongest, which bounds the rest.
            signals[FIRST_BLOCK + block, UP] = chances[spans[block, 0], UP]
            signals[FIRST_BLOCK + block, DOWN] = chances[spans[block, 0], DOWN]
            block -= 1
            continue
        row = rows[at[block]]
        paid[block + 1] = paid[block] + charges[row]
        total = paid[block + 1] + still_to_pay[block + 1]
        work -= 1
        if total >= best + reach:
            continue
        work -= len(gates)
        if work < 0 or is_set(flag):
            return designs[:0], losses[:0], totals[:0]
        signals[FIRST_BLOCK + block, UP] = chances[row, UP]
        signals[FIRST_BLOCK + block, DOWN] = chances[row, DOWN]
        propagate(gates, signals)
        loss = loss_from(signals[root, UP], signals[root, DOWN])
        total += weight * loss
        if total >= best + reach:
            continue
        if block + 1 < blocks:
            block += 1
            at[block] = first[block + 1]
            continue
        best = min(best, total)
        if count == most_designs:
            count = _keep_within(designs, losses, totals, count, best + reach)
            if count == most_designs:
                return designs[:0], losses[:0], totals[:0]
        for member in range(blocks):
            designs[count, member] = rows[at[member]]
        losses[count], totals[count] = loss, total
        count += 1
    count = _keep_within(designs, losses, totals, count, best + reach)
    return designs[:count], losses[:count], totals[:count]


@kernel
def _keep_within(designs: Ints, losses: Floats, totals: Floats, count: int, most: float) -> int:
    kept = 0
    for design in range(count):
        if totals[design] <= most:
            for block in range(designs.shape[1]):
                designs[kept, block] = designs[design, block]
            losses[kept], totals[kept] = losses[design], totals[design]
            kept += 1
    return kept
