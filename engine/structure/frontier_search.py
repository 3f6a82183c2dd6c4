"""Builds the decision diagram that a `Plan` describes, level by level.

Frontier-based search (Sekine, Imai and Tani, 1995), here for directed graphs with votes.
"""

import numpy as np

from ninefold.engine.core.arrays import Flag, Ints, SmallInts, Words
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.structure.bdd import ALWAYS, NEVER, OTHERWISE, TEST, THEN
from ninefold.engine.structure.plan import (
    COLUMN,
    COUNTERS,
    END,
    FED,
    FEEDS,
    FIRST_COLUMN,
    FIRST_ROW,
    FRONTIER,
    IS_LAST,
    IS_RELAY,
    IS_SEALED,
    MASK,
    MORE_FEEDS,
    NEEDS,
    NONE,
    OWN_COLUMN,
    OWN_ROW,
    ROW,
    STEPS,
    TESTED,
    WORD,
    Plan,
    bit,
)

# A child is NEVER, ALWAYS, or _FIRST_STATE plus its place in the next level.
_FIRST_STATE = 2
_ONE = np.uint64(1)
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


@kernel
def _table_bits(entries: int) -> int:
    bits = 4
    while 1 << bits < 2 * entries:
        bits += 1
    return bits


@kernel
def expand(
    plan: Plan, level: int, states: Words, is_tested: bool, flag: Flag
) -> tuple[Words, SmallInts]:
    """The distinct states after a level; and each old state's child when down, and when up."""
    count, size = states.shape
    words, rows, steps, slots = plan.words, plan.rows, plan.steps, plan.slots
    begin, end = plan.levels[level], plan.levels[level + 1]
    must_settle = end[FRONTIER] > begin[FRONTIER] or end[COUNTERS] > begin[COUNTERS]
    following = np.empty((2 * count, size), np.uint64)
    children = np.empty((count, 2), np.int32)
    bits = _table_bits(2 * count)
    table = np.zeros(1 << bits, np.int32)
    state, passed_on = np.empty(size, np.uint64), np.empty(words, np.uint64)
    found = 0
    for parent in range(count):
        if is_set(flag):
            break
        for up in range(0 if is_tested else 1, 2):
            for word in range(size):
                state[word] = states[parent, word]
            for step in range(begin[STEPS], end[STEPS]):
                row, column = steps[step, ROW], steps[step, COLUMN]
                for word in range(words):
                    passed_on[word] = 0
                    if row != NONE:
                        passed_on[word], state[row * words + word] = state[row * words + word], 0
                passes = up == 1 or not steps[step, TESTED]
                if passes:
                    for slot in range(steps[step, FIRST_COLUMN], steps[step, END]):
                        passed_on[slots[slot] >> 6] |= bit(slots[slot])
                if column != NONE:
                    passed_on[column >> 6] &= ~bit(column)
                    for other in range(0, rows * words, words):
                        if state[other + (column >> 6)] & bit(column):
                            state[other + (column >> 6)] ^= bit(column)
                            for word in range(words if passes else 0):
                                state[other + word] |= passed_on[word]
                for word in range(words if passes else 0):
                    if steps[step, FED]:
                        state[word] |= passed_on[word]
                    for slot in range(steps[step, FIRST_ROW], steps[step, FIRST_COLUMN]):
                        state[slots[slot] * words + word] |= passed_on[word]
            if must_settle:
                _settle(plan, level, state)

            fed = np.uint64(0)
            for word in range(words):
                fed |= state[word]
            if state[0] & _ONE:
                child = ALWAYS
            elif not fed and not end[MORE_FEEDS]:
                child = NEVER
            else:
                mixed = np.uint64(0)
                for word in range(size):
                    mixed = np.multiply(mixed ^ (mixed >> np.uint64(29)) ^ state[word], _SCRAMBLE)
                cell = np.int64(mixed >> np.uint64(64 - bits))
                while True:
                    child = table[cell]
                    if not child:
                        for word in range(size):
                            following[found, word] = state[word]
                        child = table[cell] = _FIRST_STATE + found
                        found += 1
                        break
                    word = 0
                    while word < size and following[child - _FIRST_STATE, word] == state[word]:
                        word += 1
                    if word == size:
                        break
                    cell = (cell + 1) & (len(table) - 1)
            children[parent, up] = child
        if not is_tested:
            children[parent, 0] = children[parent, 1]
    return following[:found], children


@kernel
def expand_one_word(plan: Plan, level: int, states: Words) -> tuple[Words, SmallInts]:
    """`expand` where a state is only the nodes that are fed, as in most meshes without loops."""
    count, steps, slots = len(states), plan.steps, plan.slots
    first_step, last_step = plan.levels[level, STEPS], plan.levels[level + 1, STEPS]
    outcomes = np.empty((2, count), np.uint64)
    for up in range(2):
        for parent in range(count):
            outcomes[up, parent] = states[parent, 0]
        for step in range(first_step, last_step):
            own = np.uint64(0) if steps[step, COLUMN] == NONE else bit(steps[step, COLUMN])
            passed_on, is_fed = np.uint64(0), steps[step, FED] != 0
            if up == 1 or not steps[step, TESTED]:
                for slot in range(steps[step, FIRST_COLUMN], steps[step, END]):
                    passed_on |= bit(slots[slot])
            for parent in range(count):
                state = outcomes[up, parent]
                outcomes[up, parent] = state & ~own | passed_on if is_fed or state & own else state
    following, children = np.empty((2 * count, 1), np.uint64), np.empty((count, 2), np.int32)
    bits = _table_bits(2 * count)
    table, found = np.zeros(1 << bits, np.int32), 0
    may_be_fed = plan.levels[level + 1, MORE_FEEDS] != 0
    for parent in range(count):
        for up in range(2):
            state = outcomes[up, parent]
            if state & _ONE:
                children[parent, up] = ALWAYS
            elif not state and not may_be_fed:
                children[parent, up] = NEVER
            else:
                cell = np.int64(np.multiply(state, _SCRAMBLE) >> np.uint64(64 - bits))
                while table[cell] and following[table[cell] - _FIRST_STATE, 0] != state:
                    cell = (cell + 1) & (len(table) - 1)
                if not table[cell]:
                    following[found, 0], table[cell] = state, _FIRST_STATE + found
                    found += 1
                children[parent, up] = table[cell]
    return following[:found], children


@kernel
def _settle(plan: Plan, level: int, state: Words) -> None:
    """Draw every conclusion that needs no further test, so that equal futures look equal."""
    words, frontier, counters = plan.words, plan.frontier, plan.counters
    matrix = plan.rows * words
    first, last = plan.levels[level, FRONTIER], plan.levels[level + 1, FRONTIER]
    fired = True
    while fired:
        for entry in range(first, last):
            own, column = frontier[entry, OWN_ROW] * words, frontier[entry, OWN_COLUMN]
            if frontier[entry, IS_RELAY] and column != NONE:
                for other in range(0, matrix, words):
                    if state[other + (column >> 6)] & bit(column):
                        for word in range(words):
                            state[other + word] |= state[own + word]
        for other in range(words, matrix, words):
            for word in range(words):
                state[other + word] &= ~state[word]
        fired = False
        for counter in range(plan.levels[level, COUNTERS], plan.levels[level + 1, COUNTERS]):
            ports, feeds = counters[counter, MASK], counters[counter, FEEDS]
            count = np.int64(state[matrix + counters[counter, WORD]])
            for word in range(words):
                arrived = state[word] & plan.port_masks[ports, word]
                state[word] ^= arrived
                while arrived:
                    arrived &= arrived - _ONE
                    count += 1
            state[matrix + counters[counter, WORD]] = count
            if count >= counters[counter, NEEDS] and not state[feeds >> 6] & bit(feeds):
                state[feeds >> 6] |= bit(feeds)
                fired = True
    for counter in range(plan.levels[level, COUNTERS], plan.levels[level + 1, COUNTERS]):
        ports, feeds = counters[counter, MASK], counters[counter, FEEDS]
        if counters[counter, IS_LAST] or state[feeds >> 6] & bit(feeds):
            state[matrix + counters[counter, WORD]] = 0
            for other in range(0, matrix, words):
                for word in range(words):
                    state[other + word] &= ~plan.port_masks[ports, word]
    for entry in range(first, last):
        own, column = frontier[entry, OWN_ROW] * words, frontier[entry, OWN_COLUMN]
        spent = frontier[entry, IS_SEALED] != 0
        if column != NONE:
            state[own + (column >> 6)] &= ~bit(column)
            for other in range(0, matrix if spent else 0, words):
                spent = spent and not state[other + (column >> 6)] & bit(column)
            if frontier[entry, IS_RELAY] and state[column >> 6] & bit(column):
                spent = True
        for word in range(words if spent else 0):
            state[own + word] = 0


@kernel
def reduce(
    children: SmallInts, level_start: Ints, tested: Ints, first_gate: int, flag: Flag
) -> tuple[SmallInts, int]:
    """Merge the states that have the same future. Returns the gates, from the bottom, and root."""
    gates = np.empty((len(children), 3), np.int32)
    signals = np.empty(len(children), np.int32)
    count = 0
    for level in range(len(tested) - 1, -1, -1):
        below = level_start[level + 1] - _FIRST_STATE
        bits = _table_bits(level_start[level + 1] - level_start[level])
        table = np.zeros(1 << bits, np.int32)
        for state in range(level_start[level], level_start[level + 1]):
            if is_set(flag):
                return gates[:0], NEVER
            down, up = children[state, 0], children[state, 1]
            down = down if down < _FIRST_STATE else signals[below + down]
            up = up if up < _FIRST_STATE else signals[below + up]
            if down == up:
                signals[state] = up
                continue
            mixed = np.multiply(np.uint64(down) << np.uint64(32) | np.uint64(up), _SCRAMBLE)
            cell = np.int64(mixed >> np.uint64(64 - bits))
            while table[cell]:
                gate = table[cell] - first_gate
                if gates[gate, THEN] == up and gates[gate, OTHERWISE] == down:
                    break
                cell = (cell + 1) & (len(table) - 1)
            if not table[cell]:
                gates[count, TEST] = tested[level]
                gates[count, THEN], gates[count, OTHERWISE] = up, down
                table[cell] = first_gate + count
                count += 1
            signals[state] = table[cell]
    return gates[:count], int(signals[0])
