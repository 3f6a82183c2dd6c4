"""Finding the best pair of states, one from each half, with a k-d tree over one half."""

from math import inf

import numpy as np

from ninefold.engine.core.arrays import Flag, Floats
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.optimise.exact.meet_in_middle import COST, VALUE

_LEAF = 12


@kernel
def build_tree(states: Floats, weights: Floats, flag: Flag) -> Floats:
    """Reorder `states` into a balanced k-d tree, split where the weighted uses spread most.

    Node i has the children 2i and 2i + 1, each with half of its states. Returns a row a node: the
    least of each use, of value and of reduced cost; then the most of each use.
    """
    resources, depth = len(weights), 0
    while len(states) > _LEAF << depth:
        depth += 1
    boxes = np.empty((2 << depth, 2 * resources + 2))
    spans = np.empty((2 << depth, 2), np.int64)
    spans[1, 0], spans[1, 1] = 0, len(states)
    for node in range(1, 1 << depth):
        if is_set(flag):
            return boxes
        begin, end = spans[node, 0], spans[node, 1]
        axis, widest = 0, -1.0
        for resource in range(resources):
            least, most = inf, -inf
            for state in range(begin, end, 1 + (end - begin) // 24):
                least, most = (
                    min(least, states[state, resource]),
                    max(most, states[state, resource]),
                )
            if (most - least) * weights[resource] > widest:
                axis, widest = resource, (most - least) * weights[resource]
        middle = (begin + end) // 2
        _select(states, begin, end - 1, middle, axis)
        spans[2 * node, 0], spans[2 * node, 1] = begin, middle
        spans[2 * node + 1, 0], spans[2 * node + 1, 1] = middle, end
    for node in range((2 << depth) - 1, 0, -1):
        for column in range(resources + 2):
            least, most = inf, -inf
            if node >> depth:
                for state in range(spans[node, 0], spans[node, 1]):
                    least, most = (
                        min(least, states[state, column]),
                        max(most, states[state, column]),
                    )
            else:
                least = min(boxes[2 * node, column], boxes[2 * node + 1, column])
                if column < resources:
                    upper = resources + 2 + column
                    most = max(boxes[2 * node, upper], boxes[2 * node + 1, upper])
            boxes[node, column] = least
            if column < resources:
                boxes[node, resources + 2 + column] = most
    return boxes


@kernel
def _select(states: Floats, low: int, high: int, rank: int, axis: int) -> None:
    """Hoare's quickselect: afterwards no state before `rank` is above one after it."""
    while low < high:
        a, b, c = states[low, axis], states[(low + high) // 2, axis], states[high, axis]
        pivot = max(min(a, b), min(max(a, b), c))
        left, right = low, high
        while left <= right:
            while states[left, axis] < pivot:
                left += 1
            while states[right, axis] > pivot:
                right -= 1
            if left <= right:
                for column in range(states.shape[1]):
                    held = states[left, column]
                    states[left, column], states[right, column] = states[right, column], held
                left, right = left + 1, right - 1
        if right < rank:
            low = left
        if rank < left:
            high = right


@kernel
def best_pair(
    queries: Floats,
    states: Floats,
    boxes: Floats,
    room: Floats,
    prices: Floats,
    most_cost: float,
    to_beat: float,
    flag: Flag,
) -> tuple[float, int, int]:
    """The pair of least value below `to_beat` whose use is within `room`, and its two rows.

    Queries whose reduced cost exceeds `most_cost` are skipped. The rows are −1 if there is none.
    """
    resources = len(room)
    value, cost, first_leaf = resources + VALUE, resources + COST, len(boxes) // 2
    best_query = best_state = -1
    left, stack = np.empty(resources), np.empty((80, 3), np.int64)
    for query in range(len(queries)):
        if is_set(flag):
            break
        if queries[query, cost] > most_cost:
            continue
        for resource in range(resources):
            left[resource] = room[resource] - queries[query, resource]
        wanted = to_beat - queries[query, value]
        node, begin, end, height = 1, 0, len(states), 0
        while True:
            # A state's value is its reduced cost less its priced use.
            floor = boxes[node, cost] if boxes[node, value] < wanted else inf
            for resource in range(resources):
                if boxes[node, resource] > left[resource]:
                    floor = inf
                floor -= prices[resource] * min(
                    left[resource], boxes[node, resources + 2 + resource]
                )
            if floor < wanted and node < first_leaf:
                middle = (begin + end) // 2
                stack[height, 0], stack[height, 1], stack[height, 2] = 2 * node, begin, middle
                node, begin, height = 2 * node + 1, middle, height + 1
                continue
            for state in range(begin, end if floor < wanted else begin):
                better = states[state, value] < wanted
                for resource in range(resources):
                    better &= states[state, resource] <= left[resource]
                if better:
                    wanted, best_query, best_state = states[state, value], query, state
                    to_beat = queries[query, value] + wanted
            if not height:
                break
            height -= 1
            node, begin, end = stack[height, 0], stack[height, 1], stack[height, 2]
    return to_beat, best_query, best_state
