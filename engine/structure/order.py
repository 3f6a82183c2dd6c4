"""The order in which the nodes of a graph are decided. It sets the decision diagram's size."""

import heapq
from collections.abc import Iterator

import numpy as np

from ninefold.engine.core.arrays import Ints
from ninefold.engine.core.kernel import kernel
from ninefold.engine.structure.bdd import ALWAYS
from ninefold.engine.structure.reduction import SINK, SOURCE, Graph
from ninefold.engine.structure.wiring import Wiring

# An order that is thought to give fewer states than this, for each node, is taken at once.
_GOOD_ENOUGH = 500
_MOST_BITS = 900  # Keeps the estimate within a float.
_UNSEEN = -1


def best_order(graph: Graph, wiring: Wiring) -> Ints:
    """Of a few cheap orders, the one with the narrowest frontiers."""
    tried = []
    for sweep in _sweeps(graph, wiring):
        order = _arranged(wiring, sweep)
        states = _estimated_states(wiring, order)
        if states <= _GOOD_ENOUGH * len(order):
            return order
        tried.append((states, order))
    return min(tried, key=lambda pair: pair[0])[1]


def _sweeps(graph: Graph, wiring: Wiring) -> Iterator[Ints]:
    yield _breadth_first(wiring.output_start, wiring.outputs)
    yield np.array(_branch_by_branch(graph), np.int64)
    yield np.array(_greedy(graph), np.int64)


@kernel
def _breadth_first(output_start: Ints, outputs: Ints) -> Ints:
    is_seen, queue = np.zeros(len(output_start), np.uint8), np.empty(len(output_start), np.int64)
    is_seen[SOURCE] = is_seen[SINK] = 1
    queue[0], done, count = SOURCE, 0, 1
    while done < count:
        for link in range(output_start[queue[done]], output_start[queue[done] + 1]):
            if not is_seen[outputs[link]]:
                is_seen[outputs[link]], queue[count] = 1, outputs[link]
                count += 1
        done += 1
    return queue[1:count]


def _branch_by_branch(graph: Graph) -> list[int]:
    """Depth first from `out` against the links, each node after its inputs."""
    order, seen = [], {SOURCE, SINK}
    stack = [(SINK, iter(graph.inputs[SINK]))]
    while stack:
        sources = stack[-1][1]
        source = next((other for other in sources if other not in seen), None)
        if source is None:
            order.append(stack.pop()[0])
        else:
            seen.add(source)
            stack.append((source, iter(graph.inputs[source])))
    return order[:-1]


def _greedy(graph: Graph) -> list[int]:
    """Next, the node of the frontier that widens it least, and of those the oldest."""
    near = [
        (graph.inputs[v] | graph.outputs[v]).keys() - {SOURCE, SINK}
        for v in range(len(graph.signals))
    ]
    unseen = [len(nodes) for nodes in near]
    age: dict[int, int] = {}
    heap: list[tuple[int, int, int]] = []
    order: dict[int, None] = {}

    def see(node: int) -> None:
        age[node] = len(age)
        heapq.heappush(heap, (unseen[node], age[node], node))
        for other in near[node]:
            unseen[other] -= 1
            if other in age and other not in order:
                heapq.heappush(heap, (unseen[other], age[other], other))

    for first in sorted(graph.outputs[SOURCE].keys() - {SINK}, key=unseen.__getitem__):
        if first not in age:
            see(first)
        while heap:
            node = heapq.heappop(heap)[2]
            if node not in order:
                order[node] = None
                for other in sorted(near[node] - age.keys()):
                    see(other)
    return list(order)


@kernel
def _arranged(wiring: Wiring, sweep: Ints) -> Ints:
    """Put mirrors beside their first copy, and each junction after the blocks next to it.

    The nodes that the sweep missed come last.
    """
    input_start, inputs, output_start, outputs, signals, _ = wiring
    nodes, rank = np.empty(len(signals), np.int64), np.full(len(signals), _UNSEEN)
    count = highest_signal = 0
    for node in sweep:
        nodes[count], rank[node] = node, count
        count += 1
    for node in range(SINK + 1, len(signals)):
        highest_signal = max(highest_signal, signals[node])
        if rank[node] == _UNSEEN and input_start[node] < input_start[node + 1]:
            nodes[count], rank[node] = node, count
            count += 1
    first_copy = np.full(highest_signal + 1, _UNSEEN)
    for position in range(count - 1, -1, -1):
        first_copy[signals[nodes[position]]] = position
    first_copy[ALWAYS] = _UNSEEN
    # A counting sort, with two places a position: one for blocks, and the next for junctions.
    places, starts = np.empty(count, np.int64), np.zeros(2 * count + 1, np.int64)
    for position in range(count):
        node = nodes[position]
        place = 2 * first_copy[signals[node]]
        if signals[node] == ALWAYS:
            last = _UNSEEN
            for link in range(input_start[node], input_start[node + 1]):
                last = max(last, first_copy[signals[inputs[link]]])
            for link in range(output_start[node], output_start[node + 1]):
                last = max(last, first_copy[signals[outputs[link]]])
            place = 2 * (position if last == _UNSEEN else last) + 1
        places[position] = place
        starts[place + 1] += 1
    for place in range(2 * count):
        starts[place + 1] += starts[place]
    order = np.empty(count, np.int64)
    for position in range(count):
        order[starts[places[position]]] = nodes[position]
        starts[places[position]] += 1
    return order


@kernel
def _estimated_states(wiring: Wiring, order: Ints) -> float:
    """Σ 2^(bits of state): a bit for each node that may be fed, more for one that may feed back."""
    input_start, inputs, output_start, outputs, signals, _ = wiring
    position, change = np.full(len(signals), len(order)), np.zeros(len(order) + 1, np.int64)
    for index in range(len(order)):
        position[order[index]] = index
    for index in range(len(order)):
        node, first, last = order[index], index, _UNSEEN
        for link in range(input_start[node], input_start[node + 1]):
            if inputs[link] != SOURCE:
                first, last = min(first, position[inputs[link]]), max(last, position[inputs[link]])
        change[first] += 1
        change[index] -= 1
        first = settled = index if last == _UNSEEN else min(last, index)
        for link in range(output_start[node], output_start[node + 1]):
            first = min(first, position[outputs[link]])
        change[first] += 1
        change[settled] -= 1
    total, bits = 0.0, 0
    for index in range(len(change)):
        bits += change[index]
        total += 2.0 ** min(bits, _MOST_BITS)
    return total
