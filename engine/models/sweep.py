"""The losses of every (n, r) of a family, in constant time each.

A family is one block with one component and one strategy. Its up weight (see `birth_death`)
has two parts. Where all r crews are busy, the weights do not depend on n, so each r keeps a
running sum. The r states with an idle crew sum to the last of those weights times a factor that
follows from the factor for r − 1.
"""

from math import inf

import numpy as np
from msgspec import Struct

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.models.birth_death import down_weight, failure_load, loss_of, up_weight


class Family(Struct, frozen=True):
    """The kernels get these as rows of floats, with the columns below."""

    odds: float
    k: int
    dormant: float
    keeps_failing: bool
    lowest_n: int
    highest_n: int
    lowest_r: int
    highest_r: int
    fully_crewed: bool
    floor: float = 0.0


ODDS, K, DORMANT, KEEPS_FAILING, LOWEST_N, HIGHEST_N, LOWEST_R, HIGHEST_R = range(8)
FULLY_CREWED, FLOOR = range(8, len(Family.__struct_fields__))
# Its uses, each a row of resources: per unit, per crew, once if a unit waits; and the most in all.
PER_UNIT, PER_CREW, ONCE, ROOM = range(4)
# The columns of an option.
FAMILY, N, R = range(3)


@kernel
def sweep(
    families: Floats, uses: Floats, options: Ints, keys: Floats, flag: Flag
) -> tuple[int, Ints]:
    """Fill `options`, and `keys` with each one's loss and use.

    Left out are options that exceed the room, gain nothing from their last unit, or have more
    units or crews than one whose loss is at most the family's floor.
    Returns the count, or −1 if they do not fit; and how many each family has.
    """
    counts = np.zeros(len(families), np.int64)
    size = 0
    for index in range(len(families)):
        if families[index, FULLY_CREWED]:
            end = _sweep_units(families[index], uses[index], options, keys, size, flag)
        else:
            end = _sweep_crews(families[index], uses[index], options, keys, size, flag)
        for row in range(size, end):
            options[row, FAMILY] = index
        counts[index] = end - size
        size = end
        if size == len(options):
            return -1, counts
    return size, counts


@kernel
def _write(use: Floats, k: int, n: int, r: int, option: Ints, key: Floats) -> bool:
    """Write an option but for its loss, and say whether it is within the room."""
    option[N], option[R] = n, r
    for resource in range(use.shape[1]):
        amount = n * use[PER_UNIT, resource] + r * use[PER_CREW, resource]
        if n > k:
            amount += use[ONCE, resource]
        if amount > use[ROOM, resource]:
            return False
        key[1 + resource] = amount
    return True


@kernel
def _sweep_units(
    family: Floats, use: Floats, options: Ints, keys: Floats, size: int, flag: Flag
) -> int:
    """Each n with as many crews as can work."""
    odds, k, keeps_failing = family[ODDS], int(family[K]), family[KEEPS_FAILING] > 0
    previous = -1.0
    for n in range(int(family[LOWEST_N]), int(family[HIGHEST_N]) + 1):
        useful = n if keeps_failing else n - k + 1
        r = max(int(family[LOWEST_R]), min(useful, int(family[HIGHEST_R])))
        if size == len(options) or is_set(flag):
            break
        if not _write(use, k, n, r, options[size], keys[size]):
            break
        up = up_weight(odds, k, family[DORMANT], n, r)
        if up <= previous and (r <= n - k or up == 0.0):
            break
        previous = up
        keys[size, 0] = loss_of(up, down_weight(odds, k, keeps_failing, n, r))
        size += 1
        if keys[size - 1, 0] <= family[FLOOR]:
            break
    return size


@kernel
def _sweep_crews(
    family: Floats, use: Floats, options: Ints, keys: Floats, size: int, flag: Flag
) -> int:
    """Each n with each r. The odds must be above 0 and finite."""
    odds, k, dormant = family[ODDS], int(family[K]), family[DORMANT]
    keeps_failing, lowest_r = family[KEEPS_FAILING] > 0, int(family[LOWEST_R])
    highest_r = int(min(family[HIGHEST_R], max(family[HIGHEST_N], lowest_r)))
    # Per r: how many units the running sum covers, its last weight, the sum, the last up weight.
    columns = np.empty((highest_r + 1, 4))
    started = lowest_r - 1
    for n in range(int(family[LOWEST_N]), int(family[HIGHEST_N]) + 1):
        can_work = n - k + 1
        factor, factor_crews = 0.0, 0
        improving = False
        for r in range(
            lowest_r, min(highest_r, max(lowest_r, n if keeps_failing else can_work)) + 1
        ):
            if size == len(options) or is_set(flag):
                return size
            if not _write(use, k, n, r, options[size], keys[size]):
                highest_r = r - 1
                break
            if r > started:
                columns[r, 0], columns[r, 1], columns[r, 2], columns[r, 3] = k - 1, 1.0, 0.0, -inf
                started = r
            busy = min(r, can_work)
            while factor_crews < busy:
                factor_crews += 1
                load = failure_load(odds, k, dormant, n - factor_crews + 1)
                factor = factor_crews / load * (1.0 + factor)
            while columns[r, 0] < n - busy:
                columns[r, 0] += 1
                columns[r, 1] *= r / failure_load(odds, k, dormant, int(columns[r, 0]))
                columns[r, 2] += columns[r, 1]
            up = columns[r, 2] + columns[r, 1] * factor
            if up <= columns[r, 3] and r < can_work:
                continue
            columns[r, 3], improving = up, True
            keys[size, 0] = loss_of(up, down_weight(odds, k, keeps_failing, n, r))
            size += 1
            if keys[size - 1, 0] <= family[FLOOR]:
                highest_r = r - 1
                break
        if not improving:
            break
    return size
