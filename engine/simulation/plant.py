"""A design as tables: every unit of every copy, its crews, and its network."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from ninefold.engine.project.data import Block, Choice, Design, Diagram, Project
from ninefold.engine.simulation.estimate import Path
from ninefold.engine.simulation.hardware import Hardware, Stock
from ninefold.engine.simulation.network import Layout, Network, Place
from ninefold.engine.simulation.records import NONE, Crew, Group, State, Trial, Unit, table


class Plant(NamedTuple):
    unused: State  # Every trial begins with a copy of this.
    network: Network
    paths: list[Path]

    def watching(self, path: Path) -> "Plant":
        """With one block in place of the system."""
        place = int(np.argmax(self.network.places["path"] == self.paths.index(path)))
        return self._replace(network=self.network._replace(watched=place))


def plant_of(
    project: Project, design: Design, pool_crews: Mapping[str, int], first_come: bool
) -> Plant:
    builder = _Builder(project, pool_crews, first_come)
    builder.add_copy(project, design, (), NONE)
    return builder.plant()


class _Builder:
    def __init__(self, project: Project, pool_crews: Mapping[str, int], first_come: bool) -> None:
        self._project, self._first_come = project, first_come
        self._hardware, self._layout = Hardware(project), Layout()
        self._assemblies = {assembly.name: assembly for assembly in project.assemblies}
        self._pools = {pool.name: number for number, pool in enumerate(project.crew_pools)}
        self._crews = [
            Crew(pool_crews.get(pool.name, pool.crews[0]), first_come)
            for pool in project.crew_pools
        ]
        self._paths: dict[Path, int] = {}
        self._groups: list[Group] = []
        self._stock: Stock = []
        self._staggered: list[Group] = []
        self._unit_count = 0

    def add_copy(self, diagram: Diagram, design: Design, path: Path, owner: int) -> None:
        blocks, places = diagram.physical_blocks, self._layout.places
        numbers = {block.name: len(places) + offset for offset, block in enumerate(blocks)}
        for block in blocks:
            number = self._paths.setdefault((*path, block.name), len(self._paths))
            places.append(Place(number, k=block.k))
        for block in blocks:
            choice, place = design[block.name], numbers[block.name]
            if block.assembly is None:
                places[place].group = self._add_block(block, choice)
                continue
            for _ in range(choice.n):
                inner = self._assemblies[block.assembly]
                self.add_copy(inner, choice.design or {}, (*path, block.name), place)
        originals = diagram.originals()
        for block in blocks:
            if block.backs_up is not None:
                duty = places[numbers[originals[block.backs_up]]]
                self._pair(duty.group, places[numbers[block.name]].group)
        self._layout.add_sheet(diagram, numbers, owner)

    def _add_block(self, block: Block, choice: Choice) -> int:
        own = len(self._groups)
        for group, stock in self._hardware.of_block(block, choice):
            number = group.next_in_pair = len(self._groups)
            group.first = self._unit_count
            self._unit_count += group.n
            self._stock += [(replace(unit, group=number), count) for unit, count in stock]
            self._groups.append(group)
            if number != own:
                self._groups[own].cause = number
            elif block.staggered:
                self._staggered.append(group)
            if all(unit.repair_time == inf for unit, _ in stock):
                continue
            if number == own and block.pool is not None:
                group.crew = self._pools[block.pool]
            else:
                group.crew = len(self._crews)
                self._crews.append(Crew(choice.crews or group.n, self._first_come))
        return own

    def _pair(self, duty: int, backup: int) -> None:
        groups, waiting = self._groups, [backup]
        # On a mission, a backup's common cause runs from the take-over.
        if groups[backup].cause != NONE and groups[backup].stays_down:
            waiting.append(groups[backup].cause)
        for number in waiting:
            groups[number].duty, groups[number].is_needed = duty, False
        ring = [number for number in (duty, groups[duty].cause, *waiting) if number != NONE]
        for number, following in zip(ring, [*ring[1:], duty], strict=True):
            groups[number].next_in_pair = following

    def plant(self) -> Plant:
        kinds = table(Unit, [unit for unit, _ in self._stock])
        units = np.repeat(kinds, [count for _, count in self._stock])
        for group in self._staggered:
            offsets = group.test_interval * np.arange(group.n) / group.n
            units["first_test"][group.first : group.first + group.n] = offsets
        unused = State(
            table(Trial, [Trial()]),
            table(Group, self._groups),
            units,
            table(Crew, self._crews),
            np.full(2 * max(len(self._groups) + len(self._crews), 1), inf),
            np.zeros(len(self._layout.places), np.int64),
        )
        return Plant(unused, self._layout.network(self._project.demand, NONE), list(self._paths))
