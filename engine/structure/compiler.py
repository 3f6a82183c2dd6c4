"""From a diagram's links to its BDD."""

import numpy as np

from ninefold.engine.core.arrays import Flag, Ints, SmallInts
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.project.data import Diagram
from ninefold.engine.project.problems import refusal
from ninefold.engine.structure.bdd import (
    ALWAYS,
    FIRST_BLOCK,
    NEVER,
    OTHERWISE,
    TEST,
    THEN,
    Bdd,
    pruned,
)
from ninefold.engine.structure.frontier_search import expand, reduce
from ninefold.engine.structure.order import best_order
from ninefold.engine.structure.plan import Plan, make_plan
from ninefold.engine.structure.reduction import SINK, SOURCE, Graph, reduced_graph

MOST_STATES = 12_000_000
# These two bound the memory of one level and the time of all, where states are wide.
_MOST_WORDS_A_LEVEL = 8_000_000
_MOST_WORDS = 250_000_000
_MOST_CORE_NODES = 20_000


def compile_diagram(diagram: Diagram, control: Control) -> Bdd:
    """The BDD of a checked project or assembly. Raises ProjectError if it is too large."""
    graph = reduced_graph(diagram)
    gates = np.array(graph.gates, np.int32).reshape(-1, 3)
    nodes = graph.inner_nodes()
    if SINK in graph.outputs[SOURCE]:
        root = ALWAYS
    elif not graph.inputs[SINK] or not graph.outputs[SOURCE]:
        root = NEVER
    elif len(nodes) == 1:
        root = graph.signals[nodes[0]]
    elif len(nodes) > _MOST_CORE_NODES:
        cause = f"has more than the limit of {_MOST_CORE_NODES:,} nodes outside series and parallel"
        raise refusal("diagram", None, "", cause)
    else:
        core, root = _decision_diagram(graph, control)
        gates = np.concatenate([gates, core])
    return pruned(graph.first_gate - FIRST_BLOCK, gates, root)


def _decision_diagram(graph: Graph, control: Control) -> tuple[SmallInts, int]:
    plan, tested, state_words = make_plan(graph, best_order(graph))
    most = min(MOST_STATES, _MOST_WORDS // state_words)
    widest = min(_MOST_WORDS_A_LEVEL // state_words, MOST_STATES // 8)
    signals = np.array(tested, np.int64)
    levels, level_start, width = _expand_all(plan, signals, state_words, most, widest, control.flag)
    control.check()
    if len(levels) < len(signals):
        raise _too_large(f"{widest:,} states at one step" if width > widest else f"{most:,} states")
    first_gate = graph.first_gate + len(graph.gates)
    gates, root = reduce(
        np.concatenate(levels),
        level_start,
        signals,
        first_gate,
        control.flag,
    )
    control.check()
    return _split_at_bottlenecks(gates, root, first_gate)


@kernel
def _expand_all(
    plan: Plan, signals: Ints, words: int, most: int, widest: int, flag: Flag
) -> tuple[list[SmallInts], Ints, int]:
    """Each level's children, until a limit is passed; where each starts; and the last width."""
    states, levels = np.zeros((1, words), np.uint64), []
    level_start = np.zeros(len(signals) + 1, np.int64)
    for level in range(len(signals)):
        level_start[level + 1] = level_start[level] + len(states)
        if level_start[level + 1] > most or len(states) > widest or is_set(flag):
            break
        states, children = expand(plan, level, states, signals[level] != ALWAYS, flag)
        levels.append(children)
    return levels, level_start, len(states)


def _too_large(limit: str) -> Exception:
    cause = (
        f"is too meshed to treat exactly: its decision diagram passes the limit of {limit}. "
        "Remove cross-links, or split it into parts"
    )
    return refusal("diagram", None, "", cause)


@kernel
def _split_at_bottlenecks(gates: SmallInts, root: int, first_gate: int) -> tuple[SmallInts, int]:
    """Where every way to ALWAYS goes through one gate, make what is above and below it a series.

    The solvers can then treat the parts apart. A gate that only repeats its test is bypassed.
    """
    count = len(gates)
    is_bottleneck = np.zeros(count, np.bool_)
    lowest, parts = root, 0
    for gate in range(count - 1, -1, -1):
        if lowest == first_gate + gate:
            is_bottleneck[gate] = True
            parts += 1
        for child in (gates[gate, THEN], gates[gate, OTHERWISE]):
            if child != NEVER:
                lowest = min(lowest, child)
    split = np.empty((count + parts, 3), np.int32)
    renamed = np.empty(count, np.int32)
    part_begins, size, whole = first_gate, 0, ALWAYS
    for gate in range(count):
        test = gates[gate, TEST]
        for pin in (THEN, OTHERWISE):
            child = gates[gate, pin]
            if child != NEVER:
                child = ALWAYS if child < part_begins else renamed[child - first_gate]
            split[size, pin] = child
        split[size, TEST] = test
        if split[size, THEN] == ALWAYS and split[size, OTHERWISE] == NEVER:
            renamed[gate] = test
        else:
            renamed[gate] = first_gate + size
            size += 1
        if is_bottleneck[gate]:
            part_begins = first_gate + gate + 1
            if whole == ALWAYS:
                whole = renamed[gate]
            else:
                split[size, TEST], split[size, THEN] = renamed[gate], whole
                split[size, OTHERWISE] = NEVER
                whole = first_gate + size
                size += 1
    return split[:size], whole if count else root
