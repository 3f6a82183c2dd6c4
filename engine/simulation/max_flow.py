"""The greatest flow through nodes of limited capacity, by Dinic's blocking flows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.kernel import kernel
from ninefold.engine.simulation.records import NONE, Table, table


class Arc(Struct):
    head: int
    reverse: int
    node: int  # The node whose capacity it has, if any.
    is_link: bool
    room: float = 0.0


class Vertex(Struct):
    first_arc: int
    end_arc: int
    level: int = NONE
    next_arc: int = 0


class Pipes(NamedTuple):
    """Node v is an arc from the vertex 2v to 2v + 1."""

    arcs: Table
    vertices: Table
    trail: Ints


def pipes_of(nodes: int, links: Sequence[tuple[int, int]]) -> Pipes:
    forward = [(2 * node, 2 * node + 1, node) for node in range(nodes)]
    forward += [(2 * start + 1, 2 * end, NONE) for start, end in links]
    tails: list[int] = []
    arcs: list[Arc] = []
    for tail, head, node in forward:
        tails += [tail, head]
        arcs += [Arc(head, len(arcs) + 1, node, node == NONE), Arc(tail, len(arcs), NONE, False)]
    order = np.argsort(tails, kind="stable")
    by_tail = table(Arc, arcs)[order]
    by_tail["reverse"] = np.argsort(order)[by_tail["reverse"]]
    bounds = np.searchsorted(np.sort(tails), np.arange(2 * nodes + 1))
    vertices = [Vertex(bounds[vertex], bounds[vertex + 1]) for vertex in range(2 * nodes)]
    return Pipes(by_tail, table(Vertex, vertices), np.zeros(2 * nodes, np.int64))


@kernel
def greatest_flow(pipes: Pipes, capacities: Floats, first: int, end: int) -> float:
    """From the node `first` to the one after it, within the nodes before `end`."""
    arcs, vertices, trail = pipes
    source, sink, flow = 2 * first, 2 * first + 3, 0.0
    for index in range(vertices[source].first_arc, vertices[2 * end - 1].end_arc):
        arc = arcs[index]
        arc.room = capacities[first] if arc.is_link else 0.0
        if arc.node != NONE:
            arc.room = capacities[arc.node]
    while True:
        for vertex in range(source, 2 * end):
            vertices[vertex].level, vertices[vertex].next_arc = NONE, vertices[vertex].first_arc
        vertices[source].level, trail[0], reached, done = 0, source, 1, 0
        while done < reached:
            tail = vertices[trail[done]]
            for index in range(tail.first_arc, tail.end_arc):
                head = arcs[index].head
                if arcs[index].room > 0 and vertices[head].level == NONE:
                    vertices[head].level, trail[reached] = tail.level + 1, head
                    reached += 1
            done += 1
        if vertices[sink].level == NONE:
            return flow
        length = 0
        while True:
            vertex = arcs[trail[length - 1]].head if length else source
            tail = vertices[vertex]
            if vertex == sink:
                more = capacities[first]
                for step in range(length):
                    more = min(more, arcs[trail[step]].room)
                for step in range(length):
                    arcs[trail[step]].room -= more
                    arcs[arcs[trail[step]].reverse].room += more
                flow, length = flow + more, 0
            elif tail.next_arc < tail.end_arc:
                arc = arcs[tail.next_arc]
                if arc.room > 0 and vertices[arc.head].level == tail.level + 1:
                    trail[length] = tail.next_arc
                    length += 1
                else:
                    tail.next_arc += 1
            elif length:
                tail.level, length = NONE, length - 1
            else:
                break
