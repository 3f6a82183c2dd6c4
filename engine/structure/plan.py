"""The plan for building a decision diagram: which bits of the state each step touches.

Nodes are eliminated one by one. If a node is up, each node that links to it takes over its links.
What is left to know after some steps is a bit matrix over the nodes at the frontier: a row for
each that links into the eliminated part, and a column for each that it links to. Row 0 is `in`,
and column 0 is `out`. A node holds its row and column only while it is at the frontier.

A vote is split into a port (a column) for each input, a counter, and a junction that the counter
feeds. The counter is kept until everything upstream is decided, so a loop cannot feed itself.
"""

import heapq
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ninefold.engine.core.arrays import Ints, Words
from ninefold.engine.structure.bdd import ALWAYS
from ninefold.engine.structure.reduction import SINK, SOURCE, Graph

NONE = -1
# A step eliminates a node. Its ranges index `slots`: the rows that link to it, then its columns.
TESTED, ROW, COLUMN, FED, FIRST_ROW, FIRST_COLUMN, END = range(7)
# A frontier entry is a node that has a row. A relay never fails; a sealed one has no inputs left.
OWN_ROW, OWN_COLUMN, IS_RELAY, IS_SEALED = range(4)
# A counter of a vote. At its last level it is wiped, since its slots will be handed out again.
MASK, WORD, NEEDS, FEEDS, IS_LAST = range(5)
# A level tests one signal. The first three columns end its ranges, which begin in the row above.
STEPS, FRONTIER, COUNTERS, MORE_FEEDS = range(4)


class Plan(NamedTuple):
    levels: Ints
    steps: Ints
    slots: Ints
    frontier: Ints
    counters: Ints
    port_masks: Words
    rows: int
    words: int  # Per row. The counters follow the rows, a word each.


class _Slots:
    """Hands out the lowest free number."""

    def __init__(self, first: int) -> None:
        self.count = first
        self.of: dict[object, int] = {}
        self._free: list[int] = []

    def take(self, holder: object) -> int:
        slot = self.of.get(holder)
        if slot is None:
            if self._free:
                slot = heapq.heappop(self._free)
            else:
                slot, self.count = self.count, self.count + 1
            self.of[holder] = slot
        return slot

    def release(self, holder: object) -> int:
        slot = self.of.pop(holder, NONE)
        if slot != NONE:
            heapq.heappush(self._free, slot)
        return slot


@dataclass
class _Wiring:
    """The graph with each vote's counter as a node of its own."""

    inputs: list[list[int]]
    outputs: list[list[int]]
    signals: list[int]
    needs: dict[int, int]  # Of the counters.
    order: list[int]


def _wiring(graph: Graph, order: list[int]) -> _Wiring:
    wiring = _Wiring(
        [list(nodes) for nodes in graph.inputs],
        [list(nodes) for nodes in graph.outputs],
        list(graph.signals),
        {},
        order,
    )
    votes = [node for node in order if graph.needs[node] > 1]
    if not votes:
        return wiring
    decided_by: dict[int, int] = {}  # The last position of anything upstream.
    for position in range(len(order) - 1, -1, -1):
        queue = [order[position]]
        for node in queue:
            fresh = [target for target in graph.outputs[node] if target not in decided_by]
            decided_by.update(dict.fromkeys(fresh, position))
            queue += fresh
    place = {node: (position, 0) for position, node in enumerate(order)}
    last_copy = {graph.signals[node]: position for position, node in enumerate(order)}
    for vote in votes:
        counter = len(wiring.signals)
        wiring.signals.append(ALWAYS)
        wiring.needs[counter] = graph.needs[vote]
        wiring.inputs.append(wiring.inputs[vote])
        wiring.outputs.append([vote])
        wiring.inputs[vote] = [counter]
        for source in wiring.inputs[counter]:
            wiring.outputs[source] = [counter if t == vote else t for t in wiring.outputs[source]]
        position = decided_by[vote]
        signal = graph.signals[order[position]]
        place[counter] = (position if signal == ALWAYS else last_copy[signal], 1)
    wiring.order = sorted(place, key=place.__getitem__)
    return wiring


def make_plan(graph: Graph, order: list[int]) -> tuple[Plan, list[int], int]:
    """The plan, the signal that each level tests, and the words in a state."""
    planner = _Planner(_wiring(graph, order))
    return planner.plan(), planner.tested, planner.state_words()


class _Planner:
    def __init__(self, wiring: _Wiring) -> None:
        self._wiring = wiring
        self._rows, self._columns, self._counter_words = _Slots(1), _Slots(1), _Slots(0)
        self._columns.of[SINK] = 0
        self._gone = {SOURCE}
        self._inputs_left = [sum(s != SOURCE for s in sources) for sources in wiring.inputs]
        self._feeds_left = len(wiring.outputs[SOURCE])
        self._ports: list[list[int]] = []
        self._open_counters: dict[int, tuple[int, int, int, int]] = {}
        self._levels = [(0, 0, 0, True)]
        self._steps: list[int] = []
        self._slots: list[int] = []
        self._frontier: list[int] = []
        self._counters: list[tuple[int, ...]] = []
        self.tested: list[int] = []

    def plan(self) -> Plan:
        wiring = self._wiring
        for node in wiring.order:
            signal = wiring.signals[node]
            # A counter starts a level, since it must be up to date before it is eliminated.
            if not self.tested or node in wiring.needs or signal not in (ALWAYS, self.tested[-1]):
                if self.tested:
                    self._end_level(node)
                self.tested.append(signal)
            self._eliminate(node)
        self._end_level(SINK)
        words = self._words()
        masks = np.zeros((len(self._ports), words), np.uint64)
        for mask, columns in zip(masks, self._ports, strict=True):
            for column in columns:
                mask[column // 64] |= np.uint64(1 << column % 64)
        return Plan(
            np.array(self._levels, np.int64),
            np.array(self._steps, np.int64).reshape(-1, 7),
            np.array(self._slots, np.int64),
            np.array(self._frontier, np.int64).reshape(-1, 4),
            np.array(self._counters, np.int64).reshape(-1, 5),
            masks,
            self._rows.count,
            words,
        )

    def _words(self) -> int:
        return (self._columns.count + 63) // 64

    def state_words(self) -> int:
        return self._rows.count * self._words() + self._counter_words.count

    def _eliminate(self, node: int) -> None:
        wiring, gone, slots = self._wiring, self._gone, self._slots
        first_row = len(slots)
        slots += [self._rows.take(source) for source in wiring.inputs[node] if source not in gone]
        first_column = len(slots)
        for target in wiring.outputs[node]:
            self._inputs_left[target] -= 1
            if target in wiring.needs:
                slots.append(self._port(target, node))
            elif target not in gone:
                slots.append(self._columns.take(target))
        fed = SOURCE in wiring.inputs[node]
        self._feeds_left -= fed
        gone.add(node)
        row, column = self._rows.release(node), self._columns.release(node)
        tested = wiring.signals[node] != ALWAYS
        self._steps += (tested, row, column, fed, first_row, first_column, len(slots))
        if node in wiring.needs:
            self._close_counter(node)

    def _port(self, counter: int, source: int) -> int:
        if counter not in self._open_counters:
            ports = [self._columns.take((counter, s)) for s in self._wiring.inputs[counter]]
            word, feeds = self._counter_words.take(counter), self._columns.take(counter)
            self._open_counters[counter] = (
                len(self._ports),
                word,
                self._wiring.needs[counter],
                feeds,
            )
            self._ports.append(ports)
        return self._columns.of[counter, source]

    def _close_counter(self, counter: int) -> None:
        del self._open_counters[counter]
        self._counter_words.release(counter)
        for source in self._wiring.inputs[counter]:
            self._columns.release((counter, source))

    def _end_level(self, next_node: int) -> None:
        wiring = self._wiring
        for node, row in self._rows.of.items():
            assert isinstance(node, int)
            sealed = not self._inputs_left[node] and SOURCE not in wiring.inputs[node]
            sealed = sealed and node not in wiring.needs
            column = self._columns.of.get(node, NONE)
            self._frontier += (row, column, wiring.signals[node] == ALWAYS, sealed)
        for counter, entry in self._open_counters.items():
            self._counters.append((*entry, counter == next_node))
        ends = len(self._steps) // 7, len(self._frontier) // 4, len(self._counters)
        self._levels.append((*ends, self._feeds_left > 0))
