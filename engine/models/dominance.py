"""Dropping the rows of a table that another row beats in every column."""

from math import inf

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, Ints
from ninefold.engine.core.kernel import is_set, kernel

# Comparisons to spend on one call. A dominated row that slips through costs time, not truth.
_EFFORT = 100_000_000


@kernel
def undominated(keys: Floats, start: Ints, flag: Flag) -> tuple[Ints, Ints]:
    """Filter each group of rows `start[g]:start[g + 1]`, where less is better in each column.

    Returns the rows kept, each group sorted by its first column, and the groups' new starts.
    """
    count, width = keys.shape
    look_back = max(4, _EFFORT // max(count, 1))
    order, spare = np.empty(count, np.int64), np.empty(count, np.int64)
    for row in range(count):
        order[row] = row
    kept_start = np.zeros(len(start), np.int64)
    least = np.empty(width)
    kept = 0
    for group in range(len(start) - 1):
        _sort(keys, order, spare, start[group], start[group + 1], flag)
        for column in range(width):
            least[column] = inf
        for position in range(start[group], start[group + 1]):
            if is_set(flag):
                break
            row = order[position]
            sets_record = False
            for column in range(1, width):
                if keys[row, column] < least[column]:
                    least[column] = keys[row, column]
                    sets_record = True
            beaten = False
            if not sets_record:
                for earlier in range(kept - 1, max(kept_start[group], kept - look_back) - 1, -1):
                    rival = order[earlier]
                    beaten = True
                    for column in range(1, width):
                        if keys[rival, column] > keys[row, column]:
                            beaten = False
                            break
                    if beaten:
                        break
            if not beaten:
                order[kept] = row
                kept += 1
        kept_start[group + 1] = kept
    return order[:kept], kept_start


@kernel
def _sort(keys: Floats, order: Ints, spare: Ints, begin: int, end: int, flag: Flag) -> None:
    """A stable lexicographic merge sort of `order[begin:end]`; numpy's cannot be stopped."""
    last = keys.shape[1] - 1
    run = 1
    while run < end - begin and not is_set(flag):
        for low in range(begin, end, 2 * run):
            middle, high = min(low + run, end), min(low + 2 * run, end)
            left, right = low, middle
            for position in range(low, high):
                take_left = right == high
                if left < middle and right < high:
                    a, b, column = order[left], order[right], 0
                    while column < last and keys[a, column] == keys[b, column]:
                        column += 1
                    take_left = keys[a, column] <= keys[b, column]
                if take_left:
                    spare[position] = order[left]
                    left += 1
                else:
                    spare[position] = order[right]
                    right += 1
        for position in range(begin, end):
            order[position] = spare[position]
        run *= 2
