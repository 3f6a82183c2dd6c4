"""The logic of a diagram without loops: its structure function, as and, or and vote gates.

A node passes if its immediate dominator does, and so does the part between them. Taking that
common factor out gives back the series and parallel nesting with which the diagram was drawn.
"""

from ninefold.engine.core.control import Control
from ninefold.engine.core.logic import FALSE, Logic
from ninefold.engine.structure.reduction import SINK, SOURCE, Graph
from ninefold.engine.structure.too_large import TooLarge

# Many links that leap along a chain can give a gate for each pair of its nodes.
_MOST_GATES = 500_000


def structure_function(graph: Graph, control: Control) -> tuple[Logic, int] | None:
    """The logic of a graph that is not reduced, and its root. None if it has a loop.

    Raises TooLarge.
    """
    order = _downstream_order(graph)
    if order is None:
        return None
    logic = Logic(graph.first_gate)
    rank, dominator = {SOURCE: 0}, {SOURCE: SOURCE}
    # What must hold for a node to pass, beyond its dominator's passing.
    own: dict[int, tuple[int, ...]] = {}
    stretches: dict[tuple[int, int], int] = {}

    def stretch(start: int, end: int) -> int:
        """What must hold for `end` to pass, beyond the passing of `start`, which dominates it."""
        path = []
        while end != start and (start, end) not in stretches:
            path.append(end)
            end = dominator[end]
        factors = [] if end == start else [stretches[start, end]]
        for node in reversed(path):
            factors += own[node]
            if len(graph.outputs[node]) > 1:  # Others may come this way too.
                stretches[start, node] = logic.all_of(factors)
                factors = [stretches[start, node]]
        return logic.all_of(factors)

    for node in order:
        sources = [source for source in graph.inputs[node] if source in rank]
        if len(sources) < graph.needs[node]:
            continue
        rank[node] = len(rank)
        if len(sources) == 1:
            dominator[node], own[node] = sources[0], (graph.signals[node],)
            continue
        control.check()
        if len(logic.gates) > _MOST_GATES:
            raise TooLarge(f"{_MOST_GATES:,} gates")
        dominator[node] = common = _common_dominator(sources, dominator, rank)
        ways = [stretch(common, source) for source in sources]
        own[node] = logic.at_least(graph.needs[node], ways), graph.signals[node]
    return logic, stretch(SOURCE, SINK) if SINK in rank else FALSE


def _common_dominator(nodes: list[int], dominator: dict[int, int], rank: dict[int, int]) -> int:
    common, passed = nodes[0], set()
    for node in nodes:
        while node != common and node not in passed:
            if rank[node] > rank[common]:
                passed.add(node)
                node = dominator[node]
            else:
                passed.add(common)
                common = dominator[common]
    return common


def _downstream_order(graph: Graph) -> list[int] | None:
    """The nodes that lead to `out`, each after its inputs."""
    finished, entered = {SOURCE: None}, {SINK}
    stack = [(SINK, iter(graph.inputs[SINK]))]
    while stack:
        for source in stack[-1][1]:
            if source not in finished:
                if source in entered:
                    return None
                entered.add(source)
                stack.append((source, iter(graph.inputs[source])))
                break
        else:
            finished[stack.pop()[0]] = None
    return list(finished)[1:]
