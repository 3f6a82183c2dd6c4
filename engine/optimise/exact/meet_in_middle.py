"""The two halves of a meet-in-the-middle search: lists of combinations of moves.

A move changes one group from its Lagrangian best row to another. A move or a state is a row of
floats: the change in each use, the change in value, and the reduced cost. A state has two more
columns, for tracing its moves. Lists stay sorted by their uses, an order that adding a move
keeps, so states that differ only in the last use meet, and the dominated ones are dropped.
"""

from math import inf

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats, Ints, SmallInts
from ninefold.engine.core.kernel import is_set, kernel

# Columns, counted from the number of resources.
VALUE, COST, TRAIL, PENDING = range(4)
# Trail entries: the entry before, and the move.
BEFORE, MOVE = range(2)
NO_TRAIL = -1
# A test is on one column, times a slope, and the reduced cost, times a weight.
COLUMN, SLOPE, WEIGHT = range(3)
_MOST_TRAIL = 24_000_000


@kernel
def build_halves(
    start: Ints, moves: Floats, tests: Floats, ceilings: Floats, capacity: int, flag: Flag
) -> tuple[Floats, Floats, SmallInts, int, int]:
    """Grow one list from the first groups and one from the last, always the shorter next.

    A whole combination x is of use only if each of the `tests` reads no more than its ceiling. The
    first is on the reduced cost alone. A list stops growing at `capacity`.
    Returns the lists, their trails, and the range of groups that neither took.
    """
    groups, width = len(start) - 1, moves.shape[1]
    relief = np.zeros((groups, len(tests)))  # The most by which a group can lower each test.
    allowed = np.empty((2, len(tests)))
    for test in range(len(tests)):
        ceiling = ceilings[test]
        for group in range(groups):
            for move in range(start[group], start[group + 1]):
                change = tests[test, SLOPE] * moves[move, int(tests[test, COLUMN])]
                change += tests[test, WEIGHT] * moves[move, width - 2 + COST]
                relief[group, test] = max(relief[group, test], -change)
            ceiling += relief[group, test]
        allowed[0, test] = allowed[1, test] = ceiling
    low = np.zeros((1, width + 2))
    low[0, width - 2 + TRAIL] = low[0, width - 2 + PENDING] = NO_TRAIL
    high = low.copy()
    trails, used = np.empty((1024, 2), np.int32), 0
    first, last = 0, groups
    low_is_full = high_is_full = False
    while first < last and not (low_is_full and high_is_full) and not is_set(flag):
        side = 0 if high_is_full or (not low_is_full and len(low) <= len(high)) else 1
        group = first if side == 0 else last - 1
        remaining = np.empty(len(tests))
        for test in range(len(tests)):
            remaining[test] = allowed[side, test] - relief[group, test]
        states = low if side == 0 else high
        states, fits = _extend(
            states, moves, start[group], start[group + 1], tests, remaining, capacity, flag
        )
        if not fits or used + len(states) > _MOST_TRAIL:
            low_is_full, high_is_full = low_is_full or side == 0, high_is_full or side == 1
            continue
        if used + len(states) > len(trails):
            longer = np.empty((min(2 * (used + len(states)), _MOST_TRAIL), 2), np.int32)
            for entry in range(used):
                longer[entry, BEFORE], longer[entry, MOVE] = (
                    trails[entry, BEFORE],
                    trails[entry, MOVE],
                )
            trails = longer
        trail, pending = width - 2 + TRAIL, width - 2 + PENDING
        for state in range(len(states)):
            if states[state, pending] != NO_TRAIL:
                trails[used, BEFORE], trails[used, MOVE] = (
                    states[state, trail],
                    states[state, pending],
                )
                states[state, trail], states[state, pending] = used, NO_TRAIL
                used += 1
        for test in range(len(tests)):
            allowed[side, test] = remaining[test]
        if side == 0:
            low, first = states, first + 1
        else:
            high, last = states, last - 1
    return low, high, trails, first, last


@kernel
def _extend(
    states: Floats,
    moves: Floats,
    first_move: int,
    end_move: int,
    tests: Floats,
    allowed: Floats,
    capacity: int,
    flag: Flag,
) -> tuple[Floats, bool]:
    """The states with none or one of a group's moves, and whether they fit the capacity."""
    width = moves.shape[1]
    cost = width - 2 + COST
    most = len(states)
    for move in range(first_move, end_move):
        if is_set(flag) or most > 2 * capacity:
            break
        for state in range(len(states)):
            most += states[state, cost] + moves[move, cost] <= allowed[0]
    runs = np.empty((min(most, 2 * capacity), width + 2))
    ends = np.zeros(end_move - first_move + 2, np.int64)
    size, count = 0, 0
    for move in range(first_move - 1, end_move):
        share = 1.0 if move >= first_move else 0.0
        shift = moves[max(move, first_move)]
        for state in range(len(states)):
            if states[state, cost] + share * shift[cost] > allowed[0]:
                continue
            if size == len(runs) or is_set(flag):
                return states, False
            for column in range(width):
                runs[size, column] = states[state, column] + share * shift[column]
            passes, own_cost = True, runs[size, cost]
            for test in range(1, len(tests)):
                reading = tests[test, SLOPE] * runs[size, int(tests[test, COLUMN])]
                if reading + tests[test, WEIGHT] * own_cost > allowed[test]:
                    passes = False
                    break
            if passes:
                runs[size, width] = states[state, width]
                runs[size, width + 1] = move if share else NO_TRAIL
                size += 1
        if size > ends[count]:
            count += 1
            ends[count] = size
    merged = np.empty((size if count > 1 else 0, width + 2))
    while count > 1:
        if is_set(flag):
            return states, False
        size, begin = 0, 0
        for run in range(0, count, 2):
            middle, end = ends[run + 1], ends[min(run + 2, count)]
            size = _merge(runs, begin, middle, end, merged, size)
            begin, ends[run // 2 + 1] = end, size
        runs, merged, count = merged, runs, (count + 1) // 2
    return runs[:size], size <= capacity


@kernel
def _merge(runs: Floats, left: int, middle: int, end: int, merged: Floats, size: int) -> int:
    """Merge two sorted runs onto the end of `merged`, less the states that are dominated."""
    width = runs.shape[1]
    value = width - 4 + VALUE
    right, begin = middle, size
    least = inf
    while left < middle or right < end:
        take_left = right == end
        if left < middle and right < end:
            column = 0
            while column < value and runs[left, column] == runs[right, column]:
                column += 1
            take_left = runs[left, column] <= runs[right, column]
        state = left if take_left else right
        left, right = left + take_left, right + (not take_left)
        for column in range(value - 1 if size > begin else 0):
            if runs[state, column] != merged[size - 1, column]:
                least = inf
                break
        if runs[state, value] < least:
            least = runs[state, value]
            for column in range(width):
                merged[size, column] = runs[state, column]
            size += 1
    return size
