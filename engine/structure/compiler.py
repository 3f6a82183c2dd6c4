"""From a diagram's links to its BDD.

A mesh is built by frontier search, after series and parallel reduction. A diagram with many mirrors
or votes and no loops, as a fault tree gives, is built from its logic. Each method is the other's
second chance.
"""

import numpy as np

from ninefold.engine.core.arrays import Flag, Ints, SmallInts
from ninefold.engine.core.control import Control
from ninefold.engine.core.kernel import is_set, kernel
from ninefold.engine.project.data import IN, OUT, Diagram
from ninefold.engine.project.problems import refusal
from ninefold.engine.structure.bdd import ALWAYS, FIRST_BLOCK, NEVER, Bdd, in_series, pruned
from ninefold.engine.structure.bottlenecks import split_at_bottlenecks
from ninefold.engine.structure.frontier_search import expand, expand_one_word, reduce
from ninefold.engine.structure.logic_compiler import compile_logic
from ninefold.engine.structure.order import best_order
from ninefold.engine.structure.plan import Plan, make_plan
from ninefold.engine.structure.reduction import (
    SINK,
    SOURCE,
    Graph,
    graph_of,
    reduce_series_and_parallel,
)
from ninefold.engine.structure.structure_function import structure_function
from ninefold.engine.structure.too_large import TooLarge
from ninefold.engine.structure.wiring import wiring_of, with_counters

MOST_STATES = 12_000_000
# These two bound the memory of one level and the time of all, where states are wide.
_MOST_WORDS_A_LEVEL = 8_000_000
_MOST_WORDS = 250_000_000
_MOST_CORE_NODES = 20_000
# Each mirror may double a frontier's states, and each input of a vote widens them.
_FEW_MIRRORS, _FEW_VOTERS = 6, 16
# So few blocks have few states, however they are linked.
_FEW_BLOCKS = 12


def compile_diagram(diagram: Diagram, control: Control) -> Bdd:
    """The BDD of a checked project or assembly. Raises ProjectError if it is too large."""
    if _is_one_chain(diagram):
        return in_series(len(diagram.blocks))
    graph, limits = graph_of(diagram), []
    physical = graph.first_gate - FIRST_BLOCK
    mirrors = len(diagram.blocks) - physical
    voters = sum(len(graph.inputs[node]) for node, k in enumerate(graph.needs) if k > 1)
    is_logic = physical > _FEW_BLOCKS and (mirrors > _FEW_MIRRORS or voters > _FEW_VOTERS)
    for method in (by_logic, by_frontier) if is_logic else (by_frontier, by_logic):
        try:
            if bdd := method(graph, control):
                return bdd
        except TooLarge as error:
            limits.append(str(error))
            graph = graph_of(diagram)  # Reduction has changed it.
    cause = (
        f"is too meshed to treat exactly: its decision diagram passes the limit of {limits[0]}. "
        "Remove cross-links or mirrors, or split it into parts"
    )
    raise refusal("diagram", None, "", cause)


def _is_one_chain(diagram: Diagram) -> bool:
    """Whether it is nothing but different blocks in series, as most are."""
    blocks = diagram.blocks
    if len(diagram.links) != len(blocks) + 1 or not 0 < len(blocks) == len(diagram.physical_blocks):
        return False
    following, node = dict(diagram.links), IN
    for _ in diagram.links:
        node = following.pop(node, "")
    return node == OUT and not diagram.junctions


def by_logic(graph: Graph, control: Control) -> Bdd | None:
    """None if the graph has a loop."""
    function = structure_function(graph, control)
    if function is None:
        return None
    return pruned(graph.first_gate - FIRST_BLOCK, *compile_logic(*function, control))


def by_frontier(graph: Graph, control: Control) -> Bdd | None:
    reduce_series_and_parallel(graph)
    gates = np.array(graph.gates, np.int32).reshape(-1, 3)
    nodes = graph.inner_nodes()
    if SINK in graph.outputs[SOURCE]:
        root = ALWAYS
    elif not graph.inputs[SINK] or not graph.outputs[SOURCE]:
        root = NEVER
    elif len(nodes) == 1:
        root = graph.signals[nodes[0]]
    elif len(nodes) > _MOST_CORE_NODES:
        raise TooLarge(f"{_MOST_CORE_NODES:,} nodes outside series and parallel")
    else:
        core, root = _frontier_diagram(graph, control)
        gates = np.concatenate([gates, core])
    return pruned(graph.first_gate - FIRST_BLOCK, gates, root)


def _frontier_diagram(graph: Graph, control: Control) -> tuple[SmallInts, int]:
    wiring = wiring_of(graph)
    order = best_order(graph, wiring)
    if max(graph.needs) > 1:
        counted, with_them = with_counters(graph, order.tolist())
        wiring, order = wiring_of(counted), np.array(with_them, np.int64)
    plan, signals, state_words = make_plan(wiring, order)
    most = min(MOST_STATES, _MOST_WORDS // state_words)
    widest = min(_MOST_WORDS_A_LEVEL // state_words, MOST_STATES // 8)
    levels, level_start, width = _expand_all(plan, signals, state_words, most, widest, control.flag)
    control.check()
    if len(levels) < len(signals):
        raise TooLarge(f"{widest:,} states at one step" if width > widest else f"{most:,} states")
    first_gate = graph.first_gate + len(graph.gates)
    gates, root = reduce(
        np.concatenate(levels),
        level_start,
        signals,
        first_gate,
        control.flag,
    )
    control.check()
    return split_at_bottlenecks(gates, root, first_gate)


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
        if words == 1:
            states, children = expand_one_word(plan, level, states)
        else:
            states, children = expand(plan, level, states, signals[level] != ALWAYS, flag)
        levels.append(children)
    return levels, level_start, len(states)
