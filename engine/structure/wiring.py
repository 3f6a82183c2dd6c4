"""A graph as arrays, for the kernels."""

from collections.abc import Collection, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Ints
from ninefold.engine.structure.bdd import ALWAYS
from ninefold.engine.structure.reduction import Graph


class Wiring(NamedTuple):
    """Node v's inputs are `inputs[input_start[v] : input_start[v + 1]]`. Likewise its outputs."""

    input_start: Ints
    inputs: Ints
    output_start: Ints
    outputs: Ints
    signals: Ints
    needs: Ints


def wiring_of(graph: Graph) -> Wiring:
    return Wiring(
        *_packed(graph.inputs),
        *_packed(graph.outputs),
        np.array(graph.signals, np.int64),
        np.array(graph.needs, np.int64),
    )


def _packed(neighbours: Sequence[Collection[int]]) -> tuple[Ints, Ints]:
    starts = np.fromiter(accumulate(map(len, neighbours), initial=0), np.int64)
    return starts, np.fromiter(chain.from_iterable(neighbours), np.int64)


def with_counters(graph: Graph, order: list[int]) -> tuple[Graph, list[int]]:
    """Each vote as a counter that feeds a plain junction, and the order with the counters in it.

    A counter comes once everything upstream of it is decided, so a loop cannot feed itself.
    """
    decided_by: dict[int, int] = {}  # The last position of anything upstream.
    for position in range(len(order) - 1, -1, -1):
        queue = [order[position]]
        for node in queue:
            fresh = [target for target in graph.outputs[node] if target not in decided_by]
            decided_by.update(dict.fromkeys(fresh, position))
            queue += fresh
    place = {node: (position, 0) for position, node in enumerate(order)}
    last_copy = {graph.signals[node]: position for position, node in enumerate(order)}
    votes = [node for node in order if graph.needs[node] > 1]
    counters = {vote: counter for counter, vote in enumerate(votes, len(graph.signals))}
    counted = Graph(
        graph.signals + [ALWAYS] * len(votes),
        [1] * len(graph.needs) + [graph.needs[vote] for vote in votes],
        graph.inputs + [graph.inputs[vote] for vote in votes],
        [{counters.get(target, target): None for target in targets} for targets in graph.outputs],
        graph.first_gate,
    )
    for vote, counter in counters.items():
        counted.inputs[vote] = {counter: None}
        counted.outputs.append({vote: None})
        position = decided_by[vote]
        signal = graph.signals[order[position]]
        place[counter] = (position if signal == ALWAYS else last_copy[signal], 1)
    return counted, sorted(place, key=place.__getitem__)
