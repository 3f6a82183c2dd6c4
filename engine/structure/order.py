"""The order in which the nodes of a graph are decided. It sets the decision diagram's size."""

import heapq
from collections import defaultdict
from collections.abc import Callable

from ninefold.engine.structure.bdd import ALWAYS
from ninefold.engine.structure.reduction import SINK, SOURCE, Graph

# An order that is thought to give fewer states than this, for each node, is taken at once.
_GOOD_ENOUGH = 500


def best_order(graph: Graph) -> list[int]:
    """Of a few cheap orders, the one with the narrowest frontiers."""
    sweeps: list[Callable[[Graph], list[int]]] = [_breadth_first, _branch_by_branch, _greedy]
    best: list[int] = []
    least = float("inf")
    for sweep in sweeps:
        order = _arranged(graph, sweep(graph))
        states = _estimated_states(graph, order)
        if states < least:
            best, least = order, states
        if least <= _GOOD_ENOUGH * len(order):
            break
    return best


def _breadth_first(graph: Graph) -> list[int]:
    seen, queue = {SOURCE, SINK}, [SOURCE]
    for node in queue:
        for target in graph.outputs[node]:
            if target not in seen:
                seen.add(target)
                queue.append(target)
    return queue[1:]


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


def _arranged(graph: Graph, sweep: list[int]) -> list[int]:
    """Put mirrors beside their first copy, and each junction after the blocks next to it."""
    copies = defaultdict(list)
    rank = {node: position for position, node in enumerate(sweep)}
    junctions = []
    for node in dict.fromkeys(sweep + graph.inner_nodes()):
        if graph.signals[node] == ALWAYS:
            junctions.append(node)
        else:
            copies[graph.signals[node]].append(node)
    place = {}
    for nodes in copies.values():
        place.update(dict.fromkeys(nodes, (rank.get(nodes[0], len(sweep) + nodes[0]), 0)))
    blocks = dict(place)
    for node in junctions:
        near = [blocks[v][0] for v in (*graph.inputs[node], *graph.outputs[node]) if v in blocks]
        place[node] = (max(near, default=rank.get(node, len(sweep))), 1)
    return sorted(place, key=place.__getitem__)


def _estimated_states(graph: Graph, order: list[int]) -> float:
    """Σ 2^(bits of state): a bit for each node that may be fed, more for one that may feed back."""
    position = {node: index for index, node in enumerate(order)}
    change = [0.0] * (len(order) + 1)
    for node, index in position.items():
        fed_from = [position[source] for source in graph.inputs[node] if source != SOURCE]
        if fed_from and (first := min(fed_from)) < index:
            change[first] += 1
            change[index] -= 1
        first = min((position.get(target, index) for target in graph.outputs[node]), default=index)
        settled = min(max(fed_from, default=index), index)
        if first < settled:
            change[first] += 1
            change[settled] -= 1
    total = bits = 0.0
    for step in change:
        bits += step
        total += 2.0 ** min(bits, 900)
    return total
