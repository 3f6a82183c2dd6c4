"""Series and parallel reduction of the diagram's graph."""

from collections import Counter, deque
from dataclasses import dataclass, field

from ninefold.engine.project.data import IN, OUT, Diagram
from ninefold.engine.structure.bdd import ALWAYS, FIRST_BLOCK, NEVER

SOURCE, SINK = 0, 1


@dataclass
class Graph:
    """Node v passes when `signals[v]` does and `needs[v]` of its inputs pass.

    Neighbours are dicts used as ordered sets, which keeps the drawing's order. A node that needs
    more than one input is a vote, and its signal is ALWAYS.
    """

    signals: list[int]
    needs: list[int]
    inputs: list[dict[int, None]]
    outputs: list[dict[int, None]]
    first_gate: int
    gates: list[tuple[int, int, int]] = field(default_factory=list)

    def link(self, source: int, target: int) -> None:
        if source != target:  # A loop does not feed itself.
            self.outputs[source][target] = None
            self.inputs[target][source] = None

    def unlink(self, source: int, target: int) -> None:
        del self.outputs[source][target], self.inputs[target][source]

    def inner_nodes(self) -> list[int]:
        return [node for node in range(2, len(self.signals)) if self.inputs[node]]


def graph_of(diagram: Diagram) -> Graph:
    """Of a checked diagram: its ends, its blocks and then its junctions."""
    physical = {block.name: FIRST_BLOCK + i for i, block in enumerate(diagram.physical_blocks)}
    originals = diagram.originals()
    names = [IN, OUT, *(node.name for node in diagram.nodes)]
    graph = Graph(
        signals=[ALWAYS, ALWAYS]
        + [physical[originals[block.name]] for block in diagram.blocks]
        + [ALWAYS] * len(diagram.junctions),
        needs=[1] * (2 + len(diagram.blocks)) + [junction.k for junction in diagram.junctions],
        inputs=[{} for _ in names],
        outputs=[{} for _ in names],
        first_gate=FIRST_BLOCK + len(physical),
    )
    number = {name: node for node, name in enumerate(names)}
    for source, target in diagram.links:
        graph.link(number[source], number[target])
    return graph


def reduce_series_and_parallel(graph: Graph) -> None:
    """Turn all that is in series or parallel into gates."""
    _Reducer(graph).run()


class _Reducer:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._copies = Counter(graph.signals)
        self._queue = deque(range(2, len(graph.signals)))
        self._queued = set(self._queue) | {SOURCE, SINK}
        self._twins: dict[tuple[frozenset[int], frozenset[int]], int] = {}

    def run(self) -> None:
        while self._queue:
            node = self._queue.popleft()
            self._queued.remove(node)
            self._drop_needless_links(node)
            if not self._graph.outputs[node] or (
                len(self._graph.inputs[node]) < self._graph.needs[node]
            ):
                self._remove(node)
            elif self._graph.needs[node] == 1 and self._stands_alone(node):
                _ = self._bypass(node) or self._join_series(node) or self._join_parallel(node)

    def _stands_alone(self, node: int) -> bool:
        """Whether the node's signal is independent of every other node's."""
        signal = self._graph.signals[node]
        return signal == ALWAYS or self._copies[signal] <= 1

    def _feeds_vote(self, node: int) -> bool:
        return any(self._graph.needs[target] > 1 for target in self._graph.outputs[node])

    def _revisit(self, *nodes: int) -> None:
        for node in nodes:
            if node not in self._queued:
                self._queued.add(node)
                self._queue.append(node)

    def _cut(self, source: int, target: int) -> None:
        self._graph.unlink(source, target)
        self._revisit(source, target)

    def _remove(self, node: int) -> None:
        for source in list(self._graph.inputs[node]):
            self._cut(source, node)
        for target in list(self._graph.outputs[node]):
            self._cut(node, target)

    def _drop_needless_links(self, node: int) -> None:
        graph = self._graph
        if SOURCE in graph.inputs[node]:
            if graph.needs[node] > 1:
                graph.needs[node] -= 1
                self._cut(SOURCE, node)
                self._revisit(*graph.inputs[node])
            else:
                for source in [other for other in graph.inputs[node] if other != SOURCE]:
                    self._cut(source, node)
        if SINK in graph.outputs[node]:
            for target in [other for other in graph.outputs[node] if other != SINK]:
                self._cut(node, target)

    def _bypass(self, node: int) -> bool:
        """Take out a junction that only fans in or only fans out."""
        graph = self._graph
        sources, targets = graph.inputs[node], graph.outputs[node]
        if graph.signals[node] != ALWAYS or min(len(sources), len(targets)) > 1:
            return False
        if self._feeds_vote(node):
            return False
        for source in sources:
            for target in targets:
                graph.link(source, target)
        self._remove(node)
        return True

    def _join_series(self, node: int) -> bool:
        """Merge with a neighbour where one link is all that leaves one and enters the other."""
        graph = self._graph
        if len(graph.outputs[node]) == 1 and self._merge(node, next(iter(graph.outputs[node]))):
            return True
        return len(graph.inputs[node]) == 1 and self._merge(next(iter(graph.inputs[node])), node)

    def _merge(self, before: int, after: int) -> bool:
        graph = self._graph
        if before == SOURCE or after == SINK:
            return False
        if len(graph.outputs[before]) > 1 or len(graph.inputs[after]) > 1:
            return False
        if not all(graph.needs[node] == 1 and self._stands_alone(node) for node in (before, after)):
            return False
        first, second = graph.signals[before], graph.signals[after]
        joined = (
            max(first, second) if ALWAYS in (first, second) else self._gate(second, first, NEVER)
        )
        graph.signals[after] = joined
        for source in graph.inputs[before]:
            graph.link(source, after)
        self._remove(before)
        return True

    def _join_parallel(self, node: int) -> bool:
        """Absorb a node that has the same inputs and outputs."""
        graph = self._graph
        place = frozenset(graph.inputs[node]), frozenset(graph.outputs[node])
        twin = self._twins.get(place, node)
        self._twins[place] = node
        if twin == node or (frozenset(graph.inputs[twin]), frozenset(graph.outputs[twin])) != place:
            return False
        if self._feeds_vote(node):
            return False
        first, second = graph.signals[twin], graph.signals[node]
        graph.signals[node] = (
            ALWAYS if ALWAYS in (first, second) else self._gate(second, ALWAYS, first)
        )
        self._remove(twin)
        self._revisit(node)
        return True

    def _gate(self, test: int, then: int, otherwise: int) -> int:
        self._graph.gates.append((test, then, otherwise))
        return self._graph.first_gate + len(self._graph.gates) - 1
