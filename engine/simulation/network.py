"""The diagram with every copy of an assembly laid out, and what it delivers."""

from typing import NamedTuple

import numpy as np
from msgspec import Struct

from ninefold.engine.core.arrays import Floats, Ints
from ninefold.engine.core.kernel import kernel
from ninefold.engine.project.data import IN, OUT, TOLERANCE, Demand, Diagram
from ninefold.engine.simulation.max_flow import Pipes, greatest_flow, pipes_of
from ninefold.engine.simulation.records import NONE, Table, Trial, table


class Place(Struct):
    """One block in one copy: a group of units, or else the copies of an assembly."""

    path: int
    group: int = NONE
    k: int = 1

    copies_up: int = 0
    copies_carry: float = 0.0
    carries: float = 0.0


class Node(Struct):
    place: int
    needs: int
    first_link: int = 0
    end_link: int = 0
    inputs: int = 0


class Sheet(Struct):
    """One copy of a diagram, whose first nodes are `in` and `out`. It comes before its owner's."""

    owner: int
    first_node: int
    end_node: int
    first_place: int
    end_place: int


class Network(NamedTuple):
    places: Table
    sheets: Table
    nodes: Table
    targets: Ints
    queue: Ints
    capacities: Floats
    pipes: Pipes  # Empty without a demand.
    demands: Floats  # In rising order.
    weight_from: Floats  # The chance of that demand or a higher one.
    amount_from: Floats  # The part of the mean demand that these make up.
    watched: int  # A place that stands for the system, if any.


class Layout:
    """A network while it is put together."""

    def __init__(self) -> None:
        self.places: list[Place] = []
        self._sheets: list[Sheet] = []
        self._nodes: list[Node] = []
        self._links: list[tuple[int, int]] = []

    def add_sheet(self, diagram: Diagram, places: dict[str, int], owner: int) -> None:
        """`places` are those of its physical blocks, and follow one another."""
        originals = diagram.originals()
        nodes = {IN: Node(NONE, 0), OUT: Node(NONE, 1)}
        nodes |= {block.name: Node(places[originals[block.name]], 1) for block in diagram.blocks}
        nodes |= {junction.name: Node(NONE, junction.k) for junction in diagram.junctions}
        first, first_place = len(self._nodes), min(places.values(), default=0)
        numbers = {name: first + offset for offset, name in enumerate(nodes)}
        self._nodes += nodes.values()
        self._links += sorted({(numbers[start], numbers[end]) for start, end in diagram.links})
        ranges = first, len(self._nodes), first_place, first_place + len(places)
        self._sheets.append(Sheet(owner, *ranges))

    def network(self, demand: Demand | None, watched: int) -> Network:
        count, nodes = len(self._nodes), table(Node, self._nodes)
        starts, targets = np.array(self._links, np.int64).reshape(-1, 2).T.copy()
        bounds = np.searchsorted(starts, np.arange(count + 1))
        nodes["first_link"], nodes["end_link"] = bounds[:-1], bounds[1:]
        levels = sorted(level for level in (demand.levels if demand else [(1, 1)]) if level[1])
        demands, weights = np.array(levels, np.float64).T.copy()
        weights /= weights.sum()
        return Network(
            table(Place, self.places),
            table(Sheet, self._sheets),
            nodes,
            targets,
            np.zeros(count, np.int64),
            np.zeros(count),
            pipes_of(count, self._links) if demand else pipes_of(0, []),
            demands,
            np.cumsum(weights[::-1])[::-1].copy(),
            np.cumsum((weights * demands)[::-1])[::-1].copy(),
            watched,
        )


@kernel
def survey(network: Network, groups: Table, trial: Trial, down: Ints) -> None:
    """Find which blocks are down, and how far the system falls short of the demand."""
    places, nodes, targets, queue = network.places, network.nodes, network.targets, network.queue
    capacities, peak, flow = network.capacities, network.demands[-1], 0.0
    trial.blocks_down, trial.has_changed, is_watched_down = 0, False, False
    for sheet in network.sheets:
        for number in range(sheet.first_place, sheet.end_place):
            place = places[number]
            if place.group == NONE:
                is_down, carries = place.copies_up < place.k, place.copies_carry
                place.copies_up, place.copies_carry = 0, 0.0
            else:
                group = groups[place.group]
                is_down = group.is_down or (group.cause != NONE and groups[group.cause].is_down)
                carries = group.carries
            place.carries = 0.0 if is_down else min(carries, peak)
            if is_down:
                down[trial.blocks_down] = number
                trial.blocks_down += 1
                is_watched_down |= number == network.watched

        # The supply spreads from `in`, so a loop does not feed itself.
        first = sheet.first_node
        for number in range(first, sheet.end_node):
            nodes[number].inputs, capacities[number] = 0, 0.0
        queue[0], capacities[first], reached, done = first, peak, 1, 0
        while done < reached:
            for link in range(nodes[queue[done]].first_link, nodes[queue[done]].end_link):
                node = nodes[targets[link]]
                node.inputs += 1
                carries = peak if node.place == NONE else places[node.place].carries
                if node.inputs == node.needs and carries > 0:
                    queue[reached], capacities[targets[link]] = targets[link], carries
                    reached += 1
            done += 1
        flow = capacities[first + 1]
        if flow and len(network.pipes.arcs):
            flow = greatest_flow(network.pipes, capacities, first, sheet.end_node)
        if flow and sheet.owner != NONE:
            places[sheet.owner].copies_up += 1
            places[sheet.owner].copies_carry += flow

    trial.unmet = trial.unserved = 1.0 if is_watched_down else 0.0
    if network.watched == NONE:
        low, high = 0, len(network.demands)  # The lowest demand that is not met, by bisection.
        while low < high:
            middle = (low + high) // 2
            if flow >= network.demands[middle] * (1 - TOLERANCE):
                low = middle + 1
            else:
                high = middle
        if low < len(network.demands):
            trial.unmet = network.weight_from[low]
            lacking = network.amount_from[low] - flow * trial.unmet
            trial.unserved = lacking / network.amount_from[0]
