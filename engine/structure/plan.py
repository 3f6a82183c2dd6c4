"""The plan for building a decision diagram: which bits of the state each step touches.

Nodes are eliminated one by one. If a node is up, each node that links to it takes over its links.
What is left to know after some steps is a bit matrix over the nodes at the frontier: a row for
each that links into the eliminated part, and a column for each that it links to. Row 0 is `in`,
and column 0 is `out`. A node holds its row and column only while it is at the frontier.

A vote is split into a port (a column) for each input, a counter, and a junction that the counter
feeds.
"""

from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Flag, Ints, Words
from ninefold.engine.core.kernel import kernel
from ninefold.engine.structure.bdd import ALWAYS
from ninefold.engine.structure.reduction import SINK, SOURCE
from ninefold.engine.structure.too_large import TooLarge
from ninefold.engine.structure.wiring import Wiring

NONE = -1
# Of frontiers and counters, over all levels. It bounds the plan's own memory.
_MOST_ENTRIES = 8_000_000
# A step eliminates a node. Its ranges index `slots`: the rows that link to it, then its columns.
TESTED, ROW, COLUMN, FED, FIRST_ROW, FIRST_COLUMN, END = range(7)
# A frontier entry is a node that has a row. A relay never fails; a sealed one has no inputs left.
OWN_ROW, OWN_COLUMN, IS_RELAY, IS_SEALED = range(4)
# A counter of a vote. At its last level it is wiped, since its slots will be handed out again.
MASK, WORD, NEEDS, FEEDS, IS_LAST = range(5)
# A level tests one signal. The first three columns end its ranges, which begin in the row above.
STEPS, FRONTIER, COUNTERS, MORE_FEEDS = range(4)


class Plan(NamedTuple):
    levels: Ints
    steps: Ints
    slots: Ints
    frontier: Ints
    counters: Ints
    port_masks: Words
    rows: int
    words: int  # Per row. The counters follow the rows, a word each.


def make_plan(wiring: Wiring, order: Ints) -> tuple[Plan, Ints, int]:
    """The plan, the signal that each level tests, and the words in a state. Raises TooLarge.

    Each node of the wiring that needs several inputs is a counter.
    """
    tables, tested, rows, counter_words = _plan(wiring, order)
    if rows == NONE:
        raise TooLarge(f"{_MOST_ENTRIES:,} open links in all")
    words = tables[-1].shape[1]
    return Plan(*tables, rows, words), tested, rows * words + counter_words


@kernel
def _take(slot_of: Ints, holder: int, is_taken: Flag) -> int:
    """The holder's slot, or else the lowest that is free."""
    if slot_of[holder] == NONE:
        slot = 1
        while is_taken[slot]:
            slot += 1
        slot_of[holder], is_taken[slot] = slot, 1
    return slot_of[holder]


@kernel
def _release(slot: int, is_taken: Flag) -> int:
    if slot != NONE:
        is_taken[slot] = 0
    return slot


@kernel
def _with_room(table: Ints, rows: int) -> Ints:
    if rows <= len(table):
        return table
    larger = np.empty((2 * rows, table.shape[1]), np.int64)
    for row in range(len(table)):
        for column in range(table.shape[1]):
            larger[row, column] = table[row, column]
    return larger


@kernel
def _plan(
    wiring: Wiring, order: Ints
) -> tuple[tuple[Ints, Ints, Ints, Ints, Ints, Words], Ints, int, int]:
    """The plan's tables, each level's signal, the rows (NONE past the limit), the counter words."""
    input_start, inputs, output_start, outputs, signals, needs = wiring
    count, links = len(signals), len(inputs)
    row_of, column_of, word_of = np.full(count, NONE), np.full(count, NONE), np.full(count, NONE)
    port_of, mask_of = np.full(links, NONE), np.full(count, NONE)
    rows_taken, words_taken = np.zeros(count + 2, np.uint8), np.zeros(count + 2, np.uint8)
    columns_taken, is_gone = np.zeros(count + links + 2, np.uint8), np.zeros(count, np.uint8)
    # An input from `in` is never counted off, so a node that it feeds is never sealed.
    inputs_left, feeds_left = np.empty(count, np.int64), output_start[SOURCE + 1]
    for node in range(count):
        inputs_left[node] = input_start[node + 1] - input_start[node]
    column_of[SINK], is_gone[SOURCE] = 0, 1
    with_rows, counting = np.empty(count, np.int64), np.empty(count, np.int64)
    levels, tested = np.zeros((len(order) + 1, 4), np.int64), np.empty(len(order), np.int64)
    steps, slots = np.zeros((len(order), 7), np.int64), np.empty(2 * links, np.int64)
    frontier, counters = np.empty((0, 4), np.int64), np.empty((0, 5), np.int64)
    levels[0, MORE_FEEDS], tested[0] = 1, signals[order[0]]
    level = slot = open_rows = open_counters = masks = most_row = most_column = most_word = 0

    for step in range(len(order)):
        node = order[step]
        steps[step, FIRST_ROW] = slot
        for link in range(input_start[node], input_start[node + 1]):
            source = inputs[link]
            if source == SOURCE:
                steps[step, FED] = 1
                feeds_left -= 1
            elif not is_gone[source]:
                if row_of[source] == NONE:
                    with_rows[open_rows] = source
                    open_rows += 1
                slots[slot] = _take(row_of, source, rows_taken)
                most_row = max(most_row, slots[slot])
                slot += 1
        steps[step, FIRST_COLUMN] = slot
        for link in range(output_start[node], output_start[node + 1]):
            target = outputs[link]
            inputs_left[target] -= 1
            if needs[target] > 1:
                for port in range(input_start[target], input_start[target + 1]):
                    most_column = max(most_column, _take(port_of, port, columns_taken))
                    if inputs[port] == node:
                        slots[slot] = port_of[port]
                if mask_of[target] == NONE:
                    mask_of[target], counting[open_counters] = masks, target
                    masks, open_counters = masks + 1, open_counters + 1
                    most_word = max(most_word, _take(word_of, target, words_taken))
                    most_column = max(most_column, _take(column_of, target, columns_taken))
                slot += 1
            elif not is_gone[target]:
                slots[slot] = _take(column_of, target, columns_taken)
                most_column = max(most_column, slots[slot])
                slot += 1
        steps[step, END], steps[step, TESTED], is_gone[node] = slot, signals[node] != ALWAYS, 1
        steps[step, ROW] = _release(row_of[node], rows_taken)
        steps[step, COLUMN] = _release(column_of[node], columns_taken)
        _release(word_of[node], words_taken)
        for port in range(input_start[node], input_start[node + 1]):
            _release(port_of[port], columns_taken)

        # A counter starts a level, since it must be up to date before it is eliminated.
        following = order[step + 1] if step + 1 < len(order) else SINK
        is_tested_anew = signals[following] != ALWAYS and signals[following] != tested[level]
        if not (following == SINK or needs[following] > 1 or is_tested_anew):
            continue
        open_rows = _without_gone(with_rows, open_rows, is_gone)
        open_counters = _without_gone(counting, open_counters, is_gone)
        first_entry, first_counter = levels[level, FRONTIER], levels[level, COUNTERS]
        if first_entry + first_counter > _MOST_ENTRIES:
            most_row = NONE - 1
            break
        frontier = _with_room(frontier, first_entry + open_rows)
        for index in range(open_rows):
            held, entry = with_rows[index], first_entry + index
            frontier[entry, OWN_ROW], frontier[entry, OWN_COLUMN] = row_of[held], column_of[held]
            frontier[entry, IS_RELAY] = signals[held] == ALWAYS
            frontier[entry, IS_SEALED] = inputs_left[held] == 0 and needs[held] == 1
        counters = _with_room(counters, first_counter + open_counters)
        for index in range(open_counters):
            held, entry = counting[index], first_counter + index
            counters[entry, MASK], counters[entry, WORD] = mask_of[held], word_of[held] - 1
            counters[entry, NEEDS], counters[entry, FEEDS] = needs[held], column_of[held]
            counters[entry, IS_LAST] = held == following
        level += 1
        levels[level, STEPS], levels[level, MORE_FEEDS] = step + 1, feeds_left > 0
        levels[level, FRONTIER] = first_entry + open_rows
        levels[level, COUNTERS] = first_counter + open_counters
        if following != SINK:
            tested[level] = signals[following]

    port_masks = np.zeros((masks, most_column // 64 + 1), np.uint64)
    for node in range(count):
        for port in range(input_start[node], input_start[node + 1]):
            if port_of[port] != NONE:
                port_masks[mask_of[node], port_of[port] >> 6] |= bit(port_of[port])
    tables = levels, steps, slots, frontier, counters, port_masks
    return tables, tested[:level], most_row + 1, most_word


@kernel
def _without_gone(nodes: Ints, count: int, is_gone: Flag) -> int:
    """Close up the first `count` nodes. Returns how many are left."""
    kept = 0
    for index in range(count):
        if not is_gone[nodes[index]]:
            nodes[kept] = nodes[index]
            kept += 1
    return kept


@kernel
def bit(column: int) -> np.uint64:
    """Within its word."""
    return np.uint64(1) << np.uint64(column & 63)
