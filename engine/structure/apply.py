"""Builds a decision diagram by combining two at a time: Bryant's apply, for and and or.

A program lists the steps. Its values are NEVER, ALWAYS, the variables from the top level down, and
then each step's result. Nodes are unique, each is stored after its children, and those that no
later step needs are collected whenever the store is full.
"""

import numpy as np

from ninefold.engine.core.arrays import Flag, SmallInts
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.structure.bdd import ALWAYS, FIRST_BLOCK, NEVER, OTHERWISE, TEST, THEN

# Each operation is coded as the constant that decides it.
AND, OR = NEVER, ALWAYS
OPERATION, LEFT, RIGHT = range(3)
# A node is a gate whose TEST is a level, and the next node with the same hash.
_NEXT = 3
# A frame of the stack: two operands, their top level, and the result where that variable passes.
_FIRST, _SECOND, _LEVEL, _HIGH = range(4)
UNFINISHED = -1
_FIRST_ROOM = 1 << 12
_SCRAMBLE, _STRIDE = np.uint64(0x9E3779B97F4A7C15), 40_503


@kernel
def _cell(first: int, second: int, third: int, cells: int) -> np.int64:
    mixed = np.multiply(np.uint64(first) << np.uint64(32) | np.uint64(second), _SCRAMBLE)
    return (np.int64(mixed >> np.uint64(36)) + np.int64(third) * _STRIDE) & (cells - 1)


@kernel
def run_program(
    program: SmallInts, levels: int, most_nodes: int, most_work: int, flag: Flag
) -> tuple[SmallInts, int]:
    """The last step's nodes, and its root; or UNFINISHED, past a limit.

    Work is counted in nodes made or looked up.
    """
    first_step = FIRST_BLOCK + levels
    last_use = np.zeros(first_step + len(program), np.int32)
    for step in range(len(program)):
        last_use[program[step, LEFT]] = last_use[program[step, RIGHT]] = step
    values = np.arange(first_step + len(program)).astype(np.int32)
    room = _FIRST_ROOM
    while room < 4 * first_step:
        room *= 2
    nodes = np.zeros((room, 4), np.int32)
    nodes[NEVER, TEST] = nodes[ALWAYS, TEST] = levels
    for level in range(levels):
        nodes[FIRST_BLOCK + level, TEST], nodes[FIRST_BLOCK + level, THEN] = level, ALWAYS
    count, work, step = first_step, 0, 0
    stack = np.empty((levels + 1, 4), np.int32)
    while True:
        heads = _chained(nodes, count)
        memo = np.zeros((room // 2, 4), np.int32)
        while step < len(program):
            left, right = values[program[step, LEFT]], values[program[step, RIGHT]]
            result, count, done = _apply(
                program[step, OPERATION], left, right, nodes, count, heads, memo, stack,
                most_work - work, flag,
            )  # fmt: skip
            work += done
            if result == UNFINISHED:
                break
            values[first_step + step] = result
            step += 1
        if step == len(program):
            count = _collect(nodes, count, values[-1:], np.ones(1, np.int32), 0)
            return nodes[:count], values[-1]
        if work >= most_work or is_set(flag):
            return nodes[:0], UNFINISHED
        count = _collect(nodes, count, values[: first_step + step], last_use, step)
        if 4 * room <= most_nodes and room < 1 << 18:
            room *= 4
        elif 2 * room <= most_nodes:
            room *= 2
        elif 2 * count > room or done > room // 2:
            return nodes[:0], UNFINISHED
        if room > len(nodes):
            larger = np.empty((room, 4), np.int32)
            for node in range(count):
                for column in range(3):
                    larger[node, column] = nodes[node, column]
            nodes = larger


@kernel
def as_gates(
    nodes: SmallInts, root: int, tested: SmallInts, first_gate: int
) -> tuple[SmallInts, int]:
    """The nodes as gates that test each level's signal, from the bottom level up; and the root."""
    places = np.zeros(len(tested) + 1, np.int32)
    for node in range(FIRST_BLOCK, len(nodes)):
        places[nodes[node, TEST]] += 1
    count = 0
    for level in range(len(tested) - 1, -1, -1):
        count, places[level] = count + places[level], count
    gates, signals = np.empty((count, 3), np.int32), np.empty(len(nodes), np.int32)
    signals[NEVER], signals[ALWAYS] = NEVER, ALWAYS
    for node in range(FIRST_BLOCK, len(nodes)):
        level = nodes[node, TEST]
        gate = places[level]
        places[level] += 1
        signals[node], gates[gate, TEST] = first_gate + gate, tested[level]
        gates[gate, THEN] = signals[nodes[node, THEN]]
        gates[gate, OTHERWISE] = signals[nodes[node, OTHERWISE]]
    return gates, int(signals[root])


@kernel
def _chained(nodes: SmallInts, count: int) -> SmallInts:
    """The first node of each hash."""
    heads = np.zeros(len(nodes), np.int32)
    for node in range(FIRST_BLOCK, count):
        cell = _cell(nodes[node, THEN], nodes[node, OTHERWISE], nodes[node, TEST], len(heads))
        nodes[node, _NEXT], heads[cell] = heads[cell], node
    return heads


@kernel
def _collect(
    nodes: SmallInts, count: int, values: SmallInts, last_use: SmallInts, step: int
) -> int:
    """Close up the nodes of the values that `step` or a later one uses. Returns their number."""
    renamed = np.zeros(count, np.int32)
    for value in range(len(values)):
        if last_use[value] >= step:
            renamed[values[value]] = 1
    for node in range(count - 1, ALWAYS, -1):
        if renamed[node]:
            renamed[nodes[node, THEN]] = renamed[nodes[node, OTHERWISE]] = 1
    renamed[NEVER], renamed[ALWAYS], kept = NEVER, ALWAYS, FIRST_BLOCK
    for node in range(FIRST_BLOCK, count):
        if renamed[node]:
            renamed[node] = kept
            nodes[kept, TEST] = nodes[node, TEST]
            nodes[kept, THEN] = renamed[nodes[node, THEN]]
            nodes[kept, OTHERWISE] = renamed[nodes[node, OTHERWISE]]
            kept += 1
    for value in range(len(values)):
        values[value] = renamed[values[value]]
    return kept


@kernel
def _apply(
    operation: int,
    left: int,
    right: int,
    nodes: SmallInts,
    count: int,
    heads: SmallInts,
    memo: SmallInts,
    stack: SmallInts,
    most_work: int,
    flag: Flag,
) -> tuple[int, int, int]:
    """The result, or UNFINISHED; the new count of nodes; and the work done."""
    height = work = 0
    while True:
        first, second = min(left, right), max(left, right)
        if first <= ALWAYS:
            result = first if first == operation else second
        elif first == second:
            result = first
        else:
            cell = _cell(first, second, operation, len(memo))
            if memo[cell, 0] == first and memo[cell, 1] == second and memo[cell, 2] == operation:
                result = memo[cell, 3]
            else:
                level = min(nodes[first, TEST], nodes[second, TEST])
                stack[height, _FIRST], stack[height, _SECOND] = first, second
                stack[height, _LEVEL], stack[height, _HIGH] = level, UNFINISHED
                height += 1
                left = nodes[first, THEN] if nodes[first, TEST] == level else first
                right = nodes[second, THEN] if nodes[second, TEST] == level else second
                continue
        while height and stack[height - 1, _HIGH] != UNFINISHED:
            height -= 1
            work += 1
            if count == len(nodes) or work >= most_work or is_set(flag):
                return UNFINISHED, count, work
            level, high, low = stack[height, _LEVEL], stack[height, _HIGH], result
            if high != low:
                cell = _cell(high, low, level, len(heads))
                result = heads[cell]
                while result and not (
                    nodes[result, THEN] == high
                    and nodes[result, OTHERWISE] == low
                    and nodes[result, TEST] == level
                ):
                    result = nodes[result, _NEXT]
                if not result:
                    result = count
                    nodes[count, TEST], nodes[count, _NEXT] = level, heads[cell]
                    nodes[count, THEN], nodes[count, OTHERWISE] = high, low
                    heads[cell] = count
                    count += 1
            first, second = stack[height, _FIRST], stack[height, _SECOND]
            cell = _cell(first, second, operation, len(memo))
            memo[cell, 0], memo[cell, 1] = first, second
            memo[cell, 2], memo[cell, 3] = operation, result
        if not height:
            return result, count, work
        stack[height - 1, _HIGH] = result
        first, second = stack[height - 1, _FIRST], stack[height - 1, _SECOND]
        level = stack[height - 1, _LEVEL]
        left = nodes[first, OTHERWISE] if nodes[first, TEST] == level else first
        right = nodes[second, OTHERWISE] if nodes[second, TEST] == level else second
