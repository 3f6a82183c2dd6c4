"""A diagram with capacities as gates: the least flow in series, and the sum in parallel.

Where no series or parallel step is left, the network is split on a block without a capacity,
which either passes or does not. That is the factoring method.
"""

from collections import Counter, defaultdict
from collections.abc import Collection
from typing import NamedTuple

from ninefold.engine.core.control import Control
from ninefold.engine.project.data import IN, OUT, Diagram
from ninefold.engine.structure.bdd import ALWAYS, FIRST_BLOCK, NEVER

_MOST_SPLITS = 3_000
_MOST_NESTED_SPLITS = 300
_SOURCE, _SINK = 0, 1


class Vote(NamedTuple):
    k: int
    inputs: tuple[int, ...]


# A BDD's gate, whose test has no capacity unless it is a series or parallel pair; or a vote.
Gate = tuple[int, int, int] | Vote


class Network(NamedTuple):
    """Signals are numbered as in a BDD."""

    gates: list[Gate]
    root: int


class NotSeriesParallel(Exception):
    """Its text says why."""


class _Graph:
    """Each node has a signal, and needs `k` of its inputs."""

    def __init__(self, nodes: dict[int, tuple[int, int]], links: Collection[tuple[int, int]]):
        self.nodes = dict(nodes)
        self.before: dict[int, set[int]] = {node: set() for node in nodes}
        self.after: dict[int, set[int]] = {node: set() for node in nodes}
        for source, target in links:
            self.link(source, target)

    def link(self, source: int, target: int) -> None:
        if source not in (target, _SINK) and target != _SOURCE:
            self.after[source].add(target)
            self.before[target].add(source)

    def unlink(self, source: int, target: int) -> None:
        self.after[source].discard(target)
        self.before[target].discard(source)

    def remove(self, node: int) -> None:
        for source in self.before.pop(node):
            self.after[source].discard(node)
        for target in self.after.pop(node):
            self.before[target].discard(node)
        del self.nodes[node]

    def links(self) -> frozenset[tuple[int, int]]:
        return frozenset((a, b) for a, targets in self.after.items() for b in targets)

    def inner(self) -> list[int]:
        return [node for node in self.nodes if node > _SINK]

    def is_vote(self, node: int) -> bool:
        return self.nodes[node][1] > 1

    def feeds_vote(self, node: int) -> bool:
        return any(map(self.is_vote, self.after[node]))

    def fed(self) -> list[int]:
        """The nodes that can pass, nearest the source first."""
        order, inputs = [_SOURCE], Counter[int]()
        for node in order:
            for target in sorted(self.after[node]):
                inputs[target] += 1
                if inputs[target] == self.nodes[target][1]:
                    order.append(target)
        return order

    def prune(self) -> None:
        fed = set(self.fed())
        useful, seen = [_SINK], {_SINK}
        for node in useful:
            found = (self.before[node] & fed) - seen
            seen |= found
            useful += found
        for node in self.inner():
            if node not in seen or _SINK not in fed:
                self.remove(node)


def flow_network(diagram: Diagram, sized: Collection[int], control: Control) -> Network:
    """`sized` are the places, among its physical blocks, of those that have or hold a capacity."""
    places = {block.name: place for place, block in enumerate(diagram.physical_blocks)}
    numbers = {name: i for i, name in enumerate((IN, OUT, *(n.name for n in diagram.nodes)))}
    nodes = {_SOURCE: (ALWAYS, 1), _SINK: (ALWAYS, 1)}
    for name, original in diagram.originals().items():
        if name != original and places[original] in sized:
            raise NotSeriesParallel(f'"{original}" has a capacity and a mirror')
        nodes[numbers[name]] = FIRST_BLOCK + places[original], 1
    nodes |= {numbers[junction.name]: (ALWAYS, junction.k) for junction in diagram.junctions}
    builder = _Builder(FIRST_BLOCK + len(places), {FIRST_BLOCK + x for x in sized}, control)
    root = builder.signal_of(_Graph(nodes, [(numbers[a], numbers[b]) for a, b in diagram.links]), 0)
    return Network(builder.gates, root)


class _Builder:
    def __init__(self, first_gate: int, sized: set[int], control: Control) -> None:
        self._first_gate, self._sized, self._control = first_gate, sized, control
        self.gates: list[Gate] = []
        self._signals: dict[Gate, int] = {}
        self._known: dict[object, int] = {}

    def _gate(self, gate: Gate) -> int:
        if gate not in self._signals:
            self._signals[gate] = signal = self._first_gate + len(self.gates)
            self.gates.append(gate)
            if self._sized.intersection(gate.inputs if isinstance(gate, Vote) else gate):
                self._sized.add(signal)
        return self._signals[gate]

    def _series(self, first: int, second: int) -> int:
        if ALWAYS in (first, second):
            return first if second == ALWAYS else second
        return self._gate((first, second, NEVER))

    def _parallel(self, first: int, second: int) -> int:
        return ALWAYS if ALWAYS in (first, second) else self._gate((first, ALWAYS, second))

    def signal_of(self, graph: _Graph, depth: int) -> int:
        self._control.check()
        while True:
            graph.prune()
            if _SINK in graph.after[_SOURCE]:
                return ALWAYS
            if len(inner := graph.inner()) <= 1:
                return graph.nodes[inner[0]][0] if inner else NEVER
            counts = Counter(signal for signal, _ in graph.nodes.values())
            mirrored = {signal for signal, n in counts.items() if n > 1 and signal != ALWAYS}
            steps = _splice, _drop_detours, _feed_the_sure
            if not (self._merge(graph, mirrored) or any(step(graph) for step in steps)):
                break
        key = frozenset(graph.nodes.items()), graph.links()
        if key not in self._known:
            if len(self._known) > _MOST_SPLITS or depth > _MOST_NESTED_SPLITS:
                raise NotSeriesParallel("the diagram round the capacities is too meshed")
            self._known[key] = self._split(graph, depth)
        return self._known[key]

    def _split(self, graph: _Graph, depth: int) -> int:
        signals = (graph.nodes[node][0] for node in graph.fed())
        test = next((s for s in signals if s != ALWAYS and s not in self._sized), None)
        if test is None:
            raise NotSeriesParallel("the capacities do not combine in series and parallel")
        nodes = [node for node, (signal, _) in graph.nodes.items() if signal == test]
        passing = _Graph(
            graph.nodes | {n: (ALWAYS, graph.nodes[n][1]) for n in nodes}, graph.links()
        )
        for node in nodes:
            graph.remove(node)
        then, otherwise = self.signal_of(passing, depth + 1), self.signal_of(graph, depth + 1)
        return then if then == otherwise else self._gate((test, then, otherwise))

    def _merge(self, graph: _Graph, mirrored: set[int]) -> bool:
        """Whether any nodes were in series, in parallel, or the inputs of a vote."""
        nodes, size = graph.nodes, len(graph.nodes)

        def is_free(node: int) -> bool:
            return node > _SINK and nodes[node][0] not in mirrored and not graph.is_vote(node)

        twins = defaultdict(list)
        for node in filter(is_free, graph.inner()):
            twins[frozenset(graph.before[node]), frozenset(graph.after[node])].append(node)
        for first, *others in twins.values():
            vote = next(iter(graph.after[first]), _SINK)
            inputs = [nodes[node][0] for node in (first, *others)]
            if not graph.feeds_vote(first):
                for signal in inputs[1:]:
                    nodes[first] = self._parallel(nodes[first][0], signal), 1
            elif graph.after[first] == {vote} and graph.before[vote] == {first, *others}:
                nodes[first] = self._gate(Vote(nodes[vote][1], tuple(inputs))), 1
                nodes[vote] = nodes[vote][0], 1
                return _remove_all(graph, others)
            else:
                continue
            _remove_all(graph, others)
        for node in graph.inner():
            while node in nodes and is_free(node) and len(graph.after[node]) == 1:
                (following,) = graph.after[node]
                if not is_free(following) or len(graph.before[following]) > 1:
                    break
                nodes[node] = self._series(nodes[node][0], nodes[following][0]), 1
                for target in graph.after[following]:
                    graph.link(node, target)
                graph.remove(following)
        return len(nodes) < size


def _remove_all(graph: _Graph, nodes: list[int]) -> bool:
    for node in nodes:
        graph.remove(node)
    return True


def _splice(graph: _Graph) -> bool:
    """Take out nodes that always pass, but for the inputs of votes, which count."""
    size = len(graph.nodes)
    for node in graph.inner():
        if graph.nodes[node] == (ALWAYS, 1) and not graph.feeds_vote(node):
            for source in list(graph.before[node]):
                for target in list(graph.after[node]):
                    graph.link(source, target)
            graph.remove(node)
    return len(graph.nodes) < size


def _feed_the_sure(graph: _Graph) -> bool:
    """A node that always passes, and has enough such inputs, may as well hang on the source."""
    sure = {node for node in graph.after[_SOURCE] if graph.nodes[node] == (ALWAYS, 1)} | {_SOURCE}
    for node in graph.inner():
        (signal, k), inputs = graph.nodes[node], graph.before[node]
        if signal == ALWAYS and len(inputs & sure) >= k and inputs != {_SOURCE}:
            for source in list(inputs):
                graph.unlink(source, node)
            graph.link(_SOURCE, node)
            graph.nodes[node] = ALWAYS, 1
            return True
    return False


def _drop_detours(graph: _Graph) -> bool:
    """Drop a link that gives only what its target can have, or its source can do, without it."""
    for source, target in sorted(graph.links()):
        if graph.is_vote(target) or graph.feeds_vote(target):
            continue
        has_supply = _SOURCE in graph.before[target] or (
            graph.before[source] - {target} <= graph.before[target] - {source}
        )
        has_outlet = _SINK in graph.after[source] or (
            graph.after[target] - {source} <= graph.after[source] - {target}
        )
        if (has_supply and source != _SOURCE) or (has_outlet and target != _SINK):
            graph.unlink(source, target)
            return True
    return False
